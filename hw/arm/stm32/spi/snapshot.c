/*
 * STM32 SPI: what a snapshot holds
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/error-report.h"
#include "spi-internal.h"

/* Only the unread frames are saved, so they move to the ring's start */
static int stm32_spi_pre_save(void *opaque)
{
    STM32SPIState *s = opaque;
    uint16_t *ring = g_new(uint16_t, STM32_SPI_RING);

    for (uint32_t i = 0; i < s->rx_count; i++) {
        ring[i] = s->rx[s->rx_head++];
    }
    g_free(s->rx);
    s->rx = ring;
    s->rx_head = 0;
    return 0;
}

static bool shifter_is_valid(const STM32SPIState *s)
{
    return s->phase == STM32_SPI_IDLE ||
           (s->phase == STM32_SPI_STARTING && s->cycles_left) ||
           (s->phase == STM32_SPI_SHIFTING && s->shifter.bits <= 16 &&
            s->divider_log2 <= 8 && s->cycles_left &&
            s->cycles_left <= s->shifter.bits << s->divider_log2);
}

int stm32_spi_post_load(void *opaque, int version_id)
{
    STM32SPIState *s = opaque;

    s->rx_head = 0;
    s->parent_obj.regs[R_CR2] = stm32_spi_valid_cr2(s, cr2_of(s));
    s->nss_is_low = stm32_spi_wants_nss_low(s);
    stm32_spi_forget_survey(s);
    if (s->engine == &stm32_spi_timed) {
        stm32_spi_drop_excess(s);
    } else if (s->phase != STM32_SPI_IDLE) {
        error_report("%s: the snapshot has a frame on the wire; load it with "
                     "strict=on and -icount", s->parent_obj.row->name);
        return -EINVAL;
    } else {
        timer_del(&s->timer);
    }
    return s->tx_count <= ARRAY_SIZE(s->tx) && shifter_is_valid(s) ? 0
                                                                   : -EINVAL;
}

static bool rx_count_fits(void *opaque, int version_id)
{
    STM32SPIState *s = opaque;

    return s->rx_count < STM32_SPI_RING;
}

static bool is_shifting(void *opaque)
{
    return ((STM32SPIState *)opaque)->phase != STM32_SPI_IDLE;
}

static const VMStateDescription vmstate_stm32_spi_shifter = {
    .name = TYPE_STM32_SPI "/shifter",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = is_shifting,
    .fields = (const VMStateField[]) {
        VMSTATE_UINT16(shifter.out, STM32SPIState),
        VMSTATE_UINT16(shifter.in, STM32SPIState),
        VMSTATE_UINT8(shifter.bits, STM32SPIState),
        VMSTATE_UINT8(shifter.done, STM32SPIState),
        VMSTATE_BOOL(shifter.driven, STM32SPIState),
        VMSTATE_UINT8(divider_log2, STM32SPIState),
        VMSTATE_UINT32(cycles_left, STM32SPIState),
        VMSTATE_STM32_CYCLES(cycles, STM32SPIState, 1),
        VMSTATE_TIMER(timer, STM32SPIState),
        VMSTATE_END_OF_LIST()
    }
};

static const VMStateDescription vmstate_stm32_spi_watch = {
    .name = TYPE_STM32_SPI "/watch",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_UINT8(sck_rises, STM32SPIWatch),
        VMSTATE_BOOL(cpol_changed, STM32SPIWatch),
        VMSTATE_BOOL(receives, STM32SPIWatch),
        VMSTATE_BOOL(newest_is_driven, STM32SPIWatch),
        VMSTATE_BOOL(lost_driven, STM32SPIWatch),
        VMSTATE_UINT8(frames_before_loss, STM32SPIWatch),
        VMSTATE_BOOL(wrote_padded, STM32SPIWatch),
        VMSTATE_UINT8(frames_read, STM32SPIWatch),
        VMSTATE_UINT8(idle_polls, STM32SPIWatch),
        VMSTATE_END_OF_LIST()
    }
};

const VMStateDescription vmstate_stm32_spi = {
    .name = TYPE_STM32_SPI,
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = stm32_spi_pre_save,
    .post_load = stm32_spi_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32SPIState),
        VMSTATE_UINT32(rx_count, STM32SPIState),
        VMSTATE_VALIDATE("unread frames fit", rx_count_fits),
        VMSTATE_VARRAY_UINT32(rx, STM32SPIState, rx_count, 0,
                              vmstate_info_uint16, uint16_t),
        VMSTATE_UINT32(last_read, STM32SPIState),
        VMSTATE_BOOL(overrun, STM32SPIState),
        VMSTATE_BOOL(read_since_overrun, STM32SPIState),
        VMSTATE_UINT16_ARRAY(tx, STM32SPIState, STM32_SPI_FIFO_BYTES),
        VMSTATE_UINT8(tx_count, STM32SPIState),
        VMSTATE_BOOL(mode_fault, STM32SPIState),
        VMSTATE_BOOL(read_since_mode_fault, STM32SPIState),
        VMSTATE_STRUCT(bits, STM32SPIState, 1, vmstate_ssi_bits, SSIBits),
        VMSTATE_BOOL(sck_idles_high, STM32SPIState),
        VMSTATE_BOOL(last_mosi, STM32SPIState),
        VMSTATE_BOOL(last_miso, STM32SPIState),
        VMSTATE_BOOL(last_frame_due, STM32SPIState),
        VMSTATE_BOOL(polled, STM32SPIState),
        VMSTATE_UINT8(polls_left, STM32SPIState),
        VMSTATE_UINT8(phase, STM32SPIState),
        VMSTATE_STRUCT(watch, STM32SPIState, 1, vmstate_stm32_spi_watch,
                       STM32SPIWatch),
        VMSTATE_BOOL(was_stopped, STM32SPIState),
        VMSTATE_TIMER(forgotten_timer, STM32SPIState),
        VMSTATE_END_OF_LIST()
    },
    .subsections = (const VMStateDescription *const []) {
        &vmstate_stm32_spi_shifter,
        NULL
    }
};
