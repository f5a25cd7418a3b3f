/*
 * STM32 ADC: the sequencer, which is the same on every family
 *
 * A conversion takes no time. A driver that polls has it done when it looks,
 * and a QEMU timer runs only for interrupts and DMA. Since the inputs are
 * steady, conversions that nobody would see are left out, and nothing overruns.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/arm/stm32/soc.h"
#include "qemu/log.h"
#include "adc.h"

#define NEVER INT64_MAX

/* For each conversion in continuous mode */
#define CONVERSION_NS (4 * SCALE_US)

/* What is later than this is left out. */
#define BACKLOG_NS (2 * SCALE_MS)

/*
 * The timer rests between its turns, twice as long each time. So first results
 * come soon, and an ADC that runs for ever starves neither guest nor host.
 */
#define FIRST_REST_NS (20 * SCALE_US)
#define LONGEST_REST_NS SCALE_MS

/*
 * Within a sequence, a result that the CPU has not read holds up the next, so
 * that the host's timing cannot mix up the channels. It does so for this long,
 * or until the driver has polled this often.
 */
#define PATIENCE_NS (20 * SCALE_MS)
#define POLLS_THAT_ASK 16

static int64_t now_ns(void)
{
    return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
}

static STM32AdcSetup decode(STM32AdcState *s)
{
    STM32AdcSetup setup = {
        .dma_register = s->version->dr * sizeof(uint32_t),
    };

    s->version->decode(s, &setup);
    s->request.data_register = setup.dma_register;
    return setup;
}

void stm32_adc_start(STM32AdcState *s, STM32AdcGroupId id)
{
    if (s->groups[id].start_ns != NEVER) {
        s->groups[id].rank = 0;
    }
    s->groups[id].start_ns = now_ns();
    s->rest_ns = FIRST_REST_NS;
    timer_del(&s->timer);
}

void stm32_adc_stop(STM32AdcState *s, STM32AdcGroupId id)
{
    s->groups[id] = (STM32AdcGroup) { .start_ns = NEVER };
}

static void stop_by_itself(STM32AdcState *s, STM32AdcGroupId id)
{
    s->groups[id].start_ns = NEVER;
    if (s->version->stopped) {
        s->version->stopped(s, id);
    }
}

static void update_irq(STM32AdcState *s, const STM32AdcSetup *setup)
{
    STM32BlockState *block = &s->parent_obj;

    stm32_block_set_irq(block, 0, block->regs[ADC_STATUS] & setup->interrupts);
}

/* How many items DMA takes before its next interrupt, or fewer */
static unsigned dma_room(STM32AdcState *s, const STM32AdcSetup *setup)
{
    STM32DMAStream *stream = setup->uses_dma ? stm32_dma_serving(&s->request)
                                             : NULL;

    return stream ? stm32_dma_ready(stream) : 0;
}

static uint16_t convert(STM32AdcState *s, const STM32AdcSetup *setup,
                        STM32AdcGroupId id, unsigned rank)
{
    const STM32AdcGroupSetup *group = &setup->groups[id];
    uint32_t *regs = s->parent_obj.regs;
    unsigned channel = group->channels[rank];
    uint16_t raw = stm32_adc_sample(s, channel);
    uint16_t result = s->version->format(s, id, rank, channel, raw);

    regs[id == ADC_REGULAR ? s->version->dr : s->version->jdr1 + rank] = result;
    regs[ADC_STATUS] |= group->each_flags;
    if (rank + 1 == group->length) {
        regs[ADC_STATUS] |= group->last_flags;
    }
    if (group->is_watched && (raw < setup->low || raw > setup->high) &&
        (setup->watched_channel == ADC_ANY_CHANNEL ||
         setup->watched_channel == channel)) {
        regs[ADC_STATUS] |= setup->watchdog_flag;
    }
    return result;
}

/* Returns how many @items the master and its slaves have for DMA. */
static unsigned convert_together(STM32AdcState *s, const STM32AdcSetup *setup,
                                 STM32AdcGroupId id, uint32_t *items)
{
    unsigned rank = s->groups[id].rank;
    unsigned count = 0;

    items[count++] = convert(s, setup, id, rank);
    for (int i = 0; i < setup->slaves && s->slaves[i]; i++) {
        STM32AdcSetup slave = decode(s->slaves[i]);

        items[count++] = convert(s->slaves[i], &slave, id,
                                 rank % slave.groups[id].length);
        update_irq(s->slaves[i], &slave);
    }
    if (count > 1 && setup->packs_slave) {
        items[0] |= items[1] << 16;
        if (id == ADC_REGULAR && s->parent_obj.family == STM32_F1) {
            s->parent_obj.regs[s->version->dr] = items[0];
        }
        return 1;
    }
    return setup->dma_register == s->version->dr * sizeof(uint32_t) ? 1 : count;
}

