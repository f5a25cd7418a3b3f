/*
 * Choosing the parts and page sizes that a script is played on
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "player.h"

bool options_admit(Config config)
{
    return part_list_admits(options.parts, config.part) &&
           (!options.page_size ||
            datasheet_page_size(config.part, options.page_size) ==
            config.page_size);
}

static bool is_admitted(Config config, const void *unused)
{
    return options_admit(config);
}

static bool is_invited(Config config, const Script *script)
{
    return part_list_invites(script->parts, config.part) ||
           part_list_invites(options.parts, config.part);
}

static bool is_expected(Config config, const void *script)
{
    return config.part->is_default || is_invited(config, script);
}

static bool is_no_surprise(Config config, const void *script)
{
    return !config.part->is_last_resort || is_invited(config, script);
}

bool prefer_configs(Script *script, ConfigTest *test, const void *data)
{
    GArray *passed = g_array_new(FALSE, FALSE, sizeof(Config));

    for (unsigned i = 0; i < script->configs->len; i++) {
        Config config = g_array_index(script->configs, Config, i);

        if (test(config, data)) {
            g_array_append_val(passed, config);
        }
    }
    if (passed->len == 0) {
        g_array_unref(passed);
        return false;
    }
    g_array_unref(script->configs);
    script->configs = passed;
    return true;
}

bool choose_configs(Script *script, GError **error)
{
    if (!prefer_configs(script, is_admitted, NULL)) {
        g_array_set_size(script->configs, 0);
        return true;
    }
    if (options.image) {
        g_free(script->image);
        script->image = g_strdup(options.image);
    }
    if (script->image && !image_narrow_by_nvram(script, error)) {
        return false;
    }
    prefer_configs(script, is_no_surprise, script);
    if (script->image && !image_narrow_by_length(script, error)) {
        return false;
    }
    /* If only other parts fit, as with 528-byte pages, those are meant. */
    prefer_configs(script, is_expected, script);
    return true;
}
