-- The build with other tools than Debian's. `make test-toolchains` installs them from conda-forge.
local t = require "support.helpers"

local TOOLS = t.build .. "/tools/conda/"
local MULTIARCH = t.sh("gcc -print-multiarch").out:match "%S+"

local function make(goals, variables)
  local command = ("unset MAKEFLAGS MAKELEVEL; make -s -j2 -C %s %s BUILD=$PWD"):format(t.quote(t.root), goals)
  for name, value in pairs(variables) do
    command = ("%s %s=%s"):format(command, name, t.quote(value))
  end
  return command
end

local function gives_the_same_bytes(here)
  for _, name in ipairs { "figure3a", "figure3b", "papers/queue" } do
    local words = ("hunch run %s --trials 200 --no-plot --format csv"):format(t.example(name))
    assert.equal(here.ok(words).out, here.ok("./" .. words).out)
  end
end

describe("the build", function()
  for _, compiler in ipairs { "gcc", "clang" } do
    it("gives no warning with the newest " .. compiler .. ", and the same results", function()
      local here = t.folder()
      local built = here.ok(make("programs static", {
        CC = ("%s%s/bin/%s --sysroot=/"):format(TOOLS, compiler, compiler), -- for the system's libraries
        CFLAGS = "-O3 -Werror",
        CPPFLAGS = "-idirafter /usr/include/" .. MULTIARCH,
        LDFLAGS = ("-B@ -L@ -Wl,-rpath-link,@"):gsub("@", "/usr/lib/" .. MULTIARCH),
      }))
      assert.equal("", built.err)
      gives_the_same_bytes(here)
    end)
  end

  it("says that it needs Lua 5.4, given a later Lua or its headers", function()
    local here = t.folder()
    local refused = here.fails(make("", { LUA = TOOLS .. "lua/bin/lua" }), 2, "needs Lua 5.4", "is Lua 5.")
    assert.is_nil(refused.err:find "error:")
    here.fails(make("", { LUA_CFLAGS = "-isystem " .. TOOLS .. "lua/include" }), 2, "needs Lua 5.4")
  end)

  it("finds a libiconv of its own", function()
    local here = t.folder { text = "actual,predicted,日本\n5,6,語\n" }
    here.ok(make("", {
      CFLAGS = "-O0",
      CPPFLAGS = "-isystem " .. TOOLS .. "libiconv/include",
      LDFLAGS = ("-L@ -Wl,-rpath,@"):gsub("@", TOOLS .. "libiconv/lib"),
    }))
    t.contains(here.ok("readelf -d hunch.so").out, "libiconv.so")
    here.ok [[LUA_CPATH=./?.so lua5.4 -e 'require "hunch"']]
    here.ok "iconv -f UTF-8 -t SHIFT_JIS text | ./hunch eval ski - --buy-cost 3 --encoding SHIFT_JIS --where 日本=語"
  end)
end)

-- zig has macOS's C library. The other libraries are this system's headers, and stubs that list their symbols.
describe("for macOS, the C compiles and links without a warning", function()
  local HEADERS = "csv.h mimalloc.h nettle sqlite3.h utf8proc.h yajl zconf.h zlib.h lua5.4/*.h */lua5.4-deb-multiarch.h"
  local LIBRARIES = { "csv", "lua5.4", "mimalloc", "nettle", "sqlite3", "utf8proc", "yajl", "z" }
  local STUB = [[
--- !tapi-tbd
tbd-version: 4
targets: [ arm64-macos, x86_64-macos ]
install-name: '/usr/local/lib/lib%s.dylib'
exports:
  - targets: [ arm64-macos, x86_64-macos ]
    symbols: [ %s ]
...
]]

  local function write_stubs(here)
    for _, name in ipairs(LIBRARIES) do
      local listing = here.ok(("nm -D --defined-only $(gcc -print-file-name=lib%s.so)"):format(name)).out
      local symbols = {}
      for symbol in listing:gmatch " [TDRB] ([%w_]+)" do
        table.insert(symbols, "_" .. symbol)
      end
      here.write(("lib%s.tbd"):format(name), STUB:format(name, table.concat(symbols, ", ")))
    end
    here.write("libiconv.tbd", STUB:format("iconv", "_iconv, _iconv_open, _iconv_close"))
  end

  -- Unlike clang, zig does not let -mavx512f imply registers of 512 bits.
  for cpu, target in pairs { arm64 = "aarch64-macos", x86_64 = "x86_64-macos -mevex512" } do
    it("on " .. cpu, function()
      local here = t.folder()
      here.ok(("mkdir include && cd /usr/include && cp -rL %s %s/include"):format(HEADERS, t.quote(here.path)))
      write_stubs(here)
      local zig = TOOLS .. "zig/bin/zig"
      local cache = "export ZIG_GLOBAL_CACHE_DIR=$PWD/cache ZIG_LOCAL_CACHE_DIR=$PWD/cache; "
      here.write("runtime.c", "unsigned __cpu_model[4] = {0};") -- clang's runtime has it, and zig's does not
      here.ok(cache .. ("%s cc -target %s -c runtime.c -o runtime.o"):format(zig, target))
      local built = here.ok(cache .. make("", {
        CC = ("%s cc -target %s"):format(zig, target),
        AR = zig .. " ar",
        CFLAGS = "-O2 -Werror",
        LDFLAGS = "-L" .. here.path,
        LUA_CFLAGS = "-isystem " .. here.path .. "/include",
        LUA_LIBS = "-llua5.4",
        LDLIBS = here.path .. "/runtime.o",
      }))
      assert.equal("", built.err)
      t.contains(here.ok("file hunch").out, ("Mach-O 64-bit %s executable"):format(cpu))
      t.contains(here.ok("file hunch.so").out, "Mach-O 64-bit " .. cpu)
    end)
  end
end)
