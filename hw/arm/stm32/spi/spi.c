/*
 * STM32 SPI: the registers, on the F1, F2 and F4 and, with FIFOs, on the L4
 *
 * The controller is always the master. CRC, TI mode and I2S are not modelled.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "migration/vmstate.h"
#include "qemu/log.h"
#include "stm32_spi_internal.h"

#define CR2_WRITABLE 0x00f7
#define CR2_WRITABLE_WITH_FIFO 0x7fff
#define DS_4_BITS 3
#define DS_8_BITS 7

static void log_missing(STM32F2XXSPIState *s, const char *feature)
{
    qemu_log_mask(LOG_UNIMP, "%s: %s is not implemented\n",
                  object_get_typename(OBJECT(s)), feature);
}

static bool check_offset(STM32F2XXSPIState *s, hwaddr addr)
{
    if (addr <= (s->has_fifo ? A_TXCRCR : A_I2SPR)) {
        return true;
    }
    qemu_log_mask(LOG_GUEST_ERROR, "%s: Bad offset 0x%" HWADDR_PRIx "\n",
                  object_get_typename(OBJECT(s)), addr);
    return false;
}

/* A data size below four bits is forced to eight (RM0351, SPIx_CR2) */
static uint32_t valid_cr2(const STM32F2XXSPIState *s, uint32_t value)
{
    if (!s->has_fifo) {
        return value & CR2_WRITABLE & ~(s->lacks_frf ? R_CR2_FRF_MASK : 0);
    }
    if (FIELD_EX32(value, CR2, DS) < DS_4_BITS) {
        value = FIELD_DP32(value, CR2, DS, DS_8_BITS);
    }
    return value & CR2_WRITABLE_WITH_FIFO;
}

/* For the registers that reading does not change */
static uint32_t stored_value(const STM32F2XXSPIState *s, hwaddr offset)
{
    const uint32_t regs[] = {
        [R_CR1] = s->cr1,
        [R_CR2] = s->cr2,
        [R_CRCPR] = s->crcpr,
        [R_I2SCFGR] = s->i2scfgr,
        [R_I2SPR] = s->i2spr,
    };

    return regs[offset / 4];
}

static uint64_t stm32_spi_read(void *opaque, hwaddr addr, unsigned size)
{
    STM32F2XXSPIState *s = opaque;
    hwaddr offset = QEMU_ALIGN_DOWN(addr, 4);
    uint32_t value = 0;

    if (offset == A_SR) {
        value = stm32_spi_read_status(s);
    } else if (offset == A_DR) {
        value = stm32_spi_read_data(s, size);
    } else if (check_offset(s, offset)) {
        value = stored_value(s, offset);
    }
    return extract32(value, addr % 4 * 8, size * 8);
}

static void write_setting(STM32F2XXSPIState *s, hwaddr offset, uint16_t value)
{
    switch (offset) {
    case A_CR1:
        if (value & ~s->cr1 & R_CR1_CRCEN_MASK) {
            log_missing(s, "CRC");
        }
        stm32_spi_set_control(s, value, s->cr2);
        break;
    case A_CR2:
        value = valid_cr2(s, value);
        if (value & ~s->cr2 & R_CR2_FRF_MASK) {
            log_missing(s, "TI mode");
        }
        stm32_spi_set_control(s, s->cr1, value);
        break;
    case A_CRCPR:
        s->crcpr = value;
        break;
    case A_I2SCFGR:
        if (value & R_I2SCFGR_I2SMOD_MASK) {
            log_missing(s, "I2S");
        }
        s->i2scfgr = value & 0x0fbf;
        break;
    case A_I2SPR:
        s->i2spr = value & 0x03ff;
        break;
    default:
        /* Read-only, but for SR's flag of a CRC error, which is never set */
        break;
    }
}

static void stm32_spi_write(void *opaque, hwaddr addr, uint64_t data,
                            unsigned size)
{
    STM32F2XXSPIState *s = opaque;
    hwaddr offset = QEMU_ALIGN_DOWN(addr, 4);

    if (addr == A_DR) {
        stm32_spi_write_data(s, data, size);
    } else if (check_offset(s, offset)) {
        write_setting(s, offset, deposit32(stored_value(s, offset),
                                           addr % 4 * 8, size * 8, data));
    }
}

static const MemoryRegionOps stm32_spi_ops = {
    .read = stm32_spi_read,
    .write = stm32_spi_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid.min_access_size = 1,
    .valid.max_access_size = 8, /* LDRD and STRD */
    .impl.max_access_size = 4,
};

static void stm32_spi_reset_hold(Object *obj, ResetType type)
{
    STM32F2XXSPIState *s = STM32F2XX_SPI(obj);

    s->cr1 = 0;
    s->cr2 = valid_cr2(s, 0);
    s->crcpr = 7;
    s->i2scfgr = 0;
    s->i2spr = 2;
    stm32_spi_data_reset(s);
}

