/*
 * Adesto serial flash: the NOR commands, and the AT25D parts' registers
 *
 * The handlers and actions follow the AT25DF321A's datasheet, whose sections
 * the comments cite. The table at the end gives them their opcodes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"

#define CONFIRMATION 0xd0
#define FREEZE_KEY 0x55aa40
#define WRITE_STATUS_1 0x01

enum {
    STATUS_BUSY = 1 << 0,

    STATUS1_LOCK = 1 << 7,      /* SPRL or BPL */
    STATUS1_EPE = 1 << 5,
    STATUS1_WPP = 1 << 4,
    STATUS1_SWP_ALL = 3 << 2,
    STATUS1_SWP_SOME = 1 << 2,
    STATUS1_BP0 = 1 << 2,
    STATUS1_WEL = 1 << 1,
    STATUS1_GLOBAL = 0xf << 2,  /* written as 1111 protects all, as 0000 none */

    STATUS2_RSTE = 1 << 4,
    STATUS2_SLE = 1 << 3,
    STATUS2_PS = 1 << 2,
    STATUS2_ES = 1 << 1,
};

/* What a command that carries one data byte needs */
#define BYTE_WRITE (ADESTO_NEEDS_WRITE_ENABLE | ADESTO_NEEDS_DATA)

static uint8_t data_byte(const AdestoChip *chip)
{
    return chip->state.tx.first_bytes[0];
}

/* Without D0h as its first data byte, the command is dropped (N2). */
static bool is_confirmed(AdestoChip *chip)
{
    if (data_byte(chip) != CONFIRMATION) {
        adesto_drop(chip, ADESTO_NOT_CONFIRMED);
        return false;
    }
    return true;
}

static uint32_t addressed_sector(const AdestoChip *chip)
{
    return adesto_addressed_page(chip) / chip->part->sector_pages;
}

/* Read, program and erase (sections 7 and 8) */

/* One byte takes tBP, and two or more the full tPP (N15). */
static void program_sent_bytes(AdestoChip *chip)
{
    AdestoOperation *op =
        adesto_start_program(chip, chip->state.latch, ADESTO_SENT_BYTES);

    if (op && chip->state.tx.count == 1) {
        adesto_set_duration(op, adesto_duration(chip, ADESTO_T_BYTE_PROGRAM));
    }
}

/* How many pages a block erase takes; 0 for any other @action */
uint32_t adesto_nor_block_pages(const AdestoChip *chip,
                                const AdestoAction *action)
{
    const uint32_t pages[ADESTO_T_COUNT] = {
        [ADESTO_T_PAGE_ERASE] = 1,
        [ADESTO_T_BLOCK_ERASE] = chip->part->block_pages,
        [ADESTO_T_32K_ERASE] = 32 * 1024 / adesto_page_size(chip),
        [ADESTO_T_SECTOR_ERASE] = chip->part->sector_pages,
    };

    return pages[action->time];
}

static void erase_block(AdestoChip *chip)
{
    const AdestoAction *action = chip->state.tx.command->action;

    adesto_erase_aligned(chip, adesto_nor_block_pages(chip, action));
}

/* One sector that cannot be written refuses the whole erase (section 8.4). */
static void erase_all_or_nothing(AdestoChip *chip)
{
    for (uint32_t page = 0; page < chip->part->pages;
         page += chip->part->sector_pages) {
        if (!adesto_may_write(chip, adesto_part_sector_at(chip->part, page))) {
            return;
        }
    }
    adesto_erase_chip(chip);
}

/* With strict=on, the status does not change until tRES is over (N29). */
static void start_resuming(AdestoChip *chip)
{
    int64_t delay = adesto_resume(chip);

    adesto_start_guard(chip, ADESTO_GUARD_RESUME, delay);
    if (chip->config.strict) {
        chip->state.running_since += delay;
        chip->state.resumes_at += delay;
    }
}

const AdestoAction adesto_nor_read = {
    .addressing = ADESTO_ARRAY_ADDRESS,
    .heard = ADESTO_WHILE_SUSPENDED,
    .out = adesto_read_array,
};

const AdestoAction adesto_nor_program = {
    .addressing = ADESTO_ARRAY_ADDRESS,
    .heard = ADESTO_WHILE_ERASE_SUSPENDED,
    .flags = BYTE_WRITE | ADESTO_PROGRAMS | ADESTO_SUSPENDABLE,
    .time = ADESTO_T_PROGRAM,
    .topic = ADESTO_ON_PROGRAM,
    .in = adesto_latch_page,
    .run = program_sent_bytes,
    .finish = adesto_finish_write,
};

