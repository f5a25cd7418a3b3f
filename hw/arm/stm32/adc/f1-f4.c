/*
 * STM32 ADC: the registers of the F1, and of the F2 and F4
 *
 * They differ in little but CR2.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "adc.h"

enum {
    SR, CR1, CR2, SMPR1, SMPR2, JOFR1, JOFR2, JOFR3, JOFR4, HTR, LTR, SQR1,
    SQR2, SQR3, JSQR, JDR1, JDR2, JDR3, JDR4, DR, NUM_REGS
};

FIELD(SR, AWD, 0, 1)
FIELD(SR, EOC, 1, 1)
FIELD(SR, JEOC, 2, 1)
FIELD(SR, JSTRT, 3, 1)
FIELD(SR, STRT, 4, 1)
FIELD(CR1, AWDCH, 0, 5)
FIELD(CR1, EOCIE, 5, 1)
FIELD(CR1, AWDIE, 6, 1)
FIELD(CR1, JEOCIE, 7, 1)
FIELD(CR1, SCAN, 8, 1)
FIELD(CR1, AWDSGL, 9, 1)
FIELD(CR1, JAUTO, 10, 1)
FIELD(CR1, DISCEN, 11, 1)
FIELD(CR1, JDISCEN, 12, 1)
FIELD(CR1, DISCNUM, 13, 3)
FIELD(CR1, DUALMOD, 16, 4)
FIELD(CR1, JAWDEN, 22, 1)
FIELD(CR1, AWDEN, 23, 1)
FIELD(CR1, RES, 24, 2)
FIELD(CR2, ADON, 0, 1)
FIELD(CR2, CONT, 1, 1)
FIELD(CR2, DMA, 8, 1)
FIELD(CR2, EOCS, 10, 1)
FIELD(CR2, ALIGN, 11, 1)
FIELD(F1_CR2, JEXTSEL, 12, 3)
FIELD(F1_CR2, JEXTTRIG, 15, 1)
FIELD(F1_CR2, EXTSEL, 17, 3)
FIELD(F1_CR2, EXTTRIG, 20, 1)
FIELD(F1_CR2, JSWSTART, 21, 1)
FIELD(F1_CR2, SWSTART, 22, 1)
FIELD(F1_CR2, TSVREFE, 23, 1)
FIELD(F4_CR2, JEXTSEL, 16, 4)
FIELD(F4_CR2, JEXTEN, 20, 2)
FIELD(F4_CR2, JSWSTART, 22, 1)
FIELD(F4_CR2, EXTSEL, 24, 4)
FIELD(F4_CR2, EXTEN, 28, 2)
FIELD(F4_CR2, SWSTART, 30, 1)
FIELD(SQR1, L, 20, 4)
FIELD(JSQR, JL, 20, 2)

#define CHANNEL_BITS 5
#define RANKS_IN_SQR 6
#define INJECTED_RANKS 4

/* Calibration and starts are over at once, so CR2 does not keep their bits. */
#define LAYOUT(sr_bits, cr1_bits, cr2_bits, smpr1_bits) { \
    [SR] = { "SR", .cleared_by_0 = (sr_bits) }, \
    [CR1] = { "CR1", .writable = (cr1_bits) }, \
    [CR2] = { "CR2", .writable = (cr2_bits) }, \
    [SMPR1] = { "SMPR1", .writable = (smpr1_bits) }, \
    [SMPR2] = { "SMPR2", .writable = 0x3fffffff }, \
    [JOFR1] = { "JOFR1", .writable = 0xfff }, \
    [JOFR2] = { "JOFR2", .writable = 0xfff }, \
    [JOFR3] = { "JOFR3", .writable = 0xfff }, \
    [JOFR4] = { "JOFR4", .writable = 0xfff }, \
    [HTR] = { "HTR", 0xfff, 0xfff }, \
    [LTR] = { "LTR", .writable = 0xfff }, \
    [SQR1] = { "SQR1", .writable = 0x00ffffff }, \
    [SQR2] = { "SQR2", .writable = 0x3fffffff }, \
    [SQR3] = { "SQR3", .writable = 0x3fffffff }, \
    [JSQR] = { "JSQR", .writable = 0x003fffff }, \
    [JDR1] = { "JDR1" }, { "JDR2" }, { "JDR3" }, { "JDR4" }, \
    [DR] = { "DR" }, \
}

static const STM32Register f1_layout[NUM_REGS] =
    LAYOUT(0x1f, 0x00cfffff, 0x009ef903, 0x00ffffff);
static const STM32Register f4_layout[NUM_REGS] =
    LAYOUT(0x3f, 0x07c0ffff, 0x3f3f0f03, 0x07ffffff);

