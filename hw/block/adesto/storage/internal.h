/*
 * Adesto serial flash: what the storage's files share
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_STORAGE_INTERNAL_H
#define HW_BLOCK_ADESTO_STORAGE_INTERNAL_H

#include "storage.h"

/*
 * Work in pieces, so that memory use does not grow with the part. At any page
 * size, so many pages fill whole 4 KiB blocks, which O_DIRECT needs not pad.
 */
#define ADESTO_CHUNK_PAGES 512

/* load.c */
bool adesto_storage_load(AdestoStorage *storage, uint32_t page_size,
                         Error **errp);

/* check.c: refusals and warnings. Neither touches a file. */
bool adesto_storage_check_partial_image(AdestoStorage *storage, Error **errp);
void adesto_storage_refuse_nvram(AdestoStorage *storage, const char *why,
                                 Error **errp);
/* @cause says where the page size in force comes from. True if it warned. */
bool adesto_storage_check_layout(AdestoStorage *storage, const char *cause);

/* write.c */
void adesto_storage_mark_registers_stored(AdestoStorage *storage);
bool adesto_storage_create_nvram(AdestoStorage *storage, Error **errp);
bool adesto_storage_write_pages(AdestoStorage *storage, AdestoPages pages,
                                bool erased, Error **errp);
bool adesto_storage_write_registers(AdestoStorage *storage, Error **errp);
bool adesto_storage_write_differences(AdestoStorage *storage, Error **errp);

#endif
