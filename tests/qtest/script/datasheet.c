/*
 * What scenarios know about the parts
 *
 * These figures come from the datasheets.  They repeat the model's part
 * table on purpose: sharing it would let a wrong figure pass its own test.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <glib.h>
#include "datasheet.h"

#define US(n) ((int64_t)((n) * 1000LL))
#define MS(n) US((n) * 1000LL)

static const Family dataflash = { "dataflash", 'D', 0xd7, "RESET" };
static const Family nor = { "nor", 'N', 0x05, "HOLD" };

/* Tables 9-1 and 9-2.  The AT25PE80's end at EPE. */
static const StatusBit dataflash_status[] = {
    { "READY", 0x8080, false },
    { "BUSY", 0x8080, true },
    { "COMP", 0x4000, false },
    { "PROTECT", 0x0200, false },
    { "BINARY", 0x0100, false },
    { "PAGE256", 0x0100, false },
    { "EPE", 0x0020, false },
    { "SLE", 0x0008, false },
    { "PS2", 0x0004, false },
    { "PS1", 0x0002, false },
    { "ES", 0x0001, false },
    { 0 }
};

/* Tables 11-1 and 11-2 */
static const StatusBit at25df321a_status[] = {
    { "READY", 0x0101, true },
    { "BUSY", 0x0101, false },
    { "SPRL", 0x8000, false },
    { "EPE", 0x2000, false },
    { "WPP", 0x1000, false },
    { "SWP1", 0x0800, false },
    { "SWP0", 0x0400, false },
    { "WEL", 0x0200, false },
    { "RSTE", 0x0010, false },
    { "SLE", 0x0008, false },
    { "PS", 0x0004, false },
    { "ES", 0x0002, false },
    { 0 }
};

static const StatusBit at25dn256_status[] = {
    { "READY", 0x0101, true },
    { "BUSY", 0x0101, false },
    { "BPL", 0x8000, false },
    { "EPE", 0x2000, false },
    { "WPP", 0x1000, false },
    { "BP0", 0x0400, false },
    { "WEL", 0x0200, false },
    { "RSTE", 0x0010, false },
    { 0 }
};

/* DataFlash: sections 18.4 and 18.5, for a supply of 2.3 to 3.6 V */
static const Duration at45db641e_durations[] = {
    { "tEP", MS(8), MS(35) },
    { "tP", MS(1.5), MS(3) },
    { "tBP", US(8), US(8) },
    { "tPE", MS(7), MS(35) },
    { "tBE", MS(25), MS(50) },
    { "tSE", MS(2500), MS(6500) },
    { "tCE", MS(80000), MS(208000) },
    { "tXFR", US(180), US(180) },
    { "tCOMP", US(180), US(180) },
    { "tOTPP", US(200), US(500) },
    { "tLOCK", US(200), US(200) },
    { "tSUSP.program", US(8), US(12) },
    { "tSUSP.erase", US(20), US(30) },
    { "tRES.program", US(3), US(5) },
    { "tRES.erase", US(3), US(5) },
    { "tEDPD", US(2), US(2) },
    { "tRDPD", US(35), US(35) },
    { "tEUDPD", US(3), US(3) },
    { "tXUDPD", US(100), US(100) },
    { "tSWRST", US(35), US(35) },
    { "tREC", US(1), US(1) },
    { 0 }
};

static const Duration at25pe80_durations[] = {
    { "tEP", MS(15), MS(55) },
    { "tP", MS(2), MS(4) },
    { "tBP", US(8), US(8) },
    { "tPE", MS(12), MS(50) },
    { "tBE", MS(30), MS(75) },
    { "tSE", MS(700), MS(1300) },
    { "tCE", MS(10000), MS(20000) },
    { "tXFR", US(200), US(200) },
    { "tCOMP", US(200), US(200) },
    { "tEDPD", US(3), US(3) },
    { "tRDPD", US(35), US(35) },
    { "tEUDPD", US(3), US(3) },
    { "tXUDPD", US(100), US(100) },
    { "tSWRST", US(50), US(50) },
    { "tREC", US(1), US(1) },
    { 0 }
};

static const Duration at25cy042_durations[] = {
    { "tEP", MS(15), MS(25) },
    { "tP", MS(1.5), MS(3) },
    { "tBP", US(8), US(8) },
    { "tPE", MS(12), MS(25) },
    { "tBE", MS(30), MS(35) },
    { "tSE", MS(700), MS(1100) },
    { "tCE", MS(5000), MS(17000) },
    { "tXFR", US(100), US(100) },
    { "tCOMP", US(100), US(100) },
    { "tOTPP", US(200), US(500) },
    { "tLOCK", US(200), US(200) },
    { "tSUSP.program", US(8), US(15) },
    { "tSUSP.erase", US(20), US(30) },
    { "tRES.program", US(8), US(15) },
    { "tRES.erase", US(20), US(30) },
    { "tEDPD", US(2), US(2) },
    { "tRDPD", US(35), US(35) },
    { "tEUDPD", US(3), US(3) },
    { "tXUDPD", US(140), US(140) },
    { "tSWRST", US(35), US(35) },
    { "tREC", US(1), US(1) },
    { 0 }
};

