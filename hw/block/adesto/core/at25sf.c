/*
 * Adesto serial flash: the commands and registers of the AT25SF parts
 *
 * They read, program and erase as nor.c has it. The comments cite the
 * AT25SF161's datasheet, whose section numbers the other two share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"

#define END_CONTINUOUS_READ 0xff
#define STATUS_BYTE_1 0x00ff

enum {
    STATUS1_BUSY = 1 << 0,
    STATUS1_WEL = 1 << 1,
    STATUS2_SUS = 1 << 7,
};

/* Dual, quad and continuous reads (section 6) */

#define READ(needs) { \
    .addressing = ADESTO_ARRAY_ADDRESS, \
    .heard = ADESTO_WHILE_SUSPENDED, \
    .flags = (needs), \
    .out = adesto_read_array, \
}

static const AdestoAction dual_io_read = READ(ADESTO_TAKES_MODE);
static const AdestoAction quad_read = READ(ADESTO_NEEDS_QUAD_ENABLE);
static const AdestoAction quad_io_read =
    READ(ADESTO_NEEDS_QUAD_ENABLE | ADESTO_TAKES_MODE);

/* As an opcode it has nothing to end. */
static const AdestoAction end_continuous_read = {
    .heard = ADESTO_WHILE_SUSPENDED,
};

/* Whether a continued read has stopped before its data, and had only FFh */
static bool is_all_ones(const AdestoState *state)
{
    const AdestoTransaction *tx = &state->tx;

    if (tx->phase == ADESTO_IN_ADDRESS) {
        return tx->pending < ADESTO_ADDRESS_BYTES &&
               tx->address == 0xffffffu >> 8 * tx->pending;
    }
    return tx->phase == ADESTO_IN_DUMMIES && tx->address == 0xffffff &&
           (tx->pending == tx->command->dummies ||
            !state->status.continued_opcode);
}

/*
 * A byte on SI alone lasts for a quad read's address and mode, or for half of a
 * dual read's. So FFh or FFh FFh ends the mode (section 6.6, S4).
 */
static void recognize_mode_reset(AdestoChip *chip)
{
    AdestoTransaction *tx = &chip->state.tx;
    uint64_t bytes = adesto_bytes_clocked(tx);

    if (tx->dropped || adesto_pin_acts(chip, ADESTO_PIN_HOLD) ||
        !is_all_ones(&chip->state)) {
        return;
    }
    if (bytes > 1 || tx->command->action == &quad_io_read) {
        chip->state.status.continued_opcode = 0;
    }
    *tx = (AdestoTransaction) {
        .command = adesto_command_find(chip->part, END_CONTINUOUS_READ),
        .phase = ADESTO_IN_DATA,
        .mistakes = tx->mistakes & ~(1u << ADESTO_TOO_FAST),
        .opcode_length = 1,
        .opcode = END_CONTINUOUS_READ,
        .count = bytes - 1,
    };
    memset(tx->first_bytes, END_CONTINUOUS_READ, sizeof(tx->first_bytes));
}

/* Suspend (section 7.4) */

/* It does not nest, so a suspended chip does not hear it (Table 7-1). */
static const AdestoAction suspend = {
    .heard = ADESTO_WHILE_BUSY,
    .run = adesto_suspend,
};

/* A suspend ignores what it bars, but aborts this erase (S13). */
static bool is_erase_of_suspended_page(const AdestoChip *chip)
{
    const AdestoTransaction *tx = &chip->state.tx;
    const AdestoOperation *paused = &chip->state.suspended_program;
    uint32_t block;

    if (!paused->command || !adesto_made(tx, ADESTO_SUSPENDED) ||
        !tx->command || tx->phase != ADESTO_IN_DATA) {
        return false;
    }
    block = adesto_nor_block_pages(chip, tx->command->action);
    return block && tx->page / block == paused->pages.first / block;
}

/* Write enable and protection (section 8) */

static const AdestoAction write_enable = {
    .heard = ADESTO_WHILE_SUSPENDED,
    .run = adesto_set_write_enable,
};

static const AdestoAction write_disable = {
    .heard = ADESTO_WHILE_SUSPENDED,
    .run = adesto_clear_write_enable,
};

