/*
 * Adesto serial flash: the nvram file (docs/maintainers/nvram-format.md)
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "hw/block/adesto/nvram.h"

#define MAGIC "ADESTONV"
#define DIGEST_SIZE 16
#define PAYLOAD_SIZE (ADESTO_NVRAM_RECORD - DIGEST_SIZE)

enum {
    FLAG_OTP_USED = 1 << 0,
    FLAG_LOCKDOWN_FROZEN = 1 << 1,
    FLAG_QUAD_ENABLED = 1 << 2,
    FLAG_ARRAY_PROTECTED = 1 << 3,
    ALL_FLAGS = 0xf,
};

/* What version 2 adds to record 0 */
typedef struct Ageing {
    uint32_t cycles[ADESTO_WORN_REGISTER_COUNT];
    AdestoWeakBits weak;
} Ageing;

/* Record 0. Numbers are little-endian. */
typedef struct Header {
    char magic[8];
    uint32_t version;
    uint16_t page_size;         /* 0 in a placeholder */
    uint16_t flags;
    char part[16];
    union {
        uint8_t protection[64];
        uint16_t settings;      /* on a part that has them */
    };
    uint8_t lockdown[64];
    uint8_t security[128];
    Ageing ageing;              /* zeros in version 1 */
} Header;

G_STATIC_ASSERT(sizeof(Header) == PAYLOAD_SIZE);
G_STATIC_ASSERT(ADESTO_MAX_SECTORS == 64 && ADESTO_SECURITY_SIZE == 128);

/* The last records hold an entry for each page: its wear, then its spare. */
G_STATIC_ASSERT(sizeof(AdestoWear) == 8);

static size_t entry_size(const AdestoPart *part)
{
    return sizeof(AdestoWear) + adesto_part_spare_size(part);
}

static uint32_t entries_per_record(const AdestoPart *part)
{
    return PAYLOAD_SIZE / entry_size(part);
}

uint32_t adesto_nvram_register_records(const AdestoPart *part)
{
    return adesto_part_has(part, ADESTO_HAS_SECURITY_PAGES) ?
           1 + ADESTO_SECURITY_PAGES : 1;
}

uint32_t adesto_nvram_record_of(const AdestoPart *part, uint32_t page)
{
    return adesto_nvram_register_records(part) +
           page / entries_per_record(part);
}

uint32_t adesto_nvram_records(const AdestoPart *part)
{
    return adesto_nvram_record_of(part, part->pages - 1) + 1;
}

static AdestoPages pages_in_record(const AdestoPart *part, uint32_t number)
{
    uint32_t count = entries_per_record(part);
    uint32_t first = (number - adesto_nvram_register_records(part)) * count;

    return (AdestoPages) { first, MIN(count, part->pages - first) };
}

/* The number is part of the digest, so a record in the wrong place shows. */
static void digest_record(const uint8_t *record, uint32_t number,
                          uint8_t *digest)
{
    g_autoptr(GChecksum) md5 = g_checksum_new(G_CHECKSUM_MD5);
    uint32_t number_le = GUINT32_TO_LE(number);
    gsize size = DIGEST_SIZE;

    g_checksum_update(md5, (const uint8_t *)&number_le, sizeof(number_le));
    g_checksum_update(md5, record, PAYLOAD_SIZE);
    g_checksum_get_digest(md5, digest, &size);
}

static bool record_is_whole(const uint8_t *file, uint32_t number)
{
    const uint8_t *record = file + (size_t)number * ADESTO_NVRAM_RECORD;
    uint8_t digest[DIGEST_SIZE];

    digest_record(record, number, digest);
    return memcmp(digest, record + PAYLOAD_SIZE, DIGEST_SIZE) == 0;
}

/* To and from little-endian: the swap is its own inverse. */
static AdestoWear swap_wear(AdestoWear wear)
{
    return (AdestoWear) {
        GUINT32_TO_LE(wear.erases), GUINT32_TO_LE(wear.written_at)
    };
}

static Ageing swap_ageing(const uint32_t *cycles, const AdestoWeakBits *weak)
{
    Ageing ageing = {
        .weak.count = GUINT32_TO_LE(weak->count),
        .weak.boots = GUINT32_TO_LE(weak->boots),
    };

    for (int i = 0; i < ADESTO_WORN_REGISTER_COUNT; i++) {
        ageing.cycles[i] = GUINT32_TO_LE(cycles[i]);
    }
    for (int i = 0; i < ADESTO_MAX_WEAK_BITS; i++) {
        ageing.weak.bits[i].page = GUINT16_TO_LE(weak->bits[i].page);
        ageing.weak.bits[i].bit = GUINT16_TO_LE(weak->bits[i].bit);
    }
    return ageing;
}

