/*
 * The firmware's ways to speak to the host
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef CONSOLE_H
#define CONSOLE_H

/* Print on the UART. Of printf's conversions it knows %s, %u and %x. */
void print(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* End QEMU with this exit status, or just stop if it has no -semihosting. */
_Noreturn void semihosting_exit(int status);

#endif
