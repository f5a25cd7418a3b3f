/*
 * STM32 SPI: what the registers, the two engines and the wire share
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_SPI_INTERNAL_H
#define HW_ARM_STM32_SPI_INTERNAL_H

#include "hw/arm/stm32/cycles.h"
#include "hw/arm/stm32/dma.h"
#include "hw/arm/stm32/polling.h"
#include "hw/qemu-compat.h"
#include "hw/ssi/ssi-board.h"
#include "qemu/log.h"
#include "qemu/timer.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32SPIState, STM32_SPI)

/* RM0090, 28.5. Fields marked L4 are from RM0351. */
REG32(CR1, 0x00)
    FIELD(CR1, CPHA, 0, 1)
    FIELD(CR1, CPOL, 1, 1)
    FIELD(CR1, MSTR, 2, 1)
    FIELD(CR1, BR, 3, 3)
    FIELD(CR1, SPE, 6, 1)
    FIELD(CR1, LSBFIRST, 7, 1)
    FIELD(CR1, SSI, 8, 1)
    FIELD(CR1, SSM, 9, 1)
    FIELD(CR1, RXONLY, 10, 1)
    FIELD(CR1, DFF, 11, 1)      /* Not on the L4 */
    FIELD(CR1, CRCEN, 13, 1)
    FIELD(CR1, BIDIOE, 14, 1)
    FIELD(CR1, BIDIMODE, 15, 1)
REG32(CR2, 0x04)
    FIELD(CR2, RXDMAEN, 0, 1)
    FIELD(CR2, TXDMAEN, 1, 1)
    FIELD(CR2, SSOE, 2, 1)
    FIELD(CR2, NSSP, 3, 1)      /* L4 */
    FIELD(CR2, FRF, 4, 1)
    FIELD(CR2, ERRIE, 5, 1)
    FIELD(CR2, RXNEIE, 6, 1)
    FIELD(CR2, TXEIE, 7, 1)
    FIELD(CR2, DS, 8, 4)        /* L4 */
    FIELD(CR2, FRXTH, 12, 1)    /* L4 */
    FIELD(CR2, LDMA_RX, 13, 1)  /* L4 */
    FIELD(CR2, LDMA_TX, 14, 1)  /* L4 */
REG32(SR, 0x08)
    FIELD(SR, RXNE, 0, 1)
    FIELD(SR, TXE, 1, 1)
    FIELD(SR, MODF, 5, 1)
    FIELD(SR, OVR, 6, 1)
    FIELD(SR, BSY, 7, 1)
    FIELD(SR, FRLVL, 9, 2)      /* L4 */
    FIELD(SR, FTLVL, 11, 2)     /* L4 */
REG32(DR, 0x0c)
REG32(CRCPR, 0x10)
REG32(RXCRCR, 0x14)
REG32(TXCRCR, 0x18)
REG32(I2SCFGR, 0x1c)            /* Not on the L4 */
    FIELD(I2SCFGR, RECEIVES, 8, 1)
    FIELD(I2SCFGR, I2SE, 10, 1)
    FIELD(I2SCFGR, I2SMOD, 11, 1)
REG32(I2SPR, 0x20)              /* Not on the L4 */

/* The size of the ring of unread frames: its 16-bit index wraps by itself */
#define STM32_SPI_RING (UINT16_MAX + 1)
#define STM32_SPI_FIFO_BYTES 4

#define STM32_SPI_INTERRUPTS \
    (R_CR2_TXEIE_MASK | R_CR2_RXNEIE_MASK | R_CR2_ERRIE_MASK)

/* After this many, a driver is waiting for what will not come. */
#define STM32_SPI_HOPELESS_POLLS 32

/* What a controller sends while it only receives */
#define STM32_SPI_UNDRIVEN 0xffff

