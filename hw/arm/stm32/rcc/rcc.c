/*
 * Reset and clock control of the STM32F100, F205 and F405
 *
 * An oscillator is ready as soon as it is on, and never fails.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/timer.h"
#include "hw/irq.h"
#include "hw/qdev-clock.h"
#include "hw/qdev-properties.h"
#include "hw/registerfields.h"
#include "qemu/log.h"
#include "rcc-model.h"
#include "system/runstate.h"

FIELD(CFGR, SW, 0, 2)
FIELD(CFGR, SWS, 2, 2)
FIELD(CFGR, HPRE, 4, 4)
FIELD(CIR, FLAGS, 0, 6)
FIELD(CIR, ENABLES, 8, 6)
FIELD(CIR, CLEARS, 16, 6)
FIELD(BDCR, LSEON, 0, 1)
FIELD(BDCR, RTCSEL, 8, 2)
FIELD(BDCR, BDRST, 16, 1)
FIELD(CSR, LSION, 0, 1)
FIELD(CSR, RMVF, 24, 1)
FIELD(CSR, FLAGS, 25, 7)
FIELD(CSR, PINRSTF, 26, 1)
FIELD(CSR, SFTRSTF, 28, 1)

/* Each oscillator's ready bit is the one above its enable bit */
#define READY(on) ((on) << 1)

/* In the order of their bits in CIR */
enum { LSI, LSE, HSI, HSE, PLL, PLLI2S };

/* The values of SW and SWS */
enum { SYSCLK_HSI, SYSCLK_HSE, SYSCLK_PLL };

/*
 * A PLL beyond its range runs as set, within these bounds. They keep every
 * period within what a Clock can hold, and SysTick's above a nanosecond.
 */
#define PLL_MIN_HZ 1000000
#define PLL_MAX_HZ 900000000

static uint32_t stm32f_rcc_pll_source(const STM32Pll *pll)
{
    return pll->from_hse ? RCC_CR_HSEON : RCC_CR_HSION;
}

/* The bits of CR that must be on for SYSCLK to come from @source */
static uint32_t stm32f_rcc_needed_by(STM32FRccState *s, unsigned source)
{
    STM32Pll pll = s->model->decode_pll(s);

    switch (source) {
    case SYSCLK_HSE:
        return RCC_CR_HSEON;
    case SYSCLK_PLL:
        return RCC_CR_PLLON | stm32f_rcc_pll_source(&pll);
    default:
        return RCC_CR_HSION;
    }
}

static uint64_t stm32f_rcc_sysclk_hz(STM32FRccState *s, uint32_t cfgr)
{
    uint64_t pll_hz = s->model->decode_pll(s).hz[PLL_OUTPUT];

    switch (FIELD_EX32(cfgr, CFGR, SWS)) {
    case SYSCLK_HSE:
        return s->hse_frequency;
    case SYSCLK_PLL:
        pll_hz = MAX(pll_hz, PLL_MIN_HZ);
        return MIN(pll_hz, PLL_MAX_HZ);
    default:
        return s->model->hsi_hz;
    }
}

/* The timers of a divided APB run at twice its rate */
static unsigned stm32f_rcc_timer_divider(uint32_t cfgr, unsigned ppre_shift)
{
    static const uint8_t dividers[] = { 1, 1, 1, 1, 1, 2, 4, 8 };

    return dividers[extract32(cfgr, ppre_shift, 3)];
}

static void stm32f_rcc_update_clocks(STM32FRccState *s)
{
    static const uint16_t ahb_dividers[] = {
        1, 1, 1, 1, 1, 1, 1, 1, 2, 4, 8, 16, 64, 128, 256, 512
    };
    const STM32FRccModel *model = s->model;
    uint32_t cfgr = s->parent_obj.regs[model->cfgr];
    uint64_t hz = stm32f_rcc_sysclk_hz(s, cfgr);
    uint64_t hclk = CLOCK_PERIOD_FROM_HZ(hz) *
                    ahb_dividers[FIELD_EX32(cfgr, CFGR, HPRE)];
    uint64_t apb1 = hclk * stm32f_rcc_timer_divider(cfgr, model->ppre1_shift);
    uint64_t apb2 = hclk * stm32f_rcc_timer_divider(cfgr, model->ppre2_shift);

    clock_update(s->apb1_timers, apb1);
    clock_update(s->apb2_timers, apb2);
    if (s->clock_is_set) {
        clock_update(s->hclk, hclk);
        clock_update(s->tim2_5, apb1);
    } else {
        clock_update(s->hclk, clock_get(s->boardclk));
        clock_update_hz(s->tim2_5, STM32_TIMER_UNSET_HZ);
    }
}

