/*
 * Moving a step's bytes through a controller
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "player.h"

static Transaction transaction_of(const Step *step)
{
    const uint8_t *sent = step->sent->data;
    const size_t header_len = 1 + step->address_len + step->dummy_len;

    return (Transaction) {
        .sent = sent,
        .sent_len = step->sent->len,
        .opcode = sent[0],
        .address = step->address_len ? sent[1] << 16 | sent[2] << 8 | sent[3]
                                     : 0,
        .address_len = step->address_len,
        .dummy_len = step->dummy_len,
        .data = sent + header_len,
        .data_len = step->sent->len - header_len,
        .received_len = step->expected->len,
    };
}

const char *cannot_play(const Controller *controller, const Plan *plan)
{
    if (plan->acts_in_mid_command && !controller->select) {
        return "software cannot hold chip select in mid-command";
    }
    if (plan->needs_exact_clock && controller->advances_clock) {
        return "transfers take time, and the script is exact to 1 ns";
    }
    for (unsigned i = 0; controller->cannot && i < plan->steps->len; i++) {
        const Step *step = plan->steps->pdata[i];

        if (step->kind == STEP_COMMAND || step->kind == STEP_WAIT_READY) {
            Transaction t = transaction_of(step);
            const char *reason = controller->cannot(&t);

            if (reason) {
                return reason;
            }
        }
    }
    return NULL;
}

static void exchange(QTestState *qts, const Controller *controller,
                     const Step *step, uint8_t *received)
{
    for (unsigned i = 0; i < step->sent->len; i++) {
        controller->exchange(qts, step->sent->data[i]);
    }
    for (unsigned i = 0; i < step->expected->len; i++) {
        received[i] = controller->exchange(qts, 0);
    }
}

void transfer(QTestState *qts, const Controller *controller, const Step *step,
              uint8_t *received)
{
    if (step->kind == STEP_EXCHANGE) {
        exchange(qts, controller, step, received);
    } else if (controller->transact) {
        Transaction t = transaction_of(step);

        controller->transact(qts, &t, received);
    } else {
        controller->select(qts);
        exchange(qts, controller, step, received);
        controller->deselect(qts);
    }
}
