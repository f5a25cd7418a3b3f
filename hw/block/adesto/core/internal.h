/*
 * Adesto serial flash: what the files of the core share
 *
 * A comment states its rule, and then says in brackets where it comes from: a
 * section of the AT45DB641E ("DataFlash") or the AT25DF321A ("NOR") datasheet,
 * or a reading (D1, N1, S1, ...) in docs/reference/readings.md.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_CORE_INTERNAL_H
#define HW_BLOCK_ADESTO_CORE_INTERNAL_H

#include "hw/block/adesto/chip.h"

#define ADESTO_NS_PER_US 1000
#define ADESTO_ADDRESS_BYTES 3

/* All that sets DataFlash, the AT25SF and the other NOR parts apart */
typedef struct AdestoFamilyOps {
    const char *name;
    const AdestoCommand *commands;
    bool (*is_protected)(const AdestoChip *chip, uint32_t page);
    void (*power_up)(AdestoChip *chip);
    /* Optional: as CS rises, before the command is run */
    void (*deselect)(AdestoChip *chip);
} AdestoFamilyOps;

extern const AdestoFamilyOps adesto_dataflash;
extern const AdestoFamilyOps adesto_nor;
extern const AdestoFamilyOps adesto_at25sf;

static inline const AdestoFamilyOps *adesto_family(const AdestoPart *part)
{
    if (part->family == ADESTO_DATAFLASH) {
        return &adesto_dataflash;
    }
    return adesto_part_has(part, ADESTO_HAS_SETTINGS) ? &adesto_at25sf
                                                      : &adesto_nor;
}

/* An AT25SF goes by its working copy of QE. */
static inline bool adesto_is_quad(const AdestoChip *chip)
{
    return adesto_part_has(chip->part, ADESTO_HAS_SETTINGS) ?
           chip->state.status.settings & ADESTO_SETTING_QE :
           chip->memory->registers.quad_enabled;
}

/* With QE set, WP#, RESET# and HOLD# are data lines (AT25CY042 9.5.1). */
static inline bool adesto_pin_acts(const AdestoChip *chip, AdestoPin pin)
{
    return G_UNLIKELY(chip->state.asserted[pin]) && !adesto_is_quad(chip);
}

/* The size in force, which on the D series may lag behind the setting (D43) */
static inline uint32_t adesto_page_size(const AdestoChip *chip)
{
    return chip->state.status.keeps_full_pages ?
           chip->part->full_page_size : chip->memory->registers.page_size;
}

/* An address is ignored bits, then page bits, then byte bits (DataFlash 4). */
static inline unsigned adesto_byte_bits(const AdestoChip *chip)
{
    return g_bit_storage(adesto_page_size(chip) - 1);
}

static inline uint32_t adesto_page_at(const AdestoChip *chip, uint32_t address)
{
    return (address >> adesto_byte_bits(chip)) % chip->part->pages;
}

/* As sent: at the full page size it may lie past the end of the page. */
static inline uint32_t adesto_byte_at(const AdestoChip *chip, uint32_t address)
{
    return address & ((1u << adesto_byte_bits(chip)) - 1);
}

static inline uint32_t adesto_addressed_page(const AdestoChip *chip)
{
    return adesto_page_at(chip, chip->state.tx.address);
}

static inline uint32_t adesto_addressed_byte(const AdestoChip *chip)
{
    return adesto_byte_at(chip, chip->state.tx.address);
}

/* Note a mistake in the current transaction, which goes on. */
static inline void adesto_doubt(AdestoChip *chip, AdestoMistake mistake)
{
    chip->state.tx.mistakes |= 1u << mistake;
}

/* The current transaction will have no effect. The first reason counts. */
static inline void adesto_drop(AdestoChip *chip, AdestoMistake mistake)
{
    if (!chip->state.tx.dropped) {
        chip->state.tx.dropped = true;
        adesto_doubt(chip, mistake);
    }
}

static inline bool adesto_made(const AdestoTransaction *tx,
                               AdestoMistake mistake)
{
    return tx->mistakes & (1u << mistake);
}

/* Whether @op is under way, and its action has any of @flags */
static inline bool adesto_op_does(const AdestoOperation *op, uint32_t flags)
{
    return op->command && (op->command->action->flags & flags);
}

/* A chip erase passes over the sectors that it may not write. */
static inline bool adesto_op_writes(const AdestoChip *chip,
                                    const AdestoOperation *op, uint32_t page)
{
    return page - op->pages.first < op->pages.count &&
           !adesto_sector_is_marked(chip->part, op->spared, page);
}

#define ADESTO_FOR_EACH_WRITTEN_PAGE(page, chip, op) \
    for (uint32_t page = (op)->pages.first; \
         (page) - (op)->pages.first < (op)->pages.count; (page)++) \
        if (adesto_op_writes(chip, op, page))

static inline bool adesto_is_suspended(const AdestoChip *chip)
{
    return chip->state.suspended_erase.command ||
           chip->state.suspended_program.command;
}

/* Whether it programs or erases any cell, in the array or in a register */
static inline bool adesto_writes_cells(const AdestoPart *part,
                                       const AdestoCommand *command)
{
    return command && command->action->time != ADESTO_T_TRANSFER &&
           part->times[command->action->time].typical_us;
}

/* clock.c */
uint64_t adesto_bytes_clocked(const AdestoTransaction *tx);
void adesto_check_clock(AdestoChip *chip);
bool adesto_answers_junk(const AdestoChip *chip);
uint8_t adesto_dropped_reply(const AdestoChip *chip);

