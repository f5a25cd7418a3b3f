/*
 * STM32 SPI: the registers, on the F1, F2 and F4 and, with FIFOs, on the L4
 *
 * The controller is never a slave. CRC, TI mode and I2S are not modelled.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/gpio.h"
#include "hw/arm/stm32/mistake.h"
#include "hw/arm/stm32/soc.h"
#include "hw/ssi/ssi-mistakes.h"
#include "qemu/error-report.h"
#include "qemu/log.h"
#include "spi-internal.h"
#include "system/cpu-timers.h"

#define DS_4_BITS 3
#define DS_8_BITS 7

/* SR and DR are worked out at each read. */
static const STM32Register layout[] = {
    [R_CR1] =     { "CR1", 0, 0xffff },
    [R_CR2] =     { "CR2" },
    [R_SR] =      { "SR" },
    [R_DR] =      { "DR" },
    [R_CRCPR] =   { "CRCPR", 7, 0xffff },
    [R_RXCRCR] =  { "RXCRCR" },
    [R_TXCRCR] =  { "TXCRCR" },
    [R_I2SCFGR] = { "I2SCFGR", 0, 0x0fbf },
    [R_I2SPR] =   { "I2SPR", 2, 0x03ff },
};

static const uint32_t cr2_writable[STM32_FAMILY_COUNT] = {
    [STM32_F1] = 0x00e7,
    [STM32_F2] = 0x00f7,
    [STM32_F4] = 0x00f7,
    [STM32_L4] = 0x7fff,
};

static const struct {
    unsigned reg;
    uint32_t bit;
    const char *name;
} missing_features[] = {
    { R_CR1, R_CR1_CRCEN_MASK, "CRC" },
    { R_CR2, R_CR2_FRF_MASK, "TI mode" },
    { R_I2SCFGR, R_I2SCFGR_I2SMOD_MASK, "I2S" },
};

/* This runs for every access, where a checked cast would show in a profile. */
static STM32SPIState *spi_of(STM32BlockState *block)
{
    return container_of(block, STM32SPIState, parent_obj);
}

/* Control */

/* A data size below four bits is forced to eight (RM0351, SPIx_CR2) */
uint32_t stm32_spi_valid_cr2(const STM32SPIState *s, uint32_t value)
{
    if (s->has_fifo && FIELD_EX32(value, CR2, DS) < DS_4_BITS) {
        value = FIELD_DP32(value, CR2, DS, DS_8_BITS);
    }
    return value & cr2_writable[s->parent_obj.family];
}

static void set_control(STM32SPIState *s, uint32_t cr1, uint32_t cr2)
{
    uint32_t old_cr1 = cr1_of(s);
    uint32_t old_cr2 = cr2_of(s);

    s->parent_obj.regs[R_CR1] = cr1;
    s->parent_obj.regs[R_CR2] = cr2;
    s->engine->control_changed(s, old_cr1, old_cr2);
    stm32_spi_update_sck(s);
    stm32_spi_forget_survey(s);
}

/* RM0090, 28.3.10 */
static void check_mode_fault(STM32SPIState *s)
{
    STM32SPIMistake fault = stm32_spi_find_mode_fault(s);

    if (fault != STM32_SPI_MISTAKE_COUNT) {
        stm32_spi_blame(s, fault);
        s->mode_fault = s->was_stopped = true;
        s->read_since_mode_fault = false;
        set_control(s, cr1_of(s) & ~(R_CR1_SPE_MASK | R_CR1_MSTR_MASK),
                    cr2_of(s));
    }
}

static void write_control(STM32SPIState *s, unsigned reg, uint32_t value)
{
    uint32_t cr1 = reg == R_CR1 ? (uint16_t)value : cr1_of(s);
    uint32_t cr2 = reg == R_CR2 ? stm32_spi_valid_cr2(s, value) : cr2_of(s);

    /* An access to SR and then a write of CR1 clear MODF. */
    s->mode_fault &= !(reg == R_CR1 && s->read_since_mode_fault);
    if (s->mode_fault) {
        cr1 &= ~(R_CR1_SPE_MASK | R_CR1_MSTR_MASK);
    }
    stm32_spi_watch_control(s, cr1, cr2);
    set_control(s, cr1, cr2);
    if (s->strict) {
        check_mode_fault(s);
    }
}

static void log_missing_features(STM32BlockState *block, unsigned reg,
                                 uint32_t value)
{
    uint32_t set = value & ~block->regs[reg];

    for (size_t i = 0; i < ARRAY_SIZE(missing_features); i++) {
        if (reg == missing_features[i].reg && (set & missing_features[i].bit)) {
            stm32_block_log(block, LOG_UNIMP, "%s is not implemented",
                            missing_features[i].name);
        }
    }
}

/* The guest's accesses */

static unsigned frames_in_lanes(const STM32SPIState *s, uint32_t lanes)
{
    return frames_in_access(s, lanes > UINT8_MAX ? 2 : 1);
}

