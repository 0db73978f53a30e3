/* A vec or a Lua array as an argument, read where it is. */
#ifndef HUNCH_LISTS_H
#define HUNCH_LISTS_H

#include "native/glue.h"

#include <math.h>

typedef struct {
    const double *data; /* NULL for an array */
    size_t length;
    int index; /* on the stack */
} glue_list;

/* Gives false for anything else, such as a table with named keys. It takes constant time, so of a
 * long array it sees only the keys after the last item, and whoever reads an item checks for nil.
 */
static inline bool glue_list_test(lua_State *L, int index, glue_list *list) {
    enum { KEYS_TO_CHECK = 8 };
    index = lua_absindex(L, index);
    if (!lua_istable(L, index)) {
        const glue_vec *vec = glue_test(L, index, &glue_vec_class);
        *list = (glue_list){vec ? vec->data : NULL, vec ? vec->length : 0, index};
        return vec != NULL;
    }
    *list = (glue_list){NULL, lua_rawlen(L, index), index};
    if (list->length > KEYS_TO_CHECK) {
        lua_pushinteger(L, (lua_Integer)list->length);
    } else {
        lua_pushnil(L);
    }
    for (size_t seen = 0; lua_next(L, index); seen++) {
        const lua_Integer key = lua_isinteger(L, -2) ? lua_tointeger(L, -2) : 0;
        const bool is_item = key >= 1 && (size_t)key <= list->length;
        if (!is_item || seen == KEYS_TO_CHECK) {
            lua_pop(L, 2);
            return is_item;
        }
        lua_pop(L, 1);
    }
    return true;
}

/* Pushes item i, counting from 0, and gives its type. */
static inline int glue_list_push(lua_State *L, const glue_list *list, size_t i) {
    if (list->data) {
        lua_pushnumber(L, list->data[i]);
        return LUA_TNUMBER;
    }
    return lua_rawgeti(L, list->index, (lua_Integer)i + 1);
}

/* Item i, or NaN if it is not a number. */
static inline double glue_list_number(lua_State *L, const glue_list *list, size_t i) {
    if (list->data) {
        return list->data[i];
    }
    const double number = glue_list_push(L, list, i) == LUA_TNUMBER ? lua_tonumber(L, -1) : NAN;
    lua_pop(L, 1);
    return number;
}

/* Pushes and returns a description of a value that is not a list. */
static inline const char *glue_describe_non_list(lua_State *L, int index) {
    return lua_istable(L, index) ? lua_pushliteral(L, "a table with holes or named keys")
                                 : glue_describe(L, index);
}

#endif
