/*
 * The vector table, and the way from reset to main()
 *
 * The package of ST's HAL lacks its startup file, so this stands in for it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdlib.h>
#include <string.h>
#include "board.h"

/* The place of an exception's handler, after the stack pointer's. */
#define VECTOR(number) [15 + (number)]

enum { Reset_IRQn = -15, HardFault_IRQn = -13 };

/* Each way of driving SPI has only the handlers that it needs. */
#pragma weak SPI1_IRQHandler
#pragma weak DMA2_Stream0_IRQHandler
#pragma weak DMA2_Stream3_IRQHandler

void Reset_Handler(void)
{
    SystemInit();
    memcpy(data_start, data_in_flash, data_end - data_start);
    memset(bss_start, 0, bss_end - bss_start);
    exit(main());
}

__attribute__((section(".vectors"), used))
static const struct {
    void *stack;
    void (*handlers[16 + FPU_IRQn])(void);
} vectors = {
    stack_top,
    {
        VECTOR(Reset_IRQn) = Reset_Handler,
        VECTOR(HardFault_IRQn) = HardFault_Handler,
        VECTOR(SysTick_IRQn) = HAL_IncTick,
        VECTOR(SPI1_IRQn) = SPI1_IRQHandler,
        VECTOR(DMA2_Stream0_IRQn) = DMA2_Stream0_IRQHandler,
        VECTOR(DMA2_Stream3_IRQn) = DMA2_Stream3_IRQHandler,
    },
};
