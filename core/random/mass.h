/* Probabilities of single counts, for both samplers and CDFs. They give the same bits everywhere.
 */
#ifndef HUNCH_MASS_H
#define HUNCH_MASS_H

/* log P(X = k), for a whole k that X can be. The mean is above 0, and 0 < p < 1. */
double hunch_log_poisson_mass(double mean, double k);
double hunch_log_binomial_mass(double n, double p, double k);

#endif
