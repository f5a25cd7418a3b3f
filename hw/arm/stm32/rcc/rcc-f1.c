/*
 * The RCC of the STM32F100 (RM0041, "Reset and clock control")
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/registerfields.h"
#include "rcc-model.h"

#define HSI_HZ 8000000

enum {
    CFGR = 1, CIR, APB2RSTR, APB1RSTR, AHBENR, APB2ENR, APB1ENR, BDCR, CSR,
    CFGR2 = 0x2c / 4,
};

FIELD(CFGR, PLLSRC, 16, 1)
FIELD(CFGR, PLLXTPRE, 17, 1)
FIELD(CFGR, PLLMUL, 18, 4)
FIELD(CFGR2, PREDIV1, 0, 4)

static const STM32Register layout[] = {
    /*              name        reset       writable */
    [RCC_CR] =    { "CR",       0x00000083, 0x010d00f9 },
    [CFGR] =      { "CFGR",     0x00000000, 0x073ffff3 },
    [CIR] =       { "CIR",      0x00000000, 0x00001f00 },
    [APB2RSTR] =  { "APB2RSTR", 0x00000000, 0x00075bfd },
    [APB1RSTR] =  { "APB1RSTR", 0x00000000, 0x787ec9ff },
    [AHBENR] =    { "AHBENR",   0x00000014, 0x00000157 },
    [APB2ENR] =   { "APB2ENR",  0x00000000, 0x00075bfd },
    [APB1ENR] =   { "APB1ENR",  0x00000000, 0x787ec9ff },
    [BDCR] =      { "BDCR",     0x00000000, 0x00018305 },
    [CSR] =       { "CSR",      0x0c000000, 0x00000001 },
    [CFGR2] =     { "CFGR2",    0x00000000, 0x0000000f },
};

static const STM32ResetLine reset_lines[] = {
    { APB1RSTR, 0, "tim2" },      { APB1RSTR, 1, "tim3" },
    { APB1RSTR, 2, "tim4" },      { APB1RSTR, 4, "tim6" },
    { APB1RSTR, 5, "tim7" },      { APB1RSTR, 14, "spi[1]" },
    { APB1RSTR, 17, "usart[1]" }, { APB1RSTR, 18, "usart[2]" },
    { APB1RSTR, 28, "pwr" },

    { APB2RSTR, 2, "gpioa" },     { APB2RSTR, 3, "gpiob" },
    { APB2RSTR, 4, "gpioc" },     { APB2RSTR, 5, "gpiod" },
    { APB2RSTR, 6, "gpioe" },     { APB2RSTR, 11, "tim1" },
    { APB2RSTR, 12, "spi[0]" },   { APB2RSTR, 14, "usart[0]" },
    { APB2RSTR, 16, "tim15" },    { APB2RSTR, 17, "tim16" },
    { APB2RSTR, 18, "tim17" },
};

static STM32Pll stm32f1_decode_pll(const STM32FRccState *s)
{
    const uint32_t *regs = s->parent_obj.regs;
    bool from_hse = FIELD_EX32(regs[CFGR], CFGR, PLLSRC);
    uint64_t source = from_hse ? s->hse_frequency : HSI_HZ;
    unsigned divider = from_hse ? FIELD_EX32(regs[CFGR2], CFGR2, PREDIV1) + 1
                                : 2;
    unsigned multiplier = MIN(FIELD_EX32(regs[CFGR], CFGR, PLLMUL) + 2, 16);

    return (STM32Pll) {
        .from_hse = from_hse,
        .hz[PLL_INPUT] = source / divider,
        .hz[PLL_OUTPUT] = source * multiplier / divider,
    };
}

/* PLLXTPRE and the lowest bit of PREDIV1 are one bit */
static void stm32f1_mirror(uint32_t *regs, unsigned reg)
{
    if (reg == CFGR) {
        regs[CFGR2] = deposit32(regs[CFGR2], 0, 1,
                                FIELD_EX32(regs[CFGR], CFGR, PLLXTPRE));
    } else if (reg == CFGR2) {
        regs[CFGR] = FIELD_DP32(regs[CFGR], CFGR, PLLXTPRE, regs[CFGR2] & 1);
    }
}

const STM32FRccModel stm32f100_rcc_model = {
    .layout = layout,
    .layout_len = ARRAY_SIZE(layout),
    .cfgr = CFGR, .cir = CIR, .bdcr = BDCR, .csr = CSR,
    .ppre1_shift = 8, .ppre2_shift = 11,
    .hsi_hz = HSI_HZ,
    .decode_pll = stm32f1_decode_pll,
    .pll_range = {
        [PLL_INPUT] = { 1000000, 24000000 },
        [PLL_OUTPUT] = { 16000000, 24000000 },
    },
    .pll_settings = {
        { CFGR, R_CFGR_PLLSRC_MASK | R_CFGR_PLLXTPRE_MASK | R_CFGR_PLLMUL_MASK,
          RCC_CR_PLLON },
        { CFGR2, R_CFGR2_PREDIV1_MASK, RCC_CR_PLLON },
    },
    .mirror = stm32f1_mirror,
    .reset_lines = reset_lines,
    .num_reset_lines = ARRAY_SIZE(reset_lines),
};
