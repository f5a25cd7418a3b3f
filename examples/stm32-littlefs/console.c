/*
 * The C library's ways out: printing on USART1, and ending the program
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include <unistd.h>
#include "board.h"

#define BAUD_RATE               115200

#define SYS_EXIT_EXTENDED       0x20
#define   APPLICATION_EXIT      0x20026

static bool has_ended;

void console_init(void)
{
    __HAL_RCC_GPIOA_CLK_ENABLE();
    __HAL_RCC_USART1_CLK_ENABLE();
    HAL_GPIO_Init(GPIOA, &(GPIO_InitTypeDef) {
        .Pin = GPIO_PIN_9,
        .Mode = GPIO_MODE_AF_PP,
        .Alternate = GPIO_AF7_USART1,
    });
    USART1->BRR = HAL_RCC_GetPCLK2Freq() / BAUD_RATE;
    USART1->CR1 = USART_CR1_UE | USART_CR1_TE;

    /* A line that waits in a buffer is lost when the power fails. */
    setvbuf(stdout, NULL, _IONBF, 0);
}

static void put_byte(uint8_t byte)
{
    while (!(USART1->SR & USART_SR_TXE)) {
        /* Wait for room. */
    }
    USART1->DR = byte;
}

int _write(int file, const char *data, int length)
{
    for (int i = 0; i < length; i++) {
        if (data[i] == '\n') {
            put_byte('\r');
        }
        put_byte(data[i]);
    }
    return length;
}

static _Noreturn void halt(void)
{
    for (;;) {
        __WFI();
    }
}

/* With -semihosting, QEMU exits with this status. */
void _exit(int status)
{
    const int block[] = { APPLICATION_EXIT, status };

    has_ended = true;
    /* The host reads the block behind the compiler's back. */
    __asm__ volatile("movs r0, %0; mov r1, %1; bkpt 0xab"
                     : : "i"(SYS_EXIT_EXTENDED), "r"(block)
                     : "r0", "r1", "cc", "memory");
    halt();
}

/* Where no debugger listens, the breakpoint in _exit() also leads here. */
void HardFault_Handler(void)
{
    if (!has_ended) {
        puts("Hard fault");
    }
    halt();
}
