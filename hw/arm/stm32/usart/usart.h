/*
 * STM32 USART: what its registers, its receiver and its transmitter share
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_USART_H
#define HW_ARM_STM32_USART_H

#include "chardev/char-fe.h"
#include "hw/arm/stm32/block.h"
#include "hw/arm/stm32/dma.h"
#include "hw/qemu-compat.h"
#include "qemu/fifo8.h"
#include "qemu/timer.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32UsartState, STM32_USART)

/* SR, or the L4's ISR. The bits from RTOF on are only the L4's. */
FIELD(STATUS, IDLE, 4, 1)
FIELD(STATUS, RXNE, 5, 1)
FIELD(STATUS, TC, 6, 1)
FIELD(STATUS, TXE, 7, 1)
FIELD(STATUS, RTOF, 11, 1)
FIELD(STATUS, ABRF, 15, 1)
FIELD(STATUS, CMF, 17, 1)
FIELD(STATUS, WUF, 20, 1)
FIELD(STATUS, TEACK, 21, 1)
FIELD(STATUS, REACK, 22, 1)

/* A bit that a layout lacks cannot be written, and so reads as 0. */
FIELD(CR1, RE, 2, 1)
FIELD(CR1, TE, 3, 1)
FIELD(CR1, IDLEIE, 4, 1)
FIELD(CR1, RXNEIE, 5, 1)
FIELD(CR1, TCIE, 6, 1)
FIELD(CR1, TXEIE, 7, 1)
FIELD(CR1, PS, 9, 1)
FIELD(CR1, PCE, 10, 1)
FIELD(CR1, M0, 12, 1)
FIELD(CR1, CMIE, 14, 1)
FIELD(CR1, OVER8, 15, 1)
FIELD(CR1, RTOIE, 26, 1)
FIELD(CR1, M1, 28, 1)
FIELD(CR2, TWO_STOP_BITS, 13, 1)
FIELD(CR2, ABREN, 20, 1)
FIELD(CR2, RTOEN, 23, 1)
FIELD(CR2, ADD, 24, 8)
FIELD(CR3, DMAR, 6, 1)
FIELD(CR3, DMAT, 7, 1)
FIELD(CR3, WUFIE, 22, 1)
FIELD(RTOR, RTO, 0, 24)

/* Where a layout has what both have */
typedef struct STM32UsartVersion {
    uint8_t status, rdr, tdr, brr, cr1, cr2, cr3, rtor;
    uint32_t ue;
    uint32_t uesm;
} STM32UsartVersion;

#define USART_REG(s, name) ((s)->parent_obj.regs[(s)->version->name])

typedef struct STM32UsartReceiver {
    /* What the host has sent and the firmware has not been given yet */
    Fifo8 input;
    STM32DMARequest request;
    QEMUTimer timer;

    int64_t due_ns;         /* the next frame cannot end sooner */
    int64_t last_frame_ns;
    int64_t saved_due_age_ns;
    int64_t saved_frame_age_ns;
    uint32_t awaited;       /* IDLE and RTOF, from a frame until they are set */
    uint8_t polls;          /* reads of the status since the last data */
    uint8_t attention;
    bool idle_was_read;
} STM32UsartReceiver;

typedef struct STM32UsartTransmitter {
    STM32DMARequest request;
    QEMUTimer tc_timer;
    bool tc_is_unseen;
    bool backend_is_checked;
} STM32UsartTransmitter;

struct STM32UsartState {
    STM32BlockState parent_obj;

    CharFrontend chr;
    const STM32UsartVersion *version;
    STM32UsartReceiver rx;
    STM32UsartTransmitter tx;
};

/* usart.c */

/* Whether UE is set, and @direction too, which is TE or RE */
bool stm32_usart_is_on(STM32UsartState *s, uint32_t direction);
int64_t stm32_usart_bits_ns(STM32UsartState *s, uint32_t bits);
int64_t stm32_usart_frame_ns(STM32UsartState *s);

/* receiver.c */

extern const VMStateDescription vmstate_stm32_usart_receiver;

void stm32_usart_rx_init(STM32UsartState *s);
void stm32_usart_rx_reset(STM32UsartState *s, STM32Reset cause);
void stm32_usart_rx_update(STM32UsartState *s);
void stm32_usart_rx_poll(STM32UsartState *s);
void stm32_usart_rx_take(STM32UsartState *s);

/* transmitter.c */

extern const VMStateDescription vmstate_stm32_usart_transmitter;

void stm32_usart_tx_init(STM32UsartState *s);
void stm32_usart_tx_reset(STM32UsartState *s);
void stm32_usart_tx_update(STM32UsartState *s);
void stm32_usart_tx_write(STM32UsartState *s, uint8_t byte);
void stm32_usart_tx_await_tc(STM32UsartState *s);

#endif
