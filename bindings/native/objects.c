/* Userdata with a class. All C memory lives in userdata, so an error's longjmp leaks nothing. */
#include "glue.h"

#include <math.h>
#include <sys/mman.h>

/* A page fault for every 4 KB can cost more than the work on a large list, so ask for huge pages.
 */
static void *allocate(lua_State *L, size_t size, int user_values) {
    char *memory = lua_newuserdatauv(L, size, user_values);
#ifdef MADV_HUGEPAGE
    enum { PAGE = 1 << 12, LARGE = 1 << 22 };
    if (size >= LARGE) {
        madvise(memory + (0 - (uintptr_t)memory) % PAGE, size - PAGE, MADV_HUGEPAGE);
    }
#endif
    return memory;
}

void glue_define(lua_State *L, const glue_class *class, const luaL_Reg *metamethods,
                 const luaL_Reg *methods) {
    lua_newtable(L);
    lua_pushstring(L, class->name);
    lua_setfield(L, -2, "__name");
    lua_pushstring(L, class->name);
    lua_setfield(L, -2, "__metatable");
    if (metamethods) {
        luaL_setfuncs(L, metamethods, 0);
    }
    if (methods) {
        lua_newtable(L);
        luaL_setfuncs(L, methods, 0);
        lua_setfield(L, -2, "__index");
    }
    lua_pushvalue(L, -1);
    lua_rawsetp(L, LUA_REGISTRYINDEX, class);
}

void *glue_new(lua_State *L, const glue_class *class, size_t size, int user_values) {
    const glue_class **object = allocate(L, size, user_values);
    *object = class;
    lua_rawgetp(L, LUA_REGISTRYINDEX, class);
    lua_setmetatable(L, -2);
    return object;
}

void *glue_test(lua_State *L, int index, const glue_class *class) {
    const glue_class **object = lua_touserdata(L, index);
    if (!object || lua_rawlen(L, index) < sizeof(void *) || *object != class) {
        return NULL;
    }
    if (class == &glue_vec_class && ((glue_vec *)object)->is_mirrored) {
        glue_vec_unmirror(L, index, (glue_vec *)object);
    }
    return object;
}

void *glue_check(lua_State *L, int index, const glue_class *class, const char *function) {
    void *object = glue_test(L, index, class);
    if (!object) {
        glue_fail(L, "%s: expected a %s, got %s%s", function, class->name, glue_describe(L, index),
                  index == 1 ? " (a method is called with a colon)" : "");
    }
    return object;
}

void *glue_scratch(lua_State *L, size_t size) {
    return allocate(L, size, 0);
}

void glue_push_whole(lua_State *L, double number) {
    if (fabs(number) <= 0x1p53 && number == (double)(lua_Integer)number) {
        lua_pushinteger(L, (lua_Integer)number);
    } else {
        lua_pushnumber(L, number);
    }
}
