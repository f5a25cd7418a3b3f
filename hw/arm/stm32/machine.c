/*
 * A board with an STM32, whose crystal the user can change
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/machine.h"
#include "qapi/error.h"
#include "qapi/visitor.h"

/* The widest range of the families: an external clock on the F4's OSC_IN */
#define HSE_MIN_HZ 1000000
#define HSE_MAX_HZ 50000000

static void stm32_machine_get_hse(Object *obj, Visitor *v, const char *name,
                                  void *opaque, Error **errp)
{
    visit_type_uint32(v, name, &STM32_MACHINE(obj)->hse_frequency, errp);
}

static void stm32_machine_set_hse(Object *obj, Visitor *v, const char *name,
                                  void *opaque, Error **errp)
{
    uint32_t hz;

    if (phase_check(PHASE_MACHINE_INITIALIZED)) {
        error_setg(errp, "%s cannot change once the board is built; "
                   "give it with -machine", name);
        return;
    }
    if (!visit_type_uint32(v, name, &hz, errp)) {
        return;
    }
    if (hz < HSE_MIN_HZ || hz > HSE_MAX_HZ) {
        error_setg(errp, "%s is in Hz, from %d to %d: for an 8 MHz crystal, "
                   "give %s=8000000", name, HSE_MIN_HZ, HSE_MAX_HZ, name);
        return;
    }
    STM32_MACHINE(obj)->hse_frequency = hz;
}

static void stm32_machine_init(Object *obj)
{
    STM32_MACHINE(obj)->hse_frequency =
        STM32_MACHINE_GET_CLASS(obj)->default_hse_frequency;
}

static void stm32_machine_class_init(ObjectClass *klass, void *data)
{
    object_class_property_add(klass, "hse-frequency", "uint32",
                              stm32_machine_get_hse, stm32_machine_set_hse,
                              NULL, NULL);
    object_class_property_set_description(klass, "hse-frequency",
        "The crystal's frequency in Hz (default: the real board's)");
}

static const TypeInfo stm32_machine_types[] = {
    {
        .name = TYPE_STM32_MACHINE,
        .parent = TYPE_MACHINE,
        .instance_size = sizeof(STM32MachineState),
        .instance_init = stm32_machine_init,
        .class_size = sizeof(STM32MachineClass),
        .class_init = stm32_machine_class_init,
        .abstract = true,
    },
};

DEFINE_TYPES(stm32_machine_types)
