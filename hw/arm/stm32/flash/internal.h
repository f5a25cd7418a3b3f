/*
 * An STM32's own flash: what its files share
 *
 * A cell is known by its offset: first the main memory, in the order of the
 * physical banks, and then an STM32FlashExtras. The user's file is the same.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_FLASH_INTERNAL_H
#define HW_ARM_STM32_FLASH_INTERNAL_H

#include "hw/arm/stm32/flash.h"
#include "hw/arm/stm32/soc.h"
#include "hw/block/adesto/core/tear.h"
#include "hw/block/adesto/storage/drive.h"
#include "hw/block/adesto/sweep.h"
#include "qemu/log.h"
#include "qemu/timer.h"
#include "qemu/units.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32FlashState, STM32_FLASH)

#define STM32_FLASH_ERASED 0xff
#define STM32_FLASH_MAX_REGS 22
#define STM32_FLASH_MAGIC "STM32NV1"
#define STM32_FLASH_OPTIONS_SIZE 128
#define STM32_FLASH_BANK_2_OPTIONS 64
#define STM32_FLASH_UNIT 256    /* of a tear, and of the sweep */
#define STM32_FLASH_ECC_WORD 8
#define STM32_FLASH_ECC_WINDOWS 8

/* What lasts without power besides the main memory. Numbers are little-end. */
typedef struct STM32FlashExtras {
    char magic[8];
    uint32_t main_size;
    uint32_t family;
    uint32_t application;   /* the vector table to use for want of any at 0 */
    uint8_t reserved[364];
    uint8_t options[STM32_FLASH_OPTIONS_SIZE];
    uint8_t otp[KiB];
    uint8_t torn[];         /* with ECC, a bit for each double word */
} STM32FlashExtras;

#define STM32_FLASH_EXTRA(s, field) \
    ((s)->size + (uint32_t)offsetof(STM32FlashExtras, field))

typedef struct STM32FlashSpan {
    uint32_t base;
    uint32_t size;          /* 0 if there is none */
} STM32FlashSpan;

/* The addresses lie in the KiB at @base, whose other bytes are erased. */
typedef struct STM32Signature {
    uint32_t base;
    uint32_t uid;
    uint32_t flash_size;
    struct {
        uint32_t address;   /* 0 if there is none */
        uint16_t value;
    } calibration[3];
} STM32Signature;

typedef enum STM32FlashAreaId {
    STM32_FLASH_OTP,
    STM32_FLASH_OPTIONS_1,
    STM32_FLASH_OPTIONS_2,
    STM32_FLASH_AREA_COUNT
} STM32FlashAreaId;

/* Where the guest sees some of the extras */
typedef struct STM32FlashArea {
    STM32FlashSpan span;
    STM32FlashState *flash;
    uint32_t offset;
    MemoryRegion region;
} STM32FlashArea;

typedef struct STM32FlashFamily {
    bool has_ecc;
    /* Other resets leave the option bytes in force as they were. */
    bool loads_options_at_power_on;
    unsigned software_iwdg_bit;     /* counted from the first option byte */

    /* Set the layout, the spans, the signature and the factory's options. */
    void (*describe)(STM32FlashState *s);
    /* Make the registers show the option bytes in force. */
    void (*show_options)(STM32FlashState *s);
    void (*write_register)(STM32FlashState *s, unsigned reg, uint32_t value);
    /* An aligned store of up to 4 bytes. False is a bus error. */
    bool (*write_cells)(STM32FlashState *s, uint32_t offset, uint32_t value,
                        unsigned size);
    /* Make the registers say that an operation has begun, or has ended. */
    void (*show_start)(STM32FlashState *s);
    void (*show_end)(STM32FlashState *s, bool failed);
    bool (*irq_level)(STM32FlashState *s);

    /* The rest is not for the F1. */
    unsigned status_register;
    bool (*is_protected)(STM32FlashState *s, uint32_t offset);
    /* Are there two banks now, and is BFB2 set? */
    bool (*can_swap_banks)(STM32FlashState *s);
    bool (*prefers_second_bank)(STM32FlashState *s);
} STM32FlashFamily;

extern const STM32FlashFamily stm32_f1_flash, stm32_f2_f4_flash, stm32_l4_flash;

/* A key register's progress */
typedef enum STM32FlashKeys {
    STM32_FLASH_NO_KEY,
    STM32_FLASH_FIRST_KEY,
    STM32_FLASH_WRONG_KEY,  /* until the next reset */
} STM32FlashKeys;

typedef struct STM32FlashWrite {
    uint32_t offset;
    uint32_t size;
    uint64_t value;         /* of a program */
    uint64_t erasing;       /* so wide as to leave no padding */
} STM32FlashWrite;

/* The cells change as it starts, since a read would wait for its end. */
typedef struct STM32FlashOperation {
    uint32_t offset;
    uint32_t size;          /* 0 while the flash is idle */
    bool erasing;
    bool is_cut_point;
    int64_t saved_left_ns;
    uint8_t *before;
} STM32FlashOperation;

typedef struct STM32FlashFile {
    AdestoDrive drive;
    STM32FlashExtras *new_extras;   /* as the factory leaves them */
    uint32_t dirty_start;
    uint32_t dirty_end;     /* 0 if the file is up to date */
    bool warned_read_only;
} STM32FlashFile;

struct STM32FlashState {
    STM32BlockState parent_obj;

    const STM32FlashFamily *family;
    STM32Register layout[STM32_FLASH_MAX_REGS];
    const STM32Signature *signature;
    STM32FlashSpan system_memory;

