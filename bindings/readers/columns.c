/* Collects the wanted columns. It only reports what it finds; read.lua decides what is an error. */
#include "readers.h"

#include <stdlib.h>
#include <string.h>

/* One for each value. read.lua knows these numbers. */
enum { FLAG_NONE, FLAG_EMPTY, FLAG_MARKER, FLAG_POINT_IN_DOUBT, FLAG_COMMA_IN_DOUBT };

/* How the rows are laid out. Fields count from 1 here, and 0 is none. */
typedef struct {
    lua_Integer width;   /* 0 makes every field a row of its own */
    lua_Integer elastic; /* the free text that may hold stray delimiters */
    lua_Integer job_id;  /* a point in it marks a job step */
    bool wider;          /* further fields are allowed */
    bool narrower;       /* the last fields may be left out */
    bool markers;        /* Slurm's words for "no value" */
    bool blank_is_row;
    int columns, jumps; /* where these tables are on the stack */
    lua_Integer rows, next_line, steps, stretched, shortened, blanks;
    lua_Integer total_line; /* of the last row, if that calls itself a total */
    bool stopped;
} scan;

static void *extend(reader *self, reader_buffer *buffer, size_t size) {
    if (buffer->size + size > buffer->room) {
        const size_t room = 2 * buffer->room + size + 64;
        char *bytes = realloc(buffer->bytes, room);
        if (!bytes) {
            reader_fail(&self->lines, self->record.line, "not enough memory");
        }
        buffer->bytes = bytes;
        buffer->room = room;
    }
    buffer->size += size;
    return buffer->bytes + buffer->size - size;
}

static void release(reader_buffer *buffer) {
    free(buffer->bytes);
    *buffer = (reader_buffer){0};
}

void reader_free_columns(reader *self) {
    for (size_t i = 0; i < self->column_count; i++) {
        release(&self->columns[i].values);
        release(&self->columns[i].flags);
        release(&self->columns[i].text);
    }
    free(self->columns);
    self->columns = NULL;
    self->column_count = 0;
}

static void set_integer(lua_State *L, const char *key, lua_Integer value) {
    lua_pushinteger(L, value);
    lua_setfield(L, -2, key);
}

/* Sets `key` of the column's table to { line, text, why }, unless it is set. */
static void remember(reader *self, const scan *s, size_t column, const char *key, reader_text text,
                     const char *why) {
    lua_State *L = self->lines.L;
    lua_rawgeti(L, s->columns, (lua_Integer)column + 1);
    if (lua_getfield(L, -1, key) == LUA_TNIL) {
        lua_createtable(L, 0, 3);
        set_integer(L, "line", self->record.line);
        lua_pushlstring(L, text.text, text.size);
        lua_setfield(L, -2, "text");
        lua_pushstring(L, why);
        lua_setfield(L, -2, "why");
        lua_setfield(L, -3, key);
    }
    lua_pop(L, 2);
}

static bool is_word(reader_text text, const char *word) {
    return text.size == strlen(word) && strncasecmp(text.text, word, text.size) == 0;
}

static bool is_marker(reader_text text) {
    static const char *const words[] = {"UNLIMITED", "Partition_Limit", "INVALID", "Unknown",
                                        "None"};
    for (size_t i = 0; i < sizeof words / sizeof words[0]; i++) {
        if (is_word(text, words[i])) {
            return true;
        }
    }
    return false;
}

/* Why the cell cannot join the numbers above it, if it cannot. */
static const char *misfit(reader_column *column, const reader_cell *cell) {
    if (cell->kind == CELL_TEXT || (cell->padded && column->texts)) {
        return "text";
    }
    if (cell->mark && column->mark && cell->mark != column->mark) {
        return "mark";
    }
    if (cell->kind != CELL_EMPTY && (cell->kind != CELL_NUMBER || cell->value != 0)) {
        if (column->kind != CELL_EMPTY && column->kind != cell->kind) {
            return "kind";
        }
        column->kind = cell->kind;
    }
    if (cell->mark) {
        column->mark = cell->mark;
    }
    column->short_clock |= cell->short_clock;
    return NULL;
}

