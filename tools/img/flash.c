/*
 * adesto-img: a chip as its image and nvram files hold it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include <stdio.h>
#include "hw/block/adesto/nvram.h"
#include "cli.h"
#include "files.h"
#include "flash.h"
#include "records.h"

static struct {
    char *part;
    char *nvram;
} options;

const GOptionEntry flash_entries[] = {
    { "part", 'p', 0, G_OPTION_ARG_FILENAME, &options.part,
      "The chip, if neither nvram nor length tells", "PART" },
    { "nvram", 'n', 0, G_OPTION_ARG_FILENAME, &options.nvram,
      "Its nvram (default: the image's name with .nv)", "FILE" },
    { }
};

char *default_nvram_path(const char *image_path)
{
    const char *slash = strrchr(image_path, '/');
    const char *name = slash ? slash + 1 : image_path;
    const char *dot = strrchr(name, '.');
    int stem = dot && dot != name ? dot - image_path : (int)strlen(image_path);

    return g_strdup_printf("%.*s.nv", stem, image_path);
}

/* How many parts have a full image of @length; @part is one of them. */
static unsigned parts_of_length(uint64_t length, const AdestoPart **part)
{
    unsigned count = 0;

    for (size_t i = 0; i < adesto_part_count; i++) {
        if (adesto_image_full_layout(&adesto_parts[i], length)) {
            *part = &adesto_parts[i];
            count++;
        }
    }
    return count;
}

static Input *open_image(const char *path)
{
    Input *image = input_open(path);
    const AdestoPart *part;
    const char *format;

    input_refuse_qcow2(image);
    /* A guest may have stored anything at the start of a full image. */
    if (parts_of_length(image->length, &part)) {
        return image;
    }
    if (input_starts_with(image, "ADESTONV")) {
        die("%s is an nvram file\nName the image, and give this as --nvram.",
            path);
    }
    format = adesto_image_text_format(image->content->data,
                                      image->content->len);
    if (format) {
        die("%s is %s text, not an image\nMake an image of it:\n"
            "  adesto-img create --part %s flash.img %s",
            path, format, options.part ?: "PART", shell_word(path));
    }
    return image;
}

static G_GNUC_NORETURN void refuse_nvram(const Input *nvram, const char *why)
{
    die("cannot use %s: %s\nName the right file with --nvram, or do without "
        "one: --nvram /dev/null", nvram->path, why);
}