#define CC STM32_TRIGGER_COMPARE
#define TRGO STM32_TRIGGER_OUTPUT
#define PIN STM32_TRIGGER_PIN

/* ADC1 and ADC2, then ADC3 */
static const STM32Trigger f1_triggers[2][ADC_GROUPS][8] = {
    {
        { CC(1), CC(1), CC(1), CC(2), TRGO(3), CC(4), PIN },
        { TRGO(1), CC(1), TRGO(2), CC(2), CC(3), TRGO(4), PIN },
    }, {
        { CC(3), CC(2), CC(1), CC(8), TRGO(8), CC(5), CC(5) },
        { TRGO(1), CC(1), CC(4), CC(8), CC(8), TRGO(5), CC(5) },
    },
};

static const STM32Trigger f4_triggers[ADC_GROUPS][16] = {
    { CC(1), CC(1), CC(1), CC(2), CC(2), CC(2), TRGO(2), CC(3),
      TRGO(3), CC(4), CC(5), CC(5), CC(5), CC(8), TRGO(8), PIN },
    { CC(1), TRGO(1), CC(2), TRGO(2), CC(3), CC(3), CC(4), CC(4),
      CC(4), TRGO(4), CC(5), TRGO(5), CC(8), CC(8), CC(8), PIN },
};

static void decode_regular(const uint32_t *regs, STM32AdcGroupSetup *group)
{
    uint32_t cr1 = regs[CR1];

    group->length = cr1 & (R_CR1_SCAN_MASK | R_CR1_DISCEN_MASK)
                    ? FIELD_EX32(regs[SQR1], SQR1, L) + 1 : 1;
    for (int rank = 0; rank < group->length; rank++) {
        group->channels[rank] = extract32(regs[SQR3 - rank / RANKS_IN_SQR],
                                          rank % RANKS_IN_SQR * CHANNEL_BITS,
                                          CHANNEL_BITS);
    }
    group->burst = cr1 & R_CR1_DISCEN_MASK ? FIELD_EX32(cr1, CR1, DISCNUM) + 1
                                           : group->length;
    group->is_continuous = regs[CR2] & R_CR2_CONT_MASK;
    group->is_watched = cr1 & R_CR1_AWDEN_MASK;
    group->each_flags = R_SR_STRT_MASK;
    group->last_flags = R_SR_EOC_MASK;
    if (regs[CR2] & R_CR2_EOCS_MASK || group->burst == 1) {
        group->each_flags |= R_SR_EOC_MASK;
    }
}

/* A short injected sequence takes the last of the four fields. */
static void decode_injected(const uint32_t *regs, STM32AdcGroupSetup *group)
{
    uint32_t cr1 = regs[CR1];
    int length = FIELD_EX32(regs[JSQR], JSQR, JL) + 1;

    for (int rank = 0; rank < length; rank++) {
        group->channels[rank] = extract32(
            regs[JSQR], (INJECTED_RANKS - length + rank) * CHANNEL_BITS,
            CHANNEL_BITS);
    }
    group->length = cr1 & (R_CR1_SCAN_MASK | R_CR1_JDISCEN_MASK) ? length : 1;
    group->burst = cr1 & R_CR1_JDISCEN_MASK ? 1 : group->length;
    group->is_watched = cr1 & R_CR1_JAWDEN_MASK;
    group->each_flags = R_SR_JSTRT_MASK;
    group->last_flags = R_SR_JEOC_MASK;
}

static void decode(const uint32_t *regs, STM32AdcSetup *setup)
{
    uint32_t cr1 = regs[CR1];

    decode_regular(regs, &setup->groups[ADC_REGULAR]);
    decode_injected(regs, &setup->groups[ADC_INJECTED]);
    setup->is_on = regs[CR2] & R_CR2_ADON_MASK;
    setup->injects_after_regular = cr1 & R_CR1_JAUTO_MASK;
    setup->interrupts = (cr1 & R_CR1_EOCIE_MASK ? R_SR_EOC_MASK : 0) |
                        (cr1 & R_CR1_JEOCIE_MASK ? R_SR_JEOC_MASK : 0) |
                        (cr1 & R_CR1_AWDIE_MASK ? R_SR_AWD_MASK : 0);
    setup->uses_dma = regs[CR2] & R_CR2_DMA_MASK;
    setup->watched_channel = cr1 & R_CR1_AWDSGL_MASK
                             ? FIELD_EX32(cr1, CR1, AWDCH) : ADC_ANY_CHANNEL;
    setup->low = regs[LTR];
    setup->high = regs[HTR];
    setup->watchdog_flag = R_SR_AWD_MASK;
}

