/*
 * adesto-img: a FILE[@ADDRESS] argument, and what kind of file it names
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_SOURCE_H
#define ADESTO_IMG_SOURCE_H

#include "files.h"
#include "readers/firmware.h"

typedef struct Source {
    char *path;
    bool has_address;
    uint64_t address;
    Input *input;
    FirmwareReader *reader;     /* NULL for raw bytes */
} Source;

/* A bitstream, like raw bytes, does not say where it goes. */
static inline bool source_has_addresses(const Source *source)
{
    return source->reader && source->reader != read_xilinx_bit;
}

/*
 * Reads a file for @memory's chip, or dies if it cannot be meant for one.
 * Of a very long raw file it reads only what the chip could hold.
 */
void source_open(Source *source, const char *argument, bool is_raw,
                 const AdestoMemory *memory);

void source_clear(Source *source);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Source, source_clear)

#endif
