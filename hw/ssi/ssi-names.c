/*
 * The names by which a user gives pins and buses: paths, or a schematic's words
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qapi/error.h"
#include "ssi-internal.h"

/* Pins */

static bool ssi_gpio_has_line(Object *obj, unsigned line)
{
    g_autofree char *name = g_strdup_printf("unnamed-gpio-out[%u]", line);

    return object_dynamic_cast(obj, TYPE_DEVICE) &&
           object_property_find(obj, name);
}

/* For a block that has line 0. Its numbering may have gaps. */
static char *ssi_gpio_describe_lines(Object *obj)
{
    const unsigned most_lines = 1024;
    GString *text = g_string_new("0");

    for (unsigned line = 1; line < most_lines; line++) {
        bool present = ssi_gpio_has_line(obj, line);

        if (present != ssi_gpio_has_line(obj, line - 1)) {
            g_string_append_printf(text, present ? ", %u" : " to %u",
                                   present ? line : line - 1);
        }
    }
    return g_string_free(text, false);
}

static int ssi_collect_gpio_block(Object *obj, void *opaque)
{
    const char *name = object_get_canonical_path_component(obj);
    GSList **paths = opaque;

    /* CPUs and interrupt gates have outputs too; only the name tells */
    if ((strstr(name, "gpio") || g_str_equal(name, "fpgaio")) &&
        ssi_gpio_has_line(obj, 0)) {
        *paths = g_slist_insert_sorted(*paths, object_get_canonical_path(obj),
                                       (GCompareFunc)strcmp);
    }
    return 0;
}

/* Where ports have letters, schematics call line 4 of gpioa "PA4". */
static Object *ssi_port(int letter)
{
    g_autofree char *name = g_strdup_printf("gpio%c", letter);
    Object *port = object_resolve_path(name, NULL);

    return ssi_gpio_has_line(port, 0) ? port : NULL;
}

char ssi_port_letter(DeviceState *block)
{
    const char *name = object_get_canonical_path_component(OBJECT(block));

    return g_regex_match_simple("^gpio[a-z]$", name, 0, 0) ? name[4] : 0;
}

static void ssi_append_pin_range(const char *property, Error *const *errp)
{
    g_autofree char *lines = ssi_gpio_describe_lines(ssi_port('a'));
    g_autoptr(GString) letters = g_string_new("a");

    for (int letter = 'b'; letter <= 'z'; letter++) {
        if (ssi_port(letter)) {
            g_string_append_printf(letters, ", %c", letter);
        }
    }
    error_append_hint(errp, "Name the pin as the schematic does, such as "
                      "%s=pa4. The ports are %s, with pins %s.\n", property,
                      letters->str, lines);
}

void ssi_append_gpio_hint(const char *property, Error *const *errp)
{
    GSList *paths = NULL;

    object_child_foreach_recursive(qdev_get_machine(), ssi_collect_gpio_block,
                                   &paths);
    if (!paths) {
        error_append_hint(errp, "This machine has no GPIO block for %s.\n",
                          property);
        return;
    }
    if (ssi_port('a')) {
        ssi_append_pin_range(property, errp);
        error_append_hint(errp, "Or give %s-line=N and one of:\n", property);
    } else {
        error_append_hint(errp, "To use a GPIO pin, give %s-line=N and one "
                          "of:\n", property);
    }
    for (GSList *p = paths; p; p = p->next) {
        error_append_hint(errp, "  %s=%s\n", property, (char *)p->data);
    }
    g_slist_free_full(paths, g_free);
}

static bool ssi_find_schematic_pin(const SSIPinName *name, SSIOutput *out,
                                   Error **errp)
{
    ERRP_GUARD();
    Object *port = ssi_port(g_ascii_tolower(name->gpio[1]));
    unsigned line = g_ascii_strtoull(name->gpio + 2, NULL, 10);

    if (!ssi_gpio_has_line(port, line)) {
        error_setg(errp, "%s=%s is not a pin of this machine", name->property,
                   name->gpio);
        ssi_append_gpio_hint(name->property, errp);
        return false;
    }
    if (name->line && name->line != line) {
        error_setg(errp, "%s=%s names its own line: leave out %s-line",
                   name->property, name->gpio, name->property);
        return false;
    }
    *out = (SSIOutput) { DEVICE(port), NULL, line };
    return true;
}

