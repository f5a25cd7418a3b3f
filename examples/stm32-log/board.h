/*
 * What the log needs from the board, besides spi.h
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef BOARD_H
#define BOARD_H

/* Both print on USART1. */
void board_print(const char *string);
void board_print_number(unsigned number);

int main(void);

#endif
