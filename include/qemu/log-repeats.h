/*
 * Thinning out a line of the log that a guest can cause again and again
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef QEMU_LOG_REPEATS_H
#define QEMU_LOG_REPEATS_H

/* The first @in_full times, then the 10th, the 100th and so on */
static inline bool is_worth_a_line(size_t times, size_t in_full)
{
    if (times <= in_full) {
        return true;
    }
    while (times % 10 == 0) {
        times /= 10;
    }
    return times == 1;
}

#endif
