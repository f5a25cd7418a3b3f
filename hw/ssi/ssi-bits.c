/*
 * Single bits, for the SSI peripherals that count whole bytes
 *
 * A chip either listens to a byte or drives it. So a byte that it drives is
 * transferred at its first bit, and any other at its last.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "migration/vmstate.h"
#include "ssi-internal.h"

void ssi_bus_set_bits(SSIBus *bus, SSIBits *bits)
{
    bus->bits = bits;
}

bool ssi_bus_is_driven(SSIBus *bus)
{
    BusChild *kid;

    if (bus->bits->count || bus->bits->driven) {
        return bus->bits->driven;
    }
    QTAILQ_FOREACH(kid, &bus->parent_obj.children, sibling) {
        SSIPeripheral *dev = ssi_peripheral_of(kid);

        if (dev->spc->chip_ops && ssi_may_listen(dev) &&
            dev->spc->chip_ops->will_drive(dev)) {
            return true;
        }
    }
    return false;
}

bool ssi_next_miso(SSIBus *bus)
{
    SSIBits *bits = bus->bits;

    if (!bits->driven && ssi_bus_is_driven(bus)) {
        bits->miso = ssi_transfer(bus, 0xff);
        bits->driven = true;
    }
    return bits->driven ? bits->miso & 0x80 >> bits->count : !bits->sinks;
}

bool ssi_transfer_bit(SSIBus *bus, bool mosi)
{
    SSIBits *bits = bus->bits;
    bool miso = ssi_next_miso(bus);

    bits->mosi = bits->mosi << 1 | mosi;
    if (++bits->count == 8) {
        bool was_given = bits->driven;

        bits->count = 0;
        bits->driven = false;
        if (!was_given) {
            bits->sinks = !(ssi_transfer(bus, bits->mosi) & 1);
        }
    }
    return miso;
}

void ssi_end_bits(SSIBus *bus, SSIPeripheral *dev)
{
    SSIBits *bits = bus->bits;

    if (bits->count && dev->spc->chip_ops && ssi_may_listen(dev)) {
        dev->spc->chip_ops->cut_byte(dev);
    }
    bits->count = 0;
    bits->driven = false;
}

static bool ssi_bits_are_valid(void *opaque, int version_id)
{
    return ((SSIBits *)opaque)->count < 8;
}

const VMStateDescription vmstate_ssi_bits = {
    .name = "ssi-bits",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_UINT8(count, SSIBits),
        VMSTATE_VALIDATE("less than a byte", ssi_bits_are_valid),
        VMSTATE_UINT8(mosi, SSIBits),
        VMSTATE_UINT8(miso, SSIBits),
        VMSTATE_BOOL(driven, SSIBits),
        VMSTATE_BOOL(sinks, SSIBits),
        VMSTATE_END_OF_LIST()
    }
};
