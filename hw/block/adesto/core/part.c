/*
 * Adesto serial flash: the part table
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <glib.h>
#include "hw/block/adesto/part.h"

#define MS 1000
#define SEC 1000000

/* Section numbers that the datasheets of a family agree on */
#define DATAFLASH_SECTIONS \
    [ADESTO_ON_PINS] = "1", [ADESTO_ON_ADDRESSES] = "4", \
    [ADESTO_ON_BUFFER] = "6.1", [ADESTO_ON_ULTRA_DEEP] = "10.2", \
    [ADESTO_ON_PROTECTION] = "7", [ADESTO_ON_HARDWARE_LOCK] = "7.2", \
    [ADESTO_ON_REWRITE] = "9.3", [ADESTO_ON_POWER_DOWN] = "10", \
    [ADESTO_ON_RESET] = "13", [ADESTO_ON_BUSY] = "14", \
    [ADESTO_ON_COMMANDS] = "15", [ADESTO_ON_TIMES] = "18.4", \
    [ADESTO_ON_ENDURANCE] = "Features"

#define NOR_SECTIONS \
    [ADESTO_ON_PINS] = "2", [ADESTO_ON_COMMANDS] = "6", \
    [ADESTO_ON_PROGRAM] = "8.1", [ADESTO_ON_WRITE_ENABLE] = "9.1", \
    [ADESTO_ON_PROTECTION] = "9.3", [ADESTO_ON_BUSY] = "11.1", \
    [ADESTO_ON_POWER_DOWN] = "12.3", [ADESTO_ON_ENDURANCE] = "Features"

