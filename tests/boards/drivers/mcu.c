/*
 * SPI1 on PA4 to PA7, and its DMA, on an STM32F103, F405 or L476
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "mcu.h"

#define PLLON           (1 << 24)
#define PLLRDY          (1 << 25)

#if defined(FAMILY_F1)
#define RCC             0x40021000
#define GPIOA           0x40010800
#define IDR             REG(GPIOA + 0x08)
#define BSRR            REG(GPIOA + 0x10)
#else
#if defined(FAMILY_F4)
#define RCC             0x40023800
#define GPIOA           0x40020000
#else
#define RCC             0x40021000
#define GPIOA           0x48000000
#endif
#define IDR             REG(GPIOA + 0x10)
#define BSRR            REG(GPIOA + 0x18)
#endif

void mcu_set_pin(int pin, bool high)
{
    BSRR = 1 << (high ? pin : pin + 16);
}

bool mcu_pin(int pin)
{
    return IDR >> pin & 1;
}

static void start_pll(void)
{
    REG(RCC) |= PLLON;
    while (!(REG(RCC) & PLLRDY)) {
        /* Wait for it to lock. */
    }
}

#if defined(FAMILY_F1)

void mcu_init(void)
{
    REG(0x40022000) = 0x12;
    REG(RCC + 0x04) = 14 << 18 | 4 << 8;    /* HSI / 2 * 16 */
    start_pll();
    REG(RCC + 0x04) |= 2;
    REG(RCC + 0x14) |= 1;
    REG(RCC + 0x18) |= 1 << 12 | 1 << 2;
    mcu_set_pin(PIN_CS, true);
    REG(GPIOA) = 0xb4b34444;
}

void mcu_bitbang_pins(void)
{
    REG(GPIOA) = 0x34334444;
}

void mcu_hardware_nss(void)
{
    REG(GPIOA) = 0xb4bb4444;
}

#else

static void set_modes(uint8_t modes)
{
    REG(GPIOA) = (REG(GPIOA) & 0xffff00ff) | modes << 2 * PIN_CS;
}

void mcu_init(void)
{
#if defined(FAMILY_F4)
    REG(0x40023c00) = 5;
    REG(RCC + 0x04) = 7 << 24 | 336 << 6 | 16;  /* HSI / 16 * 336 / 2 */
    start_pll();
    REG(RCC + 0x08) = 4 << 13 | 5 << 10 | 2;
    REG(RCC + 0x30) |= 1 << 22 | 1;
    REG(RCC + 0x44) |= 1 << 12;
#else
    REG(0x40022000) = 4;
    REG(RCC + 0x0c) = 1 << 24 | 40 << 8 | 1;    /* MSI * 40 / 2 */
    start_pll();
    REG(RCC + 0x08) = 3;
    REG(RCC + 0x48) |= 1;
    REG(RCC + 0x4c) |= 1;
    REG(RCC + 0x60) |= 1 << 12;
    REG(0x400200a8) = 0x110;
    SPI_CR2 = 0x1700;
#endif
    mcu_set_pin(PIN_CS, true);
    REG(GPIOA + 0x20) = 0x55550000;
    set_modes(0xa9);
}

void mcu_bitbang_pins(void)
{
    set_modes(0x45);
}

void mcu_hardware_nss(void)
{
    set_modes(0xaa);
}

#endif

/* CR, and then the count and the two addresses, are in the same order on all */
#if defined(FAMILY_F4)
#define DMA_FLAGS       REG(0x40026400)
#define DMA_CLEAR       REG(0x40026408)
#define ALL_FLAGS(tx)   (0x3d << 22 * (tx))
#define COMPLETE(tx)    (0x20 << 22 * (tx))
#define STREAM(tx)      (0x40026410 + 0x48 * (tx))
#define CONTROL(tx)     (3 << 25 | 1 << 10 | (tx) << 6 | 1)
#else
#define DMA_FLAGS       REG(0x40020000)
#define DMA_CLEAR       REG(0x40020004)
#define ALL_FLAGS(tx)   (0xf0 << 4 * (tx))
#define COMPLETE(tx)    (0x20 << 4 * (tx))
#define STREAM(tx)      (0x4002001c + 0x14 * (tx))
#define CONTROL(tx)     (1 << 7 | (tx) << 4 | 1)
#endif

void mcu_start_dma(Direction direction, const void *buffer, size_t length)
{
    REG(STREAM(direction)) = 0;
    DMA_CLEAR = ALL_FLAGS(direction);
    REG(STREAM(direction) + 4) = length;
    REG(STREAM(direction) + 8) = SPI_DR_ADDRESS;
    REG(STREAM(direction) + 12) = (uintptr_t)buffer;
    REG(STREAM(direction)) = CONTROL(direction);
}

bool mcu_dma_is_done(Direction direction)
{
    return DMA_FLAGS & COMPLETE(direction);
}
