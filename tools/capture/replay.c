/*
 * adesto-capture: playing the traffic into the model, and judging the answers
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "replay.h"
#include "report.h"
#include "scenario.h"
#include "survey.h"

/* Commands that use more than one line, from their address or data on */
static const struct {
    AdestoFamily family;
    uint8_t opcode;
    uint8_t lines;
    AdestoPhase from;
} wide_commands[] = {
    { ADESTO_DATAFLASH, 0x3b, 2, ADESTO_IN_DATA },
    { ADESTO_DATAFLASH, 0x24, 2, ADESTO_IN_DATA },
    { ADESTO_DATAFLASH, 0x27, 2, ADESTO_IN_DATA },
    { ADESTO_DATAFLASH, 0x6b, 4, ADESTO_IN_DATA },
    { ADESTO_DATAFLASH, 0x44, 4, ADESTO_IN_DATA },
    { ADESTO_DATAFLASH, 0x47, 4, ADESTO_IN_DATA },
    { ADESTO_NOR, 0x3b, 2, ADESTO_IN_DATA },
    { ADESTO_NOR, 0xa2, 2, ADESTO_IN_DATA },
    { ADESTO_NOR, 0xbb, 2, ADESTO_IN_ADDRESS },
    { ADESTO_NOR, 0x6b, 4, ADESTO_IN_DATA },
    { ADESTO_NOR, 0xeb, 4, ADESTO_IN_ADDRESS },
};

typedef struct Replay {
    const Premises *premises;
    const Traffic *traffic;
    Model *model;
    AdestoChip *core;
    const AdestoTransaction *tx;
    Report *report;
    Scenario *scenario;
    Tally tally;

    const AdestoAction *read_status;
    uint8_t busy_bit;
    int64_t start;              /* the capture's time at the model's 0 */

    /* The last operation */
    int64_t began_at;
    int64_t typical;
    bool awaits_ready;
    /* If the chip is busy when the model is not */
    Reading why_busy;
    bool may_be_busy_from_before;

    /* The current command */
    Outline outline;
    Finding finding;
    bool in_mid_byte;
} Replay;

static LoneChip *chip_of(const Replay *replay)
{
    return &replay->model->chips[HIGH];
}

static bool made(const AdestoTransaction *tx, AdestoMistake mistake)
{
    return tx->mistakes & 1u << mistake;
}

/* Time */

static void rule_out_earlier_operation(Replay *replay)
{
    replay->may_be_busy_from_before = false;
    replay->model->is_busy_from_before = false;
}

static void see_ready(Replay *replay)
{
    if (replay->awaits_ready && !replay->finding.ready_after) {
        replay->finding.ready_after = chip_of(replay)->now - replay->began_at;
    }
    if (is_busy(chip_of(replay))) {
        model_stop_early(replay->model);
    }
    replay->awaits_ready = false;
    replay->why_busy = ON_START_AND_END;
    rule_out_earlier_operation(replay);
}

static void follow_busy_bit(Replay *replay, uint8_t status)
{
    const AdestoPart *part = replay->model->part;
    const AdestoDuration *longest = &part->times[ADESTO_T_CHIP_ERASE];
    bool is_set = status & replay->busy_bit;

    if (is_set == (part->family == ADESTO_DATAFLASH)) {
        see_ready(replay);
        return;
    }
    replay->model->is_busy_from_before =
        replay->may_be_busy_from_before &&
        chip_of(replay)->now / NS_PER_US <= MAX(longest->typical_us,
                                                longest->max_us);
}

/*
 * A command comes that a busy chip would drop, and no poll has shown the end of
 * the operation. An answer shows it; otherwise we can only go by the time.
 */
