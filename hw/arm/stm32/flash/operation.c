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
    if (offset < s->size) {
        memory_region_flush_rom_device(&s->rom, offset, size);
    }
    stm32_flash_mark_dirty(s, offset, size);
}

void stm32_flash_overwrite(STM32FlashState *s, uint32_t offset,
                           const void *data, uint32_t size)
{
    if (memcmp(stm32_flash_cells(s, offset), data, size)) {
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

/* Only once the file has the change does the guest hear of it, if it asks. */
static void finish(STM32FlashState *s, bool can_wait)
{
    STM32FlashOperation *op = &s->operation;
    STM32FlashStored stored;

    stm32_flash_ecc_mend(s, op->offset, op->size);
    stm32_flash_changed(s, op->offset, op->size);
    stored = stm32_flash_store(s);
    if (stored == STM32_FLASH_NOT_YET && can_wait) {
        timer_mod(&s->timer, now_ns() + RETRY_NS);
        return;
    }
    become_idle(s);
    s->family->show_end(s, stored == STM32_FLASH_NOT_STORED);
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

/* Returns the cells, for the caller to change before it calls run(). */
static uint8_t *begin(STM32FlashState *s, uint32_t offset, uint32_t size,
                      bool erasing, int64_t duration_ns)
{
    uint8_t *cells = stm32_flash_cells(s, offset);

    stm32_flash_wait(s);
    s->operation = (STM32FlashOperation) {
        .offset = offset,
        .size = size,
        .erasing = erasing,
        .duration_ns = duration_ns,
        .before = g_memdup2(cells, size),
    };
    s->last_poll_ns = INT64_MIN;
    return cells;
}

static void run(STM32FlashState *s)
{
    const STM32FlashOperation *op = &s->operation;

    s->family->show_start(s);
    if (s->parent_obj.soc->config.strict && icount_enabled()) {
        if (op->offset < s->size) {
            memory_region_flush_rom_device(&s->rom, op->offset, op->size);
        }
        timer_mod(&s->timer, now_ns() + op->duration_ns);
    } else {
        finish(s, true);
    }
}

void stm32_flash_program(STM32FlashState *s, uint32_t offset, uint64_t value,
                         unsigned size, int64_t duration_ns)
{
    uint8_t *cells = begin(s, offset, size, false, duration_ns);

    trace_stm32_flash_program(stm32_flash_address(s, offset), size, value);
    stn_le_p(cells, size, ldn_le_p(cells, size) & value);
    run(s);
}

void stm32_flash_erase(STM32FlashState *s, uint32_t offset, uint32_t size,
                       int64_t duration_ns)
{
    trace_stm32_flash_erase(stm32_flash_address(s, offset), size);
    memset(begin(s, offset, size, true, duration_ns), STM32_FLASH_ERASED, size);
    run(s);
}

void stm32_flash_set_options(STM32FlashState *s, const uint8_t *options,
                             bool erase_all, int64_t duration_ns)
{
    if (erase_all) {
        stm32_block_log(&s->parent_obj, LOG_GUEST_ERROR, "lifting the read "
                        "protection erases all of the flash");
        stm32_flash_erase(s, 0, s->size, 0);
    }
    memcpy(begin(s, STM32_FLASH_EXTRA(s, options), STM32_FLASH_OPTIONS_SIZE,
                 false, duration_ns), options, STM32_FLASH_OPTIONS_SIZE);
    run(s);
}

static void tear(STM32FlashState *s, AdestoTear how)
{
    const STM32FlashOperation *op = &s->operation;
    uint8_t *cells = stm32_flash_cells(s, op->offset);
    g_autofree uint8_t *target = g_memdup2(cells, op->size);
    AdestoTearing work = {
        .erasing = op->erasing,
        .first_page = op->offset,
        .page_size = op->size,
        .visible_size = op->size,
        .size = op->size,
        .cells = cells,
        .target = target,
    };

    memcpy(cells, op->before, op->size);
    adesto_tear(how, &work);
    stm32_flash_ecc_tear(s, op->offset, op->size, op->before, target);
    stm32_flash_changed(s, op->offset, op->size);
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
    if (orderly || op->offset >= s->size || !time_left_ns(s)) {
        finish(s, false);
        return;
    }
    stm32_flash_mistake(s, "a reset has torn the %s at 0x%08x",
                        op->erasing ? "erase" : "program",
                        stm32_flash_address(s, op->offset));
    tear(s, ADESTO_TEAR_HALF);
    become_idle(s);
    stm32_flash_store(s);
}
