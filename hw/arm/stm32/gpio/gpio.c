/*
 * STM32 GPIO: a port's registers and pins (RM0008, RM0090 and RM0351, "GPIO")
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/qemu-compat.h"
#include "gpio-internal.h"
#include "hw/arm/stm32/rcc.h"
#include "hw/arm/stm32/soc.h"
#include "hw/ssi/ssi-board.h"
#include "qemu/log.h"

#define FLOATING (-1)
#define ALL_PINS 0xffff
#define LCKK BIT(16)

/* Each register that has it is locked with its pins. */
typedef struct STM32GPIOField {
    uint8_t bits;       /* for each pin */
    uint8_t first_pin;
} STM32GPIOField;

typedef struct STM32GPIOVersion {
    const STM32Register *layout;
    const STM32GPIOField *fields;
    unsigned num_regs;
    unsigned idr, odr, bsrr, brr, lckr;
    STM32GPIOSetup (*decode)(const uint32_t *regs);
} STM32GPIOVersion;

static const STM32Register f1_layout[] = {
    [GPIO_F1_CRL] =  { "CRL",  0x44444444, UINT32_MAX },
    [GPIO_F1_CRH] =  { "CRH",  0x44444444, UINT32_MAX },
    [GPIO_F1_IDR] =  { "IDR" },
    [GPIO_F1_ODR] =  { "ODR",  0, ALL_PINS },
    [GPIO_F1_BSRR] = { "BSRR" },
    [GPIO_F1_BRR] =  { "BRR" },
    [GPIO_F1_LCKR] = { "LCKR", 0, ALL_PINS },
};

static const STM32GPIOField f1_fields[ARRAY_SIZE(f1_layout)] = {
    [GPIO_F1_CRL] = { 4, 0 },
    [GPIO_F1_CRH] = { 4, 8 },
};

static const STM32Register layout[] = {
    [GPIO_MODER] =   { "MODER",   0, UINT32_MAX },
    [GPIO_OTYPER] =  { "OTYPER",  0, ALL_PINS },
    [GPIO_OSPEEDR] = { "OSPEEDR", 0, UINT32_MAX },
    [GPIO_PUPDR] =   { "PUPDR",   0, UINT32_MAX },
    [GPIO_IDR] =     { "IDR" },
    [GPIO_ODR] =     { "ODR",     0, ALL_PINS },
    [GPIO_BSRR] =    { "BSRR" },
    [GPIO_LCKR] =    { "LCKR",    0, ALL_PINS },
    [GPIO_AFRL] =    { "AFRL",    0, UINT32_MAX },
    [GPIO_AFRH] =    { "AFRH",    0, UINT32_MAX },
    [GPIO_BRR] =     { "BRR" },
    [GPIO_ASCR] =    { "ASCR",    0, ALL_PINS },
};

static const STM32GPIOField fields[ARRAY_SIZE(layout)] = {
    [GPIO_MODER] =   { 2, 0 },
    [GPIO_OTYPER] =  { 1, 0 },
    [GPIO_OSPEEDR] = { 2, 0 },
    [GPIO_PUPDR] =   { 2, 0 },
    [GPIO_AFRL] =    { 4, 0 },
    [GPIO_AFRH] =    { 4, 8 },
};

/* Ports A and B have the debug pins. The L4's others start as analog inputs. */
static const struct {
    uint32_t moder, ospeedr, pupdr;
} reset_values[2][STM32_GPIO_PORTS] = {
    {
        { 0xa8000000, 0x0c000000, 0x64000000 },
        { 0x00000280, 0x000000c0, 0x00000100 },
    }, {
        { 0xabffffff, 0x0c000000, 0x64000000 },
        { 0xfffffebf, 0x00000000, 0x00000100 },
        { UINT32_MAX }, { UINT32_MAX }, { UINT32_MAX }, { UINT32_MAX },
        { UINT32_MAX }, { 0x0000000f },
    },
};

/* Bit @n of each pin's two */
static uint16_t of_pairs(uint32_t value, unsigned n)
{
    return half_unshuffle32(value >> n);
}

/* Bit @n of each pin's four, in CRL and CRH */
static uint16_t of_nibbles(const uint32_t *regs, unsigned n)
{
    uint64_t both = deposit64(regs[GPIO_F1_CRL], 32, 32, regs[GPIO_F1_CRH]);

    return half_unshuffle32(half_unshuffle64(both >> n));
}

