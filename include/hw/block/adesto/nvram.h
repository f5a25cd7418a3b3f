/*
 * Adesto serial flash: the nvram file (docs/maintainers/nvram-format.md)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_NVRAM_H
#define HW_BLOCK_ADESTO_NVRAM_H

#include "hw/block/adesto/memory.h"

/*
 * The file is a row of records. Each is one disk sector with its own checksum,
 * so an update that is interrupted leaves every record either old or new.
 * Record 0 holds the registers, their wear and the weak bits. A record for each
 * security page follows, and the rest hold the pages' wear and spare bytes.
 */
#define ADESTO_NVRAM_RECORD 512
#define ADESTO_NVRAM_VERSION 2

/* No nvram is this long, even padded: refuse such a file without reading it. */
#define ADESTO_NVRAM_MAX_SIZE (16 << 20)

uint32_t adesto_nvram_records(const AdestoPart *part);
/* So many, from record 0 on, hold the registers. */
uint32_t adesto_nvram_register_records(const AdestoPart *part);
uint32_t adesto_nvram_record_of(const AdestoPart *part, uint32_t page);

static inline size_t adesto_nvram_size(const AdestoPart *part)
{
    return (size_t)adesto_nvram_records(part) * ADESTO_NVRAM_RECORD;
}

/* Write @count records, from number @first on, to @out. */
void adesto_nvram_encode(const AdestoMemory *memory, uint32_t first,
                         uint32_t count, uint8_t *out);

/*
 * A record 0 that says "still blank". To create a file in place, write this
 * first and the real record 0 last.
 */
void adesto_nvram_encode_placeholder(const AdestoPart *part, uint8_t *out);

/* True for a file that is empty, all zeros or never got past a placeholder */
bool adesto_nvram_is_blank(const uint8_t *data, size_t length);

/* The part that a file belongs to */
const AdestoPart *adesto_nvram_part(const uint8_t *data, size_t length,
                                    GError **error);

/* Load all but the array. On error @memory is unchanged. */
bool adesto_nvram_decode(AdestoMemory *memory, const uint8_t *data,
                         size_t length, GError **error);

#endif
