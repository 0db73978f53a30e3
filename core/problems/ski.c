/* Ski rental: Algorithms 1 to 3 of Kumar, Purohit and Svitkina, with their theorems. */
#include "hunch.h"
#include "math/elementary.h"

#include <math.h>

static hunch_ski_branch buy_on(double day, double buy_cost) {
    return (hunch_ski_branch){.day = day, .daily = 1, .total = buy_cost + (day - 1)};
}

/* 1 - (1 - 1/b)^k, accurate at any b. */
static double total_weight(double last_day, double buy_cost) {
    return -hunch_expm1(last_day * hunch_log1p(-1 / buy_cost));
}

/* Buying on day i of 1..k with weight (1 - 1/b)^(k - i) costs min(x, k)/(1 - (1 - 1/b)^k). */
static hunch_ski_branch buy_by(double last_day, double buy_cost) {
    const double daily = 1 / total_weight(last_day, buy_cost);
    return (hunch_ski_branch){.day = last_day, .daily = daily, .total = last_day * daily};
}

const char *hunch_ski_init(hunch_ski *ski, hunch_ski_kind kind, double lambda, double buy_cost) {
    if (!(buy_cost > 1 && isfinite(buy_cost))) {
        return "buy_cost must be a finite number above 1";
    }
    if (kind != HUNCH_SKI_NAIVE && !(lambda > 0 && lambda <= 1)) {
        return "lambda must be above 0 and at most 1";
    }
    *ski = (hunch_ski){.kind = kind, .lambda = lambda, .buy_cost = buy_cost};
    const double early = hunch_snap(lambda * buy_cost);
    const double late = hunch_snap(buy_cost / lambda);
    switch (kind) {
    case HUNCH_SKI_NAIVE:
        ski->if_long = buy_on(1, buy_cost);
        ski->if_short = buy_on(INFINITY, buy_cost);
        return NULL;
    case HUNCH_SKI_DETERMINISTIC:
        ski->if_long = buy_on(ceil(early), buy_cost);
        ski->if_short = buy_on(ceil(late), buy_cost);
        return NULL;
    case HUNCH_SKI_RANDOMIZED:
        if (early <= 1) {
            return "lambda must be above 1/buy_cost";
        }
        ski->if_long = buy_by(floor(early), buy_cost);
        ski->if_short = buy_by(ceil(late), buy_cost);
        return NULL;
    }
    return "unknown kind of algorithm";
}

static const hunch_ski_branch *branch_for(const hunch_ski *ski, double predicted) {
    return predicted >= ski->buy_cost ? &ski->if_long : &ski->if_short;
}

double hunch_ski_opt(double buy_cost, double actual) {
    return fmin(buy_cost, actual);
}

double hunch_ski_cost(const hunch_ski *ski, double actual, double predicted) {
    const hunch_ski_branch *branch = branch_for(ski, predicted);
    return actual >= branch->day ? branch->total : actual * branch->daily;
}

double hunch_ski_buy_day(const hunch_ski *ski, double predicted, hunch_rng *rng) {
    const double day = branch_for(ski, predicted)->day;
    if (ski->kind != HUNCH_SKI_RANDOMIZED) {
        return day;
    }
    /* The days before the last one are a truncated geometric variable: invert its CDF. */
    const double weight = hunch_rng_uniform(rng) * total_weight(day, ski->buy_cost);
    return fmax(1, day - floor(hunch_log1p(-weight) / hunch_log1p(-1 / ski->buy_cost)));
}

hunch_guarantees hunch_ski_guarantees(const hunch_ski *ski) {
    const double lambda = ski->lambda;
    const double per_day = 1 / ski->buy_cost;
    switch (ski->kind) {
    case HUNCH_SKI_DETERMINISTIC:
        return (hunch_guarantees){1 + lambda, 1 + 1 / lambda};
    case HUNCH_SKI_RANDOMIZED:
        return (hunch_guarantees){lambda / -hunch_expm1(-lambda),
                                  (1 + per_day) / -hunch_expm1(per_day - lambda)};
    default:
        return (hunch_guarantees){1, INFINITY};
    }
}

double hunch_ski_bound(const hunch_ski *ski, double error, double opt) {
    const hunch_guarantees proven = hunch_ski_guarantees(ski);
    if (error == 0) {
        return fmin(proven.robustness, proven.consistency);
    }
    if (ski->kind == HUNCH_SKI_DETERMINISTIC) {
        return fmin(proven.robustness, proven.consistency + error / ((1 - ski->lambda) * opt));
    }
    return fmin(proven.robustness, proven.consistency * (1 + error / opt));
}
