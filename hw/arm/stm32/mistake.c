/*
 * A mistake of the firmware that a board would not forgive
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/mistake.h"
#include "hw/arm/stm32/soc.h"
#include "hw/ssi/ssi-mistakes.h"
#include "qemu/log.h"

/* A text may hold the guest's numbers, so there is no end to them. */
#define MOST_LINES 100

/* The first row that fits the start of the line's name */
static const struct {
    const char *line;
    const char *manual;
} manuals[] = {
    { "F100", "RM0041" },
    { "F1",   "RM0008" },
    { "F2",   "RM0033" },
    { "F401", "RM0368" },
    { "F411", "RM0383" },
    { "F446", "RM0390" },
    { "F4",   "RM0090" },
    { "L4",   "RM0351" },
};

const char *stm32_manual(const STM32SocState *soc)
{
    for (size_t i = 0; i < ARRAY_SIZE(manuals); i++) {
        if (g_str_has_prefix(soc->config.mcu.line->name, manuals[i].line)) {
            return manuals[i].manual;
        }
    }
    return "reference manual";
}

static void log_once(const char *text)
{
    static GHashTable *logged;

    logged = logged ?: g_hash_table_new(g_str_hash, g_str_equal);
    if (g_hash_table_size(logged) < MOST_LINES &&
        !g_hash_table_contains(logged, text)) {
        g_hash_table_add(logged, g_strdup(text));
        qemu_log("%s\n", text);
    }
}

void stm32_report_mistake(STM32SocState *soc, SSIMistake kind, const char *text)
{
    if (qemu_loglevel_mask(LOG_GUEST_ERROR)) {
        log_once(text);
    }
    if (soc->config.strict) {
        ssi_count_board_mistake(kind, text);
    }
}

void stm32_mistake(STM32SocState *soc, const char *format, ...)
{
    g_autofree char *text = NULL;
    va_list arguments;

    va_start(arguments, format);
    text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    stm32_report_mistake(soc, SSI_UNCLOCKED, text);
}
