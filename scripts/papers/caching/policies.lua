-- Six ways to choose the page to evict. Each takes a trace and random numbers, and returns an Evict for one run.
local Cache = require "caching.cache"
local hunch = require "hunch"
local traces = require "caching.traces"

local policies = {}

---@param size integer
---@return number # H = 1 + 1/2 + ... + 1/size
function policies.harmonic(size)
  local sum = 0
  for i = 1, size do
    sum = sum + 1 / i
  end
  return sum
end

---@param arrivals hunch.vec # for each request, when its page is next expected
---@return Evict # the page that is expected last; ties go to the lowest slot
local function furthest(arrivals)
  return function(cache) return arrivals:take(cache.latest):argmax() end
end

---The optimum. It alone sees the future.
---@param trace Trace
---@return Evict
function policies.belady(trace)
  return furthest(traces.next_arrivals(trace.actual))
end

---@param trace Trace
---@return Evict
function policies.follow(trace)
  return furthest(trace.predicted)
end

---@return Evict
function policies.lru()
  return function(cache) return hunch.vec(cache.latest):argmin() end
end

---A page is marked if it has been requested in this phase.
---@param cache Cache
---@param phase_start integer
---@return integer[] # in order
local function unmarked_slots(cache, phase_start)
  local slots = {}
  for slot, latest in ipairs(cache.latest) do
    if latest < phase_start then
      table.insert(slots, slot)
    end
  end
  return slots
end

---@param _ Trace
---@param rng hunch.Rng
---@return Evict
function policies.marker(_, rng)
  local phase_start = 1
  return function(cache)
    local unmarked = unmarked_slots(cache, phase_start)
    if #unmarked == 0 then
      phase_start = cache.now
      unmarked = unmarked_slots(cache, phase_start)
    end
    return rng:choice(unmarked)
  end
end

---@param cache Cache
---@param slots integer[] # in order
---@return integer # the one whose page is expected last; ties go to the highest slot
local function furthest_among(cache, slots)
  local predicted = cache.trace.predicted
  local victim = slots[1]
  for _, slot in ipairs(slots) do
    if predicted[cache.latest[slot]] >= predicted[cache.latest[victim]] then
      victim = slot
    end
  end
  return victim
end

---Lykouris and Vassilvitskii: Marker, but it trusts the predictions until a chain of evictions grows longer than H.
---@param trace Trace
---@param rng hunch.Rng
---@return Evict
function policies.predictive_marker(trace, rng)
  local longest_trusted = policies.harmonic(trace.size)
  local phase_start = 1
  local chain_length = {} -- by page evicted in this phase: of the chain that evicted it
  return function(cache, page)
    local unmarked = unmarked_slots(cache, phase_start)
    if #unmarked == 0 then
      phase_start = cache.now
      unmarked = unmarked_slots(cache, phase_start)
      chain_length = {}
    end
    local length = (chain_length[page] or 0) + 1
    local victim
    if length <= longest_trusted then
      victim = furthest_among(cache, unmarked)
    else
      victim = rng:choice(unmarked)
    end
    chain_length[cache.pages[victim]] = length
    return victim
  end
end

---Wei: simulate follow and LRU, and evict the least recently requested page that the better of them does not hold.
---@param trace Trace
---@return Evict
function policies.combined(trace)
  local follow = Cache.new(trace, policies.follow(trace))
  local lru = Cache.new(trace, policies.lru())
  return function(cache)
    follow:serve_until(cache.now)
    lru:serve_until(cache.now)
    local leader = follow
    if lru.misses < follow.misses then
      leader = lru
    end
    local victim
    local oldest = math.huge
    for slot, page in ipairs(cache.pages) do
      if not leader.slot_of[page] and cache.latest[slot] < oldest then
        victim = slot
        oldest = cache.latest[slot]
      end
    end
    return victim
  end
end

return policies
