/*
 * SPI1 as a master, with chip select on PA4
 *
 * The package of ST's HAL lacks its SPI driver, so these stand in for it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef SPI_H
#define SPI_H

#include <stddef.h>
#include <stdint.h>

void spi_init(void);
void spi_select(void);
void spi_send(const void *data, size_t length);
void spi_receive(void *data, size_t length);
void spi_deselect(void);

/* The rest is in one of spi-polled.c, spi-interrupts.c and spi-dma.c. */

extern const char spi_method[];

void spi_method_init(void);

/* Move 1 to 65,535 bytes. Without @out it sends zeros; @in may be NULL too. */
void spi_transfer(const uint8_t *out, uint8_t *in, size_t length);

#endif
