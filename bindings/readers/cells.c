/* Reads one cell, whatever the locale. What is not wholly a number or a time is text. */
#include "readers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIGITS = 400, EXACT_DIGITS = 15, GROUP = 3 };

typedef struct {
    const char *at, *end;
} cursor;

static bool take(cursor *c, const char *word) {
    const size_t size = strlen(word);
    const bool found = (size_t)(c->end - c->at) >= size && memcmp(c->at, word, size) == 0;
    c->at += found ? size : 0;
    return found;
}

static bool at_digit(const cursor *c) {
    return c->at < c->end && *c->at >= '0' && *c->at <= '9';
}

/* Reads `least` to `most` digits. */
static bool take_digits(cursor *c, int least, int most, int64_t *value) {
    int count = 0;
    for (*value = 0; count < most && at_digit(c); count++) {
        *value = *value * 10 + (*c->at++ - '0');
    }
    return count >= least;
}

/* Spaces of several widths, in UTF-8 or Windows-1252. */
static bool take_space(cursor *c) {
    return take(c, " ") || take(c, "\t") || take(c, "\xC2\xA0") || take(c, "\xA0") ||
           take(c, "\xE2\x80\xAF") || take(c, "\xE2\x80\x89");
}

static bool at_end(cursor *c) {
    while (take_space(c)) {
    }
    return c->at == c->end;
}

/* ---- Numbers ---- */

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

/* digits * 10^power, correctly rounded. */
static double value_of(numeral *n, int power) {
    static const double tens[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    if (n->count <= EXACT_DIGITS && power <= 0 && power >= -EXACT_DIGITS) {
        int64_t whole;
        take_digits(&(cursor){n->digits, n->digits + n->count}, 1, EXACT_DIGITS, &whole);
        return (double)whole / tens[-power];
    }
    char *at = n->digits + n->count; /* no decimal mark, so strtod needs no locale */
    *at++ = 'e';
    *at++ = power < 0 ? '-' : '+';
    for (int unit = 10000; unit > 0; unit /= 10) {
        *at++ = (char)('0' + abs(power) / unit % 10);
    }
    *at = 0;
    return strtod(n->digits, NULL);
}

static bool take_minus(cursor *c) {
    return !at_digit(c) && !take(c, "+") && (take(c, "-") || take(c, "\xE2\x88\x92"));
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

/* ---- Times ---- */

static double take_fraction(cursor *c) {
    double digits = 0;
    double scale = 1;
    cursor ahead = *c;
    if ((take(&ahead, ".") || take(&ahead, ",")) && at_digit(&ahead)) {
        for (*c = ahead; at_digit(c); c->at++) {
            digits = scale < 1e15 ? digits * 10 + (*c->at - '0') : digits;
            scale = scale < 1e15 ? scale * 10 : scale;
        }
    }
    return digits / scale;
}

/* A colon, then minutes or seconds. */
static bool take_sixtieths(cursor *c, int64_t limit, int64_t *value) {
    cursor ahead = *c;
    const bool found = take(&ahead, ":") && take_digits(&ahead, 2, 2, value) && *value < limit;
    *c = found ? ahead : *c;
    *value = found ? *value : 0;
    return found;
}

/* D-HH:MM[:SS], HH:MM:SS or MM:SS, as Slurm writes them. */
static bool parse_duration(cursor c, reader_cell *cell) {
    int64_t days = 0;
    int64_t first;
    int64_t second;
    int64_t third;
    bool valid = take_digits(&c, 1, 9, &first);
    const bool has_days = take(&c, "-");
    if (has_days) {
        days = first;
        valid = valid && take_digits(&c, 1, 2, &first) && first < 24;
    }
    if (!valid || !take_sixtieths(&c, 60, &second)) {
        return false;
    }
    const bool has_third = take_sixtieths(&c, 60, &third);
    cell->short_clock = !has_third && !has_days;
    const int64_t whole =
        cell->short_clock ? first * 60 + second : ((days * 24 + first) * 60 + second) * 60 + third;
    cell->value = (double)whole + (has_third || !has_days ? take_fraction(&c) : 0);
    cell->kind = CELL_DURATION;
    return at_end(&c);
}

/* Days since 1970-01-01 in the Gregorian calendar. */
static bool take_date(cursor *c, int64_t *days) {
    static const int before_month[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    int64_t year;
    int64_t month;
    int64_t day;
    if (!(take_digits(c, 4, 4, &year) && take(c, "-") && take_digits(c, 2, 2, &month) &&
          take(c, "-") && take_digits(c, 2, 2, &day) && year >= 1 && month >= 1 && month <= 12)) {
        return false;
    }
    const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    const int64_t past = year - 1;
    *days = past * 365 + past / 4 - past / 100 + past / 400 + before_month[month - 1] +
            (leap && month > 2) + day - 719163;
    return day >= 1 && day <= before_month[month] - before_month[month - 1] + (leap && month == 2);
}

/* Seconds east of UTC. */
static bool take_zone(cursor *c, int64_t *offset) {
    int64_t hours = 0;
    int64_t minutes = 0;
    take_space(c);
    const bool west = take(c, "-");
    bool valid = true;
    if (west || take(c, "+")) {
        valid = take_digits(c, 2, 2, &hours) && hours < 24 &&
                (take_sixtieths(c, 60, &minutes) || !at_digit(c) ||
                 (take_digits(c, 2, 2, &minutes) && minutes < 60));
    } else if (!take(c, "Z")) {
        take(c, "UTC");
    }
    *offset = (west ? -60 : 60) * (hours * 60 + minutes);
    return valid;
}

/* ISO 8601. With no zone it is UTC. */
static bool parse_timestamp(cursor c, reader_cell *cell) {
    int64_t days;
    int64_t hours = 0;
    int64_t minutes = 0;
    int64_t seconds = 0;
    int64_t offset = 0;
    double fraction = 0;
    if (!take_date(&c, &days)) {
        return false;
    }
    if (take(&c, "T") || (take(&c, " ") && at_digit(&c))) {
        if (!(take_digits(&c, 1, 2, &hours) && hours < 24 && take_sixtieths(&c, 60, &minutes))) {
            return false;
        }
        fraction = take_sixtieths(&c, 61, &seconds) ? take_fraction(&c) : 0;
        if (!take_zone(&c, &offset)) {
            return false;
        }
    }
    cell->value = (double)(((days * 24 + hours) * 60 + minutes) * 60 + seconds - offset) + fraction;
    cell->kind = CELL_TIMESTAMP;
    return at_end(&c);
}

reader_cell reader_parse(reader_text text) {
    static bool (*const parsers[])(cursor, reader_cell *) = {parse_number, parse_duration,
                                                             parse_timestamp};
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
    return (reader_cell){.kind = CELL_TEXT};
}
