/* Builds copies from a template. */
#include "template.h"

#include <string.h>

typedef struct {
    size_t trial;
    int pool, nodes, root; /* indices on the stack */
    lua_Integer offset;    /* of this copy's nodes in that table, and of the next copy's: */
    lua_Integer next_offset;
} builder;

/* Only a template inside a template recurses, and the library nests them three deep at most. */
// NOLINTBEGIN(misc-no-recursion)
static void build(lua_State *L, const glue_template *template, builder *b, uint32_t more_fields);

static void push_vec(lua_State *L, const void *data, size_t length) {
    memcpy(glue_vec_new(L, length)->data, data, length * sizeof(double));
}

static void push_inner(lua_State *L, const glue_placeholder *placeholder, const builder *b,
                       uint32_t more_fields) {
    luaL_checkstack(L, LUA_MINSTACK, NULL);
    lua_rawgetp(L, b->pool, placeholder);
    builder inner = {b->trial, lua_gettop(L), b->nodes, .offset = b->next_offset};
    build(L, placeholder->inner, &inner, more_fields);
    lua_replace(L, inner.pool);
}

static inline void push(lua_State *L, const glue_step *step, const builder *b) {
    const glue_placeholder *placeholder = step->as.placeholder;
    switch ((glue_step_kind)step->kind) {
    case STEP_BOOLEAN:
        lua_pushboolean(L, (int)step->as.integer);
        break;
    case STEP_INTEGER:
        lua_pushinteger(L, step->as.integer);
        break;
    case STEP_NUMBER:
        lua_pushnumber(L, step->as.number);
        break;
    case STEP_OBJECT:
        lua_rawgeti(L, b->pool, step->as.integer);
        break;
    case STEP_NODE:
        if (step->as.integer == 0) {
            lua_pushvalue(L, b->root);
        } else {
            lua_rawgeti(L, b->nodes, b->offset + step->as.integer);
        }
        break;
    case STEP_ITEM:
        lua_pushnumber(L, placeholder->data[b->trial]);
        break;
    case STEP_SLICE:
        push_vec(L, placeholder->data + b->trial * placeholder->width, placeholder->width);
        break;
    case STEP_ELEMENT:
        lua_rawgetp(L, b->pool, placeholder);
        lua_rawgeti(L, -1, (lua_Integer)b->trial + 1);
        lua_replace(L, -2);
        break;
    case STEP_FIELD:
        lua_rawgetp(L, b->pool, placeholder);
        lua_rawget(L, b->root);
        break;
    case STEP_TEMPLATE:
        push_inner(L, placeholder, b, 0);
        break;
    case STEP_TABLE:
        lua_createtable(L, (int)step->as.sizes.items, (int)step->as.sizes.fields);
        break;
    case STEP_VEC:
        push_vec(L, step + 1, (size_t)step->as.integer);
        break;
    }
}

/* Fills the table at this index with the entries that follow `header`. */
static inline void fill(lua_State *L, int table, const glue_step *header, const builder *b) {
    for (const glue_step *step = header + 1; step <= header + header->key; step++) {
        if (step->target == PUT_AT_NAME) {
            lua_rawgeti(L, b->pool, step->key);
        }
        push(L, step, b);
        if (step->target == PUT_AT_NAME || step->target == PUT_AT_KEY) {
            lua_rawset(L, table);
        } else if (step->target == PUT_AT_INDEX) {
            lua_rawseti(L, table, step->key);
        } else if (step->target == PUT_AS_METATABLE) {
            lua_setmetatable(L, table);
        }
    }
}

/* Gives the table at `root` the named entries that it lacks. The first entry is what it extends. */
static void extend(lua_State *L, const glue_step *header, const builder *b) {
    for (const glue_step *step = header + 2; step <= header + header->key; step++) {
        lua_rawgeti(L, b->pool, step->key);
        if (lua_rawget(L, b->root) == LUA_TNIL) {
            lua_rawgeti(L, b->pool, step->key);
            push(L, step, b);
            lua_rawset(L, b->root);
        }
        lua_pop(L, 1);
    }
}

/* The first table gets room for `more_fields`, unless it is one that must grow by itself. */
static void build(lua_State *L, const glue_template *template, builder *b, uint32_t more_fields) {
    const glue_program *program = &template->programs[template->is_for_all ? 0 : b->trial];
    if (program->start == program->stop) {
        lua_pushnil(L);
        return;
    }
    const glue_step *first = template->steps + program->start;
    const glue_step *stop = template->steps + program->stop;
    b->next_offset = b->offset;
    if (first->kind != STEP_TABLE) {
        push(L, first, b);
        return;
    }
    const glue_step *second = first + 1 + first->key;
    if (program->extends) {
        push_inner(L, first[1].as.placeholder, b, first->as.sizes.fields);
    } else {
        const uint32_t fields = first->as.sizes.fields;
        lua_createtable(L, (int)first->as.sizes.items,
                        (int)(fields > 0 ? fields + more_fields : 0));
    }
    b->root = lua_gettop(L);
    for (const glue_step *header = second; header < stop; header += 1 + header->key) {
        push(L, header, b);
        lua_rawseti(L, b->nodes, ++b->next_offset);
    }
    if (program->extends) {
        extend(L, first, b);
    } else {
        fill(L, b->root, first, b);
    }
    lua_Integer node = b->offset;
    for (const glue_step *header = second; header < stop; header += 1 + header->key) {
        node++;
        if (header->kind == STEP_TABLE) {
            lua_rawgeti(L, b->nodes, node);
            fill(L, b->root + 1, header, b);
            lua_pop(L, 1);
        }
    }
}

// NOLINTEND(misc-no-recursion)

void glue_template_push(lua_State *L, const glue_template *template, size_t trial, int pool,
                        int nodes) {
    builder b = {trial, pool, nodes, .offset = 0};
    const glue_program *program = &template->programs[template->is_for_all ? 0 : trial];
    if (!program->is_flat) {
        build(L, template, &b, 0);
        return;
    }
    const glue_step *first = template->steps + program->start;
    lua_createtable(L, 0, (int)first->key);
    for (const glue_step *step = first + 1; step <= first + first->key; step++) {
        lua_rawgeti(L, pool, step->key);
        push(L, step, &b);
        lua_rawset(L, -3);
    }
}

void glue_template_get(lua_State *L, int template, size_t trial) {
    const glue_template *self = lua_touserdata(L, template);
    luaL_checkstack(L, LUA_MINSTACK, NULL);
    lua_getiuservalue(L, template, TEMPLATE_POOL);
    const int pool = lua_gettop(L);
    lua_newtable(L);
    glue_template_push(L, self, trial, pool, pool + 1);
    lua_replace(L, pool);
    lua_settop(L, pool);
}
