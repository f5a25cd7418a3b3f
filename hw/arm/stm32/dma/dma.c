/*
 * STM32 DMA: the engine, which is the same on every family
 *
 * Data moves as soon as the peripheral is ready for it, and takes no time. A
 * stream reaches only RAM and flash besides its peripheral, so it cannot
 * program itself or start another.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "exec/address-spaces.h"
#include "hw/arm/armv7m.h"
#include "hw/core/cpu.h"
#include "hw/irq.h"
#include "hw/qdev-properties.h"
#include "migration/vmstate.h"
#include "qemu/log.h"
#include "stm32_dma_internal.h"
#include "system/cpu-timers.h"

/* The F4's CCM (RM0090, 2.3.1), and the L4's SRAM2 (RM0351, 2.1) */
#define CORE_COUPLED_BASE 0x10000000
#define CORE_COUPLED_SIZE 0x10000

#define HEAD_START_NS (20 * SCALE_US)
#define HANDLER_NS NANOSECONDS_PER_SECOND
#define REST_NS (100 * SCALE_US)
#define REST_PER_ITEM_NS SCALE_US
#define PATIENCE_NS (100 * SCALE_MS)

/* For messages */
static const char *name_of(const STM32DMAStream *stream)
{
    return object_get_canonical_path_component(OBJECT(stream->dma));
}

static void timer_in(QEMUTimer *timer, int64_t ns)
{
    timer_mod(timer, qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) + ns);
}

/* Interrupts */

static bool wants_interrupt(const STM32DMAStream *stream)
{
    return stream->flags & stream->setup.interrupts;
}

static void update_irq(STM32DMAStream *stream)
{
    qemu_set_irq(stream->irq, wants_interrupt(stream) && !stream->irq_held);
}

/* The line follows when nothing more moves, in signal_irqs() */
static void raise_flags(STM32DMAStream *stream, unsigned flags)
{
    stream->irq_held |= !wants_interrupt(stream);
    stream->flags |= flags;
    stream->irq_held &= wants_interrupt(stream);
}

static void release_irq(STM32DMAStream *stream)
{
    stream->irq_held = false;
    update_irq(stream);
}

void stm32_dma_release_irqs(STM32DMAState *s)
{
    timer_del(&s->irq_timer);
    for (int i = 0; i < STM32_DMA_MAX_STREAMS; i++) {
        if (s->streams[i].irq_held) {
            release_irq(&s->streams[i]);
        }
    }
}

/*
 * Sending ends before receiving does, and ST's HAL needs the interrupts in that
 * order. If the sender has a handler, the receiver's interrupt waits until that
 * looks at the flags.
 */
static void release_senders_first(STM32DMAState *s)
{
    bool handler_will_run = false;

    for (int i = 0; i < STM32_DMA_GET_CLASS(s)->num_streams; i++) {
        STM32DMAStream *stream = &s->streams[i];

        if (stream->setup.from_memory && wants_interrupt(stream)) {
            release_irq(stream);
            handler_will_run |= stream->vector->enabled;
        }
    }
    s->in_head_start = false;
    if (handler_will_run) {
        timer_in(&s->irq_timer, HANDLER_NS);
    } else {
        stm32_dma_release_irqs(s);
    }
}

static void irq_timer_expired(void *opaque)
{
    STM32DMAState *s = opaque;

    if (s->in_head_start) {
        release_senders_first(s);
    } else {
        stm32_dma_release_irqs(s);
    }
}

/*
 * On a board, the function that starts a transfer returns before the transfer
 * ends. Some drivers count on that: older HALs unlock their handle only then.
 * So the CPU gets a head start on the interrupt. That takes -icount: in the
 * host's time, a delay would make it a matter of luck.
 */
static void signal_irqs(STM32DMAState *s)
{
    if (!current_cpu) {
        stm32_dma_release_irqs(s);
    } else if (icount_enabled()) {
        s->in_head_start = true;
        timer_in(&s->irq_timer, HEAD_START_NS);
    } else {
        release_senders_first(s);
    }
}

