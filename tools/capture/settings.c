/*
 * adesto-capture: what is known of the status and the other registers
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "model.h"

#define ALL_SECTORS UINT64_MAX
#define NOT_HERE (-1)
#define WRITES (ADESTO_ERASES | ADESTO_PROGRAMS)

#define WRITE_STATUS 0x01
#define READ_SECTOR_PROTECTION 0x3c
#define GLOBAL_PROTECT 0x3c     /* in 01h's byte: all, or none, of these bits */
#define SWP 0x0c

/* Which bytes of a command's answer have a setting */
typedef enum Place {
    EVERY_BYTE,
    FIRST_BYTE,                 /* of a status of two bytes, if it has two */
    SECOND_BYTE,
    SECTORS_IN_TURN,
    ADDRESSED_SECTOR,
} Place;

/* Makes @chip answer with these @bits. */
typedef void Learner(AdestoChip *chip, unsigned sector, uint8_t bits);

typedef struct Setting {
    AdestoFamily family;
    uint32_t read_by;
    Place place;
    uint32_t mask;
    Learner *learn;             /* NULL if it is known from the start */
    Reading reading;
    uint32_t needs;             /* ADESTO_HAS_* */
    uint32_t lacks;

    /* It is known after these opcodes, or an action with any of these flags, */
    uint32_t set_by[3];
    uint32_t set_by_flags;
    /* and after this one it is unknown again. */
    uint32_t opened_by;
    bool changes_while_busy;
} Setting;

#define FLAG(name, field) \
    static void name(AdestoChip *chip, unsigned sector, uint8_t bits) \
    { \
        chip->field = bits; \
    }

FLAG(learn_comp, state.status.differs)
FLAG(learn_protect, state.status.protection_enabled)
FLAG(learn_epe, state.status.failed)
FLAG(learn_wel, state.status.write_enabled)
FLAG(learn_lock, state.status.protection_locked)
FLAG(learn_rste, state.status.reset_enabled)
FLAG(learn_sle, state.status.lockdown_enabled)
FLAG(learn_bp0, memory->registers.array_protected)
FLAG(learn_qe, memory->registers.quad_enabled)
FLAG(learn_protection, memory->registers.protection[sector])
FLAG(learn_lockdown, memory->registers.lockdown[sector])
FLAG(learn_volatile_protection, state.status.protection[sector])

static void learn_frozen(AdestoChip *chip, unsigned sector, uint8_t bits)
{
    chip->memory->registers.lockdown_frozen = !bits;
}

static void learn_wp(AdestoChip *chip, unsigned sector, uint8_t bits)
{
    chip->state.asserted[ADESTO_PIN_WP] = !bits;
}

/* Both the working copy and the stored one, of the AT25SF's */
static void learn_settings(AdestoChip *chip, uint16_t mask, uint16_t bits)
{
    AdestoRegisters *regs = &chip->memory->registers;
    uint16_t settings = (chip->state.status.settings & ~mask) | bits;
    bool locks_for_good = (settings & ADESTO_SETTING_SRP) == ADESTO_SETTING_SRP;

    chip->state.status.settings = settings;
    regs->quad_enabled = settings & ADESTO_SETTING_QE;
    regs->settings = settings & ~ADESTO_SETTING_QE &
                     ~(locks_for_good ? 0 : ADESTO_SETTING_SRP1);
}

static void learn_settings_1(AdestoChip *chip, unsigned sector, uint8_t bits)
{
    learn_settings(chip, 0x00ff, bits);
}

static void learn_settings_2(AdestoChip *chip, unsigned sector, uint8_t bits)
{
    learn_settings(chip, 0xff00, bits << 8);
}

/* If no suspend shows, the operation had ended before it was asked for. */
static void end_unless_shown(AdestoChip *chip, AdestoOperation *op, bool shown)
{
    if (op->command && !shown && !chip->state.running.command) {
        chip->state.running = *op;
        chip->state.running_since = adesto_chip_now(chip);
        *op = (AdestoOperation) { };
        adesto_chip_finish_early(chip);
    }
}

static void learn_ps(AdestoChip *chip, unsigned sector, uint8_t bits)
{
    end_unless_shown(chip, &chip->state.suspended_program, bits);
}

