/*
 * Adesto serial flash: the QEMU device around the chip core
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "qapi/error.h"
#include "qemu/timer.h"
#include "device.h"
#include "trace.h"

static const struct {
    const char *name;
    const char *property;
    bool pulled_down;           /* else up, where nothing drives it */
} pins[ADESTO_PIN_COUNT] = {
    [ADESTO_PIN_WP] = { "WP#", "wp-gpio" },
    [ADESTO_PIN_RESET] = { "RESET#", "reset-gpio" },
    [ADESTO_PIN_HOLD] = { "HOLD#", "hold-gpio" },
    [ADESTO_PIN_VCC] = { "VCC", "power-gpio", .pulled_down = true },
};

/* Into the core */

/* Called for every byte, where a checked QOM cast would show in a profile */
static AdestoChip *chip_of(SSIPeripheral *peripheral)
{
    return &container_of(peripheral, AdestoFlash, parent_obj)->chip;
}

static uint32_t adesto_flash_transfer(SSIPeripheral *peripheral, uint32_t byte)
{
    return adesto_chip_transfer(chip_of(peripheral), byte);
}

static int adesto_flash_set_cs(SSIPeripheral *peripheral, bool high)
{
    if (high) {
        adesto_chip_deselect(chip_of(peripheral));
    } else {
        adesto_flash_notify(adesto_flash_of(chip_of(peripheral)),
                            (AdestoEvent) { ADESTO_EVENT_SELECT });
        adesto_chip_select(chip_of(peripheral));
    }
    return 0;
}

static void adesto_flash_set_clock(SSIPeripheral *peripheral, uint32_t sck_hz,
                                   bool strict)
{
    adesto_chip_set_clock(chip_of(peripheral), sck_hz, strict);
}

static bool adesto_flash_will_drive(SSIPeripheral *peripheral)
{
    return adesto_chip_will_drive(chip_of(peripheral));
}

static void adesto_flash_cut_byte(SSIPeripheral *peripheral)
{
    adesto_chip_cut_byte(chip_of(peripheral));
}

static const SSIChipOps adesto_flash_chip_ops = {
    .set_clock = adesto_flash_set_clock,
    .mistake = adesto_flash_report_board_mistake,
    .will_drive = adesto_flash_will_drive,
    .cut_byte = adesto_flash_cut_byte,
};

static void adesto_flash_check_switch_off(AdestoFlash *s)
{
    const AdestoOperation *op = adesto_chip_unfinished_write(&s->chip);

    if (!op) {
        return;
    }
    adesto_flash_report_switch_off(s, op);
    /* Or the write that power-cut names would end without its cut. */
    if (s->chip.state.running.doomed) {
        adesto_chip_finish_early(&s->chip);
    }
}

static void adesto_flash_set_pin(void *opaque, int line, int level)
{
    AdestoPinInput *input = opaque;
    AdestoFlash *s = input->flash;
    AdestoPin pin = input - s->pins;
    bool low = level < 0 ? pins[pin].pulled_down : !level;

    trace_adesto_pin(s->name, pins[pin].name, low ? "low" : "high");
    if (pin == ADESTO_PIN_VCC && low) {
        adesto_flash_check_switch_off(s);
    }
    adesto_chip_set_pin(&s->chip, pin, low);
    ssi_array_recheck(&s->array);
}

static void adesto_flash_timer_expired(void *opaque)
{
    adesto_chip_catch_up(opaque);
}

/* The life of the machine */

static bool notices_reset(const AdestoFlash *s, ResetType type)
{
    return !s->keep_power || type == RESET_TYPE_SNAPSHOT_LOAD;
}

/* Off before the controller's reset raises CS on half a command */
static void adesto_flash_reset_enter(Object *obj, ResetType type)
{
    AdestoFlash *s = ADESTO_FLASH(obj);

    /* By now loadvm has reverted the files, and it holds them drained. */
    if (type == RESET_TYPE_SNAPSHOT_LOAD) {
        adesto_storage_mark_stale(&s->storage);
    }
    if (notices_reset(s, type)) {
        adesto_chip_catch_up(&s->chip);
        adesto_chip_finish_early(&s->chip);
        adesto_chip_set_power(&s->chip, false);
    }
    /* A GPIO block in reset lets go of the switch, which is no driver's act. */
    if (s->pins[ADESTO_PIN_VCC].gpio) {
        adesto_chip_set_pin(&s->chip, ADESTO_PIN_VCC, true);
    }
}

static void adesto_flash_reset_hold(Object *obj, ResetType type)
{
    AdestoFlash *s = ADESTO_FLASH(obj);

    if (notices_reset(s, type)) {
        adesto_chip_set_power(&s->chip, true);
    }
    /* The write that waited belongs to the past that loadvm undoes. */
    if (type == RESET_TYPE_SNAPSHOT_LOAD) {
        adesto_chip_await_store(&s->chip, false);
    }
}

