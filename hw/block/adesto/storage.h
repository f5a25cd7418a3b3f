/*
 * Adesto serial flash: keeps the image and the nvram equal to the chip
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_STORAGE_H
#define HW_BLOCK_ADESTO_STORAGE_H

#include "hw/block/adesto/memory.h"
#include "drive.h"

typedef struct AdestoStorage {
    const char *owner;          /* the device, for messages */
    AdestoMemory *memory;
    AdestoDrive image;
    AdestoDrive nvram;
    uint32_t layout;
    AdestoRegisters stored_registers;
    bool wear_matters;          /* losing the erase counts is worth a warning */

    /*
     * Around loadvm and migration the files must be left alone. Changes wait
     * in memory until adesto_storage_resync().
     */
    bool deferred;

    /* Each of these is said once */
    bool warned_layout;
    bool warned_no_nvram;
    bool warned_image_read_only;
    bool warned_nvram_read_only;
    bool reported_failure;
} AdestoStorage;

/* Work in pieces, so that memory use does not grow with the part. */
#define ADESTO_CHUNK_PAGES 256

/* load.c: fill the memory from both files. @page_size is 0 if not given. */
bool adesto_storage_load(AdestoStorage *storage, uint32_t page_size,
                         Error **errp);

/* store.c: false if the host could not write, which has then been reported */
bool adesto_storage_store_pages(AdestoStorage *storage, AdestoPages pages,
                                bool erased);
bool adesto_storage_store_registers(AdestoStorage *storage);
void adesto_storage_resync(AdestoStorage *storage);
bool adesto_storage_create_nvram(AdestoStorage *storage, Error **errp);
void adesto_storage_check_layout(AdestoStorage *storage);

#endif
