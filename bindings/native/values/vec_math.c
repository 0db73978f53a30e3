/* hunch.vec's operations on each element. All return a new vec. */
#include "native/glue.h"

#include <math.h>

/* The argument as a vec of `length` values or as a number, which `cell` then holds. */
static hunch_operand operand(lua_State *L, int index, const char *function, size_t length,
                             double *cell) {
    if (lua_type(L, index) == LUA_TNUMBER) {
        *cell = lua_tonumber(L, index);
        return (hunch_operand){cell, 0};
    }
    const glue_vec *vec = glue_test(L, index, &glue_vec_class);
    if (!vec && !lua_istable(L, index)) {
        glue_fail(L, "%s: expected a vec or a number, got %s", function, glue_describe(L, index));
    }
    vec = vec ? vec : glue_vec_check(L, index, function);
    if (vec->length != length) {
        glue_fail(L, "%s: the lists must be of one length, got %I and %I", function,
                  (lua_Integer)length, (lua_Integer)vec->length);
    }
    return (hunch_operand){vec->data, 1};
}

static double modulo(double a, double b) {
    const double rest = fmod(a, b);
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

static double floor_divide(double a, double b) {
    return floor(a / b);
}

/* Either `plain` is set, or a kernel does `operation`. */
typedef struct {
    const char *key, *name;
    hunch_operation operation;
    double (*plain)(double, double);
} binary;

static const binary binaries[] = {
    {"__add", "vec +", HUNCH_ADD, NULL},
    {"__sub", "vec -", HUNCH_SUBTRACT, NULL},
    {"__mul", "vec *", HUNCH_MULTIPLY, NULL},
    {"__div", "vec /", HUNCH_DIVIDE, NULL},
    {.key = "__pow", .name = "vec ^", .plain = pow},
    {.key = "__mod", .name = "vec %", .plain = modulo},
    {.key = "__idiv", .name = "vec //", .plain = floor_divide},
    {"lt", "vec:lt", HUNCH_LESS, NULL},
    {"le", "vec:le", HUNCH_LESS_EQUAL, NULL},
    {"gt", "vec:gt", HUNCH_GREATER, NULL},
    {"ge", "vec:ge", HUNCH_GREATER_EQUAL, NULL},
    {"eq", "vec:eq", HUNCH_EQUAL, NULL},
    {"ne", "vec:ne", HUNCH_UNEQUAL, NULL},
};

static int apply_binary(lua_State *L) {
    const binary *op = &binaries[lua_tointeger(L, lua_upvalueindex(1))];
    glue_last_argument(L, 2, op->name, "for two conditions at once, multiply their results");
    const glue_vec *first = glue_test(L, 1, &glue_vec_class);
    const size_t length =
        (first ? first : glue_vec_check(L, lua_type(L, 1) == LUA_TNUMBER ? 2 : 1, op->name))
            ->length;
    double cells[2];
    const hunch_operand a =
        first ? (hunch_operand){first->data, 1} : operand(L, 1, op->name, length, &cells[0]);
    const hunch_operand b = operand(L, 2, op->name, length, &cells[1]);
    double *out = glue_vec_new(L, length)->data;
    if (!op->plain) {
        glue_kernels->apply(op->operation, a, b, out, length);
        return 1;
    }
    for (size_t i = 0; i < length; i++) {
        out[i] = op->plain(a.values[i * a.stride], b.values[i * b.stride]);
    }
    return 1;
}

static double negate(double x) {
    return -x;
}

static const struct {
    const char *key, *name;
    double (*plain)(double);
} unaries[] = {
    {"__unm", "vec -", negate},    {"sqrt", "vec:sqrt", sqrt}, {"abs", "vec:abs", fabs},
    {"floor", "vec:floor", floor}, {"ceil", "vec:ceil", ceil}, {"sin", "vec:sin", sin},
    {"cos", "vec:cos", cos},
};

static int apply_unary(lua_State *L) {
    const lua_Integer which = lua_tointeger(L, lua_upvalueindex(1));
    if (unaries[which].plain != negate) { /* Lua gives __unm its operand twice */
        glue_last_argument(L, 1, unaries[which].name, NULL);
    }
    const glue_vec *vec = glue_vec_check(L, 1, unaries[which].name);
    double *out = glue_vec_new(L, vec->length)->data;
    for (size_t i = 0; i < vec->length; i++) {
        out[i] = unaries[which].plain(vec->data[i]);
    }
    return 1;
}

static int vec_exp(lua_State *L) {
    glue_last_argument(L, 1, "vec:exp", "for a power, use v ^ x or x ^ v");
    const glue_vec *vec = glue_vec_check(L, 1, "vec:exp");
    glue_kernels->exp(vec->data, glue_vec_new(L, vec->length)->data, vec->length);
    return 1;
}

static int vec_log(lua_State *L) {
    glue_last_argument(L, 1, "vec:log", "for another base, use v:log() / math.log(base)");
    const glue_vec *vec = glue_vec_check(L, 1, "vec:log");
    glue_kernels->log(vec->data, glue_vec_new(L, vec->length)->data, vec->length);
    return 1;
}

/* Halves go away from 0. With `within`, only values that near to a whole number are rounded. */
static int vec_round(lua_State *L) {
    glue_last_argument(L, 2, "vec:round", NULL);
    const glue_vec *vec = glue_vec_check(L, 1, "vec:round");
    double cell = INFINITY;
    const hunch_operand within = lua_isnoneornil(L, 2)
                                     ? (hunch_operand){&cell, 0}
                                     : operand(L, 2, "vec:round", vec->length, &cell);
    double *out = glue_vec_new(L, vec->length)->data;
    for (size_t i = 0; i < vec->length; i++) {
        const double x = vec->data[i];
        const double whole = round(x);
        out[i] = fabs(x - whole) <= within.values[i * within.stride] ? whole : x;
    }
    return 1;
}

static int clamp(lua_State *L) {
    glue_last_argument(L, 3, "vec:clamp", NULL);
    const glue_vec *vec = glue_vec_check(L, 1, "vec:clamp");
    double cells[2] = {-INFINITY, INFINITY};
    hunch_operand limits[2] = {{&cells[0], 0}, {&cells[1], 0}};
    for (int side = 0; side < 2; side++) {
        if (!lua_isnoneornil(L, 2 + side)) {
            limits[side] = operand(L, 2 + side, "vec:clamp", vec->length, &cells[side]);
        }
    }
    if (!(cells[0] <= cells[1])) {
        glue_fail(L, "vec:clamp: lo must not be above hi, got %f and %f", cells[0], cells[1]);
    }
    double *out = glue_vec_new(L, vec->length)->data;
    glue_kernels->apply(HUNCH_MAXIMUM, (hunch_operand){vec->data, 1}, limits[0], out, vec->length);
    glue_kernels->apply(HUNCH_MINIMUM, (hunch_operand){out, 1}, limits[1], out, vec->length);
    return 1;
}

static int vec_select(lua_State *L) {
    glue_last_argument(L, 3, "vec:select", NULL);
    const glue_vec *mask = glue_vec_check(L, 1, "vec:select");
    double cells[2];
    const hunch_operand choices[2] = {operand(L, 2, "vec:select", mask->length, &cells[0]),
                                      operand(L, 3, "vec:select", mask->length, &cells[1])};
    double *out = glue_vec_new(L, mask->length)->data;
    glue_kernels->choices(mask->data, choices[0], choices[1], out, mask->length);
    return 1;
}

static int refuse_order(lua_State *L) {
    glue_fail(L, "a vec has no < or >; use :lt, :le, :gt or :ge, and then :select. "
                 "For math.min or math.max, use :clamp");
}

/* A key that starts with an underscore goes into the metatable, below the methods. */
static void add_operation(lua_State *L, const char *key, lua_CFunction function, size_t which) {
    lua_pushinteger(L, (lua_Integer)which);
    lua_pushcclosure(L, function, 1);
    lua_setfield(L, key[0] == '_' ? -3 : -2, key);
}

void glue_open_vec_math(lua_State *L) {
    static const luaL_Reg methods[] = {{"exp", vec_exp},       {"log", vec_log},
                                       {"round", vec_round},   {"clamp", clamp},
                                       {"select", vec_select}, {NULL, NULL}};
    glue_vec_push_tables(L);
    luaL_setfuncs(L, methods, 0);
    for (size_t i = 0; i < sizeof binaries / sizeof binaries[0]; i++) {
        add_operation(L, binaries[i].key, apply_binary, i);
    }
    for (size_t i = 0; i < sizeof unaries / sizeof unaries[0]; i++) {
        add_operation(L, unaries[i].key, apply_unary, i);
    }
    add_operation(L, "__lt", refuse_order, 0);
    add_operation(L, "__le", refuse_order, 0);
    lua_pop(L, 2);
}
