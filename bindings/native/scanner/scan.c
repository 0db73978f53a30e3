/* Turns records into rows: passes over what is not a row, mends what unquoted text has broken, and
 * applies the filters. It counts all that it does, for Lua to report. */
#include "scanner.h"

typedef struct {
    size_t width;    /* 0 makes every field a row of its own */
    size_t probe;    /* a column, from 1, that starts with a digit only in rows; or 0 */
    bool wider;      /* further fields are allowed */
    bool narrower;   /* the last fields may be left out */
    bool ruled;      /* rules are passed over */
    bool strays;     /* text may hold delimiters */
    bool breaks;     /* and line breaks */
    bool padded;     /* each row is as long as the rule, unless a text has a line break */
    bool may_be_cut; /* a program wrote it, so a last line that stops early was cut */
    bool blank_is_row;
    bool skips_totals;  /* the first column holds values, so a row with "Total" there is no data */
    reader_text header; /* its line, which comes again where files were joined */
    int only_lines;     /* where a set of the lines to keep is on the stack, or 0 */
    reader_filter *filters;
    size_t filter_count;

    bool placed;        /* the record had strays, so `in_doubt` is about it */
    bool has_row;       /* a row has been seen, whether it was kept or not */
    bool stopped_early; /* the last event did, so others may well do so too */
    bool kept;          /* the last row was */
    lua_Integer blanks; /* lines since the last row */
    lua_Integer stretched, shortened, joined, headers, prose;
    lua_Integer skipped_totals;
    bool is_cut;            /* the last line was */
    lua_Integer totals;     /* rows that were kept, and call themselves a total */
    lua_Integer total_line; /* of the last row, if that is one of them */
} scan;

static _Noreturn void refuse_width(reader *self, const scan *s, size_t count) {
    const bool commas = count > s->width && strcmp(self->record.syntax.delimiter, ",") == 0;
    reader_fail(&self->lines, self->record.line,
                "the row has %I fields, but the table has %I columns%s", (lua_Integer)count,
                (lua_Integer)s->width, commas ? "; a cell with a comma in it needs quotes" : "");
}

/* Each row of a ruled table has a bar, so a text with none stands outside it. */
static bool is_prose(const reader_record *record, const scan *s) {
    const bool has_bars = s->ruled && s->width > 1 && !reader_is_blank(record->syntax.delimiter[0]);
    if (!has_bars || s->breaks) {
        return false;
    }
    const char *bar = record->syntax.delimiter;
    const reader_text line = record->text;
    return record->count == 1 && !memmem(line.text, line.size, bar, strlen(bar)) &&
           reader_parse(record->fields[0]).kind == CELL_TEXT;
}

static bool is_furniture(reader *self, scan *s) {
    reader_record *record = &self->record;
    const reader_text line = record->text;
    if (s->ruled && reader_is_rule(line)) {
        if (record->syntax.cut_count > 0) { /* a file that was joined on may have other widths */
            reader_set_cuts(&record->syntax, line);
        }
        return true;
    }
    if (s->header.size > 0 && reader_is_same_line(line, s->header)) {
        s->headers++;
        return true;
    }
    if (reader_is_framing(line)) {
        return true;
    }
    if (is_prose(record, s)) {
        s->prose++;
        return true;
    }
    return false;
}

/* A test that spares nearly every row of a plain table the ones above. */
static bool is_plainly_a_row(const reader_record *record, const scan *s) {
    if (record->count != s->width || s->probe == 0) {
        return false;
    }
    const reader_text cell = record->fields[s->probe - 1];
    return cell.size > 0 && cell.text[0] >= '0' && cell.text[0] <= '9';
}

/* Whether the record is the rest of a text in the last column of the row before it. */
static bool is_continuation(const reader *self, const scan *s) {
    const char *holds = self->strays.holds;
    if (!s->breaks || !s->has_row || holds[s->width - 1] != HOLDS_TEXT) {
        return false;
    }
    const reader_record *record = &self->record;
    if (record->count < s->width) { /* a text in the first column takes it in just as well */
        return holds[0] == HOLDS_WORD ? record->count == 1
                                      : !reader_holds(&self->strays, 0, record->fields[0]);
    }
    if (reader_holds(&self->strays, 0, record->fields[0])) {
        return false;
    }
    for (size_t i = 0; i < record->count; i++) { /* with a value in it, it is a damaged row */
        if (reader_parse(record->fields[i]).kind >= CELL_NUMBER) {
            return false;
        }
    }
    return true;
}

/* Whether every field of the record is what its column holds. */
static bool is_whole_row(const reader *self, const scan *s) {
    const reader_record *record = &self->record;
    bool whole = record->count == s->width;
    for (size_t i = 0; whole && i < s->width; i++) {
        whole = reader_holds(&self->strays, i, record->fields[i]);
    }
    return whole;
}

