/* The scores of a tally (core/stats/tally.h), which lib/engine/tally.lua holds as strings. */
#include "native/glue.h"
#include "stats/extremes.h"

#include <string.h>

/* A string's bytes need not be aligned, so this gives a copy. */
static hunch_tally *copy_at(lua_State *L, int index, size_t algorithms) {
    size_t size;
    const char *bytes = luaL_checklstring(L, index, &size);
    luaL_argcheck(L, size == hunch_tally_size(algorithms), index, "wrong size");
    return memcpy(glue_scratch(L, size), bytes, size);
}

static size_t count_at(lua_State *L, int index) {
    return (size_t)glue_whole(L, index, "tally", "a count", 1, GLUE_MAX_LENGTH);
}

void glue_push_tally(lua_State *L, const hunch_tally *tally, size_t algorithms) {
    if (hunch_tally_is_finite(tally, algorithms)) {
        lua_pushlstring(L, (const char *)tally, hunch_tally_size(algorithms));
    } else {
        lua_pushboolean(L, false);
    }
}

static int size_of(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)hunch_tally_size(count_at(L, 1)));
    return 1;
}

/* (opt, error, costs), where costs is a list of vecs. */
static int make(lua_State *L) {
    const glue_vec *opt = glue_vec_check(L, 1, "tally");
    luaL_argcheck(L, opt->length > 0, 1, "no trials");
    const size_t algorithms = lua_rawlen(L, 3);
    hunch_tally *tally = glue_scratch(L, hunch_tally_size(algorithms));
    tally->mean_opt = glue_kernels->mean(opt->data, opt->length);
    tally->mean_error = glue_kernels->mean(glue_values(L, 2, opt->length), opt->length);
    for (size_t a = 0; a < algorithms; a++) {
        lua_rawgeti(L, 3, (lua_Integer)a + 1);
        tally->scores[a] =
            glue_kernels->score(glue_values(L, -1, opt->length), opt->data, opt->length);
        lua_pop(L, 1);
    }
    glue_push_tally(L, tally, algorithms);
    return 1;
}

/* (earlier, later, algorithms) gives the scores of both. */
static int merge(lua_State *L) {
    const size_t algorithms = count_at(L, 3);
    hunch_tally *tally = copy_at(L, 1, algorithms);
    hunch_tally_merge(tally, copy_at(L, 2, algorithms), algorithms);
    glue_push_tally(L, tally, algorithms);
    return 1;
}

static void set_number(lua_State *L, const char *name, double value) {
    lua_pushnumber(L, value);
    lua_setfield(L, -2, name);
}

/* (scores, algorithms) gives a list with one table of named numbers for each algorithm. */
static int unpack(lua_State *L) {
    enum { FIELDS = 7 };
    const size_t algorithms = count_at(L, 2);
    const hunch_tally *tally = copy_at(L, 1, algorithms);
    lua_createtable(L, (int)algorithms, 0);
    for (size_t a = 0; a < algorithms; a++) {
        const hunch_score *score = &tally->scores[a];
        lua_createtable(L, 0, FIELDS);
        set_number(L, "count", score->ratio.count);
        set_number(L, "mean", score->ratio.mean);
        set_number(L, "m2", score->ratio.m2);
        set_number(L, "max", score->ratio.max);
        set_number(L, "mean_cost", score->mean_cost);
        set_number(L, "mean_opt", tally->mean_opt);
        set_number(L, "mean_error", tally->mean_error);
        lua_rawseti(L, -2, (lua_Integer)a + 1);
    }
    return 1;
}

/* (vec) gives its mean, the sum of its squared deviations, and its least value. */
static int moments(lua_State *L) {
    const glue_vec *x = glue_vec_check(L, 1, "moments");
    luaL_argcheck(L, x->length > 0, 1, "no trials");
    const double mean = glue_kernels->mean(x->data, x->length);
    lua_pushnumber(L, mean);
    lua_pushnumber(L, glue_kernels->products(x->data, mean, x->data, mean, x->length));
    lua_pushnumber(L, glue_kernels->least(x->data, x->length));
    return 3;
}

static int greatest(lua_State *L) {
    const glue_vec *x = glue_vec_check(L, 1, "greatest");
    lua_pushnumber(L, hunch_greatest(x->data, x->length));
    return 1;
}

/* (x, y, ratio) gives the index at which x is furthest from ratio * y. */
static int furthest_pair(lua_State *L) {
    const glue_vec *x = glue_vec_check(L, 1, "furthest_pair");
    const double *y = glue_values(L, 2, x->length);
    const size_t at = hunch_furthest_pair(x->data, y, luaL_checknumber(L, 3), x->length);
    lua_pushinteger(L, (lua_Integer)at + 1);
    return 1;
}

/* (x, its mean, y, its mean) gives the sum of the products of their deviations. */
static int products(lua_State *L) {
    const glue_vec *x = glue_vec_check(L, 1, "products");
    const double x_mean = luaL_checknumber(L, 2);
    const double *y = glue_values(L, 3, x->length);
    const double y_mean = luaL_checknumber(L, 4);
    lua_pushnumber(L, glue_kernels->products(x->data, x_mean, y, y_mean, x->length));
    return 1;
}

/* (count, m2) gives the standard error of the mean, and half the width of its 95% interval. */
static int spread(lua_State *L) {
    const hunch_stats stats = {.count = luaL_checknumber(L, 1), .m2 = luaL_checknumber(L, 2)};
    lua_pushnumber(L, hunch_stats_stderr(&stats));
    lua_pushnumber(L, hunch_stats_margin(&stats));
    return 2;
}

/* (count) gives Student's t for the 95% interval of a mean of that many values. */
static int critical_value(lua_State *L) {
    const double count = luaL_checknumber(L, 1);
    const hunch_stats unit_stderr = {.count = count, .m2 = count * (count - 1)};
    lua_pushnumber(L, hunch_stats_margin(&unit_stderr));
    return 1;
}

void glue_open_tally(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"scores", make},
        {"merge_scores", merge},
        {"unpack_scores", unpack},
        {"spread", spread},
        {"scores_size", size_of},
        {"critical_value", critical_value},
        {"moments", moments},
        {"products", products},
        {"furthest_pair", furthest_pair},
        {"greatest", greatest},
        {NULL, NULL},
    };
    luaL_setfuncs(L, functions, 0);
}
