-- A problem of your own: caching, with a prediction of each request's next arrival.
local hunch = require "hunch"

---@param pages hunch.vec
---@return hunch.vec # when each request's page is next asked for; one past the end if never
local function next_arrivals(pages)
  local never = #pages + 1
  local arrivals = hunch.vec(#pages)
  local upcoming = {} -- by page
  for t = #pages, 1, -1 do
    local page = pages[t]
    arrivals[t] = upcoming[page] or never
    upcoming[page] = t
  end
  return arrivals
end

---@param trace { size: integer, actual: hunch.vec }
---@param ranks hunch.vec # one for each request. A miss evicts the page whose last request ranks highest
---@return integer
local function count_misses(trace, ranks)
  local cache = {} -- the page in each slot
  local slot_of = {} -- by page, for the cached pages only
  local slot_ranks = hunch.vec(math.min(trace.size, #ranks))
  local misses = 0
  for t, page in ipairs(trace.actual) do
    if slot_of[page] == nil then
      misses = misses + 1
      local slot = #cache + 1
      if slot > trace.size then
        slot = slot_ranks:argmax()
        slot_of[cache[slot]] = nil
      end
      cache[slot] = page
      slot_of[page] = slot
    end
    slot_ranks[slot_of[page]] = ranks[t]
  end
  return misses
end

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
  opt = function(trace) return count_misses(trace, next_arrivals(trace.actual)) end, -- Belady's rule
  perfect = function(trace) return next_arrivals(trace.actual) end,
  error = function(trace) return (trace.predicted - next_arrivals(trace.actual)):abs():sum() end,
}

local lru = caching.algorithm {
  name = "LRU",
  cost = function(trace)
    local times = hunch.vec(#trace.actual, 1):cumsum()
    return count_misses(trace, -times) -- the oldest request ranks highest
  end,
  guarantees = function(settings) return { robustness = settings.size } end,
}

local follow = caching.algorithm {
  name = "follow the prediction",
  cost = function(trace) return count_misses(trace, trace.predicted) end,
  guarantees = { consistency = 1 },
}

return hunch.experiment {
  params = { size = 8, requests = 400 },
  sweep = { sigma = hunch.range(0, 150, 15) },
  trials = 200,
  scenario = function(p)
    return caching.scenario {
      size = p.size,
      requests = p.requests,
      actual = hunch.dist.geometric(0.15),
      predicted = hunch.vectorized(function(pages, rng)
        return next_arrivals(pages) + rng:normal(0, p.sigma, #pages)
      end),
      algorithms = { lru, follow },
    }
  end,
  plot = { x = "sigma", xlabel = "Error σ of the predicted next arrival", ylabel = "Misses ÷ fewest possible" },
}
