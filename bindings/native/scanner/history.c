/* What a group's earlier rows say at the time of a later one. The rows are in time order, and the
 * groups are numbered from 1. */
#include "scanner.h"

#include <math.h>

static size_t count_at(lua_State *L, int index) {
    return (size_t)glue_whole(L, index, "history", "a count", 1, GLUE_MAX_LENGTH);
}

/* The values of a vec of whole numbers from 1 to `most`. */
static const double *places_at(lua_State *L, int index, size_t length, size_t most) {
    const double *places = glue_values(L, index, length);
    for (size_t i = 0; i < length; i++) {
        luaL_argcheck(L, places[i] >= 1 && places[i] <= (double)most, index, "out of range");
    }
    return places;
}

static void *zeroed(lua_State *L, size_t count, size_t size) {
    return memset(glue_scratch(L, count * size), 0, count * size);
}

/* A hash table from keys to the numbers of their groups. It has a power of two of slots. */
typedef struct {
    uint64_t key;
    size_t group; /* 0 in a free slot */
} slot;

static slot *find_slot(slot *slots, size_t size, uint64_t key) {
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    size_t at = (size_t)((key * golden_ratio) >> 32) & (size - 1);
    while (slots[at].group != 0 && slots[at].key != key) {
        at = (at + 1) & (size - 1);
    }
    return &slots[at];
}

/* Replaces the table on top of the stack with one of twice the size. */
static slot *doubled(lua_State *L, const slot *slots, size_t size) {
    slot *larger = zeroed(L, 2 * size, sizeof *larger);
    for (size_t i = 0; i < size; i++) {
        if (slots[i].group != 0) {
            *find_slot(larger, 2 * size, slots[i].key) = slots[i];
        }
    }
    lua_replace(L, -2);
    return larger;
}

/* (keys) gives the number of each key's group, in order of first appearance, and their count. */
static int number_groups(lua_State *L) {
    const glue_vec *keys = glue_vec_check(L, 1, "number_groups");
    double *out = glue_vec_new(L, keys->length)->data;
    size_t size = 64;
    size_t count = 0;
    slot *slots = zeroed(L, size, sizeof *slots);
    for (size_t row = 0; row < keys->length; row++) {
        uint64_t key;
        memcpy(&key, &keys->data[row], sizeof key);
        key ^= key >> 32; /* small whole numbers differ only in their high bits */
        slot *found = find_slot(slots, size, key);
        if (found->group == 0) {
            *found = (slot){key, ++count};
        }
        out[row] = (double)found->group;
        if (2 * count > size) {
            slots = doubled(L, slots, size);
            size *= 2;
        }
    }
    lua_pop(L, 1);
    lua_pushinteger(L, (lua_Integer)count);
    return 2;
}

/* (groups, group count, N) gives for each row the one N rows earlier in its group, or 0. */
static int earlier_rows(lua_State *L) {
    enum { GROUPS = 1, GROUP_COUNT, LAG };
    const size_t rows = glue_vec_check(L, GROUPS, "earlier_rows")->length;
    const size_t group_count = count_at(L, GROUP_COUNT);
    const size_t lag = count_at(L, LAG);
    const double *groups = places_at(L, GROUPS, rows, group_count);
    struct {
        size_t count;
        size_t latest, lagging; /* rows, from 1 */
    } *seen = zeroed(L, group_count + 1, sizeof *seen);
    uint32_t *next = glue_scratch(L, (rows + 1) * sizeof *next); /* in the same group */
    double *out = glue_vec_new(L, rows)->data;
    for (size_t row = 1; row <= rows; row++) {
        const size_t group = (size_t)groups[row - 1];
        next[seen[group].latest] = (uint32_t)row;
        seen[group].latest = row;
        if (++seen[group].count == 1) {
            seen[group].lagging = row;
        }
        out[row - 1] = 0;
        if (seen[group].count > lag) {
            out[row - 1] = (double)seen[group].lagging;
            seen[group].lagging = next[seen[group].lagging];
        }
    }
    return 1;
}

/* (starts, ends, groups, group count) gives, for each row whose end is its group's latest when the
 * next one starts, that start. The other rows get minus infinity. */
