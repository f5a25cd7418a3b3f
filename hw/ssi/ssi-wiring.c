/*
 * Wiring of the SSI peripherals that a user adds with -device
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "hw/ssi/ssi-chip.h"
#include "qapi/error.h"
#include "ssi-internal.h"

static qemu_irq ssi_cs_input(SSIPeripheral *s)
{
    return IRQ(object_resolve_path_component(OBJECT(s), SSI_GPIO_CS "[0]"));
}

static qemu_irq ssi_output_target(const SSIOutput *out)
{
    return qdev_get_gpio_out_connector(out->dev, out->name, out->index);
}

static void ssi_output_connect(const SSIOutput *out, qemu_irq input)
{
    qdev_connect_gpio_out_named(out->dev, out->name, out->index, input);
}

static void ssi_before_cs(SSIBus *bus, SSIPeripheral *dev)
{
    if (bus->controller) {
        bus->controller->before_cs(BUS(bus)->parent, !ssi_may_listen(dev));
        ssi_end_bits(bus, dev);
    }
    bus->kinds_counted = 0;
}

static void ssi_wire_set(void *opaque, int n, int level)
{
    SSIWire *wire = opaque;
    SSIBus *bus = wire->bus;
    bool high = level < 0 || bus->wires_held ? wire->idle_level : level;

    if (bus->wires_held) {
        /* The controller is in reset too. */
    } else if (wire->selects && wire->selects->cs != high) {
        ssi_before_cs(bus, wire->selects);
    } else if (bus->controller && bus->controller->before_pin) {
        bus->controller->before_pin(BUS(bus)->parent);
    }
    qemu_set_irq(wire->pin, high);
}

static void ssi_add_wire(const SSIOutput *source, qemu_irq pin, bool idle_level)
{
    SSIPeripheral *dev = SSI_PERIPHERAL(OBJECT(pin)->parent);
    SSIWire *wire = g_new(SSIWire, 1);
    qemu_irq input = qemu_allocate_irq(ssi_wire_set, wire, 0);

    *wire = (SSIWire) {
        .bus = ssi_bus_of(dev),
        .source = *source,
        .pin = pin,
        .selects = pin == ssi_cs_input(dev) ? dev : NULL,
        .idle_level = idle_level,
    };
    QLIST_INSERT_HEAD(&wire->bus->wires, wire, next);
    object_property_add_child(OBJECT(pin), "wire", OBJECT(input));
    object_unref(input);
    ssi_output_connect(source, input);
}

static void ssi_remove_wires(SSIPeripheral *s)
{
    SSIWire *wire;
    SSIWire *after;

    QLIST_FOREACH_SAFE(wire, &ssi_bus_of(s)->wires, next, after) {
        if (OBJECT(wire->pin)->parent == OBJECT(s)) {
            ssi_output_connect(&wire->source, NULL);
            QLIST_REMOVE(wire, next);
            g_free(wire);
        }
    }
}

/*
 * In reset, some GPIO blocks signal nothing, and others the level of a weak
 * pull-down of their own. A board's resistor wins over both.
 */
void ssi_bus_reset_enter(Object *obj, ResetType type)
{
    SSIBus *bus = SSI_BUS(obj);

    bus->wires_held = true;
    notifier_list_notify(&bus->reset_notifiers, NULL);
}

void ssi_bus_reset_exit(Object *obj, ResetType type)
{
    SSIBus *bus = SSI_BUS(obj);
    SSIWire *wire;

    QLIST_FOREACH(wire, &bus->wires, next) {
        qemu_set_irq(wire->pin, wire->idle_level);
    }
    bus->wires_held = false;
    bus->kinds_counted = 0;
    ssi_bus_announce_clock(bus);
}

const SSIOutput *ssi_cs_source(SSIPeripheral *s)
{
    SSIWire *wire;

    QLIST_FOREACH(wire, &ssi_bus_of(s)->wires, next) {
        if (wire->selects == s) {
            return &wire->source;
        }
    }
    return NULL;
}

