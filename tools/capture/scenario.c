/*
 * adesto-capture: the traffic as a script for adesto-play
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include "hw/block/adesto/image.h"
#include "hw/block/adesto/nvram.h"
#include "draft.h"
#include "scenario.h"
#include "tool.h"

/*
 * The player's chip has typical times, and its own junk in the buffers. So an
 * understudy plays the script here first. It shows how long to wait, and which
 * bits no script can ask for; a bit that was judged to differ stays as it was.
 */

/* adesto-play's limits, less room for the longest command's last lines */
#define TEXT_LIMIT ((1 << 20) - 4096)
#define PLAN_LIMIT ((4 << 20) - 65536)
#define STATEMENT_COST 32

#define LINE_WIDTH 64
#define SHORTEST_RUN 4

/* A word of a transfer, such as ff*8 */
typedef struct Run {
    uint8_t value;
    uint8_t mask;
    unsigned count;
} Run;

struct Scenario {
    char *path;
    GPtrArray *drafts;          /* the script's is the last */
    Draft *script;
    size_t text_size;
    size_t plan_size;
    bool is_full;
    int64_t full_at;

    Model *model;
    LoneChip understudy;
    int64_t model_time;         /* that the understudy has caught up with */
    int64_t unwritten_wait;

    GString *line;
    GString *last_poll;         /* if that is what the last line was */
    Run run;
    bool has_arrow;
    bool holds_select;
    bool skips_command;
};

static void write_text(Scenario *scenario, const char *text)
{
    draft_append(scenario->script, text, strlen(text));
    scenario->text_size += strlen(text);
    scenario->plan_size += strlen(text) + STATEMENT_COST;
}

static G_GNUC_PRINTF(2, 3) void write_line(Scenario *scenario,
                                           const char *format, ...)
{
    g_autoptr(GString) text = g_string_new(NULL);
    int64_t wait = scenario->unwritten_wait;
    va_list args;

    if (wait) {
        g_string_printf(text, "wait %" PRId64 "%s\n",
                        wait % 1000 ? wait : wait / 1000,
                        wait % 1000 ? "ns" : "us");
        scenario->plan_size += STATEMENT_COST;
    }
    va_start(args, format);
    g_string_append_vprintf(text, format, args);
    va_end(args);
    write_text(scenario, g_string_append_c(text, '\n')->str);
    scenario->unwritten_wait = 0;
    g_string_truncate(scenario->last_poll, 0);
}

static void end_run(Scenario *scenario)
{
    Run run = scenario->run;
    char word[sizeof(" 00/00")];

    g_snprintf(word, sizeof(word),
               run.mask == 0xff ? " %02x" : run.mask ? " %02x/%02x" : " xx",
               run.value, run.mask);
    if (run.count >= SHORTEST_RUN) {
        g_string_append_printf(scenario->line, "%s*%u", word, run.count);
    }
    for (unsigned i = 0; run.count < SHORTEST_RUN && i < run.count; i++) {
        g_string_append(scenario->line, word);
    }
    scenario->run.count = 0;
}

static bool is_polling(Scenario *scenario)
{
    const AdestoCommand *command = scenario->understudy.core.state.tx.command;

    return command && command->action->out &&
           (command->action->heard & ADESTO_WHILE_BUSY) &&
           is_busy(&scenario->understudy);
}

/* Of many polls with the same answer, the first is enough. */
static void end_line(Scenario *scenario)
{
    GString *line = scenario->line;

    end_run(scenario);
    if (line->len && !g_string_equal(line, scenario->last_poll)) {
        write_line(scenario, "%s", line->str + 1);
        g_string_assign(scenario->last_poll,
                        is_polling(scenario) ? line->str : "");
    }
    g_string_truncate(line, 0);
    scenario->has_arrow = false;
}

/* Ends the line in the middle of a command. */
static void break_line(Scenario *scenario)
{
    if (!scenario->holds_select) {
        write_line(scenario, "select");
        scenario->holds_select = true;
    }
    end_line(scenario);
}

static void wait_for(Scenario *scenario, int64_t time)
{
    scenario->unwritten_wait += time;
    lone_chip_advance(&scenario->understudy, scenario->understudy.now + time);
}

