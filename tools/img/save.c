/*
 * adesto-img: writing a chip's files, and what is made from them
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include <sys/stat.h>
#include "hw/block/adesto/nvram.h"
#include "cli.h"
#include "draft.h"
#include "files.h"
#include "pair.h"
#include "readers/firmware.h"
#include "save.h"

/* 0 unless @path is a regular file */
static uint64_t file_length(const char *path)
{
    struct stat info;

    return stat(path, &info) == 0 && S_ISREG(info.st_mode) ? info.st_size : 0;
}

/* app.nv is not app.bin's if there is an app.img. */
static bool has_nvram(const char *path)
{
    g_autofree char *nvram = default_nvram_path(path);
    g_autofree char *rival = with_extension(path, ".img");

    return g_file_test(nvram, G_FILE_TEST_EXISTS) &&
           !is_same_file(nvram, path) &&
           !g_file_test(rival, G_FILE_TEST_EXISTS);
}

bool passes_for_image(const char *path, const AdestoPart *part)
{
    uint64_t length = file_length(path);

    return length == 0 || adesto_image_full_layout(part, length) ||
           has_extension(path, "img") || has_nvram(path);
}

void check_new_image(const char *path, const AdestoPart *part)
{
    if (has_extension(path, HEX_EXTENSIONS "|" SREC_EXTENSIONS "|"
                      PROGRAM_EXTENSIONS)) {
        die("%s was given as the image to write, but an image is a raw file\n"
            "Put a name such as flash.img there.", path);
    }
    if (!passes_for_image(path, part)) {
        die("%s was given as the image to write, but seems to be "
            "another file\nPut a name such as flash.img there. If you do mean "
            "to lose %s, remove it first.", path, path);
    }
}

static bool passes_for_nvram(const char *path)
{
    g_autoptr(Input) input = NULL;

    if (file_length(path) == 0 || has_extension(path, "nv|nvram")) {
        return true;
    }
    input = input_open(path);
    return (input_format(input) &&
            input_format(input)->kind == ADESTO_FORMAT_NVRAM) ||
           (input_read(input, ADESTO_NVRAM_MAX_SIZE) &&
            adesto_nvram_is_blank(input->content->data, input->content->len));
}

void check_new_nvram(const char *path, const char *image_path)
{
    if (is_same_file(image_path, path)) {
        die("%s would be both the image and the nvram\n"
            "Give one of them another name.", image_path);
    }
    pair_mend(image_path, path);
    if (!passes_for_nvram(path)) {
        die("%s was given as the nvram to write, but seems to be "
            "another file\nPut a name such as flash.nv there. If you do mean "
            "to lose %s, remove it first.", path, path);
    }
}

void flash_save(const Flash *flash, bool with_nvram, bool overwrite)
{
    const AdestoPart *part = flash->memory->part;
    size_t image_size = adesto_image_size(part, flash->layout);
    g_autofree uint8_t *image = g_malloc(image_size);
    g_autofree uint8_t *nvram = NULL;

    adesto_image_export(flash->memory, flash->layout, 0, image, image_size);
    if (!with_nvram) {
        write_whole_file(flash->image_path, image, image_size, overwrite);
        return;
    }
    nvram = g_malloc(adesto_nvram_size(part));
    adesto_nvram_encode(flash->memory, 0, adesto_nvram_records(part), nvram);
    pair_write((Output) { flash->image_path, image, image_size },
               (Output) { flash->nvram_path, nvram,
                          flash->is_factory_new ? 0 : adesto_nvram_size(part) },
               overwrite);
}

/* Returns whether it took quotes. */
static bool print_drive_option(const char *id, const char *path)
{
    /* QEMU takes what precedes a colon for a protocol, as in nbd:host. */
    bool has_protocol = path[strcspn(path, ":/")] == ':';
    g_autoptr(GString) file = g_string_new(path);
    g_autofree char *option = NULL;
    g_autofree char *word = NULL;

    g_string_replace(file, ",", ",,", 0);
    option = g_strdup_printf("if=none,id=%s,format=raw,file=%s%s", id,
                             has_protocol ? "./" : "", file->str);
    word = adesto_shell_word(option);
    printf("-drive %s ", word);
    return !g_str_equal(word, option);
}

/* One line suits pasting, $(...) and Python's shlex.split() alike. */
void flash_announce(const Flash *flash)
{
    const AdestoPart *part = flash->memory->part;
    bool has_quotes;

    fprintf(stderr, "Wrote %s%s%s: an %s with %u pages of %u bytes.\n"
            "For QEMU, with your board's bus and cs:\n",
            flash->image_path, flash->nvram_path ? " and " : "",
            flash->nvram_path ?: "", part->label, part->pages, flash->layout);
    has_quotes = print_drive_option("img", flash->image_path);
    if (flash->nvram_path) {
        has_quotes |= print_drive_option("nv", flash->nvram_path);
    }
    printf("-device adesto-%s,id=flash,bus=ssi.0,cs=0,drive=img%s\n",
           part->name, flash->nvram_path ? ",nvram=nv" : "");
    if (has_quotes) {
        note("a file's name needs quotes, which a shell does not read in "
             "$(...)\nWrite eval \"qemu-system-... $(adesto-img ...)\" "
             "instead.");
    }
}

void flash_export(const Flash *flash, const char *path, const GString *content,
                  bool overwrite)
{
    if (g_str_equal(path, "-") || g_str_equal(path, "/dev/stdout")) {
        fwrite(content->str, 1, content->len, stdout);
        return;
    }
    if (is_same_file(path, flash->image_path) ||
        (flash->nvram_path && is_same_file(path, flash->nvram_path))) {
        die("the output would replace %s, which it is made from\n"
            "Choose another name.", path);
    }
    write_whole_file(path, content->str, content->len, overwrite);
}
