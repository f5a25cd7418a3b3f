/*
 * Boot from the flash, name the chip, and count the boot in it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <limits.h>
#include "console.h"
#include "flash.h"

#define ERASED UINT_MAX

/* The count has the chip's last erase unit to itself. */
static unsigned count_offset(const Flash *flash)
{
    return flash_size(flash) - flash->erase_size;
}

static unsigned load_count(const Flash *flash)
{
    unsigned count;

    flash_read(flash, count_offset(flash), &count, sizeof(count));
    return count == ERASED ? 0 : count;
}

/* A protected chip refuses a write without a word, so read the count back. */
static bool store_count(const Flash *flash, unsigned count)
{
    return flash_erase(flash, count_offset(flash)) &&
           flash_program(flash, count_offset(flash), &count, sizeof(count)) &&
           load_count(flash) == count;
}

int main(void)
{
    Flash flash;
    unsigned count;

    if (!flash_probe(&flash)) {
        print("Unknown flash, ID %x\n", flash.id);
        return 1;
    }
    print("Booted from %s: ID %x, %u pages of %u bytes\n",
          flash.name, flash.id, flash.pages, flash.page_size);

    count = load_count(&flash) + 1;
    if (!store_count(&flash, count)) {
        print("The boot count could not be stored\n");
        return 1;
    }
    print("Boot count: %u\n", count);
    return 0;
}
