/* The expected cost of a rule in Lua that gives a chance for each buy day. */
#include "native/glue.h"

#include <math.h>
#include <stdlib.h>

enum { CHANCES = 1, BUY_COST, ACTUAL, TOLERANCE };
enum { MOST_DAYS = 2048 };

typedef struct {
    double day, chance;
} entry;

typedef struct {
    entry list[MOST_DAYS]; /* those with a chance */
    size_t count;
    size_t descents, lowest; /* how often a day is earlier than the one before, and where last */
} entries;

static bool add(entries *days, double day, double chance) {
    if (!(chance >= 0) || days->count == MOST_DAYS) {
        return false;
    }
    if (chance > 0) {
        if (days->count > 0 && days->list[days->count - 1].day > day) {
            days->descents++;
            days->lowest = days->count;
        }
        days->list[days->count++] = (entry){day, chance};
    }
    return true;
}

/* Lua makes an integer of any key that can be one. Gives 0 for what is no day. */
static double day_at(lua_State *L, int index) {
    if (lua_isinteger(L, index)) {
        return (double)lua_tointeger(L, index);
    }
    return lua_type(L, index) == LUA_TNUMBER && lua_tonumber(L, index) == INFINITY ? INFINITY : 0;
}

static bool read_table(lua_State *L, entries *days) {
    if (!lua_istable(L, CHANCES) || lua_getmetatable(L, CHANCES)) {
        return false;
    }
    for (lua_pushnil(L); lua_next(L, CHANCES); lua_pop(L, 1)) {
        const double day = day_at(L, -2);
        if (day < 1 || lua_type(L, -1) != LUA_TNUMBER || !add(days, day, lua_tonumber(L, -1))) {
            return false;
        }
    }
    return true;
}

static bool read_days(lua_State *L, entries *days) {
    const glue_vec *vec = glue_test(L, CHANCES, &glue_vec_class);
    for (size_t i = 0; vec && i < vec->length; i++) {
        if (!add(days, (double)i + 1, vec->data[i])) {
            return false;
        }
    }
    return vec || read_table(L, days);
}

static int by_day(const void *a, const void *b) {
    const double first = ((const entry *)a)->day;
    const double second = ((const entry *)b)->day;
    return (first > second) - (first < second);
}

/* Lua mostly keeps a run of days in order but for one break, and then no sorting is needed. Gives
 * the place of the earliest day. */
static size_t put_in_order(entries *days) {
    const bool wraps_once =
        days->descents == 1 && days->list[days->count - 1].day < days->list[0].day;
    if (days->descents == 0 || wraps_once) {
        return days->lowest;
    }
    qsort(days->list, days->count, sizeof days->list[0], by_day);
    return 0;
}

/* (chances, buy_cost, actual, tolerance of their sum) sums over the days in order. It gives nothing
 * for what it cannot take, which is left to Lua. */
static int expected_cost(lua_State *L) {
    const double buy_cost = luaL_checknumber(L, BUY_COST);
    const double actual = luaL_checknumber(L, ACTUAL);
    const double tolerance = luaL_checknumber(L, TOLERANCE);
    entries days;
    days.count = days.descents = days.lowest = 0;
    if (!read_days(L, &days)) {
        return 0;
    }
    double total = 0;
    double cost = 0;
    size_t at = put_in_order(&days);
    for (size_t i = 0; i < days.count; i++) {
        const entry *each = &days.list[at];
        total += each->chance;
        cost += each->chance * (actual >= each->day ? buy_cost + (each->day - 1) : actual);
        at = at + 1 == days.count ? 0 : at + 1;
    }
    lua_pushnumber(L, cost);
    return fabs(total - 1) <= tolerance;
}

void glue_open_ski_chances(lua_State *L) {
    lua_pushcfunction(L, expected_cost);
    lua_setfield(L, -2, "ski_expected_cost");
}
