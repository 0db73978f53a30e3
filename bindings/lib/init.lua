-- The public table of `require "hunch"`.
local check = require "lib.base.check"
local errors = require "lib.base.errors"
local experiment = require "lib.engine.experiment"
local format = require "lib.base.format"
local native = require "native"
local noise = require "lib.model.noise"
local range = require "lib.base.range"
local tables = require "lib.base.tables"

---@param module string
---@param name string
---@return function # which loads its module when it is first called, so that hunch starts quickly
local function on_demand(module, name)
  return function(...)
    return require(module)[name](...)
  end
end

local hunch = check.public {
  version = native.version,
  vec = native.vec,
  rng = native.rng,
  heap = native.heap,
  dist = require("lib.model.dist").public,
  solve = require "lib.model.solvers.init",
  noise = noise.public,
  vectorized = noise.vectorized,
  structured = noise.structured,
  problem = require "lib.problems.custom",
  range = function(...) return range("hunch.range", ...) end,
  experiment = experiment.new,
  figure = experiment.figure,
  beside = require("lib.base.inputs").beside,
  run = on_demand("lib.engine.run", "experiment"),
  trials = on_demand("lib.engine.run", "trials"),
  read = on_demand("lib.logs.read", "public"),
  eval = on_demand("lib.problems.profiles", "eval"),
  tune = on_demand("lib.problems.profiles", "tune"),
}

local groups = { hunch, hunch.dist, hunch.noise, hunch.solve }
for _, name in ipairs(require "lib.problems.init") do
  hunch[name] = check.public(require("lib.problems." .. name .. ".init"))
  table.insert(groups, hunch[name])
end
for _, group in ipairs(groups) do
  tables.extend(errors.known_names, format.sorted_keys(group))
end
for _, group in ipairs { native.vec_methods, native.rng_methods } do
  tables.extend(errors.known_methods, format.sorted_keys(group))
end

return hunch
