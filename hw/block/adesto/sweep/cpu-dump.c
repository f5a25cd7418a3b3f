/*
 * adesto-sweep in QEMU: the CPU's state, from which gdb makes a backtrace
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "qemu/bswap.h"
#include "qemu/rcu.h"
#include "qemu/units.h"
#include "exec/cpu-common.h"
#include "exec/gdbstub.h"
#include "exec/target_page.h"
#include "hw/core/cpu.h"
#include "hw/core/exact-pc.h"
#include "cpu-dump.h"

enum { WORD_SP = 13, WORD_LR, WORD_PC, WORD_PSR, WORD_PSP, WORD_IS_M, WORDS };

#define GDB_PSR         25
#define XPSR_EXCEPTION  0x1ff

#define STACK_BYTES     (8 * KiB)
#define CODE_BYTES      32
/* A word on the stack may be a return address if it is so near to pc or lr. */
#define CODE_REACH      (2 * MiB)
#define MOST_CODE       256

static uint32_t word_at(const GByteArray *dump, unsigned index)
{
    return ldl_le_p(dump->data + index * 4);
}

static void add_word(GByteArray *dump, uint32_t value)
{
    uint32_t word = cpu_to_le32(value);

    g_byte_array_append(dump, (uint8_t *)&word, sizeof(word));
}

/* It stops at a device, since to read that would disturb the guest. */
static bool add_within_page(GByteArray *dump, CPUState *cpu, uint32_t address,
                            uint32_t length)
{
    uint32_t page = address & qemu_target_page_mask();
    hwaddr offset, found = length;
    MemoryRegion *region;
    MemTxAttrs attrs;
    hwaddr physical = cpu_get_phys_page_attrs_debug(cpu, page, &attrs);

    if (physical == -1) {
        return false;
    }
    RCU_READ_LOCK_GUARD();
    region = address_space_translate(
        cpu_get_address_space(cpu, cpu_asidx_from_attrs(cpu, attrs)),
        physical + (address - page), &offset, &found, false, attrs);
    if (!memory_region_is_ram(region) && !memory_region_is_romd(region)) {
        return false;
    }
    g_byte_array_append(dump, memory_region_get_ram_ptr(region) + offset,
                        found);
    return found == length;
}

static void add_piece(GByteArray *dump, CPUState *cpu, uint32_t address,
                      uint32_t length)
{
    unsigned start, step;

    add_word(dump, address);
    add_word(dump, 0);
    start = dump->len;
    for (; length; address += step, length -= step) {
        step = MIN(length, -(address | qemu_target_page_mask()));
        if (!add_within_page(dump, cpu, address, step)) {
            break;
        }
    }
    stl_le_p(dump->data + start - 4, dump->len - start);
}

static int register_named(CPUState *cpu, const char *name)
{
    g_autoptr(GArray) list = gdb_get_register_list(cpu);

    for (unsigned i = 0; i < list->len; i++) {
        const GDBRegDesc *each = &g_array_index(list, GDBRegDesc, i);

        if (!g_strcmp0(each->name, name)) {
            return each->gdb_reg;
        }
    }
    g_assert_not_reached();
}

void adesto_cpu_dump_take(GByteArray *dump)
{
    CPUState *cpu = current_cpu;
    bool is_m, in_handler;

    g_byte_array_set_size(dump, 0);
    if (!cpu || !cpu->running) {
        return;
    }
    is_m = !g_strcmp0(gdb_core_xml_of(cpu), "arm-m-profile.xml");
    if (!is_m && g_strcmp0(gdb_core_xml_of(cpu), "arm-core.xml")) {
        return;
    }
    for (int i = 0; i < WORD_PC; i++) {
        gdb_read_register(cpu, dump, i);
    }
    add_word(dump, exact_pc(cpu, cpu->cc->get_pc(cpu)));
    gdb_read_register(cpu, dump, GDB_PSR);
    in_handler = is_m && (word_at(dump, WORD_PSR) & XPSR_EXCEPTION);
    gdb_read_register(cpu, dump,
                      in_handler ? register_named(cpu, "psp") : WORD_SP);
    add_word(dump, is_m);

    add_piece(dump, cpu, word_at(dump, WORD_SP), STACK_BYTES);
    if (in_handler) {
        add_piece(dump, cpu, word_at(dump, WORD_PSP), STACK_BYTES);
    }
}

static bool is_near(uint32_t address, uint32_t other)
{
    return address - other + (uint32_t)CODE_REACH < 2 * CODE_REACH;
}

static void add_code_around(GByteArray *dump, CPUState *cpu, uint32_t address)
{
    add_piece(dump, cpu, (address & ~1) - CODE_BYTES / 2, CODE_BYTES);
}

void adesto_cpu_dump_add_code(GByteArray *dump)
{
    CPUState *cpu = current_cpu ? current_cpu : first_cpu;
    unsigned end = dump->len / 4, left = MOST_CODE;
    uint32_t pc, lr;

    if (!end) {
        return;
    }
    pc = word_at(dump, WORD_PC);
    lr = word_at(dump, WORD_LR);
    add_code_around(dump, cpu, pc);
    add_code_around(dump, cpu, lr);
    for (unsigned i = WORDS; i < end && left; i++) {
        uint32_t word = word_at(dump, i);

        /* A Cortex-M's return addresses are odd. */
        if ((is_near(word, pc) || is_near(word, lr)) &&
            (word & 1) >= word_at(dump, WORD_IS_M)) {
            add_code_around(dump, cpu, word);
            left--;
        }
    }
}
