/* hunch.vec's operations on the list as a whole. */
#include "math/sort.h"
#include "math/vec.h"
#include "native/glue.h"

#include <math.h>
#include <string.h>

static const glue_vec *check_filled(lua_State *L, const char *function) {
    const glue_vec *vec = glue_vec_check(L, 1, function);
    if (vec->length == 0) {
        glue_fail(L, "%s: the vec is empty", function);
    }
    return vec;
}

static const glue_vec *check_ordered(lua_State *L, int index, const char *function) {
    const glue_vec *vec = glue_vec_check(L, index, function);
    for (size_t i = 0; i < vec->length; i++) {
        if (isnan(vec->data[i])) {
            glue_fail(L, "%s: item %I is NaN, which has no order", function, (lua_Integer)i + 1);
        }
    }
    return vec;
}

static const glue_vec *check_indices(lua_State *L, int index, const char *function,
                                     size_t highest) {
    const glue_vec *vec = glue_vec_check(L, index, function);
    for (size_t i = 0; i < vec->length; i++) {
        const double at = vec->data[i];
        if (!(at >= 1 && at <= (double)highest && at == (double)(int64_t)at)) {
            glue_fail(L, "%s: item %I must be a whole number from 1 to %I, got %f", function,
                      (lua_Integer)i + 1, (lua_Integer)highest, at);
        }
    }
    return vec;
}

static int sum(lua_State *L) {
    glue_last_argument(L, 1, "vec:sum", "for a part of the vec, call :slice(first, last) first");
    const glue_vec *vec = glue_vec_check(L, 1, "vec:sum");
    lua_pushnumber(L, hunch_sum(vec->data, vec->length));
    return 1;
}

static int mean(lua_State *L) {
    glue_last_argument(L, 1, "vec:mean",
                       "for a weighted mean, use (v * weights):sum() / weights:sum()");
    const glue_vec *vec = check_filled(L, "vec:mean");
    lua_pushnumber(L, hunch_sum(vec->data, vec->length) / (double)vec->length);
    return 1;
}

static int push_extreme(lua_State *L, const char *function, double sign) {
    const glue_vec *vec = check_filled(L, function);
    double best = -INFINITY;
    for (size_t i = 0; i < vec->length; i++) {
        if (sign * vec->data[i] > best || isnan(vec->data[i])) {
            best = sign * vec->data[i];
        }
    }
    lua_pushnumber(L, sign * best);
    return 1;
}

static int min(lua_State *L) {
    glue_last_argument(L, 1, "vec:min", "for the smaller of each value and x, use v:clamp(nil, x)");
    return push_extreme(L, "vec:min", -1);
}

static int max(lua_State *L) {
    glue_last_argument(L, 1, "vec:max", "for the larger of each value and x, use v:clamp(x)");
    return push_extreme(L, "vec:max", 1);
}

static int cumsum(lua_State *L) {
    glue_last_argument(L, 1, "vec:cumsum", "to start from x, use v:cumsum() + x");
    const glue_vec *vec = glue_vec_check(L, 1, "vec:cumsum");
    hunch_cumsum(vec->data, glue_vec_new(L, vec->length)->data, vec->length);
    return 1;
}

static int diff(lua_State *L) {
    glue_last_argument(L, 1, "vec:diff",
                       "for a lag of k, use v - v:shift(k), and for another vec, v - other");
    const glue_vec *vec = glue_vec_check(L, 1, "vec:diff");
    const glue_vec *out = glue_vec_new(L, vec->length > 0 ? vec->length - 1 : 0);
    glue_kernels->apply(HUNCH_SUBTRACT, (hunch_operand){vec->data + (vec->length > 0), 1},
                        (hunch_operand){vec->data, 1}, out->data, out->length);
    return 1;
}

static int filter(lua_State *L) {
    glue_last_argument(L, 3, "vec:filter", NULL);
    const glue_vec *vec = glue_vec_check(L, 1, "vec:filter");
    const double feedback = glue_number(L, 2, "vec:filter", "feedback");
    const double before = lua_isnoneornil(L, 3) ? 0 : glue_number(L, 3, "vec:filter", "before");
    hunch_filter(vec->data, feedback, before, glue_vec_new(L, vec->length)->data, vec->length);
    return 1;
}

static int shift(lua_State *L) {
    glue_last_argument(L, 3, "vec:shift", NULL);
    const glue_vec *vec = glue_vec_check(L, 1, "vec:shift");
    const lua_Integer by =
        lua_isnoneornil(L, 2) ? 1 : glue_whole(L, 2, "vec:shift", "by", -INT32_MAX, INT32_MAX);
    const double fill = lua_isnoneornil(L, 3) ? 0 : glue_number(L, 3, "vec:shift", "fill");
    double *out = glue_vec_new(L, vec->length)->data;
    for (size_t i = 0; i < vec->length; i++) {
        const size_t from = i - (size_t)by;
        out[i] = from < vec->length ? vec->data[from] : fill;
    }
    return 1;
}

