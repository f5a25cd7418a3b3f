/*
 * A mistake of the firmware that a board would not forgive
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/mistake.h"
#include "qemu/log.h"

void stm32_mistake(STM32SocState *soc, const char *format, ...)
{
    g_autofree char *text = NULL;
    va_list arguments;

    va_start(arguments, format);
    text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    qemu_log_mask(LOG_GUEST_ERROR, "%s\n", text);
}
