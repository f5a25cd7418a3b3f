/*
 * adesto-img: what info --json prints
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_JSON_H
#define ADESTO_IMG_JSON_H

#include "flash.h"

void print_json(const Flash *flash);

#endif
