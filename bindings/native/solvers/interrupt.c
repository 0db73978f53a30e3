/* Stopping a long solve. Our own solvers look for a signal now and then. A library's cannot be made
 * to, so it runs in a child process. */
#include "solvers.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

enum { POLL_MILLISECONDS = 100 };

/* Running Lua code also lets the hook fire by which a stock lua5.4 raises the interrupt. */
int solver_check_signals(lua_State *L) {
    glue_require(L, "lib.base.signals");
    lua_getfield(L, -1, "check");
    lua_call(L, 0, 0);
    lua_pop(L, 1);
    return 0;
}

/* The child blocks the signals that end a process, so that only its parent decides on them. */
static pid_t fork_shielded(void) {
    sigset_t blocked;
    sigset_t before;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGTSTP);
    sigprocmask(SIG_BLOCK, &blocked, &before);
    const pid_t parent = getpid();
    const pid_t pid = fork();
    if (pid != 0) {
        sigprocmask(SIG_SETMASK, &before, NULL);
        return pid;
    }
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    if (getppid() != parent) {
        _exit(1);
    }
    return 0;
}

/* A library may print, whatever its log level is. */
static void silence_output(int *channel) {
    *channel = fcntl(*channel, F_DUPFD, STDERR_FILENO + 1);
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
}

_Noreturn static void send_and_exit(int channel, const char *bytes, size_t size) {
    while (size > 0) {
        const ssize_t written = write(channel, bytes, size);
        if (written <= 0) {
            _exit(1);
        }
        bytes += written;
        size -= (size_t)written;
    }
    _exit(0);
}

typedef enum { RECEIVED, CHILD_DIED, INTERRUPTED } outcome;

/* An interrupt is left on the stack. */
static outcome receive(lua_State *L, int channel, char *bytes, size_t size) {
    while (size > 0) {
        struct pollfd polled = {.fd = channel, .events = POLLIN};
        if (poll(&polled, 1, POLL_MILLISECONDS) <= 0) {
            lua_pushcfunction(L, solver_check_signals);
            if (lua_pcall(L, 0, 0, 0) != LUA_OK) {
                return INTERRUPTED;
            }
            continue;
        }
        const ssize_t count = read(channel, bytes, size);
        if (count <= 0) {
            return CHILD_DIED;
        }
        bytes += count;
        size -= (size_t)count;
    }
    return RECEIVED;
}

const char *solver_run_apart(lua_State *L, void (*work)(void *context), void *context, void *result,
                             size_t size) {
    int ends[2];
    if (pipe(ends) != 0) {
        return strerror(errno);
    }
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    (void)fflush(NULL);
    const pid_t pid = fork_shielded();
    const int cause = errno;
    if (pid == 0) {
        silence_output(&ends[1]);
        work(context);
        send_and_exit(ends[1], result, size);
    }
    close(ends[1]);
    if (pid < 0) {
        close(ends[0]);
        return strerror(cause);
    }
    const outcome how = receive(L, ends[0], result, size);
    close(ends[0]);
    kill(pid, SIGKILL);
    while (waitpid(pid, NULL, 0) < 0 && errno == EINTR) {
    }
    if (how == INTERRUPTED) {
        lua_error(L);
    }
    return how == RECEIVED ? NULL : "it crashed, or ran out of memory";
}
