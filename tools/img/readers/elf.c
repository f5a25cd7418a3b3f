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

/* A segment or a section: a part of the file, and where it is loaded */
typedef struct Piece {
    uint64_t offset;
    uint64_t size;
    uint64_t address;
} Piece;

typedef struct Elf {
    const Firmware *file;
    bool is_64_bit;
    bool is_big_endian;
    Table segments;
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

static bool check_piece(const Elf *elf, Piece piece, const char *kind,
                        GError **error)
{
    return (firmware_holds(elf->file, piece.offset, piece.size) &&
            piece.address <= UINT64_MAX - piece.size) ||
           firmware_fail(elf->file, error, "the ELF %s for 0x%"
                         G_GINT64_MODIFIER "x is damaged or cut short", kind,
                         piece.address);
}

static bool find_segments(const Elf *elf, GArray *segments, GError **error)
{
    bool is_physical = has_load_addresses(elf);

    FOR_EACH_ENTRY(at, elf->segments) {
        Piece segment = {
            .offset = FIELD(elf, at, Phdr, p_offset),
            .size = FIELD(elf, at, Phdr, p_filesz),
            .address = is_physical ? FIELD(elf, at, Phdr, p_paddr)
                                   : FIELD(elf, at, Phdr, p_vaddr),
        };

        if (!is_loaded(elf, at)) {
            continue;
        }
        if (!check_piece(elf, segment, "segment", error)) {
            return false;
        }
        g_array_append_val(segments, segment);
    }
    return true;
}

/* Loading needs no sections, so a stripped or damaged table is no error. */
static Table section_table(const Elf *elf)
{
    Table sections = {
        .offset = FIELD(elf, 0, Ehdr, e_shoff),
        .count = FIELD(elf, 0, Ehdr, e_shnum),
        .entry_size = FIELD(elf, 0, Ehdr, e_shentsize),
    };

    if (!is_whole(elf, sections, SIZE_OF(elf, Shdr))) {
        firmware_note(elf->file, "its table of sections is damaged, so whole "
                      "segments are stored, with any gaps in them");
        return (Table) { };
    }
    FOR_EACH_ENTRY(at, sections) {
        if (FIELD(elf, at, Shdr, sh_flags) & SHF_ALLOC) {
            return sections;
        }
    }
    return (Table) { };
}

/* A section is loaded with its segment, or else where it runs. */
static uint64_t load_address(Piece section, const GArray *segments)
{
    for (unsigned i = 0; i < segments->len; i++) {
        Piece segment = g_array_index(segments, Piece, i);

        if (section.offset - segment.offset < segment.size) {
            return segment.address + (section.offset - segment.offset);
        }
    }
    return section.address;
}

/*
 * A segment also has the ELF header, and zeros for NOLOAD sections and for the
 * gaps between sections. In flash those would land on other data.
 */
static bool find_sections(const Elf *elf, Table table, const GArray *segments,
                          GArray *sections, GError **error)
{
    FOR_EACH_ENTRY(at, table) {
        Piece section = {
            .offset = FIELD(elf, at, Shdr, sh_offset),
            .size = FIELD(elf, at, Shdr, sh_size),
            .address = FIELD(elf, at, Shdr, sh_addr),
        };

        if (!(FIELD(elf, at, Shdr, sh_flags) & SHF_ALLOC) || !section.size ||
            FIELD(elf, at, Shdr, sh_type) == SHT_NOBITS) {
            continue;
        }
        section.address = load_address(section, segments);
        if (!check_piece(elf, section, "section", error)) {
            return false;
        }
        g_array_append_val(sections, section);
    }
    return true;
}

static bool deliver(const Firmware *file, const GArray *pieces, GError **error)
{
    for (unsigned i = 0; i < pieces->len; i++) {
        Piece piece = g_array_index(pieces, Piece, i);

        if (!firmware_deliver(file, piece.address, file->data + piece.offset,
                              piece.size, error)) {
            return false;
        }
    }
    return pieces->len ||
           firmware_fail(file, error, "the ELF file has no segment to load\n"
                         "Name the linked program, not an object file or its "
                         "debug information.");
}

bool read_elf(Firmware *file, GError **error)
{
    g_autoptr(GArray) segments = g_array_new(false, false, sizeof(Piece));
    g_autoptr(GArray) sections = g_array_new(false, false, sizeof(Piece));
    Elf elf = { .file = file };
    Table table;

    file->format = "ELF";
    if (!read_header(&elf, error) || !find_segments(&elf, segments, error)) {
        return false;
    }
    table = section_table(&elf);
    if (!table.count || !segments->len) {
        return deliver(file, segments, error);
    }
    return find_sections(&elf, table, segments, sections, error) &&
           deliver(file, sections, error);
}