/* The understudy stays busy for as long as the real chip was. */
static void pass_time(Scenario *scenario)
{
    const LoneChip *model = &scenario->model->chips[HIGH];
    LoneChip *chip = &scenario->understudy;
    const AdestoState *state = &chip->core.state;
    int64_t time = model->now - scenario->model_time;

    scenario->model_time = model->now;
    if (is_busy(chip)) {
        wait_for(scenario,
                 MIN(time, busy_time_left(chip) - (is_busy(model) ? 1 : 0)));
    } else if (state->guard_until > chip->now ||
               state->sleep == ADESTO_ULTRA_DEEP) {
        wait_for(scenario, MIN(time, NS_PER_SECOND));
    }
}

static bool has_room(Scenario *scenario)
{
    if (!scenario->is_full && (scenario->text_size > TEXT_LIMIT ||
                               scenario->plan_size > PLAN_LIMIT)) {
        end_line(scenario);
        write_line(scenario, "%s# The capture goes on, but a script may be no "
                   "longer.", scenario->holds_select ? "deselect\n" : "");
        scenario->is_full = true;
        scenario->full_at = scenario->model_time;
    }
    return !scenario->is_full;
}

static void send(Scenario *scenario, bool applies, const uint8_t *bytes,
                 size_t length)
{
    if (!applies) {
        return;
    }
    adesto_chip_select(&scenario->understudy.core);
    for (size_t i = 0; i < length; i++) {
        scenario_exchange(scenario, bytes[i], &(Answer) { });
    }
    scenario_deselect(scenario);
}

#define SEND_IF(scenario, applies, ...) \
    send(scenario, applies, (const uint8_t[]) { __VA_ARGS__ }, \
         sizeof((const uint8_t[]) { __VA_ARGS__ }))
#define WRITE_IF(scenario, applies, ...) \
    (SEND_IF(scenario, applies, 0x06), SEND_IF(scenario, applies, __VA_ARGS__))

/* For what the real chip has done and no script can make the model do */
static void make_amends(Scenario *scenario, const AdestoState *model)
{
    const AdestoChip *chip = &scenario->understudy.core;

    SEND_IF(scenario, chip->state.status.write_enabled &&
            !model->status.write_enabled, 0x04);
    /* The operation had ended before its suspend. */
    SEND_IF(scenario, is_suspended(&chip->state) && !is_suspended(model) &&
            !model->running.command,
            adesto_part_has(chip->part, ADESTO_HAS_SETTINGS) ? 0x7a : 0xd0);
}

void scenario_select(Scenario *scenario, bool will_be_aborted)
{
    AdestoChip *chip = &scenario->understudy.core;
    const AdestoState *model = &core_of(scenario->model)->state;
    bool wp = model->asserted[ADESTO_PIN_WP];

    if (!has_room(scenario)) {
        return;
    }
    pass_time(scenario);
    if (wp != chip->state.asserted[ADESTO_PIN_WP]) {
        write_line(scenario, "pin WP %s", wp ? "low" : "high");
        adesto_chip_set_pin(chip, ADESTO_PIN_WP, wp);
    }
    if (chip->state.sleep == ADESTO_ULTRA_DEEP &&
        model->sleep == ADESTO_AWAKE) {
        write_line(scenario, "select; deselect");
        adesto_chip_select(chip);
        adesto_chip_deselect(chip);
        wait_for(scenario, MAX(chip->state.guard_until -
                               scenario->understudy.now, 0));
    }
    make_amends(scenario, model);
    if (will_be_aborted) {
        write_line(scenario, "# Here is a command that ends inside a byte.");
        scenario->skips_command = true;
    } else {
        adesto_chip_select(chip);
    }
}

/* Waits that must come in the middle of a command */
static void keep_step(Scenario *scenario)
{
    LoneChip *chip = &scenario->understudy;
    const AdestoState *state = &chip->core.state;
    bool has_begun = state->tx.opcode_length > 0;

    if (state->sleep == ADESTO_ULTRA_DEEP && !has_begun &&
        core_of(scenario->model)->state.sleep == ADESTO_AWAKE) {
        break_line(scenario);
        pass_time(scenario);
    }
    if (is_busy(chip) && !is_busy(&scenario->model->chips[HIGH])) {
        if (has_begun && state->tx.phase == ADESTO_IN_DATA && state->tx.count) {
            break_line(scenario);
        }
        wait_for(scenario, busy_time_left(chip));
    }
}

