/*
 * What scenarios know about the parts
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_SCRIPT_DATASHEET_H
#define ADESTO_SCRIPT_DATASHEET_H

#include <stdbool.h>
#include <stdint.h>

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
    const char *second_pin;     /* all parts have WP# */
} Family;

/* What only some parts of a family have */
enum {
    FEATURE_SUSPEND = 1 << 0,
    FEATURE_LOCKDOWN = 1 << 1,
    FEATURE_OTP = 1 << 2,
    FEATURE_LEGACY = 1 << 3,
    FEATURE_QUAD = 1 << 4,
    FEATURE_LONG_SELECT = 1 << 5,       /* CS low for tXUDPD wakes it */
};

typedef struct Datasheet {
    const char *name;
    const Family *family;
    unsigned features;
    unsigned commands;
    unsigned pages;
    unsigned binary_page_size;
    unsigned full_page_size;    /* with DataFlash's spare bytes */
    unsigned sector_pages;
    uint16_t fixed_status_mask; /* reserved bits and the density code */
    uint16_t fixed_status;
    const StatusBit *status_bits;       /* both lists end with a NULL name */
    const Duration *durations;
} Datasheet;

extern const Datasheet datasheets[];
extern const unsigned datasheet_count;

/* True if @name is the name of @part or of its family. */
bool datasheet_matches(const Datasheet *part, const char *name);

/* The set of indices into datasheets[] that match @name. */
unsigned datasheet_set(const char *name);

/* The FEATURE_* that has this name, or 0 */
unsigned datasheet_feature(const char *name);

/* The size that "binary", "full" or a number means on @part, or 0 */
unsigned datasheet_page_size(const Datasheet *part, const char *name);
/* True if it means one on any part. */
bool datasheet_is_page_size(const char *name);

static inline bool datasheet_has_two_page_sizes(const Datasheet *part)
{
    return part->full_page_size != part->binary_page_size;
}

/* What the functions above take, as lists for messages */
const char *datasheet_names(void);
const char *datasheet_features(void);
const char *datasheet_page_sizes(void);

#endif
