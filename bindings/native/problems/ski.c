/* The built-in ski algorithms at one buy cost. The Lua half has checked the instances. */
#include "native/trials/sweep.h"
#include "problems/ski_trials.h"
#include "ski_table.h"

typedef struct {
    const glue_class *class;
    hunch_ski ski;
} rule;

static const glue_class rule_class = {"ski rule"};

static const hunch_ski *self(lua_State *L) {
    return &((rule *)glue_check(L, 1, &rule_class, "ski"))->ski;
}

/* (kind, lambda, buy_cost) gives a rule, or nil and the fault. */
static int make(lua_State *L) {
    static const char *const kinds[] = {"naive", "deterministic", "randomized", NULL};
    const hunch_ski_kind kind = (hunch_ski_kind)luaL_checkoption(L, 1, NULL, kinds);
    const double lambda = luaL_checknumber(L, 2);
    const double buy_cost = luaL_checknumber(L, 3);
    rule *made = glue_new(L, &rule_class, sizeof *made, 0);
    const char *fault = hunch_ski_init(&made->ski, kind, lambda, buy_cost);
    if (fault) {
        lua_pushnil(L);
        lua_pushstring(L, fault);
        return 2;
    }
    return 1;
}

static int cost(lua_State *L) {
    lua_pushnumber(L, hunch_ski_cost(self(L), luaL_checknumber(L, 2), luaL_checknumber(L, 3)));
    return 1;
}

/* (rule, actual, predicted, out), with three vecs of one length. */
static int costs(lua_State *L) {
    const glue_vec *out = glue_vec_check(L, 4, "costs");
    glue_kernels->ski_costs(self(L), glue_values(L, 2, out->length), glue_values(L, 3, out->length),
                            out->data, out->length);
    return 0;
}

static int buy_day(lua_State *L) {
    const hunch_ski *ski = self(L);
    hunch_rng *rng = ski->kind == HUNCH_SKI_RANDOMIZED ? glue_rng_check(L, 3, "buy_day") : NULL;
    glue_push_whole(L, hunch_ski_buy_day(ski, luaL_checknumber(L, 2), rng));
    return 1;
}

/* The last day to buy on: for a long prediction, then for a short one. */
static int days(lua_State *L) {
    glue_push_whole(L, self(L)->if_long.day);
    glue_push_whole(L, self(L)->if_short.day);
    return 2;
}

static int bound(lua_State *L) {
    lua_pushnumber(L, hunch_ski_bound(self(L), luaL_checknumber(L, 2), luaL_checknumber(L, 3)));
    return 1;
}

static int guarantees(lua_State *L) {
    const hunch_guarantees proven = hunch_ski_guarantees(self(L));
    lua_pushnumber(L, proven.consistency);
    lua_pushnumber(L, proven.robustness);
    return 2;
}

/* (buy_cost, actual, predicted, opt, error) fills the last two vecs. */
static int offline(lua_State *L) {
    const glue_vec *actual = glue_vec_check(L, 2, "offline");
    const size_t count = actual->length;
    glue_kernels->ski_offline(luaL_checknumber(L, 1), actual->data, glue_values(L, 3, count),
                              glue_values(L, 4, count), glue_values(L, 5, count), count);
    return 0;
}

static hunch_entrant read_rule(lua_State *L) {
    const hunch_ski_table *table = glue_ski_table_test(L, -1);
    if (table) {
        return hunch_ski_table_entrant(table);
    }
    return hunch_ski_entrant(&((rule *)glue_check(L, -1, &rule_class, "ski_loop"))->ski);
}

/* Each cell's setting is its buy cost, and its rules are ski rules or ski tables. */
static int loop(lua_State *L) {
    return glue_loop(L, read_rule, hunch_ski_prepare);
}

void glue_open_ski(lua_State *L) {
    static const luaL_Reg methods[] = {{"cost", cost}, {"costs", costs}, {"buy_day", buy_day},
                                       {"days", days}, {"bound", bound}, {"guarantees", guarantees},
                                       {NULL, NULL}};
    static const luaL_Reg functions[] = {
        {"ski_rule", make}, {"ski_offline", offline}, {"ski_loop", loop}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    glue_define(L, &rule_class, NULL, methods);
    lua_pop(L, 1);
}