/* Returns whether more conversions follow without a new start. */
static bool step(STM32AdcState *s, const STM32AdcSetup *setup,
                 STM32AdcGroupId id)
{
    const STM32AdcGroupSetup *wanted = &setup->groups[id];
    STM32AdcGroup *group = &s->groups[id];

    group->rank = (group->rank + 1) % wanted->length;
    if (group->rank % wanted->burst) {
        return true;
    }
    if (id == ADC_REGULAR && !group->rank && setup->injects_after_regular) {
        s->groups[ADC_INJECTED].start_ns = group->start_ns;
    }
    if (wanted->is_continuous) {
        group->start_ns += wanted->length * CONVERSION_NS;
    } else if (wanted->trigger) {
        group->start_ns = group->period_ns ? group->start_ns + group->period_ns
                                           : NEVER;
    } else {
        stop_by_itself(s, id);
    }
    return false;
}

static void run_for_dma(STM32AdcState *s, const STM32AdcSetup *setup,
                        int64_t now)
{
    int room = dma_room(s, setup);

    while (room > 0 && s->groups[ADC_REGULAR].start_ns <= now) {
        uint32_t items[1 + ADC_MAX_SLAVES];
        unsigned count = convert_together(s, setup, ADC_REGULAR, items);

        for (unsigned i = 0; i < count; i++, room--) {
            stm32_dma_give(&s->request, items[i]);
        }
        step(s, setup, ADC_REGULAR);
    }
    if (setup->stops_with_dma && !stm32_dma_serving(&s->request)) {
        stm32_adc_stop(s, ADC_REGULAR);
        stop_by_itself(s, ADC_REGULAR);
    }
    stm32_dma_signal(&s->request);

    /* DMA's read clears EOC, but not before a polling loop or NVIC sees it. */
    if (setup->interrupts & s->version->eoc) {
        update_irq(s, setup);
        s->parent_obj.regs[ADC_STATUS] &= ~s->version->eoc;
    }
}

static bool cpu_reads_each(STM32AdcState *s, const STM32AdcSetup *setup)
{
    const STM32AdcGroupSetup *group = &setup->groups[ADC_REGULAR];

    return group->each_flags & s->version->eoc && !setup->uses_dma &&
           (setup->interrupts & s->version->eoc ||
            !(setup->interrupts & group->last_flags));
}

static void run_for_cpu(STM32AdcState *s, const STM32AdcSetup *setup,
                        STM32AdcGroupId id, bool is_patient)
{
    uint32_t items[1 + ADC_MAX_SLAVES];

    do {
        if (id == ADC_REGULAR) {
            if (is_patient && s->groups[id].rank && s->result_is_unread &&
                s->polls < POLLS_THAT_ASK) {
                return;
            }
            s->result_is_unread = true;
            s->polls = 0;
        }
        convert_together(s, setup, id, items);
    } while (step(s, setup, id));
}

static void drop_backlog(STM32AdcGroup *group, int64_t now)
{
    int64_t excess = now - BACKLOG_NS - group->start_ns;

    if (excess > 0 && !group->rank) {
        group->start_ns += QEMU_ALIGN_DOWN(excess, group->period_ns ?: 1);
    }
}

static void run(STM32AdcState *s, const STM32AdcSetup *setup)
{
    int64_t now = now_ns();

    for (STM32AdcGroupId id = 0; id < ADC_GROUPS; id++) {
        STM32AdcGroup *group = &s->groups[id];

        if (group->start_ns > now) {
            continue;
        }
        group->rank %= setup->groups[id].length;
        drop_backlog(group, now);
        if (id == ADC_REGULAR && dma_room(s, setup)) {
            run_for_dma(s, setup, now);
        } else {
            run_for_cpu(s, setup, id, cpu_reads_each(s, setup) &&
                                      now - group->start_ns < PATIENCE_NS);
        }
    }
    update_irq(s, setup);
}

static bool needs_timer(STM32AdcState *s, const STM32AdcSetup *setup)
{
    uint32_t flags = setup->watchdog_flag;

    for (STM32AdcGroupId id = 0; id < ADC_GROUPS; id++) {
        flags |= setup->groups[id].each_flags | setup->groups[id].last_flags;
    }
    return setup->interrupts & flags || dma_room(s, setup);
}

