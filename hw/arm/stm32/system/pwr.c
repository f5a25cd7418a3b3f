/*
 * Power control of the STM32
 *
 * The supply is always good, and the regulators settle at once.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/rcc.h"
#include "hw/arm/stm32/soc.h"
#include "hw/qemu-compat.h"
#include "qemu/log.h"
#include "backup.h"
#include "pwr.h"
#include "rtc.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32PwrState, STM32_PWR)

enum { CR, CSR, F_REGS };

FIELD(CR, PDDS, 1, 1)
FIELD(CR, CWUF, 2, 1)
FIELD(CR, CSBF, 3, 1)
FIELD(CR, DBP, 8, 1)
FIELD(CR, OVERDRIVE, 16, 2)
FIELD(CSR, WUF, 0, 1)
FIELD(CSR, SBF, 1, 1)
FIELD(CSR, BRR, 3, 1)
FIELD(CSR, EWUP2, 7, 1)
FIELD(CSR, EWUP1, 8, 1)
FIELD(CSR, BRE, 9, 1)
FIELD(CSR, VOSRDY, 14, 1)
FIELD(CSR, OVERDRIVE_READY, 16, 2)

/* The L4's. DBP is where the others have it. */
enum { CR1, CR2, CR3, CR4, SR1, SR2, SCR, PUCRA = 0x20 / 4 };

FIELD(CR1, LPMS, 0, 3)
FIELD(CR1, LPR, 14, 1)
FIELD(CR3, EWUP, 0, 5)
FIELD(CR3, RRS, 8, 1)
FIELD(CR3, EIWUL, 15, 1)
FIELD(SR1, WUF, 0, 5)
FIELD(SR1, SBF, 8, 1)
FIELD(SR1, WUFI, 15, 1)
FIELD(SR2, REGLPS, 8, 1)
FIELD(SR2, REGLPF, 9, 1)

enum { LPMS_STANDBY = 3 };

struct STM32PwrState {
    STM32BlockState parent_obj;

    STM32LowPower low_power;
    Notifier pin_notifier;
};

/* The first row of the family whose traits the MCU has is its own. */
static const struct {
    STM32Family family;
    uint32_t traits;
    STM32Register layout[F_REGS];
} f_versions[] = {
    { STM32_F1, 0,
      { { "CR", 0x0000, 0x0001f3 }, { "CSR", 0, 0x100 } } },
    { STM32_F2, 0,
      { { "CR", 0x0000, 0x0003f3 }, { "CSR", 0, 0x300 } } },
    { STM32_F4, STM32_PLLR,         /* the F446 */
      { { "CR", 0xc000, 0x3feff3 }, { "CSR", 0, 0x380 } } },
    { STM32_F4, STM32_OVERDRIVE,    /* the F429 */
      { { "CR", 0xc000, 0x0feff3 }, { "CSR", 0, 0x300 } } },
    { STM32_F4, STM32_PLLI2SM,      /* the F411 */
      { { "CR", 0x8000, 0x30eff3 }, { "CSR", 0, 0x300 } } },
    { STM32_F4, STM32_PCROP,        /* the F401 */
      { { "CR", 0x8000, 0x00eff3 }, { "CSR", 0, 0x300 } } },
    { STM32_F4, 0,
      { { "CR", 0x4000, 0x0043f3 }, { "CSR", 0, 0x300 } } },
};

