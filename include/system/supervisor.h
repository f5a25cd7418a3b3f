/*
 * A supervisor runs one guest after another in the same QEMU
 *
 * So it takes over where the guest would end QEMU or write to its terminal.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef SYSTEM_SUPERVISOR_H
#define SYSTEM_SUPERVISOR_H

typedef struct Supervisor {
    /* By semihosting */
    void (*guest_writes)(const void *text, size_t size);
    void (*guest_exits)(int status);
    /* By a shutdown request */
    void (*guest_shuts_down)(bool by_reset, int status);
    /* By cpu_abort(). It need not return. */
    void (*guest_aborts)(void);
    /* Whether it drops stale translations itself when it loads a state */
    bool keeps_code;
} Supervisor;

#ifdef CONFIG_USER_ONLY
static Supervisor *const supervisor;
#else
/* NULL unless a device has taken on that role */
extern Supervisor *supervisor;
#endif

#endif