static void add_byte(Scenario *scenario, uint8_t value, uint8_t mask)
{
    Run *run = &scenario->run;

    value &= mask;
    if (run->count && (run->value != value || run->mask != mask)) {
        end_run(scenario);
    }
    *run = (Run) { value, mask, run->count + 1 };
    scenario->plan_size++;
}

void scenario_exchange(Scenario *scenario, uint8_t sent, const Answer *answer)
{
    AdestoChip *chip = &scenario->understudy.core;
    const AdestoTransaction *tx = &chip->state.tx;
    bool is_reply = tx->phase == ADESTO_IN_DATA && tx->command &&
                    tx->command->action->out;
    uint8_t played, mask;

    if (scenario->skips_command || !has_room(scenario)) {
        return;
    }
    keep_step(scenario);
    if (scenario->line->len > LINE_WIDTH && tx->count % 2 == 0) {
        break_line(scenario);
    }
    played = adesto_chip_transfer(chip, is_reply ? 0 : sent);
    if (!is_reply) {
        add_byte(scenario, sent, 0xff);
        return;
    }
    if (!scenario->has_arrow) {
        end_run(scenario);
        g_string_append(scenario->line, " ->");
        scenario->has_arrow = true;
    }
    mask = (uint8_t)~(played ^ answer->real) | wrong_bits(answer);
    if (!answer->is_driven || (played != answer->real && !answer->known)) {
        mask = 0;
    }
    add_byte(scenario, answer->real, mask);
}

void scenario_deselect(Scenario *scenario)
{
    AdestoChip *chip = &scenario->understudy.core;
    const AdestoTransaction *tx = &chip->state.tx;

    if (scenario->skips_command || !has_room(scenario)) {
        scenario->skips_command = false;
        return;
    }
    if (!tx->opcode_length && chip->state.sleep == ADESTO_ULTRA_DEEP) {
        break_line(scenario);
    }
    end_line(scenario);
    if (scenario->holds_select) {
        write_line(scenario, "deselect");
        scenario->holds_select = false;
    }
    if (!is_busy(&scenario->understudy)) {
        scenario->model_time = scenario->model->chips[HIGH].now;
    }
    adesto_chip_deselect(chip);
}

/* The start */

char *scenario_companion(const char *path, const char *extension)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *name = g_path_get_basename(path);

    /* A script cannot name a file with a space, a '#' or a '$'. */
    g_strcanon(name, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "-.", '_');
    return g_strconcat(folder, "/", name, "-start", extension, NULL);
}

static void add_companion(Scenario *scenario, const char *extension,
                          const void *data, size_t length)
{
    g_autofree char *path = scenario_companion(scenario->path, extension);
    Draft *draft = draft_new(path, true);

    draft_append(draft, data, length);
    g_ptr_array_add(scenario->drafts, draft);
}

static bool is_same_memory(const AdestoMemory *a, const AdestoMemory *b)
{
    for (uint32_t page = 0; page < a->part->pages; page++) {
        if (!adesto_memory_page_is_erased(a, page)) {
            return false;
        }
    }
    return memcmp(&a->registers, &b->registers, sizeof(a->registers)) == 0;
}

static void write_start_files(Scenario *scenario, const AdestoMemory *memory)
{
    const AdestoPart *part = memory->part;
    size_t size = adesto_image_size(part, part->full_page_size);
    g_autofree uint8_t *image = g_malloc(size);
    g_autofree uint8_t *nvram = g_malloc(adesto_nvram_size(part));
    g_autofree char *path = scenario_companion(scenario->path, ".img");
    g_autofree char *name = g_path_get_basename(path);

    size = adesto_image_size(part, memory->registers.page_size);
    adesto_image_export(memory, memory->registers.page_size, 0, image, size);
    adesto_nvram_encode(memory, 0, adesto_nvram_records(part), nvram);
    add_companion(scenario, ".img", image, size);
    add_companion(scenario, ".nv", nvram, adesto_nvram_size(part));
    write_line(scenario, "image  %s", name);
}

