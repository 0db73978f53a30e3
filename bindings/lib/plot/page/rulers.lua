-- The ticks and labels beside an axis, and the room that they take. Lengths are in ems.
local scale = require "lib.plot.page.scale"
local text = require "lib.plot.text"
local ticks = require "lib.plot.page.ticks"

local rulers = {}

---@class Ruler
---@field ticks Tick[]
---@field depth number # away from the axis
---@field before number # how far the labels reach past the low end of the axis
---@field after number # and past the high end
---@field angle? integer # of labels that are turned
---@field thinned? boolean # some categories have no label, and a reader cannot guess them

rulers.LINE = 1.25 -- from one line of text to the next

local NUMBER_GAP = 1.1 -- between numbers side by side
local NAME_GAP = 0.5
local NUMBER_ROOM = 1.7 -- for numbers one above another
local LONG_NAME, MAX_NAME_LINES = 14, 5 -- a shorter name is slanted rather than broken
local MOST_STRETCH, ROUNDER = 1.7, 0.4 -- labels may be this much farther apart, to be so many characters shorter
local MAX_SEARCHED = 500
local SLANT = 35 -- degrees

---@param categories string[]
---@param least integer
---@return integer first # of the categories to label, such as 0.2, 0.4, ... and not 0.05, 0.25, ...
---@return integer stride
local function roundest(categories, least)
  local best = { first = 1, stride = least, characters = math.huge }
  for stride = least, math.floor(least * MOST_STRETCH) do
    for first = 1, math.min(stride, #categories - stride) do
      local characters, count = 0, 0
      for place = first, #categories, stride do
        characters = characters + #categories[place]:match "^(.-)0*$"
        count = count + 1
      end
      if characters / count < best.characters - ROUNDER then
        best = { first = first, stride = stride, characters = characters / count }
      end
    end
  end
  return best.first, best.stride
end

---@param axis Scale
---@param length number
---@param room number # that each label needs
---@return Ruler
local function of_categories(axis, length, room)
  local first, stride = 1, math.max(1, math.ceil(room * #axis.categories / length))
  if axis.ordered and stride > 1 and #axis.categories <= MAX_SEARCHED then
    first, stride = roundest(axis.categories, stride)
  end
  local ruler = { ticks = {}, depth = 0, before = 0, after = 0, thinned = stride > 1 and not axis.ordered }
  for place = first, #axis.categories, stride do
    table.insert(ruler.ticks, { value = place, label = axis.categories[place] })
  end
  return ruler
end

---@param axis Scale
---@param length number
---@return Ruler
function rulers.upright(axis, length)
  local ruler
  if axis.categories then
    ruler = of_categories(axis, length, 1)
  else
    ruler = { ticks = ticks(axis, length, function() return NUMBER_ROOM end), depth = 0, before = 0, after = 0 }
  end
  for _, tick in ipairs(ruler.ticks) do
    ruler.depth = math.max(ruler.depth, text.ems(tick.label))
  end
  return ruler
end

---@param axis Scale
---@param length number
---@return Ruler # for names that do not fit side by side
local function slanted(axis, length)
  local angle = SLANT
  if length / #axis.categories < rulers.LINE / math.sin(math.rad(SLANT)) then
    angle = 90
  end
  local sine, cosine = math.sin(math.rad(angle)), math.cos(math.rad(angle))
  local ruler = of_categories(axis, length, 1 / sine)
  ruler.angle = angle
  for _, tick in ipairs(ruler.ticks) do
    local width = text.ems(tick.label)
    ruler.depth = math.max(ruler.depth, width * sine + rulers.LINE * cosine)
    ruler.before = math.max(ruler.before, width * cosine - scale.position(axis, tick.value) * length)
  end
  return ruler
end

---@param axis Scale
---@param length number
---@return Ruler? # for names side by side, in a few lines each; nil if they do not fit
local function stacked(axis, length)
  local room = length / #axis.categories - NAME_GAP
  local most_lines = text.widest(axis.categories, text.ems) > LONG_NAME and MAX_NAME_LINES or 1
  local ruler = { ticks = {}, depth = 0, before = 0, after = 0 }
  for place, label in ipairs(axis.categories) do
    local lines = text.wrap(label, room, text.ems)
    if #lines > most_lines or text.widest_word(label, text.ems) > room then
      return nil
    end
    ruler.ticks[place] = { value = place, label = label, lines = lines }
    ruler.depth = math.max(ruler.depth, #lines * rulers.LINE)
  end
  return ruler
end

---@param axis Scale
---@param length number
---@return Ruler
function rulers.level(axis, length)
  local ruler
  if not axis.categories then
    ruler = { ticks = ticks(axis, length, function(label) return text.ems(label) + NUMBER_GAP end) }
  elseif axis.ordered then
    ruler = of_categories(axis, length, text.widest(axis.categories, text.ems) + NAME_GAP)
  else
    return stacked(axis, length) or slanted(axis, length)
  end
  ruler.depth = rulers.LINE
  ruler.before, ruler.after = 0, 0
  for _, tick in ipairs(ruler.ticks) do
    local at, half = scale.position(axis, tick.value) * length, text.ems(tick.label) / 2
    ruler.before = math.max(ruler.before, half - at)
    ruler.after = math.max(ruler.after, at + half - length)
  end
  return ruler
end

return rulers
