/*
 * Adesto serial flash: the nearest part, for a -device that QEMU does not know
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/block/adesto/part.h"
#include "monitor/qdev.h"
#include "qapi/error.h"
#include "qemu/module.h"

static void suggest_part(const char *driver, Error **errp)
{
    g_autofree char *name = g_ascii_strdown(driver, -1);
    const AdestoPart *nearest = adesto_part_nearest(name);
    const char *missing = adesto_part_without_datasheet(name);

    if (!strstr(name, "adesto") && !strstr(name, "45db") &&
        !strstr(name, "25sf") && !g_str_has_prefix(name, "at25")) {
        return;
    }
    if (missing) {
        error_append_hint(errp, "We have no datasheet for the %s, so it is not "
                          "modelled. The nearest NOR part is adesto-%s.\n",
                          missing, nearest->name);
    } else if (nearest) {
        error_append_hint(errp, "Did you mean adesto-%s?\n", nearest->name);
    }
    error_append_hint(errp, "To list the Adesto parts, run QEMU with "
                      "-device help | grep adesto\n");
}

static void adesto_register_suggestions(void)
{
    qdev_suggest_driver = suggest_part;
}

type_init(adesto_register_suggestions)
