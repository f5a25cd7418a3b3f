/*
 * Reset and clock control of an STM32: oscillators, enables and resets
 *
 * An oscillator is ready as soon as it is on, and never fails.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/trace.h"
#include "hw/qemu-compat.h"
#include "qapi/error.h"
#include "qemu/log.h"
#include "pll.h"

FIELD(CSR, OBLRSTF, 25, 1)
FIELD(CSR, PINRSTF, 26, 1)
FIELD(CSR, SFTRSTF, 28, 1)
FIELD(CSR, IWDGRSTF, 29, 1)
FIELD(CSR, WWDGRSTF, 30, 1)

#define L4_HSE_MIN_HZ 4000000
#define L4_HSE_MAX_HZ 48000000

static STM32RccState *rcc_of(STM32SocState *soc)
{
    return container_of(soc->rcc, STM32RccState, parent_obj);
}

bool stm32_rcc_is_stock(STM32SocState *soc)
{
    return soc->config.stock_hclk && !rcc_of(soc)->clock_is_set;
}

bool stm32_rcc_pll_is_ready(STM32SocState *soc)
{
    return stm32_rcc_is_ready(rcc_of(soc), PLL);
}

void stm32_rcc_set_backup_access(STM32SocState *soc, bool allowed)
{
    rcc_of(soc)->backup_access = allowed;
}

bool stm32_rcc_has_backup_access(STM32SocState *soc)
{
    return rcc_of(soc)->backup_access;
}

const char *stm32_rcc_enable_register(STM32BlockState *block)
{
    STM32RccState *s = rcc_of(block->soc);

    return s->layout[s->model.buses[block->row->clock].enable].name;
}

/* Oscillators */

static bool stm32_rcc_is_on(STM32RccState *s, STM32Source source)
{
    const STM32Oscillator *oscillator = &s->model.oscillators[source];

    return s->parent_obj.regs[oscillator->reg] & oscillator->on;
}

static void stm32_rcc_switch(STM32RccState *s, STM32Source source, bool on)
{
    const STM32Oscillator *oscillator = &s->model.oscillators[source];
    uint32_t *reg = &s->parent_obj.regs[oscillator->reg];

    *reg = on ? *reg | oscillator->on : *reg & ~oscillator->on;
}

static void stm32_rcc_settle(STM32RccState *s, STM32Source source, bool can_run)
{
    const STM32Oscillator *oscillator = &s->model.oscillators[source];
    const STM32Bits *enables = &s->model.irq_enables;
    uint32_t *regs = s->parent_obj.regs;

    if (!stm32_rcc_is_on(s, source) || !can_run) {
        regs[oscillator->reg] &= ~oscillator->ready;
    } else if (!stm32_rcc_is_ready(s, source)) {
        regs[oscillator->reg] |= oscillator->ready;
        regs[s->model.irq_flags.reg] |= regs[enables->reg] >> enables->shift &
                                        oscillator->flag;
    }
}

static void stm32_rcc_update_oscillators(STM32RccState *s)
{
    uint32_t cfgr = s->parent_obj.regs[s->model.cfgr];
    STM32Source sysclk = s->model.sysclk_sources[FIELD_EX32(cfgr, CFGR, SWS)];
    STM32Pll pll = s->model.decode_pll(s);
    bool pll_ran = s->pll_runs;
    bool is_fed;

    /* What drives SYSCLK cannot be turned off */
    stm32_rcc_switch(s, sysclk, true);
    if (sysclk == PLL) {
        stm32_rcc_switch(s, pll.source, true);
    }
    for (STM32Source source = LSI; source < PLL; source++) {
        stm32_rcc_settle(s, source, true);
    }

    is_fed = stm32_rcc_is_ready(s, pll.source);
    stm32_rcc_settle(s, PLL, is_fed && pll.hz[PLL_OUTPUT]);
    stm32_rcc_settle(s, PLL2, is_fed && pll.hz[PLL_INPUT]);
    stm32_rcc_settle(s, PLL3, is_fed && pll.hz[PLL_INPUT]);

    /* Only as it starts: the L4's HAL slows MSI before it stops the PLL. */
    s->pll_runs = is_fed && stm32_rcc_is_on(s, PLL) && !pll.output_is_off;
    if (s->pll_runs && !pll_ran && !s->warned_of_pll) {
        s->warned_of_pll = !stm32_pll_check(&pll, &s->parent_obj.soc->config);
    }
}

