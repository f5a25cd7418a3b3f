/*
 * Adesto serial flash: transactions and driver mistakes in plain words
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include "internal.h"

/* In place of a topic: the section that describes the command itself */
#define ON_THE_COMMAND ADESTO_TOPIC_COUNT

static const struct {
    const char *name;
    AdestoTopic topic;
    const char *why;
} mistakes[ADESTO_MISTAKE_COUNT] = {
    [ADESTO_UNKNOWN_OPCODE] = {
        "unknown-opcode", ADESTO_ON_COMMANDS,
        "this part has no such command" },
    [ADESTO_OTHER_FAMILY] = {
        "other-family", ADESTO_ON_COMMANDS,
        "that is a command of the other family; check which driver is bound" },
    [ADESTO_CUT_SHORT] = {
        "cut-short", ADESTO_ON_COMMANDS,
        "cut short: CS rose before the command was complete" },
    [ADESTO_NOT_CONFIRMED] = {
        "not-confirmed", ON_THE_COMMAND,
        "its key or its confirmation byte (D0h) is wrong" },
    [ADESTO_NO_WRITE_ENABLE] = {
        "no-write-enable", ADESTO_ON_WRITE_ENABLE,
        "no write enable; send 06h before each write" },
    [ADESTO_BUSY] = {
        "busy", ADESTO_ON_BUSY,
        "the chip is busy; poll its status until it is ready" },
    [ADESTO_SUSPENDED] = {
        "suspended", ADESTO_ON_SUSPEND,
        "not allowed while an operation is suspended; resume it with D0h" },
    [ADESTO_ASLEEP] = {
        "asleep", ADESTO_ON_POWER_DOWN,
        "the chip is asleep in power-down; wake it first" },
    [ADESTO_UNPOWERED] = {
        "unpowered", ADESTO_ON_PINS,
        "the chip has no power, or lost it during the command" },
    [ADESTO_IN_RESET] = {
        "in-reset", ADESTO_ON_PINS,
        "RESET# was low during the command" },
    [ADESTO_HELD] = {
        "held", ADESTO_ON_HOLD,
        "CS rose while HOLD# was low" },
    [ADESTO_PROTECTED] = {
        "protected", ADESTO_ON_PROTECTION,
        "the sector is protected; unprotect it first" },
    [ADESTO_LOCKED_DOWN] = {
        "locked-down", ADESTO_ON_LOCKDOWN,
        "the sector is locked down for good" },
    [ADESTO_PROTECTION_LOCKED] = {
        "protection-locked", ADESTO_ON_HARDWARE_LOCK,
        "the protection settings are locked by WP# or the status register" },
    [ADESTO_LOCKDOWN_DISABLED] = {
        "lockdown-disabled", ADESTO_ON_LOCKDOWN,
        "lockdown is frozen or not enabled: SLE is 0" },
    [ADESTO_RESET_DISABLED] = {
        "reset-disabled", ADESTO_ON_RESET,
        "reset is not enabled; set RSTE with 31h" },
    [ADESTO_QUAD_DISABLED] = {
        "quad-disabled", ADESTO_ON_QUAD,
        "quad commands are not enabled; set QE first" },
    [ADESTO_OTP_USED] = {
        "otp-used", ADESTO_ON_OTP,
        "the one-time register has already been programmed" },
    [ADESTO_TOO_SOON] = {
        "too-soon", ADESTO_ON_TIMES,
        "too soon after waking, power-down, reset or resume; wait longer" },
    [ADESTO_SUSPENDED_SECTOR] = {
        "suspended-sector", ADESTO_ON_SUSPEND,
        "the sector is suspended: it reads as junk and cannot be written" },
    [ADESTO_UNERASED] = {
        "unerased", ON_THE_COMMAND,
        "unerased bytes: they will hold the old data AND the new" },
    [ADESTO_WRAPPED] = {
        "wrapped", ON_THE_COMMAND,
        "the data wrapped to the start of the page, buffer or register" },
    [ADESTO_BYTE_ADDRESS] = {
        "byte-address", ADESTO_ON_ADDRESSES,
        "the byte address is past the end of the page, and wraps into it" },
    [ADESTO_REWRITE_RULE] = {
        "rewrite-rule", ADESTO_ON_REWRITE,
        "of this sector is overdue for a rewrite (58h)" },
    [ADESTO_ENDURANCE] = {
        "endurance", ADESTO_ON_ENDURANCE,
        "endurance passed: a page has been erased too often" },
    [ADESTO_MISCLOCKED] = {
        "misclocked", ADESTO_ON_PINS,
        "the chip needs SPI mode 0 or 3, and the highest bit first" },
};

