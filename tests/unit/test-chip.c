/*
 * Adesto serial flash: the core's tables, and what a bus cannot show
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "rig.h"

#define MHZ 1000000

static Rig *rig_named(const char *name, const AdestoConfig *config)
{
    const AdestoPart *part = adesto_part_find(name);

    return rig_new(part, part->factory_page_size, config);
}

static unsigned count_commands(const char *name)
{
    const AdestoPart *part = adesto_part_find(name);
    unsigned count = 0;

    for (const AdestoCommand *row = adesto_commands(part); row->name; row++) {
        count += adesto_command_find(part, row->opcode) == row;
    }
    return count;
}

static void test_command_counts(void)
{
    g_assert_cmpuint(count_commands("at45db641e"), ==, 54);
    g_assert_cmpuint(count_commands("AT25PE80"), ==, 48);
    g_assert_cmpuint(count_commands("adesto-at25cy042"), ==, 58);
    g_assert_cmpuint(count_commands("at25df321a"), ==, 30);
    g_assert_cmpuint(count_commands("at25dn256"), ==, 24);
    g_assert_cmpuint(count_commands("at45db021e"), ==, 41);
    g_assert_cmpuint(count_commands("at45db161e"), ==, 54);
    g_assert_cmpuint(count_commands("at45db161d"), ==, 45);
    g_assert_cmpuint(count_commands("at45db642d"), ==, 40);
    g_assert_cmpuint(count_commands("at25sf041"), ==, 26);
    g_assert_cmpuint(count_commands("at25sf161"), ==, 28);
    g_assert_null(adesto_part_find("at25"));
}

static void test_nearest_part(void)
{
    static const char *const names[][2] = {
        { "AT45DB161E-SHD-T", "at45db161e" },
        { "adesto-at45db321d-su", "at45db321d" },
        { "AT25DF321A-SH-B", "at25df321a" },
        { "at45db161", "at45db161e" },
        { "45DB081D", "at45db081d" },
        { "at45bd641e", "at45db641e" },
        { "adesto,at45db642d", "at45db642d" },
        { "AT25SF081-SSHD-T", "at25sf081" },
        { "AT25SF041B-SSHB-T", "at25sf041" },
        { "at25sf321", "at25df321a" },
        { "adesto-at25sf641", "at25df321a" },
        { "AT25SF128A-SHB-T", "at25df321a" },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        g_assert_cmpstr(adesto_part_nearest(names[i][0])->name, ==,
                        names[i][1]);
    }
    g_assert_null(adesto_part_nearest("w25q64"));
    g_assert_null(adesto_part_nearest(""));
    g_assert_cmpstr(adesto_part_without_datasheet("at25sf321b-sshb-t"), ==,
                    "AT25SF321B");
    g_assert_null(adesto_part_without_datasheet("AT25SF161-SSHD-B"));
}

/* What the code takes for granted of a row in the part table */
static void test_part_row(const void *opaque)
{
    const AdestoPart *part = opaque;

    g_assert_cmpuint(strlen(part->name), <, 16);
    g_assert_cmpuint(adesto_part_id_length(part), <=, sizeof(part->id));
    g_assert_cmpuint(part->full_page_size, <=, ADESTO_MAX_PAGE_SIZE);
    g_assert_true(adesto_part_has_page_size(part, part->factory_page_size));
    g_assert_cmpuint(part->pages % part->sector_pages, ==, 0);
    g_assert_cmpuint(part->sector_pages % part->block_pages, ==, 0);
    g_assert_cmpuint(adesto_part_sectors(part), <=, ADESTO_MAX_SECTORS);

    for (const AdestoCommand *row = adesto_commands(part); row->name; row++) {
        AdestoTime time = row->action->time;

        /* No earlier row may hide this one. */
        g_assert_true(!adesto_part_has(part, row->needs) ||
                      adesto_command_find(part, row->opcode) == row);
        g_assert_true(!adesto_part_has(part, row->needs) ||
                      part->sections[row->action->topic]);
        g_assert_true(!adesto_part_has(part, row->needs) ||
                      part->max_mhz[row->clock]);
        /* Without BP0, a status write is volatile and takes no time. */
        if (adesto_part_has(part, row->needs) && time != ADESTO_T_NONE &&
            (time != ADESTO_T_WRITE_STATUS ||
             adesto_part_has(part, ADESTO_HAS_ARRAY_PROTECTION))) {
            g_assert_cmpuint(part->times[time].typical_us, >, 0);
        }
    }
}

