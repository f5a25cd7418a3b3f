/*
 * The flash as a block device for littlefs
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include "storage.h"

/* littlefs steps around a block that is "corrupt", and gives up on "I/O". */
static const int errors[] = {
    [FLASH_DONE] = LFS2_ERR_OK,
    [FLASH_FAILED] = LFS2_ERR_CORRUPT,
    [FLASH_BUSY] = LFS2_ERR_IO,
};

static int read_block(const struct lfs2_config *config, lfs2_block_t block,
                      lfs2_off_t offset, void *data, lfs2_size_t size)
{
    flash_read(config->context, block * config->block_size + offset, data,
               size);
    return LFS2_ERR_OK;
}

/* littlefs programs from its cache, which is one page here. */
static int program_block(const struct lfs2_config *config, lfs2_block_t block,
                         lfs2_off_t offset, const void *data, lfs2_size_t size)
{
    const Flash *flash = config->context;

    LFS2_ASSERT(size == flash->page_size);
    return errors[flash_program_page(flash, block * config->block_size + offset,
                                     data)];
}

static int erase_block(const struct lfs2_config *config, lfs2_block_t block)
{
    return errors[flash_erase_block(config->context,
                                    block * config->block_size)];
}

/* Each write has waited for the chip already. */
static int sync_blocks(const struct lfs2_config *config)
{
    return LFS2_ERR_OK;
}

/*
 * A power cut can spoil any byte of the page that is being programmed, so a
 * page is the least that littlefs may program. None of these sizes has to be a
 * power of two.
 */
struct lfs2_config storage_config(Flash *flash)
{
    return (struct lfs2_config) {
        .context = flash,
        .read = read_block,
        .prog = program_block,
        .erase = erase_block,
        .sync = sync_blocks,
        .read_size = 1,
        .prog_size = flash->page_size,
        .cache_size = flash->page_size,
        .block_size = flash->page_size * flash->family->block_pages,
        .block_count = flash->pages / flash->family->block_pages,
        .block_cycles = 500,
        .lookahead_size = 32,
    };
}

bool storage_probe(Flash *flash)
{
    if (!flash_probe(flash)) {
        puts("No Adesto flash on SPI1 with chip select on PA4");
        return false;
    }
    printf("%s with %u pages of %u bytes\n", flash->family->name, flash->pages,
           flash->page_size);
    return true;
}

int storage_mount(lfs2_t *lfs, const struct lfs2_config *config)
{
    int result = lfs2_mount(lfs, config);

    if (result != LFS2_ERR_CORRUPT) {
        return result;
    }
    puts("No file system yet: formatting");
    result = lfs2_format(lfs, config);
    if (result < 0) {
        puts("Cannot format");
        return result;
    }
    return lfs2_mount(lfs, config);
}
