/*
 * STM32 DMA: the registers of the F2 and F4 (RM0033, 9.5; RM0090, 10.5)
 *
 * The FIFO packs data but holds none back, so it is always empty. Priorities
 * make no difference, and bursts are only checked.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "dma-internal.h"
#include "qemu/log.h"

REG32(LISR, 0x00)
REG32(HISR, 0x04)
REG32(LIFCR, 0x08)
REG32(HIFCR, 0x0c)
    /* A stream's part of those four */
    FIELD(ISR, FEIF, 0, 1)
    FIELD(ISR, TEIF, 3, 1)
    FIELD(ISR, HTIF, 4, 1)
    FIELD(ISR, TCIF, 5, 1)

#define FIRST_STREAM 4
#define STREAM_SIZE 6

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
REG32(SFCR, 0x14)
    FIELD(SFCR, FTH, 0, 2)
    FIELD(SFCR, DMDIS, 2, 1)
    FIELD(SFCR, FEIE, 7, 1)

#define SCR_WRITABLE_WHILE_ENABLED 0x1f

#define CR(n)       { "S" #n "CR", 0, 0x0fefffff }
#define NDTR(n)     { "S" #n "NDTR", 0, 0xffff }
#define PAR(n)      { "S" #n "PAR", 0, UINT32_MAX }
#define M0AR(n)     { "S" #n "M0AR", 0, UINT32_MAX }
#define M1AR(n)     { "S" #n "M1AR", 0, UINT32_MAX }
#define FCR(n)      { "S" #n "FCR", 0x21, 0x87 }

static const STM32Register layout[] = {
    { "LISR" },
    { "HISR" },
    { "LIFCR", .cleared_by_1 = UINT32_MAX },
    { "HIFCR", .cleared_by_1 = UINT32_MAX },
    CR(0), NDTR(0), PAR(0), M0AR(0), M1AR(0), FCR(0),
    CR(1), NDTR(1), PAR(1), M0AR(1), M1AR(1), FCR(1),
    CR(2), NDTR(2), PAR(2), M0AR(2), M1AR(2), FCR(2),
    CR(3), NDTR(3), PAR(3), M0AR(3), M1AR(3), FCR(3),
    CR(4), NDTR(4), PAR(4), M0AR(4), M1AR(4), FCR(4),
    CR(5), NDTR(5), PAR(5), M0AR(5), M1AR(5), FCR(5),
    CR(6), NDTR(6), PAR(6), M0AR(6), M1AR(6), FCR(6),
    CR(7), NDTR(7), PAR(7), M0AR(7), M1AR(7), FCR(7),
};

enum { DIR_TO_MEMORY, DIR_FROM_MEMORY, DIR_MEMORY_TO_MEMORY };

/* Where each of four streams has its flags */
static const int flag_shift[] = { 0, 6, 16, 22 };

/* TEIF, HTIF and TCIF, like their enable bits, to the engine's order */
static unsigned to_engine(unsigned bits)
{
    return (bits & 1 ? STM32_DMA_ERROR : 0) | (bits & 2 ? STM32_DMA_HALF : 0) |
           (bits & 4 ? STM32_DMA_COMPLETE : 0);
}

static uint32_t read_flags(STM32DMAState *s, unsigned reg)
{
    const STM32DMAStream *four = &s->streams[reg == R_HISR ? 4 : 0];
    uint32_t value = 0;

    for (int i = 0; reg <= R_HISR && i < ARRAY_SIZE(flag_shift); i++) {
        unsigned flags = four[i].flags;

        value |= ((flags & STM32_DMA_FIFO_ERROR ? R_ISR_FEIF_MASK : 0) |
                  (flags & STM32_DMA_ERROR ? R_ISR_TEIF_MASK : 0) |
                  (flags & STM32_DMA_HALF ? R_ISR_HTIF_MASK : 0) |
                  (flags & STM32_DMA_COMPLETE ? R_ISR_TCIF_MASK : 0))
                 << flag_shift[i];
    }
    return value;
}

