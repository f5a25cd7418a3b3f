/*
 * SPI controllers of the STM32F1, F2, F4 and L4
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 *
 * QEMU interface:
 *  + sysbus MMIO region 0: the registers
 *  + sysbus IRQ 0
 *  + GPIO outputs "nss": the NSS signal, once for each pin that can carry it
 *  + tx_request and rx_request: for stm32_dma_connect()
 *  + bus "ssi"
 */

#ifndef HW_SSI_STM32_SPI_H
#define HW_SSI_STM32_SPI_H

#include "hw/dma/stm32_dma.h"
#include "hw/ssi/ssi.h"
#include "qemu/timer.h"

#define TYPE_STM32F2XX_SPI "stm32f2xx-spi" /* The F1's and F4's are the same */
#define TYPE_STM32L4XX_SPI "stm32l4xx-spi"
OBJECT_DECLARE_SIMPLE_TYPE(STM32F2XXSPIState, STM32F2XX_SPI)

#define STM32_SPI_NSS_PINS 4

struct STM32F2XXSPIState {
    SysBusDevice parent_obj;

    MemoryRegion mmio;
    SSIBus *ssi;
    qemu_irq irq;
    qemu_irq nss[STM32_SPI_NSS_PINS];
    STM32DMARequest tx_request;
    STM32DMARequest rx_request;
    bool has_fifo;
    bool lacks_frf; /* The F1's SoC sets this */

    uint32_t cr1;
    uint32_t cr2;
    uint32_t crcpr;
    uint32_t i2scfgr;
    uint32_t i2spr;

    /* Unread frames: those in the receive buffer, then any that are late */
    uint16_t *rx;
    uint16_t rx_head;
    uint32_t rx_count;
    uint32_t last_read;
    bool overrun;
    bool read_since_overrun;

    /* A write to DR that waits for SPE */
    bool tx_waiting;
    uint16_t tx_data;
    uint8_t tx_size;
    QEMUTimer forgotten_timer;

    /* Receive-only mode was stopped in mid-frame */
    bool last_frame_due;

    /* Reads of SR: if there was one since DR's write, and how many may come */
    bool polled;
    uint8_t polls_left;

    uint32_t version_1_sr;
    bool told_of_slave_mode;
    bool told_of_pulse;
};

#endif
