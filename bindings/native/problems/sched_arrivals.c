/* The built-in schedulers with releases, weights and machines. The Lua half has checked the
 * instances, and hands them over as tables. */
#include "arrivals/simulators.h"
#include "sched_shared.h"

#include <string.h>

static const char *const kind_names[] = {[HUNCH_SCHED_PRR] = "prr",
                                         [HUNCH_SCHED_SPJF_NONPREEMPTIVE] = "spjf_nonpreemptive",
                                         [HUNCH_SCHED_SPRPT] = "sprpt",
                                         [HUNCH_SCHED_FIFO] = "fifo",
                                         NULL};

typedef struct {
    hunch_sched_kind kind;
    double lambda;
} scheduler;

static scheduler read_scheduler(lua_State *L, int index) {
    index = lua_absindex(L, index);
    lua_getfield(L, index, "kind");
    lua_getfield(L, index, "lambda");
    const scheduler read = {(hunch_sched_kind)luaL_checkoption(L, -2, NULL, kind_names),
                            lua_tonumber(L, -1)};
    lua_pop(L, 2);
    return read;
}

static const double *optional_list(lua_State *L, int index, const char *key, size_t count) {
    const bool present = lua_getfield(L, index, key) != LUA_TNIL;
    const double *values = present ? glue_values(L, -1, count) : NULL;
    lua_pop(L, 1);
    return values;
}

static hunch_arrivals read_jobs(lua_State *L, int index, bool with_predicted) {
    lua_getfield(L, index, "actual");
    const glue_vec *actual = glue_check(L, -1, &glue_vec_class, "sched");
    hunch_arrivals jobs = {.count = actual->length, .actual = actual->data};
    if (with_predicted) {
        lua_getfield(L, index, "predicted");
        jobs.predicted = glue_values(L, -1, jobs.count);
        lua_pop(L, 1);
    }
    jobs.release = optional_list(L, index, "release", jobs.count);
    jobs.weight = optional_list(L, index, "weight", jobs.count);
    lua_getfield(L, index, "machines");
    jobs.machines = (size_t)luaL_optinteger(L, -1, 1);
    lua_getfield(L, index, "objective");
    jobs.flow = strcmp(luaL_optstring(L, -1, "completion"), "flow") == 0;
    lua_pop(L, 3);
    return jobs;
}

hunch_workload glue_workload(lua_State *L, int index, bool with_predicted) {
    const hunch_arrivals jobs = read_jobs(L, index, with_predicted);
    hunch_workload workload;
    hunch_workload_init(&workload, &jobs, glue_scratch(L, hunch_workload_size(jobs.count)));
    return workload;
}

double *glue_completions(lua_State *L, int index, const hunch_workload *workload) {
    return lua_isnil(L, index) ? NULL : glue_values(L, index, workload->jobs.count);
}

double **glue_cost_lists(lua_State *L, int index, size_t algorithms, size_t trials) {
    double **costs = glue_scratch(L, algorithms * sizeof *costs);
    for (size_t a = 0; a < algorithms; a++) {
        lua_geti(L, index, (lua_Integer)a + 1);
        costs[a] = glue_values(L, -1, trials);
        lua_pop(L, 1);
    }
    return costs;
}

static int opt(lua_State *L) {
    hunch_workload workload = glue_workload(L, 1, false);
    lua_pushnumber(L, hunch_workload_opt(&workload));
    return 1;
}

static int opt_is_bound(lua_State *L) {
    const hunch_workload workload = glue_workload(L, 1, false);
    lua_pushboolean(L, hunch_workload_opt_is_bound(&workload));
    return 1;
}

static int inversions(lua_State *L) {
    hunch_workload workload = glue_workload(L, 1, true);
    lua_pushnumber(L, hunch_workload_inversions(&workload));
    return 1;
}

static int cost(lua_State *L) {
    enum { JOBS = 1, SCHEDULER, COMPLETIONS };
    lua_settop(L, COMPLETIONS);
    const scheduler rule = read_scheduler(L, SCHEDULER);
    hunch_workload workload = glue_workload(L, JOBS, true);
    double *completions = glue_completions(L, COMPLETIONS, &workload);
    lua_pushnumber(L, hunch_workload_cost(&workload, rule.kind, rule.lambda, completions));
    return 1;
}

static hunch_arrivals one_trial(hunch_arrivals all, size_t trial, size_t width) {
    all.count = width;
    all.actual += trial * width;
    all.predicted += trial * width;
    if (all.release) {
        all.release += trial * width;
    }
    if (all.weight) {
        all.weight += trial * width;
    }
    return all;
}

/* The trials lie one after another in the lists of JOBS. Returns whether some OPT is only a bound.
 */
static int trials(lua_State *L) {
    enum { JOBS = 1, OPT, ERROR, SCHEDULERS, COSTS };
    const hunch_arrivals all = read_jobs(L, JOBS, true);
    const glue_vec *opts = glue_vec_check(L, OPT, "sched");
    luaL_argcheck(L, opts->length > 0, OPT, "no trials");
    const size_t width = all.count / opts->length;
    double *errors = glue_values(L, ERROR, opts->length);
    const size_t algorithms = lua_rawlen(L, SCHEDULERS);
    double **costs = glue_cost_lists(L, COSTS, algorithms, opts->length);
    scheduler *rules = glue_scratch(L, algorithms * sizeof *rules);
    for (size_t a = 0; a < algorithms; a++) {
        lua_geti(L, SCHEDULERS, (lua_Integer)a + 1);
        rules[a] = read_scheduler(L, -1);
        lua_pop(L, 1);
    }
    void *workspace = glue_scratch(L, hunch_workload_size(width));
    bool some_bound = false;
    for (size_t t = 0; t < opts->length; t++) {
        const hunch_arrivals jobs = one_trial(all, t, width);
        hunch_workload workload;
        hunch_workload_init(&workload, &jobs, workspace);
        some_bound = some_bound || hunch_workload_opt_is_bound(&workload);
        opts->data[t] = hunch_workload_opt(&workload);
        errors[t] = glue_kernels->distance(jobs.actual, jobs.predicted, width);
        for (size_t a = 0; a < algorithms; a++) {
            costs[a][t] = hunch_workload_cost(&workload, rules[a].kind, rules[a].lambda, NULL);
        }
    }
    lua_pushboolean(L, some_bound);
    return 1;
}

void glue_open_sched_arrivals(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"workload_opt", opt},       {"workload_opt_is_bound", opt_is_bound},
        {"workload_cost", cost},     {"workload_inversions", inversions},
        {"workload_trials", trials}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