static const STM32Register l4_layout[] = {
    /*          name     reset   writable */
    [CR1] =   { "CR1",   0x0200, 0x4707 },
    [CR2] =   { "CR2",   0x0000, 0x06ff },
    [CR3] =   { "CR3",   0x8000, 0x851f },
    [CR4] =   { "CR4",   0x0000, 0x031f },
    [SR1] =   { "SR1" },
    [SR2] =   { "SR2" },
    [SCR] =   { "SCR" },
    [PUCRA] = { "PUCRA", 0, 0xbfff }, { "PDCRA", 0, 0x5fff },
              { "PUCRB", 0, 0xffff }, { "PDCRB", 0, 0xffef },
              { "PUCRC", 0, 0xffff }, { "PDCRC", 0, 0xffff },
              { "PUCRD", 0, 0xffff }, { "PDCRD", 0, 0xffff },
              { "PUCRE", 0, 0xffff }, { "PDCRE", 0, 0xffff },
              { "PUCRF", 0, 0xffff }, { "PDCRF", 0, 0xffff },
              { "PUCRG", 0, 0xffff }, { "PDCRG", 0, 0xffff },
              { "PUCRH", 0, 0x0003 }, { "PDCRH", 0, 0x0003 },
};

/* WKUP1 to WKUP5 */
static const struct {
    char port;
    uint8_t number;
} wakeup_pins[] = { { 'A', 0 }, { 'C', 13 }, { 'E', 6 }, { 'A', 2 },
                    { 'C', 5 } };

static STM32BlockState *stm32_pwr(STM32SocState *soc)
{
    return stm32_soc_block(soc, "pwr");
}

STM32LowPower *stm32_pwr_low_power(STM32SocState *soc)
{
    return &STM32_PWR(stm32_pwr(soc))->low_power;
}

STM32PowerMode stm32_pwr_chosen_mode(STM32SocState *soc)
{
    STM32BlockState *block = stm32_pwr(soc);
    unsigned lpms = FIELD_EX32(block->regs[CR1], CR1, LPMS);

    if (block->family != STM32_L4) {
        return block->regs[CR] & R_CR_PDDS_MASK ? STM32_STANDBY : STM32_STOP;
    }
    return lpms < LPMS_STANDBY ? STM32_STOP
         : lpms == LPMS_STANDBY ? STM32_STANDBY : STM32_SHUTDOWN;
}

bool stm32_pwr_retains_sram(STM32SocState *soc)
{
    STM32BlockState *block = stm32_pwr(soc);

    return block->family == STM32_L4 ? FIELD_EX32(block->regs[CR3], CR3, RRS)
                                     : FIELD_EX32(block->regs[CSR], CSR, BRE);
}

bool stm32_pwr_heeds_rtc(STM32SocState *soc)
{
    STM32BlockState *block = stm32_pwr(soc);

    return block->family == STM32_L4 ? FIELD_EX32(block->regs[CR3], CR3, EIWUL)
                                     : !stm32_rtc_is_signalling(soc);
}

/* A bit for each of wakeup_pins[] */
static uint32_t stm32_pwr_enabled_pins(STM32BlockState *block)
{
    if (block->family == STM32_L4) {
        return FIELD_EX32(block->regs[CR3], CR3, EWUP);
    }
    return FIELD_EX32(block->regs[CSR], CSR, EWUP1) |
           FIELD_EX32(block->regs[CSR], CSR, EWUP2) << 1;
}

bool stm32_pwr_heeds_a_pin(STM32SocState *soc)
{
    return stm32_pwr_enabled_pins(stm32_pwr(soc));
}

static void stm32_pwr_refresh_l4(STM32BlockState *block)
{
    uint32_t *regs = block->regs;

    regs[SR1] = FIELD_DP32(regs[SR1], SR1, WUFI,
                           FIELD_EX32(regs[CR3], CR3, EIWUL) &&
                           stm32_rtc_is_signalling(block->soc));
    regs[SR2] = FIELD_EX32(regs[CR1], CR1, LPR)
                ? R_SR2_REGLPS_MASK | R_SR2_REGLPF_MASK : 0;
}

