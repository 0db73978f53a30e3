/* Schedulers that are Lua step functions, on the core's stepper. A part is a table, the class
 * Running of problems/sched/simulate.lua. */
#include "arrivals/stepping.h"
#include "sched_shared.h"

/* The arguments: FLATTEN(rates) copies a table through its __pairs, and REFUSE(step, fault, ...)
 * raises an error. Then the workspaces, and what is on the stack while a part is asked. */
enum { JOBS = 1, PARTS, MAX_STEPS, FLATTEN, REFUSE, COMPLETIONS };
enum {
    WORKSPACES = 4,
    PART = COMPLETIONS + WORKSPACES + 1,
    STEP,
    SHOWN,
    VIEWS,
    RECEIVED,
    RATES,
    DURATION
};

enum { CHUNK = 32 }; /* values that pile up on the stack before one call pops them all */

/* Rates may exceed their limit by this share, through rounding. */
#define RATE_ROUNDING 1e-9

/* How many releases and completions a part has been told of. */
typedef struct {
    size_t released, ended;
} part_news;

typedef struct {
    lua_State *L;
    part_news *told;
} asker;

/* The values on top of the stack go to REFUSE too. */
static void refuse(lua_State *L, const char *fault, int values) {
    lua_pushvalue(L, REFUSE);
    lua_pushvalue(L, STEP);
    lua_pushstring(L, fault);
    lua_rotate(L, -(3 + values), 3);
    lua_call(L, 2 + values, 0);
}

static void open_part(lua_State *L, size_t part) {
    lua_settop(L, PART - 1);
    lua_rawgeti(L, PARTS, (lua_Integer)part + 1);
    lua_getfield(L, PART, "step");
    lua_getfield(L, PART, "jobs");
    lua_getfield(L, PART, "views");
    lua_pushliteral(L, "received");
}

/* ---- Telling a part what has happened ---- */

static void show_released(lua_State *L, const hunch_stepper *stepper, double speed, size_t first) {
    const int top = lua_gettop(L);
    const int predicted = top + 1;
    const int places = top + 2;
    lua_getfield(L, PART, "predicted");
    lua_getfield(L, PART, "places");
    for (size_t rank = first; rank < stepper->line.released; rank++) {
        hunch_job job;
        hunch_job_read(&job, &stepper->line.jobs, hunch_timeline_job(&stepper->line, rank));
        glue_push_job(L, &job, predicted, speed);
        lua_pushboolean(L, false);
        lua_setfield(L, -2, "done");
        lua_pushvalue(L, -1);
        lua_rawseti(L, SHOWN, (lua_Integer)rank + 1);
        lua_rawseti(L, VIEWS, (lua_Integer)rank + 1);
        if (!lua_isnil(L, places)) {
            lua_pushinteger(L, (lua_Integer)job.index + 1);
            lua_rawseti(L, places, (lua_Integer)rank + 1);
        }
    }
    lua_settop(L, top);
}

/* Leaves the job on the stack. */
static void show_received(lua_State *L, const hunch_part *part, size_t rank) {
    lua_rawgeti(L, VIEWS, (lua_Integer)rank + 1);
    lua_pushvalue(L, RECEIVED);
    lua_pushnumber(L, part->received[rank]);
    lua_rawset(L, -3);
}

static void tell(lua_State *L, const hunch_stepper *stepper, const hunch_part *part,
                 part_news *told) {
    if (told->released < stepper->line.released) {
        show_released(L, stepper, part->speed, told->released);
        told->released = stepper->line.released;
    }
    for (size_t i = 0; i < part->served_count; i++) {
        show_received(L, part, part->served[i].rank);
        if ((i + 1) % CHUNK == 0) {
            lua_settop(L, RECEIVED);
        }
    }
    lua_settop(L, RECEIVED);
    for (; told->ended < stepper->line.ended; told->ended++) {
        lua_rawgeti(L, VIEWS, (lua_Integer)stepper->ended[told->ended] + 1);
        lua_pushboolean(L, true);
        lua_setfield(L, -2, "done");
        lua_pop(L, 1);
    }
}

/* ---- Reading its answer ---- */

static bool is_rate(double rate) {
    return rate >= 0 && rate <= 1 + RATE_ROUNDING;
}

