-- Says in a sentence what a log's predictions are worth: the tuned rule against the best one that has none.
-- It also says where a simpler use of them did better.
local columns = require "lib.plot.columns"
local format = require "lib.base.format"
local stretches = require "lib.evaluate.stretches"

local worth = {}

local ROUNDING = 5e-5 -- a smaller difference would print as 0
local LIMIT_ROUNDING = 1e-12 -- relative

---@class Difference
---@field ratios number[] # of the one, and of the other
---@field sign -1|0|1 # 1 if the other's is measurably higher
---@field is_unsure boolean # it is higher in the only trial, but not in each quarter of that
---@field text string # how large it is, and how sure

---@param number number
---@return string
local function fixed(number)
  return format.fixed("%.4f", number)
end

---@param study Study
---@param one hunch.Algorithm
---@param other hunch.Algorithm
---@param first integer
---@return Difference # on the rows from `first` on
local function compare(study, one, other, first)
  local scores = stretches.score(study, { one:named "one", other:named "other" }, first, { baseline = "one" })
  local rows = scores.results.rows
  local mean = rows[2].diff_ratio --[[@as number]]
  local low, high = columns.interval(rows[2], "diff_ratio")
  local text = "that is from one short trial"
  if low and high then
    text = ("the difference is %s ± %s"):format(fixed(math.abs(mean)), fixed(high - mean))
  elseif scores.quarters then
    local by_quarter = scores.quarters[2] - scores.quarters[1]
    low = math.min(by_quarter:min(), mean)
    text = ("in the quarters they gain %s"):format(stretches.range(by_quarter))
    if by_quarter:max() < 0 then
      text = ("in the quarters they lose %s"):format(stretches.range(by_quarter:abs()))
    end
  end
  local sign = 0
  if low and low > ROUNDING then
    sign = 1
  elseif (high or mean) < -ROUNDING then
    sign = -1
  end
  local is_unsure = sign == 0 and rows[1].trials == 1 and mean > ROUNDING
  return { ratios = { rows[1].mean_ratio, rows[2].mean_ratio }, sign = sign, is_unsure = is_unsure, text = text }
end

---A randomized rule can beat a fixed timeout with no help from the predictions, which must not get the credit.
---@param study Study
---@param rules Rival[]
---@param first integer
---@return Rival # the first, unless another is measurably better
local function best_unaided(study, rules, first)
  local best = rules[1]
  for index = 2, #rules do
    if compare(study, rules[index].algorithm, best.algorithm, first).sign > 0 then
      best = rules[index]
    end
  end
  return best
end

---@param study Study
---@param chosen hunch.Algorithm
---@param rules Rival[] # with no prediction, fitted on the same rows, under the same cap
---@param first integer # the first row of the later part
---@return string
function worth.of_predictions(study, chosen, rules, first)
  local unaided = best_unaided(study, rules, first)
  local difference = compare(study, chosen, unaided.algorithm, first)
  local verdict = "The predictions are worth nothing measurable here"
  if difference.sign < 0 then
    verdict = "The predictions are worth nothing measurable to this rule, which does worse than one without them"
  elseif difference.is_unsure then
    verdict = "The predictions helped, but one trial does not show that they are worth having"
  elseif difference.sign > 0 and study.origin.sees_future then
    verdict = "The predictions seem to be worth having, but they see the future"
  elseif difference.sign > 0 then
    verdict = "The predictions are worth having"
  end
  local with, without = fixed(difference.ratios[1]), fixed(difference.ratios[2])
  return ("The best rule with no prediction is %s.\n%s: the mean ratio is %s with them and %s without; %s."):format(
    unaided.words,
    verdict,
    with,
    without,
    difference.text
  )
end

---@param study Study
---@param chosen hunch.Algorithm
---@param rival hunch.Algorithm # which did better
---@param first integer # the first row of the later part
---@param limit number # on the robustness
---@return string
local function of_better(study, chosen, rival, first, limit)
  local difference = compare(study, rival, chosen, first)
  local doubt = difference.sign > 0 and "" or ", though that may be chance"
  local ratios = ("its mean ratio is %s against %s"):format(fixed(difference.ratios[1]), fixed(difference.ratios[2]))
  local text = ("%s did better than %s here%s: %s."):format(rival.name, chosen.name, doubt, ratios)
  if study.profile.robustness(study, rival) > limit * (1 + LIMIT_ROUNDING) then
    return text .. " It does not keep the limit on robustness."
  end
  return text
end

---@param study Study
---@param rivals Rival[] # of which some ignore the prediction
---@param later Scores # of the chosen rule, and then of those and any others
---@param limit number # on the robustness
---@return string # what the predictions are worth, and which other rules did better
function worth.among_rivals(study, rivals, later, limit)
  local words = {}
  for _, rival in ipairs(rivals) do
    words[rival.algorithm.name] = rival.words
  end
  local algorithms, rows = later.scenario.algorithms, later.results.rows
  local sentences, unaided, least = {}, nil, math.huge
  for index = 2, #rows do
    local each, ratio = algorithms[index], rows[index].mean_ratio
    if words[each.name] and ratio < least then
      unaided = { algorithm = each, words = words[each.name] }
      least = ratio
    elseif not words[each.name] and ratio < rows[1].mean_ratio - ROUNDING then
      table.insert(sentences, of_better(study, algorithms[1], each, later.first, limit))
    end
  end
  table.insert(sentences, 1, worth.of_predictions(study, algorithms[1], { unaided }, later.first))
  return table.concat(sentences, "\n")
end

return worth
