/*
 * Adesto serial flash: power, pins, resets and power-down
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"

void adesto_start_guard(AdestoChip *chip, AdestoGuard guard, int64_t duration)
{
    chip->state.guard = guard;
    chip->state.guard_until = adesto_chip_now(chip) + duration;
}

/* Without power-up-delay, the supply counts as settled at once (D35, N12). */
static AdestoGuard power_up_guard(AdestoChip *chip)
{
    int64_t age;

    if (!chip->config.power_up_delay) {
        return ADESTO_NO_GUARD;
    }
    age = adesto_chip_now(chip) - chip->state.powered_at;
    if (age < adesto_duration(chip, ADESTO_T_POWER_UP_SELECT)) {
        return ADESTO_GUARD_POWER_UP;
    }
    if (age < adesto_duration(chip, ADESTO_T_POWER_UP_WRITE)) {
        return ADESTO_GUARD_POWER_UP_WRITE;
    }
    return ADESTO_NO_GUARD;
}

AdestoGuard adesto_current_guard(AdestoChip *chip)
{
    AdestoState *state = &chip->state;

    if (!state->powered) {
        return ADESTO_NO_GUARD;
    }
    if (state->guard && adesto_chip_now(chip) >= state->guard_until) {
        state->guard = ADESTO_NO_GUARD;
    }
    return state->guard ? state->guard : power_up_guard(chip);
}

static void change_power_mode(AdestoChip *chip, AdestoSleep sleep,
                              AdestoTime time)
{
    chip->state.sleep = sleep;
    adesto_start_guard(chip, ADESTO_GUARD_POWER_MODE,
                       adesto_duration(chip, time));
}

static void enter_deep(AdestoChip *chip)
{
    change_power_mode(chip, ADESTO_DEEP, ADESTO_T_ENTER_DEEP);
}

/* Awake, it is ignored and no mistake: drivers send it to probe (D33, N34). */
void adesto_leave_deep(AdestoChip *chip)
{
    if (chip->state.sleep == ADESTO_DEEP) {
        change_power_mode(chip, ADESTO_AWAKE, ADESTO_T_LEAVE_DEEP);
    }
}

const AdestoAction adesto_deep_power_down = {
    .run = enter_deep,
};

const AdestoAction adesto_leave_deep_power_down = {
    .heard = ADESTO_WHILE_ASLEEP,
    .run = adesto_leave_deep,
};

void adesto_enter_ultra_deep(AdestoChip *chip)
{
    change_power_mode(chip, ADESTO_ULTRA_DEEP, ADESTO_T_ENTER_ULTRA_DEEP);
}

/* With strict=on, a select inside tEUDPD goes unnoticed (D32, N10). */
static bool select_wakes(const AdestoChip *chip)
{
    AdestoGuard guard = chip->state.tx.guard;

    return chip->state.sleep == ADESTO_ULTRA_DEEP &&
           (!chip->config.strict || guard == ADESTO_NO_GUARD ||
            guard == ADESTO_GUARD_POWER_UP_WRITE);
}

/*
 * Some parts hear a command if CS was low for tXUDPD before its first byte
 * (D34, N35). That is the real time even with timing=instant, or the dummy byte
 * of a wake-up pulse would be run as a command.
 */
void adesto_wake_by_long_select(AdestoChip *chip)
{
    int64_t wait_us = chip->part->times[ADESTO_T_LEAVE_ULTRA_DEEP].typical_us;

    if (select_wakes(chip) &&
        adesto_part_has(chip->part, ADESTO_HAS_LONG_SELECT_WAKE) &&
        adesto_chip_now(chip) - chip->state.tx.selected_at >=
        wait_us * ADESTO_NS_PER_US) {
        chip->state.sleep = ADESTO_AWAKE;
    }
}

