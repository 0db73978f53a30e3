/* Splits the lines of tables that have only blanks between their cells. */
#include "cursor.h"

/* Adds the quoted cell at `at`, in which a quote is written "" or \". Returns its end, or NULL if
 * it is not closed before a blank. */
static const char *add_quoted(reader_record *record, const char *at, const char *end) {
    char *const copy = record->store + record->stored; /* cells are no longer than their line */
    size_t size = 0;
    for (at++; at < end; at++) {
        const bool is_last = at + 1 == end;
        if (*at == '"' && (is_last || reader_is_blank(at[1]))) {
            reader_add_field(record, (reader_text){copy, size});
            record->stored += size;
            record->in_place = false;
            return at + 1;
        }
        if (!is_last && (*at == '"' || *at == '\\') && at[1] == '"') {
            at++;
        }
        copy[size++] = *at;
    }
    return NULL;
}

static bool is_number(const char *first, const char *end) {
    return reader_parse(reader_between(first, end)).kind == CELL_NUMBER;
}

/* The end of the longest time, such as 2024-03-01 10:00 or 1 day, 2:00:00, that starts with the
 * word from `first` to `at`. If there is none, the end of that word. */
static const char *pass_time(const char *first, const char *at, const char *end,
                             bool joins_numbers) {
    enum { MOST_WORDS = 3 };
    const char *longest = at;
    if (*first < '0' || *first > '9') {
        return at;
    }
    for (int words = 2; words <= MOST_WORDS && at + 1 < end && *at == ' '; words++) {
        const char *word = at + 1;
        at = reader_pass_word(word, end);
        const bool may_be_zone = memchr(word, ':', (size_t)(at - word)) || *word != '-';
        const reader_text text = reader_between(first, at);
        const bool is_time = at > word && may_be_zone && reader_parse_date(text).kind > CELL_NUMBER;
        if (is_time) {
            const char *second = reader_pass_word(first, end) + 1;
            if (!joins_numbers && is_number(first, second - 1) &&
                is_number(second, reader_pass_word(second, end))) {
                break;
            }
            longest = at;
        }
    }
    return longest;
}

/* The end of the unit, if the word from `first` to `at` is the number of a duration such as 850 ms.
 */
static const char *pass_unit(const char *first, const char *at, const char *end) {
    if (at == end || *at != ' ' || reader_kind_of(reader_trim(first, at), false) != CELL_NUMBER) {
        return at;
    }
    const char *unit_end = reader_pass_word(at + 1, end);
    return reader_kind_of(reader_trim(first, unit_end), true) == CELL_DURATION ? unit_end : at;
}

/* The end of a time such as HTCondor's 5/1  09:00 that starts at `first`, or else `at`. */
static const char *pass_yearless_time(const char *first, const char *at, const char *end) {
    cursor c = {first, end};
    int64_t part;
    if (!(take_digits(&c, 1, 2, &part) && take(&c, "/") && take_digits(&c, 1, 2, &part)) ||
        c.at != at) {
        return at;
    }
    c.at = reader_pass_blanks(at, end);
    double clock;
    return reader_take_clock(&c, &clock) && reader_pass_word(c.at, end) == c.at ? c.at : at;
}

void reader_split_on_blanks(reader_record *record, reader_text line, bool joins_numbers) {
    const char *const end = line.text + line.size;
    bool quoting = record->syntax.quoting;
    record->count = 0;
    record->stored = 0;
    record->in_place = true;
    for (const char *at = reader_pass_blanks(line.text, end); at < end;
         at = reader_pass_blanks(at, end)) {
        const char *first = at;
        if (quoting && *first == '"') {
            at = add_quoted(record, first, end);
            if (at) {
                continue;
            }
            quoting = false; /* no later one is closed either */
        }
        at = reader_pass_word(first, end);
        if (record->syntax.joins_times) {
            at = pass_time(first, at, end, joins_numbers);
        }
        if (record->syntax.joins_times && record->syntax.with_units) {
            at = pass_yearless_time(first, pass_unit(first, at, end), end);
        }
        reader_add_field(record, reader_between(first, at));
    }
}

void reader_set_cuts(reader_syntax *syntax, reader_text rule) {
    const char *const end = rule.text + rule.size;
    syntax->cut_count = 0;
    syntax->rule_size = rule.size;
    const char *at = reader_pass_blanks(rule.text, end);
    while (at < end && syntax->cut_count < READER_MAX_FIELDS) {
        syntax->cuts[syntax->cut_count++] = (size_t)(at - rule.text);
        at = reader_pass_blanks(reader_pass_word(at, end), end);
    }
}

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

static bool cut(reader_record *record, reader_text line, bool by_character) {
    const reader_syntax *syntax = &record->syntax;
    const char *const end = line.text + line.size;
    const char *first = line.text;
    const char *at = first;
    size_t place = 0;
    record->count = 0;
    for (size_t i = 1; i < syntax->cut_count; i++) {
        for (; place < syntax->cuts[i] && at < end; place++) {
            at++;
            while (by_character && at < end && continues_character(*at)) {
                at++;
            }
        }
        if (at < end && !reader_is_blank(at[-1])) {
            return false;
        }
        reader_add_field(record, reader_trim(first, at));
        first = at;
    }
    reader_add_field(record, reader_trim(first, end));
    return true;
}

/* sacct pads its cells to a number of bytes, and most other programs to a number of characters. */
bool reader_split_at_cuts(reader_record *record, reader_text line) {
    record->in_place = false;
    return cut(record, line, false) || cut(record, line, true);
}
