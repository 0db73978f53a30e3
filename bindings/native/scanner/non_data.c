/* The lines of a table that are not rows: comments, rules, framing and a repeated header. */
#include "cursor.h"

bool reader_is_comment(char mark, reader_text line) {
    const char *const end = line.text + line.size;
    const char *text = reader_pass_blanks(line.text, end);
    const size_t size = (size_t)(end - text);
    if (size == 0 || text[0] != mark) {
        return false;
    }
    /* A spreadsheet's #N/A or #DIV/0! is a bad cell, not a comment. */
    const bool shouts =
        !memchr(text, ' ', size) && (text[size - 1] == '!' || text[size - 1] == '?');
    return !shouts && !(size == 4 && memcmp(text, "#N/A", 4) == 0);
}

/* One of Unicode's box-drawing characters, U+2500 to U+257F. */
static bool take_box(cursor *c) {
    cursor ahead = *c;
    if ((take(&ahead, "\xE2\x94") || take(&ahead, "\xE2\x95")) && ahead.at < ahead.end) {
        c->at = ahead.at + 1;
        return true;
    }
    return false;
}

bool reader_is_rule(reader_text line) {
    cursor c = {line.text, line.text + line.size};
    bool has_stroke = false; /* a lone dash is not one: it is an empty cell */
    while (c.at < c.end) {
        if (take(&c, "--") || take(&c, "==") || take(&c, ":-") || take(&c, "-:") ||
            take(&c, "|-|") || take(&c, "\u2500") || take(&c, "\u2550") || take(&c, "\u2501")) {
            has_stroke = true;
        } else if (strchr("-=+|:,; \t", *c.at)) {
            c.at++;
        } else if (!take_box(&c)) {
            return false;
        }
    }
    return has_stroke;
}

static bool is_row_count(reader_text text) {
    enum { MOST_DIGITS = 18 };
    cursor c = {text.text, text.text + text.size};
    const bool bracketed = take(&c, "(") || take(&c, "[");
    int64_t count;
    if (!take_digits(&c, 1, MOST_DIGITS, &count) || !take(&c, " ")) {
        return false;
    }
    if (!bracketed) {
        return take(&c, "rows in set") || take(&c, "row in set") || take(&c, "rows selected");
    }
    const bool has_word = c.at < c.end && !at_digit(&c);
    return has_word && (c.end[-1] == ')' || c.end[-1] == ']') && !memchr(text.text, ',', text.size);
}

/* ``` or ```csv */
static bool is_fence(reader_text text) {
    cursor c = {text.text, text.text + text.size};
    if (!take(&c, "```")) {
        return false;
    }
    while (at_letter(&c)) {
        c.at++;
    }
    return c.at == c.end;
}

/* ==> a.txt <==, which head and tail print above each of several files. */
static bool is_file_name(reader_text text) {
    cursor c = {text.text, text.text + text.size};
    return take(&c, "==> ") && memcmp(c.end - strlen(" <=="), " <==", strlen(" <==")) == 0;
}

bool reader_is_framing(reader_text line) {
    const reader_text text = reader_trim(line.text, line.text + line.size);
    return is_row_count(text) || is_fence(text) || is_file_name(text);
}

static void pass_padding(cursor *c) {
    while (take(c, " ") || take(c, "\t") || take(c, "\"") || take(c, "\xEF\xBB\xBF")) {
    }
}

bool reader_is_same_line(reader_text line, reader_text other) {
    cursor a = {line.text, line.text + line.size};
    cursor b = {other.text, other.text + other.size};
    for (;; a.at++, b.at++) {
        pass_padding(&a);
        pass_padding(&b);
        if (a.at == a.end || b.at == b.end) {
            return a.at == a.end && b.at == b.end;
        }
        if (*a.at != *b.at) {
            return false;
        }
    }
}
