/*
 * adesto-img: writing a chip's files, and what is made from them
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_IMG_SAVE_H
#define ADESTO_IMG_SAVE_H

#include "flash.h"

/* All of these die on an error, and then no file has changed. */

/*
 * Whether the file at @path, if there is one, seems to be an image for @part.
 * If not, the user may have left the image's name out.
 */
bool passes_for_image(const char *path, const AdestoPart *part);

/* Refuses names that belong to other files, even with --force. */
void check_new_image(const char *path, const AdestoPart *part);
void check_new_nvram(const char *path, const char *image_path);

/* Writes the image, and the nvram if @with_nvram. */
void flash_save(const Flash *flash, bool with_nvram, bool overwrite);

/* Says what was written, and prints the QEMU options that attach it. */
void flash_announce(const Flash *flash);

/* Writes a picture or a dump of @flash. A @path of "-" is standard output. */
void flash_export(const Flash *flash, const char *path, const GString *content,
                  bool overwrite);

#endif
