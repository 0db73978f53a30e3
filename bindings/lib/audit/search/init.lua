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
---@field sample? Sample # the cell's trials, unless this audit stands for several cells
---@field full_length? integer # of the trials, if the search is cut to a shorter one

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
  if not worst.robustness then
    checker.meter:give_up(advice)
  elseif checker.meter.randomized then
    local name = format.visible(checker.meter.record.name)
    local pattern = "%s. As %s is randomized, each of its ratios is an estimate from %d runs"
    note = pattern:format(note, name, WorstCaseSearch.FINAL_RUNS)
  end
  return checker:conclude(worst, method, note)
end

---@param problem Problem
---@param how string
---@return string
local function search_note(problem, how)
  local side = problem.goal == "max" and "an upper bound on the least ratio" or "a lower bound on the worst case"
  return ("%s, from a search%s; not a proof"):format(side, how)
end

---@class Origin
---@field instances table[] # checked
---@field name string # for them, in the note
---@field seed integer
---@field steps? integer
---@field own_error? fun(instance: table): number

---Searches from these instances through the problem's `mutate`. Without one, it only checks them.
---@param checker Checker
---@param origin Origin
---@return hunch.Audit
function search.from(checker, origin)
  local problem = checker.problem
  local space = MutantSpace.new(problem, origin.instances, native.rng(origin.seed ~ 1), origin.own_error)
  local rightness = ""
  if not problem.perfect then
    rightness = ". Consistency is over instances whose error is 0"
  end
  if not problem.mutate then
    space.steps = 0
    local pattern = "only %s were checked; a search over such instances takes a hunch.problem with a mutate%s"
    return run(space, checker, "sampled", pattern:format(origin.name, rightness))
  end
  space.steps = origin.steps or space.steps
  checker.meter.hurried = true
  local note = search_note(problem, " through mutate that started from " .. origin.name)
  return run(space, checker, "search", note .. rightness)
end

---@param record Algorithm
---@param where string
---@param given any # the option `instance`
---@param settings table
---@param seed integer
---@return table[]
local function read_instances(record, where, given, settings, seed)
  if type(given) == "function" then
    local sample, rng = given, native.rng(seed)
    math.randomseed(seed)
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
    for key, value in pairs(settings) do
      if whole[key] ~= nil and not tables.equal(whole[key], value) then
        check.fail("%s: %s has another %s than the audit, and all instances share one", where, name, key)
      end
      whole[key] = value
    end
    instances[index] = algorithm.instance(record, where .. ": " .. name, whole)
  end
  return instances
end

---@param problem Problem
---@param where string
---@param options table
---@param settings table
---@return table # the settings, with the length, and `true` for each column to search
---@return string # those additions, in words
local function read_shape(problem, where, options, settings)
  local shape, words = tables.copy(settings), ""
  if problem.length then
    shape[problem.length] = check.whole(where, problem.length, options[problem.length], 1, MAX_LENGTH)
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
---@param settings table
---@param shape table # as `read_shape` gives it
---@param length integer
---@param rng hunch.Rng
---@return ListSpace? # with a few instances of that length, unless it is too great even for those
local function space_at_length(checker, settings, shape, length, rng)
  local problem = checker.problem
  if length > MAX_FULL_LENGTH then
    local pattern = "it makes up no instance with %s = %d, only up to %d, so just the trials were that long"
    checker.meter:skip("too_long", pattern:format(problem.length, length, MAX_FULL_LENGTH))
    return nil
  end
  local long_shape = tables.copy(shape)
  long_shape[problem.length] = length
  local space = ListSpace.new(problem, settings, long_shape, rng)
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
  local settings = instance.settings(problem, where, options)
  algorithm.admit(record, settings)
  local seed = check.seed(where, options.seed)
  local origin = { seed = seed }
  if options.steps ~= nil then
    origin.steps = check.whole(where, "steps", options.steps, 0, MAX_STEPS)
  end
  local checker = inquiry and inquiry.checker or Checker.new(record, seed, settings)
  if options.instance ~= nil then
    origin.instances = read_instances(record, where, options.instance, settings, seed)
    origin.name = "the given instances"
    return search.from(checker, origin)
  end

  local shape, words = read_shape(problem, where, options, settings)
  local space = ListSpace.new(problem, settings, shape, native.rng(seed ~ 1))
  if problem.mutate then
    origin.instances = general_starts(space)
    origin.name = "simple instances" .. words
    return search.from(checker, origin)
  end
  space.steps = origin.steps or space.steps
  checker.meter.hurried = true
  local full_length = inquiry and inquiry.full_length
  local longer = full_length and space_at_length(checker, settings, shape, full_length, space.rng)
  if longer then
    words = ("%s, and a few instances with %s = %d"):format(words, problem.length, full_length)
  end
  return run(space, checker, "search", search_note(problem, words), search.ONLY_NUMBERS, longer)
end

return search