static void learn_es(AdestoChip *chip, unsigned sector, uint8_t bits)
{
    end_unless_shown(chip, &chip->state.suspended_erase, bits);
}

static void learn_sus(AdestoChip *chip, unsigned sector, uint8_t bits)
{
    learn_ps(chip, sector, bits);
    learn_es(chip, sector, bits);
}

#define DF ADESTO_DATAFLASH
#define NOR ADESTO_NOR
#define SF ADESTO_HAS_SETTINGS
#define SUSPENDED(opcode) ON_SUSPEND, ADESTO_HAS_SUSPEND, \
    .opened_by = (opcode), .changes_while_busy = true

static const Setting settings[] = {
    { DF, 0xd7, FIRST_BYTE, 0x40, learn_comp, ON_COMPARE,
      .set_by_flags = ADESTO_COMPARES, .changes_while_busy = true },
    { DF, 0xd7, FIRST_BYTE, 0x02, learn_protect, ON_WP,
      .set_by = { 0x3d2a7fa9 } },
    { DF, 0xd7, FIRST_BYTE, 0x01, NULL, ON_PAGE_SIZE,
      .changes_while_busy = true },
    { DF, 0xd7, SECOND_BYTE, 0x20, learn_epe, ON_FAILURE,
      .set_by_flags = WRITES, .changes_while_busy = true },
    { DF, 0xd7, SECOND_BYTE, 0x08, learn_frozen, ON_LOCKDOWN, ADESTO_HAS_FREEZE,
      .set_by = { 0x3455aa40 }, .changes_while_busy = true },
    { DF, 0xd7, SECOND_BYTE, 0x06, learn_ps, SUSPENDED(0xb0) },
    { DF, 0xd7, SECOND_BYTE, 0x01, learn_es, SUSPENDED(0xb0) },
    { DF, 0x3f, EVERY_BYTE, 0x80, learn_qe, ON_SETTINGS,
      .set_by = { 0x3d2a8166, 0x3d2a8167 } },
    { DF, 0x32, SECTORS_IN_TURN, 0xff, learn_protection, ON_PROTECTION,
      .set_by = { 0x3d2a7fcf } },
    { DF, 0x35, SECTORS_IN_TURN, 0xff, learn_lockdown, ON_LOCKDOWN,
      .set_by = { 0x3d2a7f30 } },

    { NOR, 0x05, FIRST_BYTE, 0x02, learn_wel, ON_WRITE_ENABLE,
      .set_by = { 0x06, 0x04 }, .set_by_flags = ADESTO_NEEDS_WRITE_ENABLE },

    { NOR, 0x05, FIRST_BYTE, 0x80, learn_lock, ON_WP, .lacks = SF,
      .set_by = { WRITE_STATUS, 0x79 } },
    { NOR, 0x05, FIRST_BYTE, 0x20, learn_epe, ON_FAILURE, .lacks = SF,
      .set_by_flags = WRITES, .changes_while_busy = true },
    { NOR, 0x05, FIRST_BYTE, 0x10, learn_wp, ON_WP, .lacks = SF },
    { NOR, 0x05, FIRST_BYTE, 0x04, learn_bp0, ON_PROTECTION,
      ADESTO_HAS_ARRAY_PROTECTION, .set_by = { WRITE_STATUS } },
    { NOR, 0x05, FIRST_BYTE, SWP, NULL, ON_PROTECTION,
      ADESTO_HAS_SECTOR_PROTECTION },
    { NOR, 0x05, SECOND_BYTE, 0x10, learn_rste, ON_SETTINGS, .lacks = SF,
      .set_by = { 0x31, 0x79 } },
    { NOR, 0x05, SECOND_BYTE, 0x08, learn_sle, ON_LOCKDOWN, ADESTO_HAS_LOCKDOWN,
      .set_by = { 0x31, 0x34 } },
    { NOR, 0x05, SECOND_BYTE, 0x04, learn_ps, SUSPENDED(0xb0), .lacks = SF },
    { NOR, 0x05, SECOND_BYTE, 0x02, learn_es, SUSPENDED(0xb0), .lacks = SF },
    { NOR, READ_SECTOR_PROTECTION, ADDRESSED_SECTOR, 0xff,
      learn_volatile_protection, ON_PROTECTION,
      .set_by = { 0x36, 0x39, WRITE_STATUS } },
    { NOR, 0x35, ADDRESSED_SECTOR, 0xff, learn_lockdown, ON_LOCKDOWN,
      .lacks = SF, .set_by = { 0x33 } },

    { NOR, 0x05, EVERY_BYTE, ADESTO_SETTINGS & 0xff, learn_settings_1,
      ON_SETTINGS, SF, .set_by = { WRITE_STATUS } },
    { NOR, 0x35, EVERY_BYTE, ADESTO_SETTINGS >> 8, learn_settings_2,
      ON_SETTINGS, SF, .set_by = { WRITE_STATUS } },
    { NOR, 0x35, EVERY_BYTE, 0x80, learn_sus, ON_SUSPEND,
      ADESTO_HAS_SUSPEND | SF, .opened_by = 0x75, .changes_while_busy = true },
};

