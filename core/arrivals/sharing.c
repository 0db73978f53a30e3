/* Preferential round-robin with releases, weights and m machines (Lindermayr and Megow).
 *
 * Most jobs run at a rate in proportion to their weight. They are in a pool, whose virtual time is
 * the work given to each unit of weight, so a job's end in that time, its tag, is known when it
 * joins. The others are kept apart, and are visited at each event: the m that SPJF favours, and the
 * m - 1 heaviest, whose share may be capped at one machine.
 *
 * A ticket stays in its heap when its job moves on, and is dropped when it reaches the top. */
#include "ranking.h"
#include "simulators.h"
#include "timeline.h"

/* A wide sum loses a term that is this much smaller, so the pool then starts afresh. */
#define TOO_SMALL 0x1p-60

enum { POOLED = 1, FAVOURED = 2, HEAVY = 4, ENDED = 8 };
enum { POOL_TICKETS = 2 }; /* a release sends at most one job to the pool from each ranking */

typedef struct {
    size_t job;
    double left, weight, rate;
} apart_job;

typedef struct {
    hunch_heap tags;
    size_t count;
    hunch_wide time, weight;
    double peak_weight;
    double speed; /* of its time */
} job_pool;

typedef struct {
    hunch_timeline line;
    double lambda;
    job_pool pool;
    hunch_ranking favoured, heavy;
    apart_job *apart;
    size_t apart_count;
    hunch_wide *tag; /* of each pooled job */
    uint8_t *state;  /* of each released job */
} simulation;

size_t hunch_sharing_size(size_t count) {
    enum { RANKING_TICKETS = 4 }; /* two lists in each of the two */
    return count * (sizeof(apart_job) + (POOL_TICKETS + RANKING_TICKETS) * sizeof(hunch_ticket) +
                    sizeof(hunch_wide) + sizeof(uint8_t));
}

static double weight_of(const simulation *sim, size_t job) {
    return hunch_weight_of(&sim->line.jobs, job);
}

/* ---- The pool ---- */

/* Tags that round to one double are ordered by what was rounded off, which is below 2^-53 of it. */
static hunch_ticket ticket_of_tag(size_t job, hunch_wide tag) {
    const double rest = tag.low / tag.high * 0x1p53;
    const uint32_t tie = fabs(rest) <= 1 ? (uint32_t)((rest + 1) * 0x1p30) : 0;
    return (hunch_ticket){tag.high, tie, (uint32_t)job};
}

static bool is_current(const simulation *sim, hunch_ticket ticket) {
    return (sim->state[ticket.job] & POOLED) && sim->tag[ticket.job].high == ticket.key;
}

static double left_in_pool(const simulation *sim, size_t job) {
    return hunch_wide_minus(sim->tag[job], sim->pool.time) * weight_of(sim, job);
}

static void join_pool(simulation *sim, const apart_job *each) {
    job_pool *pool = &sim->pool;
    const hunch_wide tag = hunch_wide_tidy(hunch_wide_plus(pool->time, each->left / each->weight));
    sim->tag[each->job] = tag;
    sim->state[each->job] = POOLED;
    hunch_heap_push(&pool->tags, ticket_of_tag(each->job, tag));
    pool->count++;
    pool->weight = hunch_wide_tidy(hunch_wide_plus(pool->weight, each->weight));
    if (pool->weight.high > pool->peak_weight) {
        pool->peak_weight = pool->weight.high;
    }
}

static void leave_pool(simulation *sim, size_t job) {
    job_pool *pool = &sim->pool;
    sim->state[job] = 0;
    pool->count--;
    pool->weight = hunch_wide_tidy(hunch_wide_plus(pool->weight, -weight_of(sim, job)));
    if (pool->count == 0) {
        *pool = (job_pool){.tags.tickets = pool->tags.tickets};
    }
}

/* The job that ends first, of a pool that has one. */
static size_t first_in_pool(simulation *sim) {
    hunch_heap *tags = &sim->pool.tags;
    while (!is_current(sim, tags->tickets[0])) {
        hunch_heap_pop(tags);
    }
    return tags->tickets[0].job;
}

static void set_apart(simulation *sim, size_t job, double left) {
    sim->apart[sim->apart_count++] = (apart_job){job, left, weight_of(sim, job), 0};
}

