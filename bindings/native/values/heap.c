/* hunch.heap: the core's heap, with a Lua value for each key. Equal keys leave in the order in
 * which they came. */
#include "arrivals/heap.h"
#include "native/glue.h"

#include <string.h>

enum { FIRST_CAPACITY = 16, PUSHES_PER_RENUMBERING = 32 /* for each ticket of the capacity */ };

/* Its user values are the memory of the tickets, and a table with the value in each slot. The
 * tickets beyond the heap's count hold the slots that are free. */
typedef struct {
    const glue_class *class;
    hunch_heap heap;
    size_t capacity;
    uint32_t next_tie;
} queue;

enum { TICKETS = 1, VALUES };
enum { SELF = 1, KEY, VALUE, TIE };

static const glue_class heap_class = {"hunch.heap"};

static int make(lua_State *L) {
    glue_last_argument(L, 0, "hunch.heap", "the least key comes first; negate keys for the most");
    queue *made = glue_new(L, &heap_class, sizeof *made, VALUES);
    *made = (queue){.class = &heap_class};
    lua_newtable(L);
    lua_setiuservalue(L, -2, VALUES);
    return 1;
}

static void grow(lua_State *L, queue *self) {
    if (self->capacity == GLUE_MAX_LENGTH) {
        glue_fail(L, "heap:push: a heap holds at most %d items", GLUE_MAX_LENGTH);
    }
    const size_t doubled = self->capacity > 0 ? 2 * self->capacity : FIRST_CAPACITY;
    const size_t capacity = doubled < GLUE_MAX_LENGTH ? doubled : GLUE_MAX_LENGTH;
    hunch_ticket *tickets = glue_scratch(L, capacity * sizeof *tickets);
    if (self->capacity > 0) {
        memcpy(tickets, self->heap.tickets, self->capacity * sizeof *tickets);
    }
    for (size_t i = self->capacity; i < capacity; i++) {
        tickets[i].slot = (uint32_t)i + 1;
    }
    self->heap.tickets = tickets;
    self->capacity = capacity;
    lua_setiuservalue(L, SELF, TICKETS);
}

/* Numbers the ties from 0 again, so that they never overflow. A sorted list is a heap. */
static void renumber(lua_State *L, queue *self) {
    const size_t count = self->heap.count;
    hunch_ticket *sorted = glue_scratch(L, count * sizeof *sorted);
    for (size_t i = 0; i < count; i++) {
        sorted[i] = hunch_heap_pop(&self->heap);
        sorted[i].tie = (uint32_t)i;
    }
    memcpy(self->heap.tickets, sorted, count * sizeof *sorted);
    self->heap.count = count;
    self->next_tie = (uint32_t)count;
    lua_pop(L, 1);
}

static void insert(lua_State *L, queue *self, uint32_t tie) {
    const double key = glue_number(L, KEY, "heap:push", "key");
    if (self->heap.count == self->capacity) {
        grow(L, self);
    }
    const uint32_t slot = self->heap.tickets[self->heap.count].slot;
    lua_settop(L, VALUE);
    lua_getiuservalue(L, SELF, VALUES);
    lua_pushvalue(L, VALUE);
    lua_rawseti(L, -2, slot);
    hunch_heap_push(&self->heap, (hunch_ticket){key, tie, slot});
}

static int push(lua_State *L) {
    glue_last_argument(L, VALUE, "heap:push", "give several values as one table");
    queue *self = glue_check(L, SELF, &heap_class, "heap:push");
    if (self->next_tie > self->capacity * PUSHES_PER_RENUMBERING) {
        renumber(L, self);
    }
    insert(L, self, self->next_tie);
    self->next_tie++;
    return 0;
}

/* (heap, key, value, tie) is `push` for a heap whose equal keys leave by increasing tie. */
static int push_with_tie(lua_State *L) {
    insert(L, glue_check(L, SELF, &heap_class, "heap:push"), (uint32_t)luaL_checkinteger(L, TIE));
    return 0;
}

/* Pushes the table of values, then the ticket's key and value. */
static int push_item(lua_State *L, hunch_ticket ticket) {
    lua_getiuservalue(L, SELF, VALUES);
    glue_push_whole(L, ticket.key);
    lua_rawgeti(L, -2, ticket.slot);
    return 2;
}

static int push_no_item(lua_State *L) {
    lua_pushnil(L);
    return 1;
}

static int peek(lua_State *L) {
    glue_last_argument(L, SELF, "heap:peek", NULL);
    const queue *self = glue_check(L, SELF, &heap_class, "heap:peek");
    return self->heap.count > 0 ? push_item(L, self->heap.tickets[0]) : push_no_item(L);
}

static int pop(lua_State *L) {
    glue_last_argument(L, SELF, "heap:pop", NULL);
    queue *self = glue_check(L, SELF, &heap_class, "heap:pop");
    if (self->heap.count == 0) {
        return push_no_item(L);
    }
    const hunch_ticket least = hunch_heap_pop(&self->heap);
    self->heap.tickets[self->heap.count].slot = least.slot;
    const int results = push_item(L, least);
    const int values = lua_gettop(L) - results;
    lua_pushboolean(L, false); /* frees the value, and leaves no hole */
    lua_rawseti(L, values, least.slot);
    return results;
}

static int length(lua_State *L) {
    const queue *self = glue_check(L, SELF, &heap_class, "#heap");
    lua_pushinteger(L, (lua_Integer)self->heap.count);
    return 1;
}

void glue_open_heap(lua_State *L) {
    static const luaL_Reg metamethods[] = {{"__len", length}, {NULL, NULL}};
    static const luaL_Reg methods[] = {{"push", push}, {"pop", pop}, {"peek", peek}, {NULL, NULL}};
    static const luaL_Reg functions[] = {
        {"heap", make}, {"heap_push_with_tie", push_with_tie}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    glue_define(L, &heap_class, metamethods, methods);
    lua_pop(L, 1);
}
