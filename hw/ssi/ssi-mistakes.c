/*
 * Mistakes in the use of an SSI controller that keep bytes from a chip
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/ssi/ssi-mistakes.h"
#include "qemu/log.h"
#include "ssi-internal.h"

typedef enum {
    NOTHING_SELECTED = 1 << 0,
    DISABLED = 1 << 1,
    WRONG_MODE = 1 << 2,
    WRONG_BIT_ORDER = 1 << 3,
} SSIMistake;

/* The log can be turned on later, to find out why a guest hangs. */
static bool ssi_wants_line(SSIBus *bus, SSIMistake mistake)
{
    return qemu_loglevel_mask(LOG_GUEST_ERROR) &&
           !(bus->mistakes_logged & mistake);
}

static void ssi_log(SSIBus *bus, SSIMistake mistake, const char *subject,
                    const char *text)
{
    if (ssi_wants_line(bus, mistake)) {
        bus->mistakes_logged |= mistake;
        qemu_log("%s: %s\n", subject, text);
    }
}

static const char *ssi_controller_path(SSIBus *bus)
{
    return bus->parent_obj.parent->canonical_path;
}

static const char *ssi_chip_name(SSIPeripheral *chip)
{
    return DEVICE(chip)->id ?: object_get_typename(OBJECT(chip));
}

static bool ssi_is_on_controller_line(SSIPeripheral *chip)
{
    const SSIOutput *source = ssi_cs_source(chip);

    return !source || source->dev == ssi_bus_of(chip)->parent_obj.parent;
}

static void ssi_describe_chip_select(SSIPeripheral *chip, GString *text)
{
    const SSIOutput *source = ssi_cs_source(chip);
    const char *block;

    g_string_append_printf(text, "; %s is selected by ", ssi_chip_name(chip));
    if (ssi_is_on_controller_line(chip)) {
        g_string_append_printf(text, "the controller's chip select %u",
                               chip->cs_index);
        return;
    }
    /* Where ports have letters, schematics call line 4 of gpioa "PA4". */
    block = object_get_canonical_path_component(OBJECT(source->dev));
    if (g_regex_match_simple("^gpio[a-z]$", block, 0, 0)) {
        g_string_append_printf(text, "P%c%u, which is ",
                               g_ascii_toupper(block[4]), source->index);
    }
    g_string_append_printf(text, "line %u of %s", source->index,
                           source->dev->canonical_path);
}

/*
 * Drivers probe a controller's empty lines. Once they have found a chip on
 * another line, that is no sign of wrong wiring.
 */
static bool ssi_may_be_missed(SSIPeripheral *dev)
{
    return dev->spc->needs_cs &&
           !(dev->was_selected && ssi_bus_of(dev)->cs_count > 1 &&
             ssi_is_on_controller_line(dev));
}

static void ssi_report_nothing_selected(SSIBus *bus)
{
    g_autoptr(GString) text =
        g_string_new("bytes are moving while no chip is selected");
    BusChild *kid;

    QTAILQ_FOREACH_REVERSE(kid, &bus->parent_obj.children, sibling) {
        if (ssi_peripheral_of(kid)->spc->needs_cs) {
            ssi_describe_chip_select(ssi_peripheral_of(kid), text);
        }
    }
    ssi_log(bus, NOTHING_SELECTED, ssi_controller_path(bus), text->str);
}

void ssi_check_selection_now(SSIBus *bus)
{
    bool missed = false;
    BusChild *kid;

    if (!ssi_wants_line(bus, NOTHING_SELECTED)) {
        return;
    }
    QTAILQ_FOREACH(kid, &bus->parent_obj.children, sibling) {
        if (ssi_may_listen(ssi_peripheral_of(kid))) {
            return;
        }
        missed |= ssi_may_be_missed(ssi_peripheral_of(kid));
    }
    if (missed) {
        ssi_report_nothing_selected(bus);
    }
}

static SSIPeripheral *ssi_find_chip(SSIBus *bus, bool must_listen)
{
    BusChild *kid;

    QTAILQ_FOREACH(kid, &bus->parent_obj.children, sibling) {
        SSIPeripheral *dev = ssi_peripheral_of(kid);

        if (dev->spc->needs_cs && (!must_listen || ssi_may_listen(dev))) {
            return dev;
        }
    }
    return NULL;
}

void ssi_report_disabled(SSIBus *bus, const char *enable_bit)
{
    if (ssi_wants_line(bus, DISABLED) && ssi_find_chip(bus, false)) {
        g_autofree char *text = g_strdup_printf(
            "data is written while %s is clear, and a disabled controller "
            "sends nothing on a real board", enable_bit);

        ssi_log(bus, DISABLED, ssi_controller_path(bus), text);
    }
}

static void ssi_report_to_chip(SSIPeripheral *chip, SSIMistake mistake,
                               const char *text)
{
    SSIBus *bus = ssi_bus_of(chip);

    ssi_log(bus, mistake, ssi_chip_name(chip), text);
    if (!(bus->mistakes_seen & mistake) && chip->spc->misclocked) {
        chip->spc->misclocked(chip);
    }
    bus->mistakes_seen |= mistake;
}

void ssi_report_clocking(SSIBus *bus, bool cpol, bool cpha, bool lsb_first)
{
    /* Another device on the bus may well want these settings. */
    SSIPeripheral *chip = ssi_find_chip(bus, true);

    if (chip && cpol != cpha) {
        ssi_report_to_chip(chip, WRONG_MODE, cpha ?
            "the controller is in SPI mode 1, but the chip needs mode 0 or 3" :
            "the controller is in SPI mode 2, but the chip needs mode 0 or 3");
    }
    if (chip && lsb_first) {
        ssi_report_to_chip(chip, WRONG_BIT_ORDER,
            "the controller sends LSB first, but the chip needs MSB first");
    }
}
