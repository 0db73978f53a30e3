/* The usual power series and continued fractions, each on the side where it converges quickly. */
#include "special.h"

#include "elementary.h"

#include <math.h>

enum { MAX_TERMS = 1000000 };

double hunch_normal_cdf(double z) {
    return 0.5 * erfc(-z / sqrt(2));
}

/* b0 + a1/(b1 + a2/(b2 + ...)), evaluated forwards by Lentz's method. */
typedef struct {
    double value, above, below;
} fraction;

static double nonzero(double x) {
    return x == 0 ? 1e-300 : x;
}

static fraction start_fraction(double b0) {
    return (fraction){nonzero(b0), nonzero(b0), 0};
}

/* Returns whether the term still changed the value. */
static int extend(fraction *f, double a, double b) {
    f->below = 1 / nonzero(b + a * f->below);
    f->above = nonzero(b + a / f->above);
    f->value *= f->above * f->below;
    return fabs(f->above * f->below - 1) > 1e-15;
}

/* x^a e^-x / Gamma(a), by Stirling's series where its three logarithms would cancel. */
static double gamma_factor(double a, double x) {
    if (a < 1000) {
        return exp(a * log(x) - x - lgamma(a));
    }
    const double t = (x - a) / a;
    return sqrt(a / (2 * HUNCH_PI)) * exp(a * (log1p(t) - t) - (1 - 1 / (30 * a * a)) / (12 * a));
}

double hunch_gamma_cdf(double a, double x) {
    if (x <= 0 || isinf(x)) {
        return x > 0;
    }
    if (a > 1e9) { /* Wilson and Hilferty's cube root is good to 1e-11 here */
        return hunch_normal_cdf((expm1(log1p((x - a) / a) / 3) + 1 / (9 * a)) * 3 * sqrt(a));
    }
    if (x < a + 1) {
        double term = 1 / a;
        double sum = term;
        for (int n = 1; n < MAX_TERMS && term > sum * 1e-17; n++) {
            term *= x / (a + n);
            sum += term;
        }
        return gamma_factor(a, x) * sum;
    }
    fraction f = start_fraction(x + 1 - a);
    for (int n = 1; n < MAX_TERMS && extend(&f, n * (a - n), x + 2 * n + 1 - a); n++) {
    }
    return 1 - gamma_factor(a, x) / f.value;
}

/* Converges quickly for x below the mean. */
static double lower_beta(double a, double b, double x, double rest) {
    fraction f = start_fraction(1);
    for (int m = 0; m < MAX_TERMS; m++) {
        const double n = a + 2 * m;
        const int moved = extend(&f, -(a + m) * (a + b + m) * x / (n * (n + 1)), 1);
        if (!(moved | extend(&f, (m + 1) * (b - m - 1) * x / ((n + 1) * (n + 2)), 1))) {
            break;
        }
    }
    return exp(lgamma(a + b) - lgamma(a) - lgamma(b) + a * log(x) + b * log(rest)) / (a * f.value);
}

double hunch_beta_cdf(double a, double b, double x, double rest) {
    if (x <= 0 || rest <= 0) {
        return x > 0;
    }
    return x < (a + 1) / (a + b + 2) ? lower_beta(a, b, x, rest) : 1 - lower_beta(b, a, rest, x);
}
