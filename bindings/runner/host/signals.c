/* The signals that stop a run: Ctrl-C, and those that schedulers send. One is always recorded.
 * Where Lua code is marked interruptible, it also raises an error there; elsewhere the runner looks
 * for it when it is safe to stop. */
#include "runner.h"

#include <signal.h>
#include <unistd.h>

enum { GRACE_SECONDS = 2, SIGNAL_STATUS = 128 };

typedef struct {
    int number;
    bool may_be_ignored; /* by whoever started the runner, as nohup does */
} stop_signal;

static const stop_signal stop_signals[] = {{SIGINT, false}, {SIGTERM, false}, {SIGHUP, true},
                                           {SIGUSR1, true}, {SIGUSR2, true},  {SIGXCPU, true}};
enum { STOP_SIGNALS = sizeof stop_signals / sizeof stop_signals[0] };

static pid_t runner;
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

static void handle(int number, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

/* A worker ends at once: the signal may have killed a program that its callback started, so it
 * must not report a result. A limit on CPU time is met by a worker first, but is meant for the run.
 */
static void end_worker(int number) {
    if (number == SIGXCPU) {
        kill(runner, SIGXCPU);
        _exit(SIGNAL_STATUS + number);
    }
    handle(number, SIG_DFL);
    (void)raise(number);
}

static void on_signal(int number) {
    if (getpid() != runner) {
        end_worker(number);
    } else if (!received) {
        received = number;
        handle(SIGPIPE, SIG_IGN); /* whatever reads the messages may have had the signal too */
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

static int call_in_mode(lua_State *L, bool on) {
    enum { FUNCTION = 1, HANDLER };
    const bool before = interruptible;
    lua_pushvalue(L, FUNCTION);
    lua_insert(L, HANDLER + 1);
    set_mode(on);
    const int status = lua_pcall(L, lua_gettop(L) - HANDLER - 1, LUA_MULTRET, HANDLER);
    set_mode(before);
    lua_pushboolean(L, status == LUA_OK);
    lua_replace(L, HANDLER);
    return lua_gettop(L) - FUNCTION;
}

/* (f, handler, ...) is xpcall, during which a signal raises an error. */
static int call_interruptibly(lua_State *L) {
    return call_in_mode(L, true);
}

/* (f, handler, ...) is xpcall, during which a signal is only recorded. */
static int call_uninterruptibly(lua_State *L) {
    return call_in_mode(L, false);
}

/* The exit status that the signal calls for, if one came. */
static int interrupted(lua_State *L) {
    lua_pushinteger(L, SIGNAL_STATUS + received);
    return received != 0;
}

static int is_stop_signal(lua_State *L) {
    const lua_Integer number = luaL_checkinteger(L, 1);
    bool found = false;
    for (size_t i = 0; i < STOP_SIGNALS; i++) {
        found = found || stop_signals[i].number == number;
    }
    lua_pushboolean(L, found);
    return 1;
}

static bool is_ignored(int number) {
    struct sigaction action;
    return sigaction(number, NULL, &action) == 0 && action.sa_handler == SIG_IGN;
}

/* (ignore) While it is ignored, a write to a pipe that nobody reads fails, and does not kill. */
static int ignore_broken_pipe(lua_State *L) {
    handle(SIGPIPE, lua_toboolean(L, 1) || received ? SIG_IGN : SIG_DFL);
    return 0;
}

void runner_open_signals(lua_State *L) {
    static const luaL_Reg functions[] = {{"interruptibly", call_interruptibly},
                                         {"uninterruptibly", call_uninterruptibly},
                                         {"interrupted", interrupted},
                                         {"is_stop_signal", is_stop_signal},
                                         {"ignore_broken_pipe", ignore_broken_pipe},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    interpreter = L;
    runner = getpid();
    for (size_t i = 0; i < STOP_SIGNALS; i++) {
        if (!(stop_signals[i].may_be_ignored && is_ignored(stop_signals[i].number))) {
            handle(stop_signals[i].number, on_signal);
        }
    }
    handle(SIGALRM, on_alarm);
    handle(SIGXFSZ, SIG_IGN); /* a write past a size limit fails, and is reported */
}
