/* The jobs of least key run, each on a machine of its own. */
#include "ranking.h"
#include "simulators.h"
#include "timeline.h"

typedef struct {
    hunch_timeline line;
    hunch_ranking queue; /* the best are running */
    double *received;
} simulation;

/* Runs to the next event, and ends the jobs that are done by then. */
static void run_to_event(simulation *sim, const hunch_priority *rule) {
    const double *actual = sim->line.jobs.actual;
    hunch_ticket *running = sim->queue.best;
    double soonest = INFINITY;
    double its_length = 0;
    for (size_t i = 0; i < sim->queue.count; i++) {
        const size_t job = running[i].job;
        const double left = actual[job] - sim->received[job];
        if (left < soonest) {
            soonest = left;
            its_length = actual[job];
        }
    }
    const double elapsed = hunch_timeline_advance(&sim->line, soonest, its_length);
    size_t kept = 0;
    for (size_t i = 0; i < sim->queue.count; i++) {
        const size_t job = running[i].job;
        const double left = (actual[job] - sim->received[job]) - elapsed;
        if (hunch_timeline_is_spent(&sim->line, left, actual[job])) {
            hunch_timeline_end(&sim->line, job);
            if (rule->ended) {
                rule->ended(rule->context, job);
            }
        } else {
            sim->received[job] += elapsed;
            running[kept++] = running[i];
        }
    }
    sim->queue.count = kept;
}

static void ask_running(simulation *sim, const hunch_priority *rule) {
    for (size_t i = 0; i < sim->queue.count; i++) {
        hunch_ticket ticket = sim->queue.best[i];
        ticket.key = rule->key(rule->context, ticket.job, sim->received[ticket.job]);
        hunch_ranking_sort_in(&sim->queue, i, ticket);
    }
}

static void assign_machines(hunch_ranking *queue, bool preemptive) {
    while (queue->rest.count > 0) {
        if (hunch_ranking_has_room(queue)) {
            hunch_ranking_promote(queue, hunch_heap_pop(&queue->rest));
        } else if (preemptive && hunch_ranking_outranks(queue, queue->rest.tickets[0])) {
            hunch_ranking_demote(queue);
        } else {
            break;
        }
    }
}

double hunch_run_priority(hunch_workload *workload, const hunch_priority *rule,
                          double *completions) {
    const size_t count = workload->jobs.count;
    char *memory = workload->scratch;
    simulation sim = {.line = hunch_timeline_start(workload, completions),
                      .queue.room = workload->jobs.machines};
    sim.queue.best = hunch_carve(&memory, count, sizeof(hunch_ticket));
    sim.queue.rest.tickets = hunch_carve(&memory, count, sizeof(hunch_ticket));
    sim.received = hunch_carve(&memory, count, sizeof(double));
    while (sim.line.ended < count) {
        run_to_event(&sim, rule);
        if (rule->changes) {
            ask_running(&sim, rule);
        }
        size_t job = 0;
        while (hunch_timeline_admit(&sim.line, &job)) {
            sim.received[job] = 0;
            const double key = rule->key(rule->context, job, 0);
            hunch_heap_push(&sim.queue.rest, hunch_ticket_for(job, key));
        }
        assign_machines(&sim.queue, rule->preemptive);
    }
    return hunch_wide_value(sim.line.cost);
}
