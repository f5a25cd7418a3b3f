/*
 * Fuzz the core with snapshots that are damaged in mid-run
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "rig.h"

typedef struct Snapshot {
    AdestoState state;
    AdestoRegisters registers;
    AdestoWeakBits weak;
    AdestoWear wear[2];         /* of the first pages */
    int64_t now;
} Snapshot;

typedef struct Field {
    size_t offset;
    size_t size;
    bool is_bool;               /* QEMU loads any byte as false or true */
} Field;

#define MEMBER(name) (((Snapshot *)NULL)->name)
#define FIELD(name) { \
    offsetof(Snapshot, name), sizeof(MEMBER(name)), \
    __builtin_types_compatible_p(typeof(MEMBER(name)), bool) \
}

/* The saved inputs go by place in this list: add at the end. */
static const Field fields[] = {
    FIELD(now), FIELD(state.powered), FIELD(state.asserted[ADESTO_PIN_WP]),
    FIELD(state.asserted[ADESTO_PIN_RESET]),
    FIELD(state.asserted[ADESTO_PIN_HOLD]), FIELD(state.sleep),
    FIELD(state.guard), FIELD(state.guard_until),

    FIELD(state.tx.phase), FIELD(state.tx.pending), FIELD(state.tx.guard),
    FIELD(state.tx.dropped), FIELD(state.tx.mistakes),
    FIELD(state.tx.selected_at), FIELD(state.tx.opcode_length),
    FIELD(state.tx.opcode), FIELD(state.tx.address), FIELD(state.tx.page),
    FIELD(state.tx.offset), FIELD(state.tx.count),

    FIELD(state.running.opcode), FIELD(state.running.left),
    FIELD(state.running.pages.first),
    FIELD(state.running.pages.count),
    FIELD(state.running.data[0]),
    FIELD(state.running.spared[0]),

    FIELD(state.suspended_erase.opcode), FIELD(state.suspended_erase.left),
    FIELD(state.suspended_erase.pages.first),
    FIELD(state.suspended_erase.pages.count),
    FIELD(state.suspended_erase.data[0]),
    FIELD(state.suspended_erase.spared[0]),

    FIELD(state.suspended_program.opcode), FIELD(state.suspended_program.left),
    FIELD(state.suspended_program.pages.first),
    FIELD(state.suspended_program.pages.count),
    FIELD(state.suspended_program.data[0]),
    FIELD(state.suspended_program.spared[0]),

    FIELD(state.running_since), FIELD(state.suspends_at),
    FIELD(state.resumes_at),

    FIELD(state.status.failed), FIELD(state.status.differs),
    FIELD(state.status.protection_enabled), FIELD(state.status.write_enabled),
    FIELD(state.status.protection_locked), FIELD(state.status.reset_enabled),
    FIELD(state.status.lockdown_enabled), FIELD(state.status.protection[0]),

    FIELD(registers.page_size), FIELD(registers.otp_used),
    FIELD(registers.lockdown_frozen), FIELD(registers.quad_enabled),
    FIELD(registers.array_protected), FIELD(registers.protection[0]),
    FIELD(registers.lockdown[0]), FIELD(wear[0].erases),
    FIELD(wear[0].written_at), FIELD(wear[1].written_at),

    FIELD(state.powered_at), FIELD(state.weak_reads), FIELD(state.seen_busy),
    FIELD(state.status.keeps_full_pages), FIELD(state.running.duration),
    FIELD(state.suspended_erase.duration),
    FIELD(state.suspended_program.duration), FIELD(weak.count),
    FIELD(weak.boots), FIELD(weak.bits[0].page), FIELD(weak.bits[0].bit),

    FIELD(state.asserted[ADESTO_PIN_VCC]), FIELD(state.supply_cut),
    FIELD(state.status.settings), FIELD(state.status.volatile_enabled),
    FIELD(state.status.continued_opcode), FIELD(state.tx.continued),
    FIELD(registers.settings),
};

static void damage_field(Snapshot *snapshot, Choices *choices)
{
    const Field *field = &fields[take(choices, 1) % G_N_ELEMENTS(fields)];
    uint8_t *bytes = (uint8_t *)snapshot + field->offset;

    for (size_t i = 0; i < field->size; i++) {
        bytes[i] = take(choices, 1) & (field->is_bool ? 1 : 0xff);
    }
}

/* Like QEMU's, the snapshot brings no pointers along. */
static Snapshot take_snapshot(Rig *rig)
{
    Snapshot snapshot = {
        .state = rig->chip.state,
        .registers = rig->disk->registers,
        .weak = rig->disk->weak,
        .wear = { rig->disk->wear[0], rig->disk->wear[1] },
        .now = adesto_chip_now(&rig->chip),
    };

    snapshot.state.tx.command = NULL;
    snapshot.state.running.command = NULL;
    snapshot.state.suspended_erase.command = NULL;
    snapshot.state.suspended_program.command = NULL;
    return snapshot;
}

static void write_to_disk(Rig *rig, const Snapshot *snapshot)
{
    rig->disk->registers = snapshot->registers;
    rig->disk->weak = snapshot->weak;
    memcpy(rig->disk->wear, snapshot->wear, sizeof(snapshot->wear));
}

static void restore_damaged(Rig *rig, Choices *choices)
{
    const Snapshot whole = take_snapshot(rig);
    Snapshot damaged = whole;
    uint8_t before[sizeof(rig->chip)];

    for (int count = 1 + take(choices, 1) % 4; count > 0; count--) {
        damage_field(&damaged, choices);
    }
    memcpy(before, &rig->chip, sizeof(before));
    write_to_disk(rig, &damaged);
    if (adesto_chip_restore(&rig->chip, &damaged.state, rig->disk,
                            damaged.now)) {
        rig->is_damaged = true;
        check_settings(rig->chip.memory);
    } else {
        write_to_disk(rig, &whole);
        g_assert_cmpmem(before, sizeof(before), &rig->chip, sizeof(rig->chip));
    }
    rig->pages_written += rig->chip.part->pages / 8;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Choices choices = { data, size };
    Rig *rig = rig_start(&choices);

    while (rig_goes_on(rig, &choices)) {
        if (take(&choices, 1) & 1) {
            restore_damaged(rig, &choices);
        } else {
            rig_step(rig, &choices);
        }
    }
    rig_finish(rig);
    return 0;
}
