/*
 * adesto-img: sets of addresses, for messages
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_SPANS_H
#define ADESTO_IMG_SPANS_H

#include <stdint.h>
#include <glib.h>

typedef struct Spans Spans;

Spans *spans_new(void);
void spans_free(Spans *spans);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Spans, spans_free)

/* In any order. An address that is added twice counts once. */
void spans_add(Spans *spans, uint64_t start, uint64_t length);

uint64_t spans_count(Spans *spans);
/* Of a set that is not empty */
uint64_t spans_lowest(Spans *spans);

/* "260 bytes at 0x0-0xff and 0x400-0x403" */
char *spans_describe(Spans *spans);

#endif
