/*
 * adesto-capture: a first look at the traffic, for the chip that it shows
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_CAPTURE_SURVEY_H
#define ADESTO_CAPTURE_SURVEY_H

#include "hw/block/adesto/part.h"
#include "traffic.h"

#define JEDEC_ID_LENGTH 3

typedef struct Survey {
    uint64_t selects;
    uint64_t bytes;
    bool has_answer;            /* MISO is not stuck at one level */
    bool skips_start;           /* a command that began before the capture */
    bool starts_asleep;
    bool has_id;
    uint8_t id[JEDEC_ID_LENGTH];
    uint8_t status;             /* DataFlash's first status byte, or 0 */
    bool switches_first;        /* the page size, before that status */
} Survey;

Survey survey_traffic(Traffic *traffic);

/* Whether a select that began before the capture did is whole all the same */
bool is_whole_command(const Outline *outline);

/* The parts that have its ID, with the commonest first */
GPtrArray *survey_parts(const Survey *survey);

/* The page size that @part had at the start, or 0 if nothing shows it */
uint32_t survey_page_size(const Survey *survey, const AdestoPart *part);

#endif
