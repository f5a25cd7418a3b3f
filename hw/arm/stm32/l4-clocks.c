/*
 * What QEMU's RCC of the STM32L4x5 leaves out
 *
 * This follows each write to the RCC, to reset peripherals, to give the timers
 * their rate, and to warn of a PLL that is out of range.
 *
 * QEMU interface:
 *  + its parent is the SoC
 *  + clock outputs "apb1-timers" and "apb2-timers"
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/block.h"
#include "hw/arm/stm32/l4.h"
#include "hw/irq.h"
#include "hw/misc/stm32l4x5_rcc_internals.h"
#include "hw/qdev-clock.h"
#include "pll.h"

OBJECT_DECLARE_SIMPLE_TYPE(Stm32l4x5ClocksState, STM32L4X5_CLOCKS)

#define PLL_FROM_HSE 3

struct Stm32l4x5ClocksState {
    SysBusDevice parent_obj;

    Stm32l4x5RccState *rcc;
    Clock *apb1_timers;
    Clock *apb2_timers;
    bool pll_runs;
    bool warned_of_pll;
};

/* The SoC's children, by their bits in each reset register (RM0351, 6.4) */
typedef const char *const ResetLines[32];

static ResetLines ahb1_lines = { "dma1", "dma2" };
static ResetLines ahb2_lines = {
    "gpioa", "gpiob", "gpioc", "gpiod", "gpioe", "gpiof", "gpiog", "gpioh",
};
static ResetLines apb1_lines = {
    "tim2", "tim3", "tim4", "tim5", "tim6", "tim7",
    [14] = "spi[1]", "spi[2]",
    [28] = "pwr",
};
static ResetLines apb2_lines = {
    [11] = "tim1", "spi[0]", "tim8",
    [16] = "tim15", "tim16", "tim17",
};

/* From the STM32L475's datasheet, for voltage range 1 */
static const STM32PllRange pll_range[PLL_STAGES] = {
    [PLL_INPUT] = { 4000000, 16000000 },
    [PLL_VCO] = { 64000000, 344000000 },
    [PLL_OUTPUT] = { 8000000, 80000000 },
};

static void reset_peripherals(Stm32l4x5ClocksState *s, ResetLines lines,
                              uint32_t asserted)
{
    for (int bit = 0; bit < 32; bit++) {
        if (lines[bit] && (asserted & BIT(bit))) {
            stm32_reset_registers(OBJECT(s)->parent, lines[bit]);
        }
    }
}

/* The timers of a divided APB run at twice its rate */
static void update_timer_clock(Clock *timers, const RccClockMuxState *apb)
{
    clock_update(timers, clock_get(apb->srcs[0]) * MAX(apb->divider / 2, 1));
}

/* Only as it starts: HAL_RCC_DeInit() slows MSI before it stops the PLL */
static void check_pll(Stm32l4x5ClocksState *s)
{
    const Stm32l4x5RccState *rcc = s->rcc;
    const RccClockMuxState *mux = &rcc->clock_muxes[RCC_CLOCK_MUX_PLL_INPUT];
    uint32_t config = rcc->pllcfgr;
    bool ran = s->pll_runs;
    STM32Pll pll = {
        .from_hse = FIELD_EX32(config, PLLCFGR, PLLSRC) == PLL_FROM_HSE,
    };

    pll.hz[PLL_INPUT] = clock_get_hz(mux->srcs[mux->src]) /
                        (FIELD_EX32(config, PLLCFGR, PLLM) + 1);
    pll.hz[PLL_VCO] = pll.hz[PLL_INPUT] * FIELD_EX32(config, PLLCFGR, PLLN);
    pll.hz[PLL_OUTPUT] = pll.hz[PLL_VCO] /
                         (2 * (FIELD_EX32(config, PLLCFGR, PLLR) + 1));

    /* Firmware that only wants the PLL's other outputs leaves PLLREN clear */
    s->pll_runs = FIELD_EX32(rcc->cr, CR, PLLON) && pll.hz[PLL_INPUT] &&
                  FIELD_EX32(config, PLLCFGR, PLLREN);
    if (s->pll_runs && !ran && !s->warned_of_pll) {
        s->warned_of_pll = !stm32_pll_check(&pll, pll_range,
                                            rcc->hse_frequency);
    }
}

static void rcc_changed(void *opaque, int n, int level)
{
    Stm32l4x5ClocksState *s = opaque;
    const Stm32l4x5RccState *rcc = s->rcc;

    update_timer_clock(s->apb1_timers, &rcc->clock_muxes[RCC_CLOCK_MUX_PCLK1]);
    update_timer_clock(s->apb2_timers, &rcc->clock_muxes[RCC_CLOCK_MUX_PCLK2]);

    reset_peripherals(s, ahb1_lines, rcc->ahb1rstr);
    reset_peripherals(s, ahb2_lines, rcc->ahb2rstr);
    reset_peripherals(s, apb1_lines, rcc->apb1rstr1);
    reset_peripherals(s, apb2_lines, rcc->apb2rstr);

    check_pll(s);
}

static void stm32l4x5_clocks_init(Object *obj)
{
    Stm32l4x5ClocksState *s = STM32L4X5_CLOCKS(obj);

    s->apb1_timers = qdev_init_clock_out(DEVICE(obj), "apb1-timers");
    s->apb2_timers = qdev_init_clock_out(DEVICE(obj), "apb2-timers");
}

static void stm32l4x5_clocks_realize(DeviceState *dev, Error **errp)
{
    Stm32l4x5ClocksState *s = STM32L4X5_CLOCKS(dev);

    s->rcc = &STM32L4X5_SOC(OBJECT(s)->parent)->rcc;
    qdev_connect_gpio_out_named(DEVICE(s->rcc), "changed", 0,
                                qemu_allocate_irq(rcc_changed, s, 0));
}

static const VMStateDescription vmstate_stm32l4x5_clocks = {
    .name = TYPE_STM32L4X5_CLOCKS,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_CLOCK(apb1_timers, Stm32l4x5ClocksState),
        VMSTATE_CLOCK(apb2_timers, Stm32l4x5ClocksState),
        VMSTATE_END_OF_LIST()
    }
};

static void stm32l4x5_clocks_class_init(ObjectClass *klass, void *data)
{
    DEVICE_CLASS(klass)->realize = stm32l4x5_clocks_realize;
    DEVICE_CLASS(klass)->vmsd = &vmstate_stm32l4x5_clocks;
}

static const TypeInfo stm32l4x5_clocks_types[] = {
    {
        .name = TYPE_STM32L4X5_CLOCKS,
        .parent = TYPE_SYS_BUS_DEVICE,
        .instance_size = sizeof(Stm32l4x5ClocksState),
        .instance_init = stm32l4x5_clocks_init,
        .class_init = stm32l4x5_clocks_class_init,
    },
};

DEFINE_TYPES(stm32l4x5_clocks_types)
