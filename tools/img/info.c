/*
 * adesto-img: the info command
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include <stdio.h>
#include "cli.h"
#include "flash.h"
#include "json.h"
#include "sectors.h"

#define LABEL "%-12s"
#define RUNS_SHOWN 6
#define BYTES_PER_ROW 16

static struct {
    gboolean json;
} options;

static const GOptionEntry entries[] = {
    { "json", 0, 0, G_OPTION_ARG_NONE, &options.json, "Print JSON", NULL },
    { }
};

static const char *explain(const char *source)
{
    return g_str_equal(source, "nvram") ? "from the nvram" :
           g_str_equal(source, "image") ? "from the image's length" :
           g_str_equal(source, "option") ? "as given" : "as shipped";
}

static void print_files(const Flash *flash)
{
    const AdestoPart *part = flash->memory->part;
    uint32_t page_size = flash->memory->registers.page_size;
    size_t full = adesto_image_size(part, flash->layout);

    printf(LABEL "%s, %zu bytes", "Image", flash->image_path,
           flash->image_length);
    if (flash->image_length < full) {
        printf(" of %zu; the rest reads FFh", full);
    }
    printf("\n" LABEL "%s%s\n", "Nvram", flash->nvram_path ?: "none",
           !flash->is_factory_new ? "" :
           flash->nvram_path ? ", blank: a factory-new chip"
                             : ": a factory-new chip");
    printf(LABEL "%s (%s)\n", "Part", part->label, explain(flash->part_source));
    printf(LABEL "%u pages of %u bytes\n", "Layout", part->pages,
           flash->layout);
    printf(LABEL "%u%s (%s)%s\n", "Page size", page_size,
           page_size_is_final(flash->memory) ? ", set for good" : "",
           explain(flash->page_size_source),
           page_size == flash->layout ? "" :
           ", so linear addresses are not file offsets");
}

static void print_used(const AdestoMemory *memory, const Totals *totals)
{
    unsigned runs = 0;

    printf(LABEL "%u of %u pages", "Used", totals->used_pages,
           memory->part->pages);
    FOR_EACH_RUN(run, memory, page_is_used) {
        if (++runs > RUNS_SHOWN) {
            continue;
        }
        printf("%s%u", runs == 1 ? ": " : ", ", run.first);
        if (run.count > 1) {
            printf("-%u", run.first + run.count - 1);
        }
    }
    if (runs > RUNS_SHOWN) {
        printf(" and %u more", runs - RUNS_SHOWN);
    }
    putchar('\n');
}

/* Prints a list that create would take; returns whether it had any sector. */
static bool print_sectors(const AdestoMemory *memory, PageTest *test)
{
    const char *separator = "";

    FOR_EACH_RUN(run, memory, test) {
        g_autofree char *first = sector_name(memory->part, run.first);
        g_autofree char *last =
            sector_name(memory->part, run.first + run.count - 1);

        printf("%s%s", separator, first);
        if (!g_str_equal(first, last)) {
            printf("-%s", last);
        }
        separator = ",";
    }
    if (!separator[0]) {
        fputs("none", stdout);
    }
    return separator[0];
}

static void print_range(const AdestoMemory *memory)
{
    uint16_t status = adesto_stored_settings(&memory->registers);
    AdestoPages range = adesto_protected_range(memory->part, status);
    uint32_t size = memory->part->binary_page_size;

    if (range.count) {
        printf("0x%06x-0x%06x", range.first * size,
               (range.first + range.count) * size - 1);
    } else {
        fputs("none", stdout);
    }
    printf(" (status %02x %02x)", status & 0xff, status >> 8);
}

static void print_protection(const AdestoMemory *memory)
{
    const AdestoPart *part = memory->part;

    printf(LABEL, "Protected");
    if (adesto_part_has(part, ADESTO_HAS_SECTOR_PROTECTION)) {
        fputs("all sectors, at every power-up", stdout);
    } else if (adesto_part_has(part, ADESTO_HAS_SETTINGS)) {
        print_range(memory);
    } else if (memory->registers.array_protected) {
        fputs("the whole array (BP0)", stdout);
    } else if (print_sectors(memory, page_is_protected)) {
        fputs(" (once protection is enabled or WP# is low)", stdout);
    }
    putchar('\n');
    if (adesto_part_has(part, ADESTO_HAS_LOCKDOWN)) {
        printf(LABEL, "Locked");
        print_sectors(memory, page_is_locked);
        puts(memory->registers.lockdown_frozen ? " (lockdown is frozen)" : "");
    }
}

static void print_bytes(const char *label, const uint8_t *bytes, size_t length)
{
    size_t shown = length;

    while (shown > 1 && bytes[shown - 1] == ADESTO_ERASED) {
        shown--;
    }
    printf(LABEL, label);
    for (size_t i = 0; i < shown; i++) {
        if (i > 0) {
            printf(i % BYTES_PER_ROW ? " %s" : "\n" LABEL, "");
        }
        printf("%02x", bytes[i]);
    }
    puts(shown < length ? ", then ff" : "");
}

