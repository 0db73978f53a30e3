-- Caching with predicted arrivals: six algorithms, on made-up traces or on your own.
--
--   hunch run FILE --set file=traces.csv --set horizon=0   real traces, with the POPU predictor alone
--
-- That file has a header, then a row for each request: the name of its trace, and the name of its page.
local hunch = require "hunch"
local Cache = require "caching.cache"
local policies = require "caching.policies"
local traces = require "caching.traces"

local caching = hunch.problem {
  name = "caching",
  keys = { "size" },
  length = "requests",
  domain = "whole",
  check = function(settings)
    if math.type(settings.size) ~= "integer" or settings.size < 1 then
      return "size must be 1, 2, ..."
    end
  end,
  opt = function(trace) return Cache.count_misses(trace, policies.belady(trace)) end,
  perfect = function(trace) return traces.next_arrivals(trace.actual) end,
  error = function(trace) return (trace.predicted - traces.next_arrivals(trace.actual)):abs():sum() end,
}

---@param name string
---@param policy fun(trace: Trace, rng: hunch.Rng): Evict
---@param guarantees? hunch.Guarantees|fun(settings: table): hunch.Guarantees
---@return hunch.Algorithm
local function algorithm(name, policy, guarantees)
  return caching.algorithm {
    name = name,
    cost = function(trace, rng) return Cache.count_misses(trace, policy(trace, rng)) end,
    guarantees = guarantees,
  }
end

local algorithms = {
  algorithm("Belady", policies.belady, { robustness = 1 }),
  algorithm("LRU", policies.lru, function(settings) return { robustness = settings.size } end),
  algorithm("follow", policies.follow, { consistency = 1 }),
  algorithm("Marker", policies.marker, function(settings)
    return { robustness = 2 * policies.harmonic(settings.size) }
  end),
  algorithm("PredictiveMarker", policies.predictive_marker, function(settings)
    return { consistency = 2, robustness = settings.size }
  end),
  algorithm("follow + LRU", policies.combined),
}

---@param p table
---@return hunch.List[] # the pages of each trace
local function workload(p)
  if p.file ~= "" then
    return traces.read(p.file)
  end
  local rng = hunch.rng(p.workload_seed)
  local list = {}
  for i = 1, p.traces do
    list[i] = traces.draw(rng, p.requests)
  end
  return list
end

return hunch.experiment {
  params = { size = 10, file = "", traces = 30, requests = 1000, workload_seed = 1 },
  sweep = { horizon = { 0, 5, 10, 20, 40, 60, 80 } },
  report = { "total_ratio" },
  scenario = function(p)
    local instances = {} -- fixed data, so there is one trial for each
    for i, pages in ipairs(workload(p)) do
      instances[i] = { actual = pages, predicted = traces.predict(pages, p.horizon) }
    end
    return caching.scenario { size = p.size, instance = instances, algorithms = algorithms }
  end,
  plot = { y = "total_ratio", xlabel = "Requests that the predictor sees ahead", ylabel = "Misses ÷ fewest possible" },
}
