/* The rng's methods that reorder a list. All three are Fisher and Yates's shuffle from the front,
 * in which place i swaps with rng:integer(i, n). */
#include "lists.h"
#include "random/dist.h"

enum { RNG = 1, LIST, COUNT };

static size_t partner(hunch_rng *rng, size_t i, size_t length) {
    return i + hunch_sample_below(rng, length - i);
}

static void shuffle_values(hunch_rng *rng, double *values, size_t length) {
    for (size_t i = 0; i < length; i++) {
        const size_t j = partner(rng, i, length);
        const double value = values[j];
        values[j] = values[i];
        values[i] = value;
    }
}

/* Pushes the vec of 1 to `length`, shuffled. */
static double *push_permutation(lua_State *L, hunch_rng *rng, size_t length) {
    double *places = glue_vec_new(L, length)->data;
    for (size_t i = 0; i < length; i++) {
        places[i] = (double)i + 1;
    }
    shuffle_values(rng, places, length);
    return places;
}

/* What is at a place, counting from 0, given the table of the places that a swap has changed. */
static lua_Integer occupant(lua_State *L, int changed, size_t place) {
    const bool has_changed = lua_rawgeti(L, changed, (lua_Integer)place) != LUA_TNIL;
    const lua_Integer found = has_changed ? lua_tointeger(L, -1) : (lua_Integer)place;
    lua_pop(L, 1);
    return found;
}

/* Pushes the first `count` values of that permutation, in a time that does not grow with `length`.
 */
static double *push_permutation_start(lua_State *L, hunch_rng *rng, size_t length, size_t count) {
    double *places = glue_vec_new(L, count)->data;
    lua_createtable(L, 0, (int)count);
    const int changed = lua_gettop(L);
    for (size_t i = 0; i < count; i++) {
        const size_t j = partner(rng, i, length);
        places[i] = (double)occupant(L, changed, j) + 1;
        lua_pushinteger(L, occupant(L, changed, i));
        lua_rawseti(L, changed, (lua_Integer)j);
    }
    lua_pop(L, 1);
    return places;
}

static glue_list check_list(lua_State *L, const char *function) {
    glue_list list;
    if (!glue_list_test(L, LIST, &list)) {
        glue_fail(L, "%s: expected a list, got %s", function, glue_describe_non_list(L, LIST));
    }
    return list;
}

static void push_item(lua_State *L, const glue_list *list, size_t i, const char *function) {
    if (glue_list_push(L, list, i) == LUA_TNIL) {
        glue_fail(L, "%s: item %I of the list is nil", function, (lua_Integer)i + 1);
    }
}

/* With the vec of `places` on top of the stack, leaves there the items at those places, in a list
 * of the same kind as this one. */
static int take(lua_State *L, const glue_list *list, double *places, size_t count,
                const char *function) {
    if (list->data) {
        for (size_t i = 0; i < count; i++) {
            places[i] = list->data[(size_t)places[i] - 1];
        }
        return 1;
    }
    lua_createtable(L, (int)count, 0);
    for (size_t i = 0; i < count; i++) {
        push_item(L, list, (size_t)places[i] - 1, function);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    return 1;
}

static int permutation(lua_State *L) {
    glue_last_argument(L, 2, "rng:permutation", "for k of the n, use :slice(1, k)");
    hunch_rng *rng = glue_rng_check(L, RNG, "rng:permutation");
    push_permutation(L, rng, (size_t)glue_whole(L, 2, "rng:permutation", "n", 0, GLUE_MAX_LENGTH));
    return 1;
}

static int shuffle(lua_State *L) {
    glue_last_argument(L, LIST, "rng:shuffle", "for k of the items, use rng:choice(list, k)");
    hunch_rng *rng = glue_rng_check(L, RNG, "rng:shuffle");
    const glue_list list = check_list(L, "rng:shuffle");
    return take(L, &list, push_permutation(L, rng, list.length), list.length, "rng:shuffle");
}

static int choice(lua_State *L) {
    glue_last_argument(L, COUNT, "rng:choice", "for weights, use rng:empirical");
    hunch_rng *rng = glue_rng_check(L, RNG, "rng:choice");
    const glue_list list = check_list(L, "rng:choice");
    if (lua_isnoneornil(L, COUNT)) {
        if (list.length == 0) {
            glue_fail(L, "rng:choice: the list is empty");
        }
        push_item(L, &list, partner(rng, 0, list.length), "rng:choice");
        return 1;
    }
    const size_t count = (size_t)glue_whole(L, COUNT, "rng:choice", "k", 0, GLUE_MAX_LENGTH);
    if (count > list.length) {
        glue_fail(L, "rng:choice: cannot choose %I of %I items, since none is chosen twice",
                  (lua_Integer)count, (lua_Integer)list.length);
    }
    return take(L, &list, push_permutation_start(L, rng, list.length, count), count, "rng:choice");
}

void glue_open_shuffle(lua_State *L) {
    static const luaL_Reg methods[] = {
        {"permutation", permutation}, {"shuffle", shuffle}, {"choice", choice}, {NULL, NULL}};
    lua_getfield(L, -1, "rng_methods");
    luaL_setfuncs(L, methods, 0);
    lua_pop(L, 1);
}
