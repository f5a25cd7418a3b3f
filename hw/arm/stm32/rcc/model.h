/*
 * The RCC of an STM32: its state, and what differs between the families
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_RCC_MODEL_H
#define HW_ARM_STM32_RCC_MODEL_H

#include "hw/arm/stm32/rcc.h"
#include "hw/arm/stm32/soc.h"
#include "hw/qemu-compat.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32RccState, STM32_RCC)

/* The only register that is at the same offset in all of them */
#define RCC_CR 0

/* Fields that have the same place in all of them */
FIELD(CFGR, SW, 0, 2)
FIELD(CFGR, SWS, 2, 2)
FIELD(CFGR, HPRE, 4, 4)
FIELD(BDCR, RTCSEL, 8, 2)
FIELD(BDCR, RTCEN, 15, 1)
FIELD(BDCR, BDRST, 16, 1)

/* PLL2 is the PLLI2S or the PLLSAI1, and PLL3 the PLLSAI or the PLLSAI2. */
typedef enum STM32Source {
    NO_SOURCE, LSI, LSE, MSI, HSI, HSE, PLL, PLL2, PLL3,
    SOURCE_COUNT,
    /* For a peripheral that can choose its clock */
    OWN_BUS, SYSCLK,
} STM32Source;

/* The masks are 0 where the family lacks it. */
typedef struct STM32Oscillator {
    unsigned reg;
    uint32_t on;
    uint32_t ready;
    uint32_t flag;      /* among the interrupt flags */
} STM32Oscillator;

/* The input is the one after the divider. The F1 has 0 for the VCO. */
typedef enum { PLL_INPUT, PLL_VCO, PLL_OUTPUT, PLL_STAGES } STM32PllStage;

typedef struct STM32Pll {
    STM32Source source;
    uint64_t hz[PLL_STAGES];
    bool output_is_off;     /* the L4's, where only the others are wanted */
} STM32Pll;

/* Bits that cannot change while @pll is on */
typedef struct STM32PllSetting {
    STM32Source pll;
    unsigned reg;
    uint32_t mask;
} STM32PllSetting;

/* Where a group of bits starts */
typedef struct STM32Bits {
    unsigned reg;
    unsigned shift;
} STM32Bits;

/* A bus's registers, or RCC_CR for one that it lacks */
typedef struct STM32BusRegisters {
    unsigned enable;
    unsigned reset;
    unsigned enable_in_sleep;
} STM32BusRegisters;

typedef struct STM32RccModel {
    const STM32Register *layout;
    size_t num_regs;
    unsigned cfgr, bdcr, csr;
    unsigned ppre1_shift, ppre2_shift;
    uint32_t rmvf;          /* it clears the bits of CSR that are above it */
    STM32Bits irq_flags, irq_enables, irq_clears;
    STM32BusRegisters buses[STM32_BUS_COUNT];

    uint32_t lsi_hz, hsi_hz;
    STM32Oscillator oscillators[SOURCE_COUNT];
    STM32Source sysclk_sources[4];      /* by the value of SW */
    STM32PllSetting pll_settings[3];

    STM32Pll (*decode_pll)(const STM32RccState *s);
    /* What the HSE is divided by for the RTC, or 0 if it does not get there */
    unsigned (*rtc_divider)(const STM32RccState *s);

    /* The rest is optional. */

    /* Make a copy of the family's model and layout suit the line. */
    void (*adapt)(STM32RccState *s);
    /* In place of stm32_block_store() */
    void (*store)(STM32RccState *s, unsigned reg, uint32_t value);
    uint32_t (*msi_hz)(const STM32RccState *s);
    /* The most that the timers' clock can be faster than its APB; else 2 */
    unsigned (*timer_factor)(const STM32RccState *s);
    STM32Source (*source_of)(const STM32RccState *s, const char *peripheral);
    /* The value of SW after Stop mode; else 0 */
    unsigned (*wakes_on)(const STM32RccState *s);
} STM32RccModel;

struct STM32RccState {
    STM32BlockState parent_obj;

    STM32RccModel model;
    STM32Register *layout;
    uint64_t hse_frequency;     /* the L4's property, or 0 */
    bool pll_runs;
    bool warned_of_pll;

    bool clock_is_set;
    bool backup_access;
    bool stopped;
};

extern const STM32RccModel stm32f1_rcc_model;
extern const STM32RccModel stm32f2_f4_rcc_model;
extern const STM32RccModel stm32l4_rcc_model;

/* clocks.c */

/* The rate of @source while it runs */
uint64_t stm32_rcc_source_hz(const STM32RccState *s, STM32Source source);
bool stm32_rcc_is_ready(const STM32RccState *s, STM32Source source);
/* Give the CPU and each block the rate that the registers say. */
void stm32_rcc_update_clocks(STM32RccState *s);
/* Log it if @block's bus runs faster than the datasheet allows. */
void stm32_rcc_check_bus(STM32RccState *s, STM32BlockState *block);

#endif
