-- A problem of your own: caching, with a prediction of each request's next arrival.
local hunch = require "hunch"

---@param pages hunch.vec
---@return hunch.vec # when each request's page is next asked for; one past the end if never
local function next_arrivals(pages)
  local arrivals, upcoming = hunch.vec(#pages), {}
  for t = #pages, 1, -1 do
    arrivals[t], upcoming[pages[t]] = upcoming[pages[t]] or #pages + 1, t
  end
  return arrivals
end

---@param trace { size: integer, actual: hunch.vec }
---@param rank hunch.vec # a miss evicts the page whose last request ranks highest
---@return integer misses
local function misses(trace, rank)
  local slots, slot_of, ranks, count = {}, {}, {}, 0
  for t, page in ipairs(trace.actual) do
    if not slot_of[page] then
      local slot = #slots < trace.size and #slots + 1 or 1
      for other = 2, #slots == trace.size and trace.size or 0 do
        slot = ranks[other] > ranks[slot] and other or slot
      end
      slot_of[slots[slot] or page] = nil
      slots[slot], slot_of[page], count = page, slot, count + 1
    end
    ranks[slot_of[page]] = rank[t]
  end
  return count
end

local caching = hunch.problem {
  name = "caching",
  keys = { "size" },
  length = "requests",
  domain = "whole",
  check = function(at) return not (math.type(at.size) == "integer" and at.size > 0) and "size must be 1, 2, ..." end,
  opt = function(trace) return misses(trace, next_arrivals(trace.actual)) end, -- Belady's rule
  perfect = function(trace) return next_arrivals(trace.actual) end,
  error = function(trace) return (trace.predicted - next_arrivals(trace.actual)):abs():sum() end,
}

local lru = caching.algorithm {
  name = "LRU",
  cost = function(trace) return misses(trace, -hunch.vec(#trace.actual, 1):cumsum()) end,
  guarantees = function(at) return { robustness = at.size } end,
}
local follow = caching.algorithm {
  name = "follow the prediction",
  cost = function(trace) return misses(trace, trace.predicted) end,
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
