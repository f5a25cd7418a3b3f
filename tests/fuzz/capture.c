/*
 * Fuzz adesto-capture: its reader of tables, and all that follows it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "fuzz.h"
#include "readers/readers.h"
#include "report.h"

/* The smallest part of each design */
static const char *const parts[] = {
    "at45db021e", "at25dn256", "at25cy042", "at45db041d", "at25sf041",
    "at25df321a", "at25sf161",
};

static void judge(Traffic *traffic, const char *part_name)
{
    const AdestoPart *part = adesto_part_find(part_name);
    g_autoptr(GPtrArray) candidates = g_ptr_array_new();
    g_auto(Inquiry) inquiry = { };
    g_autoptr(Model) model = NULL;
    Survey survey = survey_traffic(traffic);
    Report report = { .stream = fopen("/dev/null", "w"), .part = part };
    Tally tally;

    g_assert_nonnull(report.stream);
    g_ptr_array_add(candidates, (void *)part);
    inquiry = inquire(traffic, &survey, candidates, 0);
    model = inquiry_model(&inquiry, traffic);
    report_premises(&report, &survey, &inquiry);
    tally = replay(traffic, &inquiry.premises, model, &report, NULL);
    if (report_verdict(&report, traffic, &survey, &tally) == AGREES) {
        g_assert_true(tally.compared && !tally.differing);
    }
    fclose(report.stream);
}

static void try_table(const uint8_t *data, size_t size)
{
    g_autoptr(Traffic) traffic = traffic_new();
    FILE *file = fmemopen((void *)data, size, "r");
    GError *error = NULL;
    bool accepted;

    g_assert_nonnull(file);
    accepted = read_saleae("input", file, &(Wiring) { }, traffic, &error);
    fclose(file);
    g_assert_true(accepted || g_str_has_prefix(error->message, "input:"));
    check_outcome(accepted, error);
    /* A judgement takes a hundred times as long as the reading. */
    if (accepted && size % 16 < 2) {
        judge(traffic, parts[size % 2]);
    }
}

/* Few mutations of a table leave it one, so '!' starts bare traffic. */
static void try_traffic(Choices choices)
{
    g_autoptr(Traffic) traffic = traffic_new();
    const char *part = parts[take(&choices, 1) % G_N_ELEMENTS(parts)];
    Event event = { };

    traffic->knows_wp = traffic->knows_quad = take(&choices, 1) & 1;
    while (choices.left) {
        unsigned shape = take(&choices, 1);

        event.time += INT64_C(1) << take(&choices, 1) % 36;
        event.kind = EVENT_SELECT;
        traffic_add(traffic, event);
        event.kind = EVENT_CLOCKS;
        for (unsigned left = shape % 16; left > 0; left--) {
            event.clocks = left == 1 && shape >= 0xf0 ? 4 : 8;
            event.bits[MOSI] = event.bits[IO2] = take(&choices, 1);
            event.bits[MISO] = take(&choices, 1);
            traffic_add(traffic, event);
        }
        event.kind = EVENT_DESELECT;
        traffic_add(traffic, event);
    }
    judge(traffic, part);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size && data[0] == '!') {
        try_traffic((Choices) { data + 1, size - 1 });
    } else if (size) {
        try_table(data, size);
    }
    return 0;
}
