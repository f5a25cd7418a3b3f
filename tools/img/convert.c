/*
 * adesto-img: the convert command
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include "cli.h"
#include "draft.h"
#include "locks.h"
#include "save.h"
#include "sectors.h"

static struct {
    char *page_size;
    char *out_nvram;
    gboolean reflow;
    gboolean discard;
    gboolean force;
} options;

static const GOptionEntry entries[] = {
    { "page-size", 0, 0, G_OPTION_ARG_FILENAME, &options.page_size,
      "The new page size (required)", "BYTES" },
    { "reflow", 0, 0, G_OPTION_ARG_NONE, &options.reflow,
      "Let the data run on from one page into the next", NULL },
    { "discard", 0, 0, G_OPTION_ARG_NONE, &options.discard,
      "Drop the data that does not fit in smaller pages", NULL },
    { "out-nvram", 0, 0, G_OPTION_ARG_FILENAME, &options.out_nvram,
      "The nvram to write (default: OUT with .nv)", "FILE" },
    { "force", 'f', 0, G_OPTION_ARG_NONE, &options.force,
      "Replace files that exist; OUT may be IN", NULL },
    { }
};

/* Bytes other than FFh that OUT has no place for */
typedef struct Loss {
    size_t bytes;
    uint32_t page;              /* of the first */
    uint32_t offset;
} Loss;

static void drop_byte(AdestoMemory *memory, uint32_t page, uint32_t offset,
                      Loss *loss)
{
    uint8_t *byte = adesto_memory_byte(memory, page, offset);

    if (*byte != ADESTO_ERASED && loss->bytes++ == 0) {
        loss->page = page;
        loss->offset = offset;
    }
    *byte = ADESTO_ERASED;
}

static void drop_spare_bytes(AdestoMemory *memory, Loss *loss)
{
    const AdestoPart *part = memory->part;

    for (uint32_t page = 0; page < part->pages; page++) {
        for (uint32_t offset = part->binary_page_size;
             offset < part->full_page_size; offset++) {
            drop_byte(memory, page, offset, loss);
        }
    }
}

/* The stream is what a guest's continuous read of the whole chip returns. */
static void reflow(AdestoMemory *memory, uint32_t from, uint32_t to, Loss *loss)
{
    const AdestoPart *part = memory->part;
    size_t old_size = adesto_image_size(part, from);
    size_t new_size = adesto_image_size(part, to);
    size_t size = MAX(old_size, new_size);
    g_autofree uint8_t *stream = memset(g_malloc(size), ADESTO_ERASED, size);

    for (size_t at = new_size; at < old_size; at++) {
        drop_byte(memory, at / from, at % from, loss);
    }
    adesto_image_export(memory, from, 0, stream, old_size);
    /* Spare bytes were either part of the stream, or hidden and are lost. */
    drop_spare_bytes(memory, from == part->full_page_size ? &(Loss) { } : loss);
    adesto_image_import(memory, to, 0, stream, new_size);
}

typedef struct Reflow {
    uint32_t from;
    uint32_t to;
    size_t new_size;
} Reflow;

/* A weak bit goes where its byte goes, and is dropped with it. */
static bool follow_byte(AdestoWeakBit *bit, const void *opaque)
{
    const Reflow *sizes = opaque;
    size_t at = weak_bit_address(*bit, sizes->from);

    *bit = (AdestoWeakBit) {
        .page = at / sizes->to, .bit = at % sizes->to * 8 + bit->bit % 8,
    };
    return at < sizes->new_size;
}

static Loss change_page_size(Flash *flash, uint32_t to)
{
    AdestoMemory *memory = flash->memory;
    uint32_t from = memory->registers.page_size;
    /* Spare bytes that are hidden already can stay so, in an nvram. */
    bool keeps_spare = to == memory->part->full_page_size ||
                       (from == to && !flash->is_factory_new);
    size_t new_size = adesto_image_size(memory->part, to);
    Loss loss = { };

    if (options.reflow && from != to) {
        reflow(memory, from, to, &loss);
        filter_weak_bits(memory, follow_byte, &(Reflow) { from, to, new_size });
    } else if (!keeps_spare) {
        drop_spare_bytes(memory, &loss);
        filter_weak_bits(memory, follow_byte, &(Reflow) { to, to, new_size });
    }
    memory->registers.page_size = to;
    flash->layout = to;
    return loss;
}

