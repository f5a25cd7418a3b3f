/*
 * adesto-img: a FILE[@ADDRESS] argument, and what kind of file it names
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include "cli.h"
#include "flash.h"
#include "guess.h"
#include "source.h"

/* There is room for debug information, and for other memories' data. */
#define MAX_FIRMWARE_FILE (1 << 30)

static void parse_argument(Source *source, const char *argument)
{
    const char *at = strrchr(argument, '@');

    source->has_address = at && !strchr(at, '/') &&
                          !g_file_test(argument, G_FILE_TEST_EXISTS);
    if (source->has_address) {
        source->path = g_strndup(argument, at - argument);
        source->address = parse_number(argument, at + 1);
    } else {
        source->path = g_strdup(argument);
    }
}

/*
 * A dump of the whole chip may begin with anything. Firmware can have that
 * length by chance, but then it does not end in erased flash.
 */
static bool is_dump(const Source *source, const AdestoPart *part)
{
    const Input *input = source->input;

    return adesto_image_full_layout(part, input->length) &&
           (!source->reader ||
            input->content->data[input->length - 1] == ADESTO_ERASED);
}

static void choose_reader(Source *source, const AdestoPart *part)
{
    const Input *input = source->input;
    const AdestoFormat *format = input_format(input);
    g_autofree char *remedy = NULL;

    if (input->length == 0) {
        die("%s is empty\nCheck the step that makes it, or leave it out.",
            input->path);
    }
    source->reader = firmware_reader(input->path, format, input->content->data,
                                     input->content->len);
    if (is_dump(source, part) && !is_disk(format)) {
        source->reader = NULL;
        return;
    }
    if (source->reader || !format) {
        return;
    }
    remedy = adesto_format_remedy(format, input->path, part);
    if (format->verdict == ADESTO_REFUSE) {
        die("%s is %s, not firmware\nTo store it as it is, put --raw before "
            "its name.\n%s", input->path, format->name, remedy);
    }
    warn("%s is %s, and is stored as it is\n%s", input->path, format->name,
         remedy);
}

void source_open(Source *source, const char *argument, bool is_raw,
                 const AdestoMemory *memory)
{
    parse_argument(source, argument);
    source->input = input_open(source->path);
    /* A pipe shows its length only when it is read. */
    input_read(source->input, longest_image());
    if (!is_raw) {
        choose_reader(source, memory->part);
    }
    if (!source->reader) {
        input_read_start(source->input, array_size(memory));
    } else if (!input_read(source->input, MAX_FIRMWARE_FILE)) {
        die("%s has %" PRIu64 " bytes, which is too long for firmware",
            source->path, source->input->length);
    }
}

void source_clear(Source *source)
{
    g_clear_pointer(&source->input, input_free);
    g_free(source->path);
}
