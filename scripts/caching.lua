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

---@param cache number[] # the page in each slot
---@param rank_of table<number, number>
---@return integer # the first slot whose page ranks highest
local function highest_slot(cache, rank_of)
  local highest = 1
  for slot = 2, #cache do
    if rank_of[cache[slot]] > rank_of[cache[highest]] then
      highest = slot
    end
  end
  return highest
end

---@param trace { size: integer, actual: hunch.vec }
---@param ranks hunch.vec # one for each request. A miss evicts the page whose last request ranks highest
---@return integer
local function count_misses(trace, ranks)
  local cache = {}
  local rank_of = {} -- by page, for the cached pages only
  local misses = 0
  for t, page in ipairs(trace.actual) do
    if rank_of[page] == nil then
      misses = misses + 1
      if #cache < trace.size then
        table.insert(cache, page)
      else
        local slot = highest_slot(cache, rank_of)
        rank_of[cache[slot]] = nil
        cache[slot] = page
      end
    end
    rank_of[page] = ranks[t]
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
