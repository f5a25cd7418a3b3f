/*
 * STM32 DAC, with nothing on its pins
 *
 * It takes samples from DMA at its timer's rate, so that firmware that plays
 * sound from the chip reads on. An output follows its holding register at once.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/dma.h"
#include "hw/arm/stm32/soc.h"
#include "hw/arm/stm32/trigger.h"
#include "hw/qemu-compat.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32DacState, STM32_DAC)

enum {
    CR, SWTRIGR, DHR12R1, DHR12L1, DHR8R1, DHR12R2, DHR12L2, DHR8R2, DHR12RD,
    DHR12LD, DHR8RD, DOR1, DOR2, SR,
    CCR, MCR, SHSR1, SHSR2, SHHR, SHRR, L4_REGS,
    F_REGS = CCR
};

/* Each channel has half of CR. */
FIELD(CR, EN, 0, 1)
FIELD(CR, TEN, 2, 1)
FIELD(CR, TSEL, 3, 3)
FIELD(CR, DMAEN, 12, 1)

#define CHANNELS 2
#define OUTPUT_BITS 12
#define PLAYING (R_CR_EN_MASK | R_CR_TEN_MASK | R_CR_DMAEN_MASK)

/* Between the timer's turns. Samples that are later than that are left out. */
#define SHORTEST_REST_NS (250 * SCALE_US)
#define LONGEST_REST_NS SCALE_MS
#define BACKLOG_NS (2 * SCALE_MS)

typedef struct STM32DacChannel {
    STM32DMARequest request;
    int64_t period_ns;      /* 0 unless it plays */
    int64_t wait_ns;        /* from the last turn to the next sample */
} STM32DacChannel;

struct STM32DacState {
    STM32BlockState parent_obj;

    STM32DacChannel channels[CHANNELS];
    Notifier timer_changed;
    QEMUTimer timer;
    int64_t last_turn_ns;
};

static const STM32Register layout[L4_REGS] = {
    { "CR", 0, 0x7fff7fff }, { "SWTRIGR" },
    { "DHR12R1", 0, 0xfff }, { "DHR12L1", 0, 0xfff0 }, { "DHR8R1", 0, 0xff },
    { "DHR12R2", 0, 0xfff }, { "DHR12L2", 0, 0xfff0 }, { "DHR8R2", 0, 0xff },
    { "DHR12RD", 0, 0x0fff0fff }, { "DHR12LD", 0, 0xfff0fff0 },
    { "DHR8RD", 0, 0xffff }, { "DOR1" }, { "DOR2" }, { "SR" },
    { "CCR", 0, 0x001f001f }, { "MCR", 0, 0x00070007 },
    { "SHSR1", 0, 0x3ff }, { "SHSR2", 0, 0x3ff },
    { "SHHR", 0x00010001, 0x03ff03ff }, { "SHRR", 0x00010001, 0x00ff00ff },
};

/* Channel 1, channel 2 and then both have a holding register of each form. */
static const struct {
    uint8_t shift, bits, second_shift;
} forms[] = { { 0, 12, 16 }, { 4, 12, 20 }, { 0, 8, 8 } };

static void dac_write(STM32BlockState *block, unsigned reg, uint32_t value,
                      uint32_t lanes)
{
    unsigned form = (reg - DHR12R1) % ARRAY_SIZE(forms);
    unsigned channel = (reg - DHR12R1) / ARRAY_SIZE(forms);
    unsigned bits = forms[form].bits;

    stm32_block_store(block, reg, value);
    if (reg >= DHR12R1 && reg <= DHR8RD) {
        block->regs[DOR1 + channel % CHANNELS] =
            extract32(value, forms[form].shift, bits) << (OUTPUT_BITS - bits);
    }
    if (reg >= DHR12RD && reg <= DHR8RD) {
        block->regs[DOR2] = extract32(value, forms[form].second_shift, bits)
                            << (OUTPUT_BITS - bits);
    }
}

static int64_t period_ns(STM32BlockState *block, int n)
{
    static const uint8_t timers[2][8] = {
        { 6, 8, 7, 5, 2, 4 }, { 6, 3, 7, 15, 2, 4 },
    };
    uint32_t cr = block->regs[CR] >> 16 * n;
    unsigned timer = timers[stm32_soc_has(block->soc, STM32_VALUE_LINE)]
                           [FIELD_EX32(cr, CR, TSEL)];

    return (cr & PLAYING) == PLAYING && timer
           ? stm32_trigger_period_ns(block->soc, STM32_TRIGGER_OUTPUT(timer))
           : 0;
}

/* A stream may aim at any of the holding registers. */
static STM32DMAStream *find_stream(STM32DMARequest *request)
{
    for (unsigned reg = DHR12R1; reg <= DHR8RD; reg++) {
        request->data_register = reg * sizeof(uint32_t);
        if (stm32_dma_is_prepared(request)) {
            return stm32_dma_serving(request);
        }
    }
    return NULL;
}