/* Makes the record's text the first `size` bytes of its store, a line break, and the line. */
static reader_text append_line(reader_record *record, size_t size, reader_text line) {
    record->store[size] = '\n';
    memcpy(record->store + size + 1, line.text, line.size);
    record->text = (reader_text){record->store, size + 1 + line.size};
    return record->text;
}

/* Adds the next line to the record. False if there is none, or if it is a row of its own: the
 * record was then cut short, and joining them would lose a row. */
static bool join_next_line(reader *self, const scan *s) {
    reader_record *record = &self->record;
    const size_t size = record->text.size;
    memmove(record->store, record->text.text, size);
    reader_text line;
    size_t ending;
    if (!reader_next_line(&self->lines, &line, &ending) || size + 1 + line.size > READER_MAX_LINE) {
        return false;
    }
    const char first = self->strays.holds[0];
    reader_split(record, line);
    if (first != HOLDS_TEXT && is_whole_row(self, s)) {
        return false;
    }
    if (first == HOLDS_JOB_ID && record->count > s->width && reader_place(&self->strays, record)) {
        return false;
    }
    reader_split(record, append_line(record, size, line));
    return !record->overflowed;
}

/* Places the record's strays, and joins the lines that breaks have cut it into. False, with no
 * change, if it has neither. */
static bool mend(reader *self, scan *s) {
    enum { MOST_BREAKS = 1000 };
    reader_record *record = &self->record;
    const size_t count = record->count;
    for (int breaks = 0; breaks <= MOST_BREAKS; breaks++) {
        s->placed = record->count > s->width && reader_place(&self->strays, record);
        if (s->placed || is_whole_row(self, s)) {
            s->stretched += s->placed;
            s->joined += breaks;
            return true;
        }
        const bool broken = s->breaks && reader_is_broken(&self->strays, record);
        if (!broken && breaks == 0) {
            return false;
        }
        if (!broken || !join_next_line(self, s)) {
            break;
        }
    }
    refuse_width(self, s, count);
}

/* Whether a line of fixed widths stops short, inside a column of text. */
static bool stops_in_text(const reader *self, const scan *s) {
    const reader_syntax *syntax = &self->record.syntax;
    const size_t size = self->record.text.size;
    if (syntax->cut_count != s->width || size + 1 >= syntax->rule_size) {
        return false;
    }
    size_t column = s->width - 1;
    while (column > 0 && syntax->cuts[column] > size) {
        column--;
    }
    return self->strays.holds[column] == HOLDS_TEXT;
}

/* A line break takes one place of its column, so the pieces add up to the length of the rule. */
static void join_padded_lines(reader *self, scan *s) {
    reader_record *record = &self->record;
    while (stops_in_text(self, s)) {
        const size_t size = record->text.size;
        memmove(record->store, record->text.text, size);
        reader_text line;
        size_t ending;
        const bool fits = reader_next_line(&self->lines, &line, &ending) &&
                          size + 1 + line.size <= record->syntax.rule_size;
        if (!fits || !reader_split_at_cuts(record, append_line(record, size, line))) {
            reader_fail(&self->lines, record->line, "the row is cut short");
        }
        s->joined++;
    }
}

/* Between blanks an empty cell leaves no field, as in a job step. The first field is still sure. */
static bool is_dropped_by_first_field(const reader_record *record, scan *s) {
    for (size_t i = 0; i < s->filter_count; i++) {
        reader_filter *filter = &s->filters[i];
        if (filter->field == 0 && !filter->keeps && reader_drops(filter, record->fields[0])) {
            filter->dropped++;
            return true;
        }
    }
    return false;
}

/* Brings a record to the width of the table. Returns false for one that is not a row. */
static bool fit(reader *self, scan *s, size_t filled) {
    reader_record *record = &self->record;
    if (record->count < s->width && record->syntax.joins_times) {
        reader_split_on_blanks(record, record->text, false);
    }
    const bool is_comment = reader_is_comment('#', record->fields[0]);
    const bool may_be_text = s->breaks && record->count > s->width;
    if (is_comment && !may_be_text) {
        return false;
    }
    if (!s->breaks && is_dropped_by_first_field(record, s)) {
        return false;
    }
    if (s->strays && record->in_place && mend(self, s)) {
        return true;
    }
    if (is_comment) {
        return false;
    }
    if ((filled > s->width && !s->wider) || (record->count < s->width && !s->narrower)) {
        refuse_width(self, s, record->count);
    }
    s->shortened += record->count < s->width;
    return true;
}

