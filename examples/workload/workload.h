/*
 * A workload for adesto-sweep: what it needs from your store
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef WORKLOAD_H
#define WORKLOAD_H

#include <stdbool.h>

typedef struct WorkloadStore {
    /* Start as at power-on, forgetting what is in RAM. Format a new flash. */
    bool (*mount)(void);
    /* Return the length that was read: 0 for no such key, -1 for an error. */
    int (*load)(const char *key, char *value, int size);
    /* Return only when the value would outlast a power cut. */
    bool (*save)(const char *key, const char *value, int length);
    /* Print at once, with no buffer. */
    void (*print)(const char *text);
} WorkloadStore;

/* Choose enough saves to make the store erase. False means that it failed. */
bool workload_run(const WorkloadStore *store, unsigned saves);

#endif
