/* Linear programs, solved by COIN-OR Clp. The library is loaded on first use, so hunch builds and
 * starts without it. The declarations follow its Clp_C_Interface.h. */
#include "native/glue.h"

#include <dlfcn.h>
#include <string.h>

/* The callers scale their programs so that the numbers are near 1. */
static const double TOLERANCE = 1e-10;
enum { MAX_ITERATIONS = 1000000 };

typedef struct {
    void *(*new_model)(void);
    void (*delete_model)(void *model);
    void (*load_problem)(void *model, int columns, int rows, const int *starts, const int *indices,
                         const double *values, const double *lower, const double *upper,
                         const double *objective, const double *row_lower, const double *row_upper);
    void (*set_log_level)(void *model, int level);
    void (*scaling)(void *model, int mode);
    void (*set_primal_tolerance)(void *model, double tolerance);
    void (*set_dual_tolerance)(void *model, double tolerance);
    void (*set_maximum_iterations)(void *model, int count);
    int (*dual)(void *model, int values_pass);
    int (*status)(void *model);
    const double *(*solution)(void *model);
} solver;

/* ISO C has no cast from dlsym's result to a function pointer, so the bytes are copied. */
static bool find(void *library, const char *name, void *function) {
    void *symbol = dlsym(library, name);
    memcpy(function, (const void *)&symbol, sizeof symbol);
    return symbol != NULL;
}

#define FIND(name, field) find(library, name, (void *)&clp->field)

/* On failure, dlerror has the cause. The library stays loaded. */
static bool load(solver *clp) {
    void *library = dlopen("libClp.so.1", RTLD_LAZY);
    if (!library) {
        library = dlopen("libClp.so", RTLD_LAZY);
    }
    return library && FIND("Clp_newModel", new_model) && FIND("Clp_deleteModel", delete_model) &&
           FIND("Clp_loadProblem", load_problem) && FIND("Clp_setLogLevel", set_log_level) &&
           FIND("Clp_scaling", scaling) && FIND("Clp_setPrimalTolerance", set_primal_tolerance) &&
           FIND("Clp_setDualTolerance", set_dual_tolerance) &&
           FIND("Clp_setMaximumIterations", set_maximum_iterations) && FIND("Clp_dual", dual) &&
           FIND("Clp_status", status) && FIND("Clp_getColSolution", solution);
}

/* The program's list of this name. It stays on the stack. */
static const glue_vec *list(lua_State *L, const char *name) {
    lua_getfield(L, 1, name);
    return glue_vec_check(L, lua_gettop(L), name);
}

static const double *numbers(lua_State *L, const char *name, size_t length) {
    list(L, name);
    return glue_values(L, lua_gettop(L), length);
}

/* The same for a list of places from 1 to `highest`, which C counts from 0. */
static const int *places(lua_State *L, const char *name, size_t length, size_t highest) {
    const double *given = numbers(L, name, length);
    int *made = glue_scratch(L, length * sizeof *made);
    for (size_t i = 0; i < length; i++) {
        luaL_argcheck(L, given[i] >= 1 && given[i] <= (double)highest, 1, name);
        made[i] = (int)given[i] - 1;
    }
    return made;
}

/* Minimizes objective . x, where matrix x = totals and 0 <= x <= upper. The argument has those
 * lists, and the matrix by columns: `values`, their `rows`, and where each column `starts`, with
 * one more start for the end. Gives x, or nil and Clp's status. */
static int minimize(lua_State *L) {
    const solver *clp = lua_touserdata(L, lua_upvalueindex(1));
    luaL_checktype(L, 1, LUA_TTABLE);
    const glue_vec *objective = list(L, "objective");
    const glue_vec *totals = list(L, "totals");
    const glue_vec *values = list(L, "values");
    const size_t columns = objective->length;
    const double *upper = numbers(L, "upper", columns);
    const int *starts = places(L, "starts", columns + 1, values->length + 1);
    const int *rows = places(L, "rows", values->length, totals->length);
    double *x = glue_vec_new(L, columns)->data;

    /* Nothing from here to delete_model may raise an error. */
    void *model = clp->new_model();
    clp->set_log_level(model, 0);
    clp->load_problem(model, (int)columns, (int)totals->length, starts, rows, values->data, NULL,
                      upper, objective->data, totals->data, totals->data);
    clp->scaling(model, 0);
    clp->set_primal_tolerance(model, TOLERANCE);
    clp->set_dual_tolerance(model, TOLERANCE);
    clp->set_maximum_iterations(model, MAX_ITERATIONS);
    clp->dual(model, 0);
    const int status = clp->status(model);
    memcpy(x, clp->solution(model), columns * sizeof *x);
    clp->delete_model(model);

    if (status != 0) {
        lua_pushnil(L);
        lua_pushinteger(L, status);
        return 2;
    }
    return 1;
}

/* Gives the function `minimize`, or nil and the cause. */
static int load_clp(lua_State *L) {
    if (!load(glue_scratch(L, sizeof(solver)))) {
        lua_pushnil(L);
        lua_pushstring(L, dlerror());
        return 2;
    }
    lua_pushcclosure(L, minimize, 1);
    return 1;
}

void glue_open_clp(lua_State *L) {
    lua_pushcfunction(L, load_clp);
    lua_setfield(L, -2, "load_clp");
}
