/*
 * adesto-capture: what the user reads
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_CAPTURE_REPORT_H
#define ADESTO_CAPTURE_REPORT_H

#include <stdio.h>
#include "inquiry.h"

struct Report {
    FILE *stream;
    bool is_quiet;              /* about commands with nothing to remark on */
    const AdestoPart *part;
    bool part_was_given;
    bool page_size_was_given;
};

/* The exit statuses */
typedef enum Verdict {
    AGREES,
    DIFFERS,
    CANNOT_TELL,
} Verdict;

void report_premises(Report *report, const Survey *survey,
                     const Inquiry *inquiry);
void report_command(Report *report, const AdestoChip *chip,
                    const Finding *finding);
Verdict report_verdict(Report *report, const Traffic *traffic,
                       const Survey *survey, const Tally *tally);

#endif
