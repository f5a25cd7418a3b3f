/*
 * adesto-img: telling the part from an image's length
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_GUESS_H
#define ADESTO_IMG_GUESS_H

#include "hw/block/adesto/part.h"

size_t longest_image(void);

/* Whether any part has a full image of @length */
bool is_image_length(uint64_t length);

/* Dies unless @length, of the image at @path, stands for one part. */
const AdestoPart *guess_part(const char *path, uint64_t length);

#endif
