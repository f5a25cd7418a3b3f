/*
 * The flash interface of the STM32F2 and F4 (PM0059, and RM0090's chapter 3)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "status.h"

enum { ACR, KEYR, OPTKEYR, SR, CR, OPTCR, OPTCR1 };

FIELD(SR, PGPERR, 6, 1)
FIELD(CR, SER, 1, 1)
FIELD(CR, MER, 2, 1)
FIELD(CR, SNB, 3, 4)
FIELD(CR, SNB_BANK, 7, 1)
FIELD(CR, PSIZE, 8, 2)
FIELD(CR, MER1, 15, 1)
FIELD(OPTCR, OPTLOCK, 0, 1)
FIELD(OPTCR, OPTSTRT, 1, 1)
FIELD(OPTCR, BFB2, 4, 1)
FIELD(OPTCR, WDG_SW, 5, 1)
FIELD(OPTCR, RDP, 8, 8)
FIELD(OPTCR, NWRP, 16, 12)
FIELD(OPTCR, DB1M, 30, 1)
FIELD(OPTCR, SPRMOD, 31, 1)

/* Where the option bytes keep each half of OPTCR, and the top of OPTCR1 */
#define OPTIONS_LOW 0
#define OPTIONS_HIGH 8
#define OPTIONS_BANK_2 (STM32_FLASH_BANK_2_OPTIONS + OPTIONS_HIGH)

#define OTP_SIZE 512
#define OTP_BLOCK 32

#define SMALL_SECTOR (16 * KiB)
#define MIDDLE_SECTOR (64 * KiB)
#define LARGE_SECTOR (128 * KiB)

#define PROGRAM_NS (16 * SCALE_US)

/* The datasheet's typical times, for each PSIZE */
static const struct {
    uint32_t size;
    uint16_t ms[4];
} erase_times[] = {
    { SMALL_SECTOR,  { 400,   300,   250,  230 } },
    { MIDDLE_SECTOR, { 1200,  700,   550,  490 } },
    { LARGE_SECTOR,  { 2000,  1300,  1000, 875 } },
    { 256 * KiB,     { 4000,  2750,  2000, 1750 } },
    { 512 * KiB,     { 8000,  5500,  4000, 3450 } },
    { UINT32_MAX,    { 16000, 11000, 8000, 6900 } },
};

static const STM32Register layout[] = {
    /*            name       reset       writable    cleared by 1 */
    [ACR] =     { "ACR",     0x00000000, 0x00001f07 },
    [KEYR] =    { "KEYR" },
    [OPTKEYR] = { "OPTKEYR" },
    [SR] =      { "SR",      0x00000000, 0x00000000, 0x000001f3 },
    [CR] =      { "CR",      0x80000000, 0x8300037f },
    [OPTCR] =   { "OPTCR",   0x0fffaaed, 0x0fffffed },
    [OPTCR1] =  { "OPTCR1",  0x0fff0000, 0x0fff0000 },
};

static const STM32Signature f2_signature = {
    .base = 0x1fff7800, .uid = 0x1fff7a10, .flash_size = 0x1fff7a22,
};

static const STM32Signature f4_signature = {
    .base = 0x1fff7800, .uid = 0x1fff7a10, .flash_size = 0x1fff7a22,
    .calibration = { { 0x1fff7a2a, STM32_F4_VREFINT_CAL },
                     { 0x1fff7a2c, STM32_F4_TS_CAL1 },
                     { 0x1fff7a2e, STM32_F4_TS_CAL2 } },
};

static void encode_options(uint8_t *options, uint32_t optcr, uint32_t optcr1)
{
    stw_le_p(&options[OPTIONS_LOW],
             optcr | R_OPTCR_OPTLOCK_MASK | R_OPTCR_OPTSTRT_MASK);
    stw_le_p(&options[OPTIONS_HIGH], optcr >> 16);
    stw_le_p(&options[OPTIONS_BANK_2], optcr1 >> 16);
}

