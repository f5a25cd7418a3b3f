/*
 * For the STM32F405: a sound boot loader, and others with one FLAW each
 *
 * An application is a few words of data, and to run it is to check them. The
 * update is on the chip, with a mark that it is pending. The new version fails
 * its self-test if it has TRIAL, and then the old one must come back.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>
#include "../../../examples/stm32-log/board.h"
#include "flash.h"

/* In the order of FLAWS in tests/boards/test_stm32_update_sweep.py */
enum {
    SOUND,
    UNMARKS_FIRST,          /* the update is no longer pending as it copies */
    TRUSTS_THE_HEADER,      /* the header's version says that all is there */
    TRUSTS_A_BLANK_WORD,    /* it skips the erase if the slot begins blank */
    RESUMES_AFTER_A_WORD,   /* it takes a word that is not blank for copied */
    BACKS_UP_AGAIN,         /* after a cut, it backs up a half-written slot */
    ERASES_ITSELF,          /* it keeps a note in the sector of its code */
};

#ifndef FLAW
#define FLAW SOUND
#endif

/* checkpatch wants a reason for volatile: the flash interface changes these. */
#define REG(address)        (*(volatile uint32_t *)(address))

#define FLASH_KEYR          REG(0x40023c04)
#define FLASH_SR            REG(0x40023c0c)
#define   SR_BSY            (1 << 16)
#define FLASH_CR            REG(0x40023c10)
#define   CR_PROGRAM        0x00201
#define   CR_ERASE(sector)  (0x10202 | (sector) << 3)

#define SECTOR(n)           (0x08000000 + 0x4000 * (n))
#define WORD(sector, n)     REG(SECTOR(sector) + 4 * (n))
#define BLANK               0xffffffff

#define WORDS               4
#define TRIAL               0x100
#define MARK_OFFSET         0x1000

enum { CODE, SLOT, BACKUP };

/* The first word is its version, and the last a checksum of the others. */
typedef struct Image {
    uint32_t words[WORDS];
} Image;

static void wait(void)
{
    while (FLASH_SR & SR_BSY) {
        /* Only with strict=on */
    }
}

static void erase(int sector)
{
    FLASH_CR = CR_ERASE(sector);
    wait();
}

static void copy_to(int sector, const Image *image, int first)
{
    FLASH_CR = CR_PROGRAM;
    for (int n = first; n < WORDS; n++) {
        WORD(sector, n) = image->words[n];
        wait();
    }
}

static void replace(int sector, const Image *image)
{
    erase(sector);
    copy_to(sector, image, 0);
}

static const Image *image_in(int sector)
{
    return (const Image *)SECTOR(sector);
}

static bool is_good(const Image *image)
{
    uint32_t sum = 1;

    for (int n = 0; n < WORDS - 1; n++) {
        sum = (sum + image->words[n]) * 0x9e3779b1;
        sum ^= sum >> 16;
    }
    return sum == image->words[WORDS - 1];
}

static bool is_installed(const Image *update)
{
    return WORD(SLOT, 0) == update->words[0] &&
           (FLAW == TRUSTS_THE_HEADER || is_good(image_in(SLOT)));
}

static void install(const Image *update)
{
    int copied = 0;

    if (FLAW == BACKS_UP_AGAIN || is_good(image_in(SLOT))) {
        replace(BACKUP, image_in(SLOT));
    }
    if (FLAW == RESUMES_AFTER_A_WORD && WORD(SLOT, 0) == update->words[0]) {
        while (copied < WORDS && WORD(SLOT, copied) != BLANK) {
            copied++;
        }
    } else if (FLAW != TRUSTS_A_BLANK_WORD || WORD(SLOT, 0) != BLANK) {
        erase(SLOT);
    }
    copy_to(SLOT, update, copied);
}

/* From RAM, it erases the first sector and programs it as it was. */
static void rewrite_code(void)
{
    static const uint16_t routine[] = {
        0x6001,             /* str r1, [r0]: start the erase */
        0x6002,             /* str r2, [r0]: program */
        0x2000,             /* movs r0, #0 */
        0x5819,             /* 1: ldr r1, [r3, r0] */
        0x6001,             /* str r1, [r0] */
        0x3004,             /* adds r0, #4 */
        0xf5b0, 0x6f00,     /* cmp r0, #2048 */
        0xd1f9,             /* bne 1b */
        0x4770,             /* bx lr */
    };
    const uint32_t copy = 0x20001000;

    for (uint32_t n = 0; n < 512; n++) {
        REG(copy + 4 * n) = WORD(CODE, n);
    }
    ((void (*)(uint32_t, uint32_t, uint32_t, uint32_t))
     (copy + (uintptr_t)routine - SECTOR(CODE) + 1))(
        (uintptr_t)&FLASH_CR, CR_ERASE(CODE), CR_PROGRAM, copy);
}

static void take_update(const Flash *chip)
{
    Image update;

    flash_read(chip, 0, &update, sizeof(update));
    if (FLAW == UNMARKS_FIRST) {
        flash_erase(chip, MARK_OFFSET);
    }
    if (is_good(&update) && !is_installed(&update)) {
        install(&update);
    }
    if (FLAW == ERASES_ITSELF) {
        rewrite_code();
    }
    flash_erase(chip, MARK_OFFSET);
}

int main(void)
{
    uint32_t mark;
    Flash chip;

    flash_probe(&chip);
    FLASH_KEYR = 0x45670123;
    FLASH_KEYR = 0xcdef89ab;

    flash_read(&chip, MARK_OFFSET, &mark, sizeof(mark));
    if (mark == 0) {
        take_update(&chip);
    }
    if (WORD(SLOT, 0) & TRIAL || !is_good(image_in(SLOT))) {
        /* Only a version on trial may need the backup. */
        Image update;

        flash_read(&chip, 0, &update, sizeof(update));
        if (update.words[0] & TRIAL) {
            replace(SLOT, image_in(BACKUP));
        }
    }
    if (!is_good(image_in(SLOT))) {
        board_print("Bricked\n");
        return 1;
    }
    board_print("Running version ");
    board_print_number(WORD(SLOT, 0));
    board_print("\n");
    return 0;
}
