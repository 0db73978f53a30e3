/* Preferential round-robin with releases, weights and m machines (Lindermayr and Megow). Any
 * priority may stand in for SPJF.
 *
 * Most jobs run at a rate in proportion to their weight. They are in a pool, whose virtual time is
 * the work given to each unit of weight, so a job's end in that time, its tag, is known when it
 * joins. The others are kept apart, and are visited at each event: the m that are favoured, and the
 * m - 1 heaviest, whose share may be capped at one machine.
 *
 * A ticket stays in its queue when its job moves on, and is dropped when it comes first. */
#include "ranking.h"
#include "simulators.h"
#include "timeline.h"

/* A wide sum loses a term that is this much smaller, so the pool then starts afresh. */
#define TOO_SMALL 0x1p-60

enum { POOLED = 1, FAVOURED = 2, HEAVY = 4, ENDED = 8 }; /* a job's state */
enum { POOL_TICKETS = 2 }; /* a release sends at most one job to the pool from each ranking */

typedef struct {
    hunch_job *job;
    double left, rate;
} apart_job;

typedef struct {
    hunch_queue tags;
    size_t count;
    hunch_job *first; /* to end, or NULL if that must be looked up */
    hunch_wide time, weight;
    double peak_weight;
    double speed;    /* of its time */
    bool overflowed; /* a tag or its weight is not finite */
} job_pool;

typedef struct {
    hunch_timeline line;
    hunch_roster roster;
    const hunch_priority *rule;
    double lambda;
    double top_level; /* if all weights are equal, no job is heavy, and this caps them all */
    job_pool pool;
    hunch_ranking favoured, heavy;
    double *due; /* of each favoured job's key, if the rule has that */
    apart_job *apart;
    size_t apart_count;
    const hunch_job *first; /* to end, at the present rates; NULL if there is no job */
    double until_first;
} simulation;

size_t hunch_sharing_size(size_t count) {
    return count * (sizeof(apart_job) + sizeof(double)) + hunch_queue_size(POOL_TICKETS * count) +
           2 * hunch_ranking_size(count) + hunch_roster_size(count);
}

static size_t slot_of(const simulation *sim, const hunch_job *job) {
    return (size_t)(job - sim->roster.jobs);
}

/* ---- The pool ---- */

/* Tags that round to one double are ordered by what was rounded off, which is below 2^-53 of it. */
static hunch_ticket ticket_of_tag(size_t slot, hunch_wide tag) {
    const double rest = tag.low / tag.high * 0x1p53;
    const uint32_t tie = fabs(rest) <= 1 ? (uint32_t)((rest + 1) * 0x1p30) : 0;
    return (hunch_ticket){tag.high, tie, (uint32_t)slot};
}

static double left_in_pool(const job_pool *pool, const hunch_job *job) {
    return hunch_wide_minus(job->tag, pool->time) * job->weight;
}

static void join_pool(simulation *sim, hunch_job *job, double left) {
    job_pool *pool = &sim->pool;
    job->tag = hunch_wide_tidy(hunch_wide_plus(pool->time, left / job->weight));
    job->state = POOLED;
    hunch_queue_push(&pool->tags, ticket_of_tag(slot_of(sim, job), job->tag));
    pool->count++;
    pool->first = NULL;
    pool->weight = hunch_wide_tidy(hunch_wide_plus(pool->weight, job->weight));
    pool->overflowed |= !isfinite(job->tag.high) || !isfinite(pool->weight.high);
    if (pool->weight.high > pool->peak_weight) {
        pool->peak_weight = pool->weight.high;
    }
}

static void leave_pool(job_pool *pool, hunch_job *job) {
    job->state = 0;
    pool->count--;
    pool->first = NULL;
    pool->weight = hunch_wide_tidy(hunch_wide_plus(pool->weight, -job->weight));
    if (pool->count == 0) {
        hunch_queue_clear(&pool->tags);
        pool->time = (hunch_wide){0, 0};
        pool->weight = (hunch_wide){0, 0};
        pool->peak_weight = 0;
        pool->speed = 0;
    }
}

