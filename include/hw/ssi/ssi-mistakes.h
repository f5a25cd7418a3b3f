/*
 * Mistakes in the use of an SSI controller that keep bytes from a chip
 *
 * Each is logged once as a guest error, and only on a bus with a peripheral
 * whose class sets needs_cs. Reporting one does not change what is transferred.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SSI_MISTAKES_H
#define HW_SSI_MISTAKES_H

#include "hw/ssi/ssi-chip.h"

/**
 * ssi_mistake: log @text once, and if the board is strict, count it
 * @bus: SSI bus
 * @kind: it counts at most once until a chip select changes
 * @text: one of a few; the controller's name comes before it
 *
 * It counts for the chips that are selected, or else for all on the bus.
 */
void ssi_mistake(SSIBus *bus, SSIMistake kind, const char *text);

/* Count a mistake that has been logged, for every chip of the machine. */
void ssi_count_board_mistake(SSIMistake kind, const char *text);

/* The guest has sent a command to a chip on @bus. */
void ssi_bus_note_found(SSIBus *bus);

/* Whether the log is on, and a chip has not been found or reported */
bool ssi_misses_a_chip(void);

/* Whether a driver is likely to begin with @byte when it talks to a flash */
bool ssi_is_flash_opcode(uint8_t byte);

/**
 * ssi_report_other_wiring: the guest talks to a flash where there is none
 * @opcode: the first byte that it has sent
 * @options: those of -device that would put a chip there
 */
void ssi_report_other_wiring(uint8_t opcode, const char *options);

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
