/*
 * DMA controllers of the STM32F1, F2, F4 and L4
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 *
 * What the F1 and L4 call a channel is a stream here, as on the F2 and F4, and
 * streams count from 0.
 *
 * QEMU interface:
 *  + sysbus MMIO region 0: the registers
 *  + sysbus IRQ n: stream n, for stm32_dma_connect_irq()
 *  + property "memory-to-memory": whether the controller can do that
 */

#ifndef HW_DMA_STM32_DMA_H
#define HW_DMA_STM32_DMA_H

#include "hw/sysbus.h"

#define TYPE_STM32_DMA "stm32-dma"
#define TYPE_STM32F1XX_DMA "stm32f1xx-dma"
#define TYPE_STM32F2XX_DMA "stm32f2xx-dma" /* The F4's is the same */
#define TYPE_STM32L4XX_DMA "stm32l4xx-dma"
OBJECT_DECLARE_TYPE(STM32DMAState, STM32DMAClass, STM32_DMA)

/* The most items that one call moves */
#define STM32_DMA_BATCH 256

typedef struct STM32DMAStream STM32DMAStream;

/*
 * A peripheral's request line. The peripheral sets the pace: it asks for the
 * stream that serves the line, and hands over many items at once, where the
 * silicon makes a request and two bus cycles for each.
 */
typedef struct STM32DMARequest {
    SysBusDevice *peripheral;
    hwaddr data_register; /* Its offset in MMIO region 0 */
    bool to_peripheral;

    /* Called when a stream may have become ready */
    void (*notify)(SysBusDevice *peripheral);

    /* The rest is the controllers' */
    GSList *streams;
    bool told_of_mismatch;
} STM32DMARequest;

/* Every stream needs this: the order of interrupts depends on the NVIC */
void stm32_dma_connect_irq(STM32DMAState *s, unsigned stream,
                           DeviceState *armv7m, unsigned irq);

/* Let @stream serve @request while it selects the request line @selection */
void stm32_dma_connect(STM32DMAState *s, unsigned stream, unsigned selection,
                       STM32DMARequest *request);

/* The stream that is set up and enabled for @request, or NULL */
STM32DMAStream *stm32_dma_serving(STM32DMARequest *request);

/* How many items the next call may move: 0 to STM32_DMA_BATCH */
unsigned stm32_dma_ready(const STM32DMAStream *stream);

/* How many items the transfer has left */
unsigned stm32_dma_remaining(const STM32DMAStream *stream);

/* The width in bytes of the stream's accesses to the peripheral */
unsigned stm32_dma_width(const STM32DMAStream *stream);

/* Read items from memory. On a bus error the stream stops: returns false. */
bool stm32_dma_fetch(STM32DMAStream *stream, uint32_t *items, unsigned count);

/* Write items to memory */
void stm32_dma_store(STM32DMAStream *stream, const uint32_t *items,
                     unsigned count);

/* When nothing more moves: raise the interrupts that have become due */
void stm32_dma_signal(STM32DMARequest *request);

#endif