static void add_number(reader *self, scan *s, size_t index, reader_text text) {
    reader_column *column = &self->columns[index];
    const reader_cell cell = reader_parse(text);
    const bool marker = cell.kind == CELL_TEXT && s->markers && is_marker(text);
    const char *why = marker ? NULL : misfit(column, &cell);
    if (why) {
        remember(self, s, index, "bad", text, why);
        column->numbers = false;
        s->stopped |= !column->texts;
        return;
    }
    int flag = marker ? FLAG_MARKER : cell.kind == CELL_EMPTY ? FLAG_EMPTY : FLAG_NONE;
    if (cell.doubt) {
        flag = cell.doubt == '.' ? FLAG_POINT_IN_DOUBT : FLAG_COMMA_IN_DOUBT;
    }
    if (flag != FLAG_NONE && !(column->seen & 1U << flag)) {
        static const char *const keys[] = {NULL, "empty", "marker", ".", ","};
        column->seen |= 1U << flag;
        remember(self, s, index, keys[flag], text, NULL);
    }
    memcpy(extend(self, &column->values, sizeof cell.value), &cell.value, sizeof cell.value);
    *(char *)extend(self, &column->flags, 1) = (char)flag;
}

static void add_row(reader *self, scan *s, const reader_text *fields, size_t count) {
    lua_State *L = self->lines.L;
    if (++s->rows > GLUE_MAX_LENGTH) {
        reader_fail(&self->lines, self->record.line, "the file has more than the limit of %d rows",
                    GLUE_MAX_LENGTH);
    }
    if (self->record.line != s->next_line) { /* each row's line follows from the last jump */
        lua_pushinteger(L, self->record.line);
        lua_rawseti(L, s->jumps, s->rows);
    }
    s->next_line = self->record.line + 1;
    for (size_t i = 0; i < self->column_count; i++) {
        reader_column *column = &self->columns[i];
        const reader_text text =
            column->field < count ? fields[column->field] : (reader_text){"", 0};
        if (column->numbers) {
            add_number(self, s, i, text);
        }
        if (column->texts) { /* the file has no NUL, so one can end each text */
            char *copy = extend(self, &column->text, text.size + 1);
            memcpy(copy, text.text, text.size);
            copy[text.size] = 0;
        }
    }
}

/* Brings a record to the width of the table. Returns false for one that is not a row. */
static bool fit_record(reader *self, scan *s, size_t filled) {
    reader_record *record = &self->record;
    const size_t width = (size_t)s->width;
    if (record->count > width && s->elastic > 0) {
        const size_t extra = record->count - width;
        reader_text *text = &record->fields[s->elastic - 1];
        text->size = (size_t)(text[extra].text - text->text) + text[extra].size;
        memmove(text + 1, text + 1 + extra, (width - (size_t)s->elastic) * sizeof *text);
        record->count = width;
        s->stretched++;
    } else if (record->count != width && reader_is_comment('#', record->fields[0])) {
        return false;
    } else if ((filled > width && !s->wider) || (record->count < width && !s->narrower)) {
        reader_fail(
            &self->lines, record->line, "the row has %I fields, but the table has %I columns%s",
            (lua_Integer)record->count, s->width,
            filled > width && record->delimiter == ',' ? "; a cell with a comma in it needs quotes"
                                                       : "");
    }
    s->shortened += record->count < width;
    const reader_text *id =
        s->job_id > 0 && (size_t)s->job_id <= record->count ? &record->fields[s->job_id - 1] : NULL;
    const bool step = id && memchr(id->text, '.', id->size);
    s->steps += step;
    return !step;
}

static void add_record(reader *self, scan *s) {
    reader_record *record = &self->record;
    size_t filled = record->count;
    while (filled > 0 && record->fields[filled - 1].size == 0) {
        filled--;
    }
    if (filled == 0) {
        s->blanks += s->blank_is_row && s->rows > 0;
        return;
    }
    if (s->blanks > 0) { /* blank lines count only with data after them */
        const lua_Integer line = record->line;
        for (; s->blanks > 0; s->blanks--) {
            record->line = line - s->blanks;
            add_row(self, s, record->fields, 0);
        }
        record->line = line;
    }
    for (size_t i = 0; s->width == 0 && i < filled; i++) {
        add_row(self, s, &record->fields[i], 1);
    }
    if (s->width > 0 && fit_record(self, s, filled)) {
        add_row(self, s, record->fields, record->count);
        s->total_line = is_word(record->fields[0], "total") || is_word(record->fields[0], "sum")
                            ? record->line
                            : 0;
    }
}

static lua_Integer get_integer(lua_State *L, int table, const char *key) {
    lua_getfield(L, table, key);
    const lua_Integer value = lua_isboolean(L, -1) ? lua_toboolean(L, -1) : lua_tointeger(L, -1);
    lua_pop(L, 1);
    return value;
}

