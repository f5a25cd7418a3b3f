/*
 * Tell the user why firmware on an STM32 is stuck or wrong
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_ADVICE_H
#define HW_ARM_STM32_ADVICE_H

#include "hw/arm/stm32/block.h"

#define STM32_LOCKUP_EXIT_STATUS 5

/* Such as "HAL_I2C_Init (0x08001234)", or the address alone; to be freed */
char *stm32_describe_pc(STM32SocState *soc);

/*
 * The firmware has read @offset of @block, which will never change. If it keeps
 * doing that, say so once. @why follows the peripheral's name, as in "which
 * QEMU does not model".
 */
void stm32_note_poll(STM32BlockState *block, hwaddr offset, const char *why);

/* Watch for a lock-up, a fault handler that stays, and a misplaced stack. */
void stm32_watch_cpu(STM32SocState *soc);

#endif
