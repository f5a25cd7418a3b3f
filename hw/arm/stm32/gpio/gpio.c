/*
 * GPIO ports of the STM32F1 (RM0041), F2 (RM0033) and F4 (RM0090)
 *
 * The configuration lock is not modelled.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/gpio/stm32_gpio.h"
#include "hw/gpio/stm32l4x5_gpio.h"
#include "hw/irq.h"
#include "hw/qdev-properties.h"
#include "hw/sysbus.h"
#include "migration/vmstate.h"
#include "qapi/error.h"
#include "qemu/log.h"

#define TYPE_STM32_GPIO "stm32-gpio"
#define TYPE_STM32L4X5_PADS "stm32l4x5-pads"
OBJECT_DECLARE_TYPE(STM32GPIOState, STM32GPIOClass, STM32_GPIO)

#define NUM_PINS 16
#define NUM_FUNCTIONS 16
#define PORT_SIZE 0x400
#define FLOATING (-1)

typedef enum {
    CRL, CRH, MODER, OTYPER, OSPEEDR, PUPDR, AFRL, AFRH,
    IDR, ODR, BSRR, BRR, LCKR,
    NUM_REGS
} STM32GPIORegister;

struct STM32GPIOState {
    SysBusDevice parent_obj;

    MemoryRegion mmio;
    qemu_irq out[NUM_PINS];
    uint8_t port;

    /* For each alternate function, the pins that have it and its level there */
    uint16_t function_pins[NUM_FUNCTIONS];
    uint16_t function_low[NUM_FUNCTIONS];

    uint32_t regs[NUM_REGS];
    int8_t external[NUM_PINS];
};

/* What the registers say about one pin */
typedef struct STM32GPIOPin {
    bool output;
    bool alternate;
    int function;
    bool open_drain;
    int pull;
} STM32GPIOPin;

struct STM32GPIOClass {
    SysBusDeviceClass parent_class;

    const STM32GPIORegister *layout;
    size_t layout_len;
    void (*reset_config)(STM32GPIOState *s);
    STM32GPIOPin (*decode_pin)(STM32GPIOState *s, int n);
};

static const STM32GPIORegister stm32f1xx_layout[] = {
    CRL, CRH, IDR, ODR, BSRR, BRR, LCKR
};

static void stm32f1xx_reset_config(STM32GPIOState *s)
{
    s->regs[CRL] = s->regs[CRH] = 0x44444444;
}

static STM32GPIOPin stm32f1xx_decode_pin(STM32GPIOState *s, int n)
{
    uint32_t config = s->regs[n < 8 ? CRL : CRH] >> (n % 8 * 4);
    int mode = extract32(config, 0, 2);
    int cnf = extract32(config, 2, 2);

    return (STM32GPIOPin) {
        .output = mode && cnf < 2,
        .alternate = mode && cnf >= 2,
        .open_drain = cnf & 1,
        .pull = !mode && cnf == 2 ? (int)extract32(s->regs[ODR], n, 1)
                                  : FLOATING,
    };
}

static const STM32GPIORegister stm32f2xx_layout[] = {
    MODER, OTYPER, OSPEEDR, PUPDR, IDR, ODR, BSRR, LCKR, AFRL, AFRH
};

static void stm32f2xx_reset_config(STM32GPIOState *s)
{
    /* Ports A and B have the debug pins */
    if (s->port == 0) {
        s->regs[MODER] = 0xa8000000;
        s->regs[OSPEEDR] = 0x0c000000;
        s->regs[PUPDR] = 0x64000000;
    } else if (s->port == 1) {
        s->regs[MODER] = 0x00000280;
        s->regs[OSPEEDR] = 0x000000c0;
        s->regs[PUPDR] = 0x00000100;
    }
}

static STM32GPIOPin stm32f2xx_decode_pin(STM32GPIOState *s, int n)
{
    static const int pulls[] = { FLOATING, 1, 0, FLOATING };

    return (STM32GPIOPin) {
        .output = extract32(s->regs[MODER], n * 2, 2) == 1,
        .alternate = extract32(s->regs[MODER], n * 2, 2) == 2,
        .function = extract32(s->regs[n < 8 ? AFRL : AFRH], n % 8 * 4, 4),
        .open_drain = extract32(s->regs[OTYPER], n, 1),
        .pull = pulls[extract32(s->regs[PUPDR], n * 2, 2)],
    };
}

