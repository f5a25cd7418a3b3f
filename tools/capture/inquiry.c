/*
 * adesto-capture: choosing among the things that a capture leaves open
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "inquiry.h"

Model *inquiry_model(const Inquiry *inquiry, const Traffic *traffic)
{
    return model_new(inquiry->premises.part, inquiry->premises.page_size,
                     traffic->knows_wp, inquiry->model);
}

void inquiry_clear(Inquiry *inquiry)
{
    g_clear_pointer(&inquiry->model, model_free);
    g_clear_pointer(&inquiry->rivals, g_ptr_array_unref);
}

/* The first pass reads the settings, which the second has from the start. */
static Inquiry try_premises(Traffic *traffic, Premises premises)
{
    Inquiry inquiry = { .premises = premises };

    for (int pass = 0; pass < 2; pass++) {
        Model *model = inquiry_model(&inquiry, traffic);

        inquiry_clear(&inquiry);
        inquiry.model = model;
        inquiry.tally = replay(traffic, &premises, model, NULL, NULL);
        if (!model->has_news) {
            break;
        }
    }
    return inquiry;
}

/* A part that drops commands has less to get wrong, and must not win by it. */
static bool is_better(const Tally *a, const Tally *b)
{
    if (a->by_reading[ON_ID] != b->by_reading[ON_ID]) {
        return a->by_reading[ON_ID] < b->by_reading[ON_ID];
    }
    if (a->unknown_commands != b->unknown_commands) {
        return a->unknown_commands < b->unknown_commands;
    }
    return a->differing == 0 && b->differing > 0;
}

static void keep_better(Inquiry *best, Inquiry other)
{
    if (!best->model || is_better(&other.tally, &best->tally)) {
        inquiry_clear(best);
        *best = other;
    } else {
        inquiry_clear(&other);
    }
}

/* Another pace is of use only if it explains everything. */
static void try_pace(Traffic *traffic, Inquiry *best, unsigned pace)
{
    Inquiry other = {
        .premises = best->premises, .model = inquiry_model(best, traffic),
    };

    other.premises.pace = pace;
    other.premises.gives_up = true;
    other.tally = replay(traffic, &other.premises, other.model, NULL, NULL);
    other.premises.gives_up = false;
    if (other.tally.differing) {
        inquiry_clear(&other);
    } else {
        keep_better(best, other);
    }
}

static Inquiry try_part(Traffic *traffic, Premises premises)
{
    static const unsigned other_paces[] = {
        TYPICAL_PACE / 2, SLOWEST_PACE, TYPICAL_PACE / 4, TYPICAL_PACE / 8,
    };
    Inquiry best = try_premises(traffic, premises);

    for (size_t i = 0; i < G_N_ELEMENTS(other_paces) && best.tally.differing &&
         best.tally.unpolled; i++) {
        try_pace(traffic, &best, other_paces[i]);
    }
    return best;
}

Inquiry inquire(Traffic *traffic, const Survey *survey, const GPtrArray *parts,
                uint32_t page_size)
{
    GPtrArray *rivals = g_ptr_array_new();
    Inquiry best = { };

    for (unsigned i = 0; i < parts->len; i++) {
        const AdestoPart *part = parts->pdata[i];
        Inquiry inquiry = try_part(traffic, (Premises) {
            .part = part,
            .page_size = page_size ?: survey_page_size(survey, part) ?:
                         part->factory_page_size,
            .starts_asleep = survey->starts_asleep,
            .pace = TYPICAL_PACE,
        });

        if (!inquiry.tally.by_reading[ON_ID]) {
            g_ptr_array_add(rivals, (void *)part);
        }
        keep_better(&best, inquiry);
    }
    g_ptr_array_remove(rivals, (void *)best.premises.part);
    best.rivals = rivals;
    return best;
}