/* How frames move: at once, or in the time that they take on a board */
typedef struct STM32SPIEngine {
    /* CR1 or CR2 has changed from these. */
    void (*control_changed)(STM32SPIState *s, uint32_t cr1, uint32_t cr2);

    /* Return only TXE, BSY and FTLVL. */
    uint32_t (*read_status)(STM32SPIState *s);

    uint32_t (*read_data)(STM32SPIState *s, unsigned frames);
    void (*write_data)(STM32SPIState *s, uint32_t data, unsigned frames);

    /* After every event: move what can move, and drive the interrupt. */
    void (*update)(STM32SPIState *s);
} STM32SPIEngine;

extern const STM32SPIEngine stm32_spi_instant, stm32_spi_timed;

typedef enum STM32SPIPhase {
    STM32_SPI_IDLE,
    STM32_SPI_STARTING,     /* DR is written, and the shifter is not loaded */
    STM32_SPI_SHIFTING,
} STM32SPIPhase;

/* The frame that is on the wire */
typedef struct STM32SPIShifter {
    uint16_t out;
    uint16_t in;
    uint8_t bits;
    uint8_t done;           /* the bits that the bus has had */
    bool driven;            /* by a chip, in one of those bits */
} STM32SPIShifter;

/* What the driver has done since a chip select last changed */
typedef struct STM32SPIWatch {
    uint8_t sck_rises;      /* through changes of CPOL */
    bool cpol_changed;
    bool receives;          /* it takes what a chip drives, as that comes */
    bool newest_is_driven;  /* of the unread frames */
    bool lost_driven;
    uint8_t frames_before_loss;
    bool wrote_padded;      /* the last write had two frames, the second 0 */
    uint8_t frames_read;    /* since that write */
    uint8_t idle_polls;
} STM32SPIWatch;

struct STM32SPIState {
    STM32BlockState parent_obj;

    const STM32SPIEngine *engine;
    STM32DMARequest tx_request;
    STM32DMARequest rx_request;
    bool has_fifo;
    bool strict;
    bool mode_fault;
    bool read_since_mode_fault;

    /* buffers.c. Unread frames: the buffer's, and then any that are late. */
    uint32_t rx_count;
    uint16_t *rx;
    uint32_t last_read;
    uint16_t rx_head;
    bool overrun;
    bool read_since_overrun;
    uint16_t tx[STM32_SPI_FIFO_BYTES];
    uint8_t tx_count;

    /* wire.c */
    SSIBus *ssi;
    SSIController controller;
    Notifier before_pin_setup;
    SSIBits bits;
    bool sck_idles_high;
    bool last_mosi;
    bool last_miso;
    bool has_sent;          /* to a chip, since a chip select changed */
    bool nss_is_low;
    bool in_pulse;
    /* Worked out anew for the first frame after any change */
    bool surveyed;
    bool selected;
    bool flawless;          /* whole frames need not be taken apart */
    bool plain;             /* and nobody else needs to see them */
    unsigned faults;

    /* instant.c */
    bool last_frame_due;    /* receive-only mode was stopped in mid-frame */
    bool polled;            /* SR was read since DR's write */
    uint8_t polls_left;

    /* timed.c */
    uint8_t phase;
    bool catching_up;
    STM32SPIShifter shifter;
    uint8_t divider_log2;   /* of the frame that is on the wire */
    uint32_t cycles_left;   /* in this phase */
    STM32Cycles cycles;
    QEMUTimer timer;
    STM32Polling polling;

    /* mistakes.c */
    STM32SPIWatch watch;
    bool was_stopped;       /* by a mistake that has been blamed */
    QEMUTimer forgotten_timer;
};

/* What the control registers say */

static inline uint32_t cr1_of(const STM32SPIState *s)
{
    return s->parent_obj.regs[R_CR1];
}

static inline uint32_t cr2_of(const STM32SPIState *s)
{
    return s->parent_obj.regs[R_CR2];
}

static inline unsigned frame_bits(const STM32SPIState *s)
{
    if (s->has_fifo) {
        return FIELD_EX32(cr2_of(s), CR2, DS) + 1;
    }
    return cr1_of(s) & R_CR1_DFF_MASK ? 16 : 8;
}

static inline unsigned frame_bytes(const STM32SPIState *s)
{
    return frame_bits(s) > 8 ? 2 : 1;
}

