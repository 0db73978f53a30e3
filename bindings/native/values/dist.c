/* Distributions, and the rng's methods. Both come from the core's table of families. */
#include "random/dist.h"
#include "native/glue.h"
#include "random/truncated.h"

#include <math.h>
#include <string.h>

/* A distribution written in Lua has no family, and its user value is its sampler. The user value
 * of any other keeps alive the lists or the distribution that it points into. */
typedef struct {
    const glue_class *class;
    hunch_dist dist;
} distribution;

/* A script mostly samples with the same parameters again and again, so they are checked once. */
typedef struct {
    const hunch_family *family;
    hunch_dist last; /* made from it, or all zeros */
} family_in_use;

static const glue_class dist_class = {"hunch.dist"};

static hunch_dist *check_dist(lua_State *L, int index, const char *function) {
    return &((distribution *)glue_check(L, index, &dist_class, function))->dist;
}

const hunch_dist *glue_dist_test(lua_State *L, int index) {
    const distribution *object = glue_test(L, index, &dist_class);
    return object && object->dist.family ? &object->dist : NULL;
}

/* `extra` bytes follow the result. The value at `keep` becomes its user value. */
static hunch_dist *push_dist(lua_State *L, size_t extra, int keep) {
    distribution *made = glue_new(L, &dist_class, sizeof *made + extra, 1);
    made->dist = (hunch_dist){0};
    lua_pushvalue(L, keep);
    lua_setiuservalue(L, -2, 1);
    return &made->dist;
}

/* Names the parameter that is at fault, or else gives the family's own `fault`. */
_Noreturn static void reject(lua_State *L, const hunch_family *family, int first, const char *owner,
                             const char *fault) {
    for (int i = 0; i < (int)family->count; i++) {
        const hunch_param *param = &family->params[i];
        const bool omitted = i >= (int)family->required && lua_isnoneornil(L, first + i);
        const double value =
            lua_type(L, first + i) == LUA_TNUMBER ? lua_tonumber(L, first + i) : NAN;
        const char *rule = omitted ? NULL : hunch_param_check(param->kind, value);
        if (rule) {
            glue_fail(L, "%s%s: %s %s, got %s", owner, family->name, param->name, rule,
                      glue_describe(L, first + i));
        }
    }
    glue_fail(L, "%s%s: %s", owner, family->name, fault);
}

/* Reads the parameters, from argument `first` on, of the family in upvalue 1. `more` further
 * arguments may follow them. Returns the index of the first of those. */
static int read_params(lua_State *L, hunch_dist *dist, int first, int more, const char *owner) {
    family_in_use *in_use = lua_touserdata(L, lua_upvalueindex(1));
    const hunch_family *family = in_use->family;
    const int count = (int)family->count;
    double params[3] = {0};
    for (int i = 0; i < count; i++) {
        const int type = lua_type(L, first + i);
        if (type == LUA_TNUMBER) {
            params[i] = lua_tonumber(L, first + i);
        } else {
            params[i] =
                type <= LUA_TNIL && i >= (int)family->required ? family->params[i].fallback : NAN;
        }
    }
    if (lua_gettop(L) >= first + count + more) {
        reject(L, family, first, owner, "too many arguments");
    }
    /* The bits must be the same, since a constant of -0 is not one of 0. */
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison,cert-exp42-c,cert-flp37-c)
    if (in_use->last.family && memcmp(params, in_use->last.param, sizeof params) == 0) {
        *dist = in_use->last;
        return first + count;
    }
    const char *fault = hunch_dist_init_family(dist, family, params, family->count);
    if (fault) {
        reject(L, family, first, owner, fault);
    }
    in_use->last = *dist;
    return first + count;
}

static int make(lua_State *L) {
    hunch_dist dist;
    read_params(L, &dist, 1, 0, "dist.");
    *push_dist(L, 0, 1) = dist;
    return 1;
}

