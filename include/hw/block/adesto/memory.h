/*
 * Adesto serial flash: everything in a chip that survives power-off
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_MEMORY_H
#define HW_BLOCK_ADESTO_MEMORY_H

#include <glib.h>
#include "hw/block/adesto/part.h"
#include "hw/block/adesto/settings.h"
#include "hw/block/adesto/weak.h"

#define ADESTO_ERASED 0xff

/* Errors in users' files. The message names the cause, the caller the file. */
#define ADESTO_ERROR g_quark_from_static_string("adesto-error")

typedef struct AdestoRegisters {
    uint16_t page_size;                         /* at the next power-up */
    bool otp_used;
    bool lockdown_frozen;
    bool quad_enabled;                          /* QE */
    bool array_protected;                       /* NOR BP0 */
    uint8_t protection[ADESTO_MAX_SECTORS];     /* DataFlash only */
    uint8_t lockdown[ADESTO_MAX_SECTORS];
    uint8_t security[ADESTO_SECURITY_SIZE];
    /* AT25SF only */
    uint16_t settings;                          /* all but QE */
    uint8_t security_pages[ADESTO_SECURITY_PAGES][ADESTO_SECURITY_PAGE_SIZE];
} AdestoRegisters;

/* An AT25SF's status bytes at the next power-up */
static inline uint16_t adesto_stored_settings(const AdestoRegisters *regs)
{
    return regs->settings | (regs->quad_enabled ? ADESTO_SETTING_QE : 0);
}

/* The protection and page-size registers wear out (DataFlash 7.3.4, 11). */
#define ADESTO_RATED_REGISTER_CYCLES 10000

typedef enum AdestoWornRegister {
    ADESTO_WORN_PROTECTION,
    ADESTO_WORN_PAGE_SIZE,
    ADESTO_WORN_REGISTER_COUNT
} AdestoWornRegister;

typedef struct AdestoWear {
    uint32_t erases;
    /* How many writes the sector had seen when this page was last written */
    uint32_t written_at;
} AdestoWear;

/*
 * The spare bytes of each page lie apart from the rest, so that @array is
 * what a linear read returns at the binary page size and can be mapped as is.
 */
typedef struct AdestoMemory {
    const AdestoPart *part;
    AdestoRegisters registers;
    uint32_t cycles[ADESTO_WORN_REGISTER_COUNT];
    AdestoWeakBits weak;
    uint8_t *array;             /* pages x binary_page_size */
    uint8_t *spare;             /* pages x spare size */
    AdestoWear *wear;           /* one for each page */
    bool owns_array;
} AdestoMemory;

/* A factory-new chip, whose factory ID follows from @seed */
AdestoMemory *adesto_memory_new(const AdestoPart *part, uint64_t seed);
/* The same with an @array that the caller owns */
AdestoMemory *adesto_memory_new_in(const AdestoPart *part, uint64_t seed,
                                   uint8_t *array);
void adesto_memory_free(AdestoMemory *memory);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AdestoMemory, adesto_memory_free)

/* False if @regs hold a setting that @part does not have */
bool adesto_registers_fit(const AdestoPart *part, const AdestoRegisters *regs);

void adesto_memory_copy(AdestoMemory *to, const AdestoMemory *from);

/* Whole pages: @data has the part's full page size. */
void adesto_memory_get_page(const AdestoMemory *memory, uint32_t page,
                            uint8_t *data);
void adesto_memory_set_page(AdestoMemory *memory, uint32_t page,
                            const uint8_t *data);
bool adesto_memory_page_is_erased(const AdestoMemory *memory, uint32_t page);

bool adesto_is_erased(const uint8_t *data, size_t length);

static inline uint8_t *adesto_memory_byte(const AdestoMemory *memory,
                                          uint32_t page, uint32_t offset)
{
    size_t binary_size = memory->part->binary_page_size;
    size_t spare_size = adesto_part_spare_size(memory->part);

    if (offset < binary_size) {
        return &memory->array[page * binary_size + offset];
    }
    return &memory->spare[page * spare_size + offset - binary_size];
}

#endif
