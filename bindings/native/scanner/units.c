/* Durations and numbers with units, such as 1h2m3s or 1.2k req/s. Only a cell that has to be a
 * value is read so: in any other, 5m or 3D stays text. */
#include "cursor.h"

#include <math.h>

enum { WEEK = 7 * DAY, YEAR = 365 * DAY };

/* It is times / parts seconds, so that 850 ms is the double nearest to 0.85. */
typedef struct {
    const char *names[6];
    double times, parts;
} time_unit;

/* The longest first. A year is that of kubectl, Prometheus and Grafana. The micro signs are U+00B5,
 * U+03BC, and that of Windows-1252. */
static const time_unit time_units[] = {
    {{"y", "yr", "year"}, YEAR, 1},
    {{"w", "wk", "week"}, WEEK, 1},
    {{"d", "day"}, DAY, 1},
    {{"h", "hr", "hour"}, HOUR, 1},
    {{"m", "min", "minute"}, MINUTE, 1},
    {{"s", "sec", "second"}, 1, 1},
    {{"ms", "msec", "millisecond"}, 1, 1e3},
    {{"us", "usec", "microsecond", "\xC2\xB5s", "\xCE\xBCs"}, 1, 1e6},
    {{"\xB5s"}, 1, 1e6},
    {{"ns", "nsec", "nanosecond"}, 1, 1e9},
};

static bool at_space(cursor c) {
    return take_space(&c);
}

/* Up to the next digit, space or separator. */
static reader_text take_word(cursor *c) {
    const char *first = c->at;
    while (c->at < c->end && !at_digit(c) && !at_space(*c) && *c->at != ',' && *c->at != ':') {
        c->at++;
    }
    return reader_between(first, c->at);
}

/* Takes what may continue a number, if a digit follows it. */
static bool take_joint(cursor *c) {
    cursor ahead = *c;
    if (take(&ahead, "e") || take(&ahead, "E")) {
        (void)(take(&ahead, "-") || take(&ahead, "+"));
    } else {
        (void)(take(&ahead, ",") || take(&ahead, "'") || take_space(&ahead));
    }
    if (!at_digit(&ahead)) {
        return false;
    }
    *c = ahead;
    return true;
}

/* Takes a number with no sign, and the spaces after it. */
static bool take_number(cursor *c, reader_cell *number) {
    const char *first = c->at;
    if (!at_digit(c) && !take(c, ".")) {
        return false;
    }
    do {
        while (at_digit(c)) {
            c->at++;
        }
    } while (take(c, ".") || take_joint(c));
    *number = reader_parse(reader_between(first, c->at));
    skip_spaces(c);
    return number->kind == CELL_NUMBER;
}

/* ---- Durations ---- */

static const time_unit *unit_named(reader_text name) {
    for (size_t i = 0; i < sizeof time_units / sizeof time_units[0]; i++) {
        if (reader_is_among(name, time_units[i].names)) {
            return &time_units[i];
        }
    }
    return NULL;
}

/* The name may be in any letter case, and end with s or (s). */
static const time_unit *find_time_unit(reader_text name) {
    const size_t suffix = strlen("(s)");
    if (name.size > suffix && memcmp(name.text + name.size - suffix, "(s)", suffix) == 0) {
        name.size -= suffix;
    }
    const time_unit *unit = unit_named(name);
    if (!unit && name.size > 1 && (name.text[name.size - 1] | ' ') == 's') {
        unit = unit_named((reader_text){name.text, name.size - 1});
    }
    return unit;
}

/* 1+02:00:00 from HTCondor, 1:02:00:00 from Grid Engine and PBS, and 1.02:00:00 from .NET. */
static bool parse_days_and_clock(cursor c, reader_cell *cell) {
    int64_t days;
    if (!take_digits(&c, 1, COUNT_DIGITS, &days)) {
        return false;
    }
    const bool may_lack_seconds = take(&c, "+");
    if (!may_lack_seconds && !take(&c, ":") && !take(&c, ".")) {
        return false;
    }
    const char *first = c.at;
    double clock;
    if (!reader_take_clock(&c, &clock)) {
        return false;
    }
    const bool has_seconds = (size_t)(c.at - first) > strlen("00:00");
    *cell = (reader_cell){.kind = CELL_DURATION, .value = (double)(days * DAY) + clock};
    return (has_seconds || may_lack_seconds) && at_end(&c);
}

/* The rest of 1d 02:00:00. */
static bool take_last_clock(cursor *c, double *seconds) {
    cursor ahead = *c;
    double clock;
    if (!reader_take_clock(&ahead, &clock) || !at_end(&ahead)) {
        return false;
    }
    *c = ahead;
    *seconds += clock;
    return true;
}

