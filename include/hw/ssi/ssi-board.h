/*
 * For controllers and GPIO ports that model the wires of an SPI bus closely
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SSI_BOARD_H
#define HW_SSI_BOARD_H

#include "hw/ssi/ssi.h"
#include "qemu/notify.h"

typedef struct SSIController {
    /* As in the schematic, such as "spi2": bus= takes it, and the log has it */
    const char *name;

    /* Every mistake counts, and has the effect that it has on a board. */
    bool strict;

    /* Optional: what to tell a driver that has the wrong mode or bit order */
    const char *clocking_advice;

    /* A peripheral's chip select is about to change. */
    void (*before_cs)(DeviceState *controller, bool selects);

    /* Optional: another of its pins is. */
    void (*before_pin)(DeviceState *controller);
} SSIController;

/* @controller must last as long as @bus. */
void ssi_bus_set_controller(SSIBus *bus, const SSIController *controller);

/* Tell the peripherals SCK's rate, or with 0 that it is unknown. */
void ssi_bus_set_clock(SSIBus *bus, uint32_t sck_hz);

/* How many peripherals that need a chip select are selected */
unsigned ssi_bus_selected_chips(SSIBus *bus);

/* Whether a chip drives MISO for the byte that is under way, or else next */
bool ssi_bus_is_driven(SSIBus *bus);

/* Single bits. The peripherals still get whole bytes. */
typedef struct SSIBits {
    uint8_t count;      /* of the bits that this byte has had */
    uint8_t mosi;
    uint8_t miso;
    bool driven;        /* a chip has given this byte, which is in miso */
    bool sinks;         /* MISO is low while no chip drives it */
} SSIBits;

extern const VMStateDescription vmstate_ssi_bits;

/* The controller keeps these in its snapshots. */
void ssi_bus_set_bits(SSIBus *bus, SSIBits *bits);

/* The level of MISO for the next rising edge of SCK */
bool ssi_next_miso(SSIBus *bus);

/* A rising edge. Returns the level that MISO had. */
bool ssi_transfer_bit(SSIBus *bus, bool mosi);

/* What a GPIO port can tell a bus that is bit-banged on its pins */
#define TYPE_SSI_PORT "ssi-port"
typedef struct SSIPortClass SSIPortClass;
DECLARE_CLASS_CHECKERS(SSIPortClass, SSI_PORT, TYPE_SSI_PORT)

struct SSIPortClass {
    InterfaceClass parent_class;

    bool (*is_strict)(DeviceState *port);

    /* The CPU's rate on a real board, or 0 if no rate can be judged */
    uint32_t (*cpu_hz)(DeviceState *port);

    /* @notifier is to be called just before the guest reads the pins. */
    void (*watch_reads)(DeviceState *port, Notifier *notifier);
};

#endif