void stm32_dma_signal(STM32DMARequest *request)
{
    for (GSList *node = request->streams; node; node = node->next) {
        STM32DMAStream *stream = node->data;

        if (stream->irq_held) {
            signal_irqs(stream->dma);
        }
    }
}

void stm32_dma_connect_irq(STM32DMAState *s, unsigned stream,
                           DeviceState *armv7m, unsigned irq)
{
    s->streams[stream].vector =
        &ARMV7M(armv7m)->nvic.vectors[NVIC_INTERNAL_VECTORS + irq];
    sysbus_connect_irq(SYS_BUS_DEVICE(s), stream,
                       qdev_get_gpio_in(armv7m, irq));
}

/* Counting */

static int64_t rest_ns(const STM32DMAStream *stream)
{
    return REST_NS + stream->total / 2 * REST_PER_ITEM_NS;
}

/*
 * A circular stream never ends, so it rests after each half of its buffer.
 * Before it uses a half again, it also waits a while for the guest to take the
 * interrupt: how soon that happens depends on the host.
 */
static void take_rest(STM32DMAStream *stream)
{
    bool awaited = stream->has_wrapped && wants_interrupt(stream);

    timer_in(&stream->rest, awaited ? PATIENCE_NS : rest_ns(stream));
}

void stm32_dma_clear_flags(STM32DMAStream *stream, unsigned flags)
{
    bool was_wanted = wants_interrupt(stream);

    stream->flags &= ~flags;
    if (was_wanted && timer_pending(&stream->rest)) {
        take_rest(stream);
    }
    update_irq(stream);
    if (was_wanted) {
        stm32_dma_release_irqs(stream->dma);
    }
}

unsigned stm32_dma_ready(const STM32DMAStream *stream)
{
    unsigned half = stream->total / 2;

    if (!stm32_dma_enabled(stream) ||
        timer_pending((QEMUTimer *)&stream->rest)) {
        return 0;
    }
    return MIN(stream->remaining - (stream->remaining > half ? half : 0),
               STM32_DMA_BATCH);
}

unsigned stm32_dma_remaining(const STM32DMAStream *stream)
{
    return stream->remaining;
}

unsigned stm32_dma_width(const STM32DMAStream *stream)
{
    return stream->setup.peripheral.size;
}

static void advance(STM32DMAStream *stream, unsigned count)
{
    STM32DMAClass *c = STM32_DMA_GET_CLASS(stream->dma);
    unsigned flags = 0;

    stream->remaining -= count;
    if (stream->remaining == stream->total / 2) {
        flags |= STM32_DMA_HALF;
    }
    if (!stream->remaining) {
        flags |= STM32_DMA_COMPLETE;
        if (stream->setup.circular) {
            stream->remaining = stream->total;
            stream->has_wrapped = true;
        }
        if (c->finish) {
            c->finish(stream);
            stream->setup = c->decode(stream);
        }
    }
    if (flags) {
        raise_flags(stream, flags);
        if (stream->setup.circular) {
            take_rest(stream);
        }
    }
}

/* Memory */

static void fail(STM32DMAStream *stream)
{
    stream->control &= ~STM32_DMA_ENABLE;
    raise_flags(stream, STM32_DMA_ERROR);
}

static bool only_cpu_reaches(const STM32DMAStream *stream, uint32_t address)
{
    return address - CORE_COUPLED_BASE < CORE_COUPLED_SIZE &&
           !STM32_DMA_GET_CLASS(stream->dma)->reaches_core_coupled;
}

static bool access_memory(STM32DMAStream *stream, uint32_t address,
                          uint8_t *bytes, unsigned length, bool is_write)
{
    const MemTxAttrs memory_only = { .memory = true };

    if (!only_cpu_reaches(stream, address) &&
        address_space_rw(&address_space_memory, address, memory_only, bytes,
                         length, is_write) == MEMTX_OK) {
        return true;
    }
    qemu_log_mask(LOG_GUEST_ERROR, "%s: transfer error: the %u bytes at 0x%08x "
                  "are not all in SRAM or flash that DMA can reach\n",
                  name_of(stream), length, address);
    fail(stream);
    return false;
}

