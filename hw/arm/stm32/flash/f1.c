/*
 * The flash interface of the STM32F1 (PM0075, and PM0068 for the XL density)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "internal.h"

enum {
    ACR, KEYR, OPTKEYR, SR, CR, AR, OBR = 0x1c / 4, WRPR,
    KEYR2 = 0x44 / 4, SR2 = 0x4c / 4, CR2, AR2,
};

/* From a register of the first bank to the second's */
#define BANK_2 (CR2 - CR)

FIELD(ACR, PRFTBE, 4, 1)
FIELD(ACR, PRFTBS, 5, 1)
FIELD(SR, BSY, 0, 1)
FIELD(SR, PGERR, 2, 1)
FIELD(SR, WRPRTERR, 4, 1)
FIELD(SR, EOP, 5, 1)
FIELD(CR, PG, 0, 1)
FIELD(CR, PER, 1, 1)
FIELD(CR, MER, 2, 1)
FIELD(CR, OPTPG, 4, 1)
FIELD(CR, OPTER, 5, 1)
FIELD(CR, STRT, 6, 1)
FIELD(CR, LOCK, 7, 1)
FIELD(CR, OPTWRE, 9, 1)
FIELD(CR, ERRIE, 10, 1)
FIELD(CR, EOPIE, 12, 1)
FIELD(OBR, OPTERR, 0, 1)
FIELD(OBR, RDPRT, 1, 1)
FIELD(OBR, USER_AND_DATA, 2, 24)

#define SR_ERRORS (R_SR_PGERR_MASK | R_SR_WRPRTERR_MASK)

/* Each option byte is followed by its complement. */
enum { RDP, USER, DATA0, DATA1, WRP0, OPTION_COUNT = WRP0 + 4 };
#define RDP_UNPROTECTED 0xa5

#define BANK_SIZE (512 * KiB)
#define PROTECTION_UNIT (4 * KiB)

/* The datasheet gives no typical time for an erase, but 20 to 40 ms. */
#define PROGRAM_NS 52500
#define ERASE_NS (30 * SCALE_MS)

/*
 * Of ACR the F100 has only HLFCYA. The latency and prefetch bits of the other
 * F1s read back too, since libraries for the whole family check them.
 */
static const STM32Register layout[] = {
    /*            name       reset       writable    cleared by 1, by 0 */
    [ACR] =     { "ACR",     0x00000030, 0x0000001f },
    [KEYR] =    { "KEYR" },
    [OPTKEYR] = { "OPTKEYR" },
    [SR] =      { "SR",      0x00000000, 0x00000000, 0x00000034 },
    [CR] =      { "CR",      0x00000080, 0x000014b7, 0, R_CR_OPTWRE_MASK },
    [AR] =      { "AR",      0x00000000, 0xffffffff },
    [OBR] =     { "OBR" },
    [WRPR] =    { "WRPR" },
    [KEYR2] =   { "KEYR2" },
    [SR2] =     { "SR2",     0x00000000, 0x00000000, 0x00000034 },
    [CR2] =     { "CR2",     0x00000080, 0x00001487 },
    [AR2] =     { "AR2",     0x00000000, 0xffffffff },
};

static const STM32Signature signature = {
    .base = 0x1ffff400, .uid = 0x1ffff7e8, .flash_size = 0x1ffff7e0,
};

static bool has_two_banks(STM32FlashState *s)
{
    return s->size > BANK_SIZE;
}

static void f1_describe(STM32FlashState *s)
{
    memcpy(s->layout, layout, sizeof(layout));
    if (stm32_soc_has(s->parent_obj.soc, STM32_VALUE_LINE)) {
        s->layout[ACR].reset = 0;
    }
    stm32_block_set_layout(&s->parent_obj, s->layout,
                           has_two_banks(s) ? ARRAY_SIZE(layout) : WRPR + 1);
    s->signature = &signature;
    s->system_memory.size = has_two_banks(s) ? 6 * KiB : 2 * KiB;
    s->system_memory.base = 0x1ffff800 - s->system_memory.size;
    s->areas[STM32_FLASH_OPTIONS_1].span =
        (STM32FlashSpan) { 0x1ffff800, OPTION_COUNT * 2 };
    for (size_t n = 0; n < OPTION_COUNT; n++) {
        s->extras->options[2 * n] = n == RDP ? RDP_UNPROTECTED : 0xff;
        s->extras->options[2 * n + 1] = ~s->extras->options[2 * n];
    }
}

static bool option_is_sound(STM32FlashState *s, size_t n)
{
    const uint8_t *pair = &s->options[2 * n];

    return (pair[0] ^ pair[1]) == 0xff || lduw_le_p(pair) == UINT16_MAX;
}