/* Returns NULL for a factory-new chip. */
static Input *open_nvram(Flash *flash, const char *named)
{
    g_autofree char *path =
        named ? g_strdup(named) : default_nvram_path(flash->image_path);
    g_autoptr(Input) nvram = NULL;

    if (!named && !g_file_test(path, G_FILE_TEST_EXISTS)) {
        return NULL;
    }
    flash->nvram_path = g_steal_pointer(&path);
    nvram = input_open(flash->nvram_path);
    input_refuse_qcow2(nvram);
    if (!input_read(nvram, ADESTO_NVRAM_MAX_SIZE)) {
        refuse_nvram(nvram, "it is too long to be an nvram file");
    }
    if (adesto_nvram_is_blank(nvram->content->data, nvram->content->len)) {
        return NULL;
    }
    return g_steal_pointer(&nvram);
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

static const AdestoPart *part_of_image(const Input *image)
{
    const AdestoPart *part = NULL;

    if (parts_of_length(image->length, &part) != 1) {
        die("%s: its length, %" PRIu64 " bytes, does not tell the part\n"
            "Add --part with one of %s.",
            image->path, image->length, part_names());
    }
    return part;
}

static const AdestoPart *choose_part(Flash *flash, const char *named,
                                     const Input *image, const Input *nvram)
{
    if (named) {
        flash->part_source = "option";
        return parse_part(named);
    }
    flash->part_source = nvram ? "nvram" : "image";
    return nvram ? part_of_nvram(nvram) : part_of_image(image);
}

static void read_image(const AdestoPart *part, Input *image)
{
    size_t binary = adesto_image_size(part, part->binary_page_size);
    size_t full = adesto_image_size(part, part->full_page_size);

    if (!input_read(image, full)) {
        die("%s is too long for an %s: it has %" PRIu64 " bytes, and the chip "
            "%s%zu\nCheck --part. To cut the file's end off:\n"
            "  truncate -s %zu %s", image->path, part->label, image->length,
            binary == full ? "" : g_strdup_printf("%zu or ", binary), full,
            full, shell_word(image->path));
    }
}

static void choose_page_size(Flash *flash, const char *named)
{
    const AdestoPart *part = flash->memory->part;
    uint16_t *page_size = &flash->memory->registers.page_size;
    uint32_t asked = named ? parse_page_size(part, named) : 0;
    uint32_t layout = adesto_image_full_layout(part, flash->image_length);

    if (!flash->is_factory_new) {
        flash->page_size_source = "nvram";
    } else if (asked || layout) {
        flash->page_size_source = asked ? "option" : "image";
        *page_size = asked ?: layout;
    } else {
        flash->page_size_source = "factory";
    }
    if (asked && asked != *page_size) {
        fprintf(stderr, "adesto-img: warning: %s holds a page size of %u, "
                "which outranks %u\n", flash->nvram_path, *page_size, asked);
    }
    flash->layout = layout ?: *page_size;
}

static void import_image(Flash *flash, const Input *image)
{
    const AdestoPart *part = flash->memory->part;
    size_t size = adesto_image_size(part, flash->layout);
    uint8_t *padded;

    if (image->length > size) {
        die("%s is too long for an %s with %u-byte pages: it has %" PRIu64
            " bytes, and the chip %zu\nIf its pages have %u bytes, start "
            "from:\n  adesto-img create --part %s --page-size %u new.img %s",
            image->path, part->label, flash->layout, image->length, size,
            part->full_page_size, part->name, part->full_page_size,
            shell_word(image->path));
    }
    /* The padding too outranks the spare bytes that came from the nvram. */
    padded = memset(g_malloc(size), ADESTO_ERASED, size);
    memcpy(padded, image->content->data, image->length);
    adesto_image_import(flash->memory, flash->layout, 0, padded, size);
    g_free(padded);
}

void flash_load(Flash *flash, const char *image_path, const char *page_size)
{
    g_autoptr(Input) image = open_image(image_path);
    g_autoptr(Input) nvram = NULL;
    GError *error = NULL;
    const AdestoPart *part;

    flash->image_path = g_strdup(image_path);
    nvram = open_nvram(flash, options.nvram);
    part = choose_part(flash, options.part, image, nvram);
    read_image(part, image);
    flash->image_length = image->length;
    flash->is_factory_new = !nvram;
    flash->memory = adesto_memory_new(part, 0);
    if (nvram && !adesto_nvram_decode(flash->memory, nvram->content->data,
                                      nvram->content->len, &error)) {
        refuse_nvram(nvram, error->message);
    }
    choose_page_size(flash, page_size);
    import_image(flash, image);
}

static void print_drive_option(const char *id, const char *path)
{
    /* QEMU takes what precedes a colon for a protocol, as in nbd:host. */
    bool has_protocol = path[strcspn(path, ":/")] == ':';
    g_autoptr(GString) file = g_string_new(path);
    g_autofree char *option = NULL;
    g_autofree char *word = NULL;

    g_string_replace(file, ",", ",,", 0);
    option = g_strdup_printf("if=none,id=%s,format=raw,file=%s%s", id,
                             has_protocol ? "./" : "", file->str);
    word = shell_word(option);
    printf("-drive %s \\\n", word);
}

static void print_qemu_options(const Flash *flash)
{
    fputs("For QEMU, with your board's bus and cs:\n", stderr);
    print_drive_option("img", flash->image_path);
    if (flash->nvram_path) {
        print_drive_option("nv", flash->nvram_path);
    }
    printf("-device adesto-%s,id=flash,bus=ssi.0,cs=0,drive=img%s\n",
           flash->memory->part->name, flash->nvram_path ? ",nvram=nv" : "");
}

static void check_names(const Flash *flash)
{
    if (records_suggested_by(flash->image_path)) {
        die("%s is in the place of the image to write, which is raw\n"
            "Put a name such as flash.img there.", flash->image_path);
    }
    if (flash->nvram_path &&
        is_same_file(flash->image_path, flash->nvram_path)) {
        die("%s would be both the image and the nvram\n"
            "Give one of them another name.", flash->image_path);
    }
}

void flash_save(const Flash *flash, bool overwrite)
{
    const AdestoPart *part = flash->memory->part;
    size_t image_size = adesto_image_size(part, flash->layout);
    g_autofree uint8_t *image = g_malloc(image_size);
    g_autofree uint8_t *nvram = g_malloc(adesto_nvram_size(part));
    /* The nvram goes first: it suits the old image too, in either layout. */
    const Output outputs[] = {
        { flash->nvram_path, nvram,
          flash->is_factory_new ? 0 : adesto_nvram_size(part) },
        { flash->image_path, image, image_size },
    };
    size_t first = flash->nvram_path ? 0 : 1;

    check_names(flash);
    adesto_image_export(flash->memory, flash->layout, 0, image, image_size);
    adesto_nvram_encode(flash->memory, 0, adesto_nvram_records(part), nvram);
    outputs_write(outputs + first, G_N_ELEMENTS(outputs) - first, overwrite);

    fprintf(stderr, "Wrote %s%s%s: an %s with %u pages of %u bytes.\n",
            flash->image_path, flash->nvram_path ? " and " : "",
            flash->nvram_path ?: "", part->label, part->pages, flash->layout);
    print_qemu_options(flash);
}

void flash_clear(Flash *flash)
{
    adesto_memory_free(flash->memory);
    g_free(flash->image_path);
    g_free(flash->nvram_path);
}
