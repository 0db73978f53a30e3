/* Takes the lists of a batch through the measuring stage, block by block. */
#include "tally.h"

enum { BATCH = 1, MEASURES, BASELINE, BLOCK, KEPT };

typedef struct {
    hunch_measures measures;
    size_t trials, block, algorithms, baseline;
    const double *opt, *error;
    const double **costs, **metrics; /* the second by algorithm, and then by metric */
    hunch_outcome *outcomes;
    double *scratch;
    size_t bad_block; /* the first whose scores are not finite, from 1 */
} measuring;

static void tally_block(void *context, uint64_t index, char *out) {
    measuring *m = context;
    hunch_tally *tally = (hunch_tally *)out;
    const size_t first = index * m->block;
    const size_t count = m->trials - first < m->block ? m->trials - first : m->block;
    hunch_block block = {.kernels = glue_kernels, .measures = &m->measures, .scratch = m->scratch};
    hunch_block_start(&block, m->opt + first, count);
    tally->mean_opt = block.of_opt.mean;
    tally->mean_error = glue_kernels->mean(m->error + first, count);
    for (size_t a = 0; a < m->algorithms; a++) {
        m->outcomes[a].costs = m->costs[a] + first;
        tally->scores[a] = hunch_measure(&block, &m->outcomes[a],
                                         hunch_measured_in(tally, m->algorithms, &m->measures, a));
    }
    for (size_t a = 0; m->measures.any && a < m->algorithms; a++) {
        hunch_measured *measured = hunch_measured_in(tally, m->algorithms, &m->measures, a);
        hunch_measure_against(&block, &m->outcomes[a], &m->outcomes[m->baseline], measured);
        for (size_t metric = 0; metric < m->measures.metrics; metric++) {
            const double *values = m->metrics[a * m->measures.metrics + metric];
            measured->of[HUNCH_DERIVED + metric] = glue_kernels->moments(values + first, count);
        }
    }
    if (m->bad_block == 0 && !hunch_tally_is_finite(tally, m->algorithms)) {
        m->bad_block = index + 1;
    }
}

static void merge(void *context, char *earlier, char *later) {
    const measuring *m = context;
    hunch_tally_merge((hunch_tally *)earlier, (hunch_tally *)later, m->algorithms, &m->measures);
}

/* Reads the list of vecs on top of the stack, and pops it. */
static void read_lists(lua_State *L, const double **lists, size_t count, size_t trials) {
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, -1, (lua_Integer)i + 1);
        lists[i] = glue_values(L, -1, trials);
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
}

static void read_batch(lua_State *L, measuring *m) {
    lua_getfield(L, BATCH, "opt");
    const glue_vec *opt = glue_check(L, -1, &glue_vec_class, "tally");
    m->opt = opt->data;
    m->trials = opt->length;
    lua_getfield(L, BATCH, "error");
    m->error = glue_values(L, -1, m->trials);
    lua_getfield(L, BATCH, "costs");
    const int costs = lua_gettop(L);
    m->algorithms = lua_rawlen(L, costs);
    const size_t metrics = m->measures.metrics;
    m->costs = glue_scratch(L, m->algorithms * (1 + metrics) * sizeof *m->costs);
    m->metrics = m->costs + m->algorithms;
    lua_pushvalue(L, costs);
    read_lists(L, m->costs, m->algorithms, m->trials);
    lua_getfield(L, BATCH, "metrics");
    for (size_t a = 0; metrics > 0 && a < m->algorithms; a++) {
        lua_rawgeti(L, -1, (lua_Integer)a + 1);
        read_lists(L, m->metrics + a * metrics, metrics, m->trials);
    }
}

/* Gives each algorithm what the further measures need. Returns their counters. */
static const hunch_counter **make_room(measuring *m, glue_owner *owner) {
    const hunch_counter **counters = glue_allocate(owner, m->algorithms * sizeof(void *));
    m->scratch = glue_allocate(owner, (1 + m->algorithms) * m->block * sizeof(double));
    hunch_counter *own = glue_allocate(owner, m->algorithms * sizeof *own);
    for (size_t a = 0; a < m->algorithms; a++) {
        own[a] = (hunch_counter){.allocate = glue_allocate, .host = owner};
        m->outcomes[a] = (hunch_outcome){NULL, m->scratch + (1 + a) * m->block, &own[a]};
        counters[a] = &own[a];
    }
    return counters;
}

/* (batch, measures or nil, the baseline or nil, trials in a block) gives the batch's Tally. If that
 * is not finite, it gives false, and the first block that is not if there is one, from 0. */
static int measure(lua_State *L) {
    lua_settop(L, KEPT);
    measuring m = {.measures = glue_read_measures(L, MEASURES)};
    m.block = (size_t)glue_whole(L, BLOCK, "tally", "a block", 1, GLUE_MAX_LENGTH);
    read_batch(L, &m);
    luaL_argcheck(L, m.trials > 0, BATCH, "no trials");
    const uint64_t blocks = (m.trials + m.block - 1) / m.block;
    m.baseline = (size_t)luaL_optinteger(L, BASELINE, 1) - 1;
    luaL_argcheck(L, m.baseline < m.algorithms, BASELINE, "no such algorithm");

    const hunch_tree tree = {hunch_tally_size(m.algorithms, &m.measures), tally_block, merge, &m};
    const size_t room_size = hunch_tree_room(&tree, blocks);
    char *room = glue_scratch(L, room_size + m.algorithms * sizeof *m.outcomes);
    m.outcomes = (hunch_outcome *)(room + room_size);
    glue_owner owner = {L, KEPT};
    const hunch_counter **counters = NULL;
    if (m.measures.any) {
        lua_newtable(L);
        lua_replace(L, KEPT);
        counters = make_room(&m, &owner);
    }
    hunch_tree_run(&tree, 0, blocks, room);
    glue_push_tally(L, (hunch_tally *)room, m.algorithms, &m.measures, counters);
    if (m.bad_block == 0) {
        return 1;
    }
    lua_pushinteger(L, (lua_Integer)m.bad_block - 1);
    return 2;
}

void glue_open_measure(lua_State *L) {
    lua_pushcfunction(L, measure);
    lua_setfield(L, -2, "measure");
}
