/*
 * The registers of the Aspeed AST2500 that the examples use
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef AST2500_H
#define AST2500_H

/* Firmware memory controller */
#define FMC_BASE                0x1e620000
#define FMC_CONFIG              0x00
#define   CONFIG_CE0_WRITABLE   (1 << 16)
#define FMC_CE0_CONTROL         0x10
#define   CONTROL_USER_MODE     3
#define   CONTROL_DESELECT      (1 << 2)
#define CE0_WINDOW              0x20000000

/* UART 5, a 16550 */
#define UART_BASE               0x1e784000
#define UART_DATA               0x00
#define UART_LINE_STATUS        0x14
#define   LINE_STATUS_TX_EMPTY  (1 << 5)

/* Device registers, so volatile: every access counts, and so does its width. */
#define REG8(address)           (*(volatile uint8_t *)(address))
/* Volatile for the same reason */
#define REG32(address)          (*(volatile uint32_t *)(address))

#endif
