-- Where a scenario's values come from. A source fills one side (actual or predicted) of a batch.
local check = require "lib.base.check"
local domains = require "lib.base.domains"
local instance = require "lib.model.instance"
local native = require "native"
local noise = require "lib.model.noise"

local source = {}

---@class Source
---@field fill fun(batch: Batch, rng: hunch.Rng)
---@field place string
---@field scripted? boolean # it runs the user's code
---@field unchecked? boolean # what it gives may lie outside the domain
---@field rows? integer # fixed data: the trials that it holds
---@field width? integer # the length of each instance's list, if that is known beforehand
---@field data? hunch.vec # fixed data of one width, trial after trial
---@field lists? hunch.vec[] # fixed data of several instances
---@field dist? hunch.Dist
---@field model? Model

---Sets a side of a batch of one trial, whose length was not known beforehand.
---@param batch Batch
---@param side "actual"|"predicted"
---@param list hunch.vec
local function adopt(batch, side, list)
  if side == "actual" and #list ~= #batch.actual then
    batch.width, batch.actual, batch.predicted = #list, native.vec(#list), native.vec(#list)
  end
  instance.same_length("scenario", batch.actual, list)
  native.put(batch[side], 0, list)
end

---@param problem Problem
---@param where string
---@param side "actual"|"predicted"
---@param data number|hunch.List|hunch.List[]
---@return Source
local function fixed(problem, where, side, data)
  local domain, made = side == "actual" and problem.domain or "real", { place = native.place() }
  if problem.length and type(data) == "table" and domains.is_list(data[1]) then
    local lists = {}
    for index, list in ipairs(check.array(where, side, data)) do
      lists[index] = native.vec(domains.list(where, ("%s[%d]"):format(side, index), list, domain))
    end
    made.rows, made.lists = #lists, lists
    made.fill = function(batch) adopt(batch, side, lists[batch.first % #lists + 1]) end
    return made
  elseif type(data) == "number" and not problem.length then
    data = { domains.number(where, side, data, domain) }
  end
  made.data = native.vec(domains.list(where, side, data, domain))
  if #made.data == 0 then
    check.fail("%s: %s is empty; give it at least one value", where, side)
  end
  made.rows, made.width = problem.length and 1 or #made.data, problem.length and #made.data or 1
  made.fill = function(batch)
    if batch.width ~= made.width then
      instance.same_length(where, batch.actual, made.data)
    end
    native.cycle(batch[side], problem.length and 0 or batch.first, made.data)
  end
  return made
end

---@param problem Problem
---@param where string
---@param d hunch.Dist
---@return Source
local function drawn(problem, where, d)
  local about = native.dist_about(d)
  local fits = about.sampler or problem.domain == "real"
  if not fits and problem.domain == "whole" then
    fits = about.lowest >= 0 and about.whole
  elseif not fits then -- a continuous distribution may start at 0, since it never gives that
    fits = about.lowest > 0 or (about.lowest == 0 and about.highest > 0 and not about.whole)
  end
  if not fits then
    check.fail(
      "%s: each actual value must be %s, but %s can give others; choose another distribution, or "
        .. "round or clamp its draws in a function(rng)",
      where,
      domains.rules[problem.domain],
      tostring(d)
    )
  end
  local draw, scripted = noise.filler(d)
  return {
    dist = d,
    scripted = scripted,
    place = native.place(),
    unchecked = scripted or about.highest == math.huge or problem.domain == "positive" and about.lowest == 0,
    fill = function(batch, rng) draw(batch.actual, rng, batch.cursor) end,
  }
end

---@param callback function
---@param name string
---@param result any
---@param domain Domain
---@param width? integer
---@return hunch.vec
local function returned_list(callback, name, result, domain, width)
  local list, fault = domains.try_list(result, domain)
  if fault then
    check.blame(callback, "%s%s", name, fault)
  elseif width and #list ~= width then
    check.blame(callback, "%s must be of length %d, got %d", name, width, #list)
  end
  return list
end

---@param problem Problem
---@param callback fun(rng: hunch.Rng): any
---@param width? integer
---@return Source
local function called(problem, callback, width)
  ---@type fun(batch: Batch, rng: hunch.Rng)
  local function fill(batch, rng)
    if problem.length then
      local name = "the actual function's result"
      return adopt(batch, "actual", returned_list(callback, name, callback(rng), problem.domain, width))
    end
    local bad, result = native.map(batch.actual, batch.cursor, callback, rng)
    if bad then
      check.blame(
        callback,
        "the actual function must return %s, got %s",
        domains.rules[problem.domain],
        native.describe(result)
      )
    end
  end
  return { scripted = true, unchecked = true, place = check.place_of(callback), fill = fill }
end

---@param problem Problem
---@param where string
---@param given any
---@param width? integer # the scenario's length key
---@return Source
function source.actual(problem, where, given, width)
  if type(given) == "function" then
    return called(problem, given, width)
  elseif native.dist_about(given) then
    local made = drawn(problem, where, given)
    made.width = not problem.length and 1
      or width
      or check.fail("%s: with a distribution for actual, say how many to draw: %s = N", where, problem.length)
    return made
  end
  check.that(
    type(given) == "number" or domains.is_list(given),
    where,
    "actual",
    "a distribution, fixed data or a function(rng)",
    given
  )
  return fixed(problem, where, "actual", given)
end

---@param problem Problem
---@param where string
---@param given any
---@return Source
function source.predicted(problem, where, given)
  local model = noise.model_of(given)
  if not model then
    local hint = native.dist_about(given) and " (wrap a distribution in hunch.noise.additive)" or ""
    check.that(
      type(given) == "number" or domains.is_list(given),
      where,
      "predicted",
      "a noise model, fixed data or a function(actual, rng)" .. hint,
      given
    )
    return fixed(problem, where, "predicted", given)
  end
  local made = { model = model, scripted = model.scripted, place = model.place, unchecked = model.kind ~= "perfect" }
  local fill, width = model.fill, problem.length and "width" or "count" -- one instance's list, or else many trials
  made.fill = function(batch, rng) fill(batch.predicted, batch.actual, rng, batch.cursor, batch[width]) end
  return made
end

---A source of both sides, from a function that draws them together.
---@param problem Problem
---@param callback fun(rng: hunch.Rng): table
---@param width? integer
---@return Source
function source.joint(problem, callback, width)
  ---@type fun(batch: Batch, rng: hunch.Rng)
  local function fill(batch, rng)
    for trial = 1, batch.count do
      batch.cursor[1] = trial
      local made = callback(rng)
      if type(made) ~= "table" then
        check.blame(
          callback,
          "the instance function must return { actual = ..., predicted = ... }, got %s",
          native.describe(made)
        )
      end
      for _, side in ipairs { "actual", "predicted" } do
        local domain = side == "actual" and problem.domain or "real"
        if problem.length then
          adopt(
            batch,
            side,
            returned_list(
              callback,
              side,
              made[side],
              domain,
              side == "actual" and width or side == "predicted" and batch.width or nil
            )
          )
        elseif domains.fits(domain, made[side]) then
          batch[side][trial] = made[side]
        else
          check.blame(callback, "%s must be %s, got %s", side, domains.rules[domain], native.describe(made[side]))
        end
      end
    end
  end
  return { scripted = true, place = check.place_of(callback), fill = fill }
end

return source
