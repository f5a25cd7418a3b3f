/*
 * The flash interface of the STM32L4 (RM0351's chapter 3)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "system/runstate.h"
#include "status.h"

enum {
    ACR, PDKEYR, KEYR, OPTKEYR, SR, CR, ECCR,
    OPTR = 0x20 / 4, PCROP1SR, PCROP1ER, WRP1AR, WRP1BR,
    PCROP2SR = 0x44 / 4, PCROP2ER, WRP2AR, WRP2BR,
};

FIELD(SR, PROGERR, 3, 1)
FIELD(SR, SIZERR, 6, 1)
FIELD(SR, ERRORS, 3, 7)
FIELD(CR, PER, 1, 1)
FIELD(CR, MER1, 2, 1)
FIELD(CR, PNB, 3, 8)
FIELD(CR, BKER, 11, 1)
FIELD(CR, MER2, 15, 1)
FIELD(CR, OPTSTRT, 17, 1)
FIELD(CR, FSTPG, 18, 1)
FIELD(CR, OBL_LAUNCH, 27, 1)
FIELD(CR, OPTLOCK, 30, 1)
FIELD(ECCR, ADDR_ECC, 0, 19)
FIELD(ECCR, BK_ECC, 19, 1)
FIELD(ECCR, ECCD, 31, 1)
FIELD(OPTR, RDP, 0, 8)
FIELD(OPTR, IWDG_SW, 16, 1)
FIELD(OPTR, IWDG_STOP, 17, 1)
FIELD(OPTR, IWDG_STDBY, 18, 1)
FIELD(OPTR, BFB2, 20, 1)
FIELD(OPTR, DUALBANK, 21, 1)
FIELD(WRP, STRT, 0, 8)
FIELD(WRP, END, 16, 8)

#define CR_PROGRAMS (R_CR_PG_MASK | R_CR_FSTPG_MASK)
#define CR_MASS_ERASES (R_CR_MER1_MASK | R_CR_MER2_MASK)
#define CR_ERASES (R_CR_PER_MASK | CR_MASS_ERASES)

#define PAGE (2 * KiB)

/* The datasheet's typical times */
#define PROGRAM_NS 81690
#define FAST_PROGRAM_NS (1910000 / 32)
#define PAGE_ERASE_NS 22020000
#define MASS_ERASE_NS 22130000

/* The option registers' reset values are as ST ships them. */
static const STM32Register layout[] = {
    /*             name        reset       writable    cleared by 1 */
    [ACR] =      { "ACR",      0x00000600, 0x00005f07 },
    [PDKEYR] =   { "PDKEYR" },
    [KEYR] =     { "KEYR" },
    [OPTKEYR] =  { "OPTKEYR" },
    [SR] =       { "SR",       0x00000000, 0x00000000, 0x0000c3fb },
    [CR] =       { "CR",       0xc0000000, 0xc7048fff },
    [ECCR] =     { "ECCR",     0x00000000, 0x01000000, 0xc0000000 },
    [OPTR] =     { "OPTR",     0xffeff8aa, 0x03bf77ff },
    [PCROP1SR] = { "PCROP1SR", 0xffffffff, 0x0000ffff },
    [PCROP1ER] = { "PCROP1ER", 0x0fff0000, 0x8000ffff },
    [WRP1AR] =   { "WRP1AR",   0xff00ffff, 0x00ff00ff },
    [WRP1BR] =   { "WRP1BR",   0xff00ffff, 0x00ff00ff },
    [PCROP2SR] = { "PCROP2SR", 0xffffffff, 0x0000ffff },
    [PCROP2ER] = { "PCROP2ER", 0xffff0000, 0x0000ffff },
    [WRP2AR] =   { "WRP2AR",   0xff00ffff, 0x00ff00ff },
    [WRP2BR] =   { "WRP2BR",   0xff00ffff, 0x00ff00ff },
};

static const STM32Signature signature = {
    .base = 0x1fff7400, .uid = 0x1fff7590, .flash_size = 0x1fff75e0,
    .calibration = { { 0x1fff75aa, STM32_L4_VREFINT_CAL },
                     { 0x1fff75a8, STM32_L4_TS_CAL1 },
                     { 0x1fff75ca, STM32_L4_TS_CAL2 } },
};

static unsigned next_option(unsigned reg)
{
    return reg == WRP1BR ? PCROP2SR : reg + 1;
}

/* Each register has a double word: its value, and then the complement. */
static size_t option_index(unsigned reg)
{
    return (size_t)(reg - OPTR) * 8;
}

