/*
 * adesto-img: putting users' files into a chip's array
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_PLACE_H
#define ADESTO_IMG_PLACE_H

#include "hw/block/adesto/memory.h"

/* --base, --crop and the like, for the commands that call place_files() */
extern const GOptionEntry place_entries[];

/*
 * Stores each FILE[@ADDRESS] of @arguments and of --raw, or dies. No bit of
 * them stays weak. Returns a line about each, to be shown once they are saved,
 * or NULL if there is no file.
 */
char *place_files(AdestoMemory *memory, char **arguments);

#endif