/* I2S sends to nobody, and receives silence. */
static bool is_i2s(const STM32SPIState *s)
{
    return !s->has_fifo &&
           (s->parent_obj.regs[R_I2SCFGR] & R_I2SCFGR_I2SMOD_MASK);
}

static uint32_t i2s_status(const STM32SPIState *s)
{
    uint32_t receiving = R_I2SCFGR_I2SE_MASK | R_I2SCFGR_RECEIVES_MASK;

    return R_SR_TXE_MASK |
           (~s->parent_obj.regs[R_I2SCFGR] & receiving ? 0 : R_SR_RXNE_MASK);
}

static uint32_t read_status(STM32SPIState *s)
{
    uint32_t sr = s->engine->read_status(s);

    sr |= (rx_not_empty(s) ? R_SR_RXNE_MASK : 0) |
          (s->mode_fault ? R_SR_MODF_MASK : 0) |
          (s->overrun ? R_SR_OVR_MASK : 0);
    if (s->has_fifo) {
        sr = FIELD_DP32(sr, SR, FRLVL, MIN(s->rx_count * frame_bytes(s), 3));
    }

    /* Reading DR and then SR clears OVR */
    s->overrun &= !s->read_since_overrun;
    s->read_since_mode_fault = true;
    return sr;
}

static uint32_t stm32_spi_read(STM32BlockState *block, unsigned reg,
                               uint32_t lanes)
{
    STM32SPIState *s = spi_of(block);
    uint32_t value;

    if (unlikely(is_i2s(s))) {
        return reg == R_SR ? i2s_status(s) : block->regs[reg];
    }
    if (reg == R_SR) {
        if (stm32_spi_is_watched(s)) {
            stm32_spi_watch_poll(s);
        }
        value = read_status(s);
    } else if (reg == R_DR) {
        if (stm32_spi_is_watched(s)) {
            stm32_spi_watch_read(s, frames_in_lanes(s, lanes));
        }
        value = s->engine->read_data(s, frames_in_lanes(s, lanes));
    } else {
        return block->regs[reg];
    }
    s->engine->update(s);
    return value;
}

static void write_data(STM32SPIState *s, uint32_t data, unsigned frames)
{
    /* The NSS pin may have fallen. */
    if (s->strict && !s->surveyed) {
        check_mode_fault(s);
    }
    if (stm32_spi_is_watched(s)) {
        stm32_spi_watch_write(s, data, frames);
    }
    s->engine->write_data(s, data, frames);
    if (!can_shift(s)) {
        stm32_spi_watch_waiting(s);
    }
}

static void stm32_spi_write(STM32BlockState *block, unsigned reg,
                            uint32_t value, uint32_t lanes)
{
    STM32SPIState *s = spi_of(block);

    if (reg == R_DR) {
        if ((lanes & 1) && !is_i2s(s)) {
            write_data(s, (uint16_t)value, frames_in_lanes(s, lanes));
        }
        return;
    }
    log_missing_features(block, reg, value);
    if (reg == R_CR1 || reg == R_CR2) {
        write_control(s, reg, value);
        stm32_spi_watch_waiting(s);
    } else {
        s->read_since_mode_fault |= reg == R_SR;
        stm32_block_store(block, reg, value);
    }
}

static void stm32_spi_update(STM32BlockState *block)
{
    STM32SPIState *s = spi_of(block);

    if ((cr2_of(s) & R_CR2_SSOE_MASK) || s->nss_is_low) {
        stm32_spi_update_nss(s);
    }
    s->engine->update(s);
}

static void stm32_spi_refresh(STM32BlockState *block)
{
    if (spi_of(block)->phase != STM32_SPI_IDLE) {
        stm32_spi_catch_up(spi_of(block));
    }
}

/* What happens around the controller */

static void stm32_spi_dma_changed(STM32BlockState *block)
{
    STM32SPIState *s = spi_of(block);

    stm32_spi_forget_survey(s);
    s->engine->update(s);
    stm32_spi_watch_waiting(s);
}

static void stm32_spi_before_cs(DeviceState *dev, bool selects)
{
    STM32SPIState *s = STM32_SPI(dev);

    if (!s->in_pulse) {
        stm32_spi_catch_up(s);
        stm32_spi_shift_elapsed(s);
        stm32_spi_watch_cs(s, selects);
    }
    if (s->has_sent && !selects) {
        ssi_bus_note_found(s->ssi);
    }
    stm32_spi_forget_survey(s);
    s->has_sent = false;
    s->last_miso = true;
}

static void stm32_spi_before_pin(DeviceState *dev)
{
    stm32_spi_catch_up(STM32_SPI(dev));
}

static void stm32_spi_before_pin_setup(Notifier *notifier, void *data)
{
    STM32SPIState *s = container_of(notifier, STM32SPIState, before_pin_setup);

    stm32_spi_catch_up(s);
    stm32_spi_forget_survey(s);
}