/* Times are those of the supply range that includes 3.3 V. */
const AdestoPart adesto_parts[] = {
    {
        .name = "at45db641e",
        .label = "AT45DB641E",
        .family = ADESTO_DATAFLASH,
        .features = ADESTO_HAS_SUSPEND | ADESTO_HAS_LOCKDOWN | ADESTO_HAS_OTP |
                    ADESTO_HAS_LEGACY_OPCODES | ADESTO_HAS_ULTRA_DEEP |
                    ADESTO_HAS_LONG_SELECT_WAKE | ADESTO_HAS_RESET_PIN,
        .id = { 0x1f, 0x28, 0x00, 0x01, 0x00 },
        .density = 0xf,
        .pages = 32768,
        .binary_page_size = 256,
        .full_page_size = 264,
        .factory_page_size = 264,
        .block_pages = 8,
        .sector_pages = 1024,
        .rated_erases = 100000,
        .rewrite_interval = 50000,
        .times = {
            [ADESTO_T_BYTE_PROGRAM] = { 8 },
            [ADESTO_T_PROGRAM] = { 1500, 3 * MS },
            [ADESTO_T_ERASE_PROGRAM] = { 8 * MS, 35 * MS },
            [ADESTO_T_PAGE_ERASE] = { 7 * MS, 35 * MS },
            [ADESTO_T_BLOCK_ERASE] = { 25 * MS, 50 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 2500 * MS, 6500 * MS },
            [ADESTO_T_CHIP_ERASE] = { 80 * SEC, 208 * SEC },
            [ADESTO_T_TRANSFER] = { 180 },
            [ADESTO_T_OTP_PROGRAM] = { 200, 500 },
            [ADESTO_T_LOCK] = { 200 },
            [ADESTO_T_SUSPEND_PROGRAM] = { 8, 12 },
            [ADESTO_T_SUSPEND_ERASE] = { 20, 30 },
            [ADESTO_T_RESUME_PROGRAM] = { 3, 5 },
            [ADESTO_T_RESUME_ERASE] = { 3, 5 },
            [ADESTO_T_ENTER_DEEP] = { 2 },
            [ADESTO_T_LEAVE_DEEP] = { 35 },
            [ADESTO_T_ENTER_ULTRA_DEEP] = { 3 },
            [ADESTO_T_LEAVE_ULTRA_DEEP] = { 100 },
            [ADESTO_T_SOFTWARE_RESET] = { 35 },
            [ADESTO_T_PIN_RESET] = { 1 },
        },
        .sections = {
            DATAFLASH_SECTIONS,
            [ADESTO_ON_PROGRAM] = "6.5",
            [ADESTO_ON_SUSPEND] = "6.11",
            [ADESTO_ON_RESUME] = "6.12",
            [ADESTO_ON_LOCKDOWN] = "8.1",
            [ADESTO_ON_OTP] = "8.2.1",
        },
    }, {
        .name = "at25pe80",
        .label = "AT25PE80",
        .family = ADESTO_DATAFLASH,
        .features = ADESTO_HAS_LEGACY_OPCODES | ADESTO_HAS_ULTRA_DEEP |
                    ADESTO_HAS_LONG_SELECT_WAKE | ADESTO_HAS_RESET_PIN,
        .id = { 0x1f, 0x25, 0x00, 0x01, 0x00 },
        .density = 0x9,
        .pages = 4096,
        .binary_page_size = 256,
        .full_page_size = 264,
        .factory_page_size = 256,
        .block_pages = 8,
        .sector_pages = 256,
        .rated_erases = 100000,
        .rewrite_interval = 50000,
        .times = {
            [ADESTO_T_BYTE_PROGRAM] = { 8 },
            [ADESTO_T_PROGRAM] = { 2 * MS, 4 * MS },
            [ADESTO_T_ERASE_PROGRAM] = { 15 * MS, 55 * MS },
            [ADESTO_T_PAGE_ERASE] = { 12 * MS, 50 * MS },
            [ADESTO_T_BLOCK_ERASE] = { 30 * MS, 75 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 700 * MS, 1300 * MS },
            [ADESTO_T_CHIP_ERASE] = { 10 * SEC, 20 * SEC },
            [ADESTO_T_TRANSFER] = { 200 },
            [ADESTO_T_ENTER_DEEP] = { 3 },
            [ADESTO_T_LEAVE_DEEP] = { 35 },
            [ADESTO_T_ENTER_ULTRA_DEEP] = { 3 },
            [ADESTO_T_LEAVE_ULTRA_DEEP] = { 100 },
            [ADESTO_T_SOFTWARE_RESET] = { 50 },
            [ADESTO_T_PIN_RESET] = { 1 },
        },
        .sections = {
            DATAFLASH_SECTIONS,
            [ADESTO_ON_PROGRAM] = "6.5",
        },
    }, {
        .name = "at25cy042",
        .label = "AT25CY042",
        .family = ADESTO_DATAFLASH,
        .features = ADESTO_HAS_SUSPEND | ADESTO_HAS_LOCKDOWN | ADESTO_HAS_OTP |
                    ADESTO_HAS_QUAD | ADESTO_HAS_ULTRA_DEEP |
                    ADESTO_HAS_RESET_PIN,
        .id = { 0x1f, 0x24, 0x00, 0x01, 0x00 },
        .density = 0x7,
        .pages = 2048,
        .binary_page_size = 256,
        .full_page_size = 264,
        .factory_page_size = 256,
        .block_pages = 8,
        .sector_pages = 256,
        .rated_erases = 100000,
        .rewrite_interval = 20000,
        .times = {
            [ADESTO_T_BYTE_PROGRAM] = { 8 },
            [ADESTO_T_PROGRAM] = { 1500, 3 * MS },
            [ADESTO_T_ERASE_PROGRAM] = { 15 * MS, 25 * MS },
            [ADESTO_T_PAGE_ERASE] = { 12 * MS, 25 * MS },
            [ADESTO_T_BLOCK_ERASE] = { 30 * MS, 35 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 700 * MS, 1100 * MS },
            [ADESTO_T_CHIP_ERASE] = { 5 * SEC, 17 * SEC },
            [ADESTO_T_TRANSFER] = { 100 },
            [ADESTO_T_OTP_PROGRAM] = { 200, 500 },
            [ADESTO_T_LOCK] = { 200 },
            [ADESTO_T_SUSPEND_PROGRAM] = { 8, 15 },
            [ADESTO_T_SUSPEND_ERASE] = { 20, 30 },
            [ADESTO_T_RESUME_PROGRAM] = { 8, 15 },
            [ADESTO_T_RESUME_ERASE] = { 20, 30 },
            [ADESTO_T_ENTER_DEEP] = { 2 },
            [ADESTO_T_LEAVE_DEEP] = { 35 },
            [ADESTO_T_ENTER_ULTRA_DEEP] = { 3 },
            [ADESTO_T_LEAVE_ULTRA_DEEP] = { 140 },
            [ADESTO_T_SOFTWARE_RESET] = { 35 },
            [ADESTO_T_PIN_RESET] = { 1 },
        },
        .sections = {
            DATAFLASH_SECTIONS,
            [ADESTO_ON_PROGRAM] = "6.7",
            [ADESTO_ON_SUSPEND] = "6.13",
            [ADESTO_ON_RESUME] = "6.14",
            [ADESTO_ON_LOCKDOWN] = "8.1",
            [ADESTO_ON_OTP] = "8.2.1",
            [ADESTO_ON_QUAD] = "9.5.1",
        },
    }, {
        .name = "at25df321a",
        .label = "AT25DF321A",
        .family = ADESTO_NOR,
        .features = ADESTO_HAS_SUSPEND | ADESTO_HAS_LOCKDOWN | ADESTO_HAS_OTP |
                    ADESTO_HAS_DUAL_PROGRAM | ADESTO_HAS_RAPID_READ |
                    ADESTO_HAS_SECTOR_PROTECTION | ADESTO_HAS_HOLD_PIN,
        .id = { 0x1f, 0x47, 0x01, 0x00 },
        .pages = 16384,
        .binary_page_size = 256,
        .full_page_size = 256,
        .factory_page_size = 256,
        .block_pages = 16,
        .sector_pages = 256,
        .rated_erases = 100000,
        .times = {
            [ADESTO_T_BYTE_PROGRAM] = { 7 },
            [ADESTO_T_PROGRAM] = { 1 * MS, 3 * MS },
            [ADESTO_T_BLOCK_ERASE] = { 50 * MS, 200 * MS },
            [ADESTO_T_32K_ERASE] = { 250 * MS, 600 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 400 * MS, 950 * MS },
            [ADESTO_T_CHIP_ERASE] = { 25 * SEC, 40 * SEC },
            [ADESTO_T_OTP_PROGRAM] = { 200, 500 },
            [ADESTO_T_LOCK] = { 200 },
            [ADESTO_T_SUSPEND_PROGRAM] = { 10, 20 },
            [ADESTO_T_SUSPEND_ERASE] = { 25, 40 },
            [ADESTO_T_RESUME_PROGRAM] = { 10, 20 },
            [ADESTO_T_RESUME_ERASE] = { 12, 20 },
            [ADESTO_T_ENTER_DEEP] = { 1 },
            [ADESTO_T_LEAVE_DEEP] = { 30 },
            [ADESTO_T_SOFTWARE_RESET] = { 30 },
        },
        .sections = {
            NOR_SECTIONS,
            [ADESTO_ON_HARDWARE_LOCK] = "9.7",
            [ADESTO_ON_SUSPEND] = "8.5",
            [ADESTO_ON_RESUME] = "8.6",
            [ADESTO_ON_LOCKDOWN] = "10.1",
            [ADESTO_ON_OTP] = "10.4",
            [ADESTO_ON_RESET] = "12.1",
            [ADESTO_ON_HOLD] = "12.5",
            [ADESTO_ON_TIMES] = "14.5",
        },
    }, {
        .name = "at25dn256",
        .label = "AT25DN256",
        .family = ADESTO_NOR,
        .features = ADESTO_HAS_OTP | ADESTO_HAS_LEGACY_OPCODES |
                    ADESTO_HAS_PAGE_ERASE | ADESTO_HAS_ARRAY_PROTECTION |
                    ADESTO_HAS_ULTRA_DEEP | ADESTO_HAS_LONG_SELECT_WAKE |
                    ADESTO_HAS_HOLD_PIN,
        .id = { 0x1f, 0x40, 0x00, 0x00 },
        .legacy_id = { 0x1f, 0x65 },
        .pages = 128,
        .binary_page_size = 256,
        .full_page_size = 256,
        .factory_page_size = 256,
        .block_pages = 16,
        .sector_pages = 128,
        .rated_erases = 100000,
        .times = {
            [ADESTO_T_BYTE_PROGRAM] = { 8 },
            [ADESTO_T_PROGRAM] = { 1250, 1750 },
            [ADESTO_T_PAGE_ERASE] = { 6 * MS, 25 * MS },
            [ADESTO_T_BLOCK_ERASE] = { 35 * MS, 50 * MS },
            [ADESTO_T_32K_ERASE] = { 250 * MS, 350 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 250 * MS, 350 * MS },
            [ADESTO_T_CHIP_ERASE] = { 250 * MS, 350 * MS },
            [ADESTO_T_OTP_PROGRAM] = { 400, 950 },
            [ADESTO_T_WRITE_STATUS] = { 20 * MS, 40 * MS },
            [ADESTO_T_ENTER_DEEP] = { 2 },
            [ADESTO_T_LEAVE_DEEP] = { 8 },
            [ADESTO_T_ENTER_ULTRA_DEEP] = { 3 },
            [ADESTO_T_LEAVE_ULTRA_DEEP] = { 70 },
            [ADESTO_T_SOFTWARE_RESET] = { 50 },
        },
        .sections = {
            NOR_SECTIONS,
            [ADESTO_ON_HARDWARE_LOCK] = "9.4",
            [ADESTO_ON_OTP] = "10.1",
            [ADESTO_ON_ULTRA_DEEP] = "12.5",
            [ADESTO_ON_HOLD] = "12.7",
            [ADESTO_ON_RESET] = "12.8",
            [ADESTO_ON_TIMES] = "13.5",
        },
    },
};

