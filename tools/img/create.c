/*
 * adesto-img: the create command
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "cli.h"
#include "flash.h"
#include "place.h"
#include "sectors.h"

static struct {
    char *part;
    char *page_size;
    char *nvram;
    char *base;
    char **raw;
    char *otp;
    char *factory_id;
    char *seed;
    char **protect;
    char **lock;
    gboolean freeze;
    gboolean quad;
    gboolean force;
} options;

static const GOptionEntry entries[] = {
    { "part", 'p', 0, G_OPTION_ARG_FILENAME, &options.part,
      "The chip (required)", "PART" },
    { "page-size", 0, 0, G_OPTION_ARG_FILENAME, &options.page_size,
      "256 or 264 (default: the factory's)", "BYTES" },
    { "nvram", 'n', 0, G_OPTION_ARG_FILENAME, &options.nvram,
      "The nvram to write (default: IMAGE with .nv)", "FILE" },
    { "base", 0, 0, G_OPTION_ARG_FILENAME, &options.base,
      "Where HEX and S-record files see the chip", "ADDRESS" },
    { "raw", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options.raw,
      "Store a file as it is, whatever its format", "FILE[@ADDRESS]" },
    { "otp", 0, 0, G_OPTION_ARG_FILENAME, &options.otp,
      "Program the one-time security bytes", "HEX" },
    { "factory-id", 0, 0, G_OPTION_ARG_FILENAME, &options.factory_id,
      "Set the factory's security bytes", "HEX" },
    { "seed", 0, 0, G_OPTION_ARG_FILENAME, &options.seed,
      "Or derive them as the device does (default: 0)", "NUMBER" },
    { "protect", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options.protect,
      "Mark sectors for protection, or set BP0", "SECTORS" },
    { "lock", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options.lock,
      "Lock sectors down for good", "SECTORS" },
    { "freeze", 0, 0, G_OPTION_ARG_NONE, &options.freeze,
      "Allow no further lockdown", NULL },
    { "quad", 0, 0, G_OPTION_ARG_NONE, &options.quad, "Set the QE bit", NULL },
    { "force", 'f', 0, G_OPTION_ARG_NONE, &options.force,
      "Replace files that exist", NULL },
    { }
};

static void require(const AdestoPart *part, uint32_t feature,
                    const char *option, const char *what)
{
    if (!adesto_part_has(part, feature)) {
        die("%s: the %s has no %s", option, part->label, what);
    }
}

/* Fills @field from pairs of digits, and what they leave of it with FFh. */
static void parse_bytes(const char *option, const char *text, uint8_t *field,
                        size_t size)
{
    static const char separators[] = " \t\r\n:";
    const char *next = text + strspn(text, separators);
    size_t count = 0;

    memset(field, ADESTO_ERASED, size);
    do {
        if (!g_ascii_isxdigit(next[0]) || !g_ascii_isxdigit(next[1])) {
            die("%s: '%s' is not a row of bytes\nWrite two hexadecimal digits "
                "for each, as in 02005e10 or 02:00:5e:10.", option, text);
        }
        if (count == size) {
            die("%s: there is room for %zu bytes only", option, size);
        }
        field[count++] = 16 * g_ascii_xdigit_value(next[0]) +
                         g_ascii_xdigit_value(next[1]);
        next += 2 + strspn(next + 2, separators);
    } while (*next);
}

static void set_security(const AdestoPart *part, AdestoRegisters *registers)
{
    size_t otp_size = otp_size_of(part);

    if (options.otp) {
        require(part, ADESTO_HAS_OTP, "--otp", "one-time programmable bytes");
        parse_bytes("--otp", options.otp, registers->security, otp_size);
        registers->otp_used = true;
    }
    if (options.factory_id && options.seed) {
        die("--factory-id and --seed both set the factory ID\nGive one.");
    }
    if (options.factory_id) {
        parse_bytes("--factory-id", options.factory_id,
                    registers->security + otp_size,
                    ADESTO_SECURITY_SIZE - otp_size);
    }
}

static void protect(const AdestoPart *part, AdestoRegisters *registers,
                    const char *sectors)
{
    if (adesto_part_has(part, ADESTO_HAS_SECTOR_PROTECTION)) {
        die("--protect: the %s keeps no protection without power\nIt protects "
            "every sector at power-up. --lock makes that permanent.",
            part->label);
    }
    if (!adesto_part_has(part, ADESTO_HAS_ARRAY_PROTECTION)) {
        sectors_mark(part, registers->protection, "--protect", sectors);
    } else if (g_ascii_strcasecmp(sectors, "all") == 0) {
        registers->array_protected = true;
    } else {
        die("--protect: the %s protects its whole array or nothing\n"
            "Write --protect all.", part->label);
    }
}

static void set_registers(const AdestoPart *part, AdestoRegisters *registers)
{
    if (options.page_size) {
        registers->page_size = parse_page_size(part, options.page_size);
    }
    for (char **list = options.protect; list && *list; list++) {
        protect(part, registers, *list);
    }
    for (char **list = options.lock; list && *list; list++) {
        require(part, ADESTO_HAS_LOCKDOWN, "--lock", "sector lockdown");
        sectors_mark(part, registers->lockdown, "--lock", *list);
    }
    if (options.freeze) {
        require(part, ADESTO_HAS_LOCKDOWN, "--freeze", "sector lockdown");
        registers->lockdown_frozen = true;
    }
    if (options.quad) {
        require(part, ADESTO_HAS_QUAD, "--quad", "quad mode");
        registers->quad_enabled = true;
    }
    set_security(part, registers);
}

static void place_files(AdestoMemory *memory, char **files)
{
    uint64_t base = options.base ? parse_number("--base", options.base) : 0;
    g_autoptr(Placer) placer = placer_new(memory, base);

    for (char **file = files; *file; file++) {
        placer_add(placer, *file, false);
    }
    for (char **file = options.raw; file && *file; file++) {
        placer_add(placer, *file, true);
    }
}

static void create(char **arguments)
{
    uint64_t seed = options.seed ? parse_number("--seed", options.seed) : 0;
    g_auto(Flash) flash = { };

    if (!options.part) {
        die("create needs to know the chip\nAdd --part with one of %s.",
            part_names());
    }
    flash.memory = adesto_memory_new(parse_part(options.part), seed);
    flash.image_path = g_strdup(arguments[0]);
    flash.nvram_path =
        g_strdup(options.nvram) ?: default_nvram_path(flash.image_path);
    set_registers(flash.memory->part, &flash.memory->registers);
    flash.layout = flash.memory->registers.page_size;
    place_files(flash.memory, arguments + 1);
    flash_save(&flash, options.force);
}

const Command create_command = {
    .name = "create",
    .arguments = "IMAGE [FILE[@ADDRESS]...]",
    .summary = "Make an image and an nvram, erased or with files in them",
    .details =
        "A FILE is raw, Intel HEX or S-record. ADDRESS is where its first\n"
        "byte goes, counted as page * page size + offset. Without one, a raw\n"
        "file goes to 0 and the others go where their records say.\n"
        "\n"
        "Examples:\n"
        "  adesto-img create --part at45db641e flash.img firmware.hex\n"
        "  adesto-img create --part at25pe80 --page-size 264 --protect 0a,1-3"
        " \\\n"
        "      logger.img boot.bin data.bin@0x10800\n"
        "  adesto-img create --part at25df321a --otp 02:00:5e:10:00:01"
        " --lock 0 \\\n"
        "      --base 0x60000000 nor.img app.srec",
    .options = entries,
    .min_arguments = 1,
    .max_arguments = UINT_MAX,
    .run = create,
};