static void stm32_pwr_refresh(STM32BlockState *block)
{
    uint32_t *regs = block->regs;

    if (block->family == STM32_L4) {
        stm32_pwr_refresh_l4(block);
        return;
    }
    if (block->family == STM32_F4 && stm32_rcc_pll_is_ready(block->soc)) {
        regs[CSR] |= R_CSR_VOSRDY_MASK;
    }
    regs[CSR] = FIELD_DP32(regs[CSR], CSR, BRR,
                           FIELD_EX32(regs[CSR], CSR, BRE));
    regs[CSR] = FIELD_DP32(regs[CSR], CSR, OVERDRIVE_READY,
                           FIELD_EX32(regs[CR], CR, OVERDRIVE));
}

/* Standby ends as soon as a wake-up flag is set. Is one? */
static bool stm32_pwr_check_flags(STM32BlockState *block)
{
    bool is_set;

    stm32_pwr_refresh(block);
    is_set = block->family == STM32_L4
             ? block->regs[SR1] & (R_SR1_WUF_MASK | R_SR1_WUFI_MASK)
             : block->regs[CSR] & R_CSR_WUF_MASK;
    if (is_set) {
        stm32_low_power_end_standby(&STM32_PWR(block)->low_power);
    }
    return is_set;
}

void stm32_pwr_note_standby(STM32SocState *soc)
{
    STM32BlockState *block = stm32_pwr(soc);

    if (block->family == STM32_L4) {
        block->regs[SR1] |= R_SR1_SBF_MASK;
    } else {
        block->regs[CSR] |= R_CSR_SBF_MASK;
    }
    if (stm32_pwr_check_flags(block)) {
        stm32_block_log(block, LOG_GUEST_ERROR, "the MCU wakes at once, since "
                        "a wake-up flag was not cleared before Standby");
    }
}

void stm32_pwr_note_end_of_stop(STM32SocState *soc)
{
    stm32_pwr(soc)->regs[CR] &= ~R_CR_OVERDRIVE_MASK;
}

void stm32_pwr_note_rtc_signal(STM32SocState *soc)
{
    STM32BlockState *block = stm32_pwr(soc);

    if (block->family != STM32_L4) {
        block->regs[CSR] |= R_CSR_WUF_MASK;
    }
    stm32_pwr_check_flags(block);
}

/* A wake-up pin is an input, whatever its port makes of it. */
static void stm32_pwr_pins_changed(Notifier *notifier, void *data)
{
    STM32PwrState *s = container_of(notifier, STM32PwrState, pin_notifier);
    STM32BlockState *block = &s->parent_obj;
    const STM32PinChange *pins = data;
    bool is_l4 = block->family == STM32_L4;

    for (uint32_t set = stm32_pwr_enabled_pins(block); set; set &= set - 1) {
        unsigned n = ctz32(set);
        unsigned number = wakeup_pins[n].number;
        bool active_low = is_l4 && extract32(block->regs[CR4], n, 1);

        if (pins->port == wakeup_pins[n].port - 'A' &&
            extract32(pins->changed, number, 1) &&
            extract32(pins->levels, number, 1) != active_low) {
            block->regs[is_l4 ? SR1 : CSR] |= is_l4 ? BIT(n) : R_CSR_WUF_MASK;
            stm32_pwr_check_flags(block);
        }
    }
}

static void stm32_pwr_write_cr(STM32BlockState *block, uint32_t value)
{
    if (FIELD_EX32(value, CR, CWUF)) {
        block->regs[CSR] &= ~R_CSR_WUF_MASK;
    }
    if (FIELD_EX32(value, CR, CSBF)) {
        block->regs[CSR] &= ~R_CSR_SBF_MASK;
    }
    /*
     * VOSRDY is clear after reset. Some firmware waits for it after choosing a
     * scale, and some after starting the PLL, so either sets it.
     */
    if (block->family == STM32_F4) {
        block->regs[CSR] |= R_CSR_VOSRDY_MASK;
    }
}

