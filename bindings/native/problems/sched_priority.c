/* A scheduler whose priority is a Lua function, on the core's simulator. */
#include "arrivals/simulators.h"
#include "arrivals/stepping.h"
#include "sched_shared.h"

#include <math.h>

/* The arguments, then the jobs' tables by slot. REFUSE(value) raises an error. DUE is nil, or a
 * function that checks its own result. */
enum { JOBS = 1, PREDICTED, PRIORITY, DUE, PREEMPTIVE, RNG, REFUSE, COMPLETIONS, VIEWS };

static void set_number(lua_State *L, const char *key, double value) {
    lua_pushnumber(L, value);
    lua_setfield(L, -2, key);
}

void glue_push_job(lua_State *L, const hunch_job *job, int predicted, double speed) {
    enum { FIELDS = 4 };
    lua_createtable(L, 0, FIELDS);
    if (!lua_isnil(L, predicted)) {
        lua_geti(L, predicted, (lua_Integer)job->index + 1);
        lua_setfield(L, -2, "predicted");
    }
    set_number(L, "received", 0);
    set_number(L, "release", job->release * speed);
    set_number(L, "weight", job->weight);
}

/* A job keeps one table from its release to its end, so that the function can keep notes in it. */
static double ask(void *context, const hunch_job *job, size_t slot) {
    lua_State *L = context;
    lua_pushvalue(L, PRIORITY);
    if (job->state == 0) {
        glue_push_job(L, job, PREDICTED, 1);
        lua_pushvalue(L, -1);
        lua_rawseti(L, VIEWS, (lua_Integer)slot + 1);
    } else {
        lua_rawgeti(L, VIEWS, (lua_Integer)slot + 1);
        set_number(L, "received", job->received);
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

static double ask_when_due(void *context, const hunch_job *job, size_t slot, double rival) {
    (void)rival;
    lua_State *L = context;
    lua_pushvalue(L, DUE);
    lua_rawgeti(L, VIEWS, (lua_Integer)slot + 1);
    set_number(L, "received", job->received);
    lua_pushvalue(L, RNG);
    lua_call(L, 2, 1);
    const double due = lua_tonumber(L, -1);
    lua_pop(L, 1);
    return due;
}

/* Returns the cost, or nil and the number of steps that passed without an event. */
static int run(lua_State *L) {
    lua_settop(L, COMPLETIONS);
    lua_newtable(L);
    hunch_workload workload = glue_workload(L, JOBS, false);
    const bool preemptive = lua_toboolean(L, PREEMPTIVE);
    hunch_priority rule = {
        .key = ask, .context = L, .preemptive = preemptive, .changes = preemptive};
    if (!lua_isnil(L, DUE)) {
        rule.due = ask_when_due;
        rule.max_steps = HUNCH_MAX_STEPS_BETWEEN_EVENTS;
    }
    double *completions = glue_completions(L, COMPLETIONS, &workload);
    const double cost = hunch_run_priority(&workload, &rule, completions);
    if (rule.due && isnan(cost)) {
        lua_pushnil(L);
        lua_pushinteger(L, HUNCH_MAX_STEPS_BETWEEN_EVENTS);
        return 2;
    }
    lua_pushnumber(L, cost);
    return 1;
}

void glue_open_sched_priority(lua_State *L) {
    lua_pushcfunction(L, run);
    lua_setfield(L, -2, "sched_priority");
}
