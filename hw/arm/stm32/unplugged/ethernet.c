/*
 * STM32 Ethernet, with a PHY at every address that has no link
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "unplugged.h"

enum { MACMIIAR = 0x10, MACMIIDR = 0x14, DMABMR = 0x1000 };

#define MIIAR_MB BIT(0)
#define MIIAR_MW BIT(1)
#define DMABMR_SR BIT(0)

#define ON_ANY_PHY_READ ON_MATCH(MACMIIAR, MIIAR_MB | MIIAR_MW, MIIAR_MB)
#define ON_PHY_READ(reg) \
    ON_MATCH(MACMIIAR, 0x7c0 | MIIAR_MB | MIIAR_MW, (reg) << 6 | MIIAR_MB)

static const UnpluggedModel ethernet = {
    REGISTERS(
        { 0x00, { "MACCR", 0x8000, 0x02cf7efc } },
        { 0x04, { "MACFFR", 0, 0x800007ff } },
        { 0x08, { "MACHTR", 0, ALL }, TIMES(2, 4) },
        { MACMIIAR, { "MACMIIAR", 0, 0xffde } },
        { MACMIIDR, { "MACMIIDR", 0, 0xffff } },
        { 0x18, { "MACFCR", 0, 0xffff00be } },
        { 0x1c, { "MACVLANTR", 0, 0x1ffff } },
        { 0x28, { "MACRWUFFR", 0, ALL } },
        { 0x2c, { "MACPMTCSR", 0, 0x207 } },
        { 0x34, { "MACDBGR" } },
        { 0x38, { "MACSR" } },
        { 0x3c, { "MACIMR", 0, 0x208 } },
        { 0x40, { "MACA0HR", 0x8000ffff, 0xffff } },
        { 0x48, { "MACAHR", 0xffff, 0xff00ffff }, TIMES(3, 8) },
        { 0x44, { "MACALR", ALL, ALL }, TIMES(4, 8) },
        { 0x100, { "MMCCR", 0, 0x2e } },
        { 0x104, { "MMCIR" }, TIMES(2, 4) },
        { 0x10c, { "MMCIMR", 0, ALL }, TIMES(2, 4) },
        { 0x14c, { "MMC counter" }, TIMES(31, 4) },
        { 0x700, { "PTPTSCR", 0x2000, 0x7ff13 } },
        { 0x704, { "PTP", 0, ALL }, TIMES(11, 4) },
        { DMABMR, { "DMABMR", 0x00020100, 0x07fffffe } },
        { 0x1004, { "DMAPDR" }, TIMES(2, 4) },
        { 0x100c, { "DMADLAR", 0, ALL }, TIMES(2, 4) },
        { 0x1014, { "DMASR" } },
        { 0x1018, { "DMAOMR", 0, 0x0721e0de } },
        { 0x101c, { "DMAIER", 0, 0x1e7ff } },
        { 0x1020, { "DMAMFBOCR" } },
        { 0x1024, { "DMARSWTR", 0, 0xff } },
        { 0x1048, { "DMACHR" }, TIMES(4, 4) }),
    /* IEEE 802.3's registers, with the ID of the LAN8742A on ST's boards */
    RULES(
        { ON_ANY_PHY_READ, LOADS(MACMIIDR, 0) },
        { ON_PHY_READ(0), LOADS(MACMIIDR, 0x3000) },
        { ON_PHY_READ(1), LOADS(MACMIIDR, 0x7809) },
        { ON_PHY_READ(2), LOADS(MACMIIDR, 0x0007) },
        { ON_PHY_READ(3), LOADS(MACMIIDR, 0xc131) },
        { ON_SET(DMABMR, DMABMR_SR), RESETS }),
};

static const TypeInfo ethernet_types[] = {
    UNPLUGGED_TYPE(TYPE_STM32_ETH, ethernet),
};

DEFINE_TYPES(ethernet_types)
