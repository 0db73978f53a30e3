/* A template is a Lua value, written down as the steps that build a copy of it. That is several
 * times quicker than walking the value for each copy. It may have placeholders, which stand for
 * one trial's part of a batch. */
#ifndef HUNCH_GLUE_TEMPLATE_H
#define HUNCH_GLUE_TEMPLATE_H

#include "native/glue.h"

typedef enum {
    /* These push a value. */
    STEP_BOOLEAN,
    STEP_INTEGER,
    STEP_NUMBER,
    STEP_OBJECT, /* one that is never copied, such as a string or a function */
    STEP_NODE,   /* one of the copy's own tables and vecs */
    /* So do these, which are the placeholders. */
    STEP_ITEM,     /* a number of a vec */
    STEP_SLICE,    /* `width` numbers of a vec, as a new vec */
    STEP_ELEMENT,  /* of a Lua list, as it is */
    STEP_FIELD,    /* the very value that the copy has for another key */
    STEP_TEMPLATE, /* a copy from another template */
    /* These start a node. */
    STEP_TABLE,
    STEP_VEC
} glue_step_kind;

/* Where a step puts the value that it has pushed. */
typedef enum {
    PUT_NOWHERE, /* it is a key, or the whole copy */
    PUT_AT_INDEX,
    PUT_AT_NAME,
    PUT_AT_KEY,
    PUT_AS_METATABLE
} glue_step_target;

struct glue_template;

/* Objects are given by their indices in the template's pool. */
typedef struct {
    uint8_t kind, target;
    uint32_t key; /* an index, or the name's object. At the start of a node: the steps after it */
    union {
        lua_Integer integer; /* also a boolean, an object, a node, or the length of a vec */
        double number;
        const struct glue_placeholder *placeholder;
        struct {
            uint32_t items, fields;
        } sizes;
    } as;
} glue_step;

typedef struct glue_placeholder {
    const glue_class *class;
    glue_step_kind kind;
    size_t trials; /* for which it has a value */
    size_t width;
    const double *data;
    const struct glue_template *inner;
} glue_placeholder;

/* One value: a single step that pushes it, or else its nodes, of which the first is the value. */
typedef struct {
    size_t start, stop;
    bool extends; /* its first table starts as a copy from the placeholder in its first entry */
    bool is_flat; /* it is one table, with names for keys and nothing that refers back to it */
} glue_program;

/* It holds either one program that serves all trials, or one for each trial. */
typedef struct glue_template {
    glue_placeholder self; /* a template stands for its own copies in another template */
    bool is_for_all;
    glue_step *steps;
    size_t used, capacity;
    uint32_t objects;
    struct {
        const void *address;
        uint32_t object;
    } recent[16]; /* so that the names which every trial has are pooled once */
    glue_program programs[];
} glue_template;

enum { TEMPLATE_POOL = 1, TEMPLATE_STEPS }; /* its user values */

/* Where the pool has the table that a trial's copies are made from, if their order depends on it.
 */
static inline lua_Integer glue_template_kept_key(size_t trial) {
    return -1 - (lua_Integer)trial;
}

extern const glue_class glue_template_class, glue_placeholder_class;

/* ---- template_write.c ---- */

/* Pushes a template with a value for each of that many trials, all nil so far. */
glue_template *glue_template_new(lua_State *L, size_t programs);

/* Replaces the value on top of the stack with a template of it, unless it is one. */
glue_template *glue_template_of(lua_State *L);

/* Keeps a copy of the value on top of the stack, and leaves it there. Trials count from 0. Returns
 * false if the value may be no tree: a table stands in it twice, or it is very deep. */
bool glue_template_keep(lua_State *L, int template, size_t trial);

/* ---- template_copy.c ---- */

/* `pool` is the index of the template's pool, and `nodes` that of a table to work in. */
void glue_template_push(lua_State *L, const glue_template *template, size_t trial, int pool,
                        int nodes);
/* The same, for the template at this index. */
void glue_template_get(lua_State *L, int template, size_t trial);

/* A table that hides its metatable is an object, and is never copied. */
bool glue_is_open_table(lua_State *L, int index);

#endif
