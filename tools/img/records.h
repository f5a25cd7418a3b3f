/*
 * adesto-img: Intel HEX and Motorola S-record files
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_RECORDS_H
#define ADESTO_IMG_RECORDS_H

#include <stdbool.h>
#include <stdint.h>
#include <glib.h>

/* Whether a name ends in .hex, .srec or the like */
bool records_suggested_by(const char *name);

/* Whether a file is meant as such text, even if its first line is damaged */
bool records_detect(const char *name, const uint8_t *head, size_t length);

/* Takes 1 to 255 bytes. An error gets the file's name and line put before. */
typedef bool RecordSink(void *opaque, uint64_t address, const uint8_t *data,
                        size_t length, GError **error);

/* Gives the data of each record to @sink, in the order of the file. */
bool records_read(const char *name, const uint8_t *text, size_t length,
                  RecordSink *sink, void *opaque, GError **error);

#endif
