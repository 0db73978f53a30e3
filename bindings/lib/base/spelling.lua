-- What a misspelt word may have meant.
local spelling = {}

local MAX_LENGTH = 64 -- of a word that is worth comparing
local LETTERS_PER_EDIT = 3 -- a word of six letters may be two edits off
local MIN_PART = 3 -- letters, for a word to count as part of a choice
local PART_DISTANCE = 1.5 -- such a part is further than one edit, and nearer than two

---@param a string
---@param b string
---@return integer # the edits between them; a swap of neighbours is one
local function edit_distance(a, b)
  local older, above = {}, {}
  for j = 0, #b do
    above[j] = j
  end
  for i = 1, #a do
    local row = { [0] = i }
    for j = 1, #b do
      local change = a:byte(i) == b:byte(j) and 0 or 1
      row[j] = math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + change)
      if i > 1 and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j) then
        row[j] = math.min(row[j], older[j - 2] + 1)
      end
    end
    older = above
    above = row
  end
  return above[#b]
end

---@param word string
---@param choices string[]
---@return string? # the choice that the word is probably a misspelling of
function spelling.nearest(word, choices)
  if #word > MAX_LENGTH then
    return nil
  end
  local best
  local least = math.max(1, #word // LETTERS_PER_EDIT) + 1
  for _, choice in ipairs(choices) do
    local distance = edit_distance(word:lower(), choice:lower())
    if #word >= MIN_PART and choice:find(word, 1, true) then
      distance = math.min(distance, PART_DISTANCE)
    end
    if distance < least then
      best = choice
      least = distance
    end
  end
  return best
end

---@param word any
---@param choices string[]
---@return string # the cure for a word that is not among the choices
function spelling.suggest(word, choices)
  local nearest = spelling.nearest(tostring(word), choices)
  if nearest then
    return ("did you mean '%s'?"):format(nearest)
  elseif #choices == 0 then
    return "there are none"
  end
  return "the choices are " .. table.concat(choices, ", ")
end

return spelling
