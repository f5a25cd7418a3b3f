/*
 * STM32 SPI: the ways in which a driver goes wrong, and how each is told
 *
 * A driver that only sends overruns the receiver all the time, and is right to.
 * So a lost or stale frame is a mistake only where a chip has driven MISO and
 * the driver shows that it wants the data.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/gpio.h"
#include "hw/arm/stm32/mistake.h"
#include "hw/ssi/ssi-mistakes.h"
#include "spi-internal.h"
#include "system/cpu-timers.h"

#define FORGOTTEN_NS (500 * SCALE_MS)

#define NSS_SECTION "Slave select (NSS) pin management"
#define CLOCK_SECTION "Clock phase and clock polarity"
#define DATA_SECTION "Data transmission and reception procedures"
#define END_SECTION "Disabling the SPI"
#define DMA_SECTION "SPI communication using DMA"
#define CR1_SECTION "SPI control register 1"

/* What the driver did; what a board does; what to change */
static const struct {
    SSIMistake kind;
    const char *section;
    const char *text;
} mistakes[STM32_SPI_MISTAKE_COUNT] = {
    [STM32_SPI_DISABLED] = { SSI_MISCONFIGURED, CR1_SECTION,
        "data is written while SPE is clear; on a board a disabled controller "
        "sends nothing; set SPE in CR1" },
    [STM32_SPI_SLAVE] = { SSI_MISCONFIGURED, CR1_SECTION,
        "data is written while MSTR is clear; on a board the controller is a "
        "slave and sends nothing; set MSTR in CR1" },
    [STM32_SPI_SSI_CLEAR] = { SSI_MISCONFIGURED, NSS_SECTION,
        "SSM is set without SSI; on a board that is a mode fault, which clears "
        "MSTR and SPE; set SSI too" },
    [STM32_SPI_NSS_LOW] = { SSI_MISCONFIGURED, NSS_SECTION,
        "SSM and SSOE are clear, and the NSS input is low or on no pin; on a "
        "board that is a mode fault, which clears MSTR and SPE; set SSM and "
        "SSI" },
    [STM32_SPI_NSS_PULSE] = { SSI_MISCONFIGURED, "NSS pulse mode",
        "NSSP is set; on a board too, chip select rises after every frame and "
        "ends the chip's command; clear NSSP" },
    [STM32_SPI_CPOL_CHANGED] = { SSI_MISCLOCKED, CLOCK_SECTION,
        "CPOL changes while a chip is selected; on a board the chip sees that "
        "as an edge of SCK; set the mode before chip select falls" },
    [STM32_SPI_CHANGED_WHILE_BUSY] = { SSI_MISCONFIGURED, CR1_SECTION,
        "BR, the mode or the frame format changes while a frame is on the "
        "wire; on a board that frame is spoilt; first wait until TXE is set "
        "and BSY is clear" },
    [STM32_SPI_DFF_CHANGED] = { SSI_MISCONFIGURED, CR1_SECTION,
        "DFF changes while SPE is set; on a board the size of the next frame "
        "is uncertain; first clear SPE" },
    [STM32_SPI_DESELECTED_EARLY] = { SSI_FRAME_CUT, END_SECTION,
        "chip select rises while a frame is still on the wire; on a board the "
        "chip misses its end; TXE and the end of a DMA transfer come too "
        "early, so wait until TXE is set and then until BSY is clear" },
    [STM32_SPI_SELECTED_LATE] = { SSI_FRAME_CUT, END_SECTION,
        "chip select falls while a frame is on the wire; on a board the chip "
        "takes its end for the start of a command; first wait until BSY is "
        "clear" },
    [STM32_SPI_DISABLED_EARLY] = { SSI_FRAME_CUT, END_SECTION,
        "SPE is cleared while a frame is still on the wire; on a board that "
        "frame is cut short; wait until TXE is set and then until BSY is "
        "clear" },
    [STM32_SPI_OVERWRITTEN] = { SSI_OVERRUN, DATA_SECTION,
        "DR is written while the transmit buffer is full; on a board a frame "
        "is lost; wait for TXE before each write" },
    [STM32_SPI_READ_EARLY] = { SSI_OVERRUN, DATA_SECTION,
        "DR is read before the frame has arrived; on a board that gives an "
        "older one; wait for RXNE before each read" },
    [STM32_SPI_READ_STALE] = { SSI_OVERRUN, "Overrun condition",
        "DR is read for the chip's data, but holds a frame from before an "
        "overrun; a board gives that stale frame too; after only sending, wait "
        "until BSY is clear, and read DR and then SR" },
    [STM32_SPI_READ_BEHIND] = { SSI_OVERRUN, DATA_SECTION,
        "the chip's last frame is left unread, so each read gave an earlier "
        "one, as on a board; read DR once for every frame sent, or empty it "
        "before receiving" },
    [STM32_SPI_READ_LATE] = { SSI_OVERRUN, "Overrun condition",
        "a frame from the chip arrives before the last is read; on a board "
        "too it is lost, and OVR is set; keep one frame under way, lower "
        "SCK, or receive by DMA that is enabled before sending" },
    [STM32_SPI_PACKED] = { SSI_MISCONFIGURED, "Data packing",
        "a byte is written to DR as 16 or 32 bits; a board too sends two "
        "frames for it, the second 00h; write DR through a pointer to "
        "uint8_t" },
    [STM32_SPI_THRESHOLD] = { SSI_MISCONFIGURED, "Data packing",
        "the driver waits for one 8-bit frame while FRXTH is clear; on a board "
        "too RXNE waits for two; set FRXTH in CR2" },
    [STM32_SPI_DMA_STALE] = { SSI_OVERRUN, DMA_SECTION,
        "DMA begins to receive after an overrun; on a board too it gets a "
        "stale frame first; read DR and then SR, and enable receiving before "
        "sending" },
    [STM32_SPI_DMA_WIDTH] = { SSI_MISCONFIGURED, DMA_SECTION,
        "DMA moves bytes, but frames have more than 8 bits; on a board too "
        "half of each frame is wrong; make PSIZE and MSIZE 16 bits" },
    [STM32_SPI_DMA_NOT_REQUESTED] = { SSI_MISCONFIGURED, DMA_SECTION,
        "DMA is set up, but the controller makes no requests; on a board too "
        "nothing moves; set TXDMAEN and RXDMAEN in CR2" },
};

