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
