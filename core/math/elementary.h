/* exp and log that give the same bits on every CPU. The C library's do not: it picks fused
 * multiply-add code where the CPU has it. */
#ifndef HUNCH_ELEMENTARY_H
#define HUNCH_ELEMENTARY_H

#define HUNCH_PI 3.14159265358979323846

double hunch_exp(double x);
double hunch_log(double x);
double hunch_expm1(double x);
double hunch_log1p(double x);

/* The whole number that `x` is within rounding error of, or else `x`: 0.07 * 100 means 7. */
double hunch_snap(double x);

#endif
