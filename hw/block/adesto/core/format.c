/*
 * Adesto serial flash: telling what kind of file a user has brought
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "hw/block/adesto/format.h"
#include "hw/block/adesto/image.h"

/*
 * A pattern is a regular expression for the start of the file. These are
 * pieces of the ones for text.
 */
#define DIGIT "[[:xdigit:]]"
#define EOL "[ \\t]*+(?:[\\r\\n\\x1a]|\\z)"
#define REST_OF_LINE "[^\\r\\n\\x00]*+"
#define ANY_TEXT "[^\\x00-\\x08\\x0e-\\x19\\xff]*?"

/* White space and comments */
#define GAP "(?:\\s++|(?:[;#]|//|--)" REST_OF_LINE "|/\\*.*?(?:\\*/|\\z))"

#define LINES_OF_TEXT ANY_TEXT "[\\r\\n][ \\t]*+"
#define HEX_RECORD ":(?:" DIGIT "{2}){5,}+(?:" EOL "|" GAP ")"
#define S_RECORD "S[0-9](?:" DIGIT "{2}){4,}+(?:" EOL "|" GAP ")"

/* Nothing but @word to the end, where the head may have cut one in two */
#define WORDS(word, least) \
    GAP "*+(?:(?:@" DIGIT "++|" word ")(?:" GAP "++|\\z)){" least ",}+" \
    "[@/]?" DIGIT "*+\\z"
#define WIDE_WORD "(?:" DIGIT "{4}){1,8}"

#define CREATE "Make an image of it with:\n" \
    "  adesto-img create --part {part} {image} {file}"
#define CONVERT(command) "Turn it into bytes with:\n  " command
#define SREC_CAT(option) \
    CONVERT("srec_cat {file} " option " -o {file}.bin -binary")

#define TO_RAW "  qemu-img convert -O raw {file} {file}.raw"
#define DISK(name, magic) { \
    name, ADESTO_FORMAT_DISK, ADESTO_REFUSE, magic, \
    "Make a raw copy, with a qemu-img that has the format built in:\n" TO_RAW }

#define COMPRESSED(name, magic, command) { \
    name, ADESTO_FORMAT_COMPRESSED, ADESTO_WARN, magic, \
    "Unless the guest unpacks it, do so first:\n  " command }
#define STREAM(program, magic) \
    COMPRESSED(program "-compressed data", magic, \
               program " -dc < {file} > {file}.unpacked")

#define LOADABLE(name, kind, magic) { \
    name, kind, ADESTO_WARN, magic, \
    "Unless a boot loader reads that format, make an image of it with:\n" \
    "  adesto-img create --part {part} {image} {file}" }

#define TEXT(name, kind, pattern, remedy) \
    { name, kind, ADESTO_REFUSE, "(?i)" pattern, remedy }
#define OTHER_TEXT(name, pattern, remedy) \
    TEXT(name, ADESTO_FORMAT_OTHER_TEXT, pattern, remedy)

/* A web server in the guest might be meant to send such text as it is. */
#define SOURCE(name, pattern) { \
    name, ADESTO_FORMAT_OTHER_TEXT, ADESTO_WARN, "(?i)" pattern, \
    "Unless the guest wants text, use the binary file that it was made from." }
#define C_NUMBER(digits) GAP "*+" digits "u?" GAP "*+"
#define C_BYTE C_NUMBER("0x" DIGIT "{1,2}+")
#define C_INTEGER C_NUMBER("(?:0x" DIGIT "++|0b[01]++|\\d++)")

