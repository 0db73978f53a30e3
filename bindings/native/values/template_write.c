/* Writes a value down as a template. It goes breadth first, so no depth overflows a stack. */
#include "template.h"

#include <string.h>

enum { DEEP = 64 };

typedef struct {
    lua_State *L;
    glue_template *template;
    int self, pool, root; /* indices on the stack */
    int seen; /* likewise: nil, or a table from each node's original to its number, and back */
    lua_Integer nodes;
    bool is_tree, has_sparse_table, extends;
} writer;

bool glue_is_open_table(lua_State *L, int index) {
    if (!lua_istable(L, index)) {
        return false;
    }
    if (!lua_getmetatable(L, index)) {
        return true;
    }
    lua_pushliteral(L, "__metatable");
    const bool is_open = lua_rawget(L, -2) == LUA_TNIL || lua_rawequal(L, -1, -2);
    lua_pop(L, 2);
    return is_open;
}

/* Returns the first of `count` new steps. Earlier ones may move. */
static glue_step *add_steps(const writer *w, size_t count) {
    glue_template *template = w->template;
    if (template->capacity - template->used < count) {
        template->capacity = 2 * template->capacity + count + 4;
        glue_step *steps = glue_scratch(w->L, template->capacity * sizeof *steps);
        if (template->used > 0) {
            memcpy(steps, template->steps, template->used * sizeof *steps);
        }
        template->steps = steps;
        lua_setiuservalue(w->L, w->self, TEMPLATE_STEPS);
    }
    template->used += count;
    return &template->steps[template->used - count];
}

static uint32_t add_object(const writer *w, int index) {
    lua_pushvalue(w->L, index);
    lua_rawseti(w->L, w->pool, ++w->template->objects);
    return w->template->objects;
}

static uint32_t add_string(const writer *w, int index) {
    enum { SLOTS = sizeof w->template->recent / sizeof w->template->recent[0] };
    const void *address = lua_topointer(w->L, index);
    const size_t slot = ((uintptr_t)address * UINT64_C(0x9E3779B97F4A7C15) >> 32) % SLOTS;
    if (w->template->recent[slot].address != address) {
        w->template->recent[slot].object = add_object(w, index);
        w->template->recent[slot].address = address;
    }
    return w->template->recent[slot].object;
}

/* The number of the table or vec on top of the stack. A new one is written later. */
static lua_Integer node_of(writer *w) {
    lua_State *L = w->L;
    if (lua_isnil(L, w->seen)) {
        lua_createtable(L, 4, 4);
        lua_pushvalue(L, w->root);
        lua_pushinteger(L, 0);
        lua_rawset(L, -3);
        lua_replace(L, w->seen);
    }
    lua_pushvalue(L, -1);
    if (lua_rawget(L, w->seen) == LUA_TNUMBER) {
        const lua_Integer node = lua_tointeger(L, -1);
        lua_pop(L, 1);
        w->is_tree = false;
        return node;
    }
    lua_copy(L, -2, -1);
    lua_rawseti(L, w->seen, ++w->nodes);
    lua_pushvalue(L, -1);
    lua_pushinteger(L, w->nodes);
    lua_rawset(L, w->seen);
    return w->nodes;
}

static const glue_placeholder *test_placeholder(lua_State *L, int index) {
    const glue_placeholder *found = glue_test(L, index, &glue_placeholder_class);
    return found ? found : glue_test(L, index, &glue_template_class);
}

/* The step that pushes the value on top of the stack. */
static glue_step step_for(writer *w) {
    lua_State *L = w->L;
    const int type = lua_type(L, -1);
    if (type == LUA_TNUMBER) {
        return lua_isinteger(L, -1) ? (glue_step){STEP_INTEGER, .as.integer = lua_tointeger(L, -1)}
                                    : (glue_step){STEP_NUMBER, .as.number = lua_tonumber(L, -1)};
    }
    if (type == LUA_TBOOLEAN) {
        return (glue_step){STEP_BOOLEAN, .as.integer = lua_toboolean(L, -1)};
    }
    if (type == LUA_TSTRING) {
        return (glue_step){STEP_OBJECT, .as.integer = add_string(w, -1)};
    }
    if (glue_is_open_table(L, -1) || glue_test(L, -1, &glue_vec_class)) {
        return (glue_step){STEP_NODE, .as.integer = node_of(w)};
    }
    const uint32_t object = add_object(w, -1);
    const glue_placeholder *placeholder = test_placeholder(L, -1);
    if (!placeholder) {
        return (glue_step){STEP_OBJECT, .as.integer = object};
    }
    if (placeholder->trials < w->template->self.trials) {
        w->template->self.trials = placeholder->trials;
    }
    lua_getiuservalue(L, -1, 1); /* its list, or its pool */
    lua_rawsetp(L, w->pool, placeholder);
    return (glue_step){(uint8_t)placeholder->kind, .as.placeholder = placeholder};
}

static void add_value(writer *w, glue_step_target target, uint32_t key) {
    glue_step step = step_for(w);
    step.target = (uint8_t)target;
    step.key = key;
    *add_steps(w, 1) = step;
}

/* A placeholder among the first table's keys says what that table extends. It goes first. */
static void add_base(writer *w, size_t header) {
    lua_pushvalue(w->L, -2);
    add_value(w, PUT_NOWHERE, 0);
    lua_pop(w->L, 1);
    glue_step *steps = w->template->steps;
    const glue_step base = steps[w->template->used - 1];
    memmove(&steps[header + 2], &steps[header + 1], (w->template->used - header - 2) * sizeof base);
    steps[header + 1] = base;
    w->extends = true;
}

