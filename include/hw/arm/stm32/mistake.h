/*
 * A mistake of the firmware that a board would not forgive
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_MISTAKE_H
#define HW_ARM_STM32_MISTAKE_H

#include "hw/arm/stm32/block.h"

/* @format has no newline. */
void stm32_mistake(STM32SocState *soc, const char *format, ...)
    G_GNUC_PRINTF(2, 3);

#endif
