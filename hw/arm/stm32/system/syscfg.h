/*
 * System configuration controller of the STM32, and the F1's AFIO
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_SYSTEM_SYSCFG_H
#define HW_ARM_STM32_SYSTEM_SYSCFG_H

#include "hw/arm/stm32/block.h"

/* The port whose pin drives the EXTI's @line. 0 is port A. */
unsigned stm32_syscfg_exti_port(const STM32BlockState *syscfg, unsigned line);

#endif