void stm32_spi_blame(STM32SPIState *s, STM32SPIMistake mistake)
{
    g_autofree char *text = NULL;

    if (stm32_spi_is_watched(s)) {
        text = g_strdup_printf("%s (%s, \"%s\")", mistakes[mistake].text,
                               stm32_manual(s->parent_obj.soc),
                               mistakes[mistake].section);
        ssi_mistake(s->ssi, mistakes[mistake].kind, text);
    }
}

void stm32_spi_blame_pin(STM32SPIState *s, STM32Signal signal)
{
    static const char *const names[] = {
        [STM32_SCK] = "SCK", [STM32_MISO] = "MISO", [STM32_MOSI] = "MOSI",
    };
    STM32BlockState *block = &s->parent_obj;
    bool is_f1 = block->family == STM32_F1;
    bool is_input = signal == STM32_MISO;
    g_autofree char *pins = stm32_gpio_describe_pins(block, signal);
    g_autofree char *text = g_strdup_printf(
        "%s is on no pin; on a board the chip %s; set up %s%s (%s, \"%s\")",
        names[signal], is_input ? "is not heard" : "hears nothing",
        !is_f1 ? "" : is_input ? "an input on " : "an alternate output on ",
        pins, stm32_manual(block->soc),
        is_f1 ? "GPIO configurations for device peripherals"
              : "I/O pin multiplexer and mapping");

    ssi_mistake(s->ssi, SSI_MISWIRED, text);
}

static bool has_selected_chip(const STM32SPIState *s)
{
    return ssi_bus_selected_chips(s->ssi);
}

static bool is_under_way(const STM32SPIState *s)
{
    return s->phase != STM32_SPI_IDLE;
}

/* The set-up */

/* With SSOE, NSS is an output and cannot fault. */
STM32SPIMistake stm32_spi_find_mode_fault(STM32SPIState *s)
{
    if (!is_enabled(s) || !is_master(s) || (cr2_of(s) & R_CR2_SSOE_MASK)) {
        return STM32_SPI_MISTAKE_COUNT;
    }
    if (cr1_of(s) & R_CR1_SSM_MASK) {
        return cr1_of(s) & R_CR1_SSI_MASK ? STM32_SPI_MISTAKE_COUNT
                                          : STM32_SPI_SSI_CLEAR;
    }
    return stm32_gpio_input_is_low(&s->parent_obj, STM32_NSS)
           ? STM32_SPI_NSS_LOW : STM32_SPI_MISTAKE_COUNT;
}

/* A mode fault or a cut frame that has led to this has been blamed. */
static void blame_standstill(STM32SPIState *s)
{
    if (!s->was_stopped) {
        stm32_spi_blame(s, is_enabled(s) ? STM32_SPI_SLAVE
                                         : STM32_SPI_DISABLED);
    }
}

