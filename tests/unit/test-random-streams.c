/*
 * Adesto serial flash: what holds whatever a driver sends
 *
 * The seeds are fixed. To try others, set ADESTO_SEED to a number.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "rig.h"

#define STEPS 6000

/* What a stream may do, beside commands, waits, RESET# and HOLD# */
enum {
    MAY_ERASE = 1 << 0,
    MAY_DEFEAT_WP = 1 << 1,     /* by the pin, by power, or by QE */
    MAY_DO_ALL = MAY_ERASE | MAY_DEFEAT_WP,
};

typedef struct Case {
    const AdestoPart *part;
    uint32_t page_size;
    uint32_t seed;
} Case;

static bool one_in(GRand *dice, int n)
{
    return g_rand_int_range(dice, 0, n) == 0;
}

#define PICK(dice, array) \
    ((array)[g_rand_int_range(dice, 0, G_N_ELEMENTS(array))])

static bool is_dataflash(const Rig *rig)
{
    return rig->chip.part->family == ADESTO_DATAFLASH;
}

static bool is_at25sf(const Rig *rig)
{
    return adesto_part_has(rig->chip.part, ADESTO_HAS_SETTINGS);
}

/* From the datasheets, not from the flags in the table under test */
static bool is_erase(const Rig *rig, uint32_t opcode)
{
    const char *erases = is_dataflash(rig) ?
        "\x81\x50\x7c\x82\x85\x83\x86\x58\x59" : "\x81\x20\x52\xd8\x60\xc7\x62";

    return opcode == 0xc794809a ||
           (opcode && opcode <= 0xff && strchr(erases, (int)opcode));
}

static bool is_allowed(const Rig *rig, uint32_t opcode, unsigned may)
{
    return ((may & MAY_ERASE) || !is_erase(rig, opcode)) &&
           ((may & MAY_DEFEAT_WP) || (opcode != 0x3d2a8166 && opcode != 0x79));
}

/* These would soon leave nothing to write, or take up all of the test's time */
static bool is_drastic(const Rig *rig, uint32_t opcode)
{
    return opcode == 0xc794809a || opcode == 0x3d2a7f30 ||
           (is_at25sf(rig) && opcode == 0x01) ||
           (!is_dataflash(rig) && (opcode == 0x60 || opcode == 0xc7));
}

static uint32_t random_opcode(Rig *rig, GRand *dice, unsigned may)
{
    static const uint8_t favourites[] = { 0xb0, 0xd0, 0xab, 0x02 };
    const AdestoCommand *table = adesto_commands(rig->chip.part);
    int rows = 0;
    uint32_t opcode;

    while (table[rows].name) {
        rows++;
    }
    do {
        opcode = one_in(dice, 20) ? g_rand_int(dice) & 0xff :
                 one_in(dice, 4) ? PICK(dice, favourites) :
                 table[g_rand_int_range(dice, 0, rows)].opcode;
    } while (!is_allowed(rig, opcode, may) ||
             (is_drastic(rig, opcode) && !one_in(dice, 40)));
    return opcode;
}

/* Mostly the edges of sectors, so that commands meet each other's pages */
static uint32_t random_address(Rig *rig, GRand *dice)
{
    const AdestoPart *part = rig->chip.part;
    uint32_t sector = part->sector_pages;
    uint32_t pages[] = { 0, 7, 8, sector - 1, sector, 2 * sector - 1,
                         2 * sector, 3 * sector, part->pages - 1 };
    unsigned bits = g_bit_storage(rig->memory->registers.page_size - 1);

    if (one_in(dice, 10)) {
        return g_rand_int(dice);
    }
    return PICK(dice, pages) << bits | g_rand_int_range(dice, 0, 1 << bits);
}

