/*
 * The debug registers of an STM32 that firmware uses by itself
 *
 * These are the DWT's cycle counter and DEMCR (Armv7-M Architecture Reference
 * Manual, C1.8 and C1.6.5), and ST's DBGMCU. They sit on the CPU's private bus.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/cycles.h"
#include "hw/qemu-compat.h"
#include "qemu/log.h"
#include "internal.h"

#define TYPE_STM32_DEBUG "stm32-debug"
OBJECT_DECLARE_SIMPLE_TYPE(STM32DebugState, STM32_DEBUG)

enum {
    DWT_CTRL, DWT_CYCCNT, DWT_LAR, DEMCR,
    DBGMCU_IDCODE, DBGMCU_CR, DBGMCU_APB1_FZ, DBGMCU_APB2_FZ,
    NUM_REGS
};

FIELD(DWT_CTRL, CYCCNTENA, 0, 1)
FIELD(DWT_CTRL, NUMCOMP, 28, 4)
FIELD(DEMCR, TRCENA, 24, 1)

static const struct {
    const char *name;
    hwaddr address;
    uint32_t writable;
} registers[NUM_REGS] = {
    [DWT_CTRL] = { "dwt-ctrl", 0xe0001000, 0x007f1fff },
    [DWT_CYCCNT] = { "dwt-cyccnt", 0xe0001004, UINT32_MAX },
    [DWT_LAR] = { "dwt-lar", 0xe0001fb0, 0 },
    [DEMCR] = { "demcr", 0xe000edfc, 0x010f07f1 },
    [DBGMCU_IDCODE] = { "dbgmcu-idcode", 0xe0042000, 0 },
    [DBGMCU_CR] = { "dbgmcu-cr", 0xe0042004, UINT32_MAX },
    [DBGMCU_APB1_FZ] = { "dbgmcu-apb1-fz", 0xe0042008, UINT32_MAX },
    [DBGMCU_APB2_FZ] = { "dbgmcu-apb2-fz", 0xe004200c, UINT32_MAX },
};

/* The registers are scattered among QEMU's own, so each has a region */
typedef struct STM32DebugRegion {
    MemoryRegion mmio;
    STM32DebugState *owner;
    unsigned reg;
} STM32DebugRegion;

struct STM32DebugState {
    SysBusDevice parent_obj;

    STM32DebugRegion regions[NUM_REGS];
    uint32_t idcode;
    bool logged_no_trace;

    STM32Cycles cycles;
    uint32_t regs[NUM_REGS];
};

static void stm32_debug_count(STM32DebugState *s)
{
    uint64_t cycles = stm32_cycles_take(&s->cycles);

    if (FIELD_EX32(s->regs[DWT_CTRL], DWT_CTRL, CYCCNTENA) &&
        FIELD_EX32(s->regs[DEMCR], DEMCR, TRCENA)) {
        s->regs[DWT_CYCCNT] += cycles;
    }
}

static void stm32_debug_clock_event(void *opaque, ClockEvent event)
{
    STM32DebugState *s = opaque;

    if (event == ClockPreUpdate) {
        stm32_debug_count(s);
    } else {
        stm32_cycles_restart(&s->cycles);
    }
}

/* A debugger sets TRCENA, so firmware that forgets it works on the desk */
static void stm32_debug_check_trace(STM32DebugState *s)
{
    if (FIELD_EX32(s->regs[DWT_CTRL], DWT_CTRL, CYCCNTENA) &&
        !FIELD_EX32(s->regs[DEMCR], DEMCR, TRCENA) && !s->logged_no_trace) {
        qemu_log_mask(LOG_GUEST_ERROR, "%s: CYCCNT stands still, because "
                      "DEMCR.TRCENA is clear\n", TYPE_STM32_DEBUG);
        s->logged_no_trace = true;
    }
}

static uint64_t stm32_debug_read(void *opaque, hwaddr addr, unsigned size)
{
    STM32DebugRegion *region = opaque;
    STM32DebugState *s = region->owner;

    if (region->reg == DWT_CYCCNT) {
        stm32_debug_check_trace(s);
        stm32_debug_count(s);
    }
    return extract32(s->regs[region->reg], addr * 8, size * 8);
}