static void check_streams(STM32SPIState *s)
{
    STM32DMAStream *rx = rx_stream(s);
    STM32DMAStream *tx = tx_stream(s);

    if ((rx && stm32_dma_width(rx) < frame_bytes(s)) ||
        (tx && stm32_dma_width(tx) < frame_bytes(s))) {
        stm32_spi_blame(s, STM32_SPI_DMA_WIDTH);
    } else if (rx && stm32_dma_width(rx) < frames_for_rxne(s)) {
        stm32_spi_blame(s, STM32_SPI_THRESHOLD);
    }
}

/* A frame is going out. With strict=on, these would have stopped it. */
void stm32_spi_watch_setup(STM32SPIState *s)
{
    STM32SPIMistake fault = stm32_spi_find_mode_fault(s);

    if (s->selected) {
        check_streams(s);
    }
    if (s->strict) {
        return;
    }
    if (is_enabled(s) ? !is_master(s) : !only_receives(s)) {
        blame_standstill(s);
    } else if (fault != STM32_SPI_MISTAKE_COUNT) {
        stm32_spi_blame(s, fault);
    }
}

void stm32_spi_watch_control(STM32SPIState *s, uint32_t cr1, uint32_t cr2)
{
    uint32_t format = R_CR1_BR_MASK | R_CR1_CPOL_MASK | R_CR1_CPHA_MASK |
                      R_CR1_LSBFIRST_MASK | R_CR1_MSTR_MASK;
    uint32_t changed = cr1 ^ cr1_of(s);
    bool resized = s->has_fifo ? (cr2 ^ cr2_of(s)) & R_CR2_DS_MASK
                               : changed & R_CR1_DFF_MASK;
    bool is_sending = is_under_way(s) && is_enabled(s) && !only_receives(s) &&
                      has_selected_chip(s);

    s->watch.idle_polls = 0;
    s->was_stopped &= !(cr1 & changed & R_CR1_MSTR_MASK);
    if (is_sending && (changed & R_CR1_SPE_MASK)) {
        stm32_spi_blame(s, STM32_SPI_DISABLED_EARLY);
        s->was_stopped = true;
    } else if (is_sending && (resized || (changed & format))) {
        stm32_spi_blame(s, STM32_SPI_CHANGED_WHILE_BUSY);
    } else if (resized && !s->has_fifo && (cr1 & cr1_of(s) & R_CR1_SPE_MASK)) {
        stm32_spi_blame(s, STM32_SPI_DFF_CHANGED);
    }
}

/* The data */

static bool is_stalled(const STM32SPIState *s)
{
    return s->tx_count && !can_shift(s) && !only_receives(s);
}

void stm32_spi_watch_poll(STM32SPIState *s)
{
    uint8_t *polls = &s->watch.idle_polls;

    if (is_under_way(s) || *polls >= STM32_SPI_HOPELESS_POLLS ||
        ++*polls < STM32_SPI_HOPELESS_POLLS || !has_selected_chip(s)) {
        return;
    }
    if (is_stalled(s)) {
        blame_standstill(s);
    } else if (s->rx_count && !rx_not_empty(s)) {
        stm32_spi_blame(s, STM32_SPI_THRESHOLD);
    } else if (s->watch.lost_driven && !s->rx_count) {
        stm32_spi_blame(s, STM32_SPI_READ_LATE);
    }
}

/* ST's HAL packs frames too, but it reads either both replies or neither. */
void stm32_spi_watch_write(STM32SPIState *s, uint32_t data, unsigned frames)
{
    bool is_padded = frames == 2 && data <= UINT8_MAX;

    if (is_padded && s->watch.wrote_padded && s->watch.frames_read == 1 &&
        has_selected_chip(s)) {
        stm32_spi_blame(s, STM32_SPI_PACKED);
    }
    if (s->strict && s->tx_count + frames > buffer_frames(s) &&
        !only_receives(s) && has_selected_chip(s)) {
        if (can_shift(s)) {
            stm32_spi_blame(s, STM32_SPI_OVERWRITTEN);
        } else {
            blame_standstill(s);
        }
    }
    s->watch.wrote_padded = is_padded;
    s->watch.frames_read = s->watch.idle_polls = 0;
}

