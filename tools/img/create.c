/*
 * adesto-img: the create command
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include "cli.h"
#include "place.h"
#include "save.h"
#include "sectors.h"

static struct {
    char *part;
    char *page_size;
    char *nvram;
    char *otp;
    char *factory_id;
    char *seed;
    char **protect;
    char **lock;
    gboolean freeze;
    gboolean quad;
    gboolean force;
} options;

static const GOptionEntry file_entries[] = {
    { "part", 'p', 0, G_OPTION_ARG_FILENAME, &options.part,
      "The part to make, such as at45db161e (required)", "PART" },
    { "page-size", 0, 0, G_OPTION_ARG_FILENAME, &options.page_size,
      "The chip's page size (default: as shipped)", "BYTES" },
    { "nvram", 'n', 0, G_OPTION_ARG_FILENAME, &options.nvram,
      "The nvram to write (default: IMAGE with .nv)", "FILE" },
    { "force", 'f', 0, G_OPTION_ARG_NONE, &options.force,
      "Replace files that exist", NULL },
    { }
};

static const GOptionEntry register_entries[] = {
    { "otp", 0, 0, G_OPTION_ARG_FILENAME, &options.otp,
      "Program the one-time security bytes", "HEX" },
    { "factory-id", 0, 0, G_OPTION_ARG_FILENAME, &options.factory_id,
      "Set the factory's security bytes", "HEX" },
    { "seed", 0, 0, G_OPTION_ARG_FILENAME, &options.seed,
      "Derive the factory's bytes from this (default: 0)", "NUMBER" },
    { "protect", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options.protect,
      "Mark sectors for protection, or set BP0", "SECTORS" },
    { "lock", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options.lock,
      "Lock sectors down for good", "SECTORS" },
    { "freeze", 0, 0, G_OPTION_ARG_NONE, &options.freeze,
      "Allow no further lockdown", NULL },
    { "quad", 0, 0, G_OPTION_ARG_NONE, &options.quad,
      "Enable quad mode (QE)", NULL },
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
            die("%s: '%s' is not a list of bytes\nWrite two hexadecimal digits "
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

static void set_security_pages(const AdestoPart *part,
                               AdestoRegisters *registers)
{
    if (options.factory_id) {
        die("--factory-id: the %s has no factory ID\nUse --otp to put one into "
            "its security registers.", part->label);
    }
    if (options.otp) {
        parse_bytes("--otp", options.otp, (uint8_t *)registers->security_pages,
                    sizeof(registers->security_pages));
    }
}

static void set_security(const AdestoPart *part, AdestoRegisters *registers)
{
    size_t otp_size = otp_size_of(part);

    if (adesto_part_has(part, ADESTO_HAS_SECURITY_PAGES)) {
        set_security_pages(part, registers);
        return;
    }
    if (options.otp) {
        require(part, ADESTO_HAS_OTP, "--otp", "one-time programmable bytes");
        parse_bytes("--otp", options.otp, registers->security, otp_size);
        registers->otp_used = true;
    }
    if (options.factory_id && options.seed) {
        die("--factory-id and --seed both set the factory ID\n"
            "Leave one of them out.");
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

static bool protects_just(const AdestoPart *part, uint16_t settings,
                          const uint8_t *marks)
{
    AdestoPages range = adesto_protected_range(part, settings);

    for (uint32_t page = 0; page < part->pages; page += part->block_pages) {
        if (adesto_sector_is_marked(part, marks, page) !=
            (page - range.first < range.count)) {
            return false;
        }
    }
    return true;
}

/* An AT25SF has no mark for each sector, so find the bits that say the same. */
static void turn_marks_into_range(const AdestoPart *part,
                                  AdestoRegisters *registers)
{
    for (int bits = 0; bits <= ADESTO_SETTING_RANGE; bits++) {
        if (!(bits & ~ADESTO_SETTING_RANGE) &&
            protects_just(part, bits, registers->protection)) {
            memset(registers->protection, 0, sizeof(registers->protection));
            registers->settings = bits;
            return;
        }
    }
    die("--protect: the %s has no setting for just those sectors\nIt protects "
        "a power of two of them at its top or bottom, or all but those.",
        part->label);
}

