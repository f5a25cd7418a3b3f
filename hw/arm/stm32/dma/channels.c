/*
 * STM32 DMA: the registers of the F1 (RM0041) and L4 (RM0351)
 *
 * The L4 only adds CSELR. Priorities make no difference.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "dma-internal.h"

REG32(ISR, 0x00)
REG32(IFCR, 0x04)
    /* A channel's bits in those two. The flags are in the engine's order. */
    FIELD(ISR, GIF, 0, 1)
    FIELD(ISR, FLAGS, 1, 3)
REG32(CSELR, 0xa8)

#define FIRST_CHANNEL 2
#define CHANNEL_SIZE 5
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

#define AT(n, reg) (FIRST_CHANNEL + ((n) - 1) * CHANNEL_SIZE + (reg))
#define CCR(n)      [AT(n, DMA_CR)] = { "CCR" #n, 0, 0x7fff }
#define CNDTR(n)    [AT(n, DMA_NDTR)] = { "CNDTR" #n, 0, 0xffff }
#define CPAR(n)     [AT(n, DMA_PAR)] = { "CPAR" #n, 0, UINT32_MAX }
#define CMAR(n)     [AT(n, DMA_M0AR)] = { "CMAR" #n, 0, UINT32_MAX }

static const STM32Register layout[] = {
    [R_ISR] = { "ISR" },
    [R_IFCR] = { "IFCR", .cleared_by_1 = UINT32_MAX },
    CCR(1), CNDTR(1), CPAR(1), CMAR(1),
    CCR(2), CNDTR(2), CPAR(2), CMAR(2),
    CCR(3), CNDTR(3), CPAR(3), CMAR(3),
    CCR(4), CNDTR(4), CPAR(4), CMAR(4),
    CCR(5), CNDTR(5), CPAR(5), CMAR(5),
    CCR(6), CNDTR(6), CPAR(6), CMAR(6),
    CCR(7), CNDTR(7), CPAR(7), CMAR(7),
    [R_CSELR] = { "CSELR", 0, 0x0fffffff },
};

static uint32_t read_flags(STM32DMAState *s, unsigned reg)
{
    uint32_t value = 0;

    for (unsigned i = 0; reg == R_ISR && i < s->num_streams; i++) {
        unsigned flags = s->streams[i].flags;

        value = deposit32(value, i * BITS_PER_CHANNEL, BITS_PER_CHANNEL,
                          flags << R_ISR_FLAGS_SHIFT | !!flags);
    }
    return value;
}

static void clear_flags(STM32DMAState *s, uint32_t value)
{
    for (unsigned i = 0; i < s->num_streams; i++, value >>= BITS_PER_CHANNEL) {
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
    const STM32BlockState *block = &channel->dma->parent_obj;
    uint32_t selections = block->num_regs > R_CSELR ? block->regs[R_CSELR] : 0;
    uint32_t cr = channel->regs[DMA_CR];

    return (STM32DMASetup) {
        .peripheral = port(channel->regs[DMA_PAR], FIELD_EX32(cr, CCR, PSIZE),
                           FIELD_EX32(cr, CCR, PINC)),
        .memory = port(channel->regs[DMA_M0AR], FIELD_EX32(cr, CCR, MSIZE),
                       FIELD_EX32(cr, CCR, MINC)),
        .selection = extract32(selections,
                               stm32_dma_index(channel) * BITS_PER_CHANNEL,
                               BITS_PER_CHANNEL),
        .interrupts = FIELD_EX32(cr, CCR, INTERRUPTS),
        .from_memory = FIELD_EX32(cr, CCR, DIR),
        .memory_to_memory = FIELD_EX32(cr, CCR, MEM2MEM),
        .circular = FIELD_EX32(cr, CCR, CIRC),
    };
}

static void write_channel(STM32DMAStream *channel, unsigned reg, uint32_t value)
{
    STM32BlockState *block = &channel->dma->parent_obj;
    bool was_enabled = stm32_dma_enabled(channel);

    if (reg == DMA_NDTR && was_enabled) {
        stm32_dma_refuse(channel, reg, value);
        return;
    }
    stm32_block_store(block, channel->regs - block->regs + reg, value);
    if (reg == DMA_NDTR) {
        channel->total = value;
    }
    if (!was_enabled && stm32_dma_enabled(channel)) {
        stm32_dma_start(channel);
    } else {
        stm32_dma_update(channel);
    }
}

static void write_selections(STM32DMAState *s, uint32_t value)
{
    stm32_block_store(&s->parent_obj, R_CSELR, value);
    for (unsigned i = 0; i < s->num_streams; i++) {
        stm32_dma_update(&s->streams[i]);
        if (stm32_dma_enabled(&s->streams[i])) {
            stm32_dma_run(&s->streams[i]);
        }
    }
}

static void write_register(STM32DMAState *s, unsigned reg, uint32_t value)
{
    unsigned index = (reg - FIRST_CHANNEL) / CHANNEL_SIZE;

    if (reg == R_IFCR) {
        clear_flags(s, value);
    } else if (reg == R_CSELR) {
        write_selections(s, value);
    } else if (reg != R_ISR && index < s->num_streams) {
        write_channel(&s->streams[index], (reg - FIRST_CHANNEL) % CHANNEL_SIZE,
                      value);
    }
}

#define CHANNELS                    \
    .layout = layout,               \
    .first_stream = FIRST_CHANNEL,  \
    .stream_size = CHANNEL_SIZE,    \
    .first_number = 1,              \
    .stream_word = "channel",       \
    .read_flags = read_flags,       \
    .write = write_register,        \
    .decode = decode

const STM32DMAVersion stm32_dma_f1 = {
    CHANNELS,
    .num_regs = R_CSELR,
};

const STM32DMAVersion stm32_dma_l4 = {
    CHANNELS,
    .num_regs = ARRAY_SIZE(layout),
    .selection_word = "request",
    .reaches_second_sram = true,
};
