/* A sum that keeps what rounding drops, so that a millisecond survives beside a Unix time. */
#ifndef HUNCH_WIDE_H
#define HUNCH_WIDE_H

typedef struct {
    double high; /* the sum as plain additions give it */
    double low;  /* what they dropped */
} hunch_wide;

/* Knuth's two-sum (The Art of Computer Programming, Theorem 4.2.2B). */
static inline hunch_wide hunch_wide_plus(hunch_wide sum, double x) {
    const double high = sum.high + x;
    const double taken = high - sum.high;
    const double dropped = (sum.high - (high - taken)) + (x - taken);
    return (hunch_wide){high, sum.low + dropped};
}

/* The same number, with `high` the nearest double to it. */
static inline hunch_wide hunch_wide_tidy(hunch_wide sum) {
    return hunch_wide_plus((hunch_wide){sum.high, 0}, sum.low);
}

static inline double hunch_wide_value(hunch_wide sum) {
    return sum.high + sum.low;
}

static inline double hunch_wide_minus(hunch_wide a, hunch_wide b) {
    return (a.high - b.high) + (a.low - b.low);
}

#endif
