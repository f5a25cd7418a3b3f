/*
 * An STM32, built from its table
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/advice.h"
#include "hw/arm/stm32/soc.h"
#include "hw/arm/stm32/trace.h"
#include "hw/qemu-compat.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "qemu/units.h"
#include "system/runstate.h"
#include "system/system.h"
#include "internal.h"

#define PRIORITY_BITS 4
#define SYSTICK_DIVIDER 8

STM32BlockState *stm32_soc_block(STM32SocState *soc, const char *name)
{
    for (unsigned i = 0; i < soc->blocks->len; i++) {
        STM32BlockState *block = soc->blocks->pdata[i];

        if (!g_ascii_strcasecmp(block->row->name, name)) {
            return block;
        }
    }
    return NULL;
}

STM32BlockState *stm32_soc_next_block(STM32SocState *soc, const char *type,
                                      STM32BlockState *previous)
{
    for (unsigned i = 0; i < soc->blocks->len; i++) {
        STM32BlockState *block = soc->blocks->pdata[i];

        if (previous) {
            previous = block == previous ? NULL : previous;
        } else if (object_dynamic_cast(OBJECT(block), type)) {
            return block;
        }
    }
    return NULL;
}

static bool stm32_block_raises(const STM32BlockState *block, int irq)
{
    for (uint64_t rest = block->irq_levels; rest; rest &= rest - 1) {
        if (block->row->irqs[ctz64(rest)] == irq) {
            return true;
        }
    }
    return false;
}

void stm32_soc_update_irq(STM32SocState *soc, int irq)
{
    GSList *source = soc->irq_sources[irq];

    while (source && !stm32_block_raises(source->data, irq)) {
        source = source->next;
    }
    qemu_set_irq(soc->irqs[irq], source != NULL);
}

void stm32_soc_set_reset_cause(STM32SocState *soc, STM32Reset cause)
{
    soc->reset_cause = cause;
}

/* These are the names that a stock QEMU gives them. */
char *stm32_soc_memory_name(STM32SocState *soc, const char *kind)
{
    const STM32Line *line = soc->config.mcu.line;

    if (line->family != STM32_L4) {
        return g_strdup_printf("STM32%s.%s", line->name, kind);
    }
    return g_strdup(g_str_equal(kind, "sram") ? "SRAM1" :
                    g_str_equal(kind, "ccm") ? "SRAM2" : kind);
}

const char *stm32_cpu_type(const STM32Line *line)
{
    return line->family < STM32_F4 ? ARM_CPU_TYPE_NAME("cortex-m3")
                                   : ARM_CPU_TYPE_NAME("cortex-m4");
}

static bool stm32_soc_add_ram(STM32SocState *soc, MemoryRegion *ram,
                              const char *kind, hwaddr base, uint32_t size,
                              Error **errp)
{
    g_autofree char *name = stm32_soc_memory_name(soc, kind);

    if (!size) {
        return true;
    }
    if (!memory_region_init_ram(ram, OBJECT(soc), name, size, errp)) {
        return false;
    }
    memory_region_add_subregion(get_system_memory(), base, ram);
    return true;
}

static gboolean have_same_name(const void *a, const void *b)
{
    return g_str_equal(((const STM32Peripheral *)a)->name,
                       ((const STM32Peripheral *)b)->name);
}

static void stm32_soc_add_rows(GPtrArray *rows, const STM32Peripheral *group)
{
    for (const STM32Peripheral *row = group; row && row->name; row++) {
        unsigned i;

        if (g_ptr_array_find_with_equal_func(rows, row, have_same_name, &i)) {
            rows->pdata[i] = (void *)row;
        } else {
            g_ptr_array_add(rows, (void *)row);
        }
    }
}

/* The paths of SPI1 and so on end in spi[0], as in a stock QEMU, or in spi1. */
static void stm32_soc_adopt(STM32SocState *soc, STM32BlockState *block)
{
    const char *name = block->row->name;

    if (g_str_equal(block->row->model, TYPE_STM32_SPI)) {
        g_autofree char *element =
            g_strdup_printf("spi[%u]", stm32_block_number(block) - 1);

        object_property_add_child(OBJECT(soc), element, OBJECT(block));
        object_property_add_const_link(OBJECT(soc), name, OBJECT(block));
    } else {
        object_property_add_child(OBJECT(soc), name, OBJECT(block));
    }
    g_ptr_array_add(soc->blocks, block);
}

