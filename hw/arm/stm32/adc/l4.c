/*
 * STM32 ADC: the registers of the L4
 *
 * The queue of injected sequences and the second and third watchdogs are only
 * stored.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/log.h"
#include "adc.h"

enum {
    ISR, IER, CR, CFGR, CFGR2, SMPR1, SMPR2,
    TR1 = 0x20 / 4, TR2, TR3,
    SQR1 = 0x30 / 4, SQR2, SQR3, SQR4, DR,
    JSQR = 0x4c / 4,
    OFR1 = 0x60 / 4, OFR2, OFR3, OFR4,
    JDR1 = 0x80 / 4, JDR2, JDR3, JDR4,
    AWD2CR = 0xa0 / 4, AWD3CR,
    DIFSEL = 0xb0 / 4, CALFACT, NUM_REGS
};

FIELD(ISR, ADRDY, 0, 1)
FIELD(ISR, EOSMP, 1, 1)
FIELD(ISR, EOC, 2, 1)
FIELD(ISR, EOS, 3, 1)
FIELD(ISR, JEOC, 5, 1)
FIELD(ISR, JEOS, 6, 1)
FIELD(ISR, AWD1, 7, 1)
FIELD(CR, ADEN, 0, 1)
FIELD(CR, ADDIS, 1, 1)
FIELD(CR, ADSTART, 2, 1)
FIELD(CR, ADSTP, 4, 1)
FIELD(CR, ADVREGEN, 28, 1)
FIELD(CR, DEEPPWD, 29, 1)
FIELD(CR, ADCALDIF, 30, 1)
FIELD(CR, ADCAL, 31, 1)
FIELD(CFGR, DMAEN, 0, 1)
FIELD(CFGR, DMACFG, 1, 1)
FIELD(CFGR, RES, 3, 2)
FIELD(CFGR, ALIGN, 5, 1)
FIELD(CFGR, EXTSEL, 6, 4)
FIELD(CFGR, EXTEN, 10, 2)
FIELD(CFGR, CONT, 13, 1)
FIELD(CFGR, DISCEN, 16, 1)
FIELD(CFGR, DISCNUM, 17, 3)
FIELD(CFGR, JDISCEN, 20, 1)
FIELD(CFGR, AWD1SGL, 22, 1)
FIELD(CFGR, AWD1EN, 23, 1)
FIELD(CFGR, JAWD1EN, 24, 1)
FIELD(CFGR, JAUTO, 25, 1)
FIELD(CFGR, AWD1CH, 26, 5)
FIELD(CFGR2, OVSR, 2, 3)
FIELD(CFGR2, OVSS, 5, 4)
FIELD(TR1, LT, 0, 12)
FIELD(TR1, HT, 16, 12)
FIELD(SQR1, L, 0, 4)
FIELD(JSQR, JL, 0, 2)
FIELD(JSQR, JEXTSEL, 2, 4)
FIELD(JSQR, JEXTEN, 6, 2)
FIELD(JSQR, JSQ1, 8, 5)
FIELD(OFR, OFFSET, 0, 12)
FIELD(OFR, CHANNEL, 26, 5)
FIELD(OFR, ENABLE, 31, 1)
FIELD(CALFACT, SINGLE, 0, 7)
FIELD(CALFACT, DIFFERENTIAL, 16, 7)

/* The injected group's bit follows the regular one's. */
#define CR_START(id) (R_CR_ADSTART_MASK << (id))
#define CR_STOP(id) (R_CR_ADSTP_MASK << (id))
#define CFGR2_OVERSAMPLE(id) BIT(id)

/* The fields of SQR1 to SQR4, of which the first is the length */
#define FIELDS_IN_SQR 5
#define FIELD_STRIDE 6
#define CHANNEL_BITS 5

#define TYPICAL_CALFACT 0x40

