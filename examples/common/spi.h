/*
 * SPI transactions on chip select 0 of the firmware memory controller
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef SPI_H
#define SPI_H

#include <stddef.h>

void spi_select(void);
void spi_send(const void *data, size_t length);
void spi_receive(void *data, size_t length);
void spi_deselect(void);

#endif
