/*
 * Adesto serial flash: the DataFlash commands and registers
 *
 * The handlers and actions follow the AT45DB641E's datasheet, whose sections
 * the comments cite. The table at the end gives them their opcodes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"
#include "noise.h"

/*
 * Group A reads, and needs an idle chip. Group C may also run beside a program
 * or erase. Both are heard in a suspend (section 14, Table 6-4).
 */
#define GROUP_A ADESTO_WHILE_SUSPENDED
#define GROUP_C (ADESTO_WHILE_BUSY | ADESTO_WHILE_SUSPENDED)

enum {
    STATUS_READY = 1 << 7,

    STATUS1_COMP = 1 << 6,
    STATUS1_DENSITY_SHIFT = 2,
    STATUS1_PROTECT = 1 << 1,
    STATUS1_BINARY_PAGES = 1 << 0,

    STATUS2_EPE = 1 << 5,
    STATUS2_SLE = 1 << 3,
    STATUS2_ES = 1 << 0,        /* PS1 and PS2 are bits 1 and 2 */

    CONFIGURATION_QE = 1 << 7,
    CONFIGURATION_RESERVED = 1 << 3,
};

static uint8_t *buffer_of(AdestoChip *chip, const AdestoCommand *command)
{
    return chip->state.buffers[command->buffer - 1];
}

static uint8_t *buffer(AdestoChip *chip)
{
    return buffer_of(chip, chip->state.tx.command);
}

/* They hold junk, so that firmware which relies on them shows it (D35). */
static void lose_buffers(AdestoChip *chip)
{
    for (uint32_t n = 0; n < G_N_ELEMENTS(chip->state.buffers); n++) {
        for (uint32_t i = 0; i < chip->part->full_page_size; i++) {
            chip->state.buffers[n][i] =
                adesto_noise(chip->config.seed, ADESTO_NOISE_BUFFER, n, i);
        }
    }
}

/* Reads (section 5) */

/* It wraps to the start of the same page (section 5.6). */
static uint8_t page_byte(AdestoChip *chip)
{
    return adesto_read_cell(chip, chip->state.tx.page,
                            adesto_next_offset(chip, adesto_page_size(chip)));
}

static void sense_page(AdestoChip *chip, uint32_t page, uint8_t *to)
{
    for (uint32_t i = 0; i < adesto_page_size(chip); i++) {
        to[i] = adesto_sense(chip, page, i);
    }
}

static uint8_t buffer_byte(AdestoChip *chip)
{
    return buffer(chip)[adesto_next_offset(chip, adesto_page_size(chip))];
}

static const AdestoAction read_array = {
    .addressing = ADESTO_ARRAY_ADDRESS,
    .heard = GROUP_A,
    .out = adesto_read_array,
};

static const AdestoAction quad_read_array = {
    .addressing = ADESTO_ARRAY_ADDRESS,
    .heard = GROUP_A,
    .flags = ADESTO_NEEDS_QUAD_ENABLE,
    .out = adesto_read_array,
};

static const AdestoAction read_page = {
    .addressing = ADESTO_ARRAY_ADDRESS,
    .heard = GROUP_A,
    .out = page_byte,
};

/* Only the D series may read one buffer while the other is busy (D17, D45). */
static const AdestoAction read_buffer = {
    .addressing = ADESTO_BUFFER_ADDRESS,
    .heard = GROUP_A | ADESTO_WHILE_BUSY_ON_SOME_PARTS,
    .out = buffer_byte,
};

/* Programs (sections 6.1 to 6.6) */

static void fill_buffer(AdestoChip *chip, uint8_t byte)
{
    adesto_collect(chip, buffer(chip), adesto_page_size(chip), byte);
}

static void program_buffer(AdestoChip *chip)
{
    adesto_start_program(chip, buffer(chip), ADESTO_WHOLE_PAGE);
}

