/*
 * Print docs/commands.md from the part table and the command tables
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include <glib.h>
#include "hw/block/adesto/command.h"

#define FOR_EACH_PART(part) \
    for (const AdestoPart *(part) = adesto_parts; \
         (part) < adesto_parts + adesto_part_count; (part)++)

static const char *const time_names[ADESTO_T_COUNT] = {
    [ADESTO_T_BYTE_PROGRAM] = "Program one byte",
    [ADESTO_T_PROGRAM] = "Program a page",
    [ADESTO_T_ERASE_PROGRAM] = "Erase and program a page",
    [ADESTO_T_PAGE_ERASE] = "Erase a page",
    [ADESTO_T_BLOCK_ERASE] = "Erase a block",
    [ADESTO_T_32K_ERASE] = "Erase 32 KiB",
    [ADESTO_T_SECTOR_ERASE] = "Erase a sector",
    [ADESTO_T_CHIP_ERASE] = "Erase the chip",
    [ADESTO_T_TRANSFER] = "Transfer or compare",
    [ADESTO_T_OTP_PROGRAM] = "Program the OTP",
    [ADESTO_T_LOCK] = "Lock",
    [ADESTO_T_WRITE_STATUS] = "Write BP0",
    [ADESTO_T_SUSPEND_PROGRAM] = "Suspend a program",
    [ADESTO_T_SUSPEND_ERASE] = "Suspend an erase",
    [ADESTO_T_RESUME_PROGRAM] = "Resume a program",
    [ADESTO_T_RESUME_ERASE] = "Resume an erase",
    [ADESTO_T_ENTER_DEEP] = "Enter deep power-down",
    [ADESTO_T_LEAVE_DEEP] = "Leave deep power-down",
    [ADESTO_T_ENTER_ULTRA_DEEP] = "Enter ultra-deep power-down",
    [ADESTO_T_LEAVE_ULTRA_DEEP] = "Leave ultra-deep power-down",
    [ADESTO_T_SOFTWARE_RESET] = "Recover from the reset command",
    [ADESTO_T_PIN_RESET] = "Recover from RESET#",
};

/* @columns is the first line of a table, but for its last bar. */
static void print_head(const char *columns)
{
    printf("\n%s|\n", columns);
    for (const char *c = columns; *c; c++) {
        if (*c == '|') {
            printf("| --- ");
        }
    }
    printf("|\n");
}

static void print_bytes(const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        printf("%02X ", bytes[i]);
    }
}

static unsigned count_commands(const AdestoPart *part)
{
    unsigned count = 0;

    for (const AdestoCommand *row = adesto_commands(part); row->name; row++) {
        count += adesto_part_has(part, row->needs);
    }
    return count;
}

static void print_part(const AdestoPart *part)
{
    uint32_t other_size = part->binary_page_size + part->full_page_size -
                          part->factory_page_size;

    printf("| %s | ", part->label);
    print_bytes(part->id, 4 + part->id[3]);
    printf("| %u | %u", part->pages, part->factory_page_size);
    if (adesto_part_spare_size(part)) {
        printf(" or %u", other_size);
    }
    printf(" | %u | %u | %u |\n", part->block_pages, part->sector_pages,
           count_commands(part));
}

static void print_command(const AdestoPart *first, const AdestoCommand *row)
{
    uint32_t opcode = GUINT32_TO_BE(row->opcode);
    size_t length = row->opcode > UINT8_MAX ? sizeof(opcode) : 1;

    printf("| ");
    print_bytes((const uint8_t *)&opcode + sizeof(opcode) - length, length);
    printf("| %s | %u | %u ", row->name,
           row->action->addressing == ADESTO_NO_ADDRESS ? 0 : 3, row->dummies);
    FOR_EACH_PART(part) {
        if (part->family == first->family) {
            printf("| %s", adesto_part_has(part, row->needs) ? "yes " : "");
        }
    }
    printf("|\n");
}

static void print_family(const AdestoPart *first)
{
    g_autoptr(GString) columns =
        g_string_new("| Opcode | Command | Address bytes | Dummy bytes ");

    FOR_EACH_PART(part) {
        if (part->family == first->family) {
            g_string_append_printf(columns, "| %s ", part->label);
        }
    }
    printf("\n## %s commands\n",
           first->family == ADESTO_DATAFLASH ? "DataFlash" : "NOR");
    print_head(columns->str);
    for (const AdestoCommand *row = adesto_commands(first); row->name; row++) {
        print_command(first, row);
    }
}

static void print_duration(const AdestoDuration *duration)
{
    bool in_s = duration->typical_us >= 1000000;
    bool in_ms = duration->typical_us >= 1000;
    double unit = in_s ? 1e6 : in_ms ? 1e3 : 1;

    printf("| ");
    if (duration->typical_us) {
        printf("%g ", duration->typical_us / unit);
        if (duration->max_us) {
            printf("/ %g ", duration->max_us / unit);
        }
        printf("%s ", in_s ? "s" : in_ms ? "ms" : "µs");
    }
}

static void print_times(void)
{
    g_autoptr(GString) columns = g_string_new("| ");

    FOR_EACH_PART(part) {
        g_string_append_printf(columns, "| %s ", part->label);
    }
    printf("\n## Times\n\nTypical / maximum, for a supply of 3.3 V. A single "
           "figure serves as both.\n");
    print_head(columns->str);
    for (int time = ADESTO_T_NONE + 1; time < ADESTO_T_COUNT; time++) {
        printf("| %s ", time_names[time]);
        FOR_EACH_PART(part) {
            print_duration(&part->times[time]);
        }
        printf("|\n");
    }
}

int main(void)
{
    unsigned families_printed = 0;

    printf("# Parts, commands and times\n\n"
           "`./run build update-commands-page` generates this page from the "
           "model's tables.\nA part ignores a command that it lacks. The first "
           "page size is the factory's.\n");
    print_head("| Part | ID (9Fh) | Pages | Page size | Pages in a block "
               "| Pages in a sector | Commands ");
    FOR_EACH_PART(part) {
        print_part(part);
    }
    FOR_EACH_PART(part) {
        if (!(families_printed & 1u << part->family)) {
            print_family(part);
        }
        families_printed |= 1u << part->family;
    }
    print_times();
    return 0;
}
