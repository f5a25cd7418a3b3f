/*
 * What scenarios know about the parts
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_SCRIPT_DATASHEET_H
#define ADESTO_SCRIPT_DATASHEET_H

#include <stdbool.h>
#include <stdint.h>

#define DATASHEET_COUNT 5
#define READINGS_PER_FAMILY 36

/* Status words hold byte 1 in bits 15:8 and byte 2 in bits 7:0. */
typedef struct StatusBit {
    const char *name;
    uint16_t mask;
    bool active_low;
} StatusBit;

typedef struct Duration {
    const char *name;
    int64_t typical_ns;
    int64_t max_ns;
} Duration;

typedef struct Family {
    const char *name;
    char reading_prefix;
    uint8_t status_opcode;
    bool has_264_byte_pages;
    const char *second_pin;     /* all parts have WP# */
} Family;

typedef struct Datasheet {
    const char *name;
    const Family *family;
    unsigned commands;
    unsigned pages;
    unsigned sector_pages;
    uint16_t fixed_status_mask; /* reserved bits and the density code */
    uint16_t fixed_status;
    const StatusBit *status_bits;       /* both lists end with a NULL name */
    const Duration *durations;
} Datasheet;

extern const Datasheet datasheets[DATASHEET_COUNT];

/* True if @name is the name of @part or of its family. */
bool datasheet_matches(const Datasheet *part, const char *name);

/* The set of indices into datasheets[] that match @name. */
unsigned datasheet_set(const char *name);

#define DATASHEET_NAMES \
    "dataflash, nor, at45db641e, at25pe80, at25cy042, at25df321a, at25dn256"

#endif