static void test_modify_cites_its_own_section(void)
{
    static const char *const sections[][2] = {
        { "at45db641e", "section 6.6)" },
        { "at45db021e", "section 6.10)" },
        { "at25cy042", "section 6.8)" },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++) {
        g_autoptr(Rig) rig = rig_new(adesto_part_find(sections[i][0]), 256,
                                     NULL);

        rig_command(rig, "58 00 00 ff 12 34", 0);
        g_assert_cmpuint(rig->chip.stats.mistakes[ADESTO_WRAPPED], ==, 1);
        g_assert_true(g_str_has_suffix(rig->mistakes, sections[i][1]));
    }
}

static const AdestoConfig quick = { .timing = ADESTO_TIMING_QUICK };

/* RDY is the top bit of both status bytes. */
static void test_quick_counts_whole_reads(void)
{
    g_autoptr(Rig) rig = rig_named("at45db161e", &quick);
    g_autoptr(Rig) one_byte = rig_named("at45db161d", &quick);

    rig_command(rig, "82 00 00 00 12", 0);
    g_assert_cmphex(rig_command(rig, "d7", 2), ==, 0x2c08);
    rig_command(rig, "81 00 04 00", 0);
    g_assert_cmpuint(rig->chip.stats.mistakes[ADESTO_BUSY], ==, 1);
    g_assert_cmphex(rig_command(rig, "d7", 2), ==, 0x2c08);
    g_assert_cmphex(rig->stored->array[0], ==, 0x12);

    rig_command(rig, "81 00 00 00", 0);
    g_assert_cmphex(rig_command(rig, "d7", 6), ==, 0x2c082c08ac88);
    rig_command(one_byte, "81 00 00 00", 0);
    g_assert_cmphex(rig_command(one_byte, "d7", 3), ==, 0x2c2cac);
}

/* An erase that ended early must not cost the next its wake-up. */
static void test_quick_ends_on_time(void)
{
    g_autoptr(Rig) rig = rig_named("at45db161e", &quick);

    rig_command(rig, "81 00 00 00", 0);
    rig_command(rig, "d7", 5);
    rig_command(rig, "82 00 00 00 12", 0);
    rig_wait(rig, 17 * MS - 1);
    g_assert_cmphex(rig->stored->array[0], ==, 0xff);
    rig_wait(rig, 1);
    g_assert_cmphex(rig->stored->array[0], ==, 0x12);
}

static void test_quick_hastens_a_suspend(void)
{
    g_autoptr(Rig) rig = rig_named("at45db161e", &quick);

    rig_command(rig, "81 00 00 00", 0);
    rig_command(rig, "b0", 0);
    g_assert_cmphex(rig_command(rig, "d7", 6), ==, 0x2c082c08ac89);
}

/* AT45DB041D 13: until the next power-up, 000400h is page 2 and not page 4. */
static void test_cut_names_the_page_at_the_old_size(void)
{
    AdestoConfig config = { .power_cut = 1 };
    g_autoptr(Rig) rig = rig_named("at45db041d", &config);
    g_autofree char *cut = NULL;

    rig_command(rig, "3d 2a 80 a6", 0);
    rig_command(rig, "81 00 04 00", 0);
    cut = adesto_describe_cut(&rig->chip);
    g_assert_cmpstr(cut, ==, "81h Page Erase at 0x000400 (page 2)");

    adesto_chip_set_power(&rig->chip, true);
    rig_command(rig, "81 00 04 00", 0);
    g_assert_nonnull(strstr(rig->transaction, "(page 4)"));
}

/* 16.1: tVCSL counts from the rise of the supply, not from its fall. */
static void test_no_guard_time_without_power(void)
{
    AdestoConfig config = {
        .timing = ADESTO_TIMING_TYPICAL, .power_up_delay = true,
    };
    g_autoptr(Rig) rig = rig_named("at45db161e", &config);
    const uint64_t *mistakes = rig->chip.stats.mistakes;

    adesto_chip_set_power(&rig->chip, false);
    rig_command(rig, "9f", 1);
    g_assert_cmpuint(mistakes[ADESTO_UNPOWERED], ==, 1);
    g_assert_cmpuint(mistakes[ADESTO_TOO_SOON], ==, 0);

    rig_wait(rig, SECONDS);
    adesto_chip_set_power(&rig->chip, true);
    rig_wait(rig, 70 * US - 1);
    rig_command(rig, "9f", 1);
    rig_wait(rig, 1);
    rig_command(rig, "9f", 1);
    g_assert_cmpuint(mistakes[ADESTO_TOO_SOON], ==, 1);
}

