/*
 * The machines that have an STM32
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/display/dm163.h"
#include "hw/qemu-compat.h"
#include "qapi/error.h"
#include "internal.h"
#include "mcus/rows.h"

/* A stock QEMU gives its F405 these too, so command lines may name them. */
static const STM32Peripheral stock_f405_extras[] = {
    { "spi4", TYPE_STM32_SPI, 0x40013400, UNGATED(APB2), IRQS(84) },
    { "spi5", TYPE_STM32_SPI, 0x40015000, UNGATED(APB2), IRQS(85) },
    { "spi6", TYPE_STM32_SPI, 0x40015400, UNGATED(APB2), IRQS(86) },
    { "uart7", TYPE_STM32_USART, 0x40007800, UNGATED(APB1), IRQS(82), UART },
    { "eth", TYPE_STM32_ETH, 0x40028000, AHB1(25), IRQS(61), .size = 0x1400 },
    { "dcmi", TYPE_STM32_DCMI, 0x50050000, AHB2(0) },
    { }
};

/* The pins on the inputs of the LED matrix: its rows, and then the DM163 */
static const char *const matrix_pins[] = {
    "B2", "A15", "A2", "A7", "A6", "A5", "B0", "A3",
    "A4", "B1", "C3", "C4", "C5",
};

typedef struct LedMatrix {
    Notifier pins_changed;
    DeviceState *driver;
} LedMatrix;

static void led_matrix_follow_pins(Notifier *notifier, void *data)
{
    LedMatrix *matrix = container_of(notifier, LedMatrix, pins_changed);
    const STM32PinChange *change = data;

    for (size_t i = 0; i < ARRAY_SIZE(matrix_pins); i++) {
        unsigned port = matrix_pins[i][0] - 'A';
        unsigned pin = g_ascii_strtoull(&matrix_pins[i][1], NULL, 10);

        if (port == change->port && (change->changed & BIT(pin))) {
            qemu_set_irq(qdev_get_gpio_in(matrix->driver, i),
                         extract16(change->levels, pin, 1));
        }
    }
}

/* The shield that a stock QEMU puts on this board */
static void attach_led_matrix(STM32SocState *soc)
{
    DeviceState *driver = qdev_try_new(TYPE_DM163);
    LedMatrix *matrix;

    if (!driver) {
        return;
    }
    object_property_add_child(qdev_get_machine(), "dm163", OBJECT(driver));
    qdev_realize_and_unref(driver, NULL, &error_abort);

    matrix = g_new(LedMatrix, 1);
    *matrix = (LedMatrix) { { led_matrix_follow_pins }, driver };
    notifier_list_add(&soc->pin_notifiers, &matrix->pins_changed);
}

static const STM32Board boards[] = {
    {
        "stm32", "Any STM32, by its order code: give mcu=help for a list",
        NULL, 8 * MHZ,
    }, {
        "stm32vldiscovery", "ST STM32VLDISCOVERY (Cortex-M3)",
        "STM32F100RB", 8 * MHZ, .stock_hclk = 24 * MHZ,
    }, {
        "netduino2", "Netduino 2 Machine (Cortex-M3)",
        "STM32F205RG", 25 * MHZ, .stock_hclk = 120 * MHZ,
        .ignores_bus_faults = true,
    }, {
        "netduinoplus2", "Netduino Plus 2 Machine (Cortex-M4)",
        "STM32F405RG", 25 * MHZ, .stock_hclk = 168 * MHZ,
        .extras = stock_f405_extras,
    }, {
        "olimex-stm32-h405", "Olimex STM32-H405 (Cortex-M4)",
        "STM32F405RG", 8 * MHZ, .stock_hclk = 168 * MHZ,
        .extras = stock_f405_extras,
    }, {
        /* It has a place for this crystal, but is sold without it. */
        "b-l475e-iot01a", "B-L475E-IOT01A Discovery Kit (Cortex-M4)",
        "STM32L475VG", 8 * MHZ, .attach = attach_led_matrix,
    },
};

static void stm32_register_boards(void)
{
    for (size_t i = 0; i < ARRAY_SIZE(boards); i++) {
        g_autofree char *name = g_strconcat(boards[i].name, TYPE_MACHINE_SUFFIX,
                                            NULL);

        type_register_static(&(TypeInfo) {
            .name = name,
            .parent = TYPE_STM32_MACHINE,
            .class_init = stm32_board_class_init,
            .class_data = (void *)&boards[i],
        });
    }
}

type_init(stm32_register_boards)
