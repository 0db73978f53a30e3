/* What the files of the scheduling bindings share. */
#ifndef HUNCH_SCHED_SHARED_H
#define HUNCH_SCHED_SHARED_H

#include "arrivals/roster.h"
#include "native/glue.h"

/* ---- sched_arrivals.c ---- */

/* Reads the checked instance at `index`, which must stay on the stack, and pushes its workspace.
 * Only the built-in schedulers read the predictions, which may otherwise have any shape. */
hunch_workload glue_workload(lua_State *L, int index, bool with_predicted);
/* Room for one value of each job, or NULL if the argument is nil. */
double *glue_completions(lua_State *L, int index, const hunch_workload *workload);
/* Each algorithm's list of costs, from the list of vecs at `index`. */
double **glue_cost_lists(lua_State *L, int index, size_t algorithms, size_t trials);
void glue_open_sched_arrivals(lua_State *L);

/* ---- sched_gittins.c ---- */

void glue_open_sched_gittins(lua_State *L);

/* ---- sched_priority.c ---- */

/* Pushes what a Lua scheduler sees of a job at its release, on a clock that runs at `speed`.
 * `predicted` is the index of a list, or of nil. */
void glue_push_job(lua_State *L, const hunch_job *job, int predicted, double speed);
void glue_open_sched_priority(lua_State *L);

/* ---- sched_steps.c ---- */

void glue_open_sched_steps(lua_State *L);

#endif