static void clear_flags(STM32DMAStream *four, uint32_t value)
{
    for (int i = 0; i < ARRAY_SIZE(flag_shift); i++) {
        uint32_t bits = value >> flag_shift[i];

        stm32_dma_clear_flags(&four[i], to_engine(bits >> R_ISR_TEIF_SHIFT) |
                              (bits & R_ISR_FEIF_MASK ? STM32_DMA_FIFO_ERROR
                                                      : 0));
    }
}

static STM32DMASetup decode(const STM32DMAStream *stream)
{
    uint32_t cr = stream->regs[DMA_CR];
    unsigned item_size = 1 << MIN(FIELD_EX32(cr, SCR, PSIZE), 2);
    bool second = FIELD_EX32(cr, SCR, DBM) && FIELD_EX32(cr, SCR, CT);

    return (STM32DMASetup) {
        .peripheral = {
            .address = stream->regs[DMA_PAR],
            .size = item_size,
            .item_size = item_size,
            .increment = FIELD_EX32(cr, SCR, PINC),
        },
        .memory = {
            .address = stream->regs[DMA_M0AR + second],
            .size = 1 << MIN(FIELD_EX32(cr, SCR, MSIZE), 2),
            .item_size = item_size,
            .increment = FIELD_EX32(cr, SCR, MINC),
        },
        .selection = FIELD_EX32(cr, SCR, CHSEL),
        .interrupts = to_engine(cr >> R_SCR_TEIE_SHIFT) |
                      (FIELD_EX32(stream->regs[DMA_FCR], SFCR, FEIE)
                       ? STM32_DMA_FIFO_ERROR : 0),
        .from_memory = FIELD_EX32(cr, SCR, DIR) == DIR_FROM_MEMORY,
        .memory_to_memory = FIELD_EX32(cr, SCR, DIR) == DIR_MEMORY_TO_MEMORY,
        .circular = FIELD_EX32(cr, SCR, CIRC),
    };
}

static void finish(STM32DMAStream *stream)
{
    if (FIELD_EX32(stream->regs[DMA_CR], SCR, DBM)) {
        stream->regs[DMA_CR] ^= R_SCR_CT_MASK;
    } else if (!FIELD_EX32(stream->regs[DMA_CR], SCR, CIRC)) {
        stream->regs[DMA_CR] &= ~R_SCR_EN_MASK;
    }
}

/* Both return false if a board would not start the stream. */
static bool check_flags(STM32DMAStream *stream)
{
    if (!(stream->flags & (STM32_DMA_COMPLETE | STM32_DMA_ERROR))) {
        return true;
    }
    stm32_dma_mistake(stream, "Stream configuration procedure",
                      "is enabled while TCIF or TEIF of its last transfer is "
                      "set; a board does not start it; first clear its flags "
                      "in LIFCR or HIFCR");
    return false;
}

static bool check_burst(STM32DMAStream *stream)
{
    unsigned mburst = FIELD_EX32(stream->regs[DMA_CR], SCR, MBURST);
    unsigned msize = FIELD_EX32(stream->regs[DMA_CR], SCR, MSIZE);
    unsigned threshold = 4 * (FIELD_EX32(stream->regs[DMA_FCR], SFCR, FTH) + 1);

    if (!mburst || threshold % (2 << mburst << msize) == 0) {
        return true;
    }
    stm32_dma_mistake(stream, "FIFO threshold and burst configuration",
                      "has a FIFO threshold that is no whole number of bursts; "
                      "a board sets FEIF and does not start it; change FTH, "
                      "MBURST or MSIZE");
    return false;
}

