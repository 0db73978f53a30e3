#include "mass.h"

#include "math/elementary.h"

/* Arranged so that nothing large cancels at a large mean. */
double hunch_log_poisson_mass(double mean, double k) {
    if (k < 16) {
        double factorial = 1;
        for (int i = 2; i <= (int)k; i++) {
            factorial *= i;
        }
        return k * hunch_log(mean) - mean - hunch_log(factorial);
    }
    const double stirling = (1 / 12. - (1 / 360. - 1 / (1260 * k * k)) / (k * k)) / k;
    return (k - mean) - k * hunch_log1p((k - mean) / mean) - 0.5 * hunch_log(2 * HUNCH_PI * k) -
           stirling;
}

/* A binomial is one of two Poisson counts, given that they sum to n. */
double hunch_log_binomial_mass(double n, double p, double k) {
    return hunch_log_poisson_mass(n * p, k) + hunch_log_poisson_mass(n * (1 - p), n - k) -
           hunch_log_poisson_mass(n, n);
}
