/*
 * STM32 USART: the receiver
 *
 * The host's input waits in a queue until the firmware has room, so nothing is
 * ever overrun. Interrupts and DMA get it at the baud rate, which leaves the
 * rest of the firmware the time that it has on a board. A driver that polls
 * gets it as fast as it asks.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "system/cpu-timers.h"
#include "system/qtest.h"
#include "usart.h"

#define QUEUE_SIZE 4096

/*
 * ST's HAL empties the data register as it starts a reception, which on a board
 * it does between two frames. The host's timing is less exact. So a frame waits
 * this long for a driver that is not listening, or until that really polls.
 */
#define PATIENCE_NS (20 * SCALE_MS)
#define POLLS_THAT_ASK 3

/* DMA takes at once the frames of this long a time that a timer has missed. */
#define CATCH_UP_NS SCALE_MS

/* The receiver's attention. Each change starts a new frame. */
enum {
    OFF,
    ON,
    LISTENING,      /* by interrupt or by DMA */
    NOT_YET_ASKED,  /* for input that came while it was off, and so can wait */
};

static int64_t now_ns(void)
{
    return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
}

static bool is_full(STM32UsartState *s)
{
    return USART_REG(s, status) & R_STATUS_RXNE_MASK;
}

static bool is_in_stop_mode(STM32UsartState *s)
{
    return !clock_is_enabled(s->parent_obj.clock);
}

static bool can_receive_frame(STM32UsartState *s)
{
    return !fifo8_is_empty(&s->rx.input) && !is_full(s) &&
           stm32_usart_is_on(s, R_CR1_RE_MASK) &&
           (!is_in_stop_mode(s) || USART_REG(s, cr1) & s->version->uesm);
}

static void receive_frame(STM32UsartState *s)
{
    uint32_t cr2 = USART_REG(s, cr2);
    uint32_t flags = R_STATUS_RXNE_MASK;
    bool was_jammed = fifo8_is_full(&s->rx.input);
    uint8_t byte = fifo8_pop(&s->rx.input);

    if (s->parent_obj.family == STM32_L4) {
        flags |= byte == FIELD_EX32(cr2, CR2, ADD) ? R_STATUS_CMF_MASK : 0;
        flags |= cr2 & R_CR2_ABREN_MASK ? R_STATUS_ABRF_MASK : 0;
        flags |= is_in_stop_mode(s) ? R_STATUS_WUF_MASK : 0;
    }
    USART_REG(s, rdr) = byte;
    USART_REG(s, status) |= flags;
    s->rx.last_frame_ns = now_ns();
    s->rx.awaited = R_STATUS_IDLE_MASK |
                    (cr2 & R_CR2_RTOEN_MASK ? R_STATUS_RTOF_MASK : 0);
    if (was_jammed) {
        qemu_chr_fe_accept_input(&s->chr);
    }
}

static bool dma_is_ready(STM32UsartState *s)
{
    STM32DMAStream *stream = NULL;

    if (USART_REG(s, cr3) & R_CR3_DMAR_MASK) {
        stream = stm32_dma_serving(&s->rx.request);
    }
    return stream && stm32_dma_ready(stream);
}

static bool is_listening(STM32UsartState *s)
{
    return USART_REG(s, cr1) & R_CR1_RXNEIE_MASK || dma_is_ready(s);
}

static void hand_to_dma(STM32UsartState *s)
{
    if (is_full(s) && USART_REG(s, cr3) & R_CR3_DMAR_MASK &&
        stm32_dma_give(&s->rx.request, USART_REG(s, rdr))) {
        USART_REG(s, status) &= ~R_STATUS_RXNE_MASK;
        stm32_dma_signal(&s->rx.request);
    }
}

static int64_t frame_deadline(STM32UsartState *s)
{
    if (!can_receive_frame(s) || s->rx.attention == NOT_YET_ASKED) {
        return INT64_MAX;
    }
    return s->rx.due_ns + (is_listening(s) ? 0 : PATIENCE_NS);
}

/* Reading the data clears IDLE, so that must not overtake a slow host. */
static bool waits_for_host(STM32UsartState *s)
{
    return is_full(s) && !icount_enabled() && !qtest_enabled();
}

