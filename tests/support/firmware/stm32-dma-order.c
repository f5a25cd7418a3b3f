/*
 * For the STM32F405: in what order do a DMA transfer's events reach the CPU?
 *
 * It prints m when the starting code goes on, and t and r in the handlers of
 * the streams that send and receive. The NVIC alone would take r before t.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>

/* checkpatch wants a reason for volatile: devices and handlers change these. */
#define REG(address)        (*(volatile uint32_t *)(address))

#define FINISHED            REG(0x20000000)
#define BUFFER              0x20000100
#define STACK_TOP           0x20020000

#define NVIC_ISER1          REG(0xe000e104)
#define USART1_DR           REG(0x40011004)
#define USART1_CR1          REG(0x4001100c)
#define SPI1_CR1            REG(0x40013000)
#define SPI1_CR2            REG(0x40013004)
#define SPI1_DR_ADDRESS     0x4001300c
#define DMA2_LIFCR          REG(0x40026408)
#define STREAM(n, offset)   REG(0x40026410 + 0x18 * (n) + (offset))
#define   RECEIVE           0x06000419 /* channel 3, MINC, TCIE, HTIE, EN */
#define   SEND              0x06000451 /* the same from memory, but no HTIE */

enum { RX_IRQ = 56, TX_IRQ = 59, FIRST_IRQ = 16 };

static void received(void)
{
    USART1_DR = 'r';
    DMA2_LIFCR = 0x3d;
    FINISHED = 1;
}

static void sent(void)
{
    USART1_DR = 't';
    DMA2_LIFCR = 0x3d << 22;
}

static void transfer(void)
{
    for (int n = 0; n <= 3; n += 3) {
        STREAM(n, 0x4) = 1000;
        STREAM(n, 0x8) = SPI1_DR_ADDRESS;
        STREAM(n, 0xc) = BUFFER;
        STREAM(n, 0x0) = n ? SEND : RECEIVE;
    }
    FINISHED = 0;
    SPI1_CR2 = 3;
    USART1_DR = 'm';
    while (!FINISHED) {
        /* Wait for the handler. */
    }
}

static void reset(void)
{
    USART1_CR1 = 0x2008;
    SPI1_CR1 = 0x344;
    NVIC_ISER1 = 1 << (RX_IRQ - 32) | 1 << (TX_IRQ - 32);
    transfer();
    USART1_DR = '.';
    for (;;) {
        __asm__("wfi");
    }
}

__attribute__((section(".vectors"), used))
static const struct {
    uint32_t stack;
    void (*handlers[FIRST_IRQ + TX_IRQ])(void);
} vectors = {
    STACK_TOP,
    { reset, [FIRST_IRQ + RX_IRQ - 1] = received,
      [FIRST_IRQ + TX_IRQ - 1] = sent },
};
