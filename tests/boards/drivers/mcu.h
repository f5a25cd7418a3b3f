/*
 * SPI1 on PA4 to PA7, and its DMA, on an STM32F103, F405 or L476
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef MCU_H
#define MCU_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* checkpatch wants a reason for volatile: devices and handlers change these. */
#define SHARED(type, address)   (*(volatile __typeof__(type) *)(address))
#define REG(address)            SHARED(uint32_t, address)

#define SPI_CR1         REG(0x40013000)
#define   CPHA          (1 << 0)
#define   CPOL          (1 << 1)
#define   MSTR          (1 << 2)
#define   BR(n)         ((n) << 3)
#define   SPE           (1 << 6)
#define   SOFTWARE_NSS  (3 << 8)
#define   RXONLY        (1 << 10)
#define SPI_CR2         REG(0x40013004)
#define   RXDMAEN       (1 << 0)
#define   TXDMAEN       (1 << 1)
#define   SSOE          (1 << 2)
#define   RXNEIE        (1 << 6)
#define   TXEIE         (1 << 7)
#define SPI_SR          REG(0x40013008)
#define   RXNE          (1 << 0)
#define   TXE           (1 << 1)
#define   BSY           (1 << 7)
#define   FTLVL         (3 << 11)
#define SPI_DR_ADDRESS  0x4001300c
#define SPI_DR          SHARED(uint8_t, SPI_DR_ADDRESS)
#define SPI_DR_WIDE     SHARED(uint16_t, SPI_DR_ADDRESS)

enum { PIN_CS = 4, PIN_SCK, PIN_MISO, PIN_MOSI };

typedef enum { RX, TX } Direction;

/* APB2 runs at 64 MHz on the F103, 84 on the F405 and 80 on the L476. */
void mcu_init(void);

void mcu_set_pin(int pin, bool high);
bool mcu_pin(int pin);

/* Give these pins to the port or to the controller. */
void mcu_bitbang_pins(void);
void mcu_hardware_nss(void);

void mcu_start_dma(Direction direction, const void *buffer, size_t length);
bool mcu_dma_is_done(Direction direction);

#endif
