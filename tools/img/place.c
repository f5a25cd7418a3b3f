/*
 * adesto-img: putting users' files into a chip's array
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include "cli.h"
#include "flash.h"
#include "place.h"
#include "sectors.h"
#include "source.h"
#include "spans.h"

static struct {
    char *base;
    char **raw;
    char *family;
    gboolean crop;
    gboolean allow_missing_end;
} options;

const GOptionEntry place_entries[] = {
    { "base", 0, 0, G_OPTION_ARG_FILENAME, &options.base,
      "The CPU's address for the chip's first byte", "ADDRESS" },
    { "crop", 0, 0, G_OPTION_ARG_NONE, &options.crop,
      "Leave out what lies outside the chip", NULL },
    { "raw", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options.raw,
      "Store a file as it is, whatever its format", "FILE[@ADDRESS]" },
    { "family", 0, 0, G_OPTION_ARG_FILENAME, &options.family,
      "Which family of a UF2 file to store", "ID" },
    { "allow-missing-end", 0, 0, G_OPTION_ARG_NONE, &options.allow_missing_end,
      "Accept a file that lacks its end record", NULL },
    { }
};

typedef struct Placer {
    AdestoMemory *memory;
    size_t capacity;
    uint64_t base;
    uint32_t family;
    GPtrArray *names;           /* of the files so far */
    uint32_t *owners;           /* for each byte: 0, or 1 + index in @names */
    GString *report;
    bool has_stored;
    bool has_left_out;
    bool has_uf2;
} Placer;

/* One file on its way in. Its address @from is the chip's address @to. */
typedef struct Placement {
    Placer *placer;
    const Source *source;
    uint64_t from;
    uint64_t to;
    Spans *in_file;             /* all of its data, at its own addresses */
    Spans *left_out;            /* likewise */
    Spans *stored;              /* at the chip's addresses */
} Placement;

/* The file's first address that is past the chip */
static uint64_t end_in_file(const Placement *placement)
{
    uint64_t room = placement->placer->capacity - placement->to;

    return placement->from + MIN(room, UINT64_MAX - placement->from);
}

static char *describe_chip(const Placer *placer)
{
    return g_strdup_printf("the %s, whose last byte with %u-byte pages is "
                           "at 0x%zx", placer->memory->part->label,
                           placer->memory->registers.page_size,
                           placer->capacity - 1);
}

/* What a file is, if it has exactly the length of some other full image */
static char *describe_dump(const Placer *placer, uint64_t length)
{
    const AdestoPart *part = placer->memory->part;
    uint32_t page_size = placer->memory->registers.page_size;
    uint32_t layout = adesto_image_full_layout(part, length);
    g_autofree char *owners = adesto_format_length_owners(length);

    if (layout && layout != page_size) {
        return g_strdup_printf("exactly the size of an %s with %u-byte pages, "
                               "but this chip's pages have %u\nIf it is a dump "
                               "of such a chip, create the image with "
                               "--page-size %u.", part->label, layout,
                               page_size, layout);
    }
    if (!layout && owners) {
        return g_strdup_printf("exactly the size of %s\nIf it is a dump of "
                               "such a chip, check --part.", owners);
    }
    return NULL;
}

static char *advise_on_fit(const Placement *placement)
{
    const Source *source = placement->source;
    g_autofree char *extent = spans_describe(placement->in_file);
    g_autofree char *dump =
        describe_dump(placement->placer, source->input->length);

    if (!source_has_addresses(source)) {
        return g_strdup_printf("%s%s%sTo leave the file's end out, add --crop.",
                               dump ? "It has " : "", dump ?: "",
                               dump ? "\n" : "");
    }
    return g_strdup_printf("The file has %s.\n%sTo leave out what is meant for "
                           "another memory, add --crop.", extent,
                           source->has_address ? "" :
                           "Give the CPU's address for the chip's first "
                           "byte as --base.\n");
}

static bool refuse_misfit(const Placement *placement, uint64_t address,
                          uint64_t length, GError **error)
{
    const Source *source = placement->source;
    g_autofree char *advice = advise_on_fit(placement);
    g_autofree char *chip = describe_chip(placement->placer);
    g_autofree char *moved = NULL;

    if (address < placement->from) {
        g_set_error(error, ADESTO_ERROR, 0, "address 0x%" PRIx64 " is below "
                    "--base 0x%" PRIx64 "\n%s", address, placement->from,
                    advice);
        return false;
    }
    if (source_has_addresses(source) && placement->from != placement->to) {
        moved = g_strdup_printf(" (0x%" PRIx64 " in the file)",
                                end_in_file(placement) - 1);
    }
    g_set_error(error, ADESTO_ERROR, 0, "%" PRIu64 " byte%s at 0x%" PRIx64
                " do%s not fit in %s%s\n%s", length, plural(length), address,
                length == 1 ? "es" : "", chip, moved ?: "", advice);
    return false;
}

/* A file may repeat itself, but not contradict itself or overlap another. */
static bool store(Placement *placement, uint64_t address, const uint8_t *data,
                  size_t length, GError **error)
{
    Placer *placer = placement->placer;
    uint32_t page_size = placer->memory->registers.page_size;
    uint32_t self = placer->names->len;
    size_t start = address - placement->from + placement->to;

    for (size_t i = 0, at = start; i < length; i++, at++) {
        uint32_t owner = placer->owners[at];

        if (owner && (owner != self ||
                      data[i] != *adesto_memory_byte(placer->memory,
                                                     at / page_size,
                                                     at % page_size))) {
            g_set_error(error, ADESTO_ERROR, 0, "it overlaps %s at 0x%" PRIx64
                        "%s", owner == self ? "an earlier record" :
                        (char *)placer->names->pdata[owner - 1], address + i,
                        owner == self ? ", with different data" : "");
            return false;
        }
        placer->owners[at] = self;
    }
    adesto_image_import(placer->memory, page_size, start, data, length);
    spans_add(placement->stored, start, length);
    placer->has_stored = true;
    return true;
}

