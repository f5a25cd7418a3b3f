/*
 * Reading a script and its header
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "planner.h"
#include "text-input.h"

#define SCRIPT_SIZE_LIMIT ((gsize)1 << 20)

typedef struct Header {
    TextInput *input;
    Script *script;
    const char *line;
    unsigned features;
    unsigned lacks;
    const char *page_size;      /* NULL for each that a part has */
} Header;

static bool read_title(Header *h, char **words, GError **error)
{
    g_autofree char *title = g_strjoinv(" ", words);

    if (h->script->title) {
        return text_input_fail(h->input, error, "a script has one title");
    }
    h->script->title = g_utf8_make_valid(title, -1);
    return true;
}

static bool read_parts(Header *h, char **words, GError **error)
{
    for (; *words; words++) {
        if (!part_list_add(&h->script->parts, *words)) {
            return text_input_fail(h->input, error, "unknown part '%s'%s; "
                                   "choose from %s, or all", *words,
                                   datasheet_hint(*words), datasheet_names());
        }
    }
    return true;
}

static bool read_needs(Header *h, char **words, GError **error)
{
    for (; *words; words++) {
        const bool negated = **words == '!';
        const unsigned feature = datasheet_feature(*words + negated);

        if (!feature) {
            return text_input_fail(h->input, error, "unknown feature '%s'; "
                                   "choose from %s", *words,
                                   datasheet_features());
        }
        *(negated ? &h->lacks : &h->features) |= feature;
    }
    return true;
}

static bool read_page_size(Header *h, char **words, GError **error)
{
    if (words[1] || !datasheet_is_page_size(words[0])) {
        return text_input_fail(h->input, error, "page-size takes one of %s; "
                               "leave it out to play each",
                               datasheet_page_sizes());
    }
    h->page_size = g_intern_string(words[0]);
    return true;
}

static bool read_cites(Header *h, char **words, GError **error)
{
    (void)error;
    for (; *words; words++) {
        g_ptr_array_add(h->script->citations, g_ascii_strup(*words, -1));
    }
    return true;
}

/* Takes the line as it stands, since a name may have spaces and brackets. */
static bool read_image(Header *h, char **words, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(h->script->path);
    const char *name = strstr(h->line + strlen("image"), words[0]);

    if (h->script->image) {
        return text_input_fail(h->input, error, "a script has one image");
    }
    h->script->image = g_path_is_absolute(name) ? g_strdup(name) :
                       g_build_filename(folder, name, NULL);
    return true;
}

static const struct {
    const char *keyword;
    bool (*read)(Header *h, char **words, GError **error);
} header_lines[] = {
    { "title", read_title },
    { "parts", read_parts },
    { "needs", read_needs },
    { "page-size", read_page_size },
    { "cites", read_cites },
    { "image", read_image },
};

static bool read_line(Header *h, const char *text, GError **error)
{
    g_auto(GStrv) words = split_words(text);
    ScriptLine line = { .number = text_input_line(h->input) };

    if (!words[0]) {
        return true;
    }
    if (strchr(text, '\x1b')) {
        return text_input_fail(h->input, error, "this line has a terminal's "
                               "colour codes; save it as plain text");
    }
    for (gsize i = 0; i < G_N_ELEMENTS(header_lines); i++) {
        if (!is_word(words[0], header_lines[i].keyword)) {
            continue;
        }
        if (h->script->body->len > 0) {
            return text_input_fail(h->input, error, "'%s' belongs at the top, "
                                   "before the first statement", words[0]);
        }
        if (!words[1]) {
            return text_input_fail(h->input, error, "'%s' needs a value",
                                   words[0]);
        }
        h->line = text;
        return header_lines[i].read(h, words + 1, error);
    }
    line.text = g_strdup(text);
    g_array_append_val(h->script->body, line);
    return true;
}

