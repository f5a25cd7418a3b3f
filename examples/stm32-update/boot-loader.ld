/*
 * The boot loader must end before the application's slot in image.h.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

ASSERT(data_in_flash + (data_end - data_start) <= 0x08004000,
       "the boot loader does not fit sector 0");
