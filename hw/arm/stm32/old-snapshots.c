/*
 * The sections of the STM32 boards' earlier snapshots: loaded, but never saved
 *
 * Version 1 of the boards' snapshot had the models of a stock QEMU, and version
 * 2 had our own beside them. A section is known by its model and by the order
 * in which the board made the instances.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "migration/qemu-file-types.h"
#include "migration/register.h"
#include "qemu/error-report.h"
#include "system/runstate.h"
#include "dma/dma-internal.h"
#include "gpio/gpio-internal.h"
#include "internal.h"
#include "rcc/model.h"
#include "spi/spi-internal.h"
#include "timer/timer.h"

#define F1 BIT(STM32_F1)
#define F2_F4 (BIT(STM32_F2) | BIT(STM32_F4))
#define L4 BIT(STM32_L4)
#define EVERY_F (F1 | F2_F4)

/* Each of our own blocks saved this many registers, from offset 0. */
#define BLOCK_REGS 38

#define FIRST_FLASH_KEY 0x45670123

/* In a list of offsets */
#define DROPPED 0xff
#define END 0xfe
#define OFFSETS(...) ((const uint8_t[]) { __VA_ARGS__, END })

/* @block is NULL for an instance that has no successor. */
typedef int OldLoader(QEMUFile *f, STM32BlockState *block, int version);

typedef struct OldSection {
    const char *name;
    int last_version;
    unsigned families;
    const char *blocks;     /* the names of the instances' successors */
    unsigned others;        /* how many more instances there may be */
    OldLoader *load;
} OldSection;

typedef struct OldInstance {
    const OldSection *section;
    STM32BlockState *block;
} OldInstance;

/* An old snapshot has been loaded, and the machine has not run since. */
static bool levels_are_stale;

/* Pieces */

static void set_register(STM32BlockState *block, unsigned reg, uint32_t value)
{
    if (block && reg < block->num_regs && block->layout[reg].name) {
        block->regs[reg] = value;
    }
}

static void load_registers(QEMUFile *f, STM32BlockState *block,
                           const uint8_t *offsets)
{
    for (size_t i = 0; offsets[i] != END; i++) {
        uint32_t value = qemu_get_be32(f);

        if (offsets[i] != DROPPED) {
            set_register(block, offsets[i] / 4, value);
        }
    }
}

static void load_in_order(QEMUFile *f, STM32BlockState *block, unsigned count)
{
    for (unsigned reg = 0; reg < count; reg++) {
        set_register(block, reg, qemu_get_be32(f));
    }
}

static void drop_bytes(QEMUFile *f, size_t count)
{
    while (count--) {
        qemu_get_byte(f);
    }
}

/* The rates follow from the RCC's registers. */
static int drop_clocks(QEMUFile *f, unsigned count)
{
    Clock clock = { };
    int ret = 0;

    while (count-- && !ret) {
        ret = load_vmstate(f, &vmstate_clock, &clock, 0);
    }
    return ret;
}

/* Sections of the F boards, or of all */

static int load_or_gate(QEMUFile *f, STM32BlockState *block, int version)
{
    drop_bytes(f, 16);
    return 0;
}

static int load_block(QEMUFile *f, STM32BlockState *block, int version)
{
    load_in_order(f, block, BLOCK_REGS);
    return 0;
}

static int load_flash(QEMUFile *f, STM32BlockState *block, int version)
{
    unsigned keyr = block->family == STM32_L4 ? 2 : 1;

    load_in_order(f, block, BLOCK_REGS);
    /* The last two keys that were written */
    if ((uint32_t)qemu_get_be64(f) == FIRST_FLASH_KEY) {
        block->ops->write(block, keyr, FIRST_FLASH_KEY, UINT32_MAX);
    }
    return 0;
}

