-- The linear program for one bin: the chances of buying in each span that cost least, under a cap on robustness.
--
-- The early spans cover the days below the buy cost b, and span j ends on day k(j). The late ones are single days.
-- With p(j) the chance of span j, F(j) that of having bought by its end, and C(j) the cost of a trip of k(j) days,
--
--     F(j) = F(j - 1) + p(j)
--     C(j) = C(j - 1) + (1 - F(j)) * width(j) + p(j) * span_cost(j),    C(j) <= cap * k(j).
--
-- One more step covers the late days and an endless trip: F reaches 1, and C is at most cap * b. The variables are
-- F(j), C(j) / k(j) and p(j) / scale(j), which are all near 1 whatever b is.
local coin = require "lib.model.solvers.coin"
local native = require "native"

local NEGLIGIBLE = 1e-9 -- of a scaled chance

---@param program table
---@param objective number
---@param upper number
---@param entries number[] # a row and its value, again and again
local function add_variable(program, objective, upper, entries)
  table.insert(program.objective, objective)
  table.insert(program.upper, upper)
  for index = 1, #entries, 2 do
    table.insert(program.rows, entries[index])
    table.insert(program.values, entries[index + 1])
  end
  table.insert(program.starts, #program.rows + 1)
end

---The spans to choose among.
---@class Choices
---@field firsts hunch.vec
---@field lasts hunch.vec
---@field early integer # how many of them lie below the buy cost
---@field means hunch.vec # the objective, if that span were certain

---@param choices Choices
---@param buy_cost number
---@param cap number
---@return table program # whose first variables are the scaled chances
---@return number[] scales
local function build(choices, buy_cost, cap)
  local early, firsts, lasts = choices.early, choices.firsts, choices.lasts
  local steps = early + 1 -- row j is the equation for F(j), and row steps + j that for C(j)
  local totals = native.vec(2 * steps)
  local program = { objective = {}, upper = {}, rows = {}, values = {}, starts = { 1 }, integers = {} }
  local scales = {}
  for j, mean in ipairs(choices.means) do
    if j <= early then
      local span_cost = native.ski_span_cost(buy_cost, lasts[j] - firsts[j] + 1)
      scales[j] = lasts[j] / buy_cost
      add_variable(program, mean * scales[j], math.huge, { j, -scales[j], steps + j, -span_cost / buy_cost })
    else
      scales[j] = buy_cost / (buy_cost + lasts[j] - 1 - lasts[early])
      add_variable(program, mean * scales[j], math.huge, { steps, -scales[j], 2 * steps, -1 })
    end
  end
  for j = 1, early do
    local share = (lasts[j] - firsts[j] + 1) / lasts[j]
    local next_opt = math.min(lasts[j + 1], buy_cost)
    add_variable(program, 0, 1, { j, 1, j + 1, -1, steps + j, share })
    add_variable(program, 0, cap, { steps + j, 1, steps + j + 1, -lasts[j] / next_opt })
    totals[steps + j] = share
  end
  add_variable(program, 0, cap, { 2 * steps, 1 })
  totals[steps] = -1
  program.row_lower, program.row_upper = totals, totals
  program.lower = native.vec(#program.upper)
  program.is_scaled = true
  return program, scales
end

---@param choices Choices
---@param buy_cost number
---@param cap number
---@return Span[]? # within the solver's tolerance; nil if it found none
return function(choices, buy_cost, cap)
  local program, scales = build(choices, buy_cost, cap)
  local solution = coin.minimize("ski.optimal", program)
  if not solution then
    return nil
  end
  local list = {}
  for j, scale in ipairs(scales) do
    if solution[j] > NEGLIGIBLE then
      table.insert(list, { first = choices.firsts[j], last = choices.lasts[j], chance = solution[j] * scale })
    end
  end
  return list
end
