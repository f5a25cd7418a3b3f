/*
 * adesto-sweep in QEMU: noticing a write to one of QEMU's own SPI flashes
 *
 * Many boards have some. No saved state holds their contents, so they cannot be
 * put back, and one boot would find what another had written.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/ssi/ssi.h"
#include "probe.h"

/* Every write needs it first. */
#define WRITE_ENABLE 0x06

typedef struct Stranger {
    SSIPeripheralClass watched;
    SSIPeripheralClass *original;
    bool expects_opcode;
} Stranger;

static bool were_written;

static uint32_t watch_transfer(SSIPeripheral *dev, uint32_t value)
{
    Stranger *stranger = container_of(dev->spc, Stranger, watched);

    were_written |= stranger->expects_opcode && (uint8_t)value == WRITE_ENABLE;
    stranger->expects_opcode = false;
    return stranger->original->transfer(dev, value);
}

static int watch_cs(SSIPeripheral *dev, bool level)
{
    Stranger *stranger = container_of(dev->spc, Stranger, watched);

    stranger->expects_opcode = true;
    return stranger->original->set_cs(dev, level);
}

static int watch(Object *obj, void *opaque)
{
    if (object_dynamic_cast(obj, "m25p80-generic")) {
        SSIPeripheral *dev = SSI_PERIPHERAL(obj);
        Stranger *stranger = g_new(Stranger, 1);

        *stranger = (Stranger) { *dev->spc, dev->spc, true };
        stranger->watched.transfer = watch_transfer;
        stranger->watched.set_cs = watch_cs;
        dev->spc = &stranger->watched;
    }
    return 0;
}

void sweep_strangers_watch(void)
{
    object_child_foreach_recursive(qdev_get_machine(), watch, NULL);
}

bool sweep_strangers_were_written(void)
{
    return were_written;
}
