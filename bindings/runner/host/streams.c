/* What a script writes without going through the runner's console: Lua's warnings are shown, and
 * output that was lost fails the command. */
#include "runner.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    bool off;
    bool in_message;
} warning_state;

/* Takes the parts of a message from warn(), or of an error in __gc. As in lua5.4, a message of one
 * part that starts with @ is a control message. Unlike there, warnings start on. */
static void show_warning(void *context, const char *part, int continues) {
    warning_state *state = context;
    const bool starts = !state->in_message;
    state->in_message = continues;
    if (starts && !continues && part[0] == '@') {
        if (strcmp(part, "@off") == 0) {
            state->off = true;
        } else if (strcmp(part, "@on") == 0) {
            state->off = false;
        }
    } else if (!state->off) {
        (void)fprintf(stderr, "%s%s%s", starts ? "hunch: warning: " : "", part,
                      continues ? "" : "\n");
    }
}

/* Lua's print ignores a write that fails. This runs at exit, so it covers os.exit too. */
static void check_output(void) {
    if (fflush(stdout) != 0) {
        (void)fprintf(stderr, "hunch: cannot write to standard output: %s\n", strerror(errno));
    } else if (ferror(stdout)) {
        (void)fputs("hunch: cannot write to standard output; is the disk full?\n", stderr);
    } else {
        return;
    }
    (void)fflush(NULL);
    _exit(1);
}

/* For a failed write that the caller deals with. */
static int clear_output_error(lua_State *L) {
    (void)L;
    clearerr(stdout);
    return 0;
}

void runner_open_streams(lua_State *L) {
    static warning_state warnings;
    lua_setwarnf(L, show_warning, &warnings);
    (void)atexit(check_output);
    lua_pushcfunction(L, clear_output_error);
    lua_setfield(L, -2, "clear_output_error");
}
