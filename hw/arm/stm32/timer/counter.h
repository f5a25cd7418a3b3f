/*
 * The time-base unit and compare channels of an STM32 timer
 *
 * This is arithmetic on the timer's registers, with no notion of time but a
 * number of cycles.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_COUNTER_H
#define HW_ARM_STM32_COUNTER_H

#include "hw/qemu-compat.h"

enum {
    TIM_CR1, TIM_CR2, TIM_SMCR, TIM_DIER, TIM_SR, TIM_EGR, TIM_CCMR1,
    TIM_CCMR2, TIM_CCER, TIM_CNT, TIM_PSC, TIM_ARR, TIM_RCR, TIM_CCR1,
    TIM_CCR2, TIM_CCR3, TIM_CCR4, TIM_BDTR, TIM_DCR, TIM_DMAR, TIM_OR,
    TIM_CCMR3, TIM_CCR5, TIM_CCR6, TIM_OR2, TIM_OR3,
    TIM_NUM_REGS
};

FIELD(TIM_CR1, CEN, 0, 1)
FIELD(TIM_CR1, UDIS, 1, 1)
FIELD(TIM_CR1, URS, 2, 1)
FIELD(TIM_CR1, OPM, 3, 1)
FIELD(TIM_CR1, DIR, 4, 1)
FIELD(TIM_CR1, CMS, 5, 2)
FIELD(TIM_CR1, ARPE, 7, 1)
FIELD(TIM_CR1, UIFREMAP, 11, 1)
FIELD(TIM_CNT, UIFCPY, 31, 1)
FIELD(TIM_CR2, MMS, 4, 3)
FIELD(TIM_SMCR, SMS, 0, 3)
FIELD(TIM_SMCR, ECE, 14, 1)

#define TIM_MAX_CHANNELS 4

/* Events have the same bits in DIER, SR and EGR */
#define TIM_UPDATE 0x01
#define TIM_COMPARE(channel) (0x02 << (channel))
#define TIM_ANY_COMPARE 0x1e
#define TIM_COMMUTATION 0x20
#define TIM_TRIGGER 0x40
#define TIM_BREAK 0x80
#define TIM_ANY_EVENT 0xff

#define STM32_COUNTER_NEVER UINT64_MAX

typedef struct STM32Counter {
    uint32_t *regs;
    uint32_t max;
    uint8_t channels;

    /* The values in force. PSC, ARR and CCRx hold the next ones. */
    uint16_t prescaler;
    uint32_t reload;
    uint32_t compare[TIM_MAX_CHANNELS];

    uint16_t prescaler_count;
    uint16_t repetitions_left;
} STM32Counter;

/* Put all the registers' values in force, with no event */
void stm32_counter_load(STM32Counter *c);

/* After a write: put in force the values whose preload is off */
void stm32_counter_load_unbuffered(STM32Counter *c);

/* What EGR.UG does */
void stm32_counter_restart(STM32Counter *c);

/* Count, and set the flags in SR. Any number of @cycles takes a short time. */
void stm32_counter_advance(STM32Counter *c, uint64_t cycles);

/* For this many cycles none of @events happens; or STM32_COUNTER_NEVER */
uint64_t stm32_counter_cycles_until(const STM32Counter *c, uint32_t events);

#endif
