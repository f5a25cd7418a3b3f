/*
 * Adesto serial flash: the image file, which is pages end to end
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "hw/block/adesto/image.h"

uint32_t adesto_image_full_layout(const AdestoPart *part, uint64_t length)
{
    if (length == adesto_image_size(part, part->binary_page_size)) {
        return part->binary_page_size;
    }
    if (length == adesto_image_size(part, part->full_page_size)) {
        return part->full_page_size;
    }
    return 0;
}

/* The cells behind @offset of an image, and how many of them lie together */
static uint8_t *cells_at(const AdestoMemory *memory, uint32_t layout,
                         size_t offset, size_t *run)
{
    uint32_t split = memory->part->binary_page_size;
    uint32_t in_page = offset % layout;

    *run = (in_page < split ? split : layout) - in_page;
    return adesto_memory_byte(memory, offset / layout, in_page);
}

void adesto_image_import(AdestoMemory *memory, uint32_t layout, size_t offset,
                         const uint8_t *data, size_t length)
{
    g_assert(offset + length <= adesto_image_size(memory->part, layout));
    for (size_t done = 0, run; done < length; done += run) {
        uint8_t *cells = cells_at(memory, layout, offset + done, &run);

        memcpy(cells, data + done, MIN(run, length - done));
    }
}

void adesto_image_export(const AdestoMemory *memory, uint32_t layout,
                         size_t offset, uint8_t *data, size_t length)
{
    g_assert(offset + length <= adesto_image_size(memory->part, layout));
    for (size_t done = 0, run; done < length; done += run) {
        const uint8_t *cells = cells_at(memory, layout, offset + done, &run);

        memcpy(data + done, cells, MIN(run, length - done));
    }
}

/* @head as ASCII: without a byte order mark or the zero bytes of UTF-16 */
static char *plain_text(const uint8_t *head, size_t length)
{
    GString *text = g_string_sized_new(length);
    size_t i = 0;

    if (length >= 3 && memcmp(head, "\xef\xbb\xbf", 3) == 0) {
        i = 3;
    } else if (length >= 2 && (memcmp(head, "\xff\xfe", 2) == 0 ||
                               memcmp(head, "\xfe\xff", 2) == 0)) {
        i = 2;
    }
    for (; i < length; i++) {
        if (head[i]) {
            g_string_append_c(text, (char)head[i]);
        } else if (i > 0 && !head[i - 1]) {
            break;
        }
    }
    return g_string_free(text, false);
}

static bool first_line_is(const char *record, const char *text)
{
    g_autofree char *pattern =
        g_strdup_printf("\\A\\s*%s[ \\t]*([\\r\\n]|\\z)", record);

    return g_regex_match_simple(pattern, text,
                                G_REGEX_RAW | G_REGEX_CASELESS, 0);
}

const char *adesto_image_text_format(const uint8_t *head, size_t length)
{
    g_autofree char *text = plain_text(head, MIN(length, ADESTO_IMAGE_HEAD));

    if (first_line_is(":([0-9a-f]{2}){5,}", text)) {
        return "Intel HEX";
    }
    if (first_line_is("S[0-9]([0-9a-f]{2}){4,}", text)) {
        return "S-record";
    }
    return NULL;
}
