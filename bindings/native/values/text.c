/* How wide a text is on a terminal. */
#include "native/glue.h"

#include <utf8proc.h>

/* (text) gives the columns that it takes. It must be UTF-8. A control character counts as one. */
static int text_columns(lua_State *L) {
    size_t size = 0;
    const utf8proc_uint8_t *text = (const utf8proc_uint8_t *)luaL_checklstring(L, 1, &size);
    lua_Integer columns = 0;
    for (size_t at = 0; at < size;) {
        utf8proc_int32_t code = 0;
        const utf8proc_ssize_t length =
            utf8proc_iterate(text + at, (utf8proc_ssize_t)(size - at), &code);
        luaL_argcheck(L, length > 0, 1, "not UTF-8");
        const bool is_control = utf8proc_category(code) == UTF8PROC_CATEGORY_CC;
        columns += is_control ? 1 : utf8proc_charwidth(code);
        at += (size_t)length;
    }
    lua_pushinteger(L, columns);
    return 1;
}

void glue_open_text(lua_State *L) {
    lua_pushcfunction(L, text_columns);
    lua_setfield(L, -2, "text_columns");
}
