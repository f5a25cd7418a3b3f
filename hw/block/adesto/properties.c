/*
 * Adesto serial flash: the device's properties
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "qemu/bswap.h"
#include "qemu/cutils.h"
#include "device.h"
#include "trace.h"

/* QEMU's own setters refuse a wrong value without naming the right ones. */

static void get_choice(Object *obj, Visitor *v, const char *name, void *opaque,
                       Error **errp)
{
    const Property *prop = opaque;

    visit_type_enum(v, name, object_field_prop_ptr(obj, prop),
                    prop->info->enum_table, errp);
}

static void set_choice(Object *obj, Visitor *v, const char *name, void *opaque,
                       Error **errp)
{
    const Property *prop = opaque;
    const QEnumLookup *choices = prop->info->enum_table;
    g_autofree char *word = NULL;
    int value;

    if (!visit_type_str(v, name, &word, errp)) {
        return;
    }
    value = qapi_enum_parse(choices, word, -1, NULL);
    if (value < 0) {
        g_autofree char *list = g_strjoinv(", ", (char **)choices->array);

        error_setg(errp, "%s cannot be '%s': use one of %s", name, word, list);
        return;
    }
    *(int *)object_field_prop_ptr(obj, prop) = value;
}

static void set_default_choice(ObjectProperty *op, const Property *prop)
{
    object_property_set_default_str(
        op, qapi_enum_lookup(prop->info->enum_table, (int)prop->defval.i));
}

typedef const char *Word;

/* @words ends with NULL. */
#define CHOICE_AMONG(words) { \
    .type = "str", \
    .enum_table = &(const QEnumLookup) { \
        .array = (words), .size = sizeof(words) / sizeof(Word) - 1, \
    }, \
    .get = get_choice, .set = set_choice, \
    .set_default_value = set_default_choice, \
}

#define CHOICE_OF(...) CHOICE_AMONG(((const Word[]) { __VA_ARGS__, NULL }))

#define DEFINE_PROP_CHOICE(name, field, info, value) \
    DEFINE_PROP_SIGNED(name, AdestoFlash, field, value, info, \
                       typeof_field(AdestoFlash, field))

QEMU_BUILD_BUG_ON(sizeof(AdestoTiming) != sizeof(int));

/* Each in the order of its enum */
static const PropertyInfo prop_timing =
    CHOICE_OF("instant", "typical", "max", "quick");
static const PropertyInfo prop_power_cut_at = CHOICE_OF("start", "end");
static const PropertyInfo prop_on_power_cut =
    CHOICE_OF("exit", "reset", "pause");
static const PropertyInfo prop_on_mistake = CHOICE_OF("log", "exit", "pause");
static const PropertyInfo prop_tear_half =
    CHOICE_OF("seeded", "erase", "between", "program");

/* Filled in from the core's table */
static Word tear_names[ADESTO_TEAR_COUNT + 1];
static const PropertyInfo prop_tear = CHOICE_AMONG(tear_names);

static void get_page_size(Object *obj, Visitor *v, const char *name,
                          void *opaque, Error **errp)
{
    visit_type_uint32(v, name, &ADESTO_FLASH(obj)->page_size, errp);
}

static void set_page_size(Object *obj, Visitor *v, const char *name,
                          void *opaque, Error **errp)
{
    const AdestoPart *part = ADESTO_FLASH_GET_CLASS(obj)->part;
    uint32_t size;

    if (visit_type_uint32(v, name, &size, NULL) &&
        adesto_part_has_page_size(part, size)) {
        ADESTO_FLASH(obj)->page_size = size;
    } else if (adesto_part_spare_size(part)) {
        error_setg(errp, "%s must be %u or %u for an %s", name,
                   part->binary_page_size, part->full_page_size, part->label);
    } else {
        error_setg(errp, "%s must be %u for an %s", name,
                   part->binary_page_size, part->label);
    }
}