static void decode_f1(STM32AdcState *s, STM32AdcSetup *setup)
{
    const uint32_t *regs = s->parent_obj.regs;
    bool is_adc3 = stm32_block_number(&s->parent_obj) == 3;
    uint32_t cr2 = regs[CR2];

    decode(regs, setup);
    /* Here an injected sequence ends with EOC too (RM0008, ADC_SR). */
    setup->groups[ADC_INJECTED].last_flags |= R_SR_EOC_MASK;
    if (cr2 & R_F1_CR2_EXTTRIG_MASK) {
        setup->groups[ADC_REGULAR].trigger =
            f1_triggers[is_adc3][ADC_REGULAR][FIELD_EX32(cr2, F1_CR2, EXTSEL)];
    }
    if (cr2 & R_F1_CR2_JEXTTRIG_MASK) {
        setup->groups[ADC_INJECTED].trigger = f1_triggers[is_adc3]
            [ADC_INJECTED][FIELD_EX32(cr2, F1_CR2, JEXTSEL)];
    }
    if (regs[CR1] & R_CR1_DUALMOD_MASK) {
        setup->slaves = 1;
        setup->packs_slave = true;
    }
}

static void decode_f4(STM32AdcState *s, STM32AdcSetup *setup)
{
    uint32_t cr2 = s->parent_obj.regs[CR2];

    decode(s->parent_obj.regs, setup);
    if (cr2 & R_F4_CR2_EXTEN_MASK) {
        setup->groups[ADC_REGULAR].trigger =
            f4_triggers[ADC_REGULAR][FIELD_EX32(cr2, F4_CR2, EXTSEL)];
    }
    if (cr2 & R_F4_CR2_JEXTEN_MASK) {
        setup->groups[ADC_INJECTED].trigger =
            f4_triggers[ADC_INJECTED][FIELD_EX32(cr2, F4_CR2, JEXTSEL)];
    }
    stm32_adc_decode_multi(s, setup);
}

static bool has_all(uint32_t value, uint32_t bits)
{
    return (value & bits) == bits;
}

/*
 * Software is one of the F1's triggers, with all bits of the selection set.
 * Setting ADON again, and changing nothing else, is a start too.
 */
static void write_f1(STM32AdcState *s, unsigned reg, uint32_t value)
{
    uint32_t before = s->parent_obj.regs[reg];

    stm32_block_store(&s->parent_obj, reg, value);
    if (reg != CR2) {
        return;
    }
    if (value == before ||
        has_all(value, R_F1_CR2_SWSTART_MASK | R_F1_CR2_EXTTRIG_MASK |
                       R_F1_CR2_EXTSEL_MASK)) {
        stm32_adc_start(s, ADC_REGULAR);
    }
    if (has_all(value, R_F1_CR2_JSWSTART_MASK | R_F1_CR2_JEXTTRIG_MASK |
                       R_F1_CR2_JEXTSEL_MASK)) {
        stm32_adc_start(s, ADC_INJECTED);
    }
}

static void write_f4(STM32AdcState *s, unsigned reg, uint32_t value)
{
    stm32_block_store(&s->parent_obj, reg, value);
    if (reg == CR2 && value & R_F4_CR2_SWSTART_MASK) {
        stm32_adc_start(s, ADC_REGULAR);
    }
    if (reg == CR2 && value & R_F4_CR2_JSWSTART_MASK) {
        stm32_adc_start(s, ADC_INJECTED);
    }
}

/* An injected result has an offset, and so a sign above its bits. */
static uint16_t format(STM32AdcState *s, STM32AdcGroupId id, unsigned rank,
                       unsigned channel, uint32_t raw)
{
    const uint32_t *regs = s->parent_obj.regs;
    unsigned bits = ADC_BITS - 2 * FIELD_EX32(regs[CR1], CR1, RES);
    unsigned width = bits == 6 ? 8 : 16;
    uint32_t result = raw >> (ADC_BITS - bits);

    if (id == ADC_INJECTED) {
        result -= regs[JOFR1 + rank];
        width--;
    }
    return regs[CR2] & R_CR2_ALIGN_MASK ? result << (width - bits) : result;
}

bool stm32_adc_f1_sensors_are_on(STM32AdcState *s)
{
    return s->parent_obj.regs[CR2] & R_F1_CR2_TSVREFE_MASK;
}

const STM32AdcVersion stm32_adc_f1 = {
    .layout = f1_layout, .num_regs = NUM_REGS,
    .dr = DR, .jdr1 = JDR1, .eoc = R_SR_EOC_MASK,
    .decode = decode_f1, .write = write_f1, .format = format,
};

const STM32AdcVersion stm32_adc_f4 = {
    .layout = f4_layout, .num_regs = NUM_REGS,
    .dr = DR, .jdr1 = JDR1, .eoc = R_SR_EOC_MASK,
    .decode = decode_f4, .write = write_f4, .format = format,
};
