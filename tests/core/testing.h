#ifndef HUNCH_TESTING_H
#define HUNCH_TESTING_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "kernels/kernels.h"

#define TEST(name) static void name(__attribute__((unused)) void **state)
#define assert_close(expected, actual, tolerance)                                                  \
    assert_true(fabs((expected) - (actual)) <= (tolerance)*fabs(expected))

static inline hunch_rng seeded(uint64_t seed) {
    hunch_rng rng;
    hunch_rng_seed(&rng, seed, 0, 0);
    return rng;
}

#endif
