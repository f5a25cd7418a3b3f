/*
 * STM32 GPIO: the pins that a peripheral's row gives to its signals
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "gpio-internal.h"
#include "hw/arm/stm32/mistake.h"
#include "hw/arm/stm32/soc.h"

#define AFIO_MAPR 1
#define SPI1_REMAP BIT(0)
#define SWJ_CFG_SHIFT 24

/* From @pin on, the first for @signal on a port that this MCU has, or NULL */
static const STM32Pin *find_pin(const STM32GPIOPorts *all, const STM32Pin *pin,
                                STM32Signal signal)
{
    for (; pin && pin->signal; pin++) {
        if (pin->signal == signal && all->ports[pin->port]) {
            return pin;
        }
    }
    return NULL;
}

#define FOREACH_PIN(pin, block, signal, all)                                \
    for (const STM32Pin *(pin) = find_pin(all, (block)->row->pins, signal); \
         (pin); (pin) = find_pin(all, (pin) + 1, signal))

static bool is_f1(const STM32BlockState *block)
{
    return block->family == STM32_F1;
}

uint16_t stm32_gpio_debug_pins(const STM32GPIOState *s)
{
    /* Of ports A and B, by the highest bit of SWJ_CFG */
    static const uint16_t kept[][2] = {
        { 0xe000, 0x0018 }, { 0xe000, 0x0008 }, { 0x6000, 0 }, { 0, 0 },
    };

    if (!is_f1(&s->parent_obj) || s->port > 1) {
        return 0;
    }
    return kept[32 - clz32(extract32(s->all->afio->regs[AFIO_MAPR],
                                     SWJ_CFG_SHIFT, 3))][s->port];
}

void stm32_gpio_debug_pins_changed(STM32SocState *soc)
{
    STM32GPIOPorts *all = stm32_gpio_ports(soc);

    notifier_list_notify(&all->before_setup, NULL);
    stm32_gpio_update(all->ports[0]);
    stm32_gpio_update(all->ports[1]);
}

/* Only a pin that leads to a chip matters here. */
void stm32_gpio_check_debug_pins(STM32GPIOState *s, uint16_t pins)
{
    STM32SocState *soc = s->parent_obj.soc;

    for (pins &= stm32_gpio_debug_pins(s); pins; pins &= pins - 1) {
        unsigned pin = ctz32(pins);

        if (s->out[pin] && (stm32_gpio_setup(s).output & BIT(pin))) {
            g_autofree char *text = g_strdup_printf(
                "%s: P%c%u is still a JTAG pin as it is driven low; on a board "
                "it does not move; first release it with SWJ_CFG in AFIO_MAPR "
                "(%s, \"JTAG/SWD alternate function remapping\")",
                s->parent_obj.row->name, 'A' + s->port, pin, stm32_manual(soc));

            stm32_report_mistake(soc, SSI_MISWIRED, text);
        }
    }
}

/* The F1 has one function on a pin, and moves a peripheral's pins together. */
static unsigned function_of(const STM32BlockState *block, const STM32Pin *pin)
{
    return is_f1(block) ? 0 : pin->function;
}

static bool is_mapped(const STM32GPIOPorts *all, const STM32BlockState *block,
                      const STM32Pin *pin)
{
    return !is_f1(block) || stm32_block_number(block) != 1 ||
           pin->function == (all->afio->regs[AFIO_MAPR] & SPI1_REMAP);
}

static bool is_in_function(const STM32GPIOPorts *all,
                           const STM32BlockState *block, const STM32Pin *pin)
{
    const STM32GPIOState *port = all->ports[pin->port];
    uint16_t pins = stm32_gpio_setup(port).alternate &
                    ~stm32_gpio_debug_pins(port);

    return is_mapped(all, block, pin) && (pins & BIT(pin->number)) &&
           stm32_gpio_function(port, pin->number) == function_of(block, pin);
}