/* The job that ends first, of a pool that has one. */
static inline hunch_job *first_in_pool(simulation *sim) {
    job_pool *pool = &sim->pool;
    while (!pool->first) {
        const hunch_ticket ticket = hunch_queue_first(&pool->tags);
        hunch_job *job = &sim->roster.jobs[ticket.slot];
        if (job->state == POOLED && job->tag.high == ticket.key) {
            pool->first = job;
        } else {
            hunch_queue_pop(&pool->tags);
        }
    }
    return pool->first;
}

static void set_apart(simulation *sim, hunch_job *job, double left) {
    sim->apart[sim->apart_count++] = (apart_job){job, left, 0};
}

static void take_from_pool(simulation *sim, hunch_job *job) {
    set_apart(sim, job, left_in_pool(&sim->pool, job));
    leave_pool(&sim->pool, job);
}

static void empty_pool(simulation *sim) {
    while (sim->pool.count > 0) {
        take_from_pool(sim, first_in_pool(sim));
    }
}

/* ---- Who is apart ---- */

static void promote(simulation *sim, hunch_ranking *ranking, uint32_t role, hunch_ticket ticket) {
    hunch_job *job = &sim->roster.jobs[ticket.slot];
    if (job->state == POOLED) {
        take_from_pool(sim, job);
    }
    job->state |= role;
    hunch_ranking_promote(ranking, ticket);
}

/* The slot of a job that has ended may be in use again. */
static bool is_current(const simulation *sim, hunch_ticket ticket) {
    const hunch_job *job = &sim->roster.jobs[ticket.slot];
    return job->state != ENDED && job->index == ticket.tie;
}

/* Fills the places of the jobs that have ended. */
static inline void refill(simulation *sim, hunch_ranking *ranking, uint32_t role) {
    while (hunch_ranking_has_room(ranking) && ranking->rest.count > 0) {
        const hunch_ticket next = hunch_queue_pop(&ranking->rest);
        if (is_current(sim, next)) {
            promote(sim, ranking, role, next);
        }
    }
}

/* Adds a new job to a ranking that has been refilled. */
static void rank(simulation *sim, hunch_ranking *ranking, uint32_t role, hunch_ticket ticket) {
    if (!hunch_ranking_has_room(ranking) && hunch_ranking_outranks(ranking, ticket)) {
        sim->roster.jobs[hunch_ranking_demote(ranking)].state &= ~role;
    }
    if (hunch_ranking_has_room(ranking)) {
        promote(sim, ranking, role, ticket);
    } else {
        hunch_queue_push(&ranking->rest, ticket);
    }
}

/* Returns the weight of all jobs that are not heavy. */
static double pool_the_rest(simulation *sim) {
    double weight = 0;
    size_t kept = 0;
    for (size_t i = 0; i < sim->apart_count; i++) {
        const apart_job each = sim->apart[i];
        if (each.job->state & (FAVOURED | HEAVY)) {
            sim->apart[kept++] = each;
            weight += each.job->weight * !(each.job->state & HEAVY);
        } else {
            join_pool(sim, each.job, each.left);
        }
    }
    sim->apart_count = kept;
    return weight + sim->pool.weight.high;
}

/* Returns false if a double cannot hold the job's length in virtual time. */
static bool admit(simulation *sim, size_t index) {
    const size_t slot = hunch_roster_enter(&sim->roster, &sim->line.jobs, index);
    hunch_job *job = &sim->roster.jobs[slot];
    const double span = job->actual / job->weight;
    if (span < sim->pool.time.high * TOO_SMALL) {
        empty_pool(sim);
    }
    set_apart(sim, job, job->actual);
    if (sim->favoured.room > 0) {
        const double key = sim->rule->key(sim->rule->context, job, slot);
        rank(sim, &sim->favoured, FAVOURED, hunch_ticket_for(&sim->roster, slot, key));
    }
    if (sim->heavy.room > 0) {
        rank(sim, &sim->heavy, HEAVY, hunch_ticket_for(&sim->roster, slot, -job->weight));
    }
    return span > 0 && span < INFINITY;
}

/* ---- Keys that change ---- */