static STM32GPIOSetup f1_decode(const uint32_t *regs)
{
    uint16_t drives = of_nibbles(regs, 0) | of_nibbles(regs, 1);
    uint16_t cnf0 = of_nibbles(regs, 2);
    uint16_t cnf1 = of_nibbles(regs, 3);
    uint16_t pulled = ~drives & cnf1 & ~cnf0;

    return (STM32GPIOSetup) {
        .output = drives & ~cnf1,
        .alternate = drives & cnf1,
        .analog = ~drives & ~cnf1 & ~cnf0,
        .open_drain = cnf0,
        .pull_up = pulled & regs[GPIO_F1_ODR],
        .pull_down = pulled & ~regs[GPIO_F1_ODR],
    };
}

static STM32GPIOSetup decode(const uint32_t *regs)
{
    uint16_t mode0 = of_pairs(regs[GPIO_MODER], 0);
    uint16_t mode1 = of_pairs(regs[GPIO_MODER], 1);
    uint16_t pull0 = of_pairs(regs[GPIO_PUPDR], 0);
    uint16_t pull1 = of_pairs(regs[GPIO_PUPDR], 1);

    return (STM32GPIOSetup) {
        .output = mode0 & ~mode1,
        .alternate = mode1 & ~mode0,
        .analog = mode0 & mode1,
        .open_drain = regs[GPIO_OTYPER],
        .pull_up = pull0 & ~pull1,
        .pull_down = pull1 & ~pull0,
    };
}

#define LATER_VERSION(last_register) {                          \
    layout, fields, (last_register) + 1,                        \
    GPIO_IDR, GPIO_ODR, GPIO_BSRR, GPIO_BRR, GPIO_LCKR, decode  \
}

static const STM32GPIOVersion versions[STM32_FAMILY_COUNT] = {
    [STM32_F1] = {
        f1_layout, f1_fields, ARRAY_SIZE(f1_layout),
        GPIO_F1_IDR, GPIO_F1_ODR, GPIO_F1_BSRR, GPIO_F1_BRR, GPIO_F1_LCKR,
        f1_decode
    },
    [STM32_F2] = LATER_VERSION(GPIO_AFRH),
    [STM32_F4] = LATER_VERSION(GPIO_AFRH),
    [STM32_L4] = LATER_VERSION(GPIO_ASCR),
};

/* This runs for every edge of a bit-banged bus, so the cast is not checked. */
static STM32GPIOState *port_of(STM32BlockState *block)
{
    return container_of(block, STM32GPIOState, parent_obj);
}

/* The pins */

STM32GPIOSetup stm32_gpio_setup(const STM32GPIOState *s)
{
    return s->version->decode(s->parent_obj.regs);
}

unsigned stm32_gpio_function(const STM32GPIOState *s, unsigned pin)
{
    if (s->parent_obj.family == STM32_F1) {
        return 0;
    }
    return extract32(s->parent_obj.regs[GPIO_AFRL + pin / 8], pin % 8 * 4, 4);
}

static void find_levels(const STM32GPIOState *s, const STM32GPIOSetup *setup,
                        uint16_t *high, uint16_t *low)
{
    uint16_t odr = s->parent_obj.regs[s->version->odr];

    *high = setup->output & odr;
    *low = setup->output & ~odr;
    for (unsigned rest = setup->alternate & s->lent_pins; rest;
         rest &= rest - 1) {
        unsigned pin = ctz32(rest);
        unsigned function = stm32_gpio_function(s, pin);
        uint16_t lent = s->function_pins[function] & BIT(pin);

        *high |= lent & ~s->function_low[function];
        *low |= lent & s->function_low[function];
    }
    *high &= ~setup->open_drain;
    if (s->parent_obj.soc->config.strict) {
        *high &= ~stm32_gpio_debug_pins(s);
        *low &= ~stm32_gpio_debug_pins(s);
    }
}

/* An open-drain output is useless without a resistor, so the board has one. */
static void update_inputs(STM32GPIOState *s, const STM32GPIOSetup *setup)
{
    uint32_t *idr = &s->parent_obj.regs[s->version->idr];
    uint16_t pulled_up = setup->pull_up |
        (setup->open_drain & (setup->output | setup->alternate));
    uint16_t outside = s->outside_high | (pulled_up & ~s->outside_low);
    STM32PinChange change = {
        .port = s->port,
        .levels = (s->driven_high | (outside & ~s->driven_low)) &
                  ~setup->analog,
    };

    change.changed = change.levels ^ *idr;
    *idr = change.levels;
    if (change.changed) {
        notifier_list_notify(&s->parent_obj.soc->pin_notifiers, &change);
    }
}