static int load_rcc(QEMUFile *f, STM32BlockState *block, int version)
{
    STM32RccState *s = STM32_RCC(block);

    if (version == 1) {
        /* Its registers started from 0, and the clocks never changed. */
        for (unsigned reg = 0; reg < BLOCK_REGS; reg++) {
            uint32_t written = qemu_get_be32(f);

            if (written && reg < block->num_regs) {
                stm32_block_store(block, reg, written);
            }
        }
        return 0;
    }

    load_in_order(f, block, BLOCK_REGS);
    if (qemu_get_be32(f) != block->soc->config.hse_frequency) {
        error_report("Give the hse-frequency that the snapshot was made with.");
        return -EINVAL;
    }
    s->clock_is_set = qemu_get_byte(f);
    s->backup_access = qemu_get_byte(f);
    if (qemu_get_byte(f)) {
        stm32_soc_set_reset_cause(block->soc, STM32_RESET_SOFTWARE);
    }
    return 0;
}

/* That timer counted nanoseconds without end, and its ARR started from 0. */
static void load_stock_timer(QEMUFile *f, STM32TimerState *s)
{
    static const uint8_t saved[] = {
        TIM_CR1, TIM_CR2, TIM_SMCR, TIM_DIER, TIM_SR, TIM_EGR, TIM_CCMR1,
        TIM_CCMR2, TIM_CCER, TIM_PSC, TIM_ARR, TIM_CCR1, TIM_CCR2, TIM_CCR3,
        TIM_CCR4, TIM_DCR, TIM_DMAR, TIM_OR
    };
    uint32_t *regs = s->parent_obj.regs;
    uint64_t tick_offset = qemu_get_be64(f);
    uint64_t count;

    for (size_t i = 0; i < ARRAY_SIZE(saved); i++) {
        stm32_block_store(&s->parent_obj, saved[i], qemu_get_be32(f));
    }
    regs[TIM_EGR] = 0;
    regs[TIM_ARR] = regs[TIM_ARR] ?: s->counter.max;
    count = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) / (regs[TIM_PSC] + 1);
    regs[TIM_CNT] = (count - tick_offset) % (regs[TIM_ARR] + 1ULL);
    stm32_counter_load(&s->counter);
    stm32_cycles_restart(&s->cycles);
}

static int load_timer(QEMUFile *f, STM32BlockState *block, int version)
{
    STM32TimerState *s = STM32_TIMER(block);
    STM32Counter *c = &s->counter;
    int ret = 0;

    if (version == 1) {
        load_stock_timer(f, s);
    } else {
        load_in_order(f, block, TIM_OR + 1);
        drop_bytes(f, (BLOCK_REGS - TIM_OR - 1) * sizeof(uint32_t));
        ret = load_vmstate(f, &vmstate_stm32_cycles, &s->cycles, 1);
        c->prescaler = qemu_get_be16(f);
        c->reload = qemu_get_be32(f);
        for (int i = 0; i < TIM_MAX_CHANNELS; i++) {
            c->compare[i] = qemu_get_be32(f);
        }
        c->prescaler_count = qemu_get_be16(f);
        c->repetitions_left = qemu_get_byte(f);
    }
    return ret ?: stm32_timer_resume(s, version);
}

/* On the L4 this only copied the port's registers, and has the functions. */
static int load_gpio(QEMUFile *f, STM32BlockState *block, int version)
{
    STM32GPIOState *s = STM32_GPIO(block);
    bool is_copy = block->family == STM32_L4;

    if (block->family == STM32_F1) {
        load_registers(f, block, OFFSETS(0x00, 0x04, DROPPED, DROPPED, DROPPED,
                                         DROPPED, DROPPED, DROPPED, 0x08, 0x0c,
                                         DROPPED, DROPPED, DROPPED));
    } else {
        load_registers(f, is_copy ? NULL : block,
                       OFFSETS(DROPPED, DROPPED, 0x00, 0x04, 0x08, 0x0c, 0x20,
                               0x24, 0x10, 0x14, DROPPED, DROPPED, DROPPED));
    }
    for (int pin = 0; pin < STM32_GPIO_PINS; pin++) {
        int8_t outside = qemu_get_byte(f);

        if (!is_copy) {
            s->outside_high = deposit32(s->outside_high, pin, 1, outside > 0);
            s->outside_low = deposit32(s->outside_low, pin, 1, outside == 0);
        }
    }
    for (int i = 0; i < STM32_GPIO_FUNCTIONS && version > 1; i++) {
        s->function_low[i] = qemu_get_be16(f);
    }
    return 0;
}