static GByteArray *random_command(Rig *rig, GRand *dice, unsigned may)
{
    static const uint8_t telling[] = { 0x00, 0xff, 0xd0, 0x18, 0x3c };
    uint32_t opcode = random_opcode(rig, dice, may);
    uint32_t words[] = { GUINT32_TO_BE(opcode),
                         GUINT32_TO_BE(random_address(rig, dice)) };
    const AdestoCommand *row = adesto_command_find(rig->chip.part, opcode);
    int data = g_rand_int_range(dice, 0, one_in(dice, 8) ? 600 : 6);
    GByteArray *bytes = g_byte_array_new();
    unsigned length = opcode > 0xff ? 4 : 1;

    g_byte_array_append(bytes, (uint8_t *)&words[0] + 4 - length, length);
    if (row && row->action->addressing != ADESTO_NO_ADDRESS) {
        g_byte_array_append(bytes, (uint8_t *)&words[1] + 1, 3);
    }
    while (data--) {
        uint8_t byte = one_in(dice, 2) ? PICK(dice, telling) : g_rand_int(dice);

        g_byte_array_append(bytes, &byte, 1);
    }
    if (one_in(dice, 15)) {
        g_byte_array_set_size(bytes, g_rand_int_range(dice, 0,
                                                      (int)bytes->len));
    }
    return bytes;
}

static void random_event(Rig *rig, GRand *dice, unsigned may)
{
    static const int64_t waits[] = { 1, 5 * US, 40 * US, 200 * US, 2 * MS,
                                     40 * MS, 3 * SECONDS, 90 * SECONDS };
    AdestoChip *chip = &rig->chip;

    if (one_in(dice, 2)) {
        rig_wait(rig, PICK(dice, waits));
    }
    /* Dropped bytes would turn the rest of a command into any other. */
    adesto_chip_set_pin(chip, ADESTO_PIN_HOLD,
                        may == MAY_DO_ALL && one_in(dice, 100));
    adesto_chip_set_pin(chip, ADESTO_PIN_RESET, one_in(dice, 100));
    if (may & MAY_DEFEAT_WP) {
        adesto_chip_set_pin(chip, ADESTO_PIN_WP, one_in(dice, 10));
        adesto_chip_set_power(chip, !one_in(dice, 300));
    }
}

/* Leaves CS low. Returns a hash of what the chip has answered. */
static uint32_t random_step(Rig *rig, GRand *dice, unsigned may)
{
    g_autoptr(GByteArray) bytes = random_command(rig, dice, may);
    uint32_t hash = 0;

    adesto_chip_deselect(&rig->chip);
    random_event(rig, dice, may);
    /* In continuous read mode, the rest of a stream would be only reads. */
    if (is_at25sf(rig) && one_in(dice, 2)) {
        rig_command(rig, "ff ff", 0);
    }
    if (!is_dataflash(rig) && !one_in(dice, 4)) {
        rig_command(rig, "06", 0);
    }
    adesto_chip_select(&rig->chip);
    for (unsigned i = 0; i < bytes->len; i++) {
        if (one_in(dice, 100)) {
            random_event(rig, dice, may);
        }
        hash = hash * 31 + adesto_chip_transfer(&rig->chip, bytes->data[i]);
    }
    return hash;
}

static void random_stream(Rig *rig, GRand *dice, unsigned may, int steps)
{
    while (steps--) {
        random_step(rig, dice, may);
    }
    adesto_chip_deselect(&rig->chip);
}

static Rig *rig_for(const Case *test)
{
    AdestoConfig config = {
        .timing = test->seed % 4, .strict = test->seed / 4 % 2,
        .tear = test->seed % ADESTO_TEAR_COUNT,
        .tear_half = test->seed / ADESTO_TEAR_COUNT % 4,
        .power_up_delay = test->seed % 7 == 0,
        .undriven = 0xff, .seed = test->seed,
    };
    Rig *rig = rig_new(test->part, test->page_size, &config);

    for (uint32_t page = 0; page < test->part->pages; page++) {
        rig_fill_page(rig, page, 0x5a);
    }
    rig_wait(rig, SECONDS);
    return rig;
}