/* A switch to a source that is not ready waits until it is */
static void stm32_rcc_update_switch(STM32RccState *s)
{
    uint32_t *cfgr = &s->parent_obj.regs[s->model.cfgr];
    unsigned wanted = FIELD_EX32(*cfgr, CFGR, SW);
    STM32Source source = s->model.sysclk_sources[wanted];

    if (stm32_rcc_is_ready(s, source) &&
        !(source == PLL && s->model.decode_pll(s).output_is_off)) {
        *cfgr = FIELD_DP32(*cfgr, CFGR, SWS, wanted);
    }
}

/* Enables and resets */

static void stm32_rcc_update_enables(STM32RccState *s)
{
    GPtrArray *blocks = s->parent_obj.soc->blocks;

    for (unsigned i = 0; i < blocks->len; i++) {
        STM32BlockState *block = blocks->pdata[i];
        const STM32Peripheral *row = block->row;
        bool enabled;

        if (row->enable_bit == STM32_NO_BIT) {
            continue;
        }
        enabled = s->parent_obj.regs[s->model.buses[row->clock].enable] &
                  BIT(row->enable_bit);
        if (enabled != block->enabled) {
            trace_stm32_enable(row->name, enabled);
            block->enabled = enabled;
            /* Not before: a switch may pass through a rate that is too high. */
            if (enabled) {
                stm32_rcc_check_bus(s, block);
            }
        }
    }
}

/* On both edges, so that what was written in between is lost, as on the chip */
static void stm32_rcc_reset_blocks(STM32RccState *s, unsigned reg,
                                   uint32_t changed)
{
    GPtrArray *blocks = s->parent_obj.soc->blocks;
    bool backup = reg == s->model.bdcr && FIELD_EX32(changed, BDCR, BDRST);

    for (unsigned i = 0; i < blocks->len && reg != RCC_CR; i++) {
        STM32BlockState *block = blocks->pdata[i];
        const STM32Peripheral *row = block->row;

        if (backup && block->ops->in_backup_domain) {
            stm32_block_reset(block, STM32_RESET_BACKUP_DOMAIN);
        } else if (row->reset_bit != STM32_NO_BIT &&
                   s->model.buses[row->clock].reset == reg &&
                   (changed & BIT(row->reset_bit))) {
            stm32_block_reset(block, STM32_RESET_PERIPHERAL);
        }
    }
}

static void stm32_rcc_update(STM32BlockState *block)
{
    STM32RccState *s = STM32_RCC(block);

    stm32_rcc_update_oscillators(s);
    stm32_rcc_update_switch(s);
    stm32_rcc_update_enables(s);
    stm32_rcc_update_clocks(s);
    stm32_block_set_irq(block, 0, block->regs[s->model.irq_flags.reg] & 0xff);
}

void stm32_rcc_set_stopped(STM32SocState *soc, bool stopped)
{
    STM32RccState *s = rcc_of(soc);
    uint32_t *cfgr = &s->parent_obj.regs[s->model.cfgr];

    if (s->stopped && !stopped) {
        unsigned choice = s->model.wakes_on ? s->model.wakes_on(s) : 0;

        *cfgr = FIELD_DP32(*cfgr, CFGR, SW, choice);
        *cfgr = FIELD_DP32(*cfgr, CFGR, SWS, choice);
        for (STM32Source source = MSI; source < SOURCE_COUNT; source++) {
            stm32_rcc_switch(s, source, false);
        }
    }
    s->stopped = stopped;
    stm32_rcc_update(soc->rcc);
}

/* Writes */

