-- The instances of a problem of numbers, as a space to search: lists of one length, changed a value at a time.
local domains = require "lib.base.domains"
local errors = require "lib.base.errors"
local families = require "lib.audit.search.starts"
local instance = require "lib.model.instance"
local native = require "native"
local shrink = require "lib.audit.search.shrink"
local tables = require "lib.base.tables"

---What a problem knows of its own hard instances. Its record may have this as `worst_cases`, and the search then uses
---it beside the general starts and moves. `settings` has the length, and `true` for each column that is searched.
---Lists for other columns are ignored, and a missing one is flat.
---@class WorstCases
---@field starts? fun(settings: table): Lists[] # each has `actual`; without `predicted`, several are tried
---@field moves? fun(settings: table): Move[]

---@alias Move fun(lists: Lists, at: integer, rng: hunch.Rng) # changes the lists in place, at about item `at`

local LARGEST = 1e9
local LOWEST = { real = -LARGEST, positive = 1e-3, nonnegative = 0, whole = 0 }
local SPREADS = { 10 ^ -2.5, 10 ^ -1.5, 10 ^ -0.5, 10 ^ 0.5 } -- of the logarithm of a factor, from fine to coarse
local ACTUAL_SHARE = 0.6 -- of the moves on actual and predicted values
local COLUMN_SHARE = 0.4 -- of the general moves, if there are columns
local OWN_SHARE = 0.25 -- of all moves, if the problem has moves of its own
local WORK, FEWEST_STEPS, MOST_STEPS = 2000000, 50, 3000 -- the steps are WORK / length², within these limits
local FEW_VALUES, FEWEST_SHAPES = 30000, 3 -- a reduced space has FEW_VALUES / length shapes, and at least that many

---Each gives a new value for `list[at]`.
---@type (fun(list: number[], at: integer, other: number[], from: integer, rng: hunch.Rng): number)[]
local MOVES = {
  function(list, _, _, from) return list[from] end,
  function(_, at, other) return other[at] end,
  function(list, at, _, _, rng) return list[at] + 2 * rng:bernoulli(0.5) - 1 end,
}
for _, spread in ipairs(SPREADS) do
  table.insert(MOVES, function(list, at, _, _, rng) return list[at] * rng:lognormal(0, spread) end)
end

---@class ListSpace: Space
---@field private problem Problem
---@field private settings table
---@field private count integer
---@field private columns InstanceColumn[] # those that are searched
---@field private own_starts Lists[]
---@field private own_moves Move[]
---@field private most_shapes? integer # once it is reduced
local ListSpace = { climbers = 1, enough = math.huge }
ListSpace.__index = ListSpace