/* command.c */
void adesto_index_commands(AdestoChip *chip);
const AdestoCommand *adesto_sisters_command(const AdestoPart *part,
                                            uint32_t opcode);
const AdestoCommand *adesto_foreign_command(const AdestoPart *part,
                                            uint32_t opcode);
const AdestoFamilyOps *adesto_other_family(const AdestoPart *part);
void adesto_admit(AdestoChip *chip);

/* data.c */
uint8_t adesto_sense(AdestoChip *chip, uint32_t page, uint32_t offset);
uint8_t adesto_read_cell(AdestoChip *chip, uint32_t page, uint32_t offset);
uint8_t adesto_read_array(AdestoChip *chip);
uint8_t adesto_read_once(AdestoChip *chip, const uint8_t *bytes, size_t size);
uint8_t adesto_read_id(AdestoChip *chip);
uint32_t adesto_next_offset(AdestoChip *chip, uint32_t size);
void adesto_collect(AdestoChip *chip, uint8_t *to, uint32_t size, uint8_t byte);
void adesto_latch_page(AdestoChip *chip, uint8_t byte);
void adesto_latch_otp(AdestoChip *chip, uint8_t byte);
uint32_t adesto_overlay(const AdestoChip *chip, uint8_t *to,
                        const uint8_t *from, uint32_t size);

/* engine.c */
int64_t adesto_duration(const AdestoChip *chip, AdestoTime time);
AdestoOperation *adesto_start(AdestoChip *chip, AdestoPages pages);
void adesto_set_duration(AdestoOperation *op, int64_t duration);
void adesto_request_wake(AdestoChip *chip);
bool adesto_poll_busy(AdestoChip *chip, bool first_byte);
void adesto_end_if_seen_busy(AdestoChip *chip);
void adesto_suspend(AdestoChip *chip);
int64_t adesto_resume(AdestoChip *chip);
const AdestoOperation *adesto_shown_suspended_program(AdestoChip *chip);
const AdestoOperation *adesto_shown_suspended_erase(AdestoChip *chip);
bool adesto_in_suspended_sector(const AdestoChip *chip, uint32_t page);
void adesto_abort(AdestoChip *chip);
void adesto_stop_dead(AdestoChip *chip, AdestoMistake reason);
void adesto_doom(AdestoChip *chip);

/* write.c */
typedef enum AdestoExtent {
    ADESTO_WHOLE_PAGE,
    ADESTO_SENT_BYTES,          /* those that this transaction has carried */
} AdestoExtent;

bool adesto_may_write(AdestoChip *chip, AdestoPages pages);
AdestoOperation *adesto_start_program(AdestoChip *chip, const uint8_t *from,
                                      AdestoExtent extent);
void adesto_erase_aligned(AdestoChip *chip, uint32_t pages);
void adesto_erase_page(AdestoChip *chip);
void adesto_erase_block(AdestoChip *chip);
void adesto_erase_sector(AdestoChip *chip);
void adesto_erase_chip(AdestoChip *chip);
AdestoOperation *adesto_start_register_program(AdestoChip *chip,
                                               const uint8_t *cells,
                                               uint32_t size);
void adesto_program_otp(AdestoChip *chip);

/* cells.c */
bool adesto_tears_before_start(const AdestoChip *chip,
                               const AdestoOperation *op);
void adesto_finish_write(AdestoChip *chip, const AdestoOperation *op,
                         bool torn);
void adesto_finish_register(AdestoChip *chip, const AdestoOperation *op,
                            uint8_t *cells, uint32_t size, bool torn);
void adesto_finish_otp(AdestoChip *chip, const AdestoOperation *op, bool torn);
void adesto_store_registers(AdestoChip *chip);

/* wear.c */
bool adesto_page_fails(const AdestoChip *chip, const AdestoOperation *op,
                       uint32_t page);
void adesto_check_wear(AdestoChip *chip, const AdestoOperation *op);
void adesto_wear_pages(AdestoChip *chip, const AdestoOperation *op);
void adesto_check_register_wear(AdestoChip *chip, AdestoWornRegister reg);
void adesto_wear_register(AdestoChip *chip, AdestoWornRegister reg);

/* power.c */
void adesto_start_guard(AdestoChip *chip, AdestoGuard guard, int64_t duration);
AdestoGuard adesto_current_guard(AdestoChip *chip);
void adesto_leave_deep(AdestoChip *chip);
void adesto_enter_ultra_deep(AdestoChip *chip);
void adesto_wake_by_long_select(AdestoChip *chip);
void adesto_wake_by_pulse(AdestoChip *chip);
void adesto_software_reset(AdestoChip *chip);
extern const AdestoAction adesto_deep_power_down;
extern const AdestoAction adesto_leave_deep_power_down;

/* nor.c: what the AT25SF parts share */
uint32_t adesto_nor_block_pages(const AdestoChip *chip,
                                const AdestoAction *action);
void adesto_set_write_enable(AdestoChip *chip);
void adesto_clear_write_enable(AdestoChip *chip);
bool adesto_spends_write_enable(const AdestoChip *chip);
void adesto_store_and_go_busy(AdestoChip *chip);
extern const AdestoAction adesto_nor_read;
extern const AdestoAction adesto_nor_program;
extern const AdestoAction adesto_nor_erase_4k;
extern const AdestoAction adesto_nor_erase_32k;
extern const AdestoAction adesto_nor_erase_sector;
extern const AdestoAction adesto_nor_erase_chip;
extern const AdestoAction adesto_nor_resume;
extern const AdestoAction adesto_nor_read_id;

#endif