static bool is_released(const hunch_stepper *stepper, lua_Integer number) {
    return (size_t)number - 1 < stepper->line.released;
}

static void serve(const hunch_stepper *stepper, hunch_part *part, size_t rank, double rate) {
    const double real_rate = rate * part->speed;
    if (real_rate > 0 && stepper->left[rank] > 0) {
        part->served[part->served_count++] = (hunch_service){rank, real_rate};
    }
}

/* A job's number and its rate are on top of the stack. */
static void refuse_rate(lua_State *L, const hunch_stepper *stepper) {
    if (!lua_isinteger(L, -2) || !is_released(stepper, lua_tointeger(L, -2))) {
        lua_pop(L, 1);
        lua_pushinteger(L, (lua_Integer)stepper->line.released);
        refuse(L, "job", 2);
    }
    refuse(L, "rate", 2);
}

/* Whether lua_next goes from count - 1 to count, both of them keys, and then stops. It visits a
 * table's array part first, so a stray key could hide only in a list that was not filled in order.
 * No job has such a key, so the schedule is the same. */
static bool ends_list(lua_State *L, lua_Integer count) {
    lua_pushinteger(L, count - 1);
    bool ends = lua_next(L, RATES) && lua_isinteger(L, -2) && lua_tointeger(L, -2) == count;
    if (ends) {
        lua_pop(L, 1);
        ends = !lua_next(L, RATES);
    }
    lua_settop(L, DURATION);
    return ends;
}

/* A long list with a rate for every job, and no key after them, is read at a third of the cost of
 * lua_next. For any other table, or a bad rate, this returns false. */
static bool read_full_list(lua_State *L, const hunch_stepper *stepper, hunch_part *part,
                           double *total) {
    const lua_Integer count = (lua_Integer)stepper->line.released;
    if (count < CHUNK) {
        return false;
    }
    for (lua_Integer first = 1; first <= count; first += CHUNK) {
        for (lua_Integer number = first; number < first + CHUNK && number <= count; number++) {
            const bool is_number = lua_rawgeti(L, RATES, number) == LUA_TNUMBER;
            const double rate = lua_tonumber(L, -1);
            if (!is_number || !is_rate(rate)) {
                lua_settop(L, DURATION);
                return false;
            }
            serve(stepper, part, (size_t)number - 1, rate);
            *total += rate;
        }
        lua_settop(L, DURATION);
    }
    return ends_list(L, count);
}

/* These two return the sum of the rates. */
static double read_table(lua_State *L, const hunch_stepper *stepper, hunch_part *part) {
    double total = 0;
    if (read_full_list(L, stepper, part, &total)) {
        return total;
    }
    total = 0;
    part->served_count = 0;
    lua_pushnil(L);
    while (lua_next(L, RATES)) {
        const lua_Integer number = lua_isinteger(L, -2) ? lua_tointeger(L, -2) : 0;
        const double rate = lua_type(L, -1) == LUA_TNUMBER ? lua_tonumber(L, -1) : NAN;
        if (!is_released(stepper, number) || !is_rate(rate)) {
            refuse_rate(L, stepper);
        }
        serve(stepper, part, (size_t)number - 1, rate);
        total += rate;
        lua_pop(L, 1);
    }
    return total;
}

static double read_vec(lua_State *L, const hunch_stepper *stepper, hunch_part *part,
                       const glue_vec *rates) {
    double total = 0;
    for (size_t rank = 0; rank < rates->length; rank++) {
        const double rate = rates->data[rank];
        if (rank >= stepper->line.released || !is_rate(rate)) {
            lua_pushinteger(L, (lua_Integer)rank + 1);
            lua_pushnumber(L, rate);
            refuse_rate(L, stepper);
        }
        serve(stepper, part, rank, rate);
        total += rate;
    }
    return total;
}