static void stm32f_rcc_set_ready(STM32FRccState *s, unsigned oscillator,
                                 unsigned reg, uint32_t on, bool can_run)
{
    uint32_t *regs = s->parent_obj.regs;
    uint32_t *cir = &regs[s->model->cir];

    if (!(regs[reg] & on) || !can_run) {
        regs[reg] &= ~READY(on);
    } else if (!(regs[reg] & READY(on))) {
        regs[reg] |= READY(on);
        *cir |= FIELD_EX32(*cir, CIR, ENABLES) & BIT(oscillator);
    }
}

static void stm32f_rcc_update_oscillators(STM32FRccState *s)
{
    const STM32FRccModel *model = s->model;
    uint32_t *regs = s->parent_obj.regs;
    STM32Pll pll = model->decode_pll(s);
    bool pll_is_fed;

    /* What drives SYSCLK cannot be turned off */
    regs[RCC_CR] |= stm32f_rcc_needed_by(s, FIELD_EX32(regs[model->cfgr],
                                                       CFGR, SWS));
    pll_is_fed = regs[RCC_CR] & stm32f_rcc_pll_source(&pll);
    if (pll_is_fed && (regs[RCC_CR] & RCC_CR_PLLON) && !s->warned_of_pll) {
        s->warned_of_pll = !stm32_pll_check(&pll, model->pll_range,
                                            s->hse_frequency);
    }

    stm32f_rcc_set_ready(s, LSI, model->csr, R_CSR_LSION_MASK, true);
    stm32f_rcc_set_ready(s, LSE, model->bdcr, R_BDCR_LSEON_MASK, true);
    stm32f_rcc_set_ready(s, HSI, RCC_CR, RCC_CR_HSION, true);
    stm32f_rcc_set_ready(s, HSE, RCC_CR, RCC_CR_HSEON, true);
    stm32f_rcc_set_ready(s, PLL, RCC_CR, RCC_CR_PLLON,
                         pll_is_fed && pll.hz[PLL_OUTPUT]);
    stm32f_rcc_set_ready(s, PLLI2S, RCC_CR, RCC_CR_PLLI2SON,
                         pll_is_fed && pll.hz[PLL_INPUT]);
}

/* A switch to a source that is not ready waits until it is */
static void stm32f_rcc_update_switch(STM32FRccState *s)
{
    uint32_t *regs = s->parent_obj.regs;
    uint32_t *cfgr = &regs[s->model->cfgr];
    unsigned wanted = FIELD_EX32(*cfgr, CFGR, SW);

    if (wanted <= SYSCLK_PLL &&
        !(READY(stm32f_rcc_needed_by(s, wanted)) & ~regs[RCC_CR])) {
        *cfgr = FIELD_DP32(*cfgr, CFGR, SWS, wanted);
    }
}

static void stm32f_rcc_update(STM32FRccState *s)
{
    uint32_t *regs = s->parent_obj.regs;

    stm32f_rcc_update_oscillators(s);
    stm32f_rcc_update_switch(s);
    stm32f_rcc_update_clocks(s);
    qemu_set_irq(s->irq, !!FIELD_EX32(regs[s->model->cir], CIR, FLAGS));
    qemu_set_irq(s->pll_ready, !!(regs[RCC_CR] & READY(RCC_CR_PLLON)));
}

