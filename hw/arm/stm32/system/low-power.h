/*
 * The Stop, Standby and Shutdown modes of the STM32
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_SYSTEM_LOW_POWER_H
#define HW_ARM_STM32_SYSTEM_LOW_POWER_H

#include "hw/arm/stm32/block.h"
#include "qemu/notify.h"
#include "qemu/timer.h"

/* Every byte of an SRAM that has been without power */
#define STM32_LOST_BYTE 0x5a

typedef enum STM32PowerMode {
    STM32_RUN,
    STM32_STOP,
    STM32_STANDBY,
    STM32_SHUTDOWN,
    STM32_POWER_MODE_COUNT
} STM32PowerMode;

/* A part of the PWR. It stands between the NVIC and the CPU. */
typedef struct STM32LowPower {
    STM32SocState *soc;
    Notifier sleep_notifier;
    qemu_irq cpu_irq;
    QEMUTimer wake_timer;
    bool told_of_endless_sleep;

    uint8_t mode;
    bool for_event;     /* it was entered by WFE */
    bool waking;
    bool irq_level;     /* the NVIC's output */
    bool saved_event;   /* the CPU's event register, in a snapshot */
} STM32LowPower;

extern const VMStateDescription vmstate_stm32_low_power;

void stm32_low_power_connect(STM32LowPower *power, STM32SocState *soc);
void stm32_low_power_reset(STM32LowPower *power);

/* Leave Standby or Shutdown, if the MCU is in one of them. */
void stm32_low_power_end_standby(STM32LowPower *power);

/* Set the CPU's event register, which ends a WFE. */
void stm32_send_event(STM32SocState *soc);

/* SCR.SEVONPEND */
bool stm32_pending_is_event(STM32SocState *soc);

/* Whether @irq, which may be STM32_NO_IRQ, would end a WFI */
bool stm32_irq_would_wake(STM32SocState *soc, int irq);

#endif
