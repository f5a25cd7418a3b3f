/*
 * STM32 peripherals with nothing plugged in: what follows their tables
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/advice.h"
#include "qemu/log.h"
#include "unplugged.h"

OBJECT_DECLARE_TYPE(STM32UnpluggedState, STM32UnpluggedClass, STM32_UNPLUGGED)

struct STM32UnpluggedState {
    STM32BlockState parent_obj;

    const UnpluggedModel *model;
    STM32Register *layout;
};

struct STM32UnpluggedClass {
    STM32BlockClass parent_class;

    const UnpluggedModel *model;
};

static uint32_t unplugged_read(STM32BlockState *block, unsigned reg,
                               uint32_t lanes)
{
    stm32_note_poll(block, reg * sizeof(uint32_t),
                    "which has nothing plugged in");
    return block->regs[reg];
}

static void follow(STM32BlockState *block, const UnpluggedRule *rule,
                   uint32_t *target, uint32_t written)
{
    switch (rule->action) {
    case UNPLUGGED_SET:
        *target |= rule->bits;
        break;
    case UNPLUGGED_CLEAR:
        *target &= ~rule->bits;
        break;
    case UNPLUGGED_LOAD:
        *target = rule->bits;
        break;
    case UNPLUGGED_CLEAR_WRITTEN:
        *target &= ~(written & rule->bits);
        break;
    case UNPLUGGED_TOGGLE_WRITTEN:
        *target ^= written & rule->bits;
        break;
    case UNPLUGGED_RESET:
        stm32_block_reset_registers(block);
        break;
    case UNPLUGGED_LOG:
        stm32_block_log(block, LOG_UNIMP, "Not modelled: %s", rule->text);
        break;
    }
}

static void unplugged_write(STM32BlockState *block, unsigned reg,
                            uint32_t value, uint32_t lanes)
{
    const UnpluggedModel *model = STM32_UNPLUGGED(block)->model;
    hwaddr offset = reg * sizeof(uint32_t);

    stm32_block_store(block, reg, value);
    for (const UnpluggedRule *rule = model->rules; rule && rule->action;
         rule++) {
        hwaddr past_first = offset - rule->offset;

        if (past_first <= (hwaddr)rule->more * rule->stride &&
            past_first % (rule->stride ?: 1) == 0 &&
            (value & rule->mask) == rule->match &&
            !(~UNPLUGGED_REG(block, rule->guard) & rule->guard_bits)) {
            follow(block, rule,
                   &UNPLUGGED_REG(block, rule->target + past_first),
                   value & lanes);
        }
    }
    if (model->written) {
        model->written(block, offset);
    }
}

static void unplugged_update(STM32BlockState *block)
{
    const UnpluggedInterrupt *irq = STM32_UNPLUGGED(block)->model->interrupts;
    unsigned raised = 0;

    for (; irq && irq->flags; irq++) {
        if (UNPLUGGED_REG(block, irq->status) & irq->flags &
            ror32(UNPLUGGED_REG(block, irq->enable), irq->shift & 31)) {
            raised |= BIT(irq->line);
        }
    }
    for (unsigned line = 0; line < block->row->num_irqs; line++) {
        stm32_block_set_irq(block, line, raised & BIT(line));
    }
}

static void set_layout(STM32UnpluggedState *s)
{
    const UnpluggedRegister *rows = s->model->registers, *row;
    unsigned last = 0;

    for (row = rows; row->bits.name; row++) {
        last = MAX(last, row->offset + row->more * row->stride);
    }
    s->layout = g_new0(STM32Register, last / 4 + 1);
    for (row = rows; row->bits.name; row++) {
        for (unsigned i = 0; i <= row->more; i++) {
            s->layout[(row->offset + i * row->stride) / 4] = row->bits;
        }
    }
    stm32_block_set_layout(&s->parent_obj, s->layout, last / 4 + 1);
}

static void unplugged_realize(DeviceState *dev, Error **errp)
{
    STM32UnpluggedState *s = STM32_UNPLUGGED(dev);
    STM32BlockState *block = STM32_BLOCK(dev);

    s->model = STM32_UNPLUGGED_GET_CLASS(s)->model;
    if (s->model->version) {
        s->model = s->model->version(block);
    }
    set_layout(s);
    if (s->model->realize) {
        s->model->realize(block);
    }
}

void stm32_unplugged_class_init(ObjectClass *klass, ClassData model)
{
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    STM32_UNPLUGGED_CLASS(klass)->model = model;
    DEVICE_CLASS(klass)->realize = unplugged_realize;
    bc->read = unplugged_read;
    bc->write = unplugged_write;
    bc->update = unplugged_update;
}

static const TypeInfo unplugged_types[] = {
    {
        .name = TYPE_STM32_UNPLUGGED,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32UnpluggedState),
        .class_size = sizeof(STM32UnpluggedClass),
        .abstract = true,
    },
};

DEFINE_TYPES(unplugged_types)
