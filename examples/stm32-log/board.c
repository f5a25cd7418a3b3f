/*
 * An STM32F405 with a flash on SPI1 and its chip select on PA4 (RM0090)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>
#include "board.h"
#include "spi.h"

/* checkpatch wants a reason for volatile: these are device registers. */
#define REG(address)        (*(volatile uint32_t *)(address))

#define RCC_AHB1ENR         REG(0x40023830)
#define   AHB1ENR_GPIOA     (1 << 0)
#define RCC_APB2ENR         REG(0x40023844)
#define   APB2ENR_USART1    (1 << 4)
#define   APB2ENR_SPI1      (1 << 12)

#define GPIOA_MODER         REG(0x40020000)
#define   MODE_OUTPUT(pin)  (1 << 2 * (pin))
#define   MODE_FUNCTION(pin) (2 << 2 * (pin))
#define GPIOA_BSRR          REG(0x40020018)
#define   BSRR_HIGH(pin)    (1 << (pin))
#define   BSRR_LOW(pin)     (1 << (16 + (pin)))
#define GPIOA_AFRL          REG(0x40020020)
#define   AFRL_SPI1         0x55500000
#define GPIOA_AFRH          REG(0x40020024)
#define   AFRH_USART1       0x00000070

#define SPI1_CR1            REG(0x40013000)
#define   CR1_MASTER        (1 << 2)
#define   CR1_SPI_ENABLE    (1 << 6)
#define   CR1_SOFTWARE_NSS  (3 << 8)
#define SPI1_SR             REG(0x40013008)
#define   SR_RECEIVED       (1 << 0)
#define SPI1_DR             REG(0x4001300c)

#define USART1_SR           REG(0x40011000)
#define   SR_TX_EMPTY       (1 << 7)
#define USART1_DR           REG(0x40011004)
#define USART1_BRR          REG(0x40011008)
#define   BRR_115200        0x8b
#define USART1_CR1          REG(0x4001100c)
#define   CR1_TX_ENABLE     (1 << 3)
#define   CR1_USART_ENABLE  (1 << 13)

#define STACK_TOP           0x20020000

enum { PIN_CS = 4, PIN_SCK, PIN_MISO, PIN_MOSI, PIN_TX = 9 };

void spi_select(void)
{
    GPIOA_BSRR = BSRR_LOW(PIN_CS);
}

void spi_deselect(void)
{
    GPIOA_BSRR = BSRR_HIGH(PIN_CS);
}

static uint8_t spi_exchange(uint8_t byte)
{
    SPI1_DR = byte;
    while (!(SPI1_SR & SR_RECEIVED)) {
        /* Wait for the eighth clock. */
    }
    return SPI1_DR;
}

void spi_send(const void *data, size_t length)
{
    for (const uint8_t *byte = data; length; length--) {
        spi_exchange(*byte++);
    }
}

void spi_receive(void *data, size_t length)
{
    for (uint8_t *byte = data; length; length--) {
        *byte++ = spi_exchange(0);
    }
}

void board_print(const char *string)
{
    for (; *string; string++) {
        while (!(USART1_SR & SR_TX_EMPTY)) {
            /* Wait for room. */
        }
        USART1_DR = (uint8_t)*string;
    }
}

void board_print_number(unsigned number)
{
    char digits[11];
    char *first = &digits[10];

    *first = '\0';
    do {
        *--first = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    board_print(first);
}

static void board_init(void)
{
    RCC_AHB1ENR |= AHB1ENR_GPIOA;
    RCC_APB2ENR |= APB2ENR_USART1 | APB2ENR_SPI1;

    /* High before it is an output, or the flash would see a pulse. */
    spi_deselect();
    GPIOA_AFRL = AFRL_SPI1;
    GPIOA_AFRH = AFRH_USART1;
    GPIOA_MODER |= MODE_OUTPUT(PIN_CS) | MODE_FUNCTION(PIN_SCK) |
                   MODE_FUNCTION(PIN_MISO) | MODE_FUNCTION(PIN_MOSI) |
                   MODE_FUNCTION(PIN_TX);

    SPI1_CR1 = CR1_MASTER | CR1_SOFTWARE_NSS | CR1_SPI_ENABLE;
    USART1_BRR = BRR_115200;
    USART1_CR1 = CR1_USART_ENABLE | CR1_TX_ENABLE;
}

/* Semihosting's SYS_EXIT_EXTENDED. Without -semihosting it is a hard fault. */
static void exit_qemu(int status)
{
    const int block[] = { 0x20026, status };

    /* The host reads the block behind the compiler's back. */
    __asm__ volatile("movs r0, #0x20; mov r1, %0; bkpt 0xab"
                     : : "r"(block) : "r0", "r1", "cc", "memory");
}

static void halt(void)
{
    for (;;) {
        __asm__("wfi");
    }
}

static void reset(void)
{
    board_init();
    exit_qemu(main());
}

__attribute__((section(".vectors"), used))
static const struct {
    uint32_t stack;
    void (*reset)(void);
    void (*nmi)(void);
    void (*hard_fault)(void);
} vectors = { STACK_TOP, reset, halt, halt };
