/*
 * How each STM32 connects its SPI controllers to DMA and to the NSS pins
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_SPI_WIRING_H
#define HW_ARM_STM32_SPI_WIRING_H

/*
 * Add "dma1", and "dma2" if the chip has it, to @soc. Its children "spi[N]"
 * and "gpioX" must be realized and mapped.
 */
bool stm32f100_wire_spi(DeviceState *soc, DeviceState *armv7m, Error **errp);
bool stm32f205_wire_spi(DeviceState *soc, DeviceState *armv7m, Error **errp);
bool stm32f405_wire_spi(DeviceState *soc, DeviceState *armv7m, Error **errp);

/* The same, but it also adds the SPI controllers */
bool stm32l4x5_wire_spi(DeviceState *soc, DeviceState *armv7m, Error **errp);

#endif
