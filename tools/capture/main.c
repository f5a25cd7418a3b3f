/*
 * adesto-capture: check a real chip's traffic against the model
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include "hw/block/adesto/image.h"
#include "draft.h"
#include "readers/readers.h"
#include "report.h"
#include "scenario.h"
#include "tool.h"

static struct {
    char *part;
    char *page_size;
    char *image;
    char *scenario;
    gboolean quiet;
    Wiring wiring;
    gboolean help;
    gboolean version;
    char **files;
} options;

#define CHANNEL(name, signal, flags, title) \
    { name, 0, flags, G_OPTION_ARG_FILENAME, &options.wiring.channels[signal], \
      "The channel that has " title, "NAME" }

static const GOptionEntry entries[] = {
    { "part", 'p', 0, G_OPTION_ARG_FILENAME, &options.part,
      "The part, if the capture does not read its ID", "PART" },
    { "page-size", 0, 0, G_OPTION_ARG_FILENAME, &options.page_size,
      "The page size, if it reads no status", "BYTES" },
    { "image", 0, 0, G_OPTION_ARG_FILENAME, &options.image,
      "Write what it shows of the array as an image", "OUT" },
    { "scenario", 0, 0, G_OPTION_ARG_FILENAME, &options.scenario,
      "Write the traffic as a script for adesto-play", "OUT" },
    { "quiet", 'q', 0, G_OPTION_ARG_NONE, &options.quiet,
      "Leave out the commands that are in order", NULL },
    CHANNEL("clk", SCK, 0, "the clock"),
    CHANNEL("sck", SCK, G_OPTION_FLAG_HIDDEN, "the clock"),
    CHANNEL("cs", CS, 0, "chip select"),
    CHANNEL("mosi", MOSI, 0, "the chip's input"),
    CHANNEL("miso", MISO, 0, "the chip's output"),
    CHANNEL("wp", IO2, 0, "WP# or IO2, if any"),
    CHANNEL("hold", IO3, 0, "HOLD# or IO3, if any"),
    { "analyzer", 0, 0, G_OPTION_ARG_FILENAME, &options.wiring.analyzer,
      "Which SPI analyzer of a Logic 2 table to read", "NAME" },
    { "help", 'h', 0, G_OPTION_ARG_NONE, &options.help, "Show this text",
      NULL },
    { "version", 0, 0, G_OPTION_ARG_NONE, &options.version, "Show the version",
      NULL },
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options.files,
      NULL, NULL },
    { }
};

static const char summary[] =
    "Play a logic analyser's capture of a real flash chip into the model.\n"
    "It prints each command, the driver's mistakes, and where the chip's\n"
    "answer is not the model's.";

static const char details[] =
    "FILE is a sigrok .sr file, or a table that Saleae Logic 1 or 2 has\n"
    "exported in hexadecimal or decimal. Channels with the usual names, such\n"
    "as SCK and CS#, need no option.\n"
    "\n"
    "The exit status is 0 if the chip and the model agree, 1 if they differ,\n"
    "and 2 if it cannot tell.\n"
    "\n"
    "Examples:\n"
    "  adesto-capture boot.sr\n"
    "  adesto-capture --clk D0 --mosi D1 --miso D2 --cs D3 boot.sr\n"
    "  adesto-capture --part at45db161e --scenario boot.spi export.csv";

static bool is_saleae_session(const char *path)
{
    return g_regex_match_simple("\\.(sal|logicdata)$", path,
                                G_REGEX_RAW | G_REGEX_CASELESS, 0);
}

/* A .sr file is a zip archive. */
static bool is_sigrok_session(const char *path, FILE *file)
{
    char magic[4];
    bool is_zip;

    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        return false;
    }
    is_zip = fread(magic, sizeof(magic), 1, file) == 1 &&
             memcmp(magic, "PK\3\4", sizeof(magic)) == 0;
    if (fseek(file, 0, SEEK_SET) != 0) {
        die("cannot read %s: %s", path, g_strerror(errno));
    }
    return is_zip;
}

static Traffic *read_capture(const char *path)
{
    FILE *file = fopen(g_str_equal(path, "-") ? "/dev/stdin" : path, "rbe");
    Traffic *traffic;
    GError *error = NULL;

    if (!file) {
        die("cannot read %s: %s", path, explain_error(path, errno));
    }
    if (is_saleae_session(path)) {
        die("%s is in Saleae's own format\nOpen it in Logic, and export the "
            "SPI analyzer's table in hexadecimal.", path);
    }
    traffic = traffic_new();
    if (is_sigrok_session(path, file) ?
        !read_sigrok(path, &options.wiring, traffic, &error) :
        !read_saleae(path, file, &options.wiring, traffic, &error)) {
        die("%s", error->message);
    }
    fclose(file);
    return traffic;
}

