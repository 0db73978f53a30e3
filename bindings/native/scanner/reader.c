/* The reader object that read.lua drives: open, decode, preview as often as needed, then scan. */
#include "scanner.h"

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
    self->columns = (reader_columns){0};
    memset(&self->lines, 0, offsetof(reader_lines, raw));
    memset(&self->record, 0, offsetof(reader_record, syntax));
    self->record.json.parser = NULL;
    self->lines.fd = -1;
    self->lines.name = name;
    lua_pushvalue(L, 1);
    lua_setiuservalue(L, -2, 1);
    return 1;
}

/* (reader, path or nil for stdin) gives the first bytes, unpacked, and whether the file can be
 * opened and read again. */
static int open_file(lua_State *L) {
    reader_lines *lines = &self_of(L)->lines;
    reader_open(lines, lua_tostring(L, 2));
    lua_pushlstring(L, lines->pending, lines->pending_size);
    lua_pushboolean(L, lines->regular);
    return 2;
}

/* (reader, encoding or nil, what messages call the option that names an encoding) */
static int decode(lua_State *L) {
    reader_lines *lines = &self_of(L)->lines;
    (void)snprintf(lines->encoding_option, sizeof lines->encoding_option, "%s",
                   luaL_checkstring(L, 3));
    reader_decode(lines, lua_tostring(L, 2));
    return 0;
}

static reader_line_format line_format_of(reader_text format) {
    if (strcmp(format.text, "jsonl") == 0) {
        return LINES_JSON;
    }
    return strcmp(format.text, "access") == 0 ? LINES_ACCESS : LINES_DELIMITED;
}

/* Takes the syntax from the table that is argument 2, and passes over its `skip` lines. */
static void begin(lua_State *L, reader *self) {
    reader_syntax *syntax = &self->record.syntax;
    const reader_text delimiter = reader_get_text(L, 2, "delimiter");
    luaL_argcheck(L, delimiter.size <= READER_MAX_DELIMITER, 2, "the delimiter is too long");
    reader_release(&self->record);
    memset(syntax->delimiter, 0, sizeof syntax->delimiter);
    memcpy(syntax->delimiter, delimiter.text, delimiter.size);
    syntax->comment = *reader_get_text(L, 2, "comment").text;
    syntax->quoting = reader_get_integer(L, 2, "quoting");
    syntax->joins_times = reader_get_integer(L, 2, "joins_times");
    syntax->with_units = reader_get_integer(L, 2, "with_units");
    syntax->format = line_format_of(reader_get_text(L, 2, "format"));
    syntax->access.before_time = (size_t)reader_get_integer(L, 2, "before_time");
    syntax->access.logged = (size_t)reader_get_integer(L, 2, "logged");
    luaL_argcheck(L, syntax->access.logged <= READER_MAX_FIELDS, 2, "too many fields");
    self->record.json.key_count = self->record.json.key_bytes = 0;
    self->record.stops_early = false;
    syntax->bordered = reader_get_integer(L, 2, "bordered");
    reader_set_cuts(syntax, reader_get_text(L, 2, "ruler"));
    const lua_Integer skip = reader_get_integer(L, 2, "skip");
    reader_text line;
    size_t ending;
    while (self->lines.line < skip && reader_next_line(&self->lines, &line, &ending)) {
    }
}

