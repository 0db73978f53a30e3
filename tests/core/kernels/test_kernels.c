/* Each tuned kernel against its plain version, at every level that this CPU has. */
#include "../testing.h"

#include "math/elementary.h"
#include "math/sort.h"
#include "problems/sched_group.h"
#include "problems/ski_guide.h"
#include "random/rng.h"
#include "random/stream.h"

#include <float.h>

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

/* The usual value for a parameter, unless it is a probability. */
static double param_for(const hunch_family *family, size_t index, double usual) {
    return family->params[index].kind == HUNCH_PARAM_PROBABILITY ? 0.3 : usual;
}

TEST(a_fill_equals_single_draws) {
    for (const hunch_family *family = hunch_families; family->count > 0; family++) {
        const double params[] = {param_for(family, 0, 2), param_for(family, 1, 17)};
        hunch_dist dist;
        assert_null(hunch_dist_init(&dist, family->name, params, family->required));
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

TEST(shared_draws_equal_a_fill) {
    for (const hunch_family *family = hunch_families; family->count > 0; family++) {
        const double params[] = {param_for(family, 0, 3), param_for(family, 1, 17), 40};
        for (size_t given = family->required; given <= family->count; given++) {
            hunch_dist dist;
            assert_null(hunch_dist_init(&dist, family->name, params, given));
            const hunch_scaled scaled = hunch_standardize(&dist);
            EACH_LEVEL_AND_COUNT(kernels, count) {
                uint64_t words[MOST];
                double draws[MOST];
                double room[MOST];
                double plain[MOST];
                hunch_rng rng = seeded(count);
                hunch_stream stream = {.kernels = kernels, .words = words, .draws = draws};
                hunch_stream_start(&stream, rng, count);
                const double *shared = hunch_stream_scaled(&stream, &scaled, room);
                hunch_dist_fill(&dist, &rng, plain, count);
                assert_memory_equal(plain, shared, count * sizeof(double));
                const hunch_rng end = hunch_stream_end(&stream);
                assert_memory_equal(&rng, &end, sizeof rng);
            }
        }
    }
}

TEST(noise_kernels_equal_plain_arithmetic) {
    double actual[MOST];
    double draws[MOST];
    uint64_t words[MOST];
    fill_uniform(actual, 6, 0, 300);
    fill_uniform(draws, 7, -3, 3);
    hunch_rng rng = seeded(8);
    hunch_kernels_portable.bits(&rng, words, MOST);
    const double probability = hunch_unit(words[0]);
    EACH_LEVEL_AND_COUNT(kernels, count) {
        double sums[MOST];
        double products[MOST];
        double replaced[MOST];
        kernels->perturb(HUNCH_ADD, actual, 0.1, 7.7, draws, sums, count);
        kernels->perturb(HUNCH_MULTIPLY, actual, 0.1, 7.7, draws, products, count);
        kernels->replace(words, probability, actual, draws, replaced, count);
        for (size_t i = 0; i < count; i++) {
            assert_true(sums[i] == actual[i] + (0.1 + 7.7 * draws[i]));
            assert_true(products[i] == actual[i] * (0.1 + 7.7 * draws[i]));
            assert_true(replaced[i] == (hunch_unit(words[i]) < probability ? draws[i] : actual[i]));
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
            const hunch_score scores[] = {
                hunch_kernels_portable.score(cost, opt, NULL, count),
                kernels->score(cost, opt, NULL, count),
                kernels->ski_score_costs(ski.buy_cost, actual, cost, count),
                kernels->ski_score(&ski, actual, predicted, count)};
            assert_memory_equal(&scores[0], &scores[1], sizeof scores[0]);
            assert_memory_equal(&scores[0], &scores[2], sizeof scores[0]);
            assert_memory_equal(&scores[0], &scores[3], sizeof scores[0]);
            assert_true(kernels->ski_mean_opt(ski.buy_cost, actual, count) ==
                        kernels->mean(opt, count));
            assert_close(plain.mean, scores[0].ratio.mean, 1e-12);
            assert_close(plain.m2, scores[0].ratio.m2, 1e-10);
            assert_true(plain.max == scores[0].ratio.max);
        }
    }
}

TEST(picking_among_outcomes_equals_scoring) {
    static double lists[4][MOST + HUNCH_GROUP];
    const hunch_ski_outcomes outcomes = {lists[0], lists[1], lists[2], lists[3]};
    double actual[MOST];
    double predicted[MOST];
    hunch_ski ski;
    assert_null(hunch_ski_init(&ski, HUNCH_SKI_RANDOMIZED, 0.4, 10));
    EACH_LEVEL_AND_COUNT(kernels, count) {
        fill_uniform(actual, count, 0, 30);
        fill_uniform(predicted, count + 1, 0, 20);
        for (size_t i = 0; i < MOST; i++) {
            actual[i] = floor(actual[i]);
            predicted[i] = floor(predicted[i] * 3) / 3;
        }
        double opt[MOST];
        double error[MOST];
        uint8_t sides[MOST];
        kernels->ski_offline(ski.buy_cost, actual, predicted, opt, error, count);
        assert_true(kernels->ski_sides(ski.buy_cost, actual, predicted, sides, count) ==
                    kernels->mean(error, count));
        kernels->ski_outcomes(&ski, actual, &outcomes, count);
        const hunch_score picked = kernels->ski_pick(&outcomes, sides, count);
        const hunch_score scored = kernels->ski_score(&ski, actual, predicted, count);
        assert_memory_equal(&scored, &picked, sizeof scored);
    }
}

/* Edges and days grow by this factor, so with a large one most of them crowd into one slot. */
static void compare_guide(size_t bins, size_t stride, double growth) {
    enum { MOST_BINS = 40, MOST_KNOTS = 12 };
    static uint32_t workspace[1 << 16];
    double edges[MOST_BINS];
    hunch_ski_knot knots[MOST_BINS * MOST_KNOTS];
    for (size_t bin = 0; bin < bins; bin++) {
        edges[bin] = pow(growth, (double)bin) - 5;
        double day = 0;
        for (size_t i = 0; i < stride; i++) {
            const bool is_spare = i > 0 && i + bin % 3 >= stride;
            knots[bin * stride + i] = (hunch_ski_knot){
                .day = is_spare ? INFINITY : day, .cost = (double)(1000 * bin + i), .slope = 0.3};
            day = floor(day * growth) + 1 + (double)(bin % 4);
        }
    }
    const hunch_ski_table table = {bins, edges, stride, knots};
    assert_true(hunch_ski_guide_size(&table) <= sizeof workspace);
    double actual[MOST];
    double predicted[MOST];
    double plain[MOST];
    hunch_rng rng = seeded(bins);
    for (size_t i = 0; i < MOST; i++) { /* on each edge and knot, and to either side */
        const double edge = edges[hunch_rng_next(&rng) % bins];
        const double day = fmin(1e300, knots[hunch_rng_next(&rng) % (bins * stride)].day);
        const double beside[] = {edge, nextafter(edge, INFINITY), edge - 0.01, 1e308, -1e308};
        predicted[i] = beside[i % 5];
        actual[i] = fmax(0, day + (double)(i % 3) - 1);
    }
    hunch_ski_table_costs(&table, actual, predicted, plain, MOST);
    EACH_LEVEL_AND_COUNT(kernels, count) {
        double guided[MOST];
        const hunch_ski_guide guide = hunch_ski_guide_make(kernels, &table, workspace);
        hunch_ski_guide_costs(kernels, &guide, actual, predicted, guided, count);
        assert_memory_equal(plain, guided, count * sizeof(double));
    }
}

TEST(a_guide_finds_what_the_plain_search_does) {
    const size_t bins[] = {1, 2, 3, 40};
    const size_t strides[] = {1, 2, 12};
    for (size_t b = 0; b < sizeof bins / sizeof bins[0]; b++) {
        for (size_t s = 0; s < sizeof strides / sizeof strides[0]; s++) {
            compare_guide(bins[b], strides[s], 1.1);
            compare_guide(bins[b], strides[s], 9);
        }
    }
}

TEST(the_network_orders_awkward_keys_as_the_plain_sort_does) {
    static const double awkward[] = {
        0,        -0.0,      5e-324, -5e-324,     DBL_MIN, -DBL_MIN,     DBL_MAX,     -DBL_MAX,
        INFINITY, -INFINITY, 1,      1 + 0x1p-52, -1,      -1 - 0x1p-52, 1 + 0x1p-46, 2.5};
    hunch_rng rng = seeded(9);
    for (size_t rows = 1; rows <= HUNCH_SHORT_LIST; rows++) {
        double lists[HUNCH_GROUP * HUNCH_SHORT_LIST];
        for (size_t i = 0; i < HUNCH_GROUP * rows; i++) {
            lists[i] = awkward[hunch_rng_next(&rng) % (sizeof awkward / sizeof awkward[0])];
        }
        hunch_network network;
        hunch_network_init(&network, rows);
        for (hunch_level level = HUNCH_PORTABLE; level <= HUNCH_AVX512; level++) {
            hunch_columns columns;
            hunch_kernels_up_to(level)->order_lists(&network, lists, &columns);
            for (size_t t = 0; t < HUNCH_GROUP; t++) {
                hunch_entry sorted[2 * HUNCH_SHORT_LIST];
                hunch_sort(lists + t * rows, rows, sorted, sorted + rows);
                for (size_t row = 0; row < rows; row++) {
                    assert_int_equal(sorted[row].index, columns.index[row][t]);
                }
            }
        }
    }
}

TEST(moments_equal_those_of_a_plain_loop) {
    double x[MOST];
    double y[MOST];
    fill_uniform(x, 6, 1, 9);
    fill_uniform(y, 7, 2, 5);
    EACH_LEVEL_AND_COUNT(kernels, count) {
        const hunch_moments of_y = kernels->moments(y, count);
        const hunch_pair pair = kernels->pair(x, kernels->mean(x, count), y, of_y, count);
        const double ratio = pair.x.mean / pair.y.mean;
        double least = INFINITY;
        double greatest = 0;
        double m2 = 0;
        double products = 0;
        double furthest = 0;
        for (size_t i = 0; i < count; i++) {
            least = fmin(least, x[i]);
            greatest = fmax(greatest, x[i]);
            m2 += (x[i] - pair.x.mean) * (x[i] - pair.x.mean);
            products += (x[i] - pair.x.mean) * (y[i] - pair.y.mean);
            furthest = fmax(furthest, fabs(x[i] - ratio * y[i]));
        }
        assert_true(pair.x.count == (double)count && pair.x.min == least && pair.x.max == greatest);
        assert_close(m2 + 1, pair.x.m2 + 1, 1e-13);
        assert_close(products + 100, pair.products + 100, 1e-13);
        assert_true(fabs(pair.outlier_x - ratio * pair.outlier_y) == furthest);
        const hunch_moments of_x = hunch_kernels_portable.moments(x, count);
        const hunch_pair portable = hunch_kernels_portable.pair(
            x, of_x.mean, y, hunch_kernels_portable.moments(y, count), count);
        assert_memory_equal(&of_x, &pair.x, sizeof of_x);
        assert_memory_equal(&portable, &pair, sizeof pair);
    }
}

TEST(ratios_are_one_where_both_are_zero) {
    double x[MOST];
    double y[MOST];
    double alone[MOST];
    double scored[MOST];
    fill_uniform(x, 6, 1, 9);
    fill_uniform(y, 7, 2, 5);
    x[0] = y[0] = 0;
    EACH_LEVEL_AND_COUNT(kernels, count) {
        kernels->ratios(x, y, alone, count);
        kernels->score(x, y, scored, count);
        for (size_t i = 0; i < count; i++) {
            assert_true(alone[i] == (i == 0 ? 1 : x[i] / y[i]) && scored[i] == alone[i]);
        }
    }
}

TEST(choices_gaps_and_comparisons_equal_plain_loops) {
    double a[MOST];
    double b[MOST];
    double mask[MOST];
    double chosen[MOST];
    double gaps[MOST];
    const double seven = 7;
    fill_uniform(a, 4, 2, 9);
    fill_uniform(b, 5, 0, 3);
    for (size_t i = 0; i < MOST; i++) {
        mask[i] = i % 5 == 0 ? NAN : (double)(i % 3);
    }
    EACH_LEVEL_AND_COUNT(kernels, count) {
        kernels->choices(mask, (hunch_operand){a, 1}, (hunch_operand){&seven, 0}, chosen, count);
        kernels->gaps(a, b, gaps, count);
        size_t below = count;
        for (size_t i = count; i-- > 0;) {
            assert_true(chosen[i] == (mask[i] == 0 ? 7 : a[i]) && gaps[i] == fabs(a[i] - b[i]));
            below = 2 * a[i] < 2.5 * b[i] ? i : below;
        }
        assert_int_equal(kernels->find_below(a, b, 2, 2.5, count), below);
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
        cmocka_unit_test(shared_draws_equal_a_fill),
        cmocka_unit_test(noise_kernels_equal_plain_arithmetic),
        cmocka_unit_test(picking_among_outcomes_equals_scoring),
        cmocka_unit_test(a_guide_finds_what_the_plain_search_does),
        cmocka_unit_test(the_network_orders_awkward_keys_as_the_plain_sort_does),
        cmocka_unit_test(moments_equal_those_of_a_plain_loop),
        cmocka_unit_test(ratios_are_one_where_both_are_zero),
        cmocka_unit_test(choices_gaps_and_comparisons_equal_plain_loops),
        cmocka_unit_test(sums_and_searches_are_the_same_everywhere),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
