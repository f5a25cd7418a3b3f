/*
 * adesto-img: putting users' files into a new chip's array
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include "hw/block/adesto/image.h"
#include "cli.h"
#include "files.h"
#include "place.h"
#include "records.h"

/* The most text for one byte: a record of its own, with CRLF, in UTF-16 */
#define MAX_TEXT_PER_BYTE 40

struct Placer {
    AdestoMemory *memory;
    size_t capacity;
    uint64_t base;
    GPtrArray *names;           /* of the files so far */
    uint32_t *owners;           /* for each byte: 0, or 1 + index in @names */

    /* The current file's address @from is the chip's address @to. */
    uint64_t from;
    uint64_t to;
    const char *advice;         /* for an address that is off the chip */
};

Placer *placer_new(AdestoMemory *memory, uint64_t base)
{
    Placer *placer = g_new0(Placer, 1);

    placer->memory = memory;
    placer->capacity =
        adesto_image_size(memory->part, memory->registers.page_size);
    placer->base = base;
    placer->names = g_ptr_array_new_with_free_func(g_free);
    placer->owners = g_new0(uint32_t, placer->capacity);
    return placer;
}

void placer_free(Placer *placer)
{
    g_ptr_array_unref(placer->names);
    g_free(placer->owners);
    g_free(placer);
}

static char *describe_end(const Placer *placer)
{
    return g_strdup_printf("the %s, whose last byte with %u-byte pages is "
                           "at 0x%zx", placer->memory->part->label,
                           placer->memory->registers.page_size,
                           placer->capacity - 1);
}

static bool claim(Placer *placer, size_t start, size_t length, GError **error)
{
    uint32_t self = placer->names->len;

    for (size_t at = start; at < start + length; at++) {
        uint32_t owner = placer->owners[at];

        if (owner) {
            g_set_error(error, ADESTO_ERROR, 0, "it overlaps %s at 0x%zx",
                        owner == self ? "an earlier record"
                                      : (char *)placer->names->pdata[owner - 1],
                        at);
            return false;
        }
        placer->owners[at] = self;
    }
    return true;
}

static bool put(void *opaque, uint64_t address, const uint8_t *data,
                size_t length, GError **error)
{
    Placer *placer = opaque;
    uint64_t start = address - placer->from + placer->to;

    if (address < placer->from) {
        g_set_error(error, ADESTO_ERROR, 0, "address 0x%" PRIx64 " is below "
                    "--base 0x%" PRIx64, address, placer->from);
        return false;
    }
    if (start + length > placer->capacity) {
        g_autofree char *end = describe_end(placer);

        g_set_error(error, ADESTO_ERROR, 0, "%zu bytes at 0x%" PRIx64
                    " do not fit in %s%s", length, start, end, placer->advice);
        return false;
    }
    if (!claim(placer, start, length, error)) {
        return false;
    }
    adesto_image_import(placer->memory, placer->memory->registers.page_size,
                        start, data, length);
    return true;
}

static bool find_lowest(void *opaque, uint64_t address, const uint8_t *data,
                        size_t length, GError **error)
{
    uint64_t *lowest = opaque;

    *lowest = MIN(*lowest, address);
    return true;
}

static void read_records(const Input *input, RecordSink *sink, void *opaque)
{
    GError *error = NULL;

    if (!records_read(input->path, input->content->data, input->content->len,
                      sink, opaque, &error)) {
        die("%s", error->message);
    }
}

static void add_records(Placer *placer, Input *input, bool has_address)
{
    if (!input_read(input, placer->capacity * MAX_TEXT_PER_BYTE)) {
        die("%s: %" PRIu64 " bytes of text are more than any records for an "
            "%s take", input->path, input->length, placer->memory->part->label);
    }
    if (has_address) {
        placer->from = UINT64_MAX;
        read_records(input, find_lowest, &placer->from);
    } else {
        placer->from = placer->base;
        placer->advice = "\nIf the file is linked for a memory window, give "
                         "the window's address as --base.";
    }
    read_records(input, put, placer);
}

static void add_raw(Placer *placer, Input *input)
{
    GError *error = NULL;

    /* A file too long to be read is also too long for put() to look at. */
    input_read(input, placer->capacity - placer->to);
    placer->from = 0;
    if (!put(placer, 0, input->content->data, input->length, &error)) {
        die("%s: %s", input->path, error->message);
    }
}

static void refuse_likely_mistakes(const Input *input)
{
    if (input->length == 0) {
        die("%s is empty\nCheck the step that makes it, or leave it out.",
            input->path);
    }
    input_refuse_qcow2(input);
    if (input_starts_with(input, "\177ELF")) {
        die("%s is an ELF file, not the bytes that a programmer writes\n"
            "To store the file as it is, name it with --raw. Otherwise run "
            "your toolchain's\n  objcopy -O ihex %s firmware.hex",
            input->path, shell_word(input->path));
    }
}

void placer_add(Placer *placer, const char *argument, bool is_raw)
{
    const char *at = strrchr(argument, '@');
    bool has_address = at && !strchr(at, '/') &&
                       !g_file_test(argument, G_FILE_TEST_EXISTS);
    g_autofree char *path =
        has_address ? g_strndup(argument, at - argument) : g_strdup(argument);
    g_autoptr(Input) input = NULL;

    placer->to = has_address ? parse_number(argument, at + 1) : 0;
    placer->advice = "";
    if (placer->to >= placer->capacity) {
        die("%s: the address is past the end of %s", argument,
            describe_end(placer));
    }
    g_ptr_array_add(placer->names, g_strdup(argument));
    input = input_open(path);
    if (!is_raw) {
        refuse_likely_mistakes(input);
    }
    if (!is_raw &&
        records_detect(path, input->content->data, input->content->len)) {
        add_records(placer, input, has_address);
    } else {
        add_raw(placer, input);
    }
}
