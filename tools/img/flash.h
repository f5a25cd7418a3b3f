/*
 * adesto-img: a chip as its image and nvram files hold it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_FLASH_H
#define ADESTO_IMG_FLASH_H

#include "hw/block/adesto/image.h"

typedef struct Flash {
    AdestoMemory *memory;       /* with the page size in force */
    char *image_path;
    char *nvram_path;           /* NULL if there is no such file */
    bool is_factory_new;        /* the nvram is missing or blank */
    uint32_t layout;
    size_t image_length;

    /* "nvram", "option", "image" or "factory": what decided each */
    const char *part_source;
    const char *page_size_source;
} Flash;

/* --part and --nvram, for the commands that call flash_load() */
extern const GOptionEntry flash_entries[];

/* How much of the security register is the user's; the factory's follows. */
static inline size_t otp_size_of(const AdestoPart *part)
{
    return adesto_part_has(part, ADESTO_HAS_OTP) ? ADESTO_OTP_SIZE : 0;
}

/* flash.nv for flash.img */
char *default_nvram_path(const char *image_path);

/*
 * Reads the files by the rules that the device follows, or dies. @page_size,
 * unless it is NULL, acts as the device's property does.
 */
void flash_load(Flash *flash, const char *image_path, const char *page_size);
/* Writes the files, and prints the QEMU options that attach them. */
void flash_save(const Flash *flash, bool overwrite);

void flash_clear(Flash *flash);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Flash, flash_clear)

#endif
