/*
 * Fuzz the nvram reader with whole files that have been tampered with
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "hw/block/adesto/nvram.h"
#include "fuzz.h"
#include "memories.h"

#define DIGEST_SIZE 16
#define PAYLOAD_SIZE (ADESTO_NVRAM_RECORD - DIGEST_SIZE)

/* Kept from one input to the next, since they are slow to make */
typedef struct Original {
    AdestoMemory *memory;
    AdestoMemory *scratch;
    uint8_t *file;
} Original;

static uint8_t *encode(const AdestoMemory *memory)
{
    uint8_t *file = g_malloc(adesto_nvram_size(memory->part));

    adesto_nvram_encode(memory, 0, adesto_nvram_records(memory->part), file);
    return file;
}

static const Original *choose_original(Choices *choices)
{
    static Original *originals;
    size_t index = take(choices, 1) % adesto_part_count;
    Original *original;

    originals = originals ?: g_new0(Original, adesto_part_count);
    original = &originals[index];
    if (!original->memory) {
        original->memory = adesto_memory_new(&adesto_parts[index], 0);
        original->scratch = adesto_memory_new(&adesto_parts[index], 0);
        original->file = encode(original->memory);
    }
    return original;
}

/* Give a record the right checksum, or nothing behind it would be reached. */
static void seal(uint8_t *record, uint32_t number)
{
    g_autoptr(GChecksum) md5 = g_checksum_new(G_CHECKSUM_MD5);
    uint32_t number_le = GUINT32_TO_LE(number);
    gsize size = DIGEST_SIZE;

    g_checksum_update(md5, (uint8_t *)&number_le, sizeof(number_le));
    g_checksum_update(md5, record, PAYLOAD_SIZE);
    g_checksum_get_digest(md5, record + PAYLOAD_SIZE, &size);
}

/* Half of all edits go to the header. */
static void edit(uint8_t *file, uint32_t records, bool seals, Choices *choices)
{
    uint32_t choice = take(choices, 2);
    uint32_t number = choice & 1 ? choice / 2 % records : 0;
    uint8_t *record = file + (size_t)number * ADESTO_NVRAM_RECORD;
    size_t at = take(choices, 1) << (choice >> 15);

    for (int count = 1 + take(choices, 1) % 16; count > 0; count--) {
        record[at++ % ADESTO_NVRAM_RECORD] = take(choices, 1);
    }
    if (seals) {
        seal(record, number);
    }
}

/* What was accepted can be written, and then read again without change. */
static void check_round_trip(AdestoMemory *memory)
{
    size_t size = adesto_nvram_size(memory->part);
    g_autofree uint8_t *first = encode(memory);
    g_autofree uint8_t *second = NULL;

    check_settings(memory);
    g_assert_true(adesto_nvram_decode(memory, first, size, NULL));
    second = encode(memory);
    g_assert_cmpmem(first, size, second, size);
}

static bool read_file(const Original *original, const uint8_t *file,
                      size_t length)
{
    GError *error = NULL;
    const AdestoPart *part = adesto_nvram_part(file, length, &error);
    bool is_blank = adesto_nvram_is_blank(file, length);
    bool accepted;

    check_outcome(part, g_steal_pointer(&error));
    accepted = adesto_nvram_decode(original->scratch, file, length, &error);
    check_outcome(accepted, error);
    if (accepted) {
        g_assert_true(part == original->memory->part && !is_blank);
        check_round_trip(original->scratch);
        adesto_memory_copy(original->scratch, original->memory);
    } else {
        g_assert_true(memories_match(original->scratch, original->memory));
    }
    return accepted;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Choices choices = { data, size };
    const Original *original = choose_original(&choices);
    const AdestoPart *part = original->memory->part;
    size_t full = adesto_nvram_size(part);
    uint8_t flags = take(&choices, 1);
    bool seals = !(flags & 1);
    size_t length = flags & 2 ? take(&choices, 3) % full : full;
    uint8_t *file;

    if (flags & 4) {
        read_file(original, choices.data, choices.left);
        return 0;
    }
    file = g_memdup2(original->file, full);
    while (choices.left) {
        edit(file, adesto_nvram_records(part), seals, &choices);
    }
    /* At its exact length, so that a read past the end is caught */
    file = g_realloc(file, MAX(length, 1));
    if (read_file(original, file, length) && !seals) {
        g_assert_true(length == full && !memcmp(file, original->file, full));
    }
    g_free(file);
    return 0;
}
