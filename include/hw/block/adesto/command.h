/*
 * Adesto serial flash: the rows of the command tables
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_COMMAND_H
#define HW_BLOCK_ADESTO_COMMAND_H

#include "hw/block/adesto/part.h"

typedef struct AdestoChip AdestoChip;
typedef struct AdestoOperation AdestoOperation;

/* What a command's three address bytes name */
typedef enum AdestoAddressing {
    ADESTO_NO_ADDRESS,
    ADESTO_PAGE_ADDRESS,        /* a page, or the block or sector around it */
    ADESTO_ARRAY_ADDRESS,       /* a byte of a page */
    ADESTO_BUFFER_ADDRESS,      /* a byte of a buffer */
    ADESTO_OTHER_ADDRESS,       /* a byte of a register, or a key */
} AdestoAddressing;

/* Every command is heard by an idle chip. These say when else it is. */
enum {
    ADESTO_WHILE_BUSY = 1 << 0,
    ADESTO_WHILE_BUSY_ON_SOME_PARTS = 1 << 1,   /* a read of the idle buffer */
    ADESTO_WHILE_EXCLUSIVE = 1 << 2,
    ADESTO_WHILE_ERASE_SUSPENDED = 1 << 3,
    ADESTO_WHILE_PROGRAM_SUSPENDED = 1 << 4,
    ADESTO_WHILE_ASLEEP = 1 << 5,
    ADESTO_WHILE_RESETTING = 1 << 6,
    ADESTO_WHILE_RESUMING = 1 << 7,

    ADESTO_WHILE_SUSPENDED = ADESTO_WHILE_ERASE_SUSPENDED |
                             ADESTO_WHILE_PROGRAM_SUSPENDED,
};

/* What an action needs before it runs, and what it then does */
enum {
    ADESTO_NEEDS_DATA = 1 << 0,
    ADESTO_NEEDS_WRITE_ENABLE = 1 << 1,
    ADESTO_NEEDS_QUAD_ENABLE = 1 << 2,
    ADESTO_NEEDS_FREE_BUFFER = 1 << 3,  /* one that no suspended program has */
    ADESTO_ERASES = 1 << 4,             /* the array, that is */
    ADESTO_PROGRAMS = 1 << 5,
    ADESTO_SUSPENDABLE = 1 << 6,
    ADESTO_EXCLUSIVE = 1 << 7,          /* only the status is heard meanwhile */
    ADESTO_COMPARES = 1 << 8,
    ADESTO_MAY_BE_VOLATILE = 1 << 9,    /* 50h will do for a write enable */
    ADESTO_TAKES_MODE = 1 << 10,        /* in its first dummy byte */
    ADESTO_MAY_SKIP_DUMMIES = 1 << 11,
};

/* What a command does; several opcodes may share it. Handlers are optional. */
typedef struct AdestoAction {
    AdestoAddressing addressing;
    uint32_t heard;             /* ADESTO_WHILE_* */
    uint32_t flags;
    AdestoTime time;
    AdestoTopic topic;          /* cited for a mistake in its data or wear */

    /* For each data byte */
    uint8_t (*out)(AdestoChip *chip);
    void (*in)(AdestoChip *chip, uint8_t byte);
    /* As CS rises */
    void (*run)(AdestoChip *chip);
    /* When the operation that run() started is over, or is @torn */
    void (*finish)(AdestoChip *chip, const AdestoOperation *op, bool torn);
} AdestoAction;

typedef struct AdestoCommand {
    uint32_t opcode;            /* one byte, or a sequence of four */
    const char *name;
    const AdestoAction *action;
    uint8_t dummies;
    uint8_t buffer;             /* DataFlash: 1 or 2; 0 for neither */
    uint8_t clock;              /* an AdestoClock */
    uint32_t needs;             /* ADESTO_HAS_* */
} AdestoCommand;

/* The table that @part shares with its sisters, up to a row without a name */
const AdestoCommand *adesto_commands(const AdestoPart *part);

/* NULL if @part does not have it */
const AdestoCommand *adesto_command_find(const AdestoPart *part,
                                         uint32_t opcode);

/* The fastest SCK at which @part takes @command */
static inline uint32_t adesto_command_max_hz(const AdestoPart *part,
                                             const AdestoCommand *command)
{
    return part->max_mhz[command->clock] * 1000000u;
}

#endif
