/*
 * STM32 DMA: the controller as a block
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "dma-internal.h"
#include "hw/arm/stm32/mistake.h"
#include "hw/arm/stm32/soc.h"

static const STM32DMAVersion *const versions[STM32_FAMILY_COUNT] = {
    [STM32_F1] = &stm32_dma_f1,
    [STM32_F2] = &stm32_dma_f2,
    [STM32_F4] = &stm32_dma_f2,
    [STM32_L4] = &stm32_dma_l4,
};

static STM32DMAState *dma_of(STM32BlockState *block)
{
    return container_of(block, STM32DMAState, parent_obj);
}

bool stm32_dma_is_strict(const STM32DMAStream *stream)
{
    return stream->dma->parent_obj.soc->config.strict;
}

void stm32_dma_mistake(const STM32DMAStream *stream, const char *section,
                       const char *format, ...)
{
    STM32DMAState *s = stream->dma;
    g_autofree char *what = NULL;
    g_autofree char *text = NULL;
    va_list arguments;

    va_start(arguments, format);
    what = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    text = g_strdup_printf("%s: %s %u %s (%s, \"%s\")", s->parent_obj.row->name,
                           s->version->stream_word,
                           stm32_dma_index(stream) + s->version->first_number,
                           what, stm32_manual(s->parent_obj.soc), section);
    stm32_report_mistake(s->parent_obj.soc, SSI_MISCONFIGURED, text);
}

void stm32_dma_refuse(STM32DMAStream *stream, unsigned reg, uint32_t value)
{
    const STM32BlockState *block = &stream->dma->parent_obj;
    size_t first = stream->regs - block->regs;
    const STM32Register *info = &block->layout[first + reg];

    if ((value ^ stream->regs[reg]) & info->writable) {
        stm32_dma_mistake(stream, "DMA registers",
                          "is still enabled as %s is written; a board ignores "
                          "that too; first clear EN, and wait until it reads 0",
                          info->name);
    }
}

static bool is_working(const STM32DMAState *s)
{
    for (unsigned i = 0; i < s->num_streams; i++) {
        if (stm32_dma_enabled(&s->streams[i])) {
            return true;
        }
    }
    return false;
}

static void stm32_dma_refresh(STM32BlockState *block)
{
    if (block->soc->config.strict) {
        stm32_dma_catch_up(dma_of(block));
    }
}

static uint32_t value_of(STM32DMAState *s, unsigned reg)
{
    if (reg >= s->version->first_stream) {
        return s->parent_obj.regs[reg];
    }
    stm32_dma_release_irqs(s);
    return s->version->read_flags(s, reg);
}

/* The flags and EN change only when a timer is due, unlike the count. */
static bool may_skip_polls(const STM32DMAState *s, unsigned reg)
{
    unsigned first = s->version->first_stream;

    return s->parent_obj.soc->config.strict && is_working(s) &&
           (reg < first || (reg - first) % s->version->stream_size == DMA_CR);
}

static uint32_t stm32_dma_read(STM32BlockState *block, unsigned reg,
                               uint32_t lanes)
{
    STM32DMAState *s = dma_of(block);
    uint32_t value = value_of(s, reg);

    if (may_skip_polls(s, reg) &&
        stm32_polling_skip(&s->polling, block->soc, value, INT64_MAX)) {
        stm32_dma_catch_up(s);
        value = value_of(s, reg);
        stm32_polling_reread(&s->polling, value);
    }
    return value;
}

static void stm32_dma_write(STM32BlockState *block, unsigned reg,
                            uint32_t value, uint32_t lanes)
{
    dma_of(block)->version->write(dma_of(block), reg, value);
}

static void stm32_dma_reset(STM32BlockState *block, STM32Reset cause)
{
    STM32DMAState *s = dma_of(block);

    stm32_block_reset_registers(block);
    timer_del(&s->irq_timer);
    s->in_head_start = false;
    for (unsigned i = 0; i < s->num_streams; i++) {
        STM32DMAStream *stream = &s->streams[i];

        stream->total = stream->flags = 0;
        stream->irq_held = stream->has_wrapped = false;
        timer_del(&stream->rest);
        stream->setup = s->version->decode(stream);
    }
}

static void stm32_dma_update_block(STM32BlockState *block)
{
    STM32DMAState *s = dma_of(block);

    for (unsigned i = 0; i < s->num_streams; i++) {
        stm32_dma_update_irq(&s->streams[i]);
    }
}

static void stm32_dma_realize(DeviceState *dev, Error **errp)
{
    STM32BlockState *block = STM32_BLOCK(dev);
    STM32DMAState *s = STM32_DMA(dev);
    const STM32DMAVersion *version = versions[block->family];

    s->version = version;
    s->num_streams = block->row->num_irqs;
    stm32_block_set_layout(block, version->layout, version->num_regs);
    timer_init_ns(&s->irq_timer, QEMU_CLOCK_VIRTUAL,
                  stm32_dma_irq_timer_expired, s);
    for (unsigned i = 0; i < STM32_DMA_MAX_STREAMS; i++) {
        STM32DMAStream *stream = &s->streams[i];

        stream->dma = s;
        timer_init_ns(&stream->rest, QEMU_CLOCK_VIRTUAL, stm32_dma_run, stream);
        if (i < s->num_streams) {
            stream->regs = &block->regs[version->first_stream +
                                        i * version->stream_size];
        }
    }
}

int stm32_dma_post_load(void *opaque, int version_id)
{
    STM32DMAState *s = opaque;

    for (unsigned i = 0; i < STM32_DMA_MAX_STREAMS; i++) {
        STM32DMAStream *stream = &s->streams[i];

        if (i >= s->num_streams) {
            timer_del(&stream->rest);
        } else if (stream->regs[DMA_NDTR] > stream->total) {
            return -EINVAL;
        } else {
            stream->setup = s->version->decode(stream);
        }
    }
    return 0;
}

static const VMStateDescription vmstate_stream = {
    .name = TYPE_STM32_DMA "/stream",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_UINT16(total, STM32DMAStream),
        VMSTATE_UINT8(flags, STM32DMAStream),
        VMSTATE_BOOL(irq_held, STM32DMAStream),
        VMSTATE_BOOL(has_wrapped, STM32DMAStream),
        VMSTATE_TIMER(rest, STM32DMAStream),
        VMSTATE_END_OF_LIST()
    }
};

static const VMStateDescription vmstate_stm32_dma = {
    .name = "stm32-dma-controller",     /* old-snapshots.c has "stm32-dma" */
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = stm32_dma_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32DMAState),
        VMSTATE_STRUCT_ARRAY(streams, STM32DMAState, STM32_DMA_MAX_STREAMS, 1,
                             vmstate_stream, STM32DMAStream),
        VMSTATE_BOOL(in_head_start, STM32DMAState),
        VMSTATE_TIMER(irq_timer, STM32DMAState),
        VMSTATE_END_OF_LIST()
    }
};

static void stm32_dma_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    dc->realize = stm32_dma_realize;
    dc->vmsd = &vmstate_stm32_dma;
    bc->refresh = stm32_dma_refresh;
    bc->read = stm32_dma_read;
    bc->write = stm32_dma_write;
    bc->reset = stm32_dma_reset;
    bc->update = stm32_dma_update_block;
}

static const TypeInfo stm32_dma_types[] = {
    {
        .name = TYPE_STM32_DMA,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32DMAState),
        .class_init = stm32_dma_class_init,
    },
};

DEFINE_TYPES(stm32_dma_types)
