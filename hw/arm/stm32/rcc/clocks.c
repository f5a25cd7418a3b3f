/*
 * The clock tree of an STM32: from the RCC's registers to every block's rate
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/trace.h"
#include "qemu/cutils.h"
#include "qemu/log.h"
#include "model.h"

#define LSE_HZ 32768

/*
 * A PLL beyond its range runs as set, within these bounds. They keep every
 * period within what a Clock can hold, and SysTick's above a nanosecond.
 */
#define PLL_MIN_HZ 1000000
#define PLL_MAX_HZ 900000000

bool stm32_rcc_is_ready(const STM32RccState *s, STM32Source source)
{
    const STM32Oscillator *oscillator = &s->model.oscillators[source];

    return s->parent_obj.regs[oscillator->reg] & oscillator->ready;
}

uint64_t stm32_rcc_source_hz(const STM32RccState *s, STM32Source source)
{
    uint64_t hz;

    switch (source) {
    case LSI:
        return s->model.lsi_hz;
    case LSE:
        return LSE_HZ;
    case MSI:
        return s->model.msi_hz(s);
    case HSI:
        return s->model.hsi_hz;
    case HSE:
        return s->parent_obj.soc->config.hse_frequency;
    case PLL:
        hz = MAX(s->model.decode_pll(s).hz[PLL_OUTPUT], PLL_MIN_HZ);
        return MIN(hz, PLL_MAX_HZ);
    default:
        return 0;
    }
}

/* As in QEMU's Clock, a period of 0 stands for a clock that is off. */
static uint64_t source_period(const STM32RccState *s, STM32Source source)
{
    bool runs = stm32_rcc_is_ready(s, source) &&
                (!s->stopped || source == LSI || source == LSE);
    uint64_t hz = runs ? stm32_rcc_source_hz(s, source) : 0;

    return CLOCK_PERIOD_FROM_HZ(hz);
}

static uint64_t sysclk_period(const STM32RccState *s)
{
    uint32_t cfgr = s->parent_obj.regs[s->model.cfgr];

    return source_period(s,
                         s->model.sysclk_sources[FIELD_EX32(cfgr, CFGR, SWS)]);
}

static uint64_t hclk_period(const STM32RccState *s)
{
    static const uint16_t dividers[] = {
        1, 1, 1, 1, 1, 1, 1, 1, 2, 4, 8, 16, 64, 128, 256, 512
    };
    uint32_t cfgr = s->parent_obj.regs[s->model.cfgr];

    return sysclk_period(s) * dividers[FIELD_EX32(cfgr, CFGR, HPRE)];
}

/* From HCLK to @bus */
static unsigned bus_divider(const STM32RccState *s, STM32ClockId bus)
{
    static const uint8_t dividers[] = { 1, 1, 1, 1, 2, 4, 8, 16 };
    uint32_t cfgr = s->parent_obj.regs[s->model.cfgr];

    if (bus < STM32_APB1) {
        return 1;
    }
    return dividers[extract32(cfgr, bus == STM32_APB2 ? s->model.ppre2_shift
                                                      : s->model.ppre1_shift,
                              3)];
}

static uint64_t rtc_period(const STM32RccState *s)
{
    static const STM32Source sources[] = { NO_SOURCE, LSE, LSI, HSE };
    uint32_t bdcr = s->parent_obj.regs[s->model.bdcr];
    STM32Source source = sources[FIELD_EX32(bdcr, BDCR, RTCSEL)];

    if (!FIELD_EX32(bdcr, BDCR, RTCEN)) {
        return 0;
    }
    return source_period(s, source) *
           (source == HSE ? s->model.rtc_divider(s) : 1);
}

static bool has_stock_timer_clock(const STM32BlockState *block)
{
    unsigned number;

    if (!stm32_rcc_is_stock(block->soc) || block->family == STM32_F1) {
        return false;
    }
    number = stm32_block_number(block);
    return number >= 2 && number <= 5;
}

static uint64_t timer_period(const STM32RccState *s, uint64_t hclk,
                             const STM32BlockState *block)
{
    unsigned factor = s->model.timer_factor ? s->model.timer_factor(s) : 2;

    if (hclk && has_stock_timer_clock(block)) {
        return CLOCK_PERIOD_FROM_HZ(STM32_STOCK_TIMER_HZ);
    }
    return hclk * DIV_ROUND_UP(bus_divider(s, block->row->clock), factor);
}

static uint64_t block_period(const STM32RccState *s, uint64_t hclk,
                             const STM32BlockState *block)
{
    const STM32Peripheral *row = block->row;
    STM32Source source = s->model.source_of ? s->model.source_of(s, row->name)
                                            : OWN_BUS;

    if (!block->enabled && block->soc->config.strict) {
        return 0;
    }
    if (row->clock == STM32_RTCCLK) {
        return rtc_period(s);
    }
    if (row->clock == STM32_LSI) {
        return CLOCK_PERIOD_FROM_HZ(s->model.lsi_hz);
    }
    if (source != OWN_BUS) {
        return source == SYSCLK ? sysclk_period(s) : source_period(s, source);
    }
    return block->ops->has_timer_clock ? timer_period(s, hclk, block)
                                       : hclk * bus_divider(s, row->clock);
}

void stm32_rcc_update_clocks(STM32RccState *s)
{
    STM32SocState *soc = s->parent_obj.soc;
    uint64_t hclk = hclk_period(s);
    uint64_t cpu = hclk && stm32_rcc_is_stock(soc)
                   ? CLOCK_PERIOD_FROM_HZ(soc->config.stock_hclk) : hclk;
    uint64_t hz = CLOCK_PERIOD_TO_HZ(hclk);

    trace_stm32_clocks(hz, hz / bus_divider(s, STM32_APB1),
                       hz / bus_divider(s, STM32_APB2));
    clock_update(soc->cpu_clock, cpu);
    for (unsigned i = 0; i < soc->blocks->len; i++) {
        STM32BlockState *block = soc->blocks->pdata[i];

        stm32_block_set_clock(block, block_period(s, hclk, block));
    }
}

void stm32_rcc_check_bus(STM32RccState *s, STM32BlockState *block)
{
    const STM32ClockLimits *limits = &block->soc->config.mcu.line->limits;
    STM32ClockId bus = block->row->clock;
    uint64_t period = hclk_period(s) * bus_divider(s, bus);
    uint64_t hz = CLOCK_PERIOD_TO_HZ(period);
    uint32_t limit = bus == STM32_APB2 ? limits->apb2 : limits->apb1;

    /* A period is rounded down, and so a rate up. */
    if (bus >= STM32_APB1 && hz > limit + limit / 1000) {
        g_autofree char *rate = freq_to_str(hz);
        g_autofree char *most = freq_to_str(limit);

        stm32_block_log(block, LOG_GUEST_ERROR, "Its bus runs at %s, and the "
                        "datasheet allows %s. Raise PPRE%d in RCC_CFGR.", rate,
                        most, bus == STM32_APB2 ? 2 : 1);
    }
}
