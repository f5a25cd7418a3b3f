/*
 * Tell the user when firmware drives an STM32's PLL beyond its limits
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/cutils.h"
#include "qemu/error-report.h"
#include "pll.h"

static char *stm32_pll_advice(const STM32Pll *pll, uint32_t hse_frequency)
{
    if (!pll->hz[PLL_OUTPUT]) {
        return g_strdup("It never locks, whatever hse-frequency is, because "
                        "PLLM or PLLN is 0");
    }
    if (pll->source != HSE) {
        return g_strdup("It runs from an internal oscillator, so its factors "
                        "are at fault, and not hse-frequency");
    }
    return g_strdup_printf("The board has hse-frequency=%" PRIu32 "; if the "
                           "firmware expects another crystal, give "
                           "-machine hse-frequency=HZ", hse_frequency);
}

bool stm32_pll_check(const STM32Pll *pll, const STM32SocConfig *config)
{
    static const char *const names[] = { "input", "VCO", "output" };
    const STM32ClockLimits *limits = &config->mcu.line->limits;
    const STM32Range range[PLL_STAGES] = {
        limits->pll_input, limits->vco, limits->pll_output
    };

    /* The output first, since that is the figure that users know */
    for (int stage = PLL_OUTPUT; stage >= PLL_INPUT; stage--) {
        uint64_t hz = pll->hz[stage];

        if (hz < range[stage].min || hz > range[stage].max) {
            g_autofree char *rate = freq_to_str(hz);
            g_autofree char *min = freq_to_str(range[stage].min);
            g_autofree char *max = freq_to_str(range[stage].max);
            g_autofree char *advice = stm32_pll_advice(pll,
                                                       config->hse_frequency);

            warn_report("The firmware has set the PLL's %s to %s, outside its "
                        "range of %s to %s. %s.", names[stage], rate, min, max,
                        advice);
            return false;
        }
    }
    return true;
}
