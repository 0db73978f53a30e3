/* Splits lines into fields. libcsv does every record that has a quote; the rest need no parser. */
#include "cursor.h"

static void split_at_byte(reader_record *record, reader_text line, char delimiter) {
    const char *const end = line.text + line.size;
    for (const char *at = line.text;; at++) {
        const char *first = at;
        while (at < end && *at != delimiter) {
            at++;
        }
        reader_add_field(record, reader_trim(first, at));
        if (at == end) {
            return;
        }
    }
}

static void split_at_word(reader_record *record, reader_text line, const char *delimiter) {
    const char *const end = line.text + line.size;
    const size_t size = strlen(delimiter);
    const char *first = line.text;
    for (const char *at; (at = memmem(first, (size_t)(end - first), delimiter, size));) {
        reader_add_field(record, reader_trim(first, at));
        first = at + size;
    }
    reader_add_field(record, reader_trim(first, end));
}

static void drop_borders(reader_record *record) {
    if (record->count > 1 && record->fields[record->count - 1].size == 0) {
        record->count--;
    }
    if (record->count > 1 && record->fields[0].size == 0) {
        record->count--;
        memmove(record->fields, record->fields + 1, record->count * sizeof *record->fields);
    }
}

void reader_split(reader_record *record, reader_text text) {
    const char *delimiter = record->syntax.delimiter;
    record->text = text;
    record->count = 0;
    record->in_place = true;
    if (delimiter[1]) {
        split_at_word(record, text, delimiter);
    } else {
        split_at_byte(record, text, delimiter[0]);
    }
    if (record->syntax.bordered) {
        drop_borders(record);
    }
}

static void on_field(void *text, size_t size, void *context) {
    reader_record *record = context;
    if (size > 0) { /* parse_quoted has seen to the room */
        memcpy(record->store + record->stored, text, size);
    }
    reader_add_field(record, (reader_text){record->store + record->stored, size});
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
    reader_release_json(&record->json);
}

static void restart_parser(reader_record *record, unsigned char options) {
    reader_release(record);
    record->parsing = csv_init(&record->parser, options) == 0;
    csv_set_delim(&record->parser, (unsigned char)record->syntax.delimiter[0]);
    csv_set_blk_size(&record->parser, READER_CHUNK);
    if (record->syntax.delimiter[0] == '\t') {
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
    record->in_place = false;
    record->stored = 0;
    bool valid = feed(record, line, ending);
    if (!valid) { /* a stray quote, as in 5" disk, is harmless while it stays on its line */
        restart_parser(record, 0);
        valid = feed(record, line, ending) && record->complete;
        reader_release(record);
    }
    for (size_t total = line.size + ending; valid && !record->complete;) {
        record->text = (reader_text){"", 0};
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

/* A line that is no event, such as a comment, is left with no text. */
static const char *split_event(reader_record *record, reader_text line) {
    cursor c = {line.text, line.text + line.size};
    take(&c, "\xEF\xBB\xBF"); /* where files were joined */
    const reader_text text = reader_trim(c.at, c.end);
    record->stored = 0;
    record->stops_early = false;
    if (text.size == 0 || reader_is_comment('#', text) || reader_is_framing(text)) {
        record->text.size = 0;
        return NULL;
    }
    return record->syntax.format == LINES_JSON ? reader_split_json(record, text)
                                               : reader_split_access(record, text);
}

bool reader_next_record(reader_lines *lines, reader_record *record, const char **fault) {
    const reader_syntax *syntax = &record->syntax;
    reader_text line;
    size_t ending;
    *fault = NULL;
    do {
        if (!reader_next_line(lines, &line, &ending)) {
            return false;
        }
    } while (syntax->comment && reader_is_comment(syntax->comment, line));
    record->line = lines->line;
    record->text = line;
    record->count = 0;
    record->overflowed = false;
    if (syntax->format != LINES_DELIMITED) {
        *fault = split_event(record, line);
    } else if (syntax->delimiter[0] == ' ' && !syntax->delimiter[1]) {
        if (syntax->cut_count == 0 || !reader_split_at_cuts(record, line)) {
            reader_split_on_blanks(record, line, true);
        }
    } else if (syntax->quoting && memchr(line.text, '"', line.size)) {
        *fault = parse_quoted(lines, record, line, ending);
    } else {
        reader_split(record, line);
    }
    if (record->overflowed) {
        *fault = "the line has more than the limit of 10000 columns";
    }
    return !*fault;
}