static _Noreturn void refuse_doubt(reader *self, size_t field) {
    const char *delimiter = self->record.syntax.delimiter;
    reader_fail(&self->lines, self->record.line,
                "a text in this row has '%s' in it, and it is not clear which cell is column %I; "
                "mend the line, or export the log with another delimiter or without its free text",
                delimiter, (lua_Integer)field + 1);
}

/* A doubt does no harm in a row that is dropped anyway, or in a column that is only text. */
static void refuse_doubts(reader *self, const scan *s) {
    const reader_strays *strays = &self->strays;
    for (size_t i = 0; i < s->filter_count; i++) {
        if (strays->in_doubt[s->filters[i].field]) {
            refuse_doubt(self, s->filters[i].field);
        }
    }
    for (size_t i = 0; i < self->columns.count; i++) {
        const reader_column *column = &self->columns.list[i];
        const char holds = strays->holds[column->field];
        const bool is_text = holds == HOLDS_TEXT || holds == HOLDS_WORD;
        if (column->numbers && !is_text && strays->in_doubt[column->field]) {
            refuse_doubt(self, column->field);
        }
    }
}

static bool is_wanted(reader *self, const scan *s, const reader_text *fields, size_t count) {
    for (size_t i = 0; i < s->filter_count; i++) {
        reader_filter *filter = &s->filters[i];
        const reader_text field =
            filter->field < count ? fields[filter->field] : (reader_text){"", 0};
        const bool in_doubt = s->placed && self->strays.in_doubt[filter->field];
        if (!in_doubt && reader_drops(filter, field)) {
            filter->dropped++;
            return false;
        }
    }
    if (s->placed) {
        refuse_doubts(self, s);
    }
    if (!s->only_lines) {
        return true;
    }
    const bool listed = lua_rawgeti(self->lines.L, s->only_lines, self->record.line) != LUA_TNIL;
    lua_pop(self->lines.L, 1);
    return listed;
}

static void offer_row(reader *self, scan *s, const reader_text *fields, size_t count) {
    s->has_row = true;
    s->kept = is_wanted(self, s, fields, count);
    if (s->kept) {
        reader_add_row(self, fields, count);
    }
}

/* Blank lines are rows only with data after them, so they are added late. */
static void offer_blanks(reader *self, scan *s) {
    reader_record *record = &self->record;
    const lua_Integer line = record->line;
    for (; s->blanks > 0; s->blanks--) {
        record->line = line - s->blanks;
        offer_row(self, s, record->fields, 0);
    }
    record->line = line;
}

static bool is_total(reader_text text) {
    static const char *const words[] = {"total", "totals", "total:",      "subtotal",
                                        "sum",   "sum:",   "grand total", NULL};
    const int initial = text.size > 0 ? text.text[0] | ' ' : 0;
    return (initial == 't' || initial == 's' || initial == 'g') && reader_is_among(text, words);
}

/* The record must have a field that is not empty. */
static reader_text first_filled(const reader_record *record) {
    size_t field = 0;
    while (field + 1 < record->count && record->fields[field].size == 0) {
        field++;
    }
    return record->fields[field];
}

/* Whether it is the 01:00 that is left of 01:00:00, going by the cells above it. */
static bool is_cut_clock(const reader *self, size_t field) {
    const reader_text text = self->record.fields[field];
    if (!reader_parse(text).short_clock || memchr(text.text, '.', text.size)) {
        return false;
    }
    for (size_t i = 0; i < self->columns.count; i++) {
        const reader_column *column = &self->columns.list[i];
        if (column->field == field && column->kind == CELL_DURATION && !column->short_clock) {
            return true;
        }
    }
    return false;
}

static bool is_cut_row(const reader *self, const scan *s, size_t filled) {
    const reader_record *record = &self->record;
    if (!s->has_row || !reader_is_at_end(&self->lines) ||
        reader_is_comment('#', record->fields[0])) {
        return false;
    }
    if (!reader_lacks_ending(&self->lines)) {
        return s->breaks && record->count < s->width;
    }
    if (record->count != s->width) {
        return record->count < s->width;
    }
    const size_t last = filled - 1;
    return !reader_holds(&self->strays, last, record->fields[last]) || is_cut_clock(self, last) ||
           (s->padded && stops_in_text(self, s));
}

/* A line of JSON or of an access log, which has nothing to fix. */
static void add_event(reader *self, scan *s) {
    const reader_record *record = &self->record;
    if (record->stops_early && !s->stopped_early && reader_lacks_ending(&self->lines)) {
        s->is_cut = true;
    } else if (record->text.size > 0) {
        s->stopped_early = record->stops_early;
        offer_row(self, s, record->fields, record->count);
    }
}