/* Point @flash at OUT and the nvram that goes with it, if one is needed. */
static void choose_files(Flash *flash, const char *out)
{
    bool in_place = is_same_file(flash->image_path, out);
    g_autofree char *in_nvram = g_steal_pointer(&flash->nvram_path);
    bool has_nvram = in_nvram && g_file_test(in_nvram, G_FILE_TEST_IS_REGULAR);
    g_autofree char *nvram =
        g_strdup(options.out_nvram) ?:
        in_place && has_nvram ? g_strdup(in_nvram) : default_nvram_path(out);

    if (!in_place && is_same_file(nvram, flash->image_path)) {
        die("the new nvram would replace %s\nName another with --out-nvram.",
            flash->image_path);
    }
    if (has_nvram && is_same_file(out, in_nvram)) {
        die("the new image would replace %s\nChoose another name.", in_nvram);
    }
    if (has_nvram && !in_place && is_same_file(nvram, in_nvram)) {
        die("%s and %s would share %s as their nvram\n"
            "Name the new nvram with --out-nvram.", flash->image_path, out,
            nvram);
    }
    if (!in_place || flash->format) {
        check_new_image(out, flash->memory->part);
    }
    /* An nvram that lies beside OUT would outrank OUT's new page size. */
    if (has_nvram || !flash->is_factory_new || options.out_nvram ||
        g_file_test(nvram, G_FILE_TEST_EXISTS)) {
        check_new_nvram(nvram, out);
        flash->nvram_path = g_steal_pointer(&nvram);
    }
    g_free(flash->image_path);
    flash->image_path = g_strdup(out);
}

static int convert(char **arguments)
{
    g_auto(Flash) flash = { };
    uint32_t from, to;
    bool was_final;
    Loss loss;

    if (!options.page_size) {
        die("convert needs to know what to convert to\n"
            "Add --page-size with the new size of a page, in bytes.");
    }
    wait_for_turn(arguments[1]);
    flash_load(&flash, arguments[0]);
    from = flash.memory->registers.page_size;
    to = parse_page_size(flash.memory->part, options.page_size);
    was_final = page_size_is_final(flash.memory);
    loss = change_page_size(&flash, to);
    if (loss.bytes && !options.discard) {
        die("%s: with %u-byte pages you would lose %zu byte%s of data, "
            "starting at page %u, offset %u\nAdd --discard to drop them%s.",
            arguments[0], to, loss.bytes, plural(loss.bytes),
            loss.page, loss.offset,
            options.reflow || from == to ? "" :
            ", or --reflow if the data runs on from page to page");
    }
    choose_files(&flash, arguments[1]);
    flash_save(&flash, flash.nvram_path, options.force);
    flash_announce(&flash);
    if (was_final && to != from) {
        note("a real %s cannot go back to %u-byte pages",
             flash.memory->part->label, to);
    }
    if (loss.bytes) {
        fflush(stdout);
        fprintf(stderr, "Discarded %zu byte%s of data.\n", loss.bytes,
                plural(loss.bytes));
    }
    return EXIT_SUCCESS;
}

const Command convert_command = {
    .name = "convert",
    .arguments = "IN OUT",
    .summary = "Change a DataFlash image to the part's other page size",
    .details =
        "By default every byte keeps its page and offset, as when a guest\n"
        "switches the page size. With --reflow every byte keeps its address,\n"
        "which suits firmware that is read as one stream.\n"
        "--part, --from and --nvram describe IN.\n"
        "\n"
        "Examples:\n"
        "  adesto-img convert --page-size 256 --reflow flash.img new.img\n"
        "  adesto-img convert --part at45db641e --from 256 --page-size 264 \\\n"
        "      boot.bin wide.img\n"
        "  adesto-img convert --page-size 256 --discard --force flash.img"
        " flash.img",
    .options = { flash_entries, from_entries, entries },
    .min_arguments = 2,
    .max_arguments = 2,
    .run = convert,
};