/* Returns the number of interrupts that the NVIC needs. */
static unsigned stm32_soc_create_blocks(STM32SocState *soc)
{
    g_autoptr(GPtrArray) rows = g_ptr_array_new();
    int last_irq = 0;

    for (int i = 0; i < STM32_MAX_GROUPS; i++) {
        stm32_soc_add_rows(rows, soc->config.mcu.line->groups[i]);
    }
    stm32_soc_add_rows(rows, soc->config.extras);

    for (unsigned i = 0; i < rows->len; i++) {
        const STM32Peripheral *row = rows->pdata[i];
        STM32BlockState *block = stm32_block_new(soc, row);

        stm32_soc_adopt(soc, block);
        for (unsigned n = 0; n < row->num_irqs; n++) {
            int irq = row->irqs[n];

            if (irq != STM32_NO_IRQ &&
                !g_slist_find(soc->irq_sources[irq], block)) {
                soc->irq_sources[irq] = g_slist_prepend(soc->irq_sources[irq],
                                                        block);
                last_irq = MAX(last_irq, irq);
            }
        }
    }
    soc->rcc = stm32_soc_block(soc, "rcc");

    /* Firmware borrows the lines of peripherals that its MCU lacks. */
    return ROUND_UP(MAX(last_irq + 1, 64), 32);
}

static int stm32_soc_compare_ports(const void *a, const void *b)
{
    const STM32BlockState *first = a;
    const STM32BlockState *second = b;

    return (int)(first->row->features & STM32_USART_LOW_POWER) -
           (int)(second->row->features & STM32_USART_LOW_POWER) ?:
           (int)stm32_block_number(first) - (int)stm32_block_number(second);
}

/* The console gets the first -serial, and the others follow by number. */
static bool stm32_soc_connect_serial_ports(STM32SocState *soc, Error **errp)
{
    ERRP_GUARD();
    const char *name = soc->config.console;
    STM32BlockState *console = name ? stm32_soc_block(soc, name) : NULL;
    STM32BlockState *port = NULL;
    g_autoptr(GSList) ports = NULL;
    int index = 0;

    while ((port = stm32_soc_next_block(soc, TYPE_STM32_USART, port))) {
        ports = g_slist_insert_sorted(ports, port, stm32_soc_compare_ports);
    }
    if (name && !g_slist_find(ports, console)) {
        error_setg(errp, "console=%s is not a serial port of the %s", name,
                   soc->config.mcu.code);
        error_append_hint(errp, "Give one of:");
        for (GSList *node = ports; node; node = node->next) {
            port = node->data;
            error_append_hint(errp, " %s", port->row->name);
        }
        error_append_hint(errp, "\n");
        return false;
    }
    if (console) {
        ports = g_slist_prepend(g_slist_remove(ports, console), console);
    }
    for (GSList *node = ports; node; node = node->next) {
        qdev_prop_set_chr(node->data, "chardev", serial_hd(index++));
    }
    return true;
}

static void stm32_soc_request_reset(void *opaque, int n, int level)
{
    if (level) {
        stm32_soc_set_reset_cause(opaque, STM32_RESET_SOFTWARE);
        qemu_system_reset_request(SHUTDOWN_CAUSE_GUEST_RESET);
    }
}

static bool stm32_soc_realize_cpu(STM32SocState *soc, unsigned num_irqs,
                                  Error **errp)
{
    DeviceState *armv7m = DEVICE(&soc->armv7m);

    clock_set_mul_div(soc->systick_clock, SYSTICK_DIVIDER, 1);
    clock_set_source(soc->systick_clock, soc->cpu_clock);

    qdev_prop_set_uint32(armv7m, "num-irq", num_irqs);
    qdev_prop_set_uint8(armv7m, "num-prio-bits", PRIORITY_BITS);
    qdev_prop_set_string(armv7m, "cpu-type",
                         stm32_cpu_type(soc->config.mcu.line));
    qdev_prop_set_bit(armv7m, "enable-bitband", true);
    qdev_connect_clock_in(armv7m, "cpuclk", soc->cpu_clock);
    qdev_connect_clock_in(armv7m, "refclk", soc->systick_clock);
    object_property_set_link(OBJECT(armv7m), "memory",
                             OBJECT(get_system_memory()), &error_abort);
    if (!sysbus_realize(SYS_BUS_DEVICE(armv7m), errp)) {
        return false;
    }

    for (unsigned irq = 0; irq < num_irqs; irq++) {
        soc->irqs[irq] = qdev_get_gpio_in(armv7m, irq);
    }
    qdev_connect_gpio_out_named(armv7m, "SYSRESETREQ", 0,
        qdev_get_gpio_in_named(DEVICE(soc), "sysresetreq", 0));
    stm32_watch_cpu(soc);
    return stm32_debug_create(soc, errp);
}

static bool stm32_soc_realize_blocks(STM32SocState *soc, Error **errp)
{
    for (unsigned i = 0; i < soc->blocks->len; i++) {
        STM32BlockState *block = soc->blocks->pdata[i];

        if (!sysbus_realize_and_unref(SYS_BUS_DEVICE(block), errp)) {
            return false;
        }
        sysbus_mmio_map(SYS_BUS_DEVICE(block), 0, block->row->base);
    }
    for (unsigned i = 0; i < soc->blocks->len; i++) {
        STM32BlockState *block = soc->blocks->pdata[i];

        if (block->ops->connect) {
            block->ops->connect(block);
        }
    }
    return true;
}

