rockspec_format = "3.0"
package = "hunch"
version = "0.3.0-1"

-- `make dist` writes this tarball. In a source folder, `luarocks --lua-version 5.4 make` needs none.
source = { url = "file://hunch-0.3.0.tar.gz", dir = "hunch-0.3.0" }

description = {
  summary = "Experiments on online algorithms with predictions",
  detailed = [[
A C core, a Lua module and a runner for ski rental, varying demand, scheduling with arrivals, and problems of your
own: sweeps with any measure or series, solvers for OPT, figures and tables, audits of claimed bounds, and ski rules
and schedulers fitted to real logs.]],
}

supported_platforms = { "linux", "macosx" }

-- Figures need gnuplot, and the solvers COIN-OR Clp and Cbc. Each is looked for when it is first used.
dependencies = { "lua >= 5.4, < 5.5" }

-- These are built in. With `--deps-mode none` they come from the system's Lua path, where `make deps` puts them.
build_dependencies = { "argparse >= 0.7", "dkjson >= 2.5" }

external_dependencies = {
  CSV = { header = "csv.h", library = "csv" },
  MIMALLOC = { header = "mimalloc.h", library = "mimalloc" },
  NETTLE = { header = "nettle/sha2.h", library = "nettle" },
  SQLITE = { header = "sqlite3.h", library = "sqlite3" },
  UTF8PROC = { header = "utf8proc.h", library = "utf8proc" },
  YAJL = { header = "yajl/yajl_parse.h", library = "yajl" },
  ZLIB = { header = "zlib.h", library = "z" },
}

build = {
  type = "make",
  build_variables = {
    CFLAGS = "$(CFLAGS) -O3",
    CPPFLAGS = "-I$(CSV_INCDIR) -I$(MIMALLOC_INCDIR) -I$(NETTLE_INCDIR) -I$(SQLITE_INCDIR) -I$(UTF8PROC_INCDIR) "
      .. "-I$(YAJL_INCDIR) -I$(ZLIB_INCDIR)",
    LDFLAGS = "-L$(CSV_LIBDIR) -L$(MIMALLOC_LIBDIR) -L$(NETTLE_LIBDIR) -L$(SQLITE_LIBDIR) -L$(UTF8PROC_LIBDIR) "
      .. "-L$(YAJL_LIBDIR) -L$(ZLIB_LIBDIR)",
    LUA = "$(LUA)",
    LUA_CFLAGS = "-isystem $(LUA_INCDIR)",
    -- The tree into which LuaRocks has put the build's dependencies, then Lua's own path.
    LUA_PATH_5_4 = "$(ROCKS_TREE)/../../../share/lua/5.4/?.lua;;",
  },
  install_variables = { PREFIX = "$(PREFIX)", BINDIR = "$(BINDIR)", LUA_CMOD = "$(LIBDIR)", LIBDIR = "$(PREFIX)/c" },
  copy_directories = {},
}
