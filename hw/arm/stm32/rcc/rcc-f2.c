/*
 * The RCCs of the STM32F205 and F405 (RM0033 and RM0090, "Reset and clock
 * control"). They differ in the PLL's limits, and in the F405's CCM.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/registerfields.h"
#include "rcc-model.h"

#define HSI_HZ 16000000

enum {
    PLLCFGR = 1, CFGR, CIR,
    AHB1RSTR = 0x10 / 4, AHB2RSTR, AHB3RSTR,
    APB1RSTR = 0x20 / 4, APB2RSTR,
    AHB1ENR = 0x30 / 4, AHB2ENR, AHB3ENR,
    APB1ENR = 0x40 / 4, APB2ENR,
    AHB1LPENR = 0x50 / 4, AHB2LPENR, AHB3LPENR,
    APB1LPENR = 0x60 / 4, APB2LPENR,
    BDCR = 0x70 / 4, CSR,
    SSCGR = 0x80 / 4, PLLI2SCFGR,
};

FIELD(PLLCFGR, PLLM, 0, 6)
FIELD(PLLCFGR, PLLN, 6, 9)
FIELD(PLLCFGR, PLLP, 16, 2)
FIELD(PLLCFGR, PLLSRC, 22, 1)
FIELD(AHB1ENR, CCMDATARAMEN, 20, 1)

/* Bits 30 to 28 of PLLCFGR are reserved, but hold what is written to them */
#define LAYOUT(ccm) {                                           \
    /*               name          reset       writable */      \
    [RCC_CR] =     { "CR",         0x00000083, 0x050d00f9 },    \
    [PLLCFGR] =    { "PLLCFGR",    0x24003010, 0x7f437fff },    \
    [CFGR] =       { "CFGR",       0x00000000, 0xfffffcf3 },    \
    [CIR] =        { "CIR",        0x00000000, 0x00003f00 },    \
    [AHB1RSTR] =   { "AHB1RSTR",   0x00000000, 0x226011ff },    \
    [AHB2RSTR] =   { "AHB2RSTR",   0x00000000, 0x000000f1 },    \
    [AHB3RSTR] =   { "AHB3RSTR",   0x00000000, 0x00000001 },    \
    [APB1RSTR] =   { "APB1RSTR",   0x00000000, 0x36fec9ff },    \
    [APB2RSTR] =   { "APB2RSTR",   0x00000000, 0x00075933 },    \
    [AHB1ENR] =    { "AHB1ENR",    (ccm), (ccm) | 0x7e6411ff }, \
    [AHB2ENR] =    { "AHB2ENR",    0x00000000, 0x000000f1 },    \
    [AHB3ENR] =    { "AHB3ENR",    0x00000000, 0x00000001 },    \
    [APB1ENR] =    { "APB1ENR",    0x00000000, 0x36fec9ff },    \
    [APB2ENR] =    { "APB2ENR",    0x00000000, 0x00075f33 },    \
    [AHB1LPENR] =  { "AHB1LPENR",  0x7e6791ff, 0x7e6791ff },    \
    [AHB2LPENR] =  { "AHB2LPENR",  0x000000f1, 0x000000f1 },    \
    [AHB3LPENR] =  { "AHB3LPENR",  0x00000001, 0x00000001 },    \
    [APB1LPENR] =  { "APB1LPENR",  0x36fec9ff, 0x36fec9ff },    \
    [APB2LPENR] =  { "APB2LPENR",  0x00075f33, 0x00075f33 },    \
    [BDCR] =       { "BDCR",       0x00000000, 0x00018305 },    \
    [CSR] =        { "CSR",        0x0e000000, 0x00000001 },    \
    [SSCGR] =      { "SSCGR",      0x00000000, 0xcfffffff },    \
    [PLLI2SCFGR] = { "PLLI2SCFGR", 0x20003000, 0x70007fc0 },    \
}

static const STM32Register f205_layout[] = LAYOUT(0);
static const STM32Register f405_layout[] = LAYOUT(R_AHB1ENR_CCMDATARAMEN_MASK);

