/*
 * Random number generator of the STM32
 *
 * So that a run can be repeated, each power-on brings the same numbers. QEMU's
 * -seed chooses others.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/advice.h"
#include "hw/arm/stm32/rcc.h"
#include "hw/arm/stm32/soc.h"
#include "hw/qemu-compat.h"
#include "qemu/guest-random.h"
#include "qemu/xxhash.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32RngState, STM32_RNG)

enum { CR, SR, DR };

FIELD(CR, RNGEN, 2, 1)
FIELD(CR, IE, 3, 1)
FIELD(SR, DRDY, 0, 1)
FIELD(SR, CECS, 1, 1)
FIELD(SR, CEIS, 5, 1)

struct STM32RngState {
    STM32BlockState parent_obj;

    uint64_t seed;
    uint64_t drawn;
};

static const STM32Register layout[] = {
    [CR] = { "CR", 0, 0x0c },
    [SR] = { "SR", .cleared_by_0 = R_SR_CEIS_MASK },
    [DR] = { "DR" },
};

/* The F2's and F4's runs from the PLL. The L4's has a choice. */
static bool stm32_rng_has_clock(STM32BlockState *block)
{
    return !block->soc->config.strict || block->family == STM32_L4 ||
           stm32_rcc_pll_is_ready(block->soc);
}

static void stm32_rng_update(STM32BlockState *block)
{
    uint32_t *regs = block->regs;

    regs[SR] &= R_SR_CEIS_MASK;
    if (FIELD_EX32(regs[CR], CR, RNGEN)) {
        regs[SR] |= stm32_rng_has_clock(block)
                    ? R_SR_DRDY_MASK : R_SR_CECS_MASK | R_SR_CEIS_MASK;
    }
    stm32_block_set_irq(block, 0, FIELD_EX32(regs[CR], CR, IE) && regs[SR]);
}

static uint32_t stm32_rng_read(STM32BlockState *block, unsigned reg,
                               uint32_t lanes)
{
    STM32RngState *s = STM32_RNG(block);

    if (FIELD_EX32(block->regs[SR], SR, CECS)) {
        stm32_note_poll(block, reg * 4, "which has no clock without the PLL");
    }
    if (reg == DR && FIELD_EX32(block->regs[SR], SR, DRDY)) {
        return qemu_xxhash4(s->seed, s->drawn++);
    }
    return block->regs[reg];
}

static void stm32_rng_reset(STM32BlockState *block, STM32Reset cause)
{
    stm32_block_reset_registers(block);
    if (cause == STM32_RESET_POWER_ON) {
        STM32_RNG(block)->drawn = 0;
    }
}

static void stm32_rng_realize(DeviceState *dev, Error **errp)
{
    /* This is 0 without -seed */
    STM32_RNG(dev)->seed = qemu_guest_random_seed_thread_part1();
    stm32_block_set_layout(STM32_BLOCK(dev), layout, ARRAY_SIZE(layout));
}

static const VMStateDescription vmstate_stm32_rng = {
    .name = TYPE_STM32_RNG,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32RngState),
        VMSTATE_UINT64(seed, STM32RngState),
        VMSTATE_UINT64(drawn, STM32RngState),
        VMSTATE_END_OF_LIST()
    }
};

static void stm32_rng_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    dc->realize = stm32_rng_realize;
    dc->vmsd = &vmstate_stm32_rng;
    bc->refresh = stm32_rng_update;
    bc->read = stm32_rng_read;
    bc->reset = stm32_rng_reset;
    bc->update = stm32_rng_update;
}

static const TypeInfo stm32_rng_types[] = {
    {
        .name = TYPE_STM32_RNG,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32RngState),
        .class_init = stm32_rng_class_init,
    },
};

DEFINE_TYPES(stm32_rng_types)
