/*
 * STM32 peripherals for sound, pictures and SIM cards, with none of these
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "unplugged.h"

#define SAI_CR1 0x04
#define SAI_CR1_DMAEN BIT(17)
#define EACH_BLOCK TIMES(2, 0x20)

static const UnpluggedModel sai = {
    REGISTERS(
        { 0x00, { "GCR", 0, 0x33 } },
        { SAI_CR1, { "CR1", 0x40, 0x00fb3fef }, EACH_BLOCK },
        { 0x08, { "CR2", 0, 0xfff7 }, EACH_BLOCK },
        { 0x0c, { "FRCR", 7, 0x00077fff }, EACH_BLOCK },
        { 0x10, { "SLOTR", 0, 0xffff0fdf }, EACH_BLOCK },
        { 0x14, { "IM", 0, 0x7f }, EACH_BLOCK },
        { 0x18, { "SR", 8 }, EACH_BLOCK },
        { 0x1c, { "CLRFR" }, EACH_BLOCK },
        { 0x20, { "DR" }, EACH_BLOCK }),
    RULES({ ON_SET(SAI_CR1, SAI_CR1_DMAEN), LACKS("its DMA requests"),
            EACH_BLOCK }),
};

/* The second half of a full-duplex I2S */
static const UnpluggedModel i2s_extension = {
    REGISTERS(
        { 0x00, { "CR1" } },
        { 0x04, { "CR2", 0, 0xe3 } },
        { 0x08, { "SR", 2 } },
        { 0x0c, { "DR" } },
        { 0x1c, { "I2SCFGR", 0, 0xfbf } },
        { 0x20, { "I2SPR", 2, 0x3ff } }),
};

static const UnpluggedModel spdifrx = {
    REGISTERS(
        { 0x00, { "CR", 0, 0x00077fff } },
        { 0x04, { "IMR", 0, 0x7f } },
        { 0x08, { "SR" } },
        { 0x0c, { "IFCR" } },
        { 0x10, { "DR" } },
        { 0x14, { "CSR" } },
        { 0x18, { "DIR" } }),
};

static const UnpluggedModel f100_cec = {
    REGISTERS(
        { 0x00, { "CFGR", 0, 0xf } },
        { 0x04, { "OAR", 0, 0xf } },
        { 0x08, { "PRES", 0, 0x3fff } },
        { 0x0c, { "ESR" } },
        { 0x10, { "CSR", 0, 3 } },
        { 0x14, { "TXD", 0, 0xff } },
        { 0x18, { "RXD" } }),
};

enum { CEC_CR = 0x00, CEC_ISR = 0x10, CEC_IER = 0x14 };

#define CEC_CR_TXSOM BIT(1)
#define CEC_ISR_TXACKE BIT(12)

static const UnpluggedModel f446_cec = {
    REGISTERS(
        { CEC_CR, { "CR", 0, 1 } },
        { 0x04, { "CFGR", 0, 0xffff01ff } },
        { 0x08, { "TXDR" } },
        { 0x0c, { "RXDR" } },
        { CEC_ISR, { "ISR", .cleared_by_1 = 0x1fff } },
        { CEC_IER, { "IER", 0, 0x1fff } }),
    RULES({ ON_SET(CEC_CR, CEC_CR_TXSOM), SETS(CEC_ISR, CEC_ISR_TXACKE) }),
    INTERRUPTS({ CEC_ISR, CEC_ISR_TXACKE, CEC_IER }),
};

static const UnpluggedModel *cec_version(STM32BlockState *block)
{
    return block->family == STM32_F1 ? &f100_cec : &f446_cec;
}

static const UnpluggedModel cec = { .version = cec_version };

static const UnpluggedModel dcmi = {
    REGISTERS(
        { 0x00, { "CR", 0, 0x001f4fff } },
        { 0x04, { "SR" } },
        { 0x08, { "RIS" } },
        { 0x0c, { "IER", 0, 0x1f } },
        { 0x10, { "MIS" } },
        { 0x14, { "ICR" } },
        { 0x18, { "ESCR", 0, ALL } },
        { 0x1c, { "ESUR", 0, ALL } },
        { 0x20, { "CWSTRT", 0, 0x1fff3fff } },
        { 0x24, { "CWSIZE", 0, 0x3fff3fff } },
        { 0x28, { "DR" } }),
};

enum { LTDC_SRCR = 0x24, LTDC_IER = 0x34, LTDC_ISR = 0x38, LTDC_ICR = 0x3c };

#define LTDC_LINE BIT(0)
#define LTDC_RELOADED BIT(3)

static const UnpluggedModel ltdc = {
    REGISTERS(
        { 0x08, { "timing", 0, 0x0fff07ff }, TIMES(4, 4) },
        { 0x18, { "GCR", 0x2220, 0xf0010001 } },
        { LTDC_SRCR, { "SRCR" } },
        { 0x2c, { "BCCR", 0, 0x00ffffff } },
        { LTDC_IER, { "IER", 0, 0xf } },
        { LTDC_ISR, { "ISR" } },
        { LTDC_ICR, { "ICR" } },
        { 0x40, { "LIPCR", 0, 0x7ff } },
        { 0x44, { "CPSR" } },
        { 0x48, { "CDSR", 0xf } },
        { 0x84, { "layer 1", 0, ALL }, TIMES(17, 4) },
        { 0x104, { "layer 2", 0, ALL }, TIMES(17, 4) }),
    RULES(
        { ON(LTDC_SRCR), SETS(LTDC_ISR, LTDC_RELOADED) },
        { ON(LTDC_ICR), CLEARS_WRITTEN(LTDC_ISR, ALL) },
        { ON_SET(LTDC_IER, LTDC_LINE), LACKS("the line interrupt") }),
    INTERRUPTS({ LTDC_ISR, LTDC_RELOADED, LTDC_IER }),
};

