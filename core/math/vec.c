#include "vec.h"

#include <math.h>

/* Knuth's two-sum: `lost` gains exactly what rounding took from `sum`. */
static void add_exactly(double *sum, double *lost, double x) {
    const double rounded = *sum + x;
    const double taken = rounded - *sum;
    *lost += (*sum - (rounded - taken)) + (x - taken);
    *sum = rounded;
}

static double corrected(double sum, double lost) {
    return isfinite(sum) ? sum + lost : sum;
}

double hunch_sum(const double *x, size_t count) {
    double sum = 0;
    double lost = 0;
    for (size_t i = 0; i < count; i++) {
        add_exactly(&sum, &lost, x[i]);
    }
    return corrected(sum, lost);
}

void hunch_cumsum(const double *x, double *out, size_t count) {
    double sum = 0;
    double lost = 0;
    for (size_t i = 0; i < count; i++) {
        add_exactly(&sum, &lost, x[i]);
        out[i] = corrected(sum, lost);
    }
}

void hunch_sum_by(const double *x, const double *groups, size_t count, double *out, double *spare,
                  size_t group_count) {
    for (size_t g = 0; g < group_count; g++) {
        out[g] = spare[g] = 0;
    }
    for (size_t i = 0; i < count; i++) {
        const size_t g = (size_t)groups[i] - 1;
        add_exactly(&out[g], &spare[g], x[i]);
    }
    for (size_t g = 0; g < group_count; g++) {
        out[g] = corrected(out[g], spare[g]);
    }
}

void hunch_filter(const double *x, double feedback, double before, double *out, size_t count) {
    for (size_t i = 0; i < count; i++) {
        out[i] = before = x[i] + feedback * before;
    }
}

size_t hunch_drop_repeats(double *x, size_t count) {
    size_t kept = count > 0;
    for (size_t i = 1; i < count; i++) {
        x[kept] = x[i];
        kept += x[kept] != x[kept - 1];
    }
    return kept;
}

void hunch_count_below(const double *sorted, size_t count, const double *queries, double *out,
                       size_t query_count) {
    size_t low = 0;
    for (size_t q = 0; q < query_count; q++) {
        if (low > 0 && sorted[low - 1] >= queries[q]) {
            low = 0;
        }
        /* Gallop from the last answer, then bisect. */
        size_t high = low;
        for (size_t step = 1; high < count && sorted[high] < queries[q]; step *= 2) {
            low = high + 1;
            high = step < count - high ? high + step : count;
        }
        while (low < high) {
            const size_t middle = low + (high - low) / 2;
            if (sorted[middle] < queries[q]) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        out[q] = (double)low;
    }
}
