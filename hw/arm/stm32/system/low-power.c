/*
 * The Stop, Standby and Shutdown modes of the STM32
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "cpu.h"
#include "hw/arm/stm32/advice.h"
#include "hw/arm/stm32/exti.h"
#include "hw/arm/stm32/flash.h"
#include "hw/arm/stm32/rcc.h"
#include "hw/arm/stm32/soc.h"
#include "hw/arm/stm32/trace.h"
#include "hw/arm/stm32/watchdog.h"
#include "hw/qemu-compat.h"
#include "qemu/error-report.h"
#include "qemu/log.h"
#include "system/runstate.h"
#include "backup.h"
#include "low-power.h"
#include "lptim.h"
#include "pwr.h"
#include "rtc.h"

static const char *const mode_names[] = {
    [STM32_RUN] = "Run",
    [STM32_STOP] = "Stop",
    [STM32_STANDBY] = "Standby",
    [STM32_SHUTDOWN] = "Shutdown",
};

bool stm32_pending_is_event(STM32SocState *soc)
{
    return FIELD_EX32(soc->armv7m.cpu->env.v7m.scr[M_REG_NS], V7M_SCR,
                      SEVONPEND);
}

bool stm32_irq_would_wake(STM32SocState *soc, int irq)
{
    const NVICState *nvic = &soc->armv7m.nvic;
    const VecInfo *vector = &nvic->vectors[NVIC_INTERNAL_VECTORS + irq];

    return irq != STM32_NO_IRQ && vector->enabled &&
           vector->prio < nvic->exception_prio;
}

/* By a timer, so that no block sees its clock start inside its own update */
static void stm32_low_power_start_waking(STM32LowPower *power)
{
    power->waking = true;
    timer_mod_anticipate(&power->wake_timer,
                         qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL));
}

static void stm32_low_power_check_stop(STM32LowPower *power)
{
    bool event = power->for_event &&
                 power->soc->armv7m.cpu->env.event_register;

    if (power->mode == STM32_STOP && (power->irq_level || event)) {
        stm32_low_power_start_waking(power);
    }
}

void stm32_low_power_end_standby(STM32LowPower *power)
{
    if (power->mode >= STM32_STANDBY) {
        stm32_low_power_start_waking(power);
    }
}

void stm32_send_event(STM32SocState *soc)
{
    soc->armv7m.cpu->env.event_register = true;
    qemu_cpu_kick(CPU(soc->armv7m.cpu));
    stm32_low_power_check_stop(stm32_pwr_low_power(soc));
}

static void stm32_low_power_set_irq(void *opaque, int n, int level)
{
    STM32LowPower *power = opaque;

    power->irq_level = level;
    if (power->mode == STM32_RUN) {
        qemu_set_irq(power->cpu_irq, level);
    } else {
        stm32_low_power_check_stop(power);
    }
}

static void stm32_low_power_leave_stop(STM32LowPower *power)
{
    STM32SocState *soc = power->soc;
    CPUState *cpu = CPU(soc->armv7m.cpu);

    power->mode = STM32_RUN;
    if (power->for_event) {
        soc->armv7m.cpu->env.event_register = false;
    }
    stm32_pwr_note_end_of_stop(soc);
    stm32_rcc_set_stopped(soc, false);
    stm32_iwdg_set_frozen(soc, false);
    qemu_set_irq(power->cpu_irq, power->irq_level);
    cpu->halted = 0;
    qemu_cpu_kick(cpu);
}

static void stm32_low_power_wake(void *opaque)
{
    STM32LowPower *power = opaque;

    trace_stm32_low_power_wake(mode_names[power->mode]);
    power->waking = false;
    if (power->mode == STM32_STOP) {
        stm32_low_power_leave_stop(power);
    } else {
        stm32_soc_set_reset_cause(power->soc, power->mode == STM32_STANDBY
                                  ? STM32_RESET_STANDBY : STM32_RESET_SHUTDOWN);
        /* This is no reboot, so -no-reboot must not end QEMU */
        qemu_system_reset_request(SHUTDOWN_CAUSE_SUBSYSTEM_RESET);
    }
}

static void stm32_lose_memory(hwaddr base, MemoryRegion *memory)
{
    address_space_set(&address_space_memory, base, STM32_LOST_BYTE,
                      memory_region_size(memory), MEMTXATTRS_UNSPECIFIED);
}

static void stm32_low_power_lose_memories(STM32LowPower *power)
{
    STM32SocState *soc = power->soc;
    bool retains = power->mode == STM32_STANDBY && stm32_pwr_retains_sram(soc);
    bool is_l4 = soc->config.mcu.line->family == STM32_L4;

    stm32_lose_memory(STM32_SRAM_BASE, &soc->sram);
    if (soc->config.mcu.line->second_sram_kib && !(is_l4 && retains)) {
        stm32_lose_memory(STM32_SECOND_SRAM_BASE, &soc->second_sram);
    }
    if (!retains) {
        stm32_backup_sram_lose(soc);
    }
}

