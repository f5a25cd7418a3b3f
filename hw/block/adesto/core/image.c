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
