/*
 * Adesto serial flash: keeps the image and the nvram equal to the chip
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_STORAGE_H
#define HW_BLOCK_ADESTO_STORAGE_H

#include "hw/block/adesto/chip.h"
#include "qemu/notify.h"
#include "drive.h"

typedef struct AdestoStorage {
    const char *owner;          /* for messages */
    AdestoChip *chip;
    AdestoMemory *memory;

    /* The device's properties set their backends. */
    AdestoDrive image;
    AdestoDrive nvram;

    uint32_t layout;

    /* What the nvram's first record holds */
    struct {
        AdestoRegisters registers;
        uint32_t cycles[ADESTO_WORN_REGISTER_COUNT];
        AdestoWeakBits weak;
    } stored;

    /*
     * The files may differ from the chip anywhere, as after loadvm. They are
     * made equal before the next change counts as stored.
     */
    bool deferred;
    bool incomplete;            /* a change has failed, and is in RAM only */

    /* A migration target's files, until it has written them */
    bool incoming;
    uint32_t checksum_at_start;

    QEMUTimer *retry_timer;
    VMChangeStateEntry *run_state_entry;
    Notifier shutdown_notifier;
    Notifier exit_notifier;

    /* Each of these is said once */
    bool warned_layout;
    bool warned_no_nvram;
    bool warned_image_read_only;
    bool warned_nvram_read_only;
    bool reported_failure;
} AdestoStorage;

/* Fill @chip's memory from both files. @page_size is 0 if not given. */
bool adesto_storage_open(AdestoStorage *storage, AdestoChip *chip,
                         const char *owner, uint32_t page_size, Error **errp);
void adesto_storage_close(AdestoStorage *storage);

/* A snapshot is being loaded, so the files may differ anywhere. */
void adesto_storage_mark_stale(AdestoStorage *storage);

/*
 * False if the host could not write, which has then been reported. If it cannot
 * write yet, the chip stays busy until it has.
 */
bool adesto_storage_store_pages(AdestoStorage *storage, AdestoPages pages,
                                bool erased);
bool adesto_storage_store_registers(AdestoStorage *storage);
/* The same for a memory that may have changed anywhere */
bool adesto_storage_store_all(AdestoStorage *storage);

#endif
