local t = require "support.helpers"

-- Outside the checkout, where another user can reach it.
local base = t.sh("umask 022; mktemp -d -p /tmp").out:match "[^\n]+"
local AS_USER = t.sh("id -u").out == "0\n" and "setpriv --reuid 65534 --regid 65534 --clear-groups " or ""

local function ok(command)
  local result = t.sh("unset MAKEFLAGS MAKELEVEL LUA_PATH LUA_CPATH; umask 022; " .. command, base)
  assert(result.status == 0, command .. "\n" .. result.out .. result.err)
  return result.out
end

-- Runs Figure 3a from an empty folder, through the runner and through a stock Lua.
local function use(prefix)
  local function as_user(command)
    return ok(
      ("mkdir -p -m 777 %s.empty && cd %s.empty && %senv -i PATH=%s/bin:/usr/bin:/bin LUA_CPATH=%s sh -c %s"):format(
        prefix,
        prefix,
        AS_USER,
        base .. "/" .. prefix,
        t.quote(base .. "/" .. prefix .. "/lib/lua/5.4/?.so"),
        t.quote(command)
      )
    )
  end
  assert.are_not.equal("0\n", as_user "id -u")
  local csv = as_user "hunch new f --from figure3a && hunch run f.lua --format csv && test -s results/f/latest/plot.png"
  t.agrees_with_figure3a(t.rows(csv))
  local last = as_user [[lua5.4 -e 'print(("%.17g"):format(require("hunch").run(dofile "f.lua")[104].mean_ratio))']]
  assert.equal(t.rows(csv)[104].mean_ratio, tonumber(last))
  return csv
end

describe("an installed hunch", function()
  local expected

  setup(function()
    ok(("chmod 755 . && make -s -C %s dist BUILD=%s/dist"):format(t.quote(t.root), base))
  end)

  teardown(function() t.sh("rm -rf " .. t.quote(base)) end)

  it("works from the tarball, built with gcc, once the sources are gone", function()
    ok "tar xzf dist/*.tar.gz && make -s -j2 -C hunch-* install CC=gcc PREFIX=$PWD/tar LDFLAGS=-Wl,-z,now"
    ok "mv hunch-* built"
    expected = use "tar"
    t.contains(ok "tar/bin/hunch-slurm --help", "Usage")
    t.contains(ok "readelf -d tar/bin/hunch", "NOW")
    assert.equal("luaopen_hunch\n", ok "nm -D --defined-only tar/lib/lua/5.4/hunch.so | awk '{ print $3 }'")
    assert.is_nil(ok("readelf -d tar/lib/lua/5.4/hunch.so"):find "liblua")
    assert.is_nil(ok("readelf -d tar/lib/lua/5.4/hunch.so"):find "mimalloc")
    assert.matches("libc%.so.*libmimalloc", ok "readelf -d tar/bin/hunch") -- so malloc stays the C library's
  end)

  it("fails to link the module if a symbol is missing, until LDLIBS has it", function()
    t.write(base .. "/built/bindings/native/extra.c", "int elsewhere(void); int (*extra)(void) = elsewhere;")
    ok "echo 'int elsewhere(void) { return 0; }' | gcc -fPIC -c -x c - -o elsewhere.o"
    ok "ar rcs libelsewhere.a elsewhere.o"
    t.contains(ok "! make -s -C built build/hunch.so CC=gcc 2>&1", "undefined reference to `elsewhere'")
    ok "make -s -C built all static CC=gcc LDFLAGS=-L$PWD LDLIBS=-lelsewhere"
    ok [[LUA_CPATH=built/build/?.so lua5.4 -e 'require "hunch"']]
  end)

  it("builds a C program, and has a man page and completion", function()
    assert.equal(
      "149\n",
      ok(
        ("cc %s $(PKG_CONFIG_PATH=tar/lib/pkgconfig pkg-config --cflags --libs hunch) && ./a.out"):format(
          t.quote(t.root .. "/tests/install/example.c")
        )
      )
    )
    t.contains(ok "man -M tar/share/man hunch", "max-robustness")
    for line, completion in pairs {
      ["run --res"] = "--resume",
      ["new x --from cac"] = "caching",
      ["run a --format j"] = "json",
      ["tune sched a --family g"] = "gittins",
    } do
      assert.equal(
        completion .. "\n",
        ok(
          "bash -c "
            .. t.quote(
              ([[. tar/share/bash-completion/completions/hunch
        COMP_WORDS=(hunch %s); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _hunch tar/bin/hunch; echo "$COMPREPLY"]]):format(
                line
              )
            )
        )
      )
    end
  end)

  it("works from a git clone, built with clang, with the same bytes; and uninstalls", function()
    ok "tar xzf dist/*.tar.gz && mv hunch-* origin && git init -q origin && git -C origin add ."
    ok "git -C origin -c user.name=hunch -c user.email= commit -qm sources && git clone -q file://$PWD/origin clone"
    ok "make -s -j2 -C clone install CC=clang CFLAGS='-O2 -march=native' PREFIX=$PWD/git"
    ok "make -s -C clone install PREFIX=/usr DESTDIR=\"$PWD/a stage\" && test -x 'a stage/usr/lib/lua/5.4/hunch.so'"
    assert.equal("", ok "make -s -C clone uninstall PREFIX=/usr DESTDIR=\"$PWD/a stage\" && find 'a stage' -type f")
    ok "rm -rf clone origin"
    assert.equal(expected, use "git")
  end)

  it("builds as a rock", function()
    local luarocks = "luarocks --lua-version 5.4 --only-server $PWD/no-rocks --tree $PWD/rock make"
    ok "tar xzf dist/*.tar.gz && mkdir no-rocks"
    local build = ("base=$PWD && cd hunch-* && %s"):format(luarocks:gsub("PWD", "base"))
    t.contains(ok(("! (%s) 2>&1"):format(build)), "argparse")

    -- Rocks of the system's copies, with a mark that shows which copy is built in.
    for name, version in pairs { argparse = "0.7.1", dkjson = "2.6" } do
      local source = t.read(assert(package.searchpath(name, package.path)))
      t.write(("%s/%s.lua"):format(base, name), ("local _ = '%s as a rock' %s"):format(name, source))
      local rockspec = ("%s-%s-1.rockspec"):format(name, version)
      local text = 'package = "@" version = "%s-1" source = { url = "" } '
        .. 'build = { type = "builtin", modules = { @ = "@.lua" } }'
      t.write(base .. "/" .. rockspec, (text:format(version):gsub("@", name)))
      ok(("%s %s && rm %s.lua"):format(luarocks, rockspec, name))
    end
    ok(("(%s) && grep -q 'argparse as a rock' hunch-*/build/hunch && rm -r hunch-*"):format(build))
    assert.equal(expected, use "rock")
  end)
end)
