/* Ski rules that are tables. The Lua half has checked the rule and the instances. */
#include "ski_table.h"

#include <math.h>
#include <string.h>

typedef struct {
    const glue_class *class;
    hunch_ski_table table;
    hunch_ski_knot knots[]; /* the edges follow them */
} rule;

static const glue_class rule_class = {"ski table"};

static const hunch_ski_table *self(lua_State *L) {
    return &((rule *)glue_check(L, 1, &rule_class, "ski"))->table;
}

const hunch_ski_table *glue_ski_table_test(lua_State *L, int index) {
    const rule *object = glue_test(L, index, &rule_class);
    return object ? &object->table : NULL;
}

static double field(lua_State *L, const char *name) {
    lua_getfield(L, -1, name);
    const double value = luaL_checknumber(L, -1);
    lua_pop(L, 1);
    return value;
}

/* Reads the list of { day, cost, slope } on top of the stack, and pops it. */
static void read_knots(lua_State *L, hunch_ski_knot *knots, size_t stride) {
    luaL_checktype(L, -1, LUA_TTABLE);
    for (size_t i = 0; i < stride; i++) {
        if (lua_rawgeti(L, -1, (lua_Integer)i + 1) == LUA_TNIL) {
            knots[i] = (hunch_ski_knot){.day = INFINITY};
        } else {
            knots[i] = (hunch_ski_knot){field(L, "day"), field(L, "cost"), field(L, "slope")};
        }
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
}

/* (edges, a list of knots for each bin, the length of the longest list) gives a table. */
static int make(lua_State *L) {
    enum { EDGES = 1, BINS, STRIDE };
    const glue_vec *given = glue_vec_check(L, EDGES, "ski_table");
    luaL_checktype(L, BINS, LUA_TTABLE);
    const size_t stride = (size_t)glue_whole(L, STRIDE, "ski_table", "stride", 1, GLUE_MAX_LENGTH);
    const size_t bins = given->length + 1;
    const size_t edge_bytes = given->length * sizeof(double);
    const size_t size = sizeof(rule) + bins * stride * sizeof(hunch_ski_knot) + edge_bytes;
    rule *made = glue_new(L, &rule_class, size, 0);
    const double *edges = memcpy(made->knots + bins * stride, given->data, edge_bytes);
    made->table =
        (hunch_ski_table){.bins = bins, .edges = edges, .stride = stride, .knots = made->knots};
    for (size_t bin = 0; bin < bins; bin++) {
        lua_rawgeti(L, BINS, (lua_Integer)bin + 1);
        read_knots(L, made->knots + bin * stride, stride);
    }
    return 1;
}

static int cost(lua_State *L) {
    const double actual = luaL_checknumber(L, 2);
    const double predicted = luaL_checknumber(L, 3);
    double result;
    hunch_ski_table_costs(self(L), &actual, &predicted, &result, 1);
    lua_pushnumber(L, result);
    return 1;
}

/* (table, actual, predicted, out), with three vecs of one length. */
static int costs(lua_State *L) {
    const glue_vec *out = glue_vec_check(L, 4, "costs");
    hunch_ski_table_costs(self(L), glue_values(L, 2, out->length), glue_values(L, 3, out->length),
                          out->data, out->length);
    return 0;
}

static int span_cost(lua_State *L) {
    lua_pushnumber(L, hunch_ski_span_cost(luaL_checknumber(L, 1), luaL_checknumber(L, 2)));
    return 1;
}

static int span_day(lua_State *L) {
    lua_pushnumber(L, hunch_ski_span_day(luaL_checknumber(L, 1), luaL_checknumber(L, 2),
                                         luaL_checknumber(L, 3)));
    return 1;
}

static int next_after(lua_State *L) {
    lua_pushnumber(L, nextafter(luaL_checknumber(L, 1), luaL_checknumber(L, 2)));
    return 1;
}

void glue_open_ski_table(lua_State *L) {
    static const luaL_Reg methods[] = {{"cost", cost}, {"costs", costs}, {NULL, NULL}};
    static const luaL_Reg functions[] = {{"ski_table", make},
                                         {"ski_span_cost", span_cost},
                                         {"ski_span_day", span_day},
                                         {"next_after", next_after},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    glue_define(L, &rule_class, NULL, methods);
    lua_pop(L, 1);
}
