/*
 * adesto-img: the map command
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "cli.h"
#include "picture.h"
#include "readers/firmware.h"
#include "save.h"

static struct {
    gboolean force;
} options;

static const GOptionEntry entries[] = {
    { "force", 'f', 0, G_OPTION_ARG_NONE, &options.force,
      "Replace SVG if it exists", NULL },
    { }
};

static void check_name(const char *path)
{
    g_autofree char *svg = with_extension(path, ".svg");

    if (has_extension(path, "png|jpe?g|gif|bmp|webp|tiff?|avif|p[bgpn]m|ico|"
                      "pdf|e?ps|svgz")) {
        die("map draws SVG only, so %s would not be what its name says\n"
            "Name the picture %s. For a PNG, then run:\n"
            "  rsvg-convert -o %s %s", path, svg,
            adesto_shell_word(with_extension(path, ".png")),
            adesto_shell_word(svg));
    }
}

static int map(char **arguments)
{
    const char *path = arguments[1] ?: "-";
    g_auto(Flash) flash = { };
    g_autoptr(GString) svg = NULL;

    check_name(path);
    flash_load(&flash, arguments[0]);
    svg = draw_picture(&flash);
    flash_export(&flash, path, svg, options.force);
    return EXIT_SUCCESS;
}

const Command map_command = {
    .name = "map",
    .arguments = "IMAGE [SVG]",
    .summary = "Draw contents, protection and wear as an SVG picture",
    .details =
        "If you name no SVG file, the picture goes to standard output. In a\n"
        "browser, point at a cell to see its pages and their erase count.\n"
        "\n"
        "Examples:\n"
        "  adesto-img map flash.img flash.svg\n"
        "  adesto-img map --part at25dn256 boot.bin > boot.svg",
    .options = { flash_entries, page_size_entries, entries },
    .min_arguments = 1,
    .max_arguments = 2,
    .run = map,
};
