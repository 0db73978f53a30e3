/* The streaming half of hunch.read: bytes become lines, lines records, and records columns. */
#ifndef HUNCH_SCANNER_H
#define HUNCH_SCANNER_H

#include "native/glue.h"

#include <csv.h>
#include <iconv.h>
#include <nettle/sha2.h>
#include <string.h>
#include <zlib.h>

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION /* so that short inputs reach every boundary */
enum { READER_MAX_LINE = 256, READER_MAX_FIELDS = 40, READER_CHUNK = 64 };
enum { READER_MAX_FILLED = 10000 };
#else
enum { READER_MAX_LINE = 1 << 20, READER_MAX_FIELDS = 10000, READER_CHUNK = 1 << 16 };
enum { READER_MAX_FILLED = 10000000 };
#endif

typedef struct {
    const char *text;
    size_t size;
} reader_text;

static inline reader_text reader_between(const char *first, const char *end) {
    return (reader_text){first, (size_t)(end - first)};
}

static inline bool reader_equal(reader_text a, reader_text b) {
    return a.size == b.size && memcmp(a.text, b.text, a.size) == 0;
}

static inline bool reader_is_word(reader_text text, const char *word) {
    return reader_equal(text, (reader_text){word, strlen(word)});
}

/* ---- lines.c: unpacks, decodes and hashes a file ---- */

typedef struct {
    lua_State *L;
    const char *name;
    int fd;
    struct sha256_ctx hash;
    z_stream zip; /* next_in and avail_in track `raw`, gzipped or not */
    char encoding_option[32];
    bool regular; /* a file with a name, and not a pipe */
    bool gzipped, in_member, converting;
    bool ended;  /* `text` holds the last of the file */
    bool frozen; /* read no more: the head is being previewed */
    iconv_t converter;
    size_t pending_size, at, size;
    size_t newline; /* no \n lies between `at` and this */
    lua_Integer line;
    unsigned char raw[READER_CHUNK];
    char pending[READER_CHUNK]; /* unpacked, but not decoded yet */
    char text[READER_MAX_LINE + 8 * READER_CHUNK];
} reader_lines;

/* Raises "name:line: message"; a line of 0 is left out. */
_Noreturn void reader_fail(const reader_lines *lines, lua_Integer line, const char *format, ...);
/* Fills `pending` with the file's first bytes. */
void reader_open(reader_lines *lines, const char *path);
/* Sets the encoding, where NULL leaves the bytes as they are, and reads the head of the file. */
void reader_decode(reader_lines *lines, const char *encoding);
/* The line lasts until the next call. `ending` bytes of line end follow it. */
bool reader_next_line(reader_lines *lines, reader_text *line, size_t *ending);
/* Whether only blank lines are left. */
bool reader_is_at_end(const reader_lines *lines);
/* Whether the line that was just read is the last, and has no line end. */
bool reader_lacks_ending(const reader_lines *lines);
void reader_close(reader_lines *lines);

/* ---- records.c, blanks.c, json_lines.c and access_log.c: split lines into trimmed fields ---- */

enum { READER_MAX_DELIMITER = 16 };

typedef enum { LINES_DELIMITED, LINES_JSON, LINES_ACCESS } reader_line_format;

typedef struct {
    reader_line_format format;
    struct {
        size_t before_time, logged; /* counts of fields; 0 until they are known */
    } access;
    char delimiter[READER_MAX_DELIMITER + 1]; /* a space is any run of blanks; empty for none */
    char comment;                             /* a line that starts with it is passed over */
    bool quoting;
    bool joins_times; /* a blank inside a timestamp or a duration does not end the field */
    bool with_units;  /* a value may have a unit, as in 850 ms */
    bool bordered;    /* a delimiter stands at both ends of each line too */
    size_t cut_count; /* if not 0, the fields have fixed widths */
    size_t rule_size;
    size_t cuts[READER_MAX_FIELDS]; /* where each starts */
} reader_syntax;

typedef struct {
    struct yajl_handle_t *parser;
    const char *fault;
    const char *nested; /* where the value that is open starts */
    size_t depth;
    size_t next_field; /* the one after that of the last key */
    size_t key_count, key_bytes;
    reader_text keys[READER_MAX_FIELDS];
    char key_store[4 * READER_CHUNK];
} reader_json;

typedef struct {
    lua_Integer line; /* on which the record starts */
    reader_text text; /* its line, or nothing if quotes carried it over several */
    size_t count, stored;
    bool in_place;    /* the fields lie in `text`, so that neighbours can be joined again */
    bool stops_early; /* a line of JSON or of an access log may have been cut */
    bool complete, overflowed, parsing;
    struct csv_parser parser;
    reader_syntax syntax;
    reader_json json;
    reader_text fields[READER_MAX_FIELDS];
    char store[READER_MAX_LINE]; /* the fields of a record with quotes, or lines that were joined */
} reader_record;

