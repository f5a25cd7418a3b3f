/*
 * STM32 SPI: the way of the data, by polling, interrupts and DMA
 *
 * A frame takes no time: the peripheral has it as soon as DR is written. Where
 * a right driver depends on a frame's being still under way, the guest's
 * accesses stand in for the clock, so that the host's speed never matters:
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
#include "hw/irq.h"
#include "hw/ssi/ssi-mistakes.h"
#include "qemu/log.h"
#include "ssi-internal.h"
#include "stm32_spi_internal.h"

#define FIFO_BYTES 4
#define POLLS_PER_FRAME 8 /* How long a frame that is under way lasts */
#define UNDRIVEN 0xffff
#define FORGOTTEN_NS (100 * SCALE_MS)

/* What the control registers say */

static unsigned frame_bits(const STM32F2XXSPIState *s)
{
    if (s->has_fifo) {
        return FIELD_EX32(s->cr2, CR2, DS) + 1;
    }
    return s->cr1 & R_CR1_DFF_MASK ? 16 : 8;
}

static unsigned frame_bytes(const STM32F2XXSPIState *s)
{
    return frame_bits(s) > 8 ? 2 : 1;
}

/* The L4 packs two short frames into a wide access to DR */
static unsigned frames_in_access(const STM32F2XXSPIState *s, unsigned size)
{
    return s->has_fifo && size > 1 && frame_bytes(s) == 1 ? 2 : 1;
}

static unsigned buffer_frames(const STM32F2XXSPIState *s)
{
    return s->has_fifo ? FIFO_BYTES / frame_bytes(s) : 1;
}

static unsigned frames_for_rxne(const STM32F2XXSPIState *s)
{
    return frames_in_access(s, s->cr2 & R_CR2_FRXTH_MASK ? 1 : 2);
}

static bool is_enabled(const STM32F2XXSPIState *s)
{
    return s->cr1 & R_CR1_SPE_MASK;
}

static bool only_sends(const STM32F2XXSPIState *s)
{
    return (s->cr1 & R_CR1_BIDIMODE_MASK) && (s->cr1 & R_CR1_BIDIOE_MASK);
}

static bool clocks_by_itself(const STM32F2XXSPIState *s)
{
    return (s->cr1 & (R_CR1_RXONLY_MASK | R_CR1_BIDIMODE_MASK)) &&
           !only_sends(s) && is_enabled(s) && (s->cr1 & R_CR1_MSTR_MASK);
}

static bool drives_nss(const STM32F2XXSPIState *s)
{
    return (s->cr2 & R_CR2_SSOE_MASK) && (s->cr1 & R_CR1_MSTR_MASK) &&
           !(s->cr1 & R_CR1_SSM_MASK);
}

/* The L4 can raise NSS between frames, which ends a flash's command */
static bool pulses_nss(const STM32F2XXSPIState *s)
{
    return (s->cr2 & R_CR2_NSSP_MASK) && !(s->cr1 & R_CR1_CPHA_MASK) &&
           drives_nss(s) && is_enabled(s);
}

/* The wire */

static void set_nss(STM32F2XXSPIState *s, bool level)
{
    for (int i = 0; i < STM32_SPI_NSS_PINS; i++) {
        qemu_set_irq(s->nss[i], level);
    }
}

/* SSM without SSI is a mode fault, which clears MSTR (RM0090, 28.3.10) */
static void check_master(STM32F2XXSPIState *s)
{
    bool fault = (s->cr1 & R_CR1_SSM_MASK) && !(s->cr1 & R_CR1_SSI_MASK);
    bool master = s->cr1 & R_CR1_MSTR_MASK;

    if ((fault || !master) && !s->told_of_slave_mode) {
        s->told_of_slave_mode = true;
        qemu_log_mask(LOG_GUEST_ERROR, "%s: %s, so a real controller would be "
                      "a slave and send nothing\n",
                      object_get_canonical_path_component(OBJECT(s)),
                      master ? "SSM is set without SSI" : "MSTR is clear");
    }
}

static void check_setup(STM32F2XXSPIState *s)
{
    if (is_enabled(s)) {
        check_master(s);
    } else {
        ssi_report_disabled(s->ssi, "SPE");
    }
    ssi_check_clocking(s->ssi, s->cr1 & R_CR1_CPOL_MASK,
                       s->cr1 & R_CR1_CPHA_MASK, s->cr1 & R_CR1_LSBFIRST_MASK);
}

