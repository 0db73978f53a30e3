/* Worker processes and helper programs. A failure gives nil and a message, as in Lua's io. */
#include "native/glue.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

/* A send to a worker that has died must fail, and not kill. macOS has SO_NOSIGPIPE for that. */
#ifdef SO_NOSIGPIPE
enum { SEND_FLAGS = 0 };
#else
enum { SEND_FLAGS = MSG_NOSIGNAL };
#endif

static int integer_at(lua_State *L, int index) {
    return (int)luaL_checkinteger(L, index);
}

/* Makes two connected sockets, which programs that are started later do not inherit. */
static bool open_channel(int ends[2]) {
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) {
        return false;
    }
    for (size_t i = 0; i < 2; i++) {
        fcntl(ends[i], F_SETFD, FD_CLOEXEC);
#ifdef SO_NOSIGPIPE
        const int on = 1;
        setsockopt(ends[i], SOL_SOCKET, SO_NOSIGPIPE, &on, sizeof on);
#endif
    }
    return true;
}

/* Gives the child's pid, or 0 in the child, and each side's end of a channel between them. */
static int fork_child(lua_State *L) {
    int ends[2];
    if (!open_channel(ends)) {
        return luaL_fileresult(L, 0, NULL);
    }
    (void)fflush(NULL); /* or the child would write the parent's buffers again */
    const pid_t parent = getpid();
    const pid_t pid = fork();
    if (pid < 0) {
        const int results = luaL_fileresult(L, 0, NULL);
        close(ends[0]);
        close(ends[1]);
        return results;
    }
    if (pid == 0) {
#ifdef __linux__
        prctl(PR_SET_PDEATHSIG, SIGKILL); /* no worker outlives its parent, even after kill -9 */
#endif
        if (getppid() != parent) {
            _exit(1);
        }
        (void)signal(SIGINT, SIG_IGN); /* Ctrl-C is the parent's to handle */
        (void)signal(SIGTERM, SIG_DFL);
    }
    const int own = pid == 0 ? 1 : 0;
    close(ends[1 - own]);
    lua_pushinteger(L, pid);
    lua_pushinteger(L, ends[own]);
    return 2;
}

static bool transfer(int fd, char *bytes, size_t size, bool sending) {
    while (size > 0) {
        const ssize_t moved = sending ? send(fd, bytes, size, SEND_FLAGS) : read(fd, bytes, size);
        if (moved > 0) {
            bytes += moved;
            size -= (size_t)moved;
        } else if (moved == 0 || errno != EINTR) {
            return false;
        }
    }
    return true;
}

/* A message travels after its size. Gives false if the other side has gone. */
static int send_message(lua_State *L) {
    size_t size;
    luaL_checklstring(L, 2, &size);
    lua_pushlstring(L, (const char *)&size, sizeof size);
    lua_pushvalue(L, 2);
    lua_concat(L, 2);
    (void)fflush(NULL); /* what callbacks printed must not be lost when the worker is killed */
    lua_pushboolean(
        L, transfer(integer_at(L, 1), (char *)lua_tostring(L, -1), sizeof size + size, true));
    return 1;
}

/* Gives nothing if the other side has gone. */
static int receive_message(lua_State *L) {
    const int fd = integer_at(L, 1);
    size_t size = 0;
    if (!transfer(fd, (char *)&size, sizeof size, false)) {
        return 0;
    }
    luaL_Buffer buffer;
    if (!transfer(fd, luaL_buffinitsize(L, &buffer, size), size, false)) {
        return 0;
    }
    luaL_pushresultsize(&buffer, size);
    return 1;
}

/* (channels, seconds) gives those that can be read: none after the time, or after a signal. */
static int wait_readable(lua_State *L) {
    const nfds_t count = (nfds_t)luaL_len(L, 1);
    const int milliseconds = (int)(luaL_checknumber(L, 2) * 1000);
    struct pollfd *polled = glue_scratch(L, count * sizeof *polled);
    for (nfds_t i = 0; i < count; i++) {
        lua_rawgeti(L, 1, (lua_Integer)i + 1);
        polled[i] = (struct pollfd){.fd = integer_at(L, -1), .events = POLLIN};
        lua_pop(L, 1);
    }
    const bool any = poll(polled, count, milliseconds) > 0;
    lua_newtable(L);
    for (nfds_t i = 0; any && i < count; i++) {
        if (polled[i].revents) {
            lua_pushinteger(L, polled[i].fd);
            lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
        }
    }
    return 1;
}

static int close_fd(lua_State *L) {
    close(integer_at(L, 1));
    return 0;
}

/* (pid, kill first?) gives "exit" or "signal", and the number. Unless it kills, it gives nothing if
 * a signal comes first. */
static int reap(lua_State *L) {
    const pid_t pid = integer_at(L, 1);
    const bool kills = lua_toboolean(L, 2);
    if (kills) {
        kill(pid, SIGKILL);
    }
    int status = 0;
    while (waitpid(pid, &status, 0) < 0 && errno == EINTR) {
        if (!kills) {
            return 0;
        }
    }
    lua_pushstring(L, WIFSIGNALED(status) ? "signal" : "exit");
    lua_pushinteger(L, WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status));
    return 2;
}

/* Ends a child without the clean-up that belongs to its parent. */
static int quit(lua_State *L) {
    (void)fflush(NULL);
    _exit(integer_at(L, 1));
}

/* (folder, output file, program, arguments...) replaces a child with a program; no shell sees the
 * words. The exit status is 127 if the program is missing. */
static int become(lua_State *L) {
    enum { FOLDER = 1, OUTPUT, PROGRAM, MAX_WORDS = 8, NOT_FOUND = 127 };
    char *words[MAX_WORDS + 1] = {(char *)luaL_checkstring(L, PROGRAM)};
    for (int i = 1; i < MAX_WORDS; i++) {
        words[i] = (char *)lua_tostring(L, PROGRAM + i);
    }
    if (chdir(luaL_checkstring(L, FOLDER)) != 0) {
        _exit(1);
    }
    const int output = open(luaL_checkstring(L, OUTPUT), O_WRONLY | O_CREAT | O_TRUNC, 0666);
    dup2(output, STDOUT_FILENO);
    dup2(output, STDERR_FILENO);
    execvp(words[0], words);
    _exit(NOT_FOUND);
}

static int cpus(lua_State *L) {
    long count = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        count = CPU_COUNT(&allowed);
    }
#endif
    lua_pushinteger(L, count > 0 ? count : 1);
    return 1;
}

static int own_pid(lua_State *L) {
    lua_pushinteger(L, getpid());
    return 1;
}

static int now(lua_State *L) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    lua_pushnumber(L, (double)time.tv_sec + (double)time.tv_nsec * 1e-9);
    return 1;
}

void glue_open_process(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"fork", fork_child},
        {"send", send_message},
        {"receive", receive_message},
        {"wait_readable", wait_readable},
        {"close", close_fd},
        {"reap", reap},
        {"quit", quit},
        {"become", become},
        {"cpus", cpus},
        {"pid", own_pid},
        {"now", now},
        {NULL, NULL},
    };
    luaL_setfuncs(L, functions, 0);
}
