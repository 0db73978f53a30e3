/* Hands the core many cells to run together. The Lua half has checked them. */
#include "sweep.h"
#include "tally.h"

#include <string.h>

/* While a loop is made, the stack starts with its spec and a list that keeps its memory alive. */
enum { SPEC = 1, KEPT };

static uint64_t integer_field(lua_State *L, const char *name) {
    lua_getfield(L, SPEC, name);
    const lua_Integer value = luaL_checkinteger(L, -1);
    lua_pop(L, 1);
    return (uint64_t)value;
}

/* These read a field of the table on top of the stack. */

static double number_field(lua_State *L, const char *name) {
    lua_getfield(L, -1, name);
    const double value = luaL_optnumber(L, -1, 0);
    lua_pop(L, 1);
    return value;
}

static const hunch_dist *dist_field(lua_State *L, const char *name) {
    lua_getfield(L, -1, name);
    const hunch_dist *dist = glue_dist_test(L, -1);
    lua_pop(L, 1);
    return dist;
}

static hunch_recipe read_recipe(lua_State *L, size_t width) {
    static const char *const kinds[] = {"perfect", "additive", "multiplicative", "replace", NULL};
    hunch_recipe recipe = {
        .dist = dist_field(L, "actual"),
        .noise = dist_field(L, "noise"),
        .probability = number_field(L, "probability"),
    };
    lua_getfield(L, -1, "kind");
    recipe.kind = (hunch_noise_kind)luaL_checkoption(L, -1, "perfect", kinds);
    if (lua_getfield(L, -2, "fixed") != LUA_TNIL) {
        recipe.fixed = glue_values(L, -1, width);
    }
    lua_pop(L, 2);
    return recipe;
}

static hunch_cell read_cell(lua_State *L, const hunch_cells *cells, glue_rule_reader *read_rule) {
    hunch_cell cell = {.recipe = read_recipe(L, cells->width),
                       .setting = number_field(L, "setting")};
    const double baseline = number_field(L, "baseline");
    lua_getfield(L, -1, "rules");
    cell.algorithms = lua_rawlen(L, -1);
    luaL_argcheck(L, baseline <= (double)cell.algorithms, SPEC, "no such baseline");
    cell.baseline = baseline > 0 ? (size_t)baseline - 1 : 0;
    cell.entrants = glue_allocate(cells->host, cell.algorithms * sizeof *cell.entrants);
    for (size_t a = 0; a < cell.algorithms; a++) {
        lua_rawgeti(L, -1, (lua_Integer)a + 1);
        cell.entrants[a] = read_rule(L);
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
    return cell;
}

static void push_cell(lua_State *L, const hunch_cells *cells, const hunch_cell *cell, char *room) {
    const hunch_counter **counters = NULL;
    if (cells->measures.any) {
        counters = glue_scratch(L, cell->algorithms * sizeof(void *));
        for (size_t a = 0; a < cell->algorithms; a++) {
            counters[a] = &hunch_entrant_owner(&cell->entrants[a])->counter;
        }
    }
    glue_push_tally(L, hunch_cell_tally(cell, room), cell->algorithms, &cells->measures, counters);
}

/* (start, size) gives each cell's Tally, or false where some number is not finite. A cell with no
 * recipe needs the actual values and the predictions of those blocks too. */
static int run(lua_State *L) {
    enum { START = 1, SIZE, ACTUAL, PREDICTED };
    enum { CELLS = KEPT + 1 }; /* the upvalues are what was on the stack when it was made */
    hunch_cells *cells = lua_touserdata(L, lua_upvalueindex(CELLS));
    const lua_Integer last = (lua_Integer)((cells->trials - 1) / cells->block);
    const uint64_t first = (uint64_t)glue_whole(L, START, "loop", "start", 0, last);
    const uint64_t size = (uint64_t)glue_whole(L, SIZE, "loop", "size", 1, LUA_MAXINTEGER);
    hunch_instances given = {NULL, NULL};
    if (!lua_isnoneornil(L, ACTUAL)) {
        const uint64_t left = cells->trials - first * cells->block;
        const size_t values =
            (size > left / cells->block ? left : size * cells->block) * cells->width;
        given =
            (hunch_instances){glue_values(L, ACTUAL, values), glue_values(L, PREDICTED, values)};
    }
    *(glue_owner *)cells->host = (glue_owner){L, lua_upvalueindex(KEPT)};
    const size_t room_size = hunch_cells_room(cells, size);
    char *room = memset(glue_scratch(L, room_size), 0, room_size);
    hunch_cells_run(cells, first, size, given, room);
    lua_createtable(L, (int)cells->count, 0);
    const int tallies = lua_gettop(L);
    for (size_t index = 0; index < cells->count; index++) {
        push_cell(L, cells, &cells->list[index], room);
        lua_rawseti(L, tallies, (lua_Integer)index + 1);
        lua_settop(L, tallies);
    }
    return 1;
}

int glue_loop(lua_State *L, glue_rule_reader *read_rule, void (*prepare)(hunch_cells *cells)) {
    luaL_checktype(L, SPEC, LUA_TTABLE);
    lua_settop(L, SPEC);
    lua_newtable(L);
    hunch_cells *cells = glue_scratch(L, sizeof *cells);
    glue_owner *owner = glue_scratch(L, sizeof *owner);
    *owner = (glue_owner){L, KEPT};
    lua_getfield(L, SPEC, "measures");
    *cells = (hunch_cells){
        .measures = glue_read_measures(L, lua_gettop(L)),
        .kernels = glue_kernels,
        .seed = integer_field(L, "seed"),
        .actual_purpose = integer_field(L, "actual_purpose"),
        .noise_purpose = integer_field(L, "noise_purpose"),
        .trials = integer_field(L, "trials"),
        .block = integer_field(L, "block"),
        .width = integer_field(L, "width"),
        .allocate = glue_allocate,
        .host = owner,
    };
    luaL_argcheck(L, cells->measures.metrics == 0, SPEC, "it cannot run metrics");
    lua_getfield(L, SPEC, "cells");
    cells->count = lua_rawlen(L, -1);
    cells->list = glue_allocate(owner, cells->count * sizeof *cells->list);
    for (size_t index = 0; index < cells->count; index++) {
        lua_rawgeti(L, -1, (lua_Integer)index + 1);
        cells->list[index] = read_cell(L, cells, read_rule);
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
    prepare(cells);
    lua_pushcclosure(L, run, lua_gettop(L));
    return 1;
}
