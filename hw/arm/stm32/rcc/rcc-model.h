/*
 * What differs between the RCCs of the STM32 families
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_RCC_MODEL_H
#define HW_ARM_STM32_RCC_MODEL_H

#include "hw/arm/stm32/rcc.h"
#include "pll.h"

/* The only register that is at the same offset in all of them */
#define RCC_CR 0

#define RCC_CR_HSION BIT(0)
#define RCC_CR_HSEON BIT(16)
#define RCC_CR_PLLON BIT(24)
#define RCC_CR_PLLI2SON BIT(26)

/* Bits that cannot change while the PLL that @on enables in CR is on */
typedef struct STM32PllSetting {
    unsigned reg;
    uint32_t mask;
    uint32_t on;
} STM32PllSetting;

/* A bit of a reset register, and the child of the SoC that it resets */
typedef struct STM32ResetLine {
    unsigned reg;
    unsigned bit;
    const char *device;
} STM32ResetLine;

struct STM32FRccModel {
    const STM32Register *layout;
    size_t layout_len;
    unsigned cfgr, cir, bdcr, csr;
    unsigned ppre1_shift, ppre2_shift;
    uint32_t hsi_hz;

    STM32Pll (*decode_pll)(const STM32FRccState *s);
    STM32PllRange pll_range[PLL_STAGES];
    STM32PllSetting pll_settings[2];

    /* Optional: after a write of @reg, update the bits that mirror it */
    void (*mirror)(uint32_t *regs, unsigned reg);

    const STM32ResetLine *reset_lines;
    size_t num_reset_lines;
};

extern const STM32FRccModel stm32f100_rcc_model;
extern const STM32FRccModel stm32f205_rcc_model;
extern const STM32FRccModel stm32f405_rcc_model;

#endif
