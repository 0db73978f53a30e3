/* Tallies: the mergeable statistics of some trials. */
#include "glue.h"

#include <string.h>

/* A tally is a string of doubles: this head, then a hunch_score for each algorithm. */
typedef struct {
    double mean_opt, mean_error;
} tally_head;

static size_t count_scores(lua_State *L, size_t size) {
    const size_t scores = (size - sizeof(tally_head)) / sizeof(hunch_score);
    if (size <= sizeof(tally_head) || size != sizeof(tally_head) + scores * sizeof(hunch_score)) {
        glue_fail(L, "a tally has the wrong size");
    }
    return scores;
}

static hunch_score score_at(const char *tally, size_t index) {
    hunch_score score;
    memcpy(&score, tally + sizeof(tally_head) + index * sizeof score, sizeof score);
    return score;
}

/* Pushes the buffer's tally, and whether all of its numbers are finite. */
static int push_tally(luaL_Buffer *buffer) {
    lua_State *L = buffer->L;
    const size_t count = luaL_bufflen(buffer) / sizeof(double);
    const bool finite = glue_kernels->find_outside(
                            HUNCH_REAL, (const double *)luaL_buffaddr(buffer), count) == count;
    luaL_pushresult(buffer);
    lua_pushboolean(L, finite);
    return 2;
}

/* (opt, error, costs), where costs is a list of vecs. */
static int tally(lua_State *L) {
    const glue_vec *opt = glue_vec_check(L, 1, "tally");
    luaL_argcheck(L, opt->length > 0, 1, "no trials");
    const tally_head head = {glue_kernels->mean(opt->data, opt->length),
                             glue_kernels->mean(glue_values(L, 2, opt->length), opt->length)};
    const lua_Integer algorithms = luaL_len(L, 3);
    luaL_Buffer buffer;
    luaL_buffinit(L, &buffer);
    luaL_addlstring(&buffer, (const char *)&head, sizeof head);
    for (lua_Integer a = 1; a <= algorithms; a++) {
        lua_rawgeti(L, 3, a);
        const hunch_score score =
            glue_kernels->score(glue_values(L, -1, opt->length), opt->data, opt->length);
        lua_pop(L, 1);
        luaL_addlstring(&buffer, (const char *)&score, sizeof score);
    }
    return push_tally(&buffer);
}

/* (earlier, later) gives the tally of both. */
static int merge(lua_State *L) {
    size_t size;
    const char *earlier = luaL_checklstring(L, 1, &size);
    const char *later = luaL_checkstring(L, 2);
    luaL_argcheck(L, lua_rawlen(L, 2) == size, 2, "wrong size");
    const size_t scores = count_scores(L, size);
    const double added = score_at(later, 0).ratio.count;
    const double share = added / (score_at(earlier, 0).ratio.count + added);
    tally_head heads[2];
    memcpy(&heads[0], earlier, sizeof heads[0]);
    memcpy(&heads[1], later, sizeof heads[1]);
    heads[0].mean_opt += (heads[1].mean_opt - heads[0].mean_opt) * share;
    heads[0].mean_error += (heads[1].mean_error - heads[0].mean_error) * share;
    luaL_Buffer buffer;
    luaL_buffinit(L, &buffer);
    luaL_addlstring(&buffer, (const char *)&heads[0], sizeof heads[0]);
    for (size_t a = 0; a < scores; a++) {
        hunch_score score = score_at(earlier, a);
        const hunch_score other = score_at(later, a);
        hunch_stats_merge(&score.ratio, &other.ratio);
        score.mean_cost += (other.mean_cost - score.mean_cost) * share;
        luaL_addlstring(&buffer, (const char *)&score, sizeof score);
    }
    return push_tally(&buffer);
}

/* (tally, algorithm) gives the result columns after `algorithm`, in their order. */
static int summarize(lua_State *L) {
    size_t size;
    const char *bytes = luaL_checklstring(L, 1, &size);
    const lua_Integer which =
        glue_whole(L, 2, "summarize", "algorithm", 1, (lua_Integer)count_scores(L, size));
    const hunch_score score = score_at(bytes, (size_t)which - 1);
    const double margin = hunch_stats_margin(&score.ratio);
    tally_head head;
    memcpy(&head, bytes, sizeof head);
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

void glue_open_tally(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"tally", tally}, {"merge", merge}, {"summarize", summarize}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