static bool can_run(STM32AdcState *s, const STM32AdcSetup *setup)
{
    return setup->is_on && clock_is_enabled(s->parent_obj.clock);
}

/* The firmware has chosen a trigger's rate, so rests must not slow it. */
static int64_t longest_rest_ns(STM32AdcState *s, const STM32AdcSetup *setup)
{
    int64_t longest = LONGEST_REST_NS;

    for (STM32AdcGroupId id = 0; id < ADC_GROUPS; id++) {
        const STM32AdcGroupSetup *wanted = &setup->groups[id];
        int64_t starts = id == ADC_REGULAR ? dma_room(s, setup) / wanted->burst
                                           : 0;

        if (s->groups[id].period_ns && !wanted->is_continuous) {
            longest = MIN(longest, s->groups[id].period_ns * starts);
        }
    }
    return MAX(longest, FIRST_REST_NS);
}

static void schedule(STM32AdcState *s, const STM32AdcSetup *setup)
{
    int64_t start_ns = MIN(s->groups[ADC_REGULAR].start_ns,
                           s->groups[ADC_INJECTED].start_ns);

    if (start_ns == NEVER || !can_run(s, setup) || !needs_timer(s, setup)) {
        timer_del(&s->timer);
    } else {
        s->rest_ns = MIN(s->rest_ns, longest_rest_ns(s, setup));
        timer_mod_anticipate(&s->timer, MAX(start_ns, now_ns() + s->rest_ns));
    }
}

static void take_turn(void *opaque)
{
    STM32AdcState *s = opaque;
    STM32AdcSetup setup = decode(s);

    if (can_run(s, &setup)) {
        run(s, &setup);
    }
    s->rest_ns *= 2;
    setup = decode(s);
    schedule(s, &setup);
}

static void adc_refresh(STM32BlockState *block)
{
    STM32AdcState *s = STM32_ADC(block);
    STM32AdcSetup setup = decode(s);

    if (can_run(s, &setup) && !needs_timer(s, &setup)) {
        run(s, &setup);
    }
}

/* The first trigger comes a whole period after the timer or the ADC starts. */
static void follow_trigger(STM32AdcState *s, const STM32AdcGroupSetup *wanted,
                           STM32AdcGroup *group)
{
    int64_t period_ns = stm32_trigger_period_ns(s->parent_obj.soc,
                                                wanted->trigger);
    int64_t now = now_ns();

    if (wanted->trigger == STM32_TRIGGER_PIN) {
        stm32_block_log(&s->parent_obj, LOG_UNIMP,
                        "Not modelled: the trigger from a pin");
    }
    if (period_ns == group->period_ns) {
        return;
    }
    group->period_ns = period_ns;
    if (period_ns) {
        group->start_ns = MIN(group->start_ns, now + period_ns);
    } else if (group->start_ns > now && !wanted->is_continuous) {
        group->start_ns = NEVER;
    }
}

static void adc_update(STM32BlockState *block)
{
    STM32AdcState *s = STM32_ADC(block);
    STM32AdcSetup setup = decode(s);

    for (STM32AdcGroupId id = 0; id < ADC_GROUPS; id++) {
        if (setup.is_on) {
            follow_trigger(s, &setup.groups[id], &s->groups[id]);
        } else {
            stm32_adc_stop(s, id);
        }
    }
    update_irq(s, &setup);
    schedule(s, &setup);
}

static uint32_t adc_read(STM32BlockState *block, unsigned reg, uint32_t lanes)
{
    STM32AdcState *s = STM32_ADC(block);

    if (reg == ADC_STATUS) {
        s->polls = MIN(s->polls + 1, POLLS_THAT_ASK);
    } else if (reg == s->version->dr) {
        s->result_is_unread = false;
        block->regs[ADC_STATUS] &= ~s->version->eoc;
        adc_update(block);
    }
    return block->regs[reg];
}

static void adc_write(STM32BlockState *block, unsigned reg, uint32_t value,
                      uint32_t lanes)
{
    STM32AdcState *s = STM32_ADC(block);

    s->version->write(s, reg, value);
}

static void adc_reset(STM32BlockState *block, STM32Reset cause)
{
    STM32AdcState *s = STM32_ADC(block);

    stm32_block_reset_registers(block);
    stm32_adc_stop(s, ADC_REGULAR);
    stm32_adc_stop(s, ADC_INJECTED);
    s->rest_ns = FIRST_REST_NS;
    s->polls = 0;
    s->result_is_unread = false;
}

