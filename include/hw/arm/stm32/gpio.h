/*
 * What a peripheral of an STM32 needs of the GPIO ports
 *
 * A port's unnamed GPIO outputs 0..15 are each pin's level, or -1 while the
 * port does not drive it: its weak pulls show only in IDR. Its unnamed inputs
 * are the level that is driven from outside, or -1 for none.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_GPIO_H
#define HW_ARM_STM32_GPIO_H

#include "hw/arm/stm32/block.h"
#include "qemu/notify.h"

/* In ops->connect(): @block will call stm32_gpio_drive() for @signal. */
void stm32_gpio_lend_pins(STM32BlockState *block, STM32Signal signal);

/* It starts high, and shows on each of the row's pins in its function. */
void stm32_gpio_drive(STM32BlockState *block, STM32Signal signal, bool level);

/* Whether one of the row's pins is set up to carry the output @signal */
bool stm32_gpio_has_output(STM32BlockState *block, STM32Signal signal);

/* The same for an input, and whether that is known to be low */
bool stm32_gpio_has_input(STM32BlockState *block, STM32Signal signal);
bool stm32_gpio_input_is_low(STM32BlockState *block, STM32Signal signal);

/* Such as "PA5 or PB3 in alternate function 5"; to be freed */
char *stm32_gpio_describe_pins(STM32BlockState *block, STM32Signal signal);

/* The F1's AFIO has taken a new SWJ_CFG. */
void stm32_gpio_debug_pins_changed(STM32SocState *soc);

/* In ops->connect(): call @notifier before the set-up of any pin changes. */
void stm32_gpio_watch_setup(STM32SocState *soc, Notifier *notifier);

/*
 * @controller sends @byte, maybe while one of its chips is @selected. If that
 * looks like a command for a chip that is wired otherwise, log it.
 */
void stm32_gpio_note_byte(STM32BlockState *controller, bool selected,
                          uint8_t byte);

#endif
