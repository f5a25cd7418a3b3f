/*
 * The print() of console.h, for firmware that also runs on the AST2500
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdarg.h>
#include "board.h"
#include "console.h"

static void print_hexadecimal(unsigned number)
{
    const char digit[] = { "0123456789abcdef"[number % 16], '\0' };

    if (number >= 16) {
        print_hexadecimal(number / 16);
    }
    board_print(digit);
}

void print(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    for (const char *c = format; *c; c++) {
        if (*c != '%') {
            board_print((const char[]) { *c, '\0' });
        } else if (*++c == 's') {
            board_print(va_arg(arguments, const char *));
        } else if (*c == 'x') {
            print_hexadecimal(va_arg(arguments, unsigned));
        } else {
            board_print_number(va_arg(arguments, unsigned));
        }
    }
    va_end(arguments);
}
