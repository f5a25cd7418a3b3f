/*
 * adesto-img: sets of addresses, for messages
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include "cli.h"
#include "spans.h"

#define SPANS_SHOWN 4

typedef struct Span {
    uint64_t start;
    uint64_t end;
} Span;

struct Spans {
    GArray *list;
};

Spans *spans_new(void)
{
    Spans *spans = g_new(Spans, 1);

    spans->list = g_array_new(false, false, sizeof(Span));
    return spans;
}

void spans_free(Spans *spans)
{
    g_array_unref(spans->list);
    g_free(spans);
}

static Span *span_at(const Spans *spans, unsigned index)
{
    return &g_array_index(spans->list, Span, index);
}

void spans_add(Spans *spans, uint64_t start, uint64_t length)
{
    Span *last = spans->list->len ? span_at(spans, spans->list->len - 1) : NULL;
    Span span = { start, start + length };

    if (last && last->start <= span.start && span.start <= last->end) {
        last->end = MAX(last->end, span.end);
    } else if (length) {
        g_array_append_val(spans->list, span);
    }
}

static int by_start(const void *a, const void *b)
{
    const Span *first = a, *second = b;

    return (first->start > second->start) - (first->start < second->start);
}

/* Sorts the spans and joins those that touch. */
static void tidy(Spans *spans)
{
    g_autoptr(GArray) loose = spans->list;

    g_array_sort(loose, by_start);
    spans->list = g_array_new(false, false, sizeof(Span));
    for (unsigned i = 0; i < loose->len; i++) {
        Span span = g_array_index(loose, Span, i);

        spans_add(spans, span.start, span.end - span.start);
    }
}

uint64_t spans_count(Spans *spans)
{
    uint64_t count = 0;

    tidy(spans);
    for (unsigned i = 0; i < spans->list->len; i++) {
        count += span_at(spans, i)->end - span_at(spans, i)->start;
    }
    return count;
}

uint64_t spans_lowest(Spans *spans)
{
    tidy(spans);
    return span_at(spans, 0)->start;
}

char *spans_describe(Spans *spans)
{
    uint64_t bytes = spans_count(spans);
    unsigned count = spans->list->len;
    GString *text = g_string_new(NULL);

    g_string_printf(text, "%" PRIu64 " byte%s", bytes, plural(bytes));
    for (unsigned i = 0; i < count; i++) {
        /* The lowest addresses and the highest tell the most. */
        if (i >= SPANS_SHOWN - 1 && i < count - 1) {
            g_string_append(text, i == SPANS_SHOWN - 1 ? ", ..." : "");
            continue;
        }
        g_string_append_printf(text, "%s0x%" PRIx64 "-0x%" PRIx64,
                               !i ? " at " : i < count - 1 ? ", " : " and ",
                               span_at(spans, i)->start,
                               span_at(spans, i)->end - 1);
    }
    return g_string_free(text, false);
}