/* Returns how long it may rest, or INT64_MAX. */
static int64_t play(STM32DacChannel *channel, int64_t elapsed_ns)
{
    STM32DMARequest *request = &channel->request;
    STM32DMAStream *stream = channel->period_ns ? find_stream(request) : NULL;
    uint32_t samples[STM32_DMA_BATCH];
    unsigned count = 0;

    channel->wait_ns = MAX(channel->wait_ns - elapsed_ns, -BACKLOG_NS);
    if (!stream) {
        channel->wait_ns = channel->period_ns;
        return INT64_MAX;
    }
    if (channel->wait_ns <= 0) {
        count = MIN(-channel->wait_ns / channel->period_ns + 1,
                    stm32_dma_ready(stream));
    }
    if (count && stm32_dma_fetch(stream, samples, count)) {
        dac_write(request->block, request->data_register / sizeof(uint32_t),
                  samples[count - 1], UINT32_MAX);
    }
    stm32_dma_signal(request);
    channel->wait_ns += count * channel->period_ns;
    return channel->wait_ns + MIN(MAX((int)stm32_dma_ready(stream) - 1, 0) *
                                  channel->period_ns, LONGEST_REST_NS);
}

static void take_turn(void *opaque)
{
    STM32DacState *s = opaque;
    int64_t now = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
    int64_t rest_ns = INT64_MAX;

    for (int n = 0; n < CHANNELS; n++) {
        int64_t wanted_ns = play(&s->channels[n], now - s->last_turn_ns);

        rest_ns = MIN(rest_ns, wanted_ns);
    }
    s->last_turn_ns = now;
    if (rest_ns != INT64_MAX) {
        timer_mod(&s->timer, now + MAX(rest_ns, SHORTEST_REST_NS));
    }
}

static void dac_update(STM32BlockState *block)
{
    STM32DacState *s = STM32_DAC(block);
    int64_t now = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);

    if (!timer_pending(&s->timer)) {
        s->last_turn_ns = now;
    }
    for (int n = 0; n < CHANNELS; n++) {
        STM32DacChannel *channel = &s->channels[n];
        int64_t period = period_ns(block, n);

        if (channel->period_ns != period) {
            channel->period_ns = period;
            channel->wait_ns = now - s->last_turn_ns + period;
        }
        if (period) {
            timer_mod_anticipate(&s->timer, now + SHORTEST_REST_NS);
        }
    }
}

static void dac_reset(STM32BlockState *block, STM32Reset cause)
{
    stm32_block_reset_registers(block);
    timer_del(&STM32_DAC(block)->timer);
}

static void timer_changed(Notifier *notifier, void *data)
{
    STM32DacState *s = container_of(notifier, STM32DacState, timer_changed);

    dac_update(&s->parent_obj);
}

static void dac_connect(STM32BlockState *block)
{
    STM32DacState *s = STM32_DAC(block);

    for (int n = 0; n < CHANNELS; n++) {
        s->channels[n].request = (STM32DMARequest) {
            .block = block,
            .signal = n ? STM32_SECOND_TX : STM32_TX,
            .paced = true,
            .notify = dac_update,
        };
        stm32_dma_connect(&s->channels[n].request);
    }
    s->timer_changed.notify = timer_changed;
    notifier_list_add(&block->soc->timer_notifiers, &s->timer_changed);
}

static void dac_realize(DeviceState *dev, Error **errp)
{
    STM32DacState *s = STM32_DAC(dev);
    STM32BlockState *block = STM32_BLOCK(dev);

    stm32_block_set_layout(block, layout,
                           block->family == STM32_L4 ? L4_REGS : F_REGS);
    timer_init_ns(&s->timer, QEMU_CLOCK_VIRTUAL, take_turn, s);
}

static bool channel_is_sane(void *opaque, int version_id)
{
    STM32DacChannel *channel = opaque;

    return channel->period_ns >= 0 &&
           channel->period_ns <= STM32_LONGEST_PERIOD_NS;
}

static const VMStateDescription vmstate_channel = {
    .name = TYPE_STM32_DAC "/channel",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_INT64(period_ns, STM32DacChannel),
        VMSTATE_INT64(wait_ns, STM32DacChannel),
        VMSTATE_VALIDATE("period is possible", channel_is_sane),
        VMSTATE_END_OF_LIST()
    }
};

static const VMStateDescription vmstate_stm32_dac = {
    .name = TYPE_STM32_DAC,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32DacState),
        VMSTATE_STRUCT_ARRAY(channels, STM32DacState, CHANNELS, 0,
                             vmstate_channel, STM32DacChannel),
        VMSTATE_TIMER(timer, STM32DacState),
        VMSTATE_INT64(last_turn_ns, STM32DacState),
        VMSTATE_END_OF_LIST()
    }
};

static void dac_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    dc->realize = dac_realize;
    dc->vmsd = &vmstate_stm32_dac;
    bc->connect = dac_connect;
    bc->write = dac_write;
    bc->reset = dac_reset;
    bc->update = dac_update;
}

static const TypeInfo dac_types[] = {
    {
        .name = TYPE_STM32_DAC,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32DacState),
        .class_init = dac_class_init,
    },
};

DEFINE_TYPES(dac_types)
