/* Linear programs, solved by COIN-OR Clp, and by Cbc if some variables are whole. Each library is
 * loaded on first use, so hunch builds and starts without them. The declarations follow their
 * Clp_C_Interface.h and Cbc_C_Interface.h. */
#include "solvers.h"

#include <dlfcn.h>
#include <math.h>
#include <string.h>

/* ---- Loading ---- */

typedef struct {
    void *(*new_model)(void);
    void (*delete_model)(void *model);
    void (*load_problem)(void *model, int columns, int rows, const int *starts, const int *indices,
                         const double *values, const double *lower, const double *upper,
                         const double *objective, const double *row_lower, const double *row_upper);
    void (*set_log_level)(void *model, int level);
    const double *(*solution)(void *model);

    /* Clp */
    void (*scaling)(void *model, int mode);
    void (*set_primal_tolerance)(void *model, double tolerance);
    void (*set_dual_tolerance)(void *model, double tolerance);
    void (*set_maximum_iterations)(void *model, int count);
    int (*dual)(void *model, int values_pass);
    int (*primal)(void *model, int values_pass);
    int (*status)(void *model);

    /* Cbc */
    void (*add_column)(void *model, const char *name, double lower, double upper, double objective,
                       char is_integer, int count, int *rows, double *values);
    void (*set_integer)(void *model, int column);
    void (*set_parameter)(void *model, const char *name, const char *value);
    int (*solve)(void *model);
    int (*is_optimal)(void *model);
    int (*is_infeasible)(void *model);
} solver;

/* ISO C has no cast from dlsym's result to a function pointer, so the bytes are copied. */
static bool find(void *library, const char *name, void *function) {
    void *symbol = dlsym(library, name);
    memcpy(function, (const void *)&symbol, sizeof symbol);
    return symbol != NULL;
}

#define FIND(name, field) find(library, name, (void *)&api->field)
#define FIND_COMMON(prefix)                                                                        \
    (FIND(prefix "newModel", new_model) && FIND(prefix "deleteModel", delete_model) &&             \
     FIND(prefix "loadProblem", load_problem) && FIND(prefix "setLogLevel", set_log_level) &&      \
     FIND(prefix "getColSolution", solution))

/* A library's file names, in the order to try them. macOS does not search Homebrew's folder. */
#ifdef __APPLE__
#define FILE_NAMES(name, version)                                                                  \
    "lib" name "." version ".dylib", "/opt/homebrew/lib/lib" name ".dylib", "lib" name ".dylib"
#else
#define FILE_NAMES(name, version) "lib" name ".so." version, "lib" name ".so"
#endif

/* The names end with NULL. The library stays loaded. */
static void *open_library(const char *const *names) {
    void *library = NULL;
    for (; *names && !library; names++) {
        library = dlopen(*names, RTLD_LAZY);
    }
    return library;
}

/* On failure, dlerror has the cause. */
static bool load_clp(solver *api) {
    static const char *const names[] = {FILE_NAMES("Clp", "1"), NULL};
    void *library = open_library(names);
    return library && FIND_COMMON("Clp_") && FIND("Clp_scaling", scaling) &&
           FIND("Clp_setPrimalTolerance", set_primal_tolerance) &&
           FIND("Clp_setDualTolerance", set_dual_tolerance) &&
           FIND("Clp_setMaximumIterations", set_maximum_iterations) && FIND("Clp_dual", dual) &&
           FIND("Clp_primal", primal) && FIND("Clp_status", status);
}

static bool load_cbc(solver *api) {
    static const char *const names[] = {FILE_NAMES("CbcSolver", "3"), NULL};
    void *library = open_library(names);
    return library && FIND_COMMON("Cbc_") && FIND("Cbc_addCol", add_column) &&
           FIND("Cbc_setInteger", set_integer) && FIND("Cbc_setParameter", set_parameter) &&
           FIND("Cbc_solve", solve) && FIND("Cbc_isProvenOptimal", is_optimal) &&
           FIND("Cbc_isProvenInfeasible", is_infeasible);
}

/* ---- Solving. Nothing here may raise an error ---- */

