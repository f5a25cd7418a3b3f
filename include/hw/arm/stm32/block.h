/*
 * The base of every STM32 peripheral: registers that a table describes
 *
 * It serves accesses of any width, traces them, obeys the RCC's enable and
 * reset bits, shares interrupt lines, and keeps all that in snapshots.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_ARM_STM32_BLOCK_H
#define HW_ARM_STM32_BLOCK_H

#include "hw/arm/stm32/mcu.h"
#include "hw/arm/stm32/models.h"
#include "hw/qemu-compat.h"
#include "migration/vmstate.h"

#define TYPE_STM32_BLOCK "stm32-block"
OBJECT_DECLARE_TYPE(STM32BlockState, STM32BlockClass, STM32_BLOCK)

typedef struct STM32SocState STM32SocState;

typedef enum STM32Reset {
    /* Of the whole MCU. One that the guest has not caused is a power-on. */
    STM32_RESET_POWER_ON,
    STM32_RESET_SOFTWARE,
    STM32_RESET_IWDG,
    STM32_RESET_WWDG,
    STM32_RESET_STANDBY,        /* the wake-up from it */
    STM32_RESET_SHUTDOWN,       /* the L4's wake-up from that */
    STM32_RESET_OPTION_BYTES,   /* the L4's OBL_LAUNCH */
    /* Of a part of it */
    STM32_RESET_PERIPHERAL,     /* the block's bit in the RCC */
    STM32_RESET_BACKUP_DOMAIN,  /* BDRST; only blocks in that domain see it */
} STM32Reset;

/* A layout is an array of these, indexed by offset / 4. A gap has no name. */
typedef struct STM32Register {
    const char *name;
    uint32_t reset;
    uint32_t writable;
    uint32_t cleared_by_1;      /* the manuals' rc_w1 */
    uint32_t cleared_by_0;      /* rc_w0 */
} STM32Register;

struct STM32BlockState {
    SysBusDevice parent_obj;

    MemoryRegion mmio;

    /* Set before realize */
    const STM32BlockClass *ops;     /* the class, without the cost of a cast */
    STM32SocState *soc;
    const STM32Peripheral *row;
    STM32Family family;

    uint32_t num_regs;
    const STM32Register *layout;
    uint32_t *regs;
    uint64_t irq_levels;            /* a bit for each of the row's interrupts */

    /*
     * It stands still in Stop mode, and with strict=on also while the enable
     * bit is clear. ops->clock_event() hears of each change.
     */
    Clock *clock;
    bool enabled;                   /* its bit in the RCC, if it has one */

    bool bus_error;                 /* ops->write() sets it to refuse a write */
    uint32_t saved_regs;            /* a later layout may have more */

    /* What the user has been told */
    bool told_of_clock;
    bool told_of_polls;
    uint32_t polls;                 /* in vain, since the last write */
    GHashTable *logged;
};

/* Each function is optional. A model's realize calls set_layout(). */
struct STM32BlockClass {
    SysBusDeviceClass parent_class;

    /* BDRST resets it. By default nothing else does, but for a power-on. */
    bool in_backup_domain;
    /* Its clock runs at twice the rate of a divided APB. */
    bool has_timer_clock;

    /* Every block is realized: look up the ones that this works with. */
    void (*connect)(STM32BlockState *block);

    /* Bring the registers up to date, before each access. */
    void (*refresh)(STM32BlockState *block);

    /* The whole of @reg, of which the guest reads the bits in @lanes */
    uint32_t (*read)(STM32BlockState *block, unsigned reg, uint32_t lanes);

    /*
     * The guest has written the bits in @lanes. The other bits of @value are
     * such that they change nothing. The default is stm32_block_store().
     */
    void (*write)(STM32BlockState *block, unsigned reg, uint32_t value,
                  uint32_t lanes);

    /* The guest reads or writes where no register is. The default logs it. */
    uint32_t (*access_gap)(STM32BlockState *block, hwaddr offset, bool is_write,
                           uint32_t value);

    /*
     * Change only the block's own state here. The default is
     * stm32_block_reset_registers().
     */
    void (*reset)(STM32BlockState *block, STM32Reset cause);

    /*
     * Make interrupts, timers and other outputs follow the registers. This runs
     * after each write and reset, and after an old snapshot has set registers.
     */
    void (*update)(STM32BlockState *block);

    /* ClockPreUpdate, and then ClockUpdate */
    void (*clock_event)(STM32BlockState *block, ClockEvent event);
};

/* The default for a model's vmsd, and the first field of one that adds to it */
extern const VMStateDescription vmstate_stm32_block;

#define VMSTATE_STM32_BLOCK(_state) \
    VMSTATE_STRUCT(parent_obj, _state, 0, vmstate_stm32_block, STM32BlockState)

/* For the SoC, which then realizes it */
STM32BlockState *stm32_block_new(STM32SocState *soc,
                                 const STM32Peripheral *row);

/* In realize. @layout must last as long as @block. */
void stm32_block_set_layout(STM32BlockState *block,
                            const STM32Register *layout, size_t num_regs);

/* Write @value to @reg as its row of the layout says. */
void stm32_block_store(STM32BlockState *block, unsigned reg, uint32_t value);

void stm32_block_reset_registers(STM32BlockState *block);

/* Reset @block alone, and not the chips on an SPI controller's bus. */
void stm32_block_reset(STM32BlockState *block, STM32Reset cause);

/* Drive the row's interrupt @n, if it has one. Blocks may share a line. */
void stm32_block_set_irq(STM32BlockState *block, unsigned n, bool level);

/* For the RCC */
void stm32_block_set_clock(STM32BlockState *block, uint64_t period);

/* The 2 of "spi2", or 0 if the name ends in no number */
unsigned stm32_block_number(const STM32BlockState *block);

/*
 * qemu_log_mask(), with the block's name before the text and a newline after
 * it. Repeats of one @format by one block thin out.
 */
void stm32_block_log(STM32BlockState *block, int mask, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

#endif
