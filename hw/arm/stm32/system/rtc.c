/*
 * Real-time clock of the STM32, on the virtual clock
 *
 * It is brought up to date when firmware looks at it. A timer runs only for the
 * next interrupt, so a long sleep costs nothing.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/advice.h"
#include "hw/arm/stm32/exti.h"
#include "hw/arm/stm32/soc.h"
#include "backup.h"
#include "pwr.h"
#include "rtc-internal.h"
#include "rtc.h"

bool stm32_rtc_is_signalling(STM32SocState *soc)
{
    return STM32_RTC(stm32_soc_block(soc, "rtc"))->high_lines;
}

uint32_t stm32_rtc_coming_lines(STM32SocState *soc)
{
    STM32RtcState *s = STM32_RTC(stm32_soc_block(soc, "rtc"));

    return timer_pending(&s->timer) ? s->coming_lines : 0;
}

uint64_t stm32_rtc_count_down(uint32_t *left, uint32_t period, uint64_t ticks)
{
    if (ticks < *left) {
        *left -= ticks;
        return 0;
    }
    ticks -= *left;
    *left = period - ticks % period;
    return 1 + ticks / period;
}

void stm32_rtc_set_lines(STM32RtcState *s, uint32_t high_lines)
{
    STM32SocState *soc = s->parent_obj.soc;
    uint32_t before = s->high_lines;

    s->high_lines = high_lines;
    for (uint32_t set = before ^ high_lines; set; set &= set - 1) {
        stm32_exti_edge(soc, ctz32(set), extract32(high_lines, ctz32(set), 1));
    }
    if (high_lines && !before) {
        stm32_pwr_note_rtc_signal(soc);
    }
}

static void stm32_rtc_update(STM32BlockState *block)
{
    STM32RtcState *s = STM32_RTC(block);
    STM32RtcOutputs outputs = { .cycles_to_change = STM32_RTC_NEVER };

    s->version->get_outputs(s, &outputs);
    s->coming_lines = outputs.coming_lines;
    stm32_block_set_irq(block, 0, outputs.irq);
    stm32_rtc_set_lines(s, outputs.high_lines);
    stm32_cycles_set_timer(&s->cycles, &s->timer, outputs.cycles_to_change);
}

static void stm32_rtc_catch_up(void *opaque)
{
    STM32RtcState *s = opaque;
    uint64_t cycles = stm32_cycles_take(&s->cycles);

    if (cycles) {
        s->version->count(s, cycles);
        stm32_rtc_update(&s->parent_obj);
    }
}

static void stm32_rtc_refresh(STM32BlockState *block)
{
    STM32RtcState *s = STM32_RTC(block);

    stm32_rtc_catch_up(s);
    if (clock_is_enabled(block->clock)) {
        s->version->synchronize(s);
    }
}

static uint32_t stm32_rtc_read(STM32BlockState *block, unsigned reg,
                               uint32_t lanes)
{
    STM32RtcState *s = STM32_RTC(block);

    if (!clock_is_enabled(block->clock)) {
        stm32_note_poll(block, reg * 4, "which RCC_BDCR gives no clock");
    }
    return s->version->read(s, reg);
}

static void stm32_rtc_write(STM32BlockState *block, unsigned reg,
                            uint32_t value, uint32_t lanes)
{
    STM32RtcState *s = STM32_RTC(block);

    s->version->write(s, reg, value);
}

static void stm32_rtc_reset(STM32BlockState *block, STM32Reset cause)
{
    STM32RtcState *s = STM32_RTC(block);
    bool whole = stm32_resets_backup_domain(cause);

    if (whole) {
        stm32_block_reset_registers(block);
        stm32_cycles_restart(&s->cycles);
        s->high_lines = 0;
    }
    s->version->reset(s, whole);
}

static void stm32_rtc_clock_event(STM32BlockState *block, ClockEvent event)
{
    STM32RtcState *s = STM32_RTC(block);

    if (event == ClockPreUpdate) {
        stm32_rtc_catch_up(s);
    } else {
        stm32_cycles_restart(&s->cycles);
        stm32_rtc_update(block);
    }
}

static void stm32_rtc_realize(DeviceState *dev, Error **errp)
{
    STM32BlockState *block = STM32_BLOCK(dev);
    STM32RtcState *s = STM32_RTC(dev);

    s->version = block->family == STM32_F1 ? &stm32_rtc_counter
                                           : &stm32_rtc_calendar;
    s->version->set_layout(block);
    s->cycles.clock = block->clock;
    timer_init_ns(&s->timer, QEMU_CLOCK_VIRTUAL, stm32_rtc_catch_up, s);
}

static int stm32_rtc_post_load(void *opaque, int version_id)
{
    STM32RtcState *s = opaque;
    STM32RtcOutputs outputs = { .cycles_to_change = STM32_RTC_NEVER };

    /* No EXTI line may move while the other blocks are still to be loaded */
    s->version->get_outputs(s, &outputs);
    s->high_lines = outputs.high_lines;
    s->coming_lines = outputs.coming_lines;
    stm32_cycles_set_timer(&s->cycles, &s->timer, outputs.cycles_to_change);
    return 0;
}

static const VMStateDescription vmstate_stm32_rtc = {
    .name = TYPE_STM32_RTC,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = stm32_rtc_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32RtcState),
        VMSTATE_STM32_CYCLES(cycles, STM32RtcState, 0),
        VMSTATE_UINT16_ARRAY(written, STM32RtcState, STM32_RTC_COUNTER_REGS),
        VMSTATE_UINT16(written_regs, STM32RtcState),
        VMSTATE_UINT32(calendar.time, STM32RtcState),
        VMSTATE_UINT32(calendar.date, STM32RtcState),
        VMSTATE_BOOL(calendar.has_12_hours, STM32RtcState),
        VMSTATE_UINT16(subseconds, STM32RtcState),
        VMSTATE_UINT8(prescaled, STM32RtcState),
        VMSTATE_UINT8(keys, STM32RtcState),
        VMSTATE_BOOL(time_is_held, STM32RtcState),
        VMSTATE_BOOL(date_is_held, STM32RtcState),
        VMSTATE_UINT32(wakeup_left, STM32RtcState),
        VMSTATE_END_OF_LIST()
    }
};

static void stm32_rtc_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    dc->realize = stm32_rtc_realize;
    dc->vmsd = &vmstate_stm32_rtc;
    bc->in_backup_domain = true;
    bc->refresh = stm32_rtc_refresh;
    bc->read = stm32_rtc_read;
    bc->write = stm32_rtc_write;
    bc->reset = stm32_rtc_reset;
    bc->update = stm32_rtc_update;
    bc->clock_event = stm32_rtc_clock_event;
}

static const TypeInfo stm32_rtc_types[] = {
    {
        .name = TYPE_STM32_RTC,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32RtcState),
        .class_init = stm32_rtc_class_init,
    },
};

DEFINE_TYPES(stm32_rtc_types)