/* Each step of BP doubles it, from a sector, or with SEC from a block. */
static uint32_t range_length(const AdestoPart *part, uint16_t settings)
{
    unsigned bp = (settings & ADESTO_SETTING_BP) >> ADESTO_SETTING_BP_SHIFT;
    unsigned last_small =
        adesto_part_has(part, ADESTO_HAS_SMALL_RANGE_6) ? 6 : 5;

    if (bp == 0) {
        return 0;
    }
    if (!(settings & ADESTO_SETTING_SEC)) {
        return MIN((uint32_t)part->sector_pages << (bp - 1), part->pages);
    }
    if (bp > last_small) {
        return part->pages;
    }
    return MIN(part->block_pages << (bp - 1), part->sector_pages / 2);
}

/* Tables 8-1 and 8-2 (S5) */
AdestoPages adesto_protected_range(const AdestoPart *part, uint16_t settings)
{
    uint32_t length = range_length(part, settings);
    bool at_bottom = settings & ADESTO_SETTING_TB;

    if (settings & ADESTO_SETTING_CMP) {
        length = part->pages - length;
        at_bottom = !at_bottom;
    }
    return (AdestoPages) { at_bottom ? 0 : part->pages - length, length };
}

static bool is_protected(const AdestoChip *chip, uint32_t page)
{
    AdestoPages range =
        adesto_protected_range(chip->part, chip->state.status.settings);

    return page - range.first < range.count;
}

/* The security registers (section 9), which an address names as pages 1 to 3 */

static bool is_security_page(uint32_t page)
{
    return page >= 1 && page <= ADESTO_SECURITY_PAGES;
}

/* Whatever @page a snapshot has brought, this is one of them. */
static uint8_t *security_page(AdestoChip *chip, uint32_t page)
{
    return chip->memory->registers.security_pages[(page - 1) %
                                                  ADESTO_SECURITY_PAGES];
}

static bool may_write_security(AdestoChip *chip)
{
    uint32_t page = chip->state.tx.page;

    if (!is_security_page(page)) {
        adesto_drop(chip, ADESTO_NO_SUCH_REGISTER);
    } else if (chip->state.status.settings & ADESTO_SETTING_LB1 << (page - 1)) {
        adesto_drop(chip, ADESTO_LOCKED_DOWN);
    }
    return !chip->state.tx.dropped;
}

static void start_security_erase(AdestoChip *chip)
{
    if (chip->state.tx.count) {
        adesto_drop(chip, ADESTO_TOO_LONG);
    } else if (may_write_security(chip)) {
        adesto_start(chip, (AdestoPages) { chip->state.tx.page, 0 });
    }
}

static void start_security_program(AdestoChip *chip)
{
    uint32_t page = chip->state.tx.page;

    if (may_write_security(chip)) {
        AdestoOperation *op = adesto_start_register_program(
            chip, security_page(chip, page), ADESTO_SECURITY_PAGE_SIZE);

        op->pages.first = page;
    }
}

static void finish_security_write(AdestoChip *chip, const AdestoOperation *op,
                                  bool torn)
{
    adesto_finish_register(chip, op, security_page(chip, op->pages.first),
                           ADESTO_SECURITY_PAGE_SIZE, torn);
}

/* It wraps from 3FFh to 000h, where there is no register (S11). */
static uint8_t security_byte(AdestoChip *chip)
{
    const AdestoTransaction *tx = &chip->state.tx;
    uint64_t address = tx->address + tx->count;
    uint32_t page = address / ADESTO_SECURITY_PAGE_SIZE %
                    (ADESTO_SECURITY_PAGES + 1);

    if (tx->page > ADESTO_SECURITY_PAGES) {
        adesto_doubt(chip, ADESTO_NO_SUCH_REGISTER);
    }
    return page ? security_page(chip, page)[address % ADESTO_SECURITY_PAGE_SIZE]
                : ADESTO_ERASED;
}

static const AdestoAction erase_security = {
    .addressing = ADESTO_OTHER_ADDRESS,
    .flags = ADESTO_NEEDS_WRITE_ENABLE,
    .time = ADESTO_T_SECURITY_ERASE,
    .topic = ADESTO_ON_OTP,
    .run = start_security_erase,
    .finish = finish_security_write,
};

