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
    OTHER_WIRING = 1 << 4,
} SSIAlarm;

/* The log can be turned on later, to find out why a guest hangs. */
static bool ssi_wants_line(SSIBus *bus, SSIAlarm alarm)
{
    return qemu_loglevel_mask(LOG_GUEST_ERROR) &&
           !(bus->alarms_logged & alarm);
}

static void ssi_log(SSIBus *bus, SSIAlarm alarm, const char *subject,
                    const char *text)
{
    if (ssi_wants_line(bus, alarm)) {
        bus->alarms_logged |= alarm;
        qemu_log("%s: %s\n", subject, text);
    }
}

static const char *ssi_controller_name(SSIBus *bus)
{
    return bus->controller ? bus->controller->name
                           : bus->parent_obj.parent->canonical_path;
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
    char letter;

    g_string_append_printf(text, "; %s is selected by ", ssi_chip_name(chip));
    if (ssi_is_on_controller_line(chip)) {
        g_string_append_printf(text, "the controller's chip select %u",
                               chip->cs_index);
        return;
    }
    letter = ssi_port_letter(source->dev);
    if (letter) {
        g_string_append_printf(text, "P%c%u, which is ",
                               g_ascii_toupper(letter), source->index);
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
           !(dev->was_selected && ssi_bus_selects(ssi_bus_of(dev))->count > 1 &&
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
    ssi_log(bus, NOTHING_SELECTED, ssi_controller_name(bus), text->str);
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

        ssi_log(bus, DISABLED, ssi_controller_name(bus), text);
    }
}

static void ssi_count(SSIPeripheral *dev, SSIMistake kind, const char *text)
{
    if (dev->spc->chip_ops) {
        dev->spc->chip_ops->mistake(dev, kind, text);
    }
}

/* These count whether or not the board is strict, and only once. */
static void ssi_report_to_chip(SSIPeripheral *chip, SSIAlarm alarm,
                               const char *what)
{
    SSIBus *bus = ssi_bus_of(chip);
    g_autofree char *text = NULL;

    if ((bus->alarms_seen & alarm) && !ssi_wants_line(bus, alarm)) {
        return;
    }
    text = g_strjoin("; ", what,
                     bus->controller ? bus->controller->clocking_advice : NULL,
                     NULL);
    ssi_log(bus, alarm, ssi_chip_name(chip), text);
    if (!(bus->alarms_seen & alarm)) {
        ssi_count(chip, SSI_MISCLOCKED, text);
    }
    bus->alarms_seen |= alarm;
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

static bool ssi_wants_count(SSIBus *bus, SSIMistake kind)
{
    return ssi_bus_is_strict(bus) && !(bus->kinds_counted & BIT(kind));
}

void ssi_mistake(SSIBus *bus, SSIMistake kind, const char *text)
{
    bool any_selected = ssi_find_chip(bus, true);
    g_autofree char *line = NULL;
    BusChild *kid;

    if (qemu_loglevel_mask(LOG_GUEST_ERROR) && ssi_find_chip(bus, false) &&
        !g_slist_find_custom(bus->texts_logged, text, (GCompareFunc)strcmp)) {
        bus->texts_logged = g_slist_prepend(bus->texts_logged, g_strdup(text));
        qemu_log("%s: %s\n", ssi_controller_name(bus), text);
    }
    if (!ssi_wants_count(bus, kind)) {
        return;
    }
    bus->kinds_counted |= BIT(kind);
    line = g_strconcat(ssi_controller_name(bus), ": ", text, NULL);
    QTAILQ_FOREACH(kid, &bus->parent_obj.children, sibling) {
        if (!any_selected || ssi_may_listen(ssi_peripheral_of(kid))) {
            ssi_count(ssi_peripheral_of(kid), kind, line);
        }
    }
}

/* A board may leave a peripheral of its own selected for ever. */
void ssi_report_contention(SSIBus *bus)
{
    g_autoptr(GString) text = NULL;
    unsigned count = 0;
    BusChild *kid;

    if (!ssi_wants_count(bus, SSI_CONTENTION) &&
        !qemu_loglevel_mask(LOG_GUEST_ERROR)) {
        return;
    }
    text = g_string_new(NULL);
    QTAILQ_FOREACH_REVERSE(kid, &bus->parent_obj.children, sibling) {
        SSIPeripheral *dev = ssi_peripheral_of(kid);

        if (ssi_may_listen(dev) && (dev->cs_wired || dev->was_selected)) {
            g_string_append_printf(text, "%s%s", count++ ? " and " : "",
                                   ssi_chip_name(dev));
        }
    }
    if (count > 1) {
        g_string_append(text, " are selected at once; on a board each obeys "
                        "the command, and their outputs fight; raise every "
                        "other chip select first, at start-up too (the chip's "
                        "datasheet, pin CS)");
        ssi_mistake(bus, SSI_CONTENTION, text->str);
    }
}

/* The chips that the user has added, on any bus */

static int ssi_collect_chip(Object *obj, void *opaque)
{
    Object *dev = object_dynamic_cast(obj, TYPE_SSI_PERIPHERAL);
    GSList **chips = opaque;

    if (dev && DEVICE(dev)->realized && SSI_PERIPHERAL(dev)->spc->needs_cs) {
        *chips = g_slist_prepend(*chips, dev);
    }
    return 0;
}

static GSList *ssi_list_chips(void)
{
    GSList *chips = NULL;

    object_child_foreach(machine_get_container("peripheral"), ssi_collect_chip,
                         &chips);
    object_child_foreach(machine_get_container("peripheral-anon"),
                         ssi_collect_chip, &chips);
    return chips;
}

void ssi_count_board_mistake(SSIMistake kind, const char *text)
{
    g_autoptr(GSList) chips = ssi_list_chips();

    for (GSList *node = chips; node; node = node->next) {
        ssi_count(node->data, kind, text);
    }
}

void ssi_bus_note_found(SSIBus *bus)
{
    bus->found = true;
}

static SSIPeripheral *ssi_missed_chip(void)
{
    /* No chip is added to a running machine, and none is lost once found. */
    static bool none_left;
    g_autoptr(GSList) chips = NULL;

    if (none_left || !qemu_loglevel_mask(LOG_GUEST_ERROR)) {
        return NULL;
    }
    chips = ssi_list_chips();
    for (GSList *node = chips; node; node = node->next) {
        SSIBus *bus = ssi_bus_of(node->data);

        if (!bus->found && ssi_wants_line(bus, OTHER_WIRING)) {
            return node->data;
        }
    }
    none_left = phase_check(PHASE_MACHINE_READY);
    return NULL;
}

bool ssi_misses_a_chip(void)
{
    return ssi_missed_chip();
}

bool ssi_is_flash_opcode(uint8_t byte)
{
    static const uint8_t opcodes[] = {
        0x9f, 0x90, 0xab,                   /* identify, wake */
        0x05, 0xd7, 0x57,                   /* status */
        0x03, 0x0b, 0xd2, 0xe8,             /* read */
        0x06, 0x3d, 0x82, 0x84,             /* prepare to write */
    };

    return memchr(opcodes, byte, sizeof(opcodes));
}

void ssi_report_other_wiring(uint8_t opcode, const char *options)
{
    SSIPeripheral *chip = ssi_missed_chip();
    const SSIOutput *source = chip ? ssi_cs_source(chip) : NULL;
    g_autofree char *where = NULL;
    g_autofree char *cs = NULL;
    g_autofree char *text = NULL;
    SSIBus *bus;

    if (!source) {
        return;
    }
    bus = ssi_bus_of(chip);
    where = ssi_is_bitbanged(bus) ? ssi_bitbang_options(bus) :
            g_strconcat("bus=", ssi_controller_name(bus), NULL);
    cs = ssi_pin_options("cs-gpio", source);
    text = g_strdup_printf("the firmware sends %02Xh on %s, but the chip is "
                           "on %s,%s; if this chip is meant, move it there",
                           opcode, options, where, cs);
    ssi_log(bus, OTHER_WIRING, ssi_chip_name(chip), text);
}