/* It takes tBP for each byte, but never longer than a whole page (D15). */
static void program_sent_bytes(AdestoChip *chip)
{
    AdestoOperation *op =
        adesto_start_program(chip, buffer(chip), ADESTO_SENT_BYTES);
    int64_t bytes = (int64_t)MIN(chip->state.tx.count, adesto_page_size(chip));
    int64_t time = bytes * adesto_duration(chip, ADESTO_T_BYTE_PROGRAM);

    if (op && chip->config.timing != ADESTO_TIMING_MAX) {
        adesto_set_duration(op, MIN(op->duration, time));
    }
}

/* The buffer ends up equal to the page (D13), unless it is refused (D18). */
static void rewrite_page(AdestoChip *chip)
{
    uint32_t size = adesto_page_size(chip);
    uint8_t page[ADESTO_MAX_PAGE_SIZE];

    sense_page(chip, adesto_addressed_page(chip), page);
    if (chip->state.tx.command->action->in) {
        adesto_overlay(chip, page, chip->state.latch, size);
    }
    if (adesto_start_program(chip, page, ADESTO_WHOLE_PAGE)) {
        memcpy(buffer(chip), page, size);
    }
}

static const AdestoAction write_buffer = {
    .addressing = ADESTO_BUFFER_ADDRESS,
    .heard = GROUP_C,
    .flags = ADESTO_NEEDS_FREE_BUFFER,
    .topic = ADESTO_ON_BUFFER,
    .in = fill_buffer,
};

static const AdestoAction quad_write_buffer = {
    .addressing = ADESTO_BUFFER_ADDRESS,
    .heard = GROUP_C,
    .flags = ADESTO_NEEDS_FREE_BUFFER | ADESTO_NEEDS_QUAD_ENABLE,
    .topic = ADESTO_ON_BUFFER,
    .in = fill_buffer,
};

static const AdestoAction erase_and_program = {
    .addressing = ADESTO_PAGE_ADDRESS,
    .flags = ADESTO_ERASES | ADESTO_PROGRAMS | ADESTO_SUSPENDABLE,
    .time = ADESTO_T_ERASE_PROGRAM,
    .run = program_buffer,
    .finish = adesto_finish_write,
};

static const AdestoAction program = {
    .addressing = ADESTO_PAGE_ADDRESS,
    .heard = ADESTO_WHILE_ERASE_SUSPENDED,
    .flags = ADESTO_PROGRAMS | ADESTO_SUSPENDABLE,
    .time = ADESTO_T_PROGRAM,
    .topic = ADESTO_ON_BUFFER_TO_PAGE,
    .run = program_buffer,
    .finish = adesto_finish_write,
};

static const AdestoAction program_through = {
    .addressing = ADESTO_ARRAY_ADDRESS,
    .flags = ADESTO_ERASES | ADESTO_PROGRAMS | ADESTO_SUSPENDABLE,
    .time = ADESTO_T_ERASE_PROGRAM,
    .topic = ADESTO_ON_PROGRAM_THROUGH,
    .in = fill_buffer,
    .run = program_buffer,
    .finish = adesto_finish_write,
};

static const AdestoAction program_bytes = {
    .addressing = ADESTO_ARRAY_ADDRESS,
    .heard = ADESTO_WHILE_ERASE_SUSPENDED,
    .flags = ADESTO_NEEDS_DATA | ADESTO_PROGRAMS | ADESTO_SUSPENDABLE,
    .time = ADESTO_T_PROGRAM,
    .topic = ADESTO_ON_PROGRAM,
    .in = fill_buffer,
    .run = program_sent_bytes,
    .finish = adesto_finish_write,
};

/* The D series ignores the byte address and any data (D44). */
static const AdestoAction rewrite = {
    .addressing = ADESTO_PAGE_ADDRESS,
    .flags = ADESTO_ERASES | ADESTO_PROGRAMS,
    .time = ADESTO_T_ERASE_PROGRAM,
    .run = rewrite_page,
    .finish = adesto_finish_write,
};

