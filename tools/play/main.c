/*
 * adesto-play's command line
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/block/adesto/version.h"
#include "player.h"

#define SCENARIOS_FROM_BIN "../share/qemu-adesto-flash/scenarios"

Options options;

static char **part_names;
static char **controller_names;
static char **script_names;
static gboolean rotate;
static int share = 1;
static gboolean list;
static gboolean help;
static gboolean version;

static const GOptionEntry option_entries[] = {
    { "part", 'p', 0, G_OPTION_ARG_STRING_ARRAY, &part_names,
      "Play on this part, this family or 'all' (repeatable)", "NAME" },
    { "page-size", 's', 0, G_OPTION_ARG_STRING, &options.page_size,
      "Use only this page size: a number, 'binary' or 'full'", "SIZE" },
    { "image", 'i', 0, G_OPTION_ARG_FILENAME, &options.image,
      "Start from a copy of this image, and of its .nv file", "FILE" },
    { "controller", 'c', 0, G_OPTION_ARG_STRING_ARRAY, &controller_names,
      "Play through this controller or 'all' (repeatable)", "NAME" },
    { "rotate", 'r', 0, G_OPTION_ARG_NONE, &rotate,
      "Play each script on just one part and page size, in turn" },
    { "share", 0, 0, G_OPTION_ARG_INT, &share,
      "Play only one script in N on each controller", "N" },
    { "jobs", 'j', 0, G_OPTION_ARG_INT, &options.jobs,
      "Run N QEMUs at once (default: one per processor)", "N" },
    { "verbose", 'v', 0, G_OPTION_ARG_NONE, &options.verbose,
      "Show the bytes sent and received" },
    { "fail-fast", 'x', 0, G_OPTION_ARG_NONE, &options.fail_fast,
      "Start nothing new after a failure" },
    { "tap", 0, 0, G_OPTION_ARG_NONE, &options.tap,
      "Print the results as TAP" },
    { "coverage", 0, 0, G_OPTION_ARG_NONE, &options.coverage,
      "Fail if the scripts miss a command or a reading" },
    { "list", 'l', 0, G_OPTION_ARG_NONE, &list,
      "Check and list the scripts without playing them" },
    { "qemu-dir", 0, 0, G_OPTION_ARG_FILENAME, &options.qemu_dir,
      "Look for QEMU here (default: beside this program)", "DIR" },
    { "version", 0, 0, G_OPTION_ARG_NONE, &version, "Show the version" },
    { "help", 'h', 0, G_OPTION_ARG_NONE, &help, "Show this help" },
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &script_names },
    { 0 }
};

static G_NORETURN G_GNUC_PRINTF(1, 2) void refuse(const char *format, ...)
{
    va_list args;

    va_start(args, format);
    fprintf(stderr, "adesto-play: %s\n", g_strdup_vprintf(format, args));
    va_end(args);
    exit(PLAY_BAD_INPUT);
}

/* Looks beside @program, and then beside each file that it links to. */
static void locate_files(const char *program)
{
    g_autofree char *found = g_find_program_in_path(program);
    g_autofree char *path = g_canonicalize_filename(found ?: program, NULL);

    for (;;) {
        g_autofree char *link_dir = g_path_get_dirname(path);
        g_autofree char *dir = realpath(link_dir, NULL) ?: g_strdup(link_dir);
        g_autofree char *wanted = g_build_filename(dir, SCENARIOS_FROM_BIN,
                                                   NULL);
        g_autofree char *target = g_file_read_link(path, NULL);

        options.scenario_dir = realpath(wanted, NULL);
        if (options.scenario_dir || !target) {
            options.scenario_dir = options.scenario_dir ?: g_strdup(wanted);
            options.qemu_dir = options.qemu_dir ?: g_strdup(dir);
            return;
        }
        g_free(path);
        path = g_canonicalize_filename(target, dir);
    }
}

/* GLib wants a space between a short option and its value; make does not. */
static char **spell_out_jobs(char **argv)
{
    char **args = g_strdupv(argv);

    for (char **arg = args; *arg; arg++) {
        if (g_str_has_prefix(*arg, "-j") && g_ascii_isdigit((*arg)[2])) {
            g_autofree char *joined = *arg;

            *arg = g_strconcat("--jobs=", joined + 2, NULL);
        }
    }
    return args;
}

/* GLib's own --help has an ellipsis that the C locale turns into "?". */
static void print_help(GOptionContext *context)
{
    g_autofree char *text = g_option_context_get_help(context, true, NULL);
    g_auto(GStrv) pieces = g_strsplit(g_strchomp(text), "\u2026", -1);
    g_autofree char *plain = g_strjoinv("...", pieces);

    puts(plain);
}

