/* Ctrl-C and SIGTERM. A signal is always recorded. Where Lua code is marked interruptible, it also
 * raises an error there; elsewhere the runner looks for it when it is safe to stop. */
#include "runner.h"

#include <signal.h>
#include <unistd.h>

enum { GRACE_SECONDS = 2, SIGNAL_STATUS = 128 };

static lua_State *interpreter;
static volatile sig_atomic_t received;
static volatile sig_atomic_t interruptible;

/* The hook stays on, so that a script's own pcall cannot swallow the interrupt for good. */
static void raise_interrupt(lua_State *L, lua_Debug *frame) {
    (void)frame;
    lua_pushliteral(L, "interrupted!");
    lua_error(L);
}

/* A hook reaches neither a coroutine nor a long C call; the alarm ends those. */
static void apply_mode(void) {
    const bool stop = received && interruptible;
    // NOLINTNEXTLINE(bugprone-signal-handler): Lua documents lua_sethook as safe in a handler
    lua_sethook(interpreter, stop ? raise_interrupt : NULL, stop ? LUA_MASKCOUNT : 0, 1);
    alarm(stop ? GRACE_SECONDS : 0);
}

static void on_signal(int number) {
    if (!received) {
        received = number;
        apply_mode();
    }
}

static void on_alarm(int number) {
    static const char message[] = "hunch: interrupted\n";
    const ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written;
    _exit(SIGNAL_STATUS + (received ? received : number));
}

static void set_mode(bool on) {
    interruptible = on;
    if (received) {
        apply_mode();
    }
}

/* (f, handler, ...) is xpcall, during which a signal raises an error. */
static int call_interruptibly(lua_State *L) {
    enum { FUNCTION = 1, HANDLER };
    const bool before = interruptible;
    lua_pushvalue(L, FUNCTION);
    lua_insert(L, HANDLER + 1);
    set_mode(true);
    const int status = lua_pcall(L, lua_gettop(L) - HANDLER - 1, LUA_MULTRET, HANDLER);
    set_mode(before);
    lua_pushboolean(L, status == LUA_OK);
    lua_replace(L, HANDLER);
    return lua_gettop(L) - FUNCTION;
}

/* The exit status that the signal calls for, if one came. */
static int interrupted(lua_State *L) {
    lua_pushinteger(L, SIGNAL_STATUS + received);
    return received != 0;
}

static void handle(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

/* (ignore) While it is ignored, a write to a pipe that nobody reads fails, and does not kill. */
static int ignore_broken_pipe(lua_State *L) {
    handle(SIGPIPE, lua_toboolean(L, 1) ? SIG_IGN : SIG_DFL);
    return 0;
}

void runner_open_signals(lua_State *L) {
    static const luaL_Reg functions[] = {{"interruptibly", call_interruptibly},
                                         {"interrupted", interrupted},
                                         {"ignore_broken_pipe", ignore_broken_pipe},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    interpreter = L;
    handle(SIGINT, on_signal);
    handle(SIGTERM, on_signal);
    handle(SIGALRM, on_alarm);
    handle(SIGXFSZ, SIG_IGN); /* a write past a size limit fails, and is reported */
}
