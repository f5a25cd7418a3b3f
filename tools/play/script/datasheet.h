/*
 * What scenarios know about the parts
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_SCRIPT_DATASHEET_H
#define ADESTO_SCRIPT_DATASHEET_H

#include <stdbool.h>
#include <stdint.h>

/*
 * Status words hold the first byte read in bits 15:8 and the second in bits
 * 7:0.  A mask of 0 stands for a bit that only the part's sisters have.
 */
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
    const char *kind;           /* what else 'if' may call it */
    char reading_prefix;
    int readings;               /* how many readings.md has */
    uint8_t status_opcode;
    uint8_t status_2_opcode;    /* 0 if the second byte follows the first */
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
    FEATURE_FREEZE = 1 << 6,
    FEATURE_ULTRA_DEEP = 1 << 7,
    FEATURE_SOFTWARE_RESET = 1 << 8,
    FEATURE_STATUS_2 = 1 << 9,          /* a second status byte */
    FEATURE_BYTE_PROGRAM = 1 << 10,     /* 02h */
    FEATURE_PAGE_ERASE = 1 << 11,       /* 81h */
    FEATURE_RAPID_READ = 1 << 12,       /* 1Bh */

    /* DataFlash */
    FEATURE_LOW_POWER_READ = 1 << 13,   /* 01h */
    FEATURE_BUFFER_2 = 1 << 14,
    FEATURE_MODIFY = 1 << 15,           /* 58h takes data */
    FEATURE_ONE_TIME_SIZE = 1 << 16,    /* A6h is for good, from power-up on */
    FEATURE_BUSY_BUFFER_READ = 1 << 17, /* of the idle buffer */
    FEATURE_SUSPENDED_COMPARE = 1 << 18, /* with a suspended program's buffer */

    /* NOR */
    FEATURE_DUAL_PROGRAM = 1 << 19,     /* A2h */
    FEATURE_64K_ERASE = 1 << 20,
    FEATURE_SECTOR_PROTECTION = 1 << 21, /* a volatile bit for each */
    FEATURE_ARRAY_PROTECTION = 1 << 22, /* BP0 */
};

typedef struct Datasheet {
    const char *name;
    const Family *family;
    /*
     * Played unless a script says otherwise.  The set is closed, so that a new
     * part never fails a script that was written without it in mind.
     */
    bool is_default;
    /* Not even played in place of those, if a script has other parts to fit */
    bool is_last_resort;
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

/* Parts as a "parts" line or --part lists them, in sets like the above */
typedef struct PartList {
    unsigned among;             /* 0 for no restriction */
    unsigned invited;           /* by their own name, or by "all" */
} PartList;

/* False if @name is not "all", a family or a part. */
bool part_list_add(PartList *list, const char *name);
bool part_list_admits(PartList list, const Datasheet *part);
bool part_list_invites(PartList list, const Datasheet *part);

/* " (did you mean PART?)" if @name is close to a part's, or else "" */
const char *datasheet_hint(const char *name);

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
