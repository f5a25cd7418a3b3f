/*
 * STM32 SPI: the engine in which a frame takes no time
 *
 * The peripheral has a frame as soon as DR is written. Where a right driver
 * depends on a frame's being still under way, the guest's accesses stand in for
 * the clock, so that the host's speed never matters:
 *
 *  + The manuals have a driver write a frame before it reads the reply to the
 *    one before, and many enable DMA for sending first. A reply that finds the
 *    buffer full is therefore only "late". It becomes an overrun once the
 *    guest shows that it will not come for it.
 *  + In receive-only mode the silicon clocks without end. Here a frame is
 *    clocked when the guest looks for one.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "spi-internal.h"

#define POLLS_PER_FRAME 8 /* How long a frame that is under way lasts */

/* Frames */

static bool has_late_frames(const STM32SPIState *s)
{
    return s->rx_count > buffer_frames(s);
}

static void shift(STM32SPIState *s, uint32_t data, unsigned frames,
                  bool may_be_late)
{
    for (unsigned i = 0; i < frames; i++) {
        uint16_t reply = stm32_spi_exchange(s, data >> i * 8);

        if (!only_sends(s)) {
            stm32_spi_push(s, reply);
        }
        if (!may_be_late || s->rx_count == STM32_SPI_RING) {
            stm32_spi_drop_excess(s);
        }
    }
}

static void clock_in(STM32SPIState *s, unsigned frames_wanted)
{
    while (clocks_by_itself(s) && s->rx_count < frames_wanted) {
        stm32_spi_push(s, stm32_spi_exchange(s, STM32_SPI_UNDRIVEN));
    }
}

static void finish_last_frame(STM32SPIState *s)
{
    if (s->last_frame_due && !s->rx_count) {
        s->last_frame_due = false;
        stm32_spi_push(s, stm32_spi_exchange(s, STM32_SPI_UNDRIVEN));
    }
}

static void send_waiting(STM32SPIState *s)
{
    while (s->tx_count && (can_shift(s) || !s->strict)) {
        shift(s, stm32_spi_dequeue(s), 1, false);
    }
}

/* Flags */

/* A late frame holds up the next, unless only TXE can wake the driver */
static uint32_t tx_status(const STM32SPIState *s)
{
    uint32_t wakers = cr2_of(s) & (R_CR2_TXEIE_MASK | R_CR2_RXNEIE_MASK);

    if (s->tx_count) {
        return stm32_spi_tx_status(s) & (s->strict ? ~0 : ~R_SR_TXE_MASK);
    }
    if (!has_late_frames(s)) {
        return R_SR_TXE_MASK;
    }
    return (wakers == R_CR2_TXEIE_MASK ? R_SR_TXE_MASK : 0) |
           s->has_fifo << R_SR_FTLVL_SHIFT;
}

/* BSY stays low while a master receives on one line (RM0090, 28.3.7) */
static bool is_busy(const STM32SPIState *s)
{
    return has_late_frames(s) ||
           (clocks_by_itself(s) && !(cr1_of(s) & R_CR1_BIDIMODE_MASK));
}

/* DMA */

/* Both return whether the stream has done anything */
static bool receive_by_dma(STM32SPIState *s, STM32DMAStream *rx)
{
    uint32_t items[STM32_DMA_BATCH];
    unsigned ready = stm32_dma_ready(rx);
    unsigned width = stm32_dma_width(rx);
    unsigned left = stm32_dma_remaining(rx);
    unsigned count;

    if (ready && s->rx_count) {
        stm32_spi_watch_dma_read(s, 0);
    }
    for (count = 0; count < ready; count++) {
        unsigned frames = frames_in_item(s, width, left - count,
                                         R_CR2_LDMA_RX_MASK);

        clock_in(s, frames);
        if (s->rx_count < frames) {
            break;
        }
        items[count] = extract32(stm32_spi_pop(s, frames), 0, width * 8);
    }
    if (count) {
        stm32_dma_store(rx, items, count);
    }
    return count;
}

