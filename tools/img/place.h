/*
 * adesto-img: putting users' files into a new chip's array
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_PLACE_H
#define ADESTO_IMG_PLACE_H

#include "hw/block/adesto/memory.h"

typedef struct Placer Placer;

/* Address @base of a HEX or S-record file is the chip's first byte. */
Placer *placer_new(AdestoMemory *memory, uint64_t base);
void placer_free(Placer *placer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Placer, placer_free)

/* @argument is FILE or FILE@ADDRESS. Dies on an overlap or an overflow. */
void placer_add(Placer *placer, const char *argument, bool is_raw);

#endif