static void take_from_pool(simulation *sim, size_t job) {
    set_apart(sim, job, left_in_pool(sim, job));
    leave_pool(sim, job);
}

static void empty_pool(simulation *sim) {
    for (size_t i = 0; sim->pool.count > 0; i++) {
        const hunch_ticket ticket = sim->pool.tags.tickets[i];
        if (is_current(sim, ticket)) {
            take_from_pool(sim, ticket.job);
        }
    }
}

/* ---- Who is apart ---- */

/* Makes the ranking's best the unfinished jobs of least key, and marks them with `role`. */
static void settle(simulation *sim, hunch_ranking *ranking, uint8_t role) {
    while (ranking->rest.count > 0) {
        const hunch_ticket next = ranking->rest.tickets[0];
        if (hunch_ranking_has_room(ranking)) {
            hunch_heap_pop(&ranking->rest);
            if (sim->state[next.job] == ENDED) {
                continue;
            }
            if (sim->state[next.job] == POOLED) {
                take_from_pool(sim, next.job);
            }
            sim->state[next.job] |= role;
            hunch_ranking_promote(ranking, next);
        } else if (hunch_ranking_outranks(ranking, next)) {
            sim->state[hunch_ranking_demote(ranking)] &= (uint8_t)~role;
        } else {
            break;
        }
    }
}

static void pool_the_rest(simulation *sim) {
    size_t kept = 0;
    for (size_t i = 0; i < sim->apart_count; i++) {
        if (sim->state[sim->apart[i].job] & (FAVOURED | HEAVY)) {
            sim->apart[kept++] = sim->apart[i];
        } else {
            join_pool(sim, &sim->apart[i]);
        }
    }
    sim->apart_count = kept;
}

/* Returns false if a double cannot hold the job's length in virtual time. */
static bool admit(simulation *sim, size_t job) {
    const hunch_arrivals *jobs = &sim->line.jobs;
    const double weight = weight_of(sim, job);
    const double span = jobs->actual[job] / weight;
    if (span < sim->pool.time.high * TOO_SMALL) {
        empty_pool(sim);
    }
    sim->state[job] = 0;
    set_apart(sim, job, jobs->actual[job]);
    if (sim->favoured.room > 0) {
        hunch_heap_push(&sim->favoured.rest, hunch_ticket_for(job, jobs->predicted[job] / weight));
    }
    if (sim->heavy.room > 0) {
        hunch_heap_push(&sim->heavy.rest, hunch_ticket_for(job, -weight));
    }
    return span > 0 && span < INFINITY;
}

/* ---- Rates ---- */

/* Round-robin's rate for a unit of weight, once the jobs that are capped have a machine each. */
static double water_level(const simulation *sim) {
    const double machines = (double)sim->line.jobs.machines;
    double uncapped = sim->pool.weight.high;
    for (size_t i = 0; i < sim->apart_count; i++) {
        if (!(sim->state[sim->apart[i].job] & HEAVY)) {
            uncapped += sim->apart[i].weight;
        }
    }
    size_t capped = sim->heavy.count;
    while (capped > 0) {
        const double lightest = -sim->heavy.best[capped - 1].key;
        if (lightest * (machines - (double)capped) > uncapped) {
            break;
        }
        uncapped += lightest;
        capped--;
    }
    return (machines - (double)capped) / uncapped;
}

static double capped_at(double most, double value) {
    return value < most ? value : most;
}

static void set_rates(simulation *sim) {
    const double level = water_level(sim);
    const double shared = 1 - sim->lambda;
    for (size_t i = 0; i < sim->apart_count; i++) {
        apart_job *each = &sim->apart[i];
        const double favour = (sim->state[each->job] & FAVOURED) ? sim->lambda : 0;
        each->rate = favour + shared * capped_at(1, each->weight * level);
    }
    /* Jobs of one weight are all capped or none is, so they need not be kept apart for it. */
    if (sim->pool.count > 0) {
        sim->pool.speed = shared * capped_at(1 / weight_of(sim, first_in_pool(sim)), level);
    }
}

/* ---- Events ---- */

static void end_job(simulation *sim, size_t job) {
    if (sim->state[job] & FAVOURED) {
        hunch_ranking_remove(&sim->favoured, job);
    }
    if (sim->state[job] & HEAVY) {
        hunch_ranking_remove(&sim->heavy, job);
    }
    sim->state[job] = ENDED;
    hunch_timeline_end(&sim->line, job);
}

