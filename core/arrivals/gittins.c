#include "gittins.h"
#include "timeline.h"

static bool has_prediction(const hunch_gittins *rule, const hunch_job *job) {
    return rule->bins > 0 && job->predicted > 0;
}

/* What the job's checkpoints and ranks are multiplied by. */
static double scale_of(const hunch_gittins *rule, const hunch_job *job) {
    return has_prediction(rule, job) ? job->predicted : 1;
}

/* A binary search without branches, since their outcome could not be predicted. */
static uint32_t table_for(const hunch_gittins *rule, const hunch_job *job) {
    if (!has_prediction(rule, job)) {
        return (uint32_t)rule->bins;
    }
    size_t bin = 0;
    for (size_t count = rule->bins; count > 1; count -= count / 2) {
        bin += (count / 2) * (rule->edges[bin + count / 2 - 1] < job->predicted);
    }
    return (uint32_t)bin;
}

/* The last checkpoint that a job has reached, if that is its table's last or one beyond it. */
static double doubled_checkpoint(const hunch_rank_table *table, double scale, double received) {
    double checkpoint = table->checkpoints[table->count - 1];
    while (scale * (2 * checkpoint) <= received) {
        checkpoint *= 2;
    }
    return checkpoint;
}

static double key(void *context, const hunch_job *job, size_t slot) {
    const hunch_gittins_run *run = context;
    hunch_standing *at = &run->standings[slot];
    if (job->state == 0) {
        *at = (hunch_standing){.table = table_for(run->rule, job)};
    }
    const hunch_rank_table *table = &run->rule->tables[at->table];
    const double scale = scale_of(run->rule, job);
    size_t next = at->last + 1;
    while (next < table->count && scale * table->checkpoints[next] <= job->received) {
        next++;
    }
    at->last = (uint32_t)next - 1;
    double rank = table->ranks[at->last];
    if (next == table->count) {
        const double checkpoint = doubled_checkpoint(table, scale, job->received);
        if (checkpoint > table->checkpoints[at->last]) {
            rank = checkpoint;
        }
    }
    return scale * rank / job->weight;
}

/* Most checkpoints change nothing, because the job still comes before all that wait. */
static double due(void *context, const hunch_job *job, size_t slot, double rival) {
    const hunch_gittins_run *run = context;
    const hunch_standing at = run->standings[slot];
    const hunch_rank_table *table = &run->rule->tables[at.table];
    const double scale = scale_of(run->rule, job);
    size_t next = at.last + 1;
    if (next == table->count) {
        return scale * (2 * doubled_checkpoint(table, scale, job->received));
    }
    if (rival == INFINITY) {
        return scale * table->checkpoints[table->count - 1];
    }
    const double limit = rival * job->weight * (1 - HUNCH_ROUNDING); /* a tie is not skipped */
    while (next < table->count - 1 && scale * table->ranks[next] < limit) {
        next++;
    }
    return scale * table->checkpoints[next];
}

hunch_priority hunch_gittins_priority(hunch_gittins_run *run) {
    return (hunch_priority){.key = key,
                            .due = due,
                            .context = run,
                            .preemptive = true,
                            .changes = true,
                            .max_steps = SIZE_MAX};
}
