#include "../testing.h"

#include "math/sort.h"
#include "problems/sched_trials.h"

enum { MOST_JOBS = 70, TRIALS = 19, ALGORITHMS = 4 };

/* With few `levels` there are many ties. */
static void fill_levels(hunch_rng *rng, double *out, size_t count, double levels) {
    for (size_t i = 0; i < count; i++) {
        out[i] = ceil(hunch_rng_uniform(rng) * levels) / 7;
    }
}

/* The definition, one completion at a time. */
static void simulate(const double *actual, const double *predicted, size_t count, double lambda,
                     double *ends) {
    double left[MOST_JOBS];
    double now = 0;
    for (size_t j = 0; j < count; j++) {
        left[j] = actual[j];
        ends[j] = -1;
    }
    for (size_t active = count; active > 0; active--) {
        size_t favoured = count;
        for (size_t j = 0; j < count; j++) {
            if (ends[j] < 0 && (favoured == count || predicted[j] < predicted[favoured])) {
                favoured = j;
            }
        }
        const double share = (1 - lambda) / (double)active;
        double step = INFINITY;
        size_t next = 0;
        for (size_t j = 0; j < count; j++) {
            const double time = left[j] / (share + lambda * (j == favoured));
            if (ends[j] < 0 && time < step) {
                step = time;
                next = j;
            }
        }
        for (size_t j = 0; j < count; j++) {
            left[j] -= step * (share + lambda * (j == favoured));
        }
        now += step;
        ends[next] = now;
    }
}

TEST(prr_equals_a_literal_simulation_and_keeps_its_bound) {
    static hunch_entry workspace[3 * MOST_JOBS];
    hunch_rng rng = seeded(1);
    for (size_t round = 0; round < 3000; round++) {
        const size_t count = 1 + round % 40;
        const double lambda = round % 7 < 2 ? (double)(round % 7) : hunch_rng_uniform(&rng);
        double actual[MOST_JOBS];
        double predicted[MOST_JOBS];
        double expected[MOST_JOBS];
        double ends[MOST_JOBS];
        fill_levels(&rng, actual, count, round % 3 ? 1e6 : 4);
        fill_levels(&rng, predicted, count, round % 5 ? 1e6 : 3);
        hunch_jobs jobs;
        hunch_jobs_init(&jobs, actual, round % 11 ? predicted : actual, count, workspace);
        simulate(actual, jobs.predicted, count, lambda, expected);
        const double cost = hunch_sched_cost(&jobs, lambda, ends);
        double sum = 0;
        for (size_t j = 0; j < count; j++) {
            assert_close(expected[j], ends[j], 1e-9);
            sum += expected[j];
        }
        assert_close(sum, cost, 1e-9);
        assert_true(cost / hunch_sched_opt(&jobs) <=
                    hunch_sched_bound(&jobs, lambda) * (1 + 1e-12));
    }
}

static void compare_block(const hunch_kernels *kernels, size_t count, bool fixed, double levels) {
    static const double lambdas[ALGORITHMS] = {0, 0.3, 0.5, 1};
    static hunch_entry workspace[3 * MOST_JOBS];
    static double actual[TRIALS * MOST_JOBS];
    static double predicted[TRIALS * MOST_JOBS];
    double opt[TRIALS];
    double error[TRIALS];
    double costs[ALGORITHMS][TRIALS];
    hunch_rng rng = seeded(count);
    fill_levels(&rng, actual, TRIALS * count, levels);
    fill_levels(&rng, predicted, TRIALS * count, levels);
    for (size_t i = 0; levels < 3 && i < TRIALS * count; i++) { /* values a few ulps apart */
        actual[i] += ceil(hunch_rng_uniform(&rng) * 40) * 0x1p-54;
        predicted[i] =
            (i % 3 ? -1 : 1) * (predicted[i] + ceil(hunch_rng_uniform(&rng) * 40) * 0x1p-54);
    }
    for (size_t i = count; fixed && i < TRIALS * count; i++) {
        actual[i] = actual[i - count];
    }
    hunch_sched_loop loop;
    hunch_sched_loop_init(&loop, kernels, count, fixed ? actual : NULL, workspace);
    hunch_sched_trials(
        &loop, &(hunch_sched_block){TRIALS, ALGORITHMS, actual, predicted, lambdas, opt, error,
                                    (double *[]){costs[0], costs[1], costs[2], costs[3]}});
    for (size_t t = 0; t < TRIALS; t++) {
        hunch_jobs jobs;
        hunch_jobs_init(&jobs, actual + t * count, predicted + t * count, count, workspace);
        assert_true(opt[t] == hunch_sched_opt(&jobs));
        for (size_t a = 0; a < ALGORITHMS; a++) {
            assert_true(costs[a][t] == hunch_sched_cost(&jobs, lambdas[a], NULL));
        }
    }
}

TEST(the_batched_loop_gives_the_bits_of_the_plain_one) {
    for (hunch_level level = HUNCH_PORTABLE; level <= HUNCH_AVX512; level++) {
        for (size_t count = 1; count <= MOST_JOBS; count++) {
            for (int variant = 0; variant < 6; variant++) {
                compare_block(hunch_kernels_up_to(level), count, variant % 2,
                              (double[]){2, 5, 1e9}[variant / 2]);
            }
        }
    }
}

TEST(the_sort_is_stable_on_awkward_keys) {
    enum { COUNT = 50000 };
    static double keys[COUNT];
    static hunch_entry sorted[2 * COUNT];
    hunch_rng rng = seeded(2);
    for (size_t i = 0; i < COUNT; i++) {
        const double u = hunch_rng_uniform(&rng);
        const double kinds[] = {u, -exp(1400 * u - 700), 1 + floor(u * 99) * 0x1p-52,
                                u < 0.5 ? 0.0 : -0.0, INFINITY};
        keys[i] = kinds[i % 5];
    }
    hunch_sort(keys, COUNT, sorted, sorted + COUNT);
    for (size_t i = 1; i < COUNT; i++) {
        assert_true(sorted[i].key == keys[sorted[i].index]);
        assert_true(sorted[i - 1].key < sorted[i].key ||
                    (sorted[i - 1].key == sorted[i].key && sorted[i - 1].index < sorted[i].index));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(prr_equals_a_literal_simulation_and_keeps_its_bound),
        cmocka_unit_test(the_batched_loop_gives_the_bits_of_the_plain_one),
        cmocka_unit_test(the_sort_is_stable_on_awkward_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
