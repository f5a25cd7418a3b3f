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

static const Family dataflash = {
    "dataflash", "dataflash", 'D', 49, 0xd7, 0, "RESET"
};
static const Family nor = { "nor", "nor", 'N', 36, 0x05, 0, "HOLD" };
/* Apart, since scripts for "all nor" use commands that it lacks */
static const Family at25sf = { "at25sf", "nor", 'S', 15, 0x05, 0x35, "HOLD" };

/* Tables 9-1 and 9-2.  The AT25PE80's end at EPE, the AT45DB021E's at SLE. */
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

/* Table 11-1: one byte, which repeats */
static const StatusBit d_series_status[] = {
    { "READY", 0x8080, false },
    { "BUSY", 0x8080, true },
    { "COMP", 0x4040, false },
    { "PROTECT", 0x0202, false },
    { "BINARY", 0x0101, false },
    { "PAGE256", 0x0101, false },
    { "EPE" }, { "SLE" }, { "PS2" }, { "PS1" }, { "ES" },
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

/* Tables 10-1 and 10-2.  Only the AT25SF161 can set SUS. */
static const StatusBit at25sf_status[] = {
    { "READY", 0x0100, true },
    { "BUSY", 0x0100, false },
    { "SRP0", 0x8000, false },
    { "SEC", 0x4000, false },
    { "TB", 0x2000, false },
    { "BP2", 0x1000, false },
    { "BP1", 0x0800, false },
    { "BP0", 0x0400, false },
    { "WEL", 0x0200, false },
    { "SUS", 0x0080, false },
    { "CMP", 0x0040, false },
    { "LB3", 0x0020, false },
    { "LB2", 0x0010, false },
    { "LB1", 0x0008, false },
    { "QE", 0x0002, false },
    { "SRP1", 0x0001, false },
    { "EPE" },
    { 0 }
};

/* DataFlash: sections 16.1, 18.4 and 18.5, for a supply of 2.3 to 3.6 V */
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
    { "tVCSL", US(70), US(70) },
    { "tPUW", MS(3), MS(3) },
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
    { "tVCSL", US(70), US(70) },
    { "tPUW", MS(3), MS(3) },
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
    { "tVCSL", US(70), US(70) },
    { "tPUW", MS(3), MS(3) },
    { 0 }
};

static const Duration at45db021e_durations[] = {
    { "tEP", MS(10), MS(25) },
    { "tP", MS(1.5), MS(3) },
    { "tBP", US(8), US(8) },
    { "tPE", MS(6), MS(25) },
    { "tBE", MS(25), MS(35) },
    { "tSE", MS(350), MS(550) },
    { "tCE", MS(3000), MS(4000) },
    { "tXFR", US(100), US(100) },
    { "tCOMP", US(100), US(100) },
    { "tOTPP", US(200), US(500) },
    { "tLOCK", US(200), US(200) },
    { "tEDPD", US(2), US(2) },
    { "tRDPD", US(35), US(35) },
    { "tEUDPD", US(3), US(3) },
    { "tXUDPD", US(120), US(120) },
    { "tSWRST", US(35), US(35) },
    { "tREC", US(1), US(1) },
    { "tVCSL", US(70), US(70) },
    { "tPUW", MS(3), MS(3) },
    { 0 }
};

static const Duration at45db041e_durations[] = {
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
    { "tXUDPD", US(120), US(120) },
    { "tSWRST", US(35), US(35) },
    { "tREC", US(1), US(1) },
    { "tVCSL", US(70), US(70) },
    { "tPUW", MS(3), MS(3) },
    { 0 }
};