bool ssi_find_pin(const SSIPinName *name, SSIOutput *out, Error **errp)
{
    ERRP_GUARD();
    Object *block = object_resolve_path(name->gpio, NULL);

    if (!block && g_regex_match_simple("^p[a-z][0-9]{1,3}$", name->gpio,
                                       G_REGEX_CASELESS, 0)) {
        return ssi_find_schematic_pin(name, out, errp);
    }
    if (!ssi_gpio_has_line(block, 0)) {
        error_setg(errp, "%s=%s is not a GPIO block", name->property,
                   name->gpio);
        ssi_append_gpio_hint(name->property, errp);
        return false;
    }
    if (!ssi_gpio_has_line(block, name->line)) {
        g_autofree char *lines = ssi_gpio_describe_lines(block);

        error_setg(errp, "%s-line=%u is out of range: %s has lines %s",
                   name->property, name->line, name->gpio, lines);
        return false;
    }
    *out = (SSIOutput) { DEVICE(block), NULL, name->line };
    return true;
}

char *ssi_pin_options(const char *property, const SSIOutput *out)
{
    char letter = ssi_port_letter(out->dev);

    if (letter) {
        return g_strdup_printf("%s=p%c%u", property, letter, out->index);
    }
    return g_strdup_printf("%s=%s,%s-line=%u", property,
                           out->dev->canonical_path, property, out->index);
}

/* Buses */

static int ssi_compare_names(const void *a, const void *b)
{
    return strcmp(((const SSIBus *)a)->controller->name,
                  ((const SSIBus *)b)->controller->name);
}

static int ssi_collect_named_bus(BusState *candidate, void *opaque)
{
    Object *obj = object_dynamic_cast(OBJECT(candidate), TYPE_SSI_BUS);
    SSIBus *bus = (SSIBus *)obj;
    GSList **buses = opaque;

    if (bus && bus->controller && !ssi_is_bitbanged(bus)) {
        *buses = g_slist_insert_sorted(*buses, bus, ssi_compare_names);
    }
    return 0;
}

/* Anything but a name from the schematic is left to qdev. */
static bool ssi_find_named_bus(const char **path, Error **errp)
{
    ERRP_GUARD();
    g_autoptr(GSList) buses = NULL;
    bool is_qdev_name;

    qbus_walk_children(sysbus_get_default(), NULL, ssi_collect_named_bus, NULL,
                       NULL, &buses);
    if (!buses || (*path && strchr(*path, '/'))) {
        return true;
    }
    for (GSList *node = buses; node && *path; node = node->next) {
        SSIBus *bus = node->data;

        if (!g_ascii_strcasecmp(*path, bus->controller->name)) {
            *path = BUS(bus)->parent->canonical_path;
            return true;
        }
    }
    is_qdev_name = *path && g_str_equal(*path, BUS(buses->data)->name);
    if (!buses->next && (!*path || is_qdev_name)) {
        *path = BUS(buses->data)->parent->canonical_path;
        return true;
    }

    if (!*path) {
        error_setg(errp, "bus= is needed: there are several controllers");
    } else if (is_qdev_name) {
        error_setg(errp, "bus=%s fits several controllers", *path);
    } else {
        error_setg(errp, "Bus '%s' not found", *path);
    }
    error_append_hint(errp, "Choose one of:\n");
    for (GSList *node = buses; node; node = node->next) {
        error_append_hint(errp, "  bus=%s\n",
                          ((SSIBus *)node->data)->controller->name);
    }
    error_append_hint(errp, "If the firmware bit-bangs, give sck-gpio, "
                      "miso-gpio and mosi-gpio instead.\n");
    return false;
}

bool ssi_find_bus(const QDict *options, const char **path, Error **errp)
{
    SSIBus *bus;

    if (!ssi_wants_bitbang(options)) {
        return ssi_find_named_bus(path, errp);
    }
    if (*path) {
        error_setg(errp, "sck-gpio, miso-gpio and mosi-gpio take the place of "
                   "bus=%s: leave out one or the other", *path);
        return false;
    }
    bus = ssi_bitbang_bus(options, errp);
    if (bus) {
        *path = BUS(bus)->parent->canonical_path;
    }
    return bus;
}
