/*
 * The sweep's workload on littlefs, with a file for each key
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include <stdlib.h>
#include "board.h"
#include "spi.h"
#include "storage.h"
#include "workload.h"

/* Enough to fill a block, so that littlefs has to erase and start anew. */
#define SAVES 20

static struct lfs2_config config;
static lfs2_t lfs;

static bool mount(void)
{
    if (lfs.cfg) {
        lfs2_unmount(&lfs);
    }
    return storage_mount(&lfs, &config) >= 0;
}

/* A power cut can leave a new file empty, which counts as no key. */
static int load(const char *key, char *value, int size)
{
    lfs2_file_t file;
    int result = lfs2_file_open(&lfs, &file, key, LFS2_O_RDONLY);

    if (result < 0) {
        return result == LFS2_ERR_NOENT ? 0 : -1;
    }
    result = lfs2_file_read(&lfs, &file, value, size);
    return lfs2_file_close(&lfs, &file) < 0 || result < 0 ? -1 : result;
}

/* The old value stands until the file is closed. */
static bool save(const char *key, const char *value, int length)
{
    lfs2_file_t file;
    int written;

    if (lfs2_file_open(&lfs, &file, key,
                       LFS2_O_WRONLY | LFS2_O_CREAT | LFS2_O_TRUNC) < 0) {
        return false;
    }
    written = lfs2_file_write(&lfs, &file, value, length);
    return lfs2_file_close(&lfs, &file) >= 0 && written == length;
}

static void print(const char *text)
{
    fputs(text, stdout);
}

int main(void)
{
    static const WorkloadStore store = { mount, load, save, print };
    static Flash flash;

    HAL_Init();
    SystemClock_Config();
    console_init();
    spi_init();
    if (!storage_probe(&flash)) {
        return EXIT_FAILURE;
    }
    config = storage_config(&flash);
    return workload_run(&store, SAVES) ? EXIT_SUCCESS : EXIT_FAILURE;
}
