/*
 * adesto-img: the diff command
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include "cli.h"
#include "flash.h"
#include "sectors.h"

/* As for cmp and diff, trouble has a status of its own. */
#define EXIT_DIFFERENT 1
#define EXIT_TROUBLE 2

static void check_comparable(const Flash *a, const Flash *b)
{
    const AdestoPart *first = a->memory->part, *second = b->memory->part;

    if (!parts_have_same_pages(first, second)) {
        die("%s is an %s and %s an %s, so their pages do not match\nTo compare "
            "their bytes, use 'adesto-img read' and cmp.", a->image_path,
            first->label, b->image_path, second->label);
    }
    if (a->memory->registers.page_size != b->memory->registers.page_size) {
        note("%s has pages of %u bytes and %s of %u, so equal pages have "
             "different addresses", a->image_path,
             a->memory->registers.page_size, b->image_path,
             b->memory->registers.page_size);
    }
}

static int diff(char **arguments)
{
    Flash flashes[2] = { };
    uint32_t pages, count = 0;

    failure_status = EXIT_TROUBLE;
    flash_load_pair(flashes, arguments);
    check_comparable(&flashes[0], &flashes[1]);
    pages = flashes[0].memory->part->pages;
    for (uint32_t page = 0; page < pages; page++) {
        if (pages_differ(flashes[0].memory, flashes[1].memory, page)) {
            printf("%u\n", page);
            count++;
        }
    }
    if (count) {
        fflush(stdout);
        fprintf(stderr, "%u of %u pages differ%s.\n", count, pages,
                count == 1 ? "s" : "");
    }
    flash_clear(&flashes[0]);
    flash_clear(&flashes[1]);
    return count ? EXIT_DIFFERENT : EXIT_SUCCESS;
}

const Command diff_command = {
    .name = "diff",
    .arguments = "A B",
    .summary = "List the pages in which two images differ",
    .details =
        "It prints each page's number in decimal, one on a line. The status\n"
        "is 0 if no page differs, 1 if one does, and 2 if they cannot be\n"
        "compared. A short image reads FFh past its end.\n"
        "\n"
        "Examples:\n"
        "  adesto-img diff before.img flash.img\n"
        "  adesto-img diff flash.img boot.bin",
    .options = { flash_entries, page_size_entries },
    .min_arguments = 2,
    .max_arguments = 2,
    .run = diff,
};
