/*
 * adesto-img: the map command
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include "cli.h"
#include "files.h"
#include "picture.h"

static struct {
    char *page_size;
    gboolean force;
} options;

static const GOptionEntry entries[] = {
    { "page-size", 0, 0, G_OPTION_ARG_FILENAME, &options.page_size,
      "Its page size, if no nvram holds one", "BYTES" },
    { "force", 'f', 0, G_OPTION_ARG_NONE, &options.force,
      "Replace SVG if it exists", NULL },
    { }
};

static void map(char **arguments)
{
    const char *path = arguments[1];
    g_auto(Flash) flash = { };
    g_autofree char *svg = NULL;

    flash_load(&flash, arguments[0], options.page_size);
    svg = draw_picture(&flash);
    if (!path || g_str_equal(path, "-")) {
        fputs(svg, stdout);
        return;
    }
    if (is_same_file(path, flash.image_path) ||
        (flash.nvram_path && is_same_file(path, flash.nvram_path))) {
        die("the picture would replace %s, which it shows\n"
            "Choose another name.", path);
    }
    outputs_write(&(Output) { path, svg, strlen(svg) }, 1, options.force);
}

const Command map_command = {
    .name = "map",
    .arguments = "IMAGE [SVG]",
    .summary = "Draw contents, protection and wear as an SVG picture",
    .details =
        "Without SVG the picture goes to standard output. In a browser,\n"
        "pointing at a cell shows its pages and their erase count.\n"
        "\n"
        "Examples:\n"
        "  adesto-img map flash.img flash.svg\n"
        "  adesto-img map --part at25dn256 boot.bin > boot.svg",
    .input_options = flash_entries,
    .options = entries,
    .min_arguments = 1,
    .max_arguments = 2,
    .run = map,
};
