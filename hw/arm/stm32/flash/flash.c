/*
 * An STM32's own flash: the device, its reset and its snapshot
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "qapi/error.h"
#include "internal.h"

static const STM32FlashFamily *const families[STM32_FAMILY_COUNT] = {
    [STM32_F1] = &stm32_f1_flash,
    [STM32_F2] = &stm32_f2_f4_flash,
    [STM32_F4] = &stm32_f2_f4_flash,
    [STM32_L4] = &stm32_l4_flash,
};

bool stm32_flash_take_key(STM32FlashState *s, unsigned which, uint64_t keys,
                          uint32_t value)
{
    uint8_t *progress = &s->keys[which];

    if (*progress == STM32_FLASH_NO_KEY && value == keys >> 32) {
        *progress = STM32_FLASH_FIRST_KEY;
    } else if (*progress == STM32_FLASH_FIRST_KEY && value == (uint32_t)keys) {
        *progress = STM32_FLASH_NO_KEY;
        return true;
    } else if (*progress == STM32_FLASH_WRONG_KEY) {
        stm32_flash_mistake(s, "it stays locked until the next reset, because "
                            "an earlier key was wrong");
    } else {
        *progress = STM32_FLASH_WRONG_KEY;
        stm32_flash_mistake(s, "0x%08x is the wrong key, which is a bus error "
                            "and locks it until the next reset", value);
    }
    s->parent_obj.bus_error = *progress == STM32_FLASH_WRONG_KEY;
    return false;
}

void stm32_flash_log_locked(STM32FlashState *s, const char *name,
                            const char *key_register, uint32_t value)
{
    stm32_flash_mistake(s, "%s is locked, and ignores 0x%08x; write the two "
                        "keys to %s first", name, value, key_register);
}

void stm32_flash_update_irq(STM32FlashState *s)
{
    stm32_block_set_irq(&s->parent_obj, 0, s->family->irq_level(s));
}

static void stm32_flash_update(STM32BlockState *block)
{
    stm32_flash_update_irq(STM32_FLASH(block));
}

static uint32_t stm32_flash_read(STM32BlockState *block, unsigned reg,
                                 uint32_t lanes)
{
    stm32_flash_note_poll(STM32_FLASH(block));
    return block->regs[reg];
}

static void stm32_flash_write(STM32BlockState *block, unsigned reg,
                              uint32_t value, uint32_t lanes)
{
    STM32FlashState *s = STM32_FLASH(block);

    s->family->write_register(s, reg, value);
}

static void stm32_flash_load_options(STM32FlashState *s, STM32Reset cause)
{
    if (!s->family->loads_options_at_power_on ||
        cause == STM32_RESET_POWER_ON || cause == STM32_RESET_STANDBY ||
        cause == STM32_RESET_SHUTDOWN || cause == STM32_RESET_OPTION_BYTES) {
        memcpy(s->options, s->extras->options, sizeof(s->options));
    }
}

/* What a reset of the MCU does before the CPU starts. It may be repeated. */
static void stm32_flash_prepare_boot(STM32FlashState *s)
{
    STM32Reset cause = s->parent_obj.soc->reset_cause;

    stm32_flash_interrupt(s, cause);
    stm32_flash_load_options(s, cause);
}

/* ST's boot loader goes by whether the bank begins with a stack pointer. */
bool stm32_flash_boots_from_second_bank(STM32SocState *soc)
{
    STM32FlashState *s = stm32_flash_of(soc);

    stm32_flash_prepare_boot(s);
    return s->family->can_swap_banks && s->family->can_swap_banks(s) &&
           s->family->prefers_second_bank(s) &&
           stm32_flash_is_stack_pointer(ldl_le_p(&s->cells[s->size / 2]));
}

bool stm32_flash_starts_iwdg(STM32SocState *soc)
{
    STM32FlashState *s = stm32_flash_of(soc);
    unsigned bit = s->family->software_iwdg_bit;

    return !(s->options[bit / BITS_PER_BYTE] & BIT(bit % BITS_PER_BYTE));
}

static void stm32_flash_reset(STM32BlockState *block, STM32Reset cause)
{
    STM32FlashState *s = STM32_FLASH(block);

    stm32_flash_interrupt(s, cause);
    stm32_flash_load_options(s, cause);
    stm32_block_reset_registers(block);
    s->family->show_options(s);
    memset(s->keys, STM32_FLASH_NO_KEY, sizeof(s->keys));
    s->has_first_word = false;
    s->mass_erased = 0;
    s->has_no_power &= cause != STM32_RESET_POWER_ON;
}

static void stm32_flash_create_extras(STM32FlashState *s)
{
    uint32_t words = s->family->has_ecc ? s->size / STM32_FLASH_ECC_WORD : 0;

    s->extras_size = sizeof(*s->extras) + words / BITS_PER_BYTE;
    s->extras = g_malloc0(s->extras_size);
    memcpy(s->extras->magic, STM32_FLASH_MAGIC, sizeof(s->extras->magic));
    s->extras->main_size = cpu_to_le32(s->size);
    s->extras->family = cpu_to_le32(s->parent_obj.family);
    memset(s->extras->options, STM32_FLASH_ERASED, sizeof(s->extras->options));
    memset(s->extras->otp, STM32_FLASH_ERASED, sizeof(s->extras->otp));
}