static void assert_untouched(const Rig *rig, uint32_t first, uint32_t count)
{
    for (uint32_t page = first; page < first + count; page++) {
        for (uint32_t i = 0; i < rig->chip.part->full_page_size; i++) {
            g_assert_cmphex(adesto_weak_mask(&rig->memory->weak, page, i), ==,
                            0);
            g_assert_cmphex(*adesto_memory_byte(rig->memory, page, i), ==,
                            0x5a);
        }
    }
}

static void run_script(Rig *rig, const char *script)
{
    g_auto(GStrv) commands = g_strsplit(script, ";", -1);

    for (char **command = commands; *command; command++) {
        rig_command(rig, *command, 0);
        rig_wait(rig, SECONDS);
    }
}

/* Sector 1 under WP#; all of an AT25DN256; an AT25SF's sectors 0 and 1 */
static void test_protected(const void *opaque)
{
    const Case *test = opaque;
    g_autoptr(GRand) dice = g_rand_new_with_seed(test->seed);
    g_autoptr(Rig) rig = rig_for(test);
    uint32_t sector = test->part->sector_pages;
    bool one_sector = sector == test->part->pages;

    run_script(rig, is_dataflash(rig) ?
               "3d 2a 7f cf;3d 2a 7f fc 00 ff 00 00 00 00 00 00" :
               is_at25sf(rig) ? "06;01 a8" :
               one_sector ? "06;01 84" : "06;01 00;06;36 01 00 00;06;01 f0");
    adesto_chip_set_pin(&rig->chip, ADESTO_PIN_WP, true);
    random_stream(rig, dice, MAY_ERASE, STEPS);

    assert_untouched(rig, one_sector ? 0 : sector, sector);
    g_assert_cmpuint(rig->chip.stats.mistakes[ADESTO_PROTECTED], >, 10);
    g_assert_true(one_sector || rig->chip.stats.cut_points > 10);
}

static void test_locked_down(const void *opaque)
{
    const Case *test = opaque;
    g_autoptr(GRand) dice = g_rand_new_with_seed(test->seed);
    g_autoptr(Rig) rig = rig_for(test);
    uint32_t sector = test->part->sector_pages;
    uint32_t address = sector << g_bit_storage(test->page_size - 1);
    g_autofree char *lock = g_strdup_printf(
        is_dataflash(rig) ? "3d 2a 7f 30 %x %x 00" :
                            "06;31 08;06;33 %x %x 00 d0",
        address >> 16, address >> 8 & 0xff);

    run_script(rig, lock);
    random_stream(rig, dice, MAY_DO_ALL, STEPS);

    assert_untouched(rig, sector, sector);
    g_assert_cmpuint(rig->chip.stats.mistakes[ADESTO_LOCKED_DOWN], >, 10);
}

/* The rig checks each stored page; here no page may count an erase either. */
static void test_no_bit_rises(const void *opaque)
{
    const Case *test = opaque;
    g_autoptr(GRand) dice = g_rand_new_with_seed(test->seed);
    g_autoptr(Rig) rig = rig_for(test);

    random_stream(rig, dice, MAY_DEFEAT_WP, STEPS);

    g_assert_cmpuint(rig->chip.stats.programs, >, 10);
    for (uint32_t page = 0; page < test->part->pages; page++) {
        g_assert_cmpuint(rig->memory->wear[page].erases, ==, 0);
    }
    rig_assert_same_memory(rig->memory, rig->stored);
}

/* What a driver can do without a reset or a power cycle */
static void recover(Rig *rig)
{
    adesto_chip_set_power(&rig->chip, true);
    adesto_chip_set_pin(&rig->chip, ADESTO_PIN_RESET, false);
    adesto_chip_set_pin(&rig->chip, ADESTO_PIN_HOLD, false);
    rig_wait(rig, 208 * SECONDS);
    run_script(rig, "ff ff;ab;ab");
    for (int suspended = 0; suspended < 2; suspended++) {
        rig_command(rig, is_at25sf(rig) ? "7a" : "d0", 0);
        rig_wait(rig, 209 * SECONDS);
    }
}