static void test_stored_without_a_poll(void)
{
    g_autoptr(Rig) rig = rig_named("at25dn256", NULL);

    rig_command(rig, "06", 0);
    rig_command(rig, "02 00 00 00 12 34", 0);
    rig_wait(rig, 1250 * US - 1);
    g_assert_cmphex(rig->stored->array[0], ==, 0xff);
    rig_wait(rig, 1);
    g_assert_cmphex(rig->stored->array[0], ==, 0x12);
}

/* A host's timer may be late; the chip is not. */
static void test_late_timer(void)
{
    g_autoptr(Rig) rig = rig_named("at45db641e", NULL);

    rig_command(rig, "82 00 00 00 12", 0);
    rig->now += 8 * MS;
    adesto_chip_set_power(&rig->chip, false);
    g_assert_cmphex(rig->stored->array[0], ==, 0x12);
    g_assert_cmpint(rig->chip.stats.busy_ns, ==, 8 * MS);
}

static void test_host_failure_sets_epe(const void *command)
{
    g_autoptr(Rig) rig = rig_named("at25cy042", NULL);

    rig->disk_full = true;
    rig_command(rig, command, 0);
    rig_wait(rig, 10 * SECONDS);
    g_assert_cmphex(rig_command(rig, "d7", 2) & 0xa0, ==, 0xa0);

    rig->disk_full = false;
    rig_command(rig, "81 01 00 00", 0);
    rig_wait(rig, SECONDS);
    g_assert_cmphex(rig_command(rig, "d7", 2) & 0xa0, ==, 0x80);
}

static uint8_t torn_byte(uint64_t seed, uint8_t before, const char *command)
{
    AdestoConfig config = { .seed = seed, .power_cut = 1 };
    g_autoptr(Rig) rig = rig_named("at25dn256", &config);

    rig->memory->array[0] = rig->stored->array[0] = before;
    rig_command(rig, "06", 0);
    rig_command(rig, command, 0);
    g_assert_cmpuint(rig->power_cuts, ==, 1);
    return rig->stored->array[0];
}

/* Of two bits exactly one changes, and the seed decides which. */
static void test_smallest_tears(void)
{
    unsigned programs = 0, erases = 0;

    for (uint64_t seed = 0; seed < 64; seed++) {
        programs |= 1u << (torn_byte(seed, 0xff, "02 00 00 00 fc") ^ 0xfc);
        erases |= 1u << (torn_byte(seed, 0xfc, "81 00 00 00") ^ 0xfc);
        g_assert_cmphex(torn_byte(seed, 0xff, "02 00 00 00 fe"), ==, 0xff);
    }
    g_assert_cmphex(programs, ==, 1u << 1 | 1u << 2);
    g_assert_cmphex(erases, ==, 1u << 1 | 1u << 2);
}

static void test_erase_count_saturates(void)
{
    g_autoptr(Rig) rig = rig_named("at25pe80", NULL);

    rig->memory->wear[0].erases = UINT32_MAX;
    rig_command(rig, "81 00 00 00", 0);
    rig_wait(rig, SECONDS);
    g_assert_cmpuint(rig->stored->wear[0].erases, ==, UINT32_MAX);
    g_assert_cmpuint(rig->chip.stats.mistakes[ADESTO_ENDURANCE], ==, 1);
}

/* 6.10: a chip erase passes over a protected sector, worn out or not. */
static void test_spared_page_is_not_worn(void)
{
    AdestoConfig config = { .endurance = 10 };
    g_autoptr(Rig) rig = rig_named("at25pe80", &config);

    rig->memory->wear[0].erases = rig->stored->wear[0].erases = 11;
    rig_command(rig, "3d 2a 7f cf", 0);
    rig_wait(rig, SECONDS);
    rig_command(rig, "3d 2a 7f fc c0 00", 0);
    rig_wait(rig, SECONDS);
    rig_command(rig, "3d 2a 7f a9", 0);
    rig_command(rig, "c7 94 80 9a", 0);
    rig_wait(rig, 100 * SECONDS);
    g_assert_cmpuint(rig->stored->wear[0].erases, ==, 11);
    g_assert_cmpuint(rig->stored->wear[8].erases, ==, 1);
    g_assert_cmpuint(rig->chip.stats.mistakes[ADESTO_ENDURANCE], ==, 0);
}

