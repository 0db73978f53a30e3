/* Tallies, which Lua holds as strings. */
#include "glue.h"

#include <string.h>

static size_t count_scores(lua_State *L, int index) {
    size_t size;
    luaL_checklstring(L, index, &size);
    const size_t scores = (size - sizeof(hunch_tally)) / sizeof(hunch_score);
    if (size <= sizeof(hunch_tally) || size != hunch_tally_size(scores)) {
        glue_fail(L, "a tally has the wrong size");
    }
    return scores;
}

/* A string's bytes need not be aligned, so work on a copy. */
static hunch_tally *push_copy(lua_State *L, int index) {
    const size_t size = lua_rawlen(L, index);
    return memcpy(glue_scratch(L, size), lua_tostring(L, index), size);
}

int glue_push_tally(lua_State *L, const hunch_tally *tally, size_t algorithms) {
    const size_t size = hunch_tally_size(algorithms);
    const size_t count = size / sizeof(double);
    lua_pushlstring(L, (const char *)tally, size);
    lua_pushboolean(L,
                    glue_kernels->find_outside(HUNCH_REAL, (const double *)tally, count) == count);
    return 2;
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
    return glue_push_tally(L, tally, algorithms);
}

/* (earlier, later) gives the tally of both. */
static int merge(lua_State *L) {
    const size_t algorithms = count_scores(L, 1);
    luaL_argcheck(L, count_scores(L, 2) == algorithms, 2, "wrong size");
    hunch_tally *tally = push_copy(L, 1);
    hunch_tally_merge(tally, push_copy(L, 2), algorithms);
    return glue_push_tally(L, tally, algorithms);
}

/* (tally, algorithm) gives the result columns after `algorithm`, in their order. */
static int summarize(lua_State *L) {
    const lua_Integer which =
        glue_whole(L, 2, "summarize", "algorithm", 1, (lua_Integer)count_scores(L, 1));
    hunch_tally head;
    hunch_score score;
    memcpy(&head, lua_tostring(L, 1), sizeof head);
    memcpy(&score, lua_tostring(L, 1) + hunch_tally_size((size_t)which - 1), sizeof score);
    const double margin = hunch_stats_margin(&score.ratio);
    const double columns[] = {score.ratio.mean,
                              hunch_stats_stderr(&score.ratio),
                              score.ratio.mean - margin,
                              score.ratio.mean + margin,
                              score.ratio.max,
                              score.mean_cost,
                              head.mean_opt,
                              head.mean_error};
    const int count = sizeof columns / sizeof columns[0];
    glue_push_whole(L, score.ratio.count);
    for (int i = 0; i < count; i++) {
        lua_pushnumber(L, columns[i]);
    }
    return 1 + count;
}

/* (count) gives Student's t for the 95% interval of a mean of that many values. */
static int critical_value(lua_State *L) {
    const double count = luaL_checknumber(L, 1);
    const hunch_stats unit_stderr = {.count = count, .m2 = count * (count - 1)};
    lua_pushnumber(L, hunch_stats_margin(&unit_stderr));
    return 1;
}

void glue_open_tally(lua_State *L) {
    static const luaL_Reg functions[] = {{"tally", make},
                                         {"merge", merge},
                                         {"summarize", summarize},
                                         {"critical_value", critical_value},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