/* Whoever is on an output may answer on an input, and so come back here. */
void stm32_gpio_update(STM32GPIOState *s)
{
    STM32GPIOSetup setup = stm32_gpio_setup(s);
    uint16_t high, low;
    unsigned changed;

    find_levels(s, &setup, &high, &low);
    changed = (high ^ s->driven_high) | (low ^ s->driven_low);
    s->driven_high = high;
    s->driven_low = low;
    update_inputs(s, &setup);

    for (; changed; changed &= changed - 1) {
        unsigned pin = ctz32(changed);
        int level = high & BIT(pin) ? 1 : low & BIT(pin) ? 0 : FLOATING;

        qemu_set_irq(s->out[pin], level);
        if (unlikely(qemu_loglevel_mask(LOG_GUEST_ERROR))) {
            stm32_gpio_note_change(s, pin, level);
        }
    }
}

static void stm32_gpio_set_input(void *opaque, int pin, int level)
{
    STM32GPIOState *s = opaque;
    STM32GPIOSetup setup = stm32_gpio_setup(s);
    STM32PinChange change = {
        .port = s->port,
        .changed = BIT(pin) & ~(level ? s->outside_high : s->outside_low),
    };

    s->outside_high = deposit32(s->outside_high, pin, 1, level > 0);
    s->outside_low = deposit32(s->outside_low, pin, 1, level == 0);
    update_inputs(s, &setup);
    if (level >= 0 && change.changed) {
        change.levels = s->outside_high;
        notifier_list_notify(&s->parent_obj.soc->outside_notifiers, &change);
    }
}

/* The registers */

static uint32_t locked_bits(const STM32GPIOState *s, STM32GPIOField field)
{
    uint32_t lckr = s->parent_obj.regs[s->version->lckr];
    uint32_t pins = lckr & LCKK ? (lckr & ALL_PINS) >> field.first_pin : 0;
    uint32_t bits = 0;

    for (unsigned shift = 0; pins && shift < 32; shift += field.bits) {
        bits = deposit32(bits, shift, field.bits, -(pins & 1));
        pins >>= 1;
    }
    return bits;
}

/* LCKK is written as 1, 0 and 1 with the same pins, and then read. */
static void write_lock(STM32GPIOState *s, uint32_t value, uint32_t lanes)
{
    uint32_t *lckr = &s->parent_obj.regs[s->version->lckr];
    bool key = value & LCKK;

    if (*lckr & LCKK) {
        return;
    }
    if (lanes != UINT32_MAX) {
        s->lock_step = 0;
    } else if ((value & ALL_PINS) == *lckr && s->lock_step == (key ? 2 : 1)) {
        s->lock_step++;
    } else {
        s->lock_step = key;
    }
    *lckr = value & ALL_PINS;
}

static uint32_t stm32_gpio_read(STM32BlockState *block, unsigned reg,
                                uint32_t lanes)
{
    STM32GPIOState *s = port_of(block);

    if (reg == s->version->idr) {
        notifier_list_notify(&s->before_read, NULL);
    } else if (reg == s->version->lckr) {
        block->regs[reg] |= s->lock_step == 3 ? LCKK : 0;
        s->lock_step = 0;
    }
    return block->regs[reg];
}

static void stm32_gpio_write(STM32BlockState *block, unsigned reg,
                             uint32_t value, uint32_t lanes)
{
    STM32GPIOState *s = port_of(block);
    const STM32GPIOVersion *version = s->version;
    uint32_t *odr = &block->regs[version->odr];
    uint32_t before = *odr;

    if (reg == version->bsrr) {
        *odr = (*odr & ~(value >> 16)) | (value & ALL_PINS);
    } else if (reg == version->brr) {
        *odr &= ~value;
    } else if (reg == version->lckr) {
        write_lock(s, value, lanes);
    } else if (version->fields[reg].bits) {
        uint32_t locked = locked_bits(s, version->fields[reg]);

        notifier_list_notify(&s->all->before_setup, NULL);
        stm32_block_store(block, reg,
                          (value & ~locked) | (block->regs[reg] & locked));
    } else {
        stm32_block_store(block, reg, value);
    }
    if (unlikely(s->all->trail) &&
        (reg == version->bsrr || reg == version->brr)) {
        stm32_gpio_note_resets(s, (reg == version->brr ? value : value >> 16) &
                                  s->driven_low & ~*odr);
    }
    if (block->family == STM32_F1) {
        stm32_gpio_check_debug_pins(s, before & ~*odr);
    }
}