/* On the F1, a peripheral hears its pin in any mode but analog. */
static bool is_heard(const STM32GPIOPorts *all, const STM32BlockState *block,
                     const STM32Pin *pin)
{
    if (!is_f1(block)) {
        return is_in_function(all, block, pin);
    }
    return is_mapped(all, block, pin) &&
           !(stm32_gpio_setup(all->ports[pin->port]).analog & BIT(pin->number));
}

void stm32_gpio_lend_pins(STM32BlockState *block, STM32Signal signal)
{
    STM32GPIOPorts *all = stm32_gpio_ports(block->soc);

    FOREACH_PIN(pin, block, signal, all) {
        STM32GPIOState *port = all->ports[pin->port];

        port->function_pins[function_of(block, pin)] |= BIT(pin->number);
        port->lent_pins |= BIT(pin->number);
    }
}

void stm32_gpio_drive(STM32BlockState *block, STM32Signal signal, bool level)
{
    STM32GPIOPorts *all = stm32_gpio_ports(block->soc);

    FOREACH_PIN(pin, block, signal, all) {
        STM32GPIOState *port = all->ports[pin->port];
        uint16_t *low = &port->function_low[function_of(block, pin)];

        *low = deposit32(*low, pin->number, 1,
                         !level && is_mapped(all, block, pin));
        stm32_gpio_update(port);
    }
}

bool stm32_gpio_has_output(STM32BlockState *block, STM32Signal signal)
{
    STM32GPIOPorts *all = stm32_gpio_ports(block->soc);

    FOREACH_PIN(pin, block, signal, all) {
        if (is_in_function(all, block, pin)) {
            return true;
        }
    }
    return false;
}

bool stm32_gpio_has_input(STM32BlockState *block, STM32Signal signal)
{
    STM32GPIOPorts *all = stm32_gpio_ports(block->soc);

    FOREACH_PIN(pin, block, signal, all) {
        if (is_heard(all, block, pin) &&
            !(stm32_gpio_setup(all->ports[pin->port]).output &
              BIT(pin->number))) {
            return true;
        }
    }
    return false;
}

/* A pin that floats may have a resistor. With no pin, the input is low. */
bool stm32_gpio_input_is_low(STM32BlockState *block, STM32Signal signal)
{
    STM32GPIOPorts *all = stm32_gpio_ports(block->soc);

    FOREACH_PIN(pin, block, signal, all) {
        const STM32GPIOState *port = all->ports[pin->port];
        uint16_t pulled = stm32_gpio_setup(port).pull_down;

        if (is_heard(all, block, pin)) {
            return (port->driven_low | port->outside_low |
                    (pulled & ~port->outside_high)) & BIT(pin->number);
        }
    }
    return true;
}

static void append_function(GString *text, const STM32BlockState *block,
                            const STM32Pin *pin)
{
    if (!is_f1(block)) {
        g_string_append_printf(text, " in AF%u", pin->function);
    } else if (pin->function) {
        g_string_append(text, " with the remap in AFIO_MAPR");
    }
}

char *stm32_gpio_describe_pins(STM32BlockState *block, STM32Signal signal)
{
    STM32GPIOPorts *all = stm32_gpio_ports(block->soc);
    GString *text = g_string_new(NULL);
    const STM32Pin *last = NULL;

    FOREACH_PIN(pin, block, signal, all) {
        if (last && last->function != pin->function) {
            append_function(text, block, last);
        }
        g_string_append_printf(text, "%sP%c%u", last ? " or " : "",
                               'A' + pin->port, pin->number);
        last = pin;
    }
    if (last) {
        append_function(text, block, last);
    }
    if (last && (stm32_gpio_debug_pins(all->ports[last->port]) &
                 BIT(last->number))) {
        g_string_append(text, ", which SWJ_CFG must release from JTAG");
    }
    return g_string_free(text, false);
}

void stm32_gpio_watch_setup(STM32SocState *soc, Notifier *notifier)
{
    notifier_list_add(&stm32_gpio_ports(soc)->before_setup, notifier);
}
