/*
 * adesto-capture: playing the traffic into the model, and judging the answers
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_CAPTURE_REPLAY_H
#define ADESTO_CAPTURE_REPLAY_H

#include "model.h"
#include "traffic.h"

/* With this pace, an operation that nobody polls takes its typical time. */
#define TYPICAL_PACE 8
#define SLOWEST_PACE 0

/* What a pass takes for granted */
typedef struct Premises {
    const AdestoPart *part;
    uint32_t page_size;
    bool starts_asleep;
    unsigned pace;
    bool gives_up;              /* at the first difference */
} Premises;

typedef struct Tally {
    uint64_t commands;
    uint64_t mistakes;          /* commands that have any */
    uint64_t unknown_commands;
    uint64_t differing;         /* commands */
    uint64_t by_reading[READING_COUNT];     /* the same, by their first byte */
    uint64_t unpolled;          /* commands whose fate the pace has decided */
    uint64_t answered_anyway;
    uint64_t unseen;            /* quad commands, without IO2 and IO3 */

    /* In bytes */
    uint64_t compared;
    uint64_t learnt;
    uint64_t undriven;
    uint64_t undriven_low;      /* 00h */
    uint64_t undriven_high;     /* FFh */
} Tally;

/* What is known of a command as it ends */
typedef struct Finding {
    int64_t time;               /* of the select, on the capture's clock */
    bool is_unfinished;         /* the capture ends during it */
    bool is_unseen;
    bool is_answered_anyway;    /* though the model has dropped it */
    bool is_unpolled;
    int64_t ready_after;        /* if it shows an operation's end; else 0 */

    uint64_t differences;
    /* The first */
    Answer difference;
    uint64_t index;
    uint32_t line;
} Finding;

typedef struct Report Report;
typedef struct Scenario Scenario;

/* @model must be new. @report and @scenario may be NULL. */
Tally replay(Traffic *traffic, const Premises *premises, Model *model,
             Report *report, Scenario *scenario);

#endif
