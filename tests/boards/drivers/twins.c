/*
 * Drivers for a DataFlash on an STM32, each right or with one mistake
 *
 * The job at the start of RAM names the driver. It writes the chip's buffer or
 * reads it, and a driver that is surely right does the other. The program
 * prints "good", "bad" or "stuck", and the time that the driver took, in
 * units of 8 cycles of the CPU.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "mcu.h"

#define JOB_IS_WRONG    REG(0x20000000)
#define JOB_BR          REG(0x20000004)
#define JOB_NAME        ((const char *)0x20000008)
#define PROGRESS        REG(0x20000040)
#define COUNTDOWN       REG(0x20000044)
#define RECEIVED        ((uint8_t *)0x20000100)
#define STACK_TOP       0x20004000

#define SYST_CSR        REG(0xe000e010)
#define SYST_RVR        REG(0xe000e014)
#define SYST_CVR        REG(0xe000e018)
#define NVIC_ISER1      REG(0xe000e104)
#define NVIC_ICER1      REG(0xe000e184)
#define SPI1_IRQ        35
#define LONGEST_WAIT    0xffffff

#define HEADER          4
#define LENGTH          sizeof(write_command)

static const uint8_t write_command[68] = "\x84\0\0\0"
    "Sixty-four bytes that the driver is to write, and then read back";
static const uint8_t read_command[LENGTH] = { 0xd1 };

static void wait_for(uint32_t flag)
{
    while (!(SPI_SR & flag)) {
        /* Spin. */
    }
}

static void wait_until_idle(void)
{
    wait_for(TXE);
    while (SPI_SR & (BSY | FTLVL)) {
        /* Spin. */
    }
}

static void wait_for_dma(Direction direction)
{
    while (!mcu_dma_is_done(direction)) {
        /* Spin. */
    }
}

static void delay(unsigned turns)
{
    for (COUNTDOWN = turns; COUNTDOWN; COUNTDOWN--) {
        /* Spin. */
    }
}

static void drain(void)
{
    while (SPI_SR & RXNE) {
        (void)SPI_DR;
    }
}

static void select(void)
{
    mcu_set_pin(PIN_CS, false);
}

static void deselect(void)
{
    mcu_set_pin(PIN_CS, true);
}

static void send(const uint8_t *data, size_t length)
{
    while (length--) {
        wait_for(TXE);
        SPI_DR = *data++;
    }
}

static void exchange(const uint8_t *out, size_t first, size_t end)
{
    for (size_t i = first; i < end; i++) {
        SPI_DR = out[i];
        wait_for(RXNE);
        RECEIVED[i] = SPI_DR;
    }
}

static void command(const uint8_t *out)
{
    select();
    exchange(out, 0, LENGTH);
    deselect();
}

/* Drivers that write */

static void deselect_on_txe(bool wrong)
{
    select();
    send(write_command, LENGTH);
    wait_for(TXE);
    if (!wrong) {
        wait_until_idle();
    }
    deselect();
}

static void only_bsy(bool wrong)
{
    select();
    exchange(write_command, 0, LENGTH - 1);
    SPI_DR = write_command[LENGTH - 1];
    if (!wrong) {
        wait_for(TXE);
    }
    while (SPI_SR & BSY) {
        /* Spin. */
    }
    deselect();
}

static void deselect_on_dma(bool wrong)
{
    select();
    mcu_start_dma(TX, write_command, LENGTH);
    SPI_CR2 |= TXDMAEN;
    wait_for_dma(TX);
    if (!wrong) {
        wait_until_idle();
    }
    deselect();
}

static void deselect_in_handler(bool wrong)
{
    select();
    PROGRESS = 0;
    SPI_CR2 |= TXEIE;
    while (PROGRESS < LENGTH) {
        /* The handler sends. */
    }
    if (!wrong) {
        wait_until_idle();
    }
    deselect();
}

static void disable_early(bool wrong)
{
    uint32_t cr1 = SPI_CR1;

    SPI_CR1 = cr1 & ~SPE;
    SPI_CR2 |= SSOE;
    SPI_CR1 = cr1 & ~(SOFTWARE_NSS | SPE);
    mcu_hardware_nss();
    SPI_CR1 |= SPE;
    send(write_command, LENGTH);
    wait_for(TXE);
    if (!wrong) {
        wait_until_idle();
    }
    SPI_CR1 &= ~SPE;
    mcu_init();
    SPI_CR1 = cr1;
}

static void select_late(bool wrong)
{
    SPI_DR = 0xff;
    delay(100);
    if (!wrong) {
        wait_until_idle();
    }
    select();
    send(write_command, LENGTH);
    wait_until_idle();
    deselect();
}

static void no_txe(bool wrong)
{
    select();
    for (size_t i = 0; i < LENGTH; i++) {
        if (!wrong) {
            wait_for(TXE);
        }
        SPI_DR = write_command[i];
    }
    wait_until_idle();
    deselect();
}

