/* hunch.solve.matching and hunch.solve.assignment. Both take a list of lists. */
#include "native/values/lists.h"
#include "solvers.h"
#include "solvers/assignment.h"
#include "solvers/matching.h"

enum { ROWS = 1, IS_GAIN };
enum { MAX_VERTICES = 10000000, MAX_PAIRS = 100000000 };
static const double MAX_COST = 1e300;

static const char MATCHING[] = "solve.matching";
static const char ASSIGNMENT[] = "solve.assignment";

static size_t count_rows(lua_State *L, const char *function) {
    glue_list rows;
    if (!glue_list_test(L, ROWS, &rows) || rows.data) {
        glue_fail(L, "%s: expected a list of lists, got %s", function,
                  glue_describe_non_list(L, ROWS));
    }
    if (rows.length > MAX_VERTICES) {
        glue_fail(L, "%s: there may be at most %d rows", function, MAX_VERTICES);
    }
    return rows.length;
}

static glue_list push_row(lua_State *L, size_t i, const char *function) {
    glue_list row;
    lua_rawgeti(L, ROWS, (lua_Integer)i + 1);
    if (!glue_list_test(L, -1, &row)) {
        glue_fail(L, "%s: row %I must be a list of numbers, got %s", function, (lua_Integer)i + 1,
                  glue_describe_non_list(L, -1));
    }
    return row;
}

/* ---- Matching ---- */

/* Pushes where each row starts. */
static const uint32_t *push_starts(lua_State *L, uint32_t rows) {
    uint32_t *starts = glue_scratch(L, ((size_t)rows + 1) * sizeof *starts);
    starts[0] = 0;
    for (uint32_t u = 0; u < rows; u++) {
        const size_t end = starts[u] + push_row(L, u, MATCHING).length;
        if (end > MAX_PAIRS) {
            glue_fail(L, "%s: there may be at most %d edges", MATCHING, MAX_PAIRS);
        }
        starts[u + 1] = (uint32_t)end;
        lua_pop(L, 1);
    }
    return starts;
}

/* The graph's lists stay on the stack. */
static hunch_bipartite push_graph(lua_State *L) {
    hunch_bipartite graph = {.left = (uint32_t)count_rows(L, MATCHING)};
    graph.starts = push_starts(L, graph.left);
    uint32_t *neighbours = glue_scratch(L, graph.starts[graph.left] * sizeof *neighbours);
    graph.neighbours = neighbours;
    for (uint32_t u = 0; u < graph.left; u++) {
        const glue_list row = push_row(L, u, MATCHING);
        const size_t degree = graph.starts[u + 1] - graph.starts[u];
        luaL_argcheck(L, row.length == degree, ROWS, "changed by a finalizer");
        for (size_t i = 0; i < degree; i++) {
            const double vertex = glue_list_number(L, &row, i);
            if (!(vertex >= 1 && vertex <= (double)MAX_VERTICES && vertex == (uint32_t)vertex)) {
                glue_list_push(L, &row, i);
                glue_fail(
                    L,
                    "%s: each neighbour of vertex %I must be a whole number from 1 to %d, got %s",
                    MATCHING, (lua_Integer)u + 1, MAX_VERTICES, glue_describe(L, -1));
            }
            *neighbours++ = (uint32_t)vertex - 1;
            graph.right = vertex > graph.right ? (uint32_t)vertex : graph.right;
        }
        lua_pop(L, 1);
    }
    return graph;
}

static int matching(lua_State *L) {
    glue_last_argument(L, ROWS, MATCHING, "for weights, use solve.assignment");
    const hunch_bipartite graph = push_graph(L);
    hunch_matching found;
    hunch_matching_init(&found, &graph, glue_scratch(L, hunch_matching_size(&graph)));
    size_t steps = 0;
    while (hunch_matching_grow(&found)) {
        steps += (size_t)graph.starts[graph.left] + graph.left + graph.right;
        if (steps > SOLVER_STEPS_PER_CHECK) {
            steps = 0;
            solver_check_signals(L);
        }
    }
    lua_pushinteger(L, found.size);
    double *mate = glue_vec_new(L, graph.left)->data;
    for (uint32_t u = 0; u < graph.left; u++) {
        mate[u] = found.left_mate[u] == HUNCH_UNMATCHED ? 0 : found.left_mate[u] + 1;
    }
    return 2;
}

