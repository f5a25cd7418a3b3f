/*
 * STM32 SPI: the engine in which a frame lasts its bits times SCK's period
 *
 * It serves strict=on under -icount. A frame reaches the bus when it has ended,
 * and that is worked out only when somebody could tell: at an access to the
 * controller or its DMA, before a pin changes, or when an interrupt may be due.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "spi-internal.h"

/* From a write of DR until BSY is set (RM0090, "Transmit-only procedure") */
#define START_CYCLES 2

/* The streams that serve the controller, or NULL */
typedef struct Streams {
    STM32DMAStream *rx;
    STM32DMAStream *tx;
} Streams;

static Streams find_streams(STM32SPIState *s)
{
    return (Streams) { rx_stream(s), tx_stream(s) };
}

static unsigned items_ready(const STM32DMAStream *stream)
{
    return stream ? stm32_dma_ready(stream) : 0;
}

static void receive_by_dma(STM32SPIState *s, STM32DMAStream *rx)
{
    while (s->rx_count && items_ready(rx)) {
        unsigned width = stm32_dma_width(rx);
        unsigned frames = frames_in_item(s, width, stm32_dma_remaining(rx),
                                         R_CR2_LDMA_RX_MASK);
        bool is_odd_one = frames < frames_in_access(s, width);
        uint32_t item;

        if (!is_odd_one && !rx_not_empty(s)) {
            break;
        }
        stm32_spi_watch_dma_read(s, frames);
        item = extract32(stm32_spi_pop(s, frames), 0, width * 8);
        stm32_dma_store(rx, &item, 1);
    }
}

static void send_by_dma(STM32SPIState *s, STM32DMAStream *tx)
{
    while (items_ready(tx) && (stm32_spi_tx_status(s) & R_SR_TXE_MASK)) {
        unsigned frames = frames_in_item(s, stm32_dma_width(tx),
                                         stm32_dma_remaining(tx),
                                         R_CR2_LDMA_TX_MASK);
        uint32_t item;

        if (stm32_dma_fetch(tx, &item, 1)) {
            stm32_spi_queue(s, item, frames);
        }
    }
}

/* The shifter */

static bool has_work(const STM32SPIState *s)
{
    return can_shift(s) && (s->tx_count || only_receives(s));
}

static unsigned divider_log2(const STM32SPIState *s)
{
    return FIELD_EX32(cr1_of(s), CR1, BR) + 1;
}

static void load(STM32SPIState *s)
{
    uint16_t frame = s->tx_count ? stm32_spi_dequeue(s) : 0;

    s->shifter = (STM32SPIShifter) {
        .out = only_receives(s) ? STM32_SPI_UNDRIVEN : frame,
        .bits = frame_bits(s),
    };
    s->divider_log2 = divider_log2(s);
    s->cycles_left = s->shifter.bits << s->divider_log2;
    s->phase = STM32_SPI_SHIFTING;
}

static void finish_frame(STM32SPIState *s)
{
    stm32_spi_shift(s, &s->shifter, s->shifter.bits);
    if (!only_sends(s)) {
        stm32_spi_push(s, s->shifter.in);
        stm32_spi_watch_frame(s, s->shifter.driven, stm32_spi_drop_excess(s));
    }
}

static void end_phase(STM32SPIState *s, const Streams *streams)
{
    if (s->phase == STM32_SPI_SHIFTING) {
        finish_frame(s);
    }
    s->phase = STM32_SPI_IDLE;
    receive_by_dma(s, streams->rx);
    if (has_work(s)) {
        load(s);
    }
    send_by_dma(s, streams->tx);
}

void stm32_spi_shift_elapsed(STM32SPIState *s)
{
    if (s->phase == STM32_SPI_SHIFTING) {
        unsigned left = DIV_ROUND_UP(s->cycles_left, 1u << s->divider_log2);

        stm32_spi_shift(s, &s->shifter, s->shifter.bits - left);
    }
}

/* Time */

static bool next_phase_may_interrupt(const STM32SPIState *s,
                                     const Streams *streams)
{
    uint32_t causes = 0;

    if (!(stm32_spi_tx_status(s) & R_SR_TXE_MASK)) {
        causes |= R_CR2_TXEIE_MASK;
    }
    if (!rx_not_empty(s)) {
        causes |= R_CR2_RXNEIE_MASK;
    }
    if (!s->overrun && !only_sends(s) &&
        (!items_ready(streams->rx) || rx_not_empty(s))) {
        causes |= R_CR2_ERRIE_MASK;
    }
    return cr2_of(s) & causes;
}

