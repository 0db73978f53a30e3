/* Text that is not quoted may hold the delimiter, and its record then has too many fields. A
 * placement gives each column a run of fields, so that every column holds what it should. All of
 * them are found, in a pass from each end, and a column on which they disagree is in doubt. */
#include "scanner.h"

bool reader_holds(const reader_strays *strays, size_t column, reader_text text) {
    const char holds = strays->holds[column];
    if (holds == HOLDS_TEXT || holds == HOLDS_WORD) {
        return true;
    }
    if (text.size == 0) {
        return holds != HOLDS_JOB_ID;
    }
    switch (holds) {
    case HOLDS_NOTHING:
        return false;
    case HOLDS_JOB_ID:
        return text.text[0] >= '0' && text.text[0] <= '9' && !memchr(text.text, ' ', text.size);
    case HOLDS_STATE:
        return text.text[0] >= 'A' && text.text[0] <= 'Z';
    default:
        break;
    }
    switch (reader_kind_of(text, strays->with_units)) {
    case CELL_TEXT:
        return holds != HOLDS_NUMBER && reader_is_marker(text);
    case CELL_EMPTY:
        return true;
    case CELL_NUMBER:
        return holds == HOLDS_NUMBER || holds == HOLDS_VALUE;
    case CELL_DURATION:
        return holds == HOLDS_DURATION || holds == HOLDS_VALUE;
    default:
        return holds == HOLDS_TIMESTAMP || holds == HOLDS_VALUE;
    }
}

static bool has(uint64_t set, size_t member) {
    return set >> member & 1;
}

static uint64_t only(size_t member) {
    return UINT64_C(1) << member;
}

/* The text of a column that has `from` strays before it, and `to` before the next one. */
static reader_text span(const reader_record *record, size_t column, size_t from, size_t to) {
    const reader_text first = record->fields[column + from];
    const reader_text last = record->fields[column + to];
    return (reader_text){first.text, (size_t)(last.text - first.text) + last.size};
}

/* Between blanks, 1 500 may be one number. That is never chosen, but it does raise a doubt. */
static bool is_spaced_number(char holds, reader_text text) {
    return (holds == HOLDS_NUMBER || holds == HOLDS_VALUE) && memchr(text.text, ' ', text.size) &&
           reader_parse(text).kind == CELL_NUMBER;
}

static bool fits(const reader_strays *strays, const reader_record *record, size_t column,
                 size_t from, size_t to) {
    const char holds = strays->holds[column];
    if (holds == HOLDS_TEXT) {
        return true;
    }
    const reader_text text = span(record, column, from, to);
    if (to > from) {
        return to == from + 1 && is_spaced_number(holds, text);
    }
    const bool is_value = holds != HOLDS_WORD && holds != HOLDS_NOTHING;
    if (strays->needs_values && is_value && text.size == 0) {
        return false;
    }
    return reader_holds(strays, column, text);
}

/* Fills `before`, as far as the record has fields. */
static void pass_forward(reader_strays *strays, const reader_record *record, size_t most) {
    strays->before[0] = only(0);
    for (size_t column = 0; column < strays->width; column++) {
        uint64_t reached = 0;
        for (size_t from = 0; from <= most; from++) {
            if (!has(strays->before[column], from)) {
                continue;
            }
            for (size_t to = from; to <= most && column + to < record->count; to++) {
                if (fits(strays, record, column, from, to)) {
                    reached |= only(to);
                }
            }
        }
        strays->before[column + 1] = reached;
    }
}

/* Fills `after` and `in_doubt` for a column, from the next column's `after`. */
static void step_back(reader_strays *strays, const reader_record *record, size_t column,
                      size_t extra) {
    reader_text seen = {NULL, 0};
    strays->after[column] = 0;
    strays->in_doubt[column] = false;
    for (size_t from = 0; from <= extra; from++) {
        if (!has(strays->before[column], from)) {
            continue;
        }
        for (size_t to = from; to <= extra; to++) {
            if (!has(strays->after[column + 1], to) || !fits(strays, record, column, from, to)) {
                continue;
            }
            const reader_text text = span(record, column, from, to);
            const bool differs = seen.text && !reader_equal(seen, text);
            strays->in_doubt[column] |=
                differs || (to > from && strays->holds[column] != HOLDS_TEXT);
            strays->after[column] |= only(from);
            seen = text;
        }
    }
}

static bool has_placement(reader_strays *strays, const reader_record *record, bool needs_values) {
    const size_t extra = record->count - strays->width;
    strays->needs_values = needs_values;
    pass_forward(strays, record, extra);
    return has(strays->before[strays->width], extra);
}

bool reader_place(reader_strays *strays, reader_record *record) {
    const size_t width = strays->width;
    const size_t extra = record->count - width;
    if (extra > READER_MAX_STRAYS) {
        return false;
    }
    const bool has_values = strays->prefers_values && has_placement(strays, record, true);
    if (!has_values && !has_placement(strays, record, false)) {
        return false;
    }
    strays->after[width] = only(extra);
    for (size_t column = width; column-- > 0;) {
        step_back(strays, record, column, extra);
    }
    size_t from = 0;
    for (size_t column = 0; column < width; column++) { /* each takes as many fields as it can */
        size_t to = extra;
        while (!has(strays->after[column + 1], to) || !fits(strays, record, column, from, to)) {
            to--;
        }
        record->fields[column] = span(record, column, from, to);
        from = to;
    }
    record->count = width;
    return true;
}

bool reader_is_broken(reader_strays *strays, const reader_record *record) {
    strays->needs_values = false;
    pass_forward(strays, record, READER_MAX_STRAYS);
    for (size_t column = 0; column + 1 < strays->width && column < record->count; column++) {
        const size_t to = record->count - 1 - column;
        if (strays->holds[column] == HOLDS_TEXT && to <= READER_MAX_STRAYS &&
            has(strays->before[column + 1], to)) {
            return true;
        }
    }
    return false;
}
