/*
 * adesto-sweep's helper: what a power cut leaves, worked out from a record
 *
 * usage: derive-cut RECORD WRITE TEAR HALF DRAW [IMAGE NVRAM]
 *
 * WRITE is 0 for no cut. TEAR, HALF and DRAW are the chip's properties, or "-"
 * for what it had. TEAR may also be "before", for the moment before the write,
 * or "recorded", for a record that ends in this cut.
 *
 * With the two files, write them and print a digest of them and the number of
 * weak bits. Without them, say which bytes are torn.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include "hw/block/adesto/image.h"
#include "hw/block/adesto/nvram.h"
#include "derive.h"

enum { RECORD = 1, WRITE, TEAR, HALF, DRAW, IMAGE, NVRAM, ARGUMENTS };

/* In pieces that stay in the CPU's cache */
#define CHUNK (64 * 1024)

static const char *const halves[] = {
    [ADESTO_HALF_SEEDED] = "seeded", [ADESTO_HALF_ERASE] = "erase",
    [ADESTO_HALF_BETWEEN] = "between", [ADESTO_HALF_PROGRAM] = "program",
};

static void configure(AdestoConfig *config, char **argv)
{
    for (AdestoTear tear = 0; tear < ADESTO_TEAR_COUNT; tear++) {
        if (g_str_equal(argv[TEAR], adesto_tear_name(tear))) {
            config->tear = tear;
        }
    }
    for (AdestoHalf half = 0; half < G_N_ELEMENTS(halves); half++) {
        if (g_str_equal(argv[HALF], halves[half])) {
            config->tear_half = half;
        }
    }
    if (!g_str_equal(argv[DRAW], "-")) {
        config->tear_draw = g_ascii_strtoull(argv[DRAW], NULL, 10);
    }
}

/* GLib's checksums would take as long over a large chip as a boot does. */
static uint64_t add_to_digest(uint64_t digest, const uint8_t *data, size_t size)
{
    uint64_t word;

    for (size_t i = 0; i + sizeof(word) <= size; i += sizeof(word)) {
        memcpy(&word, data + i, sizeof(word));
        digest = (digest ^ word) * 0xbf58476d1ce4e5b9ULL;
        digest ^= digest >> 29;
    }
    return digest;
}

static FILE *create(const char *filename)
{
    FILE *file = fopen(filename, "wb");

    if (!file) {
        fail("%s: %s", filename, g_strerror(errno));
    }
    return file;
}

static void close_written(FILE *file, const char *filename)
{
    if (ferror(file) || fclose(file)) {
        fail("%s: %s", filename, g_strerror(errno));
    }
}

static void write_files(const Replay *replay, char **argv)
{
    const AdestoMemory *memory = replay->memory;
    size_t size = adesto_image_size(memory->part, replay->layout);
    FILE *image = create(argv[IMAGE]), *nvram = create(argv[NVRAM]);
    static uint8_t data[CHUNK];
    uint64_t digest = 0;

    for (size_t offset = 0; offset < size; offset += CHUNK) {
        size_t length = MIN(CHUNK, size - offset);

        adesto_image_export(memory, replay->layout, offset, data, length);
        digest = add_to_digest(digest, data, length);
        fwrite(data, length, 1, image);
    }
    for (uint32_t i = 0; i < adesto_nvram_records(memory->part); i++) {
        adesto_nvram_encode(memory, i, 1, data);
        digest = add_to_digest(digest, data, ADESTO_NVRAM_RECORD);
        fwrite(data, ADESTO_NVRAM_RECORD, 1, nvram);
    }
    close_written(image, argv[IMAGE]);
    close_written(nvram, argv[NVRAM]);
    printf("%016" PRIx64 " %u\n", digest, memory->weak.count);
}

static AdestoMemory *copy_of(const AdestoMemory *memory)
{
    AdestoMemory *copy = adesto_memory_new(memory->part, 0);

    adesto_memory_copy(copy, memory);
    return copy;
}

/* Take the replay from the start of its write to just after the cut. */
static void cut(Replay *replay, const char *tear)
{
    if (g_str_equal(tear, "recorded")) {
        replay_until(replay, 0);
    } else {
        replay_end_write(replay, replay->memory, true);
    }
}

static void explain_cut(Replay *replay, const char *tear)
{
    const Replay at_start = *replay;
    g_autoptr(AdestoMemory) before = copy_of(replay->memory);
    g_autoptr(AdestoMemory) wanted = copy_of(replay->memory);

    replay_end_write(replay, wanted, false);
    cut(replay, tear);
    explain(&at_start, before, wanted, replay->memory);
}

int main(int argc, char **argv)
{
    static Replay replay;
    bool before, tears;
    uint64_t write;

    if (argc != IMAGE && argc != ARGUMENTS) {
        fail("usage: derive-cut RECORD WRITE TEAR HALF DRAW [IMAGE NVRAM]\n");
    }
    write = g_ascii_strtoull(argv[WRITE], NULL, 10);
    before = g_str_equal(argv[TEAR], "before");
    replay_open(&replay, argv[RECORD]);
    configure(&replay.config, argv);
    if (replay.interrupted && !before && !g_str_equal(argv[TEAR], "recorded")) {
        fail("the firmware suspends or aborts a write");
    }

    tears = replay_until(&replay, write) && !before;
    if (!tears && ((write && !before) || argc == IMAGE)) {
        fail("the record has no write %" PRIu64, write);
    }
    if (argc == IMAGE) {
        explain_cut(&replay, argv[TEAR]);
        return EXIT_SUCCESS;
    }
    if (tears) {
        cut(&replay, argv[TEAR]);
    }
    write_files(&replay, argv);
    return EXIT_SUCCESS;
}