/* The first two are Clp's own numbers. */
typedef enum { OPTIMAL, INFEASIBLE, UNSOLVED } verdict;

typedef struct {
    verdict verdict;
    double x[];
} answer;

/* As native.Program, but counting from 0. */
typedef struct {
    const solver *api;
    size_t columns, rows, integer_count;
    const int *starts, *indices, *integers;
    const double *values, *objective, *lower, *upper, *row_lower, *row_upper;
    bool is_scaled;
    answer *answer;
} program;

static verdict run_clp(const program *lp, void *model) {
    enum { BASE_ITERATIONS = 1000000, ITERATIONS_PER_ROW = 100, NO_SCALING = 0 };
    const solver *clp = lp->api;
    const double tolerance = lp->is_scaled ? 1e-10 : 1e-9;
    if (lp->is_scaled) {
        clp->scaling(model, NO_SCALING);
    }
    clp->set_primal_tolerance(model, tolerance);
    clp->set_dual_tolerance(model, tolerance);
    clp->set_maximum_iterations(model, BASE_ITERATIONS + ITERATIONS_PER_ROW * (int)lp->rows);
    clp->dual(model, 0);
    if (!lp->is_scaled) {
        /* The dual method gives free variables bounds of its own, and may stop at those. */
        clp->primal(model, 0);
    }
    const int status = clp->status(model);
    return status == OPTIMAL || status == INFEASIBLE ? (verdict)status : UNSOLVED;
}

static verdict run_cbc(const program *lp, void *model) {
    enum { FEWEST_COLUMNS = 3 }; /* with fewer, an assertion in OsiClp's `crunch` can fail */
    const solver *cbc = lp->api;
    for (size_t i = lp->columns; i < FEWEST_COLUMNS; i++) {
        cbc->add_column(model, "", 0, 0, 0, false, 0, NULL, NULL);
    }
    for (size_t i = 0; i < lp->integer_count; i++) {
        cbc->set_integer(model, lp->integers[i]);
    }
    cbc->set_parameter(model, "increment", "1e-9"); /* by which a solution counts as better */
    cbc->set_parameter(model, "integerTolerance", "1e-9");
    /* In Cbc 2.10, preprocessing loses the optimum of about one small program in a thousand. */
    cbc->set_parameter(model, "preprocess", "off");
    cbc->solve(model);
    if (cbc->is_optimal(model)) {
        return OPTIMAL;
    }
    return cbc->is_infeasible(model) ? INFEASIBLE : UNSOLVED;
}

static void solve(void *context) {
    const program *lp = context;
    const solver *api = lp->api;
    void *model = api->new_model();
    api->set_log_level(model, 0);
    api->load_problem(model, (int)lp->columns, (int)lp->rows, lp->starts, lp->indices, lp->values,
                      lp->lower, lp->upper, lp->objective, lp->row_lower, lp->row_upper);
    lp->answer->verdict = lp->integer_count > 0 ? run_cbc(lp, model) : run_clp(lp, model);
    if (lp->answer->verdict == OPTIMAL) {
        memcpy(lp->answer->x, api->solution(model), lp->columns * sizeof(double));
    }
    api->delete_model(model);
}

static bool are_moderate(const double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const double size = fabs(numbers[i]);
        if (size != 0 && size != INFINITY && (size < 1e-6 || size > 1e6)) {
            return false;
        }
    }
    return true;
}

/* Free variables and numbers of very different sizes can fail Clp's assertions, which abort. */
static bool is_tame(const program *lp) {
    for (size_t j = 0; j < lp->columns; j++) {
        if (lp->lower[j] == -INFINITY && lp->upper[j] == INFINITY) {
            return false;
        }
    }
    return are_moderate(lp->values, (size_t)lp->starts[lp->columns]) &&
           are_moderate(lp->objective, lp->columns) && are_moderate(lp->lower, lp->columns) &&
           are_moderate(lp->upper, lp->columns) && are_moderate(lp->row_lower, lp->rows) &&
           are_moderate(lp->row_upper, lp->rows);
}