/* Only the unread frames are saved, so they move to the ring's start */
static int stm32_spi_pre_save(void *opaque)
{
    STM32F2XXSPIState *s = opaque;
    uint16_t *ring = g_new(uint16_t, STM32_SPI_RING);

    for (uint32_t i = 0; i < s->rx_count; i++) {
        ring[i] = s->rx[s->rx_head++];
    }
    g_free(s->rx);
    s->rx = ring;
    s->rx_head = 0;
    return 0;
}

static int stm32_spi_post_load(void *opaque, int version_id)
{
    STM32F2XXSPIState *s = opaque;

    s->rx_head = 0;
    s->cr2 = valid_cr2(s, s->cr2);
    if (version_id == 1) {
        s->rx[0] = s->last_read;
        s->rx_count = FIELD_EX32(s->version_1_sr, SR, RXNE);
    }
    return 0;
}

static bool rx_count_fits(void *opaque, int version_id)
{
    STM32F2XXSPIState *s = opaque;

    return s->rx_count < STM32_SPI_RING;
}

static const VMStateDescription vmstate_stm32_spi = {
    .name = TYPE_STM32F2XX_SPI,
    .version_id = 2,
    .minimum_version_id = 1,
    .pre_save = stm32_spi_pre_save,
    .post_load = stm32_spi_post_load,
    .fields = (const VMStateField[]) {
        VMSTATE_UINT32(cr1, STM32F2XXSPIState),
        VMSTATE_UINT32(cr2, STM32F2XXSPIState),
        VMSTATE_UINT32(version_1_sr, STM32F2XXSPIState),
        VMSTATE_UINT32(last_read, STM32F2XXSPIState),
        VMSTATE_UINT32(crcpr, STM32F2XXSPIState),
        VMSTATE_UNUSED(2 * sizeof(uint32_t)), /* RXCRCR and TXCRCR */
        VMSTATE_UINT32(i2scfgr, STM32F2XXSPIState),
        VMSTATE_UINT32(i2spr, STM32F2XXSPIState),

        VMSTATE_UINT32_V(rx_count, STM32F2XXSPIState, 2),
        VMSTATE_VALIDATE("unread frames fit", rx_count_fits),
        VMSTATE_VARRAY_UINT32(rx, STM32F2XXSPIState, rx_count, 2,
                              vmstate_info_uint16, uint16_t),
        VMSTATE_BOOL_V(overrun, STM32F2XXSPIState, 2),
        VMSTATE_BOOL_V(read_since_overrun, STM32F2XXSPIState, 2),
        VMSTATE_BOOL_V(tx_waiting, STM32F2XXSPIState, 2),
        VMSTATE_UINT16_V(tx_data, STM32F2XXSPIState, 2),
        VMSTATE_UINT8_V(tx_size, STM32F2XXSPIState, 2),
        VMSTATE_TIMER_V(forgotten_timer, STM32F2XXSPIState, 2),
        VMSTATE_BOOL_V(last_frame_due, STM32F2XXSPIState, 2),
        VMSTATE_BOOL_V(polled, STM32F2XXSPIState, 2),
        VMSTATE_UINT8_V(polls_left, STM32F2XXSPIState, 2),
        VMSTATE_END_OF_LIST()
    }
};

static void stm32_spi_init(Object *obj)
{
    STM32F2XXSPIState *s = STM32F2XX_SPI(obj);

    memory_region_init_io(&s->mmio, obj, &stm32_spi_ops, s, TYPE_STM32F2XX_SPI,
                          0x400);
    sysbus_init_mmio(SYS_BUS_DEVICE(obj), &s->mmio);
    sysbus_init_irq(SYS_BUS_DEVICE(obj), &s->irq);
    qdev_init_gpio_out_named(DEVICE(obj), s->nss, "nss", STM32_SPI_NSS_PINS);
    s->ssi = ssi_create_bus(DEVICE(obj), "ssi");
    stm32_spi_data_init(s);
}

static void stm32_spi_finalize(Object *obj)
{
    g_free(STM32F2XX_SPI(obj)->rx);
}

static void stm32l4xx_spi_init(Object *obj)
{
    STM32F2XX_SPI(obj)->has_fifo = true;
}

static void stm32_spi_class_init(ObjectClass *klass, void *data)
{
    DEVICE_CLASS(klass)->vmsd = &vmstate_stm32_spi;
    RESETTABLE_CLASS(klass)->phases.hold = stm32_spi_reset_hold;
}

static const TypeInfo stm32_spi_types[] = {
    {
        .name = TYPE_STM32F2XX_SPI,
        .parent = TYPE_SYS_BUS_DEVICE,
        .instance_size = sizeof(STM32F2XXSPIState),
        .instance_init = stm32_spi_init,
        .instance_finalize = stm32_spi_finalize,
        .class_init = stm32_spi_class_init,
    }, {
        .name = TYPE_STM32L4XX_SPI,
        .parent = TYPE_STM32F2XX_SPI,
        .instance_init = stm32l4xx_spi_init,
    },
};

DEFINE_TYPES(stm32_spi_types)