static const AdestoAction program_security = {
    .addressing = ADESTO_OTHER_ADDRESS,
    .flags = ADESTO_NEEDS_WRITE_ENABLE | ADESTO_NEEDS_DATA,
    .time = ADESTO_T_OTP_PROGRAM,
    .topic = ADESTO_ON_OTP,
    .in = adesto_latch_page,
    .run = start_security_program,
    .finish = finish_security_write,
};

static const AdestoAction read_security = {
    .addressing = ADESTO_OTHER_ADDRESS,
    .heard = ADESTO_WHILE_SUSPENDED,
    .out = security_byte,
};

/* Status (section 10) */

static uint8_t status_byte_1(AdestoChip *chip)
{
    const AdestoStatus *status = &chip->state.status;

    return (adesto_poll_busy(chip, true) ? STATUS1_BUSY : 0) |
           (status->write_enabled ? STATUS1_WEL : 0) |
           (status->settings & STATUS_BYTE_1);
}

static uint8_t status_byte_2(AdestoChip *chip)
{
    bool suspended;

    adesto_chip_catch_up(chip);
    suspended = adesto_shown_suspended_program(chip) ||
                adesto_shown_suspended_erase(chip);
    return (suspended ? STATUS2_SUS : 0) | chip->state.status.settings >> 8;
}

/* Table 10-3 (S7) */
static bool settings_are_locked(const AdestoChip *chip)
{
    uint16_t settings = chip->state.status.settings;

    return (settings & ADESTO_SETTING_SRP1) ||
           ((settings & ADESTO_SETTING_SRP0) &&
            adesto_pin_acts(chip, ADESTO_PIN_WP));
}

/* One data byte leaves byte 2 as it is, and no write clears LB (S6). */
static uint16_t written_over(const AdestoTransaction *tx, uint16_t old)
{
    uint16_t sent = tx->count > 1 ? ADESTO_SETTINGS
                                  : ADESTO_SETTINGS & STATUS_BYTE_1;
    uint16_t value = tx->first_bytes[1] << 8 | tx->first_bytes[0];

    return (value & sent) | (old & (~sent | ADESTO_SETTING_LB));
}

/* SRP1 without SRP0 lasts only until the power is cycled. */
static void store_settings(AdestoRegisters *regs, uint16_t settings)
{
    if (!(settings & ADESTO_SETTING_SRP0)) {
        settings &= ~ADESTO_SETTING_SRP1;
    }
    regs->settings = settings & ~ADESTO_SETTING_QE;
    regs->quad_enabled = settings & ADESTO_SETTING_QE;
}

static void set_settings(AdestoChip *chip)
{
    const AdestoTransaction *tx = &chip->state.tx;
    AdestoRegisters *regs = &chip->memory->registers;
    AdestoStatus *status = &chip->state.status;
    bool is_volatile = status->volatile_enabled;

    status->volatile_enabled = false;
    if (settings_are_locked(chip)) {
        adesto_drop(chip, ADESTO_PROTECTION_LOCKED);
        return;
    }
    status->settings = written_over(tx, status->settings);
    if (!is_volatile) {
        store_settings(regs, written_over(tx, adesto_stored_settings(regs)));
        adesto_store_and_go_busy(chip);
    }
}

static void enable_volatile(AdestoChip *chip)
{
    chip->state.status.volatile_enabled = true;
}

#define ANY_TIME \
    (ADESTO_WHILE_BUSY | ADESTO_WHILE_SUSPENDED | ADESTO_WHILE_RESUMING)

static const AdestoAction read_status_1 = {
    .heard = ANY_TIME,
    .out = status_byte_1,
};

static const AdestoAction read_status_2 = {
    .heard = ANY_TIME,
    .out = status_byte_2,
};

static const AdestoAction write_status = {
    .flags = ADESTO_NEEDS_WRITE_ENABLE | ADESTO_NEEDS_DATA |
             ADESTO_MAY_BE_VOLATILE,
    .time = ADESTO_T_WRITE_STATUS,
    .run = set_settings,
};

static const AdestoAction volatile_enable = { .run = enable_volatile };

/* IDs and power (section 11) */

static uint8_t legacy_id_byte(AdestoChip *chip)
{
    return chip->part->legacy_id[chip->state.tx.count % 2];
}

static uint8_t device_id_byte(AdestoChip *chip)
{
    return chip->part->legacy_id[1];
}

