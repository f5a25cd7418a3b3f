/*
 * An STM32's own flash: programming the user's firmware, and starting it
 *
 * QEMU would write its ROM images again at each reset, and so undo an update.
 * Those that lie in the flash are taken from it and programmed once.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "cpu.h"
#include "hw/qemu-compat.h"
#include "elf.h"
#include "hw/block/adesto/format.h"
#include "hw/core/generic-loader.h"
#include "hw/core/rom-image.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "qemu/range.h"
#include "system/reset.h"
#include "system/runstate.h"
#include "system/system.h"
#include "internal.h"

#define CORE_VECTORS 16
#define VECTOR_TABLE_ALIGNMENT 128

typedef struct Image {
    char *name;
    hwaddr address;
    size_t size;
} Image;

typedef struct Programmer {
    Notifier machine_done;
    STM32FlashState *flash;
    GArray *images;
    GArray *zeroed;         /* STM32FlashSpans of RAM, such as .bss */
    bool has_started;
    uint32_t lowest;        /* the offsets that they span in the main memory */
    uint32_t end;
} Programmer;

static uint32_t vector(const uint8_t *table, size_t n)
{
    return ldl_le_p(&table[n * 4]);
}

/* Do all the core's handlers lie in the @size bytes at @address? */
static bool handlers_lie_in(const uint8_t *table, uint32_t address, size_t size)
{
    for (size_t n = 1; n < CORE_VECTORS; n++) {
        uint32_t handler = vector(table, n);
        bool in_flash = handler % 2 && handler >> 24 == STM32_FLASH_BASE >> 24;

        if ((in_flash || n == 1) && handler - address >= size) {
            return false;
        }
    }
    return true;
}

/* A raw image does not say where it belongs, but its vectors hint at it. */
static uint32_t place_raw_image(STM32FlashState *s, const char *name,
                                const uint8_t *data, size_t size)
{
    if (size < CORE_VECTORS * 4 ||
        !stm32_flash_is_stack_pointer(vector(data, 0)) ||
        vector(data, 1) - STM32_FLASH_BASE < size) {
        return 0;
    }
    for (uint32_t step = pow2ceil(s->size); step >= KiB; step /= 2) {
        uint32_t address = ROUND_DOWN(vector(data, 1), step);

        if (address > STM32_FLASH_BASE &&
            handlers_lie_in(data, address, size)) {
            info_report("by its vectors, '%s' was linked for 0x%08x, and is "
                        "put there; to choose the address, use -device "
                        "loader,file=FILE,addr=ADDRESS", name, address);
            return address;
        }
    }
    return 0;
}

static bool load_elf_kernel(const char *name, AddressSpace *as, Error **errp)
{
    ssize_t size = load_elf_as(name, NULL, NULL, NULL, NULL, NULL, NULL, NULL,
                               ELFDATA2LSB, EM_ARM, 1, 0, as);

    if (size < 0) {
        error_setg(errp, "'%s' is a damaged ELF file, or not one for Arm: %s",
                   name, load_elf_strerror(size));
    }
    return size >= 0;
}

static bool load_kernel(STM32FlashState *s, const char *name, AddressSpace *as,
                        Error **errp)
{
    ERRP_GUARD();
    g_autoptr(GError) error = NULL;
    g_autoptr(GMappedFile) file = g_mapped_file_new(name, false, &error);
    const AdestoFormat *format = NULL;
    const uint8_t *data;
    size_t size;

    if (!file) {
        error_setg(errp, "%s", error->message);
        return false;
    }
    data = (const uint8_t *)g_mapped_file_get_contents(file);
    size = g_mapped_file_get_length(file);
    if (!size) {
        error_setg(errp, "'%s' is empty", name);
        return false;
    }
    if (size >= SELFMAG && !memcmp(data, ELFMAG, SELFMAG)) {
        return load_elf_kernel(name, as, errp);
    }
    if (size < 4 || !stm32_flash_is_stack_pointer(vector(data, 0))) {
        format = adesto_format_detect(data, MIN(size, ADESTO_FORMAT_HEAD));
    }
    if (!format) {
        rom_add_blob_fixed_as(name, data, size,
                              place_raw_image(s, name, data, size), as);
        return true;
    }
    if (format->kind == ADESTO_FORMAT_HEX) {
        return stm32_load_hex(name, (const char *)data, size, as, errp);
    }
    error_setg(errp, "'%s' is %s", name, format->name);
    error_append_hint(errp, "Give it an ELF, Intel HEX or raw binary file.\n");
    return false;
}