static void stm32_pwr_write(STM32BlockState *block, unsigned reg,
                            uint32_t value, uint32_t lanes)
{
    uint32_t changed = (value ^ block->regs[reg]) & block->layout[reg].writable;

    if (block->family == STM32_L4) {
        if (reg == SCR) {
            block->regs[SR1] &= ~value;
        }
    } else if (reg == CR) {
        stm32_pwr_write_cr(block, value);
    } else if (FIELD_EX32(changed, CSR, BRE) &&
               !stm32_backup_check_access(block, reg)) {
        value ^= R_CSR_BRE_MASK;
    }
    stm32_block_store(block, reg, value);
}

/* The bits of @reg that outlast a reset */
static uint32_t stm32_pwr_kept_bits(STM32BlockState *block, unsigned reg,
                                    STM32Reset cause)
{
    if (cause == STM32_RESET_POWER_ON || cause == STM32_RESET_SHUTDOWN) {
        return 0;
    }
    if (block->family == STM32_L4) {
        bool keeps_settings = cause == STM32_RESET_STANDBY ||
                              cause == STM32_RESET_PERIPHERAL;

        return reg == SR1 || (reg >= CR3 && keeps_settings) ? UINT32_MAX : 0;
    }
    if (reg == CR) {
        return 0;
    }
    return cause == STM32_RESET_STANDBY ? ~R_CSR_VOSRDY_MASK
                                        : R_CSR_SBF_MASK | R_CSR_BRE_MASK;
}

static void stm32_pwr_reset(STM32BlockState *block, STM32Reset cause)
{
    for (unsigned reg = 0; reg < block->num_regs; reg++) {
        uint32_t kept = stm32_pwr_kept_bits(block, reg, cause);

        block->regs[reg] = (block->regs[reg] & kept) |
                           (block->layout[reg].reset & ~kept);
    }
    if (cause != STM32_RESET_PERIPHERAL) {
        stm32_low_power_reset(&STM32_PWR(block)->low_power);
    }
}

static void stm32_pwr_update(STM32BlockState *block)
{
    stm32_rcc_set_backup_access(block->soc,
                                FIELD_EX32(block->regs[CR], CR, DBP));
}

static void stm32_pwr_connect(STM32BlockState *block)
{
    STM32PwrState *s = STM32_PWR(block);

    stm32_low_power_connect(&s->low_power, block->soc);
    s->pin_notifier.notify = stm32_pwr_pins_changed;
    notifier_list_add(&block->soc->outside_notifiers, &s->pin_notifier);
}

static void stm32_pwr_realize(DeviceState *dev, Error **errp)
{
    STM32BlockState *block = STM32_BLOCK(dev);

    for (size_t i = 0; i < ARRAY_SIZE(f_versions); i++) {
        uint32_t traits = f_versions[i].traits;

        if (f_versions[i].family == block->family &&
            (!traits || stm32_soc_has(block->soc, traits))) {
            stm32_block_set_layout(block, f_versions[i].layout, F_REGS);
            return;
        }
    }
    stm32_block_set_layout(block, l4_layout, ARRAY_SIZE(l4_layout));
}

static const VMStateDescription vmstate_stm32_pwr = {
    .name = TYPE_STM32_PWR,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32PwrState),
        VMSTATE_STRUCT(low_power, STM32PwrState, 0, vmstate_stm32_low_power,
                       STM32LowPower),
        VMSTATE_END_OF_LIST()
    }
};

static void stm32_pwr_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    dc->realize = stm32_pwr_realize;
    dc->vmsd = &vmstate_stm32_pwr;
    bc->connect = stm32_pwr_connect;
    bc->refresh = stm32_pwr_refresh;
    bc->write = stm32_pwr_write;
    bc->reset = stm32_pwr_reset;
    bc->update = stm32_pwr_update;
}

static const TypeInfo stm32_pwr_types[] = {
    {
        .name = TYPE_STM32_PWR,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32PwrState),
        .class_init = stm32_pwr_class_init,
    },
};

DEFINE_TYPES(stm32_pwr_types)