static void test_torn_erase_of_a_bad_page_clears_no_bit(void)
{
    static const bool bad_pages[128] = { true };
    AdestoConfig config = { .power_cut = 1, .bad_pages = bad_pages };
    g_autoptr(Rig) rig = rig_named("at25dn256", &config);

    rig_command(rig, "06", 0);
    rig_command(rig, "81 00 00 00", 0);
    g_assert_cmpuint(rig->power_cuts, ==, 1);
    g_assert_true(adesto_memory_page_is_erased(rig->stored, 0));
}

/* Table 15-1 */
static void test_rom_needs_the_right_command(void)
{
    g_autoptr(Rig) rig = rig_named("at25cy042", NULL);
    AdestoChip *chip = &rig->chip;

    g_assert_true(adesto_chip_reads_as_rom(chip, 0x0b, 3, 1));
    g_assert_false(adesto_chip_reads_as_rom(chip, 0x0b, 3, 0));
    g_assert_false(adesto_chip_reads_as_rom(chip, 0x0b, 4, 1));
    g_assert_false(adesto_chip_reads_as_rom(chip, 0xd2, 3, 4));
    g_assert_false(adesto_chip_reads_as_rom(chip, 0xeb, 3, 1));
    g_assert_false(adesto_chip_reads_as_rom(chip, 0x6b, 3, 1));
    rig_command(rig, "3d 2a 81 66", 0);
    rig_wait(rig, SECONDS);
    g_assert_true(adesto_chip_reads_as_rom(chip, 0x6b, 3, 1));
}

static void test_rom_needs_a_chip_at_rest(void)
{
    static const struct {
        const char *command;
        int64_t wait;
        bool is_rom;
    } steps[] = {
        { "7c 00 00 00", 0, false },
        { "b0", SECONDS, false },
        { "d0", 10 * SECONDS, true },
        { "b9", SECONDS, false },
        { "ab", 0, false },
        { "9f", SECONDS, true },
        { "3d 2a 80 a7", SECONDS, false },
        { "3d 2a 80 a6", SECONDS, true },
    };
    g_autoptr(Rig) rig = rig_named("at25cy042", NULL);
    AdestoChip *chip = &rig->chip;

    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
        rig_command(rig, steps[i].command, 0);
        rig_wait(rig, steps[i].wait);
        g_assert_cmpint(adesto_chip_reads_as_rom(chip, 0x03, 3, 0), ==,
                        steps[i].is_rom);
    }
    adesto_chip_select(chip);
    g_assert_false(adesto_chip_reads_as_rom(chip, 0x03, 3, 0));
    adesto_chip_deselect(chip);
    adesto_chip_set_power(chip, false);
    g_assert_false(adesto_chip_reads_as_rom(chip, 0x03, 3, 0));
}

/* 6.6: after such a read, a window's next opcode is taken for an address. */
static void test_rom_needs_a_plain_mode_byte(void)
{
    g_autoptr(Rig) rig = rig_named("at25sf041", NULL);
    AdestoChip *chip = &rig->chip;

    rig_command(rig, "bb 00 00 00 ff", 1);
    g_assert_true(adesto_chip_reads_as_rom(chip, 0xbb, 3, 1));
    rig_command(rig, "bb 00 00 00 a0", 1);
    g_assert_false(adesto_chip_reads_as_rom(chip, 0x03, 3, 0));
    rig_command(rig, "bb 00 00 00 a0", 1);
    g_assert_true(adesto_chip_reads_as_rom(chip, 0x03, 3, 0));
    g_assert_false(adesto_chip_reads_as_rom(chip, 0xbb, 3, 1));
}