static void stm32_gpio_update(STM32GPIOState *s)
{
    STM32GPIOClass *c = STM32_GPIO_GET_CLASS(s);

    for (int n = 0; n < NUM_PINS; n++) {
        STM32GPIOPin pin = c->decode_pin(s, n);
        bool lent = pin.alternate && (s->function_pins[pin.function] & BIT(n));
        int data = lent ? !(s->function_low[pin.function] & BIT(n))
                        : extract32(s->regs[ODR], n, 1);
        bool driving = (pin.output || lent) && !(pin.open_drain && data);
        int level = driving ? data : pin.pull;
        int seen = driving || s->external[n] < 0 ? level : s->external[n];

        s->regs[IDR] = deposit32(s->regs[IDR], n, 1, seen > 0);
        qemu_set_irq(s->out[n], driving ? data : FLOATING);
    }
}

static void stm32_gpio_set_input(void *opaque, int n, int level)
{
    STM32GPIOState *s = opaque;
    int external = level < 0 ? FLOATING : !!level;

    if (s->external[n] != external) {
        s->external[n] = external;
        stm32_gpio_update(s);
    }
}

static void stm32_gpio_set_function(void *opaque, int n, int level)
{
    STM32GPIOState *s = opaque;
    uint16_t *low = &s->function_low[n / NUM_PINS];
    uint16_t now_low = deposit32(*low, n % NUM_PINS, 1, !level);

    if (*low != now_low) {
        *low = now_low;
        stm32_gpio_update(s);
    }
}

qemu_irq stm32_gpio_function_input(DeviceState *port, int pin, int function)
{
    Object *pads = object_resolve_path_component(OBJECT(port), "pads");
    STM32GPIOState *s = STM32_GPIO(pads ? pads : OBJECT(port));

    s->function_pins[function] |= BIT(pin);
    return qemu_allocate_irq(stm32_gpio_set_function, s,
                             function * NUM_PINS + pin);
}

static bool stm32_gpio_find_register(STM32GPIOState *s, hwaddr addr,
                                     STM32GPIORegister *reg)
{
    STM32GPIOClass *c = STM32_GPIO_GET_CLASS(s);

    if (addr / 4 >= c->layout_len) {
        qemu_log_mask(LOG_GUEST_ERROR, "%s: Bad offset 0x%" HWADDR_PRIx "\n",
                      object_get_typename(OBJECT(s)), addr);
        return false;
    }
    *reg = c->layout[addr / 4];
    return true;
}

static uint64_t stm32_gpio_read(void *opaque, hwaddr addr, unsigned size)
{
    STM32GPIOState *s = opaque;
    STM32GPIORegister reg;

    if (!stm32_gpio_find_register(s, addr, &reg)) {
        return 0;
    }
    return extract32(s->regs[reg], addr % 4 * 8, size * 8);
}

static void stm32_gpio_write(void *opaque, hwaddr addr, uint64_t data,
                             unsigned size)
{
    STM32GPIOState *s = opaque;
    STM32GPIORegister reg;
    uint32_t value;

    if (!stm32_gpio_find_register(s, addr, &reg)) {
        return;
    }

    /* ST's libraries write the halves of BSRR one at a time */
    value = deposit32(s->regs[reg], addr % 4 * 8, size * 8, data);
    switch (reg) {
    case IDR:
        break;
    case BSRR:
        s->regs[ODR] = (s->regs[ODR] & ~(value >> 16)) | (value & 0xffff);
        break;
    case BRR:
        s->regs[ODR] &= ~value;
        break;
    case ODR:
    case OTYPER:
        s->regs[reg] = value & 0xffff;
        break;
    case LCKR:
        qemu_log_mask(LOG_UNIMP, "%s: Locking is not implemented\n",
                      object_get_typename(OBJECT(s)));
        break;
    default:
        s->regs[reg] = value;
        break;
    }
    stm32_gpio_update(s);
}

static const MemoryRegionOps stm32_gpio_ops = {
    .read = stm32_gpio_read,
    .write = stm32_gpio_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid.min_access_size = 1,
    .valid.max_access_size = 8, /* LDRD and STRD */
    .impl.max_access_size = 4,
};

static void stm32_gpio_reset_enter(Object *obj, ResetType type)
{
    STM32GPIOState *s = STM32_GPIO(obj);

    memset(s->regs, 0, sizeof(s->regs));
    STM32_GPIO_GET_CLASS(s)->reset_config(s);
}

static void stm32_gpio_reset_hold(Object *obj, ResetType type)
{
    stm32_gpio_update(STM32_GPIO(obj));
}

static void stm32_gpio_init(Object *obj)
{
    STM32GPIOState *s = STM32_GPIO(obj);

    memory_region_init_io(&s->mmio, obj, &stm32_gpio_ops, s, TYPE_STM32_GPIO,
                          PORT_SIZE);
    sysbus_init_mmio(SYS_BUS_DEVICE(obj), &s->mmio);
    qdev_init_gpio_in(DEVICE(obj), stm32_gpio_set_input, NUM_PINS);
    qdev_init_gpio_out(DEVICE(obj), s->out, NUM_PINS);
    memset(s->external, FLOATING, sizeof(s->external));
}

