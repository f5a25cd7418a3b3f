/*
 * The RCC of the STM32F2 and F4 (RM0033, RM0090, RM0368, RM0383 and RM0390,
 * "Reset and clock control")
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "model.h"

enum {
    PLLCFGR = 1, CFGR, CIR,
    AHB1RSTR = 0x10 / 4, AHB2RSTR, AHB3RSTR,
    APB1RSTR = 0x20 / 4, APB2RSTR,
    AHB1ENR = 0x30 / 4, AHB2ENR, AHB3ENR,
    APB1ENR = 0x40 / 4, APB2ENR,
    AHB1LPENR = 0x50 / 4, AHB2LPENR, AHB3LPENR,
    APB1LPENR = 0x60 / 4, APB2LPENR,
    BDCR = 0x70 / 4, CSR,
    SSCGR = 0x80 / 4, PLLI2SCFGR, PLLSAICFGR, DCKCFGR, CKGATENR, DCKCFGR2,
    NUM_REGS
};

FIELD(CR, PLLSAION, 28, 1)
FIELD(PLLCFGR, PLLM, 0, 6)
FIELD(PLLCFGR, PLLN, 6, 9)
FIELD(PLLCFGR, PLLP, 16, 2)
FIELD(PLLCFGR, PLLSRC, 22, 1)
FIELD(PLLCFGR, PLLR, 28, 3)
FIELD(CFGR, RTCPRE, 16, 5)
FIELD(CIR, PLLSAIRDYIE, 14, 1)
FIELD(AHB1ENR, CCMDATARAMEN, 20, 1)
FIELD(BDCR, LSEMOD, 3, 1)
FIELD(DCKCFGR, TIMPRE, 24, 1)

/* The value of SW that chooses the F446's output R of the PLL */
#define SW_PLLR 3

/* The F205's. PLLR is reserved there, but holds what is written to it. */
static const STM32Register layout[NUM_REGS] = {
    /*               name          reset       writable */
    [RCC_CR] =     { "CR",         0x00000083, 0x050d00f9 },
    [PLLCFGR] =    { "PLLCFGR",    0x24003010, 0x7f437fff },
    [CFGR] =       { "CFGR",       0x00000000, 0xfffffcf3 },
    [CIR] =        { "CIR",        0x00000000, 0x00003f00 },
    [AHB1RSTR] =   { "AHB1RSTR",   0x00000000, 0x226011ff },
    [AHB2RSTR] =   { "AHB2RSTR",   0x00000000, 0x000000f1 },
    [AHB3RSTR] =   { "AHB3RSTR",   0x00000000, 0x00000001 },
    [APB1RSTR] =   { "APB1RSTR",   0x00000000, 0x36fec9ff },
    [APB2RSTR] =   { "APB2RSTR",   0x00000000, 0x00075933 },
    [AHB1ENR] =    { "AHB1ENR",    0x00000000, 0x7e6411ff },
    [AHB2ENR] =    { "AHB2ENR",    0x00000000, 0x000000f1 },
    [AHB3ENR] =    { "AHB3ENR",    0x00000000, 0x00000001 },
    [APB1ENR] =    { "APB1ENR",    0x00000000, 0x36fec9ff },
    [APB2ENR] =    { "APB2ENR",    0x00000000, 0x00075f33 },
    [AHB1LPENR] =  { "AHB1LPENR",  0x7e6791ff, 0x7e6791ff },
    [AHB2LPENR] =  { "AHB2LPENR",  0x000000f1, 0x000000f1 },
    [AHB3LPENR] =  { "AHB3LPENR",  0x00000001, 0x00000001 },
    [APB1LPENR] =  { "APB1LPENR",  0x36fec9ff, 0x36fec9ff },
    [APB2LPENR] =  { "APB2LPENR",  0x00075f33, 0x00075f33 },
    [BDCR] =       { "BDCR",       0x00000000, 0x00018305 },
    [CSR] =        { "CSR",        0x0e000000, 0x00000001 },
    [SSCGR] =      { "SSCGR",      0x00000000, 0xcfffffff },
    [PLLI2SCFGR] = { "PLLI2SCFGR", 0x20003000, 0x70007fc0 },
};

/* What a trait adds to a register. The last row that has a name resets it. */
static const struct {
    uint32_t trait;
    unsigned reg;
    STM32Register adds;
} additions[] = {
    { STM32_TIMPRE, DCKCFGR, { "DCKCFGR", 0, R_DCKCFGR_TIMPRE_MASK } },
    { STM32_OVERDRIVE, RCC_CR, { .writable = R_CR_PLLSAION_MASK } },
    { STM32_OVERDRIVE, CIR, { .writable = R_CIR_PLLSAIRDYIE_MASK } },
    { STM32_OVERDRIVE, PLLI2SCFGR, { "PLLI2SCFGR", 0x24003000, 0x0f000000 } },
    { STM32_OVERDRIVE, PLLSAICFGR, { "PLLSAICFGR", 0x24003000, 0x7f007fc0 } },
    { STM32_OVERDRIVE, DCKCFGR, { .writable = 0x00f31f1f } },
    { STM32_PLLI2SM, PLLI2SCFGR, { "PLLI2SCFGR", 0x24003010, 0x0000003f } },
    { STM32_PLLI2SM, BDCR, { .writable = R_BDCR_LSEMOD_MASK } },
    { STM32_PLLR, PLLI2SCFGR, { .writable = 0x00030000 } },
    { STM32_PLLR, PLLSAICFGR, { "PLLSAICFGR", 0x04003010, 0x0003003f } },
    { STM32_PLLR, DCKCFGR, { .writable = 0x1e000000 } },
    { STM32_PLLR, CKGATENR, { "CKGATENR", 0, 0x0000007f } },
    { STM32_PLLR, DCKCFGR2, { "DCKCFGR2", 0, 0x3cc00000 } },
};

