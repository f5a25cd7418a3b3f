/*
 * STM32 GPIO: what the ports and those who watch their pins share
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_GPIO_INTERNAL_H
#define HW_ARM_STM32_GPIO_INTERNAL_H

#include "hw/arm/stm32/gpio.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32GPIOState, STM32_GPIO)

#define STM32_GPIO_PORTS 11
#define STM32_GPIO_PINS 16
#define STM32_GPIO_FUNCTIONS 16

/* The registers of the F1, and those of the others */
enum {
    GPIO_F1_CRL, GPIO_F1_CRH, GPIO_F1_IDR, GPIO_F1_ODR, GPIO_F1_BSRR,
    GPIO_F1_BRR, GPIO_F1_LCKR,
};
enum {
    GPIO_MODER, GPIO_OTYPER, GPIO_OSPEEDR, GPIO_PUPDR, GPIO_IDR, GPIO_ODR,
    GPIO_BSRR, GPIO_LCKR, GPIO_AFRL, GPIO_AFRH,
    GPIO_BRR, GPIO_ASCR,    /* only the L4's */
};

/* What the registers say, with a bit for each pin */
typedef struct STM32GPIOSetup {
    uint16_t output;
    uint16_t alternate;
    uint16_t analog;
    uint16_t open_drain;
    uint16_t pull_up;
    uint16_t pull_down;
} STM32GPIOSetup;

typedef struct STM32GPIOTrail STM32GPIOTrail;

/* The ports of one MCU */
typedef struct STM32GPIOPorts {
    STM32GPIOState *ports[STM32_GPIO_PORTS];    /* with gaps */
    STM32BlockState *afio;
    NotifierList before_setup;
    STM32GPIOTrail *trail;      /* NULL until the log wants it */
} STM32GPIOPorts;

struct STM32GPIOState {
    STM32BlockState parent_obj;

    const struct STM32GPIOVersion *version;
    STM32GPIOPorts *all;
    unsigned port;              /* 0 is port A */
    qemu_irq out[STM32_GPIO_PINS];
    NotifierList before_read;

    /* For each alternate function, the pins that it drives, and those low */
    uint16_t function_pins[STM32_GPIO_FUNCTIONS];
    uint16_t function_low[STM32_GPIO_FUNCTIONS];
    uint16_t lent_pins;         /* to any of them */

    uint16_t outside_high;
    uint16_t outside_low;
    uint8_t lock_step;          /* the writes of LCKR's sequence so far */

    /* What the outputs last said */
    uint16_t driven_high;
    uint16_t driven_low;
};

/* gpio.c */

STM32GPIOPorts *stm32_gpio_ports(STM32SocState *soc);
STM32GPIOSetup stm32_gpio_setup(const STM32GPIOState *s);

/* Always 0 on the F1 */
unsigned stm32_gpio_function(const STM32GPIOState *s, unsigned pin);

void stm32_gpio_update(STM32GPIOState *s);

/* functions.c */

/* The pins that the F1's debug port has not released */
uint16_t stm32_gpio_debug_pins(const STM32GPIOState *s);

/* The guest is about to lower the outputs in @pins. */
void stm32_gpio_check_debug_pins(STM32GPIOState *s, uint16_t pins);

/* other-wiring.c */

/* Output @line of @s has changed, and -d guest_errors is on. */
void stm32_gpio_note_change(STM32GPIOState *s, unsigned line, int level);

/* The guest has reset these pins by name, though they were low already. */
void stm32_gpio_note_resets(STM32GPIOState *s, uint16_t pins);

#endif
