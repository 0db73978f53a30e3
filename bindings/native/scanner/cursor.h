/* Steps through the text of one cell. */
#ifndef HUNCH_READERS_CURSOR_H
#define HUNCH_READERS_CURSOR_H

#include "scanner.h"

typedef struct {
    const char *at, *end;
} cursor;

static inline bool take(cursor *c, const char *word) {
    const size_t size = strlen(word);
    const bool found = (size_t)(c->end - c->at) >= size && memcmp(c->at, word, size) == 0;
    if (found) {
        c->at += size;
    }
    return found;
}

static inline bool at_digit(const cursor *c) {
    return c->at < c->end && *c->at >= '0' && *c->at <= '9';
}

static inline bool at_letter(const cursor *c) {
    return c->at < c->end && (*c->at | ' ') >= 'a' && (*c->at | ' ') <= 'z';
}

/* Reads `least` to `most` digits. */
static inline bool take_digits(cursor *c, int least, int most, int64_t *value) {
    int count = 0;
    for (*value = 0; count < most && at_digit(c); count++) {
        *value = *value * 10 + (*c->at++ - '0');
    }
    return count >= least;
}

/* Spaces of several widths, in UTF-8 or Windows-1252. */
static inline bool take_space(cursor *c) {
    return take(c, " ") || take(c, "\t") || take(c, "\xC2\xA0") || take(c, "\xA0") ||
           take(c, "\xE2\x80\xAF") || take(c, "\xE2\x80\x89");
}

static inline void skip_spaces(cursor *c) {
    while (take_space(c)) {
    }
}

static inline bool at_end(cursor *c) {
    skip_spaces(c);
    return c->at == c->end;
}

/* Takes a sign of either kind. */
static inline bool take_minus(cursor *c) {
    return !at_digit(c) && !take(c, "+") && (take(c, "-") || take(c, "\xE2\x88\x92"));
}

/* ---- times.c ---- */

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR };
enum { COUNT_DIGITS = 9 }; /* at most, in a duration's count of days or of another unit */

/* Seconds since 1970 in the Gregorian calendar. False if there is no such day. */
bool reader_midnight(int64_t year, int64_t month, int64_t day, double *seconds);
/* HH:MM[:SS[.fraction]] */
bool reader_take_clock(cursor *c, double *seconds);
/* Seconds east of UTC, which is 0 if no zone follows. False for a malformed one. */
bool reader_take_zone(cursor *c, double *east);
/* Each is true if the whole text is of its kind. */
bool reader_parse_duration(cursor c, reader_cell *cell);
bool reader_parse_timestamp(cursor c, reader_cell *cell);

#endif