/* When @flag, which is IDLE or RTOF, finds that the line has been quiet */
static int64_t quiet_deadline(STM32UsartState *s, uint32_t flag)
{
    int64_t since = s->rx.last_frame_ns + (waits_for_host(s) ? PATIENCE_NS : 0);

    if (!(s->rx.awaited & flag) || !fifo8_is_empty(&s->rx.input)) {
        return INT64_MAX;
    }
    if (flag == R_STATUS_IDLE_MASK) {
        return since + stm32_usart_frame_ns(s);
    }
    return since + stm32_usart_bits_ns(s, FIELD_EX32(USART_REG(s, rtor),
                                                     RTOR, RTO));
}

static void schedule(STM32UsartState *s)
{
    int64_t deadline = MIN(frame_deadline(s),
                           MIN(quiet_deadline(s, R_STATUS_IDLE_MASK),
                               quiet_deadline(s, R_STATUS_RTOF_MASK)));

    if (deadline == INT64_MAX) {
        timer_del(&s->rx.timer);
    } else if (deadline != timer_expire_time_ns(&s->rx.timer)) {
        timer_mod(&s->rx.timer, deadline);
    }
}

static void notice_quiet(STM32UsartState *s, uint32_t flag)
{
    if (quiet_deadline(s, flag) <= now_ns()) {
        s->rx.awaited &= ~flag;
        USART_REG(s, status) |= flag;
    }
}

static void follow_line(void *opaque)
{
    STM32UsartState *s = opaque;
    int64_t frame_ns = stm32_usart_frame_ns(s);
    int64_t now = now_ns();

    while (frame_deadline(s) <= now) {
        int64_t slack_ns = dma_is_ready(s) ? CATCH_UP_NS : frame_ns / 2;

        s->rx.due_ns = MAX(s->rx.due_ns, now - slack_ns) + frame_ns;
        receive_frame(s);
        hand_to_dma(s);
    }
    notice_quiet(s, R_STATUS_IDLE_MASK);
    notice_quiet(s, R_STATUS_RTOF_MASK);
    s->parent_obj.ops->update(&s->parent_obj);
}

static uint8_t next_attention(STM32UsartState *s)
{
    bool was_asked = s->rx.attention == ON || s->rx.attention == LISTENING;

    if (!stm32_usart_is_on(s, R_CR1_RE_MASK)) {
        return OFF;
    }
    if (is_listening(s)) {
        return LISTENING;
    }
    return was_asked || is_full(s) || !s->rx.input.num ? ON : NOT_YET_ASKED;
}

void stm32_usart_rx_update(STM32UsartState *s)
{
    uint8_t attention = next_attention(s);

    if (attention != s->rx.attention) {
        s->rx.attention = attention;
        s->rx.due_ns = now_ns() + stm32_usart_frame_ns(s);
    }
    hand_to_dma(s);
    if (s->rx.input.num || s->rx.awaited) {
        schedule(s);
    }
}

/* The firmware is about to read the status. */
void stm32_usart_rx_poll(STM32UsartState *s)
{
    s->rx.idle_was_read = USART_REG(s, status) & R_STATUS_IDLE_MASK;
    s->rx.polls = MIN(s->rx.polls + 1, POLLS_THAT_ASK);
    if (s->rx.polls == POLLS_THAT_ASK && can_receive_frame(s) &&
        !(USART_REG(s, cr1) & R_CR1_RXNEIE_MASK) &&
        !(USART_REG(s, cr3) & R_CR3_DMAR_MASK)) {
        s->rx.due_ns = now_ns() + stm32_usart_frame_ns(s);
        receive_frame(s);
        s->parent_obj.ops->update(&s->parent_obj);
    }
}

/* The firmware has read the data, or thrown it away. */
void stm32_usart_rx_take(STM32UsartState *s)
{
    if (waits_for_host(s)) {
        s->rx.last_frame_ns = now_ns();
    }
    if (s->rx.idle_was_read && s->parent_obj.family != STM32_L4) {
        USART_REG(s, status) &= ~R_STATUS_IDLE_MASK;
    }
    USART_REG(s, status) &= ~R_STATUS_RXNE_MASK;
    s->rx.idle_was_read = false;
    s->rx.polls = 0;
}

static int room_in_queue(void *opaque)
{
    STM32UsartState *s = opaque;

    return s->rx.input.data ? fifo8_num_free(&s->rx.input) : QUEUE_SIZE;
}