static void decide_if_still_busy(Replay *replay, uint8_t opcode_byte)
{
    LoneChip trial = *chip_of(replay);
    const AdestoTransaction *tx = &trial.core.state.tx;
    int64_t spent = trial.now - replay->began_at;
    unsigned pace = replay->premises->pace;
    bool has_ended;

    adesto_chip_transfer(&trial.core, opcode_byte);
    if (!tx->dropped || !made(tx, ADESTO_BUSY)) {
        return;
    }
    if (tx->command->action->out) {
        has_ended = replay->outline.is_answered;
    } else {
        has_ended = pace != SLOWEST_PACE &&
                    spent >= replay->typical / TYPICAL_PACE * pace;
        replay->tally.unpolled++;
    }
    if (has_ended) {
        model_stop_early(replay->model);
        replay->awaits_ready = false;
        replay->finding.is_unpolled = true;
    }
}

static void before_opcode(Replay *replay, uint8_t byte)
{
    const AdestoCommand *command = replay->core->by_first_byte[byte];

    if (replay->tx->opcode_length == 0 && command) {
        if (command->action->flags & ADESTO_NEEDS_QUAD_ENABLE) {
            settings_assume_quad(replay->model);
        }
        if (command->action->out && replay->outline.is_answered &&
            !(command->action->heard & ADESTO_WHILE_BUSY)) {
            rule_out_earlier_operation(replay);
        }
    }
    if (is_busy(chip_of(replay)) &&
        !(command && command->action == replay->read_status)) {
        decide_if_still_busy(replay, byte);
    }
}

/* Bytes */

/* In a guard time, or a suspended sector, the datasheet promises nothing. */
static bool is_promised(const Replay *replay)
{
    const AdestoTransaction *tx = replay->tx;

    return tx->guard == ADESTO_NO_GUARD &&
           chip_of(replay)->now >= replay->core->state.resumes_at &&
           !made(tx, ADESTO_SUSPENDED_SECTOR) && !made(tx, ADESTO_BUSY) &&
           (!replay->model->is_busy_from_before ||
            (tx->command->action->heard & ADESTO_WHILE_BUSY));
}

/* The mistake is made only as the byte is read, which is too late to know. */
static bool is_about_to_read_junk(const Replay *replay)
{
    LoneChip trial;

    if (!is_suspended(&replay->core->state)) {
        return false;
    }
    trial = *chip_of(replay);
    adesto_chip_transfer(&trial.core, 0);
    return made(&trial.core.state.tx, ADESTO_SUSPENDED_SECTOR);
}

static void count_answer(Replay *replay, Answer *answer, const Event *event)
{
    Finding *finding = &replay->finding;

    replay->tally.compared += answer->known != 0;
    replay->tally.learnt += answer->known == 0;
    if (!wrong_bits(answer)) {
        return;
    }
    if (replay->tx->command->action == replay->read_status &&
        (wrong_bits(answer) & replay->busy_bit)) {
        answer->reading = replay->why_busy;
    }
    if (finding->differences++ == 0) {
        replay->tally.by_reading[answer->reading]++;
        finding->difference = *answer;
        finding->index = replay->tx->count - 1;
        finding->line = event->line;
    }
}

static Answer receive(Replay *replay, uint8_t real, const Event *event)
{
    AdestoTransaction *tx = &replay->core->state.tx;
    bool is_status = tx->command->action == replay->read_status;
    Answer answer = { .real = real, .is_driven = true };

    if (is_status && is_promised(replay)) {
        follow_busy_bit(replay, real);
    }
    if (!is_promised(replay) || is_about_to_read_junk(replay)) {
        model_send(replay->model, 0, 0);
    } else {
        answer = model_receive(replay->model, real);
        if (is_status && replay->model->is_busy_from_before) {
            answer.known &= ~replay->busy_bit;
        }
        if (answer.is_driven) {
            count_answer(replay, &answer, event);
        }
    }
    /* The trace is to show what the real chip sent. */
    if (tx->count <= ADESTO_FIRST_BYTES) {
        tx->first_bytes[tx->count - 1] = real;
    }
    return answer;
}

static void count_undriven(Replay *replay, uint8_t real)
{
    replay->tally.undriven++;
    replay->tally.undriven_low += real == 0;
    replay->tally.undriven_high += real == 0xff;
}

