/*
 * What the fuzz targets share
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_FUZZ_H
#define ADESTO_FUZZ_H

#include <stdbool.h>
#include <stdint.h>
#include <glib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The fuzzer's input, read as a row of choices */
typedef struct Choices {
    const uint8_t *data;
    size_t left;
} Choices;

/* A little-endian number; the bytes past the end of the input are 0. */
static inline uint64_t take(Choices *choices, size_t bytes)
{
    uint64_t value = 0;

    for (size_t i = 0; i < bytes && choices->left; i++, choices->left--) {
        value |= (uint64_t)*choices->data++ << 8 * i;
    }
    return value;
}

/* A parser either succeeds or says why not. Frees @error. */
static inline void check_outcome(bool succeeded, GError *error)
{
    g_assert_true(succeeded == !error);
    if (error) {
        g_assert_true(g_utf8_validate(error->message, -1, NULL));
        g_error_free(error);
    }
}

#endif