static const AdestoAction read_legacy_id = {
    .heard = ADESTO_WHILE_SUSPENDED,
    .out = legacy_id_byte,
};

static const AdestoAction wake_and_read_id = {
    .heard = ADESTO_WHILE_ASLEEP | ADESTO_WHILE_SUSPENDED,
    .flags = ADESTO_MAY_SKIP_DUMMIES,
    .out = device_id_byte,
    .run = adesto_leave_deep,
};

static void power_up(AdestoChip *chip)
{
    chip->state.status.settings =
        adesto_stored_settings(&chip->memory->registers);
}

/* A status write that is heard spends 50h, even if it is aborted (S8). */
static bool is_aborted_status_write(const AdestoChip *chip)
{
    const AdestoTransaction *tx = &chip->state.tx;

    return tx->command && tx->command->action == &write_status &&
           !tx->dropped &&
           (!tx->count || chip->in_mid_byte ||
            adesto_pin_acts(chip, ADESTO_PIN_HOLD));
}

static void deselect(AdestoChip *chip)
{
    if (chip->state.tx.continued) {
        recognize_mode_reset(chip);
    }
    if (adesto_spends_write_enable(chip) || is_erase_of_suspended_page(chip)) {
        adesto_clear_write_enable(chip);
    }
    if (is_aborted_status_write(chip)) {
        chip->state.status.volatile_enabled = false;
    }
}

/* Table 5-1 */
static const AdestoCommand commands[] = {
    { 0x03, "Read Array", &adesto_nor_read, .clock = ADESTO_F_SLOW_READ },
    { 0x0b, "Read Array (fast)", &adesto_nor_read,
      .dummies = 1, .clock = ADESTO_F_FAST_READ },
    { 0x3b, "Read Array (dual)", &adesto_nor_read,
      .dummies = 1, .clock = ADESTO_F_DUAL },
    { 0xbb, "Read Array (dual I/O)", &dual_io_read,
      .dummies = 1, .clock = ADESTO_F_DUAL },
    { 0x6b, "Read Array (quad)", &quad_read,
      .dummies = 1, .clock = ADESTO_F_QUAD },
    { 0xeb, "Read Array (quad I/O)", &quad_io_read,
      .dummies = 3, .clock = ADESTO_F_QUAD },
    { END_CONTINUOUS_READ, "Continuous Read Mode Reset", &end_continuous_read },

    { 0x02, "Byte/Page Program", &adesto_nor_program },
    { 0x20, "Block Erase (4 KiB)", &adesto_nor_erase_4k },
    { 0x52, "Block Erase (32 KiB)", &adesto_nor_erase_32k },
    { 0xd8, "Block Erase (64 KiB)", &adesto_nor_erase_sector },
    { 0x60, "Chip Erase", &adesto_nor_erase_chip },
    { 0xc7, "Chip Erase", &adesto_nor_erase_chip },
    { 0x75, "Suspend", &suspend, .needs = ADESTO_HAS_SUSPEND },
    { 0x7a, "Resume", &adesto_nor_resume, .needs = ADESTO_HAS_SUSPEND },

    { 0x06, "Write Enable", &write_enable },
    { 0x04, "Write Disable", &write_disable },

    { 0x44, "Erase Security Register", &erase_security },
    { 0x42, "Program Security Register", &program_security },
    { 0x48, "Read Security Register", &read_security,
      .dummies = 1, .clock = ADESTO_F_REGISTER_READ },

    { 0x05, "Read Status Byte 1", &read_status_1 },
    { 0x35, "Read Status Byte 2", &read_status_2 },
    { 0x01, "Write Status", &write_status },
    { 0x50, "Write Enable for Volatile Status", &volatile_enable },

    { 0x9f, "Read ID", &adesto_nor_read_id },
    { 0x90, "Read ID (legacy)", &read_legacy_id, .dummies = 3 },
    { 0xb9, "Deep Power-Down", &adesto_deep_power_down },
    { 0xab, "Resume from Deep Power-Down", &wake_and_read_id, .dummies = 3 },
    { 0 }
};

const AdestoFamilyOps adesto_at25sf = {
    .name = "NOR",
    .commands = commands,
    .is_protected = is_protected,
    .power_up = power_up,
    .deselect = deselect,
};
