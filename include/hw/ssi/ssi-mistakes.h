/*
 * Mistakes in the use of an SSI controller that keep bytes from a chip
 *
 * Each is logged once as a guest error, and only on a bus with a peripheral
 * whose class sets needs_cs. None changes what is transferred.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SSI_MISTAKES_H
#define HW_SSI_MISTAKES_H

#include "hw/ssi/ssi.h"

/**
 * ssi_report_disabled: the guest expects a disabled controller to send
 * @bus: SSI bus
 * @enable_bit: what the controller's manual calls the bit that is clear
 */
void ssi_report_disabled(SSIBus *bus, const char *enable_bit);

/* The slow half of ssi_check_clocking() */
void ssi_report_clocking(SSIBus *bus, bool cpol, bool cpha, bool lsb_first);

/**
 * ssi_check_clocking: call before each frame
 * @bus: SSI bus
 * @cpol: the clock idles high
 * @cpha: data is sampled at the clock's second edge
 * @lsb_first: the low bit is sent first
 *
 * A serial flash takes SPI mode 0 or 3, high bit first.
 */
static inline void ssi_check_clocking(SSIBus *bus, bool cpol, bool cpha,
                                      bool lsb_first)
{
    if (unlikely(cpol != cpha || lsb_first)) {
        ssi_report_clocking(bus, cpol, cpha, lsb_first);
    }
}

#endif
