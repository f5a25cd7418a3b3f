/*
 * Transfers to the SSI peripherals that count whole bytes
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/log.h"
#include "ssi-internal.h"

void ssi_update_sole_listener(SSIPeripheral *changed)
{
    SSIBus *bus = ssi_bus_of(changed);
    BusChild *kid;

    bus->sole_listener = NULL;
    if (!changed->spc->counts_bytes || !ssi_may_listen(changed)) {
        return;
    }
    QTAILQ_FOREACH(kid, &bus->parent_obj.children, sibling) {
        SSIPeripheral *other = ssi_peripheral_of(kid);

        if (other != changed && ssi_may_listen(other)) {
            return;
        }
    }
    bus->sole_listener = changed;
}

bool ssi_bus_counts_bytes(SSIBus *bus)
{
    BusChild *kid;

    if (bus->sole_listener) {
        return true;
    }
    QTAILQ_FOREACH(kid, &bus->parent_obj.children, sibling) {
        SSIPeripheral *dev = ssi_peripheral_of(kid);

        if (dev->spc->counts_bytes && ssi_may_listen(dev)) {
            return true;
        }
    }
    return false;
}

unsigned ssi_bus_selected_chips(SSIBus *bus)
{
    unsigned count = 0;
    BusChild *kid;

    QTAILQ_FOREACH(kid, &bus->parent_obj.children, sibling) {
        SSIPeripheral *dev = ssi_peripheral_of(kid);

        count += dev->spc->needs_cs && ssi_may_listen(dev);
    }
    return count;
}

void ssi_bus_announce_clock(SSIBus *bus)
{
    BusChild *kid;

    QTAILQ_FOREACH(kid, &bus->parent_obj.children, sibling) {
        SSIPeripheral *dev = ssi_peripheral_of(kid);

        if (dev->spc->chip_ops) {
            dev->spc->chip_ops->set_clock(dev, bus->sck_hz,
                                          ssi_bus_is_strict(bus));
        }
    }
}

void ssi_bus_set_clock(SSIBus *bus, uint32_t sck_hz)
{
    if (bus->sck_hz != sck_hz) {
        bus->sck_hz = sck_hz;
        ssi_bus_announce_clock(bus);
    }
}

bool ssi_is_contended(SSIBus *bus)
{
    unsigned listeners = 0;
    bool can_tell = false;
    BusChild *kid;

    QTAILQ_FOREACH(kid, &bus->parent_obj.children, sibling) {
        SSIPeripheral *dev = ssi_peripheral_of(kid);

        if (ssi_may_listen(dev)) {
            listeners++;
            can_tell |= !!dev->spc->chip_ops;
        }
    }
    return listeners > 1 && can_tell;
}

/* The level of an undriven line is heard only if all are known to be silent. */
uint32_t ssi_transfer_contended(SSIBus *bus, uint32_t val)
{
    uint32_t driven = 0;
    uint32_t undriven = 0;
    bool is_driven = false;
    BusChild *kid;

    ssi_report_contention(bus);
    QTAILQ_FOREACH(kid, &bus->parent_obj.children, sibling) {
        SSIPeripheral *dev = ssi_peripheral_of(kid);

        if (!ssi_may_listen(dev)) {
            continue;
        }
        if (dev->spc->chip_ops && !dev->spc->chip_ops->will_drive(dev)) {
            undriven |= dev->spc->transfer_raw(dev, val);
        } else {
            driven |= dev->spc->transfer_raw(dev, val);
            is_driven = true;
        }
    }
    return is_driven ? driven : undriven;
}

uint32_t ssi_transfer_frame(SSIBus *bus, uint32_t val, unsigned bits)
{
    uint32_t received = 0;

    if (!ssi_bus_counts_bytes(bus)) {
        return ssi_transfer(bus, val);
    }

    bits = MIN(MAX(bits, 1), 32);
    if (bits % 8) {
        qemu_log_mask(LOG_UNIMP, "ssi: %u-bit frame sent as whole bytes\n",
                      bits);
    }
    for (unsigned byte = DIV_ROUND_UP(bits, 8); byte--;) {
        received <<= 8;
        received |= ssi_transfer(bus, (val >> (8 * byte)) & 0xff) & 0xff;
    }
    return received;
}