static const Duration at45db081e_durations[] = {
    { "tEP", MS(15), MS(55) },
    { "tP", MS(2), MS(4) },
    { "tBP", US(8), US(8) },
    { "tPE", MS(12), MS(50) },
    { "tBE", MS(30), MS(75) },
    { "tSE", MS(700), MS(1300) },
    { "tCE", MS(10000), MS(20000) },
    { "tXFR", US(200), US(200) },
    { "tCOMP", US(200), US(200) },
    { "tOTPP", US(200), US(500) },
    { "tLOCK", US(200), US(200) },
    { "tSUSP.program", US(10), US(20) },
    { "tSUSP.erase", US(20), US(40) },
    { "tRES.program", US(3), US(5) },
    { "tRES.erase", US(3), US(5) },
    { "tEDPD", US(3), US(3) },
    { "tRDPD", US(35), US(35) },
    { "tEUDPD", US(3), US(3) },
    { "tXUDPD", US(100), US(100) },
    { "tSWRST", US(50), US(50) },
    { "tREC", US(1), US(1) },
    { "tVCSL", US(70), US(70) },
    { "tPUW", MS(3), MS(3) },
    { 0 }
};

static const Duration at45db161e_durations[] = {
    { "tEP", MS(17), MS(25) },
    { "tP", MS(3), MS(4) },
    { "tBP", US(8), US(8) },
    { "tPE", MS(12), MS(35) },
    { "tBE", MS(45), MS(100) },
    { "tSE", MS(1400), MS(2000) },
    { "tCE", MS(22000), MS(40000) },
    { "tXFR", US(200), US(200) },
    { "tCOMP", US(200), US(200) },
    { "tOTPP", US(200), US(500) },
    { "tLOCK", US(100), US(100) },
    { "tSUSP.program", US(10), US(15) },
    { "tSUSP.erase", US(20), US(30) },
    { "tRES.program", US(10), US(15) },
    { "tRES.erase", US(20), US(30) },
    { "tEDPD", US(2), US(2) },
    { "tRDPD", US(35), US(35) },
    { "tEUDPD", US(4), US(4) },
    { "tXUDPD", US(180), US(180) },
    { "tSWRST", US(35), US(35) },
    { "tREC", US(1), US(1) },
    { "tVCSL", US(70), US(70) },
    { "tPUW", MS(3), MS(3) },
    { 0 }
};

static const Duration at45db321e_durations[] = {
    { "tEP", MS(17), MS(35) },
    { "tP", MS(3), MS(4) },
    { "tBP", US(8), US(8) },
    { "tPE", MS(12), MS(35) },
    { "tBE", MS(45), MS(100) },
    { "tSE", MS(700), MS(1400) },
    { "tCE", MS(45000), MS(80000) },
    { "tXFR", US(200), US(200) },
    { "tCOMP", US(200), US(200) },
    { "tOTPP", US(200), US(500) },
    { "tLOCK", US(100), US(100) },
    { "tSUSP.program", US(10), US(15) },
    { "tSUSP.erase", US(20), US(30) },
    { "tRES.program", US(10), US(15) },
    { "tRES.erase", US(20), US(30) },
    { "tEDPD", US(2), US(2) },
    { "tRDPD", US(35), US(35) },
    { "tEUDPD", US(4), US(4) },
    { "tXUDPD", US(180), US(180) },
    { "tSWRST", US(35), US(35) },
    { "tREC", US(1), US(1) },
    { "tVCSL", US(85), US(85) },
    { "tPUW", MS(3), MS(3) },
    { 0 }
};

/*
 * The D series: section 16.1 and Table 18-4.  It has no tOTPP, so that name
 * stands for tP, which its security register takes (10.2.1).
 */
static const Duration at45db041d_durations[] = {
    { "tEP", MS(14), MS(35) },
    { "tP", MS(2), MS(4) },
    { "tPE", MS(13), MS(32) },
    { "tBE", MS(30), MS(75) },
    { "tSE", MS(1600), MS(5000) },
    { "tCE", MS(6000), MS(12000) },
    { "tXFR", US(200), US(200) },
    { "tCOMP", US(200), US(200) },
    { "tOTPP", MS(2), MS(4) },
    { "tEDPD", US(3), US(3) },
    { "tRDPD", US(35), US(35) },
    { "tREC", US(1), US(1) },
    { "tVCSL", US(70), US(70) },
    { "tPUW", MS(20), MS(20) },
    { 0 }
};

