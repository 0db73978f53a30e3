/* Loads the embedded Lua files. They see their own `require` and their own copy of the globals,
 * so scripts can neither reach hunch's private modules nor break them by changing a global. */
#include "glue.h"

#include <string.h>

#define LOADED "hunch.loaded"
#define GLOBALS "hunch.globals"

void glue_require(lua_State *L, const char *name) {
    lua_getfield(L, LUA_REGISTRYINDEX, LOADED);
    const int loaded = lua_gettop(L);
    if (lua_getfield(L, loaded, name) == LUA_TNIL) {
        const glue_file *file = glue_files;
        while (file->name && strcmp(file->name, name) != 0) {
            file++;
        }
        if (!file->name) {
            luaL_error(L, "module '%s' is not part of hunch", name);
        }
        if (luaL_loadbufferx(L, (const char *)file->text, file->size, name, "b") != LUA_OK) {
            lua_error(L);
        }
        lua_getfield(L, LUA_REGISTRYINDEX, GLOBALS);
        lua_setupvalue(L, -2, 1);
        lua_call(L, 0, 1);
        lua_pushvalue(L, -1);
        lua_setfield(L, loaded, name);
    }
    lua_replace(L, loaded);
    lua_settop(L, loaded);
}

static int private_require(lua_State *L) {
    glue_require(L, luaL_checkstring(L, 1));
    return 1;
}

/* Gives the embedded files whose names start with the prefix, keyed by the rest of the name. */
static int embedded(lua_State *L) {
    size_t length;
    const char *prefix = luaL_checklstring(L, 1, &length);
    lua_newtable(L);
    for (const glue_file *file = glue_files; file->name; file++) {
        if (strncmp(file->name, prefix, length) == 0) {
            lua_pushlstring(L, (const char *)file->text, file->size);
            lua_setfield(L, -2, file->name + length);
        }
    }
    return 1;
}

void glue_start_loader(lua_State *L) {
    const int native = lua_gettop(L);
    lua_pushcfunction(L, embedded);
    lua_setfield(L, native, "embedded");

    lua_newtable(L);
    lua_pushvalue(L, native);
    lua_setfield(L, -2, "native");
    lua_setfield(L, LUA_REGISTRYINDEX, LOADED);

    lua_newtable(L);
    const int copy = lua_gettop(L);
    lua_pushglobaltable(L);
    const int globals = lua_gettop(L);
    for (lua_pushnil(L); lua_next(L, globals);) {
        lua_pushvalue(L, -2);
        lua_insert(L, -2);
        lua_rawset(L, copy);
    }
    lua_pushcfunction(L, private_require);
    lua_setfield(L, copy, "require");
    lua_settop(L, copy);
    lua_setfield(L, LUA_REGISTRYINDEX, GLOBALS);
    lua_settop(L, native - 1);
}
