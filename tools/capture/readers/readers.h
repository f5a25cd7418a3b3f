/*
 * adesto-capture: reading a logic analyser's files
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_CAPTURE_READERS_H
#define ADESTO_CAPTURE_READERS_H

#include <stdio.h>
#include "traffic.h"

/* The first are the data lines. */
enum { SCK = DATA_LINES, CS, SIGNALS };

#define NO_CHANNEL (-1)

/* What the user has named; NULL leaves it to us. */
typedef struct Wiring {
    char *channels[SIGNALS];
    char *analyzer;             /* in a Logic 2 table of several */
} Wiring;

/* Each adds the events of a file to @traffic. An error begins with its name. */
bool read_sigrok(const char *path, const Wiring *wiring, Traffic *traffic,
                 GError **error);
bool read_saleae(const char *name, FILE *file, const Wiring *wiring,
                 Traffic *traffic, GError **error);

/*
 * Finds each signal among @names, by the user's choice or its usual names. It
 * is an error if one of the bits of @needed is missing.
 */
bool find_channels(char **names, const Wiring *wiring, unsigned needed,
                   int found[SIGNALS], GError **error);

/* Turns the levels of the signals into events. Mode 0 and 3 look alike. */
typedef struct Decoder {
    Traffic *traffic;
    int64_t resolution;         /* how far a time may be out, in ns */
    bool has_begun;
    unsigned levels;
    Event byte;
} Decoder;

Decoder decoder_new(Traffic *traffic, const int channels[SIGNALS],
                    int64_t resolution);
/* @levels has a bit for each signal. They need not have changed. */
void decoder_step(Decoder *decoder, int64_t time, uint32_t line,
                  unsigned levels);
void decoder_end(Decoder *decoder, int64_t time);

/* The least rate at which a byte's first and last clock are so far apart */
static inline uint32_t hz_of_byte(int64_t ns)
{
    return ns > 0 ? MIN(7 * (int64_t)NS_PER_SECOND / ns, UINT32_MAX) : 0;
}

#endif
