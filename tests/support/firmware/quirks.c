/*
 * A log of saves, in firmware that makes the sweep's verdict hard to reach
 *
 * The Job says how it speaks, what a torn record makes it do, and how it ends.
 * Left alone it is sound under any tear of solid bits. It runs on the AST2500
 * and on the STM32F405.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>
#include "console.h"
#include "flash.h"
#include "job.h"
#include "spi.h"

#define LOG_AT          0x4000
#define BLANK           UINT32_MAX
#define KEYS            3
#define DEEP_POWER_DOWN 0xb9

/* Each enum is in the order of its tuple in tests/support/sweep.py. */
typedef enum Voice {
    PLAIN,
    HEXADECIMAL,
    KEYS_AND_VALUES,
    CHATTY,                     /* 2 KB for each save */
    ONLY_AT_EXIT,               /* as with a stdout that is never flushed */
    SEMIHOSTING,
} Voice;

/* At a torn record */
typedef enum Reaction {
    SKIPS_IT,
    TRUSTS_IT,
    FORGETS_ALL,
    FORGETS_ONE_MORE,           /* the record before it */
    FORGETS_A_KEY,
    FLOODS_AND_COMPLAINS,
    COMPLAINS_LIKE_A_TRACE,
    PRINTS_DIGITS,
    HANGS,
    DAWDLES,                    /* as long again as it has idled at the start */
    LOCKS_UP,
    RESETS,
    TRUSTS_A_SECOND_LOOK,       /* it finds key 1 rightly, and then wrongly */
} Reaction;

/* At a write that fails */
typedef enum Care { IGNORES, GIVES_UP, READS_BACK, WAITS_FOR_EVER } Care;

typedef struct Job {
    uint8_t voice;
    uint8_t reaction;
    uint8_t care;
    uint8_t idle_tenths;        /* of a second, before it turns to the chip */
    uint16_t saves;
    bool litters;               /* and shows what it finds of an earlier boot */
    bool has_second_chip;       /* which it is still writing as it saves */
} Job;

typedef struct Record {
    uint32_t number;
    uint32_t inverse;
} Record;

typedef struct Log {
    Flash flash;
    unsigned end;
    unsigned newest;
    unsigned values[KEYS];
    bool is_torn;
} Log;

static const Job *const job = (const Job *)JOB;

static void hang(void)
{
    for (;;) {
        /* Until the power goes. */
    }
}

static void take(Log *log, unsigned number)
{
    log->newest = log->values[number % KEYS] = number;
}

static void load(Log *log)
{
    Record record;

    for (log->end = LOG_AT;; log->end += sizeof(record)) {
        flash_read(&log->flash, log->end, &record, sizeof(record));
        if (record.number == BLANK && record.inverse == BLANK) {
            return;
        }
        log->is_torn = record.number != ~record.inverse;
        if (!log->is_torn || job->reaction == TRUSTS_IT) {
            take(log, record.number);
        }
    }
}

static void print_many(const char *text, unsigned count)
{
    while (count--) {
        print("%s", text);
    }
}

static void report(const char *word, unsigned number)
{
    if (job->voice == HEXADECIMAL) {
        print("%s 0x%x\n", word, number);
    } else if (job->voice == KEYS_AND_VALUES) {
        print("%s key%u=value %u\n", word, number % KEYS, number);
    } else if (job->voice == SEMIHOSTING) {
        const char rest[] = { ' ', (char)('0' + number / 10 % 10),
                              (char)('0' + number % 10), '\n', '\0' };

        board_write_by_semihosting(word, rest);
    } else {
        print("%s %u\n", word, number);
    }
    if (job->voice == CHATTY) {
        print_many("debug: the cache is flushed and the queue is empty\n", 40);
    }
}

static void report_found(const Log *log)
{
    if (job->voice != KEYS_AND_VALUES) {
        report("found", log->newest);
        return;
    }
    for (unsigned key = 0; key < KEYS; key++) {
        if (log->values[key]) {
            report("found", log->values[key]);
        }
    }
}

static void react(Log *log)
{
    switch (job->reaction) {
    case FORGETS_ALL:
        log->newest = 0;
        break;
    case FORGETS_ONE_MORE:
        log->values[log->newest % KEYS] -= log->newest > KEYS ? KEYS : 0;
        log->newest -= log->newest > 0;
        break;
    case FORGETS_A_KEY:
        log->values[1] = 0;
        break;
    case TRUSTS_A_SECOND_LOOK:
        report_found(log);
        log->values[1] += log->values[1] ? KEYS * 100 : 0;
        break;
    case FLOODS_AND_COMPLAINS:
        print_many("scanning the next sector of the flash for records\n", 4000);
        print("CORRUPT\n");
        break;
    case COMPLAINS_LIKE_A_TRACE:
        print("adesto_mount failed: settings lost\n");
        break;
    case PRINTS_DIGITS:
        print_many("0123456789012345", 6 * 1024);
        print("\n");
        semihosting_exit(1);
    case HANGS:
        print("stuck\n");
        hang();
        break;
    case DAWDLES:
        board_idle(job->idle_tenths * 100000u);
        break;
    case LOCKS_UP:
        board_lock_up();
        break;
    case RESETS:
        board_reset();
        hang();
    }
}

static bool append(Log *log, unsigned number)
{
    const Record record = { number, ~number };
    bool is_good = flash_program(&log->flash, log->end, &record,
                                 sizeof(record));
    Record stored;

    flash_read(&log->flash, log->end, &stored, sizeof(stored));
    log->end += sizeof(record);
    if (job->care == READS_BACK) {
        return stored.number == number && stored.inverse == ~number;
    }
    return is_good || job->care == IGNORES;
}

static bool save(Log *log, unsigned number)
{
    if (job->has_second_chip) {
        board_start_second_chip(number);
    }
    while (!append(log, number)) {
        if (job->care == GIVES_UP) {
            return false;
        }
        if (job->care == WAITS_FOR_EVER) {
            hang();
        }
    }
    return true;
}

static void leave_litter(void)
{
    const uint8_t opcode = DEEP_POWER_DOWN;

    spi_select();
    spi_send(&opcode, 1);
    spi_deselect();
    board_litter();
}

int main(void)
{
    static Log log;

    if (job->idle_tenths) {
        board_idle(job->idle_tenths * 100000u);
    }
    if (!flash_probe(&log.flash)) {
        return 2;
    }
    load(&log);
    if (job->litters) {
        board_show_litter();
    }
    if (log.is_torn) {
        react(&log);
    }
    if (job->voice != ONLY_AT_EXIT) {
        report_found(&log);
    }
    for (unsigned i = 1; i <= job->saves; i++) {
        if (!save(&log, log.newest + i)) {
            print("cannot save\n");
            return 1;
        }
        if (job->voice != ONLY_AT_EXIT) {
            report("saved", log.newest + i);
        }
    }
    for (unsigned i = 0; job->voice == ONLY_AT_EXIT && i <= job->saves; i++) {
        report(i ? "saved" : "found", log.newest + i);
    }
    if (job->litters) {
        leave_litter();
    }
    print("done\n");
    return 0;
}