G_STATIC_ASSERT(G_N_ELEMENTS(settings) <= MAX_SETTINGS);
G_STATIC_ASSERT(ADESTO_MAX_SECTORS <= 64);

#define FOR_EACH_SETTING(i, model) \
    for (size_t i = 0; (i) < G_N_ELEMENTS(settings); (i)++) \
        if ((model)->read_by[i])

void settings_init(Model *model)
{
    const AdestoPart *part = model->part;

    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++) {
        const Setting *setting = &settings[i];
        const AdestoCommand *read = adesto_command_find(part, setting->read_by);

        if (read && setting->family == part->family &&
            adesto_part_has(part, setting->needs) &&
            !(part->features & setting->lacks)) {
            model->read_by[i] = read->action;
        }
        if (!setting->learn || setting->opened_by ||
            (setting->learn == learn_wp && model->knows_wp)) {
            model->settled[i] = ALL_SECTORS;
        }
    }
}

static bool has_two_status_bytes(const AdestoPart *part)
{
    return part->family == DF ?
           adesto_part_has(part, ADESTO_HAS_SECOND_STATUS_BYTE) :
           !adesto_part_has(part, SF);
}

/* Which sector's setting @i is in data byte @index: 0 if there is only one */
static int sector_in(Model *model, size_t i, uint64_t index)
{
    const AdestoPart *part = model->part;
    const AdestoTransaction *tx = &core_of(model)->state.tx;
    bool is_second = index % 2 && has_two_status_bytes(part);
    const int sectors[] = {
        [EVERY_BYTE] = 0,
        [FIRST_BYTE] = is_second ? NOT_HERE : 0,
        [SECOND_BYTE] = is_second ? 0 : NOT_HERE,
        [SECTORS_IN_TURN] =
            index < adesto_part_sectors(part) ? (int)index : NOT_HERE,
        [ADDRESSED_SECTOR] = (int)(tx->page / part->sector_pages),
    };

    return sectors[settings[i].place];
}

static bool is_read_now(Model *model, size_t i)
{
    return model->read_by[i] == core_of(model)->state.tx.command->action;
}

static void learn(Model *model, size_t i, unsigned sector, uint8_t bits)
{
    AdestoChip *origin = &model->origin.core;
    AdestoRegisters registers = origin->memory->registers;
    AdestoStatus status = origin->state.status;
    bool wp = origin->state.asserted[ADESTO_PIN_WP];

    settings[i].learn(origin, sector, bits);
    model->has_news |=
        memcmp(&registers, &origin->memory->registers,
               sizeof(registers)) != 0 ||
        memcmp(&status, &origin->state.status, sizeof(status)) != 0 ||
        wp != origin->state.asserted[ADESTO_PIN_WP];
    FOR_BOTH_CHIPS(chip, model) {
        settings[i].learn(chip, sector, bits);
    }
}

static size_t row_of(Learner *learner)
{
    size_t i = 0;

    while (settings[i].learn != learner) {
        i++;
    }
    return i;
}

