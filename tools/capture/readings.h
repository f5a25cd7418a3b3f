/*
 * adesto-capture: the readings of the datasheets that a difference touches
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_CAPTURE_READINGS_H
#define ADESTO_CAPTURE_READINGS_H

#include "hw/block/adesto/part.h"

typedef enum Reading {
    ON_READS,                   /* first, for a page that nothing has written */
    ON_PROGRAM,
    ON_BUFFER_TO_PAGE,
    ON_MODIFY,
    ON_WRAPPING,
    ON_ERASE,
    ON_REFUSAL,
    ON_WHILE_BUSY,
    ON_WHILE_SUSPENDED,
    ON_WHILE_ASLEEP,
    ON_SHORT_COMMANDS,
    ON_BYTE_ADDRESS,
    ON_LEGACY_READS,
    ON_BUFFERS,
    ON_SECURITY,
    ON_ID,
    ON_TIMES,
    ON_START_AND_END,
    ON_RESERVED_BITS,
    ON_COMPARE,
    ON_FAILURE,
    ON_WRITE_ENABLE,
    ON_PAGE_SIZE,
    ON_WP,
    ON_PROTECTION,
    ON_LOCKDOWN,
    ON_SETTINGS,
    ON_SUSPEND,
    READING_COUNT
} Reading;

/* "reading D11, on programming over data" */
char *describe_reading(Reading reading, const AdestoPart *part);

#endif
