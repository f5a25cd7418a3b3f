/*
 * Driver for the NPCM750's flash interface unit 0, by user-mode access
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "controller.h"

#define UMA_CONFIG              0xfb000008
#define   CONFIG_OPCODE         (1 << 10)
#define   CONFIG_ADDRESS(n)     ((n) << 11)
#define   CONFIG_WRITE(n)       ((n) << 16)
#define   CONFIG_DUMMY(n)       ((n) << 21)
#define   CONFIG_READ(n)        ((n) << 24)
#define UMA_CONTROL             0xfb00000c
#define   CONTROL_EXECUTE       (1 << 0)
#define   CONTROL_CS_RELEASED   (1 << 16)
#define UMA_OPCODE              0xfb000010
#define UMA_ADDRESS             0xfb000014
#define UMA_WRITE_DATA          0xfb000020
#define UMA_READ_DATA           0xfb000030

#define MAX_DATA                16
#define MAX_DUMMY               7

static void fiu_select(QTestState *qts)
{
    qtest_writel(qts, UMA_CONTROL, 0);
}

static void fiu_deselect(QTestState *qts)
{
    qtest_writel(qts, UMA_CONTROL, CONTROL_CS_RELEASED);
}

static void fiu_execute(QTestState *qts, uint32_t config)
{
    qtest_writel(qts, UMA_CONFIG, config);
    qtest_writel(qts, UMA_CONTROL, CONTROL_EXECUTE);
}

static void fiu_send(QTestState *qts, const uint8_t *bytes, size_t len)
{
    for (size_t i = 0; i < len; i += MAX_DATA) {
        size_t count = MIN(len - i, MAX_DATA);
        uint8_t words[MAX_DATA] = { 0 };

        memcpy(words, bytes + i, count);
        qtest_memwrite(qts, UMA_WRITE_DATA, words, sizeof(words));
        fiu_execute(qts, CONFIG_WRITE(count));
    }
}

static void fiu_receive(QTestState *qts, uint8_t *bytes, size_t len)
{
    for (size_t i = 0; i < len; i += MAX_DATA) {
        size_t count = MIN(len - i, MAX_DATA);
        uint8_t words[MAX_DATA];

        fiu_execute(qts, CONFIG_READ(count));
        qtest_memread(qts, UMA_READ_DATA, words, sizeof(words));
        memcpy(bytes + i, words, count);
    }
}

static uint8_t fiu_exchange(QTestState *qts, uint8_t byte)
{
    if (byte == 0) {
        fiu_receive(qts, &byte, 1);
    } else {
        fiu_send(qts, &byte, 1);
    }
    return byte;
}

static void fiu_transact(QTestState *qts, const Transaction *t,
                         uint8_t *received)
{
    size_t dummy_len = MIN(t->dummy_len, MAX_DUMMY);
    size_t header_len = 1 + t->address_len + dummy_len;

    fiu_select(qts);
    qtest_writel(qts, UMA_OPCODE, t->opcode);
    qtest_writel(qts, UMA_ADDRESS, t->address);
    fiu_execute(qts, CONFIG_OPCODE | CONFIG_ADDRESS(t->address_len) |
                     CONFIG_DUMMY(dummy_len));
    fiu_send(qts, t->sent + header_len, t->sent_len - header_len);
    fiu_receive(qts, received, t->received_len);
    fiu_deselect(qts);
}

const Controller npcm_fiu_controller = {
    .name = "npcm-fiu",
    .target = "aarch64",
    .machine = "-M npcm750-evb -nodefaults",
    .wiring = "bus=/machine/soc/fiu0,cs=0",
    .transact = fiu_transact,
    .select = fiu_select,
    .exchange = fiu_exchange,
    .deselect = fiu_deselect,
};