/*
 * A linker may begin the first segment with the ELF headers and padding, which
 * would land on the boot loader. Returns how much precedes the first section.
 */
static size_t elf_headers_size(const RomImage *image)
{
    const uint8_t *file = image->data;
    size_t first = image->size;
    uint64_t table, count;

    if (!image->file || image->size < sizeof(Elf32_Ehdr) ||
        (const char *)file != g_mapped_file_get_contents(image->file) ||
        file[EI_CLASS] != ELFCLASS32) {
        return 0;
    }
    table = (uint32_t)ldl_le_p(file + offsetof(Elf32_Ehdr, e_shoff));
    count = lduw_le_p(file + offsetof(Elf32_Ehdr, e_shnum));
    if (!count || table + count * sizeof(Elf32_Shdr) >
                  g_mapped_file_get_length(image->file)) {
        return 0;
    }
    for (uint64_t i = 0; i < count; i++) {
        Elf32_Shdr section;

        memcpy(&section, file + table + i * sizeof(section), sizeof(section));
        if (le32_to_cpu(section.sh_flags) & SHF_ALLOC && section.sh_size &&
            le32_to_cpu(section.sh_type) != SHT_NOBITS) {
            first = MIN(first, le32_to_cpu(section.sh_offset));
        }
    }
    return first;
}

static void check_overlap(Programmer *p, const char *name, hwaddr address,
                          size_t size)
{
    Image image = { g_strdup(name), address, size };

    for (guint i = 0; i < p->images->len; i++) {
        const Image *other = &g_array_index(p->images, Image, i);

        if (ranges_overlap(other->address, other->size, address, size)) {
            error_report("'%s' and '%s' overlap in the flash, at 0x%08"
                         HWADDR_PRIx, other->name, name,
                         MAX(other->address, address));
            exit(1);
        }
    }
    g_array_append_val(p->images, image);
}

static void put(Programmer *p, uint32_t offset, const void *data, size_t size)
{
    if (!p->flash->is_programmed) {
        stm32_flash_overwrite(p->flash, offset, data, size);
    }
}

static void program_main(Programmer *p, const char *name, hwaddr address,
                         const void *data, size_t size)
{
    STM32FlashState *s = p->flash;
    uint32_t offset = address % STM32_FLASH_BASE;

    if (offset + size > s->size) {
        error_report("'%s' does not fit the flash: it ends at 0x%08zx, and the "
                     "%" PRIu32 " KiB of an %s end at 0x%08x", name,
                     STM32_FLASH_BASE + offset + size - 1,
                     (uint32_t)(s->size / KiB),
                     s->parent_obj.soc->config.mcu.code,
                     STM32_FLASH_BASE + s->size - 1);
        error_printf("Name the MCU that it was built for, with "
                     "-M stm32,mcu=CODE.\n");
        exit(1);
    }
    put(p, offset, data, size);
    p->lowest = MIN(p->lowest, offset);
    p->end = MAX(p->end, offset + size);
}

/* Returns false if @address is not in the flash. */
static bool program(Programmer *p, const char *name, hwaddr address,
                    const void *data, size_t size)
{
    if (address < STM32_SECOND_SRAM_BASE) {
        program_main(p, name, address, data, size);
        return true;
    }
    for (int i = 0; i < STM32_FLASH_AREA_COUNT; i++) {
        const STM32FlashArea *area = &p->flash->areas[i];
        hwaddr start = address - area->span.base;

        if (start >= area->span.size) {
            continue;
        }
        if (size > area->span.size - start) {
            error_report("'%s' does not fit the %" PRIu32 " %s bytes at 0x%08x",
                         name, area->span.size,
                         i == STM32_FLASH_OTP ? "OTP" : "option",
                         area->span.base);
            exit(1);
        }
        put(p, area->offset + start, data, size);
        return true;
    }
    return false;
}

static bool take_image(const RomImage *image, void *opaque)
{
    Programmer *p = opaque;
    size_t skipped = elf_headers_size(image);
    hwaddr address = image->address + skipped;
    size_t size = image->size - skipped;

    /* This may be .noinit, which only a power-on may clear. */
    if (!size) {
        STM32FlashSpan span = { address, image->zeros };

        if (address >= STM32_SECOND_SRAM_BASE) {
            g_array_append_val(p->zeroed, span);
        }
        return true;
    }
    if (!program(p, image->name, address, image->data + skipped, size)) {
        return false;
    }
    check_overlap(p, image->name, address, size);
    return true;
}

