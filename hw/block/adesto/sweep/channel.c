/*
 * adesto-sweep in QEMU: the two pipes to the sweep
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include <poll.h>
#include "qapi/error.h"
#include "qemu/lockable.h"
#include "qemu/main-loop.h"
#include "qemu/thread.h"
#include "qemu/units.h"
#include "system/cpu-timers.h"
#include "system/runstate.h"
#include "probe.h"

#define CHUNK (64 * KiB)
#define NO_TEXT UINT_MAX

static struct {
    int commands, events;
    GByteArray *in;
    guint taken;                /* of @in, by the last command */
    QemuMutex lock;             /* for the rest */
    GByteArray *out;
    guint text_at;              /* the last event, if that is SWEEP_CONSOLE */
} channel;

static G_NORETURN void sweep_is_gone(void)
{
    _exit(EXIT_FAILURE);
}

/* On a thread of its own, so that it works whatever holds up the others */
static void *watch_sweep(void *opaque)
{
    struct pollfd hangup = { .fd = channel.events };

    while (poll(&hangup, 1, -1) <= 0) {
        /* Interrupted */
    }
    sweep_is_gone();
}

/* The guest must not notice a sweep that is slow, or suspended. */
static void wait_for(int fd, short events)
{
    struct pollfd ready = { .fd = fd, .events = events };
    bool holds_clock = bql_locked() && runstate_is_running();

    if (holds_clock) {
        cpu_disable_ticks();
    }
    poll(&ready, 1, -1);
    if (holds_clock) {
        cpu_enable_ticks();
    }
}

static void flush_locked(void)
{
    for (size_t sent = 0; sent < channel.out->len;) {
        ssize_t size = write(channel.events, channel.out->data + sent,
                             channel.out->len - sent);

        if (size >= 0) {
            sent += size;
        } else if (errno == EAGAIN || errno == EINTR) {
            wait_for(channel.events, POLLOUT);
        } else {
            sweep_is_gone();
        }
    }
    g_byte_array_set_size(channel.out, 0);
    channel.text_at = NO_TEXT;
}

void sweep_channel_flush(void)
{
    QEMU_LOCK_GUARD(&channel.lock);
    flush_locked();
}

/* A UART sends single bytes, which are gathered in one event. */
void sweep_channel_send(SweepEventKind kind, const void *data, size_t size)
{
    SweepHead head = { kind, size };

    QEMU_LOCK_GUARD(&channel.lock);
    if (kind == SWEEP_CONSOLE && channel.text_at != NO_TEXT) {
        head.size += channel.out->len - channel.text_at - sizeof(head);
        memcpy(channel.out->data + channel.text_at, &head, sizeof(head));
    } else {
        channel.text_at = kind == SWEEP_CONSOLE ? channel.out->len : NO_TEXT;
        g_byte_array_append(channel.out, (void *)&head, sizeof(head));
    }
    g_byte_array_append(channel.out, data, size);
    if (channel.out->len >= CHUNK) {
        flush_locked();
    }
}

static bool has_command(SweepHead *head)
{
    if (channel.in->len < sizeof(*head)) {
        return false;
    }
    memcpy(head, channel.in->data, sizeof(*head));
    return channel.in->len - sizeof(*head) >= head->size;
}

static bool read_more(void)
{
    guint length = channel.in->len;
    ssize_t size;

    g_byte_array_set_size(channel.in, length + CHUNK);
    size = RETRY_ON_EINTR(read(channel.commands, channel.in->data + length,
                               CHUNK));
    if (size == 0) {
        sweep_is_gone();
    }
    g_byte_array_set_size(channel.in, length + MAX(size, 0));
    return size > 0;
}

const void *sweep_channel_receive(SweepHead *head, bool wait)
{
    g_byte_array_remove_range(channel.in, 0, channel.taken);
    channel.taken = 0;
    while (!has_command(head)) {
        if (wait) {
            wait_for(channel.commands, POLLIN);
        }
        if (!read_more() && !wait) {
            return NULL;
        }
    }
    channel.taken = sizeof(*head) + head->size;
    return channel.in->data + sizeof(*head);
}

void sweep_channel_watch(void (*readable)(void *opaque))
{
    qemu_set_fd_handler(channel.commands, readable, NULL, NULL);
}

bool sweep_channel_open(const char *commands, const char *events, Error **errp)
{
    QemuThread thread;

    channel.commands = qemu_open(commands, O_RDONLY | O_NONBLOCK, errp);
    if (channel.commands < 0) {
        return false;
    }
    channel.events = qemu_open(events, O_WRONLY | O_NONBLOCK, errp);
    if (channel.events < 0) {
        return false;
    }
    channel.in = g_byte_array_sized_new(CHUNK);
    channel.out = g_byte_array_sized_new(CHUNK);
    channel.text_at = NO_TEXT;
    qemu_mutex_init(&channel.lock);
    qemu_thread_create(&thread, "sweep-watch", watch_sweep, NULL,
                       QEMU_THREAD_DETACHED);
    return true;
}
