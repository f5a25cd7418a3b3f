/*
 * adesto-img: what info --json prints
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include <stdio.h>
#include "json.h"
#include "sectors.h"

/* A member whose value is a string, or null if @text is NULL */
static void print_string(const char *key, const char *text)
{
    g_autofree char *valid = NULL;

    if (!text) {
        printf("  \"%s\": null,\n", key);
        return;
    }
    valid = g_utf8_make_valid(text, -1);
    printf("  \"%s\": \"", key);
    for (const char *c = valid; *c; c++) {
        if (g_ascii_iscntrl(*c) || *c == '"' || *c == '\\') {
            printf("\\u%04x", *c);
        } else {
            putchar(*c);
        }
    }
    puts("\",");
}

static void print_number(const char *key, uint64_t number)
{
    printf("  \"%s\": %" PRIu64 ",\n", key, number);
}

/* Here and below, a value that does not @exist for this chip is null. */
static void print_flag(const char *key, bool exists, bool flag)
{
    printf("  \"%s\": %s,\n", key, !exists ? "null" : flag ? "true" : "false");
}

static void print_bytes(const char *key, bool exists, const uint8_t *bytes,
                        size_t length)
{
    g_autoptr(GString) digits = g_string_new(NULL);

    for (size_t i = 0; i < length; i++) {
        g_string_append_printf(digits, "%02x", bytes[i]);
    }
    print_string(key, exists ? digits->str : NULL);
}

static void print_sectors(const char *key, bool exists,
                          const AdestoMemory *memory, PageTest *test)
{
    const char *separator = "";

    if (!exists) {
        print_string(key, NULL);
        return;
    }
    printf("  \"%s\": [", key);
    FOR_EACH_SECTOR(sector, memory->part) {
        g_autofree char *name = sector_name(memory->part, sector.first);

        if (test(memory, sector.first)) {
            printf("%s\"%s\"", separator, name);
            separator = ", ";
        }
    }
    puts("],");
}

static void print_used(const AdestoMemory *memory, const Totals *totals)
{
    const char *separator = "";

    print_number("used-pages", totals->used_pages);
    fputs("  \"used-ranges\": [", stdout);
    FOR_EACH_RUN(run, memory, page_is_used) {
        printf("%s[%u, %u]", separator, run.first, run.first + run.count - 1);
        separator = ", ";
    }
    puts("],");
}

static void print_registers(const Flash *flash)
{
    const AdestoMemory *memory = flash->memory;
    const AdestoPart *part = memory->part;
    const AdestoRegisters *registers = &memory->registers;
    size_t otp_size = otp_size_of(part);
    bool is_at25sf = adesto_part_has(part, ADESTO_HAS_SETTINGS);

    print_sectors("protected-sectors",
                  !adesto_part_has(part, ADESTO_HAS_SECTOR_PROTECTION), memory,
                  sector_is_protected);
    print_sectors("locked-sectors", adesto_part_has(part, ADESTO_HAS_LOCKDOWN),
                  memory, page_is_locked);
    print_flag("lockdown-frozen", adesto_part_has(part, ADESTO_HAS_FREEZE),
               registers->lockdown_frozen);
    print_flag("quad-enabled", adesto_part_has(part, ADESTO_HAS_QUAD),
               registers->quad_enabled);
    print_flag("otp-programmed", otp_size, registers->otp_used);
    print_bytes("otp", otp_size, registers->security, otp_size);
    print_bytes("factory-id", !flash->is_factory_new && !is_at25sf,
                registers->security + otp_size,
                ADESTO_SECURITY_SIZE - otp_size);
    if (is_at25sf) {
        uint16_t status = GUINT16_TO_LE(adesto_stored_settings(registers));

        print_bytes("status", true, (const uint8_t *)&status, sizeof(status));
        print_bytes("security-registers", true,
                    (const uint8_t *)registers->security_pages,
                    sizeof(registers->security_pages));
    }
}

static void print_cycles(const char *key, const AdestoMemory *memory,
                         AdestoWornRegister which)
{
    if (has_worn_register(memory->part, which)) {
        print_number(key, memory->cycles[which]);
    } else {
        print_string(key, NULL);
    }
}

/* [page, byte, bit] for each */
static void print_weak_bits(const AdestoWeakBits *weak)
{
    fputs("  \"weak-bits\": [", stdout);
    for (uint32_t i = 0; i < weak->count; i++) {
        AdestoWeakBit bit = weak->bits[i];

        printf("%s[%u, %u, %u]", i ? ", " : "", bit.page, bit.bit / 8,
               bit.bit % 8);
    }
    puts("],");
}

/* [first page, last page, erases of each] for the pages that have any */
static void print_erase_counts(const AdestoMemory *memory)
{
    const char *separator = "";

    fputs("  \"erase-counts\": [", stdout);
    for (uint32_t first = 0, end = 0; end < memory->part->pages; first = end) {
        uint32_t erases = memory->wear[first].erases;

        while (end < memory->part->pages &&
               memory->wear[end].erases == erases) {
            end++;
        }
        if (erases) {
            printf("%s[%u, %u, %u]", separator, first, end - 1, erases);
            separator = ", ";
        }
    }
    puts("]");
}

void print_json(const Flash *flash)
{
    const AdestoMemory *memory = flash->memory;
    Totals totals = count_totals(memory);

    puts("{");
    print_string("image", flash->image_path);
    print_number("image-bytes", flash->image_length);
    print_string("nvram", flash->nvram_path);
    print_string("part", memory->part->name);
    print_string("part-from", flash->part_source);
    print_number("pages", memory->part->pages);
    print_number("layout", flash->layout);
    print_number("page-size", memory->registers.page_size);
    print_string("page-size-from", flash->page_size_source);
    print_flag("page-size-final", adesto_part_spare_size(memory->part),
               page_size_is_final(memory));
    print_used(memory, &totals);
    print_weak_bits(&memory->weak);
    print_registers(flash);
    print_cycles("protection-cycles", memory, ADESTO_WORN_PROTECTION);
    print_cycles("page-size-cycles", memory, ADESTO_WORN_PAGE_SIZE);
    print_number("rated-erases", memory->part->rated_erases);
    print_number("total-erases", totals.erases);
    print_number("most-erases", totals.most_erases);
    print_number("pages-past-rating", totals.pages_past_rating);
    print_erase_counts(memory);
    puts("}");
}