#define BLOCK_ERASE(duration) { \
    .addressing = ADESTO_PAGE_ADDRESS, \
    .flags = ADESTO_NEEDS_WRITE_ENABLE | ADESTO_ERASES | ADESTO_SUSPENDABLE, \
    .time = (duration), \
    .run = erase_block, \
    .finish = adesto_finish_write, \
}

static const AdestoAction erase_page = BLOCK_ERASE(ADESTO_T_PAGE_ERASE);
const AdestoAction adesto_nor_erase_4k = BLOCK_ERASE(ADESTO_T_BLOCK_ERASE);
const AdestoAction adesto_nor_erase_32k = BLOCK_ERASE(ADESTO_T_32K_ERASE);
const AdestoAction adesto_nor_erase_sector = BLOCK_ERASE(ADESTO_T_SECTOR_ERASE);

/* Unlike the block erases, it cannot be suspended (N27). */
const AdestoAction adesto_nor_erase_chip = {
    .flags = ADESTO_NEEDS_WRITE_ENABLE | ADESTO_ERASES,
    .time = ADESTO_T_CHIP_ERASE,
    .run = erase_all_or_nothing,
    .finish = adesto_finish_write,
};

static const AdestoAction suspend = {
    .heard = ADESTO_WHILE_BUSY | ADESTO_WHILE_ERASE_SUSPENDED,
    .run = adesto_suspend,
};

const AdestoAction adesto_nor_resume = {
    .heard = ADESTO_WHILE_SUSPENDED,
    .run = start_resuming,
};

/* Write enable and protection (section 9) */

void adesto_set_write_enable(AdestoChip *chip)
{
    chip->state.status.write_enabled = true;
}

void adesto_clear_write_enable(AdestoChip *chip)
{
    chip->state.status.write_enabled = false;
}

/* A suspend ignores what it bars, but aborts this one (section 9.5, N30). */
static bool is_global_protect_in_suspend(const AdestoChip *chip)
{
    const AdestoTransaction *tx = &chip->state.tx;

    return adesto_made(tx, ADESTO_SUSPENDED) && tx->opcode == WRITE_STATUS_1 &&
           (data_byte(chip) & STATUS1_GLOBAL) == STATUS1_GLOBAL;
}

/*
 * A write that was heard spends WEL, whatever becomes of it (section 11.1.5,
 * N3). So does any command that ends while HOLD# is low (N5).
 */
bool adesto_spends_write_enable(const AdestoChip *chip)
{
    const AdestoState *state = &chip->state;
    const AdestoCommand *command = state->tx.command;
    bool hold_abort = adesto_pin_acts(chip, ADESTO_PIN_HOLD) &&
                      state->sleep == ADESTO_AWAKE;
    bool heard_write = command && !state->tx.dropped &&
                       (command->action->flags & ADESTO_NEEDS_WRITE_ENABLE);

    return hold_abort || heard_write;
}

static void spend_write_enable(AdestoChip *chip)
{
    if (adesto_spends_write_enable(chip) ||
        is_global_protect_in_suspend(chip)) {
        adesto_clear_write_enable(chip);
    }
}

static bool is_protected(const AdestoChip *chip, uint32_t page)
{
    return chip->memory->registers.array_protected ||
           adesto_sector_is_marked(chip->part, chip->state.status.protection,
                                   page);
}

static void protect_all_sectors(AdestoChip *chip, bool protect)
{
    memset(chip->state.status.protection, protect ? 0xff : 0,
           adesto_part_sectors(chip->part));
}

static void set_sector_protection(AdestoChip *chip, uint8_t value)
{
    if (chip->state.status.protection_locked) {
        adesto_drop(chip, ADESTO_PROTECTION_LOCKED);
    } else {
        chip->state.status.protection[addressed_sector(chip)] = value;
    }
}

static void protect_sector(AdestoChip *chip)
{
    set_sector_protection(chip, 0xff);
}

static void unprotect_sector(AdestoChip *chip)
{
    set_sector_protection(chip, 0);
}

static uint8_t protection_byte(AdestoChip *chip)
{
    return chip->state.status.protection[addressed_sector(chip)];
}

