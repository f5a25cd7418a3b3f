/*
 * What the rest of an STM32 needs to know of its watchdogs
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_WATCHDOG_H
#define HW_ARM_STM32_WATCHDOG_H

#include "hw/arm/stm32/block.h"

/* One is counting, and QEMU's -action does not ignore it. */
bool stm32_watchdog_will_bite(STM32SocState *soc);

/* That, and its bite will start the firmware again. */
bool stm32_watchdog_will_reset(STM32SocState *soc);

/* Hold the IWDG's counter still, or let it go on. A reset does that too. */
void stm32_iwdg_set_frozen(STM32SocState *soc, bool frozen);

#endif
