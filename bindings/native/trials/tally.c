#include "tally.h"

#include <string.h>

/* The keys of a Measured, by hunch_quantity. */
static const char *const quantity_keys[HUNCH_DERIVED] = {"ratio", "inverse", "diff", "to_baseline"};
static const hunch_measures no_measures = {0};

void *glue_allocate(void *owner, size_t size) {
    enum { ALIGNMENT = 64 };
    const glue_owner *self = owner;
    char *memory = glue_scratch(self->L, size + ALIGNMENT);
    lua_rawseti(self->L, self->list, (lua_Integer)lua_rawlen(self->L, self->list) + 1);
    return memory + (0 - (uintptr_t)memory) % ALIGNMENT;
}

static bool has_field(lua_State *L, int table, const char *key) {
    lua_getfield(L, table, key);
    const bool has = lua_toboolean(L, -1);
    lua_pop(L, 1);
    return has;
}

hunch_measures glue_read_measures(lua_State *L, int index) {
    if (lua_isnoneornil(L, index)) {
        return no_measures;
    }
    hunch_measures measures = {
        .any = true,
        .totals = has_field(L, index, "totals"),
        .sketch = has_field(L, index, "sketch"),
        .derived = {[HUNCH_RATIO] = has_field(L, index, "least"),
                    [HUNCH_INVERSE_RATIO] = has_field(L, index, "inverse"),
                    [HUNCH_DIFFERENCE] = has_field(L, index, "baseline"),
                    [HUNCH_BASELINE_RATIO] = has_field(L, index, "to_baseline")},
    };
    lua_getfield(L, index, "metrics");
    measures.metrics = lua_rawlen(L, -1);
    lua_pop(L, 1);
    return measures;
}

static void set_number(lua_State *L, const char *name, double value) {
    lua_pushnumber(L, value);
    lua_setfield(L, -2, name);
}

static void push_moments(lua_State *L, const hunch_moments *moments) {
    lua_createtable(L, 0, sizeof *moments / sizeof(double));
    set_number(L, "count", moments->count);
    set_number(L, "mean", moments->mean);
    set_number(L, "m2", moments->m2);
    set_number(L, "min", moments->min);
    set_number(L, "max", moments->max);
}

static void push_pair(lua_State *L, const hunch_pair *pair) {
    lua_createtable(L, 0, 4);
    push_moments(L, &pair->x);
    lua_setfield(L, -2, "x");
    push_moments(L, &pair->y);
    lua_setfield(L, -2, "y");
    set_number(L, "products", pair->products);
    lua_createtable(L, 0, 2);
    set_number(L, "x", pair->outlier_x);
    set_number(L, "y", pair->outlier_y);
    lua_setfield(L, -2, "outlier");
}

static void push_measured(lua_State *L, const hunch_measured *measured,
                          const hunch_measures *measures, const hunch_counter *counter) {
    lua_createtable(L, 0, 2);
    if (measures->totals) {
        push_pair(L, &measured->totals);
        lua_setfield(L, -2, "totals");
    }
    if (measures->sketch) {
        glue_push_sketch(L, counter);
        lua_setfield(L, -2, "sketch");
    }
    for (size_t quantity = 0; quantity < HUNCH_DERIVED; quantity++) {
        if (measures->derived[quantity]) {
            push_moments(L, &measured->of[quantity]);
            lua_setfield(L, -2, quantity_keys[quantity]);
        }
    }
    lua_createtable(L, (int)measures->metrics, 0);
    for (size_t metric = 0; metric < measures->metrics; metric++) {
        push_moments(L, &measured->of[HUNCH_DERIVED + metric]);
        lua_rawseti(L, -2, (lua_Integer)metric + 1);
    }
    lua_setfield(L, -2, "metrics");
}

void glue_push_tally(lua_State *L, hunch_tally *tally, size_t algorithms,
                     const hunch_measures *measures, const hunch_counter *const *counters) {
    if (!hunch_tally_is_finite(tally, algorithms)) {
        lua_pushboolean(L, false);
        return;
    }
    lua_createtable(L, 0, measures->any ? 3 : 2);
    lua_pushinteger(L, (lua_Integer)algorithms);
    lua_setfield(L, -2, "algorithms");
    lua_pushlstring(L, (const char *)tally, hunch_scores_size(algorithms));
    lua_setfield(L, -2, "scores");
    if (!measures->any) {
        return;
    }
    lua_createtable(L, (int)algorithms, 0);
    for (size_t a = 0; a < algorithms; a++) {
        push_measured(L, hunch_measured_in(tally, algorithms, measures, a), measures, counters[a]);
        lua_rawseti(L, -2, (lua_Integer)a + 1);
    }
    lua_setfield(L, -2, "measured");
}

/* A string's bytes need not be aligned, so this gives a copy. */
static hunch_tally *scores_at(lua_State *L, int index, size_t algorithms) {
    size_t size;
    const char *bytes = luaL_checklstring(L, index, &size);
    luaL_argcheck(L, size == hunch_scores_size(algorithms), index, "wrong size");
    return memcpy(glue_scratch(L, size), bytes, size);
}