/* ---- Assignment ---- */

/* The user's matrix, inside the core's. That is its transpose if it has more rows than columns. */
typedef struct {
    size_t rows, columns;
    double sign; /* -1 for gains */
    hunch_assignment core;
} matrix;

static bool is_transposed(const matrix *given) {
    return given->rows > given->columns;
}

static double *cost_at(const matrix *given, size_t i, size_t j) {
    const size_t stride = given->core.stride;
    return given->core.costs + (is_transposed(given) ? j * stride + i : i * stride + j);
}

static void read_row(lua_State *L, const matrix *given, size_t i) {
    const glue_list row = push_row(L, i, ASSIGNMENT);
    if (row.length != given->columns) {
        glue_fail(L, "%s: row %I has %I costs, but row 1 has %I; forbid a pair with math.huge",
                  ASSIGNMENT, (lua_Integer)i + 1, (lua_Integer)row.length,
                  (lua_Integer)given->columns);
    }
    const size_t step = is_transposed(given) ? given->core.stride : 1;
    double *costs = row.length > 0 ? cost_at(given, i, 0) : NULL;
    for (size_t j = 0; j < row.length; j++) {
        const double cost = glue_list_number(L, &row, j);
        if (fabs(cost) <= MAX_COST) {
            costs[j * step] = given->sign * cost;
        } else if (isinf(cost)) {
            costs[j * step] = INFINITY;
        } else {
            glue_list_push(L, &row, j);
            glue_fail(L,
                      "%s: costs[%I][%I] must be a number of at most 1e300 in size, or math.huge "
                      "to forbid the pair, got %s",
                      ASSIGNMENT, (lua_Integer)i + 1, (lua_Integer)j + 1, glue_describe(L, -1));
        }
    }
    lua_pop(L, 1);
}

/* The workspace stays on the stack. */
static matrix push_matrix(lua_State *L) {
    matrix given = {.rows = count_rows(L, ASSIGNMENT), .sign = lua_toboolean(L, IS_GAIN) ? -1 : 1};
    given.columns = given.rows > 0 ? push_row(L, 0, ASSIGNMENT).length : 0;
    if (given.columns > MAX_VERTICES || given.rows * given.columns > MAX_PAIRS) {
        glue_fail(L, "%s: there may be at most %d columns and %d costs, got %I rows of %I",
                  ASSIGNMENT, MAX_VERTICES, MAX_PAIRS, (lua_Integer)given.rows,
                  (lua_Integer)given.columns);
    }
    const size_t fewer = is_transposed(&given) ? given.columns : given.rows;
    const size_t more = is_transposed(&given) ? given.rows : given.columns;
    hunch_assignment_init(&given.core, fewer, more,
                          glue_scratch(L, hunch_assignment_size(fewer, more)));
    for (size_t i = 0; i < given.rows; i++) {
        read_row(L, &given, i);
    }
    return given;
}

/* (costs, is_gain) gives the total and each row's column, or nil and "infeasible". */
static int assignment(lua_State *L) {
    lua_settop(L, IS_GAIN);
    matrix given = push_matrix(L);
    size_t checked = 0;
    for (size_t row = 0; row < given.core.rows; row++) {
        if (!hunch_assignment_add(&given.core, row)) {
            lua_pushnil(L);
            lua_pushliteral(L, "infeasible");
            return 2;
        }
        if (given.core.work - checked > SOLVER_STEPS_PER_CHECK) {
            checked = given.core.work;
            solver_check_signals(L);
        }
    }
    const size_t *column_of = is_transposed(&given) ? given.core.row_of : given.core.column_of;
    double *column = glue_vec_new(L, given.rows)->data;
    double total = 0;
    for (size_t i = 0; i < given.rows; i++) {
        column[i] = 0;
        if (column_of[i] != HUNCH_UNASSIGNED) {
            column[i] = (double)column_of[i] + 1;
            total += given.sign * *cost_at(&given, i, column_of[i]);
        }
    }
    lua_pushnumber(L, total);
    lua_insert(L, -2);
    return 2;
}

void glue_open_bipartite(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"matching", matching}, {"assignment", assignment}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
