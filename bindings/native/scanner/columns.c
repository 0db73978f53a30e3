/* Collects the wanted columns. It only reports what it finds; Lua decides what is an error. */
#include "cursor.h"

#include <stdlib.h>

/* One for each value. logs/clean/flags.lua knows these numbers. */
enum {
    FLAG_NONE,
    FLAG_EMPTY,
    FLAG_MARKER,
    FLAG_POINT_IN_DOUBT,
    FLAG_COMMA_IN_DOUBT,
    FLAG_DAY_IN_DOUBT
};

/* The key under which a column remembers the first cell with each flag. */
static const char *const flag_keys[] = {NULL, "empty", "marker", ".", ",", "day_in_doubt"};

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

static void add_double(reader *self, reader_buffer *buffer, double value) {
    memcpy(extend(self, buffer, sizeof value), &value, sizeof value);
}

void reader_free_columns(reader *self) {
    reader_columns *columns = &self->columns;
    for (size_t i = 0; i < columns->count; i++) {
        release(&columns->list[i].values);
        release(&columns->list[i].flags);
        release(&columns->list[i].text);
    }
    release(&columns->jumps);
    free(columns->list);
    *columns = (reader_columns){0};
}

void reader_open_columns(reader *self) {
    lua_State *L = self->lines.L;
    reader_columns *columns = &self->columns;
    const size_t count = lua_rawlen(L, -1);
    columns->tables = lua_gettop(L);
    columns->list = calloc(count + 1, sizeof *columns->list);
    if (!columns->list) {
        reader_fail(&self->lines, 0, "not enough memory");
    }
    columns->count = count;
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, columns->tables, (lua_Integer)i + 1);
        columns->list[i] = (reader_column){
            .field = (size_t)reader_get_integer(L, -1, "field") - 1,
            .numbers = reader_get_integer(L, -1, "as_numbers"),
            .texts = reader_get_integer(L, -1, "as_text"),
            .dates = reader_get_integer(L, -1, "as_dates"),
            .clocks = reader_get_integer(L, -1, "as_clocks"),
            .digests = reader_get_integer(L, -1, "as_digests"),
            .keys = reader_get_integer(L, -1, "as_keys"),
            .lenient = reader_get_integer(L, -1, "lenient"),
            .markers = reader_get_integer(L, -1, "has_markers"),
            .mark = *reader_get_text(L, -1, "mark").text,
            .kind = CELL_EMPTY,
        };
        lua_pop(L, 1);
    }
}

/* Sets `key` of the column's table to { line, text, why }, unless it is set. */
static void remember(reader *self, const reader_column *column, const char *key, reader_text text,
                     const char *why) {
    lua_State *L = self->lines.L;
    lua_rawgeti(L, self->columns.tables, column - self->columns.list + 1);
    if (lua_getfield(L, -1, key) == LUA_TNIL) {
        lua_createtable(L, 0, 3);
        reader_set_integer(L, "line", self->record.line);
        lua_pushlstring(L, text.text, text.size);
        lua_setfield(L, -2, "text");
        lua_pushstring(L, why);
        lua_setfield(L, -2, "why");
        lua_setfield(L, -3, key);
    }
    lua_pop(L, 2);
}

/* A plural is the same unit. */
static bool has_unit(const reader_column *column, reader_text unit) {
    const size_t size = strlen(column->unit);
    const size_t shared = size < unit.size ? size : unit.size;
    const char *longer = size < unit.size ? unit.text : column->unit;
    const bool is_plural =
        shared > 2 && size + unit.size == 2 * shared + 1 && longer[shared] == 's';
    return (size == unit.size || is_plural) && memcmp(column->unit, unit.text, shared) == 0;
}

/* Why a value cannot join those above it, if it cannot. The first one sets the kind and the unit.
 */
static const char *mismatch(reader_column *column, const reader_cell *cell, reader_text unit) {
    if (column->kind == CELL_EMPTY) {
        column->kind = cell->kind;
        column->may_be_milli = cell->may_be_milli;
        memcpy(column->unit, unit.text, unit.size);
    }
    if ((unit.size > 0 || column->unit[0]) && !has_unit(column, unit)) {
        return "unit";
    }
    if (column->kind != cell->kind) {
        return cell->multiplied || column->multiplied ? "unit" : "kind";
    }
    column->may_be_milli &= cell->may_be_milli;
    return NULL;
}

