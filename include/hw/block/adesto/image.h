/*
 * Adesto serial flash: the image file, which is pages end to end
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_IMAGE_H
#define HW_BLOCK_ADESTO_IMAGE_H

#include "hw/block/adesto/memory.h"

/* A layout is the number of bytes that each page takes in the file. */

static inline size_t adesto_image_size(const AdestoPart *part, uint32_t layout)
{
    return (size_t)part->pages * layout;
}

/* The layout of a full image of @length bytes; 0 if it is short or long. */
uint32_t adesto_image_full_layout(const AdestoPart *part, uint64_t length);

/* Copy between @memory and the @length bytes at @offset of an image. */
void adesto_image_import(AdestoMemory *memory, uint32_t layout, size_t offset,
                         const uint8_t *data, size_t length);
void adesto_image_export(const AdestoMemory *memory, uint32_t layout,
                         size_t offset, uint8_t *data, size_t length);

#endif