static bool send_by_dma(STM32SPIState *s, STM32DMAStream *tx)
{
    uint32_t items[STM32_DMA_BATCH];
    STM32DMAStream *rx = rx_stream(s);
    unsigned count = stm32_dma_ready(tx);
    unsigned width = stm32_dma_width(tx);
    unsigned left = stm32_dma_remaining(tx);
    bool may_be_late = rx || !(s->overrun || (cr2_of(s) & R_CR2_ERRIE_MASK));

    /* Keep in step with whoever takes the replies */
    if (rx) {
        count = MIN(count, stm32_dma_ready(rx));
    } else if (cr2_of(s) & R_CR2_RXNEIE_MASK) {
        count = MIN(count, rx_not_empty(s) ? 0 : 1);
    }
    if (!count || !stm32_dma_fetch(tx, items, count)) {
        return count;
    }

    for (unsigned i = 0; i < count; i++) {
        shift(s, items[i], frames_in_item(s, width, left - i,
                                          R_CR2_LDMA_TX_MASK), may_be_late);
    }
    s->polls_left = 0;
    return true;
}

static bool step_dma(STM32SPIState *s)
{
    STM32DMAStream *rx = rx_stream(s);
    STM32DMAStream *tx = tx_stream(s);

    return (rx && receive_by_dma(s, rx)) ||
           (tx && can_shift(s) && !clocks_by_itself(s) && send_by_dma(s, tx));
}

static void run_dma(STM32SPIState *s)
{
    bool moved = false;

    /* Every stream ends or rests after at most 65535 items */
    while (step_dma(s)) {
        moved = true;
    }
    if (moved) {
        stm32_dma_signal(&s->tx_request);
        stm32_dma_signal(&s->rx_request);
    }
}

static void update(STM32SPIState *s)
{
    if (s->tx_count && can_shift(s)) {
        send_waiting(s);
    }
    if (cr2_of(s) & (R_CR2_RXDMAEN_MASK | R_CR2_TXDMAEN_MASK)) {
        run_dma(s);
    }
    if (cr2_of(s) & R_CR2_RXNEIE_MASK) {
        finish_last_frame(s);
    }
    if (cr2_of(s) & STM32_SPI_INTERRUPTS || s->parent_obj.irq_levels) {
        stm32_spi_set_irq(s, tx_status(s) & R_SR_TXE_MASK,
                          rx_not_empty(s) || clocks_by_itself(s));
    }
}

/* The guest's accesses */

static void control_changed(STM32SPIState *s, uint32_t cr1, uint32_t cr2)
{
    const uint32_t running = R_CR1_SPE_MASK | R_CR1_MSTR_MASK;

    if ((cr1 & ~cr1_of(s) & R_CR1_SPE_MASK) ||
        (cr2 & ~cr2_of(s) & R_CR2_TXDMAEN_MASK)) {
        stm32_spi_drop_excess(s);
    }
    if (cr1 == cr1_of(s)) {
        return;
    }

    /* The frame that has begun is still received (RM0090, 28.3.8) */
    s->last_frame_due = (cr1 & running) == running &&
                        is_receive_only_mode(cr1) && !is_enabled(s);
    if (s->last_frame_due) {
        s->polls_left = POLLS_PER_FRAME;
    }
}

static uint32_t read_status(STM32SPIState *s)
{
    s->polled = true;
    if (s->polls_left) {
        s->polls_left--;
    } else {
        stm32_spi_drop_excess(s);
        send_waiting(s);
        finish_last_frame(s);
    }
    clock_in(s, frames_for_rxne(s));
    return tx_status(s) | (is_busy(s) ? R_SR_BSY_MASK : 0);
}

static uint32_t read_data(STM32SPIState *s, unsigned frames)
{
    if (!s->polls_left) {
        stm32_spi_drop_excess(s);
    }
    send_waiting(s);
    clock_in(s, frames);
    return stm32_spi_pop(s, frames);
}

/*
 * With SPE clear, a real controller waits. A driver that has set TXEIE or has
 * SPE select the chip is about to set it. Any other has forgotten it, which
 * only strict=on does not forgive.
 */
static bool must_wait(const STM32SPIState *s)
{
    return !can_shift(s) &&
           (s->strict || (cr2_of(s) & R_CR2_TXEIE_MASK) || drives_nss(s));
}

static void write_data(STM32SPIState *s, uint32_t data, unsigned frames)
{
    if (clocks_by_itself(s)) {
        return;
    }
    send_waiting(s);
    if (must_wait(s)) {
        stm32_spi_queue(s, data, frames);
    } else {
        shift(s, data, frames, s->polled && !s->overrun && !has_late_frames(s));
    }
    s->polled = false;
    s->polls_left = POLLS_PER_FRAME;
}

const STM32SPIEngine stm32_spi_instant = {
    .control_changed = control_changed,
    .read_status = read_status,
    .read_data = read_data,
    .write_data = write_data,
    .update = update,
};
