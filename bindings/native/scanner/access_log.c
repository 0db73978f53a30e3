/* Splits a line of Apache's or nginx's access log: words, a time in brackets, and then words and
 * quoted texts. */
#include "cursor.h"

static const char not_a_request[] = "the line is not a request like the others in this access log";

/* nginx writes a list, such as the times of several upstream servers, as `a, b : c`. */
static reader_text take_list(cursor *c) {
    const char *first = c->at;
    while (true) {
        c->at = reader_pass_word(c->at, c->end);
        const bool has_comma = c->at > first && c->at[-1] == ',' && take(c, " ");
        if (!has_comma && !take(c, " : ")) {
            return reader_between(first, c->at);
        }
    }
}

static reader_text unescaped(reader_record *record, reader_text text) {
    char *const copy = record->store + record->stored; /* fields are no longer than their line */
    size_t size = 0;
    for (size_t i = 0; i < text.size; i++) {
        const bool escapes = text.text[i] == '\\' && i + 1 < text.size;
        if (escapes && (text.text[i + 1] == '"' || text.text[i + 1] == '\\')) {
            i++;
        }
        copy[size++] = text.text[i];
    }
    record->stored += size;
    return (reader_text){copy, size};
}

/* A quote closes the text if a blank follows it, and no backslash escapes it. */
static bool closes(const char *first, const char *quote, const char *end) {
    const char *backslashes = quote;
    while (backslashes > first && backslashes[-1] == '\\') {
        backslashes--;
    }
    return (quote - backslashes) % 2 == 0 && (quote + 1 == end || reader_is_blank(quote[1]));
}

/* The opening quote has been taken. A text that is never closed runs to the end of the line. */
static reader_text take_quoted(reader_record *record, cursor *c) {
    const char *first = c->at;
    const char *quote = memchr(first, '"', (size_t)(c->end - first));
    while (quote && !closes(first, quote, c->end)) {
        quote = memchr(quote + 1, '"', (size_t)(c->end - quote - 1));
    }
    record->stops_early = !quote;
    c->at = quote ? quote + 1 : c->end;
    const reader_text text = reader_between(first, quote ? quote : c->end);
    return memchr(text.text, '\\', text.size) ? unescaped(record, text) : text;
}

/* Takes the rt= of rt=0.020. */
static reader_text take_key(cursor *c) {
    cursor ahead = *c;
    while (at_letter(&ahead) || (ahead.at > c->at && (at_digit(&ahead) || *ahead.at == '_'))) {
        if (++ahead.at == ahead.end) {
            break;
        }
    }
    const reader_text key = reader_between(c->at, ahead.at);
    if (key.size == 0 || !take(&ahead, "=")) {
        return (reader_text){"", 0};
    }
    *c = ahead;
    return key;
}

/* Adds fields up to the cursor's end. Until the columns are known, one with a key is only that. */
static void add_fields(reader_record *record, cursor c) {
    c.at = reader_pass_blanks(c.at, c.end);
    for (; c.at < c.end; c.at = reader_pass_blanks(c.at, c.end)) {
        reader_text key = take_key(&c);
        const reader_text value = take(&c, "\"") ? take_quoted(record, &c) : take_list(&c);
        if (key.size > 0 && record->syntax.access.logged == 0) {
            key.size += strlen("=");
            reader_add_field(record, key);
        } else {
            reader_add_field(record, value);
        }
    }
}

/* What is inside [01/May/2024:10:00:00 +0200] or [2024-05-01T10:00:00+02:00]. NULL if neither. */
static cursor find_time(reader_text line) {
    const char *const end = line.text + line.size;
    for (const char *at = line.text; (at = memchr(at, '[', (size_t)(end - at))); at++) {
        cursor c = {at + 1, end};
        int64_t number;
        if (take_digits(&c, 2, 4, &number) && (take(&c, "/") || take(&c, "-"))) {
            const char *closing = memchr(at, ']', (size_t)(end - at));
            return (cursor){closing ? at + 1 : NULL, closing};
        }
    }
    return (cursor){NULL, NULL};
}

/* The last field before the time is the user's name, which may have blanks. The one before that is
 * nearly always a dash. */
static bool fit_user(reader_record *record) {
    const size_t wanted = record->syntax.access.before_time;
    if (record->count > wanted && wanted >= 2 && record->stored == 0) {
        const reader_text last = record->fields[record->count - 1];
        if (reader_is_word(record->fields[wanted - 2], "-")) {
            reader_text *user = &record->fields[wanted - 1];
            *user = reader_between(user->text, last.text + last.size);
            record->count = wanted;
        }
    }
    return record->count == wanted;
}

/* Adds the method, and the path without its query, of a request such as GET /a?b HTTP/1.1. */
static void add_method_and_path(reader_record *record, reader_text request) {
    const char *const end = request.text + request.size;
    const char *blank = memchr(request.text, ' ', request.size);
    const char *path = blank ? blank + 1 : end;
    const char *path_end = path;
    while (path_end < end && *path_end != ' ' && *path_end != '?') {
        path_end++;
    }
    reader_add_field(record, reader_between(request.text, blank ? blank : request.text));
    reader_add_field(record, reader_between(path, path_end));
}

const char *reader_split_access(reader_record *record, reader_text line) {
    enum { BYTES = 2 }; /* its place after the request */
    const size_t logged = record->syntax.access.logged;
    const cursor time = find_time(line);
    if (!time.at) {
        record->stops_early = true;
        return not_a_request;
    }
    add_fields(record, (cursor){line.text, time.at - 1});
    if (logged > 0 && !fit_user(record)) {
        return not_a_request;
    }
    reader_add_field(record, reader_between(time.at, time.end));
    const char *blank = memchr(time.at, ' ', (size_t)(time.end - time.at));
    if (blank) { /* so that each field has the number that it has between blanks */
        reader_add_field(record, reader_between(blank + 1, time.end));
    }
    const size_t request = record->count;
    add_fields(record, (cursor){time.end + 1, line.text + line.size});
    if (record->count <= request + BYTES) {
        record->stops_early = true;
        return not_a_request;
    }
    reader_text *bytes = &record->fields[request + BYTES];
    if (reader_is_word(*bytes, "-")) { /* Apache's %b for none */
        bytes->text = "0";
    }
    if (logged > 0) {
        const reader_text text = record->fields[request];
        record->stops_early |= record->count < logged;
        for (size_t i = record->count; i < logged; i++) {
            record->fields[i] = (reader_text){"", 0};
        }
        record->count = logged;
        add_method_and_path(record, text);
    }
    return NULL;
}
