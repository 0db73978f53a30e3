-- hunch.dist and the rng's methods: the core's families, and distributions made from lists, from others or in Lua.
local check = require "lib.base.check"
local domains = require "lib.base.domains"
local native = require "native"

local dist = { public = {}, signatures = {} }
local public = dist.public

local MAX_SUPPORT = 10000000
local MAX_DEPTH = 100

---The items and weights of each empirical distribution and mixture.
local makings = setmetatable({}, { __mode = "k" })
---The distribution that each truncated one was made from.
local bases = setmetatable({}, { __mode = "k" })
---How many mixtures lie inside one another in a distribution.
local depths = setmetatable({}, { __mode = "k" })

---@param where string
---@param name string
---@param value any
---@return table # what `native.dist_about` knows of it
function dist.check(where, name, value)
  local about = native.dist_about(value)
  check.that(about, where, name, "a distribution, such as hunch.dist.normal(0, 1)", value)
  return about
end

---@param d hunch.Dist
---@return boolean # whether it is known to give only one value
function dist.is_constant(d)
  local about = native.dist_about(d)
  return not about.sampler and about.lowest == about.highest
end

---@param where string
---@param items hunch.vec|hunch.Dist[]
---@param weights any
---@return hunch.Dist
local function weighted(where, items, weights)
  if weights ~= nil then
    weights = native.vec(domains.list(where, "weights", weights, "real"))
    if #weights ~= #items then
      check.fail("%s: there must be one weight for each item, got %d for %d", where, #weights, #items)
    end
  end
  local made, fault = native.dist_weighted(items, weights)
  if not made then
    check.fail("%s: %s", where, fault)
  end
  makings[made] = { items = items, weights = weights }
  return made
end

---@param list hunch.List
---@param weights? hunch.List
---@param ... any # ignored
---@return hunch.Dist
function public.empirical(list, weights, ...)
  native.warn_ignored("dist.empirical", ...)
  return weighted("dist.empirical", native.vec(domains.list("dist.empirical", "values", list, "real")), weights)
end

---@param dists hunch.Dist[]
---@param weights? hunch.List
---@param ... any # ignored
---@return hunch.Dist
function public.mixture(dists, weights, ...)
  native.warn_ignored("dist.mixture", ...)
  local parts, scripted, depth = {}, false, 0
  for index, part in ipairs(check.array("dist.mixture", "dists", dists)) do
    if dist.check("dist.mixture", ("dists[%d]"):format(index), part).sampler then
      scripted = true
    end
    depth = math.max(depth, depths[part] or 0)
    parts[index] = part
  end
  if scripted then
    local pick = weighted("dist.mixture", native.vec(#parts, 1):cumsum(), weights)
    return native.dist_scripted(function(rng)
      return parts[pick:sample(rng)]:sample(rng)
    end)
  end
  check.whole("dist.mixture", "the depth of mixtures inside mixtures", depth + 1, 1, MAX_DEPTH)
  local made = weighted("dist.mixture", parts, weights)
  depths[made] = depth + 1
  return made
end

---@param spec { sample: (fun(rng: hunch.Rng): number)?, quantile: (fun(u: number): number)? }
---@return hunch.Dist
function public.custom(spec)
  check.keys("dist.custom", spec, { "sample", "quantile" })
  check.optional("dist.custom", spec, "function", "sample", "quantile")
  local sample, quantile = spec.sample, spec.quantile
  if (sample == nil) == (quantile == nil) then
    check.fail "dist.custom: give either sample = function(rng) or quantile = function(u)"
  end
  return native.dist_scripted(function(rng)
    local value
    if sample then
      value = sample(rng)
    else
      value = quantile(rng:uniform(0, 1))
    end
    if not check.is_finite(value) then
      check.blame(sample or quantile, "a distribution must return a finite number, got %s", native.describe(value))
    end
    return value
  end)
end

---@param what string
---@param low number
---@param high number
local function refuse_range(what, low, high)
  local cause = ("%s has no mass from %s to %s, or too little to sample"):format(what, low, high)
  check.fail("dist.truncated: %s (under 1 in %d); widen the range", cause, native.max_tries)
end

---@param name string
---@param value any
---@param default number
---@return number
local function range_end(name, value, default)
  if value == nil then
    return default
  end
  return check.that(type(value) == "number" and value == value, "dist.truncated", name, "a number or nil", value)
end

---@param d hunch.Dist
---@param low? number
---@param high? number
---@param ... any # ignored
---@return hunch.Dist
function public.truncated(d, low, high, ...)
  native.warn_ignored("dist.truncated", ...)
  local sampler = dist.check("dist.truncated", "d", d).sampler
  low = range_end("low", low, -math.huge)
  high = range_end("high", high, math.huge)
  if low > high then
    check.fail("dist.truncated: low must not be above high, got %s and %s", low, high)
  end
  if sampler then
    return native.dist_scripted(function(rng)
      for _ = 1, native.max_misses do
        local value = sampler(rng)
        if value >= low and value <= high then
          return value
        end
      end
      return refuse_range("the distribution", low, high)
    end)
  end
  local made = native.dist_truncated(d, low, high)
  if not made then
    return refuse_range(tostring(d), low, high)
  end
  bases[made] = bases[d] or d
  depths[made] = depths[d]
  return made
end

---Adds the values of a truncated distribution, if the one that it was made from has finitely many.
---@param d hunch.Dist
---@param share number
---@param chances table<number, number>
---@return boolean finite
local function add_truncated_support(d, share, chances)
  local support, all = dist.support(bases[d])
  if not (support and all) then
    return false
  end
  local about = native.dist_about(d)
  local kept = all * support:ge(about.lowest) * support:le(about.highest)
  for index, chance in ipairs(kept * (share / kept:sum())) do
    if chance > 0 then
      chances[support[index]] = (chances[support[index]] or 0) + chance
    end
  end
  return true
end

---Adds each value of a distribution with finitely many to `chances`.
---@param d hunch.Dist
---@param share number
---@param chances table<number, number>
---@return boolean finite
local function add_support(d, share, chances)
  local about, made = native.dist_about(d), makings[d]
  if made then
    local total = made.weights and made.weights:sum() or #made.items
    for index, item in ipairs(made.items) do
      local part = share * (made.weights and made.weights[index] or 1) / total
      if part > 0 and type(item) == "number" then
        chances[item] = (chances[item] or 0) + part
      elseif part > 0 and not add_support(item, part, chances) then
        return false
      end
    end
    return true
  elseif makings[bases[d]] and add_truncated_support(d, share, chances) then
    return true
  elseif about.sampler or not about.whole or about.highest - about.lowest >= MAX_SUPPORT then
    return false
  end
  local before = 0
  for value = about.lowest, about.highest do
    local chance = 1 / (about.highest - about.lowest + 1)
    if about.name ~= "integer" then
      local through = math.max(before, d:cdf(value))
      chance = through - before
      before = through
    end
    chances[value] = (chances[value] or 0) + share * chance
  end
  return true
end

---@param d hunch.Dist
---@return hunch.vec? support # nil unless it has a limited number of whole values
---@return hunch.vec? chances
function dist.support(d)
  local chances, support = {}, {}
  if not add_support(d, 1, chances) then
    return nil
  end
  for value in pairs(chances) do
    table.insert(support, value)
  end
  support = native.vec(support):sort()
  local ordered = native.vec(#support)
  for index, value in ipairs(support) do
    ordered[index] = chances[value]
  end
  return support, ordered
end

---@param rng any
local function check_self(rng)
  check.that(native.is_rng(rng), "rng", "self", "an rng (a method is called with a colon)", rng)
end

---@param name string
---@return function # the rng's method for a distribution made from lists
local function draw_from_lists(name)
  local make, where = public[name], "rng:" .. name
  return native.entry(function(rng, items, weights, count, ...)
    native.warn_ignored(where, ...)
    check_self(rng)
    if type(weights) == "number" and count == nil then
      return make(items):sample(rng, weights)
    end
    return make(items, weights):sample(rng, count)
  end)
end

native.rng_methods.truncated = native.entry(function(rng, d, low, high, count, ...)
  native.warn_ignored("rng:truncated", ...)
  check_self(rng)
  return public.truncated(d, low, high):sample(rng, count)
end)

for index, family in ipairs(native.families) do
  public[family.name] = family.make or public[family.name]
  native.rng_methods[family.name] = family.draw or native.rng_methods[family.name] or draw_from_lists(family.name)
  dist.signatures[index] = family.signature
end
check.public(public)

return dist
