/*
 * The base of every STM32 peripheral: registers that a table describes
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/advice.h"
#include "hw/arm/stm32/mistake.h"
#include "hw/arm/stm32/rcc.h"
#include "hw/arm/stm32/soc.h"
#include "hw/arm/stm32/trace.h"
#include "hw/qemu-compat.h"
#include "qemu/log.h"
#include "qemu/log-repeats.h"

#define USUAL_SIZE 0x400
#define LOGGED_IN_FULL 5

void stm32_block_set_layout(STM32BlockState *block,
                            const STM32Register *layout, size_t num_regs)
{
    assert(!block->regs);
    block->layout = layout;
    block->num_regs = num_regs;
    block->regs = g_new0(uint32_t, num_regs);
    stm32_block_reset_registers(block);
}

void stm32_block_store(STM32BlockState *block, unsigned reg, uint32_t value)
{
    const STM32Register *info = &block->layout[reg];
    uint32_t dropped = info->writable | (value & info->cleared_by_1) |
                       (~value & info->cleared_by_0);

    block->regs[reg] = (block->regs[reg] & ~dropped) | (value & info->writable);
}

void stm32_block_reset_registers(STM32BlockState *block)
{
    for (size_t reg = 0; reg < block->num_regs; reg++) {
        block->regs[reg] = block->layout[reg].reset;
    }
}

static void stm32_block_update(STM32BlockState *block)
{
    if (block->ops->update) {
        block->ops->update(block);
    }
}

void stm32_block_reset(STM32BlockState *block, STM32Reset cause)
{
    block->ops->reset(block, cause);
    stm32_block_update(block);
}

void stm32_block_set_clock(STM32BlockState *block, uint64_t period)
{
    if (clock_get(block->clock) == period) {
        return;
    }
    if (block->ops->clock_event) {
        block->ops->clock_event(block, ClockPreUpdate);
    }
    clock_set(block->clock, period);
    if (block->ops->clock_event) {
        block->ops->clock_event(block, ClockUpdate);
    }
}

void stm32_block_set_irq(STM32BlockState *block, unsigned n, bool level)
{
    int irq = n < block->row->num_irqs ? block->row->irqs[n] : STM32_NO_IRQ;

    if (irq == STM32_NO_IRQ || extract64(block->irq_levels, n, 1) == level) {
        return;
    }
    block->irq_levels ^= BIT_ULL(n);
    trace_stm32_irq(block->row->name, irq, level);
    stm32_soc_update_irq(block->soc, irq);
}

unsigned stm32_block_number(const STM32BlockState *block)
{
    const char *name = block->row->name;
    const char *digits = name + strlen(name);

    while (digits > name && g_ascii_isdigit(digits[-1])) {
        digits--;
    }
    return g_ascii_strtoull(digits, NULL, 10);
}

void stm32_block_log(STM32BlockState *block, int mask, const char *format, ...)
{
    g_autofree char *text = NULL;
    va_list arguments;
    size_t count;

    if (!qemu_loglevel_mask(mask)) {
        return;
    }
    if (!block->logged) {
        block->logged = g_hash_table_new(NULL, NULL);
    }
    count = GPOINTER_TO_SIZE(g_hash_table_lookup(block->logged, format)) + 1;
    g_hash_table_insert(block->logged, (void *)format, GSIZE_TO_POINTER(count));
    if (!is_worth_a_line(count, LOGGED_IN_FULL)) {
        return;
    }

    va_start(arguments, format);
    text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (count > LOGGED_IN_FULL) {
        qemu_log("%s: %s (%zu times)\n", block->row->name, text, count);
    } else {
        qemu_log("%s: %s\n", block->row->name, text);
    }
}

static uint32_t stm32_block_log_gap(STM32BlockState *block, hwaddr offset,
                                    bool is_write, uint32_t value)
{
    stm32_block_log(block, LOG_GUEST_ERROR, "Bad offset 0x%" HWADDR_PRIx,
                    offset);
    return 0;
}

static bool stm32_block_has_register(const STM32BlockState *block, hwaddr addr)
{
    return addr / 4 < block->num_regs && block->layout[addr / 4].name;
}

static uint64_t stm32_block_read(void *opaque, hwaddr addr, unsigned size)
{
    STM32BlockState *block = opaque;
    const STM32BlockClass *ops = block->ops;
    unsigned shift = addr % 4 * 8;
    uint32_t lanes = MAKE_64BIT_MASK(shift, size * 8);
    unsigned reg = addr / 4;
    uint32_t value;

    block->soc->accesses++;
    if (unlikely(!block->enabled) && block->soc->config.strict) {
        stm32_note_poll(block, addr, "whose clock is not enabled");
        return 0;
    }
    if (unlikely(!stm32_block_has_register(block, addr))) {
        return ops->access_gap(block, addr, false, 0);
    }
    if (ops->refresh) {
        ops->refresh(block);
    }
    value = ops->read ? ops->read(block, reg, lanes) : block->regs[reg];
    trace_stm32_read(block->row->name, block->layout[reg].name, value);
    return (value & lanes) >> shift;
}

/*
 * Reads are no mistake, and neither is a write that changes nothing: vendor
 * code that takes a peripheral down does both without a clock, and ChibiOS
 * clears the DMA's flags.
 */