static const Duration at45db081d_durations[] = {
    { "tEP", MS(14), MS(35) },
    { "tP", MS(2), MS(4) },
    { "tPE", MS(13), MS(32) },
    { "tBE", MS(30), MS(75) },
    { "tSE", MS(1600), MS(5000) },
    { "tCE", MS(10000), MS(20000) },        /* TBD: the 081E's */
    { "tXFR", US(200), US(200) },
    { "tCOMP", US(200), US(200) },
    { "tOTPP", MS(2), MS(4) },
    { "tEDPD", US(3), US(3) },
    { "tRDPD", US(35), US(35) },
    { "tREC", US(1), US(1) },
    { "tVCSL", US(70), US(70) },
    { "tPUW", MS(20), MS(20) },
    { 0 }
};

static const Duration at45db161d_durations[] = {
    { "tEP", MS(17), MS(40) },
    { "tP", MS(3), MS(6) },
    { "tPE", MS(15), MS(35) },
    { "tBE", MS(45), MS(100) },
    { "tSE", MS(1600), MS(5000) },
    { "tCE", MS(22000), MS(40000) },        /* TBD: the 161E's */
    { "tXFR", US(400), US(400) },
    { "tCOMP", US(400), US(400) },
    { "tOTPP", MS(3), MS(6) },
    { "tEDPD", US(3), US(3) },
    { "tRDPD", US(30), US(30) },
    { "tREC", US(1), US(1) },
    { "tVCSL", US(50), US(50) },
    { "tPUW", MS(20), MS(20) },
    { 0 }
};

/* We have not seen its own table.  These are the 161D's, unless marked. */
static const Duration at45db321d_durations[] = {
    { "tEP", MS(17), MS(40) },
    { "tP", MS(3), MS(6) },
    { "tPE", MS(15), MS(35) },
    { "tBE", MS(45), MS(100) },
    { "tSE", MS(1600), MS(5000) },
    { "tCE", MS(45000), MS(80000) },        /* the 321E's */
    { "tXFR", US(400), US(400) },
    { "tCOMP", US(400), US(400) },
    { "tOTPP", MS(3), MS(6) },
    { "tEDPD", US(3), US(3) },
    { "tRDPD", US(35), US(35) },            /* the 642D's */
    { "tREC", US(1), US(1) },
    { "tVCSL", US(50), US(50) },
    { "tPUW", MS(20), MS(20) },
    { 0 }
};

static const Duration at45db642d_durations[] = {
    { "tEP", MS(17), MS(40) },
    { "tP", MS(3), MS(6) },
    { "tPE", MS(15), MS(35) },
    { "tBE", MS(45), MS(100) },
    { "tSE", MS(700), MS(1300) },
    { "tCE", MS(80000), MS(208000) },       /* TBD: the 641E's */
    { "tXFR", US(400), US(400) },
    { "tCOMP", US(400), US(400) },
    { "tOTPP", MS(3), MS(6) },
    { "tEDPD", US(3), US(3) },
    { "tRDPD", US(35), US(35) },
    { "tREC", US(1), US(1) },
    { "tVCSL", US(50), US(50) },
    { "tPUW", MS(20), MS(20) },
    { 0 }
};

/* Sections 14.5 to 14.7 */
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
    { "tVCSL", US(70), US(70) },
    { "tPUW", MS(10), MS(10) },
    { 0 }
};

/* Sections 13.5 to 13.7 */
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
    { "tVCSL", US(70), US(70) },
    { "tPUW", MS(5), MS(5) },
    { 0 }
};

/* Sections 12.5 to 12.7, for the narrower supply range */
static const Duration at25sf041_durations[] = {
    { "tPP", US(700), MS(2.5) },
    { "tBLKE.64K", MS(500), MS(2200) },
    { "tCHPE", MS(4000), MS(10000) },
    { "tBP", US(5), US(5) },
    { "tBLKE.4K", MS(60), MS(300) },
    { "tBLKE.32K", MS(300), MS(1300) },
    { "tSRP.program", MS(2.5), MS(2.5) },
    { "tSRP.erase", MS(15), MS(15) },
    { "tWRSR", MS(15), MS(15) },
    { "tEDPD", US(1), US(1) },
    { "tRDPD", US(5), US(5) },
    { "tVCSL", US(20), US(20) },
    { "tPUW", MS(10), MS(10) },
    { 0 }
};

