rockspec_format = "3.0"
package = "hunch"
version = "0.1.0-1"

-- `make dist` writes this tarball. In a source folder, `luarocks --lua-version 5.4 make` needs none.
source = { url = "file://hunch-0.1.0.tar.gz", dir = "hunch-0.1.0" }

description = {
  summary = "Experiments on online algorithms with predictions",
  detailed = "Ski rental, varying demand and non-clairvoyant scheduling: a C core, a Lua module and a runner.",
}

-- argparse and dkjson are built into the runner, from the system's Lua path (`make deps`).
dependencies = { "lua >= 5.4, < 5.5" }

build = {
  type = "make",
  build_variables = { CFLAGS = "$(CFLAGS) -O3", LUA = "$(LUA)", LUA_CFLAGS = "-isystem $(LUA_INCDIR)" },
  install_variables = { PREFIX = "$(PREFIX)", BINDIR = "$(BINDIR)", LUA_CMOD = "$(LIBDIR)", LIBDIR = "$(PREFIX)/c" },
  copy_directories = {},
}
