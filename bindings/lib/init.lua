-- The public table of `require "hunch"`.
local check = require "lib.base.check"
local errors = require "lib.base.errors"
local experiment = require "lib.engine.experiment"
local format = require "lib.base.format"
local native = require "native"
local noise = require "lib.model.noise"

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
  dist = require("lib.model.dist").public,
  noise = noise.public,
  vectorized = noise.vectorized,
  ski = require "lib.problems.ski.init",
  sched = require "lib.problems.sched.init",
  demand = check.public(require "lib.problems.demand.init"),
  problem = require "lib.problems.custom",
  range = require "lib.base.range",
  experiment = experiment.new,
  figure = experiment.figure,
  beside = require("lib.base.inputs").beside,
  run = on_demand("lib.engine.run", "experiment"),
  read = on_demand("readers.read", "public"),
  eval = on_demand("lib.evaluate.eval", "public"),
  tune = on_demand("lib.evaluate.tune", "public"),
}

for _, names in ipairs { hunch, hunch.dist, hunch.noise, hunch.ski, hunch.sched, hunch.demand, native.vec_methods } do
  local keys = format.sorted_keys(names)
  table.move(keys, 1, #keys, #errors.known_names + 1, errors.known_names)
end

return hunch
