-- How many independent values stand behind a mean. Going through fixed rows again adds none, if nothing was drawn.
local Tally = require "lib.engine.tally"
local native = require "native"

local samples = {}

---@class Sample
---@field trials integer
---@field size integer # those of them that are not repeats

---@param tally Tally
---@param about Cell
---@param name? string
---@return boolean
local function has_drawn(tally, about, name)
  for index, each in ipairs(about.algorithms) do
    if each == name then
      return Tally.remark(tally, "drew:" .. index) ~= nil
    end
  end
  return false
end

---@param about Cell
---@param tally Tally
---@param algorithm integer
---@param paired_with? string # another algorithm, whose ratio is taken from this one's
---@return Sample
function samples.of(about, tally, algorithm, paired_with)
  local sample = { trials = about.trials, size = about.trials }
  if about.rows and about.trials > about.rows and Tally.remark(tally, "watched") then
    local drew = Tally.remark(tally, "drew:instance")
      or has_drawn(tally, about, about.algorithms[algorithm])
      or has_drawn(tally, about, paired_with)
    if not drew then
      sample.size = about.rows
    end
  end
  return sample
end

---@param about Cell
---@param tally Tally
---@return boolean # whether some algorithm met the fixed rows several times, with other random numbers each time
function samples.repeats_rows_with_noise(about, tally)
  if about.rows and Tally.remark(tally, "watched") then
    for algorithm = 1, #about.algorithms do
      if samples.of(about, tally, algorithm).size > about.rows then
        return true
      end
    end
  end
  return false
end

---@param sample Sample
---@param m2 number # the sum of squared deviations over all the trials
---@return number # the same over the sample without its repeats
function samples.m2(sample, m2)
  if sample.size == sample.trials then
    return m2
  end
  return m2 * (sample.size / sample.trials)
end

---@param sample Sample
---@param m2 number # over all the trials
---@return number stderr
---@return number margin # half the width of the 95% interval
function samples.spread(sample, m2)
  return native.spread(sample.size, samples.m2(sample, m2))
end

return samples
