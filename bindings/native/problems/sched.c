/* The built-in schedulers in the paper's own case. The Lua half has checked the instances. */
#include "native/trials/sweep.h"
#include "problems/sched_cells.h"
#include "problems/sched_trials.h"
#include "sched_shared.h"

/* Sorts the jobs in arguments 1 (actual) and 2 (predicted). */
static hunch_jobs load_jobs(lua_State *L) {
    const glue_vec *actual = glue_vec_check(L, 1, "sched");
    const double *predicted = glue_values(L, 2, actual->length);
    hunch_jobs jobs;
    hunch_jobs_init(&jobs, actual->data, predicted, actual->length,
                    glue_scratch(L, hunch_jobs_size(actual->length)));
    return jobs;
}

static int opt(lua_State *L) {
    const glue_vec *actual = glue_vec_check(L, 1, "sched");
    hunch_sched_loop loop;
    hunch_sched_loop_init(&loop, glue_kernels, actual->length, actual->data,
                          glue_scratch(L, hunch_jobs_size(actual->length)));
    lua_pushnumber(L, hunch_sched_opt(&loop.jobs));
    return 1;
}

/* (actual, predicted, lambda, completions or nil) */
static int cost(lua_State *L) {
    lua_settop(L, 4);
    const hunch_jobs jobs = load_jobs(L);
    double *completions = lua_isnil(L, 4) ? NULL : glue_values(L, 4, jobs.count);
    lua_pushnumber(L, hunch_sched_cost(&jobs, luaL_checknumber(L, 3), completions));
    return 1;
}

static int bound(lua_State *L) {
    const hunch_jobs jobs = load_jobs(L);
    lua_pushnumber(L, hunch_sched_bound(&jobs, luaL_checknumber(L, 3)));
    return 1;
}

static int guarantees(lua_State *L) {
    const hunch_guarantees proven = hunch_sched_guarantees(luaL_checknumber(L, 1));
    lua_pushnumber(L, proven.consistency);
    lua_pushnumber(L, proven.robustness);
    return 2;
}

typedef struct {
    const glue_class *class;
    hunch_sched_loop loop;
} loop_object;

static const glue_class loop_class = {"sched loop"};

/* (jobs in a trial, the fixed jobs or nil) */
static int make_loop(lua_State *L) {
    lua_settop(L, 2);
    const size_t count = (size_t)glue_whole(L, 1, "sched", "jobs", 0, GLUE_MAX_LENGTH);
    const double *fixed = lua_isnil(L, 2) ? NULL : glue_values(L, 2, count);
    loop_object *made = glue_new(L, &loop_class, sizeof *made + hunch_jobs_size(count), 1);
    hunch_sched_loop_init(&made->loop, glue_kernels, count, fixed, made + 1);
    lua_pushvalue(L, 2);
    lua_setiuservalue(L, -2, 1);
    return 1;
}

static int trials(lua_State *L) {
    enum { LOOP = 1, ACTUAL, PREDICTED, OPT, ERROR, LAMBDAS, COSTS };
    loop_object *self = glue_check(L, LOOP, &loop_class, "sched");
    const glue_vec *opts = glue_vec_check(L, OPT, "sched");
    const glue_vec *lambdas = glue_vec_check(L, LAMBDAS, "sched");
    double **costs = glue_cost_lists(L, COSTS, lambdas->length, opts->length);
    const size_t values = opts->length * self->loop.count;
    const hunch_sched_block block = {
        .trials = opts->length,
        .algorithms = lambdas->length,
        .actual = glue_values(L, ACTUAL, values),
        .predicted = glue_values(L, PREDICTED, values),
        .lambdas = lambdas->data,
        .opt = opts->data,
        .error = glue_values(L, ERROR, opts->length),
        .costs = costs,
    };
    hunch_sched_trials(&self->loop, &block);
    return 0;
}

static hunch_entrant read_lambda(lua_State *L) {
    return hunch_sched_entrant(luaL_checknumber(L, -1));
}

/* Each cell's rules are the lambdas of preferential round-robins. */
static int cells(lua_State *L) {
    return glue_loop(L, read_lambda, hunch_sched_prepare);
}

void glue_open_sched(lua_State *L) {
    static const luaL_Reg methods[] = {{"trials", trials}, {NULL, NULL}};
    static const luaL_Reg functions[] = {{"sched_opt", opt},
                                         {"sched_cost", cost},
                                         {"sched_bound", bound},
                                         {"sched_guarantees", guarantees},
                                         {"sched_loop", make_loop},
                                         {"sched_cells", cells},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    glue_define(L, &loop_class, NULL, methods);
    lua_pop(L, 1);
    glue_open_sched_arrivals(L);
    glue_open_sched_gittins(L);
    glue_open_sched_priority(L);
    glue_open_sched_steps(L);
}
