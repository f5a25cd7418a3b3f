/*
 * The debug registers of an STM32 that firmware uses by itself
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_DEBUG_H
#define HW_ARM_STM32_DEBUG_H

/*
 * Give @armv7m, which is realized, the DWT's cycle counter with the DEMCR
 * that enables it, and a DBGMCU that reports @idcode.
 */
bool stm32_debug_create(DeviceState *soc, DeviceState *armv7m, uint32_t idcode,
                        Error **errp);

#endif