typedef struct Explanation {
    AdestoTopic topic;
    const char *why;
} Explanation;

static Explanation explain_too_soon(const AdestoTransaction *tx)
{
    const char *why = mistakes[ADESTO_TOO_SOON].why;

    if (tx->guard == ADESTO_GUARD_POWER_UP) {
        return (Explanation) {
            ADESTO_ON_POWER_UP,
            "too soon after power-up; wait for tVCSL before any command",
        };
    }
    if (tx->guard == ADESTO_GUARD_POWER_UP_WRITE &&
        tx->command && tx->command->action->time != ADESTO_T_NONE) {
        return (Explanation) {
            ADESTO_ON_POWER_UP,
            "too soon after power-up; wait for tPUW before a program or erase",
        };
    }
    if (tx->guard == ADESTO_GUARD_POWER_MODE ||
        tx->guard == ADESTO_GUARD_RESET) {
        return (Explanation) { ADESTO_ON_TIMES, why };
    }
    return (Explanation) { ADESTO_ON_RESUME, why };
}

static Explanation explain_endurance(AdestoTopic command_topic)
{
    switch (command_topic) {
    case ADESTO_ON_PROTECTION_WEAR:
        return (Explanation) {
            command_topic,
            "endurance passed: the protection register has been erased more "
            "than 10,000 times",
        };
    case ADESTO_ON_PAGE_SIZE:
        return (Explanation) {
            command_topic,
            "endurance passed: the page size has been set more than 10,000 "
            "times; read it in the status, and set it only if it is wrong",
        };
    default:
        return (Explanation) {
            ADESTO_ON_ENDURANCE, mistakes[ADESTO_ENDURANCE].why,
        };
    }
}

static Explanation explain(const AdestoChip *chip, AdestoMistake mistake)
{
    const AdestoTransaction *tx = &chip->state.tx;
    const char *why = mistakes[mistake].why;
    AdestoTopic command_topic = tx->command ? tx->command->action->topic
                                            : ADESTO_ON_COMMANDS;

    if (mistakes[mistake].topic == ON_THE_COMMAND) {
        return (Explanation) { command_topic, why };
    }
    if (mistake == ADESTO_ENDURANCE) {
        return explain_endurance(command_topic);
    }
    /* By now this very select may have ended an ultra-deep power-down. */
    if (mistake == ADESTO_ASLEEP && chip->state.sleep != ADESTO_DEEP &&
        adesto_part_has(chip->part, ADESTO_HAS_ULTRA_DEEP)) {
        return (Explanation) { ADESTO_ON_ULTRA_DEEP, why };
    }
    if (mistake == ADESTO_TOO_SOON) {
        return explain_too_soon(tx);
    }
    return (Explanation) { mistakes[mistake].topic, why };
}

const char *adesto_mistake_name(AdestoMistake mistake)
{
    return mistakes[mistake].name;
}

static void append_name(GString *line, const AdestoChip *chip,
                        const AdestoTransaction *tx)
{
    const AdestoFamilyOps *other = adesto_other_family(chip->part);
    const AdestoCommand *own =
        tx->command ?: adesto_sisters_command(chip->part, tx->opcode);
    const AdestoCommand *foreign =
        adesto_foreign_command(chip->part, tx->opcode);

    for (int i = tx->opcode_length - 1; i >= 0; i--) {
        g_string_append_printf(line, "%02Xh ", tx->opcode >> 8 * i & 0xff);
    }
    if (tx->phase == ADESTO_IN_OPCODE) {
        g_string_append(line, tx->opcode_length ?
                        "(start of a four-byte opcode)" : "(no command)");
    } else if (own) {
        g_string_append(line, own->name);
    } else if (foreign) {
        g_string_append_printf(line, "%s %s", other->name, foreign->name);
    } else {
        g_string_append(line, "(no command)");
    }
}

