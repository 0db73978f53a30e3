/* A scheduler whose priority is a Lua function, on the core's simulator. */
#include "arrivals/simulators.h"
#include "arrivals/timeline.h"
#include "sched_shared.h"

/* The arguments, then the tables of the unfinished jobs. REFUSE(value) raises an error. */
enum { JOBS = 1, PREDICTED, PRIORITY, PREEMPTIVE, RNG, REFUSE, COMPLETIONS, VIEWS };

typedef struct {
    lua_State *L;
    const hunch_arrivals *jobs;
} asker;

static void set_number(lua_State *L, const char *key, double value) {
    lua_pushnumber(L, value);
    lua_setfield(L, -2, key);
}

void glue_push_job(lua_State *L, const hunch_arrivals *jobs, size_t job, int predicted,
                   double speed) {
    enum { FIELDS = 4 };
    lua_createtable(L, 0, FIELDS);
    if (!lua_isnil(L, predicted)) {
        lua_geti(L, predicted, (lua_Integer)job + 1);
        lua_setfield(L, -2, "predicted");
    }
    set_number(L, "received", 0);
    set_number(L, "release", hunch_release_of(jobs, job) * speed);
    set_number(L, "weight", hunch_weight_of(jobs, job));
}

/* A job keeps one table from its release to its end, so that the function can keep notes in it. */
static double ask(void *context, size_t job, double received) {
    const asker *self = context;
    lua_State *L = self->L;
    lua_pushvalue(L, PRIORITY);
    if (lua_rawgeti(L, VIEWS, (lua_Integer)job + 1) == LUA_TNIL) {
        lua_pop(L, 1);
        glue_push_job(L, self->jobs, job, PREDICTED, 1);
        lua_pushvalue(L, -1);
        lua_rawseti(L, VIEWS, (lua_Integer)job + 1);
    } else {
        set_number(L, "received", received);
    }
    lua_pushvalue(L, RNG);
    lua_call(L, 2, 1);
    const double priority = lua_tonumber(L, -1);
    if (lua_type(L, -1) != LUA_TNUMBER || isnan(priority)) {
        lua_pushvalue(L, REFUSE);
        lua_insert(L, -2);
        lua_call(L, 1, 1);
    }
    lua_pop(L, 1);
    return priority;
}

static void forget(void *context, size_t job) {
    const asker *self = context;
    lua_pushnil(self->L);
    lua_rawseti(self->L, VIEWS, (lua_Integer)job + 1);
}

static int run(lua_State *L) {
    lua_settop(L, COMPLETIONS);
    lua_newtable(L);
    hunch_workload workload = glue_workload(L, JOBS, false);
    asker context = {L, &workload.jobs};
    const bool preemptive = lua_toboolean(L, PREEMPTIVE);
    const hunch_priority rule = {.key = ask,
                                 .ended = forget,
                                 .context = &context,
                                 .preemptive = preemptive,
                                 .changes = preemptive};
    double *completions = glue_completions(L, COMPLETIONS, &workload);
    lua_pushnumber(L, hunch_run_priority(&workload, &rule, completions));
    return 1;
}

void glue_open_sched_priority(lua_State *L) {
    lua_pushcfunction(L, run);
    lua_setfield(L, -2, "sched_priority");
}
