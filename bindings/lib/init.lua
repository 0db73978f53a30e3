-- The public table of `require "hunch"`.
local check = require "lib.check"
local errors = require "lib.errors"
local experiment = require "lib.experiment"
local format = require "lib.format"
local native = require "native"
local noise = require "lib.noise"

---@param module string
---@param name? string
---@return function # which loads its module when it is first called, so that hunch starts quickly
local function on_demand(module, name)
  return function(...)
    local loaded = require(module)
    return (name and loaded[name] or loaded)(...)
  end
end

local hunch = check.public {
  version = native.version,
  vec = native.vec,
  rng = native.rng,
  dist = require("lib.dist").public,
  noise = noise.public,
  vectorized = noise.vectorized,
  ski = require "lib.ski.init",
  sched = require "lib.sched.init",
  demand = check.public(require "lib.demand.init"),
  problem = require "lib.custom_problem",
  range = require "lib.range",
  experiment = experiment.new,
  figure = experiment.figure,
  beside = require("lib.inputs").beside,
  run = on_demand("lib.run", "experiment"),
  read = on_demand("readers.read", "public"),
  eval = on_demand("lib.logs.eval", "public"),
  tune = on_demand("lib.logs.tune", "public"),
}

for _, names in ipairs { hunch, hunch.dist, hunch.noise, hunch.ski, hunch.sched, hunch.demand, native.vec_methods } do
  local keys = format.sorted_keys(names)
  table.move(keys, 1, #keys, #errors.known_names + 1, errors.known_names)
end

return hunch
