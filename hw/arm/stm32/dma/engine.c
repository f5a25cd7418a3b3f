/*
 * STM32 DMA: the engine, which is the same on every family
 *
 * Data moves as soon as the peripheral is ready for it. A stream reaches only
 * RAM and flash besides its peripheral, so it cannot program itself or start
 * another.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "dma-internal.h"
#include "hw/arm/stm32/soc.h"
#include "hw/arm/stm32/trace.h"
#include "qemu/log.h"
#include "qemu/units.h"

#define REST_NS (100 * SCALE_US)
#define REST_PER_ITEM_NS SCALE_US
#define PATIENCE_NS (100 * SCALE_MS)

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
    bool awaited = stream->has_wrapped && stm32_dma_wants_interrupt(stream);

    stm32_dma_timer_in(&stream->rest, awaited ? PATIENCE_NS : rest_ns(stream));
}

void stm32_dma_clear_flags(STM32DMAStream *stream, unsigned flags)
{
    bool was_wanted = stm32_dma_wants_interrupt(stream);

    stream->flags &= ~flags;
    if (was_wanted && timer_pending(&stream->rest)) {
        take_rest(stream);
    }
    stm32_dma_update_irq(stream);
    if (was_wanted) {
        stm32_dma_release_irqs(stream->dma);
    }
}

unsigned stm32_dma_ready(const STM32DMAStream *stream)
{
    unsigned remaining = stream->regs[DMA_NDTR];
    unsigned half = stream->total / 2;

    if (!stm32_dma_enabled(stream) ||
        timer_pending((QEMUTimer *)&stream->rest)) {
        return 0;
    }
    return MIN(remaining - (remaining > half ? half : 0), STM32_DMA_BATCH);
}

unsigned stm32_dma_remaining(const STM32DMAStream *stream)
{
    return stream->regs[DMA_NDTR];
}

unsigned stm32_dma_width(const STM32DMAStream *stream)
{
    return stream->setup.peripheral.size;
}

static void advance(STM32DMAStream *stream, unsigned count)
{
    const STM32DMAVersion *version = stream->dma->version;
    uint32_t *remaining = &stream->regs[DMA_NDTR];
    unsigned flags = 0;

    *remaining -= count;
    if (*remaining == stream->total / 2) {
        flags |= STM32_DMA_HALF;
    }
    if (!*remaining) {
        flags |= STM32_DMA_COMPLETE;
        if (stream->setup.circular) {
            *remaining = stream->total;
            stream->has_wrapped = true;
        }
        if (version->finish) {
            version->finish(stream);
            stream->setup = version->decode(stream);
        }
    }
    if (flags) {
        stm32_dma_raise_flags(stream, flags);
        if (stream->setup.circular && !stream->paced) {
            take_rest(stream);
        }
    }
}

/* Memory */

void stm32_dma_fail(STM32DMAStream *stream, unsigned flag)
{
    stream->regs[DMA_CR] &= ~STM32_DMA_ENABLE;
    stm32_dma_raise_flags(stream, flag);
}

/* The F4's CCM (RM0090, 2.3.1). The L4 has its SRAM2 there (RM0351, 2.1). */
static bool only_cpu_reaches(const STM32DMAStream *stream, uint32_t address)
{
    return address - STM32_SECOND_SRAM_BASE < 64 * KiB &&
           !stream->dma->version->reaches_second_sram;
}

/* QEMU does not count the flash as memory, since a write programs it. */
static bool is_in_flash(const STM32DMAStream *stream, uint32_t address,
                        unsigned length)
{
    return (uint64_t)(address - STM32_FLASH_BASE) + length <=
           stream->dma->parent_obj.soc->config.mcu.flash_size;
}

static bool access_memory(STM32DMAStream *stream, uint32_t address,
                          uint8_t *bytes, unsigned length, bool is_write)
{
    const MemTxAttrs attrs = {
        .memory = is_write || !is_in_flash(stream, address, length),
    };

    if (!only_cpu_reaches(stream, address) &&
        address_space_rw(&address_space_memory, address, attrs, bytes, length,
                         is_write) == MEMTX_OK) {
        return true;
    }
    stm32_dma_mistake(stream, "Error management",
                      "has a transfer error: the %u bytes at 0x%08x are not "
                      "all in SRAM or flash that DMA can reach; a board stops "
                      "the stream too; move the buffer to the main SRAM",
                      length, address);
    stm32_dma_fail(stream, STM32_DMA_ERROR);
    return false;
}

/* Move the bytes of the next @count items from or to @port */
static bool access_port(STM32DMAStream *stream, const STM32DMAPort *port,
                        uint8_t *bytes, unsigned count, bool is_write)
{
    uint32_t base = QEMU_ALIGN_DOWN(port->address, port->size);
    unsigned done = stream->total - stream->regs[DMA_NDTR];
    unsigned offset = done * port->item_size;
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
    uint8_t bytes[STM32_DMA_BATCH * sizeof(uint32_t)];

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
    uint8_t bytes[STM32_DMA_BATCH * sizeof(uint32_t)];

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
    stm32_dma_signal_irqs(stream);
}

/* Starting */

void stm32_dma_run(void *opaque)
{
    STM32DMAStream *stream = opaque;

    if (stream->setup.memory_to_memory) {
        copy_memory(stream);
    } else {
        stm32_dma_notify(stream);
    }
}

void stm32_dma_update(STM32DMAStream *stream)
{
    stream->setup = stream->dma->version->decode(stream);
    stm32_dma_update_irq(stream);
}

static void check_alignment(const STM32DMAStream *stream)
{
    const STM32DMAPort *memory = &stream->setup.memory;

    if (memory->address % memory->size) {
        stm32_dma_mistake(stream, "Programmable data width",
                          "moves %u bytes at a time, but from the address "
                          "0x%08x; a board rounds that down too; align the "
                          "buffer, or lower MSIZE", memory->size,
                          memory->address);
    }
}

void stm32_dma_start(STM32DMAStream *stream)
{
    STM32BlockState *block = &stream->dma->parent_obj;
    const STM32DMASetup *setup = &stream->setup;

    stream->total = stream->regs[DMA_NDTR];
    stream->has_wrapped = stream->paced = stream->blamed = false;
    timer_del(&stream->rest);
    stm32_dma_update(stream);
    check_alignment(stream);
    trace_stm32_dma_start(block->row->name, stm32_dma_index(stream) +
                          stream->dma->version->first_number, stream->total,
                          setup->peripheral.address, setup->memory.address);

    if (!setup->memory_to_memory) {
        if (!stm32_dma_notify(stream)) {
            stm32_block_log(block, LOG_UNIMP, "nothing moves for the "
                            "peripheral at 0x%08x, which makes no requests in "
                            "QEMU", setup->peripheral.address);
        }
    } else if (block->row->features & STM32_DMA_ONLY_PERIPHERALS) {
        stm32_dma_mistake(stream, "Memory-to-memory mode",
                          "has a transfer error, as on a board: only DMA2 can "
                          "copy from memory to memory");
        stm32_dma_fail(stream, STM32_DMA_ERROR);
        stm32_dma_signal_irqs(stream);
    } else {
        copy_memory(stream);
    }
}
