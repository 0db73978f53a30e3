/* The loop that calls Lua functions for each trial of a batch. A Call (lib/model/callbacks.lua)
 * says what a function is given, and where its result goes. */
#include "cursor.h"
#include "native/values/template.h"

#include <float.h>
#include <math.h>

enum { MAX_CALLS = 4, MAX_ARGUMENTS = 3 };
enum { CURSOR = 1, CALLS, FIRST, LAST, WIDTH, NODES }; /* the start of the stack */

typedef enum { ANYTHING, REAL, NONNEGATIVE, DAY, TABLE, VALUE } result_rule;

/* Each int is an index on the stack, or 0. */
typedef struct {
    int run, otherwise;
    struct {
        const double *numbers;         /* if it is just a number for each item */
        const glue_template *template; /* or else; NULL for one that is passed as it is */
        int index;                     /* of that, or else of the template's pool */
    } arguments[MAX_ARGUMENTS];
    int count; /* of those */
    result_rule rule;
    double *numbers; /* the result goes to one of these three, or nowhere */
    int values, list;
    int seconds; /* values too, for the second result */
} call;

/* Leaves the field on the stack, and gives its index, unless it is nil. */
static int field(lua_State *L, int table, const char *key) {
    if (lua_getfield(L, table, key) == LUA_TNIL) {
        lua_pop(L, 1);
        return 0;
    }
    return lua_gettop(L);
}

static void check_room(lua_State *L, int index, size_t items) {
    const glue_template *values = glue_check(L, index, &glue_template_class, "each");
    luaL_argcheck(L, !values->is_for_all && values->self.trials >= items, CALLS, "no room");
}

static void read_arguments(lua_State *L, int list, size_t items, call *made) {
    made->count = (int)lua_rawlen(L, list);
    luaL_argcheck(L, made->count <= MAX_ARGUMENTS, CALLS, "too many arguments");
    for (int a = 0; a < made->count; a++) {
        lua_rawgeti(L, list, a + 1);
        const glue_placeholder *placeholder = glue_test(L, -1, &glue_placeholder_class);
        if (placeholder && placeholder->kind == STEP_ITEM) {
            luaL_argcheck(L, placeholder->trials >= items, CALLS, "too short");
            made->arguments[a].numbers = placeholder->data;
        } else if (placeholder || lua_istable(L, -1) || glue_test(L, -1, &glue_template_class)) {
            made->arguments[a].template = glue_template_of(L);
            luaL_argcheck(L, made->arguments[a].template->self.trials >= items, CALLS, "too short");
            lua_getiuservalue(L, -1, TEMPLATE_POOL);
        }
        made->arguments[a].index = lua_gettop(L);
    }
}

static call read_call(lua_State *L, int spec, size_t items) {
    static const char *const rules[] = {"anything", "real",  "nonnegative", "day",
                                        "table",    "value", NULL};
    call made = {.run = field(L, spec, "run")};
    made.otherwise = field(L, spec, "otherwise");
    lua_getfield(L, spec, "rule");
    made.rule = (result_rule)luaL_checkoption(L, -1, "anything", rules);
    lua_getfield(L, spec, "arguments");
    read_arguments(L, lua_gettop(L), items, &made);
    const int into = field(L, spec, "into");
    const glue_vec *vec = into ? glue_test(L, into, &glue_vec_class) : NULL;
    if (vec) {
        luaL_argcheck(L, vec->length >= items && made.otherwise, CALLS, "no room");
        made.numbers = vec->data;
    } else if (into && lua_istable(L, into)) {
        made.list = into;
    } else if (into) {
        check_room(L, into, items);
        made.values = into;
    }
    made.seconds = field(L, spec, "seconds");
    if (made.seconds) {
        check_room(L, made.seconds, items);
    }
    return made;
}

static bool number_keeps(result_rule rule, double number) {
    if (rule == DAY) {
        return number >= 1 && (number >= 0x1p53 || number == (double)(int64_t)number);
    }
    return number >= (rule == NONNEGATIVE ? 0 : -DBL_MAX) && number <= DBL_MAX;
}

