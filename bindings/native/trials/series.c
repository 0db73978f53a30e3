/* The moments of a list of numbers over trials, index by index. Lua holds them as a string. */
#include "native/values/lists.h"
#include "tally.h"

#include <string.h>

/* The trials of one block, as they come. */
typedef struct {
    const glue_class *class;
    size_t length;
    hunch_moments at[];
} accumulator;

static const glue_class accumulator_class = {"hunch.series"};

/* (value) gives its length, or nil and its description if it is not a list. */
static int list_length(lua_State *L) {
    glue_list list;
    lua_settop(L, 1);
    if (glue_list_test(L, 1, &list)) {
        lua_pushinteger(L, (lua_Integer)list.length);
        return 1;
    }
    const char *description = glue_describe_non_list(L, 1);
    lua_pushnil(L);
    lua_pushstring(L, description);
    return 2;
}

/* (length) */
static int new_accumulator(lua_State *L) {
    const size_t length = (size_t)glue_whole(L, 1, "series", "a length", 1, GLUE_MAX_LENGTH);
    const size_t bytes = length * sizeof(hunch_moments);
    accumulator *self = glue_new(L, &accumulator_class, sizeof *self + bytes, 0);
    self->length = length;
    memset(self->at, 0, bytes);
    return 1;
}

/* (self, list) gives a checksum of the list, or nil and the first index with no finite number. */
static int add(lua_State *L) {
    accumulator *self = glue_check(L, 1, &accumulator_class, "add");
    glue_list list;
    luaL_argcheck(L, glue_list_test(L, 2, &list) && list.length == self->length, 2, "wrong size");
    double checksum = 0;
    for (size_t i = 0; i < list.length; i++) {
        const double value = glue_list_number(L, &list, i);
        if (!isfinite(value)) {
            lua_pushnil(L);
            lua_pushinteger(L, (lua_Integer)i + 1);
            return 2;
        }
        const hunch_moments one = {.count = 1, .mean = value, .min = value, .max = value};
        if (self->at[i].count == 0) {
            self->at[i] = one;
        } else {
            hunch_moments_merge(&self->at[i], &one);
        }
        checksum += value * (double)(i + 1);
    }
    lua_pushnumber(L, checksum);
    return 1;
}

static int to_string(lua_State *L) {
    const accumulator *self = glue_check(L, 1, &accumulator_class, "moments");
    lua_pushlstring(L, (const char *)self->at, self->length * sizeof *self->at);
    return 1;
}

/* A string's bytes need not be aligned, so this gives a copy. */
static hunch_moments *series_at(lua_State *L, int index, size_t *length) {
    size_t bytes;
    const char *text = luaL_checklstring(L, index, &bytes);
    luaL_argcheck(L, bytes % sizeof(hunch_moments) == 0, index, "not a series");
    *length = bytes / sizeof(hunch_moments);
    return memcpy(glue_scratch(L, bytes), text, bytes);
}

/* (earlier, later) gives nil if their lengths differ. */
static int merge(lua_State *L) {
    size_t length;
    size_t later_length;
    hunch_moments *merged = series_at(L, 1, &length);
    const hunch_moments *later = series_at(L, 2, &later_length);
    if (length != later_length) {
        return 0;
    }
    for (size_t i = 0; i < length; i++) {
        hunch_moments_merge(&merged[i], &later[i]);
    }
    lua_pushlstring(L, (const char *)merged, length * sizeof *merged);
    return 1;
}

static double *new_field(lua_State *L, const char *key, size_t length) {
    double *values = glue_vec_new(L, length)->data;
    lua_setfield(L, -2, key);
    return values;
}

/* (series) gives a table of vecs. */
static int unpack(lua_State *L) {
    size_t length;
    const hunch_moments *at = series_at(L, 1, &length);
    lua_newtable(L);
    double *mean = new_field(L, "mean", length);
    double *m2 = new_field(L, "m2", length);
    double *min = new_field(L, "min", length);
    double *max = new_field(L, "max", length);
    for (size_t i = 0; i < length; i++) {
        mean[i] = at[i].mean;
        m2[i] = at[i].m2;
        min[i] = at[i].min;
        max[i] = at[i].max;
    }
    return 1;
}

void glue_open_series(lua_State *L) {
    static const luaL_Reg none[] = {{NULL, NULL}};
    static const luaL_Reg methods[] = {{"add", add}, {"moments", to_string}, {NULL, NULL}};
    static const luaL_Reg functions[] = {
        {"list_length", list_length},
        {"series_accumulator", new_accumulator},
        {"merge_series", merge},
        {"unpack_series", unpack},
        {NULL, NULL},
    };
    glue_define(L, &accumulator_class, none, methods);
    lua_pop(L, 1);
    luaL_setfuncs(L, functions, 0);
}
