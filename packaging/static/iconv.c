/* iconv for the static runner, since glibc's loads each encoding from a library. It converts to
 * UTF-8, from the encodings that hunch detects by itself and from their subsets. For any other,
 * iconv_open fails with ENOTSUP. The linker puts these functions in place of glibc's. */
#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

iconv_t static_iconv_open(const char *to, const char *from) __asm__("__wrap_iconv_open");
size_t static_iconv(iconv_t converter, char **from, size_t *size, char **to,
                    size_t *room) __asm__("__wrap_iconv");
int static_iconv_close(iconv_t converter) __asm__("__wrap_iconv_close");

enum { INVALID = -1, INCOMPLETE = -2, MOST_BYTES = 4, BYTE_ORDER_MARK = 0xFEFF };

typedef enum { LITTLE, BIG, MARKED } byte_order;

typedef struct encoding encoding;
struct encoding {
    const char *name; /* in capitals, without hyphens or underscores */
    /* Reads one character. Gives the number of its bytes, or INVALID or INCOMPLETE. */
    int (*decode)(const encoding *self, const uint8_t *bytes, size_t size, int32_t *code);
    size_t unit_size;
    byte_order order;
};

static uint32_t unit_at(const uint8_t *bytes, size_t size, byte_order order) {
    uint32_t unit = 0;
    for (size_t i = 0; i < size; i++) {
        unit = unit << 8 | bytes[order == BIG ? i : size - 1 - i];
    }
    return unit;
}

/* Latin-1 and UTF-32, whose units are the characters' numbers. */
static int decode_unit(const encoding *self, const uint8_t *bytes, size_t size, int32_t *code) {
    (void)size;
    *code = (int32_t)unit_at(bytes, self->unit_size, self->order);
    return utf8proc_codepoint_valid(*code) ? (int)self->unit_size : INVALID;
}

static int decode_ascii(const encoding *self, const uint8_t *bytes, size_t size, int32_t *code) {
    return bytes[0] < 0x80 ? decode_unit(self, bytes, size, code) : INVALID;
}

static int decode_windows(const encoding *self, const uint8_t *bytes, size_t size, int32_t *code) {
    /* Where Windows-1252 differs from Latin-1. The zeros are unused. */
    enum { FIRST = 0x80, COUNT = 32 };
    static const int32_t codes[COUNT] = {
        0x20AC, 0,      0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0,      0x017D, 0,      0,      0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0,      0x017E, 0x0178};
    if (bytes[0] < FIRST || bytes[0] >= FIRST + COUNT) {
        return decode_unit(self, bytes, size, code);
    }
    *code = codes[bytes[0] - FIRST];
    return *code ? 1 : INVALID;
}

static int decode_utf8(const encoding *self, const uint8_t *bytes, size_t size, int32_t *code) {
    (void)self;
    const utf8proc_ssize_t used = utf8proc_iterate(bytes, (utf8proc_ssize_t)size, code);
    if (used > 0) {
        return (int)used;
    }
    return size < MOST_BYTES ? INCOMPLETE : INVALID;
}

static int decode_utf16(const encoding *self, const uint8_t *bytes, size_t size, int32_t *code) {
    enum { HIGH = 0xD800, LOW = 0xDC00, END = 0xE000, FIRST_PAIRED = 0x10000 };
    const int32_t high = (int32_t)unit_at(bytes, 2, self->order);
    if (high < HIGH || high >= LOW) {
        return decode_unit(self, bytes, size, code);
    }
    if (size < 4) {
        return INCOMPLETE;
    }
    const int32_t low = (int32_t)unit_at(bytes + 2, 2, self->order);
    *code = FIRST_PAIRED + (high - HIGH) * (END - LOW) + (low - LOW);
    return low >= LOW && low < END ? 4 : INVALID;
}

static const encoding encodings[] = {
    {"ASCII", decode_ascii, 1, LITTLE},    {"USASCII", decode_ascii, 1, LITTLE},
    {"LATIN1", decode_unit, 1, LITTLE},    {"ISO88591", decode_unit, 1, LITTLE},
    {"CP1252", decode_windows, 1, LITTLE}, {"WINDOWS1252", decode_windows, 1, LITTLE},
    {"UTF8", decode_utf8, 1, LITTLE},      {"UTF16", decode_utf16, 2, MARKED},
    {"UTF16LE", decode_utf16, 2, LITTLE},  {"UTF16BE", decode_utf16, 2, BIG},
    {"UTF32", decode_unit, 4, MARKED},     {"UTF32LE", decode_unit, 4, LITTLE},
    {"UTF32BE", decode_unit, 4, BIG},
};

static bool is_named(const char *given, const char *name) {
    for (; *given; given++) {
        if (*given != '-' && *given != '_' && toupper((unsigned char)*given) != *name++) {
            return false;
        }
    }
    return *name == '\0';
}

iconv_t static_iconv_open(const char *to, const char *from) {
    const encoding *found = NULL;
    for (size_t i = 0; i < sizeof encodings / sizeof encodings[0]; i++) {
        if (is_named(from, encodings[i].name)) {
            found = &encodings[i];
        }
    }
    errno = ENOTSUP;
    encoding *own = found && is_named(to, "UTF8") ? malloc(sizeof *own) : NULL;
    if (!own) {
        return (iconv_t)-1; // NOLINT(performance-no-int-to-ptr): this is how iconv_open fails
    }
    *own = *found;
    return own;
}

static size_t fail_with(int error) {
    errno = error;
    return (size_t)-1;
}

size_t static_iconv(iconv_t converter, char **from, size_t *size, char **to, size_t *room) {
    encoding *self = converter;
    while (*size >= self->unit_size) {
        const uint8_t *bytes = (const uint8_t *)*from;
        if (self->order == MARKED) { /* the mark itself is passed on, and the reader skips it */
            self->order = unit_at(bytes, self->unit_size, BIG) == BYTE_ORDER_MARK ? BIG : LITTLE;
        }
        int32_t code = 0;
        const int used = self->decode(self, bytes, *size, &code);
        if (used < 0) {
            return fail_with(used == INVALID ? EILSEQ : EINVAL);
        }
        uint8_t converted[MOST_BYTES];
        const size_t length = (size_t)utf8proc_encode_char(code, converted);
        if (length > *room) {
            return fail_with(E2BIG);
        }
        memcpy(*to, converted, length);
        *to += length;
        *room -= length;
        *from += used;
        *size -= (size_t)used;
    }
    return *size > 0 ? fail_with(EINVAL) : 0;
}

int static_iconv_close(iconv_t converter) {
    free(converter);
    return 0;
}