/* @value, less any change to the settings of a PLL that is on */
static uint32_t stm32f_rcc_guard_pll(STM32FRccState *s, unsigned reg,
                                     uint32_t value)
{
    const STM32Register *info = &s->model->layout[reg];
    const uint32_t *regs = s->parent_obj.regs;

    for (size_t i = 0; i < ARRAY_SIZE(s->model->pll_settings); i++) {
        const STM32PllSetting *setting = &s->model->pll_settings[i];
        uint32_t changed = (regs[reg] ^ value) & setting->mask & info->writable;

        if (setting->reg != reg || !changed || !(regs[RCC_CR] & setting->on)) {
            continue;
        }
        /* Clearing all of CFGR is how ST's F1 libraries switch back to HSI */
        if (value) {
            qemu_log_mask(LOG_GUEST_ERROR, "%s: The PLL's settings in %s "
                          "cannot change while it is on\n", TYPE_STM32F_RCC,
                          info->name);
        }
        return value ^ changed;
    }
    return value;
}

/* What a write of @value leaves in BDCR */
static uint32_t stm32f_rcc_guard_backup(STM32FRccState *s, uint32_t value)
{
    uint32_t bdcr = s->parent_obj.regs[s->model->bdcr];
    unsigned rtc_source = FIELD_EX32(bdcr, BDCR, RTCSEL);

    if (!s->backup_access) {
        if (value != bdcr) {
            qemu_log_mask(LOG_GUEST_ERROR, "%s: BDCR cannot be written while "
                          "PWR_CR.DBP is clear\n", TYPE_STM32F_RCC);
        }
        return bdcr;
    }
    if (FIELD_EX32(value, BDCR, BDRST)) {
        return R_BDCR_BDRST_MASK;
    }
    /* Once chosen, the RTC's clock stays until the domain is reset */
    if (rtc_source) {
        value = FIELD_DP32(value, BDCR, RTCSEL, rtc_source);
    }
    return value;
}

/* On both edges, so that what was written in between is lost, as on the chip */
static void stm32f_rcc_reset_peripherals(STM32FRccState *s, unsigned reg,
                                         uint32_t changed)
{
    for (size_t i = 0; i < s->model->num_reset_lines; i++) {
        const STM32ResetLine *line = &s->model->reset_lines[i];

        if (line->reg == reg && (changed & BIT(line->bit))) {
            stm32_reset_registers(OBJECT(s)->parent, line->device);
        }
    }
}

static void stm32f_rcc_write(STM32BlockState *block, unsigned reg,
                             uint32_t value)
{
    STM32FRccState *s = STM32F_RCC(block);
    const STM32FRccModel *model = s->model;
    uint32_t before = block->regs[reg];

    if (reg == model->cfgr) {
        s->clock_is_set = true;
    } else if (reg == model->cir) {
        block->regs[reg] &= ~FIELD_EX32(value, CIR, CLEARS);
    } else if (reg == model->bdcr) {
        value = stm32f_rcc_guard_backup(s, value);
    } else if (reg == model->csr && FIELD_EX32(value, CSR, RMVF)) {
        block->regs[reg] &= ~R_CSR_FLAGS_MASK;
    }
    stm32_block_store(block, reg, stm32f_rcc_guard_pll(s, reg, value));
    if (model->mirror) {
        model->mirror(block->regs, reg);
    }
    stm32f_rcc_reset_peripherals(s, reg, before ^ block->regs[reg]);
    stm32f_rcc_update(s);
}

static void stm32f_rcc_set_backup_access(void *opaque, int n, int level)
{
    STM32F_RCC(opaque)->backup_access = level;
}

static void stm32f_rcc_request_reset(void *opaque, int n, int level)
{
    if (level) {
        STM32F_RCC(opaque)->software_reset = true;
        qemu_system_reset_request(SHUTDOWN_CAUSE_GUEST_RESET);
    }
}

/*
 * The firmware's own reset keeps the backup domain, and adds to the record of
 * resets. Any other counts as a power-on.
 */
static void stm32f_rcc_reset_enter(Object *obj, ResetType type)
{
    STM32FRccState *s = STM32F_RCC(obj);
    uint32_t *regs = s->parent_obj.regs;
    uint32_t bdcr = regs[s->model->bdcr];
    uint32_t flags = regs[s->model->csr] & R_CSR_FLAGS_MASK;

    stm32_block_reset(&s->parent_obj);
    if (s->software_reset) {
        regs[s->model->bdcr] = bdcr;
        regs[s->model->csr] = flags | R_CSR_SFTRSTF_MASK | R_CSR_PINRSTF_MASK;
    }
    s->software_reset = false;
    s->clock_is_set = false;
}

