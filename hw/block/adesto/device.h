/*
 * Adesto serial flash: the QEMU device around the chip core
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_DEVICE_H
#define HW_BLOCK_ADESTO_DEVICE_H

#include "hw/block/adesto/chip.h"
#include "hw/ssi/ssi.h"
#include "hw/ssi/ssi-window.h"
#include "qemu/notify.h"
#include "storage.h"

#define TYPE_ADESTO_FLASH "adesto-flash"
OBJECT_DECLARE_TYPE(AdestoFlash, AdestoFlashClass, ADESTO_FLASH)

#define ADESTO_POWER_CUT_EXIT_STATUS 3

typedef enum AdestoOnPowerCut {
    ADESTO_ON_POWER_CUT_EXIT,
    ADESTO_ON_POWER_CUT_RESET,
    ADESTO_ON_POWER_CUT_PAUSE,
} AdestoOnPowerCut;

typedef struct AdestoPinInput {
    AdestoFlash *flash;
    char *gpio;
    uint32_t gpio_line;
} AdestoPinInput;

/* The chip as it travels. Nothing is taken from it until all is checked. */
typedef struct AdestoSnapshot {
    uint32_t pages;
    int64_t now;
    AdestoState state;
    uint8_t *array;
    uint32_t array_size;
    uint8_t *nvram;
    uint32_t nvram_size;
    uint32_t checksum;
    AdestoMemory *incoming;
} AdestoSnapshot;

struct AdestoFlash {
    SSIPeripheral parent_obj;

    AdestoChip chip;
    AdestoStorage storage;
    SSIArray array;
    QEMUTimer *timer;
    Notifier shutdown_notifier;
    Notifier exit_notifier;
    GHashTable *logged_mistakes;
    AdestoSnapshot snapshot;
    char *name;                 /* for messages: its id, or else its type */

    /* Properties, beside the two drives in storage */
    AdestoConfig config;
    uint32_t page_size;
    bool keep_power;
    bool direct_map;
    AdestoOnPowerCut on_power_cut;
    char *bad_pages;
    bool wp_at_start;
    AdestoPinInput pins[ADESTO_PIN_COUNT];
};

struct AdestoFlashClass {
    SSIPeripheralClass parent_class;

    const AdestoPart *part;
};

static inline AdestoFlash *adesto_flash_of(AdestoChip *chip)
{
    return container_of(chip, AdestoFlash, chip);
}

/* host.c */
extern const AdestoHost adesto_flash_host;

/* properties.c */
void adesto_flash_add_properties(ObjectClass *klass);
bool adesto_flash_parse_bad_pages(AdestoFlash *s, Error **errp);

/* mapping.c */
uint8_t *adesto_flash_create_array(AdestoFlash *s, Error **errp);
void adesto_flash_pages_changed(AdestoFlash *s, AdestoPages pages);

/* report.c */
void adesto_flash_report_transaction(AdestoChip *chip);
void adesto_flash_get_stats(Object *obj, Visitor *v, const char *name,
                            void *opaque, Error **errp);

/* migration.c */
extern const VMStateDescription vmstate_adesto_flash;

#endif
