/*
 * Print the core's table of tears as JSON, to be packed into adesto-sweep
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include <glib.h>
#include "../../hw/block/adesto/core/tear.h"

/* The first tear that leaves a program just as this one does */
static const AdestoTearKind *in_a_program(const AdestoTearKind *tear)
{
    const AdestoTearKind *first = adesto_tears;

    while (first->apply != tear->apply || first->weakens != tear->weakens) {
        first++;
    }
    return first;
}

int main(void)
{
    for (int number = 0; number < ADESTO_TEAR_COUNT; number++) {
        const AdestoTearKind *tear = &adesto_tears[number];

        if (!tear->name) {
            g_printerr("tear %d has no row in tear.c\n", number);
            return 1;
        }
        printf("%c{\"name\": \"%s\", \"draws\": %u, \"erase_draws\": %u, "
               "\"in_a_program\": \"%s\"}\n", number ? ',' : '[', tear->name,
               tear->draws, tear->erase_draws, in_a_program(tear)->name);
    }
    printf("]\n");
    return 0;
}