/* SWP says that all sectors are protected, or none, or some. */
static uint8_t learn_summary(Model *model, uint8_t swp)
{
    size_t i = row_of(learn_volatile_protection);
    uint8_t uncompared = 0;

    for (unsigned sector = 0; sector < adesto_part_sectors(model->part);
         sector++) {
        if (!(model->settled[i] >> sector & 1)) {
            uncompared = SWP;
            if (swp == 0 || swp == SWP) {
                learn(model, i, sector, swp ? 0xff : 0);
                model->settled[i] |= UINT64_C(1) << sector;
            }
        }
    }
    return uncompared;
}

uint8_t settings_learn(Model *model, uint8_t real)
{
    uint64_t index = core_of(model)->state.tx.count;
    bool busy = is_busy(&model->chips[HIGH]);
    uint8_t uncompared = 0;

    FOR_EACH_SETTING(i, model) {
        const Setting *setting = &settings[i];
        int sector = is_read_now(model, i) ? sector_in(model, i, index)
                                           : NOT_HERE;

        if (sector == NOT_HERE) {
            continue;
        }
        if (model->is_busy_from_before ||
            (busy && setting->changes_while_busy)) {
            uncompared |= setting->mask;
        } else if (setting->family == NOR && setting->mask == SWP) {
            uncompared |= learn_summary(model, real & SWP);
        } else if (!(model->settled[i] >> sector & 1)) {
            learn(model, i, sector, real & setting->mask);
            model->settled[i] |= UINT64_C(1) << sector;
            /* A suspend that nobody asked for is still a difference. */
            uncompared |= setting->opened_by ? 0 : setting->mask;
        }
    }
    return uncompared;
}

Reading settings_reading(Model *model, uint8_t wrong)
{
    uint64_t index = core_of(model)->state.tx.count - 1;
    Reading reading = ON_ID;

    FOR_EACH_SETTING(i, model) {
        if (!is_read_now(model, i)) {
            continue;
        }
        if (sector_in(model, i, index) != NOT_HERE &&
            (wrong & settings[i].mask)) {
            return settings[i].reading;
        }
        reading = ON_RESERVED_BITS;
    }
    return reading;
}

/* Some status writes leave some settings as they are. */
static bool is_left_alone(const Setting *setting, const AdestoTransaction *tx)
{
    uint8_t global = tx->first_bytes[0] & GLOBAL_PROTECT;

    return tx->opcode == WRITE_STATUS &&
           ((setting->learn == learn_settings_2 && tx->count < 2) ||
            (setting->learn == learn_volatile_protection && global != 0 &&
             global != GLOBAL_PROTECT));
}

static bool is_set_by(const Setting *setting, const AdestoTransaction *tx)
{
    for (size_t i = 0; i < G_N_ELEMENTS(setting->set_by); i++) {
        if (setting->set_by[i] == tx->opcode) {
            return !is_left_alone(setting, tx);
        }
    }
    return tx->command->action->flags & setting->set_by_flags;
}

void settings_follow(Model *model, const AdestoOperation *started)
{
    const AdestoTransaction *tx = &core_of(model)->state.tx;
    const AdestoAction *action = tx->command->action;

    if (tx->dropped || !action->run) {
        return;
    }
    FOR_EACH_SETTING(i, model) {
        const Setting *setting = &settings[i];
        bool is_of_one_sector = setting->place >= SECTORS_IN_TURN &&
                                action->addressing != ADESTO_NO_ADDRESS;

        if (setting->opened_by == tx->opcode ||
            (setting->learn == learn_comp && started &&
             (action->flags & ADESTO_COMPARES) &&
             !contents_decide(model, started))) {
            model->settled[i] = 0;
        } else if (is_set_by(setting, tx)) {
            model->settled[i] |= !is_of_one_sector ? ALL_SECTORS :
                UINT64_C(1) << tx->page / model->part->sector_pages;
        }
    }
}

void settings_assume_quad(Model *model)
{
    bool is_at25sf = adesto_part_has(model->part, SF);
    size_t i = row_of(is_at25sf ? learn_settings_2 : learn_qe);

    if (!model->settled[i]) {
        learn(model, i, 0, ADESTO_SETTING_QE >> 8);
    }
}