QEMU_BUILD_BUG_ON((PCROP2SR - 1 - OPTR) * 8 != STM32_FLASH_BANK_2_OPTIONS);

static void encode_option(uint8_t *options, unsigned reg, uint32_t value)
{
    stq_le_p(&options[option_index(reg)], deposit64(value, 32, 32, ~value));
}

static uint32_t option_in_force(STM32FlashState *s, unsigned reg)
{
    return ldl_le_p(&s->options[option_index(reg)]);
}

static void l4_describe(STM32FlashState *s)
{
    uint32_t options_size = option_index(WRP1BR + 1);

    stm32_block_set_layout(&s->parent_obj, layout, ARRAY_SIZE(layout));
    s->signature = &signature;
    s->system_memory = (STM32FlashSpan) { 0x1fff0000, 28 * KiB };
    s->areas[STM32_FLASH_OTP].span = (STM32FlashSpan) { 0x1fff7000, KiB };
    s->areas[STM32_FLASH_OPTIONS_1].span =
        (STM32FlashSpan) { 0x1fff7800, options_size };
    s->areas[STM32_FLASH_OPTIONS_2].span =
        (STM32FlashSpan) { 0x1ffff800, options_size };
    for (unsigned reg = OPTR; reg <= WRP2BR; reg = next_option(reg)) {
        encode_option(s->extras->options, reg, layout[reg].reset);
    }
}

static void l4_show_options(STM32FlashState *s)
{
    for (unsigned reg = OPTR; reg <= WRP2BR; reg = next_option(reg)) {
        s->parent_obj.regs[reg] = option_in_force(s, reg);
    }
}

static bool l4_has_two_banks(STM32FlashState *s)
{
    return s->size == MiB || option_in_force(s, OPTR) & R_OPTR_DUALBANK_MASK;
}

static bool l4_prefers_second_bank(STM32FlashState *s)
{
    return option_in_force(s, OPTR) & R_OPTR_BFB2_MASK;
}

bool stm32_flash_freezes_iwdg(STM32SocState *soc, bool in_standby)
{
    STM32FlashState *s = stm32_flash_of(soc);
    uint32_t runs = in_standby ? R_OPTR_IWDG_STDBY_MASK : R_OPTR_IWDG_STOP_MASK;

    return s->parent_obj.family == STM32_L4 &&
           !(option_in_force(s, OPTR) & runs);
}

/* Until ECCD is cleared, a new error is not reported. */
void stm32_l4_flash_show_ecc_error(STM32FlashState *s, uint32_t offset)
{
    uint32_t bank_size = stm32_flash_bank_size(s);
    STM32BlockState *block = &s->parent_obj;
    uint32_t *eccr = &block->regs[ECCR];

    if (*eccr & R_ECCR_ECCD_MASK) {
        return;
    }
    *eccr = FIELD_DP32(*eccr, ECCR, ADDR_ECC, offset % bank_size);
    *eccr = FIELD_DP32(*eccr, ECCR, BK_ECC, offset / bank_size);
    *eccr |= R_ECCR_ECCD_MASK;
    stm32_flash_mistake(s, "the double word at 0x%08x was torn, so reading it "
                        "is an ECC error and raises the NMI",
                        stm32_flash_address(s, offset));
    qemu_irq_pulse(qdev_get_gpio_in_named(DEVICE(&block->soc->armv7m), "NMI",
                                          0));
}

static bool check_no_old_errors(STM32FlashState *s)
{
    uint32_t errors = s->parent_obj.regs[SR] & R_SR_ERRORS_MASK;

    if (errors) {
        stm32_flash_set_error(s, R_SR_PGSERR_MASK);
        stm32_flash_mistake(s, "nothing is written until the errors 0x%x of an "
                            "earlier write are cleared in SR (PGSERR)", errors);
    }
    return !errors;
}

static bool l4_is_protected(STM32FlashState *s, uint32_t offset)
{
    uint32_t bank_size = stm32_flash_bank_size(s);
    unsigned first_area = offset < bank_size ? WRP1AR : WRP2AR;
    uint32_t page = offset % bank_size / PAGE;

    if (offset >= s->size) {
        return offset < STM32_FLASH_EXTRA(s, otp);
    }
    for (unsigned reg = first_area; reg < first_area + 2; reg++) {
        uint32_t area = option_in_force(s, reg);

        if (page >= FIELD_EX32(area, WRP, STRT) &&
            page <= FIELD_EX32(area, WRP, END)) {
            return true;
        }
    }
    return false;
}

