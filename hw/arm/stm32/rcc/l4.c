/*
 * The RCC of the STM32L4 (RM0351, "Reset and clock control")
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "model.h"

enum {
    ICSCR = 1, CFGR, PLLCFGR, PLLSAI1CFGR, PLLSAI2CFGR, CIER, CIFR, CICR,
    AHB1RSTR = 0x28 / 4, AHB2RSTR, AHB3RSTR,
    APB1RSTR1 = 0x38 / 4, APB1RSTR2, APB2RSTR,
    AHB1ENR = 0x48 / 4, AHB2ENR, AHB3ENR,
    APB1ENR1 = 0x58 / 4, APB1ENR2, APB2ENR,
    AHB1SMENR = 0x68 / 4, AHB2SMENR, AHB3SMENR,
    APB1SMENR1 = 0x78 / 4, APB1SMENR2, APB2SMENR,
    CCIPR = 0x88 / 4,
    BDCR = 0x90 / 4, CSR,
};

FIELD(CR, MSIRGSEL, 3, 1)
FIELD(CR, MSIRANGE, 4, 4)
FIELD(CFGR, STOPWUCK, 15, 1)
FIELD(PLLCFGR, PLLSRC, 0, 2)
FIELD(PLLCFGR, PLLM, 4, 3)
FIELD(PLLCFGR, PLLN, 8, 7)
FIELD(PLLCFGR, PLLREN, 24, 1)
FIELD(PLLCFGR, PLLR, 25, 2)
FIELD(CSR, MSISRANGE, 8, 4)

/* A PLL's outputs can be turned on and off while it runs. */
#define PLL_OUTPUT_ENABLES 0x01110000

static const STM32Register layout[] = {
    /*                name           reset       writable */
    [RCC_CR] =      { "CR",          0x00000063, 0x150d0bfd },
    [ICSCR] =       { "ICSCR",       0x106e0082, 0x1f00ff00 },
    [CFGR] =        { "CFGR",        0x00000000, 0x7700bff3 },
    [PLLCFGR] =     { "PLLCFGR",     0x00001000, 0x07737f73 },
    [PLLSAI1CFGR] = { "PLLSAI1CFGR", 0x00001000, 0x07737f00 },
    [PLLSAI2CFGR] = { "PLLSAI2CFGR", 0x00001000, 0x07037f00 },
    [CIER] =        { "CIER",        0x00000000, 0x000002ff },
    [CIFR] =        { "CIFR" },
    [CICR] =        { "CICR" },
    [AHB1RSTR] =    { "AHB1RSTR",    0x00000000, 0x00011103 },
    [AHB2RSTR] =    { "AHB2RSTR",    0x00000000, 0x000530ff },
    [AHB3RSTR] =    { "AHB3RSTR",    0x00000000, 0x00000101 },
    [APB1RSTR1] =   { "APB1RSTR1",   0x00000000, 0xf2fec23f },
    [APB1RSTR2] =   { "APB1RSTR2",   0x00000000, 0x00000025 },
    [APB2RSTR] =    { "APB2RSTR",    0x00000000, 0x01677c01 },
    [AHB1ENR] =     { "AHB1ENR",     0x00000100, 0x00011103 },
    [AHB2ENR] =     { "AHB2ENR",     0x00000000, 0x000530ff },
    [AHB3ENR] =     { "AHB3ENR",     0x00000000, 0x00000101 },
    [APB1ENR1] =    { "APB1ENR1",    0x00000000, 0xf2feca3f },
    [APB1ENR2] =    { "APB1ENR2",    0x00000000, 0x00000025 },
    [APB2ENR] =     { "APB2ENR",     0x00000000, 0x01677c81 },
    [AHB1SMENR] =   { "AHB1SMENR",   0x00011303, 0x00011303 },
    [AHB2SMENR] =   { "AHB2SMENR",   0x000532ff, 0x000532ff },
    [AHB3SMENR] =   { "AHB3SMENR",   0x00000101, 0x00000101 },
    [APB1SMENR1] =  { "APB1SMENR1",  0xf2feca3f, 0xf2feca3f },
    [APB1SMENR2] =  { "APB1SMENR2",  0x00000025, 0x00000025 },
    [APB2SMENR] =   { "APB2SMENR",   0x01677c01, 0x01677c01 },
    [CCIPR] =       { "CCIPR",       0x00000000, 0xffffffff },
    [BDCR] =        { "BDCR",        0x00000000, 0x0301833d },
    [CSR] =         { "CSR",         0x0c000600, 0x00000f01 },
};

static const uint16_t msi_khz[] = {
    100, 200, 400, 800, 1000, 2000, 4000, 8000, 16000, 24000, 32000, 48000
};

static uint32_t stm32l4_msi_hz(const STM32RccState *s)
{
    const uint32_t *regs = s->parent_obj.regs;
    unsigned range = FIELD_EX32(regs[RCC_CR], CR, MSIRGSEL)
                     ? FIELD_EX32(regs[RCC_CR], CR, MSIRANGE)
                     : FIELD_EX32(regs[CSR], CSR, MSISRANGE);

    return msi_khz[MIN(range, ARRAY_SIZE(msi_khz) - 1)] * 1000;
}

