/* The streaming half of hunch.read: bytes become lines, lines records, and records columns. */
#ifndef HUNCH_READERS_H
#define HUNCH_READERS_H

#include "glue/glue.h"

#include <csv.h>
#include <iconv.h>
#include <nettle/sha2.h>
#include <zlib.h>

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION /* so that short inputs reach every boundary */
enum { READER_MAX_LINE = 256, READER_MAX_FIELDS = 40, READER_CHUNK = 64 };
#else
enum { READER_MAX_LINE = 1 << 20, READER_MAX_FIELDS = 10000, READER_CHUNK = 1 << 16 };
#endif

typedef struct {
    const char *text;
    size_t size;
} reader_text;

/* ---- lines.c: unpacks, decodes and hashes a file ---- */

typedef struct {
    lua_State *L;
    const char *name;
    int fd;
    struct sha256_ctx hash;
    z_stream zip; /* next_in and avail_in track `raw`, gzipped or not */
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
void reader_close(reader_lines *lines);

/* ---- records.c: splits lines into trimmed fields ---- */

typedef struct {
    char delimiter; /* a space stands for any run of blanks, and 0 for none */
    char comment;   /* a line that starts with it is passed over */
    bool quoting;
    lua_Integer line; /* on which the record starts */
    size_t count, stored;
    bool complete, overflowed, parsing;
    struct csv_parser parser;
    reader_text fields[READER_MAX_FIELDS];
    char store[READER_MAX_LINE]; /* the fields of a record with quotes */
} reader_record;

/* Returns false at the end. `fault` is then set if a record was malformed. */
bool reader_next_record(reader_lines *lines, reader_record *record, const char **fault);
bool reader_is_comment(char mark, reader_text line);
void reader_release(reader_record *record);

/* ---- cells.c, times.c and dates.c: read numbers, durations and timestamps ---- */

typedef enum { CELL_TEXT, CELL_EMPTY, CELL_NUMBER, CELL_DURATION, CELL_TIMESTAMP } reader_kind;

typedef struct {
    double value;
    reader_kind kind;
    char mark;        /* the decimal mark that the cell proves, or 0 */
    char doubt;       /* as in 1,234: the value is 1234, unless this is the decimal mark */
    bool padded;      /* as in 007 */
    bool short_clock; /* as in 12:30, which was read as minutes and seconds */
} reader_cell;

/* For a date such as 13/01/2024, `mark` is the order that it proves. For 02/01/2024, `doubt` is
 * READER_DAY_FIRST, and the value is that of the month coming first. */
enum { READER_DAY_FIRST = 'd', READER_MONTH_FIRST = 'm' };

reader_cell reader_parse(reader_text text);
/* The same, but it also knows dates that are not ISO 8601, and tries those first. */
reader_cell reader_parse_date(reader_text text);
double reader_swap_day_and_month(double seconds);
/* Whether it is one of Slurm's words for "no value". */
bool reader_is_marker(reader_text text);
/* In any letter case. NULL ends the words. */
bool reader_is_among(reader_text text, const char *const *words);

/* ---- columns.c: collects the wanted columns ---- */

typedef struct {
    char *bytes;
    size_t size, room;
} reader_buffer;

typedef struct {
    size_t field;
    bool numbers, texts; /* which are being kept */
    bool short_clock;
    char mark;
    reader_kind kind;
    unsigned seen; /* a bit for each flag */
    reader_buffer values, flags, text;
} reader_column;

typedef struct {
    const glue_class *class;
    reader_column *columns;
    size_t column_count;
    reader_lines lines;
    reader_record record;
} reader;

/* Reads the rest of the file as the table at `spec` says, and pushes the result. */
void reader_scan(lua_State *L, reader *self, int spec);
void reader_free_columns(reader *self);

#endif
