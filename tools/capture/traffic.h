/*
 * adesto-capture: what happened on the bus, whichever file it came from
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_CAPTURE_TRAFFIC_H
#define ADESTO_CAPTURE_TRAFFIC_H

#include <stdbool.h>
#include <stdint.h>
#include <glib.h>

#define NS_PER_SECOND 1000000000
/* Any two times can be subtracted, even those of a calendar. */
#define MAX_SECONDS 2e9

/* The chip's data lines. A dual command uses two both ways, and a quad four. */
enum { MOSI, MISO, IO2, IO3, DATA_LINES };

typedef enum EventKind {
    EVENT_SELECT,
    EVENT_CLOCKS,
    EVENT_DESELECT,
    EVENT_CAPTURE_ENDS,         /* while chip select is low */
} EventKind;

typedef struct Event {
    int64_t time;               /* in ns; for clocks, that of the first */
    uint32_t line;              /* of the file, or 0 */
    uint32_t hz;                /* SCK was at least so fast; 0 if unknown */
    uint8_t kind;
    uint8_t clocks;             /* 8, unless chip select rose sooner */
    uint8_t bits[DATA_LINES];   /* the first clock's is the highest */
} Event;

/*
 * The events lie in a temporary file, since they are gone through several times
 * and may be more than memory holds. Each select has an end.
 */
typedef struct Traffic {
    int fd;
    GArray *unwritten;
    uint64_t count;

    bool knows_wp;              /* from IO2, at each select and deselect */
    bool knows_quad;            /* it has IO2 and IO3 */
    bool guesses_select;        /* its times, and so it shows no empty one */
    bool starts_selected;       /* the first command may lack its start */
    unsigned lost_selects;      /* that the analyser could not decode */
} Traffic;

/* These die if the temporary file fails. */
Traffic *traffic_new(void);
void traffic_add(Traffic *traffic, Event event);
void traffic_free(Traffic *traffic);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Traffic, traffic_free)

#define CURSOR_EVENTS 1024

typedef struct Cursor {
    Traffic *traffic;
    uint64_t next;
    Event events[CURSOR_EVENTS];
} Cursor;

/* NULL at the end. The event lives until the next call. */
const Event *cursor_next(Cursor *cursor);

#define OUTLINE_BYTES 8

/* One select in brief */
typedef struct Outline {
    uint64_t bytes;
    uint8_t sent[OUTLINE_BYTES];
    uint8_t received[OUTLINE_BYTES];
    unsigned odd_clocks;        /* after the last whole byte */
    bool is_unfinished;
    bool is_answered;           /* MISO left the level that it began at */
} Outline;

/* Steps over the next select. False if there is none. */
bool cursor_outline(Cursor *cursor, Outline *outline);

#endif
