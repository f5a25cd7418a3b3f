/*
 * STM32 SDIO, QUADSPI and FSMC, with no card and no memory
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/advice.h"
#include "hw/qemu-compat.h"
#include "qemu/error-report.h"
#include "qemu/log.h"
#include "qemu/units.h"
#include "unplugged.h"

enum {
    SDIO_CMD = 0x0c, SDIO_DCTRL = 0x2c, SDIO_STA = 0x34, SDIO_ICR = 0x38,
    SDIO_MASK = 0x3c,
};

#define CMD_WANTS_RESPONSE BIT(6)
#define CMD_CPSMEN BIT(10)
#define DCTRL_DTEN BIT(0)
#define STA_CTIMEOUT BIT(2)
#define STA_DTIMEOUT BIT(3)
#define STA_CMDSENT BIT(7)

static const UnpluggedModel sdio = {
    REGISTERS(
        { 0x00, { "POWER", 0, 3 } },
        { 0x04, { "CLKCR", 0, 0x7fff } },
        { 0x08, { "ARG", 0, ALL } },
        { SDIO_CMD, { "CMD", 0, 0x7fff } },
        { 0x10, { "RESPCMD" } },
        { 0x14, { "RESP" }, TIMES(4, 4) },
        { 0x24, { "DTIMER", 0, ALL } },
        { 0x28, { "DLEN", 0, 0x01ffffff } },
        { SDIO_DCTRL, { "DCTRL", 0, 0xfff } },
        { 0x30, { "DCOUNT" } },
        { SDIO_STA, { "STA" } },
        { SDIO_ICR, { "ICR" } },
        { SDIO_MASK, { "MASK", 0, 0x00ffffff } },
        { 0x48, { "FIFOCNT" } },
        { 0x80, { "FIFO" }, TIMES(32, 4) }),
    RULES(
        { ON_MATCH(SDIO_CMD, CMD_CPSMEN | CMD_WANTS_RESPONSE, CMD_CPSMEN),
          SETS(SDIO_STA, STA_CMDSENT) },
        { ON_SET(SDIO_CMD, CMD_CPSMEN | CMD_WANTS_RESPONSE),
          SETS(SDIO_STA, STA_CTIMEOUT) },
        { ON_SET(SDIO_DCTRL, DCTRL_DTEN), SETS(SDIO_STA, STA_DTIMEOUT) },
        { ON(SDIO_ICR), CLEARS_WRITTEN(SDIO_STA, ALL) }),
    INTERRUPTS({ SDIO_STA, ALL, SDIO_MASK }),
};

enum { QSPI_CR = 0x00, QSPI_SR = 0x08, QSPI_FCR = 0x0c, QSPI_CCR = 0x14 };

#define CR_ABORT BIT(1)
#define SR_TCF BIT(1)
#define SR_FTF BIT(2)
#define CCR_NOT_INDIRECT BIT(27)

/* An indirect command is over at once. Automatic polling never matches. */
static const UnpluggedModel quadspi = {
    REGISTERS(
        { QSPI_CR, { "CR", 0, 0xffdf1fdd } },
        { 0x04, { "DCR", 0, 0x001f0701 } },
        { QSPI_SR, { "SR" } },
        { QSPI_FCR, { "FCR" } },
        { 0x10, { "DLR", 0, ALL } },
        { QSPI_CCR, { "CCR", 0, 0xdf7fffff } },
        { 0x18, { "AR", 0, ALL } },
        { 0x1c, { "ABR", 0, ALL } },
        { 0x20, { "DR", ALL } },
        { 0x24, { "PSMKR", 0, ALL } },
        { 0x28, { "PSMAR", 0, ALL } },
        { 0x2c, { "PIR", 0, 0xffff } },
        { 0x30, { "LPTR", 0, 0xffff } }),
    RULES(
        { ON(QSPI_CCR), LACKS("a chip on the QUADSPI") },
        { ON(QSPI_CCR), LOADS(QSPI_SR, 0) },
        { ON_CLEAR(QSPI_CCR, CCR_NOT_INDIRECT),
          SETS(QSPI_SR, SR_TCF | SR_FTF) },
        { ON_SET(QSPI_CR, CR_ABORT), LOADS(QSPI_SR, SR_TCF) },
        { ON(QSPI_FCR), CLEARS_WRITTEN(QSPI_SR, SR_TCF) }),
    INTERRUPTS({ QSPI_SR, SR_TCF | SR_FTF, QSPI_CR, 16 }),
};