/* The first row that matches wins. */
static const AdestoFormat binary_formats[] = {
    DISK("a qcow file", "QFI\\xfb\\0\\0\\0\\x01"),
    { "a qcow2 file", ADESTO_FORMAT_DISK, ADESTO_REFUSE, "QFI\\xfb",
      "QEMU's -drive opens it with format=qcow2. To make a raw copy:\n"
      TO_RAW },
    DISK("a QED file", "QED\\0"),
    DISK("a VMDK file", "KDMV[\\x01-\\x03]\\0|# Disk DescriptorFile"),
    DISK("a VDI file", ".{64}\\x7f\\x10\\xda\\xbe"),
    DISK("a VHD file", "conectix"),
    DISK("a VHDX file", "vhdxfile"),
    DISK("a Parallels disk", "WithoutFreeSpace|WithouFreSpacExt"),
    { "an nvram file", ADESTO_FORMAT_NVRAM, ADESTO_REFUSE, "ADESTONV",
      "Name the image here. The nvram goes to the device's nvram property, "
      "or to adesto-img's --nvram." },
    { "an nvram that adesto-img was replacing when it was killed",
      ADESTO_FORMAT_JOURNAL, ADESTO_REFUSE, ADESTO_JOURNAL_MAGIC,
      "To mend it, name its image in:\n"
      "  adesto-img info --nvram {file} IMAGE" },

    LOADABLE("an ELF file", ADESTO_FORMAT_ELF, "\\x7f" "ELF"),
    LOADABLE("a UF2 file", ADESTO_FORMAT_UF2, "UF2\\nWQ\\]\\x9e"),
    LOADABLE("a DfuSe file", ADESTO_FORMAT_DFUSE, "DfuSe\\x01"),
    LOADABLE("a Xilinx .bit file", ADESTO_FORMAT_XILINX_BIT,
             "\\0\\x09(?:\\x0f\\xf0){4}\\0\\0\\x01" "a"),

    STREAM("gzip", "\\x1f\\x8b\\x08"),
    STREAM("xz", "\\xfd" "7zXZ\\0"),
    STREAM("bzip2", "BZh[1-9](?:1AY&SY|\\x17rE8P\\x90)"),
    STREAM("zstd", "(?:P\\*M\\x18\\x04\\0\\0\\0.{4})?\\(\\xb5/\\xfd"),
    STREAM("lz4", "\\x04\"M\\x18|\\x02!L\\x18"),
    STREAM("lzma", "\\]\\0\\0(?!\\0\\0)..(?:\\xff{8}|(?!\\0{4}).{4}\\0{4})\\0"),
    STREAM("lzip", "LZIP\\x01"),
    STREAM("lzop", "\\x89LZO\\0\\r\\n"),
    COMPRESSED("a zip archive", "PK(?:\\x03\\x04|\\x05\\x06)", "unzip {file}"),
    COMPRESSED("a 7z archive", "7z\\xbc\\xaf'\\x1c", "7z x {file}"),
};

static const AdestoFormat text_formats[] = {
    TEXT("Intel HEX text", ADESTO_FORMAT_HEX,
         "(?:" GAP "*+|" LINES_OF_TEXT ")" HEX_RECORD, CREATE),
    /* In the midst of text, a lone one might be a serial number. */
    TEXT("S-record text", ADESTO_FORMAT_SREC,
         "(?:" GAP "*+|S[0-9]" DIGIT "{2}" LINES_OF_TEXT "|" LINES_OF_TEXT
         S_RECORD GAP "*+)" S_RECORD, CREATE),

    /* Verilog looks the same, but has no "q" and pads addresses to 8 digits. */
    TEXT("TI-TXT text", ADESTO_FORMAT_TI_TXT,
         GAP "*+(?:@" DIGIT "{4,7}|(?=.*\\sq" EOL ")@" DIGIT "++)" EOL
         "\\s*+" DIGIT "{2}(?:\\s|\\z)", CREATE),
    TEXT("a list of bytes in hexadecimal (Verilog .mem)", ADESTO_FORMAT_VERILOG,
         GAP "*+@" DIGIT "++" GAP "++" DIGIT "{2}(?:" GAP "|\\z)|"
         WORDS(DIGIT "{2}", "4"), CREATE),

    /* Without an address or a letter, a column of numbers is mere data. */
    OTHER_TEXT("a list of words in hexadecimal (Verilog .mem)",
               GAP "*+@" DIGIT "++" GAP "++" WIDE_WORD "(?:" GAP "|\\z)|"
               "(?=.*[a-f])" WORDS(WIDE_WORD, "4"),
               "It does not say which byte of a word comes first. If that is "
               "the high one, turn it into bytes with:\n"
               "  srec_cat {file} -vmem -o {file}.bin -binary"),
    OTHER_TEXT("a hex dump", DIGIT "{7,8}: " DIGIT "{2,4} ",
               CONVERT("xxd -r {file} {file}.bin")),
    OTHER_TEXT("a hex dump", DIGIT "{8} (?: " DIGIT "{2}){8} ",
               "Use the binary file that it was made from."),
    OTHER_TEXT("a plain hex dump", DIGIT "{60}\\r?\\n" DIGIT "{2}",
               CONVERT("xxd -r -p {file} {file}.bin")),
    OTHER_TEXT("Tektronix hex text", "/" DIGIT "{10,}+" EOL,
               SREC_CAT("-tektronix")),
    OTHER_TEXT("extended Tektronix hex text",
               "%" DIGIT "{2}[368]" DIGIT "{3}[\\w.$]++" EOL,
               SREC_CAT("-tektronix-extended")),
    OTHER_TEXT("ASCII-Hex text", "\\x02\\s*+\\$A" DIGIT "++[,.]",
               SREC_CAT("-ascii-hex")),
    OTHER_TEXT("MOS Technology hex text", "(?:;" DIGIT "{10,}+\\s++){2}",
               SREC_CAT("-mos-technologies")),
    OTHER_TEXT("a memory initialization file (.mif)",
               "(?:" GAP "*+(?:depth|width)\\s*=\\s*\\d+\\s*;){2}",
               SREC_CAT("-mif")),
    OTHER_TEXT("a Xilinx coefficient file (.coe)",
               GAP "*+memory_initialization_radix\\s*=",
               "Use the binary file that it was made from."),
    OTHER_TEXT("a Git LFS pointer", "version https://git-lfs\\.",
               "Fetch the file that it stands for with:\n  git lfs pull"),
    SOURCE("a C array", ANY_TEXT "\\][\\w\\s()\".]{0,200}+=" GAP "*+\\{"
           C_INTEGER "[,}]|(?:" C_BYTE ",){3}"),
    SOURCE("a Xilinx bitstream in ASCII (.rbt)", "Xilinx ASCII Bitstream"),
};