static int load_spi_frames(QEMUFile *f, STM32SPIState *s)
{
    bool write_waits;
    uint16_t data;
    uint8_t size;

    s->rx_count = qemu_get_be32(f);
    if (s->rx_count >= STM32_SPI_RING) {
        s->rx_count = 0;
        return -EINVAL;
    }
    for (uint32_t i = 0; i < s->rx_count; i++) {
        s->rx[i] = qemu_get_be16(f);
    }
    s->overrun = qemu_get_byte(f);
    s->read_since_overrun = qemu_get_byte(f);

    write_waits = qemu_get_byte(f);
    data = qemu_get_be16(f);
    size = qemu_get_byte(f);
    if (write_waits) {
        stm32_spi_queue(s, data, frames_in_access(s, size));
    }
    timer_get(f, &s->forgotten_timer);
    s->last_frame_due = qemu_get_byte(f);
    s->polled = qemu_get_byte(f);
    s->polls_left = qemu_get_byte(f);
    return 0;
}

static int load_spi(QEMUFile *f, STM32BlockState *block, int version)
{
    STM32SPIState *s = STM32_SPI(block);
    uint32_t status;
    int ret = 0;

    load_in_order(f, block, 2);
    status = qemu_get_be32(f);
    s->last_read = qemu_get_be32(f);
    load_registers(f, block, OFFSETS(0x10, DROPPED, DROPPED, 0x1c, 0x20));
    s->sck_idles_high = FIELD_EX32(cr1_of(s), CR1, CPOL);
    if (version == 1) {
        s->rx[0] = s->last_read;
        s->rx_count = FIELD_EX32(status, SR, RXNE);
    } else {
        ret = load_spi_frames(f, s);
    }
    return ret ?: stm32_spi_post_load(s, version);
}

static void load_dma_stream(QEMUFile *f, STM32DMAStream *stream, bool exists,
                            bool has_fifo)
{
    uint32_t regs[DMA_FCR + 1];

    regs[DMA_CR] = qemu_get_be32(f);
    regs[DMA_FCR] = qemu_get_be32(f);
    regs[DMA_PAR] = qemu_get_be32(f);
    regs[DMA_M0AR] = qemu_get_be32(f);
    regs[DMA_M1AR] = qemu_get_be32(f);
    regs[DMA_NDTR] = qemu_get_be16(f);
    if (exists) {
        memcpy(stream->regs, regs,
               has_fifo ? sizeof(regs) : DMA_M1AR * sizeof(uint32_t));
    }
    stream->total = qemu_get_be16(f);
    stream->flags = qemu_get_byte(f);
    stream->irq_held = qemu_get_byte(f);
    stream->has_wrapped = qemu_get_byte(f);
    timer_get(f, &stream->rest);
}

static int load_dma(QEMUFile *f, STM32BlockState *block, int version)
{
    STM32DMAState *s = STM32_DMA(block);
    uint32_t cselr = qemu_get_be32(f);
    int ret;

    if (block->family == STM32_L4) {
        set_register(block, 0xa8 / 4, cselr);
    }
    for (unsigned i = 0; i < STM32_DMA_MAX_STREAMS; i++) {
        load_dma_stream(f, &s->streams[i], i < s->num_streams,
                        BIT(block->family) & F2_F4);
    }
    s->in_head_start = qemu_get_byte(f);
    timer_get(f, &s->irq_timer);

    ret = stm32_dma_post_load(s, version);
    for (unsigned i = 0; i < s->num_streams && !ret; i++) {
        stm32_dma_update_irq(&s->streams[i]);
    }
    return ret;
}