static void append_address(GString *line, const AdestoChip *chip,
                           const AdestoTransaction *tx)
{
    uint32_t page = adesto_page_at(chip, tx->address);
    uint32_t byte = adesto_byte_at(chip, tx->address);
    AdestoAddressing addressing =
        tx->command ? tx->command->action->addressing : ADESTO_NO_ADDRESS;

    if (addressing == ADESTO_NO_ADDRESS || tx->phase == ADESTO_IN_ADDRESS) {
        return;
    }
    g_string_append_printf(line, " at 0x%06x", tx->address);
    if (chip->part->family != ADESTO_DATAFLASH) {
        return;
    }
    if (addressing == ADESTO_PAGE_ADDRESS) {
        g_string_append_printf(line, " (page %u)", page);
    } else if (addressing == ADESTO_BUFFER_ADDRESS) {
        g_string_append_printf(line, " (byte %u)", byte);
    } else {
        g_string_append_printf(line, " (page %u byte %u)", page, byte);
    }
}

static GString *describe_command(const AdestoChip *chip,
                                 const AdestoTransaction *tx)
{
    GString *line = g_string_new(NULL);

    append_name(line, chip, tx);
    append_address(line, chip, tx);
    return line;
}

static void append_data(GString *line, const AdestoTransaction *tx)
{
    bool reply = !tx->dropped && tx->command->action->out;

    g_string_append_printf(line, ", %" PRIu64 " %s:", tx->count,
                           reply ? "out" : "in");
    for (uint32_t i = 0; i < MIN(tx->count, ADESTO_FIRST_BYTES); i++) {
        g_string_append_printf(line, " %02X", tx->first_bytes[i]);
    }
    if (tx->count > ADESTO_FIRST_BYTES) {
        g_string_append(line, " ...");
    }
}

static char *describe(const AdestoChip *chip, const AdestoTransaction *tx)
{
    GString *line = describe_command(chip, tx);

    if (tx->count) {
        append_data(line, tx);
    }
    if (tx->dropped) {
        g_string_append(line, ", dropped");
    } else if (tx->command == chip->state.running.command) {
        g_string_append_printf(line, ", busy %" PRId64 " us",
                               chip->state.running.left / ADESTO_NS_PER_US);
    }
    for (int i = 0; i < ADESTO_MISTAKE_COUNT; i++) {
        if (adesto_made(tx, i)) {
            g_string_append_printf(line, " [%s]", mistakes[i].name);
        }
    }
    return g_string_free(line, false);
}

char *adesto_describe_transaction(const AdestoChip *chip)
{
    return describe(chip, &chip->state.tx);
}

char *adesto_describe_cut(const AdestoChip *chip)
{
    return describe(chip, &chip->doomed_by);
}

static void append_mistake(GString *line, const AdestoChip *chip,
                           AdestoMistake mistake)
{
    Explanation explanation = explain(chip, mistake);

    if (mistake == ADESTO_REWRITE_RULE) {
        g_string_append_printf(line, "page %u ", chip->overdue_page);
    }
    g_string_append_printf(line, "%s (%s datasheet, section %s)",
                           explanation.why, chip->part->label,
                           chip->part->sections[explanation.topic] ?:
                           "unknown");
}

char *adesto_describe_mistakes(const AdestoChip *chip)
{
    const AdestoTransaction *tx = &chip->state.tx;
    GString *line = describe_command(chip, tx);
    const char *lead = tx->dropped ? " dropped: " : " is doubtful: ";

    for (int i = 0; i < ADESTO_MISTAKE_COUNT; i++) {
        if (adesto_made(tx, i)) {
            g_string_append(line, lead);
            append_mistake(line, chip, i);
            lead = "; also, ";
        }
    }
    return g_string_free(line, false);
}
