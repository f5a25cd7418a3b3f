/*
 * Adesto serial flash: the part table
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <glib.h>
#include "hw/block/adesto/part.h"

#define MS 1000
#define SEC 1000000

/* What every DataFlash has gained since the D series */
#define MODERN_DATAFLASH \
    (ADESTO_HAS_SECOND_STATUS_BYTE | ADESTO_HAS_LOW_POWER_READ | \
     ADESTO_HAS_BYTE_PROGRAM | ADESTO_HAS_READ_MODIFY_WRITE | \
     ADESTO_HAS_PAGE_SIZE_SWITCH | ADESTO_HAS_SOFTWARE_RESET | \
     ADESTO_HAS_ULTRA_DEEP | ADESTO_HAS_RESET_PIN)

#define SECURITY (ADESTO_HAS_LOCKDOWN | ADESTO_HAS_FREEZE | ADESTO_HAS_OTP)
#define E_SERIES (MODERN_DATAFLASH | SECURITY | ADESTO_HAS_LEGACY_OPCODES)

/* Of the modern parts, those with a second buffer also have 1Bh. */
#define TWO_BUFFERS (ADESTO_HAS_SECOND_BUFFER | ADESTO_HAS_RAPID_READ)

#define D_SERIES \
    (ADESTO_HAS_SECOND_BUFFER | ADESTO_HAS_IDLE_BUFFER_READ | \
     ADESTO_HAS_PLAIN_REWRITE | ADESTO_HAS_PAGE_SIZE_FUSE | \
     ADESTO_HAS_LOCKDOWN | ADESTO_HAS_OTP | ADESTO_HAS_RESET_PIN)

#define AT25SF \
    (ADESTO_HAS_SETTINGS | ADESTO_HAS_SECURITY_PAGES | ADESTO_HAS_QUAD | \
     ADESTO_HAS_SHORT_ID | ADESTO_HAS_HOLD_PIN)

/* Section numbers that several datasheets agree on */
#define MODERN_SECTIONS \
    [ADESTO_ON_PINS] = "1", [ADESTO_ON_ADDRESSES] = "4", \
    [ADESTO_ON_BUFFER] = "6.1", [ADESTO_ON_ULTRA_DEEP] = "10.2", \
    [ADESTO_ON_PROTECTION] = "7", [ADESTO_ON_HARDWARE_LOCK] = "7.2", \
    [ADESTO_ON_REWRITE] = "9.3", [ADESTO_ON_POWER_DOWN] = "10", \
    [ADESTO_ON_RESET] = "13", [ADESTO_ON_BUSY] = "14", \
    [ADESTO_ON_COMMANDS] = "15", [ADESTO_ON_TIMES] = "18.4", \
    [ADESTO_ON_PROTECTION_WEAR] = "7.3.4", [ADESTO_ON_PAGE_SIZE] = "11", \
    [ADESTO_ON_POWER_UP] = "16.1", [ADESTO_ON_CLOCK] = "18.4", \
    [ADESTO_ON_ENDURANCE] = "Features"

#define E_SERIES_SECTIONS \
    MODERN_SECTIONS, \
    [ADESTO_ON_PROGRAM] = "6.5", [ADESTO_ON_BUFFER_TO_PAGE] = "6.3", \
    [ADESTO_ON_PROGRAM_THROUGH] = "6.4", \
    [ADESTO_ON_LOCKDOWN] = "8.1", [ADESTO_ON_OTP] = "8.2.1"

#define D_SERIES_SECTIONS \
    [ADESTO_ON_PINS] = "2", [ADESTO_ON_ADDRESSES] = "5", \
    [ADESTO_ON_BUFFER] = "7.1", [ADESTO_ON_BUFFER_TO_PAGE] = "7.3", \
    [ADESTO_ON_PROGRAM_THROUGH] = "7.8", \
    [ADESTO_ON_PROTECTION] = "8", [ADESTO_ON_HARDWARE_LOCK] = "9", \
    [ADESTO_ON_PROTECTION_WEAR] = "9.1.4", [ADESTO_ON_LOCKDOWN] = "10.1", \
    [ADESTO_ON_OTP] = "10.2.1", [ADESTO_ON_REWRITE] = "11.3", \
    [ADESTO_ON_POWER_DOWN] = "12", [ADESTO_ON_PAGE_SIZE] = "13", \
    [ADESTO_ON_BUSY] = "14.2", [ADESTO_ON_COMMANDS] = "15", \
    [ADESTO_ON_POWER_UP] = "16.1", [ADESTO_ON_TIMES] = "18", \
    [ADESTO_ON_CLOCK] = "18", [ADESTO_ON_ENDURANCE] = "Features"

