/*
 * adesto-img: a chip as SVG
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_PICTURE_H
#define ADESTO_IMG_PICTURE_H

#include "flash.h"

/* Two grids with a cell for each page: its contents, and its wear */
GString *draw_picture(const Flash *flash);

#endif
