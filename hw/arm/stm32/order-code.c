/*
 * From an STM32's order code to its table
 *
 * In STM32F407VGT6, F407 is the line, V the number of pins and G the size of
 * the flash. The rest tells the package and the temperatures.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/qemu-print.h"
#include "qemu/units.h"
#include "mcus/rows.h"

#define PREFIX "STM32"

/* Places in a code */
enum { SERIES = 5, CORE, TENS, UNITS, PINS_LETTER, FLASH_LETTER, CODE_LENGTH };

static const uint16_t flash_kib[] = {
    ['4'] = 16, ['6'] = 32, ['8'] = 64, ['B'] = 128, ['C'] = 256, ['D'] = 384,
    ['E'] = 512, ['F'] = 768, ['G'] = 1024, ['I'] = 2048,
};

static const STM32Line *const families[] = {
    stm32_f1_lines, stm32_f2_f4_lines, stm32_l4_lines,
};

static STM32Mcu mcu_of(const STM32Line *line, const STM32Size *size,
                       char package)
{
    STM32Mcu mcu = {
        .line = line,
        .flash_size = flash_kib[(uint8_t)size->flash] * KiB,
        .sram_size = size->sram_kib * KiB,
    };

    snprintf(mcu.code, sizeof(mcu.code), PREFIX "%.4s%c%c", line->name, package,
             size->flash);
    return mcu;
}

static GArray *all_mcus(void)
{
    GArray *mcus = g_array_new(false, false, sizeof(STM32Mcu));

    for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
        for (const STM32Line *line = families[i]; line->name; line++) {
            for (const STM32Size *size = line->sizes;
                 size < line->sizes + STM32_MAX_SIZES && size->flash; size++) {
                for (const char *p = size->packages; *p; p++) {
                    STM32Mcu mcu = mcu_of(line, size, *p);

                    g_array_append_val(mcus, mcu);
                }
            }
        }
    }
    return mcus;
}

/*
 * The line counts for more than the sizes. A line that is 10 away is often the
 * same die with cryptography, as the F417 is to the F407.
 */
static unsigned distance(const char *code, const char *other)
{
    static const uint16_t weights[CODE_LENGTH] = {
        [SERIES] = 1000, [CORE] = 4000, [TENS] = 300, [UNITS] = 100,
        [PINS_LETTER] = 1, [FLASH_LETTER] = 2,
    };
    unsigned sum = 0;

    for (int i = SERIES; i < CODE_LENGTH; i++) {
        int step = abs(code[i] - other[i]);

        sum += weights[i] * (i == PINS_LETTER ? !!step : step);
    }
    return sum;
}

bool stm32_mcu_find(const char *code, STM32Mcu *mcu, Error **errp)
{
    ERRP_GUARD();
    g_autofree char *upper = g_ascii_strup(code, -1);
    g_autoptr(GArray) mcus = all_mcus();
    const STM32Mcu *nearest = &g_array_index(mcus, STM32Mcu, 0);
    char wanted[CODE_LENGTH + 1];

    /* What is left out counts as a G, so that a large MCU is suggested. */
    snprintf(wanted, sizeof(wanted), "%s%sGGGGGG",
             g_str_has_prefix(upper, PREFIX) ? "" : PREFIX, upper);
    for (unsigned i = 1; i < mcus->len; i++) {
        const STM32Mcu *candidate = &g_array_index(mcus, STM32Mcu, i);

        if (distance(wanted, candidate->code) <
            distance(wanted, nearest->code)) {
            nearest = candidate;
        }
    }
    if (g_str_has_prefix(upper, nearest->code)) {
        *mcu = *nearest;
        return true;
    }
    error_setg(errp, "mcu=%s is not the order code of an STM32 that QEMU has",
               code);
    error_append_hint(errp, "The nearest is %s. mcu=help lists them all.\n",
                      nearest->code);
    return false;
}

void stm32_mcu_print_all(void)
{
    g_autoptr(GArray) mcus = all_mcus();

    qemu_printf("MCU          Flash     SRAM          Top speed\n");
    for (unsigned i = 0; i < mcus->len; i++) {
        const STM32Mcu *mcu = &g_array_index(mcus, STM32Mcu, i);
        unsigned second = mcu->line->second_sram_kib;
        g_autofree char *plus = second ? g_strdup_printf(" + %u", second)
                                       : g_strdup("");
        g_autofree char *sram = g_strdup_printf("%u%s KiB",
                                                mcu->sram_size / 1024, plus);

        qemu_printf("%s  %4u KiB  %12s  %3u MHz\n", mcu->code,
                    mcu->flash_size / 1024, sram,
                    mcu->line->limits.pll_output.max / MHZ);
    }
}
