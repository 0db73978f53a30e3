/* Work on the lists of a batch, for every problem. It goes into vecs that the caller reuses. */
#include "cursor.h"
#include "random/dist.h"

#include <string.h>

/* (cursor, out, f, from, width, trials, rng, to_vec) calls f(list, rng) on a copy of the values of
 * that many trials at a time, and puts the results in `out`. A result that is not a vec of the
 * list's length goes through to_vec. */
static int map_lists(lua_State *L) {
    enum { CURSOR = 1, OUT, FUNCTION, FROM, WIDTH, TRIALS, RNG, TO_VEC };
    glue_cursor *cursor = glue_cursor_check(L, CURSOR);
    const glue_vec *out = glue_vec_check(L, OUT, "map_lists");
    const double *from = glue_values(L, FROM, out->length);
    const size_t width = (size_t)luaL_checkinteger(L, WIDTH);
    const size_t most = width * (size_t)luaL_checkinteger(L, TRIALS);
    for (size_t at = 0; most > 0 && at < out->length; at += most) {
        const size_t length = out->length - at < most ? out->length - at : most;
        glue_cursor_move(L, CURSOR, cursor, at / width);
        lua_pushvalue(L, FUNCTION);
        memcpy(glue_vec_new(L, length)->data, from + at, length * sizeof(double));
        lua_pushvalue(L, RNG);
        lua_call(L, 2, 1);
        const glue_vec *result = glue_test(L, -1, &glue_vec_class);
        if (!result || result->length != length) {
            lua_pushvalue(L, TO_VEC);
            lua_insert(L, -2);
            lua_pushinteger(L, (lua_Integer)length);
            lua_call(L, 2, 1);
        }
        memcpy(out->data + at, glue_values(L, -1, length), length * sizeof(double));
        lua_pop(L, 1);
    }
    return 0;
}

/* (out, offset, from) copies `from` into `out` after `offset` items. */
static int put(lua_State *L) {
    const glue_vec *out = glue_vec_check(L, 1, "put");
    const size_t offset = (size_t)luaL_checkinteger(L, 2);
    const glue_vec *from = glue_vec_check(L, 3, "put");
    luaL_argcheck(L, offset <= out->length && from->length <= out->length - offset, 2, "no room");
    memmove(out->data + offset, from->data, from->length * sizeof(double));
    return 0;
}

/* (out, offset, from) fills `out` from item offset + 1 of `from`, starting over at its end. */
static int cycle(lua_State *L) {
    const glue_vec *out = glue_vec_check(L, 1, "cycle");
    const glue_vec *from = glue_vec_check(L, 3, "cycle");
    size_t at = from->length ? (size_t)luaL_checkinteger(L, 2) % from->length : 0;
    for (size_t done = 0; done < out->length && from->length > 0; at = 0) {
        const size_t left = out->length - done;
        const size_t size = from->length - at < left ? from->length - at : left;
        memcpy(out->data + done, from->data + at, size * sizeof(double));
        done += size;
    }
    return 0;
}

/* (out, actual, multiply) adds `actual` to the noise in `out`, or multiplies by it. */
static int perturb(lua_State *L) {
    const glue_vec *out = glue_vec_check(L, 1, "perturb");
    glue_kernels->apply(lua_toboolean(L, 3) ? HUNCH_MULTIPLY : HUNCH_ADD,
                        (hunch_operand){glue_values(L, 2, out->length), 1},
                        (hunch_operand){out->data, 1}, out->data, out->length);
    return 0;
}

/* (vec, domain) gives the index of the first value outside the domain, if there is one. */
static int find_outside(lua_State *L) {
    static const char *const domains[] = {"real", "positive", "whole", "nonnegative", NULL};
    const glue_vec *vec = glue_vec_check(L, 1, "find_outside");
    const hunch_domain domain = (hunch_domain)luaL_checkoption(L, 2, NULL, domains);
    const size_t at = glue_kernels->find_outside(domain, vec->data, vec->length);
    lua_pushinteger(L, (lua_Integer)at + 1);
    return at < vec->length;
}

/* (costs, opt, rounding, is_gain) gives the index of the first cost that is better than OPT by more
 * than that share of it, if there is one. */
static int find_beyond(lua_State *L) {
    const glue_vec *costs = glue_vec_check(L, 1, "find_beyond");
    const double *opt = glue_values(L, 2, costs->length);
    const double rounding = luaL_checknumber(L, 3);
    const size_t count = costs->length;
    const size_t at = lua_toboolean(L, 4)
                          ? glue_kernels->find_below(opt, costs->data, 1 + rounding, 1, count)
                          : glue_kernels->find_below(costs->data, opt, 1, 1 - rounding, count);
    lua_pushinteger(L, (lua_Integer)at + 1);
    return at < count;
}

/* (dist) gives a text that is equal only for equal distributions, if it is made from numbers. */
static int dist_identity(lua_State *L) {
    const hunch_dist *dist = glue_dist_test(L, 1);
    if (!dist || dist->family->count == 0) {
        return 0;
    }
    lua_pushstring(L, dist->family->name);
    lua_pushlstring(L, (const char *)dist->param, dist->family->count * sizeof dist->param[0]);
    lua_concat(L, 2);
    return 1;
}

static int distance(lua_State *L) {
    const glue_vec *a = glue_vec_check(L, 1, "distance");
    lua_pushnumber(L, glue_kernels->distance(a->data, glue_values(L, 2, a->length), a->length));
    return 1;
}

/* (actual, predicted, out) sets each trial's L1 distance. There are as many trials as `out` holds.
 */
static int distances(lua_State *L) {
    const glue_vec *actual = glue_vec_check(L, 1, "distances");
    const double *predicted = glue_values(L, 2, actual->length);
    const glue_vec *out = glue_vec_check(L, 3, "distances");
    if (actual->length == out->length) {
        glue_kernels->gaps(actual->data, predicted, out->data, out->length);
        return 0;
    }
    for (size_t i = 0; i < out->length; i++) {
        const size_t width = actual->length / out->length;
        out->data[i] =
            glue_kernels->distance(actual->data + i * width, predicted + i * width, width);
    }
    return 0;
}

/* (costs, opt) gives their ratios, which are 1 where both are 0. */
static int ratios(lua_State *L) {
    const glue_vec *costs = glue_vec_check(L, 1, "ratios");
    const double *opt = glue_values(L, 2, costs->length);
    glue_kernels->ratios(costs->data, opt, glue_vec_new(L, costs->length)->data, costs->length);
    return 1;
}

void glue_open_trials(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"map_lists", map_lists},
        {"put", put},
        {"cycle", cycle},
        {"perturb", perturb},
        {"find_outside", find_outside},
        {"distance", distance},
        {"distances", distances},
        {"ratios", ratios},
        {"find_beyond", find_beyond},
        {"dist_identity", dist_identity},
        {NULL, NULL},
    };
    luaL_setfuncs(L, functions, 0);
    glue_open_cursor(L);
    glue_open_each(L);
}