/* Clp solves a small program in a fraction of a second, and often sooner than a process starts. Cbc
 * may take any time, and may abort. */
static bool needs_own_process(const program *lp) {
    enum { SMALL = 10000 };
    const size_t size = lp->rows + lp->columns + (size_t)lp->starts[lp->columns];
    return lp->integer_count > 0 || size > SMALL || !(lp->is_scaled || is_tame(lp));
}

/* ---- The binding ---- */

/* The program's list of this name. It stays on the stack. */
static const glue_vec *list(lua_State *L, const char *name) {
    lua_getfield(L, 1, name);
    return glue_vec_check(L, lua_gettop(L), name);
}

static const double *numbers(lua_State *L, const char *name, size_t length) {
    list(L, name);
    return glue_values(L, lua_gettop(L), length);
}

/* Pushes a copy of a list of places from 1 to `highest`, which C counts from 0. */
static const int *places(lua_State *L, const double *given, size_t length, size_t highest) {
    int *made = glue_scratch(L, length * sizeof *made);
    for (size_t i = 0; i < length; i++) {
        luaL_argcheck(L, given[i] >= 1 && given[i] <= (double)highest, 1, "out of range");
        made[i] = (int)given[i] - 1;
    }
    return made;
}

static program read_program(lua_State *L) {
    luaL_checktype(L, 1, LUA_TTABLE);
    luaL_checkstack(L, 2 * LUA_MINSTACK, NULL);
    const glue_vec *objective = list(L, "objective");
    const glue_vec *row_lower = list(L, "row_lower");
    const glue_vec *values = list(L, "values");
    const glue_vec *integers = list(L, "integers");
    program lp = {.api = lua_touserdata(L, lua_upvalueindex(1)),
                  .columns = objective->length,
                  .rows = row_lower->length,
                  .integer_count = integers->length,
                  .values = values->data,
                  .objective = objective->data,
                  .row_lower = row_lower->data};
    lp.lower = numbers(L, "lower", lp.columns);
    lp.upper = numbers(L, "upper", lp.columns);
    lp.row_upper = numbers(L, "row_upper", lp.rows);
    lp.starts = places(L, numbers(L, "starts", lp.columns + 1), lp.columns + 1, values->length + 1);
    lp.indices = places(L, numbers(L, "rows", values->length), values->length, lp.rows);
    lp.integers = places(L, integers->data, integers->length, lp.columns);
    lua_getfield(L, 1, "is_scaled");
    lp.is_scaled = lua_toboolean(L, -1);
    return lp;
}

/* (program) gives x, or nil and "infeasible", "unsolved" or what kept the solver from answering. */
static int minimize(lua_State *L) {
    program lp = read_program(L);
    const size_t size = sizeof(answer) + lp.columns * sizeof(double);
    lp.answer = memset(glue_scratch(L, size), 0, size);
    const char *fault = NULL;
    if (needs_own_process(&lp)) {
        fault = solver_run_apart(L, solve, &lp, lp.answer, size);
    } else {
        solve(&lp);
    }
    if (!fault && lp.answer->verdict != OPTIMAL) {
        fault = lp.answer->verdict == INFEASIBLE ? "infeasible" : "unsolved";
    }
    if (fault) {
        lua_pushnil(L);
        lua_pushstring(L, fault);
        return 2;
    }
    memcpy(glue_vec_new(L, lp.columns)->data, lp.answer->x, lp.columns * sizeof(double));
    return 1;
}

/* ("Clp" or "Cbc") gives that solver's `minimize`, or nil and the cause. */
static int load_solver(lua_State *L) {
    const bool is_cbc = strcmp(luaL_checkstring(L, 1), "Cbc") == 0;
    solver *api = glue_scratch(L, sizeof *api);
    if (!(is_cbc ? load_cbc(api) : load_clp(api))) {
        lua_pushnil(L);
        lua_pushstring(L, dlerror());
        return 2;
    }
    lua_pushcclosure(L, minimize, 1);
    return 1;
}

void glue_open_coin(lua_State *L) {
    lua_pushcfunction(L, load_solver);
    lua_setfield(L, -2, "load_solver");
}
