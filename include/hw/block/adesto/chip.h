/*
 * Adesto serial flash: the chip core
 *
 * Bytes, chip select, pins and time go in; bytes and changes to the memory
 * come out. The core needs C and GLib, not QEMU.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_CHIP_H
#define HW_BLOCK_ADESTO_CHIP_H

#include "hw/block/adesto/memory.h"
#include "hw/block/adesto/state.h"
#include "hw/block/adesto/stats.h"
#include "hw/block/adesto/tear.h"

typedef enum AdestoTiming {
    ADESTO_TIMING_INSTANT,
    ADESTO_TIMING_TYPICAL,
    ADESTO_TIMING_MAX,
    ADESTO_TIMING_QUICK,
} AdestoTiming;

typedef enum AdestoCutMoment {
    ADESTO_CUT_AT_START,
    ADESTO_CUT_AT_END,
} AdestoCutMoment;

/* The device's properties of the same names */
typedef struct AdestoConfig {
    AdestoTiming timing;
    bool strict;
    bool power_up_delay;
    uint8_t undriven;
    uint64_t seed;
    uint64_t power_cut;
    AdestoCutMoment power_cut_at;
    AdestoTear tear;
    AdestoHalf tear_half;
    uint32_t tear_draw;
    uint64_t bad_write;
    uint32_t endurance;
    const bool *bad_pages;      /* one for each page, or NULL */
} AdestoConfig;

/* What the core needs from the world around it; all are required. */
typedef struct AdestoHost {
    /* Nanoseconds, never going back */
    int64_t (*now)(AdestoChip *chip);
    /* Call adesto_chip_catch_up() then. Replaces an earlier request. */
    void (*wake_at)(AdestoChip *chip, int64_t time);
    /* Make a change last before the guest can see it. False sets EPE. */
    bool (*store_pages)(AdestoChip *chip, AdestoPages pages, bool erased);
    /* The same for the registers, their cycles and the weak bits */
    bool (*store_registers)(AdestoChip *chip);
    /* CS has risen; the adesto_describe_*() functions say what happened. */
    void (*transaction_ended)(AdestoChip *chip);
    /* The write that power_cut names is torn and the chip is off. */
    void (*power_was_cut)(AdestoChip *chip);
} AdestoHost;

/* What the controller has said of SCK */
typedef struct AdestoWire {
    uint32_t hz;                /* 0 if it does not know */
    bool strict;                /* the board forgives nothing */
    uint32_t too_fast_hz;       /* the last rate to break a limit */
    uint64_t bytes;             /* at this rate, but for a command under way */
    uint64_t earlier_ns;        /* what the bytes at other rates took */
} AdestoWire;

struct AdestoChip {
    const AdestoPart *part;
    const AdestoHost *host;
    AdestoMemory *memory;
    AdestoConfig config;
    AdestoState state;
    AdestoStats stats;
    AdestoWire wire;
    bool store_pending;         /* see adesto_chip_await_store() */
    int64_t clock_offset;       /* the chip's clock less the host's */
    int64_t wakes_at;           /* the last request to the host, on its clock */
    AdestoTransaction doomed_by;    /* the write that power_cut names */
    bool in_mid_byte;           /* as CS rises */
    bool asked_to_continue;     /* by the last read with opcode and mode byte */
    uint32_t overdue_page;      /* the last to break the rewrite rule */
    const AdestoCommand *by_first_byte[256];
};

/* Powered, deselected and idle. @host and @memory must outlive @chip. */
void adesto_chip_init(AdestoChip *chip, AdestoMemory *memory,
                      const AdestoConfig *config, const AdestoHost *host);

void adesto_chip_select(AdestoChip *chip);
uint8_t adesto_chip_transfer(AdestoChip *chip, uint8_t byte);
void adesto_chip_deselect(AdestoChip *chip);

/* Whether it will drive its output for the next byte, and ignore its input */
bool adesto_chip_will_drive(const AdestoChip *chip);
/* Call just before a deselect that comes some bits into a byte. */
void adesto_chip_cut_byte(AdestoChip *chip);

/* The bytes from now on move at @hz. With 0 they are not judged or timed. */
void adesto_chip_set_clock(AdestoChip *chip, uint32_t hz, bool strict_board);
/* How long SCK has run for this chip */
uint64_t adesto_chip_wire_ns(const AdestoChip *chip);
/* Those of the transaction's mistakes that stats and on-mistake count */
uint32_t adesto_chip_counted_mistakes(const AdestoChip *chip);

/*
 * Whether a command so framed would return the memory's array from any linear
 * address on, with no mistake and no effect. If so, that holds until another
 * command, a pin, the power or a restore changes the chip.
 */
bool adesto_chip_reads_as_rom(AdestoChip *chip, uint8_t opcode,
                              unsigned address_bytes, unsigned dummies);

/* A pin that the part lacks does nothing. */
bool adesto_part_has_pin(const AdestoPart *part, AdestoPin pin);
void adesto_chip_set_pin(AdestoChip *chip, AdestoPin pin, bool asserted);

/*
 * The board's supply, which reaches the chip unless ADESTO_PIN_VCC is low.
 * Cutting the power tears whatever is running or suspended.
 */
void adesto_chip_set_power(AdestoChip *chip, bool on);
/* The write that a loss of power would tear now, or NULL */
const AdestoOperation *adesto_chip_unfinished_write(AdestoChip *chip);

/* While the host cannot store a change yet, the chip stays busy. */
void adesto_chip_await_store(AdestoChip *chip, bool waits);
/* The change that the chip has waited for could not be stored: set EPE. */
void adesto_chip_fail_store(AdestoChip *chip);

int64_t adesto_chip_now(AdestoChip *chip);
/* Do what has fallen due. */
void adesto_chip_catch_up(AdestoChip *chip);
/* End the running operation as its time would, without waiting for that. */
void adesto_chip_finish_early(AdestoChip *chip);

/*
 * Take on a @state and @memory that were saved at chip time @now. They need not
 * be trusted: if they make no sense, return false and leave @chip as it is.
 * The pointers in @state are ignored.
 */
bool adesto_chip_restore(AdestoChip *chip, const AdestoState *state,
                         const AdestoMemory *memory, int64_t now);

/* One line each about the transaction that has just ended; free with g_free */
char *adesto_describe_transaction(const AdestoChip *chip);
char *adesto_describe_mistakes(const AdestoChip *chip);
/* Only its opcode and name, or those and its address */
char *adesto_describe_opcode(const AdestoChip *chip);
char *adesto_describe_command(const AdestoChip *chip);
/* A line about the write that power_cut has torn */
char *adesto_describe_cut(const AdestoChip *chip);
/* The mistake of switching the chip off during @op */
char *adesto_describe_switch_off(const AdestoChip *chip,
                                 const AdestoOperation *op);

#endif
