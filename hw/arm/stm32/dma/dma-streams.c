/*
 * STM32 DMA: the registers of the F2 and F4 (RM0033, 9.5; RM0090, 10.5)
 *
 * The FIFO packs data but holds none back, so it is always empty and has no
 * errors. Priorities and bursts make no difference.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/registerfields.h"
#include "qemu/log.h"
#include "stm32_dma_internal.h"

REG32(LISR, 0x00)
REG32(HISR, 0x04)
REG32(LIFCR, 0x08)
REG32(HIFCR, 0x0c)
    /* A stream's part of those four */
    FIELD(ISR, TEIF, 3, 1)
    FIELD(ISR, HTIF, 4, 1)
    FIELD(ISR, TCIF, 5, 1)

#define NUM_STREAMS 8
#define FIRST_STREAM 0x10
#define STREAM_SIZE 0x18

REG32(SCR, 0x00)
    FIELD(SCR, EN, 0, 1)
    FIELD(SCR, DMEIE, 1, 1)
    FIELD(SCR, TEIE, 2, 1)
    FIELD(SCR, HTIE, 3, 1)
    FIELD(SCR, TCIE, 4, 1)
    FIELD(SCR, PFCTRL, 5, 1)
    FIELD(SCR, DIR, 6, 2)
    FIELD(SCR, CIRC, 8, 1)
    FIELD(SCR, PINC, 9, 1)
    FIELD(SCR, MINC, 10, 1)
    FIELD(SCR, PSIZE, 11, 2)
    FIELD(SCR, MSIZE, 13, 2)
    FIELD(SCR, PINCOS, 15, 1)
    FIELD(SCR, DBM, 18, 1)
    FIELD(SCR, CT, 19, 1)
    FIELD(SCR, PBURST, 21, 2)
    FIELD(SCR, MBURST, 23, 2)
    FIELD(SCR, CHSEL, 25, 3)
REG32(SNDTR, 0x04)
REG32(SPAR, 0x08)
REG32(SM0AR, 0x0c)
REG32(SM1AR, 0x10)
REG32(SFCR, 0x14)
    FIELD(SFCR, FTH, 0, 2)
    FIELD(SFCR, DMDIS, 2, 1)
    FIELD(SFCR, FEIE, 7, 1)

#define SCR_WRITABLE 0x0fefffff
#define SCR_WRITABLE_WHILE_ENABLED 0x1f
#define SFCR_WRITABLE (R_SFCR_FTH_MASK | R_SFCR_DMDIS_MASK | R_SFCR_FEIE_MASK)

enum { DIR_TO_MEMORY, DIR_FROM_MEMORY, DIR_MEMORY_TO_MEMORY };

/* Where each of four streams has its flags */
static const int flag_shift[] = { 0, 6, 16, 22 };

/* TEIF, HTIF and TCIF, like their enable bits, to the engine's order */
static unsigned to_engine(unsigned bits)
{
    return (bits & 1 ? STM32_DMA_ERROR : 0) | (bits & 2 ? STM32_DMA_HALF : 0) |
           (bits & 4 ? STM32_DMA_COMPLETE : 0);
}

static uint32_t read_flags(const STM32DMAStream *four)
{
    uint32_t value = 0;

    for (int i = 0; i < ARRAY_SIZE(flag_shift); i++) {
        unsigned flags = four[i].flags;

        value |= ((flags & STM32_DMA_ERROR ? R_ISR_TEIF_MASK : 0) |
                  (flags & STM32_DMA_HALF ? R_ISR_HTIF_MASK : 0) |
                  (flags & STM32_DMA_COMPLETE ? R_ISR_TCIF_MASK : 0))
                 << flag_shift[i];
    }
    return value;
}

static void clear_flags(STM32DMAStream *four, uint32_t value)
{
    for (int i = 0; i < ARRAY_SIZE(flag_shift); i++) {
        stm32_dma_clear_flags(&four[i], to_engine(value >> flag_shift[i] >>
                                                  R_ISR_TEIF_SHIFT));
    }
}

static STM32DMASetup decode(const STM32DMAStream *stream)
{
    uint32_t cr = stream->control;
    unsigned item_size = 1 << MIN(FIELD_EX32(cr, SCR, PSIZE), 2);
    bool second = FIELD_EX32(cr, SCR, DBM) && FIELD_EX32(cr, SCR, CT);

    return (STM32DMASetup) {
        .peripheral = {
            .address = stream->peripheral_address,
            .size = item_size,
            .item_size = item_size,
            .increment = FIELD_EX32(cr, SCR, PINC),
        },
        .memory = {
            .address = stream->memory_address[second],
            .size = 1 << MIN(FIELD_EX32(cr, SCR, MSIZE), 2),
            .item_size = item_size,
            .increment = FIELD_EX32(cr, SCR, MINC),
        },
        .selection = FIELD_EX32(cr, SCR, CHSEL),
        .interrupts = to_engine(cr >> R_SCR_TEIE_SHIFT),
        .from_memory = FIELD_EX32(cr, SCR, DIR) == DIR_FROM_MEMORY,
        .memory_to_memory = FIELD_EX32(cr, SCR, DIR) == DIR_MEMORY_TO_MEMORY,
        .circular = FIELD_EX32(cr, SCR, CIRC),
    };
}

static void finish(STM32DMAStream *stream)
{
    if (FIELD_EX32(stream->control, SCR, DBM)) {
        stream->control ^= R_SCR_CT_MASK;
    } else if (!FIELD_EX32(stream->control, SCR, CIRC)) {
        stream->control &= ~R_SCR_EN_MASK;
    }
}