/* From each datasheet's AC table */
static void test_clock_limits(void)
{
    static const struct {
        const char *part;
        const char *command;
        uint32_t mhz;
    } limits[] = {
        { "at45db161d", "03", 33 }, { "at45db161d", "d1", 33 },
        { "at45db161d", "0b", 66 }, { "at45db161d", "d7", 66 },
        { "at45db021e", "03", 33 }, { "at45db021e", "d2", 70 },
        { "at45db041e", "03", 50 }, { "at45db041e", "1b", 104 },
        { "at45db081e", "01", 20 }, { "at45db081e", "d7", 133 },
        { "at45db161e", "01", 15 }, { "at45db161e", "e8", 85 },
        { "at45db321e", "d7", 70 }, { "at45db321e", "d4", 85 },
        { "at45db641e", "d3", 50 }, { "at45db641e", "84", 85 },
        { "at25pe80", "0b", 133 }, { "at25cy042", "3b", 33 },
        { "at25df321a", "03", 50 }, { "at25df321a", "9f", 85 },
        { "at25df321a", "1b", 100 }, { "at25dn256", "03", 33 },
        { "at25dn256", "3b", 50 }, { "at25dn256", "0b", 104 },
        { "at25sf041", "03", 50 }, { "at25sf041", "bb", 85 },
        { "at25sf081", "0b", 70 }, { "at25sf081", "48", 85 },
        { "at25sf161", "3b", 85 }, { "at25sf161", "05", 104 },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(limits); i++) {
        g_autoptr(Rig) rig = rig_named(limits[i].part, NULL);

        for (uint32_t over = 0; over <= 1; over++) {
            adesto_chip_set_clock(&rig->chip, limits[i].mhz * MHZ + over, true);
            rig_command(rig, limits[i].command, 8);
            g_assert_cmpuint(rig->chip.stats.mistakes[ADESTO_TOO_FAST], ==,
                             over);
        }
    }
}

static void test_too_fast(void)
{
    g_autoptr(Rig) rig = rig_named("at45db161d", NULL);
    const uint64_t *count = &rig->chip.stats.mistakes[ADESTO_TOO_FAST];
    uint64_t junk;

    rig_fill_page(rig, 0, 0x5a);
    adesto_chip_set_clock(&rig->chip, 42 * MHZ, false);
    g_assert_cmphex(rig_command(rig, "03 00 00 00", 4), ==, 0x5a5a5a5a);
    g_assert_cmpuint(*count, ==, 0);
    g_assert_cmpstr(rig->mistakes, ==,
                    "03h Array Read at 0x000000 (page 0 byte 0) is doubtful: "
                    "SCK is 42 MHz, but this command allows 33 MHz: on a board "
                    "the data is junk; lower SCK, or use 0Bh with its dummy "
                    "byte (AT45DB161D datasheet, section 18)");

    adesto_chip_set_clock(&rig->chip, 42 * MHZ, true);
    junk = rig_command(rig, "03 00 00 00", 4);
    g_assert_true(junk != 0x5a5a5a5a && junk != 0xffffffff);
    g_assert_cmphex(rig_command(rig, "0b 00 00 00 00", 2), ==, 0x5a5a);
    g_assert_cmpuint(*count, ==, 1);

    /* A write is dropped, even if only its end is hurried. */
    adesto_chip_select(&rig->chip);
    rig_shift(rig, "81 00");
    adesto_chip_set_clock(&rig->chip, 84 * MHZ, true);
    rig_shift(rig, "00 00");
    adesto_chip_deselect(&rig->chip);
    g_assert_cmpuint(*count, ==, 2);
    g_assert_cmpuint(rig->chip.stats.erases, ==, 0);
}

/* At 8 MHz a byte takes a microsecond, whatever becomes of it. */
static void test_time_on_the_wire(void)
{
    static const struct {
        const char *command;
        uint64_t bytes;
    } commands[] = {
        { "9f", 1 }, { "0b 00", 2 }, { "90 00 00", 3 }, { "5a 00 00 00", 4 },
        { "bb 00 00 00 20 00", 6 }, { "00 00 00 20 00", 5 }, { "ff ff", 2 },
    };
    g_autoptr(Rig) rig = rig_named("at25sf041", NULL);
    AdestoChip *chip = &rig->chip;
    uint64_t ns = 0;

    rig_command(rig, "9f", 3);
    adesto_chip_set_clock(chip, 8 * MHZ, false);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        rig_command(rig, commands[i].command, 0);
        ns += commands[i].bytes * US;
        g_assert_cmpuint(adesto_chip_wire_ns(chip), ==, ns);
    }
    adesto_chip_select(chip);
    rig_shift(rig, "03 00");
    adesto_chip_set_clock(chip, MHZ, false);
    rig_shift(rig, "00 00 00");
    adesto_chip_deselect(chip);
    g_assert_cmpuint(adesto_chip_wire_ns(chip), ==, ns + (2 + 3 * 8) * US);
}

