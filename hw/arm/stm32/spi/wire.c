/*
 * STM32 SPI: from the shifter to the chips, through the pins
 *
 * With strict=on, a chip gets the bits that it would get on a board.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/gpio.h"
#include "hw/arm/stm32/rcc.h"
#include "hw/arm/stm32/trace.h"
#include "hw/ssi/ssi-mistakes.h"
#include "qemu/log.h"
#include "spi-internal.h"

enum {
    NO_SCK = 1 << 0,
    NO_MOSI = 1 << 1,
    NO_MISO = 1 << 2,
    LSB_FIRST = 1 << 3,
    /* Mode 1: MOSI changes on the very edge at which the chip samples it. */
    MOSI_IS_LATE = 1 << 4,
    /* Mode 2: MISO is sampled on the very edge at which the chip changes it. */
    MISO_IS_LATE = 1 << 5,
};

/* NSS and SCK */

/* The L4 can raise NSS between frames, which ends a flash's command */
static bool pulses_nss(const STM32SPIState *s)
{
    return (cr2_of(s) & R_CR2_NSSP_MASK) && !(cr1_of(s) & R_CR1_CPHA_MASK) &&
           drives_nss(s) && is_enabled(s);
}

bool stm32_spi_wants_nss_low(const STM32SPIState *s)
{
    return drives_nss(s) && is_enabled(s) && !pulses_nss(s);
}

void stm32_spi_update_nss(STM32SPIState *s)
{
    if (s->nss_is_low != stm32_spi_wants_nss_low(s)) {
        s->nss_is_low = !s->nss_is_low;
        stm32_gpio_drive(&s->parent_obj, STM32_NSS, !s->nss_is_low);
    }
}

/* CubeMX turns NSSP on by default. It is harmless if no chip is on that pin. */
static void pulse_nss(STM32SPIState *s, bool level)
{
    unsigned before = ssi_bus_selected_chips(s->ssi);

    s->in_pulse = true;
    stm32_gpio_drive(&s->parent_obj, STM32_NSS, level);
    s->in_pulse = false;
    if (ssi_bus_selected_chips(s->ssi) < before) {
        stm32_spi_blame(s, STM32_SPI_NSS_PULSE);
    }
}

/* An edge does no harm unless frames follow before chip select rises. */
void stm32_spi_update_sck(STM32SPIState *s)
{
    bool cpol = cr1_of(s) & R_CR1_CPOL_MASK;

    if (is_master(s) && s->sck_idles_high != cpol) {
        s->sck_idles_high = cpol;
        s->watch.cpol_changed = true;
        s->watch.sck_rises += cpol;
    }
}

/* The survey */

static uint32_t sck_hz(STM32SPIState *s)
{
    if (stm32_rcc_is_stock(s->parent_obj.soc)) {
        return 0;
    }
    return clock_get_hz(s->parent_obj.clock) >>
           (FIELD_EX32(cr1_of(s), CR1, BR) + 1);
}

/* On one line, MOSI's pin serves both ways. */
static unsigned find_pin_faults(STM32SPIState *s)
{
    STM32BlockState *block = &s->parent_obj;
    bool one_line = cr1_of(s) & R_CR1_BIDIMODE_MASK;
    unsigned faults = 0;

    if (!stm32_gpio_has_output(block, STM32_SCK)) {
        stm32_spi_blame_pin(s, STM32_SCK);
        faults |= NO_SCK;
    }
    if (!only_receives(s) && !stm32_gpio_has_output(block, STM32_MOSI)) {
        stm32_spi_blame_pin(s, STM32_MOSI);
        faults |= NO_MOSI;
    }
    if (!one_line && !stm32_gpio_has_input(block, STM32_MISO)) {
        faults |= NO_MISO;
    }
    return faults;
}

static unsigned find_clocking_faults(STM32SPIState *s)
{
    bool cpol = cr1_of(s) & R_CR1_CPOL_MASK;
    bool cpha = cr1_of(s) & R_CR1_CPHA_MASK;
    bool lsb_first = cr1_of(s) & R_CR1_LSBFIRST_MASK;

    ssi_check_clocking(s->ssi, cpol, cpha, lsb_first);
    return (lsb_first ? LSB_FIRST : 0) | (cpha && !cpol ? MOSI_IS_LATE : 0) |
           (cpol && !cpha ? MISO_IS_LATE : 0);
}

static void apply_stray_edges(STM32SPIState *s)
{
    if (s->watch.cpol_changed) {
        stm32_spi_blame(s, STM32_SPI_CPOL_CHANGED);
    }
    for (; s->strict && s->watch.sck_rises; s->watch.sck_rises--) {
        ssi_transfer_bit(s->ssi, s->last_mosi);
    }
    s->watch.cpol_changed = false;
}

