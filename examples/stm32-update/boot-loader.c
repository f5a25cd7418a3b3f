/*
 * Install an update from the chip, if there is one, and start the application
 *
 * The power may fail at any time. Three rules make that safe:
 *
 *  - Only a checksum of the whole image says that it is good, never a flag.
 *  - The application is erased only for an update that is good, and newer.
 *  - The update is erased only once the application is as new, and good.
 *
 * So one of the two is always good, and each boot can start from the top.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "board.h"
#include "flash.h"
#include "image.h"
#include "spi.h"

#define CHUNK_SIZE      256
#define ATTEMPTS        3
#define SECTOR_SIZE     (16 * 1024)     /* of sectors 1 to 3; 4 has the rest */

#define MIN(a, b)       ((a) < (b) ? (a) : (b))

typedef void Reader(unsigned offset, void *data, size_t length);

static Flash chip;

static void read_slot(unsigned offset, void *data, size_t length)
{
    memcpy(data, (const char *)SLOT_ADDRESS + offset, length);
}

static void read_update(unsigned offset, void *data, size_t length)
{
    flash_read(&chip, UPDATE_OFFSET + offset, data, length);
}

static uint32_t add_to_crc(uint32_t crc, const uint8_t *data, size_t length)
{
    crc = ~crc;
    for (size_t i = 0; i < length; i++) {
        crc ^= data[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
        }
    }
    return ~crc;
}

/* The image's header, with version 0 if the image is not good */
static ImageHeader check_image(Reader *read)
{
    const ImageHeader none = { 0 };
    uint8_t chunk[CHUNK_SIZE];
    ImageHeader header;
    uint32_t crc;

    read(0, &header, sizeof(header));
    if (header.magic != IMAGE_MAGIC || header.size <= IMAGE_HEADER_SIZE ||
        header.size > SLOT_SIZE) {
        return none;
    }
    /* The very bytes that are returned, since a torn bit may read two ways */
    crc = add_to_crc(0, (const uint8_t *)&header + sizeof(header.crc),
                     sizeof(header) - sizeof(header.crc));
    for (unsigned at = sizeof(header); at < header.size; at += CHUNK_SIZE) {
        size_t length = MIN(header.size - at, CHUNK_SIZE);

        read(at, chunk, length);
        crc = add_to_crc(crc, chunk, length);
    }
    return crc == header.crc ? header : none;
}

/* Even a slot that looks blank may be one whose erase was cut short. */
static bool erase_slot(uint32_t size)
{
    FLASH_EraseInitTypeDef sectors = {
        .TypeErase = FLASH_TYPEERASE_SECTORS,
        .Sector = FLASH_SECTOR_1,
        .NbSectors = MIN((size + SECTOR_SIZE - 1) / SECTOR_SIZE, 4),
        .VoltageRange = FLASH_VOLTAGE_RANGE_3,
    };
    uint32_t failed_sector;

    return HAL_FLASHEx_Erase(&sectors, &failed_sector) == HAL_OK;
}

static bool copy_update(uint32_t size)
{
    uint32_t chunk[CHUNK_SIZE / 4];

    for (unsigned at = 0; at < size; at += 4) {
        uint32_t word;

        if (at % CHUNK_SIZE == 0) {
            read_update(at, chunk, CHUNK_SIZE);
        }
        word = chunk[at % CHUNK_SIZE / 4];
        if (word != UINT32_MAX &&
            HAL_FLASH_Program(FLASH_TYPEPROGRAM_WORD, SLOT_ADDRESS + at,
                              word) != HAL_OK) {
            return false;
        }
    }
    return true;
}

static void install(const ImageHeader *update)
{
    printf("Installing version %" PRIu32 "\n", update->version);
    HAL_FLASH_Unlock();
    if (!erase_slot(update->size) || !copy_update(update->size)) {
        printf("Flash error 0x%" PRIx32 "\n", HAL_FLASH_GetError());
    }
    HAL_FLASH_Lock();
}

/* Returns the application's header. */
static ImageHeader take_update(ImageHeader installed)
{
    ImageHeader update = check_image(read_update);

    /* The MCU has no flag for a worn cell: only reading back can tell. */
    for (int i = 0; i < ATTEMPTS && installed.version < update.version; i++) {
        install(&update);
        installed = check_image(read_slot);
    }
    /* If this fails or is cut short, the versions keep the update from use. */
    if (update.version && installed.version >= update.version) {
        flash_erase_block(&chip, UPDATE_OFFSET);
    }
    return installed;
}

static _Noreturn void start_application(void)
{
    const uint32_t *vectors = (uint32_t *)(SLOT_ADDRESS + IMAGE_HEADER_SIZE);

    while (!(USART1->SR & USART_SR_TC)) {
        /* Let the last character out. */
    }
    SysTick->CTRL = 0;
    SCB->ICSR = SCB_ICSR_PENDSTCLR_Msk;
    SCB->VTOR = (uintptr_t)vectors;
    __DSB();
    /* In one piece, because the compiler's own stack is gone after it */
    __asm__ volatile("msr msp, %0; bx %1"
                     : : "r"(vectors[0]), "r"(vectors[1]));
    __builtin_unreachable();
}

int main(void)
{
    ImageHeader installed = check_image(read_slot);

    HAL_Init();
    console_init();
    spi_init();
    if (flash_probe(&chip)) {
        installed = take_update(installed);
    } else {
        puts("No Adesto flash on SPI1 with chip select on PA4");
    }
    if (!installed.version) {
        puts("No application");
        return EXIT_FAILURE;
    }
    start_application();
}