/* 8.1: off a byte boundary a program is aborted, and WEL is cleared. */
static void test_cut_byte(void)
{
    g_autoptr(Rig) rig = rig_named("at25dn256", NULL);
    AdestoChip *chip = &rig->chip;

    rig_command(rig, "06", 0);
    adesto_chip_select(chip);
    rig_shift(rig, "02 00 00 00 12");
    g_assert_false(adesto_chip_will_drive(chip));
    adesto_chip_cut_byte(chip);
    adesto_chip_deselect(chip);
    g_assert_cmphex(rig_command(rig, "05", 1), ==, 0x10);

    adesto_chip_select(chip);
    rig_shift(rig, "03 00 00 00");
    g_assert_true(adesto_chip_will_drive(chip));
    adesto_chip_cut_byte(chip);
    adesto_chip_deselect(chip);
    g_assert_cmpuint(chip->stats.mistakes[ADESTO_CUT_SHORT], ==, 1);
}

#define ASSERT_REFUSED(field, value) do { \
    AdestoState state = rig->chip.state; \
    state.field = value; \
    g_assert_false(adesto_chip_restore(&rig->chip, &state, saved, 0)); \
} while (0)

static void test_restore_refuses_nonsense(void)
{
    g_autoptr(Rig) rig = rig_named("at25pe80", NULL);
    g_autoptr(AdestoMemory) saved = adesto_memory_new(rig->chip.part, 0);
    AdestoState good;

    rig_command(rig, "83 00 01 00", 0);
    adesto_chip_select(&rig->chip);
    rig_shift(rig, "87 00 00 00 01");
    good = rig->chip.state;
    saved->array[0] = 0;

    ASSERT_REFUSED(sleep, 3);
    ASSERT_REFUSED(guard, 4);
    ASSERT_REFUSED(guard_until, -1);
    ASSERT_REFUSED(asserted[ADESTO_PIN_HOLD], true);
    ASSERT_REFUSED(asserted[ADESTO_PIN_VCC], true);
    ASSERT_REFUSED(status.continued_opcode, 0x03);
    ASSERT_REFUSED(tx.phase, 5);
    ASSERT_REFUSED(tx.phase, ADESTO_IN_OPCODE);
    ASSERT_REFUSED(tx.phase, ADESTO_IN_ADDRESS);
    ASSERT_REFUSED(tx.opcode, 0xb0);
    ASSERT_REFUSED(tx.opcode_length, 5);
    ASSERT_REFUSED(tx.page, 4096);
    ASSERT_REFUSED(tx.offset, 265);
    ASSERT_REFUSED(tx.mistakes, UINT32_MAX);
    ASSERT_REFUSED(running.opcode, 0x03);
    ASSERT_REFUSED(running.opcode, 0x20);
    ASSERT_REFUSED(running.pages.first, 4096);
    ASSERT_REFUSED(running.pages.count, 4096);
    ASSERT_REFUSED(running.pages.count, 0);
    ASSERT_REFUSED(running.left, INT64_MAX);
    ASSERT_REFUSED(running_since, INT64_MIN);
    ASSERT_REFUSED(suspends_at, -1);
    ASSERT_REFUSED(resumes_at, -1);
    ASSERT_REFUSED(tx.guard, 6);
    ASSERT_REFUSED(tx.selected_at, -1);
    ASSERT_REFUSED(powered_at, -1);
    ASSERT_REFUSED(running.duration, -1);
    ASSERT_REFUSED(suspended_erase.opcode, 0x83);
    ASSERT_REFUSED(suspended_program.opcode, 0x53);
    g_assert_false(adesto_chip_restore(&rig->chip, &good, saved, -1));
    saved->registers.quad_enabled = true;
    g_assert_false(adesto_chip_restore(&rig->chip, &good, saved, 0));
    g_assert_cmphex(rig->memory->array[0], ==, 0xff);

    saved->registers.quad_enabled = false;
    adesto_weak_add(&saved->weak, (AdestoWeakBit) { 4095, 264 * 8 });
    g_assert_false(adesto_chip_restore(&rig->chip, &good, saved, 0));

    saved->weak.bits[0].bit--;
    g_assert_true(adesto_chip_restore(&rig->chip, &good, saved, 0));
    g_assert_cmphex(rig->memory->array[0], ==, 0);
}