/* Of @data, it reads only the part that falls on the chip. */
static bool put(void *opaque, uint64_t address, const uint8_t *data,
                size_t length, GError **error)
{
    Placement *placement = opaque;
    uint64_t end = address + length;
    uint64_t first = CLAMP(placement->from, address, end);
    uint64_t last = CLAMP(end_in_file(placement), first, end);

    if (last - first < length && !options.crop) {
        return refuse_misfit(placement, address, length, error);
    }
    spans_add(placement->left_out, address, first - address);
    spans_add(placement->left_out, last, end - last);
    return first == last ||
           store(placement, first, data + (first - address), last - first,
                 error);
}

static bool survey(void *opaque, uint64_t address, const uint8_t *data,
                   size_t length, GError **error)
{
    Placement *placement = opaque;

    spans_add(placement->in_file, address, length);
    return true;
}

static Firmware read_through(Placement *placement, FirmwareSink *sink,
                             GPtrArray *notes)
{
    const Source *source = placement->source;
    Firmware file = {
        .name = source->path,
        .data = source->input->content->data,
        .length = source->input->length,
        .may_lack_end = options.allow_missing_end,
        .family = options.family ? &placement->placer->family : NULL,
        .sink = sink,
        .opaque = placement,
        .format = "raw bytes",
        .notes = notes,
    };
    GError *error = NULL;

    if (source->reader ? !source->reader(&file, &error) :
        !firmware_deliver(&file, source->address, file.data, file.length,
                          &error)) {
        die("%s", error->message);
    }
    return file;
}

static void report(const Placement *placement, const Firmware *file)
{
    const Placer *placer = placement->placer;
    g_autofree char *stored = spans_describe(placement->stored);
    g_autofree char *left_out = spans_describe(placement->left_out);
    g_autofree char *dump = describe_dump(placer,
                                          spans_count(placement->in_file));

    g_string_append_printf(placer->report, "%s: read as %s; stored %s",
                           file->name, file->format, stored);
    if (spans_count(placement->left_out)) {
        g_string_append_printf(placer->report, "; left out %s, outside the "
                               "chip", left_out);
    }
    g_string_append(placer->report, ".\n");
    for (unsigned i = 0; i < file->notes->len; i++) {
        note("%s: %s", file->name, (char *)file->notes->pdata[i]);
    }
    if (dump && spans_count(placement->stored) &&
        spans_lowest(placement->stored) == 0) {
        note("the data in %s has %s", file->name, dump);
    }
}

static void place_file(Placer *placer, const char *argument, bool is_raw)
{
    g_auto(Source) source = { };
    g_autoptr(Spans) in_file = spans_new();
    g_autoptr(Spans) left_out = spans_new();
    g_autoptr(Spans) stored = spans_new();
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    Placement placement = {
        .placer = placer, .source = &source,
        .in_file = in_file, .left_out = left_out, .stored = stored,
    };
    Firmware file;

    source_open(&source, argument, is_raw, placer->memory);
    if (source.address >= placer->capacity) {
        die("%s: the address is past the end of %s%s", argument,
            describe_chip(placer), !options.base ? "" :
            "\nIt counts from the chip's first byte, whatever --base is.");
    }
    g_ptr_array_add(placer->names, (void *)argument);
    read_through(&placement, survey, NULL);
    placement.to = source.address;
    if (source_has_addresses(&source) && !source.has_address) {
        placement.from = placer->base;
    } else if (spans_count(in_file)) {
        placement.from = spans_lowest(in_file);
    }
    file = read_through(&placement, put, notes);
    report(&placement, &file);
    placer->has_left_out |= spans_count(left_out) > 0;
    placer->has_uf2 |= source.reader == read_uf2;
}

static bool is_untouched(AdestoWeakBit *bit, const void *opaque)
{
    const Placer *placer = opaque;
    size_t at = weak_bit_address(*bit, placer->memory->registers.page_size);

    return at == SIZE_MAX || !placer->owners[at];
}

char *place_files(AdestoMemory *memory, char **arguments)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    Placer placer = {
        .memory = memory,
        .capacity = array_size(memory),
        .base = options.base ? parse_number("--base", options.base) : 0,
        .names = names,
        .owners = g_new0(uint32_t, array_size(memory)),
        .report = g_string_new(NULL),
    };

    if (options.family && !uf2_parse_family(options.family, &placer.family)) {
        die("--family: '%s' is not a UF2 family that is known by name\nWrite "
            "its number, as in 0xe48bff56.", options.family);
    }
    for (char **file = arguments; *file; file++) {
        place_file(&placer, *file, false);
    }
    for (char **file = options.raw; file && *file; file++) {
        place_file(&placer, *file, true);
    }
    filter_weak_bits(memory, is_untouched, &placer);
    g_free(placer.owners);
    if (options.family && !placer.has_uf2) {
        warn("--family has no effect, since no file was read as UF2");
    }
    if (placer.has_left_out && !placer.has_stored) {
        die("--crop leaves nothing to store\n%sGive the CPU's address for "
            "the chip's first byte as --base.",
            placer.report->str);
    }
    return g_string_free(placer.report, names->len == 0);
}
