/* Templates and their placeholders, as the Lua half uses them. Here trials count from 1. */
#include "template.h"

#include <string.h>

const glue_class glue_template_class = {"template"};
const glue_class glue_placeholder_class = {"placeholder"};

static size_t trial_at(lua_State *L, int index, const glue_template *template) {
    const lua_Integer trial = luaL_checkinteger(L, index);
    luaL_argcheck(L, trial >= 1 && (size_t)trial <= template->self.trials, index, "no such trial");
    return (size_t)trial - 1;
}

static glue_template *check_template(lua_State *L, int index) {
    return glue_check(L, index, &glue_template_class, "template");
}

/* (value) gives a template of it, for all trials. */
static int make(lua_State *L) {
    lua_settop(L, 1);
    glue_template_of(L);
    return 1;
}

/* (count) gives a template that keeps a value for each of that many trials. */
static int make_list(lua_State *L) {
    glue_template_new(L, (size_t)glue_whole(L, 1, "values", "a count", 0, GLUE_MAX_LENGTH));
    return 1;
}

/* (value) gives a copy that shares no table or vec with it. */
static int copy(lua_State *L) {
    lua_settop(L, 1);
    const glue_vec *vec = glue_test(L, 1, &glue_vec_class);
    if (vec) {
        memcpy(glue_vec_new(L, vec->length)->data, vec->data, vec->length * sizeof(double));
    } else if (lua_istable(L, 1)) {
        glue_template_of(L);
        glue_template_get(L, 1, 0);
    }
    return 1;
}

/* (vec) stands for a trial's number, (vec, width) for its list, and (list) for its element. (key)
 * stands for that field of the table which a template extends. */
static int make_placeholder(lua_State *L) {
    glue_placeholder made = {&glue_placeholder_class, STEP_ELEMENT, .trials = SIZE_MAX};
    if (lua_type(L, 1) == LUA_TSTRING) {
        made.kind = STEP_FIELD;
    } else if (!lua_istable(L, 1)) {
        const glue_vec *vec = glue_check(L, 1, &glue_vec_class, "placeholder");
        made.kind = lua_isnoneornil(L, 2) ? STEP_ITEM : STEP_SLICE;
        made.width = (size_t)luaL_optinteger(L, 2, 1);
        made.data = vec->data;
        made.trials = made.width > 0 ? vec->length / made.width : SIZE_MAX;
    }
    *(glue_placeholder *)glue_new(L, &glue_placeholder_class, sizeof made, 1) = made;
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, -2, 1);
    return 1;
}

static int get(lua_State *L) {
    glue_template_get(L, 1, trial_at(L, 2, check_template(L, 1)));
    return 1;
}

static int keep(lua_State *L) {
    const glue_template *template = check_template(L, 1);
    luaL_argcheck(L, !template->is_for_all, 1, "it keeps no values");
    lua_settop(L, 3);
    glue_template_keep(L, 1, trial_at(L, 2, template));
    return 0;
}

static int kept(lua_State *L) {
    const size_t trial = trial_at(L, 2, check_template(L, 1));
    lua_getiuservalue(L, 1, TEMPLATE_POOL);
    lua_rawgeti(L, -1, glue_template_kept_key(trial));
    return 1;
}

static bool same_object(lua_State *L, int pools, lua_Integer a, lua_Integer b) {
    lua_rawgeti(L, pools, a);
    lua_rawgeti(L, pools + 1, b);
    const bool same = lua_rawequal(L, -1, -2);
    lua_pop(L, 2);
    return same;
}

static bool same_step(lua_State *L, int pools, const glue_step *a, const glue_step *b) {
    if (a->kind != b->kind || a->target != b->target) {
        return false;
    }
    if (!(a->target == PUT_AT_NAME ? same_object(L, pools, a->key, b->key) : a->key == b->key)) {
        return false;
    }
    if (a->kind == STEP_OBJECT) {
        return same_object(L, pools, a->as.integer, b->as.integer);
    }
    if (a->as.integer != b->as.integer) {
        return false;
    }
    return a->kind != STEP_VEC || memcmp(a + 1, b + 1, (size_t)a->as.integer * sizeof(double)) == 0;
}

/* (template, other, trial) says whether both keep the same value for the trial. Equal tables that
 * were built in different ways may count as different. */
static int keeps_same(lua_State *L) {
    enum { A = 1, B, TRIAL, POOLS };
    const glue_template *a = check_template(L, A);
    const glue_template *b = check_template(L, B);
    luaL_argcheck(L, !a->is_for_all && !b->is_for_all, A, "it keeps no values");
    const glue_program *of_a = &a->programs[trial_at(L, TRIAL, a)];
    const glue_program *of_b = &b->programs[trial_at(L, TRIAL, b)];
    lua_settop(L, TRIAL);
    lua_getiuservalue(L, A, TEMPLATE_POOL);
    lua_getiuservalue(L, B, TEMPLATE_POOL);
    const size_t count = of_a->stop - of_a->start;
    bool same = count == of_b->stop - of_b->start;
    for (size_t i = 0; same && i < count; i++) {
        const glue_step *step = &a->steps[of_a->start + i];
        same = same_step(L, POOLS, step, &b->steps[of_b->start + i]);
        i += step->kind == STEP_VEC ? step->key : 0;
    }
    lua_pushboolean(L, same);
    return 1;
}

void glue_open_template(lua_State *L) {
    static const luaL_Reg methods[] = {
        {"get", get}, {"keep", keep}, {"kept", kept}, {"keeps_same", keeps_same}, {NULL, NULL}};
    static const luaL_Reg functions[] = {{"template", make},
                                         {"values", make_list},
                                         {"copy", copy},
                                         {"placeholder", make_placeholder},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    glue_define(L, &glue_template_class, NULL, methods);
    glue_define(L, &glue_placeholder_class, NULL, NULL);
    lua_pop(L, 2);
}
