/*
 * Power control of the STM32F100, F205 and F405
 *
 * QEMU interface:
 *  + sysbus MMIO region 0: the registers
 *  + property "family": an STM32Family
 *  + GPIO input "pll-ready"
 *  + GPIO output "backup-access": CR.DBP
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_PWR_H
#define HW_ARM_STM32_PWR_H

#define TYPE_STM32F_PWR "stm32f-pwr"

#endif