static void change_rate(bool wrong)
{
    select();
    send(write_command, HEADER);
    if (!wrong) {
        wait_until_idle();
    }
    SPI_CR1 ^= BR(1);
    send(write_command + HEADER, LENGTH - HEADER);
    wait_until_idle();
    deselect();
}

static void reuse_buffer(bool wrong)
{
    for (size_t i = 0; i < LENGTH; i++) {
        SHARED(uint8_t, RECEIVED + i) = write_command[i];
    }
    select();
    mcu_start_dma(TX, RECEIVED, LENGTH);
    SPI_CR2 |= TXDMAEN;
    if (!wrong) {
        wait_for_dma(TX);
    }
    SHARED(uint8_t, RECEIVED + LENGTH - 1) = 0;
    wait_for_dma(TX);
    wait_until_idle();
    deselect();
}

static void wide_write(bool wrong)
{
    select();
    for (size_t i = 0; i < LENGTH; i++) {
        if (wrong) {
            SPI_DR_WIDE = write_command[i];
        } else {
            SPI_DR = write_command[i];
        }
        wait_for(RXNE);
        RECEIVED[i] = SPI_DR;
    }
    wait_until_idle();
    deselect();
}

/* Drivers that read */

static void no_rxne(bool wrong)
{
    select();
    for (size_t i = 0; i < LENGTH; i++) {
        SPI_DR = read_command[i];
        wait_for(wrong ? TXE : RXNE);
        RECEIVED[i] = SPI_DR;
        wait_until_idle();
        drain();
    }
    deselect();
}

static void stale_frame(bool wrong)
{
    select();
    send(read_command, HEADER);
    wait_until_idle();
    if (!wrong) {
        drain();
    }
    for (size_t i = HEADER; i < LENGTH; i++) {
        SPI_DR = 0;
        wait_for(RXNE);
        RECEIVED[i] = SPI_DR;
        wait_until_idle();
    }
    deselect();
}

/* The manual's own procedure, but an interrupt comes in the middle of it */
static void write_ahead(bool wrong)
{
    const size_t ahead = wrong ? 5 : 1;
    size_t sent = 0;

    select();
    for (size_t i = 0; i < LENGTH; i++) {
        while (sent < LENGTH && sent < i + (i < 10 ? 2 : ahead)) {
            send(&read_command[sent++], 1);
        }
        if (i == 20) {
            wait_until_idle();
        }
        wait_for(RXNE);
        RECEIVED[i] = SPI_DR;
    }
    deselect();
}

static void dma_order(bool wrong)
{
    select();
    mcu_start_dma(TX, read_command, LENGTH);
    mcu_start_dma(RX, RECEIVED, LENGTH);
    SPI_CR2 |= wrong ? TXDMAEN : RXDMAEN;
    delay(30000);
    SPI_CR2 |= TXDMAEN | RXDMAEN;
    wait_for_dma(RX);
    deselect();
}

static void no_request(bool wrong)
{
    select();
    mcu_start_dma(RX, RECEIVED, LENGTH);
    mcu_start_dma(TX, read_command, LENGTH);
    SPI_CR2 |= wrong ? RXDMAEN : RXDMAEN | TXDMAEN;
    wait_for_dma(RX);
    deselect();
}

static void receive_only(bool wrong)
{
    select();
    exchange(read_command, 0, HEADER);
    SPI_CR1 |= RXONLY;
    for (size_t i = HEADER; i < LENGTH; i++) {
        if (wrong && i == 20) {
            delay(30000);
        }
        wait_for(RXNE);
        RECEIVED[i] = SPI_DR;
    }
    SPI_CR1 &= ~SPE;
    deselect();
}

/* Its count is in RAM, so that each turn leaves the same in the registers. */
static __attribute__((noinline)) bool count_down(void)
{
    bool goes_on = --COUNTDOWN;

    __asm__("" : "+r"(goes_on) : : "memory");
    return goes_on;
}

static void short_timeout(bool wrong)
{
    select();
    for (size_t i = 0; i < LENGTH; i++) {
        SPI_DR = read_command[i];
        COUNTDOWN = wrong ? 20 : 20000;
        while (!(SPI_SR & RXNE) && count_down()) {
            __asm__("movs r2, #0; movs r3, #0" : : : "r2", "r3", "cc");
        }
        RECEIVED[i] = SPI_DR;
        wait_until_idle();
        drain();
    }
    deselect();
}

static void bitbang(bool wrong)
{
    mcu_bitbang_pins();
    select();
    for (size_t bit = 0; bit < 8 * LENGTH; bit++) {
        mcu_set_pin(PIN_MOSI, read_command[bit / 8] & 0x80 >> bit % 8);
        mcu_set_pin(PIN_SCK, true);
        if (wrong) {
            mcu_set_pin(PIN_SCK, false);
        }
        RECEIVED[bit / 8] = RECEIVED[bit / 8] << 1 | mcu_pin(PIN_MISO);
        mcu_set_pin(PIN_SCK, false);
    }
    deselect();
}