static void stm32_soc_realize(DeviceState *dev, Error **errp)
{
    STM32SocState *soc = STM32_SOC(dev);
    const STM32Mcu *mcu = &soc->config.mcu;
    unsigned num_irqs = stm32_soc_create_blocks(soc);

    if (!stm32_soc_connect_serial_ports(soc, errp) ||
        !stm32_soc_realize_cpu(soc, num_irqs, errp)) {
        return;
    }

    /* Or else each block would have the address space rebuilt. */
    memory_region_transaction_begin();
    if (stm32_soc_add_ram(soc, &soc->sram, "sram", STM32_SRAM_BASE,
                          mcu->sram_size, errp) &&
        stm32_soc_add_ram(soc, &soc->second_sram, "ccm", STM32_SECOND_SRAM_BASE,
                          mcu->line->second_sram_kib * KiB, errp)) {
        stm32_soc_realize_blocks(soc, errp);
    }
    memory_region_transaction_commit();
}

static void stm32_soc_reset_hold(Object *obj, ResetType type)
{
    static const char *const causes[] = {
        [STM32_RESET_POWER_ON] = "power-on",
        [STM32_RESET_SOFTWARE] = "software",
        [STM32_RESET_IWDG] = "IWDG",
        [STM32_RESET_WWDG] = "WWDG",
        [STM32_RESET_STANDBY] = "wake-up from Standby",
        [STM32_RESET_SHUTDOWN] = "wake-up from Shutdown",
        [STM32_RESET_OPTION_BYTES] = "option bytes",
    };
    STM32SocState *soc = STM32_SOC(obj);

    /* The blocks have taken the cause in the enter phase. */
    trace_stm32_reset(causes[soc->reset_cause]);
    soc->reset_cause = STM32_RESET_POWER_ON;
}

static int stm32_soc_pre_save(void *opaque)
{
    STM32SocState *soc = opaque;

    memcpy(soc->saved_code, soc->config.mcu.code, sizeof(soc->saved_code));
    soc->saved_hse_frequency = soc->config.hse_frequency;
    return 0;
}

static int stm32_soc_post_load(void *opaque, int version_id)
{
    STM32SocState *soc = opaque;

    if (memcmp(soc->saved_code, soc->config.mcu.code,
               sizeof(soc->saved_code)) != 0) {
        error_report("The snapshot is of an %.11s: give that with mcu=",
                     soc->saved_code);
        return -EINVAL;
    }
    if (soc->saved_hse_frequency != soc->config.hse_frequency) {
        error_report("Give the hse-frequency that the snapshot was made with: "
                     "%u", soc->saved_hse_frequency);
        return -EINVAL;
    }
    return soc->reset_cause < STM32_RESET_PERIPHERAL ? 0 : -EINVAL;
}

static const VMStateDescription vmstate_stm32_soc = {
    .name = TYPE_STM32_SOC,
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = stm32_soc_pre_save,
    .post_load = stm32_soc_post_load,
    /* Before the blocks, which another MCU would refuse less clearly */
    .priority = MIG_PRI_IOMMU,
    .fields = (const VMStateField[]) {
        VMSTATE_BUFFER(saved_code, STM32SocState),
        VMSTATE_UINT32(saved_hse_frequency, STM32SocState),
        VMSTATE_UINT32(reset_cause, STM32SocState),
        VMSTATE_END_OF_LIST()
    }
};

static void stm32_soc_init(Object *obj)
{
    STM32SocState *soc = STM32_SOC(obj);

    object_initialize_child(obj, "armv7m", &soc->armv7m, TYPE_ARMV7M);
    qdev_init_gpio_in_named(DEVICE(obj), stm32_soc_request_reset, "sysresetreq",
                            1);
    soc->cpu_clock = clock_new(obj, "cpu-clock");
    soc->systick_clock = clock_new(obj, "systick-clock");
    soc->blocks = g_ptr_array_new();
}

static void stm32_soc_finalize(Object *obj)
{
    g_ptr_array_unref(STM32_SOC(obj)->blocks);
}

static void stm32_soc_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);

    dc->realize = stm32_soc_realize;
    dc->vmsd = &vmstate_stm32_soc;
    RESETTABLE_CLASS(klass)->phases.hold = stm32_soc_reset_hold;
}

static const TypeInfo stm32_soc_types[] = {
    {
        .name = TYPE_STM32_SOC,
        .parent = TYPE_SYS_BUS_DEVICE,
        .instance_size = sizeof(STM32SocState),
        .instance_init = stm32_soc_init,
        .instance_finalize = stm32_soc_finalize,
        .class_init = stm32_soc_class_init,
    },
};

DEFINE_TYPES(stm32_soc_types)
