/*
 * adesto-img: the formats that say where their bytes go
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "firmware.h"
#include "text-input.h"

bool has_extension(const char *name, const char *extensions)
{
    g_autofree char *pattern = g_strdup_printf("\\.(%s)\\z", extensions);

    return g_regex_match_simple(pattern, name, G_REGEX_RAW | G_REGEX_CASELESS,
                                0);
}

static bool is_ascii_text(const uint8_t *head, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (!g_ascii_isprint(head[i]) && !g_ascii_isspace(head[i])) {
            return false;
        }
    }
    return true;
}

static FirmwareReader *reader_by_name(const char *name, const uint8_t *head,
                                      size_t length)
{
    if (has_extension(name, HEX_EXTENSIONS "|" SREC_EXTENSIONS)) {
        return read_records;
    }
    /* Raw memory dumps have this name too. */
    if (has_extension(name, "v?mem") && is_ascii_text(head, length)) {
        return read_verilog;
    }
    return NULL;
}

FirmwareReader *firmware_reader(const char *name, const AdestoFormat *format,
                                const uint8_t *head, size_t length)
{
    if (!format) {
        return reader_by_name(name, head, length);
    }
    switch (format->kind) {
    case ADESTO_FORMAT_HEX:
    case ADESTO_FORMAT_SREC:
        return read_records;
    /* A TI-TXT file that is cut short is good Verilog, so ask the name too. */
    case ADESTO_FORMAT_TI_TXT:
        return has_extension(name, "v?mem|vh?") ? read_verilog : read_ti_txt;
    case ADESTO_FORMAT_VERILOG:
        return has_extension(name, "txt") ? read_ti_txt : read_verilog;
    case ADESTO_FORMAT_ELF:
        return read_elf;
    case ADESTO_FORMAT_UF2:
        return read_uf2;
    case ADESTO_FORMAT_DFUSE:
        return read_dfuse;
    case ADESTO_FORMAT_XILINX_BIT:
        return read_xilinx_bit;
    default:
        return NULL;
    }
}

bool firmware_fail(const Firmware *file, GError **error, const char *format,
                   ...)
{
    va_list args;

    va_start(args, format);
    g_propagate_prefixed_error(
        error, g_error_new_valist(ADESTO_ERROR, 0, format, args), "%s: ",
        file->name);
    va_end(args);
    return false;
}

void firmware_note(const Firmware *file, const char *format, ...)
{
    va_list args;

    if (file->notes) {
        va_start(args, format);
        g_ptr_array_add(file->notes, g_strdup_vprintf(format, args));
        va_end(args);
    }
}

bool firmware_deliver(const Firmware *file, uint64_t address,
                      const uint8_t *data, size_t length, GError **error)
{
    g_autoptr(GError) cause = NULL;

    return length == 0 ||
           file->sink(file->opaque, address, data, length, &cause) ||
           firmware_fail(file, error, "%s", cause->message);
}

unsigned firmware_last_line(const Firmware *file,
                            LineKind (*kind_of)(const char *line))
{
    g_autoptr(TextInput) input =
        text_input_new(file->name, file->data, file->length, NULL);
    unsigned end = 0, records_after = 0;
    LineKind last = LINE_OF_TEXT;
    const char *line;

    while (input && (line = text_input_next(input))) {
        LineKind kind = kind_of(line);

        last = kind == LINE_OF_TEXT ? last : kind;
        records_after += kind != LINE_OF_TEXT;
        if (kind == LINE_THAT_ENDS) {
            end = text_input_line(input);
            records_after = 0;
        }
    }
    if (!end || last != LINE_OF_DATA || file->may_lack_end) {
        return UINT_MAX;
    }
    firmware_note(file, "ignored %u record%s after the end record in line %u\n"
                  "To store such records too, add --allow-missing-end.",
                  records_after, records_after == 1 ? "" : "s", end);
    return end;
}

bool text_is_comment(const char *text)
{
    return text[0] == ';' || text[0] == '#' || g_str_has_prefix(text, "//") ||
           g_str_has_prefix(text, "--");
}

uint64_t big_endian(const uint8_t *bytes, size_t length)
{
    uint64_t value = 0;

    for (size_t i = 0; i < length; i++) {
        value = value << 8 | bytes[i];
    }
    return value;
}

uint64_t little_endian(const uint8_t *bytes, size_t length)
{
    uint64_t value = 0;

    while (length--) {
        value = value << 8 | bytes[length];
    }
    return value;
}
