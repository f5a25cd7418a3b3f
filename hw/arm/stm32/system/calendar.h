/*
 * Reckon with times and dates as an STM32's RTC_TR and RTC_DR hold them
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_SYSTEM_CALENDAR_H
#define HW_ARM_STM32_SYSTEM_CALENDAR_H

/* Firmware can put any bits here. A field is mended when it next changes. */
typedef struct STM32Calendar {
    uint32_t time;
    uint32_t date;
    bool has_12_hours;
} STM32Calendar;

void stm32_calendar_add(STM32Calendar *calendar, uint64_t seconds);

/* @alarm is the value of an RTC_ALRMxR. */
bool stm32_calendar_matches(const STM32Calendar *calendar, uint32_t alarm);

/* The seconds until it next matches, or 0 if it never will */
uint32_t stm32_calendar_seconds_to(const STM32Calendar *calendar,
                                   uint32_t alarm);

#endif
