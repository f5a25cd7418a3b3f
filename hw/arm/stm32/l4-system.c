/*
 * What vendor firmware needs of an STM32L4 on its way to the SPI bus
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/block.h"
#include "hw/arm/stm32/debug.h"
#include "hw/arm/stm32/l4.h"
#include "hw/arm/stm32/signature.h"
#include "hw/arm/stm32/timer.h"
#include "hw/gpio/stm32_gpio.h"
#include "hw/qdev-properties.h"
#include "qapi/error.h"
#include "qemu/units.h"
#include "spi-wiring.h"

#define PWR_BASE 0x40007000
#define FLASH_INTERFACE_BASE 0x40022000
#define IDCODE 0x10076415

#define HSE_MIN_HZ 4000000
#define HSE_MAX_HZ 48000000

static const STM32TimerInfo timers[] = {
    /* name    base        clock          IRQ channels */
    { "tim1",  0x40012c00, "apb2-timers", 24, 4, STM32_TIMER_ADVANCED },
    { "tim2",  0x40000000, "apb1-timers", 28, 4, STM32_TIMER_32_BITS },
    { "tim3",  0x40000400, "apb1-timers", 29, 4 },
    { "tim4",  0x40000800, "apb1-timers", 30, 4 },
    { "tim5",  0x40000c00, "apb1-timers", 50, 4, STM32_TIMER_32_BITS },
    { "tim6",  0x40001000, "apb1-timers", 54, 0 },
    { "tim7",  0x40001400, "apb1-timers", 55, 0 },
    { "tim8",  0x40013400, "apb2-timers", 43, 4, STM32_TIMER_ADVANCED },
    { "tim15", 0x40014000, "apb2-timers", 24, 2, STM32_TIMER_ADVANCED },
    { "tim16", 0x40014400, "apb2-timers", 25, 1, STM32_TIMER_ADVANCED },
    { "tim17", 0x40014800, "apb2-timers", 26, 1, STM32_TIMER_ADVANCED },
};

bool stm32l4x5_set_crystal(Stm32l4x5SocState *soc, uint32_t hz, Error **errp)
{
    if (hz < HSE_MIN_HZ || hz > HSE_MAX_HZ) {
        error_setg(errp, "hse-frequency is from %d to %d Hz on the STM32L4",
                   HSE_MIN_HZ, HSE_MAX_HZ);
        return false;
    }
    /* The RCC's own property, given with -global, still holds */
    if (!qdev_find_global_prop(OBJECT(&soc->rcc), "hse_frequency")) {
        qdev_prop_set_uint64(DEVICE(&soc->rcc), "hse_frequency", hz);
    }
    return true;
}

static bool stm32l4x5_add_timers(DeviceState *soc, DeviceState *armv7m,
                                 Error **errp)
{
    DeviceState *clocks = qdev_new(TYPE_STM32L4X5_CLOCKS);

    object_property_add_child(OBJECT(soc), "clocks", OBJECT(clocks));
    return sysbus_realize_and_unref(SYS_BUS_DEVICE(clocks), errp) &&
           stm32_timers_create(soc, armv7m, clocks, timers, ARRAY_SIZE(timers),
                               errp);
}

bool stm32l4x5_system_realize(Stm32l4x5SocState *s, Error **errp)
{
    DeviceState *soc = DEVICE(s);
    DeviceState *armv7m = DEVICE(&s->armv7m);
    const STM32Signature signature = {
        .base = 0x1fff7400,
        .uid = 0x1fff7590,
        .flash_size = 0x1fff75e0,
        .flash_kib = STM32L4X5_SOC_GET_CLASS(s)->flash_size / KiB,
    };

    for (int i = 0; i < NUM_GPIOS; i++) {
        stm32_gpio_add_l4_pads(DEVICE(&s->gpio[i]));
    }
    return stm32_block_add(soc, "pwr", qdev_new(TYPE_STM32L4X5_PWR), PWR_BASE,
                           errp) &&
           stm32_block_add(soc, "flash-interface",
                           qdev_new(TYPE_STM32L4X5_FLASH),
                           FLASH_INTERFACE_BASE, errp) &&
           stm32_signature_create(soc, &signature, errp) &&
           stm32_debug_create(soc, armv7m, IDCODE, errp) &&
           stm32l4x5_add_timers(soc, armv7m, errp) &&
           stm32l4x5_wire_spi(soc, armv7m, errp);
}