/* Why the cell cannot join the numbers above it, if it cannot. */
static const char *misfit(reader_column *column, const reader_cell *cell, reader_text unit) {
    if (cell->kind == CELL_TEXT || (cell->padded && column->texts) ||
        (cell->cut_short && !column->markers)) {
        return "text";
    }
    if (cell->mark && column->mark && cell->mark != column->mark) {
        return cell->kind == CELL_TIMESTAMP ? "order" : "mark";
    }
    const bool is_as_before = cell->kind == column->kind && !column->checks_units;
    if (!is_as_before && cell->kind != CELL_EMPTY &&
        (cell->kind != CELL_NUMBER || cell->value != 0)) {
        const char *why = mismatch(column, cell, unit);
        if (why) {
            return why;
        }
    }
    if (cell->mark) {
        column->mark = cell->mark;
    }
    column->cut_short |= cell->cut_short;
    return NULL;
}

static int flag_of(const reader_cell *cell) {
    switch (cell->doubt) {
    case 0:
        return cell->kind == CELL_EMPTY ? FLAG_EMPTY : FLAG_NONE;
    case '.':
        return FLAG_POINT_IN_DOUBT;
    case ',':
        return FLAG_COMMA_IN_DOUBT;
    default:
        return FLAG_DAY_IN_DOUBT;
    }
}

static void add_number(reader *self, reader_column *column, reader_text text) {
    reader_cell cell = column->dates ? reader_parse_date(text) : reader_parse(text);
    reader_text unit = {"", 0};
    if (cell.kind == CELL_TEXT && !column->texts && !column->lenient) {
        cell = reader_parse_units(text, &unit);
        column->checks_units = true;
        column->has_unit |= cell.has_unit;
        column->multiplied |= cell.multiplied;
    }
    int flag = FLAG_MARKER;
    if (cell.kind >= CELL_NUMBER || !column->markers || !reader_is_marker(text)) {
        const char *why = misfit(column, &cell, unit);
        if (!why) {
            flag = flag_of(&cell);
            if (cell.short_clock) {
                column->short_clock = true;
                cell.value *= column->clocks ? MINUTE : 1;
            }
        } else if (!column->lenient) {
            remember(self, column, "bad", text, why);
            column->numbers = false;
            self->columns.stopped |= !column->texts;
            return;
        }
    }
    if (flag != FLAG_NONE && !(column->seen & 1U << flag)) {
        column->seen |= 1U << flag;
        remember(self, column, flag_keys[flag], text, NULL);
    }
    add_double(self, &column->values, cell.value);
    *(char *)extend(self, &column->flags, 1) = (char)flag;
}

/* The file has no NUL, so one can end each text. */
static void add_text(reader *self, reader_column *column, reader_text text) {
    char *copy = extend(self, &column->text, text.size + 1);
    memcpy(copy, text.text, text.size);
    copy[text.size] = 0;
}

/* 64-bit FNV-1a, as nearly as a double holds it. */
static double digest_of(reader_text text) {
    const uint64_t prime = 0x100000001b3;
    const uint64_t exact = (UINT64_C(1) << 53) - 1;
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < text.size; i++) {
        hash = (hash ^ (unsigned char)text.text[i]) * prime;
    }
    return (double)(hash & exact);
}

/* A text that sacct has cut short, such as 12345678_10+, is not known to equal any other. */
static double identity_of(reader_text text, lua_Integer row) {
    const bool cut_short = text.size > 0 && text.text[text.size - 1] == '+';
    return cut_short ? -(double)row : digest_of(text);
}

void reader_add_row(reader *self, const reader_text *fields, size_t count) {
    reader_columns *columns = &self->columns;
    const lua_Integer line = self->record.line;
    if (++columns->rows > GLUE_MAX_LENGTH) {
        reader_fail(&self->lines, line, "the file has more than the limit of %d rows",
                    GLUE_MAX_LENGTH);
    }
    if (line != columns->next_line) {
        add_double(self, &columns->jumps, (double)columns->rows);
        add_double(self, &columns->jumps, (double)line);
    }
    columns->next_line = line + 1;
    for (size_t i = 0; i < columns->count; i++) {
        reader_column *column = &columns->list[i];
        const reader_text text =
            column->field < count ? fields[column->field] : (reader_text){"", 0};
        if (column->numbers) {
            add_number(self, column, text);
        } else if (column->keys) {
            add_double(self, &column->values, text.size > 0 ? digest_of(text) : 0);
        } else if (column->digests) {
            add_double(self, &column->values, identity_of(text, columns->rows));
        }
        if (column->texts) {
            add_text(self, column, text);
        }
    }
}

