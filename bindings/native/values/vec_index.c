/* Indexing a vec. A call into C for each value costs several times what an array does, so a vec
 * that is read often gets a mirror: a metatable of its own, whose __index is an array of its
 * values. Any C function that is handed the vec ends the mirror, in glue_test. */
#include "native/glue.h"

enum { MOST_MIRRORED = 1 << 22 };   /* values, each of which then takes three times the room */
enum { METHODS = 1, MIRROR_CLASS }; /* the upvalues of `get` */

/* The metatable is hidden, so only the debug library can call these with something else. */
static glue_vec *self(lua_State *L) {
    glue_vec *vec = lua_touserdata(L, 1);
    return vec && vec->class == &glue_vec_class ? vec : glue_check(L, 1, &glue_vec_class, "vec");
}

static void mirror(lua_State *L, glue_vec *vec) {
    enum { METAMETHODS = 16 };
    lua_createtable(L, 0, METAMETHODS);
    const int own = lua_gettop(L);
    lua_rawgetp(L, LUA_REGISTRYINDEX, &glue_vec_class);
    for (lua_pushnil(L); lua_next(L, own + 1);) {
        lua_pushvalue(L, -2);
        lua_insert(L, -2);
        lua_rawset(L, own);
    }
    lua_createtable(L, (int)vec->length, 0);
    for (size_t i = 0; i < vec->length; i++) {
        lua_pushnumber(L, vec->data[i]);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    lua_pushvalue(L, lua_upvalueindex(MIRROR_CLASS));
    lua_setmetatable(L, -2);
    lua_setfield(L, own, "__index");
    lua_settop(L, own);
    lua_setmetatable(L, 1);
    vec->is_mirrored = true;
}

void glue_vec_unmirror(lua_State *L, int index, glue_vec *vec) {
    index = lua_absindex(L, index);
    luaL_checkstack(L, 1, NULL);
    lua_rawgetp(L, LUA_REGISTRYINDEX, &glue_vec_class);
    lua_setmetatable(L, index);
    vec->is_mirrored = false;
    vec->reads_left = glue_vec_reads_before_mirror(vec->length);
}

static int get(lua_State *L) {
    glue_vec *vec = self(L);
    if (lua_type(L, 2) != LUA_TNUMBER) {
        lua_rawget(L, lua_upvalueindex(METHODS));
        return 1;
    }
    const size_t at = (size_t)lua_tointeger(L, 2) - 1;
    if (at >= vec->length) {
        return 0;
    }
    if (--vec->reads_left == 0 && vec->length <= MOST_MIRRORED) {
        mirror(L, vec);
    }
    lua_pushnumber(L, vec->data[at]);
    return 1;
}

static int set(lua_State *L) {
    const glue_vec *vec = self(L);
    const lua_Integer at = glue_whole(L, 2, "vec", "the index", 1, (lua_Integer)vec->length);
    vec->data[at - 1] = glue_number(L, 3, "vec", "a value");
    if (vec->is_mirrored) {
        luaL_getmetafield(L, 1, "__index");
        lua_pushnumber(L, vec->data[at - 1]);
        lua_rawseti(L, -2, at);
    }
    return 0;
}

static int length(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)self(L)->length);
    return 1;
}

void glue_vec_add_indexing(lua_State *L) {
    static const luaL_Reg metamethods[] = {{"__newindex", set}, {"__len", length}, {NULL, NULL}};
    const int methods = lua_gettop(L);
    const int metatable = methods - 1;
    lua_pushvalue(L, metatable);
    luaL_setfuncs(L, metamethods, 0);
    lua_pushvalue(L, methods);
    lua_createtable(L, 0, 1);
    lua_pushvalue(L, methods);
    lua_setfield(L, -2, "__index");
    lua_pushcclosure(L, get, MIRROR_CLASS);
    lua_setfield(L, metatable, "__index");
    lua_settop(L, methods);
}