static STM32Pll stm32l4_decode_pll(const STM32RccState *s)
{
    static const STM32Source sources[] = { NO_SOURCE, MSI, HSI, HSE };
    uint32_t config = s->parent_obj.regs[PLLCFGR];
    STM32Pll pll = { sources[FIELD_EX32(config, PLLCFGR, PLLSRC)] };
    uint64_t hz = stm32_rcc_source_hz(s, pll.source);
    unsigned m = FIELD_EX32(config, PLLCFGR, PLLM) + 1;

    pll.hz[PLL_INPUT] = hz / m;
    pll.hz[PLL_VCO] = hz * FIELD_EX32(config, PLLCFGR, PLLN) / m;
    pll.hz[PLL_OUTPUT] = pll.hz[PLL_VCO] /
                         (2 * (FIELD_EX32(config, PLLCFGR, PLLR) + 1));
    pll.output_is_off = !FIELD_EX32(config, PLLCFGR, PLLREN);
    return pll;
}

static unsigned stm32l4_rtc_divider(const STM32RccState *s)
{
    return 32;
}

/* MSIRGSEL can only be set, and a range that does not exist is not taken. */
static void stm32l4_store(STM32RccState *s, unsigned reg, uint32_t value)
{
    uint32_t cr = s->parent_obj.regs[RCC_CR];

    if (reg == RCC_CR) {
        value |= cr & R_CR_MSIRGSEL_MASK;
        if (FIELD_EX32(value, CR, MSIRANGE) >= ARRAY_SIZE(msi_khz)) {
            value = FIELD_DP32(value, CR, MSIRANGE,
                               FIELD_EX32(cr, CR, MSIRANGE));
        }
    } else if (reg == CSR && !FIELD_EX32(cr, CR, MSIRGSEL)) {
        /* The range cannot change while it is the one in use */
        value = FIELD_DP32(value, CSR, MSISRANGE,
                           FIELD_EX32(s->parent_obj.regs[CSR], CSR, MSISRANGE));
    }
    stm32_block_store(&s->parent_obj, reg, value);
}

static STM32Source stm32l4_source_of(const STM32RccState *s,
                                     const char *peripheral)
{
    /* Its two bits in CCIPR, and what the value 1 stands for */
    static const struct {
        const char *name;
        unsigned shift;
        STM32Source second;
    } choices[] = {
        { "usart1", 0, SYSCLK }, { "usart2", 2, SYSCLK },
        { "usart3", 4, SYSCLK }, { "uart4", 6, SYSCLK },
        { "uart5", 8, SYSCLK },  { "lpuart1", 10, SYSCLK },
        { "lptim1", 18, LSI },   { "lptim2", 20, LSI },
    };
    uint32_t ccipr = s->parent_obj.regs[CCIPR];

    for (size_t i = 0; i < ARRAY_SIZE(choices); i++) {
        const STM32Source sources[] = { OWN_BUS, choices[i].second, HSI, LSE };
        unsigned choice = extract32(ccipr, choices[i].shift, 2);

        if (choice && g_str_equal(choices[i].name, peripheral)) {
            return sources[choice];
        }
    }
    return OWN_BUS;
}

static unsigned stm32l4_wakes_on(const STM32RccState *s)
{
    return FIELD_EX32(s->parent_obj.regs[CFGR], CFGR, STOPWUCK);
}

const STM32RccModel stm32l4_rcc_model = {
    .layout = layout,
    .num_regs = ARRAY_SIZE(layout),
    .cfgr = CFGR, .bdcr = BDCR, .csr = CSR,
    .ppre1_shift = 8, .ppre2_shift = 11,
    .rmvf = BIT(23),
    .irq_flags = { CIFR },
    .irq_enables = { CIER },
    .irq_clears = { CICR },
    .buses = {
        [STM32_AHB1] = { AHB1ENR, AHB1RSTR },
        [STM32_AHB2] = { AHB2ENR, AHB2RSTR },
        [STM32_AHB3] = { AHB3ENR, AHB3RSTR },
        [STM32_APB1] = { APB1ENR1, APB1RSTR1 },
        [STM32_APB1_2] = { APB1ENR2, APB1RSTR2 },
        [STM32_APB2] = { APB2ENR, APB2RSTR },
    },
    .lsi_hz = 32000, .hsi_hz = 16000000,
    .oscillators = {
        [LSI] = { CSR, BIT(0), BIT(1), BIT(0) },
        [LSE] = { BDCR, BIT(0), BIT(1), BIT(1) },
        [MSI] = { RCC_CR, BIT(0), BIT(1), BIT(2) },
        [HSI] = { RCC_CR, BIT(8), BIT(10), BIT(3) },
        [HSE] = { RCC_CR, BIT(16), BIT(17), BIT(4) },
        [PLL] = { RCC_CR, BIT(24), BIT(25), BIT(5) },
        [PLL2] = { RCC_CR, BIT(26), BIT(27), BIT(6) },
        [PLL3] = { RCC_CR, BIT(28), BIT(29), BIT(7) },
    },
    .sysclk_sources = { MSI, HSI, HSE, PLL },
    .pll_settings = {
        { PLL, PLLCFGR, ~PLL_OUTPUT_ENABLES },
        { PLL2, PLLSAI1CFGR, ~PLL_OUTPUT_ENABLES },
        { PLL3, PLLSAI2CFGR, ~PLL_OUTPUT_ENABLES },
    },
    .decode_pll = stm32l4_decode_pll,
    .rtc_divider = stm32l4_rtc_divider,
    .store = stm32l4_store,
    .msi_hz = stm32l4_msi_hz,
    .source_of = stm32l4_source_of,
    .wakes_on = stm32l4_wakes_on,
};
