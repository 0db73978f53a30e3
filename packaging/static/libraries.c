/* The static runner loads no libraries: those of the machine that it is copied to need that
 * machine's C library, and would crash beside its own. The linker puts these functions in place of
 * dlopen and dlerror, so a solver or a Lua module in C fails with this cause. */
#include <stddef.h>

void *static_dlopen(const char *path, int mode) __asm__("__wrap_dlopen");
const char *static_dlerror(void) __asm__("__wrap_dlerror");

void *static_dlopen(const char *path, int mode) {
    (void)path;
    (void)mode;
    return NULL;
}

const char *static_dlerror(void) {
    return "the static build of hunch loads no libraries, so this needs the ordinary build";
}
