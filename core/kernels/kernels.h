/* The hot loops, built once for each vector level. Every level gives the same bits: no kernel
 * fuses a multiply with an add, and every sum runs over eight interleaved partial sums. */
#ifndef HUNCH_KERNELS_H
#define HUNCH_KERNELS_H

#include "hunch.h"

typedef enum { HUNCH_PORTABLE, HUNCH_AVX2, HUNCH_AVX512 } hunch_level;

typedef enum {
    HUNCH_ADD,
    HUNCH_SUBTRACT,
    HUNCH_MULTIPLY,
    HUNCH_DIVIDE,
    HUNCH_MINIMUM,
    HUNCH_MAXIMUM,
    HUNCH_LESS,
    HUNCH_LESS_EQUAL,
    HUNCH_GREATER,
    HUNCH_GREATER_EQUAL,
    HUNCH_EQUAL,
    HUNCH_UNEQUAL
} hunch_operation;

/* A list (stride 1), or one number that stands for a list of its copies (stride 0). */
typedef struct {
    const double *values;
    size_t stride;
} hunch_operand;

/* What a value may be; all are finite. */
typedef enum {
    HUNCH_REAL,
    HUNCH_POSITIVE,
    HUNCH_WHOLE, /* and >= 0 */
    HUNCH_NONNEGATIVE
} hunch_domain;

/* Even slots on the number line. The first and the last also take all that lies beyond them. */
typedef struct {
    double origin, scale; /* slot i starts at origin + i / scale */
    size_t slots;
} hunch_grid;

/* The mergeable moments of a quantity. m2 is the sum of its squared deviations from the mean. */
typedef struct {
    double count, mean, m2, min, max;
} hunch_moments;

/* The moments of two quantities together. */
typedef struct {
    hunch_moments x, y;
    double products;             /* the sum of the products of their deviations */
    double outlier_x, outlier_y; /* a pair that lies furthest from the ratio of their sums */
} hunch_pair;

/* One algorithm's results over some trials. */
typedef struct {
    hunch_stats ratio;
    double mean_cost;
} hunch_score;

enum { HUNCH_LEAST_LANES = 2, HUNCH_GROUP = 8, HUNCH_SHORT_LIST = 64 };

/* What a ski rule comes to in each trial, after a short prediction and after a long one. Each list
 * has room for whole groups of trials. */
typedef struct {
    double *short_cost, *long_cost, *short_ratio, *long_ratio;
} hunch_ski_outcomes;

/* Eight short lists side by side, one in each column, with each key's place before the sort. */
typedef struct {
    _Alignas(64) double key[HUNCH_SHORT_LIST][HUNCH_GROUP];
    int64_t index[HUNCH_SHORT_LIST][HUNCH_GROUP];
} hunch_columns;

/* The pairs of rows that a sorting network compares, in order. */
typedef struct {
    size_t rows, count;
    uint8_t pairs[543][2]; /* Batcher's count for 64 rows */
} hunch_network;

/* In all of these `out` may be the same list as an input. */
typedef struct {
    const char *name;
    void (*bits)(hunch_rng *rng, uint64_t *out, size_t count);
    void (*units)(const uint64_t *words, double *out, size_t count);
    /* lo + the high word of each word times `size`, which is below 2^32. Returns false if a word
     * might be one that Lemire's method draws again. */
    bool (*integers)(const uint64_t *words, double lo, uint64_t size, double *out, size_t count);
    /* Each word's point in the ziggurat. Lists those that are not plainly under the curve in
     * `outside`, which has room for count + HUNCH_GROUP, and returns how many they are. */
    size_t (*ziggurat)(const uint64_t *words, double *out, size_t count, uint16_t *outside);
    void (*exp)(const double *x, double *out, size_t count);
    void (*log)(const double *x, double *out, size_t count);
    void (*affine)(double shift, double scale, const double *x, double *out, size_t count);
    void (*apply)(hunch_operation operation, hunch_operand a, hunch_operand b, double *out,
                  size_t count);
    /* `yes` wherever the mask is not 0, and `no` elsewhere. */
    void (*choices)(const double *mask, hunch_operand yes, hunch_operand no, double *out,
                    size_t count);
    void (*gaps)(const double *a, const double *b, double *out, size_t count); /* each |a - b| */
    /* The index of the first scaled x that is below its scaled y, or `count`. */
    size_t (*find_below)(const double *x, const double *y, double x_scale, double y_scale,
                         size_t count);
    /* Each actual value plus, or times, shift + scale * its draw. */
    void (*perturb)(hunch_operation operation, const double *actual, double shift, double scale,
                    const double *draws, double *out, size_t count);
    /* The replacement wherever the word's unit is below the probability, or else the actual value.
     */
    void (*replace)(const uint64_t *words, double probability, const double *actual,
                    const double *replacements, double *out, size_t count);
    /* The slot of each value, which never falls as the value rises. NaN is in the first. */
    void (*slots)(hunch_grid grid, const double *x, uint32_t *out, size_t count);
    /* The index of the first value outside the domain, or `count`. */
    size_t (*find_outside)(hunch_domain domain, const double *x, size_t count);
    double (*distance)(const double *a, const double *b, size_t count); /* L1 */
    double (*mean)(const double *x, size_t count);                      /* count >= 1 */
    hunch_moments (*moments)(const double *x, size_t count);            /* count >= 1 */
    hunch_pair (*pair)(const double *x, double x_mean, const double *y, hunch_moments of_y,
                       size_t count);
    /* Each x over its y, or 1 where they are equal. */
    void (*ratios)(const double *x, const double *y, double *out, size_t count);
    /* It keeps the ratios too, unless that is NULL. */
    hunch_score (*score)(const double *cost, const double *opt, double *ratios, size_t count);
    double (*ski_mean_opt)(double buy_cost, const double *actual, size_t count);
    void (*ski_offline)(double buy_cost, const double *actual, const double *predicted, double *opt,
                        double *error, size_t count);
    void (*ski_costs)(const hunch_ski *ski, const double *actual, const double *predicted,
                      double *out, size_t count);
    hunch_score (*ski_score)(const hunch_ski *ski, const double *actual, const double *predicted,
                             size_t count);
    /* The score of costs that are given. */
    hunch_score (*ski_score_costs)(double buy_cost, const double *actual, const double *costs,
                                   size_t count);
    /* Gives the mean error, and notes which predictions are short, in a byte for each vector. */
    double (*ski_sides)(double buy_cost, const double *actual, const double *predicted,
                        uint8_t *sides, size_t count);
    void (*ski_outcomes)(const hunch_ski *ski, const double *actual, const hunch_ski_outcomes *out,
                         size_t count);
    /* ski_score, from what the last two gave. */
    hunch_score (*ski_pick)(const hunch_ski_outcomes *outcomes, const uint8_t *sides, size_t count);
    /* Takes eight lists that lie one after another, and sets each column's indices to the stable
     * order of its list. It spoils the keys. No value is NaN. */
    void (*order_lists)(const hunch_network *network, const double *lists, hunch_columns *columns);
    /* The cost of PRR, for 0 < lambda < 1, on eight instances. Both orders' keys are the actual
     * lengths, and each order's index is the job's row in the other. */
    void (*prr_columns)(const hunch_columns *by_actual, const hunch_columns *by_predicted,
                        size_t count, double lambda, double *costs);
} hunch_kernels;

/* The best kernels that this CPU runs, up to `limit`. */
const hunch_kernels *hunch_kernels_up_to(hunch_level limit);

extern const hunch_kernels hunch_kernels_portable, hunch_kernels_avx2, hunch_kernels_avx512;

#endif
