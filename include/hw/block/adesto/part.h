/*
 * Adesto serial flash: what tells one part from another
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_PART_H
#define HW_BLOCK_ADESTO_PART_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ADESTO_MAX_PAGE_SIZE 1056
#define ADESTO_MAX_SECTORS 64

/* The security register: one-time bytes first, factory bytes after them */
#define ADESTO_SECURITY_SIZE 128
#define ADESTO_OTP_SIZE 64

/* What the AT25SF parts have in its place */
#define ADESTO_SECURITY_PAGES 3
#define ADESTO_SECURITY_PAGE_SIZE 256

typedef enum AdestoFamily {
    ADESTO_DATAFLASH,
    ADESTO_NOR,
} AdestoFamily;

/* What only some parts have. The command tables name what each row needs. */
enum {
    ADESTO_HAS_SUSPEND = 1 << 0,
    ADESTO_HAS_LOCKDOWN = 1 << 1,
    ADESTO_HAS_OTP = 1 << 2,
    ADESTO_HAS_LEGACY_OPCODES = 1 << 3,
    ADESTO_HAS_QUAD = 1 << 4,
    ADESTO_HAS_DUAL_PROGRAM = 1 << 5,
    ADESTO_HAS_RAPID_READ = 1 << 6,         /* opcode 1Bh */
    ADESTO_HAS_PAGE_ERASE = 1 << 7,         /* NOR: opcode 81h */
    ADESTO_HAS_SECTOR_PROTECTION = 1 << 8,  /* NOR: a volatile bit each */
    ADESTO_HAS_ARRAY_PROTECTION = 1 << 9,   /* NOR: BP0 */
    ADESTO_HAS_ULTRA_DEEP = 1 << 10,
    ADESTO_HAS_LONG_SELECT_WAKE = 1 << 11,  /* CS low for tXUDPD wakes it */
    ADESTO_HAS_RESET_PIN = 1 << 12,
    ADESTO_HAS_HOLD_PIN = 1 << 13,
    ADESTO_HAS_FREEZE = 1 << 14,            /* of the lockdown */

    /* DataFlash only */
    ADESTO_HAS_SECOND_BUFFER = 1 << 15,
    ADESTO_HAS_SECOND_STATUS_BYTE = 1 << 16,
    ADESTO_HAS_LOW_POWER_READ = 1 << 17,    /* opcode 01h */
    ADESTO_HAS_BYTE_PROGRAM = 1 << 18,      /* opcode 02h */
    ADESTO_HAS_SOFTWARE_RESET = 1 << 19,
    ADESTO_HAS_READ_MODIFY_WRITE = 1 << 20, /* 58h takes data, */
    ADESTO_HAS_PLAIN_REWRITE = 1 << 21,     /* or it takes none */
    ADESTO_HAS_PAGE_SIZE_SWITCH = 1 << 22,  /* either way and at once, */
    ADESTO_HAS_PAGE_SIZE_FUSE = 1 << 23,    /* or once, at the next power-up */
    ADESTO_HAS_IDLE_BUFFER_READ = 1 << 24,  /* while the chip is busy */
    ADESTO_HAS_SUSPENDED_COMPARE = 1 << 25, /* of a suspended program's data */

    /* NOR only */
    ADESTO_HAS_SETTINGS = 1 << 26,          /* the AT25SF's: see settings.h */
    ADESTO_HAS_SMALL_RANGE_6 = 1 << 27,     /* with SEC, BP=6 is not all */
    ADESTO_HAS_SECURITY_PAGES = 1 << 28,
    ADESTO_HAS_SHORT_ID = 1 << 29,          /* no byte that gives its length */
};

typedef enum AdestoTime {
    ADESTO_T_NONE,
    ADESTO_T_BYTE_PROGRAM,      /* tBP */
    ADESTO_T_PROGRAM,           /* tP, tPP */
    ADESTO_T_ERASE_PROGRAM,     /* tEP */
    ADESTO_T_PAGE_ERASE,        /* tPE */
    ADESTO_T_BLOCK_ERASE,       /* tBE; NOR tBLKE for 20h */
    ADESTO_T_32K_ERASE,         /* NOR tBLKE for 52h */
    ADESTO_T_SECTOR_ERASE,      /* tSE; NOR tBLKE for D8h */
    ADESTO_T_CHIP_ERASE,        /* tCE, tCHPE */
    ADESTO_T_TRANSFER,          /* tXFR, tCOMP */
    ADESTO_T_OTP_PROGRAM,       /* tOTPP, tSRP */
    ADESTO_T_SECURITY_ERASE,    /* tSRP */
    ADESTO_T_LOCK,              /* tLOCK */
    ADESTO_T_WRITE_STATUS,      /* tWRSR */
    ADESTO_T_SUSPEND_PROGRAM,   /* tSUSP */
    ADESTO_T_SUSPEND_ERASE,
    ADESTO_T_RESUME_PROGRAM,    /* tRES */
    ADESTO_T_RESUME_ERASE,
    ADESTO_T_ENTER_DEEP,        /* tEDPD */
    ADESTO_T_LEAVE_DEEP,        /* tRDPD */
    ADESTO_T_ENTER_ULTRA_DEEP,  /* tEUDPD */
    ADESTO_T_LEAVE_ULTRA_DEEP,  /* tXUDPD */
    ADESTO_T_SOFTWARE_RESET,    /* tSWRST, tRST */
    ADESTO_T_PIN_RESET,         /* tREC */
    ADESTO_T_POWER_UP_SELECT,   /* tVCSL */
    ADESTO_T_POWER_UP_WRITE,    /* tPUW */
    ADESTO_T_COUNT
} AdestoTime;

