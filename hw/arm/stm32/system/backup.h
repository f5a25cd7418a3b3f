/*
 * The memories in an STM32's backup domain, and its write protection
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_SYSTEM_BACKUP_H
#define HW_ARM_STM32_SYSTEM_BACKUP_H

#include "hw/arm/stm32/block.h"

/* Whether PWR_CR.DBP lets firmware write @reg. A refusal is logged. */
bool stm32_backup_check_access(STM32BlockState *block, unsigned reg);

static inline bool stm32_resets_backup_domain(STM32Reset cause)
{
    return cause == STM32_RESET_POWER_ON || cause == STM32_RESET_BACKUP_DOMAIN;
}

/* The backup SRAM, if there is one, has lost its power. */
void stm32_backup_sram_lose(STM32SocState *soc);

#endif
