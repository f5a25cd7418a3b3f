/*
 * adesto-img: make, convert and inspect the files of a flash chip
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include "cli.h"

static const Command *const commands[] = {
    &create_command, &write_command, &read_command, &diff_command,
    &convert_command, &info_command, &map_command,
};

static void print_overview(FILE *stream)
{
    g_autofree char *parts = part_names();

    fputs("Usage:\n  adesto-img COMMAND [OPTION...] FILE...\n\n"
          "A flash chip in QEMU has two files. The image holds its array, and\n"
          "the nvram holds its settings and wear. adesto-img makes, changes\n"
          "and inspects them.\n\nCommands:\n", stream);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        fprintf(stream, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
    }
    fprintf(stream,
            "\nParts:\n%s\n"
            "\nExamples:\n"
            "  adesto-img create --part at45db641e flash.img firmware.hex\n"
            "  adesto-img write flash.img data.bin@0x10800\n"
            "  adesto-img read --length 64K flash.img start.bin\n"
            "  adesto-img info flash.img\n"
            "  adesto-img map flash.img flash.svg\n"
            "\n'adesto-img COMMAND --help' lists a command's options, and\n"
            "'adesto-img --version' shows the version.\n",
            parts);
}

static int print_version(void)
{
    puts("adesto-img " VERSION);
    return EXIT_SUCCESS;
}

static int run_command(const Command *command, int argc, char **argv)
{
    g_autofree char *name = g_strconcat("adesto-img ", command->name, NULL);
    g_autoptr(GOptionContext) context =
        g_option_context_new(command->arguments);
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) arguments = NULL;
    gboolean help = false, version = false;
    const GOptionEntry common[] = {
        { "help", 'h', 0, G_OPTION_ARG_NONE, &help, "Show this text", NULL },
        { "version", 0, 0, G_OPTION_ARG_NONE, &version, "Show the version",
          NULL },
        { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &arguments,
          NULL, NULL },
        { }
    };
    unsigned count;

    g_set_prgname(name);
    g_option_context_set_help_enabled(context, false);
    g_option_context_set_summary(context, command->summary);
    g_option_context_set_description(context, command->details);
    for (size_t i = 0; command->options[i]; i++) {
        g_option_context_add_main_entries(context, command->options[i], NULL);
    }
    g_option_context_add_main_entries(context, common, NULL);
    if (!g_option_context_parse(context, &argc, &argv, &error)) {
        return usage_error(command, error->message);
    }
    if (help) {
        print_help(context);
        return EXIT_SUCCESS;
    }
    if (version) {
        return print_version();
    }
    count = arguments ? g_strv_length(arguments) : 0;
    if (count < command->min_arguments) {
        return usage_error(command, "a file name is missing");
    }
    if (count > command->max_arguments) {
        return usage_error(command, "too many file names");
    }
    return command->run(arguments);
}

static int dispatch(int argc, char **argv)
{
    const char *word = argc > 1 ? argv[1] : "";

    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (g_str_equal(word, commands[i]->name)) {
            return run_command(commands[i], argc - 1, argv + 1);
        }
    }
    if (g_str_equal(word, "--help") || g_str_equal(word, "-h")) {
        print_overview(stdout);
        return EXIT_SUCCESS;
    }
    if (g_str_equal(word, "--version")) {
        return print_version();
    }
    if (argc > 1) {
        fprintf(stderr, "adesto-img: there is no command '%s'\n\n", word);
    }
    print_overview(stderr);
    return EXIT_USAGE;
}

int main(int argc, char **argv)
{
    tool_start("adesto-img");
    return tool_finish(dispatch(argc, argv));
}
