/*
 * Independent watchdog of the STM32
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/flash.h"
#include "hw/arm/stm32/soc.h"
#include "hw/arm/stm32/watchdog.h"
#include "qemu/log.h"
#include "watchdog-internal.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32IwdgState, STM32_IWDG)

enum { KR, PR, RLR, SR, WINR };

enum { KEY_UNLOCK = 0x5555, KEY_FEED = 0xaaaa, KEY_START = 0xcccc };

#define MAX_PRESCALER 6
#define MAX_COUNTER 0xfff

struct STM32IwdgState {
    STM32WatchdogState parent_obj;

    bool unlocked;
    bool is_leaving_reset;
};

/* A new value takes effect at once, so SR is always 0. Only the L4 has WINR. */
static const STM32Register layout[] = {
    [KR] =   { "KR" },
    [PR] =   { "PR",   0,           0x007 },
    [RLR] =  { "RLR",  MAX_COUNTER, MAX_COUNTER },
    [SR] =   { "SR" },
    [WINR] = { "WINR", MAX_COUNTER, MAX_COUNTER },
};

void stm32_iwdg_set_frozen(STM32SocState *soc, bool frozen)
{
    STM32BlockState *block = stm32_soc_block(soc, "iwdg");

    block->ops->refresh(block);
    STM32_WATCHDOG(block)->frozen = frozen;
    stm32_watchdog_update(block);
}

static uint32_t stm32_iwdg_cycles_per_step(const STM32BlockState *block)
{
    return 4 << MIN(block->regs[PR], MAX_PRESCALER);
}

static void stm32_iwdg_reload(STM32WatchdogState *watchdog)
{
    stm32_watchdog_feed(watchdog, watchdog->parent_obj.regs[RLR]);
    watchdog->prescaled = 0;
}

static void stm32_iwdg_write_key(STM32IwdgState *s, uint16_t key)
{
    STM32WatchdogState *watchdog = &s->parent_obj;
    STM32BlockState *block = &watchdog->parent_obj;

    s->unlocked = key == KEY_UNLOCK;
    if (key == KEY_START) {
        stm32_watchdog_start(watchdog);
    } else if (key != KEY_FEED) {
        return;
    } else if (watchdog->running && block->family == STM32_L4 &&
               !watchdog->has_bitten &&
               watchdog->counter > block->regs[WINR]) {
        stm32_watchdog_bite(watchdog, "it was fed before its window");
    } else {
        stm32_iwdg_reload(watchdog);
    }
}

static void stm32_iwdg_write(STM32BlockState *block, unsigned reg,
                             uint32_t value, uint32_t lanes)
{
    STM32IwdgState *s = STM32_IWDG(block);

    if (reg == KR) {
        stm32_iwdg_write_key(s, value);
    } else if (!s->unlocked) {
        stm32_block_log(block, LOG_GUEST_ERROR, "a write to %s is ignored, "
                        "since the last key in KR is not 0x5555",
                        layout[reg].name);
    } else {
        stm32_block_store(block, reg, value);
        if (reg == WINR) {
            stm32_iwdg_reload(&s->parent_obj);
        }
    }
}

static void stm32_iwdg_reset(STM32BlockState *block, STM32Reset cause)
{
    STM32IwdgState *s = STM32_IWDG(block);

    stm32_watchdog_reset(block, MAX_COUNTER);
    s->unlocked = false;
    s->is_leaving_reset = true;
}

/* By the end of a reset, the flash has loaded its option bytes. */
static void stm32_iwdg_update(STM32BlockState *block)
{
    STM32IwdgState *s = STM32_IWDG(block);

    if (s->is_leaving_reset && stm32_flash_starts_iwdg(block->soc)) {
        stm32_watchdog_start(&s->parent_obj);
    }
    s->is_leaving_reset = false;
    stm32_watchdog_update(block);
}

static void stm32_iwdg_realize(DeviceState *dev, Error **errp)
{
    STM32BlockState *block = STM32_BLOCK(dev);

    stm32_block_set_layout(block, layout, block->family == STM32_L4
                                          ? ARRAY_SIZE(layout) : WINR);
}

static const VMStateDescription vmstate_stm32_iwdg = {
    .name = TYPE_STM32_IWDG,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_WATCHDOG(STM32IwdgState),
        VMSTATE_BOOL(unlocked, STM32IwdgState),
        VMSTATE_END_OF_LIST()
    }
};

static void stm32_iwdg_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);
    STM32WatchdogClass *wc = STM32_WATCHDOG_CLASS(klass);

    dc->realize = stm32_iwdg_realize;
    dc->vmsd = &vmstate_stm32_iwdg;
    bc->write = stm32_iwdg_write;
    bc->reset = stm32_iwdg_reset;
    bc->update = stm32_iwdg_update;
    wc->cause = STM32_RESET_IWDG;
    wc->cycles_per_step = stm32_iwdg_cycles_per_step;
}

static const TypeInfo stm32_iwdg_types[] = {
    {
        .name = TYPE_STM32_IWDG,
        .parent = TYPE_STM32_WATCHDOG,
        .instance_size = sizeof(STM32IwdgState),
        .class_init = stm32_iwdg_class_init,
    },
};

DEFINE_TYPES(stm32_iwdg_types)
