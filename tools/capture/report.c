/*
 * adesto-capture: what the user reads
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include "report.h"
#include "tool.h"

#define INDENT "              "
#define STUCK "MISO never moves. Check its probe and its channel"

#define SAY(report, ...) fprintf((report)->stream, __VA_ARGS__)

static void report_part(Report *report, const Survey *survey,
                        const Inquiry *inquiry)
{
    const AdestoPart *part = inquiry->premises.part;

    SAY(report, "The part is an %s (%s)", part->label,
        report->part_was_given ? "as given" : "by its ID");
    if (adesto_part_spare_size(part)) {
        SAY(report, ", with %u-byte pages (%s)", inquiry->premises.page_size,
            report->page_size_was_given ? "as given" :
            survey_page_size(survey, part) ? "by its status" :
            "as shipped; no status shows them, so check --page-size");
    }
    SAY(report, ".\n");
    for (unsigned i = 0; i < inquiry->rivals->len; i++) {
        const AdestoPart *rival = inquiry->rivals->pdata[i];

        SAY(report, "That ID also suits --part %s.\n", rival->name);
    }
}

void report_premises(Report *report, const Survey *survey,
                     const Inquiry *inquiry)
{
    unsigned pace = inquiry->premises.pace;

    report_part(report, survey, inquiry);
    if (survey->starts_asleep) {
        SAY(report, "It is silent until ABh, so it starts in deep "
            "power-down.\n");
    }
    if (survey->skips_start) {
        SAY(report, "The capture starts during a command, which is left "
            "out.\n");
    }
    if (pace != TYPICAL_PACE) {
        SAY(report, "The driver does not poll, and the answers fit only a chip "
            "that is %s than typical.\n",
            pace == SLOWEST_PACE ? "slower" : "faster");
    }
    SAY(report, "\n");
}

static void report_difference(Report *report, const Finding *finding)
{
    const Answer *answer = &finding->difference;
    g_autofree char *reading = describe_reading(answer->reading, report->part);

    SAY(report, INDENT "differs: byte %" PRIu64 " of the answer",
        finding->index);
    if (finding->line) {
        SAY(report, " (line %u)", finding->line);
    }
    SAY(report, " is %02Xh on the chip and %02Xh in the model", answer->real,
        answer->real ^ wrong_bits(answer));
    if (finding->differences > 1) {
        SAY(report, ", and %" PRIu64 " more", finding->differences - 1);
    }
    SAY(report, "\n" INDENT "see %s\n", reading);
}

static void remark_if(Report *report, bool applies, const char *text)
{
    if (applies) {
        SAY(report, INDENT "%s\n", text);
    }
}

void report_command(Report *report, const AdestoChip *chip,
                    const Finding *finding)
{
    bool has_mistake = chip->state.tx.mistakes && !finding->is_unfinished;
    g_autofree char *trace = NULL;

    if (report->is_quiet && !has_mistake && !finding->differences &&
        !finding->is_unseen) {
        return;
    }
    trace = adesto_describe_transaction(chip);
    SAY(report, "%12.7f  %s\n", (double)finding->time / NS_PER_SECOND, trace);
    if (has_mistake) {
        g_autofree char *mistakes = adesto_describe_mistakes(chip);

        SAY(report, INDENT "mistake: %s\n", mistakes);
    }
    if (finding->differences) {
        report_difference(report, finding);
    }
    if (finding->ready_after) {
        SAY(report, INDENT "seen ready after %.1f us\n",
            (double)finding->ready_after / NS_PER_US);
    }
    remark_if(report, finding->is_unfinished, "the capture ends here");
    remark_if(report, finding->is_unseen, "not judged: it needs IO2 and IO3");
    remark_if(report, finding->is_unpolled,
              "the driver did not poll, and a slower chip would still be busy");
    remark_if(report, finding->is_answered_anyway,
              "the model is silent here, but the real line moved");
}

static void report_undriven(Report *report, const Tally *tally)
{
    bool is_low = tally->undriven_low > tally->undriven_high;
    uint64_t most = MAX(tally->undriven_low, tally->undriven_high);

    if (2 * most > tally->undriven) {
        SAY(report, "%" PRIu64 " of %" PRIu64 " undriven bytes read %s, so "
            "undriven=%s suits this board.\n", most, tally->undriven,
            is_low ? "00h" : "FFh", is_low ? "0" : "0xff");
    } else if (tally->undriven) {
        SAY(report, "The undriven bytes vary, so no one value of undriven "
            "suits this board.\n");
    }
}

static void report_readings(Report *report, const Survey *survey,
                            const Tally *tally)
{
    if (!survey->has_answer) {
        SAY(report, STUCK ".\n");
    }
    SAY(report, "The chip and the model differ in %" PRIu64 " command%s:\n",
        tally->differing, plural(tally->differing));
    for (Reading i = 0; i < READING_COUNT; i++) {
        if (tally->by_reading[i]) {
            g_autofree char *reading = describe_reading(i, report->part);

            SAY(report, "%12" PRIu64 "  %s\n", tally->by_reading[i], reading);
        }
    }
}

/* Why an agreement would mean nothing, or NULL */
static const char *doubt(const Traffic *traffic, const Survey *survey,
                         const Tally *tally)
{
    if (!survey->has_answer) {
        return STUCK;
    }
    if (!tally->compared) {
        return "nothing was compared. The capture needs an ID, a status, or a "
               "read of data that it has written or read before";
    }
    if (tally->unseen) {
        return "the quad commands need the channels IO2 and IO3. The other "
               "commands show nothing wrong";
    }
    if (traffic->lost_selects) {
        return "Logic has written 'error' for a select that it could not "
               "decode. Check the SPI analyzer's clock polarity, or remove the "
               "row. The other commands show nothing wrong";
    }
    return NULL;
}

Verdict report_verdict(Report *report, const Traffic *traffic,
                       const Survey *survey, const Tally *tally)
{
    const char *why = doubt(traffic, survey, tally);

    SAY(report, "\n%" PRIu64 " command%s, %" PRIu64 " with a mistake of the "
        "driver.\n", tally->commands, plural(tally->commands), tally->mistakes);
    SAY(report, "%" PRIu64 " byte%s compared, and %" PRIu64 " learnt from a "
        "first read.\n", tally->compared, plural(tally->compared),
        tally->learnt);
    report_undriven(report, tally);
    if (tally->answered_anyway) {
        SAY(report, "The chip seems to answer %" PRIu64 " command%s that the "
            "model drops.\n", tally->answered_anyway,
            plural(tally->answered_anyway));
    }
    /* Some versions of Logic 2 give every byte the same Packet ID. */
    if (traffic->guesses_select && survey->selects == 1 &&
        survey->bytes > OUTLINE_BYTES) {
        why = "all bytes have the same Packet ID, so they may be several "
              "commands. In Logic 2, export the data table instead";
    } else if (tally->differing) {
        report_readings(report, survey, tally);
        return DIFFERS;
    }
    if (why) {
        SAY(report, "Cannot tell: %s.\n", why);
        return CANNOT_TELL;
    }
    SAY(report, "The chip and the model agree.\n");
    return AGREES;
}
