/*
 * Adesto serial flash: offering the array to a controller's memory window
 *
 * The SSI core ends a mapping at any other use of the bus, and at reset. What
 * reaches the chip by another way has to be reported to it: see the callers of
 * ssi_array_recheck() and ssi_array_changed().
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/block/adesto/image.h"
#include "device.h"
#include "trace.h"

static bool offer_array(SSIPeripheral *peripheral, const SSIReadCommand *read)
{
    AdestoFlash *s = ADESTO_FLASH(peripheral);

    adesto_flash_notify(s, (AdestoEvent) { ADESTO_EVENT_MAPPING });
    /* A mapped read is no transaction, and would be missing from the trace. */
    return s->direct_map &&
           !trace_event_get_state_backends(TRACE_ADESTO_TRANSACTION) &&
           adesto_chip_reads_as_rom(&s->chip, read->opcode, read->address_bytes,
                                    read->dummy_bytes);
}

uint8_t *adesto_flash_create_array(AdestoFlash *s, Error **errp)
{
    const AdestoPart *part = ADESTO_FLASH_GET_CLASS(s)->part;

    /* It migrates with the rest of the chip, under one checksum. */
    return ssi_array_init(&s->array, SSI_PERIPHERAL(s), "adesto.array",
                          adesto_image_size(part, part->binary_page_size),
                          offer_array, errp);
}

void adesto_flash_pages_changed(AdestoFlash *s, AdestoPages pages)
{
    hwaddr page_size = s->chip.part->binary_page_size;

    ssi_array_changed(&s->array, pages.first * page_size,
                      pages.count * page_size);
}