static int push_draws(lua_State *L, const hunch_dist *dist, hunch_rng *rng, int count_index) {
    if (!lua_isnoneornil(L, count_index)) {
        const size_t count =
            (size_t)glue_whole(L, count_index, dist->family->name, "the count", 0, GLUE_MAX_LENGTH);
        hunch_dist_fill_with(glue_kernels, dist, rng, glue_vec_new(L, count)->data, count);
    } else if (dist->whole) {
        glue_push_whole(L, hunch_dist_sample(dist, rng));
    } else {
        lua_pushnumber(L, hunch_dist_sample(dist, rng));
    }
    return 1;
}

static int rng_draw(lua_State *L) {
    hunch_rng *rng = glue_rng_check(L, 1, "rng");
    hunch_dist dist;
    const int count_index = read_params(L, &dist, 2, 1, "rng:");
    return push_draws(L, &dist, rng, count_index);
}

static int sample(lua_State *L) {
    enum { SELF = 1, RNG, COUNT };
    glue_last_argument(L, COUNT, "dist:sample", "it takes an rng and one count");
    const hunch_dist *dist = check_dist(L, SELF, "dist:sample");
    hunch_rng *rng = glue_rng_check(L, RNG, "dist:sample");
    if (dist->family) {
        return push_draws(L, dist, rng, COUNT);
    }
    const glue_vec *out =
        lua_isnoneornil(L, COUNT)
            ? NULL
            : glue_vec_new(
                  L, (size_t)glue_whole(L, COUNT, "dist:sample", "the count", 0, GLUE_MAX_LENGTH));
    for (size_t i = 0; i < (out ? out->length : 1); i++) {
        lua_getiuservalue(L, SELF, 1);
        lua_pushvalue(L, RNG);
        lua_call(L, 1, 1);
        if (out) {
            out->data[i] = lua_tonumber(L, -1);
            lua_pop(L, 1);
        }
    }
    return 1;
}

static const hunch_dist *check_built_in(lua_State *L, const char *function) {
    const hunch_dist *dist = check_dist(L, 1, function);
    if (!dist->family) {
        glue_fail(L, "%s: a distribution written in Lua has no known CDF", function);
    }
    return dist;
}

static int cdf(lua_State *L) {
    glue_last_argument(L, 2, "dist:cdf", "for an interval, use d:cdf(high) - d:cdf(low)");
    const hunch_dist *dist = check_built_in(L, "dist:cdf");
    lua_pushnumber(L, hunch_dist_cdf(dist, glue_number(L, 2, "dist:cdf", "x")));
    return 1;
}

/* (dist, x) gives E|X - x|. */
static int mean_distance(lua_State *L) {
    const hunch_dist *dist = check_built_in(L, "mean_distance");
    lua_pushnumber(L, hunch_dist_at(dist, luaL_checknumber(L, 2)).distance);
    return 1;
}

/* (items, weights or nil), where items is a vec of values or a list of built-in distributions.
 * The caller gives up `items`. Returns the distribution, or nil and the fault. */
static int weighted(lua_State *L) {
    const glue_vec *values = glue_test(L, 1, &glue_vec_class);
    const size_t count = values ? values->length : lua_rawlen(L, 1);
    const glue_vec *weights = lua_isnoneornil(L, 2) ? NULL : glue_vec_check(L, 2, "weights");
    luaL_argcheck(L, !weights || weights->length == count, 2, "wrong length");
    hunch_dist *dist =
        push_dist(L, count * (sizeof(hunch_alias) + (values ? 0 : sizeof(void *))), 1);
    hunch_alias *table = (hunch_alias *)(dist + 1);
    const hunch_dist **parts = (const hunch_dist **)(table + count);
    for (size_t i = 0; !values && i < count; i++) {
        lua_rawgeti(L, 1, (lua_Integer)i + 1);
        parts[i] = check_dist(L, -1, "dist.mixture");
        lua_pop(L, 1);
    }
    const double *given = weights ? weights->data : NULL;
    const char *fault = values ? hunch_dist_empirical(dist, values->data, given, count, table)
                               : hunch_dist_mixture(dist, parts, given, count, table);
    if (fault) {
        lua_pushnil(L);
        lua_pushstring(L, fault);
        return 2;
    }
    return 1;
}

