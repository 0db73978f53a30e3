-- What is special about the output of Slurm's sacct.
local header = require "readers.header"

local sacct = { NAMES = { "elapsed", "elapsedraw", "timelimit", "timelimitraw" } }

---@param layout Layout
---@param ... string
---@return integer? # the field with the first of these names that the header has
local function field_named(layout, ...)
  for _, wanted in ipairs { ... } do
    for field, name in ipairs(layout.names) do
      if name:lower() == wanted then
        return field
      end
    end
  end
end

---@param records Record[]
---@return boolean # whether most of them have several cells, one of them a duration
function sacct.has_durations(records)
  local count = 0
  for _, record in ipairs(records) do
    local line = #record > 1 and "|" .. table.concat(record, "|") .. "|" or ""
    count = count + (line:find '[|"-]%d%d:%d%d:%d%d"?|' and 1 or 0)
  end
  return count * 2 > #records
end

---@param layout Layout
---@param records Record[]
---@return boolean
function sacct.fits(layout, records)
  local elapsed, limit = field_named(layout, "elapsed", "elapsedraw"), field_named(layout, "timelimit", "timelimitraw")
  if layout.delimiter ~= "|" then
    return elapsed ~= nil and limit ~= nil
  end
  return elapsed ~= nil or limit ~= nil or (#layout.names == 0 and sacct.has_durations(records))
end

---@param layout Layout
---@param records Record[]
---@param head? Record
function sacct.apply(layout, records, head)
  layout.format, layout.narrower, layout.markers = "sacct", false, true
  layout.width = head and #head or header.common_width(records, rawlen)
  if not layout.quoting then
    layout.elastic = not head and layout.width or field_named(layout, "jobname", "comment", "submitline", "workdir")
  end
  layout.job_id = field_named(layout, "jobid", "jobidraw")
  if not head and records[#records // 2 + 1][1]:find "^%d[%d_+]*%.?%w*$" then
    layout.job_id = 1
  end
  layout.minutes = field_named(layout, "timelimitraw")
  layout.roles.actual = field_named(layout, "elapsed", "elapsedraw")
  layout.roles.predicted = field_named(layout, "timelimit", "timelimitraw")
end

return sacct
