/*
 * An image of the application, as make-image writes it, and where images lie
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef IMAGE_H
#define IMAGE_H

#include <stdint.h>

/* The boot loader has sector 0 of the MCU's flash, and this the next four. */
#define SLOT_ADDRESS        0x08004000
#define SLOT_SIZE           (112 * 1024)

/* An update lies at the start of the chip. */
#define UPDATE_OFFSET       0

#define IMAGE_MAGIC         0x31445055  /* "UPD1" */

/* The vector table comes next, and VTOR wants it aligned to this. */
#define IMAGE_HEADER_SIZE   512

typedef struct ImageHeader {
    uint32_t crc;           /* CRC-32 of all that follows it */
    uint32_t magic;
    uint32_t version;       /* from 1 */
    uint32_t size;          /* with the header, and in whole words */
} ImageHeader;

#endif