static int take_loaders_value(Object *child, void *opaque)
{
    GenericLoaderState *loader =
        (GenericLoaderState *)object_dynamic_cast(child, TYPE_GENERIC_LOADER);

    if (loader && loader->data_len &&
        program(opaque, "-device loader", loader->addr, &loader->data,
                loader->data_len)) {
        loader->data_len = 0;
    }
    return 0;
}

static bool has_nothing_to_boot(STM32FlashState *s)
{
    return ldq_le_p(s->cells) == UINT64_MAX;
}

/* An image for a boot loader may begin with a header. Returns 0 for none. */
static uint32_t find_application(const Programmer *p)
{
    for (uint32_t offset = ROUND_UP(p->lowest, VECTOR_TABLE_ALIGNMENT);
         offset + 8 <= p->end; offset += VECTOR_TABLE_ALIGNMENT) {
        const uint8_t *table = &p->flash->cells[offset];
        uint32_t start = vector(table, 1) - STM32_FLASH_BASE;

        if (stm32_flash_is_stack_pointer(vector(table, 0)) && start % 2 &&
            start >= p->lowest && start < p->end) {
            return STM32_FLASH_BASE + offset;
        }
    }
    return 0;
}

/*
 * Only what the user has loaded is started in this way. A boot loader that the
 * guest has erased must leave the board dead.
 */
static void choose_application(Programmer *p)
{
    STM32FlashState *s = p->flash;
    bool needed = has_nothing_to_boot(s);
    uint32_t table = cpu_to_le32(needed ? find_application(p) : 0);

    if (table || !needed) {
        put(p, STM32_FLASH_EXTRA(s, application), &table, sizeof(table));
    }
}

static void program_images(Notifier *notifier, void *data)
{
    Programmer *p = container_of(notifier, Programmer, machine_done);

    p->images = g_array_new(false, false, sizeof(Image));
    p->zeroed = g_array_new(false, false, sizeof(STM32FlashSpan));
    rom_take_images(take_image, p);
    object_child_foreach_recursive(qdev_get_machine(), take_loaders_value, p);
    choose_application(p);
    for (guint i = 0; i < p->images->len; i++) {
        g_free(g_array_index(p->images, Image, i).name);
    }
    g_array_unref(p->images);
}

static void reset_cpu(void *opaque)
{
    Programmer *p = opaque;
    STM32FlashState *s = p->flash;
    STM32SocState *soc = s->parent_obj.soc;
    ARMCPU *cpu = soc->armv7m.cpu;

    for (guint i = 0; i < p->zeroed->len; i++) {
        STM32FlashSpan span = g_array_index(p->zeroed, STM32FlashSpan, i);

        if (p->has_started && soc->reset_cause == STM32_RESET_POWER_ON) {
            address_space_set(CPU(cpu)->as, span.base, 0, span.size,
                              MEMTXATTRS_UNSPECIFIED);
        }
    }
    stm32_flash_remap(soc, STM32_BOOT_FLASH,
                      stm32_flash_boots_from_second_bank(soc));
    cpu->init_nsvtor = has_nothing_to_boot(s) && !s->banks_swapped
                       ? le32_to_cpu(s->extras->application) : 0;
    cpu_reset(CPU(cpu));

    /* At the first reset, when nothing can refuse the command line any more */
    if (!p->has_started && !runstate_check(RUN_STATE_INMIGRATE) &&
        stm32_flash_store(s) == STM32_FLASH_NOT_STORED) {
        exit(1);
    }
    p->has_started = true;
}

void stm32_load_firmware(STM32SocState *soc, const char *kernel)
{
    Programmer *p = g_new0(Programmer, 1);
    Error *error = NULL;

    p->flash = stm32_flash_of(soc);
    p->lowest = p->flash->size;
    if (kernel &&
        !load_kernel(p->flash, kernel, CPU(soc->armv7m.cpu)->as, &error)) {
        error_reportf_err(error, "-kernel: ");
        exit(1);
    }
    p->machine_done.notify = program_images;
    qemu_add_machine_init_done_notifier(&p->machine_done);
    qemu_register_reset(reset_cpu, p);
}
