/*
 * The interface to the internal flash of the STM32F100, F205 and F405
 *
 * QEMU interface:
 *  + sysbus MMIO region 0: the registers
 *  + property "family": an STM32Family
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_FLASH_H
#define HW_ARM_STM32_FLASH_H

#define TYPE_STM32F_FLASH "stm32f-flash-interface"

#endif