static const STM32ResetLine reset_lines[] = {
    { AHB1RSTR, 0, "gpioa" },     { AHB1RSTR, 1, "gpiob" },
    { AHB1RSTR, 2, "gpioc" },     { AHB1RSTR, 3, "gpiod" },
    { AHB1RSTR, 4, "gpioe" },     { AHB1RSTR, 5, "gpiof" },
    { AHB1RSTR, 6, "gpiog" },     { AHB1RSTR, 7, "gpioh" },
    { AHB1RSTR, 8, "gpioi" },     { AHB1RSTR, 21, "dma1" },
    { AHB1RSTR, 22, "dma2" },

    { APB1RSTR, 0, "tim2" },      { APB1RSTR, 1, "tim3" },
    { APB1RSTR, 2, "tim4" },      { APB1RSTR, 3, "tim5" },
    { APB1RSTR, 4, "tim6" },      { APB1RSTR, 5, "tim7" },
    { APB1RSTR, 6, "tim12" },     { APB1RSTR, 7, "tim13" },
    { APB1RSTR, 8, "tim14" },     { APB1RSTR, 14, "spi[1]" },
    { APB1RSTR, 15, "spi[2]" },   { APB1RSTR, 17, "usart[1]" },
    { APB1RSTR, 18, "usart[2]" }, { APB1RSTR, 19, "usart[3]" },
    { APB1RSTR, 20, "usart[4]" }, { APB1RSTR, 28, "pwr" },

    { APB2RSTR, 0, "tim1" },      { APB2RSTR, 1, "tim8" },
    { APB2RSTR, 4, "usart[0]" },  { APB2RSTR, 5, "usart[5]" },
    { APB2RSTR, 8, "adc[0]" },    { APB2RSTR, 8, "adc[1]" },
    { APB2RSTR, 8, "adc[2]" },    { APB2RSTR, 12, "spi[0]" },
    { APB2RSTR, 14, "syscfg" },   { APB2RSTR, 16, "tim9" },
    { APB2RSTR, 17, "tim10" },    { APB2RSTR, 18, "tim11" },
};

static STM32Pll stm32f2_decode_pll(const STM32FRccState *s)
{
    uint32_t pllcfgr = s->parent_obj.regs[PLLCFGR];
    STM32Pll pll = { .from_hse = FIELD_EX32(pllcfgr, PLLCFGR, PLLSRC) };
    uint64_t source = pll.from_hse ? s->hse_frequency : HSI_HZ;
    unsigned m = FIELD_EX32(pllcfgr, PLLCFGR, PLLM);
    unsigned n = FIELD_EX32(pllcfgr, PLLCFGR, PLLN);
    unsigned p = 2 * (FIELD_EX32(pllcfgr, PLLCFGR, PLLP) + 1);

    if (m) {
        pll.hz[PLL_INPUT] = source / m;
        pll.hz[PLL_VCO] = source * n / m;
        pll.hz[PLL_OUTPUT] = pll.hz[PLL_VCO] / p;
    }
    return pll;
}

#define MODEL(registers, vco_min, output_max) {                 \
    .layout = (registers),                                      \
    .layout_len = ARRAY_SIZE(registers),                        \
    .cfgr = CFGR, .cir = CIR, .bdcr = BDCR, .csr = CSR,         \
    .ppre1_shift = 10, .ppre2_shift = 13,                       \
    .hsi_hz = HSI_HZ,                                           \
    .decode_pll = stm32f2_decode_pll,                           \
    .pll_range = {                                              \
        [PLL_INPUT] = { 950000, 2100000 },                      \
        [PLL_VCO] = { (vco_min), 432000000 },                   \
        [PLL_OUTPUT] = { 24000000, (output_max) },              \
    },                                                          \
    .pll_settings = {                                           \
        { PLLCFGR, UINT32_MAX, RCC_CR_PLLON },                  \
        { PLLI2SCFGR, UINT32_MAX, RCC_CR_PLLI2SON },            \
    },                                                          \
    .reset_lines = reset_lines,                                 \
    .num_reset_lines = ARRAY_SIZE(reset_lines),                 \
}

/* The limits are those of the datasheets' "Main PLL characteristics" */
const STM32FRccModel stm32f205_rcc_model =
    MODEL(f205_layout, 192000000, 120000000);
const STM32FRccModel stm32f405_rcc_model =
    MODEL(f405_layout, 100000000, 168000000);
