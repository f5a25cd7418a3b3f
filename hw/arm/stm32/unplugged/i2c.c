/*
 * STM32 I2C, on a bus where no device acknowledges its address
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "unplugged.h"

enum { CR1 = 0x00, CR2 = 0x04, OAR1 = 0x08, OAR2 = 0x0c };

#define DEVICES "the devices on its bus, so none acknowledges"

/* The F1, F2 and F4 */
enum { DR = 0x10, SR1 = 0x14, SR2 = 0x18 };

#define CR1_PE BIT(0)
#define CR1_START BIT(8)
#define CR1_STOP BIT(9)
#define CR1_SWRST BIT(15)
#define SR1_SB BIT(0)
#define SR1_AF BIT(10)
#define SR2_MSL_AND_BUSY 3

static const UnpluggedModel with_ccr = {
    REGISTERS(
        { CR1, { "CR1", 0, 0xbcfb } },
        { CR2, { "CR2", 0, 0x1f3f } },
        { OAR1, { "OAR1", 0, 0xc3ff } },
        { OAR2, { "OAR2", 0, 0xff } },
        { DR, { "DR", 0, 0xff } },
        { SR1, { "SR1", .cleared_by_0 = 0xdf00 } },
        { SR2, { "SR2" } },
        { 0x1c, { "CCR", 0, 0xcfff } },
        { 0x20, { "TRISE", 2, 0x3f } },
        { 0x24, { "FLTR", 0, 0x1f } }),
    RULES(
        { ON_SET(CR1, CR1_STOP), CLEARS(SR1, SR1_SB) },
        { ON_SET(CR1, CR1_STOP), CLEARS(SR2, ALL) },
        { ON_SET(CR1, CR1_START), SETS(SR1, SR1_SB) },
        { ON_SET(CR1, CR1_START), SETS(SR2, SR2_MSL_AND_BUSY) },
        { ON(DR), WHILE(SR1, SR1_SB), SETS(SR1, SR1_AF) },
        { ON(DR), WHILE(SR1, SR1_SB), LACKS(DEVICES) },
        { ON(DR), CLEARS(SR1, SR1_SB) },
        { ON_CLEAR(CR1, CR1_PE), CLEARS(SR1, ALL) },
        { ON_CLEAR(CR1, CR1_PE), CLEARS(SR2, ALL) },
        { ON_SET(CR1, CR1_SWRST), RESETS },
        { ON_SET(CR1, CR1_SWRST), SETS(CR1, CR1_SWRST) }),
    INTERRUPTS(
        { SR1, SR1_SB, CR2, 9, .line = 0 },
        { SR1, SR1_AF, CR2, -2, .line = 1 }),
};

/* The L4, and the F446's FMPI2C. After a NACK it stops by itself. */
enum { ISR = 0x18, ICR = 0x1c };

#define CR2_START BIT(13)
#define ISR_TXE BIT(0)
#define ISR_NACKF_AND_STOPF (BIT(4) | BIT(5))

static const UnpluggedModel with_timingr = {
    REGISTERS(
        { CR1, { "CR1", 0, 0x00ffdfff } },
        { CR2, { "CR2", 0, 0x03ff1fff } },
        { OAR1, { "OAR1", 0, 0x87ff } },
        { OAR2, { "OAR2", 0, 0x87fe } },
        { 0x10, { "TIMINGR", 0, 0xf0ffffff } },
        { 0x14, { "TIMEOUTR", 0, 0x8fff9fff } },
        { ISR, { "ISR", ISR_TXE } },
        { ICR, { "ICR" } },
        { 0x20, { "PECR" } },
        { 0x24, { "RXDR" } },
        { 0x28, { "TXDR", 0, 0xff } }),
    RULES(
        { ON_SET(CR2, CR2_START), WHILE(CR1, CR1_PE),
          SETS(ISR, ISR_NACKF_AND_STOPF) },
        { ON_SET(CR2, CR2_START), LACKS(DEVICES) },
        { ON(ICR), CLEARS_WRITTEN(ISR, ISR_NACKF_AND_STOPF) },
        { ON_CLEAR(CR1, CR1_PE), LOADS(ISR, ISR_TXE) }),
    INTERRUPTS({ ISR, ISR_NACKF_AND_STOPF, CR1 }),
};

static const UnpluggedModel *i2c_version(STM32BlockState *block)
{
    return block->row->features & STM32_I2C_TIMINGR ? &with_timingr : &with_ccr;
}

static const UnpluggedModel i2c = { .version = i2c_version };

static const TypeInfo i2c_types[] = {
    UNPLUGGED_TYPE(TYPE_STM32_I2C, i2c),
};

DEFINE_TYPES(i2c_types)
