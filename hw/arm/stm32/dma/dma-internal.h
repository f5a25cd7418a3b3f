/*
 * STM32 DMA: what the engine and the two register layouts share
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_DMA_STM32_DMA_INTERNAL_H
#define HW_DMA_STM32_DMA_INTERNAL_H

#include "hw/dma/stm32_dma.h"
#include "qemu/timer.h"

#define STM32_DMA_MAX_STREAMS 8
#define STM32_DMA_SELECTIONS 16
#define STM32_DMA_ENABLE 1 /* In the control register of both layouts */

enum {
    STM32_DMA_COMPLETE = 1 << 0,
    STM32_DMA_HALF = 1 << 1,
    STM32_DMA_ERROR = 1 << 2,
};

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

struct STM32DMAStream {
    STM32DMAState *dma;
    qemu_irq irq;
    const struct VecInfo *vector;
    STM32DMARequest *requests[STM32_DMA_SELECTIONS];
    STM32DMASetup setup;

    uint32_t control;
    uint32_t fifo_control;
    uint32_t peripheral_address;
    uint32_t memory_address[2];
    uint16_t remaining;
    uint16_t total;
    uint8_t flags;

    bool irq_held;
    bool has_wrapped;
    QEMUTimer rest;
};

struct STM32DMAState {
    SysBusDevice parent_obj;

    MemoryRegion mmio;
    bool memory_to_memory;

    STM32DMAStream streams[STM32_DMA_MAX_STREAMS];
    uint32_t selections; /* The L4's CSELR */

    /* Ends the head start, or else the wait for a sender's handler */
    QEMUTimer irq_timer;
    bool in_head_start;
};

struct STM32DMAClass {
    SysBusDeviceClass parent_class;

    unsigned num_streams;
    uint32_t fifo_control_reset;
    bool reaches_core_coupled; /* The RAM at 0x10000000 */

    /* Whole registers. Reading returns false if there is none at @offset. */
    bool (*read)(STM32DMAState *s, hwaddr offset, uint32_t *value);
    void (*write)(STM32DMAState *s, hwaddr offset, uint32_t value);

    STM32DMASetup (*decode)(const STM32DMAStream *stream);

    /* Optional: the last item has moved */
    void (*finish)(STM32DMAStream *stream);
};

static inline bool stm32_dma_enabled(const STM32DMAStream *stream)
{
    return stream->control & STM32_DMA_ENABLE;
}

/* For the layouts, when the guest has written a stream's registers */
void stm32_dma_update(STM32DMAStream *stream);
void stm32_dma_start(STM32DMAStream *stream);
void stm32_dma_clear_flags(STM32DMAStream *stream, unsigned flags);

/* For the layouts, when the guest reads the flags */
void stm32_dma_release_irqs(STM32DMAState *s);

#endif
