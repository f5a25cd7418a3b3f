/*
 * adesto-capture: the model, and what is known of the real chip
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_CAPTURE_MODEL_H
#define ADESTO_CAPTURE_MODEL_H

#include "lone-chip.h"
#include "readings.h"

#define MAX_SETTINGS 32
#define NO_PAGE UINT32_MAX

/*
 * A capture starts on a chip whose content nobody knows. So two chips get every
 * command: in one all unknown data is 0, and in the other 1. A bit on which
 * they agree is known, wherever the commands have moved it since.
 *
 * That will not do for settings, which decide what a command does. They are
 * assumed until they are read, and the next pass starts with what was read.
 */
enum { LOW, HIGH, CHIPS };

typedef struct Model {
    const AdestoPart *part;
    LoneChip chips[CHIPS];
    LoneChip origin;            /* how it began, as far as reads have shown */

    /* contents.c */
    uint8_t *origin_is_read;    /* a bit for each byte of the array */
    uint8_t *last_written;      /* a Reading for each page */
    uint32_t twins[2];          /* the page that each buffer was a copy of */

    /* settings.c: a bit for each sector that a setting is known for */
    uint64_t settled[MAX_SETTINGS];
    const AdestoAction *read_by[MAX_SETTINGS];
    bool has_news;              /* for the next pass to start with */
    bool knows_wp;
    bool is_busy_from_before;   /* with who knows what, so none can be read */
} Model;

#define FOR_BOTH_CHIPS(chip, model) \
    for (AdestoChip *(chip) = &(model)->chips[LOW].core; chip; \
         (chip) = (chip) == core_of(model) ? NULL : core_of(model))

/* For all but data, either would do. */
static inline AdestoChip *core_of(Model *model)
{
    return &model->chips[HIGH].core;
}

static inline uint32_t page_size_of(const AdestoChip *chip)
{
    return chip->state.status.keeps_full_pages ?
           chip->part->full_page_size : chip->memory->registers.page_size;
}

/* A byte that the chip has sent, beside the model's */
typedef struct Answer {
    uint8_t real;
    uint8_t expected;
    uint8_t known;              /* the bits of @expected that count */
    bool is_driven;
    Reading reading;            /* that a difference touches */
} Answer;

static inline uint8_t wrong_bits(const Answer *answer)
{
    return (answer->real ^ answer->expected) & answer->known;
}

/* model.c. It takes the settings that an @earlier pass, if any, has read. */
Model *model_new(const AdestoPart *part, uint32_t page_size, bool knows_wp,
                 const Model *earlier);
void model_free(Model *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Model, model_free)

void model_advance(Model *model, int64_t now);
/* The bits of @sent that are @unseen are unknown. Returns HIGH's answer. */
uint8_t model_send(Model *model, uint8_t sent, uint8_t unseen);
/* For a byte that the model answers, and that is to be judged */
Answer model_receive(Model *model, uint8_t real);
/* An operation that this starts takes its longest time. Returns the typical. */
int64_t model_deselect(Model *model, bool in_mid_byte);
/* The running operation is done, or suspended if that was asked for. */
void model_stop_early(Model *model);

/* contents.c: the array, the buffers and the security register */
void contents_init(Model *model);
void contents_clear(Model *model);
void contents_forget_pages(Model *model, AdestoPages pages);
/* After a byte was read. False if it is none of those. */
bool contents_learn(Model *model, Answer *answer);
/* After a command, which may have @started an operation */
void contents_follow(Model *model, const AdestoOperation *started);
/* Whether enough is known to tell the result of a compare */
bool contents_decide(Model *model, const AdestoOperation *compare);

/* settings.c: the status bits, and the protection and lockdown registers */
void settings_init(Model *model);
/* Before a byte is read. Returns the bits that are not to be compared. */
uint8_t settings_learn(Model *model, uint8_t real);
/* After it was read: which reading its @wrong bits touch */
Reading settings_reading(Model *model, uint8_t wrong);
void settings_follow(Model *model, const AdestoOperation *started);
/* A driver that sends a quad command has most likely set QE. */
void settings_assume_quad(Model *model);

#endif
