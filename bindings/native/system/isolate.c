/* Cuts a forked child off from the world, so that the user's code can run in it again and leave
 * no trace. It covers what Lua's own libraries can do, and is no defence against a script. */
#include "native/glue.h"

#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>

#ifdef __linux__
#define DESCRIPTORS "/proc/self/fd"
#else
#define DESCRIPTORS "/dev/fd"
#endif

enum { MAX_FORBIDDEN = 16 };

static lua_CFunction forbidden[MAX_FORBIDDEN];
static lua_CFunction io_open;

/* A log that is opened for appending becomes /dev/null. Any other write might be read back. */
static void check_open(lua_State *L, const lua_Debug *call) {
    enum { PATH = 1, MODE };
    if (!lua_getlocal(L, call, MODE)) {
        return;
    }
    const char *mode = lua_type(L, -1) == LUA_TSTRING ? lua_tostring(L, -1) : "r";
    if (strpbrk(mode, "w+")) {
        _exit(0);
    }
    if (mode[0] == 'a') {
        lua_pushliteral(L, "/dev/null");
        lua_setlocal(L, call, PATH);
    }
    lua_pop(L, 1);
}

/* Ends the child before it starts a program or changes a file. */
static void check_call(lua_State *L, lua_Debug *call) {
    lua_getinfo(L, "f", call);
    const lua_CFunction called = lua_tocfunction(L, -1);
    lua_pop(L, 1);
    if (!called) {
        return;
    }
    if (called == io_open) {
        check_open(L, call);
    }
    for (size_t i = 0; i < MAX_FORBIDDEN && forbidden[i]; i++) {
        if (called == forbidden[i]) {
            _exit(0);
        }
    }
}

/* Makes a socket, ends[0], with one byte in it. It stands in for pipes, sockets and terminals, and
 * the byte shows afterwards whether anything tried to read from one. */
static void open_marker(int ends[2]) {
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0 ||
        fcntl(ends[0], F_SETFL, O_NONBLOCK) != 0 || fcntl(ends[1], F_SETFL, O_NONBLOCK) != 0 ||
        write(ends[1], "\n", 1) != 1) {
        _exit(0);
    }
}

/* Opens the file of a descriptor for reading, with a position of its own. Gives -1 if it cannot. */
static int reopen(int fd) {
    char path[PATH_MAX];
#if defined(__linux__)
    (void)snprintf(path, sizeof path, DESCRIPTORS "/%d", fd);
#elif defined(F_GETPATH) /* on macOS, to open /dev/fd/N only duplicates the descriptor */
    if (fcntl(fd, F_GETPATH, path) != 0) {
        return -1;
    }
#else
    (void)fd;
    return -1;
#endif
    return open(path, O_RDONLY);
}

/* Returns what takes the place of a file that the parent has open too. One that is being read is
 * opened again, since the two would share its position. */
static int open_stand_in(int fd, int marker) {
    const bool is_output = fd == STDOUT_FILENO || fd == STDERR_FILENO;
    if (is_output || (fcntl(fd, F_GETFL) & O_ACCMODE) == O_WRONLY) {
        return open("/dev/null", O_WRONLY);
    }
    struct stat about;
    if (fstat(fd, &about) != 0 || !S_ISREG(about.st_mode)) {
        return dup(marker);
    }
    const int again = reopen(fd);
    return again >= 0 && lseek(again, lseek(fd, 0, SEEK_CUR), SEEK_SET) >= 0 ? again : -1;
}

/* (channel, io.open, forbidden functions) leaves the child only its channel, and gives the marker.
 * A child that cannot be isolated ends. */
static int isolate(lua_State *L) {
    enum { CHANNEL = 1, OPEN, FORBIDDEN, DECIMAL = 10 };
    const int channel = (int)luaL_checkinteger(L, CHANNEL);
    int marker[2];
    open_marker(marker);
    DIR *folder = opendir(DESCRIPTORS);
    if (!folder) {
        _exit(0);
    }
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        const int fd = (int)strtol(entry->d_name, NULL, DECIMAL);
        if (entry->d_name[0] == '.' || fd == channel || fd == marker[1] || fd == dirfd(folder)) {
            continue;
        }
        const int stand_in = open_stand_in(fd, marker[0]);
        if (stand_in < 0 || dup2(stand_in, fd) < 0) {
            _exit(0);
        }
        close(stand_in);
    }
    closedir(folder);

    io_open = lua_tocfunction(L, OPEN);
    size_t count = 0;
    for (lua_pushnil(L); count < MAX_FORBIDDEN && lua_next(L, FORBIDDEN); lua_pop(L, 1)) {
        if (lua_iscfunction(L, -1)) {
            forbidden[count++] = lua_tocfunction(L, -1);
        }
    }
    lua_sethook(L, check_call, LUA_MASKCALL, 0);
    lua_pushinteger(L, marker[0]);
    return 1;
}

/* (seconds) ends this process once it has used that much more CPU time. */
static int limit_cpu(lua_State *L) {
    const double seconds = luaL_checknumber(L, 1);
    struct itimerval timer = {.it_value.tv_sec = (time_t)seconds};
    timer.it_value.tv_usec = (suseconds_t)((seconds - (double)timer.it_value.tv_sec) * 1e6);
    (void)signal(SIGPROF, SIG_DFL);
    setitimer(ITIMER_PROF, &timer, NULL);
    return 0;
}

void glue_open_isolate(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"isolate", isolate}, {"limit_cpu", limit_cpu}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