/* A table that is more than a list with some names is built with no room made beforehand, since
 * the order of `pairs` depends on how a table grew. */
static void add_table(writer *w, int table) {
    lua_State *L = w->L;
    const size_t header = w->template->used;
    add_steps(w, 1);
    uint32_t items = 0;
    uint32_t fields = 0;
    bool is_sparse = false;
    for (lua_pushnil(L); lua_next(L, table); lua_pop(L, 1)) {
        if (lua_type(L, -2) == LUA_TSTRING) {
            add_value(w, PUT_AT_NAME, add_string(w, -2));
            fields++;
        } else if (fields == 0 && lua_isinteger(L, -2) && lua_tointeger(L, -2) == items + 1) {
            add_value(w, PUT_AT_INDEX, ++items);
        } else if (test_placeholder(L, -2)) {
            add_base(w, header);
        } else {
            lua_pushvalue(L, -2);
            add_value(w, PUT_NOWHERE, 0);
            lua_pop(L, 1);
            add_value(w, PUT_AT_KEY, 0);
            is_sparse = true;
        }
    }
    if (lua_getmetatable(L, table)) {
        const glue_step step = {STEP_OBJECT, PUT_AS_METATABLE, .as.integer = add_object(w, -1)};
        *add_steps(w, 1) = step;
        lua_pop(L, 1);
    }
    w->has_sparse_table = w->has_sparse_table || is_sparse;
    w->template->steps[header] = (glue_step){
        .kind = STEP_TABLE,
        .key = (uint32_t)(w->template->used - header - 1),
        .as.sizes = {is_sparse ? 0 : items, is_sparse ? 0 : fields},
    };
}

/* Its numbers take the place of the steps that follow. */
static void add_vec(const writer *w, const glue_vec *vec) {
    const size_t size = vec->length * sizeof(double);
    const size_t steps = (size + sizeof(glue_step) - 1) / sizeof(glue_step);
    glue_step *header = add_steps(w, 1 + steps);
    *header = (glue_step){STEP_VEC, .key = (uint32_t)steps, .as.integer = (lua_Integer)vec->length};
    memcpy(header + 1, vec->data, size);
}

static bool add_node(writer *w, int index) {
    if (glue_is_open_table(w->L, index)) {
        add_table(w, index);
        return true;
    }
    const glue_vec *vec = glue_test(w->L, index, &glue_vec_class);
    if (vec) {
        add_vec(w, vec);
    }
    return vec != NULL;
}

static bool is_flat(const writer *w, size_t start) {
    const glue_step *first = w->template->steps + start;
    return w->template->used > start && first->kind == STEP_TABLE && w->nodes == 0 && w->is_tree &&
           !w->extends && first->as.sizes.fields == first->key;
}

/* Writes the value on top of the stack as this program of the template at `self`. */
static writer write_program(lua_State *L, int self, size_t program) {
    const int root = lua_gettop(L);
    luaL_checkstack(L, LUA_MINSTACK, NULL);
    lua_getiuservalue(L, self, TEMPLATE_POOL);
    lua_pushnil(L);
    writer w = {L, lua_touserdata(L, self), self, root + 1, root, root + 2, .is_tree = true};
    const size_t start = w.template->used;
    if (!add_node(&w, root) && !lua_isnil(L, root)) {
        lua_pushvalue(L, root);
        add_value(&w, PUT_NOWHERE, 0);
    }
    lua_Integer depth = 0;
    for (lua_Integer node = 1, last_of_depth = 0; node <= w.nodes; node++) {
        if (node > last_of_depth) {
            last_of_depth = w.nodes;
            depth++;
        }
        lua_rawgeti(L, w.seen, node);
        add_node(&w, lua_gettop(L));
        lua_pop(L, 1);
    }
    w.is_tree = w.is_tree && depth < DEEP;
    w.template->programs[program] =
        (glue_program){start, w.template->used, w.extends, is_flat(&w, start)};
    lua_settop(L, root);
    return w;
}

bool glue_template_keep(lua_State *L, int template, size_t trial) {
    const writer first = write_program(L, template, trial);
    /* Keeping counts as making a copy, and each copy may change the order of `pairs`. */
    if (first.has_sparse_table) {
        glue_template_get(L, template, trial);
        first.template->used = first.template->programs[trial].start;
        write_program(L, template, trial);
        lua_getiuservalue(L, template, TEMPLATE_POOL);
        lua_insert(L, -2);
        lua_rawseti(L, -2, glue_template_kept_key(trial));
        lua_pop(L, 1);
    }
    return first.is_tree;
}

glue_template *glue_template_new(lua_State *L, size_t programs) {
    const size_t size = sizeof(glue_template) + programs * sizeof(glue_program);
    glue_template *template = glue_new(L, &glue_template_class, size, 2);
    memset(template, 0, size);
    template->self =
        (glue_placeholder){&glue_template_class, STEP_TEMPLATE, programs, .inner = template};
    lua_createtable(L, 4, 0);
    lua_setiuservalue(L, -2, TEMPLATE_POOL);
    return template;
}

glue_template *glue_template_of(lua_State *L) {
    glue_template *template = glue_test(L, -1, &glue_template_class);
    if (template) {
        return template;
    }
    template = glue_template_new(L, 1);
    template->is_for_all = true;
    template->self.trials = SIZE_MAX;
    lua_insert(L, -2);
    write_program(L, lua_gettop(L) - 1, 0);
    lua_pop(L, 1);
    return template;
}