/* @value, less any change to the settings of a PLL that is on */
static uint32_t stm32_rcc_guard_pll(STM32RccState *s, unsigned reg,
                                    uint32_t value)
{
    STM32BlockState *block = &s->parent_obj;

    for (size_t i = 0; i < ARRAY_SIZE(s->model.pll_settings); i++) {
        const STM32PllSetting *setting = &s->model.pll_settings[i];
        uint32_t changed = (block->regs[reg] ^ value) & setting->mask &
                           s->layout[reg].writable;

        if (setting->reg != reg || !changed ||
            !stm32_rcc_is_on(s, setting->pll)) {
            continue;
        }
        /* Clearing all of CFGR is how ST's F1 libraries switch back to HSI */
        if (value) {
            stm32_block_log(block, LOG_GUEST_ERROR, "The PLL's settings in %s "
                            "cannot change while it is on",
                            s->layout[reg].name);
        }
        return value ^ changed;
    }
    return value;
}

/* What a write of @value leaves in BDCR */
static uint32_t stm32_rcc_guard_backup(STM32RccState *s, uint32_t value)
{
    uint32_t bdcr = s->parent_obj.regs[s->model.bdcr];
    unsigned rtc_source = FIELD_EX32(bdcr, BDCR, RTCSEL);

    if (!s->backup_access) {
        if (value != bdcr) {
            stm32_block_log(&s->parent_obj, LOG_GUEST_ERROR, "BDCR cannot be "
                            "written while PWR_CR.DBP is clear");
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

static uint32_t stm32_rcc_reset_flags(const STM32RccState *s)
{
    return ~(2 * s->model.rmvf - 1);
}

static void stm32_rcc_write(STM32BlockState *block, unsigned reg,
                            uint32_t value, uint32_t lanes)
{
    STM32RccState *s = STM32_RCC(block);
    const STM32RccModel *model = &s->model;
    uint32_t before = block->regs[reg];

    if (reg == model->cfgr) {
        s->clock_is_set = true;
    } else if (reg == model->irq_clears.reg) {
        block->regs[model->irq_flags.reg] &=
            ~extract32(value, model->irq_clears.shift, 8);
    } else if (reg == model->bdcr) {
        value = stm32_rcc_guard_backup(s, value);
    } else if (reg == model->csr && (value & model->rmvf)) {
        block->regs[reg] &= ~stm32_rcc_reset_flags(s);
    }

    value = stm32_rcc_guard_pll(s, reg, value);
    if (model->store) {
        model->store(s, reg, value);
    } else {
        stm32_block_store(block, reg, value);
    }
    stm32_rcc_reset_blocks(s, reg, before ^ block->regs[reg]);
}

/* Only a power-on loses the backup domain and the record of resets. */
static void stm32_rcc_reset(STM32BlockState *block, STM32Reset cause)
{
    /* The MCU pulls its own reset pin low, but not to leave Standby. */
    static const uint32_t flags_by_cause[STM32_RESET_PERIPHERAL] = {
        [STM32_RESET_SOFTWARE] = R_CSR_PINRSTF_MASK | R_CSR_SFTRSTF_MASK,
        [STM32_RESET_IWDG] = R_CSR_PINRSTF_MASK | R_CSR_IWDGRSTF_MASK,
        [STM32_RESET_WWDG] = R_CSR_PINRSTF_MASK | R_CSR_WWDGRSTF_MASK,
        [STM32_RESET_OPTION_BYTES] = R_CSR_PINRSTF_MASK | R_CSR_OBLRSTF_MASK,
    };
    STM32RccState *s = STM32_RCC(block);
    uint32_t *csr = &block->regs[s->model.csr];
    uint32_t *bdcr = &block->regs[s->model.bdcr];
    uint32_t flags = stm32_rcc_reset_flags(s);
    uint32_t old_csr = *csr;
    uint32_t old_bdcr = *bdcr;

    stm32_block_reset_registers(block);
    if (cause != STM32_RESET_POWER_ON) {
        *bdcr = old_bdcr;
    }
    if (cause != STM32_RESET_POWER_ON && cause != STM32_RESET_SHUTDOWN) {
        *csr = (*csr & ~flags) | (old_csr & flags) | flags_by_cause[cause];
    }
    s->clock_is_set = false;
    s->backup_access = false;
    s->stopped = false;
}

/* The device */

/* The layouts have the bits of a family's first lines, and rows add to them. */
static void stm32_rcc_add_bits(STM32RccState *s, const STM32Peripheral *row)
{
    const STM32BusRegisters *bus;

    if (row->enable_bit == STM32_NO_BIT) {
        return;
    }
    bus = &s->model.buses[row->clock];
    s->layout[bus->enable].writable |= BIT(row->enable_bit);
    if (row->reset_bit != STM32_NO_BIT) {
        s->layout[bus->reset].writable |= BIT(row->reset_bit);
    }
    if (bus->enable_in_sleep != RCC_CR) {
        s->layout[bus->enable_in_sleep].writable |= BIT(row->enable_bit);
        s->layout[bus->enable_in_sleep].reset |= BIT(row->enable_bit);
    }
}

static void stm32_rcc_realize(DeviceState *dev, Error **errp)
{
    static const STM32RccModel *const models[] = {
        [STM32_F1] = &stm32f1_rcc_model,
        [STM32_F2] = &stm32f2_f4_rcc_model,
        [STM32_F4] = &stm32f2_f4_rcc_model,
        [STM32_L4] = &stm32l4_rcc_model,
    };
    STM32RccState *s = STM32_RCC(dev);
    STM32BlockState *block = &s->parent_obj;
    STM32SocConfig *config = &block->soc->config;
    uint64_t hse = s->hse_frequency ?: config->hse_frequency;

    if (block->family == STM32_L4 &&
        (hse < L4_HSE_MIN_HZ || hse > L4_HSE_MAX_HZ)) {
        error_setg(errp, "hse-frequency is from %d to %d Hz on the STM32L4",
                   L4_HSE_MIN_HZ, L4_HSE_MAX_HZ);
        return;
    }
    config->hse_frequency = hse;

    s->model = *models[block->family];
    s->layout = g_memdup2(s->model.layout,
                          s->model.num_regs * sizeof(STM32Register));
    if (s->model.adapt) {
        s->model.adapt(s);
    }
    for (unsigned i = 0; i < block->soc->blocks->len; i++) {
        stm32_rcc_add_bits(s, STM32_BLOCK(block->soc->blocks->pdata[i])->row);
    }
    stm32_block_set_layout(block, s->layout, s->model.num_regs);
}

static int stm32_rcc_post_load(void *opaque, int version_id)
{
    stm32_rcc_update_clocks(opaque);
    return 0;
}

static const VMStateDescription vmstate_stm32_rcc = {
    .name = TYPE_STM32_RCC,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = stm32_rcc_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32RccState),
        VMSTATE_BOOL(clock_is_set, STM32RccState),
        VMSTATE_BOOL(backup_access, STM32RccState),
        VMSTATE_BOOL(stopped, STM32RccState),
        VMSTATE_END_OF_LIST()
    }
};

static void stm32_rcc_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    dc->realize = stm32_rcc_realize;
    dc->vmsd = &vmstate_stm32_rcc;
    bc->write = stm32_rcc_write;
    bc->reset = stm32_rcc_reset;
    bc->update = stm32_rcc_update;
}

/* A stock QEMU sets this family's crystal with -global. */
static const Property stm32l4_rcc_properties[] = {
    DEFINE_PROP_UINT64("hse_frequency", STM32RccState, hse_frequency, 0),
};

static void stm32l4_rcc_class_init(ObjectClass *klass, ClassData data)
{
    device_class_set_props(DEVICE_CLASS(klass), stm32l4_rcc_properties);
}

static const TypeInfo stm32_rcc_types[] = {
    {
        .name = TYPE_STM32_RCC,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32RccState),
        .class_init = stm32_rcc_class_init,
    }, {
        .name = TYPE_STM32L4_RCC,
        .parent = TYPE_STM32_RCC,
        .class_init = stm32l4_rcc_class_init,
    },
};

DEFINE_TYPES(stm32_rcc_types)