static const AdestoAction write_enable = {
    .heard = ADESTO_WHILE_ERASE_SUSPENDED,
    .run = adesto_set_write_enable,
};

static const AdestoAction write_disable = {
    .heard = ADESTO_WHILE_ERASE_SUSPENDED,
    .run = adesto_clear_write_enable,
};

static const AdestoAction protect = {
    .addressing = ADESTO_PAGE_ADDRESS,
    .flags = ADESTO_NEEDS_WRITE_ENABLE,
    .run = protect_sector,
};

static const AdestoAction unprotect = {
    .addressing = ADESTO_PAGE_ADDRESS,
    .flags = ADESTO_NEEDS_WRITE_ENABLE,
    .run = unprotect_sector,
};

static const AdestoAction read_protection = {
    .addressing = ADESTO_PAGE_ADDRESS,
    .heard = ADESTO_WHILE_SUSPENDED,
    .out = protection_byte,
};

/* Lockdown and the OTP register (section 10) */

/* The new value is stored as CS rises, so it cannot tear (N21). */
void adesto_store_and_go_busy(AdestoChip *chip)
{
    adesto_store_registers(chip);
    adesto_start(chip, (AdestoPages) { 0 });
}

/* It needs SLE and a confirmation, or is dropped (section 10.1). */
static bool may_lock(AdestoChip *chip)
{
    if (!chip->state.status.lockdown_enabled) {
        adesto_drop(chip, ADESTO_LOCKDOWN_DISABLED);
        return false;
    }
    return is_confirmed(chip);
}

static void lock_sector(AdestoChip *chip)
{
    if (may_lock(chip)) {
        adesto_sector_mark(chip->part, chip->memory->registers.lockdown,
                           adesto_addressed_page(chip));
        adesto_store_and_go_busy(chip);
    }
}

static void freeze_lockdown(AdestoChip *chip)
{
    if (chip->state.tx.address != FREEZE_KEY) {
        adesto_drop(chip, ADESTO_NOT_CONFIRMED);
    } else if (may_lock(chip)) {
        chip->memory->registers.lockdown_frozen = true;
        chip->state.status.lockdown_enabled = false;
        adesto_store_and_go_busy(chip);
    }
}

static uint8_t lockdown_byte(AdestoChip *chip)
{
    return chip->memory->registers.lockdown[addressed_sector(chip)];
}

static uint8_t security_byte(AdestoChip *chip)
{
    uint32_t offset = adesto_next_offset(chip, ADESTO_SECURITY_SIZE);

    return chip->memory->registers.security[offset];
}

static const AdestoAction lock_down = {
    .addressing = ADESTO_PAGE_ADDRESS,
    .flags = BYTE_WRITE,
    .time = ADESTO_T_LOCK,
    .topic = ADESTO_ON_LOCKDOWN,
    .run = lock_sector,
};

static const AdestoAction freeze = {
    .addressing = ADESTO_OTHER_ADDRESS,
    .flags = BYTE_WRITE,
    .time = ADESTO_T_LOCK,
    .topic = ADESTO_ON_LOCKDOWN,
    .run = freeze_lockdown,
};

static const AdestoAction read_lockdown = {
    .addressing = ADESTO_PAGE_ADDRESS,
    .heard = ADESTO_WHILE_SUSPENDED,
    .out = lockdown_byte,
};

static const AdestoAction program_otp = {
    .addressing = ADESTO_OTHER_ADDRESS,
    .flags = BYTE_WRITE,
    .time = ADESTO_T_OTP_PROGRAM,
    .topic = ADESTO_ON_OTP,
    .in = adesto_latch_otp,
    .run = adesto_program_otp,
    .finish = adesto_finish_otp,
};

static const AdestoAction read_otp = {
    .addressing = ADESTO_OTHER_ADDRESS,
    .heard = ADESTO_WHILE_SUSPENDED,
    .out = security_byte,
};

/* Status (section 11) */

static uint8_t protection_bits(const AdestoChip *chip)
{
    const uint8_t *marks = chip->state.status.protection;
    uint32_t sectors = adesto_part_sectors(chip->part);

    if (chip->memory->registers.array_protected) {
        return STATUS1_BP0;
    }
    if (!memchr(marks, 0, sectors)) {
        return STATUS1_SWP_ALL;
    }
    return memchr(marks, 0xff, sectors) ? STATUS1_SWP_SOME : 0;
}

