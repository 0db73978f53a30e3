/* hunch.vec as a container: making and showing one. */
#include "native/glue.h"

#include <string.h>

const glue_class glue_vec_class = {"hunch.vec"};

glue_vec *glue_vec_new(lua_State *L, size_t length) {
    enum { LINE = 64 }; /* a load that straddles two cache lines costs double */
    if (length > GLUE_MAX_LENGTH) {
        glue_fail(L, "a vec holds at most %d values, and this one would hold %I", GLUE_MAX_LENGTH,
                  (lua_Integer)length);
    }
    const size_t slack = length >= 256 ? LINE : 0;
    glue_vec *vec = glue_new(L, &glue_vec_class, sizeof *vec + slack + length * sizeof(double), 0);
    char *data = (char *)(vec + 1);
    vec->length = length;
    vec->reads_left = glue_vec_reads_before_mirror(length);
    vec->is_mirrored = false;
    vec->data = (double *)(slack ? data + (0 - (uintptr_t)data) % LINE : data);
    return vec;
}

glue_vec *glue_vec_check(lua_State *L, int index, const char *function) {
    glue_vec *vec = glue_test(L, index, &glue_vec_class);
    if (vec || !lua_istable(L, index)) {
        return vec ? vec : glue_check(L, index, &glue_vec_class, function);
    }
    index = lua_absindex(L, index);
    vec = glue_vec_new(L, lua_rawlen(L, index));
    for (size_t i = 0; i < vec->length; i++) {
        if (lua_rawgeti(L, index, (lua_Integer)i + 1) != LUA_TNUMBER) {
            glue_fail(L, "%s: item %I must be a number, got %s", function, (lua_Integer)i + 1,
                      glue_describe(L, -1));
        }
        vec->data[i] = lua_tonumber(L, -1);
        lua_pop(L, 1);
    }
    size_t keys = 0;
    for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) {
        keys++;
    }
    if (keys != vec->length) {
        glue_fail(L, "%s: expected a list of numbers, got a table with holes or named keys",
                  function);
    }
    lua_replace(L, index);
    return vec;
}

double *glue_values(lua_State *L, int index, size_t length) {
    const glue_vec *vec = glue_check(L, index, &glue_vec_class, "hunch");
    luaL_argcheck(L, vec->length == length, index, "wrong length");
    return vec->data;
}

/* The values from `first` (counting from 0), as a vec of their own. */
static int push_copy(lua_State *L, const glue_vec *vec, size_t first, size_t length) {
    memcpy(glue_vec_new(L, length)->data, vec->data + first, length * sizeof(double));
    return 1;
}

/* hunch.vec(list) or hunch.vec(length, fill). */
static int make(lua_State *L) {
    const bool has_length = lua_type(L, 1) == LUA_TNUMBER;
    glue_last_argument(L, has_length ? 2 : 1, "hunch.vec",
                       "it takes one list, as in hunch.vec { 1, 2, 3 }, or a length and a fill");
    if (has_length) {
        const size_t length = (size_t)glue_whole(L, 1, "hunch.vec", "length", 0, GLUE_MAX_LENGTH);
        const double fill = lua_isnoneornil(L, 2) ? 0 : glue_number(L, 2, "hunch.vec", "fill");
        double *data = glue_vec_new(L, length)->data;
        for (size_t i = 0; i < length; i++) {
            data[i] = fill;
        }
        return 1;
    }
    const glue_vec *original = glue_test(L, 1, &glue_vec_class);
    if (original) {
        return push_copy(L, original, 0, original->length);
    }
    if (!lua_istable(L, 1)) {
        glue_fail(L, "hunch.vec: expected a list of numbers or a length, got %s",
                  glue_describe(L, 1));
    }
    lua_settop(L, 1);
    glue_vec_check(L, 1, "hunch.vec");
    return 1;
}

static int is_vec(lua_State *L) {
    lua_pushboolean(L, glue_test(L, 1, &glue_vec_class) != NULL);
    return 1;
}

