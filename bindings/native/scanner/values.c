/* Reads one cell, whatever the locale. What is not wholly a number or a time is text. */
#include "cursor.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_DIGITS = 400, EXACT_DIGITS = 15, GROUP = 3 };

const char *const reader_kind_names[] = {"text", "empty", "number", "duration", "timestamp"};

/* A number's digits, and the separators between their runs. A space stands for all that only group.
 */
typedef struct {
    char digits[MAX_DIGITS + 16];
    int count, runs;
    int run[MAX_DIGITS];
    char separator[MAX_DIGITS];
} numeral;

static char take_separator(cursor *c) {
    if (c->at < c->end && (*c->at == '.' || *c->at == ',')) {
        return *c->at++;
    }
    cursor ahead = *c;
    if (c->at < c->end &&
        (take_space(&ahead) || take(&ahead, "'") || take(&ahead, "\xE2\x80\x99")) &&
        at_digit(&ahead)) {
        *c = ahead;
        return ' ';
    }
    return 0;
}

static bool read_numeral(cursor *c, numeral *n) {
    n->count = n->runs = 0;
    do {
        const int before = n->count;
        while (at_digit(c) && n->count < MAX_DIGITS) {
            n->digits[n->count++] = *c->at++;
        }
        n->run[n->runs] = n->count - before;
        n->separator[n->runs] = take_separator(c);
    } while (n->separator[n->runs++] && n->runs < MAX_DIGITS);
    return n->count > 0 && n->runs < MAX_DIGITS;
}

/* Whether the first `runs` runs are thousands, with one kind of separator. */
static bool is_grouped(const numeral *n, int runs) {
    bool grouped = n->run[0] >= 1 && n->run[0] <= GROUP && n->digits[0] != '0';
    for (int i = 1; i < runs; i++) {
        grouped = grouped && n->run[i] == GROUP && n->separator[i - 1] == n->separator[0];
    }
    return grouped;
}

/* Works out the role of each separator. Returns the number of decimals, or -1 if none fits. */
static int place_mark(const numeral *n, bool has_exponent, reader_cell *cell) {
    if (n->runs == 1) {
        cell->padded = n->count > 1 && n->digits[0] == '0';
        return 0;
    }
    const char last = n->separator[n->runs - 2];
    if (!has_exponent && is_grouped(n, n->runs)) {
        if (last != ' ' && n->runs == 2) {
            cell->doubt = last;
        } else if (last != ' ') {
            cell->mark = last == '.' ? ',' : '.';
        }
        return 0;
    }
    cell->mark = last;
    const bool fits =
        last != ' ' && (n->runs == 2 || (n->separator[0] != last && is_grouped(n, n->runs - 1)));
    return fits ? n->run[n->runs - 1] : -1;
}

static const double tens[EXACT_DIGITS + 1] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                              1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

/* digits * 10^power, correctly rounded. */
static double value_of(numeral *n, int power) {
    if (n->count <= EXACT_DIGITS && power <= 0 && power >= -EXACT_DIGITS) {
        int64_t whole;
        take_digits(&(cursor){n->digits, n->digits + n->count}, 1, EXACT_DIGITS, &whole);
        return (double)whole / tens[-power];
    }
    enum { LARGEST_PLACE = 10000 };  /* of an exponent */
    char *at = n->digits + n->count; /* no decimal mark, so strtod needs no locale */
    *at++ = 'e';
    *at++ = power < 0 ? '-' : '+';
    for (int unit = LARGEST_PLACE; unit > 0; unit /= 10) {
        *at++ = (char)('0' + abs(power) / unit % 10);
    }
    *at = 0;
    return strtod(n->digits, NULL);
}

static bool parse_number(cursor c, reader_cell *cell) {
    const bool negative = take_minus(&c);
    numeral n;
    if (!read_numeral(&c, &n)) {
        return false;
    }
    int64_t exponent = 0;
    const bool has_exponent = c.at < c.end && (take(&c, "e") || take(&c, "E"));
    const bool inverse = has_exponent && take_minus(&c);
    if ((has_exponent && !take_digits(&c, 1, 4, &exponent)) || (c.at < c.end && !at_end(&c))) {
        return false;
    }
    const int decimals = place_mark(&n, has_exponent, cell);
    const double size = value_of(&n, (int)(inverse ? -exponent : exponent) - decimals);
    cell->value = negative ? -size : size;
    cell->kind = CELL_NUMBER;
    return decimals >= 0 && isfinite(size);
}

/* What parse_number gives for the commonest cells, such as 140 and 142.35, in one quick pass. */
static bool parse_plain_number(reader_text text, reader_cell *cell) {
    if (text.size == 0 || text.size > EXACT_DIGITS) {
        return false;
    }
    int64_t whole = 0;
    size_t point = 0; /* its place, if there is one */
    for (size_t i = 0; i < text.size; i++) {
        const char c = text.text[i];
        if (c >= '0' && c <= '9') {
            whole = whole * 10 + (c - '0');
        } else if (c == '.' && i > 0 && point == 0) {
            point = i;
        } else {
            return false;
        }
    }
    const size_t decimals = point > 0 ? text.size - point - 1 : 0;
    if (decimals == GROUP && point <= GROUP) {
        return false; /* it may be thousands */
    }
    *cell = (reader_cell){.kind = CELL_NUMBER,
                          .value = (double)whole / tens[decimals],
                          .mark = point > 0 ? '.' : 0,
                          .padded = point == 0 && text.size > 1 && text.text[0] == '0'};
    return true;
}

bool reader_is_among(reader_text text, const char *const *words) {
    for (; *words; words++) {
        if (text.size == strlen(*words) && strncasecmp(text.text, *words, text.size) == 0) {
            return true;
        }
    }
    return false;
}

/* What R, pandas, databases and spreadsheets write for an empty cell. */
static bool means_empty(cursor c) {
    static const char *const words[] = {"NA",   "N/A", "N.A.", "#N/A",    "#NA", "<NA>", "NaN",
                                        "-NaN", "NaT", "null", "(null)",  "nil", "None", "\\N",
                                        "-",    "?",   ".",    "missing", NULL};
    return reader_is_among((reader_text){c.at, (size_t)(c.end - c.at)}, words);
}

bool reader_is_marker(reader_text text) {
    static const char *const words[] = {
        "UNLIMITED", "Partition_Limit", "Partition+", "INVALID", "Unknown", "None", NULL};
    return reader_is_among(text, words);
}

reader_cell reader_parse(reader_text text) {
    static bool (*const parsers[])(cursor, reader_cell *) = {parse_number, reader_parse_duration,
                                                             reader_parse_timestamp};
    reader_cell plain;
    if (parse_plain_number(text, &plain)) {
        return plain;
    }
    cursor c = {text.text, text.text + text.size};
    if (!at_digit(&c) && at_end(&c)) {
        return (reader_cell){.kind = CELL_EMPTY};
    }
    for (size_t i = 0; i < sizeof parsers / sizeof parsers[0]; i++) {
        reader_cell cell = {0};
        if (parsers[i](c, &cell)) {
            return cell;
        }
    }
    return (reader_cell){.kind = means_empty(c) ? CELL_EMPTY : CELL_TEXT};
}