static const VMStateDescription vmstate_stm32_gpio = {
    .name = TYPE_STM32_GPIO,
    .version_id = 2,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_UINT32_ARRAY(regs, STM32GPIOState, NUM_REGS),
        VMSTATE_ARRAY(external, STM32GPIOState, NUM_PINS, 0,
                      vmstate_info_int8, int8_t),
        VMSTATE_UINT16_ARRAY_V(function_low, STM32GPIOState, NUM_FUNCTIONS, 2),
        VMSTATE_END_OF_LIST()
    }
};

static const Property stm32_gpio_properties[] = {
    DEFINE_PROP_UINT8("port", STM32GPIOState, port, 0),
};

static void stm32_gpio_class_init(ObjectClass *klass, void *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    ResettableClass *rc = RESETTABLE_CLASS(klass);

    dc->vmsd = &vmstate_stm32_gpio;
    device_class_set_props(dc, stm32_gpio_properties);
    rc->phases.enter = stm32_gpio_reset_enter;
    rc->phases.hold = stm32_gpio_reset_hold;
}

static void stm32f1xx_gpio_class_init(ObjectClass *klass, void *data)
{
    STM32GPIOClass *c = STM32_GPIO_CLASS(klass);

    c->layout = stm32f1xx_layout;
    c->layout_len = ARRAY_SIZE(stm32f1xx_layout);
    c->reset_config = stm32f1xx_reset_config;
    c->decode_pin = stm32f1xx_decode_pin;
}

static void stm32f2xx_gpio_class_init(ObjectClass *klass, void *data)
{
    STM32GPIOClass *c = STM32_GPIO_CLASS(klass);

    c->layout = stm32f2xx_layout;
    c->layout_len = ARRAY_SIZE(stm32f2xx_layout);
    c->reset_config = stm32f2xx_reset_config;
    c->decode_pin = stm32f2xx_decode_pin;
}

static const TypeInfo stm32_gpio_types[] = {
    {
        .name = TYPE_STM32_GPIO,
        .parent = TYPE_SYS_BUS_DEVICE,
        .instance_size = sizeof(STM32GPIOState),
        .instance_init = stm32_gpio_init,
        .class_size = sizeof(STM32GPIOClass),
        .class_init = stm32_gpio_class_init,
        .abstract = true,
    }, {
        .name = TYPE_STM32F1XX_GPIO,
        .parent = TYPE_STM32_GPIO,
        .class_init = stm32f1xx_gpio_class_init,
    }, {
        .name = TYPE_STM32F2XX_GPIO,
        .parent = TYPE_STM32_GPIO,
        .class_init = stm32f2xx_gpio_class_init,
    }, {
        .name = TYPE_STM32L4X5_PADS,
        .parent = TYPE_STM32F2XX_GPIO,
    },
};

DEFINE_TYPES(stm32_gpio_types)

bool stm32_gpio_create_ports(DeviceState *soc, const char *type, int count,
                             hwaddr base, Error **errp)
{
    for (int i = 0; i < count; i++) {
        g_autofree char *name = g_strdup_printf("gpio%c", 'a' + i);
        DeviceState *dev = qdev_new(type);

        object_property_add_child(OBJECT(soc), name, OBJECT(dev));
        qdev_prop_set_uint8(dev, "port", i);
        if (!sysbus_realize_and_unref(SYS_BUS_DEVICE(dev), errp)) {
            return false;
        }
        sysbus_mmio_map(SYS_BUS_DEVICE(dev), 0, base + i * PORT_SIZE);
    }
    return true;
}

static void stm32l4x5_port_changed(void *opaque, int n, int level)
{
    STM32GPIOState *s = opaque;
    Stm32l4x5GpioState *port = STM32L4X5_GPIO(OBJECT(s)->parent);

    s->regs[MODER] = port->moder;
    s->regs[OTYPER] = port->otyper;
    s->regs[PUPDR] = port->pupdr;
    s->regs[ODR] = port->odr;
    s->regs[AFRL] = port->afrl;
    s->regs[AFRH] = port->afrh;
    stm32_gpio_update(s);
}

/* The pads are an F2's port that is not mapped, and copies the L4's settings */
void stm32_gpio_add_l4_pads(DeviceState *port)
{
    DeviceState *pads = qdev_new(TYPE_STM32L4X5_PADS);

    object_property_add_child(OBJECT(port), "pads", OBJECT(pads));
    sysbus_realize_and_unref(SYS_BUS_DEVICE(pads), &error_abort);
    qdev_init_gpio_out(port, STM32_GPIO(pads)->out, NUM_PINS);
    qdev_connect_gpio_out_named(port, "changed", 0,
        qemu_allocate_irq(stm32l4x5_port_changed, pads, 0));
}
