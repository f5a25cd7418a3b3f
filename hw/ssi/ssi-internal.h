/*
 * Shared by the files of the SSI core
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SSI_INTERNAL_H
#define HW_SSI_INTERNAL_H

#include "hw/ssi/ssi.h"
#include "hw/ssi/ssi-window.h"
#include "qemu/log.h"

/* One GPIO output of a device */
typedef struct SSIOutput {
    DeviceState *dev;
    const char *name;
    unsigned index;
} SSIOutput;

/* A wire that the user has asked for, from an output to a peripheral's pin */
typedef struct SSIWire {
    SSIBus *bus;
    SSIOutput source;
    qemu_irq pin;
    bool idle_level;            /* where its resistor pulls it */
    QLIST_ENTRY(SSIWire) next;
} SSIWire;

struct SSIBus {
    BusState parent_obj;

    /* The controller's chip selects: cs_count outputs in a row */
    SSIOutput first_cs;
    unsigned cs_count;

    QLIST_HEAD(, SSIWire) wires;
    bool wires_held;            /* at their idle levels, during a reset */

    /* If set, it counts bytes, and no other peripheral is listening */
    SSIPeripheral *sole_listener;

    /* Sets of the mistakes in ssi-mistakes.c */
    unsigned mistakes_seen;
    unsigned mistakes_logged;

    QSLIST_HEAD(, SSIWindow) windows;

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

/* ssi.c */

/* Whether a transfer could reach @dev now */
bool ssi_may_listen(SSIPeripheral *dev);

/* ssi-wiring.c */

/* Whether a new peripheral may take the place of @occupant */
bool ssi_check_replaceable(SSIPeripheral *occupant, Error **errp);

/* Find a source for the chip select of a peripheral that the user added */
bool ssi_wire_peripheral(SSIPeripheral *s, Error **errp);

/* Call these as a reset begins and ends. */
void ssi_bus_hold_wires(SSIBus *bus);
void ssi_bus_release_wires(SSIBus *bus);

/* The output that drives the chip select of @s, or NULL if the board chose */
const SSIOutput *ssi_cs_source(SSIPeripheral *s);

/* ssi-bytes.c */

/* The chip select of @changed has a new level. */
void ssi_update_sole_listener(SSIPeripheral *changed);

/* ssi-mistakes.c */

void ssi_check_selection_now(SSIBus *bus);

/* A frame is about to go to whoever is listening. */
static inline void ssi_check_selection(SSIBus *bus)
{
    if (unlikely(qemu_loglevel_mask(LOG_GUEST_ERROR))) {
        ssi_check_selection_now(bus);
    }
}

/* ssi-window.c */

/* @dev has just been selected. */
void ssi_window_note_select(SSIPeripheral *dev);

void ssi_bus_reset_windows(SSIBus *bus);

#endif
