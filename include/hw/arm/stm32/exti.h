/*
 * The inputs of an STM32's extended interrupt controller
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_EXTI_H
#define HW_ARM_STM32_EXTI_H

#include "hw/arm/stm32/block.h"

/* The lines below this come from the pins of the same number. */
#define STM32_EXTI_PIN_LINES 16

/*
 * The signal on @line has changed. A peripheral on one of the L4's direct lines
 * drives its interrupt itself, and calls this only for the sake of the event.
 */
void stm32_exti_edge(STM32SocState *soc, unsigned line, bool rising);

/* Whether an edge on @line would end a WFI, or a WFE if @for_event */
bool stm32_exti_would_wake(STM32SocState *soc, unsigned line, bool rising,
                           bool for_event);

/* The interrupt of @line is enabled and pending, but not yet taken. */
bool stm32_exti_awaits_cpu(STM32SocState *soc, unsigned line);

#endif
