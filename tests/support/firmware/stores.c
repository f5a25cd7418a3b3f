/*
 * A store for a counter that survives any power cut, and ways to spoil it
 *
 * Records are appended to two erase units in turn, and the newest whole one
 * counts. A boot prints "found N", and then "saved N" for each of its saves.
 * It never reads back what it has saved, so only the sweep can tell a loss.
 * -device loader puts the Job into RAM.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdint.h>
#include "console.h"
#include "flash.h"
#include "job.h"
#include "spi.h"

#define SLOTS                   3
#define MAGIC                   0x600dc0de
#define BLANK                   UINT32_MAX

#define PROGRAM                 0x02
#define ERASE_PAGE              0x81
#define SUSPEND                 0xb0
#define RESUME                  0xd0
#define ERASE_AND_PROGRAM       0x82

/* In the order of FLAWS in tests/support/sweep.py */
typedef enum Flaw {
    SOUND,
    ERASES_ITS_ONLY_COPY,
    TRUSTS_THE_MAGIC,           /* and has no checksum */
    REVISION_OUTSIDE_CHECKSUM,
    TRUSTS_A_BLANK_HEADER,      /* to mean that the slot is free */
    TRUSTS_A_BLANK_SLOT,        /* though a weak cell can read as blank */
    SKIPS_THE_ERASE,            /* of a unit that begins blank */
    TRUSTS_A_GOOD_START,        /* of a unit, and so its end mark of zeros */
    MISREADS_A_GAP,             /* between a record's header and its body */
    TRUSTS_A_WEAK_RECORD,       /* and erases the one before it */
    READS_TWICE,                /* once to check and once to use */
    DOES_NOT_WAIT,              /* for the program before it says "saved" */
    REPAIRS_IN_PLACE,           /* when it finds a torn record */
    BLANK_MEANS_NEW,            /* as after the first half of command 82h */
} Flaw;

typedef struct Job {
    uint8_t flaw;
    uint8_t idle_tenths;        /* of a second, before it turns to the chip */
    uint16_t saves;
    bool suspends;              /* each erase, for a moment (DataFlash) */
} Job;

typedef struct Record {
    uint32_t magic;
    uint32_t revision;
    uint32_t salt;              /* makes each boot write other bits */
    uint32_t values[4];
    uint32_t checksum;
} Record;

static const Job *const job = (const Job *)JOB;
static Flash flash;

static Record newest;
static unsigned newest_unit, newest_slot;
static bool may_append, saw_torn_record;

static unsigned offset_of(unsigned unit, unsigned slot)
{
    return flash_size(&flash) - (unit + 1) * flash.erase_size +
           slot * sizeof(Record);
}

static uint32_t word_at(unsigned offset)
{
    uint32_t word;

    flash_read(&flash, offset, &word, sizeof(word));
    return word;
}

static bool is_blank(unsigned offset, unsigned length)
{
    for (unsigned i = 0; i < length; i += sizeof(uint32_t)) {
        if (word_at(offset + i) != BLANK) {
            return false;
        }
    }
    return true;
}

static uint32_t mix(uint32_t sum, uint32_t word)
{
    sum = (sum ^ word) * 2654435761u;
    return sum ^ sum >> 15;
}

static uint32_t checksum(const Record *record)
{
    uint32_t sum = mix(record->magic, record->salt);

    for (int i = 0; i < 4; i++) {
        sum = mix(sum, record->values[i]);
    }
    return job->flaw == REVISION_OUTSIDE_CHECKSUM ? sum
                                                  : mix(sum, record->revision);
}

static uint32_t value(const Record *record, unsigned index)
{
    return mix(mix(record->salt, record->revision), index);
}

static bool has_right_values(const Record *record)
{
    for (unsigned i = 0; i < 4; i++) {
        if (record->values[i] != value(record, i)) {
            return false;
        }
    }
    return true;
}

static bool is_whole(const Record *record)
{
    return record->magic == MAGIC && (job->flaw == TRUSTS_THE_MAGIC ||
                                      record->checksum == checksum(record));
}

/* Whether it takes the chip for a new one, or for one to be formatted */
static bool starts_afresh(unsigned unit, unsigned slot, const Record *record)
{
    unsigned end_mark = offset_of(unit, 0) + flash.erase_size - sizeof(MAGIC);

    switch (job->flaw) {
    case TRUSTS_A_GOOD_START:
        return slot == 0 && is_whole(record) && word_at(end_mark) == 0;
    case MISREADS_A_GAP:
        return record->magic == MAGIC &&
               is_blank(offset_of(unit, slot) + sizeof(record->magic),
                        sizeof(*record) - sizeof(record->magic));
    case BLANK_MEANS_NEW:
        return unit == 0 && is_blank(offset_of(0, 0), sizeof(*record));
    default:
        return false;
    }
}

