/*
 * What the other blocks of an STM32 need of its reset and clock control
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_RCC_H
#define HW_ARM_STM32_RCC_H

#include "hw/arm/stm32/block.h"

/*
 * Until firmware first writes RCC_CFGR, the F boards that a stock QEMU has too
 * keep its rates, and so no rate can be judged. The CPU runs at the board's top
 * speed. TIM2 to TIM5 of the F2 and F4 run at STM32_STOCK_TIMER_HZ, which no
 * setting reaches, and take a new prescaler at once.
 */
#define STM32_STOCK_TIMER_HZ 1000000000

bool stm32_rcc_is_stock(STM32SocState *soc);

/* Such as "APB2ENR", for a block that has an enable bit */
const char *stm32_rcc_enable_register(STM32BlockState *block);

bool stm32_rcc_pll_is_ready(STM32SocState *soc);

/* PWR_CR.DBP. The PWR gives it on each update, and the RCC keeps it. */
void stm32_rcc_set_backup_access(STM32SocState *soc, bool allowed);
bool stm32_rcc_has_backup_access(STM32SocState *soc);

/*
 * In Stop and Standby only RTCCLK and the LSI run. The MCU wakes on its
 * internal oscillator, with the HSE and the PLLs off.
 */
void stm32_rcc_set_stopped(STM32SocState *soc, bool stopped);

#endif