/* Any select ends ultra-deep power-down as CS rises, and is lost (D34, N35). */
void adesto_wake_by_pulse(AdestoChip *chip)
{
    AdestoTransaction *tx = &chip->state.tx;

    if (!select_wakes(chip)) {
        return;
    }
    adesto_drop(chip, ADESTO_ASLEEP);
    /* One dummy byte in the pulse is no mistake (DataFlash 10.2.1). */
    if (tx->opcode_length == 1 && tx->address == 0 && tx->count == 0) {
        tx->mistakes &= ~(1u << ADESTO_ASLEEP);
    }
    change_power_mode(chip, ADESTO_AWAKE, ADESTO_T_LEAVE_ULTRA_DEEP);
}

/* It ends the operation at once, and keeps buffers and settings (D30, N32). */
void adesto_software_reset(AdestoChip *chip)
{
    adesto_abort(chip);
    adesto_start_guard(chip, ADESTO_GUARD_RESET,
                       adesto_duration(chip, ADESTO_T_SOFTWARE_RESET));
}

bool adesto_part_has_pin(const AdestoPart *part, AdestoPin pin)
{
    static const uint32_t needs[ADESTO_PIN_COUNT] = {
        [ADESTO_PIN_RESET] = ADESTO_HAS_RESET_PIN,
        [ADESTO_PIN_HOLD] = ADESTO_HAS_HOLD_PIN,
    };

    return adesto_part_has(part, needs[pin]);
}

/*
 * The chip forgets as the power returns, not as it goes, so that a command that
 * was cut is still described at the page size that it was sent in.
 */
static void power_up(AdestoChip *chip)
{
    AdestoState *state = &chip->state;

    state->powered_at = adesto_chip_now(chip);
    state->weak_reads = 0;
    state->status = (AdestoStatus) { 0 };
    adesto_family(chip->part)->power_up(chip);
}

static void follow_supply(AdestoChip *chip)
{
    AdestoState *state = &chip->state;
    bool on = !state->supply_cut && !state->asserted[ADESTO_PIN_VCC];

    if (state->powered == on) {
        return;
    }
    adesto_stop_dead(chip, ADESTO_UNPOWERED);
    state->powered = on;
    if (on) {
        power_up(chip);
    }
}

void adesto_chip_set_power(AdestoChip *chip, bool on)
{
    if (!on) {
        adesto_chip_catch_up(chip);
    }
    chip->state.supply_cut = !on;
    follow_supply(chip);
}

const AdestoOperation *adesto_chip_unfinished_write(AdestoChip *chip)
{
    const AdestoState *state = &chip->state;
    const AdestoOperation *slots[] = {
        &state->running, &state->suspended_program, &state->suspended_erase,
    };

    adesto_chip_catch_up(chip);
    for (size_t i = 0; i < G_N_ELEMENTS(slots); i++) {
        if (adesto_writes_cells(chip->part, slots[i]->command)) {
            return slots[i];
        }
    }
    return NULL;
}

void adesto_chip_set_pin(AdestoChip *chip, AdestoPin pin, bool asserted)
{
    bool was_in_reset, in_reset;

    /* An operation that has fallen due may have changed QE. */
    adesto_chip_catch_up(chip);
    was_in_reset = adesto_pin_acts(chip, ADESTO_PIN_RESET);
    chip->state.asserted[pin] =
        asserted && adesto_part_has_pin(chip->part, pin);
    in_reset = adesto_pin_acts(chip, ADESTO_PIN_RESET);

    /* A falling edge is enough, however brief (D31). */
    if (in_reset && !was_in_reset) {
        adesto_stop_dead(chip, ADESTO_IN_RESET);
    } else if (was_in_reset && !in_reset) {
        adesto_start_guard(chip, ADESTO_GUARD_RESET,
                           adesto_duration(chip, ADESTO_T_PIN_RESET));
    }
    follow_supply(chip);
}

void adesto_chip_init(AdestoChip *chip, AdestoMemory *memory,
                      const AdestoConfig *config, const AdestoHost *host)
{
    *chip = (AdestoChip) {
        .part = memory->part,
        .host = host,
        .memory = memory,
        .config = *config,
        .wakes_at = ADESTO_NEVER,
    };
    adesto_index_commands(chip);
    adesto_chip_set_power(chip, true);
}
