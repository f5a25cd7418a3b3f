/*
 * What the registers of an STM32's PWR say about its low-power modes
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_SYSTEM_PWR_H
#define HW_ARM_STM32_SYSTEM_PWR_H

#include "low-power.h"

STM32LowPower *stm32_pwr_low_power(STM32SocState *soc);

/* The mode that a deep sleep of the CPU leads to */
STM32PowerMode stm32_pwr_chosen_mode(STM32SocState *soc);

/* Whether Standby keeps the backup SRAM, or the L4's SRAM2 */
bool stm32_pwr_retains_sram(STM32SocState *soc);

/* Whether the RTC's next signal, or an edge on a pin, would end Standby */
bool stm32_pwr_heeds_rtc(STM32SocState *soc);
bool stm32_pwr_heeds_a_pin(STM32SocState *soc);

/* The MCU has entered Standby or Shutdown. */
void stm32_pwr_note_standby(STM32SocState *soc);

void stm32_pwr_note_end_of_stop(STM32SocState *soc);

/* One of the RTC's signals has risen, and none was high before. */
void stm32_pwr_note_rtc_signal(STM32SocState *soc);

#endif