/* Some bits are forced as the stream is enabled (RM0090, 10.5.5 and 10.5.10) */
static void enable(STM32DMAStream *stream)
{
    uint32_t cr = stream->regs[DMA_CR];

    if (FIELD_EX32(cr, SCR, DIR) == DIR_MEMORY_TO_MEMORY) {
        stream->regs[DMA_FCR] |= R_SFCR_DMDIS_MASK;
        cr &= ~R_SCR_PFCTRL_MASK;
    }
    if (!FIELD_EX32(stream->regs[DMA_FCR], SFCR, DMDIS)) {
        cr = FIELD_DP32(cr, SCR, MSIZE, FIELD_EX32(cr, SCR, PSIZE));
        cr &= ~(R_SCR_PINCOS_MASK | R_SCR_PBURST_MASK | R_SCR_MBURST_MASK);
    }
    if (FIELD_EX32(cr, SCR, DBM)) {
        cr |= R_SCR_CIRC_MASK;
    }
    if (cr & (R_SCR_PFCTRL_MASK | R_SCR_PINCOS_MASK)) {
        stm32_block_log(&stream->dma->parent_obj, LOG_UNIMP,
                        "PFCTRL and PINCOS are not implemented");
    }
    stream->regs[DMA_CR] = cr;

    if (!check_flags(stream) && stm32_dma_is_strict(stream)) {
        stm32_dma_fail(stream, 0);
        return;
    }
    if (!check_burst(stream) && stm32_dma_is_strict(stream)) {
        stm32_dma_update(stream);
        stm32_dma_fail(stream, STM32_DMA_FIFO_ERROR);
        stm32_dma_signal_irqs(stream);
        return;
    }

    /* A finished stream starts again with the count that it had (10.5.6) */
    if (!stream->regs[DMA_NDTR]) {
        stream->regs[DMA_NDTR] = stream->total;
    }
    stm32_dma_start(stream);
}

/* In double-buffer mode, the address that is not in use may be changed. */
static uint32_t writable_while_enabled(const STM32DMAStream *stream,
                                       unsigned reg)
{
    uint32_t cr = stream->regs[DMA_CR];
    unsigned unused = FIELD_EX32(cr, SCR, CT) ? DMA_M0AR : DMA_M1AR;

    if (reg == DMA_CR) {
        return SCR_WRITABLE_WHILE_ENABLED;
    }
    if (reg == DMA_FCR) {
        return R_SFCR_FEIE_MASK;
    }
    return reg == unused && FIELD_EX32(cr, SCR, DBM) ? UINT32_MAX : 0;
}

static void write_stream(STM32DMAStream *stream, unsigned reg, uint32_t value)
{
    STM32BlockState *block = &stream->dma->parent_obj;
    bool was_enabled = stm32_dma_enabled(stream);
    uint32_t mask = was_enabled ? writable_while_enabled(stream, reg)
                                : UINT32_MAX;

    if (!mask) {
        stm32_dma_refuse(stream, reg, value);
        return;
    }
    stm32_block_store(block, stream->regs - block->regs + reg,
                      (stream->regs[reg] & ~mask) | (value & mask));
    if (reg == DMA_NDTR) {
        stream->total = value;
    } else if (was_enabled && !stm32_dma_enabled(stream)) {
        /* Being stopped counts as completion (RM0090, 10.3.14) */
        stream->flags |= STM32_DMA_COMPLETE;
    } else if (!was_enabled && stm32_dma_enabled(stream)) {
        enable(stream);
    }
    stm32_dma_update(stream);
}

static void write_register(STM32DMAState *s, unsigned reg, uint32_t value)
{
    if (reg == R_LIFCR || reg == R_HIFCR) {
        clear_flags(&s->streams[reg == R_HIFCR ? 4 : 0], value);
    } else if (reg >= FIRST_STREAM) {
        reg -= FIRST_STREAM;
        write_stream(&s->streams[reg / STREAM_SIZE], reg % STREAM_SIZE, value);
    }
}

const STM32DMAVersion stm32_dma_f2 = {
    .layout = layout,
    .num_regs = ARRAY_SIZE(layout),
    .first_stream = FIRST_STREAM,
    .stream_size = STREAM_SIZE,
    .stream_word = "stream",
    .selection_word = "channel",
    .read_flags = read_flags,
    .write = write_register,
    .decode = decode,
    .finish = finish,
};