static const Duration at25sf081_durations[] = {
    { "tPP", US(700), MS(5) },
    { "tBLKE.64K", MS(500), MS(3000) },
    { "tCHPE", MS(12000), MS(20000) },
    { "tBP", US(5), US(5) },
    { "tBLKE.4K", MS(60), MS(300) },
    { "tBLKE.32K", MS(300), MS(1300) },
    { "tSRP.program", MS(2.5), MS(2.5) },
    { "tSRP.erase", MS(15), MS(15) },
    { "tWRSR", MS(15), MS(15) },
    { "tEDPD", US(1), US(1) },
    { "tRDPD", US(5), US(5) },
    { "tVCSL", US(20), US(20) },
    { "tPUW", MS(10), MS(10) },
    { 0 }
};

static const Duration at25sf161_durations[] = {
    { "tPP", US(700), MS(2.5) },
    { "tBLKE.64K", MS(500), MS(3000) },
    { "tCHPE", MS(15000), MS(25000) },
    { "tSUSP.program", US(15), US(15) },    /* printed as tSUSE */
    { "tSUSP.erase", US(15), US(15) },
    { "tRES.program", US(5), US(5) },       /* printed as tRESE */
    { "tRES.erase", US(5), US(5) },
    { "tBP", US(5), US(5) },
    { "tBLKE.4K", MS(60), MS(300) },
    { "tBLKE.32K", MS(300), MS(1300) },
    { "tSRP.program", MS(2.5), MS(2.5) },
    { "tSRP.erase", MS(15), MS(15) },
    { "tWRSR", MS(15), MS(15) },
    { "tEDPD", US(1), US(1) },
    { "tRDPD", US(5), US(5) },
    { "tVCSL", US(20), US(20) },
    { "tPUW", MS(10), MS(10) },
    { 0 }
};

/* What every part of a series has.  The AT25PE80 and AT25CY042 are E parts. */
enum {
    E_SERIES = FEATURE_PAGE_ERASE | FEATURE_STATUS_2 | FEATURE_BYTE_PROGRAM |
               FEATURE_LOW_POWER_READ | FEATURE_MODIFY | FEATURE_ULTRA_DEEP |
               FEATURE_SOFTWARE_RESET,
    D_SERIES = FEATURE_PAGE_ERASE | FEATURE_BUFFER_2 | FEATURE_LOCKDOWN |
               FEATURE_OTP | FEATURE_ONE_TIME_SIZE | FEATURE_BUSY_BUFFER_READ,
    NOR_SERIES = FEATURE_STATUS_2 | FEATURE_BYTE_PROGRAM | FEATURE_OTP |
                 FEATURE_SOFTWARE_RESET,
    SF_SERIES = FEATURE_STATUS_2 | FEATURE_BYTE_PROGRAM | FEATURE_64K_ERASE,
};

