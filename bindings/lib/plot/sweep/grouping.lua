-- Sorts rows into panels and curves. Each value of a swept key has a panel, unless the curves run along that key,
-- or it is `curves_by`, which gives each value a curve.
local parts = require "lib.plot.sweep.parts"
local tables = require "lib.base.tables"

---@class Grouping
---@field private panels Panel[]
---@field private panel_keys Axis[]
---@field private by? Axis
---@field private panel_of fun(words: string[]): Panel
---@field private name_of fun(row: hunch.Row): string
---@field private without_value fun(row: hunch.Row): string # the algorithm's name, with `by` in place of its value
---@field private algorithms table<string, string> # by the name of a curve that has a value added to it
local Grouping = {}
Grouping.__index = Grouping

---@param panels Panel[] # to add to
---@param plan Plan
---@param rows hunch.Row[]
---@param generic Axis[] # keys whose values an algorithm's name should not show
---@param along? Axis
---@return Grouping
function Grouping.new(panels, plan, rows, generic, along)
  local by = parts.axis_named(plan.axes, plan.plot.curves_by)
  return setmetatable({
    panels = panels,
    panel_keys = parts.without(parts.without(plan.axes, along), by),
    by = by,
    panel_of = parts.panel_finder(panels),
    name_of = parts.namer(rows, parts.without(generic, by)),
    without_value = parts.namer(rows, { by }),
    algorithms = {},
  }, Grouping)
end

---@param row hunch.Row
---@return Panel # which it adds at first
---@return string # the name of the row's curve
function Grouping:place(row)
  local panel, name = self.panel_of(parts.settings(self.panel_keys, row)), self.name_of(row)
  if not self.by or self.without_value(row) ~= row.algorithm then
    return panel, name
  end
  local with_value = name .. ", " .. parts.settings({ self.by }, row)[1]
  self.algorithms[with_value] = name
  return panel, with_value
end

---@return table<string, boolean> # by algorithm: whether it has several curves in a panel, and they never differ
function Grouping:find_repeated()
  local is_repeated = {}
  for _, panel in ipairs(self.panels) do
    local firsts = {}
    for _, curve in ipairs(panel.curves) do
      local algorithm = self.algorithms[curve.name]
      local points = { curve.x, curve.y, curve.intervals }
      if firsts[algorithm] then
        is_repeated[algorithm] = is_repeated[algorithm] ~= false and tables.equal(firsts[algorithm], points)
      elseif algorithm then
        firsts[algorithm] = points
      end
    end
  end
  return is_repeated
end

---Leaves one curve of an algorithm to which `curves_by` makes no difference. Call it once the curves are filled.
function Grouping:drop_repeats()
  local is_repeated = self:find_repeated()
  for _, panel in ipairs(self.panels) do
    local kept, seen = {}, {}
    for _, curve in ipairs(panel.curves) do
      local algorithm = self.algorithms[curve.name]
      if not is_repeated[algorithm] then
        table.insert(kept, curve)
      elseif not seen[algorithm] then
        seen[algorithm] = true
        curve.name = algorithm
        table.insert(kept, curve)
      end
    end
    panel.curves = kept
  end
end

return Grouping
