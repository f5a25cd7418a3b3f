/*
 * adesto-img: the read command
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "cli.h"
#include "encode.h"
#include "readers/firmware.h"
#include "save.h"
#include "sectors.h"

static struct {
    char *offset;
    char *length;
    char *base;
    gboolean force;
} options;

static const GOptionEntry entries[] = {
    { "offset", 0, 0, G_OPTION_ARG_FILENAME, &options.offset,
      "The first address to read (default: 0)", "ADDRESS" },
    { "length", 0, 0, G_OPTION_ARG_FILENAME, &options.length,
      "How much to read (default: up to the end)", "BYTES" },
    { "base", 0, 0, G_OPTION_ARG_FILENAME, &options.base,
      "Add this to each address in a .hex or .srec file", "ADDRESS" },
    { "force", 'f', 0, G_OPTION_ARG_NONE, &options.force,
      "Replace OUT if it exists", NULL },
    { }
};

/* NULL for raw bytes */
static Encoder *encoder_for(const char *path)
{
    if (has_extension(path, HEX_EXTENSIONS)) {
        return encode_hex;
    }
    if (has_extension(path, SREC_EXTENSIONS)) {
        return encode_s_records;
    }
    if (has_extension(path, PROGRAM_EXTENSIONS "|qcow2|gz|xz|zip")) {
        die("%s would not be what its name says\nread writes Intel HEX to a "
            ".hex, S-records to a .srec, and raw bytes to a .bin.", path);
    }
    if (options.base) {
        die("--base has no effect on raw bytes\nLeave it out, or name a .hex "
            "or .srec file.");
    }
    return NULL;
}

static GString *read_bytes(const AdestoMemory *memory, uint64_t offset)
{
    size_t size = array_size(memory);
    uint64_t length = options.length ? parse_number("--length", options.length)
                                     : size - offset;
    GString *bytes;

    if (offset >= size || length > size - offset) {
        die("%s goes past the end of the %s, which has %zu (0x%zx) bytes with "
            "%u-byte pages", offset >= size ? "--offset" : "--length",
            memory->part->label, size, size, memory->registers.page_size);
    }
    bytes = g_string_set_size(g_string_new(NULL), length);
    adesto_image_export(memory, memory->registers.page_size, offset,
                        (uint8_t *)bytes->str, length);
    return bytes;
}

static void note_weak_bits(const AdestoMemory *memory, size_t start, size_t end)
{
    uint32_t count = 0;

    for (uint32_t i = 0; i < memory->weak.count; i++) {
        size_t at = weak_bit_address(memory->weak.bits[i],
                                     memory->registers.page_size);

        count += start <= at && at < end;
    }
    if (count) {
        note("these bytes have %u weak bit%s, which a guest may read either "
             "way", count, plural(count));
    }
}

static int read_out(char **arguments)
{
    Encoder *encode = encoder_for(arguments[1]);
    uint64_t offset =
        options.offset ? parse_number("--offset", options.offset) : 0;
    uint64_t base = options.base ? parse_number("--base", options.base) : 0;
    g_auto(Flash) flash = { };
    g_autoptr(GString) bytes = NULL;
    g_autoptr(GString) text = NULL;

    flash_load(&flash, arguments[0]);
    bytes = read_bytes(flash.memory, offset);
    if (base > (UINT64_C(1) << 32) - offset - bytes->len) {
        die("--base is too high: the addresses in a .hex or .srec file must "
            "fit in 32 bits");
    }
    if (encode) {
        text = encode(bytes, base + offset);
    }
    flash_export(&flash, arguments[1], text ?: bytes, options.force);
    note_weak_bits(flash.memory, offset, offset + bytes->len);
    return EXIT_SUCCESS;
}

const Command read_command = {
    .name = "read",
    .arguments = "IMAGE OUT",
    .summary = "Copy bytes out of an image",
    .details =
        "OUT gets the bytes that a guest would read: as Intel HEX if its name\n"
        "ends in .hex, as S-records if it ends in .srec, and otherwise raw.\n"
        "Give - as OUT to write to standard output.\n"
        "\n"
        "Examples:\n"
        "  adesto-img read --offset 0x10800 --length 4K flash.img log.bin\n"
        "  adesto-img read --length 64K --base 0x60000000 flash.img boot.hex",
    .options = { flash_entries, page_size_entries, entries },
    .min_arguments = 2,
    .max_arguments = 2,
    .run = read_out,
};
