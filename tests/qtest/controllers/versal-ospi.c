/*
 * Driver for the Versal's OSPI
 *
 * It frames each command itself. Short ones go through the instruction
 * generator (STIG), long ones by indirect access.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/bswap.h"
#include "controller.h"

#define OSPI_CONFIG             0xf1010000
#define   CONFIG_ENABLE         (1 << 0)
#define   CONFIG_SELECT_0       (0xe << 10)
#define OSPI_READ_INSTRUCTION   0xf1010004
#define   READ_MODE_BYTE        (1 << 20)
#define   READ_DUMMY_CLOCKS(n)  ((n) << 24)
#define OSPI_WRITE_INSTRUCTION  0xf1010008
#define   WRITE_NO_ENABLE       (1 << 8)
#define OSPI_DEVICE_SIZE        0xf1010014
#define   SIZE_PAGE_2048        (2048 << 4)
#define OSPI_MODE_BYTE          0xf1010028
#define OSPI_READ_CONTROL       0xf1010060
#define OSPI_READ_ADDRESS       0xf1010068
#define OSPI_READ_LENGTH        0xf101006c
#define OSPI_WRITE_CONTROL      0xf1010070
#define OSPI_WRITE_ADDRESS      0xf1010078
#define OSPI_WRITE_LENGTH       0xf101007c
#define   CONTROL_START         (1 << 0)
#define OSPI_STIG               0xf1010090
#define   STIG_EXECUTE          (1 << 0)
#define   STIG_DUMMY_CLOCKS(n)  ((n) << 7)
#define   STIG_WRITE(n)         (1 << 15 | ((n) - 1) << 12)
#define   STIG_MODE_BYTE        (1 << 18)
#define   STIG_ADDRESS(n)       (1 << 19 | ((n) - 1) << 16)
#define   STIG_READ(n)          (1 << 23 | ((n) - 1) << 20)
#define   STIG_OPCODE(n)        ((uint32_t)(n) << 24)
#define OSPI_STIG_ADDRESS       0xf1010094
#define OSPI_STIG_READ_DATA     0xf10100a0
#define OSPI_STIG_WRITE_DATA    0xf10100a8
#define INDIRECT_PORT           0xc0000000

#define MAX_ADDRESS             4
#define MAX_DUMMY               3
#define MAX_STIG_DATA           8
#define MAX_INDIRECT_DATA       1016

/* What a read sends after its opcode, in the controller's three fields */
typedef struct ReadHeader {
    uint32_t address;
    size_t address_len;
    bool has_mode;
    uint8_t mode;
    size_t dummy_len;
} ReadHeader;

static ReadHeader ospi_read_header(const Transaction *t)
{
    ReadHeader h = { .dummy_len = t->data_len ? 0 : MIN(t->dummy_len,
                                                        MAX_DUMMY) };

    h.address_len = t->sent_len - 1 - h.dummy_len;
    if (h.address_len > MAX_ADDRESS) {
        h.has_mode = true;
        h.mode = t->sent[h.address_len--];
    }
    for (size_t i = 0; i < h.address_len; i++) {
        h.address = h.address << 8 | t->sent[1 + i];
    }
    return h;
}

static const char *ospi_cannot(const Transaction *t)
{
    if (t->received_len > MAX_INDIRECT_DATA ||
        t->sent_len > 2 + MAX_INDIRECT_DATA) {
        return "a command carries at most 1,016 data bytes";
    }
    if (t->received_len && ospi_read_header(t).address_len > MAX_ADDRESS) {
        return "a read sends at most 5 chosen bytes and 3 dummy bytes";
    }
    if (t->received_len > MAX_STIG_DATA && !ospi_read_header(t).address_len) {
        return "a read of more than 8 bytes needs an address";
    }
    return NULL;
}

static void ospi_setup(QTestState *qts)
{
    qtest_writel(qts, OSPI_CONFIG, CONFIG_ENABLE | CONFIG_SELECT_0);
}

