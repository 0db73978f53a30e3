rockspec_format = "3.0"
package = "hunch"
version = "0.2.0-1"

-- `make dist` writes this tarball. In a source folder, `luarocks --lua-version 5.4 make` needs none.
source = { url = "file://hunch-0.2.0.tar.gz", dir = "hunch-0.2.0" }

description = {
  summary = "Experiments on online algorithms with predictions",
  detailed = [[
A C core, a Lua module and a runner for ski rental, varying demand, scheduling with arrivals, and problems of your
own: sweeps with any measure, figures and tables, audits of claimed bounds, and rules fitted to real logs.]],
}

-- argparse and dkjson are built in, from the system's Lua path (`make deps`).
-- The C libraries, mimalloc and utf8proc among them, come from there too.
-- ski.optimal and solve.lp load COIN-OR Clp and Cbc if they are there.
dependencies = { "lua >= 5.4, < 5.5" }

build = {
  type = "make",
  build_variables = { CFLAGS = "$(CFLAGS) -O3", LUA = "$(LUA)", LUA_CFLAGS = "-isystem $(LUA_INCDIR)" },
  install_variables = { PREFIX = "$(PREFIX)", BINDIR = "$(BINDIR)", LUA_CMOD = "$(LIBDIR)", LIBDIR = "$(PREFIX)/c" },
  copy_directories = {},
}
