/*
 * Finding scripts by name or path
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "player.h"

#define SUFFIX ".spi"

static gint compare_paths(gconstpointer a, gconstpointer b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static bool names_a_script(const char *path)
{
    const char *suffix = strrchr(path, '.');

    return suffix && g_ascii_strcasecmp(suffix, SUFFIX) == 0;
}

/* Appends the scripts below @path, without following links to folders. */
static void find_scripts(const char *path, GPtrArray *paths)
{
    g_autoptr(GDir) dir = g_dir_open(path, 0, NULL);
    const char *entry;

    while (dir && (entry = g_dir_read_name(dir))) {
        g_autofree char *child = g_build_filename(path, entry, NULL);

        if (entry[0] == '.') {
            continue;
        }
        if (names_a_script(entry)) {
            g_ptr_array_add(paths, g_steal_pointer(&child));
        } else if (!g_file_test(child, G_FILE_TEST_IS_SYMLINK)) {
            find_scripts(child, paths);
        }
    }
}

/* "nor/hold" for one of ours, else the path */
static char *name_of(const char *path)
{
    g_autofree char *prefix = g_strconcat(options.scenario_dir, "/", NULL);

    if (!g_str_has_prefix(path, prefix) || !names_a_script(path)) {
        return g_strdup(path);
    }
    path += strlen(prefix);
    return g_strndup(path, strlen(path) - strlen(SUFFIX));
}

char *library_name(const Script *script)
{
    return name_of(script->path);
}

/* "nor/hold" answers to itself, "nor", "hold" and patterns like "*old". */
static bool answers_to(const char *path, const char *pattern)
{
    g_autofree char *name = name_of(path);
    g_autofree char *folder = g_path_get_dirname(name);
    g_autofree char *base = g_path_get_basename(name);

    return g_pattern_match_simple(pattern, name) ||
           g_pattern_match_simple(pattern, base) ||
           g_str_equal(pattern, folder);
}

static void find_named(const char *name, GPtrArray *paths)
{
    g_autofree char *pattern = g_ascii_strdown(name ?: "*", -1);

    find_scripts(options.scenario_dir, paths);
    for (unsigned i = paths->len; i-- > 0;) {
        if (!answers_to(paths->pdata[i], pattern)) {
            g_ptr_array_remove_index(paths, i);
        }
    }
}

static GPtrArray *resolve(const char *name)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);

    if (name && g_file_test(name, G_FILE_TEST_IS_DIR)) {
        find_scripts(name, paths);
    } else if (name && g_file_test(name, G_FILE_TEST_EXISTS)) {
        g_ptr_array_add(paths, g_strdup(name));
    }
    /* A user's missing "id.spi" must not quietly become our "id". */
    if (paths->len == 0 && !(name && names_a_script(name))) {
        find_named(name, paths);
    }
    g_ptr_array_sort(paths, compare_paths);
    return paths;
}

bool library_load(const char *name, GPtrArray *scripts, GError **error)
{
    g_autoptr(GPtrArray) paths = resolve(name);

    if (paths->len == 0) {
        g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_NOENT,
                    "'%s' is not a file, a folder with *" SUFFIX " files or "
                    "one of the scenarios in %s, which --list shows",
                    name ?: "*", options.scenario_dir);
        return false;
    }
    for (unsigned i = 0; i < paths->len; i++) {
        Script *script = script_open(paths->pdata[i], error);

        if (!script) {
            return false;
        }
        g_ptr_array_add(scripts, script);
    }
    return true;
}
