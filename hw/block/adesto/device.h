/*
 * Adesto serial flash: the QEMU device around the chip core
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_BLOCK_ADESTO_DEVICE_H
#define HW_BLOCK_ADESTO_DEVICE_H

#include "hw/block/adesto/chip.h"
#include "hw/qemu-compat.h"
#include "hw/ssi/ssi.h"
#include "hw/ssi/ssi-chip.h"
#include "hw/ssi/ssi-window.h"
#include "qemu/notify.h"
#include "storage/storage.h"

#define TYPE_ADESTO_FLASH "adesto-flash"
OBJECT_DECLARE_TYPE(AdestoFlash, AdestoFlashClass, ADESTO_FLASH)

#define ADESTO_POWER_CUT_EXIT_STATUS 3
#define ADESTO_MISTAKE_EXIT_STATUS 4

typedef enum AdestoOnPowerCut {
    ADESTO_ON_POWER_CUT_EXIT,
    ADESTO_ON_POWER_CUT_RESET,
    ADESTO_ON_POWER_CUT_PAUSE,
} AdestoOnPowerCut;

typedef enum AdestoOnMistake {
    ADESTO_ON_MISTAKE_LOG,
    ADESTO_ON_MISTAKE_EXIT,
    ADESTO_ON_MISTAKE_PAUSE,
} AdestoOnMistake;

typedef struct AdestoPinInput {
    AdestoFlash *flash;
    char *gpio;
    uint32_t gpio_line;
} AdestoPinInput;

#define ADESTO_DRIVE_NAME_SIZE 128

/* The chip as it travels. Nothing is taken from it until all is checked. */
typedef struct AdestoSnapshot {
    uint32_t pages;
    uint32_t page_size;
    uint8_t image_name[ADESTO_DRIVE_NAME_SIZE];
    uint8_t nvram_name[ADESTO_DRIVE_NAME_SIZE];
    int64_t now;
    AdestoState state;
    uint8_t *array;
    uint32_t array_size;
    uint8_t *nvram;
    uint32_t nvram_size;
    uint32_t checksum;
    AdestoMemory *incoming;
} AdestoSnapshot;

/* What a chip tells its observers, beside what its core tells its host */
typedef struct AdestoEvent {
    enum {
        ADESTO_EVENT_SELECT,        /* CS is about to fall */
        ADESTO_EVENT_MAPPING,       /* a window asks for the array */
    } kind;
} AdestoEvent;

struct AdestoFlash {
    SSIPeripheral parent_obj;

    AdestoChip chip;
    AdestoStorage storage;
    SSIArray array;
    QEMUTimer *timer;
    GHashTable *logged_mistakes;
    bool stopped_for_mistake;
    NotifierList observers;
    AdestoSnapshot snapshot;
    char *name;                 /* for messages: its id, or else its type */

    /* Properties, beside the two drives in storage */
    AdestoConfig config;
    uint32_t page_size;
    bool keep_power;
    bool direct_map;
    AdestoOnPowerCut on_power_cut;
    AdestoOnMistake on_mistake;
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

static inline void adesto_flash_notify(AdestoFlash *s, AdestoEvent event)
{
    if (G_UNLIKELY(!QLIST_EMPTY(&s->observers.notifiers))) {
        notifier_list_notify(&s->observers, &event);
    }
}

/* host.c */
extern const AdestoHost adesto_flash_host;

/* halt.c: each stops the CPUs where they are. */
void adesto_flash_stop_cpus(void);
void adesto_flash_exit_qemu(int status);
void adesto_flash_pause_machine(void);
void adesto_flash_reset_machine(void);

/* properties.c */
void adesto_flash_add_properties(ObjectClass *klass);
bool adesto_flash_parse_bad_pages(AdestoFlash *s, Error **errp);

/* mapping.c */
uint8_t *adesto_flash_create_array(AdestoFlash *s, Error **errp);
void adesto_flash_pages_changed(AdestoFlash *s, AdestoPages pages);

/* report.c */
void adesto_flash_report_transaction(AdestoChip *chip);
void adesto_flash_report_board_mistake(SSIPeripheral *peripheral,
                                       SSIMistake kind, const char *text);
void adesto_flash_report_switch_off(AdestoFlash *s, const AdestoOperation *op);
void adesto_flash_get_stats(Object *obj, Visitor *v, const char *name,
                            void *opaque, Error **errp);

/* migration.c */
extern const VMStateDescription vmstate_adesto_flash;
char *adesto_flash_snapshot_id(VMStateIf *obj);

#endif
