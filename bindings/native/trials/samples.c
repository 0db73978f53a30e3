/* The cells of a sweep have the same random streams, and mostly distributions that differ only in
 * location and scale. So a cell's first standard draws are kept for the next. */
#include "cursor.h"
#include "random/standard.h"

#include <string.h>

enum { MOST_VALUES = 1 << 17 }; /* of one stream, so that they stay in the cache */

typedef struct {
    hunch_dist standard; /* all zeros at first */
    size_t block_values, blocks;
    double values[MOST_VALUES];
} kept_draws;

/* The table at this index has those of each purpose. */
static kept_draws *kept_for(lua_State *L, int table, uint64_t purpose) {
    if (lua_rawgeti(L, table, (lua_Integer)purpose) == LUA_TNIL) {
        memset(glue_scratch(L, sizeof(kept_draws)), 0, offsetof(kept_draws, values));
        lua_pushvalue(L, -1);
        lua_rawseti(L, table, (lua_Integer)purpose);
    }
    return lua_touserdata(L, -1);
}

bool glue_sample_kept(lua_State *L, int table, const glue_cursor *cursor, const hunch_dist *dist,
                      size_t width, size_t trials, double *out) {
    const size_t block_values = cursor->block * width;
    const uint64_t blocks = cursor->first_block + (trials + cursor->block - 1) / cursor->block;
    const bool is_from_numbers = dist->family->count > 0; /* any other points into Lua's memory */
    if (!is_from_numbers || width == 0 || blocks > MOST_VALUES / block_values) {
        return false;
    }
    const hunch_scaled scaled = hunch_standardize(dist);
    kept_draws *kept = kept_for(L, table, cursor->purpose);
    if (kept->block_values != block_values ||
        hunch_dist_compare(&kept->standard, &scaled.standard) != 0) {
        if (cursor->first_block > 0) {
            return false; /* it would have to draw all that comes before */
        }
        kept->standard = scaled.standard;
        kept->block_values = block_values;
        kept->blocks = 0;
    }
    for (; kept->blocks < blocks; kept->blocks++) {
        hunch_rng rng;
        hunch_rng_seed(&rng, cursor->seed, kept->blocks, cursor->purpose);
        hunch_dist_fill_with(glue_kernels, &kept->standard, &rng,
                             kept->values + kept->blocks * block_values, block_values);
    }
    const double *draws = kept->values + cursor->first_block * block_values;
    if (hunch_scale(glue_kernels, &scaled, draws, out, trials * width) != out) {
        memcpy(out, draws, trials * width * sizeof *out);
    }
    return true;
}