static GPtrArray *choose_parts(const char *path, const Survey *survey)
{
    const uint8_t *id = survey->id;
    GPtrArray *parts = options.part ? g_ptr_array_new() : survey_parts(survey);

    if (options.part) {
        g_ptr_array_add(parts, (void *)parse_part(options.part));
    }
    if (!survey->bytes) {
        die("%s: there is no byte in it while chip select is low\nCheck the "
            "channels of the clock and chip select, and the SPI mode.", path);
    }
    if (!parts->len && survey->has_id) {
        die("%s: no part has its ID, %02X %02X %02X\nTo compare it with one "
            "all the same, add --part with one of these:\n%s", path, id[0],
            id[1], id[2], part_names());
    }
    if (!parts->len) {
        die("%s: %s\nAdd --part with one of these:\n%s", path,
            survey->has_answer ? "the capture does not show the chip's ID" :
            "MISO never moves, so there is no ID; check its probe and channel",
            part_names());
    }
    return parts;
}

static uint32_t choose_page_size(GPtrArray *parts)
{
    guint64 size = g_ascii_strtoull(options.page_size ?: "", NULL, 10);

    for (unsigned i = parts->len; options.page_size && i-- > 0;) {
        if (parts->len > 1 &&
            !adesto_part_has_page_size(parts->pdata[i], size)) {
            g_ptr_array_remove_index(parts, i);
        }
    }
    return options.page_size ? parse_page_size(parts->pdata[0],
                                               options.page_size) : 0;
}

static void check_outputs(const char *input)
{
    g_autofree char *start_image =
        options.scenario ? scenario_companion(options.scenario, ".img") : NULL;
    g_autofree char *start_nvram =
        options.scenario ? scenario_companion(options.scenario, ".nv") : NULL;
    const char *paths[] = {
        input, options.image, options.scenario, start_image, start_nvram,
    };

    for (size_t i = 1; i < G_N_ELEMENTS(paths); i++) {
        for (size_t j = 0; j < i && paths[i]; j++) {
            if (paths[j] && is_same_file(paths[i], paths[j])) {
                die("%s would be %s\nChoose another name.", paths[i],
                    j ? "written twice" : "both read and replaced");
            }
        }
    }
}

/* The array as the capture leaves it. HIGH has FFh for what is unknown. */
static void publish_image(Draft *draft, Model *model)
{
    AdestoChip *chip = core_of(model);
    g_autofree uint8_t *image = NULL;
    size_t size;

    adesto_chip_finish_early(chip);
    size = adesto_image_size(model->part, page_size_of(chip));
    image = g_malloc(size);
    adesto_image_export(chip->memory, page_size_of(chip), 0, image, size);
    draft_append(draft, image, size);
    draft_publish(draft);
}

static Verdict judge(Traffic *traffic, const Survey *survey,
                     const Inquiry *inquiry)
{
    g_autoptr(Model) model = inquiry_model(inquiry, traffic);
    Draft *image = options.image ? draft_new(options.image, true) : NULL;
    Tally tally = inquiry->tally;
    Scenario *scenario = !options.scenario ? NULL :
        scenario_new(options.scenario, &inquiry->premises,
                     &inquiry->model->origin.core, model,
                     tally.undriven_low > tally.undriven_high ? 0 : 0xff);
    Report report = {
        .stream = stdout, .is_quiet = options.quiet,
        .part = model->part, .part_was_given = options.part,
        .page_size_was_given = options.page_size,
    };

    report_premises(&report, survey, inquiry);
    tally = replay(traffic, &inquiry->premises, model, &report, scenario);
    if (scenario) {
        scenario_publish(scenario);
    }
    if (image) {
        publish_image(image, model);
    }
    return report_verdict(&report, traffic, survey, &tally);
}

static Verdict check_capture(const char *path)
{
    g_autoptr(Traffic) traffic = read_capture(path);
    Survey survey = survey_traffic(traffic);
    g_autoptr(GPtrArray) parts = choose_parts(path, &survey);
    uint32_t page_size = choose_page_size(parts);
    g_auto(Inquiry) inquiry = inquire(traffic, &survey, parts, page_size);

    return judge(traffic, &survey, &inquiry);
}

static int run(int argc, char **argv)
{
    g_autoptr(GOptionContext) context = g_option_context_new("FILE");
    g_autoptr(GError) error = NULL;

    g_set_prgname("adesto-capture");
    g_option_context_set_help_enabled(context, false);
    g_option_context_set_summary(context, summary);
    g_option_context_set_description(context, details);
    g_option_context_add_main_entries(context, entries, NULL);
    g_option_context_parse(context, &argc, &argv, &error);
    if (!error && options.help) {
        print_help(context);
        return EXIT_SUCCESS;
    }
    if (!error && options.version) {
        puts("adesto-capture " VERSION);
        return EXIT_SUCCESS;
    }
    if (error || !options.files || g_strv_length(options.files) != 1) {
        die("%s\nUsage: adesto-capture [OPTION...] FILE\n"
            "'adesto-capture --help' has the options and examples.",
            error ? error->message : "name one capture");
    }
    check_outputs(options.files[0]);
    return check_capture(options.files[0]);
}

int main(int argc, char **argv)
{
    failure_status = CANNOT_TELL;
    tool_start("adesto-capture");
    return tool_finish(run(argc, argv));
}
