-- What a figure shows, apart from how it is drawn.
local check = require "lib.base.check"
local domains = require "lib.base.domains"

local chart = {}

---@class Curve
---@field name string
---@field x number[]
---@field y number[]
---@field low? number[] # with `high`, a band round the curve
---@field high? number[]
---@field style? "line"|"points"

---@class Panel
---@field title? string
---@field curves Curve[]

---@class Chart
---@field panels Panel[]
---@field categories? string[] # names for x = 1, 2, ...
---@field title? string
---@field xlabel? string
---@field ylabel? string
---@field logx? boolean
---@field logy? boolean
---@field xrange? number[]
---@field yrange? number[]

local OPTIONS = { "title", "xlabel", "ylabel", "logx", "logy", "xrange", "yrange" }

---Checks and copies the options that every figure has.
---@param where string
---@param spec any
---@param ... string # other keys that `spec` may have
---@return table
function chart.options(where, spec, ...)
  check.keys(where, spec, table.move(OPTIONS, 1, #OPTIONS, select("#", ...) + 1, { ... }))
  check.optional(where, spec, "boolean", "logx", "logy")
  local options = { logx = spec.logx, logy = spec.logy }
  for _, key in ipairs { "title", "xlabel", "ylabel" } do
    options[key] = spec[key] ~= nil and (spec[key] == "" and "" or check.text(where, key, spec[key])) or nil
  end
  for _, axis in ipairs { "x", "y" } do
    local key = axis .. "range"
    local range = spec[key] ~= nil and domains.list(where, key, spec[key], spec["log" .. axis] and "positive" or "real")
    if range then
      check.that(#range == 2 and range[1] < range[2], where, key, "{ low, high }", spec[key])
      options[key] = range:totable()
    end
  end
  return options
end

---@param where string
---@param list any
---@return Curve[]
function chart.curves(where, list)
  local curves = {}
  for index, spec in ipairs(check.array(where, "curves", list)) do
    local here = ("%s: curves[%d]"):format(where, index)
    check.keys(here, spec, { "name", "x", "y", "style" })
    local x, y = domains.list(here, "x", spec.x, "real"), domains.list(here, "y", spec.y, "real")
    if #x ~= #y or #x == 0 then
      check.fail("%s: x and y must be of one length, and not empty; got %d and %d", here, #x, #y)
    end
    curves[index] = {
      name = check.text(here, "name", spec.name),
      x = x:totable(),
      y = y:totable(),
      style = spec.style ~= nil and check.choice(here, "style", spec.style, { "line", "points" }) or nil,
    }
  end
  return curves
end

---@param options table
---@param panels Panel[]
---@return Chart
function chart.new(options, panels)
  local made = { panels = panels }
  for _, key in ipairs(OPTIONS) do
    made[key] = options[key]
  end
  return made
end

return chart