static unsigned lines_of(const Replay *replay, uint32_t opcode,
                         AdestoPhase phase)
{
    for (size_t i = 0; i < G_N_ELEMENTS(wide_commands); i++) {
        if (wide_commands[i].opcode == opcode &&
            wide_commands[i].family == replay->model->part->family &&
            phase >= wide_commands[i].from) {
            return wide_commands[i].lines;
        }
    }
    return 1;
}

static unsigned lines_in_use(const Replay *replay)
{
    const AdestoTransaction *tx = replay->tx;

    if (tx->phase == ADESTO_IN_OPCODE) {
        return lines_of(replay, replay->core->state.status.continued_opcode,
                        ADESTO_IN_ADDRESS);
    }
    return tx->command ? lines_of(replay, tx->opcode, tx->phase) : 1;
}

/* The byte that so many @lines carry, from @clock on */
static uint8_t gather(const Event *event, unsigned clock, unsigned lines)
{
    unsigned byte = 0;

    for (unsigned end = clock + 8 / lines; clock < end; clock++) {
        for (unsigned line = lines; line-- > 0;) {
            byte = byte << 1 | (event->bits[line] >> (7 - clock) & 1);
        }
    }
    return byte;
}

static void exchange(Replay *replay, const Event *event, unsigned clock,
                     unsigned lines)
{
    uint8_t sent = lines > 1 ? gather(event, clock, lines) : event->bits[MOSI];
    uint8_t real = lines > 1 ? sent : event->bits[MISO];
    uint8_t unseen = lines == 4 && !replay->traffic->knows_quad ? 0xcc : 0;
    Answer answer = { .real = real };

    if (replay->tx->phase == ADESTO_IN_OPCODE && lines == 1) {
        before_opcode(replay, sent);
    }
    replay->finding.is_unseen |= unseen;
    if (adesto_chip_will_drive(replay->core) && !unseen) {
        answer = receive(replay, real, event);
    } else {
        model_send(replay->model, sent, unseen);
    }
    if (!answer.is_driven && lines == 1) {
        count_undriven(replay, real);
    }
    if (replay->scenario) {
        scenario_exchange(replay->scenario, sent, &answer);
    }
}

static void take_clocks(Replay *replay, const Event *event)
{
    unsigned clock = 0, lines;

    if (event->hz && event->hz != replay->core->wire.hz) {
        FOR_BOTH_CHIPS(chip, replay->model) {
            adesto_chip_set_clock(chip, event->hz, false);
        }
    }
    while (lines = lines_in_use(replay), clock + 8 / lines <= event->clocks) {
        exchange(replay, event, clock, lines);
        clock += 8 / lines;
    }
    replay->in_mid_byte = clock < event->clocks;
}

/* Commands */

static void follow_wp(Replay *replay, const Event *event)
{
    if (replay->traffic->knows_wp) {
        FOR_BOTH_CHIPS(chip, replay->model) {
            adesto_chip_set_pin(chip, ADESTO_PIN_WP, !event->bits[IO2]);
        }
    }
}

/* What acts as chip select rises needs whole bytes. */
static bool will_be_aborted(const Replay *replay)
{
    const Outline *outline = &replay->outline;
    uint8_t opcode = outline->sent[0];
    const AdestoCommand *command = replay->core->by_first_byte[opcode];
    unsigned lines = lines_of(replay, opcode, ADESTO_IN_DATA);

    return outline->bytes && command && command->action->run &&
           !replay->core->state.status.continued_opcode &&
           (outline->is_unfinished || outline->odd_clocks % (8 / lines));
}

static void begin_command(Replay *replay, const Event *event)
{
    replay->finding = (Finding) { .time = event->time };
    replay->in_mid_byte = false;
    follow_wp(replay, event);
    FOR_BOTH_CHIPS(chip, replay->model) {
        /* The empty select that has woken it is not in the file. */
        if (chip->state.sleep == ADESTO_ULTRA_DEEP &&
            replay->traffic->guesses_select && replay->outline.is_answered) {
            chip->state.sleep = ADESTO_AWAKE;
        }
        chip->wire.hz = 0;
        adesto_chip_select(chip);
    }
    if (replay->scenario) {
        scenario_select(replay->scenario, will_be_aborted(replay));
    }
}