static uint8_t status_byte_1(const AdestoChip *chip)
{
    const AdestoStatus *status = &chip->state.status;

    return (status->protection_locked ? STATUS1_LOCK : 0) |
           (status->failed ? STATUS1_EPE : 0) |
           (adesto_pin_acts(chip, ADESTO_PIN_WP) ? 0 : STATUS1_WPP) |
           protection_bits(chip) |
           (status->write_enabled ? STATUS1_WEL : 0);
}

static uint8_t status_byte_2(AdestoChip *chip)
{
    const AdestoStatus *status = &chip->state.status;

    return (status->reset_enabled ? STATUS2_RSTE : 0) |
           (status->lockdown_enabled ? STATUS2_SLE : 0) |
           (adesto_shown_suspended_program(chip) ? STATUS2_PS : 0) |
           (adesto_shown_suspended_erase(chip) ? STATUS2_ES : 0);
}

static uint8_t status_byte(AdestoChip *chip)
{
    /* With strict=on, it is busy while it recovers from a reset (N10). */
    bool resetting = chip->config.strict &&
                     adesto_current_guard(chip) == ADESTO_GUARD_RESET;
    bool first = chip->state.tx.count % 2 == 0;
    uint8_t busy = adesto_poll_busy(chip, first) || resetting ? STATUS_BUSY : 0;

    return busy | (first ? status_byte_1(chip) : status_byte_2(chip));
}

/* Only the lock bit and WP# together refuse it (Table 9-2, N19, N22). */
static void set_status_1(AdestoChip *chip)
{
    AdestoStatus *status = &chip->state.status;
    uint8_t value = data_byte(chip);
    uint8_t global = value & STATUS1_GLOBAL;

    if (status->protection_locked && adesto_pin_acts(chip, ADESTO_PIN_WP)) {
        adesto_drop(chip, ADESTO_PROTECTION_LOCKED);
        return;
    }
    if (adesto_part_has(chip->part, ADESTO_HAS_ARRAY_PROTECTION)) {
        chip->memory->registers.array_protected = value & STATUS1_BP0;
        adesto_store_and_go_busy(chip);
    } else if (!status->protection_locked &&
               (global == 0 || global == STATUS1_GLOBAL)) {
        protect_all_sectors(chip, global);
    }
    status->protection_locked = value & STATUS1_LOCK;
}

static void set_status_2(AdestoChip *chip)
{
    AdestoStatus *status = &chip->state.status;

    status->reset_enabled = data_byte(chip) & STATUS2_RSTE;
    if (adesto_part_has(chip->part, ADESTO_HAS_LOCKDOWN) &&
        !chip->memory->registers.lockdown_frozen) {
        status->lockdown_enabled = data_byte(chip) & STATUS2_SLE;
    }
}

static const AdestoAction read_status = {
    .heard = ADESTO_WHILE_BUSY | ADESTO_WHILE_SUSPENDED |
             ADESTO_WHILE_RESUMING | ADESTO_WHILE_RESETTING,
    .out = status_byte,
};

static const AdestoAction write_status_1 = {
    .flags = BYTE_WRITE,
    .time = ADESTO_T_WRITE_STATUS,
    .run = set_status_1,
};

static const AdestoAction write_status_2 = {
    .flags = BYTE_WRITE,
    .run = set_status_2,
};

/* Reset, ID and power (section 12) */

static void reset_if_enabled(AdestoChip *chip)
{
    if (!chip->state.status.reset_enabled) {
        adesto_drop(chip, ADESTO_RESET_DISABLED);
    } else if (is_confirmed(chip)) {
        adesto_clear_write_enable(chip);
        adesto_software_reset(chip);
    }
}

static uint8_t legacy_id_byte(AdestoChip *chip)
{
    return adesto_read_once(chip, chip->part->legacy_id,
                            sizeof(chip->part->legacy_id));
}

/* Every sector starts out protected (section 9.3). */
static void power_up(AdestoChip *chip)
{
    chip->state.status = (AdestoStatus) { 0 };
    if (adesto_part_has(chip->part, ADESTO_HAS_SECTOR_PROTECTION)) {
        protect_all_sectors(chip, true);
    }
}

/* It will wake with its registers as after a power-up (N36). */
static void enter_ultra_deep(AdestoChip *chip)
{
    power_up(chip);
    adesto_enter_ultra_deep(chip);
}