typedef struct AdestoDuration {
    uint32_t typical_us;
    uint32_t max_us;            /* 0 where the datasheet gives one figure */
} AdestoDuration;

/* A limit on SCK. Each row of the command tables names the one that it has. */
typedef enum AdestoClock {
    ADESTO_F_USUAL,             /* fSCK, fCLK; first, as the default */
    ADESTO_F_LOW_POWER_READ,    /* fCAR3 */
    ADESTO_F_SLOW_READ,         /* fCAR2, fRDLF */
    ADESTO_F_FAST_READ,         /* fCAR1, fRDHF */
    ADESTO_F_RAPID_READ,        /* fCAR4 */
    ADESTO_F_DUAL,              /* fCAR5, fRDDO */
    ADESTO_F_QUAD,              /* fCAR6, fRDQO */
    ADESTO_F_REGISTER_READ,     /* of the one register that is slower */
    ADESTO_F_COUNT
} AdestoClock;

/* Subjects for which a message cites the part's own datasheet */
typedef enum AdestoTopic {
    ADESTO_ON_COMMANDS,         /* first, as the default for an action */
    ADESTO_ON_PINS,
    ADESTO_ON_HOLD,
    ADESTO_ON_ADDRESSES,
    ADESTO_ON_BUSY,
    ADESTO_ON_BUFFER,
    ADESTO_ON_PROGRAM,
    ADESTO_ON_BUFFER_TO_PAGE,
    ADESTO_ON_PROGRAM_THROUGH,
    ADESTO_ON_MODIFY,
    ADESTO_ON_WRITE_ENABLE,
    ADESTO_ON_PROTECTION,
    ADESTO_ON_HARDWARE_LOCK,
    ADESTO_ON_LOCKDOWN,
    ADESTO_ON_OTP,
    ADESTO_ON_SUSPEND,
    ADESTO_ON_RESUME,
    ADESTO_ON_POWER_DOWN,
    ADESTO_ON_ULTRA_DEEP,
    ADESTO_ON_RESET,
    ADESTO_ON_TIMES,
    ADESTO_ON_CLOCK,
    ADESTO_ON_QUAD,
    ADESTO_ON_CONTINUOUS_READ,
    ADESTO_ON_REWRITE,
    ADESTO_ON_ENDURANCE,
    ADESTO_ON_PROTECTION_WEAR,
    ADESTO_ON_PAGE_SIZE,
    ADESTO_ON_POWER_UP,
    ADESTO_TOPIC_COUNT
} AdestoTopic;

typedef struct AdestoPart {
    const char *name;           /* lower case, as in -device adesto-NAME */
    const char *label;          /* as printed on the package */
    AdestoFamily family;
    uint32_t features;

    uint8_t id[5];              /* the answer to 9Fh */
    uint8_t legacy_id[2];       /* a NOR part's answer to 15h or 90h */
    uint8_t density;            /* DataFlash status bits 5:2 */

    uint32_t pages;
    uint16_t binary_page_size;  /* the "power of 2" size */
    uint16_t full_page_size;    /* with DataFlash's spare bytes */
    uint16_t factory_page_size;
    uint16_t block_pages;       /* also the length of DataFlash sector 0a */
    uint16_t sector_pages;

    uint32_t rated_erases;
    /* Writes to a sector within which each page needs one (DataFlash 9.3) */
    uint32_t rewrite_interval;  /* 0 if there is no such rule */
    AdestoDuration times[ADESTO_T_COUNT];
    uint8_t max_mhz[ADESTO_F_COUNT];
    const char *sections[ADESTO_TOPIC_COUNT];
} AdestoPart;

typedef struct AdestoPages {
    uint32_t first;
    uint32_t count;
} AdestoPages;

extern const AdestoPart adesto_parts[];
extern const size_t adesto_part_count;

/* Either letter case, with or without "adesto-". NULL if there is none. */
const AdestoPart *adesto_part_find(const char *name);

/* For a misspelt name or an order code. NULL if no part comes close. */
const AdestoPart *adesto_part_nearest(const char *name);

/*
 * If @name is a real part that we cannot model for want of its datasheet, its
 * label. adesto_part_nearest() then gives the one to try. Else NULL.
 */
const char *adesto_part_without_datasheet(const char *name);

static inline bool adesto_part_has(const AdestoPart *part, uint32_t features)
{
    return (part->features & features) == features;
}

static inline bool adesto_part_has_page_size(const AdestoPart *part,
                                             uint32_t size)
{
    return size == part->binary_page_size || size == part->full_page_size;
}

static inline uint32_t adesto_part_id_length(const AdestoPart *part)
{
    return adesto_part_has(part, ADESTO_HAS_SHORT_ID) ? 3 : 4 + part->id[3];
}

static inline uint32_t adesto_part_spare_size(const AdestoPart *part)
{
    return part->full_page_size - part->binary_page_size;
}

/* Counts 0a and 0b as one: the length of a protection or lockdown register */
static inline uint32_t adesto_part_sectors(const AdestoPart *part)
{
    return part->pages / part->sector_pages;
}

/* The sector that holds @page; DataFlash's 0a and 0b are two sectors here. */
AdestoPages adesto_part_sector_at(const AdestoPart *part, uint32_t page);

/* Read and set the field for @page in a protection or lockdown register. */
bool adesto_sector_is_marked(const AdestoPart *part, const uint8_t *marks,
                             uint32_t page);
void adesto_sector_mark(const AdestoPart *part, uint8_t *marks, uint32_t page);

#endif
