/*
 * An SPI bus on GPIO pins, which the guest drives edge by edge
 *
 * A flash samples MOSI as SCK rises and changes MISO as it falls, which serves
 * modes 0 and 3.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "hw/ssi/ssi-mistakes.h"
#include "migration/vmstate.h"
#include "qapi/error.h"
#include "qemu/cutils.h"
#include "qemu/timer.h"
#include "qobject/qdict.h"
#include "ssi-internal.h"
#include "system/cpu-timers.h"

#define TYPE_SSI_BITBANG "ssi-bitbang"
OBJECT_DECLARE_SIMPLE_TYPE(SSIBitbang, SSI_BITBANG)

#define FLOATING (-1)

enum { SCK, MISO, MOSI, NUM_PINS };

static const char *const properties[NUM_PINS] = {
    [SCK] = "sck-gpio",
    [MISO] = "miso-gpio",
    [MOSI] = "mosi-gpio",
};

struct SSIBitbang {
    SysBusDevice parent_obj;

    SSIBus *bus;
    SSIController controller;
    SSIOutput pins[NUM_PINS];
    qemu_irq miso;
    const SSIPortClass *port;   /* that of MISO, or NULL */
    Notifier before_read;

    SSIBits bits;
    bool sck;
    bool mosi;
    bool miso_is_due;
    uint32_t sck_hz;

    /* At the first rising edge of this byte */
    int64_t start_ns;
    int64_t start_instructions;
};

static void ssi_bitbang_show_miso(SSIBitbang *s)
{
    if (s->miso_is_due && ssi_bus_selected_chips(s->bus)) {
        s->miso_is_due = false;
        qemu_set_irq(s->miso, ssi_next_miso(s->bus));
    }
}

static void ssi_bitbang_before_read(Notifier *notifier, void *data)
{
    ssi_bitbang_show_miso(container_of(notifier, SSIBitbang, before_read));
}

/*
 * The mean rate over a byte. A small -icount shift runs the guest faster than
 * its CPU ever could, which is not the driver's fault: an instruction is taken
 * to last at least a cycle.
 */
static uint32_t ssi_bitbang_rate(const SSIBitbang *s)
{
    const int64_t periods = 7;
    int64_t ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) - s->start_ns;
    int64_t instructions = icount_get_raw() - s->start_instructions;
    int64_t hz = periods * NANOSECONDS_PER_SECOND / MAX(ns, periods);

    if (s->port) {
        hz = MIN(hz, periods * s->port->cpu_hz(s->pins[MISO].dev) /
                     MAX(instructions, 1));
    }
    return hz;
}

static void ssi_bitbang_rise(SSIBitbang *s)
{
    ssi_bitbang_show_miso(s);
    if (icount_enabled() && s->bits.count == 0) {
        s->start_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
        s->start_instructions = icount_get_raw();
    } else if (icount_enabled() && s->bits.count == 7) {
        s->sck_hz = ssi_bitbang_rate(s);
        ssi_bus_set_clock(s->bus, s->sck_hz);
    }
    ssi_transfer_bit(s->bus, s->mosi);

    /* Zeros are all that a chip hears if MOSI is on another pin. */
    if (!s->bits.count && s->bits.mosi) {
        ssi_bus_note_found(s->bus);
    }
}

/*
 * In mode 0, the edge that ends a read's last byte also begins another. Where
 * the port lets us, the chip is asked for that byte only once it is wanted, so
 * that its trace and counts are the same as through a controller.
 */
static void ssi_bitbang_fall(SSIBitbang *s)
{
    s->miso_is_due = true;
    if (!s->port || s->bits.count) {
        ssi_bitbang_show_miso(s);
    }
}

/* A pin that floats keeps its level. */
static void ssi_bitbang_set_pin(void *opaque, int pin, int level)
{
    SSIBitbang *s = opaque;

    if (level < 0 || s->bus->wires_held) {
        return;
    }
    if (pin == MOSI) {
        s->mosi = level;
    } else if (s->sck != !!level) {
        s->sck = level;
        if (ssi_bus_selected_chips(s->bus)) {
            (level ? ssi_bitbang_rise : ssi_bitbang_fall)(s);
        }
    }
}

static void ssi_bitbang_before_cs(DeviceState *dev, bool selects)
{
    SSIBitbang *s = SSI_BITBANG(dev);

    /* A read may end at any bit. */
    if (!selects && s->bits.count && !s->bits.driven && s->bus->found) {
        ssi_mistake(s->bus, SSI_FRAME_CUT, "chip select rises in the middle of "
                    "a byte; a chip drops such a command; give it eight rising "
                    "edges of SCK for each byte, and set SCK's idle level "
                    "before selecting it (the chip's datasheet, SPI modes)");
    }
    s->miso_is_due = selects;
    qemu_set_irq(s->miso, FLOATING);
}