static bool stm32_block_takes_unclocked(STM32BlockState *block, unsigned reg,
                                        uint32_t value)
{
    uint32_t flags = block->layout[reg].cleared_by_1;

    if (((value ^ block->regs[reg]) & ~flags) && !block->told_of_clock) {
        block->told_of_clock = true;
        stm32_mistake(block->soc, "%s: The firmware writes %s while this "
                      "peripheral's clock is not enabled. On a board its "
                      "registers then read 0 and ignore writes. First set bit "
                      "%d of RCC_%s (%s, \"Reset and clock control\").",
                      block->row->name, block->layout[reg].name,
                      block->row->enable_bit, stm32_rcc_enable_register(block),
                      stm32_manual(block->soc));
    }
    return !block->soc->config.strict;
}

static MemTxResult stm32_block_write(void *opaque, hwaddr addr, uint64_t data,
                                     unsigned size, MemTxAttrs attrs)
{
    STM32BlockState *block = opaque;
    const STM32BlockClass *ops = block->ops;
    unsigned shift = addr % 4 * 8;
    uint32_t lanes = MAKE_64BIT_MASK(shift, size * 8);
    unsigned reg = addr / 4;
    const STM32Register *info;
    uint32_t value;

    block->soc->accesses++;
    block->polls = 0;
    if (unlikely(!stm32_block_has_register(block, addr))) {
        ops->access_gap(block, addr, true, data);
        return MEMTX_OK;
    }
    if (ops->refresh) {
        ops->refresh(block);
    }
    info = &block->layout[reg];
    value = (block->regs[reg] & ~info->cleared_by_1) | info->cleared_by_0;
    value = (value & ~lanes) | (data << shift & lanes);
    trace_stm32_write(block->row->name, info->name, value);

    block->bus_error = false;
    if (likely(block->enabled) ||
        stm32_block_takes_unclocked(block, reg, value)) {
        ops->write(block, reg, value, lanes);
        stm32_block_update(block);
    }
    return block->bus_error ? MEMTX_ERROR : MEMTX_OK;
}

static const MemoryRegionOps stm32_block_ops = {
    .read = stm32_block_read,
    .write_with_attrs = stm32_block_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    /* STRD and LDRD reach two registers in one access of 8 bytes */
    .valid.min_access_size = 1,
    .valid.max_access_size = 8,
    .impl.max_access_size = 4,
};

static void stm32_block_plain_write(STM32BlockState *block, unsigned reg,
                                    uint32_t value, uint32_t lanes)
{
    stm32_block_store(block, reg, value);
}

static void stm32_block_plain_reset(STM32BlockState *block, STM32Reset cause)
{
    if (!block->ops->in_backup_domain || cause == STM32_RESET_POWER_ON ||
        cause == STM32_RESET_BACKUP_DOMAIN) {
        stm32_block_reset_registers(block);
    }
}