/* Of two records with one revision, the later took a first slot. */
static void load(void)
{
    Record record;

    for (unsigned i = 0; i < 2 * SLOTS; i++) {
        unsigned unit = i % 2, slot = i / 2;

        flash_read(&flash, offset_of(unit, slot), &record, sizeof(record));
        if (starts_afresh(unit, slot, &record)) {
            newest.revision = 0;
            return;
        }
        if (!is_whole(&record)) {
            saw_torn_record |= record.magic != BLANK;
        } else if (record.revision > newest.revision) {
            newest = record;
            newest_unit = unit;
            newest_slot = slot;
        }
    }
    if (job->flaw == READS_TWICE && newest.revision) {
        flash_read(&flash, offset_of(newest_unit, newest_slot), &newest,
                   sizeof(newest));
    }
}

static void send_and_wait(uint8_t opcode)
{
    spi_select();
    spi_send(&opcode, 1);
    spi_deselect();
    flash_wait(&flash);
}

static void erase(unsigned unit)
{
    flash_wait(&flash);
    if (job->suspends) {
        flash_start_write(&flash, ERASE_PAGE, offset_of(unit, 0), NULL, 0);
        send_and_wait(SUSPEND);
        send_and_wait(RESUME);
    } else {
        flash_erase(&flash, offset_of(unit, 0));
    }
}

static void program(unsigned unit, unsigned slot, const Record *record)
{
    uint8_t opcode = job->flaw == BLANK_MEANS_NEW ? ERASE_AND_PROGRAM : PROGRAM;
    unsigned offset = offset_of(unit, slot);

    flash_wait(&flash);
    if (job->flaw == MISREADS_A_GAP) {
        flash_program(&flash, offset, record, sizeof(record->magic));
    }
    flash_start_write(&flash, opcode, offset, record, sizeof(*record));
    if (job->flaw != DOES_NOT_WAIT) {
        flash_wait(&flash);
    }
}

/* Only a slot that this boot has erased is known to be free. */
static bool next_slot_is_free(void)
{
    unsigned offset = offset_of(newest_unit, newest_slot + 1);

    if (!newest.revision || newest_slot + 1 == SLOTS) {
        return false;
    }
    return may_append ||
           (job->flaw == TRUSTS_A_BLANK_HEADER && word_at(offset) == BLANK) ||
           (job->flaw == TRUSTS_A_BLANK_SLOT &&
            is_blank(offset, sizeof(Record)));
}

/* A record that an earlier boot wrote may be weak: first make it solid. */
static void change_units(void)
{
    if (newest.revision && !may_append && job->flaw != TRUSTS_A_WEAK_RECORD) {
        program(newest_unit, newest_slot, &newest);
    }
    newest_unit = newest.revision && !newest_unit &&
                  job->flaw != ERASES_ITS_ONLY_COPY;
    newest_slot = 0;
    if (job->flaw != SKIPS_THE_ERASE ||
        word_at(offset_of(newest_unit, 0)) != BLANK) {
        erase(newest_unit);
    }
}

static void save(const Record *record)
{
    if (job->flaw == BLANK_MEANS_NEW) {
        newest_unit = newest.revision && !newest_unit;
    } else if (next_slot_is_free()) {
        newest_slot++;
    } else {
        change_units();
    }
    program(newest_unit, newest_slot, record);
    newest = *record;
    may_append = true;
}

static void repair_in_place(void)
{
    erase(newest_unit);
    newest_slot = 0;
    program(newest_unit, newest_slot, &newest);
}

int main(void)
{
    Record record;

    if (job->idle_tenths) {
        print("starting\n");
        board_idle(job->idle_tenths * 100000u);
    }
    if (!flash_probe(&flash)) {
        return 2;
    }
    load();
    if (newest.revision && !has_right_values(&newest)) {
        print("revision %u is corrupt\n", (unsigned)newest.revision);
        return 1;
    }
    print("found %u\n", (unsigned)newest.revision);
    if (job->flaw == REPAIRS_IN_PLACE && saw_torn_record && newest.revision) {
        repair_in_place();
    }

    record.magic = MAGIC;
    record.salt = newest.revision;
    for (unsigned i = 0; i < job->saves; i++) {
        record.revision = newest.revision + 1;
        for (unsigned index = 0; index < 4; index++) {
            record.values[index] = value(&record, index);
        }
        record.checksum = checksum(&record);
        save(&record);
        print("saved %u\n", (unsigned)record.revision);
    }
    print("done\n");
    return 0;
}