/* Like a plain rewrite, it cannot be suspended (section 14). */
static const AdestoAction modify = {
    .addressing = ADESTO_ARRAY_ADDRESS,
    .flags = ADESTO_ERASES | ADESTO_PROGRAMS,
    .time = ADESTO_T_ERASE_PROGRAM,
    .topic = ADESTO_ON_MODIFY,
    .in = adesto_latch_page,
    .run = rewrite_page,
    .finish = adesto_finish_write,
};

/* Erases (sections 6.7 to 6.10) */

#define ERASE(what, duration, handler) { \
    .addressing = (what), \
    .flags = ADESTO_ERASES | ADESTO_SUSPENDABLE, \
    .time = (duration), \
    .run = (handler), \
    .finish = adesto_finish_write, \
}

static const AdestoAction erase_page =
    ERASE(ADESTO_PAGE_ADDRESS, ADESTO_T_PAGE_ERASE, adesto_erase_page);
static const AdestoAction erase_block =
    ERASE(ADESTO_PAGE_ADDRESS, ADESTO_T_BLOCK_ERASE, adesto_erase_block);
static const AdestoAction erase_sector =
    ERASE(ADESTO_PAGE_ADDRESS, ADESTO_T_SECTOR_ERASE, adesto_erase_sector);
static const AdestoAction erase_chip =
    ERASE(ADESTO_NO_ADDRESS, ADESTO_T_CHIP_ERASE, adesto_erase_chip);

/* Suspend and resume (sections 6.11 and 6.12) */

/* The chip is busy at once, but its suspend bit stays set for tRES (D20). */
static void start_resuming(AdestoChip *chip)
{
    int64_t delay = adesto_resume(chip);

    chip->state.resumes_at += delay;
}

static const AdestoAction suspend = {
    .heard = GROUP_C,
    .run = adesto_suspend,
};

static const AdestoAction resume = {
    .heard = ADESTO_WHILE_SUSPENDED,
    .run = start_resuming,
};

/* Sector protection (section 7) */

static bool protection_is_on(const AdestoChip *chip)
{
    return chip->state.status.protection_enabled ||
           adesto_pin_acts(chip, ADESTO_PIN_WP);
}

static bool is_protected(const AdestoChip *chip, uint32_t page)
{
    return protection_is_on(chip) &&
           adesto_sector_is_marked(chip->part,
                                   chip->memory->registers.protection, page);
}

/* Not while WP# is low, which drops the command (section 7.2, D23). */
static bool may_change_protection(AdestoChip *chip)
{
    if (adesto_pin_acts(chip, ADESTO_PIN_WP)) {
        adesto_drop(chip, ADESTO_PROTECTION_LOCKED);
        return false;
    }
    return true;
}

static void protection_on(AdestoChip *chip)
{
    chip->state.status.protection_enabled = true;
}

static void protection_off(AdestoChip *chip)
{
    if (may_change_protection(chip)) {
        chip->state.status.protection_enabled = false;
    }
}

static void start_protection_erase(AdestoChip *chip)
{
    if (may_change_protection(chip)) {
        adesto_check_register_wear(chip, ADESTO_WORN_PROTECTION);
        adesto_start(chip, (AdestoPages) { 0 });
    }
}

static void finish_protection_erase(AdestoChip *chip, const AdestoOperation *op,
                                    bool torn)
{
    adesto_wear_register(chip, ADESTO_WORN_PROTECTION);
    adesto_finish_register(chip, op, chip->memory->registers.protection,
                           adesto_part_sectors(chip->part), torn);
}

static void latch_protection(AdestoChip *chip, uint8_t byte)
{
    adesto_collect(chip, chip->state.latch, adesto_part_sectors(chip->part),
                   byte);
}

/* The data passes through buffer 1, and stays in it (D26). */
static void start_protection_program(AdestoChip *chip)
{
    uint32_t size = adesto_part_sectors(chip->part);

    if (may_change_protection(chip)) {
        adesto_overlay(chip, buffer(chip), chip->state.latch, size);
        adesto_start_register_program(chip, chip->memory->registers.protection,
                                      size);
    }
}