/* Making the bus */

bool ssi_is_bitbanged(SSIBus *bus)
{
    return object_dynamic_cast(OBJECT(BUS(bus)->parent), TYPE_SSI_BITBANG);
}

char *ssi_bitbang_options(SSIBus *bus)
{
    SSIBitbang *s = SSI_BITBANG(BUS(bus)->parent);
    g_auto(GStrv) options = g_new0(char *, NUM_PINS + 1);

    for (int pin = 0; pin < NUM_PINS; pin++) {
        options[pin] = ssi_pin_options(properties[pin], &s->pins[pin]);
    }
    return g_strjoinv(",", options);
}

bool ssi_wants_bitbang(const QDict *options)
{
    for (int pin = 0; pin < NUM_PINS; pin++) {
        g_autofree char *line = g_strconcat(properties[pin], "-line", NULL);

        if (qdict_haskey(options, properties[pin]) ||
            qdict_haskey(options, line)) {
            return true;
        }
    }
    return false;
}

void ssi_describe_bitbang_properties(ObjectClass *klass)
{
    for (int pin = 0; pin < NUM_PINS; pin++) {
        g_autofree char *line = g_strconcat(properties[pin], "-line", NULL);

        object_class_property_set_description(klass, properties[pin],
            "Pin or GPIO block of a bit-banged bus, in place of bus");
        object_class_property_set_description(klass, line,
            "Line of that GPIO block");
    }
}

bool ssi_check_bitbang_properties(SSIPeripheral *s, Error **errp)
{
    for (int pin = 0; pin < NUM_PINS; pin++) {
        if (s->bitbang_gpio[pin] && !ssi_is_bitbanged(ssi_bus_of(s))) {
            error_setg(errp, "%s works only in the -device of an Adesto chip",
                       properties[pin]);
            return false;
        }
    }
    return true;
}

/* A line is text on the command line, and a number in JSON. */
static bool ssi_bitbang_read_name(const QDict *options, int pin,
                                  SSIPinName *name, Error **errp)
{
    g_autofree char *key = g_strconcat(properties[pin], "-line", NULL);
    const char *line = qdict_get_try_str(options, key);

    *name = (SSIPinName) {
        .property = properties[pin],
        .gpio = qdict_get_try_str(options, properties[pin]),
        .line = qdict_get_try_int(options, key, 0),
    };
    if (!name->gpio) {
        error_setg(errp, "%s is missing: a bit-banged bus needs sck-gpio, "
                   "miso-gpio and mosi-gpio", name->property);
        return false;
    }
    if (line && qemu_strtoui(line, NULL, 0, &name->line)) {
        error_setg(errp, "%s=%s is not a number", key, line);
        return false;
    }
    return true;
}

static bool ssi_is_same_pin(const SSIOutput *a, const SSIOutput *b)
{
    return a->dev == b->dev && a->index == b->index;
}

/* Chips that name the same three pins share a bus. */
static SSIBitbang *ssi_bitbang_find(const SSIOutput *pins)
{
    qemu_irq sck = qdev_get_gpio_out_connector(pins[SCK].dev, NULL,
                                               pins[SCK].index);
    Object *owner = sck ? OBJECT(sck)->parent : NULL;
    SSIBitbang *s = (SSIBitbang *)object_dynamic_cast(owner, TYPE_SSI_BITBANG);

    for (int pin = 0; s && pin < NUM_PINS; pin++) {
        if (!ssi_is_same_pin(&s->pins[pin], &pins[pin])) {
            return NULL;
        }
    }
    return s;
}

static qemu_irq ssi_bitbang_port_input(const SSIOutput *pin)
{
    g_autofree char *name = g_strdup_printf("unnamed-gpio-in[%u]", pin->index);

    return (qemu_irq)object_resolve_path_component(OBJECT(pin->dev), name);
}

static bool ssi_bitbang_check(const SSIPinName *names, const SSIOutput *pins,
                              Error **errp)
{
    if (phase_check(PHASE_MACHINE_READY)) {
        error_setg(errp, "a bit-banged bus cannot be added to a running "
                   "machine");
        return false;
    }
    if (ssi_is_same_pin(&pins[SCK], &pins[MOSI]) ||
        ssi_is_same_pin(&pins[SCK], &pins[MISO])) {
        error_setg(errp, "sck-gpio needs a pin of its own");
        return false;
    }
    if (!ssi_bitbang_port_input(&pins[MISO])) {
        error_setg(errp, "miso-gpio=%s has no inputs", names[MISO].gpio);
        return false;
    }
    return ssi_pin_check_free(&names[SCK], &pins[SCK], errp) &&
           ssi_pin_check_free(&names[MOSI], &pins[MOSI], errp) &&
           ssi_pin_check_free(&names[MISO], &pins[MISO], errp);
}

