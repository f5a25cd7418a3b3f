/*
 * Adesto serial flash: each tear against its description in docs/faults.md
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "rig.h"

#define SEEDS 60
#define PAGE 256
#define BLOCK 4096
#define OLD 0x5a
#define NEW 0x42

/* What the first block of an AT25DN256 holds around a write */
typedef struct Outcome {
    uint8_t before[BLOCK];
    uint8_t found[BLOCK];
    uint8_t finished[BLOCK];
    AdestoWeakBits weak;
    uint32_t erases;
} Outcome;

static Rig *nor_rig(AdestoConfig config)
{
    Rig *rig = rig_new(adesto_part_find("at25dn256"), PAGE, &config);

    for (uint32_t page = 0; page < rig->chip.part->pages; page++) {
        rig_fill_page(rig, page, OLD);
    }
    return rig;
}

static void send_page(Rig *rig, const char *command, uint8_t value)
{
    adesto_chip_select(&rig->chip);
    rig_shift(rig, command);
    for (int i = 0; i < PAGE; i++) {
        adesto_chip_transfer(&rig->chip, value);
    }
    adesto_chip_deselect(&rig->chip);
}

static void start_write(Rig *rig, bool erase)
{
    rig_command(rig, "06", 0);
    if (erase) {
        rig_command(rig, "20 00 00 00", 0);
    } else {
        send_page(rig, "02 00 00 00", NEW);
    }
}

static Outcome cut_after(AdestoConfig config, bool erase, int64_t ns)
{
    g_autoptr(Rig) rig = NULL;
    Outcome outcome;

    config.timing = ADESTO_TIMING_TYPICAL;
    rig = nor_rig(config);
    start_write(rig, erase);
    rig_wait(rig, ns);
    adesto_chip_set_power(&rig->chip, false);

    rig_assert_same_memory(rig->memory, rig->stored);
    g_assert_cmphex(rig->memory->array[BLOCK], ==, OLD);
    memset(outcome.before, OLD, BLOCK);
    memset(outcome.finished, erase ? 0xff : OLD, BLOCK);
    memset(outcome.finished, erase ? 0xff : NEW, PAGE);
    memcpy(outcome.found, rig->memory->array, BLOCK);
    outcome.weak = rig->memory->weak;
    outcome.erases = rig->memory->wear[0].erases;
    return outcome;
}

static Outcome cut(AdestoTear tear, uint64_t seed, bool erase)
{
    return cut_after((AdestoConfig) { .tear = tear, .seed = seed }, erase, US);
}

static unsigned distance(const uint8_t *a, const uint8_t *b)
{
    unsigned bits = 0;

    for (int i = 0; i < BLOCK; i++) {
        bits += __builtin_popcount(a[i] ^ b[i]);
    }
    return bits;
}

static size_t first_difference(const uint8_t *a, const uint8_t *b)
{
    size_t i = 0;

    while (i < BLOCK && a[i] == b[i]) {
        i++;
    }
    return i;
}

static void assert_on_its_way(const Outcome *o)
{
    g_assert_cmpuint(distance(o->before, o->found) +
                     distance(o->found, o->finished), ==,
                     distance(o->before, o->finished));
}

static void test_none(const void *erase)
{
    Outcome o = cut(ADESTO_TEAR_NONE, 0, erase);

    g_assert_cmpuint(distance(o.before, o.found), ==, 0);
    g_assert_cmpuint(o.erases, ==, 0);
}

static void check_few(AdestoTear tear, AdestoTear weak_tear, bool erase)
{
    unsigned counts_seen = 0;

    for (int seed = 0; seed < SEEDS; seed++) {
        Outcome o = cut(tear, seed, erase), weak = cut(weak_tear, seed, erase);
        const uint8_t *near = tear == ADESTO_TEAR_EARLY ? o.before : o.finished;

        assert_on_its_way(&o);
        g_assert_cmpuint(distance(near, o.found), <=, 2);
        counts_seen |= 1u << distance(near, o.found);
        g_assert_cmpuint(o.weak.count, ==, 0);

        g_assert_cmpuint(distance(o.found, weak.found), ==, 0);
        g_assert_cmpuint(weak.weak.count, ==, distance(near, o.found));
        for (int i = 0; i < BLOCK; i++) {
            g_assert_cmphex(adesto_weak_mask(&weak.weak, i / PAGE, i % PAGE),
                            ==, near[i] ^ o.found[i]);
        }
    }
    g_assert_cmphex(counts_seen, ==, 1u << 1 | 1u << 2);
}

