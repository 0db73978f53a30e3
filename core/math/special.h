/* The special functions behind the CDFs. */
#ifndef HUNCH_SPECIAL_H
#define HUNCH_SPECIAL_H

double hunch_normal_cdf(double z);
/* The regularized lower incomplete gamma function P(a, x), for a > 0. */
double hunch_gamma_cdf(double a, double x);
/* The regularized incomplete beta function I_x(a, b). `rest` is 1 - x, given with its own digits.
 */
double hunch_beta_cdf(double a, double b, double x, double rest);

#endif
