/*
 * The flash as a block device for littlefs
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef STORAGE_H
#define STORAGE_H

#include <lfs2.h>
#include "flash.h"

/* The whole chip, in the geometry that it has reported. */
struct lfs2_config storage_config(Flash *flash);

#endif
