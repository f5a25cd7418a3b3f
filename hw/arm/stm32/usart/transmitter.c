/*
 * STM32 USART: the transmitter
 *
 * A frame takes no time, so TXE is always set, and no byte is ever lost to a
 * reset or a power cut. If the backend is full, the guest waits for it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/soc.h"
#include "qemu/log.h"
#include "usart.h"

#define MAX_WAIT_NS (100 * SCALE_US)

static bool is_heard(STM32BlockState *block)
{
    Chardev *backend = qemu_chr_fe_get_driver(&STM32_USART(block)->chr);

    return backend && !object_dynamic_cast(OBJECT(backend), TYPE_CHARDEV_NULL);
}

/* A user who gave only "-serial null", and to this port, wants no output. */
static bool was_silenced(STM32UsartState *s)
{
    STM32SocState *soc = s->parent_obj.soc;
    STM32BlockState *other = NULL;

    while ((other = stm32_soc_next_block(soc, TYPE_STM32_USART, other))) {
        if (is_heard(other)) {
            return false;
        }
    }
    return qemu_chr_fe_backend_connected(&s->chr);
}

static void check_backend(STM32UsartState *s)
{
    STM32BlockState *block = &s->parent_obj;

    s->tx.backend_is_checked = true;
    if (!is_heard(block) && !was_silenced(s)) {
        stm32_block_log(block, LOG_GUEST_ERROR, "the firmware prints here, but "
                        "that goes nowhere; to see it, give -machine "
                        "console=%s with -serial stdio", block->row->name);
    }
}

static bool tc_asks_for_each_byte(STM32UsartState *s)
{
    return (USART_REG(s, cr1) & (R_CR1_TCIE_MASK | R_CR1_TXEIE_MASK)) ==
           R_CR1_TCIE_MASK && !(USART_REG(s, cr3) & R_CR3_DMAT_MASK);
}

static void transmit(STM32UsartState *s, const uint8_t *bytes, unsigned count)
{
    if (!s->tx.backend_is_checked) {
        check_backend(s);
    }
    qemu_chr_fe_write_all(&s->chr, bytes, count);
    if (timer_pending(&s->tx.tc_timer)) {
        timer_del(&s->tx.tc_timer);
    }
    USART_REG(s, status) |= R_STATUS_TC_MASK;
    s->tx.tc_is_unseen = !tc_asks_for_each_byte(s);
}

void stm32_usart_tx_write(STM32UsartState *s, uint8_t byte)
{
    STM32BlockState *block = &s->parent_obj;

    if (!stm32_usart_is_on(s, R_CR1_TE_MASK)) {
        stm32_block_log(block, LOG_GUEST_ERROR, "data is written while UE or "
                        "TE is clear, so a board would not send it");
        if (block->soc->config.strict) {
            return;
        }
    }
    transmit(s, &byte, 1);
}

/*
 * A driver that sends, and then clears TC or wants its interrupt without
 * having looked at it, waits for a frame that a board still has on the wire.
 * It may count on getting on with something first, so that frame takes time.
 */
void stm32_usart_tx_await_tc(STM32UsartState *s)
{
    if (s->tx.tc_is_unseen) {
        s->tx.tc_is_unseen = false;
        USART_REG(s, status) &= ~R_STATUS_TC_MASK;
        timer_mod(&s->tx.tc_timer, qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) +
                                   MIN(stm32_usart_frame_ns(s), MAX_WAIT_NS));
    }
}

static void frame_has_ended(void *opaque)
{
    STM32BlockState *block = opaque;

    USART_REG(STM32_USART(block), status) |= R_STATUS_TC_MASK;
    block->ops->update(block);
}

static void send_by_dma(STM32UsartState *s)
{
    STM32DMAStream *stream;
    uint32_t items[STM32_DMA_BATCH];
    uint8_t bytes[STM32_DMA_BATCH];
    unsigned count;

    while ((stream = stm32_dma_serving(&s->tx.request)) &&
           (count = stm32_dma_ready(stream)) &&
           stm32_dma_fetch(stream, items, count)) {
        for (unsigned i = 0; i < count; i++) {
            bytes[i] = items[i];
        }
        transmit(s, bytes, count);
    }
    stm32_dma_signal(&s->tx.request);
}

void stm32_usart_tx_update(STM32UsartState *s)
{
    if (USART_REG(s, cr3) & R_CR3_DMAT_MASK &&
        stm32_usart_is_on(s, R_CR1_TE_MASK)) {
        send_by_dma(s);
    }
    if (USART_REG(s, cr1) & R_CR1_TCIE_MASK) {
        stm32_usart_tx_await_tc(s);
    }
}

void stm32_usart_tx_reset(STM32UsartState *s)
{
    s->tx.tc_is_unseen = false;
    timer_del(&s->tx.tc_timer);
}

void stm32_usart_tx_init(STM32UsartState *s)
{
    timer_init_ns(&s->tx.tc_timer, QEMU_CLOCK_VIRTUAL, frame_has_ended, s);
    s->tx.request = (STM32DMARequest) {
        .block = &s->parent_obj,
        .signal = STM32_TX,
        .data_register = s->version->tdr * sizeof(uint32_t),
        .notify = s->parent_obj.ops->update,
    };
    stm32_dma_connect(&s->tx.request);
}

const VMStateDescription vmstate_stm32_usart_transmitter = {
    .name = TYPE_STM32_USART "/transmitter",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_TIMER(tc_timer, STM32UsartTransmitter),
        VMSTATE_BOOL(tc_is_unseen, STM32UsartTransmitter),
        VMSTATE_END_OF_LIST()
    }
};
