/*
 * What vendor firmware needs of an STM32L4 on its way to the SPI bus
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_L4_H
#define HW_ARM_STM32_L4_H

#include "hw/arm/stm32l4x5_soc.h"

#define TYPE_STM32L4X5_CLOCKS "stm32l4x5-clocks"
#define TYPE_STM32L4X5_FLASH "stm32l4x5-flash"
#define TYPE_STM32L4X5_PWR "stm32l4x5-pwr"

/* Before @soc is realized: give it the crystal of a board */
bool stm32l4x5_set_crystal(Stm32l4x5SocState *soc, uint32_t hz, Error **errp);

/*
 * At the end of @soc's realize: add SPI, DMA, PWR, the flash interface, the
 * timers, the signature and the debug registers.
 */
bool stm32l4x5_system_realize(Stm32l4x5SocState *soc, Error **errp);

#endif
