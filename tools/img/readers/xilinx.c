/*
 * adesto-img: Xilinx .bit files
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "firmware.h"

/*
 * After the magic come fields, each a letter, a length and so many bytes: the
 * design's name (a), the FPGA (b), the date (c) and time (d), and the bitstream
 * (e). Only the last is for the flash.
 */
#define MAGIC_LENGTH 13
#define BITSTREAM 'e'

bool read_xilinx_bit(Firmware *file, GError **error)
{
    uint64_t at = MAGIC_LENGTH, length = 0;
    char key = 0;

    file->format = "a Xilinx .bit file";
    while (key != BITSTREAM && firmware_holds(file, at + length, 1)) {
        size_t size;

        at += length;
        key = (char)file->data[at++];
        size = key == BITSTREAM ? sizeof(uint32_t) : sizeof(uint16_t);
        length = firmware_holds(file, at, size) ?
                 big_endian(file->data + at, size) : 0;
        at += size;
    }
    if (key != BITSTREAM || !length || !firmware_holds(file, at, length)) {
        return firmware_fail(file, error, "the .bit file is damaged or cut "
                             "short");
    }
    firmware_note(file, "stored the bitstream, and left out the %zu bytes of "
                  "its header%s\nTo store the whole file, put --raw before its "
                  "name.", (size_t)(file->length - length),
                  at + length < file->length ? " and trailer" : "");
    return firmware_deliver(file, 0, file->data + at, length, error);
}