static void erase_page(STM32FlashState *s, uint32_t cr)
{
    uint32_t bank_size = stm32_flash_bank_size(s);
    uint32_t page = FIELD_EX32(cr, CR, PNB);
    uint32_t offset = FIELD_EX32(cr, CR, BKER) * bank_size + page * PAGE;

    if (page >= bank_size / PAGE || offset >= s->size) {
        stm32_flash_set_error(s, R_SR_PGSERR_MASK);
        stm32_flash_mistake(s, "this MCU has no page %u in bank %u (PGSERR)",
                            page, FIELD_EX32(cr, CR, BKER) + 1);
    } else if (stm32_flash_check_unprotected(s, offset, PAGE)) {
        stm32_flash_erase(s, offset, PAGE, PAGE_ERASE_NS);
    }
}

static void start_erase(STM32FlashState *s, uint32_t cr)
{
    uint32_t bank_size = stm32_flash_bank_size(s);
    bool first = cr & R_CR_MER1_MASK;
    bool second = cr & R_CR_MER2_MASK && l4_has_two_banks(s);
    uint32_t offset = first ? 0 : bank_size;
    uint32_t size = (first + second) * bank_size;

    if (cr & CR_PROGRAMS || !(cr & R_CR_PER_MASK) == !size) {
        stm32_flash_set_error(s, R_SR_PGSERR_MASK);
        stm32_flash_mistake(s, "STRT needs either PER or a bank's MER, and "
                            "neither PG nor FSTPG, but CR is 0x%08x (PGSERR)",
                            cr);
    } else if (!size) {
        erase_page(s, cr);
    } else if (stm32_flash_check_unprotected(s, offset, size)) {
        s->mass_erased |= first | second << 1;
        stm32_flash_erase(s, offset, size, MASS_ERASE_NS);
    }
}

static void program_options(STM32FlashState *s)
{
    const uint32_t *regs = s->parent_obj.regs;
    uint32_t old_level = FIELD_EX32(option_in_force(s, OPTR), OPTR, RDP);
    uint32_t new_level = FIELD_EX32(regs[OPTR], OPTR, RDP);
    uint8_t options[STM32_FLASH_OPTIONS_SIZE];

    if (!stm32_flash_check_options_free(s, old_level)) {
        return;
    }
    memset(options, STM32_FLASH_ERASED, sizeof(options));
    for (unsigned reg = OPTR; reg <= WRP2BR; reg = next_option(reg)) {
        encode_option(options, reg, regs[reg]);
    }
    stm32_flash_set_options(s, options,
                            old_level != RDP_LEVEL_0 &&
                            new_level == RDP_LEVEL_0, PAGE_ERASE_NS);
}

static void start_option_command(STM32FlashState *s, uint32_t value)
{
    STM32BlockState *block = &s->parent_obj;

    if (block->regs[CR] & R_CR_OPTLOCK_MASK) {
        stm32_flash_mistake(s, "OPTSTRT and OBL_LAUNCH are ignored until the "
                            "two keys are written to OPTKEYR");
    } else if (value & R_CR_OBL_LAUNCH_MASK) {
        stm32_soc_set_reset_cause(block->soc, STM32_RESET_OPTION_BYTES);
        qemu_system_reset_request(SHUTDOWN_CAUSE_GUEST_RESET);
    } else if (check_no_old_errors(s)) {
        program_options(s);
    }
}

static void write_control(STM32FlashState *s, uint32_t value)
{
    uint32_t *regs = s->parent_obj.regs;

    stm32_flash_wait(s);
    if (regs[CR] & R_CR_LOCK_MASK) {
        if (value & ~regs[CR]) {
            stm32_flash_log_locked(s, "CR", "KEYR", value);
        }
        return;
    }
    if (value & R_CR_LOCK_MASK || regs[CR] & R_CR_OPTLOCK_MASK) {
        value |= R_CR_OPTLOCK_MASK;
    }
    stm32_block_store(&s->parent_obj, CR, value);
    if (s->has_first_word && !(value & CR_PROGRAMS)) {
        s->has_first_word = false;
        stm32_flash_mistake(s, "the word for 0x%08x is lost, because this "
                            "flash programs only double words",
                            stm32_flash_address(s, s->first_word_offset));
    }
    if (value & (R_CR_OPTSTRT_MASK | R_CR_OBL_LAUNCH_MASK)) {
        start_option_command(s, value);
    } else if (value & R_CR_STRT_MASK && check_no_old_errors(s)) {
        start_erase(s, value);
    }
}

