/*
 * What a user's image and its nvram say about the chip
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/bswap.h"
#include "player.h"

/* The start of an nvram, as docs/maintainers/nvram-format.md describes it */
typedef struct NvramHeader {
    char magic[8];
    uint32_t version;
    uint16_t page_size;
    uint16_t flags;
    char part[16];
} NvramHeader;

#define NVRAM_MAGIC "ADESTONV"
#define QCOW_MAGIC "QFI\xfb"

static G_GNUC_PRINTF(3, 4) bool reject(GError **error, const char *path,
                                       const char *format, ...)
{
    g_autofree char *reason = NULL;
    va_list args;

    va_start(args, format);
    reason = g_strdup_vprintf(format, args);
    va_end(args);
    g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_INVAL, "%s: %s", path,
                reason);
    return false;
}

/* Fills as much of @start as the file has. */
static bool read_start(const char *path, void *start, size_t length,
                       off_t *file_size, GError **error)
{
    const int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    struct stat info;
    bool readable;

    if (fd < 0) {
        return reject(error, path, "%s", g_strerror(errno));
    }
    readable = fstat(fd, &info) == 0 && S_ISREG(info.st_mode) &&
               read(fd, start, length) >= 0;
    close(fd);
    *file_size = readable ? info.st_size : 0;
    return readable || reject(error, path, "not a regular file");
}

char *image_nvram(const char *image)
{
    const char *name = strrchr(image, '/') ?: image;
    const char *end = strrchr(name, '.') ?: strchr(name, '\0');
    g_autofree char *nvram = g_strdup_printf("%.*s.nv", (int)(end - image),
                                             image);

    return g_file_test(nvram, G_FILE_TEST_EXISTS) ? g_steal_pointer(&nvram)
                                                  : NULL;
}

static bool is_in_header(Config config, const void *data)
{
    const NvramHeader *header = data;

    return config.page_size == le16_to_cpu(header->page_size) &&
           strncmp(config.part->name, header->part, sizeof(header->part)) == 0;
}

/* QEMU judges an nvram that is new or damaged. */
bool image_narrow_by_nvram(Script *script, GError **error)
{
    g_autofree char *nvram = image_nvram(script->image);
    NvramHeader header = { 0 };
    off_t size = 0;

    if (!nvram) {
        return true;
    }
    if (!read_start(nvram, &header, sizeof(header), &size, error)) {
        return false;
    }
    if (memcmp(header.magic, NVRAM_MAGIC, sizeof(header.magic)) != 0 ||
        header.page_size == 0 ||
        prefer_configs(script, is_in_header, &header)) {
        return true;
    }
    return reject(error, nvram, "it belongs to an %.*s with %u-byte pages, "
                  "but %s is not played on that chip; check its 'parts' and "
                  "'page-size' lines, and --part and --page-size",
                  (int)sizeof(header.part), header.part,
                  le16_to_cpu(header.page_size), script->path);
}

static bool has_room_for(Config config, const void *size)
{
    return (off_t)config.part->pages * config.part->full_page_size >=
           *(const off_t *)size;
}

static bool is_filled_by(Config config, const void *size)
{
    return (off_t)config.part->pages * config.page_size == *(const off_t *)size;
}

bool image_narrow_by_length(Script *script, GError **error)
{
    g_autofree char *image = g_steal_pointer(&script->image);
    g_autofree char *here = g_get_current_dir();
    char start[sizeof(QCOW_MAGIC)] = "";
    off_t size = 0;

    /* Each run has its own working directory. */
    script->image = g_path_is_absolute(image) ? g_strdup(image) :
                    g_build_filename(here, image, NULL);
    if (!read_start(image, start, strlen(QCOW_MAGIC), &size, error)) {
        return false;
    }
    if (prefer_configs(script, is_filled_by, &size)) {
        return true;
    }
    if (g_str_equal(start, QCOW_MAGIC)) {
        return reject(error, image, "a scenario needs a raw image; make one "
                      "with 'qemu-img convert -O raw'");
    }
    return prefer_configs(script, has_room_for, &size) ||
           reject(error, image, "its %" PRId64 " bytes fit no part that %s is "
                  "played on; choose another with 'parts' or --part",
                  (int64_t)size, script->path);
}
