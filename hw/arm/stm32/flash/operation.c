/*
 * An STM32's own flash: running, finishing and tearing a program or an erase
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/trace.h"
#include "hw/core/cpu.h"
#include "qemu/seqlock.h"
#include "system/cpu-timers.h"
#include "system/cpu-timers-internal.h"
#include "internal.h"

#define RETRY_NS SCALE_MS

/* A loop that only polls BSY would take the host minutes for a long erase. */
#define POLL_LOOP_INSTRUCTIONS 200
#define POLL_SKIP_NS (100 * SCALE_US)

static int64_t now_ns(void)
{
    return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
}

static int64_t time_left_ns(STM32FlashState *s)
{
    return MAX(0, (int64_t)timer_expire_time_ns(&s->timer) - now_ns());
}

/* Let virtual time pass in which the CPU does nothing. */
static void stall_cpu(int64_t ns)
{
    if (icount_enabled() && current_cpu && ns > 0) {
        seqlock_write_lock(&timers_state.vm_clock_seqlock,
                           &timers_state.vm_clock_lock);
        qatomic_set_i64(&timers_state.qemu_icount_bias,
                        timers_state.qemu_icount_bias + ns);
        seqlock_write_unlock(&timers_state.vm_clock_seqlock,
                             &timers_state.vm_clock_lock);
        cpu_exit(current_cpu);
    }
}

void stm32_flash_changed(STM32FlashState *s, uint32_t offset, uint32_t size)
{
    uint32_t first = offset / STM32_FLASH_UNIT;

    if (offset < s->size) {
        memory_region_flush_rom_device(&s->rom, offset, size);
    }
    stm32_flash_mark_dirty(s, offset, size);
    sweep_flash_changed(&s->sweep, first,
                        DIV_ROUND_UP(offset + size, STM32_FLASH_UNIT) - first);
}

void stm32_flash_overwrite(STM32FlashState *s, uint32_t offset,
                           const void *data, uint32_t size)
{
    if (memcmp(stm32_flash_cells(s, offset), data, size) != 0) {
        memcpy(stm32_flash_cells(s, offset), data, size);
        stm32_flash_changed(s, offset, size);
    }
    stm32_flash_ecc_mend(s, offset, size);
}

static void become_idle(STM32FlashState *s)
{
    timer_del(&s->timer);
    g_clear_pointer(&s->operation.before, g_free);
    s->operation.size = 0;
}

/* Take the cells only part of the way from what they were. */
static void tear_cells(STM32FlashState *s, AdestoTear how)
{
    const STM32FlashOperation *op = &s->operation;
    uint8_t *cells = stm32_flash_cells(s, op->offset);
    g_autofree uint8_t *target = g_memdup2(cells, op->size);
    uint32_t page_size = op->size % STM32_FLASH_UNIT ? op->size
                                                     : STM32_FLASH_UNIT;
    AdestoTearing work = {
        .seed = s->sweep.faults.seed,
        .draw = s->sweep.faults.tear_draw,
        .erasing = op->erasing,
        .progress = 0.5,
        .first_page = op->offset / page_size,
        .page_size = page_size,
        .visible_size = page_size,
        .size = op->size,
        .cells = cells,
        .target = target,
    };

    memcpy(cells, op->before, op->size);
    adesto_tear(how, &work);
    stm32_flash_changed(s, op->offset, op->size);
}

static void tear(STM32FlashState *s)
{
    const STM32FlashOperation *op = &s->operation;
    g_autofree uint8_t *target =
        g_memdup2(stm32_flash_cells(s, op->offset), op->size);

    tear_cells(s, s->sweep.faults.tear);
    stm32_flash_ecc_tear(s, op->offset, op->size, op->before, target);
    become_idle(s);
    stm32_flash_store(s);
}

static STM32FlashStored complete(STM32FlashState *s)
{
    stm32_flash_ecc_mend(s, s->operation.offset, s->operation.size);
    stm32_flash_changed(s, s->operation.offset, s->operation.size);
    return stm32_flash_store(s);
}

void stm32_flash_power_off(STM32FlashState *s)
{
    if (s->operation.size && s->operation.is_cut_point) {
        tear(s);
    } else if (s->operation.size) {
        complete(s);
        become_idle(s);
    }
    s->has_no_power = true;
}

static bool cut_if_due(STM32FlashState *s)
{
    if (!s->operation.is_cut_point || !s->sweep.faults.power_cut ||
        s->cut_points != s->sweep.faults.power_cut) {
        return false;
    }
    stm32_flash_power_off(s);
    sweep_flash_power_was_cut(&s->sweep);
    return true;
}

/* Only once the file has the change does the guest hear of it, if it asks. */
static void finish(STM32FlashState *s, bool can_wait)
{
    STM32FlashStored stored;

    if (cut_if_due(s)) {
        return;
    }
    stored = complete(s);
    if (stored == STM32_FLASH_NOT_YET && can_wait) {
        timer_mod(&s->timer, now_ns() + RETRY_NS);
        return;
    }
    become_idle(s);
    s->family->show_end(s, stored == STM32_FLASH_NOT_STORED);
    if (s->operation.is_cut_point) {
        sweep_flash_write_ends(&s->sweep, SWEEP_END_NOW);
    }
}