static void print_security_pages(const AdestoRegisters *registers)
{
    for (int i = 0; i < ADESTO_SECURITY_PAGES; i++) {
        const uint8_t *page = registers->security_pages[i];
        g_autofree char *label = g_strdup_printf("Security %d", i + 1);

        if (adesto_is_erased(page, ADESTO_SECURITY_PAGE_SIZE)) {
            printf(LABEL "erased\n", label);
        } else {
            print_bytes(label, page, ADESTO_SECURITY_PAGE_SIZE);
        }
        if (registers->settings & ADESTO_SETTING_LB1 << i) {
            printf(LABEL "locked for good\n", "");
        }
    }
}

static void print_security(const Flash *flash)
{
    const AdestoRegisters *registers = &flash->memory->registers;
    size_t otp_size = otp_size_of(flash->memory->part);

    if (adesto_part_has(flash->memory->part, ADESTO_HAS_SECURITY_PAGES)) {
        print_security_pages(registers);
        return;
    }
    if (registers->otp_used) {
        print_bytes("OTP", registers->security, otp_size);
    } else if (otp_size) {
        printf(LABEL "not programmed\n", "OTP");
    }
    if (flash->is_factory_new) {
        printf(LABEL "follows from the device's seed\n", "Factory ID");
    } else {
        print_bytes("Factory ID", registers->security + otp_size,
                    ADESTO_SECURITY_SIZE - otp_size);
    }
}

static void print_wear(const AdestoPart *part, const Totals *totals)
{
    if (!totals->erases) {
        printf(LABEL "no erases\n", "Wear");
        return;
    }
    printf(LABEL "page erases: %" PRIu64 "; pages erased: %u\n", "Wear",
           totals->erases, totals->pages_erased);
    printf(LABEL "page %u, with %u of the rated %u erases\n", "Most worn",
           totals->most_erased_page, totals->most_erases, part->rated_erases);
    if (totals->pages_past_rating) {
        printf(LABEL "%u of %u pages\n", "Past rating",
               totals->pages_past_rating, part->pages);
    }
}

static void print_register_wear(const AdestoMemory *memory)
{
    static const char *const names[ADESTO_WORN_REGISTER_COUNT] = {
        [ADESTO_WORN_PROTECTION] = "protection register",
        [ADESTO_WORN_PAGE_SIZE] = "page size setting",
    };
    const char *label = "Cycles";

    for (int i = 0; i < ADESTO_WORN_REGISTER_COUNT; i++) {
        uint32_t cycles = memory->cycles[i];

        if (cycles) {
            printf(LABEL "%s: %u of the rated %u%s\n", label, names[i], cycles,
                   ADESTO_RATED_REGISTER_CYCLES,
                   cycles > ADESTO_RATED_REGISTER_CYCLES ? ", worn out" : "");
            label = "";
        }
    }
}

static void print_weak_bits(const AdestoWeakBits *weak)
{
    for (uint32_t i = 0; i < weak->count; i++) {
        AdestoWeakBit bit = weak->bits[i];

        printf(LABEL "page %u, byte %u, bit %u\n", i ? "" : "Weak bits",
               bit.page, bit.bit / 8, bit.bit % 8);
    }
}

static void print_text(const Flash *flash)
{
    const AdestoMemory *memory = flash->memory;
    Totals totals = count_totals(memory);

    print_files(flash);
    print_used(memory, &totals);
    print_protection(memory);
    if (adesto_part_has(memory->part, ADESTO_HAS_QUAD)) {
        printf(LABEL "%s\n", "Quad",
               memory->registers.quad_enabled ? "enabled" : "disabled");
    }
    print_security(flash);
    print_wear(memory->part, &totals);
    print_register_wear(memory);
    print_weak_bits(&memory->weak);
}

static int info(char **arguments)
{
    g_auto(Flash) flash = { };

    flash_load(&flash, arguments[0]);
    (options.json ? print_json : print_text)(&flash);
    return EXIT_SUCCESS;
}

const Command info_command = {
    .name = "info",
    .arguments = "IMAGE",
    .summary = "Show layout, used pages, protection, OTP and wear",
    .details =
        "The part and its page size come from the nvram, or else from the\n"
        "length of a full image. For a short image with no nvram, add --part.\n"
        "\n"
        "Examples:\n"
        "  adesto-img info flash.img\n"
        "  adesto-img info --json --part at45db641e --page-size 256 boot.bin",
    .options = { flash_entries, page_size_entries, entries },
    .min_arguments = 1,
    .max_arguments = 1,
    .run = info,
};