static const STM32Register layout[NUM_REGS] = {
    [ISR] = { "ISR", .cleared_by_1 = 0x7ff },
    [IER] = { "IER", .writable = 0x7ff },
    [CR] = { "CR", R_CR_DEEPPWD_MASK, 0x70000000 },
    [CFGR] = { "CFGR", 0x80000000, 0xffff7fff },
    [CFGR2] = { "CFGR2", .writable = 0x7ff },
    [SMPR1] = { "SMPR1", .writable = 0x3fffffff },
    [SMPR2] = { "SMPR2", .writable = 0x07ffffff },
    [TR1] = { "TR1", 0x0fff0000, 0x0fff0fff },
    [TR2] = { "TR2", 0x00ff0000, 0x00ff00ff },
    [TR3] = { "TR3", 0x00ff0000, 0x00ff00ff },
    [SQR1] = { "SQR1", .writable = 0x1f7df7cf },
    [SQR2] = { "SQR2", .writable = 0x1f7df7df },
    [SQR3] = { "SQR3", .writable = 0x1f7df7df },
    [SQR4] = { "SQR4", .writable = 0x7df },
    [DR] = { "DR" },
    [JSQR] = { "JSQR", .writable = 0x7df7dfff },
    [OFR1] = { "OFR1", .writable = 0xfc000fff },
    [OFR2] = { "OFR2", .writable = 0xfc000fff },
    [OFR3] = { "OFR3", .writable = 0xfc000fff },
    [OFR4] = { "OFR4", .writable = 0xfc000fff },
    [JDR1] = { "JDR1" }, { "JDR2" }, { "JDR3" }, { "JDR4" },
    [AWD2CR] = { "AWD2CR", .writable = 0x7ffff },
    [AWD3CR] = { "AWD3CR", .writable = 0x7ffff },
    [DIFSEL] = { "DIFSEL", .writable = 0x7fffe },
    [CALFACT] = { "CALFACT", .writable = 0x007f007f },
};

#define CC STM32_TRIGGER_COMPARE
#define TRGO STM32_TRIGGER_OUTPUT
#define TRGO2 STM32_TRIGGER_COMPARE
#define PIN STM32_TRIGGER_PIN

static const STM32Trigger triggers[ADC_GROUPS][16] = {
    { CC(1), CC(1), CC(1), CC(2), TRGO(3), CC(4), PIN, TRGO(8),
      TRGO2(8), TRGO(1), TRGO2(1), TRGO(2), TRGO(4), TRGO(6), TRGO(15), CC(3) },
    { TRGO(1), CC(1), TRGO(2), CC(2), CC(3), TRGO(4), PIN, CC(8),
      TRGO2(1), TRGO(8), TRGO2(8), CC(3), TRGO(3), CC(3), TRGO(6), TRGO(15) },
};

static bool uses_trigger(const uint32_t *regs, STM32AdcGroupId id)
{
    return id == ADC_REGULAR ? regs[CFGR] & R_CFGR_EXTEN_MASK
                             : regs[JSQR] & R_JSQR_JEXTEN_MASK;
}

static STM32Trigger decode_trigger(const uint32_t *regs, STM32AdcGroupId id,
                                   unsigned selection)
{
    return regs[CR] & CR_START(id) && uses_trigger(regs, id)
           ? triggers[id][selection] : 0;
}

static void decode_regular(const uint32_t *regs, STM32AdcGroupSetup *group)
{
    uint32_t cfgr = regs[CFGR];

    group->length = FIELD_EX32(regs[SQR1], SQR1, L) + 1;
    for (int field = 1; field <= group->length; field++) {
        group->channels[field - 1] = extract32(
            regs[SQR1 + field / FIELDS_IN_SQR],
            field % FIELDS_IN_SQR * FIELD_STRIDE, CHANNEL_BITS);
    }
    group->burst = cfgr & R_CFGR_DISCEN_MASK
                   ? FIELD_EX32(cfgr, CFGR, DISCNUM) + 1 : group->length;
    group->trigger = decode_trigger(regs, ADC_REGULAR,
                                    FIELD_EX32(cfgr, CFGR, EXTSEL));
    group->is_continuous = cfgr & R_CFGR_CONT_MASK;
    group->is_watched = cfgr & R_CFGR_AWD1EN_MASK;
    group->each_flags = R_ISR_EOSMP_MASK | R_ISR_EOC_MASK;
    group->last_flags = R_ISR_EOS_MASK;
}

static void decode_injected(const uint32_t *regs, STM32AdcGroupSetup *group)
{
    group->length = FIELD_EX32(regs[JSQR], JSQR, JL) + 1;
    for (int rank = 0; rank < group->length; rank++) {
        group->channels[rank] = extract32(
            regs[JSQR], R_JSQR_JSQ1_SHIFT + rank * FIELD_STRIDE, CHANNEL_BITS);
    }
    group->burst = regs[CFGR] & R_CFGR_JDISCEN_MASK ? 1 : group->length;
    group->trigger = decode_trigger(regs, ADC_INJECTED,
                                    FIELD_EX32(regs[JSQR], JSQR, JEXTSEL));
    group->is_watched = regs[CFGR] & R_CFGR_JAWD1EN_MASK;
    group->each_flags = R_ISR_JEOC_MASK;
    group->last_flags = R_ISR_JEOS_MASK;
}

