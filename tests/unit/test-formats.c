/*
 * Adesto serial flash: the image and nvram formats
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "hw/block/adesto/image.h"
#include "hw/block/adesto/nvram.h"
#include "rig.h"

static uint8_t *encode(const AdestoMemory *memory)
{
    uint8_t *file = g_malloc(adesto_nvram_size(memory->part));

    adesto_nvram_encode(memory, 0, adesto_nvram_records(memory->part), file);
    return file;
}

static void test_nvram_round_trip(const void *opaque)
{
    const AdestoPart *part = opaque;
    g_autoptr(AdestoMemory) saved = adesto_memory_new(part, 1);
    g_autoptr(AdestoMemory) loaded = adesto_memory_new(part, 2);
    AdestoRegisters *regs = &saved->registers;
    g_autofree uint8_t *file = NULL;

    regs->page_size = part->full_page_size;
    regs->otp_used = adesto_part_has(part, ADESTO_HAS_OTP);
    regs->lockdown_frozen = adesto_part_has(part, ADESTO_HAS_FREEZE);
    regs->quad_enabled = adesto_part_has(part, ADESTO_HAS_QUAD);
    regs->array_protected = adesto_part_has(part, ADESTO_HAS_ARRAY_PROTECTION);
    if (adesto_part_has(part, ADESTO_HAS_SETTINGS)) {
        regs->settings = 0x79fc;
        for (int i = 0; i < ADESTO_SECURITY_PAGES; i++) {
            memset(regs->security_pages[i], i, ADESTO_SECURITY_PAGE_SIZE);
        }
    } else {
        regs->protection[0] = 0xc0;
    }
    regs->lockdown[0] = 0x30;
    saved->cycles[ADESTO_WORN_PROTECTION] = 10001;
    saved->cycles[ADESTO_WORN_PAGE_SIZE] = UINT32_MAX;
    saved->weak.boots = 3;
    for (uint32_t i = 1; i <= ADESTO_MAX_WEAK_BITS; i++) {
        adesto_weak_add(&saved->weak, (AdestoWeakBit) {
            part->pages - i, part->full_page_size * 8 - i,
        });
    }
    for (uint32_t page = 0; page < part->pages; page++) {
        saved->wear[page] = (AdestoWear) { page * 0x10001, ~page };
    }
    for (size_t i = 0;
         i < adesto_image_size(part, adesto_part_spare_size(part)); i++) {
        saved->spare[i] = i % 251;
    }

    file = encode(saved);
    g_assert_true(adesto_nvram_part(file, ADESTO_NVRAM_RECORD, NULL) == part);
    g_assert_true(adesto_nvram_decode(loaded, file, adesto_nvram_size(part),
                                      NULL));
    rig_assert_same_memory(saved, loaded);
}

static void assert_refused(AdestoMemory *memory, const uint8_t *file,
                           size_t length)
{
    g_autoptr(GError) error = NULL;

    g_assert_false(adesto_nvram_is_blank(file, length));
    g_assert_false(adesto_nvram_decode(memory, file, length, &error));
    g_assert_nonnull(error);
}

static void test_nvram_damage(void)
{
    const AdestoPart *part = adesto_part_find("at25dn256");
    g_autoptr(AdestoMemory) saved = adesto_memory_new(part, 1);
    g_autoptr(AdestoMemory) memory = adesto_memory_new(part, 2);
    g_autoptr(AdestoMemory) before = adesto_memory_new(part, 2);
    g_autofree uint8_t *file = encode(saved);
    size_t size = adesto_nvram_size(part);

    for (size_t i = 0; i < size; i++) {
        file[i] ^= 1 << i % 8;
        assert_refused(memory, file, size);
        file[i] ^= 1 << i % 8;
        if (i > 0) {
            assert_refused(memory, file, i);
        }
    }
    g_assert_null(adesto_nvram_part(file, ADESTO_NVRAM_RECORD - 1, NULL));
    /* A whole record, in the wrong place */
    adesto_nvram_encode(saved, 2, 1, file + ADESTO_NVRAM_RECORD);
    assert_refused(memory, file, size);
    rig_assert_same_memory(memory, before);
}

/* Creation may be interrupted after any record. */
static void test_nvram_blank(void)
{
    const AdestoPart *part = adesto_part_find("at25dn256");
    g_autoptr(AdestoMemory) memory = adesto_memory_new(part, 0);
    g_autofree uint8_t *file = encode(memory);
    size_t size = adesto_nvram_size(part);

    g_assert_false(adesto_nvram_is_blank(file, size));
    adesto_nvram_encode_placeholder(part, file);
    for (size_t length = 0; length <= size; length += ADESTO_NVRAM_RECORD) {
        g_assert_true(adesto_nvram_is_blank(file, length));
    }
    memset(file, 0, ADESTO_NVRAM_RECORD);
    g_assert_false(adesto_nvram_is_blank(file, size));
    memset(file, 0, size);
    g_assert_true(adesto_nvram_is_blank(file, size));
}

static void test_image_layouts(void)
{
    const AdestoPart *part = adesto_part_find("at25cy042");
    g_autoptr(AdestoMemory) memory = adesto_memory_new(part, 0);
    uint8_t bytes[12];

    g_assert_cmpuint(adesto_image_full_layout(part, 524288), ==, 256);
    g_assert_cmpuint(adesto_image_full_layout(part, 540672), ==, 264);
    g_assert_cmpuint(adesto_image_full_layout(part, 540671), ==, 0);

    /* From page 1, byte 254, to page 2, byte 1 */
    adesto_image_import(memory, 264, 518, (const uint8_t *)"abSPARE---cd", 12);
    adesto_image_export(memory, 256, 509, bytes, 6);
    g_assert_cmpmem(bytes, 6, "\377abcd\377", 6);
    adesto_image_export(memory, 264, 518, bytes, 12);
    g_assert_cmpmem(bytes, 12, "abSPARE---cd", 12);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < adesto_part_count; i++) {
        g_autofree char *path = g_strconcat("/nvram/round-trip/",
                                            adesto_parts[i].name, NULL);

        g_test_add_data_func(path, &adesto_parts[i], test_nvram_round_trip);
    }
    g_test_add_func("/nvram/damage", test_nvram_damage);
    g_test_add_func("/nvram/blank", test_nvram_blank);
    g_test_add_func("/image/layouts", test_image_layouts);
    return g_test_run();
}