/* The options in force, as the OPTCR of @bank shows them */
static uint32_t options_of(STM32FlashState *s, int bank)
{
    uint32_t high = lduw_le_p(&s->options[bank ? OPTIONS_BANK_2
                                               : OPTIONS_HIGH]);

    return (high << 16 | lduw_le_p(&s->options[OPTIONS_LOW])) &
           s->layout[OPTCR + bank].writable;
}

static void f4_describe(STM32FlashState *s)
{
    STM32SocState *soc = s->parent_obj.soc;
    bool two_banks = stm32_soc_has(soc, STM32_TWO_BANKS);

    memcpy(s->layout, layout, sizeof(layout));
    if (stm32_soc_has(soc, STM32_PCROP)) {
        s->layout[ACR].writable |= 0xf;
        s->layout[OPTCR].writable |= R_OPTCR_SPRMOD_MASK;
    }
    if (two_banks) {
        s->layout[CR].writable |= R_CR_SNB_BANK_MASK | R_CR_MER1_MASK;
        s->layout[OPTCR].writable |= R_OPTCR_BFB2_MASK | R_OPTCR_DB1M_MASK;
        s->areas[STM32_FLASH_OPTIONS_2].span =
            (STM32FlashSpan) { 0x1ffec000, 16 };
    }
    stm32_block_set_layout(&s->parent_obj, s->layout,
                           two_banks ? OPTCR1 + 1 : OPTCR + 1);
    s->signature = s->parent_obj.family == STM32_F2 ? &f2_signature
                                                    : &f4_signature;
    s->system_memory = (STM32FlashSpan) { 0x1fff0000, 30 * KiB };
    s->areas[STM32_FLASH_OTP].span =
        (STM32FlashSpan) { 0x1fff7800, OTP_SIZE + OTP_SIZE / OTP_BLOCK };
    s->areas[STM32_FLASH_OPTIONS_1].span = (STM32FlashSpan) { 0x1fffc000, 16 };
    encode_options(s->extras->options, layout[OPTCR].reset,
                   layout[OPTCR1].reset);
}

static void f4_show_options(STM32FlashState *s)
{
    STM32BlockState *block = &s->parent_obj;

    for (unsigned reg = OPTCR; reg < block->num_regs; reg++) {
        block->regs[reg] = options_of(s, reg == OPTCR1);
    }
    block->regs[OPTCR] |= R_OPTCR_OPTLOCK_MASK;
}

static bool f4_has_two_banks(STM32FlashState *s)
{
    return s->size > MiB ||
           (s->size == MiB && options_of(s, 0) & R_OPTCR_DB1M_MASK);
}

static bool f4_prefers_second_bank(STM32FlashState *s)
{
    return options_of(s, 0) & R_OPTCR_BFB2_MASK;
}

/* A bank has four small sectors, a middle one, and then large ones. */
static uint32_t sector_start(uint32_t sector)
{
    return sector <= 4 ? sector * SMALL_SECTOR : (sector - 4) * LARGE_SECTOR;
}

static uint32_t sector_at(uint32_t offset)
{
    return offset < MIDDLE_SECTOR ? offset / SMALL_SECTOR
                                  : 4 + offset / LARGE_SECTOR;
}

/* With SPRMOD, a 1 in nWRP protects. */
static bool f4_is_protected(STM32FlashState *s, uint32_t offset)
{
    uint32_t bank_size = stm32_flash_bank_size(s);
    uint32_t otp = offset - STM32_FLASH_EXTRA(s, otp);
    uint32_t options;

    if (offset >= s->size) {
        return offset < STM32_FLASH_EXTRA(s, otp) ||
               (otp < OTP_SIZE && s->extras->otp[OTP_SIZE + otp / OTP_BLOCK] !=
                                  STM32_FLASH_ERASED);
    }
    options = options_of(s, offset >= bank_size);
    return extract32(options, R_OPTCR_NWRP_SHIFT +
                              sector_at(offset % bank_size), 1) ==
           FIELD_EX32(options_of(s, 0), OPTCR, SPRMOD);
}

