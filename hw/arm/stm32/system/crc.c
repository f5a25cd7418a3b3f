/*
 * CRC unit of the STM32
 *
 * The L4's is programmable. The others are as it is after a reset, except that
 * they take only whole words.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/block.h"
#include "hw/qemu-compat.h"
#include "qemu/host-utils.h"

enum { DR, IDR, CR, INIT = 0x10 / 4, POL, NUM_REGS };

FIELD(CR, RESET, 0, 1)
FIELD(CR, POLYSIZE, 3, 2)
FIELD(CR, REV_IN, 5, 2)
FIELD(CR, REV_OUT, 7, 1)

#define ETHERNET_POLYNOMIAL 0x04c11db7

static const STM32Register fixed_layout[NUM_REGS] = {
    [DR] =   { "DR",   UINT32_MAX },
    [IDR] =  { "IDR",  0, 0xff },
    [CR] =   { "CR" },
    [INIT] = { NULL,   UINT32_MAX },
    [POL] =  { NULL,   ETHERNET_POLYNOMIAL },
};

static const STM32Register l4_layout[NUM_REGS] = {
    [DR] =   { "DR",   UINT32_MAX },
    [IDR] =  { "IDR",  0, 0xff },
    [CR] =   { "CR",   0, 0xf8 },
    [INIT] = { "INIT", UINT32_MAX, UINT32_MAX },
    [POL] =  { "POL",  ETHERNET_POLYNOMIAL, UINT32_MAX },
};

static unsigned stm32_crc_width(const STM32BlockState *block)
{
    static const uint8_t widths[] = { 32, 16, 8, 7 };

    return widths[FIELD_EX32(block->regs[CR], CR, POLYSIZE)];
}

/* Reverse the bits within each @unit of the lowest @bits. */
static uint32_t reverse_units(uint32_t data, unsigned bits, unsigned unit)
{
    uint32_t reversed = 0;

    for (unsigned at = 0; at < bits; at += unit) {
        reversed |= revbit32(data >> at) >> (32 - unit) << at;
    }
    return reversed;
}

static void stm32_crc_take(STM32BlockState *block, uint32_t data, unsigned bits)
{
    unsigned rev_in = FIELD_EX32(block->regs[CR], CR, REV_IN);
    unsigned spare = 32 - stm32_crc_width(block);
    uint32_t polynomial = block->regs[POL] << spare;
    uint32_t crc = block->regs[DR] << spare;

    if (rev_in) {
        data = reverse_units(data, bits, MIN(4 << rev_in, bits));
    }
    crc ^= (uint64_t)data << (32 - bits);
    while (bits--) {
        crc = crc << 1 ^ (crc >> 31 ? polynomial : 0);
    }
    block->regs[DR] = crc >> spare;
}

static uint32_t stm32_crc_read(STM32BlockState *block, unsigned reg,
                               uint32_t lanes)
{
    unsigned width = stm32_crc_width(block);

    if (reg != DR) {
        return block->regs[reg];
    }
    return FIELD_EX32(block->regs[CR], CR, REV_OUT)
           ? reverse_units(block->regs[DR], width, width)
           : extract32(block->regs[DR], 0, width);
}

static void stm32_crc_write(STM32BlockState *block, unsigned reg,
                            uint32_t value, uint32_t lanes)
{
    if (reg == DR) {
        stm32_crc_take(block, (value & lanes) >> ctz32(lanes) % 32,
                       block->family == STM32_L4 ? ctpop32(lanes) : 32);
        return;
    }
    stm32_block_store(block, reg, value);
    if (reg == INIT || (reg == CR && FIELD_EX32(value, CR, RESET))) {
        block->regs[DR] = block->regs[INIT];
    }
}

static void stm32_crc_realize(DeviceState *dev, Error **errp)
{
    STM32BlockState *block = STM32_BLOCK(dev);

    stm32_block_set_layout(block, block->family == STM32_L4 ? l4_layout
                                                            : fixed_layout,
                           NUM_REGS);
}

static void stm32_crc_class_init(ObjectClass *klass, ClassData data)
{
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    DEVICE_CLASS(klass)->realize = stm32_crc_realize;
    bc->read = stm32_crc_read;
    bc->write = stm32_crc_write;
}

static const TypeInfo stm32_crc_types[] = {
    {
        .name = TYPE_STM32_CRC,
        .parent = TYPE_STM32_BLOCK,
        .class_init = stm32_crc_class_init,
    },
};

DEFINE_TYPES(stm32_crc_types)
