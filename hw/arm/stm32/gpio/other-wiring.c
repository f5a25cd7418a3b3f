/*
 * STM32 GPIO: find the pins on which firmware looks for a flash in vain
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
#define TRAIL_LENGTH 128
#define NO_PIN (-1)
#define NOT_A_TOGGLE UINT8_MAX

/* Pins are numbered through all ports, and one that floats counts as high. */
struct STM32GPIOTrail {
    DECLARE_BITMAP(low, NUM_PINS);
    uint8_t toggled[TRAIL_LENGTH];  /* a ring */
    uint64_t toggles;
    uint64_t fell_at[NUM_PINS];     /* a value of toggles */
    bool has_new_fall;              /* since a controller last sent a byte */
    int suspect;                    /* see stm32_gpio_note_byte() */
};

static void append_pin(GString *options, const char *property, int pin)
{
    g_string_append_printf(options, "%s%s=p%c%d", options->len ? "," : "",
                           property, 'a' + pin / STM32_GPIO_PINS,
                           pin % STM32_GPIO_PINS);
}

/* Of those that are low, the one that fell last, at or before @until */
static int find_chip_select(const STM32GPIOTrail *trail, uint64_t until,
                            int except)
{
    int found = NO_PIN;

    for (int pin = 0; pin < NUM_PINS; pin++) {
        if (test_bit(pin, trail->low) && trail->fell_at[pin] <= until &&
            pin != except &&
            (found == NO_PIN || trail->fell_at[pin] > trail->fell_at[found])) {
            found = pin;
        }
    }
    return found;
}

static bool is_wired(const STM32GPIOPorts *all, int pin)
{
    return all->ports[pin / STM32_GPIO_PINS]->out[pin % STM32_GPIO_PINS];
}

void stm32_gpio_note_byte(STM32BlockState *controller, bool selected,
                          uint8_t byte)
{
    STM32GPIOPorts *all = stm32_gpio_ports(controller->soc);
    STM32GPIOTrail *trail = all->trail;
    g_autoptr(GString) options = NULL;
    int cs;

    /* Only the first byte after a pin has fallen is an opcode. */
    if (!trail || !trail->has_new_fall) {
        return;
    }
    trail->has_new_fall = false;
    cs = find_chip_select(trail, trail->toggles, NO_PIN);
    if (cs == NO_PIN || !ssi_is_flash_opcode(byte)) {
        return;
    }

    /*
     * A chip on a pin that stays low is selected for ever. It takes two
     * commands to tell the real chip select from an LED that is lit after it.
     */
    if (selected && (is_wired(all, cs) || trail->suspect != cs)) {
        trail->suspect = cs;
        return;
    }
    options = g_string_new(NULL);
    g_string_printf(options, "bus=%s", controller->row->name);
    append_pin(options, "cs-gpio", cs);
    ssi_report_other_wiring(byte, options->str);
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
        if (toggled != NOT_A_TOGGLE) {
            change_bit(toggled, low);
        }
    }
    return first;
}

static void look_for_bitbanging(const STM32GPIOTrail *trail, int sck)
{
    uint8_t bytes[NUM_PINS] = { 0 };
    uint64_t earlier;
    uint64_t first = replay_byte(trail, sck, bytes, &earlier);

    for (int mosi = 0; first && mosi < NUM_PINS; mosi++) {
        int cs = ssi_is_flash_opcode(bytes[mosi])
                 ? find_chip_select(trail, first, mosi) : NO_PIN;

        if (cs != NO_PIN && trail->fell_at[cs] > earlier) {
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
    if (!s->all->trail) {
        s->all->trail = g_new0(STM32GPIOTrail, 1);
        s->all->trail->suspect = NO_PIN;
    }
    trail = s->all->trail;
    if (test_bit(pin, trail->low) == !level) {
        return;
    }
    change_bit(pin, trail->low);
    trail->toggled[++trail->toggles % TRAIL_LENGTH] = pin;
    if (level) {
        look_for_bitbanging(trail, pin);
    } else {
        trail->fell_at[pin] = trail->toggles;
        trail->has_new_fall = true;
    }
}

/* CubeMX starts chip select low, so the first command has no edge. */
void stm32_gpio_note_resets(STM32GPIOState *s, uint16_t pins)
{
    STM32GPIOTrail *trail = s->all->trail;

    if (trail && is_power_of_2(pins)) {
        int pin = s->port * STM32_GPIO_PINS + ctz32(pins);

        trail->toggled[++trail->toggles % TRAIL_LENGTH] = NOT_A_TOGGLE;
        trail->fell_at[pin] = trail->toggles;
        trail->has_new_fall = true;
    }
}