static bool adesto_flash_connect_pins(AdestoFlash *s, const AdestoPart *part,
                                      Error **errp)
{
    for (int pin = 0; pin < ADESTO_PIN_COUNT; pin++) {
        const AdestoPinInput *input = &s->pins[pin];
        typeof(&ssi_connect_gpio) wire_up = pins[pin].pulled_down ?
            ssi_connect_gpio_pulled_down : ssi_connect_gpio;

        if (!input->gpio) {
            continue;
        }
        if (!adesto_part_has_pin(part, pin)) {
            error_setg(errp, "an %s has no %s pin: leave out %s", part->label,
                       pins[pin].name, pins[pin].property);
            return false;
        }
        if (!wire_up(qdev_get_gpio_in_named(DEVICE(s), pins[pin].name, 0),
                     pins[pin].property, input->gpio, input->gpio_line, errp)) {
            return false;
        }
    }
    return true;
}

static bool adesto_flash_create_memory(AdestoFlash *s, const AdestoPart *part,
                                       Error **errp)
{
    uint8_t *array = adesto_flash_create_array(s, errp);

    if (!array) {
        return false;
    }
    adesto_chip_init(&s->chip,
                     adesto_memory_new_in(part, s->config.seed, array),
                     &s->config, &adesto_flash_host);
    adesto_chip_set_pin(&s->chip, ADESTO_PIN_WP, s->wp_at_start);
    return true;
}

static void adesto_flash_realize(SSIPeripheral *peripheral, Error **errp)
{
    AdestoFlash *s = ADESTO_FLASH(peripheral);
    const AdestoPart *part = ADESTO_FLASH_GET_CLASS(s)->part;
    const char *id = DEVICE(s)->id;

    s->name = g_strdup(id ? id : object_get_typename(OBJECT(s)));
    if (!adesto_flash_parse_bad_pages(s, errp) ||
        !adesto_flash_create_memory(s, part, errp) ||
        !adesto_flash_connect_pins(s, part, errp) ||
        !adesto_storage_open(&s->storage, &s->chip, s->name, s->page_size,
                             errp)) {
        return;
    }
    s->timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, adesto_flash_timer_expired,
                            &s->chip);
}

/* A chip that the board made gives way to one that the user asks for. */
static void adesto_flash_unrealize(DeviceState *dev)
{
    AdestoFlash *s = ADESTO_FLASH(dev);

    timer_free(s->timer);
    adesto_storage_close(&s->storage);
}

static void adesto_flash_init(Object *obj)
{
    AdestoFlash *s = ADESTO_FLASH(obj);

    for (int pin = 0; pin < ADESTO_PIN_COUNT; pin++) {
        if (adesto_part_has_pin(ADESTO_FLASH_GET_CLASS(s)->part, pin)) {
            s->pins[pin].flash = s;
            qdev_init_gpio_in_named_with_opaque(DEVICE(s), adesto_flash_set_pin,
                                                &s->pins[pin], pins[pin].name,
                                                1);
        }
    }
}

static void adesto_flash_finalize(Object *obj)
{
    AdestoFlash *s = ADESTO_FLASH(obj);

    adesto_memory_free(s->chip.memory);
    g_clear_pointer(&s->logged_mistakes, g_hash_table_unref);
    g_free((void *)s->config.bad_pages);
    g_free(s->snapshot.nvram);
    g_free(s->name);
}

static void adesto_flash_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    ResettableClass *rc = RESETTABLE_CLASS(klass);
    SSIPeripheralClass *sc = SSI_PERIPHERAL_CLASS(klass);

    sc->realize = adesto_flash_realize;
    sc->transfer = adesto_flash_transfer;
    sc->set_cs = adesto_flash_set_cs;
    sc->chip_ops = &adesto_flash_chip_ops;
    sc->cs_polarity = SSI_CS_LOW;
    sc->counts_bytes = true;
    sc->needs_cs = true;
    rc->phases.enter = adesto_flash_reset_enter;
    rc->phases.hold = adesto_flash_reset_hold;
    dc->unrealize = adesto_flash_unrealize;
    dc->vmsd = &vmstate_adesto_flash;
    VMSTATE_IF_CLASS(klass)->get_id = adesto_flash_snapshot_id;
    dc->hotpluggable = false;
    set_bit(DEVICE_CATEGORY_STORAGE, dc->categories);
    adesto_flash_add_properties(klass);
}

static void adesto_part_class_init(ObjectClass *klass, ClassData data)
{
    const AdestoPart *part = data;

    ADESTO_FLASH_CLASS(klass)->part = part;
    DEVICE_CLASS(klass)->desc = g_strdup_printf(
        "Adesto %s %s, %u pages", part->label,
        part->family == ADESTO_DATAFLASH ? "DataFlash" : "serial NOR flash",
        part->pages);
}

static const TypeInfo adesto_flash_info = {
    .name = TYPE_ADESTO_FLASH,
    .parent = TYPE_SSI_PERIPHERAL,
    .instance_size = sizeof(AdestoFlash),
    .instance_init = adesto_flash_init,
    .instance_finalize = adesto_flash_finalize,
    .class_size = sizeof(AdestoFlashClass),
    .class_init = adesto_flash_class_init,
    .abstract = true,
};

static void adesto_flash_register_types(void)
{
    type_register_static(&adesto_flash_info);
    for (size_t i = 0; i < adesto_part_count; i++) {
        g_autofree char *name = g_strconcat("adesto-", adesto_parts[i].name,
                                            NULL);
        const TypeInfo info = {
            .name = name,
            .parent = TYPE_ADESTO_FLASH,
            .class_init = adesto_part_class_init,
            .class_data = (void *)&adesto_parts[i],
        };

        type_register_static(&info);
    }
}

type_init(adesto_flash_register_types)
