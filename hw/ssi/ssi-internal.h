/*
 * Shared by the files of the SSI core
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SSI_INTERNAL_H
#define HW_SSI_INTERNAL_H

#include "hw/ssi/ssi-board.h"
#include "hw/ssi/ssi-chip.h"
#include "hw/ssi/ssi-window.h"
#include "qemu/log.h"

/* One GPIO output of a device */
typedef struct SSIOutput {
    DeviceState *dev;
    const char *name;
    unsigned index;
} SSIOutput;

/* The chip selects of a bus: @count outputs in a row */
typedef struct SSISelects {
    SSIOutput first;
    unsigned count;
} SSISelects;

/* A pin as the user has named it, in @property and in that plus "-line" */
typedef struct SSIPinName {
    const char *property;
    const char *gpio;
    uint32_t line;
} SSIPinName;

/* A wire that the user has asked for, from an output to a peripheral's pin */
typedef struct SSIWire {
    SSIBus *bus;
    SSIOutput source;
    qemu_irq pin;
    SSIPeripheral *selects;     /* if the pin is a chip select */
    bool idle_level;            /* where its resistor pulls it */
    QLIST_ENTRY(SSIWire) next;
} SSIWire;

struct SSIBus {
    BusState parent_obj;

    SSISelects cs_lines;        /* see ssi_bus_selects() */

    QLIST_HEAD(, SSIWire) wires;
    bool wires_held;            /* at their idle levels, during a reset */

    /* If set, it counts bytes, and no other peripheral is listening */
    SSIPeripheral *sole_listener;

    const SSIController *controller;    /* or NULL, as is the next */
    SSIBits *bits;
    uint32_t sck_hz;

    /* For ssi-mistakes.c */
    unsigned alarms_seen;
    unsigned alarms_logged;
    unsigned kinds_counted;     /* since a chip select last changed */
    GSList *texts_logged;
    bool found;

    QSLIST_HEAD(, SSIWindow) windows;
    NotifierList reset_notifiers;

    /* Whom the controller selects for a read of one of them */
    bool in_window_read;
    unsigned selects;
    SSIPeripheral *last_selected;
};

#define TYPE_SSI_BUS "SSI"
OBJECT_DECLARE_SIMPLE_TYPE(SSIBus, SSI_BUS)

/* These two run for every command, where checked casts show in a profile. */

static inline SSIBus *ssi_bus_of(SSIPeripheral *dev)
{
    return container_of(dev->parent_obj.parent_bus, SSIBus, parent_obj);
}

static inline SSIPeripheral *ssi_peripheral_of(BusChild *kid)
{
    return container_of(kid->child, SSIPeripheral, parent_obj);
}

static inline bool ssi_bus_is_strict(const SSIBus *bus)
{
    return bus->controller && bus->controller->strict;
}

/* ssi.c */

/* Whether a transfer could reach @dev now */
bool ssi_may_listen(SSIPeripheral *dev);

/* ssi-names.c */

/* The GPIO output that @name stands for */
bool ssi_find_pin(const SSIPinName *name, SSIOutput *out, Error **errp);

/* Such as "cs-gpio=pa4", or else with a path and a line; to be freed */
char *ssi_pin_options(const char *property, const SSIOutput *out);

/* The "a" of "gpioa", or 0 */
char ssi_port_letter(DeviceState *block);

void ssi_append_gpio_hint(const char *property, Error *const *errp);

/* The class's find_bus */
bool ssi_find_bus(const QDict *options, const char **path, Error **errp);

/* ssi-bitbang.c */

void ssi_describe_bitbang_properties(ObjectClass *klass);
bool ssi_check_bitbang_properties(SSIPeripheral *s, Error **errp);

bool ssi_wants_bitbang(const QDict *options);
bool ssi_is_bitbanged(SSIBus *bus);

/* The bus on the pins that @options name, which is made if it is new */
SSIBus *ssi_bitbang_bus(const QDict *options, Error **errp);

/* The options that name the pins of @bus; to be freed */
char *ssi_bitbang_options(SSIBus *bus);

/* ssi-bits.c */

/* The chip select of a peripheral is about to change. */
void ssi_end_bits(SSIBus *bus, SSIPeripheral *dev);

/* ssi-selects.c */

/* Call this only once the controller is realized. */
const SSISelects *ssi_bus_selects(SSIBus *bus);

/* ssi-wiring.c */

bool ssi_pin_check_free(const SSIPinName *name, const SSIOutput *out,
                        Error **errp);

/* Whether a new peripheral may take the place of @occupant */
bool ssi_check_replaceable(SSIPeripheral *occupant, Error **errp);

/* Find a source for the chip select of a peripheral that the user added */
bool ssi_wire_peripheral(SSIPeripheral *s, Error **errp);

/* The bus's phases of reset */
void ssi_bus_reset_enter(Object *obj, ResetType type);
void ssi_bus_reset_exit(Object *obj, ResetType type);

/* The output that drives the chip select of @s, or NULL if the board chose */
const SSIOutput *ssi_cs_source(SSIPeripheral *s);

/* ssi-bytes.c */

/* The chip select of @changed has a new level. */
void ssi_update_sole_listener(SSIPeripheral *changed);

/* Whether one of several listeners can say if it drives MISO */
bool ssi_is_contended(SSIBus *bus);
uint32_t ssi_transfer_contended(SSIBus *bus, uint32_t val);

/* Give the peripherals the bus's rate, whether or not it has changed. */
void ssi_bus_announce_clock(SSIBus *bus);

/* ssi-mistakes.c */

void ssi_report_contention(SSIBus *bus);

void ssi_check_selection_now(SSIBus *bus);

/* A frame is about to go to whoever is listening. */
static inline void ssi_check_selection(SSIBus *bus)
{
    if (unlikely(qemu_loglevel_mask(LOG_GUEST_ERROR))) {
        ssi_check_selection_now(bus);
    }
}

/* ssi-window.c */

void ssi_window_note_select(SSIPeripheral *dev);

/* @dev has just been selected. */
static inline void ssi_note_select(SSIPeripheral *dev)
{
    ssi_window_note_select(dev);
    dev->was_selected = true;
}

#endif
