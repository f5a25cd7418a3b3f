/*
 * An STM32's own flash: the file of flash=
 *
 * It is a raw image of the main memory. The extras follow that only once they
 * differ from a new MCU's.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/block/adesto/format.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "system/block-backend.h"
#include "system/runstate.h"
#include "internal.h"

/* Every MCU's flash is a multiple of this. */
#define SMALLEST_FLASH (16 * KiB)

static const char *mcu_code(STM32FlashState *s)
{
    return s->parent_obj.soc->config.mcu.code;
}

static bool write_range(STM32FlashState *s, int64_t start, int64_t end,
                        Error **errp)
{
    while (start < end) {
        int64_t stop = start < s->size ? MIN(end, s->size) : end;

        if (!adesto_drive_write(&s->file.drive, start, stop - start,
                                stm32_flash_cells(s, start), errp)) {
            return false;
        }
        start = stop;
    }
    return true;
}

static int64_t whole_length(STM32FlashState *s)
{
    bool extras = s->file.drive.length > s->size ||
                  memcmp(s->extras, s->file.new_extras, s->extras_size) != 0;

    return s->size + (extras ? s->extras_size : 0);
}

static bool fill(void *opaque, Error **errp)
{
    STM32FlashState *s = opaque;

    return write_range(s, s->file.drive.length, whole_length(s), errp);
}

static bool write_dirty_range(STM32FlashState *s, Error **errp)
{
    STM32FlashFile *file = &s->file;
    AdestoDrive *drive = &file->drive;
    int64_t end = file->dirty_end;

    /* loadvm and block_resize change the length behind our back. */
    if (adesto_drive_room(drive) != ROUND_UP(drive->length, BDRV_SECTOR_SIZE) &&
        !adesto_drive_measure(drive, errp)) {
        return false;
    }
    if (end > s->size) {
        end = MIN(end, whole_length(s));
    }
    if (end > drive->length &&
        adesto_drive_grow(drive, whole_length(s), fill, s, errp) !=
        ADESTO_GROWN) {
        return false;
    }
    return write_range(s, file->dirty_start, end, errp);
}

void stm32_flash_mark_dirty(STM32FlashState *s, uint32_t offset, uint32_t size)
{
    STM32FlashFile *file = &s->file;

    file->dirty_start = file->dirty_end ? MIN(file->dirty_start, offset)
                                        : offset;
    file->dirty_end = MAX(file->dirty_end, offset + size);
}

STM32FlashStored stm32_flash_store(STM32FlashState *s)
{
    STM32FlashFile *file = &s->file;
    Error *error = NULL;
    BlockErrorAction action;

    if (!file->drive.blk || !file->dirty_end || s->sweep.in_memory) {
        return STM32_FLASH_STORED;
    }
    if (!file->drive.writable) {
        warn_report_once_cond(&file->warned_read_only, "%s: '%s' is read-only, "
                              "so changes stay in RAM and are lost at exit",
                              mcu_code(s), adesto_drive_filename(&file->drive));
        return STM32_FLASH_STORED;
    }
    if (adesto_drive_is_held(&file->drive)) {
        return STM32_FLASH_NOT_YET;
    }
    if (write_dirty_range(s, &error)) {
        file->dirty_end = 0;
        return STM32_FLASH_STORED;
    }
    error_reportf_err(error, "%s: ", mcu_code(s));
    sweep_host_failed();
    action = adesto_drive_raise_error(&file->drive);
    return action == BLOCK_ERROR_ACTION_STOP ? STM32_FLASH_NOT_YET :
           action == BLOCK_ERROR_ACTION_IGNORE ? STM32_FLASH_STORED
                                               : STM32_FLASH_NOT_STORED;
}

/* After a snapshot was loaded, or after werror=stop */
static void catch_up(void *opaque, bool running, RunState state)
{
    STM32FlashState *s = opaque;

    if (running && s->file.drive.writable) {
        adesto_drive_clear_stop(&s->file.drive);
        if (!s->operation.size) {
            stm32_flash_store(s);
        }
    }
}

static bool is_extras(const void *data)
{
    return !memcmp(data, STM32_FLASH_MAGIC, strlen(STM32_FLASH_MAGIC));
}

