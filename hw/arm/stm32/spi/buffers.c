/*
 * STM32 SPI: the receive and transmit buffers, and the flags that they make
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "spi-internal.h"

/* The buffer keeps what it had (RM0090, 28.3.10) */
bool stm32_spi_drop_excess(STM32SPIState *s)
{
    if (s->rx_count <= buffer_frames(s)) {
        return false;
    }
    s->rx_count = buffer_frames(s);
    s->overrun = true;
    s->read_since_overrun = false;
    return true;
}

/* A full FIFO drops the new frame, and a full buffer the old one. */
void stm32_spi_queue(STM32SPIState *s, uint32_t data, unsigned frames)
{
    for (unsigned i = 0; i < frames; i++, data >>= 8) {
        if (s->tx_count < buffer_frames(s)) {
            s->tx[s->tx_count++] = data;
        } else if (!s->has_fifo) {
            s->tx[0] = data;
        }
    }
}

uint16_t stm32_spi_dequeue(STM32SPIState *s)
{
    uint16_t frame = s->tx[0];

    memmove(s->tx, s->tx + 1, sizeof(s->tx) - sizeof(*s->tx));
    s->tx_count--;
    return frame;
}

/* Levels are in quarters, and the last value stands for three and four. */
uint32_t stm32_spi_tx_status(const STM32SPIState *s)
{
    unsigned bytes = s->tx_count * frame_bytes(s);

    if (!s->has_fifo) {
        return bytes ? 0 : R_SR_TXE_MASK;
    }
    return (bytes <= STM32_SPI_FIFO_BYTES / 2 ? R_SR_TXE_MASK : 0) |
           MIN(bytes, 3) << R_SR_FTLVL_SHIFT;
}

void stm32_spi_set_irq(STM32SPIState *s, bool txe, bool rxne)
{
    uint32_t causes = (txe ? R_CR2_TXEIE_MASK : 0) |
                      (rxne ? R_CR2_RXNEIE_MASK : 0) |
                      (s->overrun || s->mode_fault ? R_CR2_ERRIE_MASK : 0);

    stm32_block_set_irq(&s->parent_obj, 0, cr2_of(s) & causes);
}
