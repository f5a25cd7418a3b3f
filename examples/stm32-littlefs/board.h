/*
 * What the program needs from the board, besides spi.h
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <main.h>       /* CubeMX's, which brings the HAL */

/* CubeMX generates this one, but declares it in no header. */
void SystemClock_Config(void);

/* From here on stdout and stderr go to USART1, on PA9. */
void console_init(void);
int _write(int file, const char *data, int length);

/* Sleep until an interrupt handler has set the flag. */
static inline void sleep_until(const bool *flag)
{
    /* A masked interrupt still ends WFI, and cannot slip in before it. */
    __disable_irq();
    while (!*flag) {
        __WFI();
        __enable_irq();
        __ISB();
        __disable_irq();
    }
    __enable_irq();
}

/* For startup.c: the symbols of firmware.ld, and what it may call. */
extern char stack_top[], data_in_flash[], data_start[], data_end[];
extern char bss_start[], bss_end[];

int main(void);
void Reset_Handler(void);
void HardFault_Handler(void);
void SPI1_IRQHandler(void);
void DMA2_Stream0_IRQHandler(void);
void DMA2_Stream3_IRQHandler(void);

#endif
