/*
 * What the sweep's test firmware needs of the board that it runs on
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef JOB_H
#define JOB_H

#include <stddef.h>
#include <stdint.h>

/* Where -device loader puts the Job. The STM32's build has its own. */
#ifndef JOB
#define JOB 0x81000000
#endif

/* checkpatch wants a reason for volatile: these are device registers. */
#define WORD(address) (*(volatile uint32_t *)(address))

/* Something that a power cut clears, and how to make it otherwise */
typedef struct Litter {
    uint32_t address;
    uint32_t value;
} Litter;

/* job-ast2500.c or job-stm32.c */
extern const Litter litter[];   /* ends with address 0 */
void board_idle(unsigned microseconds);
void board_lock_up(void);
void board_reset(void);
/* Begin a program on the board's second controller, and do not wait. */
void board_start_second_chip(unsigned number);
int board_semihosting(int operation, const void *argument);

/* job.c */
void board_show_litter(void);
void board_litter(void);
void board_write_by_semihosting(const char *word, const char *rest);
void *memcpy(void *target, const void *source, size_t length);

#endif
