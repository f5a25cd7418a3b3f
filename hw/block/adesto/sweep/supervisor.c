/*
 * adesto-sweep in QEMU: the variable that QEMU's own files test
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "system/supervisor.h"

Supervisor *supervisor;