/* `due` is a job that ends now whatever rounding says, or no job. */
static void serve(simulation *sim, double elapsed, size_t due) {
    const double *actual = sim->line.jobs.actual;
    size_t kept = 0;
    for (size_t i = 0; i < sim->apart_count; i++) {
        apart_job each = sim->apart[i];
        each.left -= each.rate * elapsed;
        if (each.job == due || hunch_timeline_is_spent(&sim->line, each.left, actual[each.job])) {
            end_job(sim, each.job);
        } else {
            sim->apart[kept++] = each;
        }
    }
    sim->apart_count = kept;

    job_pool *pool = &sim->pool;
    pool->time = hunch_wide_tidy(hunch_wide_plus(pool->time, pool->speed * elapsed));
    while (pool->count > 0) {
        const size_t job = first_in_pool(sim);
        if (job != due &&
            !hunch_timeline_is_spent(&sim->line, left_in_pool(sim, job), actual[job])) {
            break;
        }
        leave_pool(sim, job);
        end_job(sim, job);
    }
}

/* Returns false if the next event lies beyond what a double holds. */
static bool run_to_event(simulation *sim) {
    const size_t no_job = sim->line.jobs.count;
    size_t first = no_job;
    double soonest = INFINITY;
    if (sim->pool.count > 0) {
        first = first_in_pool(sim);
        soonest = hunch_wide_minus(sim->tag[first], sim->pool.time) / sim->pool.speed;
    }
    for (size_t i = 0; i < sim->apart_count; i++) {
        const double time = sim->apart[i].left / sim->apart[i].rate;
        if (time < soonest) {
            soonest = time;
            first = sim->apart[i].job;
        }
    }
    const double length = first == no_job ? 0 : sim->line.jobs.actual[first];
    const double elapsed = hunch_timeline_advance(&sim->line, soonest, length);
    if (!isfinite(elapsed)) {
        return false;
    }
    serve(sim, elapsed, elapsed >= soonest ? first : no_job);
    return true;
}

static simulation start(const hunch_workload *workload, double lambda, double *completions) {
    const size_t count = workload->jobs.count;
    const size_t machines = workload->jobs.machines;
    simulation sim = {.line = hunch_timeline_start(workload, completions),
                      .lambda = lambda,
                      .favoured.room = lambda > 0 ? machines : 0,
                      .heavy.room = workload->weights_differ ? machines - 1 : 0};
    char *memory = workload->scratch;
    sim.apart = hunch_carve(&memory, count, sizeof(apart_job));
    sim.pool.tags.tickets = hunch_carve(&memory, POOL_TICKETS * count, sizeof(hunch_ticket));
    sim.favoured.best = hunch_carve(&memory, count, sizeof(hunch_ticket));
    sim.favoured.rest.tickets = hunch_carve(&memory, count, sizeof(hunch_ticket));
    sim.heavy.best = hunch_carve(&memory, count, sizeof(hunch_ticket));
    sim.heavy.rest.tickets = hunch_carve(&memory, count, sizeof(hunch_ticket));
    sim.tag = hunch_carve(&memory, count, sizeof(hunch_wide));
    sim.state = hunch_carve(&memory, count, sizeof(uint8_t));
    return sim;
}

double hunch_run_sharing(hunch_workload *workload, double lambda, double *completions) {
    simulation sim = start(workload, lambda, completions);
    while (sim.line.ended < workload->jobs.count) {
        if (!run_to_event(&sim)) {
            return INFINITY;
        }
        if (sim.line.ended == sim.line.released) { /* every ticket is of a job that has ended */
            sim.favoured.rest.count = 0;
            sim.heavy.rest.count = 0;
        }
        size_t job = 0;
        while (hunch_timeline_admit(&sim.line, &job)) {
            if (!admit(&sim, job)) {
                return INFINITY;
            }
        }
        settle(&sim, &sim.favoured, FAVOURED);
        settle(&sim, &sim.heavy, HEAVY);
        if (sim.pool.weight.high < sim.pool.peak_weight * TOO_SMALL) {
            empty_pool(&sim);
        }
        pool_the_rest(&sim);
        if (!isfinite(sim.pool.weight.high + sim.pool.time.high)) {
            return INFINITY;
        }
        set_rates(&sim);
    }
    return hunch_wide_value(sim.line.cost);
}