---@param problem Problem
---@param settings table
---@param options table # the same, with the length, and `true` for each column to search
---@param rng hunch.Rng
---@return ListSpace
function ListSpace.new(problem, settings, options, rng)
  local count = problem.length and options[problem.length] or 1
  local columns = {}
  for _, column in ipairs(problem.columns) do
    if options[column.name] then
      table.insert(columns, column)
    end
  end
  local own = problem.worst_cases or {}
  return setmetatable({
    problem = problem,
    settings = settings,
    count = count,
    columns = columns,
    own_starts = own.starts and own.starts(options) or {},
    own_moves = own.moves and own.moves(options) or {},
    rng = rng,
    steps = math.max(FEWEST_STEPS, math.min(MOST_STEPS, WORK // (count * count))),
  }, ListSpace)
end

---@param start Lists
---@return Lists # with just the columns that are searched
function ListSpace:completed(start)
  local lists = { actual = start.actual, predicted = start.predicted }
  for _, column in ipairs(self.columns) do
    local flat = domains.fits(column.domain, 0) and 0 or 1
    lists[column.name] = start[column.name] or native.vec(self.count, flat):totable()
  end
  return lists
end

---Leaves it only a few starts, and no steps, for a length that is too great to search.
function ListSpace:reduce()
  self.most_shapes = math.max(FEWEST_SHAPES, FEW_VALUES // self.count)
  self.own_starts = table.move(self.own_starts, 1, math.min(#self.own_starts, self.most_shapes), 1, {})
  self.steps = 0
end

---@return number[][]
function ListSpace:actuals()
  if self.most_shapes then
    return families.few(self.count, self.problem.domain, self.most_shapes)
  end
  return families.actual(self.count, self.problem.domain)
end

---@return Lists[] # which may have no predictions. Each general shape comes with flat columns, and with varied ones
function ListSpace:shapes()
  local shapes, actuals = {}, self:actuals()
  for _, actual in ipairs(actuals) do
    table.insert(shapes, self:completed { actual = actual })
  end
  if #self.columns > 0 then
    for _, actual in ipairs(actuals) do
      local shape = self:completed { actual = actual }
      for _, column in ipairs(self.columns) do
        local varied = actuals[self.rng:integer(1, #actuals)]
        if domains.try_list(varied, column.domain) then
          shape[column.name] = varied
        end
      end
      table.insert(shapes, shape)
    end
  end
  for _, start in ipairs(self.own_starts) do
    table.insert(shapes, self:completed(start))
  end
  return shapes
end

---@param right boolean # the predictions are to be
---@return Lists[]
function ListSpace:starts(right)
  local starts = {}
  for _, shape in ipairs(self:shapes()) do
    local predictions = { shape.predicted }
    if right then
      predictions = { shape.actual }
    elseif not shape.predicted then
      predictions = families.predicted(shape.actual)
    end
    for _, predicted in ipairs(predictions) do
      local start = tables.copy(shape)
      start.predicted = predicted
      table.insert(starts, start)
    end
  end
  return starts
end

---@param value number
---@param domain Domain
---@return number # the nearest that the search tries
local function within(value, domain)
  value = math.max(LOWEST[domain], math.min(LARGEST, value))
  return domain == "whole" and (value + 0.5) // 1 or value
end

---@param lists Lists
---@return number[] list # the one to change
---@return number[] other # one to take values from
---@return Domain
function ListSpace:pick(lists)
  local rng = self.rng
  if #self.columns > 0 and rng:bernoulli(COLUMN_SHARE) == 1 then
    local column = self.columns[rng:integer(1, #self.columns)]
    return lists[column.name], lists.actual, column.domain
  elseif rng:bernoulli(ACTUAL_SHARE) == 1 then
    return lists.actual, lists.predicted, self.problem.domain
  end
  return lists.predicted, lists.actual, "real"
end

---@param lists Lists
---@return Lists # with one small change
function ListSpace:neighbour(lists)
  local rng, count, changed = self.rng, self.count, {}
  for name, list in pairs(lists) do
    changed[name] = table.move(list, 1, count, 1, {})
  end
  local own_moves = self.own_moves
  if #own_moves > 0 and rng:bernoulli(OWN_SHARE) == 1 then
    own_moves[rng:integer(1, #own_moves)](changed, rng:integer(1, count), rng)
    return changed
  end
  local list, other, domain = self:pick(changed)
  local at = rng:integer(1, count)
  local from = rng:integer(1, count)
  local move = MOVES[rng:integer(1, #MOVES)]
  list[at] = within(move(list, at, other, from, rng), domain)
  return changed
end

---@param lists Lists
---@param right boolean # replace the prediction with the right one
---@return table? # a checked instance, unless a value is outside its domain
function ListSpace:build(lists, right)
  local problem = self.problem
  local actual = domains.try_list(lists.actual, problem.domain)
  if not actual then
    return nil
  end
  local made = instance.of(self.settings, actual, native.vec(lists.predicted))
  if not problem.length then
    made.actual, made.predicted = made.actual[1], made.predicted[1]
  end
  for _, column in ipairs(self.columns) do
    made[column.name] = domains.try_list(lists[column.name], column.domain)
    if not made[column.name] then
      return nil
    end
  end
  if right then
    made.predicted = problem.perfect and problem.perfect(made) or made.actual
    return instance.check(problem, problem.name .. " perfect", made)
  end
  return made
end

---@param checked table
---@param right boolean
---@param still_bad fun(checked: table, rounding: boolean): boolean
---@return table # a small and readable instance
function ListSpace:shrink(checked, right, still_bad)
  local lists = {}
  for _, name in ipairs(self.problem.list_keys) do
    local values = checked[name]
    if values then
      lists[name] = native.is_vec(values) and values:totable() or { values }
    end
  end
  local smallest = shrink(lists, function(each, rounding)
    local ok, bad = errors.attempt(function()
      local made = self:build(each, right)
      return made and still_bad(made, rounding)
    end)
    return ok and bad -- an algorithm may refuse an instance that has become too small for it
  end)
  return self:build(smallest, right)
end

return ListSpace
