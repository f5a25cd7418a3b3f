/*
 * How each STM32 connects its SPI controllers to DMA and to the NSS pins
 *
 * The tables are the reference manuals' DMA request mappings and the
 * datasheets' alternate functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/block.h"
#include "hw/gpio/stm32_gpio.h"
#include "hw/qdev-properties.h"
#include "hw/ssi/stm32_spi.h"
#include "spi-wiring.h"

#define MAX_DMAS 2
#define MAX_SPIS 3
#define MAX_STREAMS 8
#define MAX_ROUTES 2

/* Each list in these ends early at an entry of zeros */

typedef struct Controller {
    hwaddr base;
    uint8_t irqs[MAX_STREAMS];
    bool only_for_peripherals;
} Controller;

typedef struct Route {
    uint8_t dma;
    uint8_t stream;
    uint8_t selection;
} Route;

typedef struct Pin {
    char port;
    uint8_t number;
    uint8_t function;
} Pin;

typedef struct Spi {
    Route rx[MAX_ROUTES];
    Route tx[MAX_ROUTES];
    Pin nss[STM32_SPI_NSS_PINS];
} Spi;

typedef struct Chip {
    const char *dma_type;
    unsigned first_stream; /* What the manual calls it */
    bool spis_lack_frf;
    Controller dmas[MAX_DMAS];
    Spi spis[MAX_SPIS];
} Chip;

/* AFIO is not modelled, so SPI1's NSS is on both of its pins at once */
static const Chip stm32f100 = {
    .dma_type = TYPE_STM32F1XX_DMA,
    .first_stream = 1,
    .spis_lack_frf = true,
    .dmas = {
        { .base = 0x40020000, .irqs = { 11, 12, 13, 14, 15, 16, 17 } },
    },
    .spis = {
        {
            .rx = { { 1, 2 } },
            .tx = { { 1, 3 } },
            .nss = { { 'a', 4 }, { 'a', 15 } },
        }, {
            .rx = { { 1, 4 } },
            .tx = { { 1, 5 } },
            .nss = { { 'b', 12 } },
        },
    },
};

static const Chip stm32f205_and_f405 = {
    .dma_type = TYPE_STM32F2XX_DMA,
    .dmas = {
        { .base = 0x40026000, .irqs = { 11, 12, 13, 14, 15, 16, 17, 47 },
          .only_for_peripherals = true },
        { .base = 0x40026400, .irqs = { 56, 57, 58, 59, 60, 68, 69, 70 } },
    },
    .spis = {
        {
            .rx = { { 2, 0, 3 }, { 2, 2, 3 } },
            .tx = { { 2, 3, 3 }, { 2, 5, 3 } },
            .nss = { { 'a', 4, 5 }, { 'a', 15, 5 } },
        }, {
            .rx = { { 1, 3, 0 } },
            .tx = { { 1, 4, 0 } },
            .nss = { { 'b', 9, 5 }, { 'b', 12, 5 }, { 'i', 0, 5 } },
        }, {
            .rx = { { 1, 0, 0 }, { 1, 2, 0 } },
            .tx = { { 1, 5, 0 }, { 1, 7, 0 } },
            .nss = { { 'a', 4, 6 }, { 'a', 15, 6 } },
        },
    },
};

static const Chip stm32l4x5 = {
    .dma_type = TYPE_STM32L4XX_DMA,
    .first_stream = 1,
    .dmas = {
        { .base = 0x40020000, .irqs = { 11, 12, 13, 14, 15, 16, 17 } },
        { .base = 0x40020400, .irqs = { 56, 57, 58, 59, 60, 68, 69 } },
    },
    .spis = {
        {
            .rx = { { 1, 2, 1 }, { 2, 3, 4 } },
            .tx = { { 1, 3, 1 }, { 2, 4, 4 } },
            .nss = { { 'a', 4, 5 }, { 'a', 15, 5 }, { 'e', 12, 5 },
                     { 'g', 5, 5 } },
        }, {
            .rx = { { 1, 4, 1 } },
            .tx = { { 1, 5, 1 } },
            .nss = { { 'b', 9, 5 }, { 'b', 12, 5 }, { 'd', 0, 5 } },
        }, {
            .rx = { { 2, 1, 3 } },
            .tx = { { 2, 2, 3 } },
            .nss = { { 'a', 4, 6 }, { 'a', 15, 6 }, { 'g', 12, 6 } },
        },
    },
};

