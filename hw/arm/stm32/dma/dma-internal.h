/*
 * STM32 DMA: what the engine and the two register layouts share
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_DMA_INTERNAL_H
#define HW_ARM_STM32_DMA_INTERNAL_H

#include "hw/arm/stm32/dma.h"
#include "hw/arm/stm32/polling.h"
#include "qemu/timer.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32DMAState, STM32_DMA)

#define STM32_DMA_MAX_STREAMS 8
#define STM32_DMA_ENABLE 1 /* In the control register of both layouts */

enum {
    STM32_DMA_COMPLETE = 1 << 0,
    STM32_DMA_HALF = 1 << 1,
    STM32_DMA_ERROR = 1 << 2,
    STM32_DMA_FIFO_ERROR = 1 << 3,
};

/* A stream's registers. The F1 and L4 have the first four. */
enum { DMA_CR, DMA_NDTR, DMA_PAR, DMA_M0AR, DMA_M1AR, DMA_FCR };

/* One end of a transfer */
typedef struct STM32DMAPort {
    uint32_t address;
    unsigned size;      /* Of an access, in bytes */
    unsigned item_size; /* Differs where a FIFO packs items into accesses */
    bool increment;
} STM32DMAPort;

/* What a stream's registers say */
typedef struct STM32DMASetup {
    STM32DMAPort peripheral;
    STM32DMAPort memory;
    unsigned selection;
    unsigned interrupts;
    bool from_memory;
    bool memory_to_memory;
    bool circular;
} STM32DMASetup;

/* A request line that a stream can select */
typedef struct STM32DMALine {
    STM32DMAStream *stream;
    unsigned selection;
} STM32DMALine;

struct STM32DMAStream {
    STM32DMAState *dma;
    uint32_t *regs;     /* its part of the block's */
    STM32DMASetup setup;
    bool paced;         /* as the request that it has last served is */
    bool blamed;        /* since it was enabled */

    uint16_t total;
    uint8_t flags;      /* the block's status registers stay 0 */
    bool irq_held;
    bool has_wrapped;
    QEMUTimer rest;
};

typedef struct STM32DMAVersion {
    const STM32Register *layout;
    unsigned num_regs;
    unsigned first_stream;      /* in registers, as is the next */
    unsigned stream_size;
    unsigned first_number;      /* in the manual */
    const char *stream_word;
    const char *selection_word; /* or NULL */
    bool reaches_second_sram;

    /* For the registers before the first stream's */
    uint32_t (*read_flags)(STM32DMAState *s, unsigned reg);

    void (*write)(STM32DMAState *s, unsigned reg, uint32_t value);
    STM32DMASetup (*decode)(const STM32DMAStream *stream);

    /* Optional: the last item has moved */
    void (*finish)(STM32DMAStream *stream);
} STM32DMAVersion;

extern const STM32DMAVersion stm32_dma_f1, stm32_dma_f2, stm32_dma_l4;

struct STM32DMAState {
    STM32BlockState parent_obj;

    const STM32DMAVersion *version;
    unsigned num_streams;
    STM32DMAStream streams[STM32_DMA_MAX_STREAMS];
    GSList *requests;   /* all of the MCU's */
    STM32Polling polling;

    /* Ends the head start, or else the wait for a sender's handler */
    QEMUTimer irq_timer;
    bool in_head_start;
};

static inline bool stm32_dma_enabled(const STM32DMAStream *stream)
{
    return stream->regs[DMA_CR] & STM32_DMA_ENABLE;
}

static inline unsigned stm32_dma_index(const STM32DMAStream *stream)
{
    return stream - stream->dma->streams;
}

static inline void stm32_dma_timer_in(QEMUTimer *timer, int64_t ns)
{
    timer_mod(timer, qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) + ns);
}

/* dma.c */

/* Decode and check the streams, once a snapshot has set their registers. */
int stm32_dma_post_load(void *opaque, int version_id);

bool stm32_dma_is_strict(const STM32DMAStream *stream);

/* @format follows the stream's name, and @section is the manual's. */
void stm32_dma_mistake(const STM32DMAStream *stream, const char *section,
                       const char *format, ...) G_GNUC_PRINTF(3, 4);

/* A write of @value to @reg is ignored, because the stream is enabled. */
void stm32_dma_refuse(STM32DMAStream *stream, unsigned reg, uint32_t value);

/* engine.c */

/* The guest has written a stream's registers. */
void stm32_dma_update(STM32DMAStream *stream);
void stm32_dma_start(STM32DMAStream *stream);
void stm32_dma_clear_flags(STM32DMAStream *stream, unsigned flags);

/* Move what can be moved. This also ends a stream's rest. */
void stm32_dma_run(void *opaque);

/* Disable @stream, and raise @flag. */
void stm32_dma_fail(STM32DMAStream *stream, unsigned flag);

/* interrupts.c */

bool stm32_dma_wants_interrupt(const STM32DMAStream *stream);
void stm32_dma_update_irq(STM32DMAStream *stream);

/* The line follows when nothing more moves, in stm32_dma_signal_irqs(). */
void stm32_dma_raise_flags(STM32DMAStream *stream, unsigned flags);
void stm32_dma_signal_irqs(STM32DMAStream *stream);

/* The guest looks at the flags. */
void stm32_dma_release_irqs(STM32DMAState *s);

void stm32_dma_irq_timer_expired(void *opaque);

/* requests.c */

/* Tell the peripheral that @stream aims at. Returns false if there is none. */
bool stm32_dma_notify(STM32DMAStream *stream);

void stm32_dma_catch_up(STM32DMAState *s);

#endif
