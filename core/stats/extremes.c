#include "extremes.h"

#include <math.h>

enum { LANES = 8, CHUNK = 64 };

static double greater(double a, double b) {
    return a > b ? a : b;
}

/* The greatest distance in one chunk, in loops that the compiler can turn into vector code. */
static double chunk_distance(const double *x, const double *y, double ratio) {
    double distances[CHUNK];
    for (size_t i = 0; i < CHUNK; i++) {
        distances[i] = fabs(x[i] - ratio * y[i]);
    }
    for (size_t half = CHUNK / 2; half > 0; half /= 2) {
        for (size_t i = 0; i < half; i++) {
            distances[i] = greater(distances[i], distances[half + i]);
        }
    }
    return distances[0];
}

double hunch_greatest(const double *values, size_t count) {
    double lanes[LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
        lanes[lane] = -INFINITY;
    }
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            lanes[lane] = greater(lanes[lane], values[i + lane]);
        }
    }
    double greatest = -INFINITY;
    for (; i < count; i++) {
        greatest = greater(greatest, values[i]);
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        greatest = greater(greatest, lanes[lane]);
    }
    return greatest;
}

size_t hunch_furthest_pair(const double *x, const double *y, double ratio, size_t count) {
    size_t at = 0;
    double furthest = 0;
    for (size_t first = 0; first < count; first += CHUNK) {
        if (first + CHUNK <= count && chunk_distance(x + first, y + first, ratio) <= furthest) {
            continue;
        }
        for (size_t i = first; i < count && i < first + CHUNK; i++) {
            const double distance = fabs(x[i] - ratio * y[i]);
            if (distance > furthest) {
                furthest = distance;
                at = i;
            }
        }
    }
    return at;
}