static void ssi_bitbang_connect(SSIBitbang *s, const SSIOutput *pins)
{
    DeviceState *port = pins[MISO].dev;

    memcpy(s->pins, pins, sizeof(s->pins));
    s->miso = ssi_bitbang_port_input(&pins[MISO]);
    qdev_connect_gpio_out(pins[SCK].dev, pins[SCK].index,
                          qdev_get_gpio_in(DEVICE(s), SCK));
    qdev_connect_gpio_out(pins[MOSI].dev, pins[MOSI].index,
                          qdev_get_gpio_in(DEVICE(s), MOSI));
    if (object_dynamic_cast(OBJECT(port), TYPE_SSI_PORT)) {
        s->port = SSI_PORT_GET_CLASS(port);
        s->port->watch_reads(port, &s->before_read);
        s->controller.strict = s->port->is_strict(port);
    }
}

SSIBus *ssi_bitbang_bus(const QDict *options, Error **errp)
{
    SSIPinName names[NUM_PINS];
    SSIOutput pins[NUM_PINS];
    SSIBitbang *s;

    for (int pin = 0; pin < NUM_PINS; pin++) {
        if (!ssi_bitbang_read_name(options, pin, &names[pin], errp) ||
            !ssi_find_pin(&names[pin], &pins[pin], errp)) {
            return NULL;
        }
    }
    s = ssi_bitbang_find(pins);
    if (s) {
        return s->bus;
    }
    if (!ssi_bitbang_check(names, pins, errp)) {
        return NULL;
    }
    s = SSI_BITBANG(qdev_new(TYPE_SSI_BITBANG));
    object_property_add_child(qdev_get_machine(), "bitbang[*]", OBJECT(s));
    sysbus_realize_and_unref(SYS_BUS_DEVICE(s), &error_abort);
    ssi_bitbang_connect(s, pins);
    return s->bus;
}

/* The device */

static void ssi_bitbang_reset_hold(Object *obj, ResetType type)
{
    SSIBitbang *s = SSI_BITBANG(obj);

    s->bits = (SSIBits) { 0 };
    s->sck = s->mosi = s->miso_is_due = false;
    s->sck_hz = 0;
    ssi_bus_set_clock(s->bus, 0);
    qemu_set_irq(s->miso, FLOATING);
}

static int ssi_bitbang_post_load(void *opaque, int version_id)
{
    SSIBitbang *s = opaque;

    ssi_bus_set_clock(s->bus, s->sck_hz);
    return s->start_ns < 0 || s->start_instructions < 0 ? -EINVAL : 0;
}

static const VMStateDescription vmstate_ssi_bitbang = {
    .name = TYPE_SSI_BITBANG,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = ssi_bitbang_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_STRUCT(bits, SSIBitbang, 1, vmstate_ssi_bits, SSIBits),
        VMSTATE_BOOL(sck, SSIBitbang),
        VMSTATE_BOOL(mosi, SSIBitbang),
        VMSTATE_BOOL(miso_is_due, SSIBitbang),
        VMSTATE_UINT32(sck_hz, SSIBitbang),
        VMSTATE_INT64(start_ns, SSIBitbang),
        VMSTATE_INT64(start_instructions, SSIBitbang),
        VMSTATE_END_OF_LIST()
    }
};

static void ssi_bitbang_init(Object *obj)
{
    SSIBitbang *s = SSI_BITBANG(obj);

    qdev_init_gpio_in(DEVICE(s), ssi_bitbang_set_pin, NUM_PINS);
    s->before_read.notify = ssi_bitbang_before_read;
    s->controller = (SSIController) {
        .name = "bit-banged SPI",
        .before_cs = ssi_bitbang_before_cs,
    };
    s->bus = ssi_create_bus(DEVICE(s), "ssi");
    ssi_bus_set_controller(s->bus, &s->controller);
    ssi_bus_set_bits(s->bus, &s->bits);
}

static void ssi_bitbang_class_init(ObjectClass *klass, ClassData data)
{
    DEVICE_CLASS(klass)->vmsd = &vmstate_ssi_bitbang;
    RESETTABLE_CLASS(klass)->phases.hold = ssi_bitbang_reset_hold;
}

static const TypeInfo ssi_bitbang_types[] = {
    {
        .name = TYPE_SSI_BITBANG,
        .parent = TYPE_SYS_BUS_DEVICE,
        .instance_size = sizeof(SSIBitbang),
        .instance_init = ssi_bitbang_init,
        .class_init = ssi_bitbang_class_init,
    }, {
        .name = TYPE_SSI_PORT,
        .parent = TYPE_INTERFACE,
        .class_size = sizeof(SSIPortClass),
    },
};

DEFINE_TYPES(ssi_bitbang_types)