void reader_continue_text(reader *self, size_t field, reader_text line) {
    for (size_t i = 0; i < self->columns.count; i++) {
        reader_column *column = &self->columns.list[i];
        if (column->field == field && column->texts) {
            column->text.bytes[column->text.size - 1] = '\n';
            add_text(self, column, line);
        }
    }
}

/* Moves the buffer into a vec, under `key` of the table on top. */
static double *set_vec(lua_State *L, const char *key, reader_buffer *buffer) {
    double *values = glue_vec_new(L, buffer->size / sizeof(double))->data;
    if (buffer->size > 0) {
        memcpy(values, buffer->bytes, buffer->size);
    }
    lua_setfield(L, -2, key);
    release(buffer);
    return values;
}

/* The value of a cell in doubt, now that the column has proved its mark. */
static double settled(double value, int flag, char mark) {
    if (flag == FLAG_DAY_IN_DOUBT) {
        return mark == READER_DAY_FIRST ? reader_swap_day_and_month(value) : value;
    }
    const char doubt = flag == FLAG_POINT_IN_DOUBT ? '.' : ',';
    return doubt == mark ? value / 1000 : value;
}

/* Sets `values` in the table on top, and `flags` if something is left to settle, which it returns.
 * If the dates do not prove their order, `swapped` has them with the day first. */
static bool set_numbers(lua_State *L, reader_column *column, size_t rows) {
    double *values = set_vec(L, "values", &column->values);
    char *flags = column->flags.bytes;
    bool flagged = false;
    for (size_t row = 0; column->seen && row < rows; row++) {
        if (column->mark && flags[row] >= FLAG_POINT_IN_DOUBT) {
            values[row] = settled(values[row], flags[row], column->mark);
            flags[row] = FLAG_NONE;
        }
        flagged |= flags[row] != FLAG_NONE;
    }
    if (flagged) {
        double *copy = glue_vec_new(L, rows)->data;
        for (size_t row = 0; row < rows; row++) {
            copy[row] = flags[row];
        }
        lua_setfield(L, -2, "flags");
    }
    if (!column->mark && column->seen & 1U << FLAG_DAY_IN_DOUBT) {
        double *swapped = glue_vec_new(L, rows)->data;
        for (size_t row = 0; row < rows; row++) {
            const bool in_doubt = flags[row] == FLAG_DAY_IN_DOUBT;
            swapped[row] = in_doubt ? reader_swap_day_and_month(values[row]) : values[row];
        }
        lua_setfield(L, -2, "swapped");
    }
    if (column->mark) {
        lua_pushlstring(L, &column->mark, 1);
        lua_setfield(L, -2, "mark");
    }
    lua_pushboolean(L, column->short_clock);
    lua_setfield(L, -2, "short_clock");
    lua_pushboolean(L, column->cut_short);
    lua_setfield(L, -2, "cut_short");
    lua_pushboolean(L, column->has_unit);
    lua_setfield(L, -2, "has_time_units");
    lua_pushboolean(L, column->may_be_milli);
    lua_setfield(L, -2, "may_be_milli");
    lua_pushboolean(L, column->multiplied);
    lua_setfield(L, -2, "multiplied");
    if (column->unit[0]) {
        lua_pushstring(L, column->unit);
        lua_setfield(L, -2, "unit");
    }
    lua_pushstring(L, reader_kind_names[column->kind]);
    lua_setfield(L, -2, "kind");
    return flagged;
}

/* Sets `texts` in the table on top. */
static void set_texts(lua_State *L, const reader_column *column, lua_Integer rows) {
    lua_createtable(L, (int)rows, 0);
    const char *text = column->text.bytes;
    for (lua_Integer row = 1; row <= rows; row++) {
        text += strlen(lua_pushstring(L, text)) + 1;
        lua_rawseti(L, -2, row);
    }
    lua_setfield(L, -2, "texts");
}

void reader_push_columns(reader *self) {
    lua_State *L = self->lines.L;
    reader_columns *columns = &self->columns;
    for (size_t i = 0; i < columns->count && !columns->stopped; i++) {
        reader_column *column = &columns->list[i];
        lua_rawgeti(L, columns->tables, (lua_Integer)i + 1);
        bool all_numbers = false;
        if (column->numbers) {
            all_numbers = !set_numbers(L, column, (size_t)columns->rows);
        } else if (column->digests || column->keys) {
            set_vec(L, "values", &column->values);
        }
        if (column->texts && !all_numbers) {
            set_texts(L, column, columns->rows);
        }
        lua_pop(L, 1);
    }
    reader_set_integer(L, "rows", columns->rows);
    set_vec(L, "jumps", &columns->jumps);
    reader_free_columns(self);
}
