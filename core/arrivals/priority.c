/* The jobs of least key run, each on a machine of its own. */
#include "ranking.h"
#include "simulators.h"
#include "timeline.h"

enum { ASKED = 1 }; /* a job's state */

typedef struct {
    hunch_timeline line;
    hunch_roster roster;
    hunch_ranking ranking; /* the best are running */
} simulation;

/* Fills `due` for each running job. */
static void ask_when_due(const simulation *sim, const hunch_priority *rule, double *due) {
    const double rival = hunch_ranking_rival(&sim->ranking);
    for (size_t i = 0; i < sim->ranking.count; i++) {
        const size_t slot = sim->ranking.best[i].slot;
        due[i] = rule->due(rule->context, &sim->roster.jobs[slot], slot, rival);
    }
}

/* Runs until the next event, or until a key is due, and ends the jobs that are done by then.
 * `due` may be NULL. It is inlined so that a rule without it does not pay for it. */
static inline __attribute__((always_inline)) void take_step(simulation *sim, const double *due) {
    hunch_ticket *running = sim->ranking.best;
    double soonest = INFINITY;
    double its_length = 0;
    for (size_t i = 0; i < sim->ranking.count; i++) {
        const hunch_job *job = &sim->roster.jobs[running[i].slot];
        const double goal = due && due[i] < job->actual ? due[i] : job->actual;
        const double left = goal - job->received;
        if (left < soonest) {
            soonest = left;
            its_length = goal;
        }
    }
    const double elapsed = hunch_timeline_advance(&sim->line, soonest, its_length);
    size_t kept = 0;
    for (size_t i = 0; i < sim->ranking.count; i++) {
        hunch_job *job = &sim->roster.jobs[running[i].slot];
        const double left = (job->actual - job->received) - elapsed;
        if (hunch_timeline_is_spent(&sim->line, left, job->actual)) {
            hunch_timeline_end(&sim->line, job);
            hunch_roster_leave(&sim->roster, running[i].slot);
        } else {
            hunch_timeline_credit(&sim->line, job, elapsed, due ? due[i] : INFINITY);
            running[kept++] = running[i];
        }
    }
    sim->ranking.count = kept;
}

static hunch_ticket ask(simulation *sim, const hunch_priority *rule, size_t slot) {
    hunch_job *job = &sim->roster.jobs[slot];
    const double key = rule->key(rule->context, job, slot);
    job->state = ASKED;
    return hunch_ticket_for(&sim->roster, slot, key);
}

static void ask_running(simulation *sim, const hunch_priority *rule) {
    for (size_t i = 0; i < sim->ranking.count; i++) {
        hunch_ranking_sort_in(&sim->ranking, i, ask(sim, rule, sim->ranking.best[i].slot));
    }
}

static void assign_machines(hunch_ranking *ranking, bool preemptive) {
    while (ranking->rest.count > 0) {
        if (hunch_ranking_has_room(ranking)) {
            hunch_ranking_promote(ranking, hunch_queue_pop(&ranking->rest));
        } else if (preemptive &&
                   hunch_ranking_outranks(ranking, hunch_queue_first(&ranking->rest))) {
            hunch_ranking_demote(ranking);
        } else {
            break;
        }
    }
}

double hunch_run_priority(hunch_workload *workload, const hunch_priority *rule,
                          double *completions) {
    const size_t count = workload->jobs.count;
    char *memory = workload->scratch;
    simulation sim = {.line = hunch_timeline_start(workload, completions)};
    sim.ranking = hunch_ranking_carve(&memory, count, workload->jobs.machines, &sim.roster);
    double *due = hunch_carve(&memory, count, sizeof(double));
    sim.roster = hunch_roster_carve(&memory, count);
    size_t events = 0;
    size_t steps = 0; /* since the last of them */
    while (sim.line.ended < count) {
        if (rule->due) {
            steps = sim.line.released + sim.line.ended > events ? 0 : steps + 1;
            events = sim.line.released + sim.line.ended;
            if (steps > rule->max_steps) {
                return NAN;
            }
            ask_when_due(&sim, rule, due);
            take_step(&sim, due);
        } else {
            take_step(&sim, NULL);
        }
        if (rule->changes) {
            ask_running(&sim, rule);
        }
        size_t index = 0;
        while (hunch_timeline_admit(&sim.line, &index)) {
            const size_t slot = hunch_roster_enter(&sim.roster, &sim.line.jobs, index);
            hunch_queue_push(&sim.ranking.rest, ask(&sim, rule, slot));
        }
        assign_machines(&sim.ranking, rule->preemptive);
    }
    return hunch_wide_value(sim.line.cost);
}
