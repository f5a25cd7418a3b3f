/*
 * adesto-img: writing Intel HEX and Motorola S-records
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_ENCODE_H
#define ADESTO_IMG_ENCODE_H

#include <stdint.h>
#include <glib.h>

/* A whole file that puts @bytes at @address. They must end within 32 bits. */
typedef GString *Encoder(const GString *bytes, uint32_t address);

Encoder encode_hex, encode_s_records;

#endif