/* 6.11: the erase runs on for tSUSP, 20 us, and a snapshot may fall there. */
static void test_restore_keeps_a_suspend_on_its_way(void)
{
    g_autoptr(Rig) source = rig_named("at45db641e", NULL);
    g_autoptr(Rig) rig = rig_named("at45db641e", NULL);
    const AdestoMemory *saved = source->memory;

    rig_command(source, "81 00 00 00", 0);
    rig_command(source, "b0", 0);
    rig_wait(source, 5 * US);
    g_assert_true(adesto_chip_restore(&rig->chip, &source->chip.state, saved,
                                      source->now));
    ASSERT_REFUSED(running.opcode, 0x53);

    /* RDY and ES */
    rig_wait(rig, 15 * US - 1);
    g_assert_cmphex(rig_command(rig, "d7", 2) & 0x81, ==, 0);
    rig_wait(rig, 1);
    g_assert_cmphex(rig_command(rig, "d7", 2) & 0x81, ==, 0x81);
}

int main(int argc, char **argv)
{
    static const char *const writes[] = {
        "82 00 00 00 12", "c7 94 80 9a", "3d 2a 7f cf", "3d 2a 7f fc 00",
        "3d 2a 7f 30 00 00 00", "9b 00 00 00 12", "3d 2a 80 a7",
    };

    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/tables/command-counts", test_command_counts);
    for (size_t i = 0; i < adesto_part_count; i++) {
        g_autofree char *path = g_strconcat("/tables/", adesto_parts[i].name,
                                            NULL);

        g_test_add_data_func(path, &adesto_parts[i], test_part_row);
    }
    g_test_add_func("/tables/nearest-part", test_nearest_part);
    g_test_add_func("/tables/modify-section",
                    test_modify_cites_its_own_section);
    g_test_add_func("/quick/two-reads", test_quick_counts_whole_reads);
    g_test_add_func("/quick/typical-time", test_quick_ends_on_time);
    g_test_add_func("/quick/suspend", test_quick_hastens_a_suspend);
    g_test_add_func("/power/page-size-at-a-cut",
                    test_cut_names_the_page_at_the_old_size);
    g_test_add_func("/power/off-has-no-guard",
                    test_no_guard_time_without_power);
    g_test_add_func("/host/stored-without-a-poll", test_stored_without_a_poll);
    g_test_add_func("/host/late-timer", test_late_timer);
    for (size_t i = 0; i < G_N_ELEMENTS(writes); i++) {
        g_autofree char *path = g_strconcat("/host/failure/", writes[i], NULL);

        g_test_add_data_func(g_strdelimit(path, " ", '-'), writes[i],
                             test_host_failure_sets_epe);
    }
    g_test_add_func("/cells/smallest-tears", test_smallest_tears);
    g_test_add_func("/cells/erase-count", test_erase_count_saturates);
    g_test_add_func("/cells/spared-page", test_spared_page_is_not_worn);
    g_test_add_func("/cells/torn-bad-page",
                    test_torn_erase_of_a_bad_page_clears_no_bit);
    g_test_add_func("/rom/command", test_rom_needs_the_right_command);
    g_test_add_func("/rom/at-rest", test_rom_needs_a_chip_at_rest);
    g_test_add_func("/rom/mode-byte", test_rom_needs_a_plain_mode_byte);
    g_test_add_func("/wire/limits", test_clock_limits);
    g_test_add_func("/wire/too-fast", test_too_fast);
    g_test_add_func("/wire/time", test_time_on_the_wire);
    g_test_add_func("/wire/cut-byte", test_cut_byte);
    g_test_add_func("/restore/nonsense", test_restore_refuses_nonsense);
    g_test_add_func("/restore/suspending",
                    test_restore_keeps_a_suspend_on_its_way);
    return g_test_run();
}
