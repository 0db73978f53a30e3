/* What Lua's io lacks. A failure gives nil, a message and errno, as there. */
#include "native/glue.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <nettle/sha2.h>
#include <nettle/version.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int make_folder(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    return luaL_fileresult(L, mkdir(path, 0777) == 0, path);
}

/* (path that ends in XXXXXX) makes a folder that only this user can enter, and gives its name. */
static int make_private_folder(lua_State *L) {
    size_t size;
    const char *pattern = luaL_checklstring(L, 1, &size);
    char *path = glue_scratch(L, size + 1);
    memcpy(path, pattern, size + 1);
    if (!mkdtemp(path)) {
        return luaL_fileresult(L, 0, pattern);
    }
    lua_pushstring(L, path);
    return 1;
}

static int change_folder(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    return luaL_fileresult(L, chdir(path) == 0, path);
}

static int make_link(lua_State *L) {
    const char *path = luaL_checkstring(L, 2);
    return luaL_fileresult(L, symlink(luaL_checkstring(L, 1), path) == 0, path);
}

/* "folder", "file" or "other"; "link" for a link that leads nowhere; nothing if nothing is there.
 */
static int kind(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    struct stat status;
    if (stat(path, &status) != 0) {
        lua_pushliteral(L, "link");
        return lstat(path, &status) == 0;
    }
    if (S_ISDIR(status.st_mode)) {
        lua_pushliteral(L, "folder");
    } else if (S_ISREG(status.st_mode)) {
        lua_pushliteral(L, "file");
    } else {
        lua_pushliteral(L, "other");
    }
    return 1;
}

/* Whether it is a folder of this user's, and no link to one. */
static int is_own_folder(lua_State *L) {
    struct stat status;
    const bool exists = lstat(luaL_checkstring(L, 1), &status) == 0;
    lua_pushboolean(L, exists && S_ISDIR(status.st_mode) && status.st_uid == geteuid());
    return 1;
}

static int real_path(lua_State *L) {
    char resolved[PATH_MAX];
    const char *path = luaL_checkstring(L, 1);
    if (!realpath(path, resolved)) {
        return luaL_fileresult(L, 0, path);
    }
    lua_pushstring(L, resolved);
    return 1;
}

typedef struct {
    const glue_class *class;
    DIR *folder;
} listing;

static const glue_class listing_class = {"folder listing"};

static int close_listing(lua_State *L) {
    listing *self = glue_check(L, 1, &listing_class, "list");
    if (self->folder) {
        closedir(self->folder);
        self->folder = NULL;
    }
    return 0;
}

static int list(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    listing *self = glue_new(L, &listing_class, sizeof *self, 0);
    self->folder = opendir(path);
    if (!self->folder) {
        return luaL_fileresult(L, 0, path);
    }
    lua_toclose(L, -1);
    lua_newtable(L);
    lua_Integer count = 0;
    for (const struct dirent *entry; (entry = readdir(self->folder));) {
        lua_pushstring(L, entry->d_name);
        lua_rawseti(L, -2, ++count);
    }
    return 1;
}

/* Takes a lock that lasts until its descriptor is closed or the process ends, and that workers do
 * not inherit. Gives the descriptor, or false if another process has the lock. On a file system
 * without locks it succeeds, and gives errno as its third result. */
static int lock(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    const int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (fd < 0) {
        return luaL_fileresult(L, 0, path);
    }
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    const int fault = fcntl(fd, F_SETLK, &whole) == 0 ? 0 : errno;
    if (fault == EAGAIN || fault == EACCES) {
        close(fd);
        lua_pushboolean(L, false);
        return 1;
    }
    lua_pushinteger(L, fd);
    if (fault == 0) {
        return 1;
    }
    lua_pushnil(L);
    lua_pushinteger(L, fault);
    return 3;
}

/* Waits until a file, or a folder's list of names, is on the disk. Where the file system has no way
 * to do that, it succeeds. */
static int sync_path(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        return luaL_fileresult(L, 0, path);
    }
    int status;
    do {
        status = fsync(fd);
    } while (status != 0 && errno == EINTR);
    const bool synced = status == 0 || errno == EINVAL || errno == ENOTSUP || errno == ENOSYS;
    const int results = luaL_fileresult(L, synced, path);
    close(fd);
    return results;
}

/* (path, "r" or "w") gives true if this process may read it, or write to it. */
static int may_access(lua_State *L) {
    static const char *const names[] = {"r", "w", NULL};
    static const int modes[] = {R_OK, W_OK};
    const char *path = luaL_checkstring(L, 1);
    const int mode = modes[luaL_checkoption(L, 2, NULL, names)];
    return luaL_fileresult(L, access(path, mode) == 0, path);
}

static int describe_errno(lua_State *L) {
    lua_pushstring(L, strerror((int)luaL_checkinteger(L, 1)));
    return 1;
}

static int is_terminal(lua_State *L) {
    lua_pushboolean(L, isatty((int)luaL_checkinteger(L, 1)));
    return 1;
}

void glue_push_digest(lua_State *L, struct sha256_ctx *hash) {
    uint8_t digest[SHA256_DIGEST_SIZE];
    char hex[2 * SHA256_DIGEST_SIZE];
#if NETTLE_VERSION_MAJOR >= 4
    sha256_digest(hash, digest);
#else
    sha256_digest(hash, sizeof digest, digest);
#endif
    static const char digits[] = "0123456789abcdef";
    for (size_t i = 0; i < sizeof digest; i++) {
        hex[2 * i] = digits[digest[i] / 16];
        hex[2 * i + 1] = digits[digest[i] % 16];
    }
    lua_pushlstring(L, hex, sizeof hex);
}

/* The SHA-256 of a string, or of the rest of an open file. */
static int sha256(lua_State *L) {
    struct sha256_ctx hash;
    sha256_init(&hash);
    if (lua_type(L, 1) == LUA_TSTRING) {
        sha256_update(&hash, lua_rawlen(L, 1), (const uint8_t *)lua_tostring(L, 1));
    } else {
        const luaL_Stream *stream = luaL_checkudata(L, 1, LUA_FILEHANDLE);
        uint8_t chunk[1 << 14];
        for (size_t size; (size = fread(chunk, 1, sizeof chunk, stream->f)) > 0;) {
            sha256_update(&hash, size, chunk);
        }
    }
    glue_push_digest(L, &hash);
    return 1;
}

void glue_open_files(lua_State *L) {
    static const luaL_Reg metamethods[] = {{"__close", close_listing}, {NULL, NULL}};
    static const luaL_Reg functions[] = {
        {"mkdir", make_folder},
        {"mkdtemp", make_private_folder},
        {"chdir", change_folder},
        {"symlink", make_link},
        {"kind", kind},
        {"is_own_folder", is_own_folder},
        {"realpath", real_path},
        {"list", list},
        {"lock", lock},
        {"isatty", is_terminal},
        {"sha256", sha256},
        {"sync", sync_path},
        {"access", may_access},
        {"strerror", describe_errno},
        {NULL, NULL},
    };
    luaL_setfuncs(L, functions, 0);
    glue_define(L, &listing_class, metamethods, NULL);
    lua_pop(L, 1);
}
