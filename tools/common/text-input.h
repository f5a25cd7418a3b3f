/*
 * Reading a text file line by line, however an editor saved it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef ADESTO_TEXT_INPUT_H
#define ADESTO_TEXT_INPUT_H

#include <stdio.h>
#include <glib.h>

/*
 * Lines may end in LF, CRLF or CR.  UTF-16 and UTF-32 are decoded, and
 * byte-order marks dropped, as is padding with ^Z or NUL at the end.  Any
 * other encoding passes through unchanged, so a line need not be valid UTF-8.
 */
typedef struct TextInput TextInput;

#define TEXT_INPUT_ERROR (text_input_error_quark())
GQuark text_input_error_quark(void);

/* Reads a file or a pipe, unless it holds more than @limit bytes. */
TextInput *text_input_open(const char *path, gsize limit, GError **error);

/* Copies @data.  Messages call it @name. */
TextInput *text_input_new(const char *name, const void *data, gsize size,
                          GError **error);

/*
 * Reads @file as it goes, however long it is, and does not close it. A line
 * then lives only until the next. Ask text_input_end() why there is no next.
 */
TextInput *text_input_stream(const char *name, FILE *file);
gboolean text_input_end(TextInput *input, GError **error);

void text_input_free(TextInput *input);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TextInput, text_input_free)

/*
 * Returns the next line that is not blank, without the white space around
 * it, or NULL at the end.  The line lives as long as @input.
 */
const char *text_input_next(TextInput *input);

const char *text_input_name(const TextInput *input);

/* The number of the line last returned, counting from 1. */
unsigned text_input_line(const TextInput *input);

/* Sets @error to "NAME:LINE: message" for that line, and returns FALSE. */
gboolean text_input_fail(const TextInput *input, GError **error,
                         const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The same for any line. A message is cut short if it quotes a huge word. */
gboolean text_fail_at(const char *name, unsigned line, GError **error,
                      const char *format, va_list args) G_GNUC_PRINTF(4, 0);

#endif
