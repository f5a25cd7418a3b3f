/*
 * What vendor firmware needs of an STM32F on its way to the SPI bus
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_SYSTEM_H
#define HW_ARM_STM32_SYSTEM_H

#include "hw/arm/stm32/rcc.h"

/*
 * In the SoC's instance_init: make @rcc its child, and give the SoC the
 * property "hse-frequency".
 */
void stm32_system_init(Object *soc, STM32FRccState *rcc, STM32Family family);

/*
 * At the end of the SoC's realize: realize @rcc, and add PWR, the flash
 * interface, the timers, the signature and the debug registers.
 */
bool stm32_system_realize(DeviceState *soc, DeviceState *armv7m,
                          STM32FRccState *rcc, Error **errp);

#endif