static void stm32_block_reset_enter(Object *obj, ResetType type)
{
    STM32BlockState *block = STM32_BLOCK(obj);
    STM32Reset cause = block->soc->reset_cause;

    /* The NVIC forgets the levels too. */
    block->irq_levels = 0;
    block->polls = 0;
    if (cause == STM32_RESET_POWER_ON) {
        block->told_of_clock = false;
    }
    block->ops->reset(block, cause);
}

/* Not before, since the NVIC and SysTick reset in the hold phase */
static void stm32_block_reset_exit(Object *obj, ResetType type)
{
    stm32_block_update(STM32_BLOCK(obj));
}

static int stm32_block_pre_save(void *opaque)
{
    STM32BlockState *block = opaque;

    block->saved_regs = block->num_regs;
    return 0;
}

static bool stm32_block_regs_fit(void *opaque, int version_id)
{
    STM32BlockState *block = opaque;

    return block->saved_regs <= block->num_regs;
}

static bool stm32_block_irqs_exist(void *opaque, int version_id)
{
    STM32BlockState *block = opaque;

    return block->irq_levels >> block->row->num_irqs == 0;
}

const VMStateDescription vmstate_stm32_block = {
    .name = TYPE_STM32_BLOCK,
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = stm32_block_pre_save,
    .fields = (const VMStateField[]) {
        VMSTATE_UINT32(saved_regs, STM32BlockState),
        VMSTATE_VALIDATE("registers fit", stm32_block_regs_fit),
        VMSTATE_VARRAY_UINT32(regs, STM32BlockState, saved_regs, 0,
                              vmstate_info_uint32, uint32_t),
        VMSTATE_UINT64(irq_levels, STM32BlockState),
        VMSTATE_VALIDATE("interrupts exist", stm32_block_irqs_exist),
        VMSTATE_CLOCK(clock, STM32BlockState),
        VMSTATE_BOOL(enabled, STM32BlockState),
        VMSTATE_END_OF_LIST()
    }
};

/* By name, so that a table may gain rows and change their order */
static char *stm32_block_snapshot_id(VMStateIf *obj)
{
    return g_strdup(STM32_BLOCK(obj)->row->name);
}

static void stm32_block_init(Object *obj)
{
    STM32BlockState *block = STM32_BLOCK(obj);

    block->ops = STM32_BLOCK_GET_CLASS(obj);
    block->clock = qdev_init_clock_in(DEVICE(obj), "clock", NULL, NULL, 0);
}

STM32BlockState *stm32_block_new(STM32SocState *soc, const STM32Peripheral *row)
{
    STM32BlockState *block = STM32_BLOCK(qdev_new(row->model));

    block->soc = soc;
    block->row = row;
    block->family = soc->config.mcu.line->family;
    block->enabled = row->enable_bit == STM32_NO_BIT;
    memory_region_init_io(&block->mmio, OBJECT(block), &stm32_block_ops, block,
                          row->name, row->size ?: USUAL_SIZE);
    sysbus_init_mmio(SYS_BUS_DEVICE(block), &block->mmio);
    return block;
}

static void stm32_block_class_init(ObjectClass *klass, ClassData data)
{
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);
    ResettableClass *rc = RESETTABLE_CLASS(klass);

    DEVICE_CLASS(klass)->vmsd = &vmstate_stm32_block;
    VMSTATE_IF_CLASS(klass)->get_id = stm32_block_snapshot_id;
    rc->phases.enter = stm32_block_reset_enter;
    rc->phases.exit = stm32_block_reset_exit;
    bc->write = stm32_block_plain_write;
    bc->access_gap = stm32_block_log_gap;
    bc->reset = stm32_block_plain_reset;
}

static const TypeInfo stm32_block_types[] = {
    {
        .name = TYPE_STM32_BLOCK,
        .parent = TYPE_SYS_BUS_DEVICE,
        .instance_size = sizeof(STM32BlockState),
        .instance_init = stm32_block_init,
        .class_size = sizeof(STM32BlockClass),
        .class_init = stm32_block_class_init,
        .abstract = true,
    },
};

DEFINE_TYPES(stm32_block_types)