static int next_pair(lua_State *L) {
    const glue_vec *vec = glue_vec_check(L, 1, "pairs");
    const size_t at = (size_t)lua_tointeger(L, 2);
    if (at >= vec->length) {
        return 0;
    }
    lua_pushinteger(L, (lua_Integer)at + 1);
    lua_pushnumber(L, vec->data[at]);
    return 2;
}

static int pairs(lua_State *L) {
    lua_pushcfunction(L, next_pair);
    lua_pushvalue(L, 1);
    return 2;
}

static int equals(lua_State *L) {
    const glue_vec *a = glue_test(L, 1, &glue_vec_class);
    const glue_vec *b = glue_test(L, 2, &glue_vec_class);
    bool same = a && b && a->length == b->length;
    for (size_t i = 0; same && i < a->length; i++) {
        same = a->data[i] == b->data[i];
    }
    lua_pushboolean(L, same);
    return 1;
}

static int show(lua_State *L) {
    enum { HEAD = 8, TAIL = 2 };
    const glue_vec *vec = glue_vec_check(L, 1, "tostring");
    luaL_Buffer text;
    luaL_buffinit(L, &text);
    luaL_addstring(&text, "vec{");
    for (size_t i = 0; i < vec->length; i++) {
        if (i == HEAD && vec->length > HEAD + TAIL) {
            luaL_addstring(&text, ", ...");
            i = vec->length - TAIL;
        }
        luaL_addstring(&text, i > 0 ? ", " : "");
        glue_push_whole(L, vec->data[i]);
        luaL_addvalue(&text);
    }
    lua_pushfstring(L, vec->length > HEAD + TAIL ? "} (%I values)" : "}", (lua_Integer)vec->length);
    luaL_addvalue(&text);
    luaL_pushresult(&text);
    return 1;
}

static int totable(lua_State *L) {
    glue_last_argument(L, 1, "vec:totable",
                       "for a part of the vec, call :slice(first, last) first");
    const glue_vec *vec = glue_vec_check(L, 1, "vec:totable");
    lua_createtable(L, (int)vec->length, 0);
    for (size_t i = 0; i < vec->length; i++) {
        lua_pushnumber(L, vec->data[i]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

/* Like string.sub: a negative index counts from the end, and the range is cut to fit. */
static int slice(lua_State *L) {
    glue_last_argument(L, 3, "vec:slice", "for a step, use v:take(hunch.range(first, last, step))");
    const glue_vec *vec = glue_vec_check(L, 1, "vec:slice");
    const lua_Integer size = (lua_Integer)vec->length;
    const lua_Integer far = (lua_Integer)1 << 53;
    lua_Integer first = glue_whole(L, 2, "vec:slice", "first", -far, far);
    lua_Integer last =
        lua_isnoneornil(L, 3) ? -1 : glue_whole(L, 3, "vec:slice", "last", -far, far);
    first += first < 0 ? size + 1 : 0;
    last += last < 0 ? size + 1 : 0;
    first = first < 1 ? 1 : first;
    last = last > size ? size : last;
    return first > last ? push_copy(L, vec, 0, 0)
                        : push_copy(L, vec, (size_t)first - 1, (size_t)(last - first + 1));
}

void glue_vec_push_tables(lua_State *L) {
    lua_rawgetp(L, LUA_REGISTRYINDEX, &glue_vec_class);
    lua_getfield(L, -2, "vec_methods");
}

void glue_open_vec(lua_State *L) {
    static const luaL_Reg metamethods[] = {
        {"__pairs", pairs}, {"__eq", equals}, {"__tostring", show}, {NULL, NULL}};
    static const luaL_Reg methods[] = {{"totable", totable}, {"slice", slice}, {NULL, NULL}};
    static const luaL_Reg functions[] = {{"vec", make}, {"is_vec", is_vec}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    glue_define(L, &glue_vec_class, metamethods, NULL);
    luaL_newlib(L, methods);
    glue_vec_add_indexing(L);
    lua_setfield(L, -3, "vec_methods");
    lua_pop(L, 1);
}