static int load_adc(QEMUFile *f, STM32BlockState *block, int version)
{
    load_in_order(f, block, 20);
    return 0;
}

static int load_f4_syscfg(QEMUFile *f, STM32BlockState *block, int version)
{
    load_registers(f, block, OFFSETS(0x00, 0x04, 0x08, 0x0c, 0x10, 0x14, 0x20));
    return 0;
}

static int load_f4_exti(QEMUFile *f, STM32BlockState *block, int version)
{
    load_in_order(f, block, 6);
    return 0;
}

/* Sections of the L4 */

static int load_l4_rcc(QEMUFile *f, STM32BlockState *block, int version)
{
    load_in_order(f, block, 8);
    load_registers(f, block, OFFSETS(0x28, 0x2c, 0x30, 0x38, 0x3c, 0x40,
                                     0x48, 0x4c, 0x50, 0x58, 0x5c, 0x60,
                                     0x68, 0x6c, 0x70, 0x78, 0x7c, 0x80,
                                     0x88, 0x90, 0x94));
    return drop_clocks(f, 7);
}

static int load_l4_mux(QEMUFile *f, STM32BlockState *block, int version)
{
    int ret;

    drop_bytes(f, 4);
    ret = drop_clocks(f, 7);
    drop_bytes(f, 13);
    return ret;
}

static int load_l4_pll(QEMUFile *f, STM32BlockState *block, int version)
{
    int ret;

    drop_bytes(f, 4);
    ret = drop_clocks(f, 4);
    drop_bytes(f, 23);
    return ret;
}

static int load_l4_clocks(QEMUFile *f, STM32BlockState *block, int version)
{
    return drop_clocks(f, 2);
}

static int load_l4_gpio(QEMUFile *f, STM32BlockState *block, int version)
{
    STM32GPIOState *s = STM32_GPIO(block);
    uint16_t connected;

    load_registers(f, block, OFFSETS(0x00, 0x04, 0x08, 0x0c, 0x10, 0x14,
                                     DROPPED, 0x20, 0x24, 0x2c));
    connected = ~qemu_get_be16(f);
    s->outside_high = qemu_get_be16(f) & connected;
    s->outside_low = ~s->outside_high & connected;
    return drop_clocks(f, 1);
}

static int load_l4_usart(QEMUFile *f, STM32BlockState *block, int version)
{
    load_registers(f, block, OFFSETS(0x00, 0x04, 0x08, 0x0c, 0x10, 0x14, 0x1c,
                                     0x24, 0x28));
    return drop_clocks(f, 1);
}

static int load_l4_syscfg(QEMUFile *f, STM32BlockState *block, int version)
{
    load_in_order(f, block, 11);
    return drop_clocks(f, 1);
}

static int load_l4_exti(QEMUFile *f, STM32BlockState *block, int version)
{
    load_registers(f, block, OFFSETS(0x00, 0x20, 0x04, 0x24, 0x08, 0x28, 0x0c,
                                     0x2c, 0x10, 0x30, 0x14, 0x34, DROPPED,
                                     DROPPED));
    return 0;
}

#define PORTS "gpioa gpiob gpioc gpiod gpioe gpiof gpiog gpioh"