/* Returns false at the end. `fault` is then set if a record was malformed. */
bool reader_next_record(reader_lines *lines, reader_record *record, const char **fault);
/* Replaces the fields with those of a text in which quotes mean nothing. */
void reader_split(reader_record *record, reader_text text);
/* With `joins_numbers`, two that pass for a date, as 4.01 1556 do, are one field. */
void reader_split_on_blanks(reader_record *record, reader_text line, bool joins_numbers);
/* False if a word of the line lies across a cut. */
bool reader_split_at_cuts(reader_record *record, reader_text line);
/* Starts a field at each run of dashes in the rule. */
void reader_set_cuts(reader_syntax *syntax, reader_text rule);
/* Each takes a line that is trimmed and not empty, and returns why it is malformed, or NULL. */
const char *reader_split_json(reader_record *record, reader_text line);
const char *reader_split_access(reader_record *record, reader_text line);
void reader_release_json(reader_json *json);
void reader_release(reader_record *record);

static inline bool reader_is_blank(char c) {
    return c == ' ' || c == '\t';
}

static inline const char *reader_pass_blanks(const char *at, const char *end) {
    while (at < end && reader_is_blank(*at)) {
        at++;
    }
    return at;
}

static inline const char *reader_pass_word(const char *at, const char *end) {
    while (at < end && !reader_is_blank(*at)) {
        at++;
    }
    return at;
}

static inline reader_text reader_trim(const char *first, const char *end) {
    first = reader_pass_blanks(first, end);
    while (first < end && reader_is_blank(end[-1])) {
        end--;
    }
    return reader_between(first, end);
}

/* The fields, without empty ones at the end. */
static inline size_t reader_filled_count(const reader_record *record) {
    size_t filled = record->count;
    while (filled > 0 && record->fields[filled - 1].size == 0) {
        filled--;
    }
    return filled;
}

static inline void reader_add_field(reader_record *record, reader_text field) {
    if (record->count < READER_MAX_FIELDS) {
        record->fields[record->count++] = field;
    } else {
        record->overflowed = true;
    }
}

/* ---- non_data.c: knows the lines of a table that are not rows ---- */

bool reader_is_comment(char mark, reader_text line);
/* Such as ----+---- or |:--|--:|. */
bool reader_is_rule(reader_text line);
/* What a program prints round a table, such as (6 rows) or a Markdown fence. */
bool reader_is_framing(reader_text line);
/* Whether they are the same but for blanks, quotes and a byte-order mark. */
bool reader_is_same_line(reader_text line, reader_text other);

/* ---- values.c, times.c, dates.c and units.c: read numbers, durations and timestamps ---- */

typedef enum { CELL_TEXT, CELL_EMPTY, CELL_NUMBER, CELL_DURATION, CELL_TIMESTAMP } reader_kind;

extern const char *const reader_kind_names[];

typedef struct {
    double value;
    reader_kind kind;
    char mark;             /* the decimal mark that the cell proves, or 0 */
    char doubt;            /* as in 1,234: the value is 1234, unless this is the decimal mark */
    bool padded : 1;       /* as in 007 */
    bool short_clock : 1;  /* as in 12:30, which was read as minutes and seconds */
    bool cut_short : 1;    /* as in 14-00:00:+, whose seconds did not fit sacct's column */
    bool has_unit : 1;     /* a duration such as 850 ms */
    bool may_be_milli : 1; /* as in 250m, which was read as minutes */
    bool multiplied : 1;   /* as in 1.2k */
} reader_cell;

enum { READER_MAX_UNIT = 32 };

/* For a date such as 13/01/2024, `mark` is the order that it proves. For 02/01/2024, `doubt` is
 * READER_DAY_FIRST, and the value is that of the month coming first. */
enum { READER_DAY_FIRST = 'd', READER_MONTH_FIRST = 'm' };

reader_cell reader_parse(reader_text text);
/* The same, but it also knows dates that are not ISO 8601, and tries those first. */
reader_cell reader_parse_date(reader_text text);
/* For what reader_parse calls text. `unit` is that of a number, and may be empty. */
reader_cell reader_parse_units(reader_text text, reader_text *unit);
/* Either of those. */
reader_kind reader_kind_of(reader_text text, bool with_units);
/* A duration in a flag or a formula. There a unit alone is one of it, and M is minutes. */
bool reader_parse_typed_duration(reader_text text, double *seconds);
double reader_swap_day_and_month(double seconds);
/* Whether it is one of Slurm's words for "no value". */
bool reader_is_marker(reader_text text);
/* In any letter case. NULL ends the words. */
bool reader_is_among(reader_text text, const char *const *words);

/* ---- extra_delimiters.c: finds the columns of a record that has delimiters in its text ---- */

