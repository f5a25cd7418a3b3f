/*
 * STM32 DMA: when a stream's interrupt comes, if its data takes no time
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "dma-internal.h"
#include "hw/arm/stm32/soc.h"
#include "hw/core/cpu.h"
#include "system/cpu-timers.h"

#define HEAD_START_NS (20 * SCALE_US)
#define HANDLER_NS NANOSECONDS_PER_SECOND

bool stm32_dma_wants_interrupt(const STM32DMAStream *stream)
{
    return stream->flags & stream->setup.interrupts;
}

void stm32_dma_update_irq(STM32DMAStream *stream)
{
    stm32_block_set_irq(&stream->dma->parent_obj, stm32_dma_index(stream),
                        stm32_dma_wants_interrupt(stream) && !stream->irq_held);
}

void stm32_dma_raise_flags(STM32DMAStream *stream, unsigned flags)
{
    stream->irq_held |= !stm32_dma_wants_interrupt(stream);
    stream->flags |= flags;
    stream->irq_held &= stm32_dma_wants_interrupt(stream);
}

static void release_irq(STM32DMAStream *stream)
{
    stream->irq_held = false;
    stm32_dma_update_irq(stream);
}

void stm32_dma_release_irqs(STM32DMAState *s)
{
    timer_del(&s->irq_timer);
    for (unsigned i = 0; i < s->num_streams; i++) {
        if (s->streams[i].irq_held) {
            release_irq(&s->streams[i]);
        }
    }
}

static bool has_handler(const STM32DMAStream *stream)
{
    const STM32BlockState *block = &stream->dma->parent_obj;
    int irq = block->row->irqs[stm32_dma_index(stream)];

    return block->soc->armv7m.nvic.vectors[NVIC_INTERNAL_VECTORS + irq].enabled;
}

/*
 * Sending ends before receiving does, and ST's HAL needs the interrupts in that
 * order. If the sender has a handler, the receiver's interrupt waits until that
 * looks at the flags.
 */
static void release_senders_first(STM32DMAState *s)
{
    bool handler_will_run = false;

    for (unsigned i = 0; i < s->num_streams; i++) {
        STM32DMAStream *stream = &s->streams[i];

        if (stream->setup.from_memory && stm32_dma_wants_interrupt(stream)) {
            release_irq(stream);
            handler_will_run |= has_handler(stream);
        }
    }
    s->in_head_start = false;
    if (handler_will_run) {
        stm32_dma_timer_in(&s->irq_timer, HANDLER_NS);
    } else {
        stm32_dma_release_irqs(s);
    }
}

void stm32_dma_irq_timer_expired(void *opaque)
{
    STM32DMAState *s = opaque;

    if (s->in_head_start) {
        release_senders_first(s);
    } else {
        stm32_dma_release_irqs(s);
    }
}

/*
 * On a board, the function that starts a transfer returns before the transfer
 * ends. Some drivers count on that: older HALs unlock their handle only then.
 * So the CPU gets a head start on the interrupt. That takes -icount: in the
 * host's time, a delay would make it a matter of luck.
 */
void stm32_dma_signal_irqs(STM32DMAStream *stream)
{
    STM32DMAState *s = stream->dma;

    if (stream->paced) {
        release_irq(stream);
    } else if (!current_cpu) {
        stm32_dma_release_irqs(s);
    } else if (icount_enabled()) {
        s->in_head_start = true;
        stm32_dma_timer_in(&s->irq_timer, HEAD_START_NS);
    } else {
        release_senders_first(s);
    }
}