enum {
    DMA2D_CR = 0x00, DMA2D_ISR = 0x04, DMA2D_IFCR = 0x08,
    DMA2D_FGPFCCR = 0x1c, DMA2D_BGPFCCR = 0x24,
};

#define DMA2D_CR_START BIT(0)
#define DMA2D_PFCCR_START BIT(5)
#define DMA2D_TCIF BIT(1)
#define DMA2D_CTCIF BIT(4)

static const UnpluggedModel dma2d = {
    REGISTERS(
        { DMA2D_CR, { "CR", 0, 0x00033f00 } },
        { DMA2D_ISR, { "ISR" } },
        { DMA2D_IFCR, { "IFCR" } },
        { 0x0c, { "setting", 0, ALL }, TIMES(17, 4) },
        { DMA2D_FGPFCCR, { "FGPFCCR", 0, 0xff03ff1f } },
        { DMA2D_BGPFCCR, { "BGPFCCR", 0, 0xff03ff1f } },
        { 0x400, { "CLUT", 0, ALL }, TIMES(512, 4) }),
    RULES(
        { ON_SET(DMA2D_CR, DMA2D_CR_START), LACKS("drawing") },
        { ON_SET(DMA2D_CR, DMA2D_CR_START), SETS(DMA2D_ISR, DMA2D_TCIF) },
        { ON_SET(DMA2D_FGPFCCR, DMA2D_PFCCR_START),
          SETS(DMA2D_ISR, DMA2D_CTCIF) },
        { ON_SET(DMA2D_BGPFCCR, DMA2D_PFCCR_START),
          SETS(DMA2D_ISR, DMA2D_CTCIF) },
        { ON(DMA2D_IFCR), CLEARS_WRITTEN(DMA2D_ISR, ALL) }),
    INTERRUPTS({ DMA2D_ISR, DMA2D_TCIF | DMA2D_CTCIF, DMA2D_CR, 8 }),
};

enum { LCD_CR = 0x00, LCD_FCR = 0x04, LCD_SR = 0x08, LCD_CLR = 0x0c };

#define LCD_CR_LCDEN BIT(0)
#define LCD_SR_ENS_AND_RDY (BIT(0) | BIT(4))
#define LCD_SR_UDR BIT(2)
#define LCD_SR_UDD BIT(3)

static const UnpluggedModel lcd = {
    REGISTERS(
        { LCD_CR, { "CR", 0, 0x1ff } },
        { LCD_FCR, { "FCR", 0, 0x03fffffb } },
        { LCD_SR, { "SR", 0x20 } },
        { LCD_CLR, { "CLR" } },
        { 0x14, { "RAM", 0, ALL }, TIMES(16, 4) }),
    RULES(
        { ON(LCD_CR), CLEARS(LCD_SR, LCD_SR_ENS_AND_RDY) },
        { ON_SET(LCD_CR, LCD_CR_LCDEN), SETS(LCD_SR, LCD_SR_ENS_AND_RDY) },
        { ON_SET(LCD_SR, LCD_SR_UDR), SETS(LCD_SR, LCD_SR_UDD) },
        { ON(LCD_CLR), CLEARS_WRITTEN(LCD_SR, LCD_SR_UDD) }),
    INTERRUPTS({ LCD_SR, LCD_SR_UDD, LCD_FCR }),
};

static const UnpluggedModel swpmi = {
    REGISTERS(
        { 0x00, { "CR", 0, 0x3f } },
        { 0x04, { "BRR", 1, 0x3f } },
        { 0x0c, { "ISR", 0x2c2 } },
        { 0x10, { "ICR" } },
        { 0x14, { "IER", 0, 0x1ff } },
        { 0x18, { "RFL" } },
        { 0x1c, { "TDR" } },
        { 0x20, { "RDR" } },
        { 0x24, { "OR", 0, 3 } }),
};

static const TypeInfo media_types[] = {
    UNPLUGGED_TYPE(TYPE_STM32_SAI, sai),
    UNPLUGGED_TYPE(TYPE_STM32_I2S_EXTENSION, i2s_extension),
    UNPLUGGED_TYPE(TYPE_STM32_SPDIFRX, spdifrx),
    UNPLUGGED_TYPE(TYPE_STM32_CEC, cec),
    UNPLUGGED_TYPE(TYPE_STM32_DCMI, dcmi),
    UNPLUGGED_TYPE(TYPE_STM32_LTDC, ltdc),
    UNPLUGGED_TYPE(TYPE_STM32_DMA2D, dma2d),
    UNPLUGGED_TYPE(TYPE_STM32_LCD, lcd),
    UNPLUGGED_TYPE(TYPE_STM32_SWPMI, swpmi),
};

DEFINE_TYPES(media_types)
