/*
 * An STM32's own flash: what the F2, F4 and L4 have in common in SR and CR
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_FLASH_STATUS_H
#define HW_ARM_STM32_FLASH_STATUS_H

#include "hw/qemu-compat.h"
#include "internal.h"

FIELD(SR, EOP, 0, 1)
FIELD(SR, OPERR, 1, 1)
FIELD(SR, WRPERR, 4, 1)
FIELD(SR, PGAERR, 5, 1)
FIELD(SR, PGSERR, 7, 1)
FIELD(SR, BSY, 16, 1)
FIELD(CR, PG, 0, 1)
FIELD(CR, STRT, 16, 1)
FIELD(CR, EOPIE, 24, 1)
FIELD(CR, ERRIE, 25, 1)
FIELD(CR, LOCK, 31, 1)

#define RDP_LEVEL_0 0xaa
#define RDP_LEVEL_2 0xcc

/* For an STM32FlashFamily */
void stm32_flash_show_start(STM32FlashState *s);
void stm32_flash_show_end(STM32FlashState *s, bool failed);
bool stm32_flash_irq_level(STM32FlashState *s);

void stm32_flash_set_error(STM32FlashState *s, uint32_t flags);
uint32_t stm32_flash_bank_size(STM32FlashState *s);

/* These set WRPERR if they return false. */
bool stm32_flash_check_unprotected(STM32FlashState *s, uint32_t offset,
                                   uint32_t size);
bool stm32_flash_check_options_free(STM32FlashState *s, uint32_t rdp_level);

#endif