static int64_t erase_ns(STM32FlashState *s, uint32_t size)
{
    size_t row = 0;

    while (size > erase_times[row].size) {
        row++;
    }
    return (int64_t)SCALE_MS *
           erase_times[row].ms[FIELD_EX32(s->parent_obj.regs[CR], CR, PSIZE)];
}

static void erase(STM32FlashState *s, uint32_t offset, uint32_t size)
{
    if (stm32_flash_check_unprotected(s, offset, size)) {
        stm32_flash_erase(s, offset, size, erase_ns(s, size));
    }
}

static void erase_sector(STM32FlashState *s, uint32_t cr)
{
    uint32_t bank_size = stm32_flash_bank_size(s);
    uint32_t sector = FIELD_EX32(cr, CR, SNB);
    uint32_t bank = cr & R_CR_SNB_BANK_MASK ? bank_size : 0;
    uint32_t start = sector_start(sector);

    if (bank >= s->size || start >= bank_size) {
        stm32_flash_set_error(s, R_SR_WRPERR_MASK);
        stm32_flash_mistake(s, "SNB is %u, and this MCU has no such sector "
                            "(WRPERR)", extract32(cr, R_CR_SNB_SHIFT, 5));
        return;
    }
    erase(s, bank + start, sector_start(sector + 1) - start);
}

static void start_erase(STM32FlashState *s, uint32_t cr)
{
    uint32_t bank_size = stm32_flash_bank_size(s);
    bool first = cr & R_CR_MER_MASK;
    bool second = cr & R_CR_MER1_MASK && f4_has_two_banks(s);

    if (cr & R_CR_SER_MASK && (first || second)) {
        stm32_flash_set_error(s, R_SR_WRPERR_MASK);
        stm32_flash_mistake(s, "STRT erases nothing, because both SER and MER "
                            "are set (WRPERR)");
    } else if (cr & R_CR_SER_MASK) {
        erase_sector(s, cr);
    } else if (first || second) {
        erase(s, first ? 0 : bank_size, (first + second) * bank_size);
    } else {
        stm32_flash_mistake(s, "STRT erases nothing without SER or MER");
    }
}

static void write_control(STM32FlashState *s, uint32_t value)
{
    uint32_t *regs = s->parent_obj.regs;

    stm32_flash_wait(s);
    if (!(regs[CR] & R_CR_LOCK_MASK)) {
        stm32_block_store(&s->parent_obj, CR, value);
        s->has_first_word &= !!(value & R_CR_PG_MASK);
        if (value & R_CR_STRT_MASK) {
            start_erase(s, regs[CR]);
        }
    } else if (value & ~regs[CR]) {
        stm32_flash_log_locked(s, "CR", "KEYR", value);
    }
}

static void program_options(STM32FlashState *s)
{
    STM32BlockState *block = &s->parent_obj;
    uint32_t old_level = FIELD_EX32(options_of(s, 0), OPTCR, RDP);
    uint32_t new_level = FIELD_EX32(block->regs[OPTCR], OPTCR, RDP);

    if (!stm32_flash_check_options_free(s, old_level)) {
        return;
    }
    encode_options(s->options, block->regs[OPTCR],
                   block->num_regs > OPTCR1 ? block->regs[OPTCR1]
                                            : layout[OPTCR1].reset);
    stm32_flash_set_options(s, s->options,
                            old_level != RDP_LEVEL_0 &&
                            new_level == RDP_LEVEL_0,
                            erase_ns(s, SMALL_SECTOR));
}

static void write_options(STM32FlashState *s, unsigned reg, uint32_t value)
{
    uint32_t *regs = s->parent_obj.regs;

    stm32_flash_wait(s);
    if (!(regs[OPTCR] & R_OPTCR_OPTLOCK_MASK)) {
        stm32_block_store(&s->parent_obj, reg, value);
        if (reg == OPTCR && value & R_OPTCR_OPTSTRT_MASK) {
            program_options(s);
        }
    } else if (value != regs[reg]) {
        stm32_flash_log_locked(s, layout[reg].name, "OPTKEYR", value);
    }
}

