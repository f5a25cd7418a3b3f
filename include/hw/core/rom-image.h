/*
 * Taking images from QEMU's loader, to put them where it cannot
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_CORE_ROM_IMAGE_H
#define HW_CORE_ROM_IMAGE_H

#include "exec/hwaddr.h"

typedef struct RomImage {
    const char *name;
    hwaddr address;
    const uint8_t *data;
    size_t size;
    size_t zeros;           /* that follow @data in an ELF segment */
    GMappedFile *file;      /* the ELF file that @data lies in, or NULL */
} RomImage;

/*
 * Offer @take each image that is bound for an address, in their order. The
 * loader forgets those for which it returns true. Call this from a notifier of
 * qemu_add_machine_init_done_notifier().
 */
void rom_take_images(bool (*take)(const RomImage *image, void *opaque),
                     void *opaque);

#endif