#define NOR_SECTIONS \
    [ADESTO_ON_PINS] = "2", [ADESTO_ON_COMMANDS] = "6", \
    [ADESTO_ON_PROGRAM] = "8.1", [ADESTO_ON_WRITE_ENABLE] = "9.1", \
    [ADESTO_ON_PROTECTION] = "9.3", [ADESTO_ON_BUSY] = "11.1", \
    [ADESTO_ON_POWER_DOWN] = "12.3", [ADESTO_ON_ENDURANCE] = "Features"

#define AT25SF_SECTIONS \
    [ADESTO_ON_PINS] = "1", [ADESTO_ON_COMMANDS] = "5", \
    [ADESTO_ON_CONTINUOUS_READ] = "6.6", [ADESTO_ON_PROGRAM] = "7.1", \
    [ADESTO_ON_WRITE_ENABLE] = "8.1", [ADESTO_ON_PROTECTION] = "8.3", \
    [ADESTO_ON_OTP] = "9", [ADESTO_ON_HARDWARE_LOCK] = "10.1.1", \
    [ADESTO_ON_BUSY] = "10.1.4", [ADESTO_ON_QUAD] = "6.4", \
    [ADESTO_ON_POWER_DOWN] = "11.3", [ADESTO_ON_HOLD] = "11.5", \
    [ADESTO_ON_CLOCK] = "12.4", [ADESTO_ON_TIMES] = "12.5", \
    [ADESTO_ON_POWER_UP] = "12.7", [ADESTO_ON_ENDURANCE] = "Features"

/* In the order of the datasheets' tables; 0 where no command has the limit */
#define DATAFLASH_MHZ(sck, car1, car2, car3, car4) \
    [ADESTO_F_USUAL] = (sck), [ADESTO_F_FAST_READ] = (car1), \
    [ADESTO_F_SLOW_READ] = (car2), [ADESTO_F_LOW_POWER_READ] = (car3), \
    [ADESTO_F_RAPID_READ] = (car4)

#define NOR_MHZ(clk, rdlf, rdhf, rddo) \
    [ADESTO_F_USUAL] = (clk), [ADESTO_F_SLOW_READ] = (rdlf), \
    [ADESTO_F_FAST_READ] = (rdhf), [ADESTO_F_DUAL] = (rddo)

/*
 * A time is { typical, maximum } in microseconds. Times and clocks are for the
 * narrower supply range that includes 3.3 V. The D series has no tOTPP, and
 * takes tP there.
 *
 * Where several parts fit a file's length or a misspelt name, the first is
 * meant: add new ones at the end.
 */
