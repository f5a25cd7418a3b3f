/*
 * What adesto-sweep needs of a flash, be it a chip or an MCU's own
 *
 * To the sweep, all that a flash keeps without power is a row of equal units,
 * whose bytes only the flash understands. Everything here runs under the BQL.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_SWEEP_H
#define HW_BLOCK_ADESTO_SWEEP_H

#include "hw/block/adesto/tear.h"
#include "hw/qemu-compat.h"

typedef struct SweepFlash SweepFlash;

/* As the chip's properties of these names. Each boot counts writes from 1. */
typedef struct SweepFaults {
    uint64_t seed;
    uint64_t power_cut;
    uint64_t bad_write;
    bool cut_at_end;
    AdestoTear tear;
    AdestoHalf tear_half;
    uint32_t tear_draw;
} SweepFaults;

/* A program, an erase, or both in one */
typedef struct SweepWrite {
    const char *name;           /* such as "81h Page Erase" */
    const char *text;           /* the same with its place: "... at 0x07ff00" */
    bool erases;
    bool programs;
    bool nested;                /* another write of this flash is suspended */
    uint32_t length;            /* of the data that came with it */
    uint32_t address;           /* the cells that it may change, for peek() */
    uint32_t size;
    uint32_t page_size;         /* 0 if an address says it all */
    const void *operation;      /* for replay(), in another process too */
    size_t operation_size;
} SweepWrite;

typedef struct SweepFlashOps {
    /* These two tell nobody. set_unit() drops code translated from the unit. */
    void (*get_unit)(SweepFlash *flash, uint32_t unit, uint8_t *data);
    void (*set_unit)(SweepFlash *flash, uint32_t unit, const uint8_t *data);
    /* One byte of the array, and which of its bits are weak */
    uint8_t (*peek)(SweepFlash *flash, uint32_t address, uint8_t *weak);
    bool (*has_weak_bits)(SweepFlash *flash);
    /* Whether a write is running or suspended */
    bool (*is_busy)(SweepFlash *flash);

    /* Take on flash->faults, and count writes from 1 again. */
    void (*arm)(SweepFlash *flash);
    /* End the running write as its time would, which may be by its cut. */
    void (*finish)(SweepFlash *flash);
    /* Tear what is under way, and change no more until the next reset. */
    void (*power_off)(SweepFlash *flash);
    /*
     * While the machine is stopped, do a SweepWrite's operation at once: whole,
     * or torn to the bit as if flash->faults had cut it.
     */
    void (*replay)(SweepFlash *flash, const void *operation, bool torn);
    /* Make the files equal to the flash, even if it is in_memory. */
    bool (*store)(SweepFlash *flash);

    /*
     * Optional, for a flash that a machine reset does not put back to power-on,
     * or that tells of its first use. mark() notes all that it would forget
     * without power. rewind() returns to that, with a power cycle or without;
     * it is false if the guest could have told the present units from those.
     */
    void (*mark)(SweepFlash *flash);
    bool (*rewind)(SweepFlash *flash, bool power_cycle);
} SweepFlashOps;

struct SweepFlash {
    /* Given by the flash */
    const SweepFlashOps *ops;
    DeviceState *device;        /* owns the vmstate and the array's region */
    const char *name;           /* "mcu", or the chip's id */
    uint32_t units;
    uint32_t unit_size;
    SweepFaults faults;         /* the user's, until the sweep sets others */

    /* Set by the sweep: leave the files alone, until store() */
    bool in_memory;
};

/* Call it when the device is realized. It costs nothing without a sweep. */
void sweep_flash_register(SweepFlash *flash);

/* Whether a sweep listens. If not, the calls below do nothing. */
bool sweep_is_listening(void);

/* The CPU is at the call site of what may become a write. */
void sweep_flash_addressed(SweepFlash *flash);
/* A cut point: after sweep_flash_addressed(), and before any cell changes */
void sweep_flash_write_begins(SweepFlash *flash, const SweepWrite *write);

typedef enum SweepWriteEnd {
    SWEEP_END_NOW,              /* with cut_at_end, its cut would come now */
    SWEEP_END_MISSED,           /* the host was too late to tell when */
    SWEEP_END_INTERRUPTED,      /* it has been suspended or aborted */
} SweepWriteEnd;

void sweep_flash_write_ends(SweepFlash *flash, SweepWriteEnd how);
/* These units have changed, by a write, a tear, replay() or whatever else. */
void sweep_flash_changed(SweepFlash *flash, uint32_t first, uint32_t count);
/* faults.power_cut has torn its write. The sweep stops the machine. */
void sweep_flash_power_was_cut(SweepFlash *flash);
/* The host could not write a file, which is not the firmware's fault. */
void sweep_host_failed(void);

#endif
