local t = require "support.helpers"

-- Runs packaging/need.sh with stand-ins for the system's tools, which log their calls.
local function need(user, packages, tools)
  local here = t.folder {
    ["dpkg-query"] = '#!/bin/sh\n[ "$4" = present ] && echo install ok installed',
    ["apt-get"] = '#!/bin/sh\necho "apt-get $*" >> log',
    sudo = '#!/bin/sh\necho sudo >> log; exec "$@"',
    id = "#!/bin/sh\necho " .. user,
  }
  here.ok("mkdir bin && chmod +x * && ln -s $(command -v grep) $(command -v env) bin && mv id sudo " .. tools .. " bin")
  local result = here.ok(("PATH=$PWD/bin /bin/sh %s %s"):format(t.quote(t.root .. "/packaging/need.sh"), packages))
  return here.read "log", result.err
end

describe("make deps", function()
  it("installs only what is missing, with sudo only when it is not root", function()
    assert.is_nil((need(0, "present", "dpkg-query apt-get")))
    assert.matches(
      "^apt%-get [^\n]*update\napt%-get [^\n]*install absent\n$",
      (need(0, "present absent", "dpkg-query apt-get"))
    )
    assert.matches("^sudo\n.*sudo\n.*install absent\n$", (need(1000, "absent", "dpkg-query apt-get")))
  end)

  it("lists what is needed on other systems", function()
    local log, message = need(0, "absent", "")
    assert.is_nil(log)
    t.contains(message, "absent")
  end)
end)

describe("the search for lua-language-server", function()
  local function search(variables)
    local script = t.quote(t.root .. "/packaging/language_server.sh")
    return ("%s PATH=$PWD /bin/sh %s tools"):format(variables, script)
  end

  it("says how to get it, and fails without it only in CI", function()
    local here = t.folder()
    assert.equal("", here.fails(search "CI=", 0, "not checked", "install micromamba").out)
    here.fails(search "CI=true", 1, "install micromamba")
  end)

  it("falls back on the PATH if micromamba fails", function()
    local here = t.folder { micromamba = "#!/bin/sh\nexit 1", ["lua-language-server"] = "#!/bin/sh" }
    here.ok "chmod +x *"
    assert.equal(here.path .. "/lua-language-server\n", here.fails(search "CI=true", 0, "could not install").out)
  end)
end)
