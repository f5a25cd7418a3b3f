/*
 * STM32 USART, UART and LPUART: the registers
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "chardev/char-serial.h"
#include "hw/arm/stm32/soc.h"
#include "hw/qemu-compat.h"
#include "usart.h"

/* A little faster than any USART, and the rate of one that has none set */
#define MIN_BIT_NS 50

#define STATUS_RESET (R_STATUS_TXE_MASK | R_STATUS_TC_MASK)

/* The F1, F2 and F4 */
enum { F_SR, F_DR, F_BRR, F_CR1, F_CR2, F_CR3, F_GTPR, F_REGS };

/* SBK is left out of CR1, since a break is over at once. */
#define F_LAYOUT(cr1_bits, cr3_bits) { \
    [F_SR] = { "SR", STATUS_RESET, .cleared_by_0 = 0x360 }, \
    [F_DR] = { "DR" }, \
    [F_BRR] = { "BRR", .writable = 0xffff }, \
    [F_CR1] = { "CR1", .writable = (cr1_bits) }, \
    [F_CR2] = { "CR2", .writable = 0x7f6f }, \
    [F_CR3] = { "CR3", .writable = (cr3_bits) }, \
    [F_GTPR] = { "GTPR", .writable = 0xffff }, \
}

static const STM32Register f103_layout[F_REGS] = F_LAYOUT(0x3ffe, 0x7ff);
static const STM32Register f_layout[F_REGS] = F_LAYOUT(0xbffe, 0xfff);

static const STM32UsartVersion f_version = {
    .status = F_SR, .rdr = F_DR, .tdr = F_DR, .brr = F_BRR,
    .cr1 = F_CR1, .cr2 = F_CR2, .cr3 = F_CR3, .ue = BIT(13),
};

enum {
    L4_CR1, L4_CR2, L4_CR3, L4_BRR, L4_GTPR, L4_RTOR, L4_RQR, L4_ISR, L4_ICR,
    L4_RDR, L4_TDR, L4_REGS
};

FIELD(RQR, RXFRQ, 3, 1)

#define ICR_FLAGS 0x00121b5f

/* ST's HAL writes GTPR and RTOR of the LPUART too, which has neither. */
#define L4_LAYOUT(cr1_bits, cr2_bits, cr3_bits, brr_bits, others) { \
    [L4_CR1] = { "CR1", .writable = (cr1_bits) }, \
    [L4_CR2] = { "CR2", .writable = (cr2_bits) }, \
    [L4_CR3] = { "CR3", .writable = (cr3_bits) }, \
    [L4_BRR] = { "BRR", .writable = (brr_bits) }, \
    [L4_GTPR] = { "GTPR", .writable = 0xffff & (others) }, \
    [L4_RTOR] = { "RTOR", .writable = (others) }, \
    [L4_RQR] = { "RQR" }, \
    [L4_ISR] = { "ISR", STATUS_RESET }, \
    [L4_ICR] = { "ICR" }, \
    [L4_RDR] = { "RDR" }, \
    [L4_TDR] = { "TDR", .writable = 0x1ff }, \
}

static const STM32Register l4_layout[L4_REGS] =
    L4_LAYOUT(0x1fffffff, 0xffffff70, 0x00feffff, 0xffff, UINT32_MAX);
static const STM32Register lpuart_layout[L4_REGS] =
    L4_LAYOUT(0x13ff7fff, 0xff0fb010, 0x00f0f7c9, 0xfffff, 0);

static const STM32UsartVersion l4_version = {
    .status = L4_ISR, .rdr = L4_RDR, .tdr = L4_TDR, .brr = L4_BRR,
    .cr1 = L4_CR1, .cr2 = L4_CR2, .cr3 = L4_CR3, .rtor = L4_RTOR,
    .ue = BIT(0), .uesm = BIT(1),
};

bool stm32_usart_is_on(STM32UsartState *s, uint32_t direction)
{
    uint32_t needed = s->version->ue | direction;

    return (USART_REG(s, cr1) & needed) == needed;
}