static void l4_write_register(STM32FlashState *s, unsigned reg, uint32_t value)
{
    uint32_t *regs = s->parent_obj.regs;

    if (reg == KEYR) {
        if (stm32_flash_take_key(s, 0, STM32_FLASH_KEYS, value)) {
            regs[CR] &= ~R_CR_LOCK_MASK;
        }
    } else if (reg == OPTKEYR && regs[CR] & R_CR_LOCK_MASK) {
        stm32_flash_mistake(s, "OPTKEYR is ignored until the two keys are "
                            "written to KEYR");
    } else if (reg == OPTKEYR) {
        if (stm32_flash_take_key(s, 1, STM32_FLASH_OPTION_KEYS, value)) {
            regs[CR] &= ~R_CR_OPTLOCK_MASK;
        }
    } else if (reg == CR) {
        write_control(s, value);
    } else if (reg >= OPTR && regs[CR] & R_CR_OPTLOCK_MASK) {
        stm32_flash_log_locked(s, layout[reg].name, "OPTKEYR", value);
    } else {
        stm32_block_store(&s->parent_obj, reg, value);
    }
}

static void program(STM32FlashState *s, uint32_t offset, uint64_t value)
{
    uint32_t bank_size = stm32_flash_bank_size(s);
    uint32_t address = stm32_flash_address(s, offset);
    bool fast = s->parent_obj.regs[CR] & R_CR_FSTPG_MASK;

    if (!check_no_old_errors(s) ||
        !stm32_flash_check_unprotected(s, offset, 8)) {
        return;
    }
    if (fast && !(s->mass_erased & BIT(offset / bank_size))) {
        stm32_flash_set_error(s, R_SR_PGSERR_MASK);
        stm32_flash_mistake(s, "a fast program of 0x%08x needs a mass erase of "
                            "its bank first (PGSERR)", address);
    } else if (value && ldq_le_p(stm32_flash_cells(s, offset)) != UINT64_MAX) {
        stm32_flash_set_error(s, R_SR_PROGERR_MASK);
        stm32_flash_mistake(s, "0x%08x is not erased, so it keeps its value "
                            "(PROGERR)", address);
    } else {
        stm32_flash_program(s, offset, value, 8,
                            fast ? FAST_PROGRAM_NS : PROGRAM_NS);
    }
}

static bool l4_write_cells(STM32FlashState *s, uint32_t offset, uint32_t value,
                           unsigned size)
{
    uint32_t cr = s->parent_obj.regs[CR];
    uint32_t address = stm32_flash_address(s, offset);
    bool had_first = s->has_first_word;

    s->has_first_word = false;
    if (cr & R_CR_LOCK_MASK || !(cr & CR_PROGRAMS) || cr & CR_ERASES) {
        stm32_flash_set_error(s, R_SR_PGSERR_MASK);
        stm32_flash_mistake(s, "a write to 0x%08x is ignored, because %s "
                            "(PGSERR)", address,
                            cr & R_CR_LOCK_MASK ? "the flash is locked" :
                            cr & CR_PROGRAMS ? "PER or MER is still set"
                                             : "PG is not set");
    } else if (size != 4) {
        stm32_flash_set_error(s, R_SR_SIZERR_MASK | R_SR_PGAERR_MASK);
        stm32_flash_mistake(s, "a write of %u bits to 0x%08x is ignored, "
                            "because this flash programs only double words "
                            "(SIZERR)", size * 8, address);
    } else if (had_first ? offset != s->first_word_offset + 4 : offset % 8) {
        stm32_flash_set_error(s, R_SR_PGAERR_MASK);
        stm32_flash_mistake(s, "the write to 0x%08x is no half of an aligned "
                            "double word (PGAERR)", address);
    } else if (had_first) {
        program(s, offset - 4, deposit64(s->first_word, 32, 32, value));
    } else {
        s->has_first_word = true;
        s->first_word = value;
        s->first_word_offset = offset;
    }
    return true;
}

const STM32FlashFamily stm32_l4_flash = {
    .has_ecc = true,
    .loads_options_at_power_on = true,
    .software_iwdg_bit = R_OPTR_IWDG_SW_SHIFT,
    .describe = l4_describe,
    .show_options = l4_show_options,
    .write_register = l4_write_register,
    .write_cells = l4_write_cells,
    .show_start = stm32_flash_show_start,
    .show_end = stm32_flash_show_end,
    .irq_level = stm32_flash_irq_level,
    .status_register = SR,
    .is_protected = l4_is_protected,
    .can_swap_banks = l4_has_two_banks,
    .prefers_second_bank = l4_prefers_second_bank,
};
