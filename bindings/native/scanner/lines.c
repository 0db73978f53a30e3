/* A file as lines of UTF-8 text, whether it is gzipped, in another encoding, or neither. */
#include "scanner.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

_Noreturn void reader_fail(const reader_lines *lines, lua_Integer line, const char *format, ...) {
    lua_State *L = lines->L;
    lua_pushfstring(L, line > 0 ? "%s:%I: " : "%s: ", lines->name, line);
    va_list arguments;
    va_start(arguments, format);
    lua_pushvfstring(L, format, arguments);
    va_end(arguments);
    lua_concat(L, 2);
    lua_error(L);
    __builtin_unreachable();
}

/* Returns whether there are raw bytes to use. */
static bool fill_raw(reader_lines *lines) {
    if (lines->zip.avail_in > 0) {
        return true;
    }
    size_t size = 0;
    while (lines->fd >= 0 && size < sizeof lines->raw) {
        const ssize_t got = read(lines->fd, lines->raw + size, sizeof lines->raw - size);
        if (got < 0) {
            reader_fail(lines, 0, "%s", errno == EINTR ? "interrupted!" : strerror(errno));
        } else if (got == 0) {
            close(lines->fd);
            lines->fd = -1;
        }
        size += (size_t)got;
    }
    sha256_update(&lines->hash, size, lines->raw);
    lines->zip.next_in = lines->raw;
    lines->zip.avail_in = (uInt)size;
    return size > 0;
}

static void inflate_some(reader_lines *lines) {
    z_stream *zip = &lines->zip;
    if (!lines->in_member && *zip->next_in == 0) { /* padding after a member */
        zip->next_in++;
        zip->avail_in--;
        return;
    }
    const int status = inflate(zip, Z_NO_FLUSH);
    lines->in_member = status != Z_STREAM_END;
    if (status == Z_STREAM_END) {
        inflateReset(zip);
    } else if (status != Z_OK) {
        reader_fail(lines, 0, "the gzip data is damaged (%s)",
                    zip->msg ? zip->msg : "no reason given");
    }
}

/* Tops `pending` up. It is left short only at the end of the file. */
static void fill_pending(reader_lines *lines) {
    z_stream *zip = &lines->zip;
    zip->next_out = (Bytef *)lines->pending + lines->pending_size;
    zip->avail_out = (uInt)(sizeof lines->pending - lines->pending_size);
    while (zip->avail_out > 0 && fill_raw(lines)) {
        if (lines->gzipped) {
            inflate_some(lines);
            continue;
        }
        const uInt size = zip->avail_in < zip->avail_out ? zip->avail_in : zip->avail_out;
        memcpy(zip->next_out, zip->next_in, size);
        zip->next_in += size;
        zip->avail_in -= size;
        zip->next_out += size;
        zip->avail_out -= size;
    }
    if (zip->avail_out > 0 && lines->in_member) {
        reader_fail(lines, 0, "the gzip data is truncated: the file ends in the middle of it");
    }
    lines->pending_size = sizeof lines->pending - zip->avail_out;
}

void reader_open(reader_lines *lines, const char *path) {
    enum { GZIP_WINDOW = 16 + MAX_WBITS };
    lines->fd = path ? open(path, O_RDONLY | O_CLOEXEC) : dup(STDIN_FILENO);
    if (lines->fd < 0) {
        reader_fail(lines, 0, "%s", strerror(errno));
    }
    struct stat status;
    lines->regular = path && fstat(lines->fd, &status) == 0 && S_ISREG(status.st_mode);
    sha256_init(&lines->hash);
    if (fill_raw(lines) && lines->zip.avail_in > 1 && lines->raw[0] == 0x1f &&
        lines->raw[1] == 0x8b) {
        if (inflateInit2(&lines->zip, GZIP_WINDOW) != Z_OK) {
            reader_fail(lines, 0, "not enough memory");
        }
        lines->gzipped = true;
    }
    fill_pending(lines);
}

