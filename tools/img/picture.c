/*
 * adesto-img: a chip as SVG
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <inttypes.h>
#include "cli.h"
#include "picture.h"
#include "sectors.h"

/* Pixels */
#define MARGIN 16
#define GRID_LEFT 124
#define GRID_WIDTH 1024
#define WIDTH (GRID_LEFT + GRID_WIDTH + 156)
#define TITLE_HEIGHT 64
#define HEADING_HEIGHT 56
#define USUAL_GRID_HEIGHT 256
#define LABEL_HEIGHT 10         /* the least for a sector, which has a label */
#define OUTLINED_CELL 8         /* the least for a cell with an outline... */
#define NUMBERED_CELL 64        /* ...and for one with a number in it */
#define LETTER_WIDTH 7

#define LONGEST_TITLE 90        /* characters */

typedef struct Shade {
    const char *colour;
    const char *ink;            /* for text on it */
    const char *name;
} Shade;

/* Dark is used and pale is erased, which needs no colour vision. */
static const Shade content_shades[] = {
    { "#e4e8ee", "#556", "erased" },
    { "#2166ac", "#fff", "used" },
    { "#fbe3a6", "#556", "protected, erased" },
    { "#b8740a", "#fff", "protected, used" },
    { "#e6c9ee", "#556", "locked, erased" },
    { "#6a1b7a", "#fff", "locked, used" },
};

/* Never erased, then a step for each power of the scale's base */
static const Shade wear_shades[] = {
    { "#e4e8ee", "#556", NULL }, { "#fee391", "#000", NULL },
    { "#feb24c", "#000", NULL }, { "#fb7a2f", "#000", NULL },
    { "#dc2f1e", "#fff", NULL }, { "#8f0526", "#fff", NULL },
    { "#1a0010", "#fff", NULL },
};

#define WEAR_STEPS (G_N_ELEMENTS(wear_shades) - 1)

typedef struct Picture {
    GString *svg;
    const AdestoMemory *memory;
    const AdestoPart *part;
    Totals totals;
    uint32_t columns;
    int cell_width;
    int cell_height;
    int sector_gap;
    uint32_t wear_base;
    bool shows_wear;            /* which of the two grids is being drawn */
    int top;                    /* of that grid */
} Picture;

#define EMIT(picture, ...) g_string_append_printf((picture)->svg, __VA_ARGS__)

/* About twice as many columns as rows, and no row with two sectors in it */
static void choose_grid(Picture *picture)
{
    const AdestoPart *part = picture->part;
    uint32_t columns = 1;
    int rows_per_sector;

    while (columns * columns < 2 * part->pages &&
           columns < part->sector_pages) {
        columns *= 2;
    }
    rows_per_sector = part->sector_pages / columns;
    picture->columns = columns;
    picture->cell_width = GRID_WIDTH / columns;
    picture->cell_height =
        MAX(USUAL_GRID_HEIGHT / (int)(part->pages / columns),
            (LABEL_HEIGHT + rows_per_sector - 1) / rows_per_sector);
    picture->sector_gap = rows_per_sector > 1 ? 3 : 1;
}

/* A chip with little wear gets a finer scale. */
static uint32_t choose_wear_base(uint32_t most_erases)
{
    return most_erases < 1 << WEAR_STEPS ? 2 :
           most_erases < 1 << 2 * WEAR_STEPS ? 4 : 10;
}

static int cell_x(const Picture *picture, uint32_t page)
{
    return GRID_LEFT + page % picture->columns * picture->cell_width;
}

static int cell_y(const Picture *picture, uint32_t page)
{
    return picture->top + page / picture->columns * picture->cell_height +
           page / picture->part->sector_pages * picture->sector_gap;
}

/* The baseline that centres a line of text on @page's row */
static int text_y(const Picture *picture, uint32_t page)
{
    return cell_y(picture, page) + MAX(picture->cell_height, 8) / 2 + 4;
}

