/*
 * STM32 GPIO: find the pins on which firmware talks to a flash that is not there
 *
 * This runs only under -d guest_errors, and only until every chip has been
 * reached. The guest sees nothing of it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "gpio-internal.h"
#include "hw/ssi/ssi-mistakes.h"
#include "qemu/bitmap.h"

#define NUM_PINS (STM32_GPIO_PORTS * STM32_GPIO_PINS)
#define TRAIL_LENGTH 64
#define NO_PIN (-1)

/* Pins are numbered through all ports, and one that floats counts as high. */
struct STM32GPIOTrail {
    DECLARE_BITMAP(low, NUM_PINS);
    uint8_t toggled[TRAIL_LENGTH];  /* a ring */
    uint64_t toggles;
    uint64_t fell_at[NUM_PINS];     /* a value of toggles */
    uint64_t last_fall;
    uint64_t last_fall_with_byte;
};

static void append_pin(GString *options, const char *property, int pin)
{
    g_string_append_printf(options, "%s%s=p%c%d", options->len ? "," : "",
                           property, 'a' + pin / STM32_GPIO_PINS,
                           pin % STM32_GPIO_PINS);
}

/* Of those that are low, the one that fell last, at or before @until */
static int find_chip_select(const STM32GPIOTrail *trail, uint64_t until)
{
    int found = NO_PIN;

    for (int pin = 0; pin < NUM_PINS; pin++) {
        if (test_bit(pin, trail->low) && trail->fell_at[pin] <= until &&
            (found == NO_PIN || trail->fell_at[pin] > trail->fell_at[found])) {
            found = pin;
        }
    }
    return found;
}

void stm32_gpio_note_stray_byte(STM32BlockState *controller, uint8_t byte)
{
    STM32GPIOTrail *trail = stm32_gpio_ports(controller->soc)->trail;
    g_autoptr(GString) options = NULL;
    int cs;

    /* Only the first byte after a pin has fallen is an opcode. */
    if (!trail || trail->last_fall_with_byte == trail->last_fall) {
        return;
    }
    trail->last_fall_with_byte = trail->last_fall;
    cs = find_chip_select(trail, trail->toggles);
    if (cs != NO_PIN && ssi_is_flash_opcode(byte)) {
        options = g_string_new(NULL);
        g_string_printf(options, "bus=%s", controller->row->name);
        append_pin(options, "cs-gpio", cs);
        ssi_report_other_wiring(byte, options->str);
    }
}

/*
 * Go back over the last eight rising edges of @sck, and collect the byte that
 * each pin would have sent. Returns the number of the first edge's toggle, and
 * in @earlier that of the rising edge before, or else 0.
 */
static uint64_t replay_byte(const STM32GPIOTrail *trail, int sck,
                            uint8_t *bytes, uint64_t *earlier)
{
    DECLARE_BITMAP(low, NUM_PINS);
    uint64_t first = 0;
    unsigned edges = 0;

    bitmap_copy(low, trail->low, NUM_PINS);
    *earlier = 0;
    for (uint64_t n = trail->toggles;
         n && trail->toggles - n < TRAIL_LENGTH && !*earlier; n--) {
        int toggled = trail->toggled[n % TRAIL_LENGTH];

        if (toggled == sck && !test_bit(sck, low) && edges == 8) {
            *earlier = n;
        } else if (toggled == sck && !test_bit(sck, low)) {
            for (int pin = 0; pin < NUM_PINS; pin++) {
                bytes[pin] |= !test_bit(pin, low) << edges;
            }
            first = ++edges == 8 ? n : 0;
        }
        change_bit(toggled, low);
    }
    return first;
}

static void look_for_bitbanging(const STM32GPIOTrail *trail, int sck)
{
    uint8_t bytes[NUM_PINS] = { 0 };
    uint64_t earlier;
    uint64_t first = replay_byte(trail, sck, bytes, &earlier);
    int cs = find_chip_select(trail, first);

    if (cs == NO_PIN || trail->fell_at[cs] < earlier) {
        return;
    }
    for (int mosi = 0; mosi < NUM_PINS; mosi++) {
        if (ssi_is_flash_opcode(bytes[mosi])) {
            g_autoptr(GString) options = g_string_new(NULL);

            append_pin(options, "sck-gpio", sck);
            append_pin(options, "mosi-gpio", mosi);
            append_pin(options, "cs-gpio", cs);
            g_string_append(options, " (bit-banged, so with a miso-gpio too)");
            ssi_report_other_wiring(bytes[mosi], options->str);
        }
    }
}

void stm32_gpio_note_change(STM32GPIOState *s, unsigned line, int level)
{
    int pin = s->port * STM32_GPIO_PINS + line;
    STM32GPIOTrail *trail;

    if (!ssi_misses_a_chip()) {
        return;
    }
    trail = s->all->trail = s->all->trail ?: g_new0(STM32GPIOTrail, 1);
    if (test_bit(pin, trail->low) == !level) {
        return;
    }
    change_bit(pin, trail->low);
    trail->toggled[++trail->toggles % TRAIL_LENGTH] = pin;
    if (level) {
        look_for_bitbanging(trail, pin);
    } else {
        trail->last_fall = trail->fell_at[pin] = trail->toggles;
    }
}