/* The oldest that will do, so that older releases can share the file */
static uint32_t version_for(const Ageing *ageing)
{
    static const Ageing none;

    return memcmp(ageing, &none, sizeof(none)) == 0 ? 1 : 2;
}

static void encode_header(const AdestoMemory *memory, uint8_t *record)
{
    const AdestoRegisters *regs = &memory->registers;
    Ageing ageing = swap_ageing(memory->cycles, &memory->weak);
    uint16_t flags = (regs->otp_used ? FLAG_OTP_USED : 0) |
                     (regs->lockdown_frozen ? FLAG_LOCKDOWN_FROZEN : 0) |
                     (regs->quad_enabled ? FLAG_QUAD_ENABLED : 0) |
                     (regs->array_protected ? FLAG_ARRAY_PROTECTED : 0);
    Header header = {
        .version = GUINT32_TO_LE(version_for(&ageing)),
        .page_size = GUINT16_TO_LE(regs->page_size),
        .flags = GUINT16_TO_LE(flags),
        .ageing = ageing,
    };

    memcpy(header.magic, MAGIC, sizeof(header.magic));
    g_strlcpy(header.part, memory->part->name, sizeof(header.part));
    if (adesto_part_has(memory->part, ADESTO_HAS_SETTINGS)) {
        header.settings = GUINT16_TO_LE(regs->settings);
    } else {
        memcpy(header.protection, regs->protection, sizeof(header.protection));
    }
    memcpy(header.lockdown, regs->lockdown, sizeof(header.lockdown));
    memcpy(header.security, regs->security, sizeof(header.security));
    memcpy(record, &header, sizeof(header));
}

static void decode_header(const AdestoPart *part, const Header *header,
                          AdestoRegisters *regs)
{
    regs->page_size = header->page_size;
    regs->otp_used = header->flags & FLAG_OTP_USED;
    regs->lockdown_frozen = header->flags & FLAG_LOCKDOWN_FROZEN;
    regs->quad_enabled = header->flags & FLAG_QUAD_ENABLED;
    regs->array_protected = header->flags & FLAG_ARRAY_PROTECTED;
    if (adesto_part_has(part, ADESTO_HAS_SETTINGS)) {
        regs->settings = GUINT16_FROM_LE(header->settings);
    } else {
        memcpy(regs->protection, header->protection, sizeof(regs->protection));
    }
    memcpy(regs->lockdown, header->lockdown, sizeof(regs->lockdown));
    memcpy(regs->security, header->security, sizeof(regs->security));
}

static void encode_pages(const AdestoMemory *memory, uint32_t number,
                         uint8_t *entry)
{
    const AdestoPart *part = memory->part;
    AdestoPages pages = pages_in_record(part, number);

    for (uint32_t p = pages.first; p < pages.first + pages.count; p++) {
        AdestoWear wear = swap_wear(memory->wear[p]);

        memcpy(entry, &wear, sizeof(wear));
        memcpy(entry + sizeof(wear),
               adesto_memory_byte(memory, p, part->binary_page_size),
               adesto_part_spare_size(part));
        entry += entry_size(part);
    }
}

static void decode_pages(AdestoMemory *memory, uint32_t number,
                         const uint8_t *entry)
{
    const AdestoPart *part = memory->part;
    AdestoPages pages = pages_in_record(part, number);

    for (uint32_t p = pages.first; p < pages.first + pages.count; p++) {
        AdestoWear wear;

        memcpy(&wear, entry, sizeof(wear));
        memory->wear[p] = swap_wear(wear);
        memcpy(adesto_memory_byte(memory, p, part->binary_page_size),
               entry + sizeof(wear), adesto_part_spare_size(part));
        entry += entry_size(part);
    }
}

void adesto_nvram_encode(const AdestoMemory *memory, uint32_t first,
                         uint32_t count, uint8_t *out)
{
    for (uint32_t number = first; number < first + count; number++) {
        memset(out, 0, ADESTO_NVRAM_RECORD);
        if (number == 0) {
            encode_header(memory, out);
        } else if (number < adesto_nvram_register_records(memory->part)) {
            memcpy(out, memory->registers.security_pages[number - 1],
                   ADESTO_SECURITY_PAGE_SIZE);
        } else {
            encode_pages(memory, number, out);
        }
        digest_record(out, number, out + PAYLOAD_SIZE);
        out += ADESTO_NVRAM_RECORD;
    }
}

void adesto_nvram_encode_placeholder(const AdestoPart *part, uint8_t *out)
{
    const AdestoMemory blank = { .part = part };

    memset(out, 0, ADESTO_NVRAM_RECORD);
    encode_header(&blank, out);
    digest_record(out, 0, out + PAYLOAD_SIZE);
}