static void finish_protection_program(AdestoChip *chip,
                                      const AdestoOperation *op, bool torn)
{
    adesto_finish_register(chip, op, chip->memory->registers.protection,
                           adesto_part_sectors(chip->part), torn);
}

static uint8_t protection_byte(AdestoChip *chip)
{
    return adesto_read_once(chip, chip->memory->registers.protection,
                            adesto_part_sectors(chip->part));
}

static const AdestoAction enable_protection = { .run = protection_on };
static const AdestoAction disable_protection = { .run = protection_off };

static const AdestoAction erase_protection = {
    .flags = ADESTO_EXCLUSIVE,
    .time = ADESTO_T_PAGE_ERASE,
    .topic = ADESTO_ON_PROTECTION_WEAR,
    .run = start_protection_erase,
    .finish = finish_protection_erase,
};

static const AdestoAction program_protection = {
    .flags = ADESTO_EXCLUSIVE | ADESTO_NEEDS_DATA,
    .time = ADESTO_T_PROGRAM,
    .topic = ADESTO_ON_PROTECTION,
    .in = latch_protection,
    .run = start_protection_program,
    .finish = finish_protection_program,
};

static const AdestoAction read_protection = {
    .heard = GROUP_A,
    .out = protection_byte,
};

/* Lockdown and the security register (section 8) */

static void start_lockdown(AdestoChip *chip)
{
    if (chip->memory->registers.lockdown_frozen) {
        adesto_drop(chip, ADESTO_LOCKDOWN_DISABLED);
    } else {
        adesto_start(chip, (AdestoPages) { adesto_addressed_page(chip), 1 });
    }
}

/* A lockdown that is cut short changes nothing (D29). */
static void finish_lockdown(AdestoChip *chip, const AdestoOperation *op,
                            bool torn)
{
    if (!torn) {
        adesto_sector_mark(chip->part, chip->memory->registers.lockdown,
                           op->pages.first);
        adesto_store_registers(chip);
    }
}

static uint8_t lockdown_byte(AdestoChip *chip)
{
    return adesto_read_once(chip, chip->memory->registers.lockdown,
                            adesto_part_sectors(chip->part));
}

static void start_otp_program(AdestoChip *chip)
{
    adesto_program_otp(chip);
    if (!chip->state.tx.dropped) {
        adesto_overlay(chip, buffer(chip), chip->state.latch, ADESTO_OTP_SIZE);
    }
}

static uint8_t security_byte(AdestoChip *chip)
{
    return adesto_read_once(chip, chip->memory->registers.security,
                            ADESTO_SECURITY_SIZE);
}

static const AdestoAction lock_down = {
    .addressing = ADESTO_PAGE_ADDRESS,
    .flags = ADESTO_EXCLUSIVE,
    .time = ADESTO_T_PROGRAM,
    .run = start_lockdown,
    .finish = finish_lockdown,
};

static const AdestoAction read_lockdown = {
    .heard = GROUP_A,
    .out = lockdown_byte,
};

static const AdestoAction program_otp = {
    .flags = ADESTO_EXCLUSIVE | ADESTO_NEEDS_DATA,
    .time = ADESTO_T_OTP_PROGRAM,
    .topic = ADESTO_ON_OTP,
    .in = adesto_latch_otp,
    .run = start_otp_program,
    .finish = adesto_finish_otp,
};

static const AdestoAction read_security = {
    .heard = GROUP_A,
    .out = security_byte,
};

/*
 * Settings that outlast the power (sections 8.1.2 and 11, AT25CY042 9.6). One
 * that is cut short stays as it was (D29).
 */

enum {
    BINARY_PAGES = 0x3d2a80a6,
    FULL_PAGES = 0x3d2a80a7,
    QUAD_ENABLE = 0x3d2a8166,
    QUAD_DISABLE = 0x3d2a8167,
};