/* What a cell shows: an erase count, or an index into content_shades */
static uint32_t cell_value(const Picture *picture, uint32_t page)
{
    const AdestoMemory *memory = picture->memory;

    if (picture->shows_wear) {
        return memory->wear[page].erases;
    }
    return page_is_used(memory, page) + (page_is_locked(memory, page) ? 4 :
                                         page_is_protected(memory, page) * 2);
}

static const Shade *shade_of(const Picture *picture, uint32_t value)
{
    size_t step = 0;

    if (!picture->shows_wear) {
        return &content_shades[value];
    }
    for (; value && step < WEAR_STEPS; value /= picture->wear_base) {
        step++;
    }
    return &wear_shades[step];
}

static void draw_run(Picture *picture, uint32_t first, uint32_t count)
{
    uint32_t value = cell_value(picture, first);
    const Shade *shade = shade_of(picture, value);

    EMIT(picture, "<rect x='%d' y='%d' width='%d' height='%d' fill='%s'>",
         cell_x(picture, first), cell_y(picture, first),
         (int)count * picture->cell_width, picture->cell_height, shade->colour);
    if (count == 1) {
        EMIT(picture, "<title>page %u: ", first);
    } else {
        EMIT(picture, "<title>pages %u-%u: ", first, first + count - 1);
    }
    if (picture->shows_wear) {
        EMIT(picture, "%u erase%s", value, plural(value));
    } else {
        EMIT(picture, "%s", shade->name);
    }
    EMIT(picture, "</title></rect>\n");
}

/* Neighbours in a row that look alike share a rectangle. */
static void draw_cells(Picture *picture)
{
    for (uint32_t first = 0, end; first < picture->part->pages; first = end) {
        uint32_t value = cell_value(picture, first);

        end = first + 1;
        while (end % picture->columns && cell_value(picture, end) == value) {
            end++;
        }
        draw_run(picture, first, end - first);
    }
}

/* Lines between pages where there is room, else between blocks */
static void draw_outlines(Picture *picture)
{
    const AdestoPart *part = picture->part;
    bool has_room = picture->cell_width >= OUTLINED_CELL;
    uint32_t step = has_room ? 1 : part->block_pages;

    EMIT(picture, "<path stroke='#fff' stroke-opacity='.6' d='");
    for (uint32_t page = step; page < picture->columns; page += step) {
        EMIT(picture, "M%d.5 %dV%d", cell_x(picture, page) - 1, picture->top,
             cell_y(picture, part->pages));
    }
    for (uint32_t page = 0; has_room && page < part->pages;
         page += picture->columns) {
        EMIT(picture, "M%d %d.5h%d", GRID_LEFT, cell_y(picture, page) - 1,
             GRID_WIDTH);
    }
    EMIT(picture, "'/>\n");
}

/* Page numbers on the contents, erase counts on the wear */
static void draw_numbers(Picture *picture)
{
    for (uint32_t page = 0; page < picture->part->pages; page++) {
        uint32_t value = cell_value(picture, page);

        EMIT(picture, "<text x='%d' y='%d' text-anchor='middle' fill='%s' "
             "pointer-events='none'>%u</text>\n",
             cell_x(picture, page) + picture->cell_width / 2,
             text_y(picture, page), shade_of(picture, value)->ink,
             picture->shows_wear ? value : page);
    }
}

/* Each sector's number and address; on a chip of one sector, each row's page */
static void draw_axes(Picture *picture)
{
    const AdestoPart *part = picture->part;
    bool has_sectors = adesto_part_sectors(part) > 1;
    uint32_t step = has_sectors ? part->sector_pages : picture->columns;
    const int number_x = GRID_LEFT - 72, address_x = GRID_LEFT - 8;

    EMIT(picture, "<g font-size='10' fill='#556' text-anchor='end'>\n"
         "<text y='%d' x='%d'>%s</text><text y='%d' x='%d'>address</text>\n",
         picture->top - 6, number_x, has_sectors ? "sector" : "page",
         picture->top - 6, address_x);
    for (uint32_t page = 0; page < part->pages; page += step) {
        int y = text_y(picture, page);

        EMIT(picture, "<text y='%d' x='%d'>%u</text><text y='%d' x='%d' "
             "font-family='monospace'>0x%06x</text>\n",
             y, number_x, has_sectors ? page / step : page,
             y, address_x, page * picture->memory->registers.page_size);
    }
    for (uint32_t column = 0; column < picture->columns;
         column += picture->columns / 8) {
        EMIT(picture, "<text y='%d' x='%d' text-anchor='start'>+%u%s</text>\n",
             picture->top - 6, cell_x(picture, column), column,
             column ? "" : " pages");
    }
    EMIT(picture, "</g>\n");
}