/* Numbers, each with a unit that is shorter than the last: 850 ms, 1h2m3s or 2 hours, 3 minutes. */
static bool parse_terms(cursor c, bool is_typed, reader_cell *cell) {
    const time_unit *last = NULL;
    *cell = (reader_cell){.kind = CELL_DURATION, .has_unit = true};
    while (true) {
        reader_cell number;
        if (!take_number(&c, &number)) {
            return false;
        }
        const reader_text name = take_word(&c);
        const time_unit *unit = find_time_unit(name);
        const bool is_alone = !last && at_end(&c);
        const bool is_mega_or_watts =
            is_alone && (reader_is_word(name, "M") || reader_is_word(name, "W"));
        if (!unit || (last && unit <= last) || (is_mega_or_watts && !is_typed)) {
            return false;
        }
        if (is_alone && !is_typed) { /* the column settles its mark */
            cell->mark = number.mark;
            cell->doubt = number.doubt;
            cell->may_be_milli = reader_is_word(name, "m");
        } else if (number.doubt == '.') {
            number.value /= 1000;
        } else if (number.doubt) {
            return false;
        }
        cell->value += number.value * unit->times / unit->parts;
        if (at_end(&c)) {
            return true;
        }
        (void)(take(&c, ",") || take(&c, ":") || take(&c, "and"));
        skip_spaces(&c);
        if (unit->times == (double)DAY && take_last_clock(&c, &cell->value)) {
            return true;
        }
        last = unit;
    }
}

/* ---- Numbers ---- */

/* 1 if the word is no multiplier. Mil and Bil are Grafana's. */
static double multiplier_of(reader_text word) {
    static const struct {
        const char *name;
        double factor;
    } multipliers[] = {{"k", 1e3}, {"K", 1e3}, {"M", 1e6}, {"Mil", 1e6}, {"G", 1e9}, {"Bil", 1e9}};
    for (size_t i = 0; i < sizeof multipliers / sizeof multipliers[0]; i++) {
        if (reader_is_word(word, multipliers[i].name)) {
            return multipliers[i].factor;
        }
    }
    return 1;
}

/* 1.1k is 1100, and not a little more. */
static double multiplied(double value, double factor) {
    const double rounding = 0x1p-50;
    const double product = value * factor;
    return fabs(product - round(product)) <= product * rounding ? round(product) : product;
}

static bool is_unit(reader_text word) {
    cursor c = {word.text, word.text + word.size};
    const bool starts_well =
        at_letter(&c) || take(&c, "%") || take(&c, "/") || (unsigned char)*c.at > 0x7F;
    return starts_well && word.size <= READER_MAX_UNIT && !find_time_unit(word);
}

/* A multiplier is a word of its own: MB is a unit, or else GPUs would be 10^9 PUs. */
static bool parse_amount(cursor c, reader_cell *cell, reader_text *unit) {
    if (!take_number(&c, cell)) {
        return false;
    }
    reader_text word = take_word(&c);
    const double factor = multiplier_of(word);
    if (factor > 1) {
        cell->value = multiplied(cell->value, factor);
        cell->multiplied = true;
        skip_spaces(&c);
        word = take_word(&c);
    }
    *unit = word;
    return at_end(&c) && (word.size == 0 || reader_is_word(word, "W") || is_unit(word));
}

static reader_cell parse(reader_text text, bool is_typed, reader_text *unit) {
    cursor c = {text.text, text.text + text.size};
    skip_spaces(&c);
    const bool negative = take_minus(&c);
    reader_cell cell;
    *unit = (reader_text){"", 0};
    const bool valid = parse_days_and_clock(c, &cell) || parse_terms(c, is_typed, &cell) ||
                       parse_amount(c, &cell, unit);
    if (!valid || !isfinite(cell.value)) {
        return (reader_cell){.kind = CELL_TEXT};
    }
    cell.value = negative ? -cell.value : cell.value;
    return cell;
}

reader_cell reader_parse_units(reader_text text, reader_text *unit) {
    return parse(text, false, unit);
}

bool reader_parse_typed_duration(reader_text text, double *seconds) {
    const time_unit *alone = find_time_unit(text);
    if (alone) {
        *seconds = alone->times / alone->parts;
        return true;
    }
    reader_cell cell = reader_parse(text);
    if (cell.kind == CELL_TEXT) {
        reader_text unit;
        cell = parse(text, true, &unit);
    }
    *seconds = cell.value;
    return cell.kind == CELL_DURATION;
}

reader_kind reader_kind_of(reader_text text, bool with_units) {
    const reader_kind kind = reader_parse(text).kind;
    reader_text unit;
    return kind == CELL_TEXT && with_units ? reader_parse_units(text, &unit).kind : kind;
}