static void add_record(reader *self, scan *s) {
    reader_record *record = &self->record;
    const size_t filled = reader_filled_count(record);
    if (filled == 0) {
        s->blanks += s->blank_is_row && s->has_row;
        return;
    }
    if (!is_plainly_a_row(record, s) && is_furniture(self, s)) {
        s->blanks = 0;
        return;
    }
    if (is_continuation(self, s)) {
        s->joined++;
        if (s->kept) {
            reader_continue_text(self, s->width - 1, record->text);
        }
        return;
    }
    if (s->skips_totals && is_total(record->fields[0])) {
        s->skipped_totals++;
        s->blanks = 0;
        return;
    }
    if (s->may_be_cut && is_cut_row(self, s, filled)) {
        s->is_cut = true;
        return;
    }
    if (s->padded) {
        join_padded_lines(self, s);
    }
    s->placed = false;
    if (s->blanks > 0) {
        offer_blanks(self, s);
    }
    if (s->width == 0) {
        for (size_t i = 0; i < filled; i++) {
            offer_row(self, s, &record->fields[i], 1);
        }
    } else if (record->count == s->width || fit(self, s, filled)) {
        offer_row(self, s, record->fields, record->count);
        const bool may_be_total = s->kept && is_total(first_filled(record));
        s->totals += may_be_total;
        s->total_line = may_be_total ? record->line : 0;
    }
}

static void push_counts(lua_State *L, const scan *s, int filters) {
    for (size_t i = 0; i < s->filter_count; i++) {
        lua_rawgeti(L, filters, (lua_Integer)i + 1);
        reader_set_integer(L, "dropped", s->filters[i].dropped);
        lua_pop(L, 1);
    }
    lua_newtable(L);
    reader_set_integer(L, "skipped_totals", s->skipped_totals);
    reader_set_integer(L, "cut_rows", s->is_cut);
    reader_set_integer(L, "totals", s->totals);
    reader_set_integer(L, "total_line", s->total_line);
    reader_set_integer(L, "stretched", s->stretched);
    reader_set_integer(L, "shortened", s->shortened);
    reader_set_integer(L, "joined", s->joined);
    reader_set_integer(L, "headers", s->headers);
    reader_set_integer(L, "prose", s->prose);
}

void reader_scan(lua_State *L, reader *self, int layout) {
    const reader_text holds = reader_get_text(L, layout, "holds");
    scan s = {
        .width = (size_t)reader_get_integer(L, layout, "width"),
        .probe = (size_t)reader_get_integer(L, layout, "probe"),
        .wider = reader_get_integer(L, layout, "wider"),
        .narrower = reader_get_integer(L, layout, "narrower"),
        .ruled = reader_get_integer(L, layout, "ruled"),
        .strays = holds.size > 0,
        .breaks = holds.size > 0 && reader_get_integer(L, layout, "breaks"),
        .padded = holds.size > 0 && reader_get_integer(L, layout, "padded"),
        .may_be_cut = holds.size > 0 && reader_get_integer(L, layout, "may_be_cut"),
        .blank_is_row = reader_get_integer(L, layout, "blank_is_row"),
        .skips_totals = reader_get_integer(L, layout, "skips_totals"),
        .header = reader_get_text(L, layout, "header_line"),
    };
    luaL_argcheck(L, !s.strays || (holds.size == s.width && s.width <= READER_MAX_FIELDS), layout,
                  "a letter is needed for each column");
    luaL_argcheck(L, s.probe <= s.width, layout, "the probe is not a column");
    self->strays.holds = holds.text;
    self->strays.width = s.width;
    self->strays.with_units = self->record.syntax.with_units;
    self->strays.prefers_values = reader_get_integer(L, layout, "prefers_values");
    if (lua_getfield(L, layout, "only_lines") == LUA_TTABLE) {
        s.only_lines = lua_gettop(L);
    }
    lua_getfield(L, layout, "filters");
    const int filters = lua_gettop(L);
    s.filter_count = lua_rawlen(L, filters);
    s.filters = reader_open_filters(L, filters);
    lua_getfield(L, layout, "columns");
    reader_open_columns(self);

    const char *fault = NULL;
    while (!self->columns.stopped && reader_next_record(&self->lines, &self->record, &fault)) {
        if (self->record.syntax.format == LINES_DELIMITED) {
            add_record(self, &s);
        } else {
            add_event(self, &s);
        }
    }
    if (fault && self->record.stops_early && s.has_row && reader_is_at_end(&self->lines)) {
        s.is_cut = true;
    } else if (fault) {
        reader_fail(&self->lines, self->record.line, "%s", fault);
    }
    push_counts(L, &s, filters);
    reader_set_integer(L, "keys", (lua_Integer)self->record.json.key_count);
    reader_push_columns(self);
    glue_push_digest(L, &self->lines.hash);
    lua_setfield(L, -2, "sha256");
}