static void stm32_flash_realize(DeviceState *dev, Error **errp)
{
    STM32FlashState *s = STM32_FLASH(dev);
    STM32BlockState *block = &s->parent_obj;

    s->family = families[block->family];
    s->size = block->soc->config.mcu.flash_size;
    timer_init_ns(&s->timer, QEMU_CLOCK_VIRTUAL, stm32_flash_timer_expired, s);
    stm32_flash_create_extras(s);
    s->family->describe(s);
    if (stm32_flash_create_memory(s, errp) &&
        stm32_flash_create_signature(s, errp) &&
        stm32_flash_open_file(s, errp)) {
        stm32_flash_load_options(s, STM32_RESET_POWER_ON);
        stm32_flash_join_sweep(s);
    }
}

static void stm32_flash_connect(STM32BlockState *block)
{
    stm32_flash_map(STM32_FLASH(block));
}

static int stm32_flash_pre_save(void *opaque)
{
    STM32FlashState *s = opaque;

    s->operation.saved_left_ns = !s->operation.size ? 0 :
        MAX(0, (int64_t)timer_expire_time_ns(&s->timer) -
               qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL));
    return 0;
}

static int stm32_flash_pre_load(void *opaque)
{
    STM32FlashState *s = opaque;

    timer_del(&s->timer);
    g_clear_pointer(&s->operation.before, g_free);
    s->operation.size = 0;
    return 0;
}

static bool stm32_flash_has_cells(STM32FlashState *s, uint32_t offset,
                                  uint32_t size)
{
    uint32_t end = offset < s->size ? s->size : STM32_FLASH_EXTRA(s, torn);

    return offset < end && size <= end - offset;
}

static bool stm32_flash_operation_is_valid(void *opaque, int version_id)
{
    STM32FlashState *s = opaque;
    const STM32FlashOperation *op = &s->operation;

    return stm32_flash_has_cells(s, op->offset, op->size) &&
           !(s->family->has_ecc && op->size &&
             (op->offset | op->size) % STM32_FLASH_ECC_WORD) &&
           op->saved_left_ns >= 0 &&
           op->saved_left_ns <= 60 * NANOSECONDS_PER_SECOND;
}

static int stm32_flash_post_load(void *opaque, int version_id)
{
    STM32FlashState *s = opaque;

    if (s->has_first_word &&
        (s->first_word_offset % 8 ||
         !stm32_flash_has_cells(s, s->first_word_offset, 8))) {
        return -EINVAL;
    }
    if (s->operation.size) {
        timer_mod(&s->timer, qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) +
                             s->operation.saved_left_ns);
    }
    stm32_flash_update_map(s);
    stm32_flash_ecc_update_map(s);
    stm32_flash_mark_dirty(s, 0, s->size + s->extras_size);
    return 0;
}

static const VMStateDescription vmstate_stm32_flash = {
    .name = TYPE_STM32_FLASH,
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = stm32_flash_pre_save,
    .pre_load = stm32_flash_pre_load,
    .post_load = stm32_flash_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32FlashState),
        VMSTATE_VBUFFER_UINT32(extra_cells, STM32FlashState, 1, NULL,
                               extras_size),
        VMSTATE_BUFFER(options, STM32FlashState),
        VMSTATE_BUFFER(keys, STM32FlashState),
        VMSTATE_BOOL(has_first_word, STM32FlashState),
        VMSTATE_UINT32(first_word, STM32FlashState),
        VMSTATE_UINT32(first_word_offset, STM32FlashState),
        VMSTATE_UINT8(mass_erased, STM32FlashState),
        VMSTATE_UINT8(boot_memory, STM32FlashState),
        VMSTATE_BOOL(banks_swapped, STM32FlashState),
        VMSTATE_UINT64(cut_points, STM32FlashState),
        VMSTATE_INT64(last_poll_ns, STM32FlashState),
        VMSTATE_UINT32(operation.offset, STM32FlashState),
        VMSTATE_UINT32(operation.size, STM32FlashState),
        VMSTATE_BOOL(operation.erasing, STM32FlashState),
        VMSTATE_BOOL(operation.is_cut_point, STM32FlashState),
        VMSTATE_INT64(operation.saved_left_ns, STM32FlashState),
        VMSTATE_VALIDATE("operation", stm32_flash_operation_is_valid),
        VMSTATE_VBUFFER_ALLOC_UINT32(operation.before, STM32FlashState, 1, NULL,
                                     operation.size),
        VMSTATE_END_OF_LIST()
    }
};

static const Property stm32_flash_properties[] = {
    DEFINE_PROP_DRIVE("drive", STM32FlashState, file.drive.blk),
    DEFINE_PROP_BOOL("x-programmed", STM32FlashState, is_programmed, false),
};

static void stm32_flash_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    dc->realize = stm32_flash_realize;
    dc->vmsd = &vmstate_stm32_flash;
    device_class_set_props(dc, stm32_flash_properties);
    bc->connect = stm32_flash_connect;
    bc->read = stm32_flash_read;
    bc->write = stm32_flash_write;
    bc->reset = stm32_flash_reset;
    bc->update = stm32_flash_update;
}

static const TypeInfo stm32_flash_types[] = {
    {
        .name = TYPE_STM32_FLASH,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32FlashState),
        .class_init = stm32_flash_class_init,
    },
};

DEFINE_TYPES(stm32_flash_types)
