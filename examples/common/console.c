/*
 * The firmware's ways to speak to the host
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdarg.h>
#include <stdint.h>
#include "console.h"
#include "ast2500.h"

/* Arm semihosting */
#define SYS_EXIT_EXTENDED               0x20
#define ADP_STOPPED_APPLICATION_EXIT    0x20026

static void uart_send(char byte)
{
    while (!(REG32(UART_BASE + UART_LINE_STATUS) & LINE_STATUS_TX_EMPTY)) {
        /* Wait for room. */
    }
    REG32(UART_BASE + UART_DATA) = byte;
}

static void print_char(char c)
{
    if (c == '\n') {
        uart_send('\r');
    }
    uart_send(c);
}

static void print_string(const char *string)
{
    while (*string) {
        print_char(*string++);
    }
}

static void print_number(unsigned number, unsigned base)
{
    if (number >= base) {
        print_number(number / base, base);
    }
    print_char("0123456789abcdef"[number % base]);
}

void print(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    for (const char *c = format; *c; c++) {
        if (*c != '%') {
            print_char(*c);
        } else if (*++c == 's') {
            print_string(va_arg(arguments, const char *));
        } else {
            print_number(va_arg(arguments, unsigned), *c == 'x' ? 16 : 10);
        }
    }
    va_end(arguments);
}

_Noreturn void semihosting_exit(int status)
{
    const int block[] = { ADP_STOPPED_APPLICATION_EXIT, status };
    register int operation __asm__("r0") = SYS_EXIT_EXTENDED;
    register const int *argument __asm__("r1") = block;

    /* The host reads the block behind the compiler's back. */
    __asm__ volatile("svc 0x123456"
                     : : "r"(operation), "r"(argument) : "memory");
    __builtin_unreachable();
}