static void push_record(lua_State *L, const reader *self) {
    const reader_record *record = &self->record;
    lua_createtable(L, (int)record->count, 4);
    for (size_t i = 0; i < record->count; i++) {
        lua_pushlstring(L, record->fields[i].text, record->fields[i].size);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    reader_set_integer(L, "line", record->line);
    reader_set_integer(L, "last", self->lines.line);
    lua_pushlstring(L, record->text.text, record->text.size);
    lua_setfield(L, -2, "text");
    if (reader_is_rule(record->text)) {
        lua_pushliteral(L, "rule");
        lua_setfield(L, -2, "furniture");
    } else if (reader_is_framing(record->text)) {
        lua_pushliteral(L, "framing");
        lua_setfield(L, -2, "furniture");
    }
}

static void rewind_to(reader_lines *lines, size_t start) {
    lines->frozen = false;
    lines->at = start;
    lines->newline = 0;
    lines->line = 0;
}

static bool may_be_comment(reader_text line) {
    return line.size > 0 && (reader_is_comment('#', line) || reader_is_comment('%', line) ||
                             (line.size > 1 && memcmp(line.text, "//", 2) == 0));
}

/* (reader, syntax, most) gives the first records that are not blank, among which comments do not
 * count; then why the one after them is malformed, if it is; then whether it has too many fields.
 * The reader does not move. */
static int preview(lua_State *L) {
    enum { MOST_FIELDS = 100000 };
    reader *self = self_of(L);
    reader_lines *lines = &self->lines;
    lua_Integer most = luaL_checkinteger(L, 3);
    const size_t start = lines->at;
    const char *fault = NULL;
    lines->frozen = true;
    begin(L, self);
    lua_newtable(L);
    lua_Integer count = 0;
    size_t fields = 0;
    while (count < most && fields < MOST_FIELDS &&
           reader_next_record(lines, &self->record, &fault)) {
        if (reader_filled_count(&self->record) > 0) {
            fields += self->record.count;
            most += may_be_comment(self->record.text);
            push_record(L, self);
            lua_rawseti(L, -2, ++count);
        }
    }
    rewind_to(lines, start);
    if (!fault) {
        return 1;
    }
    lua_pushfstring(L, "%s:%I: %s", lines->name, self->record.line, fault);
    lua_pushboolean(L, self->record.overflowed);
    return 3;
}

/* (reader, syntax, to_the_end) gives the keys of JSON Lines up to any malformed line, and whether
 * the file ended. Without `to_the_end` they are those of its head, and the reader does not move. */
static int json_keys(lua_State *L) {
    reader *self = self_of(L);
    const reader_json *json = &self->record.json;
    const size_t start = self->lines.at;
    const char *fault;
    self->lines.frozen = !lua_toboolean(L, 3);
    begin(L, self);
    while (reader_next_record(&self->lines, &self->record, &fault)) {
    }
    if (self->lines.frozen) {
        rewind_to(&self->lines, start);
    }
    lua_createtable(L, (int)json->key_count, 0);
    for (size_t i = 0; i < json->key_count; i++) {
        lua_pushlstring(L, json->keys[i].text, json->keys[i].size);
        lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
    lua_pushboolean(L, self->lines.ended);
    return 2;
}

static int scan(lua_State *L) {
    reader *self = self_of(L);
    begin(L, self);
    reader_scan(L, self, 2);
    return 1;
}

/* (text, as_date, with_units) gives "text", "empty", "number", "duration" or "timestamp", and the
 * value of the last three. */
static int parse_cell(lua_State *L) {
    reader_text text;
    text.text = luaL_checklstring(L, 1, &text.size);
    reader_cell cell = lua_toboolean(L, 2) ? reader_parse_date(text) : reader_parse(text);
    if (cell.kind == CELL_TEXT && lua_toboolean(L, 3)) {
        reader_text unit;
        cell = reader_parse_units(text, &unit);
    }
    const bool is_marker = cell.kind == CELL_TEXT && reader_is_marker(text);
    lua_pushstring(L, reader_kind_names[is_marker ? CELL_EMPTY : cell.kind]);
    if (cell.kind < CELL_NUMBER) {
        return 1;
    }
    lua_pushnumber(L, cell.value);
    return 2;
}

/* (text of a flag or a factor) gives its seconds, or nil if it is no duration. */
static int parse_duration(lua_State *L) {
    reader_text text;
    text.text = luaL_checklstring(L, 1, &text.size);
    double seconds;
    if (reader_parse_typed_duration(reader_trim(text.text, text.text + text.size), &seconds)) {
        lua_pushnumber(L, seconds);
    } else {
        lua_pushnil(L);
    }
    return 1;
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
        from++;
        size--;
        room--;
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

/* (mask) gives the places, from 1, at which it is not 0. */
static int places_in(lua_State *L) {
    const glue_vec *mask = glue_vec_check(L, 1, "places_in");
    size_t count = 0;
    for (size_t i = 0; i < mask->length; i++) {
        count += mask->data[i] != 0;
    }
    double *places = glue_vec_new(L, count)->data;
    for (size_t i = 0; i < mask->length; i++) {
        if (mask->data[i] != 0) {
            *places++ = (double)i + 1;
        }
    }
    return 1;
}

void glue_open_readers(lua_State *L) {
    static const luaL_Reg metamethods[] = {
        {"__close", close_reader}, {"__gc", close_reader}, {NULL, NULL}};
    static const luaL_Reg methods[] = {{"open", open_file},  {"decode", decode},
                                       {"preview", preview}, {"json_keys", json_keys},
                                       {"scan", scan},       {NULL, NULL}};
    static const luaL_Reg functions[] = {{"reader", new_reader},
                                         {"parse_cell", parse_cell},
                                         {"parse_duration", parse_duration},
                                         {"from_windows", from_windows},
                                         {"compress", keep_where},
                                         {"places_in", places_in},
                                         {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
    reader_open_history(L);
    lua_pushinteger(L, READER_MAX_FILLED);
    lua_setfield(L, -2, "max_filled");
    glue_define(L, &reader_class, metamethods, methods);
    lua_pop(L, 1);
}
