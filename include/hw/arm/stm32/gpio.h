/*
 * GPIO ports of the STM32F1, F2 and F4
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 *
 * QEMU interface:
 *  + sysbus MMIO region 0: the registers
 *  + unnamed GPIO outputs 0..15: each pin's level, or -1 if the port does
 *    not drive it. The port's weak pulls show only in IDR.
 *  + unnamed GPIO inputs 0..15: the level driven from outside, or -1 for none
 *  + property "port": 0 for port A, 1 for port B and so on
 */

#ifndef HW_GPIO_STM32_GPIO_H
#define HW_GPIO_STM32_GPIO_H

#include "exec/hwaddr.h"

#define TYPE_STM32F1XX_GPIO "stm32f1xx-gpio"
#define TYPE_STM32F2XX_GPIO "stm32f2xx-gpio" /* The F4's is the same */

/* Add @count ports of @type to @soc as "gpioa" and so on, mapped from @base */
bool stm32_gpio_create_ports(DeviceState *soc, const char *type, int count,
                             hwaddr base, Error **errp);

/*
 * Give a port of the L4 the unnamed outputs above. QEMU's own model has no
 * alternate functions, and cannot tell a pin that floats from a low one.
 */
void stm32_gpio_add_l4_pads(DeviceState *port);

/*
 * The input by which a peripheral drives @pin, while that is in its alternate
 * function @function. It starts high. On the F1, @function is 0.
 */
qemu_irq stm32_gpio_function_input(DeviceState *port, int pin, int function);

#endif
