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
    [ADESTO_TOO_FAST] = {
        "too-fast", ADESTO_ON_CLOCK,
        "on a board the data is junk; lower SCK" },
    [ADESTO_NO_SUCH_REGISTER] = {
        "no-such-register", ADESTO_ON_OTP,
        "the security registers are at 000100h, 000200h and 000300h" },
    [ADESTO_TOO_LONG] = {
        "too-long", ON_THE_COMMAND,
        "CS must rise right after the address" },
    [ADESTO_SWITCHED_OFF] = {
        "switched-off", ADESTO_ON_BUSY,
        "power-gpio went low before it had finished, which tears it; poll the "
        "status until the chip is ready, and only then switch it off" },
    /* The board has its own words for these. */
    [ADESTO_UNCLOCKED] = { "unclocked" },
    [ADESTO_MISWIRED] = { "miswired" },
    [ADESTO_MISCONFIGURED] = { "misconfigured" },
    [ADESTO_CONTENTION] = { "contention" },
    [ADESTO_FRAME_CUT] = { "frame-cut" },
    [ADESTO_OVERRUN] = { "overrun" },
};

G_STATIC_ASSERT(ADESTO_COMMAND_MISTAKES < 32);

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

/* Where an AT25SF part needs other words than the rest */
static const Explanation at25sf_explanations[ADESTO_MISTAKE_COUNT] = {
    [ADESTO_SUSPENDED] = {
        ADESTO_ON_SUSPEND,
        "not allowed while an operation is suspended; resume it with 7Ah" },
    [ADESTO_PROTECTED] = {
        ADESTO_ON_PROTECTION,
        "it touches the protected range; clear BP2 to BP0 and CMP first" },
    [ADESTO_LOCKED_DOWN] = {
        ADESTO_ON_OTP,
        "the security register is locked by its LB bit" },
};

static Explanation explain(const AdestoChip *chip, AdestoMistake mistake)
{
    const AdestoTransaction *tx = &chip->state.tx;
    const char *why = mistakes[mistake].why;
    AdestoTopic command_topic = tx->command ? tx->command->action->topic
                                            : ADESTO_ON_COMMANDS;

    if (mistakes[mistake].topic == ON_THE_COMMAND) {
        return (Explanation) { command_topic, why };
    }
    if (adesto_part_has(chip->part, ADESTO_HAS_SETTINGS) &&
        at25sf_explanations[mistake].why) {
        return at25sf_explanations[mistake];
    }
    if (mistake == ADESTO_CUT_SHORT && tx->continued) {
        return (Explanation) {
            ADESTO_ON_CONTINUOUS_READ,
            "cut short: in continuous read mode the first byte is no opcode; "
            "end the mode with FFh FFh before any other command",
        };
    }
    if (mistake == ADESTO_ENDURANCE) {
        return explain_endurance(command_topic);
    }
    /* By now this very select may have ended an ultra-deep power-down. */
    if (mistake == ADESTO_ASLEEP && chip->state.sleep != ADESTO_DEEP &&
        adesto_part_has(chip->part, ADESTO_HAS_ULTRA_DEEP)) {
        return (Explanation) { ADESTO_ON_ULTRA_DEEP, why };
    }
    if (mistake == ADESTO_UNPOWERED && chip->state.asserted[ADESTO_PIN_VCC]) {
        return (Explanation) {
            ADESTO_ON_PINS,
            "the chip is switched off; drive its power-gpio high first",
        };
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
        g_string_append(line, tx->continued ? ", continued" : "");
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

char *adesto_describe_opcode(const AdestoChip *chip)
{
    GString *line = g_string_new(NULL);

    append_name(line, chip, &chip->state.tx);
    return g_string_free(line, false);
}

char *adesto_describe_command(const AdestoChip *chip)
{
    return g_string_free(describe_command(chip, &chip->state.tx), false);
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
    for (int i = 0; i < ADESTO_COMMAND_MISTAKES; i++) {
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

static void append_section(GString *line, const AdestoPart *part,
                           AdestoTopic topic)
{
    g_string_append_printf(line, " (%s datasheet, section %s)", part->label,
                           part->sections[topic] ?: "unknown");
}

static void append_rates(GString *line, const AdestoChip *chip,
                         const AdestoCommand *command)
{
    g_string_append_printf(line, "SCK is %g MHz, but this command allows %u "
                           "MHz: ", chip->wire.too_fast_hz / 1e6,
                           chip->part->max_mhz[command->clock]);
}

/* The first command that does the same, and is fast enough */
static void append_faster_twin(GString *line, const AdestoChip *chip,
                               const AdestoCommand *slow)
{
    const AdestoPart *part = chip->part;

    for (const AdestoCommand *row = adesto_commands(part); row->name; row++) {
        if (row->action == slow->action && row->buffer == slow->buffer &&
            row->clock == ADESTO_F_FAST_READ &&
            adesto_command_max_hz(part, row) >= chip->wire.too_fast_hz) {
            g_string_append_printf(line, ", or use %02Xh with its dummy byte",
                                   row->opcode);
            return;
        }
    }
}

static void append_mistake(GString *line, const AdestoChip *chip,
                           AdestoMistake mistake)
{
    const AdestoCommand *command = chip->state.tx.command;
    Explanation explanation = explain(chip, mistake);
    bool too_fast = mistake == ADESTO_TOO_FAST && command;

    if (mistake == ADESTO_REWRITE_RULE) {
        g_string_append_printf(line, "page %u ", chip->overdue_page);
    } else if (too_fast) {
        append_rates(line, chip, command);
    }
    g_string_append(line, explanation.why);
    if (too_fast) {
        append_faster_twin(line, chip, command);
    }
    append_section(line, chip->part, explanation.topic);
}

char *adesto_describe_mistakes(const AdestoChip *chip)
{
    const AdestoTransaction *tx = &chip->state.tx;
    GString *line = describe_command(chip, tx);
    const char *lead = tx->dropped ? " dropped: " : " is doubtful: ";

    for (int i = 0; i < ADESTO_COMMAND_MISTAKES; i++) {
        if (adesto_made(tx, i)) {
            g_string_append(line, lead);
            append_mistake(line, chip, i);
            lead = "; also, ";
        }
    }
    return g_string_free(line, false);
}

char *adesto_describe_switch_off(const AdestoChip *chip,
                                 const AdestoOperation *op)
{
    GString *line = g_string_new(op->command->name);

    if (op->pages.count) {
        g_string_append_printf(line, " at page %u", op->pages.first);
    }
    g_string_append_printf(line, ": %s", mistakes[ADESTO_SWITCHED_OFF].why);
    append_section(line, chip->part, mistakes[ADESTO_SWITCHED_OFF].topic);
    return g_string_free(line, false);
}