static void command_ended(const AdestoChip *core, void *opaque)
{
    Replay *replay = opaque;
    const AdestoTransaction *tx = replay->tx;
    Finding *finding = &replay->finding;
    Tally *tally = &replay->tally;

    finding->is_answered_anyway = tx->dropped && replay->outline.is_answered &&
                                  !made(tx, ADESTO_CUT_SHORT);
    tally->commands++;
    tally->mistakes += tx->mistakes && !finding->is_unfinished;
    tally->unknown_commands += made(tx, ADESTO_UNKNOWN_OPCODE);
    tally->differing += finding->differences > 0;
    tally->answered_anyway += finding->is_answered_anyway;
    tally->unseen += finding->is_unseen;
    if (replay->report) {
        report_command(replay->report, core, finding);
    }
}

static void end_command(Replay *replay, const Event *event)
{
    const AdestoTransaction *tx = replay->tx;
    bool was_busy = is_busy(chip_of(replay));
    bool is_cut = replay->in_mid_byte || event->kind == EVENT_CAPTURE_ENDS;
    int64_t typical;

    replay->finding.is_unfinished = event->kind == EVENT_CAPTURE_ENDS;
    follow_wp(replay, event);
    typical = model_deselect(replay->model, is_cut);
    if (is_busy(chip_of(replay)) && !was_busy) {
        replay->began_at = chip_of(replay)->now;
        replay->typical = typical ?: replay->typical;
        replay->awaits_ready = true;
        replay->why_busy = ON_TIMES;
        rule_out_earlier_operation(replay);
    } else if (!was_busy && tx->dropped && tx->command &&
               tx->command->action->time != ADESTO_T_NONE) {
        replay->why_busy = ON_REFUSAL;
    }
    if (replay->scenario) {
        scenario_deselect(replay->scenario);
    }
}

Tally replay(Traffic *traffic, const Premises *premises, Model *model,
             Report *report, Scenario *scenario)
{
    static void (*const handlers[])(Replay *, const Event *) = {
        [EVENT_SELECT] = begin_command,
        [EVENT_CLOCKS] = take_clocks,
        [EVENT_DESELECT] = end_command,
        [EVENT_CAPTURE_ENDS] = end_command,
    };
    bool is_dataflash = model->part->family == ADESTO_DATAFLASH;
    Cursor cursor = { .traffic = traffic }, ahead = { .traffic = traffic };
    Replay replay = {
        .premises = premises, .traffic = traffic, .model = model,
        .core = core_of(model), .tx = &core_of(model)->state.tx,
        .report = report, .scenario = scenario,
        .read_status = adesto_command_find(model->part,
                                           is_dataflash ? 0xd7 : 0x05)->action,
        .busy_bit = is_dataflash ? 0x80 : 0x01,
        .why_busy = ON_START_AND_END, .may_be_busy_from_before = true,
    };
    bool skips = false;
    const Event *event;

    model->chips[HIGH].command_ended = command_ended;
    model->chips[HIGH].opaque = &replay;
    FOR_BOTH_CHIPS(chip, model) {
        chip->state.sleep =
            premises->starts_asleep ? ADESTO_DEEP : ADESTO_AWAKE;
    }
    while (!(premises->gives_up && replay.tally.differing) &&
           (event = cursor_next(&cursor))) {
        bool is_first = cursor.next == 1;

        replay.start = is_first ? event->time : replay.start;
        if (event->kind == EVENT_SELECT) {
            cursor_outline(&ahead, &replay.outline);
            skips = is_first && traffic->starts_selected &&
                    !is_whole_command(&replay.outline);
        }
        if (!skips) {
            model_advance(model, event->time - replay.start);
            handlers[event->kind](&replay, event);
        }
    }
    model->chips[HIGH].command_ended = NULL;
    model->chips[HIGH].opaque = NULL;
    return replay.tally;
}
