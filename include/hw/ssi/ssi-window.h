/*
 * Direct mapping of a flash's array into an SSI controller's window
 *
 * A controller with a memory window makes an SPI transaction of each read.
 * Once the guest has done nothing else on the bus for a while, the SSI core
 * asks the flash whether such a read would return just its array. If so, the
 * array is laid over the window, until anything happens that could change
 * the answer. Writes always reach the controller.
 *
 * None of this is guest-visible state, so none of it migrates. This file is
 * the flash's side, and ssi-controller.h has the controller's.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SSI_WINDOW_H
#define HW_SSI_WINDOW_H

#include "hw/qemu-compat.h"
#include "hw/ssi/ssi.h"

typedef struct SSIArray SSIArray;
typedef struct SSIWindow SSIWindow;

/*
 * Whether @command would now return the array and have no other effect. The
 * address must count bytes, and wrap at the size of the array.
 */
typedef bool SSIArrayOffer(SSIPeripheral *dev, const SSIReadCommand *command);

/* Its fields are private to the SSI core. */
struct SSIArray {
    MemoryRegion rom;
    MemoryRegionOps ops;
    MemoryRegion overlay;       /* the part of it that falls in the window */
    SSIPeripheral *dev;
    SSIArrayOffer *offer;
    SSIWindow *window;          /* where it is, or last was */
    int64_t origin;             /* the offset there of its first byte */
    hwaddr stale_start;         /* changed since it was last mapped */
    hwaddr stale_end;
};

/**
 * ssi_array_init: allocate an array that controllers may map
 * @array: the array, usually a field of @dev
 * @dev: its peripheral, which must count bytes
 * @name: name of the memory region
 * @size: a power of two
 * @offer: asked before each mapping
 * @errp: error pointer
 *
 * Returns the bytes, which the peripheral has to migrate, or NULL.
 */
void *ssi_array_init(SSIArray *array, SSIPeripheral *dev, const char *name,
                     uint64_t size, SSIArrayOffer *offer, Error **errp);

/**
 * ssi_array_changed: report a write, so that no stale code is run
 * @array: the array
 * @offset: first byte written
 * @size: number of bytes
 */
void ssi_array_changed(SSIArray *array, hwaddr offset, hwaddr size);

/**
 * ssi_array_recheck: end the mapping unless the offer still stands
 * @array: the array
 *
 * Call this after an event that did not come over the bus, such as a change
 * of a pin.
 */
void ssi_array_recheck(SSIArray *array);

#endif
