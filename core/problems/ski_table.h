/* A ski rule that is a table: the prediction picks a bin, and each bin is a mixture of spans of
 * days. Within a span each day is 1 - 1/b times as likely as the next, as in the paper's Algorithm
 * 3. So a bin's expected cost is piecewise linear in the length of the trip, whatever b is. */
#ifndef HUNCH_SKI_TABLE_H
#define HUNCH_SKI_TABLE_H

#include <stddef.h>

/* From `day` up to the next knot, a trip of x days costs cost + slope * (x - day). */
typedef struct {
    double day, cost, slope;
} hunch_ski_knot;

typedef struct {
    size_t bins;
    const double *edges; /* bin i takes the predictions above edges[i - 1], up to edges[i] */
    size_t stride;       /* knots in each bin: the first is on day 0, and spare ones at infinity */
    const hunch_ski_knot *knots;
} hunch_ski_table;

void hunch_ski_table_costs(const hunch_ski_table *table, const double *actual,
                           const double *predicted, double *out, size_t count);

/* What a span of `width` days is expected to cost from its start, on a trip that outlasts it. */
double hunch_ski_span_cost(double buy_cost, double width);
/* The day of a span, from 1 to `width`, that a uniform draw picks. */
double hunch_ski_span_day(double buy_cost, double width, double uniform);

#endif