/* What a column may hold. logs/detect/column_kinds.lua knows these letters. */
enum {
    HOLDS_TEXT = 'f', /* anything, delimiters and line breaks too */
    HOLDS_WORD = 'w', /* anything else */
    HOLDS_NOTHING = 'e',
    HOLDS_JOB_ID = 'i',
    HOLDS_STATE = 's',
    HOLDS_NUMBER = 'n',
    HOLDS_DURATION = 'd',
    HOLDS_TIMESTAMP = 't',
    HOLDS_VALUE = 'v', /* any of the last three */
};

enum { READER_MAX_STRAYS = 63 };

typedef struct {
    const char *holds; /* a letter for each column */
    size_t width;
    bool with_units;
    bool prefers_values; /* a placement that leaves no value empty beats all that do */
    bool needs_values;   /* only those are being looked for */
    /* Bit s of entry j: s stray delimiters may lie before column j, going by the columns before it
     * and by those from it on. */
    uint64_t before[READER_MAX_FIELDS + 1], after[READER_MAX_FIELDS + 1];
    bool in_doubt[READER_MAX_FIELDS]; /* another placement would give the column another text */
} reader_strays;

bool reader_holds(const reader_strays *strays, size_t column, reader_text text);
/* Joins fields until there is one for each column. False, with no change, if no placement fits. */
bool reader_place(reader_strays *strays, reader_record *record);
/* Whether the record may be the start of a row that a line break in a text has cut short. */
bool reader_is_broken(reader_strays *strays, const reader_record *record);

/* ---- columns.c: collects the wanted columns ---- */

typedef struct {
    char *bytes;
    size_t size, room;
} reader_buffer;

typedef struct {
    size_t field;
    bool numbers, texts; /* which are being kept */
    bool dates;          /* those that are not ISO 8601 are read too */
    bool clocks;         /* 10:30 is a time of day, in hours and minutes */
    bool digests;        /* a number that stands for each text is kept in its place */
    bool keys;           /* equal texts get equal numbers, even if cut short, and no text gets 0 */
    bool lenient;        /* a bad cell is only flagged */
    bool markers;        /* Slurm's words for "no value" are flagged */
    bool short_clock, cut_short, has_unit, multiplied;
    bool checks_units;              /* since some cell had one */
    bool may_be_milli;              /* so far, every duration is such as 250m */
    char unit[READER_MAX_UNIT + 1]; /* of its numbers */
    char mark;
    reader_kind kind;
    unsigned seen; /* a bit for each flag */
    reader_buffer values, flags, text;
} reader_column;

typedef struct {
    reader_column *list;
    size_t count;
    int tables; /* where their Lua tables are on the stack */
    lua_Integer rows, next_line;
    reader_buffer jumps; /* the row and the line of each row that is not on the next line */
    bool stopped;        /* a bad cell has made the rest useless */
} reader_columns;

typedef struct {
    const glue_class *class;
    reader_columns columns;
    reader_lines lines;
    reader_record record;
    reader_strays strays;
} reader;

/* Opens the columns that the list on top of the stack describes. It must stay there. */
void reader_open_columns(reader *self);
void reader_add_row(reader *self, const reader_text *fields, size_t count);
/* Adds a line to the text that the last row has in a field. */
void reader_continue_text(reader *self, size_t field, reader_text line);
/* Puts each column in its table, and the rows' lines in the table on top of the stack. */
void reader_push_columns(reader *self);
void reader_free_columns(reader *self);

/* ---- filters.c: passes over rows by what a field says ---- */

typedef struct {
    reader_text text;
    reader_cell cell;
} reader_word;

typedef struct {
    size_t field;
    bool keeps;  /* the rows that match are kept, and not dropped */
    bool within; /* a word may be any part of the field */
    size_t word_count;
    const reader_word *words;
    lua_Integer dropped;
} reader_filter;

/* Reads the list at `list`. The filters live in userdata that is left on the stack. */
reader_filter *reader_open_filters(lua_State *L, int list);
bool reader_drops(const reader_filter *filter, reader_text field);

/* ---- scan.c: turns records into rows ---- */

/* Reads the rest of the file as the table at `layout` says, and pushes what it counted. */
void reader_scan(lua_State *L, reader *self, int layout);

/* ---- history.c: what earlier rows say of a later one ---- */

/* Adds its functions to the table on top of the stack. */
void reader_open_history(lua_State *L);

/* ---- tables.c: the fields of Lua tables ---- */

/* A boolean is 1 or 0, and nil is 0. */
lua_Integer reader_get_integer(lua_State *L, int table, const char *key);
/* Empty for nil. It lasts as long as the table holds it. */
reader_text reader_get_text(lua_State *L, int table, const char *key);
/* In the table on top of the stack. */
void reader_set_integer(lua_State *L, const char *key, lua_Integer value);

#endif
