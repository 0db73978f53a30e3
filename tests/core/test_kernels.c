/* Each tuned kernel against its plain version, at every level that this CPU has. */
#include "testing.h"

#include "math/elementary.h"
#include "random/dist.h"

enum { MOST = 1100 };
static const size_t counts[] = {1, 2, 7, 8, 9, 47, 48, 50, 1024, MOST};

#define EACH_LEVEL_AND_COUNT(kernels, count)                                                       \
    for (hunch_level level = HUNCH_PORTABLE; level <= HUNCH_AVX512; level++)                       \
        for (size_t which = 0, (count);                                                            \
             which < sizeof counts / sizeof counts[0] && ((count) = counts[which]); which++)       \
            for (const hunch_kernels *(kernels) = hunch_kernels_up_to(level); (kernels);           \
                 (kernels) = NULL)

static void fill_uniform(double *out, uint64_t seed, double lo, double hi) {
    hunch_rng rng = seeded(seed);
    for (size_t i = 0; i < MOST; i++) {
        out[i] = lo + (hi - lo) * hunch_rng_uniform(&rng);
    }
}

TEST(a_fill_equals_single_draws) {
    for (const hunch_family *family = hunch_families; family->count > 0; family++) {
        const bool chance = family->params[0].kind == HUNCH_PARAM_PROBABILITY;
        hunch_dist dist;
        assert_null(hunch_dist_init(&dist, family->name, (double[]){chance ? 0.3 : 2, 17},
                                    family->required));
        EACH_LEVEL_AND_COUNT(kernels, count) {
            hunch_rng bulk = seeded(count);
            hunch_rng single = bulk;
            double values[MOST];
            hunch_dist_fill_with(kernels, &dist, &bulk, values, count);
            for (size_t i = 0; i < count; i++) {
                assert_true(values[i] == hunch_dist_sample(&dist, &single));
            }
            assert_memory_equal(&bulk, &single, sizeof bulk);
        }
    }
}

TEST(exp_and_log_are_accurate_and_the_same_everywhere) {
    double x[MOST];
    double powers[MOST];
    double logs[MOST];
    fill_uniform(x, 1, -700, 700);
    EACH_LEVEL_AND_COUNT(kernels, count) {
        kernels->exp(x, powers, count);
        kernels->log(powers, logs, count);
        for (size_t i = 0; i < count; i++) {
            assert_true(powers[i] == hunch_exp(x[i]) && logs[i] == hunch_log(powers[i]));
            assert_close(exp(x[i]), powers[i], 3e-16);
            assert_close(log(powers[i]), logs[i], 3e-16);
        }
    }
    assert_true(hunch_exp(0) == 1 && hunch_exp(-INFINITY) == 0 && isinf(hunch_exp(710)) &&
                isnan(hunch_exp(NAN)));
    assert_true(hunch_log(1) == 0 && hunch_log(0) == -INFINITY && isnan(hunch_log(-1)));
    assert_close(log(5e-324), hunch_log(5e-324), 3e-16);
}

TEST(ski_kernels_equal_the_plain_cost) {
    double actual[MOST];
    double predicted[MOST];
    fill_uniform(actual, 2, 0, 300);
    fill_uniform(predicted, 3, 0, 200);
    for (size_t i = 0; i < MOST; i++) {
        actual[i] = floor(actual[i]);
    }
    for (hunch_ski_kind kind = HUNCH_SKI_NAIVE; kind <= HUNCH_SKI_RANDOMIZED; kind++) {
        hunch_ski ski;
        assert_null(hunch_ski_init(&ski, kind, 0.4, 100.5));
        EACH_LEVEL_AND_COUNT(kernels, count) {
            double cost[MOST];
            double opt[MOST];
            double error[MOST];
            hunch_stats plain = {0};
            kernels->ski_costs(&ski, actual, predicted, cost, count);
            kernels->ski_offline(ski.buy_cost, actual, predicted, opt, error, count);
            for (size_t i = 0; i < count; i++) {
                assert_true(cost[i] == hunch_ski_cost(&ski, actual[i], predicted[i]));
                assert_true(opt[i] == hunch_ski_opt(ski.buy_cost, actual[i]) &&
                            error[i] == fabs(actual[i] - predicted[i]));
                hunch_stats_add(&plain, opt[i] > 0 ? cost[i] / opt[i] : 1);
            }
            const hunch_score scores[] = {hunch_kernels_portable.score(cost, opt, count),
                                          kernels->score(cost, opt, count),
                                          kernels->ski_score(&ski, actual, predicted, count)};
            assert_memory_equal(&scores[0], &scores[1], sizeof scores[0]);
            assert_memory_equal(&scores[0], &scores[2], sizeof scores[0]);
            assert_close(plain.mean, scores[0].ratio.mean, 1e-12);
            assert_close(plain.m2, scores[0].ratio.m2, 1e-10);
            assert_true(plain.max == scores[0].ratio.max);
        }
    }
}

TEST(sums_and_searches_are_the_same_everywhere) {
    double a[MOST];
    double b[MOST];
    fill_uniform(a, 4, 1, 1e9);
    fill_uniform(b, 5, -1e9, 1e9);
    EACH_LEVEL_AND_COUNT(kernels, count) {
        assert_true(kernels->mean(b, count) == hunch_kernels_portable.mean(b, count));
        assert_true(kernels->distance(a, b, count) == hunch_kernels_portable.distance(a, b, count));
        assert_int_equal(kernels->find_outside(HUNCH_POSITIVE, a, count), count);
        assert_int_equal(kernels->find_outside(HUNCH_WHOLE, a, count), 0);
        for (size_t at = 0; at < count; at++) {
            const double kept = a[at];
            a[at] = NAN;
            assert_int_equal(kernels->find_outside(HUNCH_REAL, a, count), at);
            a[at] = kept;
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fill_equals_single_draws),
        cmocka_unit_test(exp_and_log_are_accurate_and_the_same_everywhere),
        cmocka_unit_test(ski_kernels_equal_the_plain_cost),
        cmocka_unit_test(sums_and_searches_are_the_same_everywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
