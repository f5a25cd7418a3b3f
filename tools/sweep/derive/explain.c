/*
 * adesto-sweep's helper: which bytes a cut has torn, in words
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include <stdio.h>
#include "derive.h"

#define BYTES_IN_A_ROW 16

typedef enum Fate { UNCONCERNED, FINISHED, UNTOUCHED, TORN, WEAK, FATES } Fate;

static const char *const fate_names[FATES] = {
    [FINISHED] = "finished", [UNTOUCHED] = "untouched", [TORN] = "torn",
    [WEAK] = "weak",
};

typedef struct Views {
    const AdestoMemory *before, *wanted, *left;
    uint32_t page_size;
} Views;

static uint8_t byte_at(const Views *views, const AdestoMemory *memory,
                       uint32_t at)
{
    return *adesto_memory_byte(memory, at / views->page_size,
                               at % views->page_size);
}

static uint8_t weak_at(const Views *views, uint32_t at)
{
    return adesto_weak_mask(&views->left->weak, at / views->page_size,
                            at % views->page_size);
}

static Fate fate_at(const Views *views, uint32_t at)
{
    uint8_t before = byte_at(views, views->before, at);
    uint8_t wanted = byte_at(views, views->wanted, at);
    uint8_t left = byte_at(views, views->left, at);

    if (weak_at(views, at)) {
        return WEAK;
    }
    if (left == wanted) {
        return before == wanted ? UNCONCERNED : FINISHED;
    }
    return left == before ? UNTOUCHED : TORN;
}

static void print_bytes(const Views *views, const char *label,
                        const AdestoMemory *memory, uint32_t at, uint32_t end)
{
    printf("  %-7s", label);
    for (; at < end; at++) {
        printf(" %02X", memory ? byte_at(views, memory, at)
                               : weak_at(views, at));
    }
    putchar('\n');
}

static void print_place(const Views *views, uint32_t at, uint32_t end,
                        Fate fate)
{
    printf("0x%06x to 0x%06x, from page %u byte %u: %s\n", at, end - 1,
           at / views->page_size, at % views->page_size, fate_names[fate]);
}

/* Where a stretch ends that has nothing but @fate and bytes with no work due */
static uint32_t stretch_end(const Views *views, uint32_t at, uint32_t limit,
                            Fate fate)
{
    uint32_t end = at;

    for (; at < limit; at++) {
        Fate next = fate_at(views, at);

        if (next == fate) {
            end = at + 1;
        } else if (next != UNCONCERNED) {
            break;
        }
    }
    return end;
}

/* A row of values from a torn or weak byte to the last one near it */
static uint32_t print_row(const Views *views, uint32_t at, uint32_t limit)
{
    uint32_t end = MIN(at + BYTES_IN_A_ROW, limit);
    Fate worst = TORN;

    while (fate_at(views, end - 1) < TORN) {
        end--;
    }
    for (uint32_t i = at; i < end; i++) {
        worst = MAX(worst, fate_at(views, i));
    }
    print_place(views, at, end, worst);
    print_bytes(views, "before", views->before, at, end);
    print_bytes(views, "wanted", views->wanted, at, end);
    print_bytes(views, "left", views->left, at, end);
    if (worst == WEAK) {
        print_bytes(views, "weak", NULL, at, end);
    }
    return end;
}

void explain(const Replay *replay, const AdestoMemory *before,
             const AdestoMemory *wanted, const AdestoMemory *left)
{
    const Views views = { before, wanted, left, before->registers.page_size };
    const AdestoOperation *op = &replay->write.operation;
    uint32_t start = op->pages.first * views.page_size;
    uint32_t limit = start + op->pages.count * views.page_size;
    uint32_t counts[FATES] = { 0 };

    for (uint32_t at = start; at < limit; at++) {
        counts[fate_at(&views, at)]++;
    }
    printf("Write %" PRIu64 ", %02Xh %s, has left %u bytes finished, "
           "%u untouched, %u torn and %u weak.\n\n", replay->writes, op->opcode,
           adesto_command_find(before->part, op->opcode)->name,
           counts[FINISHED], counts[UNTOUCHED], counts[TORN], counts[WEAK]);

    for (uint32_t at = start, end; at < limit; at = end) {
        Fate fate = fate_at(&views, at);

        if (fate == UNCONCERNED) {
            end = at + 1;
        } else if (fate >= TORN) {
            end = print_row(&views, at, limit);
        } else {
            end = stretch_end(&views, at, limit, fate);
            print_place(&views, at, end, fate);
        }
    }
}
