/*
 * Reckon with times and dates as an STM32's RTC_TR and RTC_DR hold them
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "qemu/bcd.h"
#include "calendar.h"

/* An alarm has these too, each with a bit above it that masks it. */
FIELD(TR, SECOND, 0, 7)
FIELD(TR, MINUTE, 8, 7)
FIELD(TR, HOUR, 16, 6)
FIELD(TR, PM, 22, 1)
FIELD(DR, DAY, 0, 6)
FIELD(DR, MONTH, 8, 5)
FIELD(DR, WEEKDAY, 13, 3)
FIELD(DR, YEAR, 16, 8)
FIELD(ALARM, DAY, 24, 6)
FIELD(ALARM, WEEKDAY, 24, 4)
FIELD(ALARM, WDSEL, 30, 1)
FIELD(ALARM, MSK4, 31, 1)

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR };

/* The RTC takes every fourth year for a leap year. */
#define DAYS_PER_CENTURY 36525

/* No day of the month stays away for longer. */
#define DAYS_TO_SEARCH 63

/* The bytes of TR, and of an alarm */
static const struct {
    unsigned unit;
    unsigned values;
} time_fields[] = { { 1, 60 }, { MINUTE, 60 }, { HOUR, 24 } };

static unsigned decode_time(const STM32Calendar *calendar)
{
    uint32_t time = calendar->time;
    unsigned hour = from_bcd(FIELD_EX32(time, TR, HOUR));

    if (calendar->has_12_hours) {
        hour = hour % 12 + 12 * FIELD_EX32(time, TR, PM);
    }
    return hour * HOUR + from_bcd(FIELD_EX32(time, TR, MINUTE)) * MINUTE +
           from_bcd(FIELD_EX32(time, TR, SECOND));
}

static uint32_t encode_time(const STM32Calendar *calendar, unsigned seconds)
{
    unsigned hour = seconds / HOUR;
    uint32_t time = 0;

    if (calendar->has_12_hours) {
        time = FIELD_DP32(time, TR, PM, hour >= 12);
        hour = hour % 12 ?: 12;
    }
    time = FIELD_DP32(time, TR, HOUR, to_bcd(hour));
    time = FIELD_DP32(time, TR, MINUTE, to_bcd(seconds / MINUTE % 60));
    return FIELD_DP32(time, TR, SECOND, to_bcd(seconds % MINUTE));
}

static uint32_t add_days(uint32_t date, uint64_t days)
{
    unsigned day = from_bcd(FIELD_EX32(date, DR, DAY));
    unsigned month = from_bcd(FIELD_EX32(date, DR, MONTH));
    unsigned year = from_bcd(FIELD_EX32(date, DR, YEAR)) % 100;
    unsigned weekday = FIELD_EX32(date, DR, WEEKDAY);
    GDate reckoned;

    if (!days) {
        return date;
    }
    month = MIN(MAX(month, 1), 12);
    day = MIN(MAX(day, 1), g_date_get_days_in_month(month, 2000 + year));
    g_date_clear(&reckoned, 1);
    g_date_set_dmy(&reckoned, day, month, 2000 + year);
    g_date_add_days(&reckoned, days % DAYS_PER_CENTURY);
    if (g_date_get_year(&reckoned) >= 2100) {
        g_date_subtract_days(&reckoned, DAYS_PER_CENTURY);
    }

    date = FIELD_DP32(0, DR, DAY, to_bcd(g_date_get_day(&reckoned)));
    date = FIELD_DP32(date, DR, MONTH, to_bcd(g_date_get_month(&reckoned)));
    date = FIELD_DP32(date, DR, YEAR, to_bcd(g_date_get_year(&reckoned) % 100));
    return FIELD_DP32(date, DR, WEEKDAY, (weekday + days - 1) % 7 + 1);
}

void stm32_calendar_add(STM32Calendar *calendar, uint64_t seconds)
{
    if (seconds) {
        seconds += decode_time(calendar);
        calendar->time = encode_time(calendar, seconds % DAY);
        calendar->date = add_days(calendar->date, seconds / DAY);
    }
}

static bool date_matches(uint32_t date, uint32_t alarm)
{
    if (FIELD_EX32(alarm, ALARM, MSK4)) {
        return true;
    }
    return FIELD_EX32(alarm, ALARM, WDSEL)
        ? FIELD_EX32(alarm, ALARM, WEEKDAY) == FIELD_EX32(date, DR, WEEKDAY)
        : FIELD_EX32(alarm, ALARM, DAY) == FIELD_EX32(date, DR, DAY);
}

static bool field_matches(uint32_t time, uint32_t alarm, unsigned field)
{
    return extract32(alarm, field * 8 + 7, 1) ||
           !extract32(time ^ alarm, field * 8, 7);
}

bool stm32_calendar_matches(const STM32Calendar *calendar, uint32_t alarm)
{
    for (unsigned field = 0; field < ARRAY_SIZE(time_fields); field++) {
        if (!field_matches(calendar->time, alarm, field)) {
            return false;
        }
    }
    return date_matches(calendar->date, alarm);
}

/* Firmware can ask for a minute 61, or for an hour 0 of 12. */
static bool field_can_match(const STM32Calendar *calendar, uint32_t alarm,
                            unsigned field)
{
    for (unsigned value = 0; value < time_fields[field].values; value++) {
        uint32_t time = encode_time(calendar, value * time_fields[field].unit);

        if (field_matches(time, alarm, field)) {
            return true;
        }
    }
    return false;
}

/* The first second of a day from @from on that matches, or at least DAY */
static unsigned first_match(const STM32Calendar *calendar, uint32_t alarm,
                            unsigned from)
{
    int field = ARRAY_SIZE(time_fields) - 1;

    while (from < DAY && field >= 0) {
        if (field_matches(encode_time(calendar, from), alarm, field)) {
            field--;
        } else {
            from = QEMU_ALIGN_UP(from + 1, time_fields[field].unit);
            field = ARRAY_SIZE(time_fields) - 1;
        }
    }
    return from;
}

uint32_t stm32_calendar_seconds_to(const STM32Calendar *calendar,
                                   uint32_t alarm)
{
    STM32Calendar next = *calendar;
    unsigned start;

    for (unsigned field = 0; field < ARRAY_SIZE(time_fields); field++) {
        if (!field_can_match(calendar, alarm, field)) {
            return 0;
        }
    }
    stm32_calendar_add(&next, 1);
    start = decode_time(&next);
    for (unsigned day = 0; day < DAYS_TO_SEARCH; day++) {
        if (date_matches(next.date, alarm)) {
            unsigned match = first_match(calendar, alarm, day ? 0 : start);

            if (match < DAY) {
                return day * DAY + match - start + 1;
            }
        }
        next.date = add_days(next.date, 1);
    }
    return 0;
}
