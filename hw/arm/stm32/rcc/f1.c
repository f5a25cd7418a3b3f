/*
 * The RCC of the STM32F100 and F103 (RM0041 and RM0008, "Reset and clock
 * control")
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "model.h"

enum {
    CFGR = 1, CIR, APB2RSTR, APB1RSTR, AHBENR, APB2ENR, APB1ENR, BDCR, CSR,
    CFGR2 = 0x2c / 4,
};

FIELD(CFGR, PLLSRC, 16, 1)
FIELD(CFGR, PLLXTPRE, 17, 1)
FIELD(CFGR, PLLMUL, 18, 4)
FIELD(CFGR, USBPRE, 22, 1)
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

static void stm32f1_adapt(STM32RccState *s)
{
    if (!stm32_soc_has(s->parent_obj.soc, STM32_VALUE_LINE)) {
        s->layout[CFGR].writable |= R_CFGR_USBPRE_MASK;
        s->layout[CFGR2].name = NULL;
    }
}

static STM32Pll stm32f1_decode_pll(const STM32RccState *s)
{
    const uint32_t *regs = s->parent_obj.regs;
    STM32Source source = FIELD_EX32(regs[CFGR], CFGR, PLLSRC) ? HSE : HSI;
    uint64_t hz = stm32_rcc_source_hz(s, source);
    unsigned prediv = FIELD_EX32(regs[CFGR2], CFGR2, PREDIV1) + 1;
    unsigned divider = source == HSE ? prediv : 2;
    unsigned multiplier = MIN(FIELD_EX32(regs[CFGR], CFGR, PLLMUL) + 2, 16);

    return (STM32Pll) {
        .source = source,
        .hz[PLL_INPUT] = hz / divider,
        .hz[PLL_OUTPUT] = hz * multiplier / divider,
    };
}

static unsigned stm32f1_rtc_divider(const STM32RccState *s)
{
    return 128;
}

/* PLLXTPRE and the lowest bit of PREDIV1 are one bit */
static void stm32f1_store(STM32RccState *s, unsigned reg, uint32_t value)
{
    uint32_t *regs = s->parent_obj.regs;

    stm32_block_store(&s->parent_obj, reg, value);
    if (reg == CFGR) {
        regs[CFGR2] = deposit32(regs[CFGR2], 0, 1,
                                FIELD_EX32(regs[CFGR], CFGR, PLLXTPRE));
    } else if (reg == CFGR2) {
        regs[CFGR] = FIELD_DP32(regs[CFGR], CFGR, PLLXTPRE, regs[CFGR2] & 1);
    }
}

const STM32RccModel stm32f1_rcc_model = {
    .layout = layout,
    .num_regs = ARRAY_SIZE(layout),
    .cfgr = CFGR, .bdcr = BDCR, .csr = CSR,
    .ppre1_shift = 8, .ppre2_shift = 11,
    .rmvf = BIT(24),
    .irq_flags = { CIR, 0 },
    .irq_enables = { CIR, 8 },
    .irq_clears = { CIR, 16 },
    .buses = {
        [STM32_AHB1] = { AHBENR },
        [STM32_APB1] = { APB1ENR, APB1RSTR },
        [STM32_APB2] = { APB2ENR, APB2RSTR },
    },
    .lsi_hz = 40000, .hsi_hz = 8000000,
    .oscillators = {
        [LSI] = { CSR, BIT(0), BIT(1), BIT(0) },
        [LSE] = { BDCR, BIT(0), BIT(1), BIT(1) },
        [HSI] = { RCC_CR, BIT(0), BIT(1), BIT(2) },
        [HSE] = { RCC_CR, BIT(16), BIT(17), BIT(3) },
        [PLL] = { RCC_CR, BIT(24), BIT(25), BIT(4) },
    },
    .sysclk_sources = { HSI, HSE, PLL },
    .pll_settings = {
        { PLL, CFGR,
          R_CFGR_PLLSRC_MASK | R_CFGR_PLLXTPRE_MASK | R_CFGR_PLLMUL_MASK },
        { PLL, CFGR2, R_CFGR2_PREDIV1_MASK },
    },
    .decode_pll = stm32f1_decode_pll,
    .rtc_divider = stm32f1_rtc_divider,
    .adapt = stm32f1_adapt,
    .store = stm32f1_store,
};
