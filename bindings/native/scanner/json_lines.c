/* JSON Lines, parsed by YAJL. Each top-level key is a column, in the order in which they come. */
#include "cursor.h"

#include <yajl/yajl_parse.h>

/* What YAJL's callbacks return. */
enum { STOP, GO_ON };

/* Most lines have their keys in one order, so the search starts after the last one. */
static size_t find_key(const reader_json *json, reader_text key) {
    size_t field = json->next_field;
    for (size_t tried = 0; tried < json->key_count; tried++, field++) {
        if (field == json->key_count) {
            field = 0;
        }
        if (reader_equal(json->keys[field], key)) {
            return field;
        }
    }
    return json->key_count;
}

static int on_key(void *context, const unsigned char *text, size_t size) {
    reader_record *record = context;
    reader_json *json = &record->json;
    if (json->depth > 1) {
        return GO_ON;
    }
    const size_t field = find_key(json, (reader_text){(const char *)text, size});
    if (field == json->key_count) {
        if (field == READER_MAX_FIELDS || size > sizeof json->key_store - json->key_bytes) {
            json->fault = "the lines have too many different keys to be a table";
            return STOP;
        }
        json->keys[field] =
            (reader_text){memcpy(json->key_store + json->key_bytes, text, size), size};
        json->key_bytes += size;
        json->key_count++;
        record->count++;
    }
    json->next_field = field + 1;
    return GO_ON;
}

static int set_value(reader_record *record, reader_text text) {
    if (record->json.depth == 1) {
        record->fields[record->json.next_field - 1] = text;
    }
    return GO_ON;
}

static int on_null(void *context) {
    return set_value(context, (reader_text){"", 0});
}

static int on_boolean(void *context, int value) {
    const char *text = value ? "true" : "false";
    return set_value(context, (reader_text){text, strlen(text)});
}

/* YAJL has a whole line at a time, so the text lies in that. */
static int on_number(void *context, const char *text, size_t size) {
    return set_value(context, (reader_text){text, size});
}

/* The text may lie in YAJL's own buffer. No string is longer than it is in the line. */
static int on_string(void *context, const unsigned char *text, size_t size) {
    reader_record *record = context;
    if (record->json.depth > 1) {
        return GO_ON;
    }
    char *const copy = memcpy(record->store + record->stored, text, size);
    record->stored += size;
    for (char *nul; (nul = memchr(copy, 0, size));) { /* no field may have one */
        *nul = ' ';
    }
    return set_value(record, reader_trim(copy, copy + size));
}

/* The end of what YAJL has read of the line. */
static const char *position(const reader_record *record) {
    return record->text.text + yajl_get_bytes_consumed(record->json.parser);
}

static int on_open(void *context) {
    reader_record *record = context;
    if (record->json.depth++ == 1) {
        record->json.nested = position(record) - 1;
    }
    return GO_ON;
}

/* A nested value is kept as its text. */
static int on_close(void *context) {
    reader_record *record = context;
    reader_json *json = &record->json;
    json->depth--;
    if (json->depth == 1) {
        set_value(record, reader_between(json->nested, position(record)));
    } else if (json->depth == 0 && position(record) < record->text.text + record->text.size) {
        json->fault = "text follows the object, but JSON Lines has one object on each line";
        return STOP;
    }
    return GO_ON;
}

static bool start_parser(reader_record *record) {
    static const yajl_callbacks callbacks = {
        .yajl_null = on_null,
        .yajl_boolean = on_boolean,
        .yajl_number = on_number,
        .yajl_string = on_string,
        .yajl_start_map = on_open,
        .yajl_map_key = on_key,
        .yajl_end_map = on_close,
        .yajl_start_array = on_open,
        .yajl_end_array = on_close,
    };
    yajl_handle parser = yajl_alloc(&callbacks, NULL, record);
    record->json.parser = parser;
    return parser && yajl_config(parser, yajl_allow_multiple_values, 1) &&
           yajl_config(parser, yajl_dont_validate_strings, 1);
}

void reader_release_json(reader_json *json) {
    if (json->parser) {
        yajl_free(json->parser);
    }
    json->parser = NULL;
}

const char *reader_split_json(reader_record *record, reader_text line) {
    reader_json *json = &record->json;
    if (line.text[0] != '{') {
        return "the line is not a JSON object; `grep '^{'` keeps only those that are";
    }
    if (!json->parser && !start_parser(record)) {
        return "not enough memory";
    }
    record->text = line;
    record->count = json->key_count;
    for (size_t i = 0; i < record->count; i++) {
        record->fields[i] = (reader_text){"", 0};
    }
    json->depth = json->next_field = 0;
    json->fault =
        "the line is not valid JSON; `jq -cR 'fromjson?'` skips such lines, and makes NaN null";
    if (yajl_parse(json->parser, (const unsigned char *)line.text, line.size) != yajl_status_ok) {
        return json->fault;
    }
    record->stops_early = json->depth > 0;
    return record->stops_early ? "the object does not end on its line" : NULL;
}