static void bitbang_write(void)
{
    mcu_bitbang_pins();
    select();
    for (size_t bit = 0; bit < 8 * LENGTH; bit++) {
        mcu_set_pin(PIN_MOSI, write_command[bit / 8] & 0x80 >> bit % 8);
        mcu_set_pin(PIN_SCK, true);
        mcu_set_pin(PIN_SCK, false);
    }
    deselect();
}

/* No driver at all. DMA stays within RAM that nothing else uses. */
static void random_traffic(bool wrong)
{
    uint32_t state = JOB_BR + 1;
    uint32_t master = wrong ? 0 : MSTR | SOFTWARE_NSS | SPE;

    SYST_CSR = 0;
    NVIC_ICER1 = 1 << (SPI1_IRQ - 32);
    for (int step = 0; step < 20000; step++) {
        uint32_t value;

        state = state * 1664525 + 1013904223;
        value = state >> 8 & 0xffff;
        if (state >> 28 < 3) {
            REG(0x40013000 + (state >> 28) * 4) = value | master;
        } else if (state >> 28 < 7) {
            SPI_DR_WIDE = value;
        } else if (state >> 28 < 11) {
            (void)REG(0x40013008 + (value & 4));
        } else if (state >> 28 < 13) {
            mcu_set_pin(PIN_CS, value & 1);
        } else if (state >> 28 < 14) {
            mcu_start_dma(value & 1, RECEIVED + 0x1000, value >> 10);
        } else {
            delay(value >> 8);
        }
    }
}

#define WRITER(name) { #name, name, true }
#define READER(name) { #name, name, false }

static const struct Driver {
    const char *name;
    void (*run)(bool wrong);
    bool writes;
} drivers[] = {
    WRITER(deselect_on_txe), WRITER(only_bsy), WRITER(deselect_on_dma),
    WRITER(deselect_in_handler), WRITER(disable_early), WRITER(select_late),
    WRITER(no_txe), WRITER(change_rate), WRITER(reuse_buffer),
    WRITER(wide_write),
    READER(no_rxne), READER(stale_frame), READER(write_ahead),
    READER(dma_order), READER(no_request), READER(receive_only),
    READER(short_timeout), READER(bitbang), READER(random_traffic),
};

/* The program around them */

static void semihost(int operation, const void *argument)
{
    /* The host reads the argument behind the compiler's back. */
    __asm__ volatile("mov r0, %0; mov r1, %1; bkpt 0xab"
                     : : "r"(operation), "r"(argument) : "r0", "r1", "memory");
}

static void finish(const char *verdict, unsigned number)
{
    enum { SYS_WRITE0 = 4, SYS_EXIT = 0x18, APPLICATION_EXIT = 0x20026 };
    char digits[12];
    char *first = &digits[11];

    *first = '\0';
    do {
        *--first = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    semihost(SYS_WRITE0, verdict);
    semihost(SYS_WRITE0, first);
    semihost(SYS_EXIT, (void *)APPLICATION_EXIT);
}

static void give_up(void)
{
    finish("stuck ", 0);
}

static void send_next(void)
{
    SPI_DR = write_command[PROGRESS];
    if (++PROGRESS == LENGTH) {
        SPI_CR2 &= ~TXEIE;
    }
}

static bool are_equal(const void *a, const void *b, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        if (SHARED(uint8_t, (uintptr_t)a + i) != ((const uint8_t *)b)[i]) {
            return false;
        }
    }
    return true;
}

static const struct Driver *find_driver(void)
{
    const struct Driver *driver = drivers;
    size_t length = 0;

    while (SHARED(char, JOB_NAME + length++)) {
        /* Count the 0 too. */
    }
    while (!are_equal(driver->name, JOB_NAME, length)) {
        driver++;
    }
    return driver;
}

static void reset(void)
{
    const struct Driver *driver = find_driver();
    unsigned start, ticks;

    mcu_init();
    SPI_CR1 = MSTR | SOFTWARE_NSS | BR(JOB_BR) | SPE;
    NVIC_ISER1 = 1 << (SPI1_IRQ - 32);
    SYST_RVR = LONGEST_WAIT;
    SYST_CVR = 0;
    SYST_CSR = 3;

    if (driver->run == bitbang) {
        bitbang_write();
    } else if (!driver->writes) {
        command(write_command);
    }
    delay(100);
    start = SYST_CVR;
    driver->run(JOB_IS_WRONG);
    ticks = start - SYST_CVR;
    if (driver->writes) {
        wait_until_idle();
        drain();
        command(read_command);
    }
    finish(are_equal(RECEIVED + HEADER, write_command + HEADER, LENGTH - HEADER)
           ? "good " : "bad ", ticks);
}

__attribute__((section(".vectors"), used))
static void (*const vectors[])(void) = {
    [0] = (void (*)(void))STACK_TOP,
    [1] = reset,
    [15] = give_up,
    [16 + SPI1_IRQ] = send_next,
};
