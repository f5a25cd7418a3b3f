/*
 * adesto-img: the formats that say where their bytes go
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_FIRMWARE_H
#define ADESTO_IMG_FIRMWARE_H

#include "hw/block/adesto/format.h"
#include "hw/block/adesto/memory.h"

/* Takes one byte or more. The reader puts the file's name before an error. */
typedef bool FirmwareSink(void *opaque, uint64_t address, const uint8_t *data,
                          size_t length, GError **error);

typedef struct Firmware {
    const char *name;
    const uint8_t *data;
    size_t length;
    bool may_lack_end;          /* --allow-missing-end */
    FirmwareSink *sink;
    void *opaque;

    /* What the reader found */
    const char *format;         /* "Intel HEX" */
    unsigned ignored_lines;     /* that are neither records nor comments */
    unsigned first_ignored_line;
} Firmware;

/* Gives all data to the sink, in the order of the file. */
typedef bool FirmwareReader(Firmware *file, GError **error);

FirmwareReader read_records, read_ti_txt, read_verilog, read_elf, read_uf2,
               read_dfuse;

/*
 * The reader for a file that begins with @head, in which the recogniser found
 * @format, or NULL. Where the content leaves it open, the name decides.
 */
FirmwareReader *firmware_reader(const char *name, const AdestoFormat *format,
                                const uint8_t *head, size_t length);

/* @extensions are parted by "|", and match in either letter case. */
bool has_extension(const char *name, const char *extensions);

#define HEX_EXTENSIONS "hex|ihex|ihx|mcs"
#define SREC_EXTENSIONS "srec|s19|s28|s37|mot"
#define PROGRAM_EXTENSIONS "elf|axf|uf2|dfu"

/* For the readers. A function that fails puts the file's name in @error. */

#define MISSING_END_ADVICE \
    "; is it cut short?\nTo take it as it is, add --allow-missing-end."

bool firmware_fail(const Firmware *file, GError **error, const char *format,
                   ...) G_GNUC_PRINTF(3, 4);
bool firmware_deliver(const Firmware *file, uint64_t address,
                      const uint8_t *data, size_t length, GError **error);

static inline bool firmware_holds(const Firmware *file, uint64_t offset,
                                  uint64_t length)
{
    return offset <= file->length && length <= file->length - offset;
}

/* Whether @text is a comment that runs to the end of its line */
bool text_is_comment(const char *text);

uint64_t big_endian(const uint8_t *bytes, size_t length);
uint64_t little_endian(const uint8_t *bytes, size_t length);

#endif
