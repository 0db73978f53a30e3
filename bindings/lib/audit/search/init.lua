-- The audit of a problem that has no exact one: it chooses where to search, and says what was covered.
local Checker = require "lib.audit.claims.checker"
local WorstCaseSearch = require "lib.audit.search.worst_cases"
local ListSpace = require "lib.audit.search.list_space"
local MutantSpace = require "lib.audit.search.mutant_space"
local algorithm = require "lib.model.algorithm"
local check = require "lib.base.check"
local format = require "lib.base.format"
local instance = require "lib.model.instance"
local native = require "native"
local tables = require "lib.base.tables"

local search = {}

local MAX_LENGTH = 10000
local MAX_FULL_LENGTH = 100000
local MAX_STEPS = 100000000
local SAMPLED_STARTS = 200 -- from an `instance` function

---What `hunch audit` adds to the arguments of a problem's `audit`.
---@class Inquiry
---@field checker Checker # which has the verdict afterwards
---@field sample? CellSample # the cell's trials, unless this audit stands for several cells
---@field search_length? integer # if the search is cut to less than the length in the options

search.ONLY_NUMBERS = "The audit tried numbers as predictions. For another shape, give it `instance = { ... }`"

---@param space Space
---@param checker Checker
---@param method hunch.AuditMethod
---@param note string
---@param advice? string # for when the algorithm fails everywhere
---@param longer? Space # of which only the starts are tried
---@return hunch.Audit
local function run(space, checker, method, note, advice, longer)
  local worst = WorstCaseSearch.run(space, checker, longer)
  if checker.meter.randomized then
    local name = format.visible(checker.meter.record.name)
    local pattern = "%s. As %s is randomized, each of its ratios is an estimate from %d runs"
    note = pattern:format(note, name, WorstCaseSearch.FINAL_RUNS)
  end
  return checker:conclude(worst, method, note, advice)
end

---@param problem Problem
---@param how string
---@return string
local function search_note(problem, how)
  local side = problem.goal == "max" and "an upper bound on the least ratio" or "a lower bound on the worst case"
  return ("%s, from a search%s; not a proof"):format(side, how)
end

---Searches from these instances through the problem's `mutate`. Without one, it only checks them.
---@param checker Checker
---@param instances table[] # checked
---@param name string # for them, in the note
---@param steps? integer
---@param own_error? fun(instance: table): number
---@return hunch.Audit
function search.from(checker, instances, name, steps, own_error)
  local problem = checker.problem
  local space = MutantSpace.new(problem, instances, native.rng(checker.seed ~ 1), own_error)
  local rightness = ""
  if not problem.perfect then
    rightness = ". Consistency is over instances whose error is 0"
  end
  if not problem.mutate then
    space.steps = 0
    local pattern = "only %s were checked; a search over such instances takes a hunch.problem with a mutate%s"
    return run(space, checker, "sampled", pattern:format(name, rightness))
  end
  space.steps = steps or space.steps
  checker.meter.hurried = true
  local note = search_note(problem, " through mutate that started from " .. name)
  return run(space, checker, "search", note .. rightness)
end

---@param checker Checker
---@param where string
---@param given any # the option `instance`
---@return table[]
local function read_instances(checker, where, given)
  if type(given) == "function" then
    local sample, rng = given, native.rng(checker.seed)
    math.randomseed(checker.seed)
    given = {}
    for index = 1, SAMPLED_STARTS do
      given[index] = tables.deep_copy(check.type(where, "what instance returns", sample(rng), "table"))
    end
  end
  local is_list = type(given) == "table" and given[1] ~= nil
  check.that(is_list, where, "instance", "a function(rng), or a list of instances in braces", given)
  local instances = {}
  for index, each in ipairs(check.array(where, "instance", given)) do
    local name = ("instance[%d]"):format(index)
    local whole = tables.copy(check.type(where, name, each, "table"))
    for key, value in pairs(checker.settings) do
      if whole[key] ~= nil and not tables.equal(whole[key], value) then
        check.fail("%s: %s has another %s than the audit, and all instances share one", where, name, key)
      end
      whole[key] = value
    end
    instances[index] = algorithm.instance(checker.meter.record, where .. ": " .. name, whole)
  end
  return instances
end

---@param checker Checker
---@param where string
---@param options table
---@param length? integer # in place of theirs
---@return table # the settings, with the length, and `true` for each column to search
---@return string # those additions, in words
local function read_shape(checker, where, options, length)
  local problem, shape, words = checker.problem, tables.copy(checker.settings), ""
  if problem.length then
    shape[problem.length] = length or check.whole(where, problem.length, options[problem.length], 1, MAX_LENGTH)
    words = (" with %s = %d"):format(problem.length, shape[problem.length])
  end
  for _, column in ipairs(problem.columns) do
    check.optional(where, options, "boolean", column.name)
    if options[column.name] then
      shape[column.name] = true
      words = ("%s, any %s"):format(words, column.name)
    end
  end
  return shape, words
end

---@param space ListSpace
---@return table[] # its starting instances
local function general_starts(space)
  local instances = {}
  for index, lists in ipairs(space:starts(false)) do
    instances[index] = space:build(lists, false)
  end
  return instances
end

---@param checker Checker
---@param shape table # as `read_shape` gives it
---@param length integer
---@param rng hunch.Rng
---@return ListSpace? # with a few instances of that length, unless it is too great even for those
local function space_at_length(checker, shape, length, rng)
  local problem = checker.problem
  if length > MAX_FULL_LENGTH then
    local pattern = "it makes up no instance with %s = %d, only up to %d, so just the trials were that long"
    checker.meter:skip("too_long", pattern:format(problem.length, length, MAX_FULL_LENGTH))
    return nil
  end
  local long_shape = tables.copy(shape)
  long_shape[problem.length] = length
  local space = ListSpace.new(problem, checker.settings, long_shape, rng)
  space:reduce()
  return space
end

---@param record Algorithm
---@param where string
---@param options any
---@param inquiry? Inquiry
---@return hunch.Audit
function search.audit(record, where, options, inquiry)
  local problem = record.problem
  if problem.domain == "any" and (options == nil or (type(options) == "table" and options.instance == nil)) then
    check.fail(
      '%s: with domain = "any" the audit cannot make up instances; give it some to start from, '
        .. "as instance = { ... } or instance = function(rng), or use `hunch audit` on an experiment",
      where
    )
  end
  local keys = instance.keys(problem, "seed", "steps", "instance", problem.length)
  for _, column in ipairs(problem.columns) do
    table.insert(keys, column.name)
  end
  check.keys(where, options, keys)
  inquiry = inquiry or { checker = Checker.of_options(record, where, options) }
  local checker = inquiry.checker
  local steps = options.steps ~= nil and check.whole(where, "steps", options.steps, 0, MAX_STEPS) or nil
  if options.instance ~= nil then
    return search.from(checker, read_instances(checker, where, options.instance), "the given instances", steps)
  end

  local shape, words = read_shape(checker, where, options, inquiry.search_length)
  local space = ListSpace.new(problem, checker.settings, shape, native.rng(checker.seed ~ 1))
  if problem.mutate then
    return search.from(checker, general_starts(space), "simple instances" .. words, steps)
  end
  space.steps = steps or space.steps
  checker.meter.hurried = true
  local longer = inquiry.search_length and space_at_length(checker, shape, options[problem.length], space.rng)
  if longer then
    words = ("%s, and a few instances with %s = %d"):format(words, problem.length, options[problem.length])
  end
  return run(space, checker, "search", search_note(problem, words), search.ONLY_NUMBERS, longer)
end

return search
