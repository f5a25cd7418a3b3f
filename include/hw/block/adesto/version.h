/*
 * Adesto serial flash: the project's version, which meson.build reads too
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_VERSION_H
#define HW_BLOCK_ADESTO_VERSION_H

#define ADESTO_VERSION "0.3.0"

#endif
