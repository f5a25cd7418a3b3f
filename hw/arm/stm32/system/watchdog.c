/*
 * What the two watchdogs of an STM32 share: a down-counter, and the bite
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/soc.h"
#include "hw/arm/stm32/trace.h"
#include "hw/arm/stm32/watchdog.h"
#include "qemu/error-report.h"
#include "qemu/log.h"
#include "system/cpu-timers.h"
#include "system/runstate-action.h"
#include "system/watchdog.h"
#include "watchdog-internal.h"

#define HOST_TIME_HINT                                                         \
    ". Without -icount it counts the host's time, so a busy host can cause "   \
    "this: give -icount shift=3, or -action watchdog=none"

bool stm32_watchdog_will_bite(STM32SocState *soc)
{
    STM32BlockState *block = NULL;

    while ((block = stm32_soc_next_block(soc, TYPE_STM32_WATCHDOG, block))) {
        if (timer_pending(&STM32_WATCHDOG(block)->timer)) {
            return get_watchdog_action() != WATCHDOG_ACTION_NONE;
        }
    }
    return false;
}

bool stm32_watchdog_will_reset(STM32SocState *soc)
{
    return stm32_watchdog_will_bite(soc) &&
           get_watchdog_action() == WATCHDOG_ACTION_RESET &&
           reboot_action == REBOOT_ACTION_RESET;
}

void stm32_watchdog_bite(STM32WatchdogState *s, const char *why)
{
    STM32BlockState *block = &s->parent_obj;
    int64_t hunger_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) - s->fed_ns;
    g_autofree char *text = g_strdup_printf(
        "the watchdog bites %.3f ms after its last feed, since %s%s",
        (double)hunger_ns / SCALE_MS, why,
        icount_enabled() ? "" : HOST_TIME_HINT);

    trace_stm32_watchdog_bite(block->row->name, hunger_ns);
    if (qemu_loglevel_mask(LOG_GUEST_ERROR)) {
        stm32_block_log(block, LOG_GUEST_ERROR, "%s", text);
    } else if (get_watchdog_action() != WATCHDOG_ACTION_NONE) {
        warn_report_once("%s: %s", block->row->name, text);
    }

    /* If QEMU's action is no reset, the next feed starts it again */
    s->has_bitten = true;
    if (get_watchdog_action() == WATCHDOG_ACTION_RESET) {
        stm32_soc_set_reset_cause(block->soc,
                                  STM32_WATCHDOG_GET_CLASS(s)->cause);
    }
    watchdog_perform_action();
}

void stm32_watchdog_feed(STM32WatchdogState *s, uint16_t counter)
{
    s->counter = counter;
    s->has_bitten = false;
    s->fed_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
}

void stm32_watchdog_start(STM32WatchdogState *s)
{
    if (!s->running) {
        s->running = true;
        stm32_watchdog_feed(s, s->counter);
        stm32_cycles_restart(&s->cycles);
    }
}

static bool stm32_watchdog_is_counting(const STM32WatchdogState *s)
{
    return s->running && !s->frozen && !s->has_bitten;
}

static void stm32_watchdog_set_timer(STM32WatchdogState *s)
{
    STM32WatchdogClass *wc = STM32_WATCHDOG_GET_CLASS(s);
    uint64_t per_step = wc->cycles_per_step(&s->parent_obj);
    uint64_t steps = wc->warn && s->counter ? s->counter : s->counter + 1;

    s->prescaled %= per_step;
    stm32_cycles_set_timer(&s->cycles, &s->timer,
                           stm32_watchdog_is_counting(s)
                           ? steps * per_step - s->prescaled : UINT64_MAX);
}

void stm32_watchdog_update(STM32BlockState *block)
{
    stm32_watchdog_set_timer(STM32_WATCHDOG(block));
}

