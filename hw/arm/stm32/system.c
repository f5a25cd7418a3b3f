/*
 * What vendor firmware needs of an STM32F on its way to the SPI bus
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "flash.h"
#include "hw/arm/stm32/debug.h"
#include "hw/arm/stm32/signature.h"
#include "hw/arm/stm32/system.h"
#include "hw/arm/stm32/timer.h"
#include "hw/qdev-clock.h"
#include "hw/qdev-properties.h"
#include "pwr.h"
#include "spi-wiring.h"

#define PWR_BASE 0x40007000
#define RCC_IRQ 5

typedef struct STM32Chip {
    hwaddr rcc;
    hwaddr flash_interface;
    uint32_t idcode;
    STM32Signature signature;
    const STM32TimerInfo *timers;
    size_t num_timers;
    bool (*wire_spi)(DeviceState *soc, DeviceState *armv7m, Error **errp);
} STM32Chip;

static const STM32TimerInfo f1_timers[] = {
    /* name    base        clock          IRQ channels */
    { "tim1",  0x40012c00, "apb2-timers", 24, 4, STM32_TIMER_ADVANCED },
    { "tim2",  0x40000000, "apb1-timers", 28, 4 },
    { "tim3",  0x40000400, "apb1-timers", 29, 4 },
    { "tim4",  0x40000800, "apb1-timers", 30, 4 },
    { "tim6",  0x40001000, "apb1-timers", 54, 0 },
    { "tim7",  0x40001400, "apb1-timers", 55, 0 },
    { "tim15", 0x40014000, "apb2-timers", 24, 2, STM32_TIMER_ADVANCED },
    { "tim16", 0x40014400, "apb2-timers", 25, 1, STM32_TIMER_ADVANCED },
    { "tim17", 0x40014800, "apb2-timers", 26, 1, STM32_TIMER_ADVANCED },
};

/* Snapshots know timers by their order, and the oldest have the first four */
static const STM32TimerInfo f2_timers[] = {
    { "tim2",  0x40000000, "tim2-5",      28, 4, STM32_TIMER_32_BITS },
    { "tim3",  0x40000400, "tim2-5",      29, 4 },
    { "tim4",  0x40000800, "tim2-5",      30, 4 },
    { "tim5",  0x40000c00, "tim2-5",      50, 4, STM32_TIMER_32_BITS },
    { "tim1",  0x40010000, "apb2-timers", 24, 4, STM32_TIMER_ADVANCED },
    { "tim6",  0x40001000, "apb1-timers", 54, 0 },
    { "tim7",  0x40001400, "apb1-timers", 55, 0 },
    { "tim8",  0x40010400, "apb2-timers", 43, 4, STM32_TIMER_ADVANCED },
    { "tim9",  0x40014000, "apb2-timers", 24, 2 },
    { "tim10", 0x40014400, "apb2-timers", 25, 1 },
    { "tim11", 0x40014800, "apb2-timers", 26, 1 },
    { "tim12", 0x40001800, "apb1-timers", 43, 2 },
    { "tim13", 0x40001c00, "apb1-timers", 44, 1 },
    { "tim14", 0x40002000, "apb1-timers", 45, 1 },
};

static const STM32Chip chips[] = {
    [STM32_F1] = {
        .rcc = 0x40021000,
        .flash_interface = 0x40022000,
        .idcode = 0x10010420,
        .signature = { .base = 0x1ffff400, .uid = 0x1ffff7e8,
                       .flash_size = 0x1ffff7e0, .flash_kib = 128 },
        .timers = f1_timers,
        .num_timers = ARRAY_SIZE(f1_timers),
        .wire_spi = stm32f100_wire_spi,
    },
    [STM32_F2] = {
        .rcc = 0x40023800,
        .flash_interface = 0x40023c00,
        .idcode = 0x20036411,
        .signature = { .base = 0x1fff7800, .uid = 0x1fff7a10,
                       .flash_size = 0x1fff7a22, .flash_kib = 1024 },
        .timers = f2_timers,
        .num_timers = ARRAY_SIZE(f2_timers),
        .wire_spi = stm32f205_wire_spi,
    },
    [STM32_F4] = {
        .rcc = 0x40023800,
        .flash_interface = 0x40023c00,
        .idcode = 0x10076413,
        .signature = { .base = 0x1fff7800, .uid = 0x1fff7a10,
                       .flash_size = 0x1fff7a22, .flash_kib = 1024,
                       .calibration = 0x1fff7a2a },
        .timers = f2_timers,
        .num_timers = ARRAY_SIZE(f2_timers),
        .wire_spi = stm32f405_wire_spi,
    },
};

void stm32_system_init(Object *soc, STM32FRccState *rcc, STM32Family family)
{
    object_initialize_child(soc, "rcc", rcc, TYPE_STM32F_RCC);
    qdev_prop_set_uint8(DEVICE(rcc), "family", family);
    object_property_add_alias(soc, "hse-frequency", OBJECT(rcc),
                              "hse-frequency");
}

static void connect_named(DeviceState *from, const char *output,
                          DeviceState *to, const char *input)
{
    qdev_connect_gpio_out_named(from, output, 0,
                                qdev_get_gpio_in_named(to, input, 0));
}

static bool stm32_system_add_rcc(DeviceState *soc, DeviceState *armv7m,
                                 DeviceState *rcc, hwaddr base, Error **errp)
{
    SysBusDevice *busdev = SYS_BUS_DEVICE(rcc);

    qdev_connect_clock_in(rcc, "boardclk", qdev_get_clock_in(soc, "sysclk"));
    if (!sysbus_realize(busdev, errp)) {
        return false;
    }
    sysbus_mmio_map(busdev, 0, base);
    sysbus_connect_irq(busdev, 0, qdev_get_gpio_in(armv7m, RCC_IRQ));
    connect_named(armv7m, "SYSRESETREQ", rcc, "sysresetreq");
    return true;
}

static bool stm32_system_add_pwr(DeviceState *soc, DeviceState *rcc,
                                 STM32Family family, Error **errp)
{
    DeviceState *pwr = qdev_new(TYPE_STM32F_PWR);

    qdev_prop_set_uint8(pwr, "family", family);
    if (!stm32_block_add(soc, "pwr", pwr, PWR_BASE, errp)) {
        return false;
    }
    connect_named(pwr, "backup-access", rcc, "backup-access");
    connect_named(rcc, "pll-ready", pwr, "pll-ready");
    return true;
}

static bool stm32_system_add_flash(DeviceState *soc, STM32Family family,
                                   hwaddr base, Error **errp)
{
    DeviceState *flash = qdev_new(TYPE_STM32F_FLASH);

    qdev_prop_set_uint8(flash, "family", family);
    return stm32_block_add(soc, "flash-interface", flash, base, errp);
}

bool stm32_system_realize(DeviceState *soc, DeviceState *armv7m,
                          STM32FRccState *rcc, Error **errp)
{
    STM32Family family = rcc->family;
    const STM32Chip *chip = &chips[family];

    return stm32_system_add_rcc(soc, armv7m, DEVICE(rcc), chip->rcc, errp) &&
           stm32_system_add_pwr(soc, DEVICE(rcc), family, errp) &&
           stm32_system_add_flash(soc, family, chip->flash_interface, errp) &&
           stm32_signature_create(soc, &chip->signature, errp) &&
           stm32_debug_create(soc, armv7m, chip->idcode, errp) &&
           stm32_timers_create(soc, armv7m, DEVICE(rcc), chip->timers,
                               chip->num_timers, errp) &&
           chip->wire_spi(soc, armv7m, errp);
}
