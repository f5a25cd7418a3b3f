/*
 * A mistake of the firmware that a board would not forgive
 *
 * It is logged once. With strict=on it also counts for each flash chip, whose
 * on-mistake then acts.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_MISTAKE_H
#define HW_ARM_STM32_MISTAKE_H

#include "hw/arm/stm32/block.h"
#include "hw/ssi/ssi-chip.h"

/* @text has no newline. */
void stm32_report_mistake(STM32SocState *soc, SSIMistake kind,
                          const char *text);

/* The same, for a peripheral that is used without its clock */
void stm32_mistake(STM32SocState *soc, const char *format, ...)
    G_GNUC_PRINTF(2, 3);

/* The number of this MCU's reference manual, such as "RM0090" */
const char *stm32_manual(const STM32SocState *soc);

#endif