static void start_setting(AdestoChip *chip)
{
    adesto_start(chip, (AdestoPages) { 0 });
}

static void finish_freeze(AdestoChip *chip, const AdestoOperation *op,
                          bool torn)
{
    if (!torn) {
        chip->memory->registers.lockdown_frozen = true;
        adesto_store_registers(chip);
    }
}

static void finish_quad(AdestoChip *chip, const AdestoOperation *op, bool torn)
{
    if (!torn) {
        chip->memory->registers.quad_enabled = op->opcode == QUAD_ENABLE;
        adesto_store_registers(chip);
    }
}

/* Each costs a cycle, even if it names the size that is set already (D38). */
static void start_page_size(AdestoChip *chip)
{
    adesto_check_register_wear(chip, ADESTO_WORN_PAGE_SIZE);
    start_setting(chip);
}

static void finish_page_size(AdestoChip *chip, const AdestoOperation *op,
                             bool torn)
{
    if (!torn) {
        chip->memory->registers.page_size = op->opcode == BINARY_PAGES ?
            chip->part->binary_page_size : chip->part->full_page_size;
        adesto_wear_register(chip, ADESTO_WORN_PAGE_SIZE);
        adesto_store_registers(chip);
    }
}

/* The old size stays in force until the power is cycled (D43). */
static void finish_page_size_fuse(AdestoChip *chip, const AdestoOperation *op,
                                  bool torn)
{
    AdestoRegisters *regs = &chip->memory->registers;

    if (!torn && regs->page_size != chip->part->binary_page_size) {
        regs->page_size = chip->part->binary_page_size;
        chip->state.status.keeps_full_pages = true;
        adesto_store_registers(chip);
    }
}

static uint8_t configuration_byte(AdestoChip *chip)
{
    return CONFIGURATION_RESERVED |
           (chip->memory->registers.quad_enabled ? CONFIGURATION_QE : 0);
}

static const AdestoAction freeze = {
    .flags = ADESTO_EXCLUSIVE,
    .time = ADESTO_T_LOCK,
    .run = start_setting,
    .finish = finish_freeze,
};

static const AdestoAction switch_quad = {
    .flags = ADESTO_EXCLUSIVE,
    .time = ADESTO_T_ERASE_PROGRAM,
    .run = start_setting,
    .finish = finish_quad,
};

static const AdestoAction switch_page_size = {
    .flags = ADESTO_EXCLUSIVE,
    .time = ADESTO_T_ERASE_PROGRAM,
    .topic = ADESTO_ON_PAGE_SIZE,
    .run = start_page_size,
    .finish = finish_page_size,
};

static const AdestoAction blow_page_size_fuse = {
    .flags = ADESTO_EXCLUSIVE,
    .time = ADESTO_T_PROGRAM,
    .run = start_setting,
    .finish = finish_page_size_fuse,
};

static const AdestoAction read_configuration = {
    .heard = GROUP_A,
    .out = configuration_byte,
};

/* Transfer and compare (sections 9.1 and 9.2) */

static void start_sensing(AdestoChip *chip)
{
    uint32_t page = adesto_addressed_page(chip);

    if (adesto_in_suspended_sector(chip, page)) {
        adesto_doubt(chip, ADESTO_SUSPENDED_SECTOR);
    }
    adesto_start(chip, (AdestoPages) { page, 1 });
}

/* Cut short, neither of these changes a buffer or COMP (D30). */
static void finish_transfer(AdestoChip *chip, const AdestoOperation *op,
                            bool torn)
{
    if (!torn) {
        sense_page(chip, op->pages.first, buffer_of(chip, op->command));
    }
}

static void finish_compare(AdestoChip *chip, const AdestoOperation *op,
                           bool torn)
{
    uint8_t page[ADESTO_MAX_PAGE_SIZE];

    if (!torn) {
        sense_page(chip, op->pages.first, page);
        chip->state.status.differs = memcmp(page, buffer_of(chip, op->command),
                                            adesto_page_size(chip)) != 0;
    }
}

