/*
 * job.h and semihosting_exit() on the STM32F405 of examples/stm32-log
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "console.h"
#include "job.h"

#define SYST_CSR                0xe000e010
#define   CSR_ON_AT_CORE_CLOCK  5
#define   CSR_HAS_WRAPPED       (1 << 16)
#define SYST_RVR                0xe000e014
#define SYST_CVR                0xe000e018
#define SCB_AIRCR               0xe000ed0c
#define   AIRCR_SYSTEM_RESET    0x05fa0004
#define CYCLES_IN_A_MS          16000

#define SYS_EXIT_EXTENDED               0x20
#define ADP_STOPPED_APPLICATION_EXIT    0x20026

const Litter litter[] = {
    { 0x20008000, 0x11111111 },         /* SRAM */
    { 0x10000000, 0x22222222 },         /* CCM */
    { 0x40023874, 0x01000001 },         /* RCC_CSR: no reset flags, and LSI */
    { 0x40023840, 0x10000001 },         /* RCC_APB1ENR: PWR and TIM2 */
    { 0x40007000, 0x00000100 },         /* PWR_CR: DBP */
    { 0x40023870, 0x00008200 },         /* RCC_BDCR: the RTC on LSI */
    { 0x40002850, 0x33333333 },         /* RTC_BKP0R */
    { 0x40000000, 0x00000001 },         /* TIM2_CR1: counting */
    { 0x40000024, 0x00010000 },         /* TIM2_CNT */
    { 0xe000e100, 0x00000040 },         /* NVIC_ISER0 */
    { SYST_RVR, 0x00ffffff },
    { SYST_CSR, CSR_ON_AT_CORE_CLOCK },
    { SYST_CVR, 0 },
    { 0 },
};

void board_idle(unsigned microseconds)
{
    WORD(SYST_RVR) = CYCLES_IN_A_MS - 1;
    WORD(SYST_CSR) = CSR_ON_AT_CORE_CLOCK;
    for (unsigned ms = 0; ms < microseconds / 1000; ms++) {
        while (!(WORD(SYST_CSR) & CSR_HAS_WRAPPED)) {
            /* Wait. */
        }
    }
}

/* A fault that cannot be taken */
void board_lock_up(void)
{
    __asm__("cpsid f");
    __builtin_trap();
}

void board_reset(void)
{
    WORD(SCB_AIRCR) = AIRCR_SYSTEM_RESET;
}

/* This board has no chip select for one. */
void board_start_second_chip(unsigned number)
{
    semihosting_exit((int)number);
}

int board_semihosting(int operation, const void *argument)
{
    register int result __asm__("r0") = operation;
    register const void *block __asm__("r1") = argument;

    /* The host reads the block behind the compiler's back. */
    __asm__ volatile("bkpt 0xab" : "+r"(result) : "r"(block) : "memory");
    return result;
}

void semihosting_exit(int status)
{
    const int block[] = { ADP_STOPPED_APPLICATION_EXIT, status };

    board_semihosting(SYS_EXIT_EXTENDED, block);
    __builtin_unreachable();
}
