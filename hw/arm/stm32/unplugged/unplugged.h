/*
 * STM32 peripherals that get through their set-up, with nothing plugged in
 *
 * Each is a few tables: its registers, what a write to one does to the others,
 * and its interrupts. Nothing takes time, and nothing happens by itself.
 * Registers are given by their offsets, and each list ends with zeros.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_UNPLUGGED_H
#define HW_ARM_STM32_UNPLUGGED_H

#include "hw/arm/stm32/block.h"

#define ALL UINT32_MAX

/* A row of the registers or of the rules can stand for several. */
#define TIMES(n, bytes_apart) .more = (n) - 1, .stride = (bytes_apart)

typedef struct UnpluggedRegister {
    uint16_t offset;
    STM32Register bits;
    uint16_t more, stride;
} UnpluggedRegister;

typedef enum UnpluggedAction {
    UNPLUGGED_SET = 1,
    UNPLUGGED_CLEAR,
    UNPLUGGED_LOAD,
    UNPLUGGED_CLEAR_WRITTEN,
    UNPLUGGED_TOGGLE_WRITTEN,
    UNPLUGGED_RESET,
    UNPLUGGED_LOG,
} UnpluggedAction;

/* All the rules that fit a write are followed, in their order. */
typedef struct UnpluggedRule {
    uint16_t offset;
    uint32_t mask, match;       /* of the value that is written */
    uint16_t guard;
    uint32_t guard_bits;        /* which must all be set in that register */

    UnpluggedAction action;
    uint16_t target;
    uint32_t bits;
    const char *text;

    uint16_t more, stride;
} UnpluggedRule;

#define ON(reg) .offset = (reg)
#define ON_MATCH(reg, these, are) ON(reg), .mask = (these), .match = (are)
#define ON_SET(reg, these) ON_MATCH(reg, these, these)
#define ON_CLEAR(reg, these) ON_MATCH(reg, these, 0)
#define WHILE(reg, these) .guard = (reg), .guard_bits = (these)

#define DOES(what, reg, these) \
    .action = UNPLUGGED_##what, .target = (reg), .bits = (these)
#define SETS(reg, these) DOES(SET, reg, these)
#define CLEARS(reg, these) DOES(CLEAR, reg, these)
#define LOADS(reg, value) DOES(LOAD, reg, value)
#define CLEARS_WRITTEN(reg, these) DOES(CLEAR_WRITTEN, reg, these)
#define TOGGLES_WRITTEN(reg, these) DOES(TOGGLE_WRITTEN, reg, these)
#define RESETS .action = UNPLUGGED_RESET
#define LACKS(what) .action = UNPLUGGED_LOG, .text = (what)

/* The bit that enables each of @flags lies @shift bits above it. */
typedef struct UnpluggedInterrupt {
    uint16_t status;
    uint32_t flags;
    uint16_t enable;
    int8_t shift;
    uint8_t line;
} UnpluggedInterrupt;

typedef struct UnpluggedModel UnpluggedModel;

struct UnpluggedModel {
    const UnpluggedRegister *registers;
    const UnpluggedRule *rules;
    const UnpluggedInterrupt *interrupts;

    /* The rest is optional, as are the rules and the interrupts. */
    const UnpluggedModel *(*version)(STM32BlockState *block);
    void (*realize)(STM32BlockState *block);
    void (*written)(STM32BlockState *block, hwaddr offset);
};

#define REGISTERS(...) \
    .registers = (const UnpluggedRegister[]) { __VA_ARGS__, { } }
#define RULES(...) .rules = (const UnpluggedRule[]) { __VA_ARGS__, { } }
#define INTERRUPTS(...) \
    .interrupts = (const UnpluggedInterrupt[]) { __VA_ARGS__, { } }

#define UNPLUGGED_REG(block, offset) ((block)->regs[(offset) / 4])

#define TYPE_STM32_UNPLUGGED "stm32-unplugged"

void stm32_unplugged_class_init(ObjectClass *klass, ClassData model);

#define UNPLUGGED_TYPE(type, model) {           \
    .name = (type),                             \
    .parent = TYPE_STM32_UNPLUGGED,             \
    .class_init = stm32_unplugged_class_init,   \
    .class_data = (void *)&(model),             \
}

#endif