/* The L4 packs two short frames into a wide access to DR */
static inline unsigned frames_in_access(const STM32SPIState *s, unsigned size)
{
    return s->has_fifo && size > 1 && frame_bytes(s) == 1 ? 2 : 1;
}

/* The L4's LDMA bits say that the last item holds only one frame */
static inline unsigned frames_in_item(const STM32SPIState *s, unsigned width,
                                      unsigned items_left, uint32_t odd_bit)
{
    return items_left == 1 && (cr2_of(s) & odd_bit)
           ? 1 : frames_in_access(s, width);
}

static inline unsigned buffer_frames(const STM32SPIState *s)
{
    return s->has_fifo ? STM32_SPI_FIFO_BYTES / frame_bytes(s) : 1;
}

static inline unsigned frames_for_rxne(const STM32SPIState *s)
{
    return frames_in_access(s, cr2_of(s) & R_CR2_FRXTH_MASK ? 1 : 2);
}

static inline bool rx_not_empty(const STM32SPIState *s)
{
    return s->rx_count >= frames_for_rxne(s);
}

static inline bool is_enabled(const STM32SPIState *s)
{
    return cr1_of(s) & R_CR1_SPE_MASK;
}

static inline bool is_master(const STM32SPIState *s)
{
    return cr1_of(s) & R_CR1_MSTR_MASK;
}

/* Without strict=on, a slave is served as if it were the master. */
static inline bool can_shift(const STM32SPIState *s)
{
    return is_enabled(s) && (is_master(s) || !s->strict);
}

static inline bool only_sends(const STM32SPIState *s)
{
    return (cr1_of(s) & R_CR1_BIDIMODE_MASK) && (cr1_of(s) & R_CR1_BIDIOE_MASK);
}

static inline bool is_receive_only_mode(uint32_t cr1)
{
    return cr1 & R_CR1_BIDIMODE_MASK ? !(cr1 & R_CR1_BIDIOE_MASK)
                                     : cr1 & R_CR1_RXONLY_MASK;
}

static inline bool only_receives(const STM32SPIState *s)
{
    return is_receive_only_mode(cr1_of(s));
}

static inline bool clocks_by_itself(const STM32SPIState *s)
{
    return only_receives(s) && is_enabled(s) && is_master(s);
}

static inline bool drives_nss(const STM32SPIState *s)
{
    return (cr2_of(s) & R_CR2_SSOE_MASK) && is_master(s) &&
           !(cr1_of(s) & R_CR1_SSM_MASK);
}

static inline STM32DMAStream *rx_stream(STM32SPIState *s)
{
    return cr2_of(s) & R_CR2_RXDMAEN_MASK ? stm32_dma_serving(&s->rx_request)
                                          : NULL;
}

static inline STM32DMAStream *tx_stream(STM32SPIState *s)
{
    return cr2_of(s) & R_CR2_TXDMAEN_MASK ? stm32_dma_serving(&s->tx_request)
                                          : NULL;
}

/* spi.c */

uint32_t stm32_spi_valid_cr2(const STM32SPIState *s, uint32_t value);

/* snapshot.c */

extern const VMStateDescription vmstate_stm32_spi;

/* Check the state, once a snapshot has set it. */
int stm32_spi_post_load(void *opaque, int version_id);

/* buffers.c */

static inline void stm32_spi_push(STM32SPIState *s, uint16_t frame)
{
    s->rx[(uint16_t)(s->rx_head + s->rx_count++)] = frame;
}

/* An empty buffer reads as it last did. */
static inline uint32_t stm32_spi_pop(STM32SPIState *s, unsigned frames)
{
    for (unsigned i = 0; i < frames && s->rx_count; i++, s->rx_count--) {
        s->last_read = (i ? s->last_read : 0) | s->rx[s->rx_head++] << i * 8;
    }
    s->read_since_overrun = true;
    return s->last_read;
}

/* Overrun, if there are more frames than the buffer holds: returns true. */
bool stm32_spi_drop_excess(STM32SPIState *s);