static bool ssi_output_check_free(const SSIOutput *out, const char *property,
                                  const char *value, Error **errp)
{
    ERRP_GUARD();
    qemu_irq target = ssi_output_target(out);
    g_autofree char *path = NULL;
    Object *pin;

    if (!target) {
        return true;
    }
    pin = object_dynamic_cast(OBJECT(target)->parent, TYPE_IRQ);
    path = object_get_canonical_path(pin ?: OBJECT(target));
    error_setg(errp, "%s=%s is taken: it drives %s", property, value, path);
    error_append_hint(errp, "Give %s another value.\n", property);
    return false;
}

bool ssi_pin_check_free(const SSIPinName *name, const SSIOutput *out,
                        Error **errp)
{
    g_autofree char *property = g_strconcat(name->property, "-line", NULL);
    g_autofree char *line = g_strdup_printf("%u", name->line);

    if (object_resolve_path(name->gpio, NULL)) {
        return ssi_output_check_free(out, property, line, errp);
    }
    return ssi_output_check_free(out, name->property, name->gpio, errp);
}

static bool ssi_find_gpio_output(const char *property, const char *path,
                                 uint32_t line, SSIOutput *out, Error **errp)
{
    const SSIPinName name = { property, path, line };

    return ssi_find_pin(&name, out, errp) &&
           ssi_pin_check_free(&name, out, errp);
}

static bool ssi_connect_pin(qemu_irq input, const char *property,
                            const char *path, uint32_t line, bool idle_level,
                            Error **errp)
{
    SSIOutput out;

    if (!ssi_find_gpio_output(property, path, line, &out, errp)) {
        return false;
    }
    ssi_add_wire(&out, input, idle_level);
    return true;
}

bool ssi_connect_gpio(qemu_irq input, const char *property, const char *path,
                      uint32_t line, Error **errp)
{
    return ssi_connect_pin(input, property, path, line, true, errp);
}

bool ssi_connect_gpio_pulled_down(qemu_irq input, const char *property,
                                  const char *path, uint32_t line, Error **errp)
{
    return ssi_connect_pin(input, property, path, line, false, errp);
}

void ssi_bus_set_controller(SSIBus *bus, const SSIController *controller)
{
    bus->controller = controller;
}

static bool ssi_find_controller_output(SSIPeripheral *s, SSIOutput *out,
                                       Error **errp)
{
    ERRP_GUARD();
    SSIBus *bus = ssi_bus_of(s);
    const SSISelects *selects = ssi_bus_selects(bus);
    g_autofree char *path = object_get_canonical_path(OBJECT(BUS(bus)->parent));
    g_autofree char *cs = g_strdup_printf("%u", s->cs_index);

    if (!selects->count) {
        error_setg(errp, "nothing drives chip select: %s has no such line",
                   bus->controller ? bus->controller->name : path);
        ssi_append_gpio_hint("cs-gpio", errp);
        return false;
    }
    if (s->cs_index >= selects->count) {
        error_setg(errp, "cs=%u is out of range: %s has chip selects 0 to %u",
                   s->cs_index, path, selects->count - 1);
        ssi_append_gpio_hint("cs-gpio", errp);
        return false;
    }
    *out = selects->first;
    out->index += s->cs_index;
    return ssi_output_check_free(out, "cs", cs, errp);
}

static void ssi_append_free_cs_hint(SSIBus *bus, Error *const *errp)
{
    unsigned cs = 0;

    while (cs < UINT8_MAX && ssi_get_cs(bus, cs)) {
        cs++;
    }
    error_append_hint(errp, "The first free index is cs=%u%s.\n", cs,
                      cs < ssi_bus_selects(bus)->count ? ""
                      : ", which needs cs-gpio");
}

bool ssi_check_replaceable(SSIPeripheral *occupant, Error **errp)
{
    ERRP_GUARD();
    g_autofree char *drive = NULL;

    if (phase_check(PHASE_MACHINE_INITIALIZED) && !occupant->user_created) {
        /* NULL unless it is a flash */
        drive = object_property_get_str(OBJECT(occupant), "drive", NULL);
    }
    if (drive && !*drive) {
        return true;
    }

    error_setg(errp, "CS index '0x%x' in use by a %s device",
               occupant->cs_index, object_get_typename(OBJECT(occupant)));
    if (drive) {
        error_append_hint(errp, "It holds the drive '%s'. To replace it, "
                          "change if=mtd to if=none,id=NAME and give the new "
                          "device drive=NAME.\n", drive);
    }
    ssi_append_free_cs_hint(ssi_bus_of(occupant), errp);
    return false;
}