static const AdestoFormat *first_match(const AdestoFormat *formats,
                                       size_t count, const char *subject,
                                       size_t length)
{
    for (size_t i = 0; i < count; i++) {
        g_autoptr(GRegex) regex =
            g_regex_new(formats[i].pattern,
                        G_REGEX_RAW | G_REGEX_DOTALL | G_REGEX_ANCHORED, 0,
                        NULL);

        if (g_regex_match_full(regex, subject, length, 0, 0, NULL, NULL)) {
            return &formats[i];
        }
    }
    return NULL;
}

/* @head without a byte order mark, the zeros of UTF-16 or -32, or padding */
static GString *plain_text(const char *head, size_t length)
{
    static const char *const marks[] = {
        "\xef\xbb\xbf", "\xff\xfe", "\xfe\xff",
    };
    GString *text = g_string_sized_new(length);
    size_t zeros = 0;

    while (length && (!head[length - 1] || head[length - 1] == '\x1a')) {
        length--;
    }
    for (size_t i = 0; i < length; i++) {
        zeros = head[i] ? 0 : zeros + 1;
        if (head[i] || zeros >= sizeof(gunichar)) {
            g_string_append_c(text, head[i]);
        }
    }
    for (size_t i = 0; i < G_N_ELEMENTS(marks); i++) {
        if (g_str_has_prefix(text->str, marks[i])) {
            return g_string_erase(text, 0, strlen(marks[i]));
        }
    }
    return text;
}

const AdestoFormat *adesto_format_detect(const uint8_t *head, size_t length)
{
    g_autoptr(GString) text = NULL;

    if (length == 0) {
        return NULL;
    }
    length = MIN(length, ADESTO_FORMAT_HEAD);
    text = plain_text((const char *)head, length);
    return first_match(binary_formats, G_N_ELEMENTS(binary_formats),
                       (const char *)head, length) ?:
           first_match(text_formats, G_N_ELEMENTS(text_formats),
                       text->str, text->len);
}

char *adesto_shell_word(const char *word)
{
    bool is_plain = g_regex_match_simple("\\A[-+,./:=@%\\w\\x80-\\xff]+\\z",
                                         word, G_REGEX_RAW, 0);

    return is_plain ? g_strdup(word) : g_shell_quote(word);
}

static char *fill_in(const char *text, const char *blank, const char *value)
{
    g_auto(GStrv) pieces = g_strsplit(text, blank, -1);

    return g_strjoinv(value, pieces);
}

char *adesto_format_remedy(const AdestoFormat *format, const char *path,
                           const AdestoPart *part)
{
    g_autofree char *name = g_path_get_basename(path);
    /* Else the name would pass for an option, or for one of QEMU's URLs. */
    bool needs_folder = path[0] == '-' || path[strcspn(path, ":/")] == ':';
    g_autofree char *plain = g_strconcat(needs_folder ? "./" : "", path, NULL);
    g_autofree char *file = adesto_shell_word(plain);
    const char *image = g_str_equal(name, "flash.img") ? "new.img"
                                                       : "flash.img";
    g_autofree char *for_part =
        fill_in(format->remedy, "{part}", part ? part->name : "PART");
    g_autofree char *for_image = fill_in(for_part, "{image}", image);

    return fill_in(for_image, "{file}", file);
}

/* Appends the parts whose image has @length bytes in @layout, if any do. */
static void append_owners(GString *text, uint64_t length, uint32_t layout)
{
    g_autoptr(GPtrArray) owners = g_ptr_array_new();
    bool has_choice = false;

    for (size_t i = 0; i < adesto_part_count; i++) {
        if (adesto_image_full_layout(&adesto_parts[i], length) == layout) {
            g_ptr_array_add(owners, (void *)adesto_parts[i].label);
            has_choice |= adesto_part_spare_size(&adesto_parts[i]) > 0;
        }
    }
    for (unsigned i = 0; i < owners->len; i++) {
        const char *first = text->len ? ", or an " : "an ";
        const char *later = i == owners->len - 1 ? " or " : ", ";

        g_string_append(text, i ? later : first);
        g_string_append(text, owners->pdata[i]);
    }
    if (has_choice) {
        g_string_append_printf(text, " with %u-byte pages", layout);
    }
}

char *adesto_format_length_owners(uint64_t length)
{
    GString *text = g_string_new(NULL);

    for (uint32_t layout = 1; layout <= ADESTO_MAX_PAGE_SIZE; layout++) {
        append_owners(text, length, layout);
    }
    return g_string_free(text, text->len == 0);
}
