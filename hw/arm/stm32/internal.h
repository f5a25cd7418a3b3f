/*
 * What the STM32 machines and the SoC share
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_INTERNAL_H
#define HW_ARM_STM32_INTERNAL_H

#include "hw/arm/stm32/soc.h"
#include "hw/qemu-compat.h"

/* Not a machine by itself: the parent of "stm32" and of the named boards */
#define TYPE_STM32_MACHINE MACHINE_TYPE_NAME("any-stm32")
OBJECT_DECLARE_TYPE(STM32MachineState, STM32MachineClass, STM32_MACHINE)

typedef struct STM32Board {
    const char *name;
    const char *description;
    const char *mcu;            /* NULL if the user chooses it */
    uint32_t hse_frequency;
    uint32_t stock_hclk;
    bool ignores_bus_faults;
    const STM32Peripheral *extras;
    void (*attach)(STM32SocState *soc);     /* what else is on it, or NULL */
} STM32Board;

struct STM32MachineState {
    MachineState parent_obj;

    STM32SocConfig config;
};

struct STM32MachineClass {
    MachineClass parent_class;

    const STM32Board *board;
};

/* machine.c: the class_init of a machine whose class_data is its STM32Board */
void stm32_board_class_init(ObjectClass *klass, ClassData data);

/* soc.c */
const char *stm32_cpu_type(const STM32Line *line);

/* debug.c */
bool stm32_debug_create(STM32SocState *soc, Error **errp);

/* old-snapshots.c */
void stm32_accept_old_snapshots(STM32SocState *soc);

#endif