static void read_rates(lua_State *L, const hunch_stepper *stepper, hunch_part *part) {
    const glue_vec *vec = glue_test(L, RATES, &glue_vec_class);
    if (!vec && !lua_istable(L, RATES)) {
        lua_pushvalue(L, RATES);
        refuse(L, "rates", 1);
    }
    if (!vec && lua_getmetatable(L, RATES)) {
        lua_pop(L, 1);
        lua_pushvalue(L, FLATTEN);
        lua_pushvalue(L, RATES);
        lua_call(L, 1, 1);
        lua_replace(L, RATES);
    }
    part->served_count = 0;
    const double total = vec ? read_vec(L, stepper, part, vec) : read_table(L, stepper, part);
    if (total > (double)stepper->line.jobs.machines * (1 + RATE_ROUNDING)) {
        lua_pushinteger(L, (lua_Integer)stepper->line.jobs.machines);
        lua_pushnumber(L, total);
        refuse(L, "total", 2);
    }
}

static double read_duration(lua_State *L) {
    if (lua_isnil(L, DURATION)) {
        return INFINITY;
    }
    const double duration = lua_type(L, DURATION) == LUA_TNUMBER ? lua_tonumber(L, DURATION) : NAN;
    if (isnan(duration) || duration < 0) {
        lua_pushvalue(L, DURATION);
        refuse(L, "duration", 1);
    }
    return duration;
}

static void ask(hunch_stepper *stepper, size_t index) {
    const asker *self = stepper->context;
    lua_State *L = self->L;
    hunch_part *part = &stepper->parts[index];
    open_part(L, index);
    tell(L, stepper, part, &self->told[index]);
    lua_pushvalue(L, STEP);
    lua_pushvalue(L, SHOWN);
    lua_pushnumber(L, hunch_stepper_now(stepper) * part->speed);
    lua_call(L, 2, 2);
    read_rates(L, stepper, part);
    part->left = read_duration(L) / part->speed;
}

/* ---- The run ---- */

static void refuse_outcome(lua_State *L, const hunch_stepper *stepper,
                           hunch_steps_outcome outcome) {
    static const char *const faults[] = {[HUNCH_STEPS_STALLED] = "stalled",
                                         [HUNCH_STEPS_IDLE] = "idle",
                                         [HUNCH_STEPS_TINY] = "tiny",
                                         [HUNCH_STEPS_TOO_MANY] = "too_many"};
    open_part(L, stepper->waker);
    const bool is_idle = outcome == HUNCH_STEPS_IDLE;
    lua_pushinteger(L, is_idle ? (lua_Integer)stepper->idle_steps : HUNCH_MAX_STEPS_BETWEEN_EVENTS);
    refuse(L, faults[outcome], 1);
}

/* Fills COMPLETIONS, and returns the cost. */
static int run(lua_State *L) {
    lua_settop(L, COMPLETIONS);
    luaL_checkstack(L, DURATION + CHUNK, NULL);
    const size_t parts = lua_rawlen(L, PARTS);
    const hunch_workload workload = glue_workload(L, JOBS, false);
    const size_t count = workload.jobs.count;
    asker context = {L, glue_scratch(L, parts * sizeof(part_news))};
    double *speeds = glue_scratch(L, parts * sizeof *speeds);
    void *workspace = glue_scratch(L, hunch_stepper_size(count, parts));
    for (size_t p = 0; p < parts; p++) {
        open_part(L, p);
        lua_getfield(L, PART, "speed");
        speeds[p] = lua_tonumber(L, -1);
        context.told[p] = (part_news){0, 0};
    }
    hunch_stepper stepper;
    hunch_stepper_init(&stepper, &workload, speeds, parts, glue_values(L, COMPLETIONS, count),
                       workspace);
    stepper.ask = ask;
    stepper.context = &context;
    stepper.max_steps = (size_t)luaL_checkinteger(L, MAX_STEPS);
    const hunch_steps_outcome outcome = hunch_stepper_run(&stepper);
    if (outcome != HUNCH_STEPS_DONE) {
        refuse_outcome(L, &stepper, outcome);
    }
    for (size_t p = 0; p < parts; p++) { /* a scheduler may have kept its jobs, to look at now */
        open_part(L, p);
        tell(L, &stepper, &stepper.parts[p], &context.told[p]);
    }
    lua_pushnumber(L, hunch_stepper_cost(&stepper));
    return 1;
}

void glue_open_sched_steps(lua_State *L) {
    lua_pushcfunction(L, run);
    lua_setfield(L, -2, "sched_steps");
}
