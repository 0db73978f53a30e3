/* Decides on a row by one of its fields, before any of it is parsed or stored. */
#include "scanner.h"

#include <math.h>

/* Whether the cell stands for its value alone: 2.0 is 2, but 007 and a long id are only text. */
static bool is_plain_value(const reader_cell *cell) {
    const double exact = 0x1p53;
    return cell->kind >= CELL_NUMBER && !cell->padded && !cell->doubt && fabs(cell->value) < exact;
}

/* Reads the words of the filter on top of the stack, into userdata that it then holds. */
static void open_words(lua_State *L, reader_filter *filter) {
    lua_getfield(L, -1, "words");
    filter->word_count = lua_rawlen(L, -1);
    reader_word *words = glue_scratch(L, filter->word_count * sizeof *words);
    lua_setfield(L, -3, "parsed_words");
    for (size_t i = 0; i < filter->word_count; i++) {
        lua_rawgeti(L, -1, (lua_Integer)i + 1);
        luaL_checktype(L, -1, LUA_TSTRING);
        words[i].text.text = lua_tolstring(L, -1, &words[i].text.size);
        words[i].cell = reader_parse(words[i].text);
        lua_pop(L, 1);
    }
    lua_pop(L, 1);
    filter->words = words;
}

reader_filter *reader_open_filters(lua_State *L, int list) {
    const size_t count = lua_rawlen(L, list);
    reader_filter *filters = glue_scratch(L, count * sizeof *filters);
    for (size_t i = 0; i < count; i++) {
        lua_rawgeti(L, list, (lua_Integer)i + 1);
        filters[i] = (reader_filter){
            .field = (size_t)reader_get_integer(L, -1, "field") - 1,
            .keeps = reader_get_integer(L, -1, "keeps"),
            .within = reader_get_integer(L, -1, "within"),
        };
        open_words(L, &filters[i]);
        lua_pop(L, 1);
    }
    return filters;
}

static bool matches(const reader_word *word, reader_text field, bool within) {
    if (within) {
        return memmem(field.text, field.size, word->text.text, word->text.size);
    }
    if (reader_equal(field, word->text)) {
        return true;
    }
    if (!is_plain_value(&word->cell)) {
        return false;
    }
    const reader_cell cell = reader_parse(field);
    return is_plain_value(&cell) && cell.kind == word->cell.kind && cell.value == word->cell.value;
}

bool reader_drops(const reader_filter *filter, reader_text field) {
    for (size_t i = 0; i < filter->word_count; i++) {
        if (matches(&filter->words[i], field, filter->within)) {
            return !filter->keeps;
        }
    }
    return filter->keeps;
}