static int next_starts(lua_State *L) {
    enum { STARTS = 1, ENDS, GROUPS, GROUP_COUNT };
    const glue_vec *starts = glue_vec_check(L, STARTS, "next_starts");
    const size_t rows = starts->length;
    const size_t group_count = count_at(L, GROUP_COUNT);
    const double *ends = glue_values(L, ENDS, rows);
    const double *groups = places_at(L, GROUPS, rows, group_count);
    size_t *last_to_end = zeroed(L, group_count + 1, sizeof *last_to_end); /* rows, from 1 */
    double *out = glue_vec_new(L, rows)->data;
    for (size_t row = 0; row < rows; row++) {
        size_t *last = &last_to_end[(size_t)groups[row]];
        out[row] = -INFINITY;
        if (*last > 0 && starts->data[row] >= ends[*last - 1]) {
            out[*last - 1] = starts->data[row];
        }
        if (*last == 0 || ends[row] >= ends[*last - 1]) {
            *last = row + 1;
        }
    }
    return 1;
}

/* A sum with its rounding error, so that the difference of two long ones is still accurate. */
typedef struct {
    double sum, error;
} total;

/* Knuth's two-sum. */
static total plus(total before, double value) {
    const double sum = before.sum + value;
    const double added = sum - before.sum;
    const double lost = (before.sum - (sum - added)) + (value - added);
    return (total){sum, before.error + lost};
}

/* The values that are known so far, as the totals of the first 0, 1, 2, ... of them. */
typedef struct {
    total *totals;
    size_t count;
} history;

static void add_value(history *known, double value) {
    known->totals[known->count + 1] = plus(known->totals[known->count], value);
    known->count++;
}

static double recent_mean(const history *known, size_t most) {
    const size_t count = known->count < most ? known->count : most;
    const total before = known->totals[known->count - count];
    const total recent = plus(known->totals[known->count], -before.sum);
    return (recent.sum + (recent.error - before.error)) / (double)count;
}

/* Gives each group an empty history with room for its rows. Number 0 is that of all groups. */
static history *new_histories(lua_State *L, const double *groups, size_t rows, size_t group_count) {
    history *histories = zeroed(L, group_count + 1, sizeof *histories);
    histories[0].count = rows;
    for (size_t row = 0; row < rows; row++) {
        histories[(size_t)groups[row]].count++;
    }
    total *room = zeroed(L, 2 * rows + group_count + 1, sizeof *room);
    for (size_t group = 0; group <= group_count; group++) {
        histories[group].totals = room;
        room += histories[group].count + 1;
        histories[group].count = 0;
    }
    return histories;
}

/* (values, times, ends, the rows in order of their ends, groups, group count, N) gives for each row
 * the mean of the last N values of earlier rows that had ended by its time: those of its group, or
 * else those of all groups. Then it gives the first row that has any. */
static int recent_means(lua_State *L) {
    enum { VALUES = 1, TIMES, ENDS, BY_END, GROUPS, GROUP_COUNT, MOST };
    const glue_vec *values = glue_vec_check(L, VALUES, "recent_means");
    const size_t rows = values->length;
    const size_t group_count = count_at(L, GROUP_COUNT);
    const size_t most = count_at(L, MOST);
    const double *times = glue_values(L, TIMES, rows);
    const double *ends = glue_values(L, ENDS, rows);
    const double *by_end = places_at(L, BY_END, rows, rows);
    const double *groups = places_at(L, GROUPS, rows, group_count);
    history *histories = new_histories(L, groups, rows, group_count);
    const history *all = &histories[0];
    double *out = glue_vec_new(L, rows)->data;
    size_t unpredicted = 0;
    for (size_t row = 0; row < rows; row++) {
        while (all->count < rows) {
            const size_t ended = (size_t)by_end[all->count] - 1;
            if (ended >= row || ends[ended] > times[row]) {
                break;
            }
            add_value(&histories[(size_t)groups[ended]], values->data[ended]);
            add_value(&histories[0], values->data[ended]);
        }
        const history *own = &histories[(size_t)groups[row]];
        if (all->count == 0) {
            out[row] = 0;
            unpredicted++;
        } else {
            out[row] = recent_mean(own->count > 0 ? own : all, most);
        }
    }
    lua_pushinteger(L, (lua_Integer)unpredicted + 1);
    return 2;
}

void reader_open_history(lua_State *L) {
    static const luaL_Reg functions[] = {{"number_groups", number_groups},
                                         {"earlier_rows", earlier_rows},
                                         {"next_starts", next_starts},
                                         {"recent_means", recent_means},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