void stm32_flash_timer_expired(void *opaque)
{
    finish(opaque, true);
    stm32_flash_update_irq(opaque);
}

void stm32_flash_wait(STM32FlashState *s)
{
    if (s->operation.size) {
        stall_cpu(time_left_ns(s));
        finish(s, false);
    }
}

void stm32_flash_note_poll(STM32FlashState *s)
{
    int64_t next_timer_ns;

    if (!s->operation.size || !icount_enabled()) {
        return;
    }
    if (now_ns() <= s->last_poll_ns + icount_to_ns(POLL_LOOP_INSTRUCTIONS)) {
        next_timer_ns = qemu_clock_deadline_ns_all(QEMU_CLOCK_VIRTUAL,
                                                   ~QEMU_TIMER_ATTR_EXTERNAL);
        stall_cpu(MIN(next_timer_ns, POLL_SKIP_NS));
    }
    s->last_poll_ns = now_ns();
}

/* Returns the cells, for the caller to change. */
static uint8_t *begin(STM32FlashState *s, uint32_t offset, uint32_t size)
{
    uint8_t *cells = stm32_flash_cells(s, offset);

    s->operation = (STM32FlashOperation) {
        .offset = offset,
        .size = size,
        .before = g_memdup2(cells, size),
    };
    return cells;
}

static void begin_write(STM32FlashState *s, const STM32FlashWrite *write)
{
    uint8_t *cells = begin(s, write->offset, write->size);

    s->operation.erasing = write->erasing;
    if (write->erasing) {
        memset(cells, STM32_FLASH_ERASED, write->size);
    } else {
        stn_le_p(cells, write->size,
                 ldn_le_p(cells, write->size) & write->value);
    }
}

static void run(STM32FlashState *s, int64_t duration_ns)
{
    const STM32FlashOperation *op = &s->operation;

    s->family->show_start(s);
    if (!s->parent_obj.soc->config.strict || !icount_enabled()) {
        finish(s, true);
    } else if (s->sweep.faults.cut_at_end || !cut_if_due(s)) {
        if (op->offset < s->size) {
            memory_region_flush_rom_device(&s->rom, op->offset, op->size);
        }
        s->last_poll_ns = INT64_MIN;
        timer_mod(&s->timer, now_ns() + duration_ns);
    }
}

static void start(STM32FlashState *s, const STM32FlashWrite *write,
                  int64_t duration_ns)
{
    bool is_cut_point = write->offset != STM32_FLASH_EXTRA(s, options);

    stm32_flash_wait(s);
    if (s->has_no_power) {
        return;
    }
    if (is_cut_point) {
        stm32_flash_announce(s, write);
    }
    begin_write(s, write);
    s->operation.is_cut_point = is_cut_point;
    /* No flag tells of worn cells: only reading them back does. */
    if (is_cut_point && ++s->cut_points == s->sweep.faults.bad_write) {
        tear_cells(s, ADESTO_TEAR_HALF);
    }
    run(s, duration_ns);
}

void stm32_flash_program(STM32FlashState *s, uint32_t offset, uint64_t value,
                         unsigned size, int64_t duration_ns)
{
    trace_stm32_flash_program(stm32_flash_address(s, offset), size, value);
    start(s, &(STM32FlashWrite) { offset, size, value }, duration_ns);
}

void stm32_flash_erase(STM32FlashState *s, uint32_t offset, uint32_t size,
                       int64_t duration_ns)
{
    trace_stm32_flash_erase(stm32_flash_address(s, offset), size);
    start(s, &(STM32FlashWrite) { offset, size, .erasing = true }, duration_ns);
}

void stm32_flash_set_options(STM32FlashState *s, const uint8_t *options,
                             bool erase_all, int64_t duration_ns)
{
    if (erase_all) {
        stm32_flash_mistake(s, "lifting the read protection erases all of the "
                            "flash");
        stm32_flash_erase(s, 0, s->size, 0);
    }
    stm32_flash_wait(s);
    if (!s->has_no_power) {
        memcpy(begin(s, STM32_FLASH_EXTRA(s, options),
                     STM32_FLASH_OPTIONS_SIZE),
               options, STM32_FLASH_OPTIONS_SIZE);
        run(s, duration_ns);
    }
}

void stm32_flash_replay(STM32FlashState *s, const STM32FlashWrite *write,
                        bool torn)
{
    become_idle(s);
    begin_write(s, write);
    if (torn) {
        tear(s);
    } else {
        complete(s);
        become_idle(s);
    }
}

void stm32_flash_interrupt(STM32FlashState *s, STM32Reset cause)
{
    const STM32FlashOperation *op = &s->operation;
    /* The instructions that ask for these would have waited for the flash. */
    bool orderly = cause != STM32_RESET_POWER_ON && cause != STM32_RESET_IWDG &&
                   cause != STM32_RESET_WWDG;

    if (!op->size) {
        return;
    }
    if (orderly || !op->is_cut_point || !time_left_ns(s)) {
        finish(s, false);
    } else if (!cut_if_due(s)) {
        stm32_flash_mistake(s, "a reset has torn the %s at 0x%08x",
                            op->erasing ? "erase" : "program",
                            stm32_flash_address(s, op->offset));
        tear(s);
        sweep_flash_write_ends(&s->sweep, SWEEP_END_INTERRUPTED);
    }
}