/* Sections 14.5 and 14.6 */
static const Duration at25df321a_durations[] = {
    { "tPP", MS(1), MS(3) },
    { "tBP", US(7), US(7) },
    { "tBLKE.4K", MS(50), MS(200) },
    { "tBLKE.32K", MS(250), MS(600) },
    { "tBLKE.64K", MS(400), MS(950) },
    { "tCHPE", MS(25000), MS(40000) },
    { "tOTPP", US(200), US(500) },
    { "tWRSR", 200, 200 },
    { "tLOCK", US(200), US(200) },
    { "tSUSP.program", US(10), US(20) },
    { "tSUSP.erase", US(25), US(40) },
    { "tRES.program", US(10), US(20) },
    { "tRES.erase", US(12), US(20) },
    { "tEDPD", US(1), US(1) },
    { "tRDPD", US(30), US(30) },
    { "tSWRST", US(30), US(30) },       /* printed as tRST */
    { 0 }
};

/* Sections 13.5 and 13.6 */
static const Duration at25dn256_durations[] = {
    { "tPP", MS(1.25), MS(1.75) },
    { "tBP", US(8), US(8) },
    { "tPE", MS(6), MS(25) },
    { "tBLKE.4K", MS(35), MS(50) },
    { "tBLKE.32K", MS(250), MS(350) },
    { "tCHPE", MS(250), MS(350) },
    { "tOTPP", US(400), US(950) },
    { "tWRSR", MS(20), MS(40) },
    { "tEDPD", US(2), US(2) },
    { "tRDPD", US(8), US(8) },
    { "tEUDPD", US(3), US(3) },
    { "tXUDPD", US(70), US(70) },
    { "tSWRST", US(50), US(50) },
    { 0 }
};

const Datasheet datasheets[] = {
    {
        .name = "at45db641e", .family = &dataflash, .commands = 54,
        .features = FEATURE_SUSPEND | FEATURE_LOCKDOWN | FEATURE_OTP |
                    FEATURE_LEGACY | FEATURE_LONG_SELECT,
        .pages = 32768, .sector_pages = 1024,
        .binary_page_size = 256, .full_page_size = 264,
        .fixed_status_mask = 0x3c50, .fixed_status = 0x3c00,
        .status_bits = dataflash_status, .durations = at45db641e_durations,
    }, {
        .name = "at25pe80", .family = &dataflash, .commands = 48,
        .features = FEATURE_LEGACY | FEATURE_LONG_SELECT,
        .pages = 4096, .sector_pages = 256,
        .binary_page_size = 256, .full_page_size = 264,
        .fixed_status_mask = 0x3c5f, .fixed_status = 0x2400,
        .status_bits = dataflash_status, .durations = at25pe80_durations,
    }, {
        .name = "at25cy042", .family = &dataflash, .commands = 58,
        .features = FEATURE_SUSPEND | FEATURE_LOCKDOWN | FEATURE_OTP |
                    FEATURE_QUAD,
        .pages = 2048, .sector_pages = 256,
        .binary_page_size = 256, .full_page_size = 264,
        .fixed_status_mask = 0x3c50, .fixed_status = 0x1c00,
        .status_bits = dataflash_status, .durations = at25cy042_durations,
    }, {
        .name = "at25df321a", .family = &nor, .commands = 30,
        .features = FEATURE_SUSPEND | FEATURE_LOCKDOWN | FEATURE_OTP,
        .pages = 16384, .sector_pages = 256,
        .binary_page_size = 256, .full_page_size = 256,
        .fixed_status_mask = 0x40e0,
        .status_bits = at25df321a_status, .durations = at25df321a_durations,
    }, {
        .name = "at25dn256", .family = &nor, .commands = 24,
        .features = FEATURE_OTP | FEATURE_LEGACY | FEATURE_LONG_SELECT,
        .pages = 128, .sector_pages = 128,
        .binary_page_size = 256, .full_page_size = 256,
        .fixed_status_mask = 0x48ee,
        .status_bits = at25dn256_status, .durations = at25dn256_durations,
    },
};

const unsigned datasheet_count = G_N_ELEMENTS(datasheets);

/* datasheet_set() has a bit for each. */
G_STATIC_ASSERT(G_N_ELEMENTS(datasheets) <= 32);