static void stm32_gpio_reset(STM32BlockState *block, STM32Reset cause)
{
    STM32GPIOState *s = port_of(block);
    bool is_l4 = block->family == STM32_L4;

    if (cause == STM32_RESET_PERIPHERAL) {
        notifier_list_notify(&s->all->before_setup, NULL);
    }
    stm32_block_reset_registers(block);
    s->lock_step = 0;
    if (block->family != STM32_F1) {
        block->regs[GPIO_MODER] = reset_values[is_l4][s->port].moder;
        block->regs[GPIO_OSPEEDR] = reset_values[is_l4][s->port].ospeedr;
        block->regs[GPIO_PUPDR] = reset_values[is_l4][s->port].pupdr;
    }
}

static void stm32_gpio_update_block(STM32BlockState *block)
{
    stm32_gpio_update(port_of(block));
}

/* For a bit-banged bus */

static bool stm32_gpio_is_strict(DeviceState *port)
{
    return STM32_BLOCK(port)->soc->config.strict;
}

static uint32_t stm32_gpio_cpu_hz(DeviceState *port)
{
    STM32SocState *soc = STM32_BLOCK(port)->soc;

    return stm32_rcc_is_stock(soc) ? 0 : clock_get_hz(soc->cpu_clock);
}

static void stm32_gpio_watch_reads(DeviceState *port, Notifier *notifier)
{
    notifier_list_add(&STM32_GPIO(port)->before_read, notifier);
}

/* The device */

STM32GPIOPorts *stm32_gpio_ports(STM32SocState *soc)
{
    STM32BlockState *block = stm32_soc_next_block(soc, TYPE_STM32_GPIO, NULL);
    STM32GPIOPorts *all = port_of(block)->all;

    if (all) {
        return all;
    }
    all = g_new0(STM32GPIOPorts, 1);
    all->afio = stm32_soc_block(soc, "afio");
    for (; block; block = stm32_soc_next_block(soc, TYPE_STM32_GPIO, block)) {
        port_of(block)->all = all;
        all->ports[port_of(block)->port] = port_of(block);
    }
    return all;
}

static void stm32_gpio_connect(STM32BlockState *block)
{
    stm32_gpio_ports(block->soc);
}

static void stm32_gpio_realize(DeviceState *dev, Error **errp)
{
    STM32GPIOState *s = STM32_GPIO(dev);
    STM32BlockState *block = STM32_BLOCK(dev);

    s->port = block->row->name[strlen("gpio")] - 'a';
    assert(s->port < STM32_GPIO_PORTS);
    s->version = &versions[block->family];
    stm32_block_set_layout(block, s->version->layout, s->version->num_regs);
}

static void stm32_gpio_init(Object *obj)
{
    qdev_init_gpio_in(DEVICE(obj), stm32_gpio_set_input, STM32_GPIO_PINS);
    qdev_init_gpio_out(DEVICE(obj), STM32_GPIO(obj)->out, STM32_GPIO_PINS);
}

static int stm32_gpio_post_load(void *opaque, int version_id)
{
    STM32GPIOState *s = opaque;
    STM32GPIOSetup setup = stm32_gpio_setup(s);

    find_levels(s, &setup, &s->driven_high, &s->driven_low);
    return 0;
}

static const VMStateDescription vmstate_stm32_gpio = {
    .name = "stm32-gpio-port",    /* old-snapshots.c has "stm32-gpio" */
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = stm32_gpio_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32GPIOState),
        VMSTATE_UINT16_ARRAY(function_low, STM32GPIOState,
                             STM32_GPIO_FUNCTIONS),
        VMSTATE_UINT16(outside_high, STM32GPIOState),
        VMSTATE_UINT16(outside_low, STM32GPIOState),
        VMSTATE_UINT8(lock_step, STM32GPIOState),
        VMSTATE_END_OF_LIST()
    }
};

static void stm32_gpio_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);
    SSIPortClass *pc = SSI_PORT_CLASS(klass);

    dc->realize = stm32_gpio_realize;
    dc->vmsd = &vmstate_stm32_gpio;
    bc->connect = stm32_gpio_connect;
    bc->read = stm32_gpio_read;
    bc->write = stm32_gpio_write;
    bc->reset = stm32_gpio_reset;
    bc->update = stm32_gpio_update_block;
    pc->is_strict = stm32_gpio_is_strict;
    pc->cpu_hz = stm32_gpio_cpu_hz;
    pc->watch_reads = stm32_gpio_watch_reads;
}

static const TypeInfo stm32_gpio_types[] = {
    {
        .name = TYPE_STM32_GPIO,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32GPIOState),
        .instance_init = stm32_gpio_init,
        .class_init = stm32_gpio_class_init,
        .interfaces = (InterfaceInfo[]) { { TYPE_SSI_PORT }, { } },
    },
};

DEFINE_TYPES(stm32_gpio_types)
