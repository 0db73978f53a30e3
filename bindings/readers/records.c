/* Splits lines into fields. libcsv does every record that has a quote; the rest need no parser. */
#include "readers.h"

#include <string.h>

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static void add_field(reader_record *record, const char *text, size_t size) {
    if (record->count < READER_MAX_FIELDS) {
        record->fields[record->count++] = (reader_text){text, size};
    } else {
        record->overflowed = true;
    }
}

static void split_plain(reader_record *record, reader_text line) {
    const char *const end = line.text + line.size;
    for (const char *at = line.text;; at++) {
        const char *first = at;
        while (at < end && *at != record->delimiter) {
            at++;
        }
        const char *last = at;
        while (first < last && is_blank(*first)) {
            first++;
        }
        while (first < last && is_blank(last[-1])) {
            last--;
        }
        add_field(record, first, (size_t)(last - first));
        if (at == end) {
            return;
        }
    }
}

static void split_on_blanks(reader_record *record, reader_text line) {
    const char *const end = line.text + line.size;
    for (const char *at = line.text; at < end; at += at < end) {
        const char *first = at;
        while (at < end && !is_blank(*at)) {
            at++;
        }
        if (at > first) {
            add_field(record, first, (size_t)(at - first));
        }
    }
}

static void on_field(void *text, size_t size, void *context) {
    reader_record *record = context;
    if (size > 0) { /* parse_quoted has seen to the room */
        memcpy(record->store + record->stored, text, size);
    }
    add_field(record, record->store + record->stored, size);
    record->stored += size;
}

static void on_record(int ending, void *context) {
    (void)ending;
    ((reader_record *)context)->complete = true;
}

static int is_space(unsigned char c) {
    return c == ' ';
}

void reader_release(reader_record *record) {
    if (record->parsing) {
        csv_free(&record->parser);
    }
    record->parsing = false;
}

static void restart_parser(reader_record *record, unsigned char options) {
    reader_release(record);
    record->parsing = csv_init(&record->parser, options) == 0;
    csv_set_delim(&record->parser, (unsigned char)record->delimiter);
    csv_set_blk_size(&record->parser, READER_CHUNK);
    if (record->delimiter == '\t') {
        csv_set_space_func(&record->parser, is_space);
    }
    record->count = record->stored = 0;
}

static bool feed(reader_record *record, reader_text line, size_t ending) {
    const size_t size = line.size + ending;
    return csv_parse(&record->parser, line.text, size, on_field, on_record, record) == size &&
           (ending > 0 || csv_parse(&record->parser, "\n", 1, on_field, on_record, record) == 1);
}

static const char *parse_quoted(reader_lines *lines, reader_record *record, reader_text line,
                                size_t ending) {
    if (!record->parsing) {
        restart_parser(record, CSV_STRICT);
    }
    record->complete = false;
    record->stored = 0;
    bool valid = feed(record, line, ending);
    if (!valid) { /* a stray quote, as in 5" disk, is harmless while it stays on its line */
        restart_parser(record, 0);
        valid = feed(record, line, ending) && record->complete;
        reader_release(record);
    }
    for (size_t total = line.size + ending; valid && !record->complete;) {
        valid = reader_next_line(lines, &line, &ending);
        total += valid ? line.size + ending : 0;
        valid = valid && total <= READER_MAX_LINE && feed(record, line, ending);
    }
    if (!valid) {
        reader_release(record);
    }
    return valid ? NULL
                 : "a quote opens here and is not properly closed; a quote inside a quoted cell is "
                   "written twice";
}

bool reader_is_comment(char mark, reader_text line) {
    size_t at = 0;
    while (at < line.size && is_blank(line.text[at])) {
        at++;
    }
    const char *text = line.text + at;
    const size_t size = line.size - at;
    if (size == 0 || text[0] != mark) {
        return false;
    }
    /* A spreadsheet's #N/A or #DIV/0! is a bad cell, not a comment. */
    const bool shouts =
        !memchr(text, ' ', size) && (text[size - 1] == '!' || text[size - 1] == '?');
    return !shouts && !(size == 4 && memcmp(text, "#N/A", 4) == 0);
}

bool reader_next_record(reader_lines *lines, reader_record *record, const char **fault) {
    reader_text line;
    size_t ending;
    *fault = NULL;
    do {
        if (!reader_next_line(lines, &line, &ending)) {
            return false;
        }
    } while (record->comment && reader_is_comment(record->comment, line));
    record->line = lines->line;
    record->count = 0;
    record->overflowed = false;
    if (record->delimiter == ' ') {
        split_on_blanks(record, line);
    } else if (record->quoting && memchr(line.text, '"', line.size)) {
        *fault = parse_quoted(lines, record, line, ending);
    } else {
        split_plain(record, line);
    }
    if (record->overflowed) {
        *fault = "the line has more than the limit of 10000 columns";
    }
    return !*fault;
}
