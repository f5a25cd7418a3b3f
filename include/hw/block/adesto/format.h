/*
 * Adesto serial flash: telling what kind of file a user has brought
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_FORMAT_H
#define HW_BLOCK_ADESTO_FORMAT_H

#include <glib.h>
#include "hw/block/adesto/part.h"

typedef enum AdestoFormatKind {
    ADESTO_FORMAT_DISK,         /* qcow2 and QEMU's other containers */
    ADESTO_FORMAT_NVRAM,
    ADESTO_FORMAT_JOURNAL,      /* stands in for an nvram that is replaced */
    ADESTO_FORMAT_COMPRESSED,
    ADESTO_FORMAT_ELF,
    ADESTO_FORMAT_UF2,
    ADESTO_FORMAT_DFUSE,
    ADESTO_FORMAT_XILINX_BIT,
    ADESTO_FORMAT_HEX,
    ADESTO_FORMAT_SREC,
    ADESTO_FORMAT_TI_TXT,
    ADESTO_FORMAT_VERILOG,      /* with a byte in each word */
    ADESTO_FORMAT_OTHER_TEXT,
} AdestoFormatKind;

/* What to do when such a file stands in the place of an image */
typedef enum AdestoVerdict {
    ADESTO_REFUSE,              /* it cannot be meant */
    ADESTO_WARN,                /* a boot loader might be meant to read it */
} AdestoVerdict;

typedef struct AdestoFormat {
    const char *name;           /* completes "FILE is ..." */
    AdestoFormatKind kind;
    AdestoVerdict verdict;
    const char *pattern;
    const char *remedy;         /* see adesto_format_remedy() */
} AdestoFormat;

#define ADESTO_JOURNAL_MAGIC "adesto-img was interrupted\n"

/* So much of a file's start is enough to tell its format. */
#define ADESTO_FORMAT_HEAD 65536

/*
 * The format of a file that begins with @head, or NULL for plain bytes. Do not
 * ask about an image of exactly the chip's size, which may hold anything.
 */
const AdestoFormat *adesto_format_detect(const uint8_t *head, size_t length);

/*
 * How to get an image for @part, which may be NULL, from the file at @path: a
 * sentence and mostly a command on a line of its own, with no final newline.
 */
char *adesto_format_remedy(const AdestoFormat *format, const char *path,
                           const AdestoPart *part);

/*
 * The chips whose full image has @length bytes, as in "an AT25PE80 with
 * 264-byte pages", or NULL if there are none.
 */
char *adesto_format_length_owners(uint64_t length);

/* @word for a POSIX shell, in quotes only if it needs them */
char *adesto_shell_word(const char *word);

#endif
