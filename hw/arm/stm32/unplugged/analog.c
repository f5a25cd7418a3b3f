/*
 * Small analogue peripherals of the STM32L4, with nothing on their pins
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "unplugged.h"

static const UnpluggedModel comp = {
    REGISTERS({ 0x00, { "CSR", 0, 0x80df83fd }, TIMES(2, 4) }),
};

static const UnpluggedModel opamp = {
    REGISTERS(
        { 0x00, { "CSR", 0, 0x8000773f }, TIMES(2, 0x10) },
        { 0x04, { "OTR", 0, 0x1f1f }, TIMES(2, 0x10) },
        { 0x08, { "LPOTR", 0, 0x1f1f }, TIMES(2, 0x10) }),
};

#define VREFBUF_CSR 0x00
#define CSR_ENVR BIT(0)
#define CSR_VRR BIT(3)

static const UnpluggedModel vrefbuf = {
    REGISTERS(
        { VREFBUF_CSR, { "CSR", 2, 7 } },
        { 0x04, { "CCR", 0, 0x3f } }),
    RULES(
        { ON(VREFBUF_CSR), CLEARS(VREFBUF_CSR, CSR_VRR) },
        { ON_SET(VREFBUF_CSR, CSR_ENVR), SETS(VREFBUF_CSR, CSR_VRR) }),
};

#define EACH_CHANNEL TIMES(8, 0x20)
#define EACH_FILTER TIMES(4, 0x80)

static const UnpluggedModel dfsdm = {
    REGISTERS(
        { 0x00, { "CHCFGR1", 0, 0xc0fff1ef }, EACH_CHANNEL },
        { 0x04, { "CHCFGR2", 0, 0xfffffff8 }, EACH_CHANNEL },
        { 0x08, { "CHAWSCDR", 0, 0x00dff0ff }, EACH_CHANNEL },
        { 0x0c, { "CHWDATR" }, EACH_CHANNEL },
        { 0x10, { "CHDATINR", 0, ALL }, EACH_CHANNEL },
        { 0x100, { "FLTCR1", 0, 0x672c6739 }, EACH_FILTER },
        { 0x104, { "FLTCR2", 0, 0x00ffff7f }, EACH_FILTER },
        { 0x108, { "FLTISR", 0x00ff0000 }, EACH_FILTER },
        { 0x10c, { "FLTICR" }, EACH_FILTER },
        { 0x110, { "FLTJCHGR", 1, 0xff }, EACH_FILTER },
        { 0x114, { "FLTFCR", 0, 0xe3ff00ff }, EACH_FILTER },
        { 0x118, { "FLTJDATAR" }, EACH_FILTER },
        { 0x11c, { "FLTRDATAR" }, EACH_FILTER },
        { 0x120, { "FLTAWHTR", 0, 0xffffff0f }, EACH_FILTER },
        { 0x124, { "FLTAWLTR", 0, 0xffffff0f }, EACH_FILTER },
        { 0x128, { "FLTAWSR" }, EACH_FILTER },
        { 0x12c, { "FLTAWCFR" }, EACH_FILTER },
        { 0x130, { "FLTEXMAX", 0x80000000 }, EACH_FILTER },
        { 0x134, { "FLTEXMIN", 0x7fffff00 }, EACH_FILTER },
        { 0x138, { "FLTCNVTIMR" }, EACH_FILTER }),
};

enum {
    TSC_CR = 0x00, TSC_IER = 0x04, TSC_ICR = 0x08, TSC_ISR = 0x0c,
    TSC_IOGCSR = 0x30,
};

#define TSC_CR_START BIT(1)
#define TSC_ISR_EOAF BIT(0)
#define TSC_GROUPS_DONE 0x00ff0000
#define TSC_UNTOUCHED_COUNT 1000

static const UnpluggedModel tsc = {
    REGISTERS(
        { TSC_CR, { "CR", 0, 0xfffff0fd } },
        { TSC_IER, { "IER", 0, 3 } },
        { TSC_ICR, { "ICR" } },
        { TSC_ISR, { "ISR" } },
        { 0x10, { "IOHCR", ALL, ALL } },
        { 0x18, { "IOASCR", 0, ALL } },
        { 0x20, { "IOSCR", 0, ALL } },
        { 0x28, { "IOCCR", 0, ALL } },
        { TSC_IOGCSR, { "IOGCSR", 0, 0xff } },
        { 0x34, { "IOGCR", TSC_UNTOUCHED_COUNT }, TIMES(8, 4) }),
    RULES(
        { ON_SET(TSC_CR, TSC_CR_START), SETS(TSC_ISR, TSC_ISR_EOAF) },
        { ON_SET(TSC_CR, TSC_CR_START), SETS(TSC_IOGCSR, TSC_GROUPS_DONE) },
        { ON(TSC_ICR), CLEARS_WRITTEN(TSC_ISR, ALL) }),
    INTERRUPTS({ TSC_ISR, TSC_ISR_EOAF, TSC_IER }),
};

static const TypeInfo analog_types[] = {
    UNPLUGGED_TYPE(TYPE_STM32_COMP, comp),
    UNPLUGGED_TYPE(TYPE_STM32_OPAMP, opamp),
    UNPLUGGED_TYPE(TYPE_STM32_VREFBUF, vrefbuf),
    UNPLUGGED_TYPE(TYPE_STM32_DFSDM, dfsdm),
    UNPLUGGED_TYPE(TYPE_STM32_TSC, tsc),
};

DEFINE_TYPES(analog_types)
