/*
 * job.h on the AST2500
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "ast2500.h"
#include "job.h"

#define TIMER_COUNT             0x1e782000
#define TIMER_RELOAD            0x1e782004
#define TIMER_CONTROL           0x1e782030
#define   TIMER_ON_AT_1_MHZ     0x03

#define WATCHDOG_RELOAD         0x1e785004
#define WATCHDOG_RESTART        0x1e785008
#define   WATCHDOG_KEY          0x4755
#define WATCHDOG_CONTROL        0x1e78500c
#define   WATCHDOG_RESETS_ALL   0x33

/* Its registers are as the FMC's. */
#define SPI1_BASE               0x1e630000
#define SPI1_WINDOW             0x30000000
#define WRITE_ENABLE            0x06
#define PROGRAM                 0x02

const Litter litter[] = {
    { 0x80f00000, 0x11111111 },         /* DRAM, below the stack */
    { 0x9ffffff0, 0x22222222 },         /* and far from it */
    { 0x1e720000, 0x33333333 },         /* SRAM */
    { 0x1e6e2000, 0x1688a8a8 },         /* the SCU's key */
    { 0x1e6e2040, 0x44444444 },         /* and its scratch register */
    { 0x1e780004, 0x0000ff00 },         /* GPIO directions */
    { 0x1e78401c, 0x00000055 },         /* the UART's scratch register */
    { 0x1e781010, 0x00000003 },         /* the RTC's control */
    { TIMER_RELOAD, 0x00100000 },
    { TIMER_CONTROL, TIMER_ON_AT_1_MHZ },
    { TIMER_COUNT, 0x00010000 },
    { 0 },
};

void board_idle(unsigned microseconds)
{
    REG32(TIMER_CONTROL) = 0;
    REG32(TIMER_RELOAD) = UINT32_MAX;
    REG32(TIMER_CONTROL) = TIMER_ON_AT_1_MHZ - 1;
    REG32(TIMER_CONTROL) = TIMER_ON_AT_1_MHZ;
    while (UINT32_MAX - REG32(TIMER_COUNT) < microseconds) {
        /* Wait. */
    }
}

/* This CPU cannot lock up, and ends in its handler's loop. */
void board_lock_up(void)
{
    __builtin_trap();
}

void board_reset(void)
{
    REG32(WATCHDOG_RELOAD) = 1;
    REG32(WATCHDOG_RESTART) = WATCHDOG_KEY;
    REG32(WATCHDOG_CONTROL) = WATCHDOG_RESETS_ALL;
}

static void send_to_second_chip(const uint8_t *bytes, size_t length)
{
    REG32(SPI1_BASE + FMC_CE0_CONTROL) = CONTROL_USER_MODE;
    for (size_t i = 0; i < length; i++) {
        REG8(SPI1_WINDOW) = bytes[i];
    }
    REG32(SPI1_BASE + FMC_CE0_CONTROL) = CONTROL_USER_MODE | CONTROL_DESELECT;
}

void board_start_second_chip(unsigned number)
{
    const uint8_t enable = WRITE_ENABLE;
    _Alignas(uint32_t) const uint8_t program[12] = { PROGRAM, 0, number };

    REG32(SPI1_BASE + FMC_CONFIG) |= CONFIG_CE0_WRITABLE;
    send_to_second_chip(&enable, 1);
    send_to_second_chip(program, sizeof(program));
}

int board_semihosting(int operation, const void *argument)
{
    register int result __asm__("r0") = operation;
    register const void *block __asm__("r1") = argument;

    /* The host reads the block behind the compiler's back. */
    __asm__ volatile("svc 0x123456" : "+r"(result) : "r"(block) : "memory");
    return result;
}

/* For a test that loads the firmware into RAM, and leaves the flash unread */
__asm__(".global start_in_ram\n"
        "start_in_ram: ldr sp, =stack_top\n"
        "ldr r0, =0x1e620000\n"
        "ldr r1, [r0]\n"
        "orr r1, #1 << 16\n"            /* as start.S makes CE0 writable */
        "str r1, [r0]\n"
        "bl main\n"
        "b semihosting_exit\n"
        ".ltorg\n");
