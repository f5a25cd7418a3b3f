/*
 * Shorthand for the tables of the STM32s
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_MCUS_ROWS_H
#define HW_ARM_STM32_MCUS_ROWS_H

#include "hw/arm/stm32/mcu.h"
#include "hw/arm/stm32/models.h"

#define MHZ 1000000

/* Each ends at a line without a name. */
extern const STM32Line stm32_f1_lines[];
extern const STM32Line stm32_f2_f4_lines[];
extern const STM32Line stm32_l4_lines[];

#define GATE(bus, enable, reset) \
    .clock = STM32_##bus, .enable_bit = (enable), .reset_bit = (reset)
#define UNGATED(bus) GATE(bus, STM32_NO_BIT, STM32_NO_BIT)
#define NO_RESET(bus, bit) GATE(bus, bit, STM32_NO_BIT)

/* A row's clock, and its bit in both the enable and the reset register */
#define AHB1(bit) GATE(AHB1, bit, bit)
#define AHB2(bit) GATE(AHB2, bit, bit)
#define AHB3(bit) GATE(AHB3, bit, bit)
#define APB1(bit) GATE(APB1, bit, bit)
#define APB1_2(bit) GATE(APB1_2, bit, bit)
#define APB2(bit) GATE(APB2, bit, bit)

#define IRQS(...)                                   \
    .irqs = (const int16_t[]) { __VA_ARGS__ },      \
    .num_irqs = sizeof((const int16_t[]) { __VA_ARGS__ }) / sizeof(int16_t)

/* The EXTI's lines are the 16 pins, and then these. */
#define EXTI_IRQS(...) \
    IRQS(6, 7, 8, 9, 10, 23, 23, 23, 23, 23, 40, 40, 40, 40, 40, 40, \
         __VA_ARGS__)

/* The controller, the stream, and what the stream selects */
#define DMA(...) .dma = (const STM32DMARoute[]) { __VA_ARGS__, { } }
#define RX(...) { STM32_RX, __VA_ARGS__ }
#define TX(...) { STM32_TX, __VA_ARGS__ }
#define TX2(...) { STM32_SECOND_TX, __VA_ARGS__ }

/* The port's letter, the pin's number, and its alternate function */
#define PINS(...) .pins = (const STM32Pin[]) { __VA_ARGS__, { } }
#define NSS(port, ...) { STM32_NSS, (port) - 'A', __VA_ARGS__ }
#define SCK(port, ...) { STM32_SCK, (port) - 'A', __VA_ARGS__ }
#define MISO(port, ...) { STM32_MISO, (port) - 'A', __VA_ARGS__ }
#define MOSI(port, ...) { STM32_MOSI, (port) - 'A', __VA_ARGS__ }

#define CHANNELS(count) .features = (count)
#define CHANNELS_32_BITS(count) .features = ((count) | STM32_TIMER_32_BITS)
#define CHANNELS_ADVANCED(count) .features = ((count) | STM32_TIMER_ADVANCED)
#define UART .features = STM32_USART_ASYNCHRONOUS

#endif
