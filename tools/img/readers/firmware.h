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
    const uint32_t *family;     /* --family, or NULL */
    FirmwareSink *sink;
    void *opaque;

    /* What the reader found */
    const char *format;         /* "Intel HEX" */
    GPtrArray *notes;           /* gets lines for the user, unless NULL */
} Firmware;

/* Gives all data to the sink, in the order of the file. */
typedef bool FirmwareReader(Firmware *file, GError **error);

FirmwareReader read_records, read_ti_txt, read_verilog, read_elf, read_uf2,
               read_dfuse, read_xilinx_bit;

/*
 * The reader for a file that begins with @head, in which the recogniser found
 * @format, or NULL. Where the content leaves it open, the name decides.
 */
FirmwareReader *firmware_reader(const char *name, const AdestoFormat *format,
                                const uint8_t *head, size_t length);

/* By its number or its name, as in 0xe48bff56 or rp2040 */
bool uf2_parse_family(const char *text, uint32_t *family);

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
void firmware_note(const Firmware *file, const char *format, ...)
    G_GNUC_PRINTF(2, 3);
bool firmware_deliver(const Firmware *file, uint64_t address,
                      const uint8_t *data, size_t length, GError **error);

static inline bool firmware_holds(const Firmware *file, uint64_t offset,
                                  uint64_t length)
{
    return offset <= file->length && length <= file->length - offset;
}

typedef enum LineKind {
    LINE_OF_TEXT,
    LINE_OF_DATA,
    LINE_THAT_MAY_END,          /* a file that lacks a proper end record */
    LINE_THAT_ENDS,
} LineKind;

/*
 * The number of the last line that counts. Records after an end record count
 * only if they have an end of their own, as in files that were joined.
 */
unsigned firmware_last_line(const Firmware *file,
                            LineKind (*kind_of)(const char *line));

/* Whether @text is a comment that runs to the end of its line */
bool text_is_comment(const char *text);

uint64_t big_endian(const uint8_t *bytes, size_t length);
uint64_t little_endian(const uint8_t *bytes, size_t length);

#endif
