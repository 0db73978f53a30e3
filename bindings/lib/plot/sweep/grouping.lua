-- Sorts rows into panels and curves. Each value of a swept key has a panel, unless the curves run along that key,
-- or it is `curves_by`, which gives each value a curve.
local parts = require "lib.plot.sweep.parts"
local tables = require "lib.base.tables"

---@class GroupedCurve: Curve
---@field rows integer[] # the numbers of those that it shows
---@field algorithm? string # its name without the value of `curves_by`, if that was added

---@param panels Panel[]
---@return table<string, boolean> # by algorithm: whether it has several curves in a panel, and they never differ
local function find_repeated(panels)
  local is_repeated = {}
  for _, panel in ipairs(panels) do
    local firsts = {}
    for _, curve in ipairs(panel.curves --[[@as GroupedCurve[] ]]) do
      local algorithm, points = curve.algorithm, { curve.x, curve.y, curve.intervals }
      if algorithm and firsts[algorithm] then
        is_repeated[algorithm] = is_repeated[algorithm] ~= false and tables.equal(firsts[algorithm], points)
      elseif algorithm then
        firsts[algorithm] = points
      end
    end
  end
  return is_repeated
end

---Leaves one curve of an algorithm to which `curves_by` makes no difference.
---@param panels Panel[]
local function drop_repeats(panels)
  local is_repeated = find_repeated(panels)
  for _, panel in ipairs(panels) do
    local kept, seen = {}, {}
    for _, curve in ipairs(panel.curves --[[@as GroupedCurve[] ]]) do
      if not is_repeated[curve.algorithm] then
        table.insert(kept, curve)
      elseif not seen[curve.algorithm] then
        seen[curve.algorithm] = true
        curve.name = curve.algorithm
        table.insert(kept, curve)
      end
    end
    panel.curves = kept
  end
end

---@param plan Plan
---@param rows hunch.Row[]
---@param fill fun(curve: GroupedCurve) # gives a curve its points
---@param line? { along: Axis? } # if rows of one name in a panel share a curve; otherwise each row has its own
---@return Panel[]
return function(plan, rows, fill, line)
  local by, along = parts.axis_named(plan.axes, plan.plot.curves_by), line and line.along
  local panel_keys = parts.without(parts.without(plan.axes, along), by)
  local name_of = parts.namer(rows, parts.without(line and { along } or plan.axes, by))
  local without_value = parts.namer(rows, { by })
  local panels, named = {}, {}
  local panel_of = parts.panel_finder(panels)
  for number, row in ipairs(rows) do
    local panel = panel_of(parts.settings(panel_keys, row))
    local curve = { name = name_of(row), x = {}, y = {}, intervals = { x = {}, y = {} }, rows = { number } }
    if by and without_value(row) == row.algorithm then
      curve.algorithm = curve.name
      curve.name = curve.name .. ", " .. parts.settings({ by }, row)[1]
    end
    named[panel] = named[panel] or {}
    if line and named[panel][curve.name] then
      table.insert(named[panel][curve.name].rows, number)
    else
      named[panel][curve.name] = curve
      table.insert(panel.curves, curve)
    end
  end
  for _, panel in ipairs(panels) do
    for _, curve in ipairs(panel.curves) do
      fill(curve)
    end
  end
  drop_repeats(panels)
  return panels
end