/* In receive-only mode, frames after the last that is wanted may be lost. */
static void pass_frames(STM32SPIState *s, unsigned frames)
{
    STM32SPIWatch *watch = &s->watch;

    if (watch->lost_driven && clocks_by_itself(s) && s->rx_count &&
        !watch->frames_before_loss) {
        stm32_spi_blame(s, STM32_SPI_READ_LATE);
    }
    watch->frames_before_loss -= MIN(watch->frames_before_loss, frames);
}

void stm32_spi_watch_read(STM32SPIState *s, unsigned frames)
{
    bool is_due = is_under_way(s) && !only_receives(s) && !only_sends(s);

    s->watch.frames_read += frames;
    s->watch.idle_polls = 0;
    if (!s->strict) {
        return;
    }
    pass_frames(s, frames);
    if (is_stalled(s) && has_selected_chip(s) && !s->rx_count) {
        blame_standstill(s);
    } else if (is_due && s->rx_count == 1 && frames == 2 &&
               s->watch.wrote_padded && has_selected_chip(s)) {
        stm32_spi_blame(s, STM32_SPI_PACKED);
    } else if (is_due && ssi_bus_is_driven(s->ssi)) {
        s->watch.receives = true;
        if (s->rx_count < frames) {
            stm32_spi_blame(s, STM32_SPI_READ_EARLY);
        } else if (s->overrun && !s->read_since_overrun) {
            stm32_spi_blame(s, s->watch.lost_driven ? STM32_SPI_READ_LATE
                                                    : STM32_SPI_READ_STALE);
        }
    }
}

void stm32_spi_watch_dma_read(STM32SPIState *s, unsigned frames)
{
    if (s->overrun && !s->read_since_overrun && has_selected_chip(s)) {
        stm32_spi_blame(s, STM32_SPI_DMA_STALE);
    }
    pass_frames(s, frames);
    s->watch.receives |= s->watch.newest_is_driven;
}

void stm32_spi_watch_frame(STM32SPIState *s, bool driven, bool lost)
{
    STM32SPIWatch *watch = &s->watch;
    bool is_wanted = watch->receives || (cr2_of(s) & R_CR2_RXNEIE_MASK);

    if (!lost) {
        watch->newest_is_driven = driven;
    } else if (driven && !watch->lost_driven) {
        watch->lost_driven = true;
        watch->frames_before_loss = s->rx_count;
        if (is_wanted && !only_receives(s)) {
            stm32_spi_blame(s, STM32_SPI_READ_LATE);
        }
    }
}

void stm32_spi_watch_cs(STM32SPIState *s, bool selects)
{
    if (selects) {
        if (is_under_way(s)) {
            stm32_spi_blame(s, STM32_SPI_SELECTED_LATE);
        }
    } else if (only_receives(s)) {
        /* The controller cannot help clocking more than is wanted. */
    } else if (is_under_way(s)) {
        stm32_spi_blame(s, STM32_SPI_DESELECTED_EARLY);
    } else if (s->strict && is_stalled(s)) {
        blame_standstill(s);
    } else if (s->watch.receives && s->watch.newest_is_driven && s->rx_count &&
               !s->watch.lost_driven) {
        stm32_spi_blame(s, STM32_SPI_READ_BEHIND);
    }
    s->watch = (STM32SPIWatch) { 0 };
}

/* A driver that waits for an interrupt makes no access that gives it away. */

static bool waits_for_spe(STM32SPIState *s)
{
    return !can_shift(s) && !only_receives(s) && (s->tx_count || tx_stream(s));
}

/* Without -icount, a busy host could keep a right driver waiting. */
static bool waits_for_request(STM32SPIState *s)
{
    uint32_t prepared =
        (stm32_dma_is_prepared(&s->tx_request) ? R_CR2_TXDMAEN_MASK : 0) |
        (stm32_dma_is_prepared(&s->rx_request) ? R_CR2_RXDMAEN_MASK : 0);

    return (prepared & ~cr2_of(s)) && icount_enabled() && has_selected_chip(s);
}

void stm32_spi_watch_waiting(STM32SPIState *s)
{
    if (waits_for_spe(s) || (s->strict && waits_for_request(s))) {
        timer_mod_anticipate(&s->forgotten_timer,
            qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) + FORGOTTEN_NS);
    } else if (timer_pending(&s->forgotten_timer)) {
        timer_del(&s->forgotten_timer);
    }
}

void stm32_spi_forgotten(void *opaque)
{
    STM32SPIState *s = opaque;

    if (waits_for_spe(s)) {
        blame_standstill(s);
    } else if (waits_for_request(s)) {
        stm32_spi_blame(s, STM32_SPI_DMA_NOT_REQUESTED);
    }
}
