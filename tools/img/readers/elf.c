/*
 * adesto-img: ELF files of 32 or 64 bits, in either byte order
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <elf.h>
#include "firmware.h"

typedef struct Table {
    uint64_t offset;
    uint64_t count;
    uint64_t entry_size;
} Table;

/* A part of the file */
typedef struct Extent {
    uint64_t start;
    uint64_t end;
} Extent;

typedef struct Elf {
    const Firmware *file;
    bool is_64_bit;
    bool is_big_endian;
    Table segments;
    bool has_sections;
    GArray *contents;           /* the Extent of each section that is loaded */
} Elf;

static uint64_t number_at(const Elf *elf, uint64_t offset, size_t size)
{
    return (elf->is_big_endian ? big_endian : little_endian)(
        elf->file->data + offset, size);
}

#define MEMBER(elf, at, type, name) \
    number_at(elf, (at) + offsetof(type, name), sizeof(((type *)0)->name))

/* A field of the Ehdr, Phdr or Shdr that begins @at */
#define FIELD(elf, at, type, name) \
    ((elf)->is_64_bit ? MEMBER(elf, at, Elf64_##type, name) \
                      : MEMBER(elf, at, Elf32_##type, name))
#define SIZE_OF(elf, type) \
    ((elf)->is_64_bit ? sizeof(Elf64_##type) : sizeof(Elf32_##type))

#define FOR_EACH_ENTRY(at, table) \
    for (uint64_t at = (table).offset; \
         (at) < (table).offset + (table).count * (table).entry_size; \
         (at) += (table).entry_size)

static bool is_whole(const Elf *elf, Table table, size_t least_entry_size)
{
    return table.count == 0 ||
           (table.entry_size >= least_entry_size &&
            firmware_holds(elf->file, table.offset,
                           table.count * table.entry_size));
}

static bool read_header(Elf *elf, GError **error)
{
    const Firmware *file = elf->file;

    if (!firmware_holds(file, 0, EI_NIDENT)) {
        return firmware_fail(file, error, "the ELF header is cut short");
    }
    elf->is_64_bit = file->data[EI_CLASS] == ELFCLASS64;
    elf->is_big_endian = file->data[EI_DATA] == ELFDATA2MSB;
    if ((!elf->is_64_bit && file->data[EI_CLASS] != ELFCLASS32) ||
        (!elf->is_big_endian && file->data[EI_DATA] != ELFDATA2LSB)) {
        return firmware_fail(file, error, "the ELF header is damaged");
    }
    if (!firmware_holds(file, 0, SIZE_OF(elf, Ehdr))) {
        return firmware_fail(file, error, "the ELF header is cut short");
    }
    elf->segments = (Table) {
        .offset = FIELD(elf, 0, Ehdr, e_phoff),
        .count = FIELD(elf, 0, Ehdr, e_phnum),
        .entry_size = FIELD(elf, 0, Ehdr, e_phentsize),
    };
    return is_whole(elf, elf->segments, SIZE_OF(elf, Phdr)) ||
           firmware_fail(file, error, "the ELF file's table of segments is "
                         "damaged or cut short");
}

/* Loading needs no sections, so a stripped or damaged table is no error. */
static void find_contents(Elf *elf)
{
    Table sections = {
        .offset = FIELD(elf, 0, Ehdr, e_shoff),
        .count = FIELD(elf, 0, Ehdr, e_shnum),
        .entry_size = FIELD(elf, 0, Ehdr, e_shentsize),
    };

    if (!is_whole(elf, sections, SIZE_OF(elf, Shdr))) {
        return;
    }
    FOR_EACH_ENTRY(at, sections) {
        uint64_t start = FIELD(elf, at, Shdr, sh_offset);
        Extent section = { start, start + FIELD(elf, at, Shdr, sh_size) };

        if (!(FIELD(elf, at, Shdr, sh_flags) & SHF_ALLOC)) {
            continue;
        }
        elf->has_sections = true;
        if (FIELD(elf, at, Shdr, sh_type) != SHT_NOBITS &&
            section.start < section.end) {
            g_array_append_val(elf->contents, section);
        }
    }
}

/*
 * Linkers round a segment down to a memory page and fill the room with the
 * ELF header. In flash that would land on whatever precedes the program.
 */
static Extent without_padding(const Elf *elf, Extent segment)
{
    Extent used = { segment.end, segment.start };

    if (!elf->has_sections) {
        return segment;
    }
    for (unsigned i = 0; i < elf->contents->len; i++) {
        Extent section = g_array_index(elf->contents, Extent, i);

        if (section.start < segment.end && section.end > segment.start) {
            used.start = MIN(used.start, MAX(section.start, segment.start));
            used.end = MAX(used.end, MIN(section.end, segment.end));
        }
    }
    return used;
}

static bool is_loaded(const Elf *elf, uint64_t at)
{
    return FIELD(elf, at, Phdr, p_type) == PT_LOAD &&
           FIELD(elf, at, Phdr, p_filesz) > 0;
}

/* Some linkers leave them all 0; then a segment loads where it runs. */
static bool has_load_addresses(const Elf *elf)
{
    unsigned at_zero = 0;

    FOR_EACH_ENTRY(at, elf->segments) {
        if (is_loaded(elf, at) && FIELD(elf, at, Phdr, p_paddr) != 0) {
            return true;
        }
        at_zero += is_loaded(elf, at);
    }
    return at_zero == 1;
}

static bool read_segments(const Elf *elf, GError **error)
{
    const Firmware *file = elf->file;
    bool is_physical = has_load_addresses(elf);
    bool has_data = false;

    FOR_EACH_ENTRY(at, elf->segments) {
        uint64_t offset = FIELD(elf, at, Phdr, p_offset);
        uint64_t size = FIELD(elf, at, Phdr, p_filesz);
        uint64_t address = is_physical ? FIELD(elf, at, Phdr, p_paddr)
                                       : FIELD(elf, at, Phdr, p_vaddr);
        Extent used;

        if (!is_loaded(elf, at)) {
            continue;
        }
        if (!firmware_holds(file, offset, size) ||
            address > UINT64_MAX - size) {
            return firmware_fail(file, error, "the ELF segment for 0x%"
                                 G_GINT64_MODIFIER "x is damaged or cut short",
                                 address);
        }
        used = without_padding(elf, (Extent) { offset, offset + size });
        if (used.start >= used.end) {
            continue;
        }
        if (!firmware_deliver(file, address + (used.start - offset),
                              file->data + used.start, used.end - used.start,
                              error)) {
            return false;
        }
        has_data = true;
    }
    return has_data ||
           firmware_fail(file, error, "the ELF file has no segment to load\n"
                         "Name the linked program, not an object file or its "
                         "debug information.");
}

bool read_elf(Firmware *file, GError **error)
{
    g_autoptr(GArray) contents = g_array_new(false, false, sizeof(Extent));
    Elf elf = { .file = file, .contents = contents };

    file->format = "ELF";
    if (!read_header(&elf, error)) {
        return false;
    }
    find_contents(&elf);
    return read_segments(&elf, error);
}
