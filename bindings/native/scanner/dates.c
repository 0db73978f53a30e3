/* Dates as spreadsheets and people write them. Only a column that is wanted as a time is read so:
 * in any other, 1.2.2024 or 20240102 stays what it is. */
#include "cursor.h"

#include <math.h>
#include <time.h>

enum { HALF_DAY = DAY / 2, MONTHS = 12, SHORT_NAME = 3 };

/* A year, a month or a day, before it is known which. A month's name has no digits. */
typedef struct {
    int64_t value;
    int digits;
} part;

/* Takes one of the names, or its first three letters or more. Returns its place from 1, or 0. */
static int take_name(cursor *c, const char *const *names) {
    cursor ahead = *c;
    while (at_letter(&ahead)) {
        ahead.at++;
    }
    const size_t size = (size_t)(ahead.at - c->at);
    for (int i = 0; size >= SHORT_NAME && names[i]; i++) {
        if (strncasecmp(names[i], c->at, size) == 0) {
            *c = ahead;
            return i + 1;
        }
    }
    return 0;
}

static bool take_part(cursor *c, part *p) {
    enum { COMPACT_DIGITS = 8 };
    static const char *const months[] = {"january",  "february", "march",  "april",     "may",
                                         "june",     "july",     "august", "september", "october",
                                         "november", "december", NULL};
    const char *start = c->at;
    if (take_digits(c, 1, COMPACT_DIGITS, &p->value)) {
        p->digits = (int)(c->at - start);
        return true;
    }
    *p = (part){.value = take_name(c, months)};
    return p->value > 0;
}

/* Returns the first of the marks between two parts, or 0. */
static char take_marks(cursor *c) {
    const char *start = c->at;
    while (c->at < c->end && *c->at && strchr("-/., ", *c->at)) {
        c->at++;
    }
    if (c->at == start) {
        return 0;
    }
    return *start;
}

/* 0 if the part is no year. Two digits go by the rule of POSIX. */
static int64_t year_of(part p) {
    enum { FIRST_OF_1900S = 69 };
    if (p.digits == 2) {
        return p.value + (p.value >= FIRST_OF_1900S ? 1900 : 2000);
    }
    return p.digits == 4 ? p.value : 0;
}

/* 20240301 or 202403. */
static bool from_one(part p, reader_cell *cell) {
    const int64_t date = p.digits == 6 ? p.value * 100 + 1 : p.value;
    const int64_t year = date / 10000;
    return year >= 1900 && year < 2100 &&
           reader_midnight(year, date / 100 % 100, date % 100, &cell->value);
}

/* 2024-03, 03/2024 or March 2024. */
static bool from_two(const part *p, char mark, reader_cell *cell) {
    const part year = p[0].digits == 4 ? p[0] : p[1];
    const part month = p[0].digits == 4 ? p[1] : p[0];
    const bool is_number = month.digits > 0 && mark != '-' && mark != '/';
    return !is_number && year.digits == 4 &&
           reader_midnight(year.value, month.value, 1, &cell->value);
}

static bool from_three(const part *p, char mark, reader_cell *cell) {
    if (p[0].digits == 4) {
        return reader_midnight(p[0].value, p[1].value, p[2].value, &cell->value);
    }
    bool day_first = p[1].digits == 0;
    if (p[0].digits > 0 && p[1].digits > 0) {
        if (mark == ' ' || mark == ',') {
            return false;
        }
        day_first = mark == '.' || p[0].value > MONTHS;
        if (day_first || p[1].value > MONTHS) {
            cell->mark = day_first ? READER_DAY_FIRST : READER_MONTH_FIRST;
        } else if (p[0].value != p[1].value) {
            cell->doubt = READER_DAY_FIRST;
        }
    }
    const part day = day_first ? p[0] : p[1];
    const part month = day_first ? p[1] : p[0];
    return reader_midnight(year_of(p[2]), month.value, day.value, &cell->value);
}

/* The Monday of an ISO week. The first one has the 4th of January, and the last one the 28th of
 * December. */
static bool from_week(int64_t year, int64_t week, reader_cell *cell) {
    enum { WEEK = 7, MONDAY_TO_THURSDAY = 3 }; /* 1970 began on a Thursday */
    double fourth;
    double latest;
    if (week < 1 || year < 1970 || !reader_midnight(year, 1, 4, &fourth) ||
        !reader_midnight(year, MONTHS, 28, &latest)) {
        return false;
    }
    const int64_t since_monday = ((int64_t)(fourth / (double)DAY) + MONDAY_TO_THURSDAY) % WEEK;
    cell->value = fourth + (double)(((week - 1) * WEEK - since_monday) * DAY);
    return cell->value <= latest;
}

static bool take_day(cursor *c, reader_cell *cell) {
    part parts[3];
    if (!take_part(c, &parts[0])) {
        return false;
    }
    if (parts[0].digits > 4) {
        return from_one(parts[0], cell);
    }
    const char mark = take_marks(c);
    int64_t week;
    if (parts[0].digits == 4 && take(c, "W")) {
        return take_digits(c, 1, 2, &week) && from_week(parts[0].value, week, cell);
    }
    int64_t quarter;
    if (parts[0].digits == 4 && take(c, "Q")) {
        return take_digits(c, 1, 1, &quarter) &&
               reader_midnight(parts[0].value, 3 * quarter - 2, 1, &cell->value);
    }
    if (!mark || !take_part(c, &parts[1])) {
        return false;
    }
    if (!take_marks(c) || c->at == c->end) {
        return from_two(parts, mark, cell);
    }
    return take_part(c, &parts[2]) && from_three(parts, mark, cell);
}

/* Adds the time of day, which may have AM or PM and a zone. */
static bool take_time(cursor *c, reader_cell *cell) {
    double clock;
    if (!(take_marks(c) || take(c, "T") || take(c, ":")) || !reader_take_clock(c, &clock)) {
        return false;
    }
    take_space(c);
    if (take(c, "AM") || take(c, "am")) {
        if (clock >= HALF_DAY + HOUR) {
            return false;
        }
        clock = fmod(clock, HALF_DAY);
    } else if (take(c, "PM") || take(c, "pm")) {
        clock = fmod(clock, HALF_DAY) + (double)HALF_DAY;
    }
    take(c, "GMT");
    double east;
    if (!reader_take_zone(c, &east) || (east != 0 && cell->doubt)) {
        return false; /* the zone might move it to another day, which could not be swapped */
    }
    cell->value += clock - east;
    return true;
}

reader_cell reader_parse_date(reader_text text) {
    static const char *const weekdays[] = {"monday", "tuesday",  "wednesday", "thursday",
                                           "friday", "saturday", "sunday",    NULL};
    cursor c = {text.text, text.text + text.size};
    reader_cell cell = {.kind = CELL_TIMESTAMP};
    if (take_name(&c, weekdays)) {
        take_marks(&c);
    }
    if (take_day(&c, &cell) && (c.at == c.end || take_time(&c, &cell)) && at_end(&c)) {
        return cell;
    }
    return reader_parse(text);
}

double reader_swap_day_and_month(double seconds) {
    const time_t midnight = (time_t)floor(seconds / (double)DAY) * DAY;
    struct tm date;
    double swapped = 0;
    gmtime_r(&midnight, &date);
    reader_midnight(date.tm_year + 1900, date.tm_mday, date.tm_mon + 1, &swapped);
    return swapped + (seconds - (double)midnight);
}