    uint8_t *cells;
    uint32_t size;
    union {
        STM32FlashExtras *extras;
        uint8_t *extra_cells;
    };
    uint32_t extras_size;
    uint8_t options[STM32_FLASH_OPTIONS_SIZE];  /* those in force */

    uint8_t keys[3];            /* KEYR, OPTKEYR, and the F1's KEYR2 */
    bool has_first_word;        /* of a double word, with the next two */
    uint32_t first_word;
    uint32_t first_word_offset;
    uint8_t mass_erased;        /* a bit for each bank, since the reset */

    STM32FlashOperation operation;
    QEMUTimer timer;
    int64_t last_poll_ns;
    STM32FlashFile file;

    SweepFlash sweep;
    uint64_t cut_points;        /* since the sweep last armed it */
    bool has_no_power;
    bool is_programmed;         /* so that no image of the user's need be */

    uint8_t boot_memory;
    bool banks_swapped;
    MemoryRegion rom;
    MemoryRegion physical;      /* the ROM, with ECC windows over it */
    MemoryRegion halves[2];
    MemoryRegion main;          /* the halves, perhaps swapped */
    MemoryRegion at_zero[STM32_BOOT_SRAM + 1];
    MemoryRegion system_region;
    MemoryRegion signature_region;
    STM32FlashArea areas[STM32_FLASH_AREA_COUNT];
    MemoryRegion *ecc_windows;  /* made when first needed */
};

static inline STM32FlashState *stm32_flash_of(STM32SocState *soc)
{
    return STM32_FLASH(stm32_soc_next_block(soc, TYPE_STM32_FLASH, NULL));
}

static inline uint8_t *stm32_flash_cells(STM32FlashState *s, uint32_t offset)
{
    return offset < s->size ? &s->cells[offset]
                            : &s->extra_cells[offset - s->size];
}

#define stm32_flash_mistake(s, ...) \
    stm32_block_log(&(s)->parent_obj, LOG_GUEST_ERROR, __VA_ARGS__)

/* flash.c */

#define STM32_FLASH_KEYS 0x45670123cdef89abULL
#define STM32_FLASH_OPTION_KEYS 0x08192a3b4c5d6e7fULL

/* Is @value the second of @keys, after the first? */
bool stm32_flash_take_key(STM32FlashState *s, unsigned which, uint64_t keys,
                          uint32_t value);
void stm32_flash_log_locked(STM32FlashState *s, const char *name,
                            const char *key_register, uint32_t value);
void stm32_flash_update_irq(STM32FlashState *s);

/* map.c */

bool stm32_flash_create_memory(STM32FlashState *s, Error **errp);
void stm32_flash_map(STM32FlashState *s);
void stm32_flash_update_map(STM32FlashState *s);
uint32_t stm32_flash_address(STM32FlashState *s, uint32_t offset);
bool stm32_flash_is_stack_pointer(uint32_t value);

/* signature.c */

bool stm32_flash_create_signature(STM32FlashState *s, Error **errp);

/* operation.c */

void stm32_flash_program(STM32FlashState *s, uint32_t offset, uint64_t value,
                         unsigned size, int64_t duration_ns);
void stm32_flash_erase(STM32FlashState *s, uint32_t offset, uint32_t size,
                       int64_t duration_ns);

/* With @erase_all, the main memory goes too, as when protection is lifted. */
void stm32_flash_set_options(STM32FlashState *s, const uint8_t *options,
                             bool erase_all, int64_t duration_ns);

/* As a debug probe does: at once, and whatever the cells held */
void stm32_flash_overwrite(STM32FlashState *s, uint32_t offset,
                           const void *data, uint32_t size);

/* Tell the translator and the file of a change to the cells. */
void stm32_flash_changed(STM32FlashState *s, uint32_t offset, uint32_t size);

/* Do @write at once, whole or as the sweep's faults would tear it. */
void stm32_flash_replay(STM32FlashState *s, const STM32FlashWrite *write,
                        bool torn);
void stm32_flash_power_off(STM32FlashState *s);

/* Stall the bus until the flash is idle. */
void stm32_flash_wait(STM32FlashState *s);
void stm32_flash_note_poll(STM32FlashState *s);
void stm32_flash_timer_expired(void *opaque);
void stm32_flash_interrupt(STM32FlashState *s, STM32Reset cause);

/* ecc.c; these do nothing in a family without it */

/* Double words that are now neither @before nor @target have become torn. */
void stm32_flash_ecc_tear(STM32FlashState *s, uint32_t offset, uint32_t size,
                          const uint8_t *before, const uint8_t *target);
void stm32_flash_ecc_mend(STM32FlashState *s, uint32_t offset, uint32_t size);
void stm32_flash_ecc_update_map(STM32FlashState *s);

/* l4.c */

void stm32_l4_flash_show_ecc_error(STM32FlashState *s, uint32_t offset);

/* file.c */

typedef enum STM32FlashStored {
    STM32_FLASH_STORED,
    STM32_FLASH_NOT_YET,
    STM32_FLASH_NOT_STORED,
} STM32FlashStored;

bool stm32_flash_open_file(STM32FlashState *s, Error **errp);
void stm32_flash_mark_dirty(STM32FlashState *s, uint32_t offset, uint32_t size);
STM32FlashStored stm32_flash_store(STM32FlashState *s);

/* sweep.c */

void stm32_flash_join_sweep(STM32FlashState *s);
void stm32_flash_announce(STM32FlashState *s, const STM32FlashWrite *write);

/* hex.c */

/* Add the data of the Intel HEX @text to QEMU's ROM images. */
bool stm32_load_hex(const char *name, const char *text, size_t length,
                    AddressSpace *as, Error **errp);

#endif