/* Record 0 in host byte order, if it is whole and of a version that we know */
static bool read_header(const uint8_t *data, size_t length, Header *header,
                        GError **error)
{
    if (length < strlen(MAGIC) || memcmp(data, MAGIC, strlen(MAGIC)) != 0) {
        g_set_error(error, ADESTO_ERROR, 0, "it is not an nvram file");
        return false;
    }
    if (length < ADESTO_NVRAM_RECORD || !record_is_whole(data, 0)) {
        g_set_error(error, ADESTO_ERROR, 0,
                    "it is damaged: the header fails its checksum");
        return false;
    }
    memcpy(header, data, sizeof(*header));
    header->version = GUINT32_FROM_LE(header->version);
    header->page_size = GUINT16_FROM_LE(header->page_size);
    header->flags = GUINT16_FROM_LE(header->flags);
    header->part[sizeof(header->part) - 1] = '\0';
    header->ageing = swap_ageing(header->ageing.cycles, &header->ageing.weak);
    if (header->version < 1 || header->version > ADESTO_NVRAM_VERSION) {
        g_set_error(error, ADESTO_ERROR, 0,
                    "it has format version %u, which needs a newer release: "
                    "this one reads versions 1 to %u",
                    header->version, ADESTO_NVRAM_VERSION);
        return false;
    }
    return true;
}

bool adesto_nvram_is_blank(const uint8_t *data, size_t length)
{
    Header header;

    if (length == 0 || (!data[0] && memcmp(data, data + 1, length - 1) == 0)) {
        return true;
    }
    return read_header(data, length, &header, NULL) && header.page_size == 0;
}

static const AdestoPart *header_part(const Header *header, GError **error)
{
    const AdestoPart *part = adesto_part_find(header->part);

    if (!part) {
        g_autofree char *name = g_strescape(header->part, NULL);

        g_set_error(error, ADESTO_ERROR, 0,
                    "it belongs to \"%s\", a part that needs a newer release",
                    name);
    }
    return part;
}

const AdestoPart *adesto_nvram_part(const uint8_t *data, size_t length,
                                    GError **error)
{
    Header header;

    if (!read_header(data, length, &header, error)) {
        return NULL;
    }
    return header_part(&header, error);
}

static bool check_header(const AdestoPart *part, const Header *header,
                         GError **error)
{
    const AdestoPart *owner = header_part(header, error);
    AdestoRegisters regs = { 0 };

    if (!owner) {
        return false;
    }
    if (owner != part) {
        g_set_error(error, ADESTO_ERROR, 0, "it belongs to an %s, not an %s",
                    owner->label, part->label);
        return false;
    }
    decode_header(part, header, &regs);
    if ((header->flags & ~ALL_FLAGS) || !adesto_registers_fit(part, &regs)) {
        g_set_error(error, ADESTO_ERROR, 0,
                    "it is damaged: it holds a setting that no %s has",
                    part->label);
        return false;
    }
    if (!adesto_weak_bits_fit(part, &header->ageing.weak)) {
        g_set_error(error, ADESTO_ERROR, 0,
                    "it is damaged: it lists a weak bit that no %s has",
                    part->label);
        return false;
    }
    return true;
}

static bool check_records(const AdestoPart *part, const uint8_t *data,
                          size_t length, GError **error)
{
    if (length < adesto_nvram_size(part)) {
        g_set_error(error, ADESTO_ERROR, 0,
                    "it is damaged: it ends after %zu of %zu bytes",
                    length, adesto_nvram_size(part));
        return false;
    }
    for (uint32_t number = 1; number < adesto_nvram_records(part); number++) {
        if (!record_is_whole(data, number)) {
            g_set_error(error, ADESTO_ERROR, 0,
                        "it is damaged: record %u fails its checksum", number);
            return false;
        }
    }
    return true;
}

bool adesto_nvram_decode(AdestoMemory *memory, const uint8_t *data,
                         size_t length, GError **error)
{
    const AdestoPart *part = memory->part;
    Header header;

    if (!read_header(data, length, &header, error) ||
        !check_header(part, &header, error) ||
        !check_records(part, data, length, error)) {
        return false;
    }
    decode_header(part, &header, &memory->registers);
    memcpy(memory->cycles, header.ageing.cycles, sizeof(memory->cycles));
    memory->weak = header.ageing.weak;
    for (uint32_t number = 1; number < adesto_nvram_records(part); number++) {
        const uint8_t *record = data + (size_t)number * ADESTO_NVRAM_RECORD;

        if (number < adesto_nvram_register_records(part)) {
            memcpy(memory->registers.security_pages[number - 1], record,
                   ADESTO_SECURITY_PAGE_SIZE);
        } else {
            decode_pages(memory, number, record);
        }
    }
    return true;
}
