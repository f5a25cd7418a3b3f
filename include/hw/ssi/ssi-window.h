/*
 * Direct mapping of a flash's array into an SSI controller's window
 *
 * A controller with a memory window makes an SPI transaction of each read.
 * Once the guest has done nothing else on the bus for a while, the SSI core
 * asks the flash whether such a read would return just its array. If so, the
 * array is laid over the window, until anything happens that could change
 * the answer. Writes always reach the controller.
 *
 * None of this is guest-visible state, so none of it migrates.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SSI_WINDOW_H
#define HW_SSI_WINDOW_H

#include "exec/memory.h"
#include "hw/ssi/ssi.h"

/* What a controller sends before the data of a read */
typedef struct SSIReadCommand {
    uint8_t opcode;
    uint8_t address_bytes;
    uint8_t dummy_bytes;
} SSIReadCommand;

typedef struct SSIArray SSIArray;
typedef struct SSIWindow SSIWindow;

/*
 * Whether @command would now return the array and have no other effect. The
 * address must count bytes, and wrap at the size of the array.
 */
typedef bool SSIArrayOffer(SSIPeripheral *dev, const SSIReadCommand *command);

/*
 * Fill in @command, or return false if a read of the window is more than
 * that one command to the same flash, with no lasting effect.
 */
typedef bool SSIWindowDescribe(void *opaque, SSIReadCommand *command);

/* The fields of these two are private to the SSI core. */

struct SSIArray {
    MemoryRegion rom;
    MemoryRegion overlay;       /* the part of it that falls in the window */
    SSIPeripheral *dev;
    SSIArrayOffer *offer;
    SSIWindow *window;          /* where it is, or last was */
    int64_t origin;             /* the offset there of its first byte */
    hwaddr stale_start;         /* changed since it was last mapped */
    hwaddr stale_end;
};

struct SSIWindow {
    SSIBus *bus;
    MemoryRegion *mr;
    SSIWindowDescribe *describe;
    void *opaque;
    QSLIST_ENTRY(SSIWindow) next;

    unsigned reads;             /* since the bus was last used otherwise */
    unsigned trust;             /* mappings that may yet be made early */
    unsigned detours;           /* accesses that the overlay has passed on */
    bool update_queued;
    SSIArray *wanted;           /* to be mapped once the vCPUs have stopped */
    int64_t wanted_origin;
    SSIArray *placed;           /* lies over the window, mapped or not */
    SSIReadCommand command;     /* what the mapping stands for */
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

/**
 * ssi_window_init: let arrays be mapped in a controller's window
 * @window: the state for it
 * @bus: SSI bus
 * @mr: the window; as RAM does, it must take reads of 1 to 8 bytes
 * @describe: asked before each mapping
 * @opaque: for @describe
 */
void ssi_window_init(SSIWindow *window, SSIBus *bus, MemoryRegion *mr,
                     SSIWindowDescribe *describe, void *opaque);

/**
 * ssi_window_begin_read: call before selecting the flash for a window read
 * @window: the window
 */
void ssi_window_begin_read(SSIWindow *window);

/**
 * ssi_window_end_read: call after deselecting it
 * @window: the window
 * @offset: where in the window the guest has read
 * @address: the address that was sent for it
 */
void ssi_window_end_read(SSIWindow *window, hwaddr offset, uint32_t address);

/**
 * ssi_bus_unmap: end the mappings in all the windows of a bus
 * @bus: SSI bus
 *
 * A controller calls this when its settings change. Reset, and any select
 * but that of a window read, do so by themselves.
 */
void ssi_bus_unmap(SSIBus *bus);

#endif