static void stm32f_rcc_reset_hold(Object *obj, ResetType type)
{
    stm32f_rcc_update(STM32F_RCC(obj));
}

static void stm32f_rcc_init(Object *obj)
{
    STM32FRccState *s = STM32F_RCC(obj);
    DeviceState *dev = DEVICE(obj);

    s->boardclk = qdev_init_clock_in(dev, "boardclk", NULL, NULL, 0);
    s->hclk = qdev_init_clock_out(dev, "hclk");
    s->apb1_timers = qdev_init_clock_out(dev, "apb1-timers");
    s->apb2_timers = qdev_init_clock_out(dev, "apb2-timers");
    s->tim2_5 = qdev_init_clock_out(dev, "tim2-5");

    sysbus_init_irq(SYS_BUS_DEVICE(obj), &s->irq);
    qdev_init_gpio_in_named(dev, stm32f_rcc_set_backup_access,
                            "backup-access", 1);
    qdev_init_gpio_in_named(dev, stm32f_rcc_request_reset, "sysresetreq", 1);
    qdev_init_gpio_out_named(dev, &s->pll_ready, "pll-ready", 1);
}

static void stm32f_rcc_realize(DeviceState *dev, Error **errp)
{
    STM32FRccState *s = STM32F_RCC(dev);

    s->model = s->family == STM32_F1 ? &stm32f100_rcc_model :
               s->family == STM32_F2 ? &stm32f205_rcc_model :
                                       &stm32f405_rcc_model;
    stm32_block_set_layout(&s->parent_obj, s->model->layout,
                           s->model->layout_len);
    stm32f_rcc_update_clocks(s);
}

/*
 * Version 1 is QEMU's own RCC of the F405. Its registers started from 0 and
 * kept whatever was written, and the clocks never changed.
 */
static void stm32f_rcc_upgrade(STM32FRccState *s)
{
    STM32BlockState *block = &s->parent_obj;

    for (unsigned reg = 0; reg < block->layout_len; reg++) {
        uint32_t written = block->regs[reg];

        block->regs[reg] = block->layout[reg].reset;
        if (written) {
            stm32_block_store(block, reg, written);
        }
    }
    s->clock_is_set = false;
    stm32f_rcc_update(s);
}

static int stm32f_rcc_post_load(void *opaque, int version_id)
{
    if (version_id == 1) {
        stm32f_rcc_upgrade(opaque);
    }
    stm32f_rcc_update_clocks(opaque);
    return 0;
}

static const VMStateDescription vmstate_stm32f_rcc = {
    .name = "stm32.rcc",
    .version_id = 2,
    .minimum_version_id = 1,
    .post_load = stm32f_rcc_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32FRccState),
        VMSTATE_UINT32_EQUAL_V(hse_frequency, STM32FRccState, 2,
                               "Give the hse-frequency that the snapshot was "
                               "made with."),
        VMSTATE_BOOL_V(clock_is_set, STM32FRccState, 2),
        VMSTATE_BOOL_V(backup_access, STM32FRccState, 2),
        VMSTATE_BOOL_V(software_reset, STM32FRccState, 2),
        VMSTATE_END_OF_LIST()
    }
};

static const Property stm32f_rcc_properties[] = {
    DEFINE_PROP_UINT8("family", STM32FRccState, family, STM32_F4),
    DEFINE_PROP_UINT32("hse-frequency", STM32FRccState, hse_frequency, 8000000),
};

static void stm32f_rcc_class_init(ObjectClass *klass, void *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    ResettableClass *rc = RESETTABLE_CLASS(klass);

    dc->realize = stm32f_rcc_realize;
    dc->vmsd = &vmstate_stm32f_rcc;
    device_class_set_props(dc, stm32f_rcc_properties);
    rc->phases.enter = stm32f_rcc_reset_enter;
    rc->phases.hold = stm32f_rcc_reset_hold;
    STM32_BLOCK_CLASS(klass)->write = stm32f_rcc_write;
}

static const TypeInfo stm32f_rcc_types[] = {
    {
        .name = TYPE_STM32F_RCC,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32FRccState),
        .instance_init = stm32f_rcc_init,
        .class_init = stm32f_rcc_class_init,
    },
};

DEFINE_TYPES(stm32f_rcc_types)
