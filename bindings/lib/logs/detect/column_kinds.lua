-- What each column may hold, as the letters by which extra_delimiters.c places a delimiter that is part of a text.
local records = require "lib.logs.detect.records"

local kinds = {
  text = "f", -- may have delimiters in it
  word = "w", -- may not
  nothing = "e",
  job_id = "i",
  state = "s",
  number = "n",
  duration = "d",
  timestamp = "t",
  value = "v",
}

---@param sample Sample
---@param otherwise string # the letter for a column that is not all numbers or all times
---@return string[] # judging by the rows that have no stray
function kinds.observe(sample, otherwise)
  local whole = records.those(sample.rows, function(row)
    return #row == sample.width
  end)
  local letters = {}
  for field = 1, sample.width do
    local kind, unanimous = records.value_kind(whole, field)
    letters[field] = unanimous and kinds[kind] or otherwise
  end
  return letters
end

---@param letters string[]
---@param columns Column[]
---@return string # in which a column that must be numbers is held to that
function kinds.for_reading(letters, columns)
  local held = table.move(letters, 1, #letters, 1, {})
  for _, column in ipairs(columns) do
    local letter = held[column.field]
    local is_open = letter == kinds.text or letter == kinds.word
    if is_open and column.as_numbers and not (column.as_text or column.as_dates or column.lenient) then
      held[column.field] = kinds.value
    end
  end
  return table.concat(held)
end

return kinds
