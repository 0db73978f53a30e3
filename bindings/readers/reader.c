/* The reader object that read.lua drives: open, decode, preview as often as needed, then scan. */
#include "readers.h"

#include <string.h>

static const glue_class reader_class = {"reader"};

static reader *self_of(lua_State *L) {
    reader *self = glue_check(L, 1, &reader_class, "reader");
    self->lines.L = L;
    return self;
}

static int close_reader(lua_State *L) {
    reader *self = self_of(L);
    reader_close(&self->lines);
    reader_release(&self->record);
    reader_free_columns(self);
    return 0;
}

/* (name for messages) gives a reader that has not opened its file yet. */
static int new_reader(lua_State *L) {
    const char *name = luaL_checkstring(L, 1);
    reader *self = glue_new(L, &reader_class, sizeof *self, 1);
    self->columns = NULL;
    self->column_count = 0;
    memset(&self->lines, 0, offsetof(reader_lines, raw));
    memset(&self->record, 0, offsetof(reader_record, fields));
    self->lines.fd = -1;
    self->lines.name = name;
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, -2, 1);
    return 1;
}

/* (reader, path or nil for stdin) gives the first bytes, unpacked. */
static int open_file(lua_State *L) {
    reader_lines *lines = &self_of(L)->lines;
    reader_open(lines, lua_tostring(L, 2));
    lua_pushlstring(L, lines->pending, lines->pending_size);
    return 1;
}

static int decode(lua_State *L) {
    reader_decode(&self_of(L)->lines, lua_tostring(L, 2));
    return 0;
}

/* Takes { delimiter, comment, quoting, skip } from argument 2, and passes over `skip` lines. */
static void begin(lua_State *L, reader *self) {
    lua_getfield(L, 2, "delimiter");
    lua_getfield(L, 2, "comment");
    lua_getfield(L, 2, "quoting");
    lua_getfield(L, 2, "skip");
    reader_release(&self->record);
    self->record.delimiter = *luaL_optstring(L, -4, "");
    self->record.comment = *luaL_optstring(L, -3, "");
    self->record.quoting = lua_toboolean(L, -2);
    reader_text line;
    size_t ending;
    while (self->lines.line < lua_tointeger(L, -1) &&
           reader_next_line(&self->lines, &line, &ending)) {
    }
    lua_pop(L, 4);
}

/* (reader, layout, most) gives the first records that are not blank, each with its first and its
 * `last` line, and then why the one after them is malformed, if it is. The reader does not move. */
static int preview(lua_State *L) {
    enum { MOST_FIELDS = 100000 };
    reader *self = self_of(L);
    reader_lines *lines = &self->lines;
    const size_t start = lines->at;
    const char *fault = NULL;
    lines->frozen = true;
    begin(L, self);
    lua_newtable(L);
    lua_Integer count = 0;
    for (size_t fields = 0; count < luaL_checkinteger(L, 3) && fields < MOST_FIELDS &&
                            reader_next_record(lines, &self->record, &fault);) {
        size_t bytes = 0;
        lua_createtable(L, (int)self->record.count, 2);
        for (size_t i = 0; i < self->record.count; i++) {
            lua_pushlstring(L, self->record.fields[i].text, self->record.fields[i].size);
            lua_rawseti(L, -2, (lua_Integer)i + 1);
            bytes += self->record.fields[i].size;
        }
        lua_pushinteger(L, self->record.line);
        lua_setfield(L, -2, "line");
        lua_pushinteger(L, lines->line);
        lua_setfield(L, -2, "last");
        fields += self->record.count;
        if (bytes > 0) {
            lua_rawseti(L, -2, ++count);
        } else {
            lua_pop(L, 1);
        }
    }
    lines->frozen = false;
    lines->at = start;
    lines->newline = 0;
    lines->line = 0;
    if (fault) {
        lua_pushfstring(L, "%s:%I: %s", lines->name, self->record.line, fault);
    }
    return fault ? 2 : 1;
}

static int scan(lua_State *L) {
    reader *self = self_of(L);
    begin(L, self);
    reader_scan(L, self, 2);
    return 1;
}

/* Gives "number" or "time", and the value, if the text is one. */
static int parse_cell(lua_State *L) {
    reader_text text;
    text.text = luaL_checklstring(L, 1, &text.size);
    const reader_cell cell = reader_parse(text);
    lua_pushstring(L, cell.kind == CELL_NUMBER ? "number" : "time");
    lua_pushnumber(L, cell.value);
    return cell.kind >= CELL_NUMBER ? 2 : 0;
}

/* Windows-1252 text as UTF-8. Its five unused bytes become question marks. */
static int from_windows(lua_State *L) {
    size_t size;
    char *from = (char *)luaL_checklstring(L, 1, &size);
    size_t room = 3 * size;
    char *const start = glue_scratch(L, room);
    char *to = start;
    iconv_t converter = iconv_open("UTF-8", "WINDOWS-1252");
    if ((intptr_t)converter == -1) {
        glue_fail(L, "this system's iconv cannot read Windows-1252");
    }
    while (iconv(converter, &from, &size, &to, &room) == (size_t)-1) {
        *to++ = '?';
        from++, size--, room--;
    }
    iconv_close(converter);
    lua_pushlstring(L, start, (size_t)(to - start));
    return 1;
}

/* (values, mask) gives the values at which the mask is not 0. */
static int keep_where(lua_State *L) {
    const glue_vec *values = glue_vec_check(L, 1, "compress");
    const double *mask = glue_values(L, 2, values->length);
    glue_vec *out = glue_vec_new(L, values->length);
    out->length = 0;
    for (size_t i = 0; i < values->length; i++) {
        out->data[out->length] = values->data[i];
        out->length += mask[i] != 0;
    }
    return 1;
}

void glue_open_readers(lua_State *L) {
    static const luaL_Reg metamethods[] = {
        {"__close", close_reader}, {"__gc", close_reader}, {NULL, NULL}};
    static const luaL_Reg methods[] = {{"open", open_file},
                                       {"decode", decode},
                                       {"preview", preview},
                                       {"scan", scan},
                                       {NULL, NULL}};
    static const luaL_Reg functions[] = {{"reader", new_reader},
                                         {"parse_cell", parse_cell},
                                         {"from_windows", from_windows},
                                         {"compress", keep_where},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    glue_define(L, &reader_class, metamethods, methods);
    lua_pop(L, 1);
}
