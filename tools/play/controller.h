/*
 * What the scenario player needs from the driver of an SPI controller
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_CONTROLLER_H
#define ADESTO_CONTROLLER_H

#include "libqtest.h"

/*
 * One command, from the fall of chip select to its rise.  The wire carries
 * @sent, and then 00h for each byte received.
 *
 * @sent is an opcode and three fields, any of which may be empty:
 * sent_len == 1 + address_len + dummy_len + data_len.  The rest of a
 * four-byte opcode counts as data, and so does an address that is cut short.
 */
typedef struct Transaction {
    const uint8_t *sent;
    size_t sent_len;

    uint8_t opcode;
    uint32_t address;
    size_t address_len;         /* 0 or 3 */
    size_t dummy_len;           /* in bytes, whose value does not matter */
    const uint8_t *data;
    size_t data_len;

    size_t received_len;
} Transaction;

/*
 * A driver has @transact, or @select, @exchange and @deselect, or all four.
 * Whole commands go to @transact if it is there.  Without the other three,
 * scenarios that act in mid-command are skipped.
 *
 * Each run of a scenario has a process of its own, so a driver may keep
 * state in static variables.
 */
typedef struct Controller {
    const char *name;           /* as given to --controller */
    const char *target;         /* "aarch64" for qemu-system-aarch64 */
    const char *machine;        /* QEMU's options, such as "-M collie" */
    const char *wiring;         /* the chip's options, such as "bus=ssi,cs=0" */

    /*
     * The driver has to advance the virtual clock to move bytes, so
     * scenarios that are timed to the nanosecond are skipped.
     */
    bool advances_clock;

    /* Runs when QEMU has started and after each machine reset.  Optional. */
    void (*setup)(QTestState *qts);

    /*
     * Returns NULL if the controller can express @t, or else a constant
     * string that says why not: "a command carries at most 8 data bytes".
     * The scenario is then skipped, and counted under that reason.  Optional.
     */
    const char *(*cannot)(const Transaction *t);

    /* Fills @received with t->received_len bytes. */
    void (*transact)(QTestState *qts, const Transaction *t, uint8_t *received);

    void (*select)(QTestState *qts);
    /* The result is used only when @byte is 00h, so half duplex will do. */
    uint8_t (*exchange)(QTestState *qts, uint8_t byte);
    void (*deselect)(QTestState *qts);
} Controller;

extern const Controller aspeed_controller;
extern const Controller allwinner_controller;
extern const Controller bcm2835_controller;
extern const Controller ibex_controller;
extern const Controller imx_controller;
extern const Controller mps2_controller;
extern const Controller mps3_controller;
extern const Controller mss_controller;
extern const Controller npcm_fiu_controller;
extern const Controller npcm_pspi_controller;
extern const Controller pl022_controller;
extern const Controller pnv_controller;
extern const Controller sifive_controller;
extern const Controller stm32_controller;
extern const Controller stm32l4_controller;
extern const Controller strongarm_controller;
extern const Controller versal_ospi_controller;
extern const Controller xilinx_spi_controller;
extern const Controller zynq_spi_controller;
extern const Controller zynq_qspi_controller;
extern const Controller zynqmp_gqspi_controller;

/* Every driver, then NULL.  The first is the default. */
extern const Controller *const controllers[];

#endif
