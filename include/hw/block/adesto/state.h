/*
 * Adesto serial flash: what a chip forgets at power-off
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_STATE_H
#define HW_BLOCK_ADESTO_STATE_H

#include "hw/block/adesto/command.h"

/*
 * Snapshots hold every field here but the pointers, "doomed" and "bad", and so
 * the numbers of these enums: add new ones at the end. Times are nanoseconds on
 * the chip's clock.
 */

#define ADESTO_NEVER INT64_MAX

typedef enum AdestoPin {
    ADESTO_PIN_WP,
    ADESTO_PIN_RESET,
    ADESTO_PIN_HOLD,
    ADESTO_PIN_VCC,             /* a switch in the supply: low is off */
    ADESTO_PIN_COUNT
} AdestoPin;

typedef enum AdestoPhase {
    ADESTO_DESELECTED,
    ADESTO_IN_OPCODE,
    ADESTO_IN_ADDRESS,
    ADESTO_IN_DUMMIES,
    ADESTO_IN_DATA,
} AdestoPhase;

typedef enum AdestoSleep {
    ADESTO_AWAKE,
    ADESTO_DEEP,
    ADESTO_ULTRA_DEEP,
} AdestoSleep;

/* A guard time: why the driver ought to be waiting before its next command */
typedef enum AdestoGuard {
    ADESTO_NO_GUARD,
    ADESTO_GUARD_POWER_MODE,
    ADESTO_GUARD_RESET,
    ADESTO_GUARD_RESUME,
    ADESTO_GUARD_POWER_UP,
    ADESTO_GUARD_POWER_UP_WRITE,
    ADESTO_GUARD_COUNT
} AdestoGuard;

#define ADESTO_FIRST_BYTES 8

/* From CS falling to CS rising */
typedef struct AdestoTransaction {
    const AdestoCommand *command;   /* NULL until, or unless, it is known */
    uint8_t phase;
    uint8_t pending;                /* bytes still to come in this phase */
    uint8_t guard;                  /* the one in force as CS fell */
    bool continued;                 /* a read that began without its opcode */
    bool dropped;                   /* it will have no effect */
    uint32_t mistakes;              /* a bit for each AdestoMistake */
    int64_t selected_at;            /* kept only in ultra-deep power-down */

    uint8_t opcode_length;
    uint32_t opcode;
    uint32_t address;
    uint32_t page;                  /* where the next data byte goes */
    uint32_t offset;
    uint64_t count;                 /* data bytes so far */
    uint8_t first_bytes[ADESTO_FIRST_BYTES];
} AdestoTransaction;

/* Self-timed work. It changes nothing until it finishes or is torn. */
struct AdestoOperation {
    const AdestoCommand *command;   /* NULL in an empty slot */
    uint32_t opcode;
    AdestoPages pages;
    int64_t duration;
    int64_t left;                   /* if running, as of running_since */
    uint8_t data[ADESTO_MAX_PAGE_SIZE];     /* FFh leaves a byte as it is */
    uint8_t spared[ADESTO_MAX_SECTORS];     /* what a chip erase skips */
    bool doomed;                    /* the power is cut before it can finish */
    bool bad;                       /* its pages fail, this once */
};

typedef struct AdestoStatus {
    bool failed;                    /* EPE */
    /* DataFlash */
    bool differs;                   /* COMP */
    bool protection_enabled;
    bool keeps_full_pages;          /* though the binary size has been set */
    /* NOR */
    bool write_enabled;             /* WEL */
    bool protection_locked;         /* SPRL, BPL */
    bool reset_enabled;             /* RSTE */
    bool lockdown_enabled;          /* SLE */
    uint8_t protection[ADESTO_MAX_SECTORS];
    /* AT25SF */
    uint16_t settings;              /* the working copy */
    bool volatile_enabled;          /* by 50h */
    uint8_t continued_opcode;       /* in continuous read mode; else 0 */
} AdestoStatus;

typedef struct AdestoState {
    bool powered;
    bool supply_cut;                /* the board's, whatever the VCC pin says */
    int64_t powered_at;
    uint32_t weak_reads;            /* since then */
    bool asserted[ADESTO_PIN_COUNT];
    uint8_t sleep;
    uint8_t guard;
    int64_t guard_until;

    AdestoTransaction tx;

    AdestoOperation running;
    int64_t running_since;
    uint8_t seen_busy;              /* polls since then, for timing=quick */
    int64_t suspends_at;
    int64_t resumes_at;             /* until then its suspend bit stays set */
    AdestoOperation suspended_erase;
    AdestoOperation suspended_program;

    AdestoStatus status;
    uint8_t buffers[2][ADESTO_MAX_PAGE_SIZE];
    /* Data that must not reach a buffer before the command is accepted */
    uint8_t latch[ADESTO_MAX_PAGE_SIZE];
} AdestoState;

#endif
