/*
 * adesto-capture: the traffic as a script for adesto-play
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_CAPTURE_SCENARIO_H
#define ADESTO_CAPTURE_SCENARIO_H

#include "replay.h"

/*
 * Begins the script at @path, for a chip that starts as @origin and a pass on
 * @model. If it needs an image and an nvram, they go beside it. Dies on errors.
 */
Scenario *scenario_new(const char *path, const Premises *premises,
                       const AdestoChip *origin, Model *model,
                       uint8_t undriven);
/* Puts the files in place, and frees @scenario. */
void scenario_publish(Scenario *scenario);

/* The name of the script's image or nvram, by that @extension */
char *scenario_companion(const char *path, const char *extension);

/* Each is called once the model has taken the same step. */
void scenario_select(Scenario *scenario, bool will_be_aborted);
void scenario_exchange(Scenario *scenario, uint8_t sent, const Answer *answer);
void scenario_deselect(Scenario *scenario);

#endif
