/*
 * A board with an STM32, whose crystal the user can change
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_MACHINE_H
#define HW_ARM_STM32_MACHINE_H

#include "hw/boards.h"

#define TYPE_STM32_MACHINE MACHINE_TYPE_NAME("stm32")
OBJECT_DECLARE_TYPE(STM32MachineState, STM32MachineClass, STM32_MACHINE)

struct STM32MachineState {
    MachineState parent_obj;

    uint32_t hse_frequency;
};

struct STM32MachineClass {
    MachineClass parent_class;

    uint32_t default_hse_frequency;
};

/* Like DEFINE_MACHINE(), for a board with a crystal of @hse_hz */
#define DEFINE_STM32_MACHINE(namestr, initfn, hse_hz)                   \
    static void initfn##_class_init(ObjectClass *oc, void *data)        \
    {                                                                   \
        STM32_MACHINE_CLASS(oc)->default_hse_frequency = (hse_hz);      \
        initfn(MACHINE_CLASS(oc));                                      \
    }                                                                   \
    static const TypeInfo initfn##_types[] = {                          \
        {                                                               \
            .name = MACHINE_TYPE_NAME(namestr),                         \
            .parent = TYPE_STM32_MACHINE,                               \
            .class_init = initfn##_class_init,                          \
        },                                                              \
    };                                                                  \
    DEFINE_TYPES(initfn##_types)

#endif
