/*
 * An STM32's own flash: what the F2, F4 and L4 have in common in SR and CR
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "status.h"

/* No family protects less at a time. */
#define PROTECTION_UNIT (2 * KiB)

enum { SR, CR };

static uint32_t *status_regs(STM32FlashState *s)
{
    return &s->parent_obj.regs[s->family->status_register];
}

void stm32_flash_set_error(STM32FlashState *s, uint32_t flags)
{
    uint32_t *regs = status_regs(s);

    regs[SR] |= flags | (regs[CR] & R_CR_ERRIE_MASK ? R_SR_OPERR_MASK : 0);
}

void stm32_flash_show_start(STM32FlashState *s)
{
    uint32_t *regs = status_regs(s);

    regs[SR] |= R_SR_BSY_MASK;
    regs[CR] |= s->operation.erasing ? R_CR_STRT_MASK : 0;
}

void stm32_flash_show_end(STM32FlashState *s, bool failed)
{
    uint32_t *regs = status_regs(s);

    regs[SR] &= ~R_SR_BSY_MASK;
    regs[CR] &= ~R_CR_STRT_MASK;
    if (failed) {
        stm32_flash_set_error(s, R_SR_PGSERR_MASK);
    } else if (regs[CR] & R_CR_EOPIE_MASK) {
        regs[SR] |= R_SR_EOP_MASK;
    }
}

bool stm32_flash_irq_level(STM32FlashState *s)
{
    const uint32_t *regs = status_regs(s);

    return (regs[SR] & R_SR_EOP_MASK && regs[CR] & R_CR_EOPIE_MASK) ||
           (regs[SR] & R_SR_OPERR_MASK && regs[CR] & R_CR_ERRIE_MASK);
}

uint32_t stm32_flash_bank_size(STM32FlashState *s)
{
    return s->family->can_swap_banks(s) ? s->size / 2 : s->size;
}

bool stm32_flash_check_unprotected(STM32FlashState *s, uint32_t offset,
                                   uint32_t size)
{
    for (uint32_t at = offset; at < offset + size; at += PROTECTION_UNIT) {
        if (s->family->is_protected(s, at)) {
            stm32_flash_set_error(s, R_SR_WRPERR_MASK);
            stm32_flash_mistake(s, "0x%08x is protected from writes (WRPERR)",
                                stm32_flash_address(s, at));
            return false;
        }
    }
    return true;
}

bool stm32_flash_check_options_free(STM32FlashState *s, uint32_t rdp_level)
{
    if (rdp_level == RDP_LEVEL_2) {
        stm32_flash_set_error(s, R_SR_WRPERR_MASK);
        stm32_flash_mistake(s, "at read protection level 2 the option bytes "
                            "cannot change (WRPERR)");
    }
    return rdp_level != RDP_LEVEL_2;
}
