/*
 * An application that says which version it is
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include <stdlib.h>
#include "board.h"

#define TEXT(number) #number
#define GREETING(number) "Running version " TEXT(number)

int main(void)
{
    console_init();
    puts(GREETING(VERSION));
    return EXIT_SUCCESS;
}