/* Decodes one more chunk onto the end of `text`, which has room for it. */
static void fill_text(reader_lines *lines) {
    fill_pending(lines);
    const bool last = lines->pending_size < sizeof lines->pending;
    char *const start = lines->text + lines->size;
    char *from = lines->pending;
    char *to = start;
    size_t room = sizeof lines->text - lines->size;
    if (!lines->converting) {
        memcpy(to, from, lines->pending_size);
        to += lines->pending_size;
        lines->pending_size = 0;
    } else if (iconv(lines->converter, &from, &lines->pending_size, &to, &room) == (size_t)-1 &&
               (errno == EILSEQ || (errno == EINVAL && last))) {
        reader_fail(lines, 0, "the text is not valid in its encoding; name the right one with %s",
                    lines->encoding_option);
    }
    memmove(lines->pending, from, lines->pending_size);
    if (memchr(start, 0, (size_t)(to - start))) {
        reader_fail(lines, 0, "this is a binary file, not a text log: it has NUL bytes");
    }
    lines->size += (size_t)(to - start);
    lines->ended = last && lines->pending_size == 0;
}

void reader_decode(reader_lines *lines, const char *encoding) {
    if (encoding) {
        lines->converter = iconv_open("UTF-8", encoding);
        if ((intptr_t)lines->converter == -1 && errno == ENOTSUP) { /* from packaging/static */
            reader_fail(lines, 0,
                        "the static build of hunch lacks the encoding '%s'; convert the file with "
                        "`iconv -f NAME -t UTF-8`, or use the ordinary build",
                        encoding);
        } else if ((intptr_t)lines->converter == -1) {
            reader_fail(lines, 0, "unknown encoding '%s'; `iconv -l` lists them", encoding);
        }
        lines->converting = true;
    }
    while (!lines->ended && lines->size <= READER_MAX_LINE + READER_CHUNK) {
        fill_text(lines);
    }
    lines->at = lines->size >= 3 && memcmp(lines->text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
}

/* The place of the first \r or \n, or `size`. */
static size_t find_line_end(reader_lines *lines) {
    const char *text = lines->text;
    const size_t from = lines->newline > lines->at ? lines->newline : lines->at;
    const char *newline = memchr(text + from, '\n', lines->size - from);
    lines->newline = newline ? (size_t)(newline - text) : lines->size;
    const char *carriage = memchr(text + lines->at, '\r', lines->newline - lines->at);
    return carriage ? (size_t)(carriage - text) : lines->newline;
}

bool reader_next_line(reader_lines *lines, reader_text *line, size_t *ending) {
    size_t end = find_line_end(lines);
    /* One more byte must be in view, to tell \r from \r\n. */
    while (end + 1 >= lines->size && !lines->ended && end - lines->at <= READER_MAX_LINE) {
        if (lines->frozen) {
            return false;
        }
        lines->size -= lines->at;
        memmove(lines->text, lines->text + lines->at, lines->size);
        lines->at = lines->newline = 0;
        fill_text(lines);
        end = find_line_end(lines);
    }
    if (end - lines->at > READER_MAX_LINE) {
        reader_fail(lines, lines->line + 1, "the line is longer than the limit of %d bytes",
                    READER_MAX_LINE);
    }
    const char *text = lines->text;
    *line = (reader_text){text + lines->at, end - lines->at};
    const bool both = end + 1 < lines->size && text[end] == '\r' && text[end + 1] == '\n';
    *ending = end == lines->size ? 0 : 1 + (size_t)both;
    lines->at = end + *ending;
    lines->line++;
    return line->size + *ending > 0;
}

bool reader_is_at_end(const reader_lines *lines) {
    size_t at = lines->at;
    while (lines->ended && at < lines->size && strchr(" \t\r\n", lines->text[at])) {
        at++;
    }
    return lines->ended && at == lines->size;
}

bool reader_lacks_ending(const reader_lines *lines) {
    return lines->ended && lines->at == lines->size && lines->size > 0 &&
           !strchr("\r\n", lines->text[lines->size - 1]);
}

void reader_close(reader_lines *lines) {
    if (lines->fd >= 0) {
        close(lines->fd);
    }
    if (lines->gzipped) {
        inflateEnd(&lines->zip);
    }
    if (lines->converting) {
        iconv_close(lines->converter);
    }
    lines->fd = -1;
    lines->gzipped = lines->converting = false;
}