static void open_columns(lua_State *L, reader *self, int list) {
    const size_t count = lua_rawlen(L, list);
    self->columns = calloc(count + 1, sizeof *self->columns);
    if (!self->columns) {
        reader_fail(&self->lines, 0, "not enough memory");
    }
    self->column_count = count;
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, list, (lua_Integer)i + 1);
        self->columns[i] = (reader_column){
            .field = (size_t)get_integer(L, -1, "field") - 1,
            .numbers = get_integer(L, -1, "as_numbers"),
            .texts = get_integer(L, -1, "as_text"),
            .mark = (char)get_integer(L, -1, "given_mark"),
            .kind = CELL_EMPTY,
        };
        lua_pop(L, 1);
    }
}

/* Sets `values` in the table on top. The column's own decimal mark settles its doubts; `flags` is
 * set only if something is left to settle. */
static void push_numbers(lua_State *L, reader_column *column, size_t rows) {
    double *values = glue_vec_new(L, rows)->data;
    char *flags = column->flags.bytes;
    bool flagged = false;
    for (size_t row = 0; row < rows; row++) {
        memcpy(&values[row], column->values.bytes + row * sizeof *values, sizeof *values);
        if (column->mark && flags[row] >= FLAG_POINT_IN_DOUBT) {
            values[row] /= (flags[row] == FLAG_POINT_IN_DOUBT) == (column->mark == '.') ? 1000 : 1;
            flags[row] = FLAG_NONE;
        }
        flagged |= flags[row] != FLAG_NONE;
    }
    lua_setfield(L, -2, "values");
    release(&column->values);
    if (flagged) {
        values = glue_vec_new(L, rows)->data;
        for (size_t row = 0; row < rows; row++) {
            values[row] = flags[row];
        }
        lua_setfield(L, -2, "flags");
    }
    set_integer(L, "mark", column->mark);
    set_integer(L, "short_clock", column->short_clock);
    set_integer(L, "durations", column->kind == CELL_DURATION);
}

/* Sets `texts` in the table on top. */
static void push_texts(lua_State *L, const reader_column *column, lua_Integer rows) {
    lua_createtable(L, (int)rows, 0);
    const char *text = column->text.bytes;
    for (lua_Integer row = 1; row <= rows; row++) {
        text += strlen(lua_pushstring(L, text)) + 1;
        lua_rawseti(L, -2, row);
    }
    lua_setfield(L, -2, "texts");
}

void reader_scan(lua_State *L, reader *self, int spec) {
    scan s = {
        .width = get_integer(L, spec, "width"),
        .elastic = get_integer(L, spec, "elastic"),
        .job_id = get_integer(L, spec, "job_id"),
        .wider = get_integer(L, spec, "wider"),
        .narrower = get_integer(L, spec, "narrower"),
        .markers = get_integer(L, spec, "markers"),
        .blank_is_row = get_integer(L, spec, "blank_is_row"),
    };
    lua_getfield(L, spec, "columns");
    s.columns = lua_gettop(L);
    lua_newtable(L);
    s.jumps = lua_gettop(L);
    open_columns(L, self, s.columns);

    const char *fault = NULL;
    while (!s.stopped && reader_next_record(&self->lines, &self->record, &fault)) {
        add_record(self, &s);
    }
    if (fault) {
        reader_fail(&self->lines, self->record.line, "%s", fault);
    }
    for (size_t i = 0; i < self->column_count && !s.stopped; i++) {
        reader_column *column = &self->columns[i];
        lua_rawgeti(L, s.columns, (lua_Integer)i + 1);
        if (column->numbers) {
            push_numbers(L, column, (size_t)s.rows);
        }
        if (column->texts && (!column->numbers || lua_getfield(L, -1, "flags") != LUA_TNIL)) {
            lua_settop(L, s.jumps + 1);
            push_texts(L, column, s.rows);
        }
        lua_settop(L, s.jumps);
    }
    reader_free_columns(self);
    lua_newtable(L);
    lua_pushvalue(L, s.jumps);
    lua_setfield(L, -2, "jumps");
    set_integer(L, "rows", s.rows);
    set_integer(L, "total_line", s.total_line);
    set_integer(L, "steps", s.steps);
    set_integer(L, "stretched", s.stretched);
    set_integer(L, "shortened", s.shortened);
    glue_push_digest(L, &self->lines.hash);
    lua_setfield(L, -2, "sha256");
}
