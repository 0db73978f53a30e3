-- Where the audit's search should look once jobs have releases or weights: see WorstCases in list_space.lua.
local worst_cases = {}

local INITIAL_JOBS = { 2, 4, 8, 32 } -- jobs at time 0, for each machine
local PACES = { 1, 0.8, 0.5 } -- the gap after a job, as a share of its length
local LONG, HEAVY = 1000, 1000

---Each job arrives when the one before could have ended, and is as long as what round-robin has left of the others.
---So round-robin ends them all together, at the very end.
---@param count integer
---@param initial integer
---@param machines integer
---@param pace number
---@return Lists
local function staggered_arrivals(count, initial, machines, pace)
  local actual, release = {}, {}
  local left, now = 1, 0
  for job = 1, count do
    if job > initial then
      local gap = pace * left / machines
      now = now + gap
      left = left - gap * machines / (job - 1)
    end
    actual[job] = left
    release[job] = now
  end
  return { actual = actual, release = release }
end

---Long jobs take every machine just before short ones arrive.
---@param count integer
---@param machines integer
---@return Lists
local function long_then_short(count, machines)
  local actual, release = {}, {}
  for job = 1, count do
    actual[job] = job <= machines and LONG or 1
    release[job] = job <= machines and 0 or 1
  end
  return { actual = actual, release = release }
end

---Jobs of one length, of which one matters.
---@param count integer
---@param heavy integer
---@return Lists
local function one_heavy(count, heavy)
  local actual, weight = {}, {}
  for job = 1, count do
    actual[job] = 1
    weight[job] = job == heavy and HEAVY or 1
  end
  return { actual = actual, weight = weight }
end

---@param settings table
---@return Lists[]
function worst_cases.starts(settings)
  local count, machines, starts = settings.jobs, settings.machines or 1, {}
  if settings.release then
    table.insert(starts, long_then_short(count, machines))
    for _, initial in ipairs(INITIAL_JOBS) do
      for _, pace in ipairs(PACES) do
        table.insert(starts, staggered_arrivals(count, initial * machines, machines, pace))
      end
    end
  end
  if settings.weight then
    table.insert(starts, one_heavy(count, 1))
    table.insert(starts, one_heavy(count, count))
  end
  return starts
end

---@param lists Lists
---@param at integer
---@param rng hunch.Rng
local function arrive_as_another_ends(lists, at, rng)
  local other = rng:integer(1, #lists.actual)
  lists.release[at] = lists.release[other] + lists.actual[other]
end

---Where two jobs tie in weight for length, the least change turns their order round.
---@param lists Lists
---@param at integer
---@param rng hunch.Rng
local function match_another_density(lists, at, rng)
  local other = rng:integer(1, #lists.actual)
  lists.weight[at] = lists.weight[other] / lists.actual[other] * lists.actual[at]
end

---@param settings table
---@return Move[]
function worst_cases.moves(settings)
  local moves = {}
  if settings.release then
    table.insert(moves, arrive_as_another_ends)
  end
  if settings.weight then
    table.insert(moves, match_another_density)
  end
  return moves
end

return worst_cases
