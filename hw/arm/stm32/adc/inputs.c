/*
 * STM32 ADC: what each channel measures
 *
 * The supply and the battery have 3.3 V, every pin has half of that, and the
 * die is at 25 degrees.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/flash.h"
#include "hw/arm/stm32/soc.h"
#include "qemu/log.h"
#include "adc.h"

#define FULL_SCALE ((1 << ADC_BITS) - 1)
#define SUPPLY_MV 3300
#define OVER_SUPPLY(n) (((n) + SUPPLY_MV / 2) / SUPPLY_MV)
#define FROM_MV(mv) OVER_SUPPLY((mv) * FULL_SCALE)

/* The factory measures at 30 and at 110 degrees, and the L4 with 3.0 V. */
#define AT_25_DEGREES(cal1, cal2) ((cal1) - ((cal2) - (cal1)) * 5 / 80)
#define FROM_3_VOLTS(reading) OVER_SUPPLY((reading) * 3000)

#define F4_TEMPERATURE AT_25_DEGREES(STM32_F4_TS_CAL1, STM32_F4_TS_CAL2)
#define L4_TEMPERATURE AT_25_DEGREES(STM32_L4_TS_CAL1, STM32_L4_TS_CAL2)

#define ADC1 BIT(1)
#define ADC3 BIT(3)

typedef struct Sensor {
    uint8_t adcs;
    uint8_t channel;
    uint16_t reading;
    uint8_t ccr_bit;
    const char *bit_name;
} Sensor;

/* The F1 has no calibration values, so these are the datasheets' typical. */
static const Sensor f100_sensors[] = {
    { ADC1, 16, FROM_MV(1410), 0, "TSVREFE" },
    { ADC1, 17, FROM_MV(1200), 0, "TSVREFE" },
    { }
};

static const Sensor f103_sensors[] = {
    { ADC1, 16, FROM_MV(1430), 0, "TSVREFE" },
    { ADC1, 17, FROM_MV(1200), 0, "TSVREFE" },
    { }
};

static const Sensor f405_sensors[] = {
    { ADC1, 16, F4_TEMPERATURE, 23, "TSVREFE" },
    { ADC1, 17, STM32_F4_VREFINT_CAL, 23, "TSVREFE" },
    { ADC1, 18, FROM_MV(SUPPLY_MV / 2), 22, "VBATE" },
    { }
};

/* The battery and the temperature share a channel, and the battery wins. */
static const Sensor later_f4_sensors[] = {
    { ADC1, 16, F4_TEMPERATURE, 23, "TSVREFE" },
    { ADC1, 17, STM32_F4_VREFINT_CAL, 23, "TSVREFE" },
    { ADC1, 18, FROM_MV(SUPPLY_MV / 4), 22, "VBATE" },
    { ADC1, 18, F4_TEMPERATURE, 23, "TSVREFE" },
    { }
};

static const Sensor l4_sensors[] = {
    { ADC1, 0, FROM_3_VOLTS(STM32_L4_VREFINT_CAL), 22, "VREFEN" },
    { ADC1 | ADC3, 17, FROM_3_VOLTS(L4_TEMPERATURE), 23, "CH17SEL" },
    { ADC1 | ADC3, 18, FROM_MV(SUPPLY_MV / 3), 24, "CH18SEL" },
    { }
};

static const Sensor *sensors_of(STM32BlockState *block)
{
    switch (block->family) {
    case STM32_F1:
        return stm32_soc_has(block->soc, STM32_VALUE_LINE) ? f100_sensors
                                                           : f103_sensors;
    case STM32_L4:
        return l4_sensors;
    default:
        return stm32_soc_has(block->soc, STM32_PCROP) ? later_f4_sensors
                                                      : f405_sensors;
    }
}

static bool is_on(STM32AdcState *s, const Sensor *sensor)
{
    return s->common ? extract32(stm32_adc_ccr(s), sensor->ccr_bit, 1)
                     : stm32_adc_f1_sensors_are_on(s);
}

uint16_t stm32_adc_sample(STM32AdcState *s, unsigned channel)
{
    STM32BlockState *block = &s->parent_obj;
    const Sensor *unpowered = NULL;

    for (const Sensor *sensor = sensors_of(block); sensor->adcs; sensor++) {
        if (sensor->channel == channel &&
            sensor->adcs & BIT(stm32_block_number(block))) {
            if (is_on(s, sensor)) {
                return sensor->reading;
            }
            unpowered = sensor;
        }
    }
    if (unpowered) {
        stm32_block_log(block, LOG_GUEST_ERROR, "channel %u reads 0, since %s "
                        "is clear", channel, unpowered->bit_name);
        return 0;
    }
    return FROM_MV(SUPPLY_MV / 2);
}
