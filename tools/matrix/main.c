/*
 * Print docs/reference/commands.md from the tables of parts and commands
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include <string.h>
#include <glib.h>
#include "hw/block/adesto/command.h"

#define FOR_EACH_PART(part) \
    for (const AdestoPart *(part) = adesto_parts; \
         (part) < adesto_parts + adesto_part_count; (part)++)

/* Times come in several narrow tables. */
typedef struct TimeColumn {
    const char *name;
    const char *table;          /* the heading, if this column starts a table */
} TimeColumn;

static const TimeColumn time_columns[] = {
    [ADESTO_T_BYTE_PROGRAM] = { "One byte", "Programming" },
    [ADESTO_T_PROGRAM] = { "A page" },
    [ADESTO_T_ERASE_PROGRAM] = { "A page, with its erase" },
    [ADESTO_T_PAGE_ERASE] = { "A page", "Erasing" },
    [ADESTO_T_BLOCK_ERASE] = { "A block" },
    [ADESTO_T_32K_ERASE] = { "32 KiB" },
    [ADESTO_T_SECTOR_ERASE] = { "A sector" },
    [ADESTO_T_CHIP_ERASE] = { "The chip" },
    [ADESTO_T_TRANSFER] = { "Transfer or compare", "Buffers and registers" },
    [ADESTO_T_OTP_PROGRAM] = { "Program the OTP or a security register" },
    [ADESTO_T_SECURITY_ERASE] = { "Erase a security register" },
    [ADESTO_T_LOCK] = { "Freeze, or NOR's lockdown" },
    [ADESTO_T_WRITE_STATUS] = { "Write the status" },
    [ADESTO_T_SUSPEND_PROGRAM] = { "Suspend a program", "Suspending" },
    [ADESTO_T_SUSPEND_ERASE] = { "Suspend an erase" },
    [ADESTO_T_RESUME_PROGRAM] = { "Resume a program" },
    [ADESTO_T_RESUME_ERASE] = { "Resume an erase" },
    [ADESTO_T_ENTER_DEEP] = { "Enter deep", "Power-down" },
    [ADESTO_T_LEAVE_DEEP] = { "Leave deep" },
    [ADESTO_T_ENTER_ULTRA_DEEP] = { "Enter ultra-deep" },
    [ADESTO_T_LEAVE_ULTRA_DEEP] = { "Leave ultra-deep" },
    [ADESTO_T_SOFTWARE_RESET] = { "After the reset command",
                                  "Reset and power-up" },
    [ADESTO_T_PIN_RESET] = { "After RESET#" },
    [ADESTO_T_POWER_UP_SELECT] = { "Before the first command" },
    [ADESTO_T_POWER_UP_WRITE] = { "Before the first write" },
};

G_STATIC_ASSERT(G_N_ELEMENTS(time_columns) == ADESTO_T_COUNT);

/* Figures that are not from the part's own datasheet; the note says whence. */
#define ALL_BUT_GEOMETRY ADESTO_T_NONE

static const struct {
    const char *part;
    AdestoTime figure;
} borrowed[] = {
    { "at45db081d", ADESTO_T_CHIP_ERASE },
    { "at45db161d", ADESTO_T_CHIP_ERASE },
    { "at45db321d", ALL_BUT_GEOMETRY },
    { "at45db642d", ADESTO_T_CHIP_ERASE },
};

static const char borrowed_note[] =
    "A dagger (†) marks a borrowed figure. We have seen only a few pages of "
    "the\nAT45DB321D's datasheet. Its ID comes from drivers, its chip erase "
    "time from the\nAT45DB321E, its time to leave deep power-down from the "
    "AT45DB642D, and its\ncommands and other figures from the AT45DB161D. "
    "Three more D parts give their\nchip erase time as \"TBD\", and have that "
    "of the E part of the same capacity.\n";

static const char *dagger(const AdestoPart *part, AdestoTime figure)
{
    for (size_t i = 0; i < G_N_ELEMENTS(borrowed); i++) {
        if (part == adesto_part_find(borrowed[i].part) &&
            (borrowed[i].figure == figure ||
             borrowed[i].figure == ALL_BUT_GEOMETRY)) {
            return "†";
        }
    }
    return "";
}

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

static void print_part(const AdestoPart *part)
{
    const char *mark = dagger(part, ALL_BUT_GEOMETRY);
    uint32_t other_size = part->binary_page_size + part->full_page_size -
                          part->factory_page_size;

    printf("| %s | ", part->label);
    print_bytes(part->id, adesto_part_id_length(part));
    printf("%s| %u | %u", *mark ? "† " : "", part->pages,
           part->factory_page_size);
    if (adesto_part_spare_size(part)) {
        printf(" or %u | %u or %u", other_size,
               part->pages * part->factory_page_size, part->pages * other_size);
    } else {
        printf(" | %u", part->pages * part->factory_page_size);
    }
    printf(" | %u | %u | ", part->block_pages, part->sector_pages);
    if (part->rewrite_interval) {
        printf("%u%s ", part->rewrite_interval, mark);
    }
    printf("|\n");
}

static bool have_same_commands(const AdestoPart *a, const AdestoPart *b)
{
    for (const AdestoCommand *row = adesto_commands(a); row->name; row++) {
        bool has = adesto_part_has(a, row->needs);

        if (has != adesto_part_has(b, row->needs) ||
            (has && a->max_mhz[row->clock] != b->max_mhz[row->clock])) {
            return false;
        }
    }
    return adesto_commands(a) == adesto_commands(b);
}

/* Parts with the same commands and clocks share the first one's column. */
static bool has_column(const AdestoPart *part, const AdestoCommand *table)
{
    for (const AdestoPart *earlier = adesto_parts; earlier < part; earlier++) {
        if (have_same_commands(earlier, part)) {
            return false;
        }
    }
    return adesto_commands(part) == table;
}

