/*
 * An STM32F405 that writes from every kind of place that a backtrace can have
 *
 * Each call on the way to a write has a comment, by which the tests know its
 * line. With -DAPPLICATION this is a second program, which the first one calls.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>
#include "flash.h"

#define APART               __attribute__((noipa))
#define NAKED               __attribute__((naked))
#define NO_TAIL_CALL()      __asm__ volatile("")
#define APPLICATION_START   0x08020000

typedef void Service(const Flash *flash);

#ifdef APPLICATION

static APART void upgrade(const Flash *flash, Service *service)
{
    service(flash); /* upgrade */
    NO_TAIL_CALL();
}

__attribute__((section(".vectors")))
void application(const Flash *flash, Service *service)
{
    upgrade(flash, service); /* application */
    NO_TAIL_CALL();
}

#else

/* checkpatch wants a reason for volatile: these are device registers. */
#define REG(address)        (*(volatile uint32_t *)(address))
#define ICSR                REG(0xe000ed04)
#define   ICSR_PENDSV       (1 << 28)
#define VTOR                REG(0xe000ed08)
#define CPACR               REG(0xe000ed88)
#define   CPACR_FPU         (0xf << 20)

#define TASK_STACK          0x20008000
#define FLASH               ((Flash *)0x20000000)

#ifndef APPENDS
#define APPENDS 1
#endif

static APART void wipe(const Flash *flash)
{
    flash_erase(flash, 0); /* wipe */
    NO_TAIL_CALL();
}

static inline __attribute__((always_inline)) void inlined(const Flash *flash)
{
    wipe(flash); /* inlined */
}

static APART void append(const Flash *flash, unsigned number)
{
    uint8_t record[300];

    record[0] = number;
    flash_program(flash, number, record, 1); /* append */
}

static APART void rarely(const Flash *flash)
{
    append(flash, 0); /* rarely */
    NO_TAIL_CALL();
}

static APART void often(const Flash *flash, unsigned number)
{
    append(flash, number); /* often */
    NO_TAIL_CALL();
}

static APART void pend_handler(void)
{
    wipe(FLASH); /* pend_handler */
    NO_TAIL_CALL();
}

static APART void call_handler(void)
{
    wipe(FLASH); /* call_handler */
    NO_TAIL_CALL();
}

/* With the FPU in use, an exception pushes its longer frame. */
static APART void interrupted(void)
{
    __asm__ volatile("vmov s0, r0");
    ICSR = ICSR_PENDSV;
    __asm__ volatile("dsb; isb; nop");
}

static APART void task(void)
{
    wipe(FLASH); /* task */
    interrupted(); /* task is interrupted */
    __asm__ volatile("svc 0; nop"); /* task asks */
}

/* As in an RTOS, the task has its own stack, and has not been called. */
static NAKED void start(void (*entry)(void), uint32_t stack)
{
    __asm__("push {r4, lr}; msr psp, r1; movs r1, #2; msr control, r1; isb;"
            "adr lr, 1f + 1; bx r0;"
            ".align 2; 1: movs r1, #0; msr control, r1; isb; pop {r4, pc}");
}

__attribute__((aligned(512)))
static void (*const handlers[16])(void) = {
    [11] = call_handler,
    [14] = pend_handler,
};

int main(void)
{
    void (*application)(const Flash *flash, Service *service) =
        (void *)(APPLICATION_START + 1);

    VTOR = (uintptr_t)handlers;
    CPACR = CPACR_FPU;
    if (!flash_probe(FLASH)) {
        return 1;
    }
    inlined(FLASH); /* main inlines */
    start(task, TASK_STACK);
    application(FLASH, wipe); /* main boots */
    for (unsigned i = 0; i < APPENDS; i++) {
        often(FLASH, i); /* main often */
        if (i == APPENDS / 2) {
            rarely(FLASH); /* main rarely */
        }
    }
    return 0;
}

#endif
