-- How many CPUs this process can keep busy: those that it may run on, within the quotas of its control groups.
local files = require "lib.base.files"
local limits = require "lib.base.limits"
local native = require "native"

local cpus = {}

---@param list string # with commas
---@return boolean
local function names_cpu(list)
  return ("," .. list .. ","):find ",cpu," ~= nil
end

---@param field string # of mountinfo, which writes a space as \040
---@return string # the path, with no slash at its end
local function mount_path(field)
  local path = field:gsub("\\([0-3][0-7][0-7])", function(octal) return string.char(tonumber(octal, 8)) end)
  return (path:gsub("/$", ""))
end

---@return { cgroup: string?, cgroup2: string? } # the group of this process, by the type of its file system
local function own_groups()
  local groups = {}
  for controllers, path in (files.read "/proc/self/cgroup" or ""):gmatch "%d+:([^:\n]*):([^\n]*)" do
    if controllers == "" then
      groups.cgroup2 = path
    elseif names_cpu(controllers) then
      groups.cgroup = path
    end
  end
  return groups
end

---@param folder string # of one group
---@return number # in CPUs; infinite if it has no quota
local function quota_in(folder)
  local setting = files.read(folder .. "/cpu.max")
  if not setting then
    local quota = files.read(folder .. "/cpu.cfs_quota_us") or ""
    setting = quota .. " " .. (files.read(folder .. "/cpu.cfs_period_us") or "")
  end
  local quota, period = setting:match "^([1-9]%d*)%s+([1-9]%d*)"
  return quota and tonumber(quota) / tonumber(period) or math.huge
end

---@param mount string # where a part of the tree of groups can be seen
---@param root string # the group at the top of that part
---@param group string
---@return number # the least quota from there down to the group
local function quota_along(mount, root, group)
  if (group .. "/"):sub(1, #root + 1) ~= root .. "/" then
    return math.huge
  end
  local folder = mount
  local least = quota_in(folder)
  for name in group:sub(#root + 1):gmatch "[^/]+" do
    folder = folder .. "/" .. name
    least = math.min(least, quota_in(folder))
  end
  return least
end

---@return integer # the default number of workers. A part of a CPU counts as one
function cpus.usable()
  local groups = own_groups()
  local count = math.min(native.cpus(), limits.workers)
  for line in (files.read "/proc/self/mountinfo" or ""):gmatch "[^\n]+" do
    local root, mount, kind, options = line:match "^%S+ %S+ %S+ (%S+) (%S+) .- %- (cgroup2?) %S+ (%S+)"
    if groups[kind] and (kind == "cgroup2" or names_cpu(options)) then
      count = math.min(count, quota_along(mount_path(mount), mount_path(root), groups[kind]))
    end
  end
  return math.ceil(count)
end

return cpus