static void f4_write_register(STM32FlashState *s, unsigned reg, uint32_t value)
{
    uint32_t *regs = s->parent_obj.regs;

    switch (reg) {
    case KEYR:
        if (stm32_flash_take_key(s, 0, STM32_FLASH_KEYS, value)) {
            regs[CR] &= ~R_CR_LOCK_MASK;
        }
        break;
    case OPTKEYR:
        if (stm32_flash_take_key(s, 1, STM32_FLASH_OPTION_KEYS, value)) {
            regs[OPTCR] &= ~R_OPTCR_OPTLOCK_MASK;
        }
        break;
    case CR:
        write_control(s, value);
        break;
    case OPTCR:
    case OPTCR1:
        write_options(s, reg, value);
        break;
    default:
        stm32_block_store(&s->parent_obj, reg, value);
    }
}

static void program(STM32FlashState *s, uint32_t offset, uint64_t value,
                    unsigned size)
{
    uint64_t old = ldn_le_p(stm32_flash_cells(s, offset), size);

    if (!stm32_flash_check_unprotected(s, offset, size)) {
        return;
    }
    if (value & ~old) {
        stm32_flash_mistake(s, "0x%08x is not erased, so it becomes 0x%" PRIx64
                            " and not 0x%" PRIx64,
                            stm32_flash_address(s, offset), old & value, value);
    }
    stm32_flash_program(s, offset, value, size, PROGRAM_NS);
}

/* A board would need a supply on VPP for this. */
static void write_half_of_64_bits(STM32FlashState *s, uint32_t offset,
                                  uint32_t value)
{
    bool had_first = s->has_first_word;

    s->has_first_word = !had_first && offset % 8 == 0;
    if (s->has_first_word) {
        s->first_word = value;
        s->first_word_offset = offset;
    } else if (had_first && offset == s->first_word_offset + 4) {
        program(s, offset - 4, deposit64(s->first_word, 32, 32, value), 8);
    } else {
        stm32_flash_set_error(s, R_SR_PGAERR_MASK);
        stm32_flash_mistake(s, "with PSIZE at 64 bits, the write to 0x%08x is "
                            "no half of an aligned double word (PGAERR)",
                            stm32_flash_address(s, offset));
    }
}

static bool f4_write_cells(STM32FlashState *s, uint32_t offset, uint32_t value,
                           unsigned size)
{
    uint32_t cr = s->parent_obj.regs[CR];
    uint32_t address = stm32_flash_address(s, offset);
    unsigned width = 1 << FIELD_EX32(cr, CR, PSIZE);
    uint32_t misfit = size == MIN(width, 4) ? 0 : R_SR_PGPERR_MASK;

    if (cr & R_CR_LOCK_MASK || !(cr & R_CR_PG_MASK)) {
        stm32_flash_set_error(s, R_SR_PGSERR_MASK | misfit);
        stm32_flash_mistake(s, "a write to 0x%08x is ignored, because %s "
                            "(PGSERR)", address, cr & R_CR_LOCK_MASK ?
                            "the flash is locked" : "PG is not set");
    } else if (misfit) {
        stm32_flash_set_error(s, misfit);
        stm32_flash_mistake(s, "a write of %u bits to 0x%08x is ignored, "
                            "because PSIZE says %u (PGPERR)", size * 8, address,
                            width * 8);
    } else if (width == 8) {
        write_half_of_64_bits(s, offset, value);
    } else {
        program(s, offset, value, size);
    }
    return true;
}

const STM32FlashFamily stm32_f2_f4_flash = {
    .software_iwdg_bit = R_OPTCR_WDG_SW_SHIFT,
    .describe = f4_describe,
    .show_options = f4_show_options,
    .write_register = f4_write_register,
    .write_cells = f4_write_cells,
    .show_start = stm32_flash_show_start,
    .show_end = stm32_flash_show_end,
    .irq_level = stm32_flash_irq_level,
    .status_register = SR,
    .is_protected = f4_is_protected,
    .can_swap_banks = f4_has_two_banks,
    .prefers_second_bank = f4_prefers_second_bank,
};
