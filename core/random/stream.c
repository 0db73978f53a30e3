#include "stream.h"

void hunch_stream_start(hunch_stream *stream, hunch_rng rng, size_t count) {
    stream->rng = rng;
    stream->count = count;
    stream->has_words = false;
    stream->held = NULL;
}

static const uint64_t *words_of(hunch_stream *stream) {
    if (!stream->has_words) {
        stream->kernels->bits(&stream->rng, stream->words, stream->count);
        stream->has_words = true;
    }
    return stream->words;
}

hunch_rng hunch_stream_end(hunch_stream *stream) {
    words_of(stream);
    return stream->rng;
}

const double *hunch_stream_draws(hunch_stream *stream, const hunch_dist *dist) {
    if (!stream->held || hunch_dist_compare(stream->held, dist) != 0) {
        dist->family->sample(stream->kernels, dist, words_of(stream), stream->draws, stream->count);
        stream->held = dist;
    }
    return stream->draws;
}

const double *hunch_stream_scaled(hunch_stream *stream, const hunch_scaled *dist, double *room) {
    const hunch_kernels *kernels = stream->kernels;
    const hunch_dist *standard = &dist->standard;
    if (standard->lowest == standard->highest) {
        hunch_sample_constant(kernels, standard, stream->words, room, stream->count);
        return room;
    }
    return hunch_scale(kernels, dist, hunch_stream_draws(stream, standard), room, stream->count);
}
