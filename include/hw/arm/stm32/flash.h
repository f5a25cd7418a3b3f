/*
 * An STM32's own flash, as the machine and the other blocks see it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_FLASH_H
#define HW_ARM_STM32_FLASH_H

#include "hw/arm/stm32/block.h"

/* What the ADC reads at the factory from its reference and its sensor */
#define STM32_F4_VREFINT_CAL 1502   /* 1.21 V of 3.3 V */
#define STM32_F4_TS_CAL1 959        /* at 30 degrees */
#define STM32_F4_TS_CAL2 1207       /* at 110 degrees */
#define STM32_L4_VREFINT_CAL 1654   /* 1.212 V of 3.0 V */
#define STM32_L4_TS_CAL1 1037
#define STM32_L4_TS_CAL2 1310

/* The values of SYSCFG_MEMRMP's MEM_MODE. With any other, nothing is there. */
typedef enum STM32BootMemory {
    STM32_BOOT_FLASH = 0,
    STM32_BOOT_SYSTEM_MEMORY = 1,
    STM32_BOOT_SRAM = 3,
} STM32BootMemory;

/*
 * Show @memory at address 0, and the second bank first if @swap_banks (FB_MODE)
 * and there are two. This costs nothing if nothing changes.
 */
void stm32_flash_remap(STM32SocState *soc, STM32BootMemory memory,
                       bool swap_banks);

/* FB_MODE as firmware finds it after a reset, by the option bit BFB2 */
bool stm32_flash_boots_from_second_bank(STM32SocState *soc);

/* Do the option bytes in force have each reset start the IWDG? */
bool stm32_flash_starts_iwdg(STM32SocState *soc);

/* Do they hold the IWDG still in Stop, or in Standby? Only the L4's can. */
bool stm32_flash_freezes_iwdg(STM32SocState *soc, bool in_standby);

/*
 * Load @kernel, if not NULL, and have the CPU reset with the machine. What this
 * and -device loader put in the flash is programmed once, as QEMU starts.
 */
void stm32_load_firmware(STM32SocState *soc, const char *kernel);

#endif