/* Replaces the result on top of the stack with what the call's `otherwise` makes of it. */
static void ask_otherwise(lua_State *L, const call *c) {
    lua_pushvalue(L, c->otherwise);
    lua_insert(L, -2);
    lua_call(L, 1, 1);
}

static void take_value(lua_State *L, const call *c, size_t item) {
    const bool is_tree = glue_template_keep(L, c->values, item);
    bool is_fine = is_tree || c->rule == ANYTHING;
    if (c->rule == TABLE) {
        is_fine = is_fine && glue_is_open_table(L, -1);
    } else if (c->rule == VALUE) {
        is_fine = is_fine && !lua_isnil(L, -1) && lua_rawequal(L, -1, -1); /* not NaN */
    }
    if (!is_fine) {
        ask_otherwise(L, c);
    }
}

static void perform(lua_State *L, const call *c, size_t item) {
    lua_pushvalue(L, c->run);
    for (int a = 0; a < c->count; a++) {
        if (c->arguments[a].numbers) {
            lua_pushnumber(L, c->arguments[a].numbers[item]);
        } else if (c->arguments[a].template) {
            glue_template_push(L, c->arguments[a].template, item, c->arguments[a].index, NODES);
        } else {
            lua_pushvalue(L, c->arguments[a].index);
        }
    }
    lua_call(L, c->count, c->seconds ? 2 : 1);
    if (c->seconds) {
        if (!lua_isnil(L, -1)) {
            glue_template_keep(L, c->seconds, item);
        }
        lua_pop(L, 1);
    }
    if (c->numbers) {
        c->numbers[item] = lua_type(L, -1) == LUA_TNUMBER ? lua_tonumber(L, -1) : NAN;
        if (!number_keeps(c->rule, c->numbers[item])) {
            ask_otherwise(L, c);
            c->numbers[item] = lua_tonumber(L, -1);
        }
    } else if (c->values) {
        take_value(L, c, item);
    } else if (c->list) {
        lua_rawseti(L, c->list, (lua_Integer)item + 1);
        return;
    }
    lua_pop(L, 1);
}

/* (cursor, calls, first trial, last trial, width or nil) makes all the calls for each trial in
 * turn. With a width, it makes them that many times for each, and placeholders go by value. */
static int each(lua_State *L) {
    enum { SLOTS = 8 + 2 * MAX_ARGUMENTS }; /* that one call keeps on the stack */
    glue_cursor *cursor = glue_cursor_check(L, CURSOR);
    const size_t first = (size_t)glue_whole(L, FIRST, "each", "first", 1, GLUE_MAX_LENGTH) - 1;
    const size_t stop = (size_t)glue_whole(L, LAST, "each", "last", 0, GLUE_MAX_LENGTH);
    const size_t width = (size_t)luaL_optinteger(L, WIDTH, 1);
    const size_t count = lua_rawlen(L, CALLS);
    luaL_argcheck(L, count <= MAX_CALLS, CALLS, "too many calls");
    lua_settop(L, WIDTH);
    luaL_checkstack(L, MAX_CALLS * SLOTS + LUA_MINSTACK, NULL);
    lua_newtable(L);
    call calls[MAX_CALLS];
    for (size_t c = 0; c < count; c++) {
        lua_rawgeti(L, CALLS, (lua_Integer)c + 1);
        calls[c] = read_call(L, lua_gettop(L), stop * width);
    }
    for (size_t trial = first; trial < stop; trial++) {
        glue_cursor_move(L, CURSOR, cursor, trial);
        for (size_t item = trial * width; item < (trial + 1) * width; item++) {
            for (size_t c = 0; c < count; c++) {
                perform(L, &calls[c], item);
            }
        }
    }
    return 0;
}

void glue_open_each(lua_State *L) {
    lua_pushcfunction(L, each);
    lua_setfield(L, -2, "each");
}