static unsigned selected_chips(STM32F2XXSPIState *s)
{
    unsigned count = 0;
    BusChild *kid;

    QTAILQ_FOREACH(kid, &BUS(s->ssi)->children, sibling) {
        SSIPeripheral *chip = ssi_peripheral_of(kid);

        count += chip->spc->needs_cs && ssi_may_listen(chip);
    }
    return count;
}

/* CubeMX turns NSSP on by default. It is harmless if no chip is on that pin. */
static void end_pulse(STM32F2XXSPIState *s)
{
    unsigned before = selected_chips(s);

    set_nss(s, 1);
    if (selected_chips(s) < before && !s->told_of_pulse) {
        s->told_of_pulse = true;
        qemu_log_mask(LOG_GUEST_ERROR, "%s: NSSP is set, so chip select rises "
                      "after every frame and ends the chip's command\n",
                      object_get_canonical_path_component(OBJECT(s)));
    }
}

static uint16_t exchange(STM32F2XXSPIState *s, uint32_t frame)
{
    unsigned bits = frame_bits(s);
    bool pulse = pulses_nss(s);

    if (pulse) {
        set_nss(s, 0);
    }
    frame = ssi_transfer_frame(s->ssi, extract32(frame, 0, bits), bits);
    if (pulse) {
        end_pulse(s);
    }
    return extract32(frame, 0, bits);
}

/* The receive buffer */

static bool has_late_frames(const STM32F2XXSPIState *s)
{
    return s->rx_count > buffer_frames(s);
}

static void push(STM32F2XXSPIState *s, uint16_t frame)
{
    s->rx[(uint16_t)(s->rx_head + s->rx_count++)] = frame;
}

/* An empty buffer reads as it last did */
static uint32_t pop(STM32F2XXSPIState *s, unsigned frames)
{
    for (unsigned i = 0; i < frames && s->rx_count; i++, s->rx_count--) {
        s->last_read = (i ? s->last_read : 0) | s->rx[s->rx_head++] << i * 8;
    }
    s->read_since_overrun = true;
    return s->last_read;
}

/* The buffer keeps what it had (RM0090, 28.3.10) */
static void lose_late_frames(STM32F2XXSPIState *s)
{
    if (has_late_frames(s)) {
        s->rx_count = buffer_frames(s);
        s->overrun = true;
        s->read_since_overrun = false;
    }
}

static void shift(STM32F2XXSPIState *s, uint32_t data, unsigned frames,
                  bool may_be_late)
{
    for (unsigned i = 0; i < frames; i++) {
        uint16_t reply = exchange(s, data >> i * 8);

        if (!only_sends(s)) {
            push(s, reply);
        }
        if (!may_be_late || s->rx_count == STM32_SPI_RING) {
            lose_late_frames(s);
        }
    }
}

static void clock_in(STM32F2XXSPIState *s, unsigned frames_wanted)
{
    while (clocks_by_itself(s) && s->rx_count < frames_wanted) {
        check_setup(s);
        push(s, exchange(s, UNDRIVEN));
    }
}

static void finish_last_frame(STM32F2XXSPIState *s)
{
    if (s->last_frame_due && !s->rx_count) {
        s->last_frame_due = false;
        push(s, exchange(s, UNDRIVEN));
    }
}

static void send_waiting(STM32F2XXSPIState *s)
{
    if (s->tx_waiting) {
        s->tx_waiting = false;
        check_setup(s);
        shift(s, s->tx_data, frames_in_access(s, s->tx_size), false);
    }
}

/* Flags */

static bool rx_not_empty(const STM32F2XXSPIState *s)
{
    return s->rx_count >= frames_for_rxne(s);
}

/* A late frame holds up the next, unless only TXE can wake the driver */
static bool tx_empty(const STM32F2XXSPIState *s)
{
    uint32_t wakers = s->cr2 & (R_CR2_TXEIE_MASK | R_CR2_RXNEIE_MASK);

    return !s->tx_waiting &&
           (!has_late_frames(s) || wakers == R_CR2_TXEIE_MASK);
}

/* BSY stays low while a master receives on one line (RM0090, 28.3.7) */
static bool is_busy(const STM32F2XXSPIState *s)
{
    return has_late_frames(s) ||
           (clocks_by_itself(s) && !(s->cr1 & R_CR1_BIDIMODE_MASK));
}