static void parse_options(char **argv)
{
    g_auto(GStrv) args = spell_out_jobs(argv);
    g_autoptr(GOptionContext) context = g_option_context_new("[NAME|FILE...]");
    GError *error = NULL;

    g_option_context_set_summary(context,
        "Send scripted SPI commands to Adesto flash chips in QEMU, and check\n"
        "the answers. Name a script, a folder of .spi files or a built-in\n"
        "scenario. If you name none, all the built-in scenarios are played.");
    g_option_context_set_description(context,
        "Examples:\n"
        "  adesto-play my-driver.spi\n"
        "  adesto-play my-driver.spi --part at45db161e --image dump.img\n"
        "  adesto-play nor/hold --part at25dn256 --verbose\n"
        "  adesto-play '*suspend*' --controller all\n");
    g_option_context_set_help_enabled(context, false);
    g_option_context_add_main_entries(context, option_entries, NULL);
    options.jobs = (int)g_get_num_processors();
    if (!g_option_context_parse_strv(context, &args, &error)) {
        refuse("%s; see --help", error->message);
    }
    if (help) {
        print_help(context);
        exit(PLAY_PASSED);
    }
    if (version) {
        puts("adesto-play " ADESTO_VERSION);
        exit(PLAY_PASSED);
    }
    if (options.page_size && !datasheet_is_page_size(options.page_size)) {
        refuse("--page-size takes one of %s", datasheet_page_sizes());
    }
    if (options.jobs < 1) {
        refuse("--jobs takes a number from 1 up");
    }
    for (char **name = part_names; name && *name; name++) {
        if (!part_list_add(&options.parts, *name)) {
            refuse("unknown part '%s'%s; choose from %s, or all", *name,
                   datasheet_hint(*name), datasheet_names());
        }
    }
}

static void add_controllers(GPtrArray *chosen, const char *name)
{
    g_autoptr(GString) known = g_string_new("all");
    const unsigned before = chosen->len;

    for (const Controller *const *c = controllers; *c; c++) {
        if (g_ascii_strcasecmp(name, "all") == 0 ||
            g_ascii_strcasecmp(name, (*c)->name) == 0) {
            g_ptr_array_add(chosen, (gpointer)*c);
        }
        g_string_append_printf(known, ", %s", (*c)->name);
    }
    if (chosen->len == before) {
        refuse("unknown controller '%s'; choose from %s", name, known->str);
    }
}

static GPtrArray *choose_controllers(void)
{
    GPtrArray *chosen = g_ptr_array_new();

    if (!controller_names) {
        add_controllers(chosen, controllers[0]->name);
    }
    for (char **name = controller_names; name && *name; name++) {
        add_controllers(chosen, *name);
    }
    for (unsigned i = 0; i < chosen->len; i++) {
        g_autofree char *qemu = qemu_path(chosen->pdata[i]);

        if (!g_file_test(qemu, G_FILE_TEST_IS_EXECUTABLE)) {
            refuse("%s is missing; build that target, or name its folder with "
                   "--qemu-dir", qemu);
        }
    }
    return chosen;
}

static GPtrArray *choose_scripts(void)
{
    GPtrArray *scripts =
        g_ptr_array_new_with_free_func((GDestroyNotify)script_free);
    GError *error = NULL;

    if (!script_names) {
        library_load(NULL, scripts, &error);
    }
    for (char **name = script_names; name && *name && !error; name++) {
        library_load(*name, scripts, &error);
    }
    for (unsigned i = scripts->len; i-- > 0 && !error;) {
        Script *script = scripts->pdata[i];

        coverage_cite(script);
        if (choose_configs(script, &error) && script_check(script, &error) &&
            script->configs->len == 0) {
            g_ptr_array_remove_index(scripts, i);
        }
    }
    if (error) {
        refuse("%s", error->message);
    }
    if (scripts->len == 0) {
        refuse("no script applies to that part and page size");
    }
    return scripts;
}

static void list_scripts(const GPtrArray *scripts)
{
    for (unsigned i = 0; i < scripts->len; i++) {
        const Script *script = scripts->pdata[i];
        g_autofree char *name = library_name(script);

        printf("%-34s %s\n", name, script->title ?: "(no title)");
    }
}

static void play_script(const Controller *controller, const Script *script,
                        unsigned turn)
{
    const GArray *configs = script->configs;
    const unsigned count = rotate ? 1 : configs->len;

    for (unsigned i = 0; i < count; i++) {
        unsigned index = rotate ? turn % configs->len : i;
        Plan *plan;
        const char *reason;

        if (options.fail_fast && report_has_failure()) {
            return;
        }
        /* This cannot fail: script_check() has tried each configuration. */
        plan = plan_new(script, g_array_index(configs, Config, index), NULL);
        reason = cannot_play(controller, plan);
        if (reason) {
            report_skip(controller, reason);
            plan_free(plan);
        } else {
            jobs_start(controller, plan);
        }
    }
}

static void play_share(const Controller *controller, const GPtrArray *scripts)
{
    const unsigned step = (unsigned)share;
    /* Neither depends on the other controllers chosen. */
    unsigned turn = g_str_hash(controller->name);
    unsigned place = 0;

    while (controllers[place] != controller) {
        place++;
    }
    for (unsigned i = place % step; i < scripts->len; i += step) {
        play_script(controller, scripts->pdata[i], turn++);
    }
}

static int play_scripts(const GPtrArray *scripts)
{
    g_autoptr(GPtrArray) chosen = choose_controllers();

    if (share < 1 || (unsigned)share > scripts->len) {
        refuse("--share takes a number from 1 to %u, the number of scripts",
               scripts->len);
    }
    report_begin();
    for (unsigned c = 0; c < chosen->len; c++) {
        play_share(chosen->pdata[c], scripts);
    }
    jobs_finish();
    if (options.coverage) {
        coverage_check();
    }
    return report_end();
}

int main(int argc, char **argv)
{
    g_autoptr(GPtrArray) scripts = NULL;

    /* Nothing may wait in the buffer at a fork, or when a run aborts. */
    setvbuf(stdout, NULL, _IOLBF, 0);
    parse_options(argv);
    locate_files(argv[0]);
    scripts = choose_scripts();
    if (list) {
        list_scripts(scripts);
        return PLAY_PASSED;
    }
    return play_scripts(scripts);
}
