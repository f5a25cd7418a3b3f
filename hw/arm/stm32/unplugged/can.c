/*
 * STM32 bxCAN, alone on its bus, so that no frame is ever acknowledged
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "unplugged.h"

enum {
    MCR = 0x00, MSR = 0x04, TSR = 0x08, IER = 0x14, ESR = 0x18, BTR = 0x1c,
    TIR = 0x180,
};

#define MAILBOXES 3
#define MAILBOX_SIZE 0x10

#define MCR_INRQ BIT(0)
#define MCR_SLEEP BIT(1)
#define MCR_NART BIT(4)
#define MCR_RESET BIT(15)
#define MSR_INAK BIT(0)
#define MSR_SLAK BIT(1)
#define TSR_RQCP(n) BIT(8 * (n))
#define TSR_TXOK(n) BIT(8 * (n) + 1)
#define TSR_TERR(n) BIT(8 * (n) + 3)
#define TSR_ABRQ(n) BIT(8 * (n) + 7)
#define TSR_TME(n) BIT(26 + (n))
FIELD(TSR, CODE, 24, 2)
#define BTR_LBKM BIT(30)
#define TIR_TXRQ BIT(0)

/* Acknowledgement errors, until it is error passive with a count of 128 */
#define ESR_UNACKNOWLEDGED 0x00800033

/* A frame waits for ever, unless it is aborted or may be tried only once. */
static void update_mailbox(STM32BlockState *block, int n)
{
    uint32_t *tsr = &UNPLUGGED_REG(block, TSR);
    uint32_t *tir = &UNPLUGGED_REG(block, TIR + n * MAILBOX_SIZE);
    uint32_t outcome = 0;

    if (!(*tsr & TSR_RQCP(n))) {
        *tsr &= ~(TSR_TXOK(n) | TSR_TERR(n));
    }
    if (*tir & TIR_TXRQ) {
        if (*tsr & TSR_ABRQ(n)) {
            outcome = TSR_RQCP(n);
        } else if (UNPLUGGED_REG(block, BTR) & BTR_LBKM) {
            outcome = TSR_RQCP(n) | TSR_TXOK(n);
        } else {
            UNPLUGGED_REG(block, ESR) = ESR_UNACKNOWLEDGED;
            if (UNPLUGGED_REG(block, MCR) & MCR_NART) {
                outcome = TSR_RQCP(n) | TSR_TERR(n);
            }
        }
        *tsr &= ~(TSR_RQCP(n) | TSR_TXOK(n) | TSR_TERR(n) | TSR_TME(n));
    }
    if (outcome || !(*tir & TIR_TXRQ)) {
        *tir &= ~TIR_TXRQ;
        *tsr = (*tsr & ~TSR_ABRQ(n)) | outcome | TSR_TME(n);
    }
}

static void can_written(STM32BlockState *block, hwaddr offset)
{
    uint32_t *tsr = &UNPLUGGED_REG(block, TSR);

    for (int n = MAILBOXES - 1; n >= 0; n--) {
        update_mailbox(block, n);
        if (*tsr & TSR_TME(n)) {
            *tsr = FIELD_DP32(*tsr, TSR, CODE, n);
        }
    }
}

static const UnpluggedModel can = {
    REGISTERS(
        { MCR, { "MCR", 0x00010002, 0x000100ff } },
        { MSR, { "MSR", 0x00000c02 } },
        { TSR, { "TSR", 0x1c000000, 0x00808080, 0x000f0f0f } },
        { 0x0c, { "RFR" }, TIMES(2, 4) },
        { IER, { "IER", 0, 0x00038f7f } },
        { ESR, { "ESR", 0, 0x70 } },
        { BTR, { "BTR", 0x01230000, 0xc37f03ff } },
        { TIR, { "TIR", 0, ALL }, TIMES(MAILBOXES, MAILBOX_SIZE) },
        { 0x184, { "TDTR", 0, 0xffff010f }, TIMES(MAILBOXES, MAILBOX_SIZE) },
        { 0x188, { "TDLR", 0, ALL }, TIMES(MAILBOXES, MAILBOX_SIZE) },
        { 0x18c, { "TDHR", 0, ALL }, TIMES(MAILBOXES, MAILBOX_SIZE) },
        { 0x1b0, { "receive mailbox" }, TIMES(8, 4) },
        { 0x200, { "FMR", 0x2a1c0e01, 0x3f01 } },
        { 0x204, { "FM1R", 0, 0x0fffffff } },
        { 0x20c, { "FS1R", 0, 0x0fffffff } },
        { 0x214, { "FFA1R", 0, 0x0fffffff } },
        { 0x21c, { "FA1R", 0, 0x0fffffff } },
        { 0x240, { "filter", 0, ALL }, TIMES(56, 4) }),
    RULES(
        { ON(MCR), CLEARS(MSR, MSR_INAK | MSR_SLAK) },
        { ON_SET(MCR, MCR_INRQ), SETS(MSR, MSR_INAK) },
        { ON_MATCH(MCR, MCR_INRQ | MCR_SLEEP, MCR_SLEEP), SETS(MSR, MSR_SLAK) },
        { ON_SET(MCR, MCR_RESET), RESETS },
        { ON_SET(BTR, BTR_LBKM), LACKS("receiving in loop-back mode") }),
    INTERRUPTS(
        { TSR, TSR_RQCP(0), IER, 0 },
        { TSR, TSR_RQCP(1), IER, -8 },
        { TSR, TSR_RQCP(2), IER, -16 }),
    .written = can_written,
};

static const TypeInfo can_types[] = {
    UNPLUGGED_TYPE(TYPE_STM32_CAN, can),
};

DEFINE_TYPES(can_types)
