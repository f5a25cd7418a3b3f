/*
 * STM32 ADC: what the sequencer and the versions of the registers share
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_ADC_H
#define HW_ARM_STM32_ADC_H

#include "hw/arm/stm32/block.h"
#include "hw/arm/stm32/dma.h"
#include "hw/arm/stm32/trigger.h"
#include "hw/qemu-compat.h"
#include "qemu/notify.h"
#include "qemu/timer.h"

OBJECT_DECLARE_SIMPLE_TYPE(STM32AdcState, STM32_ADC)

#define ADC_STATUS 0        /* SR, or the L4's ISR */
#define ADC_BITS 12
#define ADC_MAX_RANKS 16
#define ADC_MAX_SLAVES 2
#define ADC_ANY_CHANNEL (-1)

typedef enum STM32AdcGroupId {
    ADC_REGULAR,
    ADC_INJECTED,
    ADC_GROUPS
} STM32AdcGroupId;

typedef struct STM32AdcGroupSetup {
    uint8_t channels[ADC_MAX_RANKS];
    uint8_t length;
    uint8_t burst;          /* conversions for each start */
    STM32Trigger trigger;   /* 0 unless the group is waiting for one */
    bool is_continuous;
    bool is_watched;

    /* The flags that each conversion sets, and that the last one sets too */
    uint32_t each_flags;
    uint32_t last_flags;
} STM32AdcGroupSetup;

/* What the registers ask for, in any version */
typedef struct STM32AdcSetup {
    STM32AdcGroupSetup groups[ADC_GROUPS];
    bool is_on;
    bool injects_after_regular;
    uint32_t interrupts;    /* as flags */

    bool uses_dma;
    bool stops_with_dma;

    uint8_t slaves;         /* the next ADCs, which convert along with it */
    bool packs_slave;       /* in the upper half of each item for DMA */
    hwaddr dma_register;

    int watched_channel;
    uint16_t low, high;
    uint32_t watchdog_flag;
} STM32AdcSetup;

typedef struct STM32AdcVersion {
    const STM32Register *layout;
    size_t num_regs;
    uint8_t dr, jdr1;
    uint32_t eoc;

    void (*decode)(STM32AdcState *s, STM32AdcSetup *setup);
    void (*write)(STM32AdcState *s, unsigned reg, uint32_t value);

    /* What a data register holds after a conversion of @channel gave @raw */
    uint16_t (*format)(STM32AdcState *s, STM32AdcGroupId id, unsigned rank,
                       unsigned channel, uint32_t raw);

    /* Optional: a group has stopped by itself. */
    void (*stopped)(STM32AdcState *s, STM32AdcGroupId id);
} STM32AdcVersion;

typedef struct STM32AdcGroup {
    int64_t start_ns;       /* of the next conversions, or INT64_MAX */
    int64_t saved_wait_ns;
    int64_t period_ns;      /* of its trigger, or 0 */
    uint8_t rank;
} STM32AdcGroup;

struct STM32AdcState {
    STM32BlockState parent_obj;

    const STM32AdcVersion *version;
    STM32BlockState *common;    /* NULL on the F1 */
    STM32AdcState *slaves[ADC_MAX_SLAVES];
    STM32DMARequest request;
    Notifier timer_changed;
    QEMUTimer timer;

    STM32AdcGroup groups[ADC_GROUPS];
    uint32_t rest_ns;
    uint8_t polls;
    bool result_is_unread;
};

extern const STM32AdcVersion stm32_adc_f1, stm32_adc_f4, stm32_adc_l4;

/* adc.c */
void stm32_adc_start(STM32AdcState *s, STM32AdcGroupId id);
void stm32_adc_stop(STM32AdcState *s, STM32AdcGroupId id);

/* common.c: CCR, which has these fields in both versions */
FIELD(ADC_CCR, MULTI, 0, 5)
FIELD(ADC_CCR, DMA_GOES_ON, 13, 1)
FIELD(ADC_CCR, DMA_MODE, 14, 2)

uint32_t stm32_adc_ccr(STM32AdcState *s);
void stm32_adc_decode_multi(STM32AdcState *s, STM32AdcSetup *setup);

/* inputs.c: ADC_BITS bits */
uint16_t stm32_adc_sample(STM32AdcState *s, unsigned channel);

/* f1-f4.c */
bool stm32_adc_f1_sensors_are_on(STM32AdcState *s);

#endif