static void test_early(const void *erase)
{
    check_few(ADESTO_TEAR_EARLY, ADESTO_TEAR_WEAK_EARLY, erase);
}

static void test_late(const void *erase)
{
    check_few(ADESTO_TEAR_LATE, ADESTO_TEAR_WEAK_LATE, erase);
}

static void test_in_order(const void *erase)
{
    size_t length = erase ? BLOCK : PAGE, least = BLOCK, most = 0;

    for (int seed = 0; seed < SEEDS; seed++) {
        Outcome o = cut(ADESTO_TEAR_IN_ORDER, seed, erase);
        size_t done = first_difference(o.found, o.finished);

        g_assert_true(done > 0 && done < length);
        g_assert_cmpmem(o.found + done, BLOCK - done, o.before, BLOCK - done);
        least = MIN(least, done);
        most = MAX(most, done);
    }
    g_assert_true(least <= 8 && most >= length - 8);
}

static void test_zeroed_erase(void)
{
    static const uint8_t zeros[BLOCK];
    int in_first_page = 0;

    for (int seed = 0; seed < SEEDS; seed++) {
        Outcome o = cut(ADESTO_TEAR_ZEROED, seed, true);
        size_t kept = first_difference(o.found, o.before);

        g_assert_true(kept > 0 && kept < BLOCK);
        g_assert_cmpmem(o.found + kept, BLOCK - kept, zeros, BLOCK - kept);
        in_first_page += kept < PAGE;
    }
    g_assert_true(in_first_page > SEEDS / 2 && in_first_page < SEEDS);
}

static void test_zeroed_program(void)
{
    Outcome o = cut(ADESTO_TEAR_ZEROED, 7, false);
    Outcome early = cut(ADESTO_TEAR_EARLY, 7, false);

    g_assert_cmpuint(distance(o.found, early.found), ==, 0);
}

/* tBLKE is 35 ms and tPP 1.25 ms. */
static void test_timed(const void *erase)
{
    AdestoConfig config = { .tear = ADESTO_TEAR_TIMED };
    Outcome earlier = cut_after(config, erase, 0);

    g_assert_cmpuint(distance(earlier.before, earlier.found), ==, 0);
    for (int tenths = 1; tenths < 10; tenths++) {
        Outcome o = cut_after(config, erase,
                              (erase ? 3500 : 125) * US * tenths);
        double done = distance(o.before, o.found);

        g_assert_cmpfloat_with_epsilon(done / distance(o.before, o.finished),
                                       tenths / 10.0, 0.08);
        memcpy(o.before, earlier.found, BLOCK);
        assert_on_its_way(&o);
        earlier = o;
    }
}

/* Three draws put the few bits near the start, near the end and anywhere. */
static void test_draws_visit_both_ends(void)
{
    for (int seed = 0; seed < SEEDS; seed++) {
        size_t least = BLOCK, most = 0;

        for (uint32_t draw = 0; draw < 3; draw++) {
            Outcome o = cut_after((AdestoConfig) {
                .tear = ADESTO_TEAR_EARLY, .seed = seed, .tear_draw = draw,
            }, true, US);

            least = MIN(least, first_difference(o.before, o.found));
            most = MAX(most, first_difference(o.before, o.found));
        }
        g_assert_true(least < 16 && most >= BLOCK - 16);
    }
}

/* Where an early tear has left a page that 82h was to rewrite */
static AdestoHalf half_torn(AdestoConfig config)
{
    g_autoptr(Rig) rig = NULL;
    uint8_t page[ADESTO_MAX_PAGE_SIZE];

    config.power_cut = 1;
    rig = rig_new(adesto_part_find("at25pe80"), PAGE, &config);
    rig_fill_page(rig, 0, OLD);
    send_page(rig, "82 00 00 00", NEW);
    adesto_memory_get_page(rig->stored, 0, page);
    if (adesto_is_erased(page, 264)) {
        return ADESTO_HALF_BETWEEN;
    }
    return memchr(page, OLD, PAGE) ? ADESTO_HALF_ERASE : ADESTO_HALF_PROGRAM;
}