static void ospi_stig_read(QTestState *qts, const Transaction *t,
                           uint8_t *received)
{
    ReadHeader h = ospi_read_header(t);
    uint8_t data[MAX_STIG_DATA];

    qtest_writel(qts, OSPI_STIG_ADDRESS, h.address);
    qtest_writel(qts, OSPI_MODE_BYTE, h.mode);
    qtest_writel(qts, OSPI_STIG, STIG_EXECUTE | STIG_OPCODE(t->opcode) |
                 (h.address_len ? STIG_ADDRESS(h.address_len) : 0) |
                 (h.has_mode ? STIG_MODE_BYTE : 0) |
                 STIG_DUMMY_CLOCKS(h.dummy_len * 8) |
                 STIG_READ(t->received_len));
    qtest_memread(qts, OSPI_STIG_READ_DATA, data, sizeof(data));
    memcpy(received, data, t->received_len);
}

static void ospi_stig_write(QTestState *qts, const Transaction *t)
{
    size_t len = t->sent_len - 1;
    uint8_t data[MAX_STIG_DATA] = { 0 };

    memcpy(data, t->sent + 1, len);
    qtest_memwrite(qts, OSPI_STIG_WRITE_DATA, data, sizeof(data));
    qtest_writel(qts, OSPI_STIG, STIG_EXECUTE | STIG_OPCODE(t->opcode) |
                 (len ? STIG_WRITE(len) : 0));
}

static void ospi_indirect_read(QTestState *qts, const Transaction *t,
                               uint8_t *received)
{
    ReadHeader h = ospi_read_header(t);

    qtest_writel(qts, OSPI_READ_INSTRUCTION,
                 t->opcode | (h.has_mode ? READ_MODE_BYTE : 0) |
                 READ_DUMMY_CLOCKS(h.dummy_len * 8));
    qtest_writel(qts, OSPI_MODE_BYTE, h.mode);
    qtest_writel(qts, OSPI_DEVICE_SIZE, SIZE_PAGE_2048 | (h.address_len - 1));
    qtest_writel(qts, OSPI_READ_ADDRESS, h.address);
    qtest_writel(qts, OSPI_READ_LENGTH, t->received_len);
    qtest_writel(qts, OSPI_READ_CONTROL, CONTROL_START);
    for (size_t i = 0; i < t->received_len; i += 4) {
        uint8_t word[4];

        stl_le_p(word, qtest_readl(qts, INDIRECT_PORT));
        memcpy(received + i, word, MIN(t->received_len - i, 4));
    }
}

/* With a one-byte address, the controller sees no page boundary to split at. */
static void ospi_indirect_write(QTestState *qts, const Transaction *t)
{
    qtest_writel(qts, OSPI_WRITE_INSTRUCTION, t->opcode | WRITE_NO_ENABLE);
    qtest_writel(qts, OSPI_DEVICE_SIZE, SIZE_PAGE_2048);
    qtest_writel(qts, OSPI_WRITE_ADDRESS, t->sent[1]);
    qtest_writel(qts, OSPI_WRITE_LENGTH, t->sent_len - 2);
    qtest_writel(qts, OSPI_WRITE_CONTROL, CONTROL_START);
    for (size_t i = 2; i < t->sent_len; i += 4) {
        uint8_t word[4] = { 0 };

        memcpy(word, t->sent + i, MIN(t->sent_len - i, 4));
        qtest_writel(qts, INDIRECT_PORT, ldl_le_p(word));
    }
}

static void ospi_transact(QTestState *qts, const Transaction *t,
                          uint8_t *received)
{
    if (t->received_len > MAX_STIG_DATA) {
        ospi_indirect_read(qts, t, received);
    } else if (t->received_len) {
        ospi_stig_read(qts, t, received);
    } else if (t->sent_len > 1 + MAX_STIG_DATA) {
        ospi_indirect_write(qts, t);
    } else {
        ospi_stig_write(qts, t);
    }
}

const Controller versal_ospi_controller = {
    .name = "versal-ospi",
    .target = "aarch64",
    .machine = "-M xlnx-versal-virt,ospi-flash=m25p05 -nodefaults",
    .wiring = "cs=0",
    .setup = ospi_setup,
    .cannot = ospi_cannot,
    .transact = ospi_transact,
};
