/*
 * What a peripheral of an STM32 needs of the DMA controllers
 *
 * What the F1 and L4 call a channel is a stream here, as on the F2 and F4.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_DMA_H
#define HW_ARM_STM32_DMA_H

#include "hw/arm/stm32/block.h"

/* The most items that one call moves */
#define STM32_DMA_BATCH 256

typedef struct STM32DMAStream STM32DMAStream;

/*
 * A peripheral's request line. The peripheral sets the pace: it hands items
 * over while its own bit for DMA is set, and the stream never reads or writes
 * its registers. Nothing here belongs in a snapshot.
 */
typedef struct STM32DMARequest {
    STM32BlockState *block;
    STM32Signal signal;     /* STM32_RX or STM32_TX */
    hwaddr data_register;   /* its offset in the block */

    /*
     * Items come no faster than on a board, in virtual time. Otherwise a
     * circular stream rests after each half, and under -icount the CPU gets a
     * head start on the interrupts.
     */
    bool paced;

    /* A stream may have become ready. */
    void (*notify)(STM32BlockState *block);

    /*
     * Optional, for a peripheral that hands items over late: the guest is about
     * to access the controller. A timer must see to the end of each batch.
     */
    void (*catch_up)(STM32BlockState *block);

    /* The rest is the controllers' */
    GSList *lines;
    GSList *controllers;
} STM32DMARequest;

/* In ops->connect(), with @request filled in: follow the row's routes. */
void stm32_dma_connect(STM32DMARequest *request);

/* One item to memory. Returns false if no stream is ready. */
bool stm32_dma_give(STM32DMARequest *request, uint32_t item);

/* When nothing more moves for now: raise the interrupts that have become due */
void stm32_dma_signal(STM32DMARequest *request);

/* Whether a stream is set up for it. Unlike the others, this is no request. */
bool stm32_dma_is_prepared(const STM32DMARequest *request);

/* The rest is for moving many items at once. */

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

#endif
