/*
 * adesto-capture: which channel has which signal
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "hw/block/adesto/memory.h"
#include "readers.h"

#define NAMES_SHOWN 16

/* Any word of a name will do, as in "SPI1_SCK" and "flash CS#". */
static const struct {
    const char *title;
    const char *option;
    const char *usual_names;
} signals[SIGNALS] = {
    [SCK] = { "the clock", "clk", "s?clk|sck|clock" },
    [CS] = { "chip select", "cs",
             "n?(cs|ss|ce|ssel)[nb0-9]?|(chip)?select|enable" },
    [MOSI] = { "MOSI", "mosi", "mosi|s?di|si|din|copi|pico|s?io0" },
    [MISO] = { "MISO", "miso", "miso|s?do|so|dout|cipo|poci|s?io1" },
    [IO2] = { "WP#", "wp", "n?wpn?|s?io2" },
    [IO3] = { "HOLD#", "hold", "n?holdn?|s?io3" },
};

static bool has_usual_name(const char *name, int signal)
{
    g_autofree char *pattern =
        g_strdup_printf("(?<![a-z])(q?spi|flash)?(%s)(?![a-z0-9])",
                        signals[signal].usual_names);

    return g_regex_match_simple(pattern, name, G_REGEX_RAW | G_REGEX_CASELESS,
                                0);
}

/* "3" will do for "D3" and "Channel 3". */
static bool has_number(const char *name, const char *number)
{
    static const char *const prefixes[] = { "d", "ch", "channel " };

    for (size_t i = 0; i < G_N_ELEMENTS(prefixes); i++) {
        size_t length = strlen(prefixes[i]);

        if (g_ascii_strncasecmp(name, prefixes[i], length) == 0 &&
            g_ascii_isdigit(number[0]) && g_str_equal(name + length, number)) {
            return true;
        }
    }
    return false;
}

static bool suits(const char *name, const Wiring *wiring, int signal)
{
    const char *chosen = wiring->channels[signal];

    if (chosen) {
        return g_ascii_strcasecmp(name, chosen) == 0 ||
               has_number(name, chosen);
    }
    for (int other = 0; other < SIGNALS; other++) {
        if (wiring->channels[other] &&
            g_ascii_strcasecmp(name, wiring->channels[other]) == 0) {
            return false;
        }
    }
    return has_usual_name(name, signal);
}

static bool refuse(char **names, const Wiring *wiring, int signal,
                   unsigned matches, GError **error)
{
    const char *chosen = wiring->channels[signal];
    g_autoptr(GString) list = g_string_new(NULL);
    g_autofree char *cause =
        matches ? g_strdup_printf("%u channels might be %s", matches,
                                  signals[signal].title) :
        chosen ? g_strdup_printf("no channel is named '%s'", chosen) :
        g_strdup_printf("no channel's name says that it is %s",
                        signals[signal].title);

    for (int i = 0; names[i] && i < NAMES_SHOWN; i++) {
        g_string_append_printf(list, "%s'%.20s'", i ? ", " : "", names[i]);
    }
    g_set_error(error, ADESTO_ERROR, 0, "%s\nGive --%s one of these: %s", cause,
                signals[signal].option, list->str);
    return false;
}

bool find_channels(char **names, const Wiring *wiring, unsigned needed,
                   int found[SIGNALS], GError **error)
{
    for (int signal = 0; signal < SIGNALS; signal++) {
        unsigned matches = 0;

        for (int i = 0; names[i]; i++) {
            if (suits(names[i], wiring, signal)) {
                found[signal] = i;
                matches++;
            }
        }
        if (matches == 1) {
            continue;
        }
        if ((needed & 1 << signal) || wiring->channels[signal]) {
            return refuse(names, wiring, signal, matches, error);
        }
        found[signal] = NO_CHANNEL;
    }
    for (int signal = 0; signal < SIGNALS; signal++) {
        for (int other = 0; other < signal; other++) {
            if (found[signal] != NO_CHANNEL && found[signal] == found[other]) {
                g_set_error(error, ADESTO_ERROR, 0, "'%.20s' cannot be both %s "
                            "and %s\nName them with --%s and --%s.",
                            names[found[signal]], signals[other].title,
                            signals[signal].title, signals[other].option,
                            signals[signal].option);
                return false;
            }
        }
    }
    return true;
}