static void test_built_in_erase(void)
{
    AdestoConfig config = { .tear = ADESTO_TEAR_EARLY };
    unsigned seen = 0;

    for (config.seed = 0; config.seed < SEEDS; config.seed++) {
        seen |= 1u << half_torn(config);
    }
    g_assert_cmphex(seen, ==, 1u << ADESTO_HALF_ERASE |
                    1u << ADESTO_HALF_BETWEEN | 1u << ADESTO_HALF_PROGRAM);
    for (int half = ADESTO_HALF_ERASE; half <= ADESTO_HALF_PROGRAM; half++) {
        config.tear_half = half;
        g_assert_cmpint(half_torn(config), ==, half);
    }
}

/* Bit 0 of the first byte is weak, and the chip is on again. */
static Rig *with_weak_bit(const char *name)
{
    AdestoConfig config = { .tear = ADESTO_TEAR_WEAK_LATE, .power_cut = 1 };
    Rig *rig = rig_new(adesto_part_find(name), PAGE, &config);

    rig_command(rig, "06", 0);
    rig_command(rig, "02 00 00 00 fe", 0);
    adesto_chip_set_power(&rig->chip, true);
    return rig;
}

/* How many of 200 times @reply_to gives a first byte of FFh, and not FEh */
static int count_ones(Rig *rig, const char *prepare, const char *reply_to)
{
    int ones = 0;

    for (int i = 0; i < 200; i++) {
        uint8_t byte;

        rig_command(rig, prepare, 0);
        byte = rig_command(rig, reply_to, 1);
        g_assert_cmphex(byte | 1, ==, 0xff);
        ones += byte & 1;
    }
    return ones;
}

static void assert_about_half(int ones)
{
    g_assert_cmpint(abs(ones - 100), <, 25);
}

static void test_weak_on_every_path(void)
{
    g_autoptr(Rig) rig = with_weak_bit("at25pe80");
    int differs = 0, streamed = 0;

    assert_about_half(count_ones(rig, "", "03 00 00 00"));
    assert_about_half(count_ones(rig, "", "d2 00 00 00 0 0 0 0"));
    assert_about_half(count_ones(rig, "53 00 00 00", "d1 00 00 00"));
    rig_command(rig, "84 00 00 00 ff", 0);
    for (int i = 0; i < 200; i++) {
        rig_command(rig, "60 00 00 00", 0);
        differs += rig_command(rig, "d7", 1) >> 6 & 1;
        /* The 17th byte of a read that wraps from the end of the array */
        streamed += rig_command(rig, "03 0f ff f0", 17) & 1;
    }
    assert_about_half(differs);
    assert_about_half(streamed);
    g_assert_false(adesto_chip_reads_as_rom(&rig->chip, 0x03, 3, 0));
}

static void test_weak_from_boot_to_boot(void)
{
    g_autoptr(Rig) rig = with_weak_bit("at25dn256");
    int ones = 0;

    for (int boot = 0; boot < 200; boot++) {
        adesto_chip_set_power(&rig->chip, false);
        adesto_chip_set_power(&rig->chip, true);
        ones += rig_command(rig, "03 00 00 00", 1) & 1;
    }
    assert_about_half(ones);
    rig_assert_same_memory(rig->memory, rig->stored);
}

static void test_what_makes_a_bit_solid(void)
{
    static const struct {
        const char *command;
        int ones;
    } cases[] = {
        { "02 00 00 00 fe", 0 }, { "81 00 00 00", 200 }, { "c7", 200 },
        { "02 00 00 00 ff", 100 }, { "81 00 01 00", 100 },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Rig) rig = with_weak_bit("at25dn256");
        bool solid = cases[i].ones != 100;

        rig_command(rig, "06", 0);
        rig_command(rig, cases[i].command, 0);
        g_assert_cmpint(abs(count_ones(rig, "", "03 00 00 00") - cases[i].ones),
                        <=, 25 * !solid);
        g_assert_cmpuint(rig->stored->weak.count, ==, !solid);
        g_assert_cmpint(adesto_chip_reads_as_rom(&rig->chip, 3, 3, 0), ==,
                        solid);
    }
}

