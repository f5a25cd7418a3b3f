/*
 * adesto-img: a chip as its image and nvram files hold it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_FLASH_H
#define ADESTO_IMG_FLASH_H

#include "hw/block/adesto/format.h"
#include "hw/block/adesto/image.h"

typedef struct Flash {
    AdestoMemory *memory;       /* with the page size in force */
    char *image_path;
    char *nvram_path;           /* NULL if there is no such file */
    bool is_factory_new;        /* the nvram is missing or blank */
    uint32_t layout;
    size_t image_length;
    const AdestoFormat *format; /* if the image seems to be something else */

    /* "nvram", "option", "image" or "factory": what decided each */
    const char *part_source;
    const char *page_size_source;
} Flash;

/*
 * For the commands that load a chip: --part and --nvram, and the option that
 * acts as the device's page-size does, which is --from for convert.
 */
extern const GOptionEntry flash_entries[], page_size_entries[], from_entries[];

/* The bytes that a guest can address at the page size in force */
static inline size_t array_size(const AdestoMemory *memory)
{
    return adesto_image_size(memory->part, memory->registers.page_size);
}

/* How much of the security register is the user's; the factory's follows. */
static inline size_t otp_size_of(const AdestoPart *part)
{
    return adesto_part_has(part, ADESTO_HAS_OTP) ? ADESTO_OTP_SIZE : 0;
}

/* flash.nv for flash.img and ".nv" */
char *with_extension(const char *path, const char *extension);

static inline char *default_nvram_path(const char *image_path)
{
    return with_extension(image_path, ".nv");
}

/* Reads the files by the rules that the device follows, or dies. */
void flash_load(Flash *flash, const char *image_path);
/* The same for two images. One with no nvram is of the other's part. */
void flash_load_pair(Flash flashes[2], char *const image_paths[2]);

void flash_clear(Flash *flash);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Flash, flash_clear)

#endif