/* Some bits are forced as the stream is enabled (RM0090, 10.5.5 and 10.5.10) */
static void enable(STM32DMAStream *stream)
{
    uint32_t cr = stream->control;

    if (FIELD_EX32(cr, SCR, DIR) == DIR_MEMORY_TO_MEMORY) {
        stream->fifo_control |= R_SFCR_DMDIS_MASK;
        cr &= ~R_SCR_PFCTRL_MASK;
    }
    if (!FIELD_EX32(stream->fifo_control, SFCR, DMDIS)) {
        cr = FIELD_DP32(cr, SCR, MSIZE, FIELD_EX32(cr, SCR, PSIZE));
        cr &= ~(R_SCR_PINCOS_MASK | R_SCR_PBURST_MASK | R_SCR_MBURST_MASK);
    }
    if (FIELD_EX32(cr, SCR, DBM)) {
        cr |= R_SCR_CIRC_MASK;
    }
    if (cr & (R_SCR_PFCTRL_MASK | R_SCR_PINCOS_MASK)) {
        qemu_log_mask(LOG_UNIMP, TYPE_STM32F2XX_DMA
                      ": PFCTRL and PINCOS are not implemented\n");
    }
    stream->control = cr;

    /* A finished stream starts again with the count that it had (10.5.6) */
    if (!stream->remaining) {
        stream->remaining = stream->total;
    }
    stm32_dma_start(stream);
}

static void write_control(STM32DMAStream *stream, uint32_t value)
{
    bool was_enabled = stm32_dma_enabled(stream);
    uint32_t mask = was_enabled ? SCR_WRITABLE_WHILE_ENABLED : SCR_WRITABLE;

    stream->control = (stream->control & ~mask) | (value & mask);
    if (was_enabled && !stm32_dma_enabled(stream)) {
        /* Being stopped counts as completion (RM0090, 10.3.14) */
        stream->flags |= STM32_DMA_COMPLETE;
    } else if (!was_enabled && stm32_dma_enabled(stream)) {
        enable(stream);
    }
}

/* In double-buffer mode, the address that is not in use may be changed */
static void write_memory_address(STM32DMAStream *stream, unsigned which,
                                 uint32_t value)
{
    if (!stm32_dma_enabled(stream) ||
        (FIELD_EX32(stream->control, SCR, DBM) &&
         FIELD_EX32(stream->control, SCR, CT) != which)) {
        stream->memory_address[which] = value;
    }
}

static void write_stream(STM32DMAStream *stream, hwaddr offset, uint32_t value)
{
    bool enabled = stm32_dma_enabled(stream);
    uint32_t mask = enabled ? R_SFCR_FEIE_MASK : SFCR_WRITABLE;

    if (offset == A_SCR) {
        write_control(stream, value);
    } else if (offset == A_SNDTR && !enabled) {
        stream->remaining = stream->total = value;
    } else if (offset == A_SPAR && !enabled) {
        stream->peripheral_address = value;
    } else if (offset == A_SM0AR || offset == A_SM1AR) {
        write_memory_address(stream, offset == A_SM1AR, value);
    } else if (offset == A_SFCR) {
        stream->fifo_control = (stream->fifo_control & ~mask) | (value & mask);
    }
    stm32_dma_update(stream);
}

static uint32_t read_stream(const STM32DMAStream *stream, hwaddr offset)
{
    const uint32_t regs[] = {
        [R_SCR] = stream->control,
        [R_SNDTR] = stream->remaining,
        [R_SPAR] = stream->peripheral_address,
        [R_SM0AR] = stream->memory_address[0],
        [R_SM1AR] = stream->memory_address[1],
        [R_SFCR] = stream->fifo_control,
    };

    return regs[offset / 4];
}

static bool streams_read(STM32DMAState *s, hwaddr offset, uint32_t *value)
{
    if (offset == A_LISR || offset == A_HISR) {
        stm32_dma_release_irqs(s);
        *value = read_flags(&s->streams[offset == A_HISR ? 4 : 0]);
    } else if (offset < FIRST_STREAM) {
        *value = 0;
    } else if (offset < FIRST_STREAM + NUM_STREAMS * STREAM_SIZE) {
        offset -= FIRST_STREAM;
        *value = read_stream(&s->streams[offset / STREAM_SIZE],
                             offset % STREAM_SIZE);
    } else {
        return false;
    }
    return true;
}

static void streams_write(STM32DMAState *s, hwaddr offset, uint32_t value)
{
    if (offset == A_LIFCR || offset == A_HIFCR) {
        clear_flags(&s->streams[offset == A_HIFCR ? 4 : 0], value);
    } else if (offset >= FIRST_STREAM) {
        offset -= FIRST_STREAM;
        write_stream(&s->streams[offset / STREAM_SIZE], offset % STREAM_SIZE,
                     value);
    }
}

static void stm32f2xx_dma_class_init(ObjectClass *klass, void *data)
{
    STM32DMAClass *c = STM32_DMA_CLASS(klass);

    c->num_streams = NUM_STREAMS;
    c->fifo_control_reset = 0x21;
    c->read = streams_read;
    c->write = streams_write;
    c->decode = decode;
    c->finish = finish;
}

static const TypeInfo stm32_dma_streams_types[] = {
    {
        .name = TYPE_STM32F2XX_DMA,
        .parent = TYPE_STM32_DMA,
        .class_init = stm32f2xx_dma_class_init,
    },
};

DEFINE_TYPES(stm32_dma_streams_types)
