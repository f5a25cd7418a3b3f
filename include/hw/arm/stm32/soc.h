/*
 * An STM32, built from its table
 *
 * Its children are "armv7m" and a block for each row, by the row's name.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_SOC_H
#define HW_ARM_STM32_SOC_H

#include "hw/arm/armv7m.h"
#include "hw/arm/stm32/block.h"
#include "qemu/notify.h"

#define TYPE_STM32_SOC "stm32-soc"
OBJECT_DECLARE_SIMPLE_TYPE(STM32SocState, STM32_SOC)

#define STM32_MAX_IRQS 128

/* What the SoC's pin_notifiers get when bits of a port's IDR change */
typedef struct STM32PinChange {
    unsigned port;      /* 0 is port A */
    uint16_t changed;
    uint16_t levels;
} STM32PinChange;

/* What the board and the user have chosen */
typedef struct STM32SocConfig {
    STM32Mcu mcu;
    uint32_t hse_frequency;
    bool strict;
    char *console;      /* a USART's name, or NULL */
    char *flash;        /* a drive's ID, or NULL */

    /* For the boards that a stock QEMU has too; see stm32_rcc_is_stock() */
    uint32_t stock_hclk;
    const STM32Peripheral *extras;
} STM32SocConfig;

struct STM32SocState {
    SysBusDevice parent_obj;

    STM32SocConfig config;      /* set before realize */

    ARMv7MState armv7m;
    MemoryRegion sram;
    MemoryRegion second_sram;   /* if the line has one */
    Clock *cpu_clock;
    Clock *systick_clock;

    GPtrArray *blocks;          /* in the order of their rows */
    GSList *irq_sources[STM32_MAX_IRQS];    /* the blocks on each line */
    qemu_irq irqs[STM32_MAX_IRQS];
    STM32BlockState *rcc;
    NotifierList pin_notifiers;
    NotifierList outside_notifiers; /* the same, for what drives the pins */
    uint64_t accesses;          /* to any block: see polling.h */
    NotifierList timer_notifiers;   /* see trigger.h */

    /* The cause of the reset that is under way, or else of the next */
    uint32_t reset_cause;

    uint8_t saved_code[sizeof_field(STM32Mcu, code)];
    uint32_t saved_hse_frequency;
};

/* NULL if this MCU has none of that name, which may be in any case */
STM32BlockState *stm32_soc_block(STM32SocState *soc, const char *name);

/* Walk the blocks whose model is @type: give NULL first, then the last one. */
STM32BlockState *stm32_soc_next_block(STM32SocState *soc, const char *type,
                                      STM32BlockState *previous);

/* Give the NVIC the level of a line: high if any block raises it. */
void stm32_soc_update_irq(STM32SocState *soc, int irq);

/* Call this just before asking QEMU for a system reset. */
void stm32_soc_set_reset_cause(STM32SocState *soc, STM32Reset cause);

/* Snapshots know a memory by this. @kind is "flash", "sram" or "ccm". */
char *stm32_soc_memory_name(STM32SocState *soc, const char *kind);

static inline bool stm32_soc_has(const STM32SocState *soc, uint32_t trait)
{
    return soc->config.mcu.line->traits & trait;
}

#endif
