/*
 * What an SSI peripheral can be told about the board that it is on
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SSI_CHIP_H
#define HW_SSI_CHIP_H

#include "hw/ssi/ssi.h"

/* A driver's mistakes that only the board can see */
typedef enum SSIMistake {
    SSI_MISCLOCKED,     /* the SPI mode or the bit order */
    SSI_UNCLOCKED,      /* a peripheral of the MCU has no clock */
    SSI_MISWIRED,       /* a signal is on no pin */
    SSI_MISCONFIGURED,  /* the controller or its DMA is set up wrongly */
    SSI_CONTENTION,     /* two chips are selected at once */
    SSI_FRAME_CUT,      /* a frame is ended while it is on the wire */
    SSI_OVERRUN,        /* a frame is lost, or read before it is there */
    SSI_MISTAKE_COUNT
} SSIMistake;

/* A peripheral that has these has all of them, and counts bytes. */
typedef struct SSIChipOps {
    /*
     * SCK's rate, or 0 if it is unknown, and whether the board is strict. This
     * is called between any two bytes, but only if either may have changed.
     */
    void (*set_clock)(SSIPeripheral *dev, uint32_t sck_hz, bool strict);

    /* A mistake that counts. The bus has logged @text. */
    void (*mistake)(SSIPeripheral *dev, SSIMistake kind, const char *text);

    /* Whether it will drive MISO for the next byte, and so ignore MOSI */
    bool (*will_drive)(SSIPeripheral *dev);

    /* Chip select is about to rise, and not at the end of a byte. */
    void (*cut_byte)(SSIPeripheral *dev);
} SSIChipOps;

/**
 * ssi_connect_gpio: drive an active-low pin of a peripheral from a GPIO block
 * @input: the pin
 * @property: the property that @path came from, such as "wp-gpio"; error
 *            messages take @line to come from that name plus "-line"
 * @path: QOM path of the GPIO block
 * @line: index among the block's unnamed outputs
 * @errp: error pointer
 *
 * The pin has a pull-up: a machine reset raises it.
 *
 * Returns false if the output does not exist or drives something else.
 */
bool ssi_connect_gpio(qemu_irq input, const char *property, const char *path,
                      uint32_t line, Error **errp);

/* Like ssi_connect_gpio(), for a pin that is low unless it is driven high */
bool ssi_connect_gpio_pulled_down(qemu_irq input, const char *property,
                                  const char *path, uint32_t line,
                                  Error **errp);

#endif