typedef struct SSIDriverSearch {
    qemu_irq input;
    SSIOutput *driver;
} SSIDriverSearch;

static int ssi_match_driver(Object *obj, void *opaque)
{
    DeviceState *dev = (DeviceState *)object_dynamic_cast(obj, TYPE_DEVICE);
    SSIDriverSearch *search = opaque;
    NamedGPIOList *list;

    if (!dev) {
        return 0;
    }
    QLIST_FOREACH(list, &dev->gpios, node) {
        for (int i = 0; i < list->num_out; i++) {
            SSIOutput out = { dev, list->name, i };

            if (ssi_output_target(&out) == search->input) {
                *search->driver = out;
                return 1;
            }
        }
    }
    return 0;
}

/* Take @flash off the board, and return in @freed the output that drove it */
static void ssi_unplug(SSIPeripheral *flash, SSIOutput *freed)
{
    SSIDriverSearch search = { ssi_cs_input(flash), freed };

    if (search.input &&
        object_child_foreach_recursive(qdev_get_machine(), ssi_match_driver,
                                       &search)) {
        ssi_output_connect(freed, NULL);
    }
    ssi_remove_wires(flash);
    ssi_bus_of(flash)->sole_listener = NULL;
    object_ref(flash);
    object_unparent(OBJECT(flash));

    /* No client knew of it, and the event could overtake a QMP handshake. */
    DEVICE(flash)->pending_deleted_event = false;
    g_clear_pointer(&DEVICE(flash)->canonical_path, g_free);
    object_unref(flash);
}

/* The board's flash that has the index of @s, if any */
static SSIPeripheral *ssi_find_displaced(SSIPeripheral *s)
{
    BusChild *kid;

    QTAILQ_FOREACH(kid, &BUS(ssi_bus_of(s))->children, sibling) {
        SSIPeripheral *other = ssi_peripheral_of(kid);

        if (other != s && other->cs_index == s->cs_index) {
            return other;
        }
    }
    return NULL;
}

static void ssi_connect_cs(SSIPeripheral *s, const SSIOutput *out)
{
    s->cs = s->spc->cs_polarity == SSI_CS_LOW;
    ssi_add_wire(out, ssi_cs_input(s), s->cs);
    s->cs_wired = true;
}

static bool ssi_wire_to_controller(SSIPeripheral *s, Error **errp)
{
    Error *err = NULL;
    SSIOutput out;

    if (ssi_find_controller_output(s, &out, &err)) {
        ssi_connect_cs(s, &out);
    } else if (s->spc->needs_cs) {
        error_propagate(errp, err);
        return false;
    } else {
        warn_reportf_err(err, "%s is always selected: ",
                         object_get_typename(OBJECT(s)));
    }
    return true;
}

static bool ssi_wire_to_gpio(SSIPeripheral *s, Error **errp)
{
    ERRP_GUARD();
    SSIOutput out;

    if (!ssi_cs_input(s)) {
        error_setg(errp, "cs-gpio is of no use: %s has no chip select",
                   object_get_typename(OBJECT(s)));
        return false;
    }
    if (!s->cs_gpio) {
        error_setg(errp, "cs-gpio-line needs cs-gpio");
        ssi_append_gpio_hint("cs-gpio", errp);
        return false;
    }
    if (!ssi_find_gpio_output("cs-gpio", s->cs_gpio, s->cs_gpio_line, &out,
                              errp)) {
        return false;
    }
    ssi_connect_cs(s, &out);
    return true;
}

bool ssi_wire_peripheral(SSIPeripheral *s, Error **errp)
{
    SSIPeripheral *displaced = ssi_find_displaced(s);
    SSIOutput inherited = { 0 };

    if (!ssi_check_bitbang_properties(s, errp)) {
        return false;
    }
    if (displaced) {
        ssi_unplug(displaced, &inherited);
    }

    if (s->cs_gpio || s->cs_gpio_line) {
        return ssi_wire_to_gpio(s, errp);
    }
    if (!ssi_cs_input(s)) {
        return true;
    }
    if (inherited.dev) {
        ssi_connect_cs(s, &inherited);
        return true;
    }
    return ssi_wire_to_controller(s, errp);
}