static void stm32_spi_clock_event(STM32BlockState *block, ClockEvent event)
{
    STM32SPIState *s = spi_of(block);

    if (event == ClockPreUpdate) {
        stm32_spi_catch_up(s);
        return;
    }
    stm32_spi_forget_survey(s);
    if (s->phase != STM32_SPI_IDLE) {
        stm32_cycles_restart(&s->cycles);
        s->engine->update(s);
    }
}

/* The device */

static void stm32_spi_reset(STM32BlockState *block, STM32Reset cause)
{
    STM32SPIState *s = spi_of(block);

    if (cause == STM32_RESET_PERIPHERAL) {
        stm32_spi_catch_up(s);
        stm32_spi_shift_elapsed(s);
    } else {
        s->bits = (SSIBits) { 0 };
        s->watch = (STM32SPIWatch) { 0 };
        s->sck_idles_high = s->last_mosi = false;
    }
    stm32_block_reset_registers(block);
    block->regs[R_CR2] = stm32_spi_valid_cr2(s, 0);
    s->rx_count = s->last_read = s->tx_count = 0;
    s->overrun = s->mode_fault = s->was_stopped = false;
    s->last_frame_due = s->polled = false;
    s->polls_left = 0;
    s->phase = STM32_SPI_IDLE;
    timer_del(&s->timer);
    timer_del(&s->forgotten_timer);
    stm32_spi_forget_survey(s);
}

static void stm32_spi_connect(STM32BlockState *block)
{
    STM32SPIState *s = spi_of(block);
    bool is_timed = s->engine == &stm32_spi_timed;

    s->rx_request = s->tx_request = (STM32DMARequest) {
        .block = block,
        .signal = STM32_RX,
        .data_register = A_DR,
        .paced = is_timed,
        .notify = stm32_spi_dma_changed,
    };
    s->tx_request.signal = STM32_TX;
    s->tx_request.catch_up = is_timed ? stm32_spi_refresh : NULL;
    stm32_dma_connect(&s->rx_request);
    stm32_dma_connect(&s->tx_request);

    stm32_gpio_lend_pins(block, STM32_NSS);
    s->before_pin_setup.notify = stm32_spi_before_pin_setup;
    stm32_gpio_watch_setup(block->soc, &s->before_pin_setup);
}

static void stm32_spi_realize(DeviceState *dev, Error **errp)
{
    STM32BlockState *block = STM32_BLOCK(dev);
    STM32SPIState *s = STM32_SPI(dev);

    s->has_fifo = block->family == STM32_L4;
    s->strict = block->soc->config.strict;
    s->engine = s->strict && icount_enabled() ? &stm32_spi_timed
                                              : &stm32_spi_instant;
    if (s->strict && !icount_enabled() && stm32_block_number(block) == 1) {
        info_report("strict=on: without -icount, SPI frames and the MCU's "
                    "flash take no time, so mistakes of timing pass; add "
                    "-icount shift=3 to find them");
    }
    stm32_block_set_layout(block, layout,
                           s->has_fifo ? R_I2SCFGR : ARRAY_SIZE(layout));
    s->rx = g_new(uint16_t, STM32_SPI_RING);
    s->cycles.clock = block->clock;
    timer_init_ns(&s->timer, QEMU_CLOCK_VIRTUAL, stm32_spi_timer_expired, s);
    timer_init_ns(&s->forgotten_timer, QEMU_CLOCK_VIRTUAL, stm32_spi_forgotten,
                  s);

    s->controller = (SSIController) {
        .name = block->row->name,
        .strict = s->strict,
        .clocking_advice = g_strdup_printf(
            "on a board the bits are misread; make CPOL and CPHA equal, and "
            "clear LSBFIRST (%s, \"Clock phase and clock polarity\")",
            stm32_manual(block->soc)),
        .before_cs = stm32_spi_before_cs,
        .before_pin = stm32_spi_before_pin,
    };
    s->ssi = ssi_create_bus(dev, "ssi");
    ssi_bus_set_controller(s->ssi, &s->controller);
    ssi_bus_set_bits(s->ssi, &s->bits);
}

static void stm32_spi_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    dc->realize = stm32_spi_realize;
    dc->vmsd = &vmstate_stm32_spi;
    bc->connect = stm32_spi_connect;
    bc->refresh = stm32_spi_refresh;
    bc->read = stm32_spi_read;
    bc->write = stm32_spi_write;
    bc->reset = stm32_spi_reset;
    bc->update = stm32_spi_update;
    bc->clock_event = stm32_spi_clock_event;
}

static const TypeInfo stm32_spi_types[] = {
    {
        .name = TYPE_STM32_SPI,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32SPIState),
        .class_init = stm32_spi_class_init,
    },
};

DEFINE_TYPES(stm32_spi_types)
