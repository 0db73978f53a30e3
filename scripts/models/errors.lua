-- A small library of error models. Each takes the size of the error, relative to the actual value.
local hunch = require "hunch"

local models = {}

---Too high by the same amount every time, as if there were a fixed overhead.
---@param size number
---@return hunch.Noise
function models.biased(size)
  return hunch.vectorized(function(actual, rng)
    local jitter = rng:lognormal(0, 0.1, #actual)
    local overhead = size * actual:mean()
    return actual * jitter + overhead
  end)
end

---Off by a random factor.
---@param size number
---@return hunch.Noise
function models.lognormal(size)
  return hunch.vectorized(function(actual, rng)
    return actual * rng:normal(0, size, #actual):exp()
  end)
end

---Usually close and now and then far out, whatever the size of the value.
---@param size number
---@return hunch.Noise
function models.heavy_tailed(size)
  return hunch.vectorized(function(actual, rng)
    return actual + size * actual:mean() * rng:student_t(2, #actual)
  end)
end

---Log-normal, with each error like the one before it: AR(1), started in its steady state.
---@param size number
---@param correlation? number # of neighbours; 0.9 by default
---@return hunch.Noise
function models.ar1(size, correlation)
  local rho = correlation or 0.9
  return hunch.vectorized(function(actual, rng)
    local shocks = rng:normal(0, size * math.sqrt(1 - rho * rho), #actual)
    local first = rng:normal(0, size)
    return actual * shocks:filter(rho, first):exp()
  end)
end

---Exact, except that one value in ten, at size 1, is mirrored: the longest is called the shortest.
---@param size number
---@return hunch.Noise
function models.adversarial(size)
  return hunch.vectorized(function(actual, rng)
    local is_wrong = rng:bernoulli(math.min(1, size / 10), #actual)
    local mirrored = actual:min() * actual:max() / actual
    return is_wrong:select(mirrored, actual)
  end)
end

return models
