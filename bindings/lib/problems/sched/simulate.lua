-- Runs schedulers written in Lua. Several can share the machine: each is a part with its own speed
-- and clock, sees only the work that it gave, and is told when a job ends.
local check = require "lib.base.check"
local native = require "native"

local ROUNDING = 1e-12 -- a job with this share of its length left has ended
local MAX_IDLE_STEPS = 10000
local MAX_STEPS_BETWEEN_ENDS = 10000000

---@class Part
---@field start fun(predicted: hunch.vec, rng: hunch.Rng): function
---@field speed number

---@class Running
---@field speed number
---@field step function
---@field jobs table[] # what the scheduler sees, and may scribble on
---@field received number[]
---@field rates table<integer, number> # of the unfinished jobs that it serves
---@field left number # real time until it must be asked again

---@param part Part
---@param predicted hunch.vec
---@param rng hunch.Rng
---@return Running
local function begin(part, predicted, rng)
  local step = part.start(native.vec(predicted), rng)
  if type(step) ~= "function" then
    check.blame(part.start, "start must return the step function, got %s", native.describe(step))
  end
  local jobs, received, views = {}, {}, {}
  for job = 1, #predicted do
    jobs[job], received[job] = { predicted = predicted[job], received = 0.0, done = false }, 0.0
    views[job] = jobs[job]
  end
  return { speed = part.speed, step = step, jobs = jobs, views = views, received = received, left = 0 }
end

---@param part Running
---@param now number
---@param count integer
---@param ends number[] # of the jobs that have ended
local function ask(part, now, count, ends)
  local step = part.step
  local rates, duration = step(part.jobs, now * part.speed)
  if type(rates) ~= "table" and not native.is_vec(rates) then
    check.blame(step, "step must return a table of rates, got %s", native.describe(rates))
  elseif duration ~= nil and not (type(duration) == "number" and duration >= 0) then
    check.blame(step, "step: the duration must be nil or a number of at least 0, got %s", native.describe(duration))
  end
  local kept, total = {}, 0
  for job, rate in pairs(rates) do
    if math.type(job) ~= "integer" or job < 1 or job > count then
      check.blame(step, "step: rates are for jobs 1 to %d, got one for %s", count, native.describe(job))
    elseif not (type(rate) == "number" and rate >= 0) then
      check.blame(step, "step: rates[%d] must be a number of at least 0, got %s", job, native.describe(rate))
    elseif rate > 0 and not ends[job] then
      kept[job] = rate * part.speed
    end
    total = total + rate
  end
  if total > 1 + 1e-9 then
    check.blame(step, "step: the rates must sum to at most 1, got %.10g", total)
  end
  part.rates, part.left = kept, (duration or math.huge) / part.speed
end

---@param running Running[]
---@return table<integer, number> # each job's rate from all parts
local function total_rates(running)
  if #running == 1 then
    return running[1].rates
  end
  local totals = {}
  for _, part in ipairs(running) do
    for job, rate in pairs(part.rates) do
      totals[job] = (totals[job] or 0) + rate
    end
  end
  return totals
end

---@param part Running
---@param elapsed number
local function credit(part, elapsed)
  local received, views = part.received, part.views
  for job, rate in pairs(part.rates) do
    received[job] = received[job] + rate * elapsed
    views[job].received = received[job]
  end
  part.left = part.left - elapsed
end

---@param running Running[]
---@param job integer
---@param length number
local function announce_end(running, job, length)
  for _, part in ipairs(running) do
    part.views[job].done, part.left = true, 0
  end
  if #running == 1 then -- so that rounding cannot make a job seem to end early
    running[1].views[job].received = length
  end
end

---@param parts Part[]
---@param jobs { actual: hunch.vec, predicted: hunch.vec }
---@param rng hunch.Rng
---@param hurried? boolean # give up after far fewer steps, as a search over many instances must
---@return hunch.vec completions
return function(parts, jobs, rng, hurried)
  local lengths, remaining, ends, running = jobs.actual:totable(), jobs.actual:totable(), {}, {}
  local count, unfinished, now, idle_steps, steps = #lengths, #lengths, 0.0, 0, 0
  local steps_left = hurried and 2000 + 40 * count or math.huge
  for index, part in ipairs(parts) do
    running[index] = begin(part, jobs.predicted, rng)
  end
  while unfinished > 0 do
    local elapsed, waker = math.huge, running[1]
    for _, part in ipairs(running) do
      if part.left <= 0 then
        ask(part, now, count, ends)
      end
      if part.left < elapsed then
        elapsed, waker = part.left, part
      end
    end
    local rates = total_rates(running)
    for job, rate in pairs(rates) do
      local time = remaining[job] / rate
      elapsed = time < elapsed and time or elapsed
    end
    if elapsed == math.huge then
      check.blame(waker.step, "the scheduler makes no progress: every unfinished job has rate 0, with no duration")
    end
    now, idle_steps, steps = now + elapsed, idle_steps + 1, steps + 1
    for _, part in ipairs(running) do
      credit(part, elapsed)
    end
    for job, rate in pairs(rates) do
      local left = remaining[job] - rate * elapsed
      if left <= lengths[job] * ROUNDING or remaining[job] / rate <= elapsed then
        ends[job], unfinished, idle_steps, steps = now, unfinished - 1, 0, 0
        announce_end(running, job, lengths[job])
      elseif left < remaining[job] then
        remaining[job], idle_steps = left, 0
      end
    end
    steps_left = steps_left - 1
    if steps_left < 0 then
      check.blame(waker.step, "the scheduler takes more steps than a search can afford")
    elseif idle_steps > MAX_IDLE_STEPS + 2 * count then
      check.blame(
        waker.step,
        "the scheduler makes no progress: %d steps in a row did no work; give a job a rate "
          .. "above 0, for a duration above 0",
        idle_steps
      )
    elseif steps > MAX_STEPS_BETWEEN_ENDS then
      check.blame(
        waker.step,
        "the scheduler makes almost no progress: no job ended in %d steps; use longer durations",
        MAX_STEPS_BETWEEN_ENDS
      )
    end
  end
  return native.vec(ends)
end