static void add_column(GString *columns, const AdestoPart *first)
{
    static const char prefix[] = "AT45DB";

    g_string_append(columns, "| ");
    FOR_EACH_PART(part) {
        if (have_same_commands(first, part)) {
            size_t skip = g_str_has_prefix(part->label, prefix) ?
                          sizeof(prefix) - 1 : 0;

            g_string_append_printf(columns, "%s%s ", part->label + skip,
                                   dagger(part, ALL_BUT_GEOMETRY));
        }
    }
}

static void print_command(const AdestoCommand *table, const AdestoCommand *row)
{
    uint32_t opcode = GUINT32_TO_BE(row->opcode);
    size_t length = row->opcode > UINT8_MAX ? sizeof(opcode) : 1;

    printf("| ");
    print_bytes((const uint8_t *)&opcode + sizeof(opcode) - length, length);
    printf("| %s | %u | %u ", row->name,
           row->action->addressing == ADESTO_NO_ADDRESS ? 0 : 3, row->dummies);
    FOR_EACH_PART(part) {
        if (!has_column(part, table)) {
            continue;
        }
        printf("| ");
        if (adesto_part_has(part, row->needs)) {
            printf("%u ", part->max_mhz[row->clock]);
        }
    }
    printf("|\n");
}

/* The table that the part of this name shares with its sisters */
static void print_commands(const char *name)
{
    const AdestoCommand *table = adesto_commands(adesto_part_find(name));
    g_autoptr(GString) columns =
        g_string_new("| Opcode | Command | Address bytes | Dummy bytes ");

    FOR_EACH_PART(part) {
        if (has_column(part, table)) {
            add_column(columns, part);
        }
    }
    print_head(columns->str);
    for (const AdestoCommand *row = table; row->name; row++) {
        print_command(table, row);
    }
}

static void print_duration(const AdestoPart *part, AdestoTime time)
{
    const AdestoDuration *duration = &part->times[time];
    bool in_s = duration->typical_us >= 1000000;
    bool in_ms = duration->typical_us >= 1000;
    double unit = in_s ? 1e6 : in_ms ? 1e3 : 1;

    printf("| ");
    if (duration->typical_us) {
        printf("%g ", duration->typical_us / unit);
        if (duration->max_us) {
            printf("/ %g ", duration->max_us / unit);
        }
        printf("%s%s ", in_s ? "s" : in_ms ? "ms" : "µs", dagger(part, time));
    }
}

static bool have_same_times(const AdestoPart *a, const AdestoPart *b,
                            AdestoTime first, AdestoTime end)
{
    for (AdestoTime time = first; time < end; time++) {
        if (a->times[time].typical_us != b->times[time].typical_us ||
            a->times[time].max_us != b->times[time].max_us ||
            strcmp(dagger(a, time), dagger(b, time)) != 0) {
            return false;
        }
    }
    return true;
}

/*
 * Parts with the same times share the first one's row.  Leaves out a part
 * that has none of these times.
 */
static void print_time_row(const AdestoPart *part, AdestoTime first,
                           AdestoTime end)
{
    bool has_any = false;

    for (AdestoTime time = first; time < end; time++) {
        has_any |= part->times[time].typical_us != 0;
    }
    if (!has_any) {
        return;
    }
    for (const AdestoPart *earlier = adesto_parts; earlier < part; earlier++) {
        if (have_same_times(earlier, part, first, end)) {
            return;
        }
    }
    FOR_EACH_PART(sister) {
        if (have_same_times(sister, part, first, end)) {
            printf("%s %s", sister == part ? "|" : ",", sister->label);
        }
    }
    printf(" ");
    for (AdestoTime time = first; time < end; time++) {
        print_duration(part, time);
    }
    printf("|\n");
}

/* Returns the time that starts the next table. */
static AdestoTime print_time_table(AdestoTime first)
{
    g_autoptr(GString) columns = g_string_new("| Part ");
    AdestoTime end = first;

    do {
        g_string_append_printf(columns, "| %s ", time_columns[end++].name);
    } while (end < ADESTO_T_COUNT && !time_columns[end].table);

    printf("\n### %s\n", time_columns[first].table);
    print_head(columns->str);
    FOR_EACH_PART(part) {
        print_time_row(part, first, end);
    }
    return end;
}

int main(void)
{
    printf("# Parts, commands and times\n\n"
           "`./run build update-commands-page` generates this page from the "
           "model's tables.\n\n"
           "The first page size is the factory's. The rewrite interval is the "
           "number of\nwrites to a sector within which each of its pages must "
           "be rewritten.\n");
    print_head("| Part | ID (9Fh) | Pages | Page size | Bytes "
               "| Pages in a block | Pages in a sector | Rewrite interval ");
    FOR_EACH_PART(part) {
        print_part(part);
    }
    printf("\n%s", borrowed_note);

    printf("\n## DataFlash commands\n\n"
           "Under each part is the fastest SCK for the command, in MHz. A "
           "blank means that\nthe part lacks the command, and ignores it. 161E "
           "stands for the AT45DB161E.\n");
    print_commands("at45db641e");
    printf("\n## NOR commands\n");
    print_commands("at25df321a");
    printf("\n## AT25SF commands\n\n"
           "The first dummy byte of BBh and EBh is the mode byte. ABh needs "
           "its dummy bytes\nonly before its ID.\n");
    print_commands("at25sf161");

    printf("\n## Times\n\nEach time is typical / maximum, for a supply of "
           "3.3 V. A single figure serves as\nboth.\n");
    for (AdestoTime time = ADESTO_T_NONE + 1; time < ADESTO_T_COUNT;) {
        time = print_time_table(time);
    }
    return 0;
}
