/*
 * STM32 USB: the F103's device and the OTG cores, with no cable
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "unplugged.h"

#define EPR_TOGGLED_BITS 0x7070

static const UnpluggedModel usb = {
    REGISTERS(
        { 0x00, { "EPR", 0, 0x070f }, TIMES(8, 4) },
        { 0x40, { "CNTR", 3, 0xff1f } },
        { 0x44, { "ISTR" } },
        { 0x48, { "FNR" } },
        { 0x4c, { "DADDR", 0, 0xff } },
        { 0x50, { "BTABLE", 0, 0xfff8 } },
        { 0x400, { "packet memory", 0, 0xffff }, TIMES(256, 4) }),
    RULES({ ON(0x00), TOGGLES_WRITTEN(0x00, EPR_TOGGLED_BITS), TIMES(8, 4) }),
};

enum {
    GUSBCFG = 0x00c, GINTSTS = 0x014, HCCHAR = 0x500, HCINT = 0x508,
    DCTL = 0x804, DIEPCTL = 0x900, DIEPINT = 0x908, DOEPCTL = 0xb00,
    DOEPINT = 0xb08,
};

/* Vendor code clears the registers of more than any core has. */
#define EACH TIMES(16, 0x20)

#define GUSBCFG_FHMOD BIT(29)
#define GRSTCTL_AHBIDL BIT(31)
#define GINTSTS_CMOD BIT(0)
#define GINTSTS_GINAKEFF BIT(6)
#define GINTSTS_GONAKEFF BIT(7)
#define DCTL_SGINAK BIT(7)
#define DCTL_CGINAK BIT(8)
#define DCTL_SGONAK BIT(9)
#define DCTL_CGONAK BIT(10)

/* Of a channel or an endpoint */
#define CTL_SNAK BIT(27)
#define CTL_DISABLE BIT(30)
#define CTL_ENABLE BIT(31)
#define INT_DISABLED BIT(1)
#define DIEPINT_INEPNE BIT(6)

