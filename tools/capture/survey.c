/*
 * adesto-capture: a first look at the traffic, for the chip that it shows
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "survey.h"

#define ADESTO_ID 0x1f
#define READ_ID 0x9f
#define WAKE 0xab
#define SLEEP 0xb9
#define NOR_STATUS 0x05
#define PAGE_SIZE_COMMAND "\x3d\x2a\x80"
#define STATUS_BINARY_PAGES 0x01

static bool reads_dataflash_status(const Outline *command)
{
    return command->sent[0] == 0xd7 || command->sent[0] == 0x57;
}

/* Neither an ID nor a status is all zeros or all ones. */
static bool lacks_its_answer(const Outline *command)
{
    return command->bytes > 1 && !command->is_answered &&
           (command->sent[0] == READ_ID || reads_dataflash_status(command) ||
            (command->sent[0] == NOR_STATUS && command->received[1]));
}

/* An analyser that chip select triggers begins just after the edge. */
bool is_whole_command(const Outline *outline)
{
    return outline->sent[0] == READ_ID && outline->received[1] == ADESTO_ID;
}

static void look_at(Survey *survey, const Outline *command)
{
    if (!survey->status && command->bytes > 3 &&
        memcmp(command->sent, PAGE_SIZE_COMMAND, 3) == 0) {
        survey->switches_first = true;
    }
    if (!command->is_answered) {
        return;
    }
    survey->has_answer = true;
    if (command->sent[0] == READ_ID && command->bytes > JEDEC_ID_LENGTH &&
        (!survey->has_id ||
         (survey->id[0] != ADESTO_ID && command->received[1] == ADESTO_ID))) {
        survey->has_id = true;
        memcpy(survey->id, command->received + 1, JEDEC_ID_LENGTH);
    }
    if (reads_dataflash_status(command) && !survey->status) {
        survey->status = command->received[1];
    }
}

/* A chip was asleep if it is silent until ABh, and answers only after that. */
Survey survey_traffic(Traffic *traffic)
{
    Cursor cursor = { .traffic = traffic };
    bool was_silent = false, was_woken = false, was_sent_to_sleep = false;
    Survey survey = { };
    Outline command;

    while (cursor_outline(&cursor, &command)) {
        survey.bytes += command.bytes;
        if (survey.selects++ == 0 && traffic->starts_selected &&
            !is_whole_command(&command)) {
            survey.skips_start = command.bytes > 0;
            continue;
        }
        if (!survey.has_answer) {
            was_silent |= lacks_its_answer(&command);
            was_woken |= command.sent[0] == WAKE;
            was_sent_to_sleep |= command.sent[0] == SLEEP && !was_silent;
        }
        look_at(&survey, &command);
    }
    survey.starts_asleep = survey.has_answer && was_silent && was_woken &&
                           !was_sent_to_sleep;
    return survey;
}

GPtrArray *survey_parts(const Survey *survey)
{
    GPtrArray *parts = g_ptr_array_new();
    int common = 0;

    for (size_t i = 0; i < adesto_part_count && survey->has_id; i++) {
        const AdestoPart *part = &adesto_parts[i];

        if (memcmp(part->id, survey->id, JEDEC_ID_LENGTH) == 0) {
            g_ptr_array_insert(parts, g_str_has_prefix(part->name, "at45") ?
                               common++ : -1, (void *)part);
        }
    }
    return parts;
}

uint32_t survey_page_size(const Survey *survey, const AdestoPart *part)
{
    if (part->family != ADESTO_DATAFLASH || !survey->status ||
        (survey->switches_first &&
         adesto_part_has(part, ADESTO_HAS_PAGE_SIZE_SWITCH))) {
        return 0;
    }
    return survey->status & STATUS_BINARY_PAGES ? part->binary_page_size
                                                : part->full_page_size;
}
