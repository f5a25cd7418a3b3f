/*
 * A machine with an STM32, and its properties
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/flash.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "qemu/help_option.h"
#include "internal.h"

/* The widest range of the families: an external clock on the F4's OSC_IN */
#define HSE_MIN_HZ 1000000
#define HSE_MAX_HZ 50000000

/* The settings, or NULL if it is too late to change the one called @name */
static STM32SocConfig *config_to_change(Object *obj, const char *name,
                                        Error **errp)
{
    if (phase_check(PHASE_MACHINE_INITIALIZED)) {
        error_setg(errp, "%s cannot change once the board is built; "
                   "give it with -machine", name);
        return NULL;
    }
    return &STM32_MACHINE(obj)->config;
}

static void get_hse(Object *obj, Visitor *v, const char *name, void *opaque,
                    Error **errp)
{
    visit_type_uint32(v, name, &STM32_MACHINE(obj)->config.hse_frequency, errp);
}

static void set_hse(Object *obj, Visitor *v, const char *name, void *opaque,
                    Error **errp)
{
    STM32SocConfig *config = config_to_change(obj, name, errp);
    uint32_t hz;

    if (!config || !visit_type_uint32(v, name, &hz, errp)) {
        return;
    }
    if (hz < HSE_MIN_HZ || hz > HSE_MAX_HZ) {
        error_setg(errp, "%s is in Hz, from %d to %d: for an 8 MHz crystal, "
                   "give %s=8000000", name, HSE_MIN_HZ, HSE_MAX_HZ, name);
        return;
    }
    config->hse_frequency = hz;
}

static char *get_mcu(Object *obj, Error **errp)
{
    return g_strdup(STM32_MACHINE(obj)->config.mcu.code);
}

static void set_mcu(Object *obj, const char *code, Error **errp)
{
    STM32SocConfig *config = config_to_change(obj, "mcu", errp);

    if (config && is_help_option(code)) {
        stm32_mcu_print_all();
        exit(EXIT_SUCCESS);
    }
    if (config) {
        stm32_mcu_find(code, &config->mcu, errp);
    }
}

static bool get_strict(Object *obj, Error **errp)
{
    return STM32_MACHINE(obj)->config.strict;
}

static void set_strict(Object *obj, bool strict, Error **errp)
{
    STM32SocConfig *config = config_to_change(obj, "strict", errp);

    if (config) {
        config->strict = strict;
    }
}

/* For these two, @opaque is the offset of a string in the settings. */
static void get_name(Object *obj, Visitor *v, const char *name, void *opaque,
                     Error **errp)
{
    g_autofree char *text = g_strdup(
        G_STRUCT_MEMBER(char *, &STM32_MACHINE(obj)->config, opaque) ?: "");

    visit_type_str(v, name, &text, errp);
}

static void set_name(Object *obj, Visitor *v, const char *name, void *opaque,
                     Error **errp)
{
    STM32SocConfig *config = config_to_change(obj, name, errp);
    char *text;

    if (config && visit_type_str(v, name, &text, errp)) {
        g_free(G_STRUCT_MEMBER(char *, config, opaque));
        G_STRUCT_MEMBER(char *, config, opaque) = text;
    }
}

static bool stm32_machine_check(MachineState *machine, Error **errp)
{
    ERRP_GUARD();
    const STM32Mcu *mcu = &STM32_MACHINE(machine)->config.mcu;

    if (!mcu->line) {
        error_setg(errp, "This machine needs the order code of your MCU");
        error_append_hint(errp, "Give -M stm32,mcu=STM32F407VG or the like. "
                          "mcu=help lists them.\n");
        return false;
    }
    if (machine->cpu_type &&
        !g_str_equal(machine->cpu_type, stm32_cpu_type(mcu->line))) {
        error_setg(errp, "The %s has another CPU: leave out -cpu", mcu->code);
        return false;
    }
    return true;
}

static void stm32_machine_build(MachineState *machine)
{
    const STM32Board *board = STM32_MACHINE_GET_CLASS(machine)->board;
    STM32SocState *soc = STM32_SOC(qdev_new(TYPE_STM32_SOC));

    stm32_machine_check(machine, &error_fatal);
    soc->config = STM32_MACHINE(machine)->config;
    object_property_add_child(OBJECT(machine), "soc", OBJECT(soc));
    sysbus_realize_and_unref(SYS_BUS_DEVICE(soc), &error_fatal);

    if (board->attach) {
        board->attach(soc);
    }
    if (board->mcu) {
        stm32_accept_old_snapshots(soc);
    }
    stm32_load_firmware(soc, machine->kernel_filename);
}

static void stm32_machine_init(Object *obj)
{
    const STM32Board *board = STM32_MACHINE_GET_CLASS(obj)->board;
    STM32SocConfig *config = &STM32_MACHINE(obj)->config;

    config->hse_frequency = board->hse_frequency;
    config->stock_hclk = board->stock_hclk;
    config->extras = board->extras;
    if (board->mcu) {
        stm32_mcu_find(board->mcu, &config->mcu, &error_abort);
    }
}

void stm32_board_class_init(ObjectClass *klass, ClassData data)
{
    const STM32Board *board = data;
    MachineClass *mc = MACHINE_CLASS(klass);

    STM32_MACHINE_CLASS(klass)->board = board;
    mc->desc = board->description;
    mc->ignore_memory_transaction_failures = board->ignores_bus_faults;

    object_class_property_add_str(klass, "mcu", get_mcu,
                                  board->mcu ? NULL : set_mcu);
    object_class_property_set_description(klass, "mcu",
        "The MCU's order code, such as STM32F407VG (help lists them)");
}

static void stm32_machine_class_init(ObjectClass *klass, ClassData data)
{
    MACHINE_CLASS(klass)->init = stm32_machine_build;

    object_class_property_add(klass, "hse-frequency", "uint32", get_hse,
                              set_hse, NULL, NULL);
    object_class_property_set_description(klass, "hse-frequency",
        "The crystal's frequency in Hz (default: the board's, or 8 MHz)");

    object_class_property_add(klass, "console", "string", get_name, set_name,
        NULL, GSIZE_TO_POINTER(offsetof(STM32SocConfig, console)));
    object_class_property_set_description(klass, "console",
        "The port that gets the first -serial, such as usart2");

    object_class_property_add(klass, "flash", "string", get_name, set_name,
        NULL, GSIZE_TO_POINTER(offsetof(STM32SocConfig, flash)));
    object_class_property_set_description(klass, "flash",
        "The ID of the drive that keeps the MCU's own flash");

    object_class_property_add_bool(klass, "strict", get_strict, set_strict);
    object_class_property_set_description(klass, "strict",
        "Forgive the firmware no more than a board does");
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
        .interfaces = ARM_MACHINE_INTERFACES,
    },
};

DEFINE_TYPES(stm32_machine_types)