static void restore_sectors(Scenario *scenario, const AdestoPart *part,
                            const uint8_t *marks)
{
    uint32_t sectors = adesto_part_sectors(part);
    uint32_t size = (uint32_t)part->sector_pages * part->binary_page_size;

    if (!memchr(marks, 0, sectors)) {
        return;
    }
    WRITE_IF(scenario, true, 0x01, 0x00);
    for (uint32_t i = 0; i < sectors; i++) {
        WRITE_IF(scenario, marks[i], 0x36, i * size >> 16, 0, 0);
    }
}

/* The commands that bring a new chip's volatile settings to @status */
static void restore_status(Scenario *scenario, const AdestoPart *part,
                           const AdestoStatus *status)
{
    bool has_sectors = adesto_part_has(part, ADESTO_HAS_SECTOR_PROTECTION);
    LoneChip *chip = &scenario->understudy;
    bool bp0 = chip->core.memory->registers.array_protected;

    SEND_IF(scenario, status->protection_enabled, 0x3d, 0x2a, 0x7f, 0xa9);
    if (has_sectors) {
        restore_sectors(scenario, part, status->protection);
    }
    WRITE_IF(scenario, status->reset_enabled || status->lockdown_enabled, 0x31,
             status->reset_enabled << 4 | status->lockdown_enabled << 3);
    /* Bit 2 keeps BP0, or else makes it no global protect or unprotect. */
    WRITE_IF(scenario, status->protection_locked, 0x01,
             0x80 | (has_sectors || bp0) << 2);
    if (is_busy(chip)) {
        wait_for(scenario, busy_time_left(chip));
    }
    SEND_IF(scenario, status->write_enabled, 0x06);
}

Scenario *scenario_new(const char *path, const Premises *premises,
                       const AdestoChip *origin, Model *model, uint8_t undriven)
{
    const AdestoPart *part = premises->part;
    Scenario *scenario = g_new0(Scenario, 1);
    AdestoChip *chip = &scenario->understudy.core;

    scenario->path = g_strdup(path);
    scenario->script = draft_new(path, true);
    scenario->drafts = g_ptr_array_new();
    scenario->model = model;
    scenario->line = g_string_new(NULL);
    scenario->last_poll = g_string_new(NULL);
    lone_chip_init(&scenario->understudy, part, undriven);
    chip->memory->registers.page_size = premises->page_size;

    write_line(scenario, "title  What a real %s answered\nparts  %s\n"
               "page-size %u", part->label, part->name, premises->page_size);
    if (!is_same_memory(origin->memory, chip->memory)) {
        write_start_files(scenario, origin->memory);
        adesto_memory_copy(chip->memory, origin->memory);
        adesto_chip_set_power(chip, false);
        adesto_chip_set_power(chip, true);
    }
    write_line(scenario, "\nchip strict=off undriven=0x%02x", undriven);
    restore_status(scenario, part, &origin->state.status);
    SEND_IF(scenario, premises->starts_asleep, 0xb9);
    wait_for(scenario, MAX(chip->state.guard_until - scenario->understudy.now,
                           0));
    write_line(scenario, "\n# The capture starts here.");
    g_ptr_array_add(scenario->drafts, scenario->script);
    return scenario;
}

void scenario_publish(Scenario *scenario)
{
    for (unsigned i = 0; i < scenario->drafts->len; i++) {
        draft_finish(scenario->drafts->pdata[i]);
    }
    for (unsigned i = 0; i < scenario->drafts->len; i++) {
        draft_publish(scenario->drafts->pdata[i]);
    }
    if (scenario->is_full) {
        warn("%s has only the first %.6f s of the traffic, since adesto-play "
             "takes no longer script", scenario->path,
             (double)scenario->full_at / NS_PER_SECOND);
    }
    lone_chip_clear(&scenario->understudy);
    g_ptr_array_unref(scenario->drafts);
    g_string_free(scenario->line, true);
    g_string_free(scenario->last_poll, true);
    g_free(scenario->path);
    g_free(scenario);
}
