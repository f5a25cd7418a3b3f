/*
 * adesto-capture: choosing among the things that a capture leaves open
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_CAPTURE_INQUIRY_H
#define ADESTO_CAPTURE_INQUIRY_H

#include "replay.h"
#include "survey.h"

typedef struct Inquiry {
    Premises premises;
    Tally tally;
    Model *model;               /* whose origin the last pass starts from */
    GPtrArray *rivals;          /* other parts that have the whole ID too */
} Inquiry;

/*
 * Tries each of @parts. @page_size is the user's, or 0. There may be several,
 * since some parts share an ID and most drivers read only its start.
 */
Inquiry inquire(Traffic *traffic, const Survey *survey, const GPtrArray *parts,
                uint32_t page_size);

/* A new model, for one more pass on the same premises */
Model *inquiry_model(const Inquiry *inquiry, const Traffic *traffic);

void inquiry_clear(Inquiry *inquiry);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Inquiry, inquiry_clear)

#endif