static const AdestoAction reset = {
    .heard = ADESTO_WHILE_BUSY | ADESTO_WHILE_SUSPENDED | ADESTO_WHILE_RESUMING,
    .flags = ADESTO_NEEDS_DATA,
    .topic = ADESTO_ON_RESET,
    .run = reset_if_enabled,
};

const AdestoAction adesto_nor_read_id = {
    .heard = ADESTO_WHILE_SUSPENDED,
    .out = adesto_read_id,
};

static const AdestoAction read_legacy_id = { .out = legacy_id_byte };
static const AdestoAction ultra_deep = { .run = enter_ultra_deep };

#define LEGACY ADESTO_HAS_LEGACY_OPCODES
#define SUSPEND ADESTO_HAS_SUSPEND
#define SECTORS ADESTO_HAS_SECTOR_PROTECTION
#define LOCKDOWN ADESTO_HAS_LOCKDOWN

/* The commands of these parts, each with what it needs (Table 6-1) */
static const AdestoCommand commands[] = {
    { 0x03, "Read Array", &adesto_nor_read, .clock = ADESTO_F_SLOW_READ },
    { 0x0b, "Read Array (fast)", &adesto_nor_read,
      .dummies = 1, .clock = ADESTO_F_FAST_READ },
    { 0x1b, "Read Array (fastest)", &adesto_nor_read,
      .dummies = 2, .needs = ADESTO_HAS_RAPID_READ,
      .clock = ADESTO_F_RAPID_READ },
    { 0x3b, "Read Array (dual)", &adesto_nor_read,
      .dummies = 1, .clock = ADESTO_F_DUAL },

    { 0x02, "Byte/Page Program", &adesto_nor_program },
    { 0xa2, "Byte/Page Program (dual)", &adesto_nor_program,
      .needs = ADESTO_HAS_DUAL_PROGRAM },
    { 0x81, "Page Erase", &erase_page, .needs = ADESTO_HAS_PAGE_ERASE },
    { 0x20, "Block Erase (4 KiB)", &adesto_nor_erase_4k },
    { 0x52, "Block Erase (32 KiB)", &adesto_nor_erase_32k },
    { 0xd8, "Block Erase (largest)", &adesto_nor_erase_sector },
    { 0x60, "Chip Erase", &adesto_nor_erase_chip },
    { 0xc7, "Chip Erase", &adesto_nor_erase_chip },
    { 0x62, "Chip Erase (legacy)", &adesto_nor_erase_chip, .needs = LEGACY },
    { 0xb0, "Suspend", &suspend, .needs = SUSPEND },
    { 0xd0, "Resume", &adesto_nor_resume, .needs = SUSPEND },

    { 0x06, "Write Enable", &write_enable },
    { 0x04, "Write Disable", &write_disable },
    { 0x36, "Protect Sector", &protect, .needs = SECTORS },
    { 0x39, "Unprotect Sector", &unprotect, .needs = SECTORS },
    { 0x3c, "Read Sector Protection", &read_protection, .needs = SECTORS },

    { 0x33, "Sector Lockdown", &lock_down, .needs = LOCKDOWN },
    { 0x34, "Freeze Sector Lockdown", &freeze, .needs = ADESTO_HAS_FREEZE },
    { 0x35, "Read Sector Lockdown", &read_lockdown, .needs = LOCKDOWN },
    { 0x9b, "Program OTP Register", &program_otp, .needs = ADESTO_HAS_OTP },
    { 0x77, "Read OTP Register", &read_otp, .dummies = 2 },

    { 0x05, "Read Status", &read_status },
    { WRITE_STATUS_1, "Write Status Byte 1", &write_status_1 },
    { 0x31, "Write Status Byte 2", &write_status_2 },

    { 0xf0, "Reset", &reset },
    { 0x9f, "Read ID", &adesto_nor_read_id, .clock = ADESTO_F_REGISTER_READ },
    { 0x15, "Read ID (legacy)", &read_legacy_id, .needs = LEGACY },
    { 0xb9, "Deep Power-Down", &adesto_deep_power_down },
    { 0xab, "Resume from Deep Power-Down", &adesto_leave_deep_power_down },
    { 0x79, "Ultra-Deep Power-Down", &ultra_deep,
      .needs = ADESTO_HAS_ULTRA_DEEP },
    { 0 }
};

const AdestoFamilyOps adesto_nor = {
    .name = "NOR",
    .commands = commands,
    .is_protected = is_protected,
    .power_up = power_up,
    .deselect = spend_write_enable,
};