static void create_queue(STM32UsartReceiver *rx)
{
    if (!rx->input.data) {
        fifo8_create(&rx->input, QUEUE_SIZE);
    }
}

static void enqueue(void *opaque, const uint8_t *bytes, int count)
{
    STM32UsartState *s = opaque;

    create_queue(&s->rx);
    if (fifo8_is_empty(&s->rx.input)) {
        s->rx.due_ns = MAX(s->rx.due_ns, now_ns());
    }
    /* A replay, or a multiplexer's escape, does not ask for room first. */
    fifo8_push_all(&s->rx.input, bytes, MIN(count, room_in_queue(s)));
    stm32_usart_rx_update(s);
}

/* The queue stands for the wire, which only a power-on empties. */
void stm32_usart_rx_reset(STM32UsartState *s, STM32Reset cause)
{
    if (cause == STM32_RESET_POWER_ON && s->rx.input.num) {
        fifo8_reset(&s->rx.input);
        qemu_chr_fe_accept_input(&s->chr);
    }
    s->rx.due_ns = s->rx.last_frame_ns = 0;
    s->rx.awaited = s->rx.polls = 0;
    s->rx.attention = OFF;
    s->rx.idle_was_read = false;
    timer_del(&s->rx.timer);
}

void stm32_usart_rx_init(STM32UsartState *s)
{
    timer_init_ns(&s->rx.timer, QEMU_CLOCK_VIRTUAL, follow_line, s);
    s->rx.request = (STM32DMARequest) {
        .block = &s->parent_obj,
        .signal = STM32_RX,
        .data_register = s->version->rdr * sizeof(uint32_t),
        .paced = true,
        .notify = s->parent_obj.ops->update,
    };
    stm32_dma_connect(&s->rx.request);
    qemu_chr_fe_set_handlers(&s->chr, room_in_queue, enqueue, NULL, NULL, s,
                             NULL, true);
}

static bool queue_needed(void *opaque)
{
    STM32UsartReceiver *rx = opaque;

    return rx->input.num;
}

static int queue_pre_load(void *opaque)
{
    create_queue(opaque);
    return 0;
}

static const VMStateDescription vmstate_queue = {
    .name = TYPE_STM32_USART "/receiver/queue",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = queue_needed,
    .pre_load = queue_pre_load,
    .fields = (const VMStateField[]) {
        VMSTATE_FIFO8(input, STM32UsartReceiver),
        VMSTATE_END_OF_LIST()
    }
};

/* Ages are saved, not times, since qtest's clock does not migrate. */
static int receiver_pre_save(void *opaque)
{
    STM32UsartReceiver *rx = opaque;

    rx->saved_due_age_ns = now_ns() - rx->due_ns;
    rx->saved_frame_age_ns = now_ns() - rx->last_frame_ns;
    return 0;
}

static int receiver_pre_load(void *opaque)
{
    STM32UsartReceiver *rx = opaque;

    fifo8_reset(&rx->input);
    return 0;
}

static int receiver_post_load(void *opaque, int version_id)
{
    STM32UsartReceiver *rx = opaque;

    if (rx->input.head >= QUEUE_SIZE || rx->input.num > QUEUE_SIZE) {
        fifo8_reset(&rx->input);
        return -EINVAL;
    }
    rx->due_ns = now_ns() - rx->saved_due_age_ns;
    rx->last_frame_ns = now_ns() - rx->saved_frame_age_ns;
    /* The clock and the DMA may be loaded later, so look again then. */
    if (rx->input.num || rx->awaited) {
        timer_mod(&rx->timer, now_ns());
    }
    return 0;
}

const VMStateDescription vmstate_stm32_usart_receiver = {
    .name = TYPE_STM32_USART "/receiver",
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = receiver_pre_save,
    .pre_load = receiver_pre_load,
    .post_load = receiver_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_INT64(saved_due_age_ns, STM32UsartReceiver),
        VMSTATE_INT64(saved_frame_age_ns, STM32UsartReceiver),
        VMSTATE_UINT32(awaited, STM32UsartReceiver),
        VMSTATE_UINT8(polls, STM32UsartReceiver),
        VMSTATE_UINT8(attention, STM32UsartReceiver),
        VMSTATE_BOOL(idle_was_read, STM32UsartReceiver),
        VMSTATE_END_OF_LIST()
    },
    .subsections = (const VMStateDescription * const []) {
        &vmstate_queue,
        NULL
    }
};