static uint32_t status(const STM32F2XXSPIState *s)
{
    uint32_t sr = (rx_not_empty(s) ? R_SR_RXNE_MASK : 0) |
                  (tx_empty(s) ? R_SR_TXE_MASK : 0) |
                  (s->overrun ? R_SR_OVR_MASK : 0) |
                  (is_busy(s) ? R_SR_BSY_MASK : 0);

    if (s->has_fifo) {
        unsigned rx_bytes = s->rx_count * frame_bytes(s);
        unsigned tx_bytes = s->tx_waiting ? s->tx_size : has_late_frames(s);

        /* In quarters; the last value stands for three and four */
        sr = FIELD_DP32(sr, SR, FRLVL, MIN(rx_bytes, 3));
        sr = FIELD_DP32(sr, SR, FTLVL, MIN(tx_bytes, 2));
    }
    return sr;
}

static bool wants_interrupt(const STM32F2XXSPIState *s)
{
    return ((s->cr2 & R_CR2_TXEIE_MASK) && tx_empty(s)) ||
           ((s->cr2 & R_CR2_ERRIE_MASK) && s->overrun) ||
           ((s->cr2 & R_CR2_RXNEIE_MASK) &&
            (rx_not_empty(s) || clocks_by_itself(s)));
}

/* DMA */

static STM32DMAStream *rx_stream(STM32F2XXSPIState *s)
{
    return s->cr2 & R_CR2_RXDMAEN_MASK ? stm32_dma_serving(&s->rx_request)
                                       : NULL;
}

static STM32DMAStream *tx_stream(STM32F2XXSPIState *s)
{
    return s->cr2 & R_CR2_TXDMAEN_MASK ? stm32_dma_serving(&s->tx_request)
                                       : NULL;
}

/* The L4's LDMA bits say that the last item holds only one frame */
static unsigned frames_in_item(const STM32F2XXSPIState *s, unsigned width,
                               unsigned items_left, uint32_t odd_bit)
{
    return items_left == 1 && (s->cr2 & odd_bit) ? 1
                                                 : frames_in_access(s, width);
}

/* Both return whether the stream has done anything */
static bool receive_by_dma(STM32F2XXSPIState *s, STM32DMAStream *rx)
{
    uint32_t items[STM32_DMA_BATCH];
    unsigned ready = stm32_dma_ready(rx);
    unsigned width = stm32_dma_width(rx);
    unsigned left = stm32_dma_remaining(rx);
    unsigned count;

    for (count = 0; count < ready; count++) {
        unsigned frames = frames_in_item(s, width, left - count,
                                         R_CR2_LDMA_RX_MASK);

        clock_in(s, frames);
        if (s->rx_count < frames) {
            break;
        }
        items[count] = extract32(pop(s, frames), 0, width * 8);
    }
    if (count) {
        stm32_dma_store(rx, items, count);
    }
    return count;
}

static bool send_by_dma(STM32F2XXSPIState *s, STM32DMAStream *tx)
{
    uint32_t items[STM32_DMA_BATCH];
    STM32DMAStream *rx = rx_stream(s);
    unsigned count = stm32_dma_ready(tx);
    unsigned width = stm32_dma_width(tx);
    unsigned left = stm32_dma_remaining(tx);
    bool may_be_late = rx || !(s->overrun || (s->cr2 & R_CR2_ERRIE_MASK));

    /* Keep in step with whoever takes the replies */
    if (rx) {
        count = MIN(count, stm32_dma_ready(rx));
    } else if (s->cr2 & R_CR2_RXNEIE_MASK) {
        count = MIN(count, rx_not_empty(s) ? 0 : 1);
    }
    if (!count || !stm32_dma_fetch(tx, items, count)) {
        return count;
    }

    check_setup(s);
    for (unsigned i = 0; i < count; i++) {
        shift(s, items[i], frames_in_item(s, width, left - i,
                                          R_CR2_LDMA_TX_MASK), may_be_late);
    }
    s->polls_left = 0;
    return true;
}

static bool step_dma(STM32F2XXSPIState *s)
{
    STM32DMAStream *rx = rx_stream(s);
    STM32DMAStream *tx = tx_stream(s);

    return (rx && receive_by_dma(s, rx)) ||
           (tx && is_enabled(s) && !clocks_by_itself(s) && send_by_dma(s, tx));
}

static void run_dma(STM32F2XXSPIState *s)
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

/* After every event */

static bool waits_for_spe(STM32F2XXSPIState *s)
{
    return !is_enabled(s) && (s->tx_waiting || tx_stream(s));
}

