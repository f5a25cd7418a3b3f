/*
 * The flash as a block device for littlefs
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef STORAGE_H
#define STORAGE_H

#include <lfs2.h>
#include "flash.h"

/* Find the chip, and say what it is. */
bool storage_probe(Flash *flash);

/* The whole chip, in the geometry that it has reported. */
struct lfs2_config storage_config(Flash *flash);

/* It formats a chip that has no file system. Returns littlefs's result. */
int storage_mount(lfs2_t *lfs, const struct lfs2_config *config);

#endif