static void test_never_stuck(const void *opaque)
{
    const Case *test = opaque;
    g_autoptr(GRand) dice = g_rand_new_with_seed(test->seed);
    g_autoptr(Rig) rig = rig_for(test);

    for (int round = 0; round < STEPS / 20; round++) {
        random_stream(rig, dice, MAY_DO_ALL, 20);
        recover(rig);

        g_assert_cmphex(rig_command(rig, "9f", 1), ==, 0x1f);
        /* Ready, and nothing suspended */
        if (adesto_part_has(test->part, ADESTO_HAS_SECOND_STATUS_BYTE)) {
            g_assert_cmphex(rig_command(rig, "d7", 2) & 0x8087, ==, 0x8080);
        } else if (is_dataflash(rig)) {
            g_assert_cmphex(rig_command(rig, "d7", 1) & 0x80, ==, 0x80);
        } else if (is_at25sf(rig)) {
            g_assert_cmphex(rig_command(rig, "05", 1) & 0x01, ==, 0);
            g_assert_cmphex(rig_command(rig, "35", 1) & 0x80, ==, 0);
        } else {
            g_assert_cmphex(rig_command(rig, "05", 2) & 0x0107, ==, 0);
        }
    }
    rig_assert_same_memory(rig->memory, rig->stored);
}

/* A twin, restored in mid-command under another clock, answers the same. */
static void test_restored_twin(const void *opaque)
{
    const Case *test = opaque;
    g_autoptr(GRand) dice = g_rand_new_with_seed(test->seed);
    g_autoptr(Rig) rig = rig_for(test);
    g_autoptr(Rig) twin = rig_for(test);

    for (int round = 0; round < 15; round++) {
        g_autoptr(GRand) twin_dice = NULL;

        for (int step = 0; step < 100; step++) {
            random_step(rig, dice, MAY_DO_ALL);
        }
        twin->now = round;
        g_assert_true(adesto_chip_restore(&twin->chip, &rig->chip.state,
                                          rig->memory, rig->now));
        adesto_memory_copy(twin->stored, twin->memory);
        twin_dice = g_rand_copy(dice);
        for (int step = 0; step < 100; step++) {
            g_assert_cmphex(random_step(rig, dice, MAY_DO_ALL), ==,
                            random_step(twin, twin_dice, MAY_DO_ALL));
        }
        rig_assert_same_memory(rig->memory, twin->memory);
    }
}

static void add(const char *name, GTestDataFunc function, Case test)
{
    g_autofree char *path = g_strdup_printf("/%s/%s/%u/seed-%u", name,
                                            test.part->name, test.page_size,
                                            test.seed);

    g_test_add_data_func_full(path, g_memdup2(&test, sizeof(test)), function,
                              g_free);
}

/* Each takes the next seed, and with it other properties. */
static void add_all(const AdestoPart *part, uint32_t size, uint32_t *seed)
{
    add("protected", test_protected, (Case) { part, size, (*seed)++ });
    add("no-bit-rises", test_no_bit_rises, (Case) { part, size, (*seed)++ });
    add("never-stuck", test_never_stuck, (Case) { part, size, (*seed)++ });
    add("restored-twin", test_restored_twin, (Case) { part, size, (*seed)++ });
    if (adesto_part_has(part, ADESTO_HAS_LOCKDOWN)) {
        add("locked-down", test_locked_down, (Case) { part, size, (*seed)++ });
    }
}

int main(int argc, char **argv)
{
    const char *chosen = g_getenv("ADESTO_SEED");
    uint32_t seed = chosen ? g_ascii_strtoull(chosen, NULL, 0) : 1;

    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < adesto_part_count; i++) {
        const AdestoPart *part = &adesto_parts[i];

        add_all(part, part->binary_page_size, &seed);
        if (adesto_part_spare_size(part)) {
            add_all(part, part->full_page_size, &seed);
        }
    }
    return g_test_run();
}