/* The length of a bit, in 256ths of a cycle of the clock */
static uint64_t bit_length(STM32UsartState *s)
{
    uint64_t brr = USART_REG(s, brr);

    if (s->parent_obj.row->features & STM32_USART_LOW_POWER) {
        return brr;
    }
    if (USART_REG(s, cr1) & R_CR1_OVER8_MASK) {
        brr = (brr >> 4 << 3) | (brr & 7);
    }
    return brr * 256;
}

int64_t stm32_usart_bits_ns(STM32UsartState *s, uint32_t bits)
{
    return MAX(clock_ticks_to_ns(s->parent_obj.clock,
                                 bits * bit_length(s) / 256),
               (uint64_t)bits * MIN_BIT_NS);
}

/* With the parity bit */
static unsigned word_bits(STM32UsartState *s)
{
    uint32_t cr1 = USART_REG(s, cr1);

    return 8 + FIELD_EX32(cr1, CR1, M0) - FIELD_EX32(cr1, CR1, M1);
}

static unsigned stop_bits(STM32UsartState *s)
{
    return 1 + FIELD_EX32(USART_REG(s, cr2), CR2, TWO_STOP_BITS);
}

int64_t stm32_usart_frame_ns(STM32UsartState *s)
{
    return stm32_usart_bits_ns(s, 1 + word_bits(s) + stop_bits(s));
}

/* For a backend that is a real serial port */
static void set_host_port(STM32UsartState *s)
{
    uint32_t cr1 = USART_REG(s, cr1);
    bool has_parity = cr1 & R_CR1_PCE_MASK;
    QEMUSerialSetParams settings = {
        .parity = !has_parity ? 'N' : cr1 & R_CR1_PS_MASK ? 'O' : 'E',
        .data_bits = word_bits(s) - has_parity,
        .stop_bits = stop_bits(s),
    };

    if (stm32_usart_is_on(s, 0) && bit_length(s) >= 256) {
        settings.speed = clock_get_hz(s->parent_obj.clock) * 256ULL /
                         bit_length(s);
        qemu_chr_fe_ioctl(&s->chr, CHR_IOCTL_SERIAL_SET_PARAMS, &settings);
    }
}

static bool wants_interrupt(STM32UsartState *s)
{
    uint32_t cr1 = USART_REG(s, cr1);
    uint32_t enabled = cr1 & (R_CR1_IDLEIE_MASK | R_CR1_RXNEIE_MASK |
                              R_CR1_TCIE_MASK | R_CR1_TXEIE_MASK);

    enabled |= cr1 & R_CR1_CMIE_MASK ? R_STATUS_CMF_MASK : 0;
    enabled |= cr1 & R_CR1_RTOIE_MASK ? R_STATUS_RTOF_MASK : 0;
    enabled |= USART_REG(s, cr3) & R_CR3_WUFIE_MASK ? R_STATUS_WUF_MASK : 0;
    return USART_REG(s, status) & enabled;
}

static void usart_update(STM32BlockState *block)
{
    STM32UsartState *s = (STM32UsartState *)block;

    stm32_usart_tx_update(s);
    stm32_usart_rx_update(s);
    stm32_block_set_irq(block, 0, wants_interrupt(s));
}

static uint32_t usart_read(STM32BlockState *block, unsigned reg, uint32_t lanes)
{
    STM32UsartState *s = (STM32UsartState *)block;
    uint32_t value;

    if (reg == s->version->status) {
        /* A handler that feeds by TXE is not looking at TC. */
        s->tx.tc_is_unseen &= FIELD_EX32(USART_REG(s, cr1), CR1, TXEIE);
        stm32_usart_rx_poll(s);
    }
    value = block->regs[reg];
    if (reg == s->version->rdr) {
        stm32_usart_rx_take(s);
        usart_update(block);
    }
    return value;
}

static void clear_flags(STM32UsartState *s, uint32_t flags)
{
    if (flags & R_STATUS_TC_MASK) {
        stm32_usart_tx_await_tc(s);
    }
    USART_REG(s, status) &= ~flags;
}

static void acknowledge(STM32UsartState *s)
{
    uint32_t *isr = &USART_REG(s, status);

    *isr = FIELD_DP32(*isr, STATUS, TEACK, stm32_usart_is_on(s, R_CR1_TE_MASK));
    *isr = FIELD_DP32(*isr, STATUS, REACK, stm32_usart_is_on(s, R_CR1_RE_MASK));
}