static void set_registers(const AdestoPart *part, AdestoRegisters *registers)
{
    if (options.page_size) {
        registers->page_size = parse_page_size(part, options.page_size);
    }
    for (char **list = options.protect; list && *list; list++) {
        protect(part, registers, *list);
    }
    if (options.protect && adesto_part_has(part, ADESTO_HAS_SETTINGS)) {
        turn_marks_into_range(part, registers);
    }
    for (char **list = options.lock; list && *list; list++) {
        require(part, ADESTO_HAS_LOCKDOWN, "--lock", "sector lockdown");
        sectors_mark(part, registers->lockdown, "--lock", *list);
    }
    if (options.freeze) {
        require(part, ADESTO_HAS_LOCKDOWN, "--freeze", "sector lockdown");
        require(part, ADESTO_HAS_FREEZE, "--freeze", "way to freeze lockdown");
        registers->lockdown_frozen = true;
    }
    if (options.quad) {
        require(part, ADESTO_HAS_QUAD, "--quad", "quad mode");
        registers->quad_enabled = true;
    }
    set_security(part, registers);
}

static int create(char **arguments)
{
    uint64_t seed = options.seed ? parse_number("--seed", options.seed) : 0;
    g_auto(Flash) flash = { };
    g_autofree char *report = NULL;

    if (!options.part) {
        die("create needs to know the chip\nAdd --part with one of these:\n%s",
            part_names());
    }
    flash.memory = adesto_memory_new(parse_part(options.part), seed);
    flash.image_path = g_strdup(arguments[0]);
    flash.nvram_path =
        g_strdup(options.nvram) ?: default_nvram_path(flash.image_path);
    set_registers(flash.memory->part, &flash.memory->registers);
    flash.layout = flash.memory->registers.page_size;
    check_new_image(flash.image_path, flash.memory->part);
    check_new_nvram(flash.nvram_path, flash.image_path);
    report = place_files(flash.memory, arguments + 1);
    flash_save(&flash, true, options.force);
    fputs(report ?: "", stderr);
    flash_announce(&flash);
    return EXIT_SUCCESS;
}

const Command create_command = {
    .name = "create",
    .arguments = "IMAGE [FILE[@ADDRESS]...]",
    .summary = "Make a new chip's image and nvram, with files in it",
    .details =
        "A FILE may be raw, ELF, Intel HEX, S-record, UF2, DfuSe, TI-TXT,\n"
        "Verilog .mem or Xilinx .bit. A raw file or a bitstream goes to\n"
        "address 0. The other formats hold addresses of their own, from which\n"
        "--base is subtracted. To choose the place yourself, write\n"
        "FILE@ADDRESS, which puts the file's lowest byte at ADDRESS. An\n"
        "address is page * page size + offset.\n"
        "\n"
        "SECTORS is a list such as 0a,3-5, or all. HEX is a list of bytes\n"
        "such as 02005e10 or 02:00:5e:10.\n"
        "\n"
        "The QEMU options that attach the chip go to standard output.\n"
        "\n"
        "Examples:\n"
        "  adesto-img create --part at45db641e flash.img firmware.hex\n"
        "  adesto-img create --part at25pe80 --page-size 264 --protect 0a,1-3"
        " \\\n"
        "      logger.img boot.bin data.bin@0x10800\n"
        "  adesto-img create --part at25df321a --otp 02:00:5e:10:00:01"
        " --lock 0 \\\n"
        "      --base 0x60000000 --crop nor.img app.srec",
    .options = { file_entries, place_entries, register_entries },
    .min_arguments = 1,
    .max_arguments = UINT_MAX,
    .run = create,
};
