/* Hands the core many cells to run together. The Lua half has checked them. */
#include "sweep.h"

#include <string.h>

/* While a loop is made, the stack starts with its spec and a list that keeps its memory alive. */
enum { SPEC = 1, KEPT };

/* While it runs, these follow its arguments. */
enum { START = 1, SIZE, PREDICT, ACTUAL, PREDICTED };

enum { ALIGNMENT = 64 };

static void *allocate(void *host, size_t size) {
    lua_State *L = host;
    char *memory = glue_scratch(L, size + ALIGNMENT);
    lua_rawseti(L, KEPT, (lua_Integer)lua_rawlen(L, KEPT) + 1);
    return memory + (0 - (uintptr_t)memory) % ALIGNMENT;
}

/* Pushes the vec in this place of the stack, which gets a new one if it has none of that length. */
static double *push_vec_at(lua_State *L, int index, size_t length) {
    const glue_vec *vec = glue_test(L, index, &glue_vec_class);
    if (!vec || vec->length != length) {
        vec = glue_vec_new(L, length);
        lua_replace(L, index);
    }
    lua_pushvalue(L, index);
    return vec->data;
}

static const double *predict(void *host, uint64_t block, const double *actual, size_t count) {
    lua_State *L = host;
    lua_pushvalue(L, PREDICT);
    lua_pushinteger(L, (lua_Integer)block);
    memcpy(push_vec_at(L, ACTUAL, count), actual, count * sizeof *actual);
    const double *predicted = push_vec_at(L, PREDICTED, count);
    lua_call(L, 3, 0);
    return predicted;
}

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
    static const char *const kinds[] = {"perfect", "additive", "multiplicative",
                                        "replace", "scripted", NULL};
    hunch_recipe recipe = {
        .dist = dist_field(L, "actual"),
        .noise = dist_field(L, "noise"),
        .probability = number_field(L, "probability"),
    };
    lua_getfield(L, -1, "kind");
    recipe.kind = (hunch_noise_kind)luaL_checkoption(L, -1, NULL, kinds);
    lua_pop(L, 1);
    if (!recipe.dist) {
        lua_getfield(L, -1, "actual");
        recipe.fixed = glue_values(L, -1, width);
        lua_pop(L, 1);
    }
    return recipe;
}

static hunch_cell read_cell(lua_State *L, size_t width, glue_rule_reader *read_rule) {
    hunch_cell cell = {.recipe = read_recipe(L, width), .setting = number_field(L, "setting")};
    lua_getfield(L, -1, "rules");
    cell.algorithms = lua_rawlen(L, -1);
    cell.entrants = allocate(L, cell.algorithms * sizeof *cell.entrants);
    for (size_t a = 0; a < cell.algorithms; a++) {
        lua_rawgeti(L, -1, (lua_Integer)a + 1);
        cell.entrants[a] = read_rule(L);
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
    return cell;
}

/* (start, size) gives each cell's scores, or false where some number is not finite. */
static int run(lua_State *L) {
    enum { CELLS = KEPT + 1 }; /* the upvalues are what was on the stack when it was made */
    hunch_cells *cells = lua_touserdata(L, lua_upvalueindex(CELLS));
    const lua_Integer last = (lua_Integer)((cells->trials - 1) / cells->block);
    const uint64_t first = (uint64_t)glue_whole(L, START, "loop", "start", 0, last);
    const uint64_t size = (uint64_t)glue_whole(L, SIZE, "loop", "size", 1, LUA_MAXINTEGER);
    lua_settop(L, SIZE);
    lua_getfield(L, lua_upvalueindex(SPEC), "predict");
    lua_settop(L, PREDICTED);
    cells->host = L;
    char *room = glue_scratch(L, hunch_cells_room(cells, size));
    hunch_cells_run(cells, first, size, room);
    lua_createtable(L, (int)cells->count, 0);
    for (size_t index = 0; index < cells->count; index++) {
        const hunch_cell *cell = &cells->list[index];
        glue_push_tally(L, hunch_cell_tally(cell, room), cell->algorithms);
        lua_rawseti(L, -2, (lua_Integer)index + 1);
    }
    return 1;
}

int glue_loop(lua_State *L, glue_rule_reader *read_rule, void (*prepare)(hunch_cells *cells)) {
    luaL_checktype(L, SPEC, LUA_TTABLE);
    lua_settop(L, SPEC);
    lua_newtable(L);
    hunch_cells *cells = glue_scratch(L, sizeof *cells);
    *cells = (hunch_cells){
        .kernels = glue_kernels,
        .seed = integer_field(L, "seed"),
        .actual_purpose = integer_field(L, "actual_purpose"),
        .noise_purpose = integer_field(L, "noise_purpose"),
        .trials = integer_field(L, "trials"),
        .block = integer_field(L, "block"),
        .width = integer_field(L, "width"),
        .allocate = allocate,
        .predict = predict,
        .host = L,
    };
    lua_getfield(L, SPEC, "cells");
    cells->count = lua_rawlen(L, -1);
    cells->list = allocate(L, cells->count * sizeof *cells->list);
    for (size_t index = 0; index < cells->count; index++) {
        lua_rawgeti(L, -1, (lua_Integer)index + 1);
        cells->list[index] = read_cell(L, cells->width, read_rule);
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
    prepare(cells);
    lua_pushcclosure(L, run, lua_gettop(L));
    return 1;
}