static size_t count_at(lua_State *L, int index) {
    return (size_t)glue_whole(L, index, "tally", "a count", 1, GLUE_MAX_LENGTH);
}

static int size_of(lua_State *L) {
    lua_pushinteger(L, (lua_Integer)hunch_scores_size(count_at(L, 1)));
    return 1;
}

/* (earlier, later, algorithms) gives a Tally of the scores of both. */
static int merge_scores(lua_State *L) {
    const size_t algorithms = count_at(L, 3);
    hunch_tally *tally = scores_at(L, 1, algorithms);
    hunch_tally_merge(tally, scores_at(L, 2, algorithms), algorithms, &no_measures);
    glue_push_tally(L, tally, algorithms, &no_measures, NULL);
    return 1;
}

static double number_in(lua_State *L, int table, const char *key, double otherwise) {
    lua_getfield(L, table, key);
    const double value = luaL_optnumber(L, -1, otherwise);
    lua_pop(L, 1);
    return value;
}

/* The stores of version 0.2 have no maximum. */
static hunch_moments moments_at(lua_State *L, int index) {
    const double mean = number_in(L, index, "mean", 0);
    return (hunch_moments){number_in(L, index, "count", 0), mean, number_in(L, index, "m2", 0),
                           number_in(L, index, "min", mean), number_in(L, index, "max", mean)};
}

/* Nor have they an outlier. */
static hunch_pair pair_at(lua_State *L, int index) {
    hunch_pair pair = {.products = number_in(L, index, "products", 0)};
    lua_getfield(L, index, "x");
    pair.x = moments_at(L, lua_gettop(L));
    lua_getfield(L, index, "y");
    pair.y = moments_at(L, lua_gettop(L));
    if (lua_getfield(L, index, "outlier") == LUA_TTABLE) {
        pair.outlier_x = number_in(L, -1, "x", 0);
        pair.outlier_y = number_in(L, -1, "y", 0);
    }
    return pair;
}

static int merge_moments(lua_State *L) {
    hunch_moments merged = moments_at(L, 1);
    const hunch_moments later = moments_at(L, 2);
    hunch_moments_merge(&merged, &later);
    push_moments(L, &merged);
    return 1;
}

static int merge_pairs(lua_State *L) {
    hunch_pair merged = pair_at(L, 1);
    const hunch_pair later = pair_at(L, 2);
    hunch_pair_merge(&merged, &later);
    push_pair(L, &merged);
    return 1;
}

/* (scores, algorithms) gives a list with one table of named numbers for each algorithm. */
static int unpack(lua_State *L) {
    enum { FIELDS = 7 };
    const size_t algorithms = count_at(L, 2);
    const hunch_tally *tally = scores_at(L, 1, algorithms);
    lua_createtable(L, (int)algorithms, 0);
    for (size_t a = 0; a < algorithms; a++) {
        const hunch_score *score = &tally->scores[a];
        lua_createtable(L, 0, FIELDS);
        set_number(L, "count", score->ratio.count);
        set_number(L, "mean", score->ratio.mean);
        set_number(L, "m2", score->ratio.m2);
        set_number(L, "max", score->ratio.max);
        set_number(L, "mean_cost", score->mean_cost);
        set_number(L, "mean_opt", tally->mean_opt);
        set_number(L, "mean_error", tally->mean_error);
        lua_rawseti(L, -2, (lua_Integer)a + 1);
    }
    return 1;
}

/* (vec) gives its mean, and the sum of its squared deviations. */
static int moments(lua_State *L) {
    const glue_vec *x = glue_vec_check(L, 1, "moments");
    luaL_argcheck(L, x->length > 0, 1, "no trials");
    const hunch_moments found = glue_kernels->moments(x->data, x->length);
    lua_pushnumber(L, found.mean);
    lua_pushnumber(L, found.m2);
    return 2;
}

/* (count, m2) gives the standard error of the mean, and half the width of its 95% interval. */
static int spread(lua_State *L) {
    const hunch_stats stats = {.count = luaL_checknumber(L, 1), .m2 = luaL_checknumber(L, 2)};
    lua_pushnumber(L, hunch_stats_stderr(&stats));
    lua_pushnumber(L, hunch_stats_margin(&stats));
    return 2;
}

/* (count) gives Student's t for the 95% interval of a mean of that many values. */
static int critical_value(lua_State *L) {
    const double count = luaL_checknumber(L, 1);
    const hunch_stats unit_stderr = {.count = count, .m2 = count * (count - 1)};
    lua_pushnumber(L, hunch_stats_margin(&unit_stderr));
    return 1;
}

void glue_open_tally(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"merge_scores", merge_scores},
        {"merge_moments", merge_moments},
        {"merge_pairs", merge_pairs},
        {"unpack_scores", unpack},
        {"spread", spread},
        {"scores_size", size_of},
        {"critical_value", critical_value},
        {"moments", moments},
        {NULL, NULL},
    };
    luaL_setfuncs(L, functions, 0);
    glue_open_measure(L);
    glue_open_series(L);
}
