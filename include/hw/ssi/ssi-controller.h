/*
 * What QEMU's SSI controllers and boards call for a flash that a user adds
 *
 * ssi.h includes this file.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SSI_CONTROLLER_H
#define HW_SSI_CONTROLLER_H

#include "exec/hwaddr.h"

/**
 * ssi_bus_set_cs_gpio: declare the one chip select that a board provides
 * @bus: SSI bus, of a controller that has no such line
 * @block: the device that drives it
 * @line: index among the unnamed outputs of @block
 *
 * A controller that has such lines makes them GPIO outputs named "cs".
 */
void ssi_bus_set_cs_gpio(SSIBus *bus, DeviceState *block, unsigned line);

/**
 * ssi_transfer_frame: transfer a frame of any width
 * @bus: SSI bus
 * @val: the frame
 * @bits: its width, at most 32
 *
 * A peripheral that counts bytes gets it a byte at a time, high byte first.
 */
uint32_t ssi_transfer_frame(SSIBus *bus, uint32_t val, unsigned bits);

/**
 * ssi_bus_counts_bytes: whether a selected peripheral counts bytes
 * @bus: SSI bus
 *
 * If so, the controller must make one transfer for each dummy byte.
 */
bool ssi_bus_counts_bytes(SSIBus *bus);

/* Direct mapping, which ssi-window.h explains */

/* What a controller sends before the data of a read */
typedef struct SSIReadCommand {
    uint8_t opcode;
    uint8_t address_bytes;
    uint8_t dummy_bytes;
} SSIReadCommand;

/*
 * Fill in @command, or return false if a read of the window is more than
 * that one command to the same flash, with no lasting effect.
 */
typedef bool SSIWindowDescribe(void *opaque, SSIReadCommand *command);

/**
 * ssi_bus_add_window: let arrays be mapped in a controller's window
 * @bus: SSI bus
 * @mr: the window; as RAM does, it must take reads of 1 to 8 bytes
 * @describe: asked before each mapping
 * @opaque: for @describe
 */
void ssi_bus_add_window(SSIBus *bus, MemoryRegion *mr,
                        SSIWindowDescribe *describe, void *opaque);

/**
 * ssi_window_begin_read: call before selecting the flash for a window read
 * @bus: SSI bus
 */
void ssi_window_begin_read(SSIBus *bus);

/**
 * ssi_window_end_read: call after deselecting it
 * @bus: SSI bus
 * @mr: the window
 * @offset: where in it the guest has read
 * @address: the address that was sent for it
 */
void ssi_window_end_read(SSIBus *bus, MemoryRegion *mr, hwaddr offset,
                         uint32_t address);

/**
 * ssi_bus_unmap: end the mappings in all the windows of a bus
 * @bus: SSI bus
 *
 * A controller calls this when its settings change. Reset, and any select
 * but that of a window read, do so by themselves.
 */
void ssi_bus_unmap(SSIBus *bus);

#endif