/* Pushes a sorted copy. For `distinct`, runs are dropped first too, to have less to sort. */
static int push_sorted(lua_State *L, const char *function, bool distinct) {
    const glue_vec *vec = check_ordered(L, 1, function);
    glue_vec *out = glue_vec_new(L, vec->length);
    memcpy(out->data, vec->data, vec->length * sizeof(double));
    const size_t count = distinct ? hunch_drop_repeats(out->data, out->length) : out->length;
    hunch_entry *entries = glue_scratch(L, 2 * count * sizeof *entries);
    hunch_sort(out->data, count, entries, entries + count);
    for (size_t i = 0; i < count; i++) {
        out->data[i] = entries[i].key;
    }
    out->length = distinct ? hunch_drop_repeats(out->data, count) : count;
    lua_pop(L, 1);
    return 1;
}

static int sort(lua_State *L) {
    glue_last_argument(
        L, 1, "vec:sort",
        "for descending order use -(-v):sort(), and for any other, table.sort on v:totable()");
    return push_sorted(L, "vec:sort", false);
}

static int argsort(lua_State *L) {
    glue_last_argument(L, 1, "vec:argsort", "for descending order use (-v):argsort()");
    const glue_vec *vec = check_ordered(L, 1, "vec:argsort");
    hunch_entry *entries = glue_scratch(L, 2 * vec->length * sizeof *entries);
    hunch_sort(vec->data, vec->length, entries, entries + vec->length);
    double *places = glue_vec_new(L, vec->length)->data;
    for (size_t i = 0; i < vec->length; i++) {
        places[i] = (double)entries[i].index + 1;
    }
    return 1;
}

/* Pushes the first place at which sign * value is largest. */
static int push_extreme_place(lua_State *L, const char *function, double sign) {
    glue_last_argument(L, 1, function, "for a part of the vec, call :slice(first, last) first");
    check_filled(L, function);
    const glue_vec *vec = check_ordered(L, 1, function);
    size_t best = 0;
    for (size_t i = 1; i < vec->length; i++) {
        if (sign * vec->data[i] > sign * vec->data[best]) {
            best = i;
        }
    }
    lua_pushinteger(L, (lua_Integer)best + 1);
    return 1;
}

static int argmin(lua_State *L) {
    return push_extreme_place(L, "vec:argmin", -1);
}

static int argmax(lua_State *L) {
    return push_extreme_place(L, "vec:argmax", 1);
}

static int unique(lua_State *L) {
    glue_last_argument(L, 1, "vec:unique",
                       "for the values of two vecs, use v:concat(other):unique()");
    return push_sorted(L, "vec:unique", true);
}

static int concat(lua_State *L) {
    const int lists = lua_gettop(L);
    size_t length = glue_vec_check(L, 1, "vec:concat")->length;
    for (int index = 2; index <= lists; index++) {
        length += glue_vec_check(L, index, "vec:concat")->length;
    }
    double *out = glue_vec_new(L, length)->data;
    for (int index = 1; index <= lists; index++) {
        const glue_vec *part = lua_touserdata(L, index);
        memcpy(out, part->data, part->length * sizeof(double));
        out += part->length;
    }
    return 1;
}

static int take(lua_State *L) {
    glue_last_argument(L, 2, "vec:take", "give the indices as one list");
    const glue_vec *vec = glue_vec_check(L, 1, "vec:take");
    const glue_vec *indices = check_indices(L, 2, "vec:take", vec->length);
    double *out = glue_vec_new(L, indices->length)->data;
    for (size_t i = 0; i < indices->length; i++) {
        out[i] = vec->data[(size_t)indices->data[i] - 1];
    }
    return 1;
}

static int count_below(lua_State *L) {
    glue_last_argument(L, 2, "vec:count_below", "give the queries as one list");
    const glue_vec *vec = glue_vec_check(L, 1, "vec:count_below");
    const glue_vec *queries = check_ordered(L, 2, "vec:count_below");
    for (size_t i = 1; i < vec->length; i++) {
        if (!(vec->data[i - 1] <= vec->data[i])) {
            glue_fail(L, "vec:count_below: the vec must be sorted; call :sort() first");
        }
    }
    double *out = glue_vec_new(L, queries->length)->data;
    hunch_count_below(vec->data, vec->length, queries->data, out, queries->length);
    return 1;
}

static int sum_by(lua_State *L) {
    glue_last_argument(L, 3, "vec:sum_by", NULL);
    const glue_vec *vec = glue_vec_check(L, 1, "vec:sum_by");
    const size_t count = (size_t)glue_whole(L, 3, "vec:sum_by", "count", 0, GLUE_MAX_LENGTH);
    const glue_vec *groups = check_indices(L, 2, "vec:sum_by", count);
    if (groups->length != vec->length) {
        glue_fail(L, "vec:sum_by: there must be one group for each value");
    }
    double *spare = glue_scratch(L, count * sizeof *spare);
    hunch_sum_by(vec->data, groups->data, vec->length, glue_vec_new(L, count)->data, spare, count);
    return 1;
}

void glue_open_vec_lists(lua_State *L) {
    static const luaL_Reg methods[] = {
        {"sum", sum},       {"mean", mean},       {"min", min},       {"max", max},
        {"cumsum", cumsum}, {"diff", diff},       {"filter", filter}, {"shift", shift},
        {"sort", sort},     {"argsort", argsort}, {"argmin", argmin}, {"argmax", argmax},
        {"unique", unique}, {"concat", concat},   {"take", take},     {"count_below", count_below},
        {"sum_by", sum_by}, {NULL, NULL},
    };
    glue_vec_push_tables(L);
    luaL_setfuncs(L, methods, 0);
    lua_pop(L, 2);
}