/* Into and out of the transmit buffer */
void stm32_spi_queue(STM32SPIState *s, uint32_t data, unsigned frames);
uint16_t stm32_spi_dequeue(STM32SPIState *s);

/* TXE and FTLVL, as the transmit buffer makes them */
uint32_t stm32_spi_tx_status(const STM32SPIState *s);

void stm32_spi_set_irq(STM32SPIState *s, bool txe, bool rxne);

/* wire.c */

/* Send @frame whole, and return the reply. */
uint16_t stm32_spi_exchange(STM32SPIState *s, uint16_t frame);

/* Send the bits of @shifter that come before bit @end. */
void stm32_spi_shift(STM32SPIState *s, STM32SPIShifter *shifter, unsigned end);

/* Something that frames depend on has changed. */
void stm32_spi_forget_survey(STM32SPIState *s);

bool stm32_spi_wants_nss_low(const STM32SPIState *s);
void stm32_spi_update_nss(STM32SPIState *s);
void stm32_spi_update_sck(STM32SPIState *s);

/* timed.c. Each does nothing while no frame is under way. */

void stm32_spi_catch_up(STM32SPIState *s);

/* Give the bus the bits whose time has come. */
void stm32_spi_shift_elapsed(STM32SPIState *s);

void stm32_spi_timer_expired(void *opaque);

/* mistakes.c */

typedef enum STM32SPIMistake {
    STM32_SPI_DISABLED,
    STM32_SPI_SLAVE,
    STM32_SPI_SSI_CLEAR,
    STM32_SPI_NSS_LOW,
    STM32_SPI_NSS_PULSE,
    STM32_SPI_CPOL_CHANGED,
    STM32_SPI_CHANGED_WHILE_BUSY,
    STM32_SPI_DFF_CHANGED,
    STM32_SPI_DESELECTED_EARLY,
    STM32_SPI_SELECTED_LATE,
    STM32_SPI_DISABLED_EARLY,
    STM32_SPI_OVERWRITTEN,
    STM32_SPI_READ_EARLY,
    STM32_SPI_READ_STALE,
    STM32_SPI_READ_BEHIND,
    STM32_SPI_READ_LATE,
    STM32_SPI_PACKED,
    STM32_SPI_THRESHOLD,
    STM32_SPI_DMA_STALE,
    STM32_SPI_DMA_WIDTH,
    STM32_SPI_DMA_NOT_REQUESTED,
    STM32_SPI_MISTAKE_COUNT
} STM32SPIMistake;

void stm32_spi_blame(STM32SPIState *s, STM32SPIMistake mistake);
void stm32_spi_blame_pin(STM32SPIState *s, STM32Signal signal);

/* Whether mistakes are logged or counted, so that it pays to look for them */
static inline bool stm32_spi_is_watched(const STM32SPIState *s)
{
    return s->strict || qemu_loglevel_mask(LOG_GUEST_ERROR);
}

/* Why NSS would throw a master out, or else STM32_SPI_MISTAKE_COUNT */
STM32SPIMistake stm32_spi_find_mode_fault(STM32SPIState *s);

/* The driver's steps, each just before it has its effect */
void stm32_spi_watch_setup(STM32SPIState *s);
void stm32_spi_watch_control(STM32SPIState *s, uint32_t cr1, uint32_t cr2);
void stm32_spi_watch_poll(STM32SPIState *s);
void stm32_spi_watch_write(STM32SPIState *s, uint32_t data, unsigned frames);
void stm32_spi_watch_read(STM32SPIState *s, unsigned frames);
void stm32_spi_watch_dma_read(STM32SPIState *s, unsigned frames);
void stm32_spi_watch_cs(STM32SPIState *s, bool selects);

/* A frame has been received, or @lost. */
void stm32_spi_watch_frame(STM32SPIState *s, bool driven, bool lost);

/* After a change that can begin or end a wait for SPE or for DMA */
void stm32_spi_watch_waiting(STM32SPIState *s);
void stm32_spi_forgotten(void *opaque);

#endif