/* How many phases can end unnoticed, or UINT_MAX. None moves two items. */
static unsigned quiet_phases(const STM32SPIState *s, const Streams *streams)
{
    unsigned phases = only_receives(s) ? STM32_DMA_BATCH : UINT_MAX;

    if (next_phase_may_interrupt(s, streams)) {
        return 0;
    }
    phases = MIN(phases, items_ready(streams->rx) - 1);
    return MIN(phases, items_ready(streams->tx) - 1);
}

static void plan(STM32SPIState *s, const Streams *streams)
{
    unsigned phases = quiet_phases(s, streams);

    if (s->phase != STM32_SPI_IDLE && phases != UINT_MAX) {
        uint64_t cycles = s->cycles_left +
                          (phases * frame_bits(s) << divider_log2(s));

        timer_mod_anticipate(&s->timer,
                             stm32_cycles_deadline(&s->cycles, cycles));
    }
}

static void update(STM32SPIState *s)
{
    Streams streams = find_streams(s);
    bool uses_dma = cr2_of(s) & (R_CR2_RXDMAEN_MASK | R_CR2_TXDMAEN_MASK);

    if (uses_dma) {
        receive_by_dma(s, streams.rx);
        send_by_dma(s, streams.tx);
        stm32_dma_signal(&s->tx_request);
        stm32_dma_signal(&s->rx_request);
    }
    if (s->phase == STM32_SPI_IDLE && has_work(s)) {
        s->phase = STM32_SPI_STARTING;
        s->cycles_left = START_CYCLES;
        stm32_cycles_restart(&s->cycles);
    }
    if (uses_dma || only_receives(s) || (cr2_of(s) & STM32_SPI_INTERRUPTS) ||
        s->parent_obj.irq_levels) {
        stm32_spi_set_irq(s, stm32_spi_tx_status(s) & R_SR_TXE_MASK,
                          rx_not_empty(s));
        plan(s, &streams);
    }
}

void stm32_spi_catch_up(STM32SPIState *s)
{
    Streams streams;
    uint64_t cycles;

    if (s->phase == STM32_SPI_IDLE || s->catching_up) {
        return;
    }
    cycles = stm32_cycles_take(&s->cycles);
    if (cycles < s->cycles_left) {
        s->cycles_left -= cycles;
        return;
    }

    s->catching_up = true;
    streams = find_streams(s);
    while (s->phase != STM32_SPI_IDLE && cycles >= s->cycles_left) {
        cycles -= s->cycles_left;
        end_phase(s, &streams);
    }
    if (s->phase != STM32_SPI_IDLE) {
        s->cycles_left -= cycles;
    }
    s->catching_up = false;
    update(s);
}

void stm32_spi_timer_expired(void *opaque)
{
    stm32_spi_catch_up(opaque);
    update(opaque);
}

/* The guest's accesses */

/* Receive-only mode finishes the frame that it has begun (RM0090, 28.3.8) */
static void control_changed(STM32SPIState *s, uint32_t cr1, uint32_t cr2)
{
    if (!can_shift(s) && !is_receive_only_mode(cr1) &&
        (cr1 & R_CR1_SPE_MASK)) {
        stm32_spi_shift_elapsed(s);
        s->phase = STM32_SPI_IDLE;
    }
}

/*
 * BSY stays low while a master receives on one line (RM0090, 28.3.7). Only the
 * manuals of the controller without FIFOs say that it rises late.
 */
static uint32_t status(const STM32SPIState *s)
{
    bool busy = s->phase == STM32_SPI_SHIFTING ||
                (s->phase == STM32_SPI_STARTING && s->has_fifo);

    if (only_receives(s) && (cr1_of(s) & R_CR1_BIDIMODE_MASK) && !s->has_fifo) {
        busy = false;
    }
    return stm32_spi_tx_status(s) | (busy ? R_SR_BSY_MASK : 0);
}

/* All that SR is made from */
static uint32_t visible_state(const STM32SPIState *s)
{
    return status(s) | s->overrun << 16 | s->rx_count << 17;
}

static uint32_t read_status(STM32SPIState *s)
{
    int64_t until = INT64_MAX;

    if (s->phase != STM32_SPI_IDLE) {
        until = stm32_cycles_deadline(&s->cycles, s->cycles_left);
    } else if (s->watch.idle_polls < STM32_SPI_HOPELESS_POLLS) {
        return status(s);
    }
    if (stm32_polling_skip(&s->polling, s->parent_obj.soc, visible_state(s),
                           until)) {
        stm32_spi_catch_up(s);
        stm32_polling_reread(&s->polling, visible_state(s));
    }
    return status(s);
}

const STM32SPIEngine stm32_spi_timed = {
    .control_changed = control_changed,
    .read_status = read_status,
    .read_data = stm32_spi_pop,
    .write_data = stm32_spi_queue,
    .update = update,
};