/* Drops the comment, and spells in ASCII what people paste from documents. */
static char *clean_line(const char *line)
{
    static const char *const spellings[][2] = {
        { "\u00a0", " " }, { "\u2192", "->" },
        { "\u00b5", "u" }, { "\u03bc", "u" },
    };
    GString *text = g_string_new_len(line, (gssize)strcspn(line, "#"));

    for (gsize i = 0; i < G_N_ELEMENTS(spellings); i++) {
        g_auto(GStrv) pieces = g_strsplit(text->str, spellings[i][0], -1);
        g_autofree char *joined = g_strjoinv(spellings[i][1], pieces);

        g_string_assign(text, joined);
    }
    return g_strstrip(g_string_free(text, FALSE));
}

static void list_config(const Header *h, const Datasheet *part, unsigned size)
{
    Config config = { part, size };

    if (!h->page_size || datasheet_page_size(part, h->page_size) == size) {
        g_array_append_val(h->script->configs, config);
    }
}

static void list_configs(const Header *h)
{
    for (unsigned i = 0; i < datasheet_count; i++) {
        const Datasheet *part = &datasheets[i];

        if (!part_list_admits(h->script->parts, part) ||
            (h->features & ~part->features) || (h->lacks & part->features)) {
            continue;
        }
        list_config(h, part, part->binary_page_size);
        if (datasheet_has_two_page_sizes(part)) {
            list_config(h, part, part->full_page_size);
        }
    }
}

static bool has_something_to_play(const Script *script, GError **error)
{
    if (script->body->len == 0 || script->configs->len == 0) {
        g_set_error(error, TEXT_INPUT_ERROR, 0, "%s: %s", script->path,
                    script->body->len == 0 ? "the script has no statements" :
                    "no part fits its 'parts', 'needs' and 'page-size' lines");
        return false;
    }
    return true;
}

bool script_check(const Script *script, GError **error)
{
    for (unsigned i = 0; i < script->configs->len; i++) {
        Config config = g_array_index(script->configs, Config, i);
        g_autoptr(Plan) plan = plan_new(script, config, error);

        if (!plan) {
            return false;
        }
    }
    return true;
}

static void clear_line(gpointer line)
{
    g_free(((ScriptLine *)line)->text);
}

static bool read_lines(TextInput *input, Script *script, GError **error)
{
    Header header = { .input = input, .script = script };
    const char *line;

    while ((line = text_input_next(input))) {
        g_autofree char *text = clean_line(line);

        if (!read_line(&header, text, error)) {
            return false;
        }
    }
    list_configs(&header);
    return has_something_to_play(script, error);
}

static Script *script_read(TextInput *input, GError **error)
{
    Script *script = g_new0(Script, 1);

    script->path = g_strdup(text_input_name(input));
    script->citations = g_ptr_array_new_with_free_func(g_free);
    script->configs = g_array_new(FALSE, FALSE, sizeof(Config));
    script->body = g_array_new(FALSE, FALSE, sizeof(ScriptLine));
    g_array_set_clear_func(script->body, clear_line);

    if (!read_lines(input, script, error)) {
        script_free(script);
        return NULL;
    }
    return script;
}

Script *script_open(const char *path, GError **error)
{
    g_autoptr(TextInput) input = text_input_open(path, SCRIPT_SIZE_LIMIT,
                                                 error);

    return input ? script_read(input, error) : NULL;
}

Script *script_parse(const char *name, const void *data, gsize size,
                     GError **error)
{
    g_autoptr(TextInput) input = text_input_new(name, data, size, error);
    Script *script = input ? script_read(input, error) : NULL;

    if (script && !script_check(script, error)) {
        script_free(script);
        return NULL;
    }
    return script;
}

void script_free(Script *script)
{
    g_free(script->path);
    g_free(script->title);
    g_free(script->image);
    g_ptr_array_unref(script->citations);
    g_array_unref(script->configs);
    g_array_unref(script->body);
    g_free(script);
}