static void stm32f2_adapt(STM32RccState *s)
{
    STM32SocState *soc = s->parent_obj.soc;

    for (size_t i = 0; i < ARRAY_SIZE(additions); i++) {
        const STM32Register *adds = &additions[i].adds;
        STM32Register *info = &s->layout[additions[i].reg];

        if (stm32_soc_has(soc, additions[i].trait)) {
            info->writable |= adds->writable;
            info->reset = adds->name ? adds->reset : info->reset;
            info->name = adds->name ?: info->name;
        }
    }
    if (stm32_soc_has(soc, STM32_PLLR)) {
        s->model.sysclk_sources[SW_PLLR] = PLL;
    }
    if (soc->config.mcu.line->second_sram_kib) {
        s->layout[AHB1ENR].reset |= R_AHB1ENR_CCMDATARAMEN_MASK;
        s->layout[AHB1ENR].writable |= R_AHB1ENR_CCMDATARAMEN_MASK;
    }
}

static STM32Pll stm32f2_decode_pll(const STM32RccState *s)
{
    const uint32_t *regs = s->parent_obj.regs;
    uint32_t config = regs[PLLCFGR];
    STM32Pll pll = { FIELD_EX32(config, PLLCFGR, PLLSRC) ? HSE : HSI };
    uint64_t hz = stm32_rcc_source_hz(s, pll.source);
    unsigned m = FIELD_EX32(config, PLLCFGR, PLLM);
    unsigned divider = FIELD_EX32(regs[CFGR], CFGR, SWS) == SW_PLLR
                       ? MAX(FIELD_EX32(config, PLLCFGR, PLLR), 1)
                       : 2 * (FIELD_EX32(config, PLLCFGR, PLLP) + 1);

    if (m) {
        pll.hz[PLL_INPUT] = hz / m;
        pll.hz[PLL_VCO] = hz * FIELD_EX32(config, PLLCFGR, PLLN) / m;
        pll.hz[PLL_OUTPUT] = pll.hz[PLL_VCO] / divider;
    }
    return pll;
}

static unsigned stm32f2_rtc_divider(const STM32RccState *s)
{
    unsigned divider = FIELD_EX32(s->parent_obj.regs[CFGR], CFGR, RTCPRE);

    return divider > 1 ? divider : 0;
}

static unsigned stm32f2_timer_factor(const STM32RccState *s)
{
    return FIELD_EX32(s->parent_obj.regs[DCKCFGR], DCKCFGR, TIMPRE) ? 4 : 2;
}

const STM32RccModel stm32f2_f4_rcc_model = {
    .layout = layout,
    .num_regs = ARRAY_SIZE(layout),
    .cfgr = CFGR, .bdcr = BDCR, .csr = CSR,
    .ppre1_shift = 10, .ppre2_shift = 13,
    .rmvf = BIT(24),
    .irq_flags = { CIR, 0 },
    .irq_enables = { CIR, 8 },
    .irq_clears = { CIR, 16 },
    .buses = {
        [STM32_AHB1] = { AHB1ENR, AHB1RSTR, AHB1LPENR },
        [STM32_AHB2] = { AHB2ENR, AHB2RSTR, AHB2LPENR },
        [STM32_AHB3] = { AHB3ENR, AHB3RSTR, AHB3LPENR },
        [STM32_APB1] = { APB1ENR, APB1RSTR, APB1LPENR },
        [STM32_APB2] = { APB2ENR, APB2RSTR, APB2LPENR },
    },
    .lsi_hz = 32000, .hsi_hz = 16000000,
    .oscillators = {
        [LSI] = { CSR, BIT(0), BIT(1), BIT(0) },
        [LSE] = { BDCR, BIT(0), BIT(1), BIT(1) },
        [HSI] = { RCC_CR, BIT(0), BIT(1), BIT(2) },
        [HSE] = { RCC_CR, BIT(16), BIT(17), BIT(3) },
        [PLL] = { RCC_CR, BIT(24), BIT(25), BIT(4) },
        [PLL2] = { RCC_CR, BIT(26), BIT(27), BIT(5) },
        [PLL3] = { RCC_CR, BIT(28), BIT(29), BIT(6) },
    },
    .sysclk_sources = { HSI, HSE, PLL },
    .pll_settings = {
        { PLL, PLLCFGR, UINT32_MAX },
        { PLL2, PLLI2SCFGR, UINT32_MAX },
        { PLL3, PLLSAICFGR, UINT32_MAX },
    },
    .decode_pll = stm32f2_decode_pll,
    .rtc_divider = stm32f2_rtc_divider,
    .adapt = stm32f2_adapt,
    .timer_factor = stm32f2_timer_factor,
};