/* Move the bytes of the next @count items from or to @port */
static bool access_port(STM32DMAStream *stream, const STM32DMAPort *port,
                        uint8_t *bytes, unsigned count, bool is_write)
{
    uint32_t base = QEMU_ALIGN_DOWN(port->address, port->size);
    unsigned offset = (stream->total - stream->remaining) * port->item_size;
    unsigned length = count * port->item_size;
    uint8_t cell[sizeof(uint32_t)];

    if (port->increment) {
        return access_memory(stream, base + offset, bytes, length, is_write);
    }
    if (!access_memory(stream, base, cell, port->size, false)) {
        return false;
    }
    for (unsigned i = 0; i < length; i++) {
        uint8_t *byte = &cell[(offset + i) & (port->size - 1)];

        if (is_write) {
            *byte = bytes[i];
        } else {
            bytes[i] = *byte;
        }
    }
    return !is_write || access_memory(stream, base, cell, port->size, true);
}

static bool read_items(STM32DMAStream *stream, const STM32DMAPort *port,
                       uint32_t *items, unsigned count)
{
    uint8_t bytes[STM32_DMA_BATCH * sizeof(uint32_t)] = { 0 };

    if (!access_port(stream, port, bytes, count, false)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        items[i] = ldn_le_p(&bytes[i * port->item_size], port->item_size);
    }
    return true;
}

static bool write_items(STM32DMAStream *stream, const STM32DMAPort *port,
                        const uint32_t *items, unsigned count)
{
    uint8_t bytes[STM32_DMA_BATCH * sizeof(uint32_t)] = { 0 };

    for (size_t i = 0; i < count; i++) {
        stn_le_p(&bytes[i * port->item_size], port->item_size, items[i]);
    }
    return access_port(stream, port, bytes, count, true);
}

bool stm32_dma_fetch(STM32DMAStream *stream, uint32_t *items, unsigned count)
{
    if (!read_items(stream, &stream->setup.memory, items, count)) {
        return false;
    }
    advance(stream, count);
    return true;
}

void stm32_dma_store(STM32DMAStream *stream, const uint32_t *items,
                     unsigned count)
{
    if (write_items(stream, &stream->setup.memory, items, count)) {
        advance(stream, count);
    }
}

static void copy_memory(STM32DMAStream *stream)
{
    const STM32DMASetup *setup = &stream->setup;
    const STM32DMAPort *ports[] = { &setup->peripheral, &setup->memory };
    uint32_t items[STM32_DMA_BATCH];
    unsigned count;

    while ((count = stm32_dma_ready(stream)) &&
           read_items(stream, ports[setup->from_memory], items, count) &&
           write_items(stream, ports[!setup->from_memory], items, count)) {
        advance(stream, count);
    }
    signal_irqs(stream->dma);
}

/* Requests */

void stm32_dma_connect(STM32DMAState *s, unsigned stream, unsigned selection,
                       STM32DMARequest *request)
{
    s->streams[stream].requests[selection] = request;
    request->streams = g_slist_append(request->streams, &s->streams[stream]);
}

static bool suits_request(const STM32DMAStream *stream,
                          STM32DMARequest *request)
{
    hwaddr address = request->peripheral->mmio[0].addr + request->data_register;

    if (stream->setup.peripheral.address == address &&
        stream->setup.from_memory == request->to_peripheral &&
        !stream->setup.peripheral.increment) {
        return true;
    }
    if (!request->told_of_mismatch) {
        request->told_of_mismatch = true;
        qemu_log_mask(LOG_GUEST_ERROR, "%s: nothing moves: for this request, "
                      "the direction must be %s memory, and the peripheral "
                      "address 0x%08" HWADDR_PRIx " without increment\n",
                      name_of(stream), request->to_peripheral ? "from" : "to",
                      address);
    }
    return false;
}