/* Asks for the favoured jobs' keys again, and lets others take their places. */
static void rank_again(simulation *sim) {
    hunch_ranking *favoured = &sim->favoured;
    for (size_t i = 0; i < favoured->count; i++) {
        const size_t slot = favoured->best[i].slot;
        const double key = sim->rule->key(sim->rule->context, &sim->roster.jobs[slot], slot);
        hunch_ranking_sort_in(favoured, i, hunch_ticket_for(&sim->roster, slot, key));
    }
    while (favoured->rest.count > 0 &&
           hunch_ranking_outranks(favoured, hunch_queue_first(&favoured->rest))) {
        const hunch_ticket next = hunch_queue_pop(&favoured->rest);
        if (is_current(sim, next)) {
            rank(sim, favoured, FAVOURED, next);
        }
    }
}

/* A job may now join the pool many times, and leaves an old ticket there each time. */
static void make_room_in_pool(simulation *sim) {
    if (sim->pool.tags.count + sim->apart_count > sim->pool.tags.room) {
        empty_pool(sim);
    }
}

/* Returns the time until the first key is due, and sets `length` to the work that it is due at. */
static double ask_when_due(simulation *sim, double *length) {
    const double rival = hunch_ranking_rival(&sim->favoured);
    double soonest = INFINITY;
    for (size_t i = 0; i < sim->favoured.count; i++) {
        const size_t slot = sim->favoured.best[i].slot;
        const hunch_job *job = &sim->roster.jobs[slot];
        sim->due[i] = sim->rule->due(sim->rule->context, job, slot, rival);
        const double time = (sim->due[i] - job->received) / sim->lambda;
        if (time < soonest) {
            soonest = time;
            *length = sim->due[i];
        }
    }
    return soonest;
}

static void credit_favoured(simulation *sim, double elapsed) {
    for (size_t i = 0; i < sim->favoured.count; i++) {
        hunch_job *job = &sim->roster.jobs[sim->favoured.best[i].slot];
        hunch_timeline_credit(&sim->line, job, sim->lambda * elapsed, sim->due[i]);
    }
}

/* ---- Rates ---- */