static const PropertyInfo prop_page_size = {
    .type = "uint32", .get = get_page_size, .set = set_page_size,
};

typedef struct NumberInfo {
    PropertyInfo info;
    int bytes;
} NumberInfo;

static int number_bytes(const Property *prop)
{
    return container_of(prop->info, NumberInfo, info)->bytes;
}

static void get_number(Object *obj, Visitor *v, const char *name, void *opaque,
                       Error **errp)
{
    uint64_t value = ldn_he_p(object_field_prop_ptr(obj, opaque),
                              number_bytes(opaque));

    visit_type_uint64(v, name, &value, errp);
}

static void set_number(Object *obj, Visitor *v, const char *name, void *opaque,
                       Error **errp)
{
    uint64_t max = MAKE_64BIT_MASK(0, number_bytes(opaque) * 8);
    uint64_t value;

    if (!visit_type_uint64(v, name, &value, NULL) || value > max) {
        error_setg(errp, "%s must be a number from 0 to %" PRIu64, name, max);
        return;
    }
    stn_he_p(object_field_prop_ptr(obj, opaque), number_bytes(opaque), value);
}

static void set_default_number(ObjectProperty *op, const Property *prop)
{
    object_property_set_default_uint(op, prop->defval.u);
}

#define NUMBER_OF(bits) { \
    { .type = "uint" #bits, .get = get_number, .set = set_number, \
      .set_default_value = set_default_number }, \
    (bits) / 8, \
}

static const NumberInfo prop_uint8 = NUMBER_OF(8);
static const NumberInfo prop_uint32 = NUMBER_OF(32);
static const NumberInfo prop_uint64 = NUMBER_OF(64);

