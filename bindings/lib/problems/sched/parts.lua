-- Round-robin and SPJF as parts of a simulation, for when they share the machine with Lua code.
local parts = {}

---@return fun(jobs: table[]): table<integer, number>
local function round_robin()
  return function(jobs)
    local rates, unfinished = {}, 0
    for _, job in ipairs(jobs) do
      unfinished = unfinished + (job.done and 0 or 1)
    end
    for index, job in ipairs(jobs) do
      rates[index] = job.done and 0 or 1 / unfinished
    end
    return rates
  end
end

---@param predicted hunch.vec
---@return fun(jobs: table[]): table<integer, number>
local function spjf(predicted)
  local order, at = {}, 1
  for job = 1, #predicted do
    order[job] = job
  end
  table.sort(
    order,
    function(a, b)
      return predicted[a] < predicted[b] or (predicted[a] == predicted[b] and a < b)
    end
  )
  return function(jobs)
    while jobs[order[at]].done do
      at = at + 1
    end
    return { [order[at]] = 1 }
  end
end

---The parts of one scheduler at speed `lambda`, beside those of another at speed 1 - `lambda`.
---@param first Part[]
---@param second Part[]
---@param lambda number
---@return Part[]
function parts.mix(first, second, lambda)
  local mixed = {}
  for side, list in ipairs { first, second } do
    for _, part in ipairs(list) do
      local speed = part.speed * (side == 1 and lambda or 1 - lambda)
      mixed[#mixed + 1] = speed > 0 and { start = part.start, speed = speed } or nil
    end
  end
  return mixed
end

---@param lambda number
---@return Part[]
function parts.prr(lambda)
  return parts.mix({ { start = spjf, speed = 1 } }, { { start = round_robin, speed = 1 } }, lambda)
end

return parts
