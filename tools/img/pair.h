/*
 * adesto-img: replacing an image and its nvram as one
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_PAIR_H
#define ADESTO_IMG_PAIR_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Output {
    const char *path;
    const void *data;
    size_t length;
} Output;

/* However the run ends, it is both files that change, or neither. */
void pair_write(Output image, Output nvram, bool overwrite);

/* Clears up after a run that was killed. Call it before using the files. */
void pair_mend(const char *image_path, const char *nvram_path);

#endif
