/*
 * STM32 SPI: what the registers and the data path share
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SSI_STM32_SPI_INTERNAL_H
#define HW_SSI_STM32_SPI_INTERNAL_H

#include "hw/registerfields.h"
#include "hw/ssi/stm32_spi.h"

/* RM0090, 28.5. Fields marked L4 are from RM0351. */
REG32(CR1, 0x00)
    FIELD(CR1, CPHA, 0, 1)
    FIELD(CR1, CPOL, 1, 1)
    FIELD(CR1, MSTR, 2, 1)
    FIELD(CR1, SPE, 6, 1)
    FIELD(CR1, LSBFIRST, 7, 1)
    FIELD(CR1, SSI, 8, 1)
    FIELD(CR1, SSM, 9, 1)
    FIELD(CR1, RXONLY, 10, 1)
    FIELD(CR1, DFF, 11, 1)      /* Not on the L4 */
    FIELD(CR1, CRCEN, 13, 1)
    FIELD(CR1, BIDIOE, 14, 1)
    FIELD(CR1, BIDIMODE, 15, 1)
REG32(CR2, 0x04)
    FIELD(CR2, RXDMAEN, 0, 1)
    FIELD(CR2, TXDMAEN, 1, 1)
    FIELD(CR2, SSOE, 2, 1)
    FIELD(CR2, NSSP, 3, 1)      /* L4 */
    FIELD(CR2, FRF, 4, 1)
    FIELD(CR2, ERRIE, 5, 1)
    FIELD(CR2, RXNEIE, 6, 1)
    FIELD(CR2, TXEIE, 7, 1)
    FIELD(CR2, DS, 8, 4)        /* L4 */
    FIELD(CR2, FRXTH, 12, 1)    /* L4 */
    FIELD(CR2, LDMA_RX, 13, 1)  /* L4 */
    FIELD(CR2, LDMA_TX, 14, 1)  /* L4 */
REG32(SR, 0x08)
    FIELD(SR, RXNE, 0, 1)
    FIELD(SR, TXE, 1, 1)
    FIELD(SR, OVR, 6, 1)
    FIELD(SR, BSY, 7, 1)
    FIELD(SR, FRLVL, 9, 2)      /* L4 */
    FIELD(SR, FTLVL, 11, 2)     /* L4 */
REG32(DR, 0x0c)
REG32(CRCPR, 0x10)
REG32(RXCRCR, 0x14)
REG32(TXCRCR, 0x18)
REG32(I2SCFGR, 0x1c)            /* Not on the L4 */
    FIELD(I2SCFGR, I2SMOD, 11, 1)
REG32(I2SPR, 0x20)              /* Not on the L4 */

/* The size of the ring of unread frames: its 16-bit index wraps by itself */
#define STM32_SPI_RING (UINT16_MAX + 1)

void stm32_spi_data_init(STM32F2XXSPIState *s);
void stm32_spi_data_reset(STM32F2XXSPIState *s);

/* The guest's accesses, with all their effects */
void stm32_spi_set_control(STM32F2XXSPIState *s, uint32_t cr1, uint32_t cr2);
uint32_t stm32_spi_read_status(STM32F2XXSPIState *s);
uint32_t stm32_spi_read_data(STM32F2XXSPIState *s, unsigned size);
void stm32_spi_write_data(STM32F2XXSPIState *s, uint32_t data, unsigned size);

#endif