static void test_oldest_weak_bit_settles(void)
{
    AdestoWeakBits weak = { 0 };

    for (int page = 0; page <= ADESTO_MAX_WEAK_BITS; page++) {
        adesto_weak_add(&weak, (AdestoWeakBit) { page, 9 });
        adesto_weak_add(&weak, (AdestoWeakBit) { page, 9 });
    }
    for (int page = 0; page <= ADESTO_MAX_WEAK_BITS; page++) {
        g_assert_cmphex(adesto_weak_mask(&weak, page, 1), ==, page ? 2 : 0);
    }
}

/* tBLKE is 35 ms. */
static void test_cut_at_end(void)
{
    g_autoptr(Rig) rig = nor_rig((AdestoConfig) {
        .timing = ADESTO_TIMING_TYPICAL, .tear = ADESTO_TEAR_NONE,
        .power_cut = 1, .power_cut_at = ADESTO_CUT_AT_END,
    });
    g_autofree char *torn = NULL;

    start_write(rig, true);
    rig_wait(rig, 35 * MS - 1);
    g_assert_cmphex(rig_command(rig, "05", 1) & 1, ==, 1);
    g_assert_cmpuint(rig->power_cuts, ==, 0);

    /* The host's timer is late, so a status read meets the end. */
    adesto_chip_select(&rig->chip);
    rig_shift(rig, "05");
    rig->now++;
    g_assert_cmphex(adesto_chip_transfer(&rig->chip, 0) & 1, ==, 1);
    g_assert_cmpuint(rig->power_cuts, ==, 1);
    g_assert_cmphex(rig->stored->array[0], ==, OLD);
    torn = adesto_describe_cut(&rig->chip);
    g_assert_cmpstr(torn, ==, "20h Block Erase (4 KiB) at 0x000000");
}

static void test_cut_at_end_waits_for_a_resume(void)
{
    AdestoConfig config = {
        .timing = ADESTO_TIMING_TYPICAL, .power_cut = 1,
        .power_cut_at = ADESTO_CUT_AT_END,
    };
    g_autoptr(Rig) rig = rig_new(adesto_part_find("at25cy042"), PAGE, &config);

    rig_command(rig, "81 00 00 00", 0);
    rig_command(rig, "b0", 0);
    rig_wait(rig, SECONDS);
    rig_command(rig, "02 01 00 00 12", 0);
    rig_wait(rig, SECONDS);
    g_assert_cmphex(rig_command(rig, "03 01 00 00", 1), ==, 0x12);
    rig_command(rig, "d0", 0);
    g_assert_cmpuint(rig->power_cuts, ==, 0);
    rig_wait(rig, SECONDS);
    g_assert_cmpuint(rig->power_cuts, ==, 1);
}

static void add_both(const char *name, GTestDataFunc test)
{
    g_autofree char *program = g_strdup_printf("/tear/%s/program", name);
    g_autofree char *erase = g_strdup_printf("/tear/%s/erase", name);

    g_test_add_data_func(program, GINT_TO_POINTER(false), test);
    g_test_add_data_func(erase, GINT_TO_POINTER(true), test);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_both("none", test_none);
    add_both("early", test_early);
    add_both("late", test_late);
    add_both("in-order", test_in_order);
    add_both("timed", test_timed);
    g_test_add_func("/tear/zeroed/program", test_zeroed_program);
    g_test_add_func("/tear/zeroed/erase", test_zeroed_erase);
    g_test_add_func("/tear/draws", test_draws_visit_both_ends);
    g_test_add_func("/tear/built-in-erase", test_built_in_erase);
    g_test_add_func("/weak/every-path", test_weak_on_every_path);
    g_test_add_func("/weak/boot-to-boot", test_weak_from_boot_to_boot);
    g_test_add_func("/weak/solid", test_what_makes_a_bit_solid);
    g_test_add_func("/weak/full-list", test_oldest_weak_bit_settles);
    g_test_add_func("/cut-at-end/late-timer", test_cut_at_end);
    g_test_add_func("/cut-at-end/suspended",
                    test_cut_at_end_waits_for_a_resume);
    return g_test_run();
}
