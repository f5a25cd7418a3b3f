/*
 * adesto-sweep in QEMU: what the guest prints, and what QEMU does
 *
 * Both would go to the terminal. They become events instead, so that none is
 * lost or taken for the other, and all are in order with the writes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "chardev/char-fd.h"
#include "hw/qemu-compat.h"
#include "io/channel-file.h"
#include "qapi/error.h"
#include "qemu/log.h"
#include "qemu/main-loop.h"
#include "qemu/units.h"
#include "probe.h"

#define TYPE_SWEEP_CONSOLE "sweep-console"

/* A longer line is asked about in pieces. */
#define LONGEST_LINE (1 * MiB)
/* Most boots print what the last one did, and an answer takes a while. */
#define KNOWN_LINES 4096
#define LONGEST_KNOWN_LINE 256

static struct {
    uint32_t rules;
    GString *line;
    GString *marked_line;
    GHashTable *harmless;
} console;

static bool line_ends_boot(void)
{
    g_autoptr(GBytes) line = g_bytes_new(console.line->str, console.line->len);
    SweepHead answer;

    if (g_hash_table_contains(console.harmless, line)) {
        return false;
    }
    sweep_channel_send(SWEEP_LINE, console.line->str, console.line->len);
    sweep_channel_flush();
    sweep_channel_receive(&answer, true);
    if (answer.kind != SWEEP_DO_GO_ON) {
        return true;
    }
    if (g_hash_table_size(console.harmless) == KNOWN_LINES) {
        g_hash_table_remove_all(console.harmless);
    }
    if (console.line->len <= LONGEST_KNOWN_LINE) {
        g_hash_table_add(console.harmless, g_steal_pointer(&line));
    }
    return false;
}

/* The guest gets no further than the line that ends its boot. */
void sweep_console_write(const void *text, size_t size)
{
    const char *next = text, *end = next + size;

    BQL_LOCK_GUARD();
    while (next < end && sweep_boot_is_running()) {
        const char *newline = memchr(next, '\n', end - next);
        size_t length = (newline ? newline + 1 : end) - next;

        sweep_channel_send(SWEEP_CONSOLE, next, length);
        g_string_append_len(console.line, next, (gssize)length);
        next += length;
        if (newline || console.line->len >= LONGEST_LINE) {
            if (console.rules && line_ends_boot()) {
                sweep_boot_end(SWEEP_STOPPED, 0);
            }
            g_string_truncate(console.line, 0);
        }
    }
}

static void copy_line(GString *to, const GString *from)
{
    g_string_append_len(g_string_truncate(to, 0), from->str, (gssize)from->len);
}

void sweep_console_mark(void)
{
    copy_line(console.marked_line, console.line);
}

void sweep_console_begin(uint32_t rules)
{
    if (rules != console.rules) {
        g_hash_table_remove_all(console.harmless);
    }
    console.rules = rules;
    copy_line(console.line, console.marked_line);
}

static bool is_terminal(QIOChannel *channel)
{
    Object *file = object_dynamic_cast(OBJECT(channel), TYPE_QIO_CHANNEL_FILE);
    struct stat its, ours;

    return file && !fstat(QIO_CHANNEL_FILE(file)->fd, &its) &&
           !fstat(STDOUT_FILENO, &ours) && its.st_dev == ours.st_dev &&
           its.st_ino == ours.st_ino;
}

/* The old channel is kept, since it would close the standard output. */
static int take_chardev(Object *obj, void *opaque)
{
    FDChardev *chardev = (FDChardev *)object_dynamic_cast(obj, TYPE_CHARDEV_FD);

    if (chardev && is_terminal(chardev->ioc_out)) {
        chardev->ioc_out = QIO_CHANNEL(object_new(TYPE_SWEEP_CONSOLE));
    }
    return 0;
}

static ssize_t write_message(void *cookie, const char *text, size_t size)
{
    sweep_channel_send(SWEEP_MESSAGE, text, size);
    sweep_channel_flush();
    return (ssize_t)size;
}

static void take_messages(void)
{
    /* The log keeps the stream that it has, until it is given another name. */
    qemu_set_log_filename("/dev/null", &error_fatal);
    stderr = fopencookie(NULL, "w", (cookie_io_functions_t) {
        .write = write_message,
    });
    setvbuf(stderr, NULL, _IOLBF, 0);
    qemu_set_log_filename(NULL, &error_fatal);
}

void sweep_console_init(void)
{
    console.line = g_string_new(NULL);
    console.marked_line = g_string_new(NULL);
    console.harmless = g_hash_table_new_full(
        g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    object_child_foreach(object_get_container("chardevs"), take_chardev, NULL);
    take_messages();
}

static ssize_t console_writev(QIOChannel *channel, const struct iovec *iov,
                              size_t niov, int *fds, size_t nfds, int flags,
                              Error **errp)
{
    size_t size = 0;

    for (size_t i = 0; i < niov; i++) {
        sweep_console_write(iov[i].iov_base, iov[i].iov_len);
        size += iov[i].iov_len;
    }
    return (ssize_t)size;
}

static void sweep_console_class_init(ObjectClass *klass, ClassData data)
{
    QIO_CHANNEL_CLASS(klass)->io_writev = console_writev;
}

static const TypeInfo sweep_console_types[] = {
    {
        .name = TYPE_SWEEP_CONSOLE,
        .parent = TYPE_QIO_CHANNEL,
        .class_init = sweep_console_class_init,
    },
};

DEFINE_TYPES(sweep_console_types)