#define DEFINE_PROP_NUMBER(name, field, bits, value) \
    DEFINE_PROP_UNSIGNED(name, AdestoFlash, field, value, \
                         prop_uint##bits.info, uint##bits##_t)

/* Unlike QEMU's, it cannot be swapped under a chip that holds the old data. */
static PropertyInfo prop_fixed_drive;

static bool parse_page_range(const char *text, uint32_t pages, bool *bad)
{
    unsigned first, last;
    const char *rest;

    if (!g_ascii_isdigit(*text) || qemu_strtoui(text, &rest, 10, &first) < 0) {
        return false;
    }
    last = first;
    if (*rest && (*rest != '-' || !g_ascii_isdigit(rest[1]) ||
                  qemu_strtoui(rest + 1, NULL, 10, &last) < 0)) {
        return false;
    }
    if (first > last || last >= pages) {
        return false;
    }
    memset(&bad[first], true, last - first + 1);
    return true;
}

bool adesto_flash_parse_bad_pages(AdestoFlash *s, Error **errp)
{
    const AdestoPart *part = ADESTO_FLASH_GET_CLASS(s)->part;
    g_auto(GStrv) ranges = NULL;
    bool *bad;

    if (!s->bad_pages) {
        return true;
    }
    s->config.bad_pages = bad = g_new0(bool, part->pages);
    ranges = g_strsplit(s->bad_pages, ":", -1);
    for (char **range = ranges; *range; range++) {
        if (!parse_page_range(*range, part->pages, bad)) {
            error_setg(errp, "bad-pages cannot hold '%s': list pages from 0 to "
                       "%u and ranges of them, as in 7:100-103", *range,
                       part->pages - 1);
            return false;
        }
    }
    return true;
}

static bool get_wp(Object *obj, Error **errp)
{
    AdestoFlash *s = ADESTO_FLASH(obj);

    return DEVICE(s)->realized ? s->chip.state.asserted[ADESTO_PIN_WP]
                               : s->wp_at_start;
}

static void set_wp(Object *obj, bool asserted, Error **errp)
{
    AdestoFlash *s = ADESTO_FLASH(obj);

    if (DEVICE(s)->realized) {
        qemu_set_irq(qdev_get_gpio_in_named(DEVICE(s), "WP#", 0), !asserted);
    } else {
        s->wp_at_start = asserted;
    }
}

static bool get_power(Object *obj, Error **errp)
{
    return ADESTO_FLASH(obj)->chip.state.powered;
}

static void set_power(Object *obj, bool on, Error **errp)
{
    AdestoFlash *s = ADESTO_FLASH(obj);

    if (DEVICE(s)->realized) {
        trace_adesto_power(s->name, on ? "on" : "off");
        adesto_chip_set_power(&s->chip, on);
        ssi_array_recheck(&s->array);
    } else if (!on) {
        error_setg(errp, "a chip starts with its power on: cut it with "
                   "qom-set, or with power-cut=N");
    }
}

static const Property properties[] = {
    DEFINE_PROP("drive", AdestoFlash, storage.image.blk, prop_fixed_drive,
                BlockBackend *),
    DEFINE_PROP("nvram", AdestoFlash, storage.nvram.blk, prop_fixed_drive,
                BlockBackend *),
    DEFINE_PROP("page-size", AdestoFlash, page_size, prop_page_size, uint32_t),
    DEFINE_PROP_CHOICE("timing", config.timing, prop_timing,
                       ADESTO_TIMING_TYPICAL),
    DEFINE_PROP_BOOL("power-up-delay", AdestoFlash, config.power_up_delay,
                     false),
    DEFINE_PROP_BOOL("strict", AdestoFlash, config.strict, false),
    DEFINE_PROP_BOOL("keep-power", AdestoFlash, keep_power, false),
    DEFINE_PROP_BOOL("direct-map", AdestoFlash, direct_map, true),
    DEFINE_PROP_NUMBER("seed", config.seed, 64, 0),
    DEFINE_PROP_NUMBER("undriven", config.undriven, 8, 0xff),
    DEFINE_PROP_NUMBER("power-cut", config.power_cut, 64, 0),
    DEFINE_PROP_CHOICE("power-cut-at", config.power_cut_at, prop_power_cut_at,
                       ADESTO_CUT_AT_START),
    DEFINE_PROP_CHOICE("on-power-cut", on_power_cut, prop_on_power_cut,
                       ADESTO_ON_POWER_CUT_EXIT),
    DEFINE_PROP_CHOICE("tear", config.tear, prop_tear, ADESTO_TEAR_HALF),
    DEFINE_PROP_CHOICE("tear-half", config.tear_half, prop_tear_half,
                       ADESTO_HALF_SEEDED),
    DEFINE_PROP_NUMBER("tear-draw", config.tear_draw, 32, 0),
    DEFINE_PROP_CHOICE("on-mistake", on_mistake, prop_on_mistake,
                       ADESTO_ON_MISTAKE_LOG),
    DEFINE_PROP_NUMBER("endurance", config.endurance, 32, 0),
    DEFINE_PROP_NUMBER("bad-write", config.bad_write, 64, 0),
    DEFINE_PROP_STRING("bad-pages", AdestoFlash, bad_pages),
    DEFINE_PROP_STRING("wp-gpio", AdestoFlash, pins[ADESTO_PIN_WP].gpio),
    DEFINE_PROP_NUMBER("wp-gpio-line", pins[ADESTO_PIN_WP].gpio_line, 32, 0),
    DEFINE_PROP_STRING("reset-gpio", AdestoFlash, pins[ADESTO_PIN_RESET].gpio),
    DEFINE_PROP_NUMBER("reset-gpio-line", pins[ADESTO_PIN_RESET].gpio_line, 32,
                       0),
    DEFINE_PROP_STRING("hold-gpio", AdestoFlash, pins[ADESTO_PIN_HOLD].gpio),
    DEFINE_PROP_NUMBER("hold-gpio-line", pins[ADESTO_PIN_HOLD].gpio_line, 32,
                       0),
    DEFINE_PROP_STRING("power-gpio", AdestoFlash, pins[ADESTO_PIN_VCC].gpio),
    DEFINE_PROP_NUMBER("power-gpio-line", pins[ADESTO_PIN_VCC].gpio_line, 32,
                       0),
};

static const char *const descriptions[][2] = {
    { "drive", "ID of the drive that holds the array; without one the chip "
               "starts erased, in RAM" },
    { "nvram", "ID of the drive that holds all else that survives power-off; "
               "an empty file is a new chip" },
    { "page-size", "the page size as shipped, such as 512 or 528; the guest "
                   "can still switch it" },
    { "timing", "busy times, on the virtual clock: typical, max, instant, or "
                "quick (busy until it has been polled twice)" },
    { "power-up-delay", "on makes tVCSL and tPUW guard times" },
    { "strict", "on drops commands sent inside a guard time, as silicon may; "
                "off serves and logs them" },
    { "keep-power", "on: the chip does not notice a machine reset; off: it "
                    "finishes its operation and is power-cycled" },
    { "direct-map", "on lets a controller's memory window read the array at "
                    "RAM speed; off keeps each read a command, which stats "
                    "counts" },
    { "seed", "decides a new chip's factory ID, torn pages and junk" },
    { "undriven", "the byte that a selected chip reads as when not driving" },
    { "power-cut", "tear the Nth array program or erase; 0 for never" },
    { "power-cut-at", "start or end of that write; with end the firmware runs "
                      "on until it would finish" },
    { "on-power-cut", "exit (with status 3), reset or pause" },
    { "tear-half", "where a program with built-in erase is torn: seeded, "
                   "erase, between or program" },
    { "tear-draw", "another number tears other bits, and changes nothing else "
                   "that seed decides" },
    { "on-mistake", "at a driver's first mistake: log, exit (with status 4) "
                    "or pause" },
    { "endurance", "erases that a page survives; 0 for no limit" },
    { "bad-write", "the Nth array program or erase fails once, as on a worn "
                   "page; 0 for never" },
    { "bad-pages", "pages that fail from the start, as in 7:100-103" },
    { "wp-gpio", "QOM path of the GPIO block that drives WP#" },
    { "wp-gpio-line", "which output of wp-gpio" },
    { "reset-gpio", "QOM path of the GPIO block that drives RESET# "
                    "(DataFlash)" },
    { "reset-gpio-line", "which output of reset-gpio" },
    { "hold-gpio", "QOM path of the GPIO block that drives HOLD# (NOR)" },
    { "hold-gpio-line", "which output of hold-gpio" },
    { "power-gpio", "QOM path of the GPIO block that switches the supply; "
                    "high is on" },
    { "power-gpio-line", "which output of power-gpio" },
    { "wp", "true asserts WP#; also for qom-set" },
    { "power", "for qom-set: false cuts the power now, true powers up" },
    { "stats", "for qom-get: commands, bytes, erases, times, mistakes" },
};

static void describe_tears(ObjectClass *klass)
{
    g_autofree char *list = g_strjoinv(", ", (char **)tear_names);
    g_autofree char *text = g_strconcat("what a cut leaves: ", list, NULL);

    object_class_property_set_description(klass, "tear", text);
}

void adesto_flash_add_properties(ObjectClass *klass)
{
    prop_fixed_drive = qdev_prop_drive;
    prop_fixed_drive.realized_set_allowed = false;
    for (int tear = 0; tear < ADESTO_TEAR_COUNT; tear++) {
        tear_names[tear] = adesto_tear_name(tear);
    }

    device_class_set_props(DEVICE_CLASS(klass), properties);
    object_class_property_add_bool(klass, "wp", get_wp, set_wp);
    object_class_property_add_bool(klass, "power", get_power, set_power);
    object_class_property_add(klass, "stats", "AdestoStats",
                              adesto_flash_get_stats, NULL, NULL, NULL);
    for (size_t i = 0; i < ARRAY_SIZE(descriptions); i++) {
        object_class_property_set_description(klass, descriptions[i][0],
                                              descriptions[i][1]);
    }
    describe_tears(klass);
}