static const AdestoAction transfer = {
    .addressing = ADESTO_PAGE_ADDRESS,
    .heard = ADESTO_WHILE_SUSPENDED,
    .flags = ADESTO_NEEDS_FREE_BUFFER,
    .time = ADESTO_T_TRANSFER,
    .run = start_sensing,
    .finish = finish_transfer,
};

static const AdestoAction compare = {
    .addressing = ADESTO_PAGE_ADDRESS,
    .heard = ADESTO_WHILE_SUSPENDED,
    .flags = ADESTO_NEEDS_FREE_BUFFER | ADESTO_COMPARES,
    .time = ADESTO_T_TRANSFER,
    .run = start_sensing,
    .finish = finish_compare,
};

/* Status (section 9.4) */

static uint8_t status_byte_1(const AdestoChip *chip)
{
    bool binary = adesto_page_size(chip) == chip->part->binary_page_size;

    return (chip->state.status.differs ? STATUS1_COMP : 0) |
           chip->part->density << STATUS1_DENSITY_SHIFT |
           (protection_is_on(chip) ? STATUS1_PROTECT : 0) |
           (binary ? STATUS1_BINARY_PAGES : 0);
}

static uint8_t status_byte_2(AdestoChip *chip)
{
    const AdestoOperation *paused = adesto_shown_suspended_program(chip);
    bool can_lock = adesto_part_has(chip->part, ADESTO_HAS_LOCKDOWN) &&
                    !chip->memory->registers.lockdown_frozen;

    return (chip->state.status.failed ? STATUS2_EPE : 0) |
           (can_lock ? STATUS2_SLE : 0) |
           (paused ? 1 << paused->command->buffer : 0) |
           (adesto_shown_suspended_erase(chip) ? STATUS2_ES : 0);
}

/* Its two bytes, or the D series' one, repeat for as long as CS is low. */
static uint8_t status_byte(AdestoChip *chip)
{
    bool first = chip->state.tx.count % 2 == 0 ||
                 !adesto_part_has(chip->part, ADESTO_HAS_SECOND_STATUS_BYTE);
    uint8_t ready = adesto_poll_busy(chip, first) ? 0 : STATUS_READY;

    return ready | (first ? status_byte_1(chip) : status_byte_2(chip));
}

static const AdestoAction read_status = {
    .heard = GROUP_C | ADESTO_WHILE_EXCLUSIVE,
    .out = status_byte,
};

/* Ultra-deep power-down, ID and reset (sections 10.2, 12 and 13) */

static void enter_ultra_deep(AdestoChip *chip)
{
    lose_buffers(chip);
    adesto_enter_ultra_deep(chip);
}

static const AdestoAction ultra_deep = { .run = enter_ultra_deep };

static const AdestoAction read_id = {
    .heard = GROUP_C,
    .out = adesto_read_id,
};

static const AdestoAction reset = {
    .heard = GROUP_C,
    .run = adesto_software_reset,
};

#define LEGACY ADESTO_HAS_LEGACY_OPCODES
#define QUAD ADESTO_HAS_QUAD
#define SUSPEND ADESTO_HAS_SUSPEND
#define LOCKDOWN ADESTO_HAS_LOCKDOWN
#define TWO_BUFFERS ADESTO_HAS_SECOND_BUFFER
#define MODIFY ADESTO_HAS_READ_MODIFY_WRITE
#define REWRITE ADESTO_HAS_PLAIN_REWRITE