static void stm32_watchdog_refresh(STM32BlockState *block)
{
    STM32WatchdogState *s = STM32_WATCHDOG(block);
    STM32WatchdogClass *wc = STM32_WATCHDOG_GET_CLASS(s);
    uint64_t cycles = s->prescaled + stm32_cycles_take(&s->cycles);
    uint64_t steps = cycles / wc->cycles_per_step(block);

    if (!stm32_watchdog_is_counting(s)) {
        return;
    }
    s->prescaled = cycles % wc->cycles_per_step(block);
    if (wc->warn && s->counter && steps >= s->counter) {
        /* However late the host is, firmware gets its last step */
        s->prescaled = steps > s->counter ? 0 : s->prescaled;
        s->counter = 0;
        wc->warn(block);
    } else if (steps > s->counter) {
        s->counter = 0;
        stm32_watchdog_bite(s, "it was not fed in time");
    } else {
        s->counter -= steps;
        return;
    }
    block->ops->update(block);
}

static void stm32_watchdog_expire(void *opaque)
{
    stm32_watchdog_refresh(opaque);
    stm32_watchdog_set_timer(opaque);
}

static void stm32_watchdog_clock_event(STM32BlockState *block, ClockEvent event)
{
    STM32WatchdogState *s = STM32_WATCHDOG(block);

    if (event == ClockPreUpdate) {
        stm32_watchdog_refresh(block);
    } else {
        stm32_cycles_restart(&s->cycles);
        stm32_watchdog_set_timer(s);
    }
}

void stm32_watchdog_reset(STM32BlockState *block, uint16_t counter)
{
    STM32WatchdogState *s = STM32_WATCHDOG(block);

    stm32_block_reset_registers(block);
    stm32_cycles_restart(&s->cycles);
    stm32_watchdog_feed(s, counter);
    s->running = false;
    s->frozen = false;
    s->prescaled = 0;
}

static int stm32_watchdog_pre_save(void *opaque)
{
    STM32WatchdogState *s = opaque;

    s->saved_hunger_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) - s->fed_ns;
    return 0;
}

static int stm32_watchdog_post_load(void *opaque, int version_id)
{
    STM32WatchdogState *s = opaque;

    if (s->saved_hunger_ns < 0) {
        return -EINVAL;
    }
    s->fed_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) - s->saved_hunger_ns;
    stm32_watchdog_set_timer(s);
    return 0;
}

const VMStateDescription vmstate_stm32_watchdog = {
    .name = TYPE_STM32_WATCHDOG,
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = stm32_watchdog_pre_save,
    .post_load = stm32_watchdog_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32WatchdogState),
        VMSTATE_STM32_CYCLES(cycles, STM32WatchdogState, 0),
        VMSTATE_INT64(saved_hunger_ns, STM32WatchdogState),
        VMSTATE_BOOL(running, STM32WatchdogState),
        VMSTATE_BOOL(frozen, STM32WatchdogState),
        VMSTATE_BOOL(has_bitten, STM32WatchdogState),
        VMSTATE_UINT16(counter, STM32WatchdogState),
        VMSTATE_UINT32(prescaled, STM32WatchdogState),
        VMSTATE_END_OF_LIST()
    }
};

static void stm32_watchdog_init(Object *obj)
{
    STM32WatchdogState *s = STM32_WATCHDOG(obj);

    s->cycles.clock = s->parent_obj.clock;
    timer_init_ns(&s->timer, QEMU_CLOCK_VIRTUAL, stm32_watchdog_expire, s);
}

static void stm32_watchdog_class_init(ObjectClass *klass, ClassData data)
{
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    DEVICE_CLASS(klass)->vmsd = &vmstate_stm32_watchdog;
    bc->refresh = stm32_watchdog_refresh;
    bc->update = stm32_watchdog_update;
    bc->clock_event = stm32_watchdog_clock_event;
}

static const TypeInfo stm32_watchdog_types[] = {
    {
        .name = TYPE_STM32_WATCHDOG,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32WatchdogState),
        .instance_init = stm32_watchdog_init,
        .class_size = sizeof(STM32WatchdogClass),
        .class_init = stm32_watchdog_class_init,
        .abstract = true,
    },
};

DEFINE_TYPES(stm32_watchdog_types)
