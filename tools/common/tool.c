/*
 * What our command-line tools share: messages, help and the names of parts
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include "tool.h"

#define LINE_WIDTH 76

int failure_status = EXIT_FAILURE;
static const char *tool_name;

void tool_start(const char *name)
{
    tool_name = name;
    setlocale(LC_CTYPE, "");
    /* A limit on the size of files is then an error that we can explain. */
    signal(SIGXFSZ, SIG_IGN);
}

int tool_finish(int status)
{
    if (fflush(stdout) != 0 || ferror(stdout)) {
        die("cannot write to standard output: %s", g_strerror(errno));
    }
    return status;
}

static G_GNUC_PRINTF(1, 0) void print_message(const char *format, va_list args)
{
    g_autofree char *message = g_strdup_vprintf(format, args);

    fflush(stdout);
    fprintf(stderr, "%s: %s\n", tool_name, message);
}

void die(const char *format, ...)
{
    va_list args;

    va_start(args, format);
    print_message(format, args);
    va_end(args);
    exit(failure_status);
}

void remark(const char *format, ...)
{
    va_list args;

    va_start(args, format);
    print_message(format, args);
    va_end(args);
}

/* GLib's own --help has an ellipsis that the C locale turns into "?". */
void print_help(GOptionContext *context)
{
    g_autofree char *text = g_option_context_get_help(context, true, NULL);
    g_autoptr(GString) help = g_string_new(g_strchomp(text));

    g_string_replace(help, "\u2026", "...", 0);
    puts(help->str);
}

char *part_names(void)
{
    GString *names = g_string_new(" ");
    size_t line_start = 0;

    for (size_t i = 0; i < adesto_part_count; i++) {
        const char *name = adesto_parts[i].name;

        if (names->len - line_start + strlen(name) > LINE_WIDTH) {
            line_start = names->len;
            g_string_append(names, "\n ");
        }
        g_string_append_printf(names, " %s%s", name,
                               i + 1 < adesto_part_count ? "," : "");
    }
    return g_string_free(names, false);
}

const AdestoPart *parse_part(const char *text)
{
    const AdestoPart *part = adesto_part_find(text);

    if (!part) {
        const AdestoPart *nearest = adesto_part_nearest(text);
        const char *missing = adesto_part_without_datasheet(text);

        if (missing) {
            die("we have no datasheet for the %s, so it is not modelled\n"
                "The nearest NOR part is %s.", missing, nearest->name);
        }
        die("there is no part named '%s'\n%sThese are the parts:\n%s", text,
            nearest ? g_strdup_printf("Did you mean %s? ", nearest->name) : "",
            part_names());
    }
    return part;
}

uint32_t parse_page_size(const AdestoPart *part, const char *text)
{
    guint64 size;

    if (g_ascii_string_to_unsigned(text, 10, 1, UINT16_MAX, &size, NULL) &&
        adesto_part_has_page_size(part, size)) {
        return size;
    }
    if (adesto_part_spare_size(part)) {
        die("the %s's page size is %u or %u, not '%s'", part->label,
            part->binary_page_size, part->full_page_size, text);
    }
    die("the %s's page size is always %u, not '%s'", part->label,
        part->binary_page_size, text);
}
