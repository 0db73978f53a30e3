/* The per-trial loops that every problem uses. They write into vecs that the caller reuses. */
#include "native/glue.h"
#include "random/dist.h"

#include <math.h>
#include <string.h>

/* (out, cursor, f, ...) sets each out[i] to f(...), where a vec argument stands for its item i.
 * cursor[1] is i meanwhile, so an error can be placed. Stops and returns true and the result, if
 * that is not a finite number. */
static int map(lua_State *L) {
    enum { OUT = 1, CURSOR, FUNCTION, MAX_ARGUMENTS = 3 };
    const glue_vec *out = glue_vec_check(L, OUT, "map");
    double *cursor = glue_values(L, CURSOR, 1);
    const int arguments = lua_gettop(L) - FUNCTION;
    luaL_argcheck(L, arguments <= MAX_ARGUMENTS, FUNCTION, "too many arguments");
    const double *lists[MAX_ARGUMENTS] = {NULL};
    for (int a = 0; a < arguments; a++) {
        if (glue_test(L, FUNCTION + 1 + a, &glue_vec_class)) {
            lists[a] = glue_values(L, FUNCTION + 1 + a, out->length);
        }
    }
    for (size_t i = 0; i < out->length; i++) {
        *cursor = (double)(i + 1);
        lua_pushvalue(L, FUNCTION);
        for (int a = 0; a < arguments; a++) {
            if (lists[a]) {
                lua_pushnumber(L, lists[a][i]);
            } else {
                lua_pushvalue(L, FUNCTION + 1 + a);
            }
        }
        lua_call(L, arguments, 1);
        out->data[i] = lua_tonumber(L, -1);
        if (lua_type(L, -1) != LUA_TNUMBER || !isfinite(out->data[i])) {
            lua_pushboolean(L, true);
            lua_insert(L, -2);
            return 2;
        }
        lua_pop(L, 1);
    }
    return 0;
}

/* (out, cursor, f, from, width, rng, mend) calls f(list, rng) on a copy of each `width` values of
 * `from`, and puts the results in `out`. What is not a vec of that length goes through mend. */
static int map_lists(lua_State *L) {
    enum { OUT = 1, CURSOR, FUNCTION, FROM, WIDTH, RNG, MEND };
    const glue_vec *out = glue_vec_check(L, OUT, "map_lists");
    double *cursor = glue_values(L, CURSOR, 1);
    const double *from = glue_values(L, FROM, out->length);
    const size_t width = (size_t)luaL_checkinteger(L, WIDTH);
    for (size_t at = 0; width > 0 && at + width <= out->length; at += width) {
        *cursor = (double)(at + 1);
        lua_pushvalue(L, FUNCTION);
        memcpy(glue_vec_new(L, width)->data, from + at, width * sizeof(double));
        lua_pushvalue(L, RNG);
        lua_call(L, 2, 1);
        const glue_vec *result = glue_test(L, -1, &glue_vec_class);
        if (!result || result->length != width) {
            lua_pushvalue(L, MEND);
            lua_insert(L, -2);
            lua_pushvalue(L, WIDTH);
            lua_call(L, 2, 1);
        }
        memcpy(out->data + at, glue_values(L, -1, width), width * sizeof(double));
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
    const bool is_gain = lua_toboolean(L, 4);
    for (size_t i = 0; i < costs->length; i++) {
        const double cost = costs->data[i];
        if (is_gain ? cost > opt[i] * (1 + rounding) : cost < opt[i] * (1 - rounding)) {
            lua_pushinteger(L, (lua_Integer)i + 1);
            return 1;
        }
    }
    return 0;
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

void glue_open_trials(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"map", map},           {"map_lists", map_lists},     {"put", put},
        {"cycle", cycle},       {"perturb", perturb},         {"find_outside", find_outside},
        {"distance", distance}, {"find_beyond", find_beyond}, {"dist_identity", dist_identity},
        {NULL, NULL},
    };
    luaL_setfuncs(L, functions, 0);
}