STM32DMAStream *stm32_dma_serving(STM32DMARequest *request)
{
    for (GSList *node = request->streams; node; node = node->next) {
        STM32DMAStream *stream = node->data;

        if (stm32_dma_enabled(stream) && stream->remaining &&
            !stream->setup.memory_to_memory &&
            stream->requests[stream->setup.selection] == request &&
            suits_request(stream, request)) {
            return stream;
        }
    }
    return NULL;
}

static void run(void *opaque)
{
    STM32DMAStream *stream = opaque;
    STM32DMARequest *request = stream->requests[stream->setup.selection];

    if (stream->setup.memory_to_memory) {
        copy_memory(stream);
    } else if (request) {
        request->notify(request->peripheral);
    }
}

void stm32_dma_update(STM32DMAStream *stream)
{
    stream->setup = STM32_DMA_GET_CLASS(stream->dma)->decode(stream);
    update_irq(stream);
}

/* On the F1, a UART shares its channels with an SPI controller */
static bool aims_at_requester(const STM32DMAStream *stream)
{
    const STM32DMARequest *request = stream->requests[stream->setup.selection];
    hwaddr address = stream->setup.peripheral.address;

    return request && address - request->peripheral->mmio[0].addr <
                      memory_region_size(request->peripheral->mmio[0].memory);
}

void stm32_dma_start(STM32DMAStream *stream)
{
    const STM32DMASetup *setup = &stream->setup;

    stream->total = stream->remaining;
    stream->has_wrapped = false;
    timer_del(&stream->rest);
    stm32_dma_update(stream);

    if (setup->memory_to_memory && !stream->dma->memory_to_memory) {
        qemu_log_mask(LOG_GUEST_ERROR, "%s: transfer error: only DMA2 can copy "
                      "from memory to memory\n", name_of(stream));
        fail(stream);
        signal_irqs(stream->dma);
    } else if (!setup->memory_to_memory && !aims_at_requester(stream)) {
        qemu_log_mask(LOG_GUEST_ERROR | LOG_UNIMP, "%s: nothing moves for the "
                      "peripheral at 0x%08x: only SPI makes requests, each "
                      "controller on the streams and channels that the "
                      "reference manual gives it\n",
                      name_of(stream), setup->peripheral.address);
    } else {
        run(stream);
    }
}

/* The device */

static bool read_register(STM32DMAState *s, hwaddr addr, uint32_t *value)
{
    if (STM32_DMA_GET_CLASS(s)->read(s, QEMU_ALIGN_DOWN(addr, 4), value)) {
        return true;
    }
    qemu_log_mask(LOG_GUEST_ERROR, "%s: Bad offset 0x%" HWADDR_PRIx "\n",
                  object_get_typename(OBJECT(s)), addr);
    return false;
}

static uint64_t stm32_dma_read(void *opaque, hwaddr addr, unsigned size)
{
    uint32_t value;

    return read_register(opaque, addr, &value)
           ? extract32(value, addr % 4 * 8, size * 8) : 0;
}

static void stm32_dma_write(void *opaque, hwaddr addr, uint64_t data,
                            unsigned size)
{
    STM32DMAState *s = opaque;
    uint32_t value;

    if (read_register(s, addr, &value)) {
        STM32_DMA_GET_CLASS(s)->write(s, QEMU_ALIGN_DOWN(addr, 4),
            deposit32(value, addr % 4 * 8, size * 8, data));
    }
}

static const MemoryRegionOps stm32_dma_ops = {
    .read = stm32_dma_read,
    .write = stm32_dma_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid.min_access_size = 1,
    .valid.max_access_size = 8, /* LDRD and STRD */
    .impl.max_access_size = 4,
};

