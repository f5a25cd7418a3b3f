/*
 * Which outputs are the chip selects of an SSI bus
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "ssi-internal.h"

/* Controllers whose chip selects are sysbus IRQs, after their interrupts */
static const struct {
    const char *type;
    unsigned interrupts;
} selects_as_irqs[] = {
    { "allwinner.spi", 1 },
    { "ibex-spi", 2 },
    { "imx.spi", 1 },
    { "mss-spi", 1 },
    { "sifive.spi", 1 },
    { "xlnx.ps7-spi", 1 },
    { "xlnx.versal-ospi", 1 },
    { "xlnx.xps-spi", 1 },
};

static unsigned count_outputs(DeviceState *dev, const char *name)
{
    NamedGPIOList *list;

    QLIST_FOREACH(list, &dev->gpios, node) {
        if (g_strcmp0(list->name, name) == 0) {
            return list->num_out;
        }
    }
    return 0;
}

/* The buses of a controller share its lines evenly, the oldest bus first. */
static SSISelects find_controller_selects(BusState *bus)
{
    DeviceState *controller = bus->parent;
    SSISelects selects = { .first = { controller, "cs" } };

    for (int i = 0; i < ARRAY_SIZE(selects_as_irqs); i++) {
        if (object_dynamic_cast(OBJECT(controller), selects_as_irqs[i].type)) {
            selects.first.name = SYSBUS_DEVICE_GPIO_IRQ;
            selects.first.index = selects_as_irqs[i].interrupts;
        }
    }
    selects.count = (count_outputs(controller, selects.first.name) -
                     selects.first.index) / controller->num_child_bus;
    for (BusState *older = bus; (older = QLIST_NEXT(older, sibling));) {
        selects.first.index += selects.count;
    }
    return selects;
}

const SSISelects *ssi_bus_selects(SSIBus *bus)
{
    if (!bus->cs_lines.first.dev) {
        bus->cs_lines = find_controller_selects(BUS(bus));
    }
    return &bus->cs_lines;
}

void ssi_bus_set_cs_gpio(SSIBus *bus, DeviceState *block, unsigned line)
{
    bus->cs_lines = (SSISelects) { { block, NULL, line }, .count = 1 };
}
