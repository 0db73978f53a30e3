/* One block of a random stream, drawn once for all the distributions that ask for it. */
#ifndef HUNCH_STREAM_H
#define HUNCH_STREAM_H

#include "standard.h"

/* The caller sets the first three fields, with room for the longest block. */
typedef struct {
    const hunch_kernels *kernels;
    uint64_t *words;
    double *draws;
    hunch_rng rng;
    size_t count;
    bool has_words;
    const hunch_dist *held; /* what `draws` come from, or NULL */
} hunch_stream;

/* Begins a block of `count` draws. Nothing is drawn until it is asked for. */
void hunch_stream_start(hunch_stream *stream, hunch_rng rng, size_t count);

/* The generator as it stands after the block. */
hunch_rng hunch_stream_end(hunch_stream *stream);

/* The block's draws from `dist`, which must outlive the block. They last until the next call. */
const double *hunch_stream_draws(hunch_stream *stream, const hunch_dist *dist);

/* What hunch_dist_fill would give for the whole distribution. The values are in `room`, or else
 * they are the stream's own draws. */
const double *hunch_stream_scaled(hunch_stream *stream, const hunch_scaled *dist, double *room);

#endif
