-- How the cells of one run lie among those of another, whose sweep may have further values. A cell's results do not
-- depend on its place, so its work serves both. A parameter that is not swept counts as a sweep of one value.
local json = require "lib.base.json"

local sweeps = {}

---@param run Stored
---@param key string
---@return string[] # its values as the store has them; none if the run has no such key
local function values_of(run, key)
  local texts = {}
  for index, value in ipairs(run.manifest.sweep[key] or { run.manifest.params[key] }) do
    texts[index] = json.encode { value }
  end
  return texts
end

---@param list string[]
---@return table<string, integer> # the first place of each
local function places_in(list)
  local places = {}
  for index, text in ipairs(list) do
    places[text] = places[text] or index
  end
  return places
end

---@param old Stored
---@param new Stored
---@return boolean # whether they sweep the same values in the same order
function sweeps.are_same(old, new)
  return json.encode(old.plan.axes) == json.encode(new.plan.axes)
end

---@param old Stored
---@param new Stored
---@param key string
---@return boolean # whether the old run has this key, and the new one has all its values
function sweeps.keeps(old, new, key)
  local values, places = values_of(old, key), places_in(values_of(new, key))
  for _, text in ipairs(values) do
    if not places[text] then
      return false
    end
  end
  return #values > 0
end

---@param old Stored
---@return table<string, integer> # for each swept key, the cells from one of its values to the next
local function strides_of(old)
  local strides, stride = {}, 1
  for index = #old.plan.axes, 1, -1 do
    local axis = old.plan.axes[index]
    strides[axis.key] = stride
    stride = stride * #axis.values
  end
  return strides
end

---@param old Stored
---@param new Stored # which keeps every key of the old
---@return table<integer, integer> # for each new cell that the old run has too, its number there
function sweeps.old_cells(old, new)
  local strides = strides_of(old)
  local cells = { 1 } -- in the grid of the axes so far
  for _, axis in ipairs(new.plan.axes) do
    local old_values, new_values = values_of(old, axis.key), values_of(new, axis.key)
    local places = places_in(old_values)
    local longer = {}
    for index, text in ipairs(new_values) do
      local place = old_values[index] == text and index or places[text] -- a value may stand twice
      if place then
        for cell, old_cell in pairs(cells) do
          longer[(cell - 1) * #new_values + index] = old_cell + (place - 1) * (strides[axis.key] or 0)
        end
      end
    end
    cells = longer
  end
  return cells
end

return sweeps
