/*
 * STM32 DMA: which stream serves a peripheral's request
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "dma-internal.h"
#include "hw/arm/stm32/soc.h"

/* The MCU's line decides which controllers exist, and a row is shared. */
static STM32DMAStream *stream_of(STM32SocState *soc, const STM32DMARoute *route)
{
    g_autofree char *name = g_strdup_printf("dma%u", route->dma);
    STM32BlockState *block = stm32_soc_block(soc, name);
    STM32DMAState *s = block ? STM32_DMA(block) : NULL;

    return s ? &s->streams[route->stream - s->version->first_number] : NULL;
}

void stm32_dma_connect(STM32DMARequest *request)
{
    STM32SocState *soc = request->block->soc;
    const STM32DMARoute *route = request->block->row->dma;
    STM32BlockState *block = NULL;

    while ((block = stm32_soc_next_block(soc, TYPE_STM32_DMA, block))) {
        STM32DMAState *s = STM32_DMA(block);

        s->requests = g_slist_prepend(s->requests, request);
        request->controllers = g_slist_prepend(request->controllers, s);
    }
    for (; route && route->signal; route++) {
        STM32DMALine line = { NULL, route->selection };

        if (route->signal == request->signal) {
            line.stream = stream_of(soc, route);
        }
        if (line.stream) {
            request->lines = g_slist_append(request->lines,
                                            g_memdup2(&line, sizeof(line)));
        }
    }
}

static uint32_t address_of(const STM32DMARequest *request)
{
    return request->block->row->base + request->data_register;
}

static bool is_waiting(const STM32DMAStream *stream)
{
    return stm32_dma_enabled(stream) && stream->regs[DMA_NDTR] &&
           !stream->setup.memory_to_memory &&
           (stream->dma->parent_obj.enabled || !stm32_dma_is_strict(stream));
}

static bool is_meant_for(const STM32DMAStream *stream,
                         const STM32DMARequest *request)
{
    return stream->setup.peripheral.address == address_of(request) &&
           stream->setup.from_memory == (request->signal != STM32_RX);
}

static bool selects(const STM32DMALine *line)
{
    return is_waiting(line->stream) &&
           line->stream->setup.selection == line->selection;
}

static bool aims_at(const STM32DMAStream *stream, const STM32BlockState *block)
{
    return stream->setup.peripheral.address - block->row->base <
           memory_region_size((MemoryRegion *)&block->mmio);
}

/* Mistakes */

static char *describe_lines(const STM32DMARequest *request)
{
    GString *text = g_string_new(NULL);

    for (GSList *node = request->lines; node; node = node->next) {
        const STM32DMALine *line = node->data;
        const STM32DMAState *s = line->stream->dma;

        g_string_append_printf(text, "%s%s %s %u", text->len ? " or " : "",
                               s->parent_obj.row->name, s->version->stream_word,
                               stm32_dma_index(line->stream) +
                               s->version->first_number);
        if (s->version->selection_word) {
            g_string_append_printf(text, " with %s %u",
                                   s->version->selection_word, line->selection);
        }
    }
    return g_string_free(text, false);
}

static void blame_setup(STM32DMAStream *stream, const STM32DMARequest *request)
{
    stm32_dma_mistake(stream, "Source, destination and transfer modes",
                      "is set up wrongly for %s, so nothing moves; a board "
                      "would not move the data either; make the direction %s "
                      "memory, and the peripheral address 0x%08x without "
                      "increment", request->block->row->name,
                      request->signal != STM32_RX ? "from" : "to",
                      address_of(request));
}

static void blame_route(STM32DMAStream *stream, const STM32DMARequest *request)
{
    g_autofree char *lines = describe_lines(request);

    stm32_dma_mistake(stream, "DMA request mapping",
                      "does not get this request of %s, so nothing moves for "
                      "the peripheral at 0x%08x, as on a board; use %s",
                      request->block->row->name, address_of(request), lines);
}

/* Say once for each start why a stream that is meant for @request is idle. */
static void explain_silence(const STM32DMARequest *request)
{
    for (GSList *node = request->lines; node; node = node->next) {
        const STM32DMALine *line = node->data;

        /* On the F1, peripherals share a channel and cannot be selected. */
        if (selects(line) && !line->stream->blamed &&
            (line->stream->dma->version->selection_word ||
             aims_at(line->stream, request->block))) {
            line->stream->blamed = true;
            blame_setup(line->stream, request);
        }
    }
    for (GSList *node = request->controllers; node; node = node->next) {
        STM32DMAState *s = node->data;

        for (unsigned i = 0; i < s->num_streams; i++) {
            STM32DMAStream *stream = &s->streams[i];

            if (is_waiting(stream) && !stream->blamed && request->lines &&
                is_meant_for(stream, request)) {
                stream->blamed = true;
                blame_route(stream, request);
            }
        }
    }
}

/* Serving */

static STM32DMAStream *find_stream(const STM32DMARequest *request)
{
    for (GSList *node = request->lines; node; node = node->next) {
        const STM32DMALine *line = node->data;

        if (selects(line) && is_meant_for(line->stream, request) &&
            !line->stream->setup.peripheral.increment) {
            return line->stream;
        }
    }
    return NULL;
}

bool stm32_dma_is_prepared(const STM32DMARequest *request)
{
    return find_stream(request);
}

STM32DMAStream *stm32_dma_serving(STM32DMARequest *request)
{
    STM32DMAStream *stream = find_stream(request);

    if (stream) {
        stream->paced = request->paced;
    } else {
        explain_silence(request);
    }
    return stream;
}

bool stm32_dma_give(STM32DMARequest *request, uint32_t item)
{
    STM32DMAStream *stream = stm32_dma_serving(request);

    if (!stream || !stm32_dma_ready(stream)) {
        return false;
    }
    item = extract32(item, 0, stm32_dma_width(stream) * 8);
    stm32_dma_store(stream, &item, 1);
    return true;
}

void stm32_dma_signal(STM32DMARequest *request)
{
    for (GSList *node = request->lines; node; node = node->next) {
        const STM32DMALine *line = node->data;

        if (line->stream->irq_held) {
            stm32_dma_signal_irqs(line->stream);
        }
    }
}

static bool is_selected_by(const STM32DMARequest *request,
                           const STM32DMAStream *stream)
{
    for (GSList *node = request->lines; node; node = node->next) {
        const STM32DMALine *line = node->data;

        if (line->stream == stream && selects(line)) {
            return true;
        }
    }
    return false;
}

bool stm32_dma_notify(STM32DMAStream *stream)
{
    bool is_known = false;

    for (GSList *node = stream->dma->requests; node; node = node->next) {
        STM32DMARequest *request = node->data;
        bool aims = aims_at(stream, request->block);

        if (aims || is_selected_by(request, stream)) {
            request->notify(request->block);
        }
        is_known |= aims;
    }
    return is_known;
}

void stm32_dma_catch_up(STM32DMAState *s)
{
    for (GSList *node = s->requests; node; node = node->next) {
        STM32DMARequest *request = node->data;

        if (request->catch_up) {
            request->catch_up(request->block);
        }
    }
}