static void stm32_debug_write(void *opaque, hwaddr addr, uint64_t data,
                              unsigned size)
{
    STM32DebugRegion *region = opaque;
    uint32_t *reg = &region->owner->regs[region->reg];
    uint32_t mask = registers[region->reg].writable &
                    MAKE_64BIT_MASK(addr * 8, size * 8);

    stm32_debug_count(region->owner);
    *reg = (*reg & ~mask) | (data << addr * 8 & mask);
}

/* The private bus answers unprivileged code with a BusFault */
static bool stm32_debug_accepts(void *opaque, hwaddr addr, unsigned size,
                                bool is_write, MemTxAttrs attrs)
{
    return !attrs.user;
}

static const MemoryRegionOps stm32_debug_ops = {
    .read = stm32_debug_read,
    .write = stm32_debug_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid.min_access_size = 1,
    .valid.max_access_size = 4,
    .valid.accepts = stm32_debug_accepts,
};

static void stm32_debug_reset_enter(Object *obj, ResetType type)
{
    STM32DebugState *s = STM32_DEBUG(obj);

    memset(s->regs, 0, sizeof(s->regs));
    s->regs[DWT_CTRL] = FIELD_DP32(0, DWT_CTRL, NUMCOMP, 4);
    s->regs[DBGMCU_IDCODE] = s->idcode;
    stm32_cycles_restart(&s->cycles);
}

static void stm32_debug_init(Object *obj)
{
    STM32DebugState *s = STM32_DEBUG(obj);

    for (unsigned reg = 0; reg < NUM_REGS; reg++) {
        STM32DebugRegion *region = &s->regions[reg];

        region->owner = s;
        region->reg = reg;
        memory_region_init_io(&region->mmio, obj, &stm32_debug_ops, region,
                              registers[reg].name, 4);
    }
    s->cycles.clock = qdev_init_clock_in(DEVICE(obj), "cpuclk",
                                         stm32_debug_clock_event, s,
                                         ClockPreUpdate | ClockUpdate);
}

static const VMStateDescription vmstate_stm32_debug = {
    .name = TYPE_STM32_DEBUG,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_CYCLES(cycles, STM32DebugState, 1),
        VMSTATE_UINT32_ARRAY(regs, STM32DebugState, NUM_REGS),
        VMSTATE_END_OF_LIST()
    }
};

static const Property stm32_debug_properties[] = {
    DEFINE_PROP_UINT32("idcode", STM32DebugState, idcode, 0),
};

static void stm32_debug_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->vmsd = &vmstate_stm32_debug;
    device_class_set_props(dc, stm32_debug_properties);
    RESETTABLE_CLASS(klass)->phases.enter = stm32_debug_reset_enter;
}

static const TypeInfo stm32_debug_types[] = {
    {
        .name = TYPE_STM32_DEBUG,
        .parent = TYPE_SYS_BUS_DEVICE,
        .instance_size = sizeof(STM32DebugState),
        .instance_init = stm32_debug_init,
        .class_init = stm32_debug_class_init,
    },
};

DEFINE_TYPES(stm32_debug_types)

bool stm32_debug_create(STM32SocState *soc, Error **errp)
{
    ARMv7MState *core = &soc->armv7m;
    DeviceState *dev = qdev_new(TYPE_STM32_DEBUG);

    object_property_add_child(OBJECT(soc), "debug", OBJECT(dev));
    qdev_prop_set_uint32(dev, "idcode", soc->config.mcu.line->idcode);
    qdev_connect_clock_in(dev, "cpuclk", core->cpuclk);
    if (!sysbus_realize_and_unref(SYS_BUS_DEVICE(dev), errp)) {
        return false;
    }
    for (unsigned reg = 0; reg < NUM_REGS; reg++) {
        memory_region_add_subregion_overlap(
            &core->container, registers[reg].address,
            &STM32_DEBUG(dev)->regions[reg].mmio, 1);
    }
    return true;
}
