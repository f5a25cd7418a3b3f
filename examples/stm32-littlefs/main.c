/*
 * Count the boots in a littlefs file
 *
 * The "Found" and "Saved" lines are for adesto-sweep: after a power cut, the
 * count that is found must be at least the last one that was saved.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include "board.h"
#include "flash.h"
#include "spi.h"
#include "storage.h"

/* A sweep wants enough writes in one boot to fill a block and start anew. */
#ifndef SAVES_PER_BOOT
#define SAVES_PER_BOOT 1
#endif

#define COUNT_FILE "boot-count"

static lfs2_t lfs;

static void check(int result, const char *action)
{
    if (result < 0) {
        printf("Cannot %s: littlefs error %d\n", action, result);
        exit(EXIT_FAILURE);
    }
}

/* A power cut can leave the new file empty, which also counts as 0. */
static uint32_t load_count(void)
{
    uint32_t count = 0;
    lfs2_file_t file;
    int result = lfs2_file_open(&lfs, &file, COUNT_FILE, LFS2_O_RDONLY);

    if (result != LFS2_ERR_NOENT) {
        check(result, "open the count");
        check(lfs2_file_read(&lfs, &file, &count, sizeof(count)),
              "read the count");
        check(lfs2_file_close(&lfs, &file), "close the count");
    }
    return count;
}

/* The old count stands until the file is closed. */
static void save_count(uint32_t count)
{
    lfs2_file_t file;

    check(lfs2_file_open(&lfs, &file, COUNT_FILE, LFS2_O_WRONLY | LFS2_O_CREAT),
          "create the count");
    check(lfs2_file_write(&lfs, &file, &count, sizeof(count)),
          "write the count");
    check(lfs2_file_close(&lfs, &file), "save the count");
}

int main(void)
{
    struct lfs2_config config;
    uint32_t count;
    Flash flash;

    HAL_Init();
    SystemClock_Config();
    console_init();
    spi_init();
    printf("STM32F4 at %" PRIu32 " MHz, SPI by %s\n",
           HAL_RCC_GetHCLKFreq() / 1000000, spi_method);

    if (!storage_probe(&flash)) {
        return EXIT_FAILURE;
    }
    config = storage_config(&flash);
    check(storage_mount(&lfs, &config), "mount");
    count = load_count();
    printf("Found boot count %" PRIu32 "\n", count);
    for (int i = 0; i < SAVES_PER_BOOT; i++) {
        save_count(++count);
        printf("Saved boot count %" PRIu32 "\n", count);
    }
    check(lfs2_unmount(&lfs), "unmount");
    puts("Done");
    return EXIT_SUCCESS;
}
