/*
 * adesto-img: a chip as its image and nvram files hold it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include "hw/block/adesto/nvram.h"
#include "cli.h"
#include "files.h"
#include "flash.h"
#include "guess.h"
#include "pair.h"

static struct {
    char *part;
    char *nvram;
    char *page_size;
    char *from;
} options;

const GOptionEntry flash_entries[] = {
    { "part", 'p', 0, G_OPTION_ARG_FILENAME, &options.part,
      "The part, if the files do not show which it is", "PART" },
    { "nvram", 'n', 0, G_OPTION_ARG_FILENAME, &options.nvram,
      "The nvram (default: the image's name with .nv)", "FILE" },
    { }
};

const GOptionEntry page_size_entries[] = {
    { "page-size", 0, 0, G_OPTION_ARG_FILENAME, &options.page_size,
      "The chip's page size, if no nvram holds it", "BYTES" },
    { }
};

const GOptionEntry from_entries[] = {
    { "from", 0, 0, G_OPTION_ARG_FILENAME, &options.from,
      "The old page size, if no nvram holds it", "BYTES" },
    { }
};

/* A chip's files, open but not yet understood */
typedef struct Files {
    Input *image;
    Input *nvram;               /* NULL for a factory-new chip */
} Files;

char *with_extension(const char *path, const char *extension)
{
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    int stem = dot && dot != name ? dot - path : (int)strlen(path);

    return g_strdup_printf("%.*s%s", stem, path, extension);
}

static G_GNUC_NORETURN void refuse_format(const Input *input,
                                          const char *expected,
                                          const AdestoPart *part)
{
    const AdestoFormat *format = input_format(input);

    die("%s is %s, not a raw %s\n%s", input->path, format->name, expected,
        adesto_format_remedy(format, input->path, part));
}

static G_GNUC_NORETURN void refuse_nvram(const Input *nvram, const char *why)
{
    die("cannot use %s: %s\nName the right file with --nvram, or do without "
        "one: --nvram /dev/null", nvram->path, why);
}

static Input *open_nvram(Flash *flash, const char *path)
{
    g_autoptr(Input) nvram = NULL;

    if (!options.nvram && !g_file_test(path, G_FILE_TEST_EXISTS)) {
        return NULL;
    }
    flash->nvram_path = g_strdup(path);
    nvram = input_open(flash->nvram_path);
    if (is_disk(input_format(nvram))) {
        refuse_format(nvram, "nvram", NULL);
    }
    if (!input_read(nvram, ADESTO_NVRAM_MAX_SIZE)) {
        refuse_nvram(nvram, "it is too long to be an nvram file");
    }
    if (adesto_nvram_is_blank(nvram->content->data, nvram->content->len)) {
        return NULL;
    }
    return g_steal_pointer(&nvram);
}

static Files open_files(Flash *flash, const char *image_path)
{
    g_autofree char *nvram_path =
        g_strdup(options.nvram) ?: default_nvram_path(image_path);
    Files files;

    flash->image_path = g_strdup(image_path);
    files.image = input_open(flash->image_path);
    pair_mend(image_path, nvram_path);
    files.nvram = open_nvram(flash, nvram_path);
    /* A pipe shows its length only when it is read. */
    input_read(files.image, longest_image());
    return files;
}

static const AdestoPart *part_of_nvram(const Input *nvram)
{
    GError *error = NULL;
    const AdestoPart *part =
        adesto_nvram_part(nvram->content->data, nvram->content->len, &error);

    if (!part) {
        refuse_nvram(nvram, error->message);
    }
    return part;
}

static const AdestoPart *choose_part(Flash *flash, Files files,
                                     const Flash *like)
{
    const AdestoFormat *format;

    if (options.part) {
        flash->part_source = "option";
        return parse_part(options.part);
    }
    if (files.nvram) {
        flash->part_source = "nvram";
        return part_of_nvram(files.nvram);
    }
    flash->part_source = "image";
    if (like) {
        return like->memory->part;
    }
    format = input_format(files.image);
    if (is_disk(format) || (format && !is_image_length(files.image->length))) {
        refuse_format(files.image, "image", NULL);
    }
    return guess_part(files.image->path, files.image->length);
}

static void check_format(Flash *flash, const Input *image)
{
    const AdestoPart *part = flash->memory->part;
    const AdestoFormat *format = input_format(image);
    bool is_full = adesto_image_full_layout(part, image->length);
    g_autofree char *remedy = NULL;

    /* A guest may have stored anything at the start of a full image. */
    if (!format || (is_full && !is_disk(format))) {
        return;
    }
    if (!is_full && (format->verdict == ADESTO_REFUSE ||
                     image->length > array_size(flash->memory))) {
        refuse_format(image, "image", part);
    }
    flash->format = format;
    remedy = adesto_format_remedy(format, image->path, part);
    warn("%s is %s, and is taken byte for byte\n%s", image->path, format->name,
         remedy);
}

