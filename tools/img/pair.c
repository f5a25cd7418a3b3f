/*
 * adesto-img: replacing an image and its nvram as one
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <signal.h>
#include <unistd.h>
#include <zlib.h>
#include "hw/block/adesto/nvram.h"
#include "cli.h"
#include "draft.h"
#include "files.h"
#include "guess.h"
#include "locks.h"
#include "pair.h"

/*
 * No system call replaces two files. So the nvram first gives way to a journal,
 * which holds both its old content and its new; then the image is replaced, and
 * then the journal. Whoever finds a journal can tell from the image which of
 * the two is right. QEMU refuses one, since it is no nvram.
 */

/* Numbers are little-endian. The old nvram and the new one follow. */
typedef struct Journal {
    char magic[32];
    char image_name[256];
    uint32_t image_length;      /* of the new image */
    uint32_t image_crc;
    uint32_t had_nvram;
    uint32_t old_length;
    uint32_t new_length;
} Journal;

#define MAX_JOURNAL (sizeof(Journal) + 2 * (size_t)ADESTO_NVRAM_MAX_SIZE)

static char *real_name(const char *path)
{
    g_autofree char *real = resolve_path(path);

    return g_path_get_basename(real);
}

/* NULL unless @path is a regular file of at most @limit bytes */
static Input *read_if_there(const char *path, size_t limit)
{
    g_autoptr(Input) input =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? input_open(path) : NULL;

    return input && input_read(input, limit) ? g_steal_pointer(&input) : NULL;
}

static void write_journal(Draft *draft, Output image, Output nvram)
{
    g_autoptr(Input) old = read_if_there(nvram.path, ADESTO_NVRAM_MAX_SIZE);
    g_autofree char *name = real_name(image.path);
    Journal journal = {
        .magic = ADESTO_JOURNAL_MAGIC,
        .image_length = GUINT32_TO_LE(image.length),
        .image_crc = GUINT32_TO_LE(crc32_z(0, image.data, image.length)),
        .had_nvram = GUINT32_TO_LE(old != NULL),
        .old_length = GUINT32_TO_LE(old ? old->length : 0),
        .new_length = GUINT32_TO_LE(nvram.length),
    };

    g_strlcpy(journal.image_name, name, sizeof(journal.image_name));
    draft_append(draft, &journal, sizeof(journal));
    if (old) {
        draft_append(draft, old->content->data, old->length);
    }
    draft_append(draft, nvram.data, nvram.length);
}

void pair_write(Output image, Output nvram, bool overwrite)
{
    Draft *steps[3];
    sigset_t all, before;

    steps[0] = draft_new(nvram.path, overwrite);
    steps[1] = draft_new(image.path, overwrite);
    steps[2] = draft_new(nvram.path, overwrite);
    write_journal(steps[0], image, nvram);
    draft_append(steps[1], image.data, image.length);
    draft_append(steps[2], nvram.data, nvram.length);
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
        draft_finish(steps[i]);
    }

    /* Ctrl-C waits, so as to leave nothing to mend. */
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    for (size_t i = 0; i < G_N_ELEMENTS(steps); i++) {
        draft_publish(steps[i]);
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
}

static bool read_journal(Input *input, Journal *journal)
{
    const AdestoFormat *format = input_format(input);

    if (!format || format->kind != ADESTO_FORMAT_JOURNAL ||
        !input_read(input, MAX_JOURNAL) || input->length < sizeof(*journal)) {
        return false;
    }
    memcpy(journal, input->content->data, sizeof(*journal));
    journal->image_name[sizeof(journal->image_name) - 1] = '\0';
    journal->image_length = GUINT32_FROM_LE(journal->image_length);
    journal->image_crc = GUINT32_FROM_LE(journal->image_crc);
    journal->old_length = GUINT32_FROM_LE(journal->old_length);
    journal->new_length = GUINT32_FROM_LE(journal->new_length);
    return input->length ==
           sizeof(*journal) + journal->old_length + journal->new_length;
}

static bool has_new_image(const Journal *journal, const char *image_path)
{
    g_autoptr(Input) image = read_if_there(image_path, longest_image());

    return image && image->length == journal->image_length &&
           crc32_z(0, image->content->data, image->length) ==
           journal->image_crc;
}

static void undo(const Journal *journal, const uint8_t *old,
                 const char *image_path, const char *nvram_path)
{
    g_autofree char *name = real_name(image_path);

    if (!g_str_equal(name, journal->image_name)) {
        die("a run that was killed has left %s half replaced\nTo mend it, run "
            "'adesto-img info' on its own image, %s.", nvram_path,
            journal->image_name);
    }
    if (journal->had_nvram) {
        write_whole_file(nvram_path, old, journal->old_length, true);
    } else if (unlink(nvram_path) != 0) {
        die("cannot remove %s: %s", nvram_path, g_strerror(errno));
    }
}

void pair_mend(const char *image_path, const char *nvram_path)
{
    g_autoptr(Input) nvram = NULL;
    const uint8_t *old;
    Journal journal;
    bool is_new;

    remove_stale_drafts(image_path);
    remove_stale_drafts(nvram_path);
    if (!g_file_test(nvram_path, G_FILE_TEST_IS_REGULAR)) {
        return;
    }
    nvram = input_open(nvram_path);
    if (!read_journal(nvram, &journal)) {
        return;
    }
    lock_file(nvram->fd, nvram_path, LOCK_TO_REPLACE);
    old = nvram->content->data + sizeof(journal);
    is_new = has_new_image(&journal, image_path);
    if (is_new) {
        write_whole_file(nvram_path, old + journal.old_length,
                         journal.new_length, true);
    } else {
        undo(&journal, old, image_path, nvram_path);
    }
    note("a run was killed as it replaced %s and %s; its change is now %s",
         image_path, nvram_path, is_new ? "complete" : "undone");
}