/* Beside each sector, in words, what its colour says */
static void draw_sector_notes(Picture *picture)
{
    const AdestoPart *part = picture->part;
    int y = 0;

    FOR_EACH_SECTOR(sector, part) {
        g_autofree char *name = sector_name(part, sector.first);
        bool is_locked = page_is_locked(picture->memory, sector.first);
        bool follows_0a = sector.first % part->sector_pages && y;

        if (!is_locked && !sector_is_protected(picture->memory, sector.first)) {
            continue;
        }
        EMIT(picture, "<text x='%d' y='%d' font-size='10' fill='%s'>%s %s"
             "</text>\n", GRID_LEFT + GRID_WIDTH + (follows_0a ? 78 : 8),
             y = text_y(picture, sector.first), is_locked ? "#6a1b7a" : "#850",
             adesto_part_sectors(part) > 1 ? name : "all",
             is_locked ? "locked" : "protected");
    }
}

static void draw_most_worn(Picture *picture)
{
    uint32_t page = picture->totals.most_erased_page;
    int gap = picture->cell_width < NUMBERED_CELL ? 3 : 0;

    EMIT(picture, "<rect x='%d' y='%d' width='%d' height='%d' fill='none' "
         "stroke='#0050ff' stroke-width='2'/>\n"
         "<text x='%d' y='%d' font-size='10' fill='#0050ff'>most worn: page %u"
         "</text>\n", cell_x(picture, page) - gap, cell_y(picture, page) - gap,
         picture->cell_width + 2 * gap, picture->cell_height + 2 * gap,
         GRID_LEFT + GRID_WIDTH + 8, text_y(picture, page), page);
}

static void draw_weak_mark(Picture *picture, int x, int y, const char *title)
{
    EMIT(picture, "<circle cx='%d' cy='%d' r='4' fill='#fff' stroke='#e00' "
         "stroke-width='2'><title>%s</title></circle>\n", x, y, title);
}

static void draw_weak_bits(Picture *picture)
{
    const AdestoWeakBits *weak = &picture->memory->weak;

    for (uint32_t i = 0; i < weak->count; i++) {
        AdestoWeakBit bit = weak->bits[i];
        g_autofree char *title =
            g_strdup_printf("page %u: bit %u of byte %u is weak", bit.page,
                            bit.bit % 8, bit.bit / 8);
        /* A cell with a number in it has the mark to the left of that. */
        int inset = MIN(picture->cell_width / 2, NUMBERED_CELL / 6);

        draw_weak_mark(picture, cell_x(picture, bit.page) + inset,
                       cell_y(picture, bit.page) + picture->cell_height / 2,
                       title);
    }
}

/* Returns the x of the next key. */
static int draw_key(Picture *picture, int x, const Shade *shade,
                    const char *name)
{
    int y = picture->top - 26;

    EMIT(picture, "<rect x='%d' y='%d' width='14' height='14' fill='%s'/>"
         "<text x='%d' y='%d'>%s</text>\n", x, y - 12, shade->colour, x + 19, y,
         name);
    return x + 40 + LETTER_WIDTH * (int)strlen(name);
}