static void write_l4(STM32UsartState *s, unsigned reg, uint32_t value)
{
    if (reg == L4_ICR) {
        clear_flags(s, value & ICR_FLAGS);
    } else if (reg == L4_RQR && value & R_RQR_RXFRQ_MASK) {
        stm32_usart_rx_take(s);
    } else if (reg == L4_CR1 && !stm32_usart_is_on(s, 0)) {
        /* Clearing UE resets the flags (RM0351, USART_CR1). */
        USART_REG(s, status) = STATUS_RESET;
        s->rx.awaited = 0;
    } else if (reg == L4_CR1 || reg == L4_CR2 || reg == L4_BRR) {
        acknowledge(s);
        set_host_port(s);
    }
}

static void usart_write(STM32BlockState *block, unsigned reg, uint32_t value,
                        uint32_t lanes)
{
    STM32UsartState *s = (STM32UsartState *)block;

    if (reg == s->version->status) {
        clear_flags(s, ~value & block->layout[reg].cleared_by_0);
        return;
    }
    stm32_block_store(block, reg, value);
    if (reg == s->version->tdr && lanes & 0xff) {
        s->rx.polls = 0;
        stm32_usart_tx_write(s, value);
    } else if (s->version == &l4_version) {
        write_l4(s, reg, value);
    }
}

static void usart_reset(STM32BlockState *block, STM32Reset cause)
{
    STM32UsartState *s = STM32_USART(block);

    stm32_block_reset_registers(block);
    stm32_usart_rx_reset(s, cause);
    stm32_usart_tx_reset(s);
}

static void usart_clock_event(STM32BlockState *block, ClockEvent event)
{
    if (event == ClockUpdate && STM32_USART(block)->rx.input.num) {
        usart_update(block);
    }
}

static void usart_connect(STM32BlockState *block)
{
    STM32UsartState *s = STM32_USART(block);

    stm32_usart_rx_init(s);
    stm32_usart_tx_init(s);
}

static void usart_realize(DeviceState *dev, Error **errp)
{
    STM32UsartState *s = STM32_USART(dev);
    STM32BlockState *block = STM32_BLOCK(dev);

    if (block->family == STM32_L4) {
        bool low_power = block->row->features & STM32_USART_LOW_POWER;

        s->version = &l4_version;
        stm32_block_set_layout(block, low_power ? lpuart_layout : l4_layout,
                               L4_REGS);
    } else {
        bool is_f103 = block->family == STM32_F1 &&
                       !stm32_soc_has(block->soc, STM32_VALUE_LINE);

        s->version = &f_version;
        stm32_block_set_layout(block, is_f103 ? f103_layout : f_layout, F_REGS);
    }
}

static int usart_post_load(void *opaque, int version_id)
{
    STM32UsartState *s = opaque;

    if (s->version == &l4_version) {
        set_host_port(s);
    }
    return 0;
}

static const VMStateDescription vmstate_stm32_usart = {
    .name = TYPE_STM32_USART,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = usart_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32UsartState),
        VMSTATE_STRUCT(rx, STM32UsartState, 0, vmstate_stm32_usart_receiver,
                       STM32UsartReceiver),
        VMSTATE_STRUCT(tx, STM32UsartState, 0, vmstate_stm32_usart_transmitter,
                       STM32UsartTransmitter),
        VMSTATE_END_OF_LIST()
    }
};

static const Property usart_properties[] = {
    DEFINE_PROP_CHR("chardev", STM32UsartState, chr),
};

static void usart_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    dc->realize = usart_realize;
    dc->vmsd = &vmstate_stm32_usart;
    device_class_set_props(dc, usart_properties);
    bc->connect = usart_connect;
    bc->read = usart_read;
    bc->write = usart_write;
    bc->reset = usart_reset;
    bc->update = usart_update;
    bc->clock_event = usart_clock_event;
}

static const TypeInfo usart_types[] = {
    {
        .name = TYPE_STM32_USART,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32UsartState),
        .class_init = usart_class_init,
    },
};

DEFINE_TYPES(usart_types)