static void adc_clock_event(STM32BlockState *block, ClockEvent event)
{
    if (event == ClockUpdate) {
        adc_update(block);
    }
}

static void timer_changed(Notifier *notifier, void *data)
{
    STM32AdcState *s = container_of(notifier, STM32AdcState, timer_changed);

    adc_update(&s->parent_obj);
}

static void adc_connect(STM32BlockState *block)
{
    STM32AdcState *s = STM32_ADC(block);

    s->common = stm32_soc_next_block(block->soc, TYPE_STM32_ADC_COMMON, NULL);
    if (stm32_block_number(block) == 1) {
        s->slaves[0] = STM32_ADC(stm32_soc_block(block->soc, "adc2"));
        s->slaves[1] = STM32_ADC(stm32_soc_block(block->soc, "adc3"));
    }
    s->request = (STM32DMARequest) {
        .block = block,
        .signal = STM32_RX,
        .paced = true,
        .notify = adc_update,
    };
    stm32_dma_connect(&s->request);
    s->timer_changed.notify = timer_changed;
    notifier_list_add(&block->soc->timer_notifiers, &s->timer_changed);
}

static void adc_realize(DeviceState *dev, Error **errp)
{
    static const STM32AdcVersion *const versions[STM32_FAMILY_COUNT] = {
        [STM32_F1] = &stm32_adc_f1,
        [STM32_F2] = &stm32_adc_f4,
        [STM32_F4] = &stm32_adc_f4,
        [STM32_L4] = &stm32_adc_l4,
    };
    STM32AdcState *s = STM32_ADC(dev);
    STM32BlockState *block = STM32_BLOCK(dev);

    s->version = versions[block->family];
    stm32_block_set_layout(block, s->version->layout, s->version->num_regs);
    timer_init_ns(&s->timer, QEMU_CLOCK_VIRTUAL, take_turn, s);
}

/* A wait is saved, not a time, since qtest's clock does not migrate. */
static int group_pre_save(void *opaque)
{
    STM32AdcGroup *group = opaque;

    group->saved_wait_ns = group->start_ns == NEVER
                           ? NEVER : group->start_ns - now_ns();
    return 0;
}

static int group_post_load(void *opaque, int version_id)
{
    STM32AdcGroup *group = opaque;

    if (sadd64_overflow(now_ns(), group->saved_wait_ns, &group->start_ns)) {
        group->start_ns = NEVER;
    }
    return group->rank < ADC_MAX_RANKS && group->period_ns >= 0 &&
           group->period_ns <= STM32_LONGEST_PERIOD_NS ? 0 : -EINVAL;
}

static const VMStateDescription vmstate_group = {
    .name = TYPE_STM32_ADC "/group",
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = group_pre_save,
    .post_load = group_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_INT64(saved_wait_ns, STM32AdcGroup),
        VMSTATE_INT64(period_ns, STM32AdcGroup),
        VMSTATE_UINT8(rank, STM32AdcGroup),
        VMSTATE_END_OF_LIST()
    }
};

static const VMStateDescription vmstate_stm32_adc = {
    .name = TYPE_STM32_ADC,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields = (const VMStateField[]) {
        VMSTATE_STM32_BLOCK(STM32AdcState),
        VMSTATE_STRUCT_ARRAY(groups, STM32AdcState, ADC_GROUPS, 0,
                             vmstate_group, STM32AdcGroup),
        VMSTATE_TIMER(timer, STM32AdcState),
        VMSTATE_UINT32(rest_ns, STM32AdcState),
        VMSTATE_UINT8(polls, STM32AdcState),
        VMSTATE_BOOL(result_is_unread, STM32AdcState),
        VMSTATE_END_OF_LIST()
    }
};

static void adc_class_init(ObjectClass *klass, ClassData data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    STM32BlockClass *bc = STM32_BLOCK_CLASS(klass);

    dc->realize = adc_realize;
    dc->vmsd = &vmstate_stm32_adc;
    bc->connect = adc_connect;
    bc->refresh = adc_refresh;
    bc->read = adc_read;
    bc->write = adc_write;
    bc->reset = adc_reset;
    bc->update = adc_update;
    bc->clock_event = adc_clock_event;
}

static const TypeInfo adc_types[] = {
    {
        .name = TYPE_STM32_ADC,
        .parent = TYPE_STM32_BLOCK,
        .instance_size = sizeof(STM32AdcState),
        .class_init = adc_class_init,
    },
};

DEFINE_TYPES(adc_types)