const Datasheet datasheets[] = {
    {
        .name = "at45db641e", .family = &dataflash, .commands = 54,
        .is_default = true,
        .features = E_SERIES | FEATURE_BUFFER_2 | FEATURE_RAPID_READ |
                    FEATURE_LOCKDOWN | FEATURE_FREEZE | FEATURE_OTP |
                    FEATURE_SUSPEND | FEATURE_LEGACY | FEATURE_LONG_SELECT,
        .pages = 32768, .sector_pages = 1024,
        .binary_page_size = 256, .full_page_size = 264,
        .fixed_status_mask = 0x3c50, .fixed_status = 0x3c00,
        .status_bits = dataflash_status, .durations = at45db641e_durations,
    }, {
        .name = "at25pe80", .family = &dataflash, .commands = 48,
        .is_default = true,
        .features = E_SERIES | FEATURE_BUFFER_2 | FEATURE_RAPID_READ |
                    FEATURE_LEGACY | FEATURE_LONG_SELECT,
        .pages = 4096, .sector_pages = 256,
        .binary_page_size = 256, .full_page_size = 264,
        .fixed_status_mask = 0x3c5f, .fixed_status = 0x2400,
        .status_bits = dataflash_status, .durations = at25pe80_durations,
    }, {
        .name = "at25cy042", .family = &dataflash, .commands = 58,
        .is_default = true,
        .features = E_SERIES | FEATURE_BUFFER_2 | FEATURE_RAPID_READ |
                    FEATURE_LOCKDOWN | FEATURE_FREEZE | FEATURE_OTP |
                    FEATURE_SUSPEND | FEATURE_QUAD,
        .pages = 2048, .sector_pages = 256,
        .binary_page_size = 256, .full_page_size = 264,
        .fixed_status_mask = 0x3c50, .fixed_status = 0x1c00,
        .status_bits = dataflash_status, .durations = at25cy042_durations,
    }, {
        .name = "at25df321a", .family = &nor, .commands = 30,
        .is_default = true,
        .features = NOR_SERIES | FEATURE_LOCKDOWN | FEATURE_FREEZE |
                    FEATURE_SUSPEND | FEATURE_RAPID_READ |
                    FEATURE_DUAL_PROGRAM | FEATURE_64K_ERASE |
                    FEATURE_SECTOR_PROTECTION,
        .pages = 16384, .sector_pages = 256,
        .binary_page_size = 256, .full_page_size = 256,
        .fixed_status_mask = 0x40e0,
        .status_bits = at25df321a_status, .durations = at25df321a_durations,
    }, {
        .name = "at25dn256", .family = &nor, .commands = 24,
        .is_default = true,
        .features = NOR_SERIES | FEATURE_LEGACY | FEATURE_ULTRA_DEEP |
                    FEATURE_LONG_SELECT | FEATURE_PAGE_ERASE |
                    FEATURE_ARRAY_PROTECTION,
        .pages = 128, .sector_pages = 128,
        .binary_page_size = 256, .full_page_size = 256,
        .fixed_status_mask = 0x48ee,
        .status_bits = at25dn256_status, .durations = at25dn256_durations,
    }, {
        .name = "at45db021e", .family = &dataflash, .commands = 41,
        .features = E_SERIES | FEATURE_LOCKDOWN | FEATURE_FREEZE | FEATURE_OTP |
                    FEATURE_LEGACY,
        .pages = 1024, .sector_pages = 128,
        .binary_page_size = 256, .full_page_size = 264,
        .fixed_status_mask = 0x3c57, .fixed_status = 0x1400,
        .status_bits = dataflash_status, .durations = at45db021e_durations,
    }, {
        .name = "at45db041e", .family = &dataflash, .commands = 54,
        .features = E_SERIES | FEATURE_BUFFER_2 | FEATURE_RAPID_READ |
                    FEATURE_LOCKDOWN | FEATURE_FREEZE | FEATURE_OTP |
                    FEATURE_SUSPEND | FEATURE_LEGACY,
        .pages = 2048, .sector_pages = 256,
        .binary_page_size = 256, .full_page_size = 264,
        .fixed_status_mask = 0x3c50, .fixed_status = 0x1c00,
        .status_bits = dataflash_status, .durations = at45db041e_durations,
    }, {
        .name = "at45db081e", .family = &dataflash, .commands = 54,
        .features = E_SERIES | FEATURE_BUFFER_2 | FEATURE_RAPID_READ |
                    FEATURE_LOCKDOWN | FEATURE_FREEZE | FEATURE_OTP |
                    FEATURE_SUSPEND | FEATURE_LEGACY | FEATURE_LONG_SELECT |
                    FEATURE_SUSPENDED_COMPARE,
        .pages = 4096, .sector_pages = 256,
        .binary_page_size = 256, .full_page_size = 264,
        .fixed_status_mask = 0x3c50, .fixed_status = 0x2400,
        .status_bits = dataflash_status, .durations = at45db081e_durations,
    }, {
        .name = "at45db161e", .family = &dataflash, .commands = 54,
        .features = E_SERIES | FEATURE_BUFFER_2 | FEATURE_RAPID_READ |
                    FEATURE_LOCKDOWN | FEATURE_FREEZE | FEATURE_OTP |
                    FEATURE_SUSPEND | FEATURE_LEGACY,
        .pages = 4096, .sector_pages = 256,
        .binary_page_size = 512, .full_page_size = 528,
        .fixed_status_mask = 0x3c50, .fixed_status = 0x2c00,
        .status_bits = dataflash_status, .durations = at45db161e_durations,
    }, {
        .name = "at45db321e", .family = &dataflash, .commands = 54,
        .features = E_SERIES | FEATURE_BUFFER_2 | FEATURE_RAPID_READ |
                    FEATURE_LOCKDOWN | FEATURE_FREEZE | FEATURE_OTP |
                    FEATURE_SUSPEND | FEATURE_LEGACY |
                    FEATURE_SUSPENDED_COMPARE,
        .pages = 8192, .sector_pages = 128,
        .binary_page_size = 512, .full_page_size = 528,
        .fixed_status_mask = 0x3c50, .fixed_status = 0x3400,
        .status_bits = dataflash_status, .durations = at45db321e_durations,
    }, {
        .name = "at45db041d", .family = &dataflash, .commands = 45,
        .features = D_SERIES | FEATURE_LEGACY,
        .pages = 2048, .sector_pages = 256,
        .binary_page_size = 256, .full_page_size = 264,
        .fixed_status_mask = 0x3c3c, .fixed_status = 0x1c1c,
        .status_bits = d_series_status, .durations = at45db041d_durations,
    }, {
        .name = "at45db081d", .family = &dataflash, .commands = 45,
        .features = D_SERIES | FEATURE_LEGACY,
        .pages = 4096, .sector_pages = 256,
        .binary_page_size = 256, .full_page_size = 264,
        .fixed_status_mask = 0x3c3c, .fixed_status = 0x2424,
        .status_bits = d_series_status, .durations = at45db081d_durations,
    }, {
        .name = "at45db161d", .family = &dataflash, .commands = 45,
        .features = D_SERIES | FEATURE_LEGACY,
        .pages = 4096, .sector_pages = 256,
        .binary_page_size = 512, .full_page_size = 528,
        .fixed_status_mask = 0x3c3c, .fixed_status = 0x2c2c,
        .status_bits = d_series_status, .durations = at45db161d_durations,
    }, {
        .name = "at45db321d", .family = &dataflash, .commands = 45,
        .features = D_SERIES | FEATURE_LEGACY,
        .pages = 8192, .sector_pages = 128,
        .binary_page_size = 512, .full_page_size = 528,
        .fixed_status_mask = 0x3c3c, .fixed_status = 0x3434,
        .status_bits = d_series_status, .durations = at45db321d_durations,
    }, {
        .name = "at45db642d", .family = &dataflash, .commands = 40,
        .features = D_SERIES,
        .pages = 8192, .sector_pages = 256,
        .binary_page_size = 1024, .full_page_size = 1056,
        .fixed_status_mask = 0x3c3c, .fixed_status = 0x3c3c,
        .status_bits = d_series_status, .durations = at45db642d_durations,
    }, {
        .name = "at25sf041", .family = &at25sf, .commands = 26,
        .is_last_resort = true,
        .features = SF_SERIES,
        .pages = 2048, .sector_pages = 256,
        .binary_page_size = 256, .full_page_size = 256,
        .fixed_status_mask = 0x0084,
        .status_bits = at25sf_status, .durations = at25sf041_durations,
    }, {
        .name = "at25sf081", .family = &at25sf, .commands = 26,
        .is_last_resort = true,
        .features = SF_SERIES,
        .pages = 4096, .sector_pages = 256,
        .binary_page_size = 256, .full_page_size = 256,
        .fixed_status_mask = 0x0084,
        .status_bits = at25sf_status, .durations = at25sf081_durations,
    }, {
        .name = "at25sf161", .family = &at25sf, .commands = 28,
        .is_last_resort = true,
        .features = SF_SERIES | FEATURE_SUSPEND,
        .pages = 8192, .sector_pages = 256,
        .binary_page_size = 256, .full_page_size = 256,
        .fixed_status_mask = 0x0004,
        .status_bits = at25sf_status, .durations = at25sf161_durations,
    },
};

const unsigned datasheet_count = G_N_ELEMENTS(datasheets);

/* datasheet_set() has a bit for each. */
G_STATIC_ASSERT(G_N_ELEMENTS(datasheets) <= 32);
