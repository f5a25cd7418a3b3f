/*
 * adesto-img: the write command
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include "cli.h"
#include "locks.h"
#include "place.h"
#include "save.h"
#include "sectors.h"

static struct {
    gboolean force;
} options;

static const GOptionEntry entries[] = {
    { "force", 'f', 0, G_OPTION_ARG_NONE, &options.force,
      "Write to IMAGE even if it seems not to be one", NULL },
    { }
};

static void check_target(const Flash *flash)
{
    if (flash->format ||
        !passes_for_image(flash->image_path, flash->memory->part)) {
        die("%s was given as the image to change, but seems to be %s\n"
            "Name the image first. If this is the image, add --force.",
            flash->image_path,
            flash->format ? flash->format->name : "another file");
    }
}

/* The nvram is left alone, unless it is the only place for what changed. */
static bool needs_nvram(const Flash *flash, const AdestoMemory *before)
{
    const AdestoMemory *memory = flash->memory;
    const AdestoPart *part = memory->part;
    size_t spare_size = adesto_image_size(part, adesto_part_spare_size(part));

    if (memory->weak.count != before->weak.count) {
        return true;
    }
    if (flash->layout == part->full_page_size ||
        memcmp(before->spare, memory->spare, spare_size) == 0) {
        return false;
    }
    if (flash->is_factory_new) {
        die("%s holds only %u bytes of each page, and there is no nvram for "
            "the other %u\nMake room for them first:\n"
            "  adesto-img convert --part %s --page-size %u --force %s %s",
            flash->image_path, flash->layout, adesto_part_spare_size(part),
            part->name, part->full_page_size,
            adesto_shell_word(flash->image_path),
            adesto_shell_word(flash->image_path));
    }
    return true;
}

static void report_changes(const Flash *flash, const AdestoMemory *before)
{
    const AdestoPart *part = flash->memory->part;
    size_t size = adesto_image_size(part, flash->layout);
    uint32_t settled = before->weak.count - flash->memory->weak.count;
    uint32_t changed = 0, locked = 0;

    for (uint32_t page = 0; page < part->pages; page++) {
        if (pages_differ(before, flash->memory, page)) {
            changed++;
            locked += page_is_locked(before, page);
        }
    }
    fprintf(stderr, "Changed %u page%s of %s: an %s with %u pages of %u "
            "bytes.\n", changed, plural(changed), flash->image_path,
            part->label, part->pages, before->registers.page_size);
    if (flash->image_length < size) {
        note("%s has grown from %zu bytes to its full %zu", flash->image_path,
             flash->image_length, size);
    }
    if (settled) {
        note("the new data has replaced %u weak bit%s", settled,
             plural(settled));
    }
    if (locked) {
        note("lockdown would have kept a real chip from changing %u of these "
             "pages", locked);
    }
}

static int write_files(char **arguments)
{
    g_auto(Flash) flash = { };
    g_autoptr(AdestoMemory) before = NULL;
    g_autofree char *report = NULL;

    wait_for_turn(arguments[0]);
    flash_load(&flash, arguments[0]);
    before = adesto_memory_new(flash.memory->part, 0);
    adesto_memory_copy(before, flash.memory);
    report = place_files(flash.memory, arguments + 1);
    if (!report) {
        return usage_error(&write_command, "a file name is missing");
    }
    if (!options.force) {
        check_target(&flash);
    }
    flash_save(&flash, needs_nvram(&flash, before), true);
    fputs(report, stderr);
    report_changes(&flash, before);
    return EXIT_SUCCESS;
}

const Command write_command = {
    .name = "write",
    .arguments = "IMAGE FILE[@ADDRESS]...",
    .summary = "Put files into an image, and keep everything else",
    .details =
        "Only the bytes that the files hold change. The rest of the image\n"
        "stays, and so do the wear, protection and OTP bytes in the nvram.\n"
        "The files are read and placed as for 'adesto-img create'.\n"
        "\n"
        "Examples:\n"
        "  adesto-img write flash.img firmware.hex\n"
        "  adesto-img write flash.img boot.bin data.bin@0x10800",
    .options = { flash_entries, page_size_entries, place_entries, entries },
    .min_arguments = 1,
    .max_arguments = UINT_MAX,
    .run = write_files,
};