/* The last of the static banks is the QUADSPI's window, where there is one. */
#define STATIC_BANKS_BASE 0x60000000
#define STATIC_BANKS_SIZE GiB
#define SDRAM_BANKS_BASE 0xc0000000
#define SDRAM_BANKS_SIZE (512 * MiB)

typedef struct Banks {
    MemoryRegion region;
    STM32BlockState *block;
} Banks;

static uint64_t bank_read(void *opaque, hwaddr offset, unsigned size)
{
    Banks *banks = opaque;
    hwaddr address = banks->region.addr + offset;

    /* A static bank may have only a display, which firmware can do without. */
    if (address >= SDRAM_BANKS_BASE) {
        warn_report_once("The firmware reads external SDRAM at 0x%08"
                         HWADDR_PRIx ", which QEMU does not model. It keeps "
                         "nothing, and reads 0.", address);
    }
    stm32_block_log(banks->block, LOG_UNIMP,
                    "Not modelled: what is in its banks, which read 0");
    stm32_note_poll(banks->block, address - banks->block->row->base,
                    "whose banks have nothing plugged in");
    return 0;
}

static void bank_write(void *opaque, hwaddr offset, uint64_t value,
                       unsigned size)
{
    Banks *banks = opaque;

    banks->block->polls = 0;
    stm32_block_log(banks->block, LOG_UNIMP,
                    "Not modelled: what is in its banks, which keep nothing");
}

static const MemoryRegionOps bank_ops = {
    .read = bank_read,
    .write = bank_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid = { .min_access_size = 1, .max_access_size = 8, .unaligned = true },
    .impl = { .max_access_size = 8, .unaligned = true },
};

static void map_banks(STM32BlockState *block, const char *name, hwaddr base,
                      uint64_t size)
{
    Banks *banks = g_new(Banks, 1);

    banks->block = block;
    memory_region_init_io(&banks->region, OBJECT(block), &bank_ops, banks, name,
                          size);
    memory_region_add_subregion_overlap(get_system_memory(), base,
                                        &banks->region, -1);
}

static void fsmc_realize(STM32BlockState *block)
{
    map_banks(block, "static-banks", STATIC_BANKS_BASE, STATIC_BANKS_SIZE);
    if (block->row->features & STM32_FSMC_SDRAM) {
        map_banks(block, "sdram-banks", SDRAM_BANKS_BASE, SDRAM_BANKS_SIZE);
    }
}

static const UnpluggedModel fsmc = {
    REGISTERS(
        { 0x00, { "BCR1", 0x30db, 0x003fff7f } },
        { 0x08, { "BCR", 0x30d2, 0x000fff7f }, TIMES(3, 8) },
        { 0x04, { "BTR", 0x0fffffff, 0x3fffffff }, TIMES(4, 8) },
        { 0x60, { "PCR", 0x18, 0x000ffe7e }, TIMES(3, 0x20) },
        { 0x64, { "SR", 0x40, 0x3f }, TIMES(3, 0x20) },
        { 0x68, { "PMEM", 0xfcfcfcfc, ALL }, TIMES(3, 0x20) },
        { 0x6c, { "PATT", 0xfcfcfcfc, ALL }, TIMES(3, 0x20) },
        { 0x74, { "ECCR" }, TIMES(2, 0x20) },
        { 0xb0, { "PIO4", 0xfcfcfcfc, ALL } },
        { 0x104, { "BWTR", 0x0fffffff, 0x3fffffff }, TIMES(4, 8) },
        { 0x140, { "SDCR", 0x2d0, 0x7fff }, TIMES(2, 4) },
        { 0x148, { "SDTR", 0x0fffffff, 0x0fffffff }, TIMES(2, 4) },
        { 0x150, { "SDCMR", 0, 0x003fffe0 } },
        { 0x154, { "SDRTR", 0, 0x7ffe } },
        { 0x158, { "SDSR" } }),
    .realize = fsmc_realize,
};

static const TypeInfo memory_types[] = {
    UNPLUGGED_TYPE(TYPE_STM32_SDIO, sdio),
    UNPLUGGED_TYPE(TYPE_STM32_QUADSPI, quadspi),
    UNPLUGGED_TYPE(TYPE_STM32_FSMC, fsmc),
};

DEFINE_TYPES(memory_types)
