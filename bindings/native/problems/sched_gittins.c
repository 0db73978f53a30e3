/* Schedulers that are tables of Gittins ranks. The Lua half has checked the tables and the jobs. */
#include "arrivals/gittins.h"
#include "sched_shared.h"

#include <math.h>

/* Its user value is a list of the vecs that it points into, which nothing else changes. */
typedef struct {
    const glue_class *class;
    hunch_gittins rule;
    hunch_rank_table tables[];
} ranks_object;

static const glue_class ranks_class = {"sched ranks"};

static const hunch_gittins *rule_of_self(lua_State *L) {
    return &((ranks_object *)glue_check(L, 1, &ranks_class, "sched"))->rule;
}

/* The vec at this place of the list at `index`. */
static const glue_vec *vec_at(lua_State *L, int index, size_t place) {
    lua_rawgeti(L, index, (lua_Integer)place + 1);
    const glue_vec *vec = glue_check(L, -1, &glue_vec_class, "sched");
    lua_pop(L, 1);
    return vec;
}

/* Takes a list of vecs: the edges, and then the checkpoints and the ranks of each table. */
static int make(lua_State *L) {
    enum { VECS = 1, LEAST_VECS = 3 };
    luaL_checktype(L, VECS, LUA_TTABLE);
    luaL_argcheck(L, lua_rawlen(L, VECS) >= LEAST_VECS, VECS, "no table");
    const size_t tables = (lua_rawlen(L, VECS) - 1) / 2;
    const glue_vec *edges = vec_at(L, VECS, 0);
    luaL_argcheck(L, edges->length + 2 >= tables, VECS, "too few edges");
    ranks_object *self =
        glue_new(L, &ranks_class, sizeof *self + tables * sizeof(hunch_rank_table), 1);
    self->rule = (hunch_gittins){.bins = tables - 1, .edges = edges->data, .tables = self->tables};
    for (size_t i = 0; i < tables; i++) {
        const glue_vec *checkpoints = vec_at(L, VECS, 2 * i + 1);
        const glue_vec *ranks = vec_at(L, VECS, 2 * i + 2);
        luaL_argcheck(L, ranks->length >= 2 && ranks->length == checkpoints->length, VECS,
                      "a table is too short");
        self->tables[i] = (hunch_rank_table){ranks->length, checkpoints->data, ranks->data};
    }
    lua_pushvalue(L, VECS);
    lua_setiuservalue(L, -2, 1);
    return 1;
}

/* Gives a job's priority, and the work received at which that next changes. */
static int ask(lua_State *L) {
    enum { PREDICTED = 2, RECEIVED, WEIGHT };
    hunch_standing standing;
    hunch_gittins_run run = {rule_of_self(L), &standing};
    const hunch_priority rule = hunch_gittins_priority(&run);
    const hunch_job job = {.predicted = luaL_checknumber(L, PREDICTED),
                           .received = luaL_checknumber(L, RECEIVED),
                           .weight = luaL_checknumber(L, WEIGHT)};
    lua_pushnumber(L, rule.key(rule.context, &job, 0));
    lua_pushnumber(L, rule.due(rule.context, &job, 0, -INFINITY));
    return 2;
}

/* Round-robin has what SHARE leaves of the machines. */
static int cost(lua_State *L) {
    enum { JOBS = 2, SHARE, COMPLETIONS };
    lua_settop(L, COMPLETIONS);
    const double share = luaL_checknumber(L, SHARE);
    hunch_workload workload = glue_workload(L, JOBS, true);
    double *completions = glue_completions(L, COMPLETIONS, &workload);
    hunch_gittins_run run = {rule_of_self(L),
                             glue_scratch(L, workload.jobs.count * sizeof(hunch_standing))};
    const hunch_priority rule = hunch_gittins_priority(&run);
    if (share < 1) {
        lua_pushnumber(L, hunch_run_sharing(&workload, &rule, share, completions));
    } else {
        lua_pushnumber(L, hunch_run_priority(&workload, &rule, completions));
    }
    return 1;
}

void glue_open_sched_gittins(lua_State *L) {
    static const luaL_Reg methods[] = {{"ask", ask}, {"cost", cost}, {NULL, NULL}};
    lua_pushcfunction(L, make);
    lua_setfield(L, -2, "sched_ranks");
    glue_define(L, &ranks_class, NULL, methods);
    lua_pop(L, 1);
}