static void draw_legend(Picture *picture)
{
    int x = GRID_LEFT;

    EMIT(picture, "<text x='%d' y='%d' font-size='15' font-weight='bold'>%s"
         "</text>\n", MARGIN, picture->top - 26,
         picture->shows_wear ? "Erases" : "Contents");
    if (!picture->shows_wear) {
        for (size_t i = 0; i < G_N_ELEMENTS(content_shades); i++) {
            x = draw_key(picture, x, &content_shades[i],
                         content_shades[i].name);
        }
        if (picture->memory->weak.count) {
            draw_weak_mark(picture, x + 7, picture->top - 31,
                           "It reads as 0 or as 1.");
            EMIT(picture, "<text x='%d' y='%d'>%u weak bit%s</text>\n", x + 19,
                 picture->top - 26, picture->memory->weak.count,
                 plural(picture->memory->weak.count));
        }
        return;
    }
    for (uint32_t step = 0, low = 0, next = 1; step <= WEAR_STEPS;
         step++, low = next, next *= picture->wear_base) {
        g_autofree char *name =
            step == WEAR_STEPS ? g_strdup_printf("%u or more", low) :
            next - low == 1 ? g_strdup_printf("%u", low) :
            g_strdup_printf("%u-%u", low, next - 1);

        x = draw_key(picture, x, &wear_shades[step], name);
    }
}

/* Draws from picture->top on, and moves that to below the grid. */
static void draw_grid(Picture *picture, bool shows_wear)
{
    picture->shows_wear = shows_wear;
    picture->top += HEADING_HEIGHT;
    draw_legend(picture);
    draw_axes(picture);
    EMIT(picture, "<g id='%s' shape-rendering='crispEdges'>\n",
         shows_wear ? "wear" : "contents");
    draw_cells(picture);
    draw_outlines(picture);
    EMIT(picture, "</g>\n");
    if (picture->cell_width >= NUMBERED_CELL) {
        draw_numbers(picture);
    }
    if (!shows_wear) {
        draw_sector_notes(picture);
        draw_weak_bits(picture);
    } else if (picture->totals.erases) {
        draw_most_worn(picture);
    }
    picture->top = cell_y(picture, picture->part->pages) + MARGIN;
}

/* A file's name may hold anything; XML takes no control codes even escaped. */
static char *name_as_text(const char *path)
{
    g_autofree char *name = g_filename_display_basename(path);
    g_autoptr(GString) text = g_string_new(NULL);
    const char *c = name;

    for (int n = 0; *c && n < LONGEST_TITLE; n++, c = g_utf8_next_char(c)) {
        gunichar letter = g_utf8_get_char(c);

        g_string_append_unichar(text,
                                g_unichar_isprint(letter) ? letter : 0xfffd);
    }
    return g_markup_printf_escaped("%s%s", text->str, *c ? "..." : "");
}

static void draw_title(Picture *picture, const Flash *flash)
{
    g_autofree char *name = name_as_text(flash->image_path);
    const AdestoPart *part = picture->part;
    const Totals *totals = &picture->totals;

    EMIT(picture, "<text x='%d' y='30' font-size='18' font-weight='bold'>"
         "%s: %s</text>\n<text x='%d' y='50'>%u pages of %u bytes, %u used. ",
         MARGIN, part->label, name, MARGIN, part->pages,
         picture->memory->registers.page_size, totals->used_pages);
    if (flash->is_factory_new) {
        EMIT(picture, "No nvram has recorded protection or wear.");
    } else {
        EMIT(picture, "Page erases: %" PRIu64 " in all, and at most %u of the "
             "rated %u on one page.", totals->erases, totals->most_erases,
             part->rated_erases);
    }
    EMIT(picture, "</text>\n");
    picture->top = TITLE_HEIGHT;
}

GString *draw_picture(const Flash *flash)
{
    g_autoptr(GString) body = g_string_new(NULL);
    GString *svg = g_string_new(NULL);
    Picture picture = {
        .svg = body,
        .memory = flash->memory,
        .part = flash->memory->part,
        .totals = count_totals(flash->memory),
    };

    picture.wear_base = choose_wear_base(picture.totals.most_erases);
    choose_grid(&picture);
    draw_title(&picture, flash);
    draw_grid(&picture, false);
    draw_grid(&picture, true);
    g_string_printf(
        svg, "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' "
        "viewBox='0 0 %d %d' font-family='sans-serif' font-size='12' "
        "fill='#112'>\n<rect width='100%%' height='100%%' fill='#fff'/>\n"
        "%s</svg>\n", WIDTH, picture.top, WIDTH, picture.top, body->str);
    return svg;
}
