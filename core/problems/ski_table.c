#include "problems/ski_table.h"

#include "math/elementary.h"

#include <math.h>

/* This many searches advance together, so that none waits for its own loads. */
enum { ABREAST = 8 };

static inline void search_abreast(const hunch_ski_table *table, const double *actual,
                                  const double *predicted, double *out, size_t count) {
    size_t at[ABREAST] = {0};
    for (size_t left = table->bins; left > 1; left -= left / 2) {
        const size_t half = left / 2;
        for (size_t i = 0; i < count; i++) {
            at[i] += table->edges[at[i] + half - 1] < predicted[i] ? half : 0;
        }
    }
    for (size_t i = 0; i < count; i++) {
        at[i] *= table->stride;
    }
    for (size_t left = table->stride; left > 1; left -= left / 2) {
        const size_t half = left / 2;
        for (size_t i = 0; i < count; i++) {
            at[i] += table->knots[at[i] + half].day <= actual[i] ? half : 0;
        }
    }
    for (size_t i = 0; i < count; i++) {
        const hunch_ski_knot *knot = &table->knots[at[i]];
        out[i] = knot->cost + knot->slope * (actual[i] - knot->day);
    }
}

void hunch_ski_table_costs(const hunch_ski_table *table, const double *actual,
                           const double *predicted, double *out, size_t count) {
    size_t done = 0;
    for (; done + ABREAST <= count; done += ABREAST) {
        search_abreast(table, actual + done, predicted + done, out + done, ABREAST);
    }
    for (; done < count; done++) {
        search_abreast(table, actual + done, predicted + done, out + done, 1);
    }
}

/* 1 - (1 - 1/b)^width, accurate at any b. */
static double span_weight(double buy_cost, double width) {
    return -hunch_expm1(width * hunch_log1p(-1 / buy_cost));
}

double hunch_ski_span_cost(double buy_cost, double width) {
    return width == 1 ? buy_cost : width / span_weight(buy_cost, width);
}

double hunch_ski_span_day(double buy_cost, double width, double uniform) {
    const double weight = uniform * span_weight(buy_cost, width);
    return fmax(1, width - floor(hunch_log1p(-weight) / hunch_log1p(-1 / buy_cost)));
}
