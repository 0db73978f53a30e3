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
