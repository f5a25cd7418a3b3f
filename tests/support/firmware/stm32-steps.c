/*
 * For any STM32: take the steps that tests/boards/stm32_flash.py has put in RAM
 *
 * It prints by semihosting, one hexadecimal number or one word to a line.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>

/* checkpatch wants a reason for volatile: these may be device registers. */
#define WORD(address)       (*(volatile uint32_t *)(address))
/* The same goes for this volatile. */
#define HALF_WORD(address)  (*(volatile uint16_t *)(address))

#define STEPS               ((const Step *)0x20000000)
#define STACK_TOP           0x20001000

enum { SYS_WRITE0 = 0x04, SYS_EXIT = 0x18, APPLICATION_EXIT = 0x20026 };
enum { END, WRITE, WRITE_16, PRINT, WAIT_WHILE, CALL, SKIP_IF, WFI, WFE, SEV };

typedef struct Step {
    uint32_t kind;
    uint32_t address;
    uint32_t value;
    uint32_t count;
} Step;

static void ask_host(int request, uintptr_t argument)
{
    /* The host reads memory behind the compiler's back. */
    __asm__ volatile("mov r0, %0; mov r1, %1; bkpt 0xab"
                     : : "r"(request), "r"(argument) : "r0", "r1", "memory");
}

static void print(uint32_t number)
{
    char line[10] = { [8] = '\n' };

    for (int i = 7; i >= 0; i--, number >>= 4) {
        line[i] = "0123456789abcdef"[number & 15];
    }
    ask_host(SYS_WRITE0, (uintptr_t)line);
}

static void nmi(void)
{
    ask_host(SYS_WRITE0, (uintptr_t)"nmi\n");
}

static void fault(void)
{
    ask_host(SYS_WRITE0, (uintptr_t)"fault\n");
    ask_host(SYS_EXIT, APPLICATION_EXIT);
}

static void reset(void)
{
    for (const Step *step = STEPS; step->kind != END; step++) {
        uint32_t address = step->address;

        if (step->kind == WRITE) {
            WORD(address) = step->value;
        } else if (step->kind == WRITE_16) {
            HALF_WORD(address) = step->value;
        } else if (step->kind == PRINT) {
            print(WORD(address) & ~step->value);
        } else if (step->kind == CALL) {
            print(((uint32_t (*)(void))(address | 1))());
        } else if (step->kind == SKIP_IF) {
            step += WORD(address) & step->value ? step->count : 0;
        } else if (step->kind == WFI) {
            /* An interrupt wakes the CPU, but has no handler to go to. */
            __asm__ volatile("cpsid i; wfi");
        } else if (step->kind == WFE) {
            __asm__ volatile("wfe"); /* sleeps */
        } else if (step->kind == SEV) {
            __asm__ volatile("sev"); /* or the next WFE would sleep */
        } else {
            while (WORD(address) & step->value) {
                /* WAIT_WHILE */
            }
        }
    }
    ask_host(SYS_EXIT, APPLICATION_EXIT);
}

__attribute__((section(".vectors"), used))
static const struct {
    uint32_t stack;
    void (*handlers[15])(void);
} vectors = { STACK_TOP, { reset, nmi, fault } };