/* @format has a single conversion, for an int */
#define CHILD(soc, format, value) ({                                \
    g_autofree char *name_ = g_strdup_printf(format, value);        \
    DEVICE(object_resolve_path_component(OBJECT(soc), name_));      \
})

static bool add_dma(DeviceState *soc, DeviceState *armv7m, const Chip *chip,
                    int index, Error **errp)
{
    const Controller *controller = &chip->dmas[index];
    g_autofree char *name = g_strdup_printf("dma%d", index + 1);
    DeviceState *dma = qdev_new(chip->dma_type);

    qdev_prop_set_bit(dma, "memory-to-memory",
                      !controller->only_for_peripherals);
    if (!stm32_block_add(soc, name, dma, controller->base, errp)) {
        return false;
    }
    for (int i = 0; i < MAX_STREAMS && controller->irqs[i]; i++) {
        stm32_dma_connect_irq(STM32_DMA(dma), i, armv7m, controller->irqs[i]);
    }
    return true;
}

static void connect_request(DeviceState *soc, const Chip *chip,
                            const Route *routes, STM32DMARequest *request)
{
    for (int i = 0; i < MAX_ROUTES && routes[i].dma; i++) {
        stm32_dma_connect(STM32_DMA(CHILD(soc, "dma%d", routes[i].dma)),
                          routes[i].stream - chip->first_stream,
                          routes[i].selection, request);
    }
}

static void connect_spi(DeviceState *soc, const Chip *chip, int index)
{
    DeviceState *spi = CHILD(soc, "spi[%d]", index);
    const Spi *row = &chip->spis[index];

    STM32F2XX_SPI(spi)->lacks_frf = chip->spis_lack_frf;
    connect_request(soc, chip, row->rx, &STM32F2XX_SPI(spi)->rx_request);
    connect_request(soc, chip, row->tx, &STM32F2XX_SPI(spi)->tx_request);
    for (int i = 0; i < STM32_SPI_NSS_PINS && row->nss[i].port; i++) {
        const Pin *pin = &row->nss[i];

        qdev_connect_gpio_out_named(spi, "nss", i,
            stm32_gpio_function_input(CHILD(soc, "gpio%c", pin->port),
                                      pin->number, pin->function));
    }
}

static bool wire(DeviceState *soc, DeviceState *armv7m, const Chip *chip,
                 Error **errp)
{
    for (int i = 0; i < MAX_DMAS && chip->dmas[i].base; i++) {
        if (!add_dma(soc, armv7m, chip, i, errp)) {
            return false;
        }
    }
    for (int i = 0; i < MAX_SPIS && chip->spis[i].rx[0].dma; i++) {
        connect_spi(soc, chip, i);
    }
    return true;
}

bool stm32f100_wire_spi(DeviceState *soc, DeviceState *armv7m, Error **errp)
{
    return wire(soc, armv7m, &stm32f100, errp);
}

bool stm32f205_wire_spi(DeviceState *soc, DeviceState *armv7m, Error **errp)
{
    return wire(soc, armv7m, &stm32f205_and_f405, errp);
}

bool stm32f405_wire_spi(DeviceState *soc, DeviceState *armv7m, Error **errp)
{
    /* QEMU gives the F405 the F429's SPI4 to SPI6, on the watchdog's IRQ */
    const int spi4_irq = 84;

    for (int i = 0; i < 3; i++) {
        sysbus_connect_irq(SYS_BUS_DEVICE(CHILD(soc, "spi[%d]", MAX_SPIS + i)),
                           0, qdev_get_gpio_in(armv7m, spi4_irq + i));
    }
    return wire(soc, armv7m, &stm32f205_and_f405, errp);
}

bool stm32l4x5_wire_spi(DeviceState *soc, DeviceState *armv7m, Error **errp)
{
    static const hwaddr bases[] = { 0x40013000, 0x40003800, 0x40003c00 };
    static const int irqs[] = { 35, 36, 51 };

    for (int i = 0; i < MAX_SPIS; i++) {
        DeviceState *spi = qdev_new(TYPE_STM32L4XX_SPI);

        if (!stm32_block_add(soc, "spi[*]", spi, bases[i], errp)) {
            return false;
        }
        sysbus_connect_irq(SYS_BUS_DEVICE(spi), 0,
                           qdev_get_gpio_in(armv7m, irqs[i]));
    }
    return wire(soc, armv7m, &stm32l4x5, errp);
}
