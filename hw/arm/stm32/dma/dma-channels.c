/*
 * STM32 DMA: the registers of the F1 (RM0041) and L4 (RM0351)
 *
 * The L4 only adds CSELR. Priorities make no difference.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/registerfields.h"
#include "stm32_dma_internal.h"

REG32(ISR, 0x00)
REG32(IFCR, 0x04)
    /* A channel's bits in those two. The flags are in the engine's order. */
    FIELD(ISR, GIF, 0, 1)
    FIELD(ISR, FLAGS, 1, 3)
REG32(CSELR, 0xa8)

#define NUM_CHANNELS 7
#define FIRST_CHANNEL 0x08
#define CHANNEL_SIZE 0x14
#define BITS_PER_CHANNEL 4

REG32(CCR, 0x00)
    FIELD(CCR, INTERRUPTS, 1, 3)
    FIELD(CCR, DIR, 4, 1)
    FIELD(CCR, CIRC, 5, 1)
    FIELD(CCR, PINC, 6, 1)
    FIELD(CCR, MINC, 7, 1)
    FIELD(CCR, PSIZE, 8, 2)
    FIELD(CCR, MSIZE, 10, 2)
    FIELD(CCR, MEM2MEM, 14, 1)
REG32(CNDTR, 0x04)
REG32(CPAR, 0x08)
REG32(CMAR, 0x0c)
REG32(RESERVED, 0x10)

#define CCR_WRITABLE 0x7fff
#define CSELR_WRITABLE 0x0fffffff

static uint32_t read_flags(const STM32DMAState *s)
{
    uint32_t value = 0;

    for (int i = 0; i < NUM_CHANNELS; i++) {
        unsigned flags = s->streams[i].flags;

        value = deposit32(value, i * BITS_PER_CHANNEL, BITS_PER_CHANNEL,
                          flags << R_ISR_FLAGS_SHIFT | !!flags);
    }
    return value;
}

static void clear_flags(STM32DMAState *s, uint32_t value)
{
    for (int i = 0; i < NUM_CHANNELS; i++, value >>= BITS_PER_CHANNEL) {
        stm32_dma_clear_flags(&s->streams[i], FIELD_EX32(value, ISR, GIF)
                              ? UINT_MAX : FIELD_EX32(value, ISR, FLAGS));
    }
}

/* There is no packing: each item is cut or padded to the other side's size */
static STM32DMAPort port(uint32_t address, unsigned size_field, bool increment)
{
    unsigned size = 1 << MIN(size_field, 2);

    return (STM32DMAPort) {
        .address = address,
        .size = size,
        .item_size = size,
        .increment = increment,
    };
}

static STM32DMASetup decode(const STM32DMAStream *channel)
{
    const STM32DMAState *s = channel->dma;
    int index = channel - s->streams;
    uint32_t cr = channel->control;

    return (STM32DMASetup) {
        .peripheral = port(channel->peripheral_address,
                           FIELD_EX32(cr, CCR, PSIZE),
                           FIELD_EX32(cr, CCR, PINC)),
        .memory = port(channel->memory_address[0], FIELD_EX32(cr, CCR, MSIZE),
                       FIELD_EX32(cr, CCR, MINC)),
        .selection = extract32(s->selections, index * BITS_PER_CHANNEL,
                               BITS_PER_CHANNEL),
        .interrupts = FIELD_EX32(cr, CCR, INTERRUPTS),
        .from_memory = FIELD_EX32(cr, CCR, DIR),
        .memory_to_memory = FIELD_EX32(cr, CCR, MEM2MEM),
        .circular = FIELD_EX32(cr, CCR, CIRC),
    };
}

static void write_channel(STM32DMAStream *channel, hwaddr offset,
                          uint32_t value)
{
    bool was_enabled = stm32_dma_enabled(channel);

    if (offset == A_CCR) {
        channel->control = value & CCR_WRITABLE;
    } else if (offset == A_CNDTR && !was_enabled) {
        channel->remaining = channel->total = value;
    } else if (offset == A_CPAR) {
        channel->peripheral_address = value;
    } else if (offset == A_CMAR) {
        channel->memory_address[0] = value;
    }

    if (!was_enabled && stm32_dma_enabled(channel)) {
        stm32_dma_start(channel);
    } else {
        stm32_dma_update(channel);
    }
}

static uint32_t read_channel(const STM32DMAStream *channel, hwaddr offset)
{
    const uint32_t regs[] = {
        [R_CCR] = channel->control,
        [R_CNDTR] = channel->remaining,
        [R_CPAR] = channel->peripheral_address,
        [R_CMAR] = channel->memory_address[0],
        [R_RESERVED] = 0,
    };

    return regs[offset / 4];
}

static bool channels_read(STM32DMAState *s, hwaddr offset, uint32_t *value)
{
    if (offset == A_ISR) {
        stm32_dma_release_irqs(s);
        *value = read_flags(s);
    } else if (offset == A_IFCR) {
        *value = 0;
    } else if (offset < FIRST_CHANNEL + NUM_CHANNELS * CHANNEL_SIZE) {
        offset -= FIRST_CHANNEL;
        *value = read_channel(&s->streams[offset / CHANNEL_SIZE],
                              offset % CHANNEL_SIZE);
    } else {
        return false;
    }
    return true;
}

static void channels_write(STM32DMAState *s, hwaddr offset, uint32_t value)
{
    if (offset == A_IFCR) {
        clear_flags(s, value);
    } else if (offset >= FIRST_CHANNEL) {
        offset -= FIRST_CHANNEL;
        write_channel(&s->streams[offset / CHANNEL_SIZE], offset % CHANNEL_SIZE,
                      value);
    }
}

static bool stm32l4xx_dma_read(STM32DMAState *s, hwaddr offset, uint32_t *value)
{
    if (offset != A_CSELR) {
        return channels_read(s, offset, value);
    }
    *value = s->selections;
    return true;
}

static void stm32l4xx_dma_write(STM32DMAState *s, hwaddr offset, uint32_t value)
{
    if (offset != A_CSELR) {
        channels_write(s, offset, value);
        return;
    }
    s->selections = value & CSELR_WRITABLE;
    for (int i = 0; i < NUM_CHANNELS; i++) {
        stm32_dma_update(&s->streams[i]);
    }
}

static void stm32f1xx_dma_class_init(ObjectClass *klass, void *data)
{
    STM32DMAClass *c = STM32_DMA_CLASS(klass);

    c->num_streams = NUM_CHANNELS;
    c->read = channels_read;
    c->write = channels_write;
    c->decode = decode;
}

static void stm32l4xx_dma_class_init(ObjectClass *klass, void *data)
{
    STM32DMAClass *c = STM32_DMA_CLASS(klass);

    c->reaches_core_coupled = true;
    c->read = stm32l4xx_dma_read;
    c->write = stm32l4xx_dma_write;
}

static const TypeInfo stm32_dma_channels_types[] = {
    {
        .name = TYPE_STM32F1XX_DMA,
        .parent = TYPE_STM32_DMA,
        .class_init = stm32f1xx_dma_class_init,
    }, {
        .name = TYPE_STM32L4XX_DMA,
        .parent = TYPE_STM32F1XX_DMA,
        .class_init = stm32l4xx_dma_class_init,
    },
};

DEFINE_TYPES(stm32_dma_channels_types)