static bool check_format(STM32FlashState *s, int64_t length, Error **errp)
{
    ERRP_GUARD();
    const char *filename = adesto_drive_filename(&s->file.drive);
    const AdestoFormat *format;

    if (!length || stm32_flash_is_stack_pointer(ldl_le_p(s->cells))) {
        return true;
    }
    format = adesto_format_detect(s->cells, MIN(length, ADESTO_FORMAT_HEAD));
    if (!format) {
        return true;
    }
    error_setg(errp, "'%s' is %s, not a raw image of the MCU's flash", filename,
               format->name);
    if (format->kind == ADESTO_FORMAT_DISK) {
        error_append_hint(errp, "Give its -drive that format in place of "
                          "format=raw.\n");
    } else {
        error_append_hint(errp, "Start from an empty file, and give the "
                          "firmware to -kernel, which programs it.\n");
    }
    return false;
}

static bool refuse_other_mcus(STM32FlashState *s, Error **errp)
{
    ERRP_GUARD();

    error_setg(errp, "'%s' holds the flash and option bytes of another MCU "
               "than the %s", adesto_drive_filename(&s->file.drive),
               mcu_code(s));
    error_append_hint(errp, "Name that MCU, or start from an empty file.\n");
    return false;
}

/* A SIGKILL may have cut them short as they were first written. */
static bool read_extras(STM32FlashState *s, Error **errp)
{
    ERRP_GUARD();
    AdestoDrive *drive = &s->file.drive;
    int64_t length = drive->length - s->size;
    size_t header = offsetof(STM32FlashExtras, application);
    g_autofree uint8_t *found = g_malloc0(s->extras_size);

    if (!adesto_drive_read(drive, s->size, MIN(length, s->extras_size), found,
                           errp)) {
        return false;
    }
    if (!is_extras(found)) {
        error_setg(errp, "'%s' has %" PRId64 " bytes, but the flash of an %s "
                   "holds %" PRIu32, adesto_drive_filename(drive),
                   drive->length, mcu_code(s), s->size);
        error_append_hint(errp, "If it belongs to a larger MCU, name that one. "
                          "To use only its start, give its -drive size=%" PRIu32
                          ".\n", s->size);
        return false;
    }
    if (memcmp(found, s->extras, header) != 0 || length > s->extras_size) {
        return refuse_other_mcus(s, errp);
    }
    memcpy(s->extras, found, length);
    return true;
}

static bool read_file(STM32FlashState *s, Error **errp)
{
    AdestoDrive *drive = &s->file.drive;
    int64_t length = MIN(drive->length, s->size);

    if (!adesto_drive_read(drive, 0, length, s->cells, errp)) {
        return false;
    }
    /* In an image of the whole flash, the guest may have stored anything. */
    if (drive->length == s->size) {
        return true;
    }
    if (drive->length != s->size + s->extras_size &&
        !check_format(s, length, errp)) {
        return false;
    }
    if (drive->length > s->size) {
        return read_extras(s, errp);
    }
    for (int64_t end = SMALLEST_FLASH; end < length; end += SMALLEST_FLASH) {
        if (is_extras(&s->cells[end])) {
            return refuse_other_mcus(s, errp);
        }
    }
    return true;
}

bool stm32_flash_open_file(STM32FlashState *s, Error **errp)
{
    ERRP_GUARD();
    const char *id = s->parent_obj.soc->config.flash;
    AdestoDrive *drive = &s->file.drive;

    if (!id) {
        return true;
    }
    if (!blk_by_name(id) && !bdrv_find_node(id)) {
        error_setg(errp, "flash=%s: there is no drive with that ID", id);
        error_append_hint(errp, "Add -drive if=none,id=mcu,format=raw,"
                          "file=FILE, and give the machine flash=mcu.\n");
        return false;
    }
    s->file.new_extras = g_memdup2(s->extras, s->extras_size);
    if (!object_property_set_str(OBJECT(s), "drive", id, errp) ||
        !adesto_drive_open(drive, errp) || !adesto_drive_measure(drive, errp) ||
        !read_file(s, errp)) {
        error_prepend(errp, "flash=%s: ", id);
        return false;
    }
    qemu_add_vm_change_state_handler(catch_up, s);
    return true;
}