static const OldSection sections[] = {
    { "or-irq", 1, EVERY_F | L4, "", 24, load_or_gate },
    { "stm32-gpio", 2, EVERY_F | L4, PORTS " gpioi", 0, load_gpio },
    { "stm32f2xx-spi", 2, EVERY_F | L4, "spi1 spi2 spi3 spi4 spi5 spi6", 0,
      load_spi },
    { "stm32-dma", 1, EVERY_F | L4, "dma1 dma2", 0, load_dma },
    { "stm32f2xx-timer", 2, F1,
      "tim1 tim2 tim3 tim4 tim6 tim7 tim15 tim16 tim17", 0, load_timer },
    { "stm32f2xx-timer", 2, F2_F4, "tim2 tim3 tim4 tim5 tim1 tim6 tim7 tim8 "
      "tim9 tim10 tim11 tim12 tim13 tim14", 0, load_timer },
    { "stm32f2xx-timer", 2, L4, "tim1 tim2 tim3 tim4 tim5 tim6 tim7 tim8 tim15 "
      "tim16 tim17", 0, load_timer },

    { "stm32.rcc", 2, EVERY_F, "rcc", 0, load_rcc },
    { "stm32f-pwr", 1, EVERY_F, "pwr", 0, load_block },
    { "stm32f-flash-interface", 1, EVERY_F, "flash", 0, load_flash },
    { "stm32f2xx-adc", 1, F2_F4, "adc1 adc2 adc3", 3, load_adc },
    { "stm32f4xx-syscfg", 1, F2_F4, "syscfg", 0, load_f4_syscfg },
    { "stm32f4xx-exti", 1, F2_F4, "exti", 0, load_f4_exti },

    { "stm32l4x5-rcc", 1, L4, "rcc", 0, load_l4_rcc },
    { "stm32l4x5-rcc-clock-mux", 1, L4, "", 70, load_l4_mux },
    { "stm32l4x5-rcc-pll", 1, L4, "", 3, load_l4_pll },
    { "stm32l4x5-clocks", 1, L4, "", 1, load_l4_clocks },
    { "stm32l4x5-pwr", 1, L4, "pwr", 0, load_block },
    { "stm32l4x5-flash", 1, L4, "flash", 0, load_flash },
    { "stm32l4x5-gpio", 2, L4, PORTS, 0, load_l4_gpio },
    { "stm32l4x5-usart-base", 1, L4, "usart1 usart2 usart3 uart4 uart5 lpuart1",
      0, load_l4_usart },
    { "stm32l4x5-syscfg", 2, L4, "syscfg", 0, load_l4_syscfg },
    { "stm32l4x5-exti", 2, L4, "exti", 0, load_l4_exti },
};

static int load_instance(QEMUFile *f, void *opaque, int version)
{
    OldInstance *instance = opaque;
    STM32BlockState *block = instance->block;
    int ret = instance->section->load(f, block, version);

    if (!ret && block && block->ops->update) {
        block->ops->update(block);
    }
    levels_are_stale = true;
    return ret ?: qemu_file_get_error(f);
}

/* The NVIC has the level of a USART whose own state was never saved. */
static void lower_stale_levels(void *opaque, bool running, RunState state)
{
    STM32SocState *soc = opaque;

    if (running && levels_are_stale) {
        levels_are_stale = false;
        for (int irq = 0; irq < STM32_MAX_IRQS; irq++) {
            stm32_soc_update_irq(soc, irq);
        }
    }
}

static void accept_instance(const OldSection *section, unsigned number,
                            STM32BlockState *block)
{
    static const SaveVMHandlers handlers = { .load_state = load_instance };
    OldInstance *instance = g_new(OldInstance, 1);

    *instance = (OldInstance) { section, block };
    register_savevm_live(section->name, number, section->last_version,
                         &handlers, instance);
}

static void accept_section(STM32SocState *soc, const OldSection *section)
{
    g_auto(GStrv) names = g_strsplit(section->blocks, " ", 0);
    unsigned named = g_strv_length(names);

    for (unsigned i = 0; i < named; i++) {
        STM32BlockState *block = stm32_soc_block(soc, names[i]);

        if (block) {
            accept_instance(section, i, block);
        }
    }
    for (unsigned i = 0; i < section->others; i++) {
        accept_instance(section, named + i, NULL);
    }
}

void stm32_accept_old_snapshots(STM32SocState *soc)
{
    for (size_t i = 0; i < ARRAY_SIZE(sections); i++) {
        if (sections[i].families & BIT(soc->config.mcu.line->family)) {
            accept_section(soc, &sections[i]);
        }
    }
    qemu_add_vm_change_state_handler(lower_stale_levels, soc);
}
