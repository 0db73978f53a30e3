/* Numbers as text. A large table of results spends most of its time here. */
#include "native/glue.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

enum { LEAST_DIGITS = 15, MOST_DIGITS = 17, ROOM = 64 };

/* Pushes the text, with a point for the locale's decimal mark, which may be several bytes. */
static void push_with_point(lua_State *L, const char *text) {
    char plain[ROOM];
    size_t length = 0;
    for (; *text; text++) {
        const bool is_ascii = (unsigned char)*text < 0x80;
        if (is_ascii && (isalnum((unsigned char)*text) || *text == '+' || *text == '-')) {
            plain[length++] = *text;
        } else if (length == 0 || plain[length - 1] != '.') {
            plain[length++] = '.';
        }
    }
    lua_pushlstring(L, plain, length);
}

/* (number) gives it with the fewest digits, from 15 up, that read back as the same double. */
static int shortest(lua_State *L) {
    const double number = luaL_checknumber(L, 1);
    char text[ROOM];
    for (int digits = LEAST_DIGITS; digits <= MOST_DIGITS; digits++) {
        (void)snprintf(text, sizeof text, "%.*g", digits, number);
        if (digits == MOST_DIGITS || strtod(text, NULL) == number) {
            break;
        }
    }
    push_with_point(L, text);
    return 1;
}

void glue_open_numbers(lua_State *L) {
    static const luaL_Reg functions[] = {{"shortest", shortest}, {NULL, NULL}};
    luaL_setfuncs(L, functions, 0);
}