const size_t adesto_part_count = G_N_ELEMENTS(adesto_parts);

const AdestoPart *adesto_part_find(const char *name)
{
    static const char prefix[] = "adesto-";

    if (g_ascii_strncasecmp(name, prefix, strlen(prefix)) == 0) {
        name += strlen(prefix);
    }
    for (size_t i = 0; i < adesto_part_count; i++) {
        if (g_ascii_strcasecmp(name, adesto_parts[i].name) == 0) {
            return &adesto_parts[i];
        }
    }
    return NULL;
}

static bool in_split_sector(const AdestoPart *part, uint32_t page)
{
    return part->family == ADESTO_DATAFLASH && page < part->sector_pages;
}

AdestoPages adesto_part_sector_at(const AdestoPart *part, uint32_t page)
{
    uint32_t length = part->sector_pages;
    uint32_t split = part->block_pages;

    if (!in_split_sector(part, page)) {
        return (AdestoPages) { page - page % length, length };
    }
    if (page < split) {
        return (AdestoPages) { 0, split };
    }
    return (AdestoPages) { split, length - split };
}

/* DataFlash Table 7-5: sectors 0a and 0b share the first byte. */
static uint8_t sector_field(const AdestoPart *part, uint32_t page)
{
    if (!in_split_sector(part, page)) {
        return 0xff;
    }
    return page < part->block_pages ? 0xc0 : 0x30;
}

bool adesto_sector_is_marked(const AdestoPart *part, const uint8_t *marks,
                             uint32_t page)
{
    return marks[page / part->sector_pages] & sector_field(part, page);
}

void adesto_sector_mark(const AdestoPart *part, uint8_t *marks, uint32_t page)
{
    marks[page / part->sector_pages] |= sector_field(part, page);
}
