/*
 * An STM32 as data: its memories, its limits, and a row for each peripheral
 *
 * The tables are in hw/arm/stm32/mcus, and soc.c builds what they describe.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_MCU_H
#define HW_ARM_STM32_MCU_H

#define STM32_FLASH_BASE 0x08000000
#define STM32_SRAM_BASE 0x20000000
#define STM32_SECOND_SRAM_BASE 0x10000000

typedef enum STM32Family {
    STM32_F1,
    STM32_F2,
    STM32_F4,
    STM32_L4,
    STM32_FAMILY_COUNT
} STM32Family;

/* A peripheral's clock. Each bus has an enable and a reset register. */
typedef enum STM32ClockId {
    STM32_AHB1,
    STM32_AHB2,
    STM32_AHB3,
    STM32_APB1,
    STM32_APB1_2,       /* APB1, but with its bits in the L4's APB1ENR2 */
    STM32_APB2,
    STM32_BUS_COUNT,
    STM32_RTCCLK = STM32_BUS_COUNT,     /* as RCC_BDCR chooses and enables it */
    STM32_LSI,          /* whatever LSION says, since the IWDG forces it on */
} STM32ClockId;

/* In place of an enable or a reset bit */
#define STM32_NO_BIT (-1)

/* In place of an interrupt */
#define STM32_NO_IRQ (-1)

typedef enum STM32Signal {
    STM32_SIGNAL_NONE,  /* ends a list */
    STM32_RX,           /* a request for DMA to memory; an ADC's too */
    STM32_TX,           /* a request for DMA from memory */
    STM32_SECOND_TX,    /* the same, for the DAC's second channel */
    STM32_NSS,
    STM32_SCK,
    STM32_MISO,
    STM32_MOSI,
} STM32Signal;

/* Numbered as in the manuals: the F1's and L4's channels count from 1 */
typedef struct STM32DMARoute {
    uint8_t signal;
    uint8_t dma;
    uint8_t stream;     /* the F1's and L4's channel */
    uint8_t selection;  /* the F2's and F4's channel, the L4's request */
} STM32DMARoute;

typedef struct STM32Pin {
    uint8_t signal;
    uint8_t port;       /* 0 is port A */
    uint8_t number;
    uint8_t function;   /* on the F1, the peripheral's remap bit in AFIO_MAPR */
} STM32Pin;

typedef struct STM32Peripheral {
    const char *name;   /* as in the manual, in lower case; NULL ends a list */
    const char *model;  /* one of models.h */
    uint32_t base;
    uint32_t size;      /* 0 stands for the usual 1 KiB */
    uint32_t features;  /* the model's own flags, in models.h */

    uint8_t clock;      /* an STM32ClockId */
    int8_t enable_bit;
    int8_t reset_bit;

    uint8_t num_irqs;
    const int16_t *irqs;
    const STM32DMARoute *dma;   /* or NULL */
    const STM32Pin *pins;       /* or NULL */
} STM32Peripheral;

typedef struct STM32Range {
    uint32_t min;
    uint32_t max;
} STM32Range;

/* The datasheet's, in Hz, at the highest voltage and speed settings */
typedef struct STM32ClockLimits {
    uint32_t apb1;
    uint32_t apb2;
    STM32Range pll_input;
    STM32Range vco;         /* all 0 on the F1, which gives none */
    STM32Range pll_output;  /* its maximum is the CPU's */
} STM32ClockLimits;

/* The order codes that end in one of @packages and then @flash */
typedef struct STM32Size {
    const char *packages;
    char flash;
    uint16_t sram_kib;      /* at STM32_SRAM_BASE */
} STM32Size;

/* What sets a line apart within its family */
enum {
    STM32_VALUE_LINE = 1 << 0,      /* the F100 */
    STM32_OVERDRIVE = 1 << 1,       /* and PLLSAI: the F429 and F446 */
    STM32_PLLR = 1 << 2,            /* it can drive SYSCLK: the F446 */
    STM32_TWO_BANKS = 1 << 3,       /* of flash, always or by an option bit */
    STM32_PCROP = 1 << 4,           /* the F401 and all later F4s */
    STM32_TIMPRE = 1 << 5,          /* RCC_DCKCFGR: the same ones */
    STM32_PLLI2SM = 1 << 6,         /* the F411 and F446 */
};

#define STM32_MAX_SIZES 6
#define STM32_MAX_GROUPS 8

/* The MCUs of one name that are made from one die */
typedef struct STM32Line {
    const char *name;       /* such as "F407" */
    STM32Family family;
    uint32_t idcode;
    uint32_t traits;
    uint32_t second_sram_kib;   /* the F4's CCM, or the L4's SRAM2 */
    STM32Size sizes[STM32_MAX_SIZES];
    STM32ClockLimits limits;
    /* Sisters share lists. A row replaces an earlier one of the same name. */
    const STM32Peripheral *groups[STM32_MAX_GROUPS];
} STM32Line;

/* What an order code stands for */
typedef struct STM32Mcu {
    char code[sizeof("STM32F407VG")];
    const STM32Line *line;
    uint32_t flash_size;    /* in bytes, as is the next */
    uint32_t sram_size;
} STM32Mcu;

/* @code may be whole or its first 11 characters, in any case. */
bool stm32_mcu_find(const char *code, STM32Mcu *mcu, Error **errp);

/* What mcu=help shows */
void stm32_mcu_print_all(void);

#endif
