/* Durations and timestamps, as seconds. */
#include "cursor.h"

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
bool reader_parse_duration(cursor c, reader_cell *cell) {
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
bool reader_parse_timestamp(cursor c, reader_cell *cell) {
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
