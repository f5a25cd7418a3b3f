/*
 * The benchmark's workloads. The guest times one, and prints the microseconds
 * and a checksum of what it has read.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdbool.h>
#include <stdint.h>
#include "ast2500.h"
#include "console.h"
#include "spi.h"

/* These three are shared with bench/trial.py. */
#define DRAM                0x80000000
#define JOB                 0x81000000
#define DATA                0x82000000

#define WRITE_STATUS        0x01
#define PROGRAM             0x02
#define READ_ARRAY          0x03
#define READ_STATUS         0x05
#define   STATUS_BUSY       0x01
#define WRITE_ENABLE        0x06
#define ERASE_4K            0x20

#define PAGE_SIZE           256
#define BLOCK_SIZE          4096

#define GPIO_DIRECTION      0x1e780004

#define TIMER_COUNT         0x1e782000
#define TIMER_RELOAD        0x1e782004
#define TIMER_CONTROL       0x1e782030
#define   TIMER_ENABLE      0x01
#define   TIMER_AT_1_MHZ    0x02

typedef struct Job {
    uint32_t workload;      /* an index into workloads[] */
    uint32_t base;          /* the window, or a copy of the flash in RAM */
    uint32_t length;
    uint32_t passes;
} Job;

/* Fletcher's two sums, of which the second notices the order too */
typedef struct Checksum {
    uint32_t words;
    uint32_t sums;
} Checksum;

typedef uint32_t Crc(const uint8_t *data, uint32_t length);

/* The virtual clock keeps the host's time. Semihosting's wraps after 4 s. */
static void start_timer(void)
{
    REG32(TIMER_RELOAD) = UINT32_MAX;
    REG32(TIMER_CONTROL) = TIMER_AT_1_MHZ;
    REG32(TIMER_CONTROL) = TIMER_AT_1_MHZ | TIMER_ENABLE;
}

/* In user mode too, where any address in the window gives the next word */
static Checksum add_words(Checksum sum, uint32_t address, uint32_t length)
{
    for (uint32_t end = address + length; address < end; address += 4) {
        sum.words += REG32(address);
        sum.sums += sum.words;
    }
    return sum;
}

static uint32_t checksum(uint32_t address, uint32_t length)
{
    return add_words((Checksum) { 0 }, address, length).sums;
}

static void begin(uint8_t opcode)
{
    spi_select();
    REG8(CE0_WINDOW) = opcode;
}

static void begin_at(uint8_t opcode, uint32_t address)
{
    spi_select();
    REG32(CE0_WINDOW) = opcode | __builtin_bswap32(address);
}

static void leave_user_mode(void)
{
    REG32(FMC_BASE + FMC_CE0_CONTROL) = CONTROL_DESELECT;
}

static void wait_until_ready(void)
{
    uint8_t status;

    do {
        begin(READ_STATUS);
        status = REG8(CE0_WINDOW);
        spi_deselect();
    } while (status & STATUS_BUSY);
}

static void enable_write(void)
{
    begin(WRITE_ENABLE);
    spi_deselect();
}

static void unprotect(void)
{
    enable_write();
    begin(WRITE_STATUS);
    REG8(CE0_WINDOW) = 0;
    spi_deselect();
    wait_until_ready();
}

static void erase_block(uint32_t address)
{
    enable_write();
    begin_at(ERASE_4K, address);
    spi_deselect();
    wait_until_ready();
}

static void program_page(uint32_t address)
{
    enable_write();
    begin_at(PROGRAM, address);
    for (uint32_t i = 0; i < PAGE_SIZE; i += 4) {
        REG32(CE0_WINDOW) = REG32(DATA + address + i);
    }
    spi_deselect();
    wait_until_ready();
}

/* It calls nothing, so a copy of it runs at any address. */
static uint32_t crc32(const uint8_t *data, uint32_t length)
{
    uint32_t crc = ~0u;

    while (length--) {
        crc ^= *data++;
        for (int bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
        }
    }
    return ~crc;
}

static uint32_t idle(const Job *job)
{
    return job->length;
}

/* The flash begins with a copy of this program. */
static uint32_t run_in_place(const Job *job)
{
    Crc *copy = (Crc *)((uintptr_t)crc32 - DRAM + job->base);

    return copy((const uint8_t *)DATA, job->length);
}

static uint32_t read_mapped(const Job *job)
{
    return checksum(job->base, job->length);
}

static uint32_t read_between_commands(const Job *job)
{
    wait_until_ready();
    leave_user_mode();
    return read_mapped(job);
}

static uint32_t read_stream(const Job *job)
{
    uint32_t sum;

    begin_at(READ_ARRAY, 0);
    sum = checksum(CE0_WINDOW, job->length);
    spi_deselect();
    return sum;
}

static uint32_t write_pages(const Job *job, bool read_back)
{
    Checksum sum = { 0 };

    unprotect();
    for (uint32_t address = 0; address < job->length; address += PAGE_SIZE) {
        if (address % BLOCK_SIZE == 0) {
            erase_block(address);
        }
        program_page(address);
        if (read_back) {
            leave_user_mode();
            sum = add_words(sum, CE0_WINDOW + address, PAGE_SIZE);
        }
    }
    return sum.sums;
}

static uint32_t write(const Job *job)
{
    return write_pages(job, false);
}

static uint32_t write_and_read_back(const Job *job)
{
    return write_pages(job, true);
}

/* In the order of Workload in bench/trial.py */
static uint32_t (*const workloads[])(const Job *job) = {
    idle, run_in_place, read_mapped, read_between_commands, read_stream, write,
    write_and_read_back,
};

int main(void)
{
    const Job *job = (const Job *)JOB;
    uint32_t total = 0;
    unsigned us;

    REG32(FMC_BASE + FMC_CONFIG) |= CONFIG_CE0_WRITABLE;
    REG32(GPIO_DIRECTION) = 1;  /* line 0 goes low */
    start_timer();
    for (uint32_t pass = 0; pass < job->passes; pass++) {
        total += workloads[job->workload](job);
    }
    us = UINT32_MAX - REG32(TIMER_COUNT);

    /* This one has read nothing yet, and its check is not to be timed. */
    if (workloads[job->workload] == write) {
        total = read_stream(job) * job->passes;
    }
    print("%u %u\n", us, (unsigned)total);

    /* The host looks at QEMU's memory, and then ends it. */
    for (;;) {
        __asm__("wfi");
    }
}
