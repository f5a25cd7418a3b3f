/*
 * Reset and clock control of the STM32F100, F205 and F405
 *
 * QEMU interface:
 *  + sysbus MMIO region 0: the registers
 *  + sysbus IRQ 0: an oscillator has become ready
 *  + property "family": an STM32Family
 *  + property "hse-frequency": the crystal, in Hz
 *  + clock input "boardclk": HCLK until firmware first writes CFGR
 *  + clock outputs "hclk", "apb1-timers" and "apb2-timers"
 *  + clock output "tim2-5": STM32_TIMER_UNSET_HZ until then, and after it the
 *    same as "apb1-timers"
 *  + GPIO input "backup-access": PWR_CR.DBP
 *  + GPIO input "sysresetreq": the CPU asks for a system reset
 *  + GPIO output "pll-ready"
 *
 * The reset registers act on the other children of the RCC's parent. The
 * enable registers are only stored.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_RCC_H
#define HW_ARM_STM32_RCC_H

#include "hw/arm/stm32/block.h"
#include "hw/clock.h"

#define TYPE_STM32F_RCC "stm32f-rcc"
OBJECT_DECLARE_SIMPLE_TYPE(STM32FRccState, STM32F_RCC)

typedef struct STM32FRccModel STM32FRccModel;

struct STM32FRccState {
    STM32BlockState parent_obj;

    uint8_t family;
    uint32_t hse_frequency;
    const STM32FRccModel *model;

    Clock *boardclk;
    Clock *hclk;
    Clock *apb1_timers;
    Clock *apb2_timers;
    Clock *tim2_5;
    qemu_irq irq;
    qemu_irq pll_ready;

    bool clock_is_set;
    bool backup_access;
    bool software_reset;
    bool warned_of_pll;
};

#endif
