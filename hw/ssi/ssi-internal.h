/*
 * Shared by the files of the SSI core
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SSI_INTERNAL_H
#define HW_SSI_INTERNAL_H

#include "hw/ssi/ssi.h"
#include "hw/ssi/ssi-window.h"

/* One GPIO output of a device */
typedef struct SSIOutput {
    DeviceState *dev;
    const char *name;
    unsigned index;
} SSIOutput;

struct SSIBus {
    BusState parent_obj;

    /* The controller's chip selects: cs_count outputs in a row */
    SSIOutput first_cs;
    unsigned cs_count;

    /* If set, it counts bytes, and no other peripheral is listening */
    SSIPeripheral *sole_listener;

    QSLIST_HEAD(, SSIWindow) windows;

    /* Whom the controller selects for a read of one of them */
    bool in_window_read;
    unsigned selects;
    SSIPeripheral *last_selected;
};

#define TYPE_SSI_BUS "SSI"
OBJECT_DECLARE_SIMPLE_TYPE(SSIBus, SSI_BUS)

/* Whether a new peripheral may take the place of @occupant */
bool ssi_check_replaceable(SSIPeripheral *occupant, Error **errp);

/* Find a source for the chip select of a peripheral that the user added */
bool ssi_wire_peripheral(SSIPeripheral *s, Error **errp);

/* Whether a transfer could reach @dev now */
bool ssi_may_listen(SSIPeripheral *dev);

/* @dev has just been selected */
void ssi_window_note_select(SSIPeripheral *dev);

#endif