static void choose_page_size(Flash *flash, const Flash *like)
{
    const AdestoPart *part = flash->memory->part;
    uint16_t *page_size = &flash->memory->registers.page_size;
    const char *named = options.page_size ?: options.from;
    uint32_t asked = named ? parse_page_size(part, named) : 0;
    uint32_t layout = adesto_image_full_layout(part, flash->image_length);

    if (!flash->is_factory_new) {
        flash->page_size_source = "nvram";
    } else if (asked || layout) {
        flash->page_size_source = asked ? "option" : "image";
        *page_size = asked ?: layout;
    } else if (like) {
        flash->page_size_source = like->page_size_source;
        *page_size = like->memory->registers.page_size;
    } else {
        flash->page_size_source = "factory";
    }
    if (asked && asked != *page_size) {
        warn("%s holds a page size of %u, so %s %u is ignored\n"
             "'adesto-img convert --page-size %u' changes it.",
             flash->nvram_path, *page_size,
             options.from ? "--from" : "--page-size", asked, asked);
    }
    flash->layout = layout ?: *page_size;
}

static G_GNUC_NORETURN void refuse_long_image(const Flash *flash,
                                              const char *owners)
{
    const AdestoPart *part = flash->memory->part;
    size_t binary = adesto_image_size(part, part->binary_page_size);
    size_t full = adesto_image_size(part, part->full_page_size);
    const char *path = flash->image_path;
    const char *dump = !owners ? "" :
        g_strdup_printf("That is exactly the size of %s. ", owners);

    if (flash->image_length > full) {
        die("%s is too long for an %s: it has %zu bytes, and the chip %s%zu\n"
            "%sCheck --part.\nTo cut the file's end off, and lose it:\n"
            "  truncate -s %zu %s", path, part->label, flash->image_length,
            binary == full ? "" : g_strdup_printf("%zu or ", binary), full,
            dump, full, adesto_shell_word(path));
    }
    die("%s is too long for an %s with %u-byte pages: it has %zu bytes, and "
        "the chip %zu\n%sIf its pages have %u bytes, start from:\n"
        "  adesto-img create --part %s --page-size %u new.img %s", path,
        part->label, flash->layout, flash->image_length, binary, dump,
        part->full_page_size, part->name, part->full_page_size,
        adesto_shell_word(path));
}

static void import_image(Flash *flash, const Input *image)
{
    const AdestoPart *part = flash->memory->part;
    size_t size = adesto_image_size(part, flash->layout);
    g_autofree char *owners = adesto_format_length_owners(image->length);
    uint8_t *padded;

    if (image->length > size) {
        refuse_long_image(flash, owners);
    }
    if (image->length < size && owners) {
        note("%s is short for an %s, and has exactly the size of %s\nIf it is "
             "a dump of such a chip, check --part.", image->path, part->label,
             owners);
    }
    /* The padding too outranks the spare bytes that came from the nvram. */
    padded = memset(g_malloc(size), ADESTO_ERASED, size);
    memcpy(padded, image->content->data, image->length);
    adesto_image_import(flash->memory, flash->layout, 0, padded, size);
    g_free(padded);
}

/* Closes @files. @like, if there is one, settles what they leave open. */
static void load(Flash *flash, Files files, const Flash *like)
{
    g_autoptr(Input) image = files.image;
    g_autoptr(Input) nvram = files.nvram;
    GError *error = NULL;

    flash->memory = adesto_memory_new(choose_part(flash, files, like), 0);
    flash->image_length = image->length;
    flash->is_factory_new = !nvram;
    if (nvram && !adesto_nvram_decode(flash->memory, nvram->content->data,
                                      nvram->content->len, &error)) {
        refuse_nvram(nvram, error->message);
    }
    choose_page_size(flash, like);
    check_format(flash, image);
    import_image(flash, image);
}

void flash_load(Flash *flash, const char *image_path)
{
    load(flash, open_files(flash, image_path), NULL);
}

void flash_load_pair(Flash flashes[2], char *const image_paths[2])
{
    Files a = open_files(&flashes[0], image_paths[0]);
    Files b = open_files(&flashes[1], image_paths[1]);
    /* An nvram says more than a length, and a full image more than a short. */
    bool b_leads = !a.nvram && (b.nvram || b.image->length > a.image->length);

    load(&flashes[b_leads], b_leads ? b : a, NULL);
    load(&flashes[!b_leads], b_leads ? a : b, &flashes[b_leads]);
}

void flash_clear(Flash *flash)
{
    adesto_memory_free(flash->memory);
    g_free(flash->image_path);
    g_free(flash->nvram_path);
}
