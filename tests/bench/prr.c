/* prr JOBS prints the seconds of PRR, sorts included, and of two qsorts of the same lists. */
#include "clock.h"
#include "hunch.h"

#include <stdio.h>
#include <stdlib.h>

static int compare(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(int argc, char **argv) {
    const size_t count = argc > 1 ? strtoul(argv[1], NULL, 10) : 1;
    double *actual = malloc(2 * count * sizeof *actual + hunch_jobs_size(count));
    if (!actual) {
        return 1;
    }
    double *predicted = actual + count;
    hunch_rng rng;
    hunch_dist lengths;
    hunch_dist noise;
    hunch_rng_seed(&rng, 1, 0, 0);
    hunch_dist_init(&lengths, "pareto", (double[]){1.1}, 1);
    hunch_dist_init(&noise, "normal", (double[]){0, 10}, 2);
    for (size_t job = 0; job < count; job++) {
        actual[job] = hunch_dist_sample(&lengths, &rng);
        predicted[job] = actual[job] + hunch_dist_sample(&noise, &rng);
    }
    const double began = seconds_now();
    hunch_jobs jobs;
    hunch_jobs_init(&jobs, actual, predicted, count, predicted + count);
    const double ratio = hunch_sched_cost(&jobs, 0.5, NULL) / hunch_sched_opt(&jobs);
    const double scheduled = seconds_now();
    qsort(actual, count, sizeof *actual, compare);
    qsort(predicted, count, sizeof *predicted, compare);
    printf("%.4f\n%.6f %.6f\n", ratio, scheduled - began, seconds_now() - scheduled);
    free(actual);
    return 0;
}