/* Of two rows with one opcode, a part has one at most (section 15). */
static const AdestoCommand commands[] = {
    { 0x01, "Array Read (low power)", &read_array,
      .needs = ADESTO_HAS_LOW_POWER_READ, .clock = ADESTO_F_LOW_POWER_READ },
    { 0x03, "Array Read", &read_array, .clock = ADESTO_F_SLOW_READ },
    { 0x0b, "Array Read (fast)", &read_array,
      .dummies = 1, .clock = ADESTO_F_FAST_READ },
    { 0x1b, "Array Read (fastest)", &read_array,
      .dummies = 2, .needs = ADESTO_HAS_RAPID_READ,
      .clock = ADESTO_F_RAPID_READ },
    { 0xe8, "Array Read (E8h)", &read_array,
      .dummies = 4, .clock = ADESTO_F_FAST_READ },
    { 0x68, "Array Read (legacy)", &read_array,
      .dummies = 4, .needs = LEGACY, .clock = ADESTO_F_FAST_READ },
    { 0x3b, "Array Read (dual)", &read_array,
      .dummies = 1, .needs = QUAD, .clock = ADESTO_F_DUAL },
    { 0x6b, "Array Read (quad)", &quad_read_array,
      .dummies = 1, .needs = QUAD, .clock = ADESTO_F_QUAD },
    { 0xd2, "Page Read", &read_page, .dummies = 4 },
    { 0x52, "Page Read (legacy)", &read_page, .dummies = 4, .needs = LEGACY },
    { 0xd1, "Buffer 1 Read", &read_buffer,
      .buffer = 1, .clock = ADESTO_F_SLOW_READ },
    { 0xd3, "Buffer 2 Read", &read_buffer,
      .buffer = 2, .needs = TWO_BUFFERS, .clock = ADESTO_F_SLOW_READ },
    { 0xd4, "Buffer 1 Read (fast)", &read_buffer,
      .dummies = 1, .buffer = 1, .clock = ADESTO_F_FAST_READ },
    { 0xd6, "Buffer 2 Read (fast)", &read_buffer,
      .dummies = 1, .buffer = 2, .needs = TWO_BUFFERS,
      .clock = ADESTO_F_FAST_READ },
    { 0x54, "Buffer 1 Read (legacy)", &read_buffer,
      .dummies = 1, .buffer = 1, .needs = LEGACY, .clock = ADESTO_F_FAST_READ },
    { 0x56, "Buffer 2 Read (legacy)", &read_buffer,
      .dummies = 1, .buffer = 2, .needs = LEGACY | TWO_BUFFERS,
      .clock = ADESTO_F_FAST_READ },

    { 0x84, "Buffer 1 Write", &write_buffer, .buffer = 1 },
    { 0x87, "Buffer 2 Write", &write_buffer,
      .buffer = 2, .needs = TWO_BUFFERS },
    { 0x24, "Buffer 1 Write (dual)", &write_buffer,
      .buffer = 1, .needs = QUAD, .clock = ADESTO_F_DUAL },
    { 0x27, "Buffer 2 Write (dual)", &write_buffer,
      .buffer = 2, .needs = QUAD | TWO_BUFFERS, .clock = ADESTO_F_DUAL },
    { 0x44, "Buffer 1 Write (quad)", &quad_write_buffer,
      .buffer = 1, .needs = QUAD, .clock = ADESTO_F_QUAD },
    { 0x47, "Buffer 2 Write (quad)", &quad_write_buffer,
      .buffer = 2, .needs = QUAD | TWO_BUFFERS, .clock = ADESTO_F_QUAD },
    { 0x83, "Buffer 1 to Page with Erase", &erase_and_program, .buffer = 1 },
    { 0x86, "Buffer 2 to Page with Erase", &erase_and_program,
      .buffer = 2, .needs = TWO_BUFFERS },
    { 0x88, "Buffer 1 to Page", &program, .buffer = 1 },
    { 0x89, "Buffer 2 to Page", &program, .buffer = 2, .needs = TWO_BUFFERS },
    { 0x82, "Page Program through Buffer 1", &program_through, .buffer = 1 },
    { 0x85, "Page Program through Buffer 2", &program_through,
      .buffer = 2, .needs = TWO_BUFFERS },
    { 0x02, "Byte/Page Program", &program_bytes,
      .buffer = 1, .needs = ADESTO_HAS_BYTE_PROGRAM },
    { 0x58, "Read-Modify-Write through Buffer 1", &modify,
      .buffer = 1, .needs = MODIFY },
    { 0x59, "Read-Modify-Write through Buffer 2", &modify,
      .buffer = 2, .needs = MODIFY | TWO_BUFFERS },
    { 0x58, "Auto Page Rewrite through Buffer 1", &rewrite,
      .buffer = 1, .needs = REWRITE },
    { 0x59, "Auto Page Rewrite through Buffer 2", &rewrite,
      .buffer = 2, .needs = REWRITE | TWO_BUFFERS },

    { 0x81, "Page Erase", &erase_page },
    { 0x50, "Block Erase", &erase_block },
    { 0x7c, "Sector Erase", &erase_sector },
    { 0xc794809a, "Chip Erase", &erase_chip },
    { 0xb0, "Suspend", &suspend, .needs = SUSPEND },
    { 0xd0, "Resume", &resume, .needs = SUSPEND },

    { 0x3d2a7fa9, "Enable Sector Protection", &enable_protection },
    { 0x3d2a7f9a, "Disable Sector Protection", &disable_protection },
    { 0x3d2a7fcf, "Erase Protection Register", &erase_protection },
    { 0x3d2a7ffc, "Program Protection Register", &program_protection,
      .buffer = 1 },
    { 0x32, "Read Protection Register", &read_protection, .dummies = 3 },
    { 0x3d2a7f30, "Sector Lockdown", &lock_down, .needs = LOCKDOWN },
    { 0x35, "Read Lockdown Register", &read_lockdown,
      .dummies = 3, .needs = LOCKDOWN },
    { 0x3455aa40, "Freeze Sector Lockdown", &freeze,
      .needs = ADESTO_HAS_FREEZE },
    { 0x9b000000, "Program Security Register", &program_otp,
      .buffer = 1, .needs = ADESTO_HAS_OTP },
    { 0x77, "Read Security Register", &read_security, .dummies = 3 },

    { 0x53, "Page to Buffer 1 Transfer", &transfer, .buffer = 1 },
    { 0x55, "Page to Buffer 2 Transfer", &transfer,
      .buffer = 2, .needs = TWO_BUFFERS },
    { 0x60, "Page to Buffer 1 Compare", &compare, .buffer = 1 },
    { 0x61, "Page to Buffer 2 Compare", &compare,
      .buffer = 2, .needs = TWO_BUFFERS },
    { 0xd7, "Read Status", &read_status },
    { 0x57, "Read Status (legacy)", &read_status, .needs = LEGACY },
    { 0x9f, "Read ID", &read_id },
    { 0x3f, "Read Configuration", &read_configuration, .needs = QUAD },
    { QUAD_ENABLE, "Quad Enable", &switch_quad, .needs = QUAD },
    { QUAD_DISABLE, "Quad Disable", &switch_quad, .needs = QUAD },
    { BINARY_PAGES, "Select Binary Page Size", &switch_page_size,
      .needs = ADESTO_HAS_PAGE_SIZE_SWITCH },
    { FULL_PAGES, "Select DataFlash Page Size", &switch_page_size,
      .needs = ADESTO_HAS_PAGE_SIZE_SWITCH },
    { BINARY_PAGES, "Select Binary Page Size for Good", &blow_page_size_fuse,
      .needs = ADESTO_HAS_PAGE_SIZE_FUSE },

    { 0xb9, "Deep Power-Down", &adesto_deep_power_down },
    { 0xab, "Resume from Deep Power-Down", &adesto_leave_deep_power_down },
    { 0x79, "Ultra-Deep Power-Down", &ultra_deep,
      .needs = ADESTO_HAS_ULTRA_DEEP },
    { 0xf0000000, "Software Reset", &reset,
      .needs = ADESTO_HAS_SOFTWARE_RESET },
    { 0 }
};

const AdestoFamilyOps adesto_dataflash = {
    .name = "DataFlash",
    .commands = commands,
    .is_protected = is_protected,
    .power_up = lose_buffers,
};
