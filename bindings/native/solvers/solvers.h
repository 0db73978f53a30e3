/* What the bindings of the solvers share. */
#ifndef HUNCH_SOLVERS_H
#define HUNCH_SOLVERS_H

#include "native/glue.h"

/* A solver looks for a signal after this many steps, which is a few milliseconds. */
enum { SOLVER_STEPS_PER_CHECK = 1 << 22 };

/* A lua_CFunction that raises the interrupt, if Ctrl-C or another signal to stop has come. */
int solver_check_signals(lua_State *L);

/* Calls work(context) in a child process, and copies back the `size` bytes that it leaves at
 * `result`. A signal to stop kills the child and raises the interrupt. Gives NULL, or what went
 * wrong. */
const char *solver_run_apart(lua_State *L, void (*work)(void *context), void *context, void *result,
                             size_t size);

#endif
