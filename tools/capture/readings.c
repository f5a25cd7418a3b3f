/*
 * adesto-capture: the readings of the datasheets that a difference touches
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <glib.h>
#include "readings.h"

#define OR_PROTECTED ", unless the sector was protected or locked down"
#define OR_WP ", unless WP# changed"

/*
 * The numbers are those of docs/reference/readings.md.  An AT25SF has NOR's
 * unless it says.
 */
static const struct {
    const char *subject;
    const char *dataflash;
    const char *nor;
    const char *at25sf;
} readings[READING_COUNT] = {
    [ON_READS] = { "addresses: nothing has written here since it was read",
                   "D6", "N7" },
    [ON_PROGRAM] = { "programming over data" OR_PROTECTED, "D11", "N13" },
    [ON_BUFFER_TO_PAGE] = { "data that passes through a buffer" OR_PROTECTED,
                            "D12" },
    [ON_MODIFY] = { "read-modify-write" OR_PROTECTED, "D13" },
    [ON_WRAPPING] = { "data that wraps", "D12", "N14" },
    [ON_ERASE] = { "what an erase reaches" OR_PROTECTED, "D8", "N7" },
    [ON_REFUSAL] = { "writes that are refused", "D18", "N3" },
    [ON_WHILE_BUSY] = { "commands while busy", "D17", "N4", "S15" },
    [ON_WHILE_SUSPENDED] = { "commands while suspended", "D21", "N30", "S13" },
    [ON_WHILE_ASLEEP] = { "commands in power-down", "D33", "N33" },
    [ON_SHORT_COMMANDS] = { "commands that are cut short", "D4", "N3" },
    [ON_BYTE_ADDRESS] = { "byte addresses past the page", "D7" },
    [ON_LEGACY_READS] = { "legacy opcodes", "D9" },
    [ON_BUFFERS] = { "buffers", "D12" },
    [ON_SECURITY] = { "the security register", "D26", "N25", "S11" },
    [ON_ID] = { "the ID; is this the right part?", "D2", "N2", "S12" },
    [ON_TIMES] = { "times: it is busy for longer than the datasheet's maximum",
                   "D15", "N11" },
    [ON_START_AND_END] = { "when an operation starts and ends", "D16", "N9" },
    [ON_RESERVED_BITS] = { "status bits that never change; is this the right "
                           "part?", "D10", "N23", "S1" },
    [ON_COMPARE] = { "when COMP changes", "D16" },
    [ON_FAILURE] = { "EPE, unless the chip is worn out", "D11", "N17" },
    [ON_WRITE_ENABLE] = { "when WEL is cleared", NULL, "N8" },
    [ON_PAGE_SIZE] = { "the page size", "D14" },
    [ON_WP] = { "protection and WP#" OR_WP, "D24", "N19" },
    [ON_PROTECTION] = { "the protection registers", "D26", "N21" },
    [ON_LOCKDOWN] = { "lockdown", "D27", "N24" },
    [ON_SETTINGS] = { "writes to registers", "D16", "N21", "S6" },
    [ON_SUSPEND] = { "what suspends", "D19", "N28", "S14" },
};

char *describe_reading(Reading reading, const AdestoPart *part)
{
    const char *number = part->family == ADESTO_DATAFLASH ?
                         readings[reading].dataflash : readings[reading].nor;

    if (adesto_part_has(part, ADESTO_HAS_SETTINGS)) {
        number = readings[reading].at25sf ?: number;
    }
    g_assert(number);
    return g_strdup_printf("reading %s, on %s", number,
                           readings[reading].subject);
}
