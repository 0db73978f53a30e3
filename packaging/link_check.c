/* The Makefile links the module's objects with this, to learn of any symbol that nothing defines.
 * The program is never run. */
#include "native/glue.h"

int main(void) {
    return luaopen_hunch(luaL_newstate());
}