static void stm32_dma_reset_hold(Object *obj, ResetType type)
{
    STM32DMAState *s = STM32_DMA(obj);
    STM32DMAClass *c = STM32_DMA_GET_CLASS(s);

    s->selections = 0;
    timer_del(&s->irq_timer);
    for (int i = 0; i < c->num_streams; i++) {
        STM32DMAStream *stream = &s->streams[i];

        stream->control = 0;
        stream->fifo_control = c->fifo_control_reset;
        stream->peripheral_address = 0;
        stream->memory_address[0] = stream->memory_address[1] = 0;
        stream->remaining = stream->total = 0;
        stream->flags = 0;
        stream->irq_held = stream->has_wrapped = false;
        timer_del(&stream->rest);
        stm32_dma_update(stream);
    }
}

static void stm32_dma_realize(DeviceState *dev, Error **errp)
{
    STM32DMAState *s = STM32_DMA(dev);

    memory_region_init_io(&s->mmio, OBJECT(s), &stm32_dma_ops, s,
                          TYPE_STM32_DMA, 0x400);
    sysbus_init_mmio(SYS_BUS_DEVICE(s), &s->mmio);
    timer_init_ns(&s->irq_timer, QEMU_CLOCK_VIRTUAL, irq_timer_expired, s);
    for (int i = 0; i < STM32_DMA_MAX_STREAMS; i++) {
        STM32DMAStream *stream = &s->streams[i];

        stream->dma = s;
        sysbus_init_irq(SYS_BUS_DEVICE(s), &stream->irq);
        timer_init_ns(&stream->rest, QEMU_CLOCK_VIRTUAL, run, stream);
    }
}

static int stream_post_load(void *opaque, int version_id)
{
    STM32DMAStream *stream = opaque;

    stream->setup = STM32_DMA_GET_CLASS(stream->dma)->decode(stream);
    return stream->remaining > stream->total ? -EINVAL : 0;
}

static const VMStateDescription vmstate_stream = {
    .name = TYPE_STM32_DMA "/stream",
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = stream_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_UINT32(control, STM32DMAStream),
        VMSTATE_UINT32(fifo_control, STM32DMAStream),
        VMSTATE_UINT32(peripheral_address, STM32DMAStream),
        VMSTATE_UINT32_ARRAY(memory_address, STM32DMAStream, 2),
        VMSTATE_UINT16(remaining, STM32DMAStream),
        VMSTATE_UINT16(total, STM32DMAStream),
        VMSTATE_UINT8(flags, STM32DMAStream),
        VMSTATE_BOOL(irq_held, STM32DMAStream),
        VMSTATE_BOOL(has_wrapped, STM32DMAStream),
        VMSTATE_TIMER(rest, STM32DMAStream),
        VMSTATE_END_OF_LIST()
    }
};

static const VMStateDescription vmstate_stm32_dma = {
    .name = TYPE_STM32_DMA,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_UINT32(selections, STM32DMAState),
        VMSTATE_STRUCT_ARRAY(streams, STM32DMAState, STM32_DMA_MAX_STREAMS, 1,
                             vmstate_stream, STM32DMAStream),
        VMSTATE_BOOL(in_head_start, STM32DMAState),
        VMSTATE_TIMER(irq_timer, STM32DMAState),
        VMSTATE_END_OF_LIST()
    }
};

static const Property stm32_dma_properties[] = {
    DEFINE_PROP_BOOL("memory-to-memory", STM32DMAState, memory_to_memory, true),
};

static void stm32_dma_class_init(ObjectClass *klass, void *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->realize = stm32_dma_realize;
    dc->vmsd = &vmstate_stm32_dma;
    device_class_set_props(dc, stm32_dma_properties);
    RESETTABLE_CLASS(klass)->phases.hold = stm32_dma_reset_hold;
}

static const TypeInfo stm32_dma_types[] = {
    {
        .name = TYPE_STM32_DMA,
        .parent = TYPE_SYS_BUS_DEVICE,
        .instance_size = sizeof(STM32DMAState),
        .class_size = sizeof(STM32DMAClass),
        .class_init = stm32_dma_class_init,
        .abstract = true,
    },
};

DEFINE_TYPES(stm32_dma_types)