static void spe_forgotten(void *opaque)
{
    STM32F2XXSPIState *s = opaque;

    if (waits_for_spe(s)) {
        ssi_report_disabled(s->ssi, "SPE");
    }
}

static void update(STM32F2XXSPIState *s)
{
    if (s->cr2 & (R_CR2_RXDMAEN_MASK | R_CR2_TXDMAEN_MASK)) {
        run_dma(s);
    }
    if (s->cr2 & R_CR2_RXNEIE_MASK) {
        finish_last_frame(s);
    }
    if (waits_for_spe(s)) {
        timer_mod_anticipate(&s->forgotten_timer,
            qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) + FORGOTTEN_NS);
    } else if (timer_pending(&s->forgotten_timer)) {
        timer_del(&s->forgotten_timer);
    }
    qemu_set_irq(s->irq, wants_interrupt(s));
}

static void dma_notify(SysBusDevice *peripheral)
{
    update(STM32F2XX_SPI(peripheral));
}

/* The guest's accesses */

void stm32_spi_set_control(STM32F2XXSPIState *s, uint32_t cr1, uint32_t cr2)
{
    bool was_clocking = clocks_by_itself(s);

    if ((s->cr1 & ~cr1 & R_CR1_SPE_MASK) ||
        (s->cr2 & ~cr2 & R_CR2_TXDMAEN_MASK)) {
        lose_late_frames(s);
    }
    if (cr1 != s->cr1) {
        s->last_frame_due = false;
    }
    s->cr1 = cr1;
    s->cr2 = cr2;

    /* The frame that has begun is still received (RM0090, 28.3.8) */
    if (was_clocking && !is_enabled(s)) {
        s->last_frame_due = true;
        s->polls_left = POLLS_PER_FRAME;
    }
    set_nss(s, !drives_nss(s) || !is_enabled(s) || pulses_nss(s));
    if (is_enabled(s)) {
        send_waiting(s);
    }
    update(s);
}

uint32_t stm32_spi_read_status(STM32F2XXSPIState *s)
{
    uint32_t sr;

    s->polled = true;
    if (s->polls_left) {
        s->polls_left--;
    } else {
        lose_late_frames(s);
        send_waiting(s);
        finish_last_frame(s);
    }
    clock_in(s, frames_for_rxne(s));

    /* Reading DR and then SR clears OVR */
    sr = status(s);
    s->overrun &= !s->read_since_overrun;
    update(s);
    return sr;
}

uint32_t stm32_spi_read_data(STM32F2XXSPIState *s, unsigned size)
{
    unsigned frames = frames_in_access(s, size);
    uint32_t data;

    if (!s->polls_left) {
        lose_late_frames(s);
    }
    send_waiting(s);
    clock_in(s, frames);
    data = pop(s, frames);
    update(s);
    return data;
}

void stm32_spi_write_data(STM32F2XXSPIState *s, uint32_t data, unsigned size)
{
    if (clocks_by_itself(s)) {
        return;
    }
    send_waiting(s);

    /*
     * With SPE clear, a real controller waits. A driver that has set TXEIE or
     * has SPE select the chip is about to set it. Any other has forgotten it.
     */
    if (!is_enabled(s) && ((s->cr2 & R_CR2_TXEIE_MASK) || drives_nss(s))) {
        s->tx_waiting = true;
        s->tx_data = data;
        s->tx_size = size;
    } else {
        check_setup(s);
        shift(s, data, frames_in_access(s, size),
              s->polled && !s->overrun && !has_late_frames(s));
    }
    s->polled = false;
    s->polls_left = POLLS_PER_FRAME;
    update(s);
}

void stm32_spi_data_reset(STM32F2XXSPIState *s)
{
    s->rx_count = s->last_read = 0;
    s->overrun = s->tx_waiting = s->last_frame_due = s->polled = false;
    s->polls_left = 0;
    set_nss(s, 1);
    update(s);
}

void stm32_spi_data_init(STM32F2XXSPIState *s)
{
    s->rx = g_new(uint16_t, STM32_SPI_RING);
    s->rx_request = s->tx_request = (STM32DMARequest) {
        .peripheral = SYS_BUS_DEVICE(s),
        .data_register = A_DR,
        .notify = dma_notify,
    };
    s->tx_request.to_peripheral = true;
    timer_init_ns(&s->forgotten_timer, QEMU_CLOCK_VIRTUAL, spe_forgotten, s);
}
