#include "elementary.h"

#define LANES 2
#include "kernels/exp_log.h"

#include <float.h>

double hunch_exp(double x) {
    return lanes_exp(splat(x))[0];
}

double hunch_log(double x) {
    return lanes_log(splat(x))[0];
}

/* Kahan's device, here and below: dividing by the rounded value cancels its rounding error. */
double hunch_expm1(double x) {
    const double rounded = hunch_exp(x);
    if (rounded == 1) {
        return x;
    }
    return fabs(x) > 0.5 ? rounded - 1 : (rounded - 1) * (x / hunch_log(rounded));
}

double hunch_log1p(double x) {
    const double rounded = 1 + x;
    if (rounded == 1 || isinf(x)) {
        return x;
    }
    return hunch_log(rounded) * (x / (rounded - 1));
}

double hunch_snap(double x) {
    const double whole = round(x);
    return fabs(x - whole) <= 4 * DBL_EPSILON * fabs(x) ? whole : x;
}