/* Round-robin's rate for a unit of weight, once the jobs that are capped have a machine each. */
static double water_level(const simulation *sim, double light_weight) {
    const double machines = (double)sim->line.jobs.machines;
    double uncapped = light_weight;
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

/* Also finds the job that would end first at these rates. Which one cannot be predicted, so this is
 * written to compile without branches. */
static void set_rates(simulation *sim, double level) {
    const double shared = 1 - sim->lambda;
    const double favour[2] = {0, sim->lambda};
    double soonest = INFINITY;
    size_t place = 0;
    for (size_t i = 0; i < sim->apart_count; i++) {
        apart_job *each = &sim->apart[i];
        const double share = shared * capped_at(1, each->job->weight * level);
        each->rate = favour[(each->job->state & FAVOURED) != 0] + share;
        const double time = each->left / each->rate;
        place += (i - place) * (time < soonest);
        soonest = capped_at(soonest, time);
    }
    const hunch_job *first[2] = {sim->apart_count > 0 ? sim->apart[place].job : NULL, NULL};
    double in_pool = INFINITY;
    if (sim->pool.count > 0) {
        sim->pool.speed = shared * capped_at(sim->top_level, level);
        first[1] = first_in_pool(sim);
        in_pool = hunch_wide_minus(first[1]->tag, sim->pool.time) / sim->pool.speed;
    }
    sim->first = first[in_pool < soonest];
    sim->until_first = capped_at(soonest, in_pool);
}

/* ---- Events ---- */

static void end_job(simulation *sim, hunch_job *job) {
    const size_t slot = slot_of(sim, job);
    if (job->state & FAVOURED) {
        hunch_ranking_remove(&sim->favoured, slot);
    }
    if (job->state & HEAVY) {
        hunch_ranking_remove(&sim->heavy, slot);
    }
    job->state = ENDED;
    hunch_timeline_end(&sim->line, job);
    hunch_roster_leave(&sim->roster, slot);
}

/* `due`, unless NULL, ends now whatever rounding says. */
static void serve(simulation *sim, double elapsed, const hunch_job *due) {
    size_t kept = 0;
    for (size_t i = 0; i < sim->apart_count; i++) {
        apart_job each = sim->apart[i];
        each.left -= each.rate * elapsed;
        if (each.job == due || hunch_timeline_is_spent(&sim->line, each.left, each.job->actual)) {
            end_job(sim, each.job);
        } else {
            sim->apart[kept++] = each;
        }
    }
    sim->apart_count = kept;

    job_pool *pool = &sim->pool;
    pool->time = hunch_wide_tidy(hunch_wide_plus(pool->time, pool->speed * elapsed));
    while (pool->count > 0) {
        hunch_job *job = first_in_pool(sim);
        const double left = left_in_pool(pool, job);
        if (job != due && !hunch_timeline_is_spent(&sim->line, left, job->actual)) {
            break;
        }
        leave_pool(pool, job);
        end_job(sim, job);
    }
}

/* Returns false if the next event lies beyond what a double holds. */
static bool run_to_event(simulation *sim) {
    double wanted = sim->until_first;
    double length = sim->first ? sim->first->actual : 0;
    if (sim->due) {
        double due = 0;
        const double until_due = ask_when_due(sim, &due);
        if (until_due < wanted) {
            wanted = until_due;
            length = due;
        }
    }
    const double elapsed = hunch_timeline_advance(&sim->line, wanted, length);
    if (!isfinite(elapsed)) {
        return false;
    }
    if (sim->due) {
        credit_favoured(sim, elapsed);
    }
    serve(sim, elapsed, elapsed >= sim->until_first ? sim->first : NULL);
    return true;
}

/* Returns false if a double cannot hold a tag or the sum of the weights. */
static bool reschedule(simulation *sim) {
    if (sim->line.ended == sim->line.released) { /* every ticket is of a job that has ended */
        hunch_queue_clear(&sim->favoured.rest);
        hunch_queue_clear(&sim->heavy.rest);
    }
    refill(sim, &sim->favoured, FAVOURED);
    refill(sim, &sim->heavy, HEAVY);
    if (sim->due) {
        rank_again(sim);
    }
    size_t index = 0;
    while (hunch_timeline_admit(&sim->line, &index)) {
        if (!admit(sim, index)) {
            return false;
        }
    }
    if (sim->pool.weight.high < sim->pool.peak_weight * TOO_SMALL) {
        empty_pool(sim);
    }
    if (sim->due) {
        make_room_in_pool(sim);
    }
    const double level = water_level(sim, pool_the_rest(sim));
    set_rates(sim, level);
    return !sim->pool.overflowed && level > 0;
}

double hunch_run_sharing(hunch_workload *workload, const hunch_priority *rule, double lambda,
                         double *completions) {
    const size_t count = workload->jobs.count;
    const size_t machines = workload->jobs.machines;
    const size_t favoured = lambda > 0 ? machines : 0;
    const size_t heavy = workload->weights_differ ? machines - 1 : 0;
    simulation sim = {.line = hunch_timeline_start(workload, completions),
                      .rule = rule,
                      .lambda = lambda,
                      .until_first = INFINITY};
    sim.top_level = workload->weights_differ ? INFINITY : 1 / hunch_weight_of(&workload->jobs, 0);
    char *memory = workload->scratch;
    sim.apart = hunch_carve(&memory, count, sizeof(apart_job));
    sim.pool.tags = hunch_queue_carve(&memory, POOL_TICKETS * count, &sim.roster);
    sim.favoured = hunch_ranking_carve(&memory, count, favoured, &sim.roster);
    sim.heavy = hunch_ranking_carve(&memory, count, heavy, &sim.roster);
    sim.due = rule->due ? hunch_carve(&memory, count, sizeof(double)) : NULL;
    sim.roster = hunch_roster_carve(&memory, count);
    while (sim.line.ended < count) {
        if (!run_to_event(&sim) || !reschedule(&sim)) {
            return INFINITY;
        }
    }
    return hunch_wide_value(sim.line.cost);
}