static void decode(STM32AdcState *s, STM32AdcSetup *setup)
{
    const uint32_t *regs = s->parent_obj.regs;
    uint32_t cfgr = regs[CFGR];

    decode_regular(regs, &setup->groups[ADC_REGULAR]);
    decode_injected(regs, &setup->groups[ADC_INJECTED]);
    setup->is_on = regs[CR] & R_CR_ADEN_MASK;
    setup->injects_after_regular = cfgr & R_CFGR_JAUTO_MASK;
    setup->interrupts = regs[IER];
    setup->uses_dma = cfgr & R_CFGR_DMAEN_MASK;
    setup->stops_with_dma = !(cfgr & R_CFGR_DMACFG_MASK);
    setup->watched_channel = cfgr & R_CFGR_AWD1SGL_MASK
                             ? FIELD_EX32(cfgr, CFGR, AWD1CH) : ADC_ANY_CHANNEL;
    setup->low = FIELD_EX32(regs[TR1], TR1, LT);
    setup->high = FIELD_EX32(regs[TR1], TR1, HT);
    setup->watchdog_flag = R_ISR_AWD1_MASK;
    stm32_adc_decode_multi(s, setup);
}

static void stopped(STM32AdcState *s, STM32AdcGroupId id)
{
    s->parent_obj.regs[CR] &= ~CR_START(id);
}

static void calibrate(uint32_t *regs)
{
    regs[CALFACT] = regs[CR] & R_CR_ADCALDIF_MASK
        ? FIELD_DP32(regs[CALFACT], CALFACT, DIFFERENTIAL, TYPICAL_CALFACT)
        : FIELD_DP32(regs[CALFACT], CALFACT, SINGLE, TYPICAL_CALFACT);
}

static void enable(STM32BlockState *block)
{
    if ((block->regs[CR] & (R_CR_DEEPPWD_MASK | R_CR_ADVREGEN_MASK)) !=
        R_CR_ADVREGEN_MASK) {
        stm32_block_log(block, LOG_GUEST_ERROR, "it is enabled without power: "
                        "first clear DEEPPWD and set ADVREGEN");
    }
    block->regs[CR] |= R_CR_ADEN_MASK;
    block->regs[ISR] |= R_ISR_ADRDY_MASK;
}

/* Each command is a bit that only the ADC clears. */
static void obey(STM32AdcState *s, uint32_t commands)
{
    uint32_t *regs = s->parent_obj.regs;

    if (commands & R_CR_ADCAL_MASK) {
        calibrate(regs);
    } else if (commands & R_CR_ADDIS_MASK) {
        regs[CR] &= layout[CR].writable;
    } else if (commands & R_CR_ADEN_MASK) {
        enable(&s->parent_obj);
    }
    for (STM32AdcGroupId id = 0; id < ADC_GROUPS; id++) {
        if (commands & CR_STOP(id)) {
            stm32_adc_stop(s, id);
            stopped(s, id);
        } else if (commands & CR_START(id) && regs[CR] & R_CR_ADEN_MASK) {
            regs[CR] |= CR_START(id);
            if (!uses_trigger(regs, id)) {
                stm32_adc_start(s, id);
            }
        }
    }
}

static void write_register(STM32AdcState *s, unsigned reg, uint32_t value)
{
    stm32_block_store(&s->parent_obj, reg, value);
    if (reg == CR) {
        obey(s, value & ~s->parent_obj.regs[CR]);
    }
}

static uint16_t format(STM32AdcState *s, STM32AdcGroupId id, unsigned rank,
                       unsigned channel, uint32_t raw)
{
    const uint32_t *regs = s->parent_obj.regs;
    unsigned bits = ADC_BITS - 2 * FIELD_EX32(regs[CFGR], CFGR, RES);
    unsigned width = bits == 6 ? 8 : 16;
    int32_t result = raw;

    if (regs[CFGR2] & CFGR2_OVERSAMPLE(id)) {
        return raw >> (ADC_BITS - bits) <<
               (FIELD_EX32(regs[CFGR2], CFGR2, OVSR) + 1) >>
               FIELD_EX32(regs[CFGR2], CFGR2, OVSS);
    }
    for (int reg = OFR1; reg <= OFR4; reg++) {
        if (regs[reg] & R_OFR_ENABLE_MASK &&
            FIELD_EX32(regs[reg], OFR, CHANNEL) == channel) {
            result -= FIELD_EX32(regs[reg], OFR, OFFSET);
            width--;
            break;
        }
    }
    result >>= ADC_BITS - bits;
    return regs[CFGR] & R_CFGR_ALIGN_MASK ? result << (width - bits) : result;
}

const STM32AdcVersion stm32_adc_l4 = {
    .layout = layout, .num_regs = NUM_REGS,
    .dr = DR, .jdr1 = JDR1, .eoc = R_ISR_EOC_MASK,
    .decode = decode, .write = write_register, .format = format,
    .stopped = stopped,
};