static void survey(STM32SPIState *s)
{
    s->surveyed = true;
    s->selected = ssi_bus_selected_chips(s->ssi);
    s->faults = find_clocking_faults(s);
    ssi_bus_set_clock(s->ssi, sck_hz(s));
    s->has_sent |= s->selected;
    if (stm32_spi_is_watched(s)) {
        stm32_spi_watch_setup(s);
    }
    if (stm32_spi_is_watched(s) && s->selected) {
        s->faults |= find_pin_faults(s);
        apply_stray_edges(s);
    }

    /* Whether MISO is missed shows only once a chip drives it. */
    if (!s->strict || !s->selected) {
        s->faults &= NO_MISO;
    }
    s->flawless = s->selected && !s->faults && !s->bits.count &&
                  !s->bits.driven && frame_bits(s) % 8 == 0 && !pulses_nss(s);
    s->plain = s->flawless && !ssi_misses_a_chip();
}

void stm32_spi_forget_survey(STM32SPIState *s)
{
    s->surveyed = s->plain = false;
}

/* Frames */

static bool shift_bit(STM32SPIState *s, bool mosi)
{
    bool heard = s->faults & MOSI_IS_LATE ? s->last_mosi : mosi;
    bool miso = ssi_transfer_bit(s->ssi, heard || (s->faults & NO_MOSI));
    bool sampled = s->faults & MISO_IS_LATE ? s->last_miso : miso;

    s->last_mosi = mosi;
    s->last_miso = miso;
    return sampled && !(s->faults & NO_MISO);
}

static void shift_bits(STM32SPIState *s, STM32SPIShifter *shifter, unsigned end)
{
    for (unsigned n = shifter->done; n < end && !(s->faults & NO_SCK); n++) {
        unsigned bit = s->faults & LSB_FIRST ? n : shifter->bits - 1 - n;

        shifter->driven |= ssi_bus_is_driven(s->ssi);
        shifter->in |= shift_bit(s, shifter->out & BIT(bit)) << bit;
    }
    trace_stm32_spi_bits(s->parent_obj.row->name, end, shifter->out,
                         shifter->in);
    s->flawless = s->plain = false;
}

static uint16_t transfer(STM32SPIState *s, uint16_t frame, unsigned bits)
{
    uint16_t mask = MAKE_64BIT_MASK(0, bits);
    uint16_t reply = ssi_transfer_frame(s->ssi, frame & mask, bits) & mask;

    trace_stm32_spi_frame(s->parent_obj.row->name, frame & mask, reply);
    return reply;
}

static void shift_with_care(STM32SPIState *s, STM32SPIShifter *shifter,
                            unsigned end)
{
    bool is_whole = !shifter->done && end == shifter->bits;
    bool pulse = is_whole && pulses_nss(s);

    if (pulse) {
        pulse_nss(s, 0);
    }
    if (!s->surveyed) {
        survey(s);
    }
    if (is_whole && qemu_loglevel_mask(LOG_GUEST_ERROR)) {
        stm32_gpio_note_byte(&s->parent_obj, s->selected,
                             shifter->out >> (shifter->bits > 8 ? 8 : 0));
    }

    if (s->strict && s->selected && !(s->flawless && is_whole)) {
        shift_bits(s, shifter, end);
    } else if (is_whole) {
        shifter->driven = ssi_bus_is_driven(s->ssi);
        shifter->in = transfer(s, shifter->out, shifter->bits);
    }
    if (shifter->driven && (s->faults & NO_MISO)) {
        stm32_spi_blame_pin(s, STM32_MISO);
    }
    if (pulse) {
        pulse_nss(s, 1);
    }
}

void stm32_spi_shift(STM32SPIState *s, STM32SPIShifter *shifter, unsigned end)
{
    if (likely(s->plain && end == shifter->bits && !shifter->done)) {
        shifter->driven = ssi_bus_is_driven(s->ssi);
        shifter->in = transfer(s, shifter->out, shifter->bits);
    } else if (end > shifter->done) {
        shift_with_care(s, shifter, end);
    }
    shifter->done = MAX(shifter->done, end);
}

uint16_t stm32_spi_exchange(STM32SPIState *s, uint16_t frame)
{
    STM32SPIShifter shifter = { .out = frame, .bits = frame_bits(s) };

    if (likely(s->plain)) {
        return transfer(s, frame, shifter.bits);
    }
    shift_with_care(s, &shifter, shifter.bits);
    return shifter.in;
}