const AdestoPart adesto_parts[] = {
    {
        .name = "at45db641e",
        .label = "AT45DB641E",
        .family = ADESTO_DATAFLASH,
        .features = E_SERIES | TWO_BUFFERS | ADESTO_HAS_SUSPEND |
                    ADESTO_HAS_LONG_SELECT_WAKE,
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
            [ADESTO_T_POWER_UP_SELECT] = { 70 },
            [ADESTO_T_POWER_UP_WRITE] = { 3 * MS },
        },
        .max_mhz = { DATAFLASH_MHZ(85, 85, 50, 15, 104) },
        .sections = {
            E_SERIES_SECTIONS,
            [ADESTO_ON_MODIFY] = "6.6",
            [ADESTO_ON_SUSPEND] = "6.11",
            [ADESTO_ON_RESUME] = "6.12",
        },
    }, {
        .name = "at25pe80",
        .label = "AT25PE80",
        .family = ADESTO_DATAFLASH,
        .features = MODERN_DATAFLASH | TWO_BUFFERS |
                    ADESTO_HAS_LEGACY_OPCODES | ADESTO_HAS_LONG_SELECT_WAKE,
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
            [ADESTO_T_POWER_UP_SELECT] = { 70 },
            [ADESTO_T_POWER_UP_WRITE] = { 3 * MS },
        },
        .max_mhz = { DATAFLASH_MHZ(133, 133, 50, 20, 133) },
        .sections = {
            MODERN_SECTIONS,
            [ADESTO_ON_PROGRAM] = "6.5",
            [ADESTO_ON_BUFFER_TO_PAGE] = "6.3",
            [ADESTO_ON_PROGRAM_THROUGH] = "6.4",
            [ADESTO_ON_MODIFY] = "6.6",
        },
    }, {
        .name = "at25cy042",
        .label = "AT25CY042",
        .family = ADESTO_DATAFLASH,
        .features = MODERN_DATAFLASH | TWO_BUFFERS | SECURITY |
                    ADESTO_HAS_SUSPEND | ADESTO_HAS_QUAD,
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
            [ADESTO_T_POWER_UP_SELECT] = { 70 },
            [ADESTO_T_POWER_UP_WRITE] = { 3 * MS },
        },
        .max_mhz = {
            DATAFLASH_MHZ(85, 85, 50, 15, 85),
            [ADESTO_F_DUAL] = 33, [ADESTO_F_QUAD] = 33,
        },
        .sections = {
            MODERN_SECTIONS,
            [ADESTO_ON_PROGRAM] = "6.7",
            [ADESTO_ON_BUFFER_TO_PAGE] = "6.5",
            [ADESTO_ON_PROGRAM_THROUGH] = "6.6",
            [ADESTO_ON_MODIFY] = "6.8",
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
        .features = SECURITY | ADESTO_HAS_SUSPEND |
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
            [ADESTO_T_POWER_UP_SELECT] = { 70 },
            [ADESTO_T_POWER_UP_WRITE] = { 10 * MS },
        },
        .max_mhz = {
            NOR_MHZ(100, 50, 85, 85),
            [ADESTO_F_RAPID_READ] = 100, [ADESTO_F_REGISTER_READ] = 85,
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
            [ADESTO_ON_CLOCK] = "14.4",
            [ADESTO_ON_TIMES] = "14.5",
            [ADESTO_ON_POWER_UP] = "14.7",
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
            [ADESTO_T_POWER_UP_SELECT] = { 70 },
            [ADESTO_T_POWER_UP_WRITE] = { 5 * MS },
        },
        .max_mhz = {
            NOR_MHZ(104, 33, 104, 50), [ADESTO_F_REGISTER_READ] = 104,
        },
        .sections = {
            NOR_SECTIONS,
            [ADESTO_ON_HARDWARE_LOCK] = "9.4",
            [ADESTO_ON_OTP] = "10.1",
            [ADESTO_ON_ULTRA_DEEP] = "12.5",
            [ADESTO_ON_HOLD] = "12.7",
            [ADESTO_ON_RESET] = "12.8",
            [ADESTO_ON_CLOCK] = "13.4",
            [ADESTO_ON_TIMES] = "13.5",
            [ADESTO_ON_POWER_UP] = "13.7",
        },
    }, {
        .name = "at45db021e",
        .label = "AT45DB021E",
        .family = ADESTO_DATAFLASH,
        .features = E_SERIES,
        .id = { 0x1f, 0x23, 0x00, 0x01, 0x00 },
        .density = 0x5,
        .pages = 1024,
        .binary_page_size = 256,
        .full_page_size = 264,
        .factory_page_size = 264,
        .block_pages = 8,
        .sector_pages = 128,
        .rated_erases = 100000,
        .rewrite_interval = 50000,
        .times = {
            [ADESTO_T_BYTE_PROGRAM] = { 8 },
            [ADESTO_T_PROGRAM] = { 1500, 3 * MS },
            [ADESTO_T_ERASE_PROGRAM] = { 10 * MS, 25 * MS },
            [ADESTO_T_PAGE_ERASE] = { 6 * MS, 25 * MS },
            [ADESTO_T_BLOCK_ERASE] = { 25 * MS, 35 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 350 * MS, 550 * MS },
            [ADESTO_T_CHIP_ERASE] = { 3 * SEC, 4 * SEC },
            [ADESTO_T_TRANSFER] = { 100 },
            [ADESTO_T_OTP_PROGRAM] = { 200, 500 },
            [ADESTO_T_LOCK] = { 200 },
            [ADESTO_T_ENTER_DEEP] = { 2 },
            [ADESTO_T_LEAVE_DEEP] = { 35 },
            [ADESTO_T_ENTER_ULTRA_DEEP] = { 3 },
            [ADESTO_T_LEAVE_ULTRA_DEEP] = { 120 },
            [ADESTO_T_SOFTWARE_RESET] = { 35 },
            [ADESTO_T_PIN_RESET] = { 1 },
            [ADESTO_T_POWER_UP_SELECT] = { 70 },
            [ADESTO_T_POWER_UP_WRITE] = { 3 * MS },
        },
        .max_mhz = { DATAFLASH_MHZ(70, 85, 33, 15, 0) },
        .sections = {
            E_SERIES_SECTIONS,
            [ADESTO_ON_MODIFY] = "6.10",
        },
    }, {
        .name = "at45db041e",
        .label = "AT45DB041E",
        .family = ADESTO_DATAFLASH,
        .features = E_SERIES | TWO_BUFFERS | ADESTO_HAS_SUSPEND,
        .id = { 0x1f, 0x24, 0x00, 0x01, 0x00 },
        .density = 0x7,
        .pages = 2048,
        .binary_page_size = 256,
        .full_page_size = 264,
        .factory_page_size = 264,
        .block_pages = 8,
        .sector_pages = 256,
        .rated_erases = 100000,
        .rewrite_interval = 50000,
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
            [ADESTO_T_LEAVE_ULTRA_DEEP] = { 120 },
            [ADESTO_T_SOFTWARE_RESET] = { 35 },
            [ADESTO_T_PIN_RESET] = { 1 },
            [ADESTO_T_POWER_UP_SELECT] = { 70 },
            [ADESTO_T_POWER_UP_WRITE] = { 3 * MS },
        },
        .max_mhz = { DATAFLASH_MHZ(85, 85, 50, 15, 104) },
        .sections = {
            E_SERIES_SECTIONS,
            [ADESTO_ON_MODIFY] = "6.6",
            [ADESTO_ON_SUSPEND] = "6.11",
            [ADESTO_ON_RESUME] = "6.12",
        },
    }, {
        .name = "at45db081e",
        .label = "AT45DB081E",
        .family = ADESTO_DATAFLASH,
        .features = E_SERIES | TWO_BUFFERS | ADESTO_HAS_SUSPEND |
                    ADESTO_HAS_SUSPENDED_COMPARE | ADESTO_HAS_LONG_SELECT_WAKE,
        .id = { 0x1f, 0x25, 0x00, 0x01, 0x00 },
        .density = 0x9,
        .pages = 4096,
        .binary_page_size = 256,
        .full_page_size = 264,
        .factory_page_size = 264,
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
            [ADESTO_T_OTP_PROGRAM] = { 200, 500 },
            [ADESTO_T_LOCK] = { 200 },
            [ADESTO_T_SUSPEND_PROGRAM] = { 10, 20 },
            [ADESTO_T_SUSPEND_ERASE] = { 20, 40 },
            [ADESTO_T_RESUME_PROGRAM] = { 3, 5 },
            [ADESTO_T_RESUME_ERASE] = { 3, 5 },
            [ADESTO_T_ENTER_DEEP] = { 3 },
            [ADESTO_T_LEAVE_DEEP] = { 35 },
            [ADESTO_T_ENTER_ULTRA_DEEP] = { 3 },
            [ADESTO_T_LEAVE_ULTRA_DEEP] = { 100 },
            [ADESTO_T_SOFTWARE_RESET] = { 50 },
            [ADESTO_T_PIN_RESET] = { 1 },
            [ADESTO_T_POWER_UP_SELECT] = { 70 },
            [ADESTO_T_POWER_UP_WRITE] = { 3 * MS },
        },
        .max_mhz = { DATAFLASH_MHZ(133, 133, 50, 20, 133) },
        .sections = {
            E_SERIES_SECTIONS,
            [ADESTO_ON_MODIFY] = "6.6",
            [ADESTO_ON_SUSPEND] = "6.11",
            [ADESTO_ON_RESUME] = "6.12",
        },
    }, {
        .name = "at45db161e",
        .label = "AT45DB161E",
        .family = ADESTO_DATAFLASH,
        .features = E_SERIES | TWO_BUFFERS | ADESTO_HAS_SUSPEND,
        .id = { 0x1f, 0x26, 0x00, 0x01, 0x00 },
        .density = 0xb,
        .pages = 4096,
        .binary_page_size = 512,
        .full_page_size = 528,
        .factory_page_size = 528,
        .block_pages = 8,
        .sector_pages = 256,
        .rated_erases = 100000,
        .rewrite_interval = 50000,
        .times = {
            [ADESTO_T_BYTE_PROGRAM] = { 8 },
            [ADESTO_T_PROGRAM] = { 3 * MS, 4 * MS },
            [ADESTO_T_ERASE_PROGRAM] = { 17 * MS, 25 * MS },
            [ADESTO_T_PAGE_ERASE] = { 12 * MS, 35 * MS },
            [ADESTO_T_BLOCK_ERASE] = { 45 * MS, 100 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 1400 * MS, 2 * SEC },
            [ADESTO_T_CHIP_ERASE] = { 22 * SEC, 40 * SEC },
            [ADESTO_T_TRANSFER] = { 200 },
            [ADESTO_T_OTP_PROGRAM] = { 200, 500 },
            [ADESTO_T_LOCK] = { 100 },
            [ADESTO_T_SUSPEND_PROGRAM] = { 10, 15 },
            [ADESTO_T_SUSPEND_ERASE] = { 20, 30 },
            [ADESTO_T_RESUME_PROGRAM] = { 10, 15 },
            [ADESTO_T_RESUME_ERASE] = { 20, 30 },
            [ADESTO_T_ENTER_DEEP] = { 2 },
            [ADESTO_T_LEAVE_DEEP] = { 35 },
            [ADESTO_T_ENTER_ULTRA_DEEP] = { 4 },
            [ADESTO_T_LEAVE_ULTRA_DEEP] = { 180 },
            [ADESTO_T_SOFTWARE_RESET] = { 35 },
            [ADESTO_T_PIN_RESET] = { 1 },
            [ADESTO_T_POWER_UP_SELECT] = { 70 },
            [ADESTO_T_POWER_UP_WRITE] = { 3 * MS },
        },
        .max_mhz = { DATAFLASH_MHZ(70, 85, 50, 15, 104) },
        .sections = {
            E_SERIES_SECTIONS,
            [ADESTO_ON_MODIFY] = "6.6",
            [ADESTO_ON_SUSPEND] = "6.11",
            [ADESTO_ON_RESUME] = "6.12",
        },
    }, {
        .name = "at45db321e",
        .label = "AT45DB321E",
        .family = ADESTO_DATAFLASH,
        .features = E_SERIES | TWO_BUFFERS | ADESTO_HAS_SUSPEND |
                    ADESTO_HAS_SUSPENDED_COMPARE,
        .id = { 0x1f, 0x27, 0x01, 0x01, 0x00 },
        .density = 0xd,
        .pages = 8192,
        .binary_page_size = 512,
        .full_page_size = 528,
        .factory_page_size = 528,
        .block_pages = 8,
        .sector_pages = 128,
        .rated_erases = 100000,
        .rewrite_interval = 50000,
        .times = {
            [ADESTO_T_BYTE_PROGRAM] = { 8 },
            [ADESTO_T_PROGRAM] = { 3 * MS, 4 * MS },
            [ADESTO_T_ERASE_PROGRAM] = { 17 * MS, 35 * MS },
            [ADESTO_T_PAGE_ERASE] = { 12 * MS, 35 * MS },
            [ADESTO_T_BLOCK_ERASE] = { 45 * MS, 100 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 700 * MS, 1400 * MS },
            [ADESTO_T_CHIP_ERASE] = { 45 * SEC, 80 * SEC },
            [ADESTO_T_TRANSFER] = { 200 },
            [ADESTO_T_OTP_PROGRAM] = { 200, 500 },
            [ADESTO_T_LOCK] = { 100 },
            [ADESTO_T_SUSPEND_PROGRAM] = { 10, 15 },
            [ADESTO_T_SUSPEND_ERASE] = { 20, 30 },
            [ADESTO_T_RESUME_PROGRAM] = { 10, 15 },
            [ADESTO_T_RESUME_ERASE] = { 20, 30 },
            [ADESTO_T_ENTER_DEEP] = { 2 },
            [ADESTO_T_LEAVE_DEEP] = { 35 },
            [ADESTO_T_ENTER_ULTRA_DEEP] = { 4 },
            [ADESTO_T_LEAVE_ULTRA_DEEP] = { 180 },
            [ADESTO_T_SOFTWARE_RESET] = { 35 },
            [ADESTO_T_PIN_RESET] = { 1 },
            [ADESTO_T_POWER_UP_SELECT] = { 85 },
            [ADESTO_T_POWER_UP_WRITE] = { 3 * MS },
        },
        .max_mhz = { DATAFLASH_MHZ(70, 85, 50, 15, 104) },
        .sections = {
            E_SERIES_SECTIONS,
            [ADESTO_ON_MODIFY] = "9.3",     /* it tells only of the rewrite */
            [ADESTO_ON_SUSPEND] = "6.10",
            [ADESTO_ON_RESUME] = "6.11",
        },
    }, {
        .name = "at45db041d",
        .label = "AT45DB041D",
        .family = ADESTO_DATAFLASH,
        .features = D_SERIES | ADESTO_HAS_LEGACY_OPCODES,
        .id = { 0x1f, 0x24, 0x00, 0x00 },
        .density = 0x7,
        .pages = 2048,
        .binary_page_size = 256,
        .full_page_size = 264,
        .factory_page_size = 264,
        .block_pages = 8,
        .sector_pages = 256,
        .rated_erases = 100000,
        .rewrite_interval = 10000,
        .times = {
            [ADESTO_T_PROGRAM] = { 2 * MS, 4 * MS },
            [ADESTO_T_ERASE_PROGRAM] = { 14 * MS, 35 * MS },
            [ADESTO_T_PAGE_ERASE] = { 13 * MS, 32 * MS },
            [ADESTO_T_BLOCK_ERASE] = { 30 * MS, 75 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 1600 * MS, 5 * SEC },
            [ADESTO_T_CHIP_ERASE] = { 6 * SEC, 12 * SEC },
            [ADESTO_T_TRANSFER] = { 200 },
            [ADESTO_T_OTP_PROGRAM] = { 2 * MS, 4 * MS },
            [ADESTO_T_ENTER_DEEP] = { 3 },
            [ADESTO_T_LEAVE_DEEP] = { 35 },
            [ADESTO_T_PIN_RESET] = { 1 },
            [ADESTO_T_POWER_UP_SELECT] = { 70 },
            [ADESTO_T_POWER_UP_WRITE] = { 20 * MS },
        },
        .max_mhz = { DATAFLASH_MHZ(66, 66, 33, 0, 0) },
        .sections = { D_SERIES_SECTIONS },
    }, {
        /* Its time for a chip erase is "TBD": this is the AT45DB081E's. */
        .name = "at45db081d",
        .label = "AT45DB081D",
        .family = ADESTO_DATAFLASH,
        .features = D_SERIES | ADESTO_HAS_LEGACY_OPCODES,
        .id = { 0x1f, 0x25, 0x00, 0x00 },
        .density = 0x9,
        .pages = 4096,
        .binary_page_size = 256,
        .full_page_size = 264,
        .factory_page_size = 264,
        .block_pages = 8,
        .sector_pages = 256,
        .rated_erases = 100000,
        .rewrite_interval = 10000,
        .times = {
            [ADESTO_T_PROGRAM] = { 2 * MS, 4 * MS },
            [ADESTO_T_ERASE_PROGRAM] = { 14 * MS, 35 * MS },
            [ADESTO_T_PAGE_ERASE] = { 13 * MS, 32 * MS },
            [ADESTO_T_BLOCK_ERASE] = { 30 * MS, 75 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 1600 * MS, 5 * SEC },
            [ADESTO_T_CHIP_ERASE] = { 10 * SEC, 20 * SEC },
            [ADESTO_T_TRANSFER] = { 200 },
            [ADESTO_T_OTP_PROGRAM] = { 2 * MS, 4 * MS },
            [ADESTO_T_ENTER_DEEP] = { 3 },
            [ADESTO_T_LEAVE_DEEP] = { 35 },
            [ADESTO_T_PIN_RESET] = { 1 },
            [ADESTO_T_POWER_UP_SELECT] = { 70 },
            [ADESTO_T_POWER_UP_WRITE] = { 20 * MS },
        },
        .max_mhz = { DATAFLASH_MHZ(66, 66, 33, 0, 0) },
        .sections = { D_SERIES_SECTIONS },
    }, {
        /* Its time for a chip erase is "TBD": this is the AT45DB161E's. */
        .name = "at45db161d",
        .label = "AT45DB161D",
        .family = ADESTO_DATAFLASH,
        .features = D_SERIES | ADESTO_HAS_LEGACY_OPCODES,
        .id = { 0x1f, 0x26, 0x00, 0x00 },
        .density = 0xb,
        .pages = 4096,
        .binary_page_size = 512,
        .full_page_size = 528,
        .factory_page_size = 528,
        .block_pages = 8,
        .sector_pages = 256,
        .rated_erases = 100000,
        .rewrite_interval = 10000,
        .times = {
            [ADESTO_T_PROGRAM] = { 3 * MS, 6 * MS },
            [ADESTO_T_ERASE_PROGRAM] = { 17 * MS, 40 * MS },
            [ADESTO_T_PAGE_ERASE] = { 15 * MS, 35 * MS },
            [ADESTO_T_BLOCK_ERASE] = { 45 * MS, 100 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 1600 * MS, 5 * SEC },
            [ADESTO_T_CHIP_ERASE] = { 22 * SEC, 40 * SEC },
            [ADESTO_T_TRANSFER] = { 400 },
            [ADESTO_T_OTP_PROGRAM] = { 3 * MS, 6 * MS },
            [ADESTO_T_ENTER_DEEP] = { 3 },
            [ADESTO_T_LEAVE_DEEP] = { 30 },
            [ADESTO_T_PIN_RESET] = { 1 },
            [ADESTO_T_POWER_UP_SELECT] = { 50 },
            [ADESTO_T_POWER_UP_WRITE] = { 20 * MS },
        },
        .max_mhz = { DATAFLASH_MHZ(66, 66, 33, 0, 0) },
        .sections = { D_SERIES_SECTIONS },
    }, {
        /* All but its geometry is borrowed from drivers and sisters (D48). */
        .name = "at45db321d",
        .label = "AT45DB321D",
        .family = ADESTO_DATAFLASH,
        .features = D_SERIES | ADESTO_HAS_LEGACY_OPCODES,
        .id = { 0x1f, 0x27, 0x01, 0x00 },
        .density = 0xd,
        .pages = 8192,
        .binary_page_size = 512,
        .full_page_size = 528,
        .factory_page_size = 528,
        .block_pages = 8,
        .sector_pages = 128,
        .rated_erases = 100000,
        .rewrite_interval = 10000,
        .times = {
            [ADESTO_T_PROGRAM] = { 3 * MS, 6 * MS },
            [ADESTO_T_ERASE_PROGRAM] = { 17 * MS, 40 * MS },
            [ADESTO_T_PAGE_ERASE] = { 15 * MS, 35 * MS },
            [ADESTO_T_BLOCK_ERASE] = { 45 * MS, 100 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 1600 * MS, 5 * SEC },
            [ADESTO_T_CHIP_ERASE] = { 45 * SEC, 80 * SEC },
            [ADESTO_T_TRANSFER] = { 400 },
            [ADESTO_T_OTP_PROGRAM] = { 3 * MS, 6 * MS },
            [ADESTO_T_ENTER_DEEP] = { 3 },
            [ADESTO_T_LEAVE_DEEP] = { 35 },
            [ADESTO_T_PIN_RESET] = { 1 },
            [ADESTO_T_POWER_UP_SELECT] = { 50 },
            [ADESTO_T_POWER_UP_WRITE] = { 20 * MS },
        },
        .max_mhz = { DATAFLASH_MHZ(66, 66, 33, 0, 0) },
        .sections = { D_SERIES_SECTIONS },
    }, {
        /* Its time for a chip erase is "TBD": this is the AT45DB641E's. */
        .name = "at45db642d",
        .label = "AT45DB642D",
        .family = ADESTO_DATAFLASH,
        .features = D_SERIES,
        .id = { 0x1f, 0x28, 0x00, 0x00 },
        .density = 0xf,
        .pages = 8192,
        .binary_page_size = 1024,
        .full_page_size = 1056,
        .factory_page_size = 1056,
        .block_pages = 8,
        .sector_pages = 256,
        .rated_erases = 100000,
        .rewrite_interval = 20000,
        .times = {
            [ADESTO_T_PROGRAM] = { 3 * MS, 6 * MS },
            [ADESTO_T_ERASE_PROGRAM] = { 17 * MS, 40 * MS },
            [ADESTO_T_PAGE_ERASE] = { 15 * MS, 35 * MS },
            [ADESTO_T_BLOCK_ERASE] = { 45 * MS, 100 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 700 * MS, 1300 * MS },
            [ADESTO_T_CHIP_ERASE] = { 80 * SEC, 208 * SEC },
            [ADESTO_T_TRANSFER] = { 400 },
            [ADESTO_T_OTP_PROGRAM] = { 3 * MS, 6 * MS },
            [ADESTO_T_ENTER_DEEP] = { 3 },
            [ADESTO_T_LEAVE_DEEP] = { 35 },
            [ADESTO_T_PIN_RESET] = { 1 },
            [ADESTO_T_POWER_UP_SELECT] = { 50 },
            [ADESTO_T_POWER_UP_WRITE] = { 20 * MS },
        },
        .max_mhz = { DATAFLASH_MHZ(66, 66, 33, 0, 0) },
        .sections = { D_SERIES_SECTIONS },
    }, {
        .name = "at25sf041",
        .label = "AT25SF041",
        .family = ADESTO_NOR,
        .features = AT25SF | ADESTO_HAS_SMALL_RANGE_6,
        .id = { 0x1f, 0x84, 0x01 },
        .legacy_id = { 0x1f, 0x12 },
        .pages = 2048,
        .binary_page_size = 256,
        .full_page_size = 256,
        .factory_page_size = 256,
        .block_pages = 16,
        .sector_pages = 256,
        .rated_erases = 100000,
        .times = {
            [ADESTO_T_BYTE_PROGRAM] = { 5 },
            [ADESTO_T_PROGRAM] = { 700, 2500 },
            [ADESTO_T_BLOCK_ERASE] = { 60 * MS, 300 * MS },
            [ADESTO_T_32K_ERASE] = { 300 * MS, 1300 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 500 * MS, 2200 * MS },
            [ADESTO_T_CHIP_ERASE] = { 4 * SEC, 10 * SEC },
            [ADESTO_T_OTP_PROGRAM] = { 2500 },
            [ADESTO_T_SECURITY_ERASE] = { 15 * MS },
            [ADESTO_T_WRITE_STATUS] = { 15 * MS },
            [ADESTO_T_ENTER_DEEP] = { 1 },
            [ADESTO_T_LEAVE_DEEP] = { 5 },
            [ADESTO_T_POWER_UP_SELECT] = { 20 },
            [ADESTO_T_POWER_UP_WRITE] = { 10 * MS },
        },
        .max_mhz = {
            NOR_MHZ(104, 50, 85, 85),
            [ADESTO_F_QUAD] = 85, [ADESTO_F_REGISTER_READ] = 85,
        },
        .sections = { AT25SF_SECTIONS },
    }, {
        .name = "at25sf081",
        .label = "AT25SF081",
        .family = ADESTO_NOR,
        .features = AT25SF,
        .id = { 0x1f, 0x85, 0x01 },
        .legacy_id = { 0x1f, 0x13 },
        .pages = 4096,
        .binary_page_size = 256,
        .full_page_size = 256,
        .factory_page_size = 256,
        .block_pages = 16,
        .sector_pages = 256,
        .rated_erases = 100000,
        .times = {
            [ADESTO_T_BYTE_PROGRAM] = { 5 },
            [ADESTO_T_PROGRAM] = { 700, 5 * MS },
            [ADESTO_T_BLOCK_ERASE] = { 60 * MS, 300 * MS },
            [ADESTO_T_32K_ERASE] = { 300 * MS, 1300 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 500 * MS, 3000 * MS },
            [ADESTO_T_CHIP_ERASE] = { 12 * SEC, 20 * SEC },
            [ADESTO_T_OTP_PROGRAM] = { 2500 },
            [ADESTO_T_SECURITY_ERASE] = { 15 * MS },
            [ADESTO_T_WRITE_STATUS] = { 15 * MS },
            [ADESTO_T_ENTER_DEEP] = { 1 },
            [ADESTO_T_LEAVE_DEEP] = { 5 },
            [ADESTO_T_POWER_UP_SELECT] = { 20 },
            [ADESTO_T_POWER_UP_WRITE] = { 10 * MS },
        },
        .max_mhz = {
            NOR_MHZ(104, 50, 70, 70),
            [ADESTO_F_QUAD] = 70, [ADESTO_F_REGISTER_READ] = 85,
        },
        .sections = { AT25SF_SECTIONS },
    }, {
        .name = "at25sf161",
        .label = "AT25SF161",
        .family = ADESTO_NOR,
        .features = AT25SF | ADESTO_HAS_SUSPEND,
        .id = { 0x1f, 0x86, 0x01 },
        .legacy_id = { 0x1f, 0x14 },
        .pages = 8192,
        .binary_page_size = 256,
        .full_page_size = 256,
        .factory_page_size = 256,
        .block_pages = 16,
        .sector_pages = 256,
        .rated_erases = 100000,
        .times = {
            [ADESTO_T_BYTE_PROGRAM] = { 5 },
            [ADESTO_T_PROGRAM] = { 700, 2500 },
            [ADESTO_T_BLOCK_ERASE] = { 60 * MS, 300 * MS },
            [ADESTO_T_32K_ERASE] = { 300 * MS, 1300 * MS },
            [ADESTO_T_SECTOR_ERASE] = { 500 * MS, 3000 * MS },
            [ADESTO_T_CHIP_ERASE] = { 15 * SEC, 25 * SEC },
            [ADESTO_T_OTP_PROGRAM] = { 2500 },
            [ADESTO_T_SECURITY_ERASE] = { 15 * MS },
            [ADESTO_T_WRITE_STATUS] = { 15 * MS },
            [ADESTO_T_SUSPEND_PROGRAM] = { 15 },
            [ADESTO_T_SUSPEND_ERASE] = { 15 },
            [ADESTO_T_RESUME_PROGRAM] = { 5 },
            [ADESTO_T_RESUME_ERASE] = { 5 },
            [ADESTO_T_ENTER_DEEP] = { 1 },
            [ADESTO_T_LEAVE_DEEP] = { 5 },
            [ADESTO_T_POWER_UP_SELECT] = { 20 },
            [ADESTO_T_POWER_UP_WRITE] = { 10 * MS },
        },
        .max_mhz = {
            NOR_MHZ(104, 50, 85, 85),
            [ADESTO_F_QUAD] = 85, [ADESTO_F_REGISTER_READ] = 85,
        },
        .sections = {
            AT25SF_SECTIONS,
            [ADESTO_ON_SUSPEND] = "7.4",
            [ADESTO_ON_RESUME] = "7.5",
        },
    },
};

const size_t adesto_part_count = G_N_ELEMENTS(adesto_parts);
