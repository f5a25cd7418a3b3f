/*
 * adesto-sweep in QEMU: what the probe's files offer each other
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_SWEEP_PROBE_H
#define HW_BLOCK_ADESTO_SWEEP_PROBE_H

#include "flashes.h"
#include "protocol.h"

/* channel.c: QEMU exits as soon as the sweep is gone. */
bool sweep_channel_open(const char *commands, const char *events, Error **errp);
void sweep_channel_watch(void (*readable)(void *opaque));
/* The next command's bytes, until the next call. NULL if none has come. */
const void *sweep_channel_receive(SweepHead *head, bool wait);
/* From any thread. Events wait in a buffer until the next flush. */
void sweep_channel_send(SweepEventKind kind, const void *data, size_t size);
void sweep_channel_flush(void);

/* console.c */
void sweep_console_init(void);
void sweep_console_begin(uint32_t rules);
void sweep_console_mark(void);
void sweep_console_write(const void *text, size_t size);

/* recorder.c */
void sweep_recorder_begin(bool record, uint32_t dumps);
bool sweep_recorder_is_on(void);
void sweep_recorder_addressed(SweepFlash *flash);
void sweep_recorder_write_begins(SweepFlash *flash, const SweepWrite *write);
void sweep_recorder_write_ends(SweepFlash *flash, SweepWriteEnd how);
void sweep_recorder_changed(SweepFlash *flash, uint32_t first, uint32_t count);

/* stage.c */
void sweep_stage_init(void);
void sweep_stage_load(SweepFlash *flash, const uint8_t *units, size_t size);
void sweep_stage_changed(SweepFlash *flash, uint32_t first, uint32_t count);
bool sweep_stage_has_weak_bits(void);

/* boot.c */
void sweep_boot_init(bool in_memory);
void sweep_boot_start(const SweepBoot *request);
void sweep_boot_end(SweepEnding ending, int status);
bool sweep_boot_is_running(void);
bool sweep_boot_mark(void);
void sweep_boot_chip_selected(void);
void sweep_boot_flash_used(void);

/* rewind.c: all of the machine but its flashes */
bool sweep_machine_mark(bool at_power_on);
bool sweep_machine_rewind(void);

/* ram.c */
bool sweep_ram_mark(void);
void sweep_ram_rewind(void);

/* strangers.c */
void sweep_strangers_watch(void);
bool sweep_strangers_were_written(void);

/* chip.c */
void sweep_register_chips(void);

#endif
