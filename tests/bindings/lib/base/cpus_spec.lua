local t = require "support.helpers"

local V2 = "30 22 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"

-- The default number of workers on a machine of 16 CPUs that has only these files.
local function usable(system)
  local modules = {
    native = { cpus = function() return 16 end },
    ["lib.base.limits"] = { workers = 1024 },
    ["lib.base.files"] = { read = function(path) return system[path] end },
  }
  local globals = setmetatable({ require = function(name) return modules[name] end }, { __index = _G })
  return assert(loadfile(t.root .. "/bindings/lib/base/cpus.lua", "t", globals))().usable()
end

local function nested(outer, inner)
  return usable {
    ["/proc/self/cgroup"] = "0::/pod/box\n",
    ["/proc/self/mountinfo"] = V2,
    ["/sys/fs/cgroup/pod/cpu.max"] = outer .. " 100000\n",
    ["/sys/fs/cgroup/pod/box/cpu.max"] = inner .. " 100000\n",
  }
end

describe("the default number of workers", function()
  it("is every CPU where no quota is lower", function()
    assert.same({ 16, 16, 16 }, { usable {}, nested("max", "max"), nested("max", 6400000) })
  end)

  it("is the least quota of the nested groups, rounded up", function()
    assert.same({ 2, 3, 1 }, { nested(200000, 800000), nested("max", 250000), nested(1000, "max") })
    assert.equal("integer", math.type(nested(200000, "max")))
  end)

  it("follows a container's own group", function()
    local system = { ["/proc/self/cgroup"] = "0::/\n", ["/proc/self/mountinfo"] = V2 }
    system["/sys/fs/cgroup/cpu.max"] = "200000 50000\n"
    assert.equal(4, usable(system))
  end)

  it("follows cgroup v1, where only a part of the tree is mounted", function()
    local system = {
      ["/proc/self/cgroup"] = "4:cpu,cpuacct:/docker/a/job\n3:cpuset:/other\n0::/\n",
      ["/proc/self/mountinfo"] = "32 31 0:29 /docker/a /my\\040groups rw - cgroup cgroup rw,cpu,cpuacct\n"
        .. "33 31 0:29 /docker/b /other rw - cgroup cgroup rw,cpu,cpuacct\n",
      ["/my groups/cpu.cfs_quota_us"] = "-1\n",
      ["/my groups/cpu.cfs_period_us"] = "100000\n",
      ["/my groups/job/cpu.cfs_quota_us"] = "300000\n",
      ["/my groups/job/cpu.cfs_period_us"] = "100000\n",
      ["/other/cpu.cfs_quota_us"] = "100000\n",
      ["/other/cpu.cfs_period_us"] = "100000\n",
    }
    assert.equal(3, usable(system))
  end)
end)
