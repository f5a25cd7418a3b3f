/*
 * adesto-capture: what happened on the bus, whichever file it came from
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>
#include "tool.h"
#include "traffic.h"

static G_GNUC_NORETURN void fail(const char *cause)
{
    die("cannot keep a temporary file in %s: %s\nSet TMPDIR to a folder with "
        "room.", g_get_tmp_dir(), cause);
}

Traffic *traffic_new(void)
{
    g_autofree char *name =
        g_build_filename(g_get_tmp_dir(), "adesto-capture-XXXXXX", NULL);
    Traffic *traffic = g_new0(Traffic, 1);

    traffic->fd = g_mkstemp_full(name, O_RDWR | O_CLOEXEC, 0600);
    if (traffic->fd < 0 || unlink(name) != 0) {
        fail(g_strerror(errno));
    }
    traffic->unwritten = g_array_new(false, false, sizeof(Event));
    return traffic;
}

static void flush(Traffic *traffic)
{
    const char *data = traffic->unwritten->data;
    size_t left = traffic->unwritten->len * sizeof(Event);

    for (ssize_t count; left > 0; data += count, left -= count) {
        count = write(traffic->fd, data, left);
        if (count < 0) {
            fail(g_strerror(errno));
        }
    }
    g_array_set_size(traffic->unwritten, 0);
}

void traffic_add(Traffic *traffic, Event event)
{
    g_array_append_val(traffic->unwritten, event);
    traffic->count++;
    if (traffic->unwritten->len == CURSOR_EVENTS) {
        flush(traffic);
    }
}

void traffic_free(Traffic *traffic)
{
    close(traffic->fd);
    g_array_unref(traffic->unwritten);
    g_free(traffic);
}

const Event *cursor_next(Cursor *cursor)
{
    Traffic *traffic = cursor->traffic;
    size_t size =
        MIN(traffic->count - cursor->next, CURSOR_EVENTS) * sizeof(Event);

    if (size == 0) {
        return NULL;
    }
    if (cursor->next % CURSOR_EVENTS == 0) {
        flush(traffic);
        if (pread(traffic->fd, cursor->events, size,
                  (off_t)(cursor->next * sizeof(Event))) != (ssize_t)size) {
            fail("it cannot be read back");
        }
    }
    return &cursor->events[cursor->next++ % CURSOR_EVENTS];
}

bool cursor_outline(Cursor *cursor, Outline *outline)
{
    const Event *event = cursor_next(cursor);

    *outline = (Outline) { };
    if (!event) {
        return false;
    }
    while ((event = cursor_next(cursor)) && event->kind == EVENT_CLOCKS) {
        /* A line that floats may take some clocks to settle. */
        uint8_t idle = outline->received[0] & 1 ? 0xff : 0;

        if (event->clocks < 8) {
            outline->odd_clocks = event->clocks;
            continue;
        }
        outline->is_answered |= outline->bytes && event->bits[MISO] != idle;
        if (outline->bytes < OUTLINE_BYTES) {
            outline->sent[outline->bytes] = event->bits[MOSI];
            outline->received[outline->bytes] = event->bits[MISO];
        }
        outline->bytes++;
    }
    outline->is_unfinished = !event || event->kind == EVENT_CAPTURE_ENDS;
    return true;
}
