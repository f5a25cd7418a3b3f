/*
 * adesto-capture: from the levels of the signals to bytes
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "readers.h"

Decoder decoder_new(Traffic *traffic, const int channels[SIGNALS],
                    int64_t resolution)
{
    traffic->knows_wp = channels[IO2] != NO_CHANNEL;
    traffic->knows_quad = traffic->knows_wp && channels[IO3] != NO_CHANNEL;
    return (Decoder) {
        .traffic = traffic, .resolution = resolution, .levels = 1 << CS,
    };
}

static void end_byte(Decoder *decoder)
{
    if (decoder->byte.clocks) {
        traffic_add(decoder->traffic, decoder->byte);
    }
    decoder->byte.clocks = 0;
}

static void take_bits(Decoder *decoder, int64_t time, uint32_t line,
                      unsigned levels)
{
    Event *byte = &decoder->byte;

    if (byte->clocks == 0) {
        *byte = (Event) { .kind = EVENT_CLOCKS, .time = time, .line = line };
    }
    for (int i = 0; i < DATA_LINES; i++) {
        byte->bits[i] |= (levels >> i & 1) << (7 - byte->clocks);
    }
    if (++byte->clocks == 8) {
        byte->hz = hz_of_byte(time - byte->time + decoder->resolution);
        end_byte(decoder);
    }
}

static void add_edge(Decoder *decoder, EventKind kind, int64_t time,
                     uint32_t line)
{
    end_byte(decoder);
    traffic_add(decoder->traffic, (Event) {
        .kind = kind, .time = time, .line = line,
        .bits[IO2] = decoder->levels & 1 << IO2 ? 0xff : 0,
    });
}

void decoder_step(Decoder *decoder, int64_t time, uint32_t line,
                  unsigned levels)
{
    bool was_selected = !(decoder->levels & 1 << CS);
    bool is_selected = !(levels & 1 << CS);
    bool clock_rises = decoder->has_begun &&
                       (levels & ~decoder->levels & 1 << SCK);

    decoder->traffic->starts_selected |= !decoder->has_begun && is_selected;
    decoder->has_begun = true;
    decoder->levels = levels;
    if (is_selected && !was_selected) {
        add_edge(decoder, EVENT_SELECT, time, line);
    }
    /* In mode 3, the last clock and the deselect may share a sample. */
    if (clock_rises && (is_selected || decoder->byte.clocks == 7)) {
        take_bits(decoder, time, line, levels);
    }
    if (was_selected && !is_selected) {
        add_edge(decoder, EVENT_DESELECT, time, line);
    }
}

void decoder_end(Decoder *decoder, int64_t time)
{
    if (!(decoder->levels & 1 << CS)) {
        add_edge(decoder, EVENT_CAPTURE_ENDS, time, 0);
    }
}
