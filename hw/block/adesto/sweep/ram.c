/*
 * adesto-sweep in QEMU: putting the RAM back, and keeping its code
 *
 * Only what differs is written, so translations of all else stay valid.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "exec/target_page.h"
#include "exec/translation-block.h"
#include "hw/qemu-compat.h"
#include "qemu/cutils.h"
#include "qemu/rcu_queue.h"
#include "qemu/units.h"
#include "probe.h"

/* To compare all of such a block is quicker than to log the guest's writes. */
#define SMALL_BLOCK (1 * MiB)
#define PIECE (1 * KiB)

/* In /proc/self/pagemap: the page is in memory, or swapped out. */
#define PAGE_IS_USED (3ULL << 62)

typedef struct Copy {
    RAMBlock *block;
    uint8_t *bytes;
    bool is_logged;
} Copy;

static GArray *copies;

/* To read a gigabyte that was never touched would take as long as ten boots. */
static void copy_used_pages(uint8_t *to, const uint8_t *from, size_t size)
{
    size_t page = qemu_real_host_page_size(), count = DIV_ROUND_UP(size, page);
    uint64_t *map = g_new(uint64_t, count);
    int fd = qemu_open("/proc/self/pagemap", O_RDONLY, NULL);
    bool has_map = fd >= 0 &&
        pread(fd, map, count * sizeof(*map),
              (off_t)((uintptr_t)from / page * sizeof(*map))) ==
        count * sizeof(*map);

    for (size_t i = 0; i < count; i++) {
        size_t at = i * page, length = MIN(page, size - at);

        if ((!has_map || (map[i] & PAGE_IS_USED)) &&
            !buffer_is_zero(from + at, length)) {
            memcpy(to + at, from + at, length);
        }
    }
    if (fd >= 0) {
        qemu_close(fd);
    }
    g_free(map);
}

static bool belongs_to_flash(const RAMBlock *block)
{
    SWEEP_FOR_EACH_FLASH(flash) {
        if (memory_region_owner(block->mr) == OBJECT(flash->device)) {
            return true;
        }
    }
    return false;
}

static void forget_writes(const RAMBlock *block)
{
    memory_region_reset_dirty(block->mr, 0, block->used_length,
                              DIRTY_MEMORY_MIGRATION);
}

bool sweep_ram_mark(void)
{
    bool needs_log = false;
    RAMBlock *block;

    RCU_READ_LOCK_GUARD();
    copies = g_array_new(false, false, sizeof(Copy));
    INTERNAL_RAMBLOCK_FOREACH(block) {
        Copy copy = { block };

        if (belongs_to_flash(block)) {
            continue;
        }
        copy.bytes = g_malloc0(block->used_length);
        copy.is_logged = block->used_length > SMALL_BLOCK &&
                         qemu_ram_is_migratable(block);
        copy_used_pages(copy.bytes, block->host, block->used_length);
        if (copy.is_logged) {
            forget_writes(block);
            needs_log = true;
        }
        g_array_append_val(copies, copy);
    }
    return !needs_log ||
           memory_global_dirty_log_start(GLOBAL_DIRTY_MIGRATION, NULL);
}

static void put_back(const Copy *copy, size_t at, size_t size)
{
    uint8_t *present = copy->block->host;
    size_t end = MIN(at + size, copy->block->used_length);

    if (memcmp(present + at, copy->bytes + at, end - at) == 0) {
        return;
    }
    while (present[at] == copy->bytes[at]) {
        at++;
    }
    while (present[end - 1] == copy->bytes[end - 1]) {
        end--;
    }
    memcpy(present + at, copy->bytes + at, end - at);
    invalidate_code(copy->block->offset + at, copy->block->offset + end - 1);
}

static void put_back_written_pages(const Copy *copy)
{
    const DirtyMemoryBlocks *log =
        qatomic_rcu_read(&ram_list.dirty_memory[DIRTY_MEMORY_MIGRATION]);
    size_t first = copy->block->offset >> TARGET_PAGE_BITS;
    size_t end = first + (copy->block->used_length >> TARGET_PAGE_BITS);

    for (size_t page = first; page < end;) {
        size_t base = QEMU_ALIGN_DOWN(page, DIRTY_MEMORY_BLOCK_SIZE);
        size_t limit = MIN(end - base, DIRTY_MEMORY_BLOCK_SIZE);
        size_t next = find_next_bit(log->blocks[base / DIRTY_MEMORY_BLOCK_SIZE],
                                    limit, page - base);

        page = base + next;
        if (next < limit) {
            put_back(copy, (page++ - first) << TARGET_PAGE_BITS,
                     TARGET_PAGE_SIZE);
        }
    }
    forget_writes(copy->block);
}

void sweep_ram_rewind(void)
{
    RCU_READ_LOCK_GUARD();
    for (guint i = 0; i < copies->len; i++) {
        const Copy *copy = &g_array_index(copies, Copy, i);

        if (copy->is_logged) {
            put_back_written_pages(copy);
            continue;
        }
        for (size_t at = 0; at < copy->block->used_length; at += PIECE) {
            put_back(copy, at, PIECE);
        }
    }
}