static void f1_show_options(STM32FlashState *s)
{
    uint32_t *regs = s->parent_obj.regs;
    uint8_t bytes[OPTION_COUNT];

    for (size_t n = 0; n < OPTION_COUNT; n++) {
        bytes[n] = option_is_sound(s, n) ? s->options[2 * n] : 0xff;
        regs[OBR] |= option_is_sound(s, n) ? 0 : R_OBR_OPTERR_MASK;
    }
    regs[OBR] |= bytes[RDP] == RDP_UNPROTECTED ? 0 : R_OBR_RDPRT_MASK;
    regs[OBR] = deposit32(regs[OBR], R_OBR_USER_AND_DATA_SHIFT,
                          R_OBR_USER_AND_DATA_LENGTH, ldl_le_p(&bytes[USER]));
    regs[WRPR] = ldl_le_p(&bytes[WRP0]);
}

/* The registers of the bank that has @offset, by the first bank's names */
static uint32_t *bank_regs(STM32FlashState *s, uint32_t offset)
{
    bool second = offset >= BANK_SIZE && offset < s->size;

    return &s->parent_obj.regs[second ? BANK_2 : 0];
}

static void f1_show_start(STM32FlashState *s)
{
    uint32_t *regs = bank_regs(s, s->operation.offset);

    regs[SR] |= R_SR_BSY_MASK;
    regs[CR] |= s->operation.erasing ? R_CR_STRT_MASK : 0;
}

static void f1_show_end(STM32FlashState *s, bool failed)
{
    uint32_t *regs = bank_regs(s, s->operation.offset);

    regs[SR] &= ~R_SR_BSY_MASK;
    regs[SR] |= failed ? R_SR_PGERR_MASK : R_SR_EOP_MASK;
    regs[CR] &= ~R_CR_STRT_MASK;
}

static bool bank_irq_level(const uint32_t *regs)
{
    return (regs[SR] & R_SR_EOP_MASK && regs[CR] & R_CR_EOPIE_MASK) ||
           (regs[SR] & SR_ERRORS && regs[CR] & R_CR_ERRIE_MASK);
}

static bool f1_irq_level(STM32FlashState *s)
{
    return bank_irq_level(bank_regs(s, 0)) ||
           bank_irq_level(bank_regs(s, s->size - 1));
}

/* WRPR's last bit covers all the rest. Read protection covers the first. */
static bool check_unprotected(STM32FlashState *s, uint32_t offset,
                              uint32_t size)
{
    const uint32_t *regs = s->parent_obj.regs;
    uint32_t first = MIN(offset / PROTECTION_UNIT, 31);
    uint32_t last = MIN((offset + size - 1) / PROTECTION_UNIT, 31);
    uint32_t protected = ~regs[WRPR] | FIELD_EX32(regs[OBR], OBR, RDPRT);

    if (!extract32(protected, first, last - first + 1)) {
        return true;
    }
    bank_regs(s, offset)[SR] |= R_SR_WRPRTERR_MASK;
    stm32_flash_mistake(s, "the option bytes protect 0x%08x from writes "
                        "(WRPRTERR)", stm32_flash_address(s, offset));
    return false;
}

static void erase_page(STM32FlashState *s, uint32_t *regs)
{
    uint32_t page_size = s->size > 128 * KiB ? 2 * KiB : KiB;
    uint32_t offset = ROUND_DOWN(regs[AR] & ~STM32_FLASH_BASE, page_size);

    if (offset >= s->size || bank_regs(s, offset) != regs) {
        stm32_flash_mistake(s, "nothing is erased, because AR holds 0x%08x, "
                            "which is not in this bank of the flash", regs[AR]);
    } else if (check_unprotected(s, offset, page_size)) {
        stm32_flash_erase(s, offset, page_size, ERASE_NS);
    }
}

static void start_erase(STM32FlashState *s, uint32_t *regs)
{
    uint32_t bank = regs == s->parent_obj.regs ? 0 : BANK_SIZE;
    uint32_t bank_size = MIN(s->size - bank, BANK_SIZE);

    if (regs[CR] & R_CR_MER_MASK) {
        if (check_unprotected(s, bank, bank_size)) {
            stm32_flash_erase(s, bank, bank_size, ERASE_NS);
        }
    } else if (regs[CR] & R_CR_PER_MASK) {
        erase_page(s, regs);
    } else if (regs[CR] & R_CR_OPTER_MASK && regs[CR] & R_CR_OPTWRE_MASK) {
        stm32_flash_erase(s, STM32_FLASH_EXTRA(s, options),
                          STM32_FLASH_OPTIONS_SIZE, ERASE_NS);
    } else {
        stm32_flash_mistake(s, "STRT erases nothing without PER, MER, or OPTER "
                            "and the option keys");
    }
}

