/* Kernels that work on each element by itself. */
#ifndef HUNCH_KERNELS_ARITHMETIC_H
#define HUNCH_KERNELS_ARITHMETIC_H

#include "exp_log.h"

static void fill_exp(const double *x, double *out, size_t count) {
    EACH_VECTOR(count, store(out + at, lanes_exp(load(x + at, used)), used));
}

static void fill_log(const double *x, double *out, size_t count) {
    EACH_VECTOR(count, store(out + at, lanes_log(load(x + at, used)), used));
}

static void affine(double shift, double scale, const double *x, double *out, size_t count) {
    EACH_VECTOR(count, store(out + at, shift + scale * load(x + at, used), used));
}

static void fill_slots(hunch_grid grid, const double *x, uint32_t *out, size_t count) {
    typedef int32_t wholes __attribute__((vector_size(LANES * sizeof(int32_t))));
    const reals last = splat((double)(grid.slots - 1));
    EACH_VECTOR(count, const reals place = (load(x + at, used) - grid.origin) * grid.scale;
                const wholes slot =
                    __builtin_convertvector(smaller(larger(place, splat(0)), last), wholes);
                memcpy(out + at, &slot, used * sizeof *out));
}

INLINE reals operate(hunch_operation operation, reals a, reals b) {
    const reals one = splat(1);
    const reals zero = splat(0);
    switch (operation) {
    case HUNCH_ADD:
        return a + b;
    case HUNCH_SUBTRACT:
        return a - b;
    case HUNCH_MULTIPLY:
        return a * b;
    case HUNCH_DIVIDE:
        return a / b;
    case HUNCH_MINIMUM:
        return choose(EQUAL(a, a), smaller(a, b), a); /* NaN on either side stays */
    case HUNCH_MAXIMUM:
        return choose(EQUAL(a, a), larger(a, b), a);
    case HUNCH_LESS:
        return choose(LESS(a, b), one, zero);
    case HUNCH_LESS_EQUAL:
        return choose(LESS_EQUAL(a, b), one, zero);
    case HUNCH_GREATER:
        return choose(LESS(b, a), one, zero);
    case HUNCH_GREATER_EQUAL:
        return choose(LESS_EQUAL(b, a), one, zero);
    case HUNCH_EQUAL:
        return choose(EQUAL(a, b), one, zero);
    default:
        return choose(EQUAL(a, b), zero, one);
    }
}

INLINE reals load_operand(hunch_operand operand, size_t at, size_t used) {
    return operand.stride ? load(operand.values + at, used) : splat(operand.values[0]);
}

INLINE void apply_each(hunch_operation operation, hunch_operand a, hunch_operand b, double *out,
                       size_t count) {
    EACH_VECTOR(count,
                store(out + at,
                      operate(operation, load_operand(a, at, used), load_operand(b, at, used)),
                      used));
}

/* Each operation gets a loop of its own, free of the switch. */
static void apply(hunch_operation operation, hunch_operand a, hunch_operand b, double *out,
                  size_t count) {
#define LOOP_OF(each)                                                                              \
    case each:                                                                                     \
        apply_each(each, a, b, out, count);                                                        \
        break
    switch (operation) {
        LOOP_OF(HUNCH_ADD);
        LOOP_OF(HUNCH_SUBTRACT);
        LOOP_OF(HUNCH_MULTIPLY);
        LOOP_OF(HUNCH_DIVIDE);
        LOOP_OF(HUNCH_MINIMUM);
        LOOP_OF(HUNCH_MAXIMUM);
        LOOP_OF(HUNCH_LESS);
        LOOP_OF(HUNCH_LESS_EQUAL);
        LOOP_OF(HUNCH_GREATER);
        LOOP_OF(HUNCH_GREATER_EQUAL);
        LOOP_OF(HUNCH_EQUAL);
        LOOP_OF(HUNCH_UNEQUAL);
    }
#undef LOOP_OF
}

static void fill_choices(const double *mask, hunch_operand yes, hunch_operand no, double *out,
                         size_t count) {
    EACH_VECTOR(count, const truths is_zero = EQUAL(load(mask + at, used), splat(0));
                store(out + at,
                      choose(is_zero, load_operand(no, at, used), load_operand(yes, at, used)),
                      used));
}

static void gaps(const double *a, const double *b, double *out, size_t count) {
    EACH_VECTOR(count, store(out + at, magnitude(load(a + at, used) - load(b + at, used)), used));
}

static size_t find_below(const double *x, const double *y, double x_scale, double y_scale,
                         size_t count) {
    size_t clean = 0;
    while (clean + LANES <= count &&
           all(LESS_EQUAL(load(y + clean, LANES) * y_scale, load(x + clean, LANES) * x_scale))) {
        clean += LANES;
    }
    while (clean < count && !(x[clean] * x_scale < y[clean] * y_scale)) {
        clean++;
    }
    return clean;
}

INLINE bool inside(hunch_domain domain, reals x) {
    truths good = LESS(magnitude(x), splat(INFINITY));
    if (domain == HUNCH_POSITIVE) {
        good &= LESS(splat(0), x);
    } else if (domain == HUNCH_NONNEGATIVE) {
        good &= LESS_EQUAL(splat(0), x);
    } else if (domain == HUNCH_WHOLE) {
        const reals small = smaller(x, splat(0x1p52)); /* from 2^52 on, all doubles are whole */
        good &= LESS_EQUAL(splat(0), x) & EQUAL((small + 0x1p52) - 0x1p52, small);
    }
    return all(good);
}

static size_t find_outside(hunch_domain domain, const double *x, size_t count) {
    size_t clean = 0;
    while (clean + LANES <= count && inside(domain, load(x + clean, LANES))) {
        clean += LANES;
    }
    while (clean < count && inside(domain, splat(x[clean]))) {
        clean++;
    }
    return clean;
}

#endif
