/*
 * adesto-img: UF2 files
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "firmware.h"

/* Numbers are little-endian. */
typedef struct Block {
    char magic[8];
    uint32_t flags;
    uint32_t address;
    uint32_t length;
    uint32_t number;
    uint32_t total;             /* of the blocks in the file */
    uint32_t family;
    uint8_t data[476];
    char end_magic[4];
} Block;

G_STATIC_ASSERT(sizeof(Block) == 512);

#define NOT_FOR_FLASH 0x0001
#define FILE_CONTAINER 0x1000

static Block block_at(const Firmware *file, size_t offset)
{
    Block block;

    memcpy(&block, file->data + offset, sizeof(block));
    block.flags = GUINT32_FROM_LE(block.flags);
    block.address = GUINT32_FROM_LE(block.address);
    block.length = GUINT32_FROM_LE(block.length);
    block.total = GUINT32_FROM_LE(block.total);
    return block;
}

static bool read_block(const Firmware *file, size_t offset, GError **error)
{
    Block block = block_at(file, offset);

    if (memcmp(block.magic, "UF2\nWQ]\x9e", sizeof(block.magic)) != 0 ||
        memcmp(block.end_magic, "0o\xb1\n", sizeof(block.end_magic)) != 0 ||
        block.length > sizeof(block.data)) {
        return firmware_fail(file, error, "the UF2 block at offset %zu is "
                             "damaged", offset);
    }
    if (block.flags & NOT_FOR_FLASH) {
        return true;
    }
    if (block.flags & FILE_CONTAINER) {
        return firmware_fail(file, error, "this UF2 file holds named files, "
                             "which have no address in flash");
    }
    return firmware_deliver(file, block.address, block.data, block.length,
                            error);
}

/* Blocks come in any order, and joined files each have their own total. */
static bool check_count(const Firmware *file, GError **error)
{
    uint32_t total = block_at(file, file->length - sizeof(Block)).total;
    uint32_t count = 0;

    for (size_t offset = 0; offset < file->length; offset += sizeof(Block)) {
        count += block_at(file, offset).total == total;
    }
    return count >= total || file->may_lack_end ||
           firmware_fail(file, error, "it has %u of its %u UF2 blocks"
                         MISSING_END_ADVICE, count, total);
}

bool read_uf2(Firmware *file, GError **error)
{
    file->format = "UF2";
    if (file->length == 0 || file->length % sizeof(Block)) {
        return firmware_fail(file, error, "the last UF2 block is cut short");
    }
    for (size_t offset = 0; offset < file->length; offset += sizeof(Block)) {
        if (!read_block(file, offset, error)) {
            return false;
        }
    }
    return check_count(file, error);
}
