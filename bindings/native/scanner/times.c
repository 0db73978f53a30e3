/* Durations and ISO timestamps, as seconds. */
#include "cursor.h"

static double take_fraction(cursor *c) {
    const double finest = 1e15;
    double digits = 0;
    double scale = 1;
    cursor ahead = *c;
    if ((take(&ahead, ".") || take(&ahead, ",")) && at_digit(&ahead)) {
        for (*c = ahead; at_digit(c); c->at++) {
            if (scale < finest) {
                digits = digits * 10 + (*c->at - '0');
                scale *= 10;
            }
        }
    }
    return digits / scale;
}

/* A colon, then minutes or seconds. `value` is 0 if there are none. */
static bool take_sixtieths(cursor *c, int64_t limit, int64_t *value) {
    cursor ahead = *c;
    if (take(&ahead, ":") && take_digits(&ahead, 2, 2, value) && *value < limit) {
        *c = ahead;
        return true;
    }
    *value = 0;
    return false;
}

/* ---- Durations ---- */

/* D-HH:MM[:SS], HH:MM:SS or MM:SS, as Slurm writes them. */
static bool parse_slurm(cursor c, reader_cell *cell) {
    int64_t days = 0;
    int64_t first;
    int64_t second;
    int64_t third;
    bool valid = take_digits(&c, 1, COUNT_DIGITS, &first);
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
    if (cell->short_clock) {
        cell->value = (double)(first * MINUTE + second);
    } else {
        cell->value = (double)(days * DAY + first * HOUR + second * MINUTE + third);
    }
    if (has_third || !has_days) {
        cell->value += take_fraction(&c);
    } else {
        cell->cut_short = take(&c, ":+") || take(&c, "+");
    }
    return at_end(&c);
}

/* "1 day, 2:00:00" from Python, and "1 days 02:00:00" or "-1 days +23:00:00" from pandas. */
static bool parse_days(cursor c, reader_cell *cell) {
    const bool negative = take(&c, "-");
    int64_t days;
    if (!take_digits(&c, 1, COUNT_DIGITS, &days) || !(take(&c, " days") || take(&c, " day"))) {
        return false;
    }
    take(&c, ",");
    reader_cell clock = {0};
    if (!at_end(&c)) {
        take(&c, "+");
        if (!parse_slurm(c, &clock) || clock.short_clock) {
            return false;
        }
    }
    cell->value = (double)((negative ? -days : days) * DAY) + clock.value;
    cell->short_clock = false;
    return true;
}

/* Adds a number of units, such as 10M, if it is next. */
static bool take_units(cursor *c, const char *letter, double unit, double *seconds) {
    cursor ahead = *c;
    int64_t whole;
    if (!take_digits(&ahead, 1, COUNT_DIGITS, &whole)) {
        return false;
    }
    const double fraction = take_fraction(&ahead);
    if (!take(&ahead, letter)) {
        return false;
    }
    *c = ahead;
    *seconds += ((double)whole + fraction) * unit;
    return true;
}

/* ISO 8601, as in P1DT2H0M0S. It must have a time, since P1D may as well be a name. */
static bool parse_period(cursor c, reader_cell *cell) {
    if (!take(&c, "P")) {
        return false;
    }
    take_units(&c, "D", DAY, &cell->value);
    if (!take(&c, "T")) {
        return false;
    }
    const bool hours = take_units(&c, "H", HOUR, &cell->value);
    const bool minutes = take_units(&c, "M", MINUTE, &cell->value);
    const bool seconds = take_units(&c, "S", 1, &cell->value);
    return (hours || minutes || seconds) && at_end(&c);
}

bool reader_parse_duration(cursor c, reader_cell *cell) {
    cell->kind = CELL_DURATION;
    return parse_slurm(c, cell) || parse_days(c, cell) || parse_period(c, cell);
}

/* ---- Timestamps ---- */

bool reader_midnight(int64_t year, int64_t month, int64_t day, double *seconds) {
    enum { DAYS_TO_1970 = 719163 };
    static const int before_month[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    if (year < 1 || month < 1 || month > 12) {
        return false;
    }
    const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    const int64_t past = year - 1;
    const int64_t days = past * 365 + past / 4 - past / 100 + past / 400 + before_month[month - 1] +
                         (leap && month > 2) + day - DAYS_TO_1970;
    *seconds = (double)(days * DAY);
    return day >= 1 && day <= before_month[month] - before_month[month - 1] + (leap && month == 2);
}

bool reader_take_zone(cursor *c, double *east) {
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
    *east = (double)((west ? -1 : 1) * (hours * HOUR + minutes * MINUTE));
    return valid;
}

bool reader_take_clock(cursor *c, double *seconds) {
    enum { WITH_LEAP_SECOND = 61 };
    int64_t hours;
    int64_t minutes;
    int64_t whole;
    if (!(take_digits(c, 1, 2, &hours) && hours < 24 && take_sixtieths(c, 60, &minutes))) {
        return false;
    }
    const double fraction = take_sixtieths(c, WITH_LEAP_SECOND, &whole) ? take_fraction(c) : 0;
    *seconds = (double)(hours * HOUR + minutes * MINUTE + whole) + fraction;
    return true;
}

/* With no zone it is UTC. */
bool reader_parse_timestamp(cursor c, reader_cell *cell) {
    int64_t year;
    int64_t month;
    int64_t day;
    double midnight;
    if (!(take_digits(&c, 4, 4, &year) && take(&c, "-") && take_digits(&c, 2, 2, &month) &&
          take(&c, "-") && take_digits(&c, 2, 2, &day) &&
          reader_midnight(year, month, day, &midnight))) {
        return false;
    }
    double clock = 0;
    double east = 0;
    const bool has_clock = take(&c, "T") || (take(&c, " ") && at_digit(&c));
    if (has_clock && !(reader_take_clock(&c, &clock) && reader_take_zone(&c, &east))) {
        return false;
    }
    cell->value = midnight - east + clock;
    cell->kind = CELL_TIMESTAMP;
    return at_end(&c);
}
