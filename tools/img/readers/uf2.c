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
#define HAS_FAMILY 0x2000

#define RP2_ABSOLUTE 0xe48bff57
#define FAMILIES_SHOWN 8

/* The commonest of those that the format's authors have registered */
static const struct {
    uint32_t id;
    const char *name;
} families[] = {
    { 0xe48bff56, "rp2040" },       { RP2_ABSOLUTE, "absolute" },
    { 0xe48bff58, "data" },         { 0xe48bff59, "rp2350-arm-s" },
    { 0xe48bff5a, "rp2350-riscv" }, { 0xe48bff5b, "rp2350-arm-ns" },
    { 0x5ee21072, "stm32f1" },      { 0x5d1a0a2e, "stm32f2" },
    { 0x57755a57, "stm32f4" },      { 0x53b80f00, "stm32f7" },
    { 0x6db66082, "stm32h7" },      { 0x00ff6919, "stm32l4" },
    { 0x68ed2b88, "samd21" },       { 0x55114460, "samd51" },
    { 0xada52840, "nrf52840" },     { 0x4fb2d5bd, "mimxrt10xx" },
};

bool uf2_parse_family(const char *text, uint32_t *family)
{
    g_autofree char *word = g_strdelimit(g_ascii_strdown(text, -1), "_", '-');
    bool has_prefix = g_str_has_prefix(word, "0x");
    guint64 id;

    for (size_t i = 0; i < G_N_ELEMENTS(families); i++) {
        if (g_str_equal(word, families[i].name)) {
            *family = families[i].id;
            return true;
        }
    }
    /* Lists of families write them as eight hexadecimal digits. */
    if (!g_ascii_string_to_unsigned(word + (has_prefix ? 2 : 0),
                                    has_prefix || strlen(word) == 8 ? 16 : 10,
                                    0, UINT32_MAX, &id, NULL)) {
        return false;
    }
    *family = id;
    return true;
}

static void append_family(GString *list, uint32_t id)
{
    g_string_append_printf(list, "%s0x%08x", list->len ? ", " : "", id);
    for (size_t i = 0; i < G_N_ELEMENTS(families); i++) {
        if (families[i].id == id) {
            g_string_append_printf(list, " (%s)", families[i].name);
        }
    }
}

#define FOR_EACH_BLOCK(offset, file) \
    for (size_t offset = 0; (offset) < (file)->length; \
         (offset) += sizeof(Block))

static Block block_at(const Firmware *file, size_t offset)
{
    Block block;

    memcpy(&block, file->data + offset, sizeof(block));
    block.flags = GUINT32_FROM_LE(block.flags);
    block.address = GUINT32_FROM_LE(block.address);
    block.length = GUINT32_FROM_LE(block.length);
    block.number = GUINT32_FROM_LE(block.number);
    block.total = GUINT32_FROM_LE(block.total);
    block.family = GUINT32_FROM_LE(block.family);
    return block;
}

/*
 * To get round the RP2350's erratum E10, picotool begins a file with "block 0
 * of 2", which is all EFh and never gets its second.
 */
static bool is_marker(const Block *block)
{
    return (block->flags & HAS_FAMILY) && block->family == RP2_ABSOLUTE &&
           block->number == 0 && block->total == 2 && block->length == 256 &&
           block->data[0] == 0xef &&
           memcmp(block->data, block->data + 1, block->length - 1) == 0;
}

/* A boot loader takes the blocks of its own family, and those of none. */
static bool is_chosen(const Firmware *file, const Block *block)
{
    return !is_marker(block) &&
           (!file->family || !(block->flags & HAS_FAMILY) ||
            block->family == *file->family);
}

static bool check_block(const Firmware *file, size_t offset, GError **error)
{
    Block block = block_at(file, offset);

    if (memcmp(block.magic, "UF2\nWQ]\x9e", sizeof(block.magic)) != 0 ||
        memcmp(block.end_magic, "0o\xb1\n", sizeof(block.end_magic)) != 0 ||
        block.length > sizeof(block.data)) {
        return firmware_fail(file, error, "the UF2 block at offset %zu is "
                             "damaged", offset);
    }
    return (block.flags & (NOT_FOR_FLASH | FILE_CONTAINER)) != FILE_CONTAINER ||
           firmware_fail(file, error, "this UF2 file holds named files, which "
                         "have no address in flash");
}

static bool check_families(const Firmware *file, GError **error)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    g_autoptr(GString) list = g_string_new(NULL);
    unsigned count = 0;

    FOR_EACH_BLOCK(offset, file) {
        Block block = block_at(file, offset);

        if ((block.flags & (HAS_FAMILY | NOT_FOR_FLASH)) == HAS_FAMILY &&
            !is_marker(&block) &&
            g_hash_table_add(seen, GUINT_TO_POINTER(block.family)) &&
            ++count <= FAMILIES_SHOWN) {
            append_family(list, block.family);
        }
    }
    g_string_append(list, count > FAMILIES_SHOWN ? ", ..." : "");
    if (!file->family) {
        return count <= 1 ||
               firmware_fail(file, error, "it holds firmware for %u families: "
                             "%s\nChoose one with --family.", count, list->str);
    }
    return count == 0 ||
           g_hash_table_contains(seen, GUINT_TO_POINTER(*file->family)) ||
           firmware_fail(file, error, "it has nothing for --family 0x%08x, "
                         "only for %s", *file->family, list->str);
}

/*
 * Blocks come in any order. Joined files each have their own total, unless the
 * tool that joined them has numbered all families through.
 */
static bool check_count(const Firmware *file, uint32_t total, GError **error)
{
    uint32_t chosen = 0, all = 0;

    FOR_EACH_BLOCK(offset, file) {
        Block block = block_at(file, offset);

        all += block.total == total && !is_marker(&block);
        chosen += block.total == total && is_chosen(file, &block);
    }
    return chosen >= total || all == total || file->may_lack_end ||
           firmware_fail(file, error, "it has %u of its %u UF2 blocks"
                         MISSING_END_ADVICE, chosen, total);
}

static bool read_blocks(const Firmware *file, GError **error)
{
    bool has_firmware = false;
    uint32_t total = 0;

    FOR_EACH_BLOCK(offset, file) {
        Block block = block_at(file, offset);

        if (!is_chosen(file, &block)) {
            continue;
        }
        has_firmware = true;
        total = block.total;
        if (!(block.flags & NOT_FOR_FLASH) &&
            !firmware_deliver(file, block.address, block.data, block.length,
                              error)) {
            return false;
        }
    }
    return has_firmware ? check_count(file, total, error) :
           firmware_fail(file, error, "it has only picotool's marker block; is "
                         "it cut short?");
}

bool read_uf2(Firmware *file, GError **error)
{
    file->format = "UF2";
    if (file->length == 0 || file->length % sizeof(Block)) {
        return firmware_fail(file, error, "the last UF2 block is cut short");
    }
    FOR_EACH_BLOCK(offset, file) {
        if (!check_block(file, offset, error)) {
            return false;
        }
    }
    return check_families(file, error) && read_blocks(file, error);
}