/* (dist, low, high) gives nothing if too little mass lies in the range. */
static int truncated(lua_State *L) {
    const hunch_dist *base = check_built_in(L, "dist.truncated");
    const double low = luaL_checknumber(L, 2);
    const double high = luaL_checknumber(L, 3);
    hunch_dist *dist = push_dist(L, sizeof(hunch_truncation), 1);
    return hunch_dist_truncate(dist, base, low, high, (hunch_truncation *)(dist + 1));
}

static int scripted(lua_State *L) {
    luaL_checktype(L, 1, LUA_TFUNCTION);
    push_dist(L, 0, 1);
    return 1;
}

/* Gives { sampler } for a Lua distribution, { name, lowest, highest, whole } for a built-in one,
 * and nothing for any other value. */
static int about(lua_State *L) {
    const distribution *object = glue_test(L, 1, &dist_class);
    if (!object) {
        return 0;
    }
    lua_newtable(L);
    if (!object->dist.family) {
        lua_getiuservalue(L, 1, 1);
        lua_setfield(L, -2, "sampler");
        return 1;
    }
    lua_pushstring(L, object->dist.family->name);
    lua_setfield(L, -2, "name");
    lua_pushnumber(L, object->dist.lowest);
    lua_setfield(L, -2, "lowest");
    lua_pushnumber(L, object->dist.highest);
    lua_setfield(L, -2, "highest");
    lua_pushboolean(L, object->dist.whole);
    lua_setfield(L, -2, "whole");
    return 1;
}

static int show(lua_State *L) {
    const hunch_dist *dist = check_dist(L, 1, "tostring");
    const size_t count = dist->family ? dist->family->count : 0;
    lua_settop(L, 1);
    lua_pushfstring(L, "%s(%s", dist->family ? dist->family->name : "custom", count ? "" : "...");
    for (size_t i = 0; i < count; i++) {
        lua_pushstring(L, i > 0 ? ", " : "");
        glue_push_whole(L, dist->param[i]);
    }
    lua_pushliteral(L, ")");
    lua_concat(L, lua_gettop(L) - 1);
    return 1;
}

/* Pushes { name, signature, make, draw }; the last two are nil for a family that is made in Lua. */
static void push_family(lua_State *L, const hunch_family *family) {
    lua_newtable(L);
    const int record = lua_gettop(L);
    lua_pushstring(L, family->name);
    lua_setfield(L, record, "name");
    lua_pushfstring(L, "%s(", family->name);
    for (size_t i = 0; i < 3 && family->params[i].name; i++) {
        lua_pushfstring(L, "%s%s%s", i > 0 ? ", " : "", family->params[i].name,
                        i < family->required ? "" : "?");
    }
    lua_pushliteral(L, ")");
    lua_concat(L, lua_gettop(L) - record);
    lua_setfield(L, record, "signature");
    if (family->count > 0) {
        static const luaL_Reg closures[] = {{"make", make}, {"draw", rng_draw}, {NULL, NULL}};
        *(family_in_use *)glue_scratch(L, sizeof(family_in_use)) = (family_in_use){family, {0}};
        luaL_setfuncs(L, closures, 1);
    }
}

void glue_open_dist(lua_State *L) {
    static const luaL_Reg metamethods[] = {{"__tostring", show}, {NULL, NULL}};
    static const luaL_Reg methods[] = {{"sample", sample}, {"cdf", cdf}, {NULL, NULL}};
    static const luaL_Reg functions[] = {
        {"dist_weighted", weighted},      {"dist_scripted", scripted},   {"dist_about", about},
        {"dist_distance", mean_distance}, {"dist_truncated", truncated}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    glue_define(L, &dist_class, metamethods, methods);
    lua_pop(L, 1);
    lua_newtable(L);
    for (lua_Integer i = 0; hunch_families[i].name; i++) {
        push_family(L, &hunch_families[i]);
        lua_rawseti(L, -2, i + 1);
    }
    lua_setfield(L, -2, "families");
    lua_pushinteger(L, HUNCH_MAX_TRIES);
    lua_setfield(L, -2, "max_tries");
    lua_pushinteger(L, HUNCH_MAX_MISSES);
    lua_setfield(L, -2, "max_misses");
}
