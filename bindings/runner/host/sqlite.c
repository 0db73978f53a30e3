/* Just enough SQLite for the store. */
#include "runner.h"

#include <errno.h>
#include <fcntl.h>
#include <sqlite3.h>
#include <string.h>
#include <unistd.h>

enum { KEPT = 4 }; /* a commit repeats a few statements for each cell */
enum { BUSY_MILLISECONDS = 100 };

typedef struct {
    const glue_class *class;
    sqlite3 *db;
    sqlite3_stmt *statements[KEPT]; /* the latest; so an error in the middle of one leaks nothing */
    size_t oldest;
} database;

static const glue_class database_class = {"database"};

static void finish_statements(database *self) {
    for (size_t i = 0; i < KEPT; i++) {
        sqlite3_finalize(self->statements[i]);
        self->statements[i] = NULL;
    }
}

/* Gives the statement ready to run, or NULL at a fault. */
static sqlite3_stmt *prepare(database *self, const char *sql) {
    for (size_t i = 0; i < KEPT; i++) {
        sqlite3_stmt *kept = self->statements[i];
        if (kept && strcmp(sqlite3_sql(kept), sql) == 0) {
            sqlite3_reset(kept);
            sqlite3_clear_bindings(kept);
            return kept;
        }
    }
    sqlite3_stmt **slot = &self->statements[self->oldest];
    self->oldest = (self->oldest + 1) % KEPT;
    sqlite3_finalize(*slot);
    sqlite3_prepare_v2(self->db, sql, -1, slot, NULL);
    return *slot;
}

static int close_database(lua_State *L) {
    database *self = glue_check(L, 1, &database_class, "close");
    finish_statements(self);
    sqlite3_close(self->db);
    self->db = NULL;
    return 0;
}

static const char *kind_of_fault(sqlite3 *db) {
    const int code = sqlite3_errcode(db);
    /* A plain SQLITE_ERROR is a table or a column that the file lacks. */
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR) {
        return "damaged";
    }
    /* A client that still has an earlier file of this name open takes the journal for its own, and
     * removes it. Writing again cures that. */
    if (code == SQLITE_BUSY || sqlite3_extended_errcode(db) == SQLITE_IOERR_DELETE_NOENT) {
        return "busy";
    }
    return "system";
}

/* Gives nil, the cause, and its kind. */
static int push_fault(lua_State *L, database *self) {
    lua_pushnil(L);
    lua_pushstring(L, sqlite3_errmsg(self->db));
    lua_pushstring(L, kind_of_fault(self->db));
    finish_statements(self);
    return 3;
}

/* Many cluster file systems have no locks, which SQLite would report as a lock that never ends.
 * This tries one on a byte that SQLite does not lock. */
static bool has_locks(int fd) {
    struct flock first = {.l_type = F_RDLCK, .l_whence = SEEK_SET, .l_len = 1};
    return fcntl(fd, F_SETLK, &first) == 0 || errno == EAGAIN || errno == EACCES || errno == EINTR;
}

/* (path, to write?) gives a database, or nil and the fault. Open a file only once at a time:
 * closing any descriptor of it ends all of this process's locks on it. */
static int open_database(lua_State *L) {
    const char *path = luaL_checkstring(L, 1);
    const bool to_write = lua_toboolean(L, 2);
    const char *plain = lua_pushfstring(L, "%s%s", path[0] == '/' ? "" : "./", path); /* no URI */
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        const char *cause = strerror(errno);
        lua_pushnil(L);
        lua_pushstring(L, cause);
        lua_pushliteral(L, "system");
        return 3;
    }
    const bool locks = has_locks(fd);
    close(fd);
    /* A reader undoes a commit that was cut off, but only locks tell that from one under way. */
    const int flags = to_write || locks ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY;
    database *self = glue_new(L, &database_class, sizeof *self, 0);
    *self = (database){.class = &database_class};
    if (sqlite3_open_v2(plain, &self->db, flags, locks ? NULL : "unix-none") != SQLITE_OK) {
        return push_fault(L, self);
    }
    sqlite3_busy_timeout(self->db, BUSY_MILLISECONDS);
    return 1;
}

static void push_row(lua_State *L, sqlite3_stmt *statement) {
    lua_newtable(L);
    for (int column = 0; column < sqlite3_column_count(statement); column++) {
        if (sqlite3_column_type(statement, column) == SQLITE_INTEGER) {
            lua_pushinteger(L, sqlite3_column_int64(statement, column));
        } else {
            const char *bytes = sqlite3_column_blob(statement, column);
            lua_pushlstring(L, bytes, (size_t)sqlite3_column_bytes(statement, column));
        }
        lua_setfield(L, -2, sqlite3_column_name(statement, column));
    }
}

/* (database, sql, integers and strings...) gives the rows, or nil and the fault. */
static int query(lua_State *L) {
    enum { SELF = 1, SQL };
    database *self = glue_check(L, SELF, &database_class, "query");
    sqlite3_stmt *statement = prepare(self, luaL_checkstring(L, SQL));
    if (!statement) {
        return push_fault(L, self);
    }
    for (int index = SQL + 1; index <= lua_gettop(L); index++) {
        if (lua_isinteger(L, index)) {
            sqlite3_bind_int64(statement, index - SQL, lua_tointeger(L, index));
        } else {
            size_t size;
            const char *bytes = luaL_checklstring(L, index, &size);
            sqlite3_bind_blob64(statement, index - SQL, bytes, size, SQLITE_STATIC);
        }
    }
    lua_newtable(L);
    int status;
    for (lua_Integer row = 1; (status = sqlite3_step(statement)) == SQLITE_ROW; row++) {
        push_row(L, statement);
        lua_rawseti(L, -2, row);
    }
    if (status != SQLITE_DONE) {
        return push_fault(L, self);
    }
    return 1;
}

void runner_open_sqlite(lua_State *L) {
    static const luaL_Reg metamethods[] = {{"__gc", close_database}, {NULL, NULL}};
    static const luaL_Reg methods[] = {{"query", query}, {"close", close_database}, {NULL, NULL}};
    glue_define(L, &database_class, metamethods, methods);
    lua_pop(L, 1);
    lua_pushcfunction(L, open_database);
    lua_setfield(L, -2, "open_database");
}