static const UnpluggedModel otg = {
    REGISTERS(
        { 0x000, { "GOTGCTL", 0x00010000, 0x00101efe } },
        { 0x004, { "GOTGINT" } },
        { 0x008, { "GAHBCFG", 0, 0x1bf } },
        { GUSBCFG, { "GUSBCFG", 0x1440, 0x63febf47 } },
        { 0x010, { "GRSTCTL", GRSTCTL_AHBIDL, 0x7c0 } },
        { GINTSTS, { "GINTSTS", 0x04000020 } },
        { 0x018, { "GINTMSK", 0, ALL } },
        { 0x01c, { "GRXSTSR" } },
        { 0x020, { "GRXSTSP" } },
        { 0x024, { "GRXFSIZ", 0x200, 0xffff } },
        { 0x028, { "DIEPTXF0", 0x200, ALL } },
        { 0x02c, { "HNPTXSTS", 0x00080200 } },
        { 0x030, { "GI2CCTL" } },
        { 0x038, { "GCCFG", 0, 0x003f0000 } },
        { 0x03c, { "CID", 0x1200, ALL } },
        /* Synopsys's own, by which drivers for many MCUs know the core */
        { 0x040, { "GSNPSID", 0x4f54281a } },
        { 0x044, { "GHWCFG1" } },
        { 0x048, { "GHWCFG2", 0x229dcd20 } },
        { 0x04c, { "GHWCFG3", 0x020001e8 } },
        { 0x050, { "GHWCFG4", 0x0ff08030 } },
        { 0x054, { "GLPMCFG", 0, 0x10fe1fff } },
        { 0x058, { "GPWRDN", 0, 1 } },
        { 0x060, { "GADPCTL" } },
        { 0x100, { "HPTXFSIZ", 0x02000600, ALL } },
        { 0x104, { "DIEPTXF", 0x02000400, ALL }, TIMES(15, 4) },
        { 0x400, { "HCFG", 0, 7 } },
        { 0x404, { "HFIR", 0xea60, 0x1ffff } },
        { 0x408, { "HFNUM", 0x3fff } },
        { 0x410, { "HPTXSTS", 0x00080100 } },
        { 0x414, { "HAINT" } },
        { 0x418, { "HAINTMSK", 0, 0xffff } },
        { 0x440, { "HPRT", 0, 0x1f1c0 } },
        { HCCHAR, { "HCCHAR", 0, ~(uint32_t)CTL_DISABLE }, EACH },
        { 0x504, { "HCSPLT", 0, ALL }, EACH },
        { HCINT, { "HCINT", .cleared_by_1 = ALL }, EACH },
        { 0x50c, { "HCINTMSK", 0, 0x7ff }, EACH },
        { 0x510, { "HCTSIZ", 0, ALL }, EACH },
        { 0x514, { "HCDMA", 0, ALL }, EACH },
        { 0x800, { "DCFG", 0x02200000, 0x0300dff7 } },
        { DCTL, { "DCTL", 0, 0x873 } },
        { 0x808, { "DSTS", 0x10 } },
        { 0x810, { "DIEPMSK", 0, 0xffff } },
        { 0x814, { "DOEPMSK", 0, 0xffff } },
        { 0x818, { "DAINT" } },
        { 0x81c, { "DAINTMSK", 0, ALL } },
        { 0x828, { "DVBUSDIS", 0x17d7, 0xffff } },
        { 0x82c, { "DVBUSPULSE", 0x5b8, 0xfff } },
        { 0x830, { "DTHRCTL", 0, ALL } },
        { 0x834, { "DIEPEMPMSK", 0, 0xffff } },
        { 0x838, { "DEACHINT" } },
        { 0x83c, { "DEACHINTMSK", 0, 0x00020002 } },
        { 0x844, { "DIEPEACHMSK1", 0, 0xffff } },
        { 0x884, { "DOEPEACHMSK1", 0, 0xffff } },
        { DIEPCTL, { "DIEPCTL", 0, 0x83ec87ff }, EACH },
        { DIEPINT, { "DIEPINT", 0x80, .cleared_by_1 = 0x7f }, EACH },
        { 0x910, { "DIEPTSIZ", 0, ALL }, EACH },
        { 0x914, { "DIEPDMA", 0, ALL }, EACH },
        { 0x918, { "DTXFSTS", 0x200 }, EACH },
        { DOEPCTL, { "DOEPCTL", 0, 0x803c87ff }, EACH },
        { DOEPINT, { "DOEPINT", .cleared_by_1 = ALL }, EACH },
        { 0xb10, { "DOEPTSIZ", 0, ALL }, EACH },
        { 0xb14, { "DOEPDMA", 0, ALL }, EACH },
        { 0xe00, { "PCGCCTL", 0, 0x23 } }),
    RULES(
        { ON(GUSBCFG), CLEARS(GINTSTS, GINTSTS_CMOD) },
        { ON_SET(GUSBCFG, GUSBCFG_FHMOD), SETS(GINTSTS, GINTSTS_CMOD) },
        { ON_SET(DCTL, DCTL_SGINAK), SETS(GINTSTS, GINTSTS_GINAKEFF) },
        { ON_SET(DCTL, DCTL_CGINAK), CLEARS(GINTSTS, GINTSTS_GINAKEFF) },
        { ON_SET(DCTL, DCTL_SGONAK), SETS(GINTSTS, GINTSTS_GONAKEFF) },
        { ON_SET(DCTL, DCTL_CGONAK), CLEARS(GINTSTS, GINTSTS_GONAKEFF) },
        { ON_SET(DIEPCTL, CTL_SNAK), SETS(DIEPINT, DIEPINT_INEPNE), EACH },
        { ON_SET(DIEPCTL, CTL_DISABLE), CLEARS(DIEPCTL, CTL_ENABLE), EACH },
        { ON_SET(DIEPCTL, CTL_DISABLE), SETS(DIEPINT, INT_DISABLED), EACH },
        { ON_SET(DOEPCTL, CTL_DISABLE), CLEARS(DOEPCTL, CTL_ENABLE), EACH },
        { ON_SET(DOEPCTL, CTL_DISABLE), SETS(DOEPINT, INT_DISABLED), EACH },
        { ON_SET(HCCHAR, CTL_DISABLE), CLEARS(HCCHAR, CTL_ENABLE), EACH },
        { ON_SET(HCCHAR, CTL_DISABLE), SETS(HCINT, INT_DISABLED), EACH }),
};

static const TypeInfo usb_types[] = {
    UNPLUGGED_TYPE(TYPE_STM32_USB, usb),
    UNPLUGGED_TYPE(TYPE_STM32_OTG, otg),
};

DEFINE_TYPES(usb_types)
