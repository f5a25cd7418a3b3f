/*
 * Adesto serial flash: what a chip counts, driver mistakes included
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_STATS_H
#define HW_BLOCK_ADESTO_STATS_H

#include <stdint.h>

/*
 * Each comment is the kind's public name. Snapshots hold these numbers: add new
 * ones before ADESTO_COMMAND_MISTAKES, or at the end.
 */
typedef enum AdestoMistake {
    /* The command has no effect */
    ADESTO_UNKNOWN_OPCODE,      /* unknown-opcode */
    ADESTO_OTHER_FAMILY,        /* other-family */
    ADESTO_CUT_SHORT,           /* cut-short */
    ADESTO_NOT_CONFIRMED,       /* not-confirmed */
    ADESTO_NO_WRITE_ENABLE,     /* no-write-enable */
    ADESTO_BUSY,                /* busy */
    ADESTO_SUSPENDED,           /* suspended */
    ADESTO_ASLEEP,              /* asleep */
    ADESTO_UNPOWERED,           /* unpowered */
    ADESTO_IN_RESET,            /* in-reset */
    ADESTO_HELD,                /* held */
    ADESTO_PROTECTED,           /* protected */
    ADESTO_LOCKED_DOWN,         /* locked-down */
    ADESTO_PROTECTION_LOCKED,   /* protection-locked */
    ADESTO_LOCKDOWN_DISABLED,   /* lockdown-disabled */
    ADESTO_RESET_DISABLED,      /* reset-disabled */
    ADESTO_QUAD_DISABLED,       /* quad-disabled */
    ADESTO_OTP_USED,            /* otp-used */
    /* It has no effect with strict=on */
    ADESTO_TOO_SOON,            /* too-soon */
    /* It runs, but is unlikely to do what was meant */
    ADESTO_SUSPENDED_SECTOR,    /* suspended-sector; a program is dropped */
    ADESTO_UNERASED,            /* unerased */
    ADESTO_WRAPPED,             /* wrapped */
    ADESTO_BYTE_ADDRESS,        /* byte-address */
    ADESTO_REWRITE_RULE,        /* rewrite-rule */
    ADESTO_ENDURANCE,           /* endurance */
    ADESTO_MISCLOCKED,          /* misclocked; only a controller can tell */
    /* It runs and is not counted; on a strict board it is dropped, and is */
    ADESTO_TOO_FAST,            /* too-fast */
    /* The command has no effect */
    ADESTO_NO_SUCH_REGISTER,    /* no-such-register; a read goes on */
    ADESTO_TOO_LONG,            /* too-long */
    ADESTO_COMMAND_MISTAKES,    /* a transaction has a bit for each above */

    /* No one command's doing, and in no snapshot */
    ADESTO_SWITCHED_OFF = ADESTO_COMMAND_MISTAKES,  /* switched-off */
    ADESTO_UNCLOCKED,           /* unclocked; the board reports these */
    ADESTO_MISWIRED,            /* miswired */
    ADESTO_MISCONFIGURED,       /* misconfigured */
    ADESTO_CONTENTION,          /* contention */
    ADESTO_FRAME_CUT,           /* frame-cut */
    ADESTO_OVERRUN,             /* overrun */
    ADESTO_MISTAKE_COUNT
} AdestoMistake;

#define ADESTO_MAX_COMMANDS 80

typedef struct AdestoStats {
    uint64_t commands;          /* served ones */
    uint64_t served[ADESTO_MAX_COMMANDS];   /* by row of the command table */
    uint64_t bytes_read;        /* from the array */
    uint64_t bytes_programmed;
    uint64_t programs;
    uint64_t erases;            /* built-in ones too */
    uint64_t cut_points;        /* commands that program, erase or do both */
    uint64_t busy_ns;
    uint64_t mistakes[ADESTO_MISTAKE_COUNT];
} AdestoStats;

const char *adesto_mistake_name(AdestoMistake mistake);

#endif