static void write_control(STM32FlashState *s, unsigned reg, uint32_t value)
{
    uint32_t *regs = &s->parent_obj.regs[reg - CR];

    stm32_flash_wait(s);
    if (!(regs[CR] & R_CR_LOCK_MASK)) {
        stm32_block_store(&s->parent_obj, reg, value);
        if (value & R_CR_STRT_MASK) {
            start_erase(s, regs);
        }
    } else if (value & ~regs[CR]) {
        stm32_flash_log_locked(s, "CR", "KEYR", value);
    }
}

static void f1_write_register(STM32FlashState *s, unsigned reg, uint32_t value)
{
    uint32_t *regs = s->parent_obj.regs;

    switch (reg) {
    case ACR:
        stm32_block_store(&s->parent_obj, ACR, value);
        regs[ACR] = FIELD_DP32(regs[ACR], ACR, PRFTBS,
                               FIELD_EX32(value, ACR, PRFTBE));
        break;
    case KEYR:
    case KEYR2:
        if (stm32_flash_take_key(s, reg == KEYR ? 0 : 2, STM32_FLASH_KEYS,
                                 value)) {
            regs[reg - KEYR + CR] &= ~R_CR_LOCK_MASK;
        }
        break;
    case OPTKEYR:
        if (stm32_flash_take_key(s, 1, STM32_FLASH_KEYS, value)) {
            regs[CR] |= R_CR_OPTWRE_MASK;
        }
        break;
    case CR:
    case CR2:
        write_control(s, reg, value);
        break;
    default:
        stm32_block_store(&s->parent_obj, reg, value);
    }
}

/* The interface makes the complement itself. */
static void program_option(STM32FlashState *s, uint32_t index, uint8_t value)
{
    uint32_t *regs = s->parent_obj.regs;
    uint8_t options[STM32_FLASH_OPTIONS_SIZE];

    memcpy(options, s->extras->options, sizeof(options));
    if (lduw_le_p(&options[index]) != UINT16_MAX) {
        regs[SR] |= R_SR_WRPRTERR_MASK;
        stm32_flash_mistake(s, "option byte %u is not erased (WRPRTERR)",
                            index / 2);
        return;
    }
    options[index] = value;
    options[index + 1] = ~value;
    stm32_flash_set_options(s, options,
                            index / 2 == RDP && value == RDP_UNPROTECTED &&
                            regs[OBR] & R_OBR_RDPRT_MASK, PROGRAM_NS);
}

static bool f1_write_cells(STM32FlashState *s, uint32_t offset, uint32_t value,
                           unsigned size)
{
    uint32_t *regs = bank_regs(s, offset);
    uint32_t address = stm32_flash_address(s, offset);
    bool is_option = offset >= s->size;
    uint32_t needed = is_option ? R_CR_OPTPG_MASK | R_CR_OPTWRE_MASK
                                : R_CR_PG_MASK;

    if (regs[CR] & R_CR_LOCK_MASK) {
        stm32_flash_mistake(s, "a write to 0x%08x is ignored, because the "
                            "flash is locked", address);
    } else if ((regs[CR] & needed) != needed) {
        stm32_flash_mistake(s, "a write to 0x%08x is ignored, because %s not "
                            "set", address,
                            is_option ? "OPTPG and OPTWRE are" : "PG is");
    } else if (regs[CR] & (R_CR_PER_MASK | R_CR_MER_MASK)) {
        stm32_flash_mistake(s, "a write to 0x%08x is ignored, because PER or "
                            "MER is still set", address);
    } else if (size != 2) {
        stm32_flash_mistake(s, "a write of %u bits to 0x%08x is a bus error, "
                            "because this flash takes only 16", size * 8,
                            address);
        return false;
    } else if (is_option) {
        program_option(s, offset - STM32_FLASH_EXTRA(s, options), value);
    } else if (!check_unprotected(s, offset, size)) {
        return true;
    } else if (value && lduw_le_p(&s->cells[offset]) != UINT16_MAX) {
        regs[SR] |= R_SR_PGERR_MASK;
        stm32_flash_mistake(s, "0x%08x is not erased, so it keeps its value "
                            "(PGERR)", address);
    } else {
        stm32_flash_program(s, offset, value, size, PROGRAM_NS);
    }
    return true;
}

const STM32FlashFamily stm32_f1_flash = {
    .software_iwdg_bit = USER * 2 * BITS_PER_BYTE,
    .describe = f1_describe,
    .show_options = f1_show_options,
    .write_register = f1_write_register,
    .write_cells = f1_write_cells,
    .show_start = f1_show_start,
    .show_end = f1_show_end,
    .irq_level = f1_irq_level,
};
