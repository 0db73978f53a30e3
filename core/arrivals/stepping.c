#include "stepping.h"

#include "carve.h"
#include "math/vec.h"

#include <string.h>

enum { MAX_IDLE_STEPS = 10000, IDLE_STEPS_PER_JOB = 2 };

size_t hunch_stepper_size(size_t jobs, size_t parts) {
    const size_t each_part = sizeof(hunch_part) + jobs * (sizeof(hunch_service) + sizeof(double));
    return parts * each_part + jobs * (sizeof(hunch_service) + 3 * sizeof(double) + sizeof(size_t));
}

static double *zeros(char **memory, size_t count) {
    return memset(hunch_carve(memory, count, sizeof(double)), 0, count * sizeof(double));
}

void hunch_stepper_init(hunch_stepper *stepper, const hunch_workload *workload,
                        const double *speeds, size_t parts, double *completions, void *workspace) {
    const size_t count = workload->jobs.count;
    char *memory = workspace;
    *stepper =
        (hunch_stepper){.line = hunch_timeline_start(workload, completions), .part_count = parts};
    stepper->parts = hunch_carve(&memory, parts, sizeof(hunch_part));
    for (size_t p = 0; p < parts; p++) {
        stepper->parts[p] = (hunch_part){.speed = speeds[p]};
        stepper->parts[p].served = hunch_carve(&memory, count, sizeof(hunch_service));
        stepper->parts[p].received = zeros(&memory, count);
    }
    stepper->served = hunch_carve(&memory, count, sizeof(hunch_service));
    stepper->length = zeros(&memory, count);
    stepper->left = zeros(&memory, count);
    stepper->total_rate = zeros(&memory, count);
    stepper->ended = hunch_carve(&memory, count, sizeof(size_t));
}

/* Stored results of the paper's own case have the digits of a plain clock and of hunch_sum. */
static bool is_plain(const hunch_stepper *stepper) {
    return !stepper->line.jobs.release && !stepper->line.jobs.weight;
}

double hunch_stepper_now(const hunch_stepper *stepper) {
    return hunch_wide_value(stepper->line.now);
}

double hunch_stepper_cost(const hunch_stepper *stepper) {
    const hunch_timeline *line = &stepper->line;
    if (is_plain(stepper)) {
        return hunch_sum(line->completions, line->jobs.count);
    }
    return hunch_wide_value(line->cost);
}

static void wake_all(hunch_stepper *stepper) {
    for (size_t p = 0; p < stepper->part_count; p++) {
        stepper->parts[p].left = 0;
    }
}

static void admit_jobs(hunch_stepper *stepper) {
    size_t job = 0;
    while (hunch_timeline_admit(&stepper->line, &job)) {
        const size_t rank = stepper->line.released - 1;
        stepper->length[rank] = stepper->line.jobs.actual[job];
        stepper->left[rank] = stepper->length[rank];
    }
}

/* Asks the parts that are due, and returns the time until the next one is. */
static double ask_parts(hunch_stepper *stepper) {
    double soonest = INFINITY;
    stepper->waker = 0;
    for (size_t p = 0; p < stepper->part_count; p++) {
        if (stepper->parts[p].left <= 0) {
            stepper->ask(stepper, p);
        }
        if (stepper->parts[p].left < soonest) {
            soonest = stepper->parts[p].left;
            stepper->waker = p;
        }
    }
    return soonest;
}

/* Each job's rate from all parts. */
static const hunch_service *total_rates(hunch_stepper *stepper, size_t *count) {
    if (stepper->part_count == 1) {
        *count = stepper->parts[0].served_count;
        return stepper->parts[0].served;
    }
    *count = 0;
    for (size_t p = 0; p < stepper->part_count; p++) {
        const hunch_part *part = &stepper->parts[p];
        for (size_t i = 0; i < part->served_count; i++) {
            const hunch_service each = part->served[i];
            if (stepper->total_rate[each.rank] == 0) {
                stepper->served[(*count)++].rank = each.rank;
            }
            stepper->total_rate[each.rank] += each.rate;
        }
    }
    for (size_t i = 0; i < *count; i++) {
        hunch_service *each = &stepper->served[i];
        each->rate = stepper->total_rate[each->rank];
        stepper->total_rate[each->rank] = 0;
    }
    return stepper->served;
}

static void credit_parts(hunch_stepper *stepper, double elapsed) {
    for (size_t p = 0; p < stepper->part_count; p++) {
        hunch_part *part = &stepper->parts[p];
        for (size_t i = 0; i < part->served_count; i++) {
            part->received[part->served[i].rank] += part->served[i].rate * elapsed;
        }
        part->left -= elapsed;
    }
}

static void end_job(hunch_stepper *stepper, size_t rank) {
    stepper->left[rank] = 0;
    stepper->ended[stepper->line.ended] = rank;
    hunch_job job;
    hunch_job_read(&job, &stepper->line.jobs, hunch_timeline_job(&stepper->line, rank));
    hunch_timeline_end(&stepper->line, &job);
    if (stepper->part_count == 1) { /* so that rounding cannot make a job seem to end early */
        stepper->parts[0].received[rank] = stepper->length[rank];
    }
}

/* Runs until a job ends or is released, or a duration runs out. Returns false if none ever will. */
static bool take_step(hunch_stepper *stepper) {
    double soonest = ask_parts(stepper);
    double its_length = 0;
    size_t count = 0;
    const hunch_service *served = total_rates(stepper, &count);
    for (size_t i = 0; i < count; i++) {
        const double time = stepper->left[served[i].rank] / served[i].rate;
        if (time < soonest) {
            soonest = time;
            its_length = stepper->length[served[i].rank];
        }
    }
    const double elapsed = hunch_timeline_advance(&stepper->line, soonest, its_length);
    if (elapsed == INFINITY) {
        return false;
    }
    if (is_plain(stepper)) {
        stepper->line.now.low = 0;
    }
    credit_parts(stepper, elapsed);
    stepper->idle_steps++;
    for (size_t i = 0; i < count; i++) {
        const size_t rank = served[i].rank;
        const double before = stepper->left[rank];
        const double left = before - served[i].rate * elapsed;
        if (hunch_timeline_is_spent(&stepper->line, left, stepper->length[rank]) ||
            before / served[i].rate <= elapsed) {
            end_job(stepper, rank);
        } else if (left < before) {
            stepper->left[rank] = left;
            stepper->idle_steps = 0;
        }
    }
    return true;
}

hunch_steps_outcome hunch_stepper_run(hunch_stepper *stepper) {
    hunch_timeline *line = &stepper->line;
    size_t steps = 0;
    size_t steps_since_event = 0;
    while (line->ended < line->jobs.count) {
        const size_t events = line->released + line->ended;
        if (line->ended == line->released) {
            hunch_timeline_advance(line, INFINITY, 0);
        } else if (take_step(stepper)) {
            steps++;
            steps_since_event++;
        } else {
            return HUNCH_STEPS_STALLED;
        }
        admit_jobs(stepper);
        if (line->released + line->ended > events) {
            wake_all(stepper);
            stepper->idle_steps = 0;
            steps_since_event = 0;
        }
        if (steps > stepper->max_steps) {
            return HUNCH_STEPS_TOO_MANY;
        }
        if (stepper->idle_steps > MAX_IDLE_STEPS + IDLE_STEPS_PER_JOB * line->jobs.count) {
            return HUNCH_STEPS_IDLE;
        }
        if (steps_since_event > HUNCH_MAX_STEPS_BETWEEN_EVENTS) {
            return HUNCH_STEPS_TINY;
        }
    }
    return HUNCH_STEPS_DONE;
}
