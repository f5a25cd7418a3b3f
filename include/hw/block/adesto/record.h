/*
 * Adesto serial flash: the record of a run, from which adesto-sweep derives
 * what a power cut in any of its writes would have left
 *
 * A record is a row of entries. It is read on the host that wrote it, and does
 * not outlive the sweep, so it holds the core's own structures as they are.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_RECORD_H
#define HW_BLOCK_ADESTO_RECORD_H

#include "hw/block/adesto/chip.h"

typedef enum AdestoEntryKind {
    ADESTO_ENTRY_CHIP,          /* AdestoChipEntry; the first, and only there */
    ADESTO_ENTRY_BAD_PAGES,     /* the config's bad_pages */
    ADESTO_ENTRY_REGISTERS,     /* AdestoRegistersEntry */
    ADESTO_ENTRY_PAGE,          /* AdestoPageEntry */
    ADESTO_ENTRY_WRITE,         /* AdestoWriteEntry: a cut point has begun */
    /* Nothing: a write was suspended or torn, so cuts cannot be derived. */
    ADESTO_ENTRY_INTERRUPTION,
} AdestoEntryKind;

/* Before each entry */
typedef struct AdestoEntryHead {
    uint32_t kind;
    uint32_t size;
} AdestoEntryHead;

/* A factory-new chip. Entries for what is not new about it follow. */
typedef struct AdestoChipEntry {
    char part[16];
    uint32_t layout;
    AdestoConfig config;
} AdestoChipEntry;

typedef struct AdestoRegistersEntry {
    AdestoRegisters registers;
    uint32_t cycles[ADESTO_WORN_REGISTER_COUNT];
    AdestoWeakBits weak;
} AdestoRegistersEntry;

typedef struct AdestoWriteEntry {
    AdestoStatus status;
    AdestoOperation operation;
} AdestoWriteEntry;

/* It ends after the part's full page size, or before @data if that is erased */
typedef struct AdestoPageEntry {
    uint32_t page;
    AdestoWear wear;
    uint8_t data[ADESTO_MAX_PAGE_SIZE];
} AdestoPageEntry;

#endif