static bool stm32_low_power_ends_by_itself(STM32LowPower *power)
{
    STM32SocState *soc = power->soc;
    uint32_t lines = stm32_rtc_coming_lines(soc);

    if (power->waking || stm32_watchdog_will_bite(soc)) {
        return true;
    }
    if (power->mode != STM32_STOP) {
        return lines && stm32_pwr_heeds_rtc(soc);
    }
    for (; lines; lines &= lines - 1) {
        if (stm32_exti_would_wake(soc, ctz32(lines), true, power->for_event)) {
            return true;
        }
    }
    return stm32_lptim_will_wake(soc, power->for_event);
}

static bool stm32_low_power_heeds_a_pin(STM32LowPower *power)
{
    if (power->mode != STM32_STOP) {
        return stm32_pwr_heeds_a_pin(power->soc);
    }
    for (unsigned line = 0; line < STM32_EXTI_PIN_LINES; line++) {
        if (stm32_exti_would_wake(power->soc, line, true, power->for_event) ||
            stm32_exti_would_wake(power->soc, line, false, power->for_event)) {
            return true;
        }
    }
    return false;
}

static void stm32_low_power_advise(STM32LowPower *power)
{
    g_autofree char *where = NULL;

    if (power->told_of_endless_sleep || stm32_low_power_ends_by_itself(power)) {
        return;
    }
    power->told_of_endless_sleep = true;
    /* No access to a register is under way, so r15 is right */
    CPU(power->soc->armv7m.cpu)->mem_io_pc = 0;
    where = stm32_describe_pc(power->soc);
    warn_report("The firmware has entered %s mode in %s, and %s.",
                mode_names[power->mode], where,
                stm32_low_power_heeds_a_pin(power)
                ? "only a change on a pin can wake it"
                : "no pin, RTC event or watchdog is set to wake it");
}

/* The CPU has halted in a WFI or WFE, with SLEEPDEEP set. */
static void stm32_low_power_enter(Notifier *notifier, void *data)
{
    STM32LowPower *power = container_of(notifier, STM32LowPower,
                                        sleep_notifier);

    power->mode = stm32_pwr_chosen_mode(power->soc);
    power->for_event = *(bool *)data;
    trace_stm32_low_power_enter(mode_names[power->mode], power->for_event);
    qemu_irq_lower(power->cpu_irq);
    stm32_rcc_set_stopped(power->soc, true);
    stm32_iwdg_set_frozen(power->soc, power->mode == STM32_SHUTDOWN ||
        stm32_flash_freezes_iwdg(power->soc, power->mode == STM32_STANDBY));
    if (power->mode == STM32_STOP) {
        stm32_low_power_check_stop(power);
    } else {
        stm32_low_power_lose_memories(power);
        stm32_pwr_note_standby(power->soc);
    }
    stm32_low_power_advise(power);
}

void stm32_low_power_connect(STM32LowPower *power, STM32SocState *soc)
{
    NVICState *nvic = &soc->armv7m.nvic;

    power->soc = soc;
    power->cpu_irq = nvic->excpout;
    sysbus_connect_irq(SYS_BUS_DEVICE(nvic), 0,
                       qemu_allocate_irq(stm32_low_power_set_irq, power, 0));
    power->sleep_notifier.notify = stm32_low_power_enter;
    notifier_list_add(&soc->armv7m.cpu->deep_sleep_notifiers,
                      &power->sleep_notifier);
    timer_init_ns(&power->wake_timer, QEMU_CLOCK_VIRTUAL, stm32_low_power_wake,
                  power);
}

void stm32_low_power_reset(STM32LowPower *power)
{
    timer_del(&power->wake_timer);
    power->mode = STM32_RUN;
    power->for_event = false;
    power->waking = false;
    power->irq_level = false;
    power->soc->armv7m.cpu->env.event_register = false;
}

static int stm32_low_power_pre_save(void *opaque)
{
    STM32LowPower *power = opaque;

    power->saved_event = power->soc->armv7m.cpu->env.event_register;
    return 0;
}

static int stm32_low_power_post_load(void *opaque, int version_id)
{
    STM32LowPower *power = opaque;

    if (power->mode >= STM32_POWER_MODE_COUNT ||
        (power->waking && power->mode == STM32_RUN)) {
        return -EINVAL;
    }
    power->soc->armv7m.cpu->env.event_register = power->saved_event;
    if (power->waking) {
        timer_mod(&power->wake_timer, 0);
    }
    return 0;
}

const VMStateDescription vmstate_stm32_low_power = {
    .name = "stm32-low-power",
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = stm32_low_power_pre_save,
    .post_load = stm32_low_power_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_UINT8(mode, STM32LowPower),
        VMSTATE_BOOL(for_event, STM32LowPower),
        VMSTATE_BOOL(waking, STM32LowPower),
        VMSTATE_BOOL(irq_level, STM32LowPower),
        VMSTATE_BOOL(saved_event, STM32LowPower),
        VMSTATE_END_OF_LIST()
    }
};
