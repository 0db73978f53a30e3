-- Parses a sum or difference of products, such as end-start or duration_ms*1ms. A factor is a column or a duration.
local native = require "native"

local formula = {}

local MOST_OPERATORS = 32

---@class Term
---@field sign 1|-1
---@field fields integer[] # the columns that are multiplied
---@field seconds? number # the duration that they are multiplied by

---@class Factor
---@field operator string # the one before it
---@field field? integer
---@field seconds? number

---@alias FieldFinder fun(name: string): integer?

---@param text string
---@return string[] # the texts between the operators
---@return string[] # the operator before each
local function split(text)
  local pieces, operators = {}, {}
  for operator, piece in ("+" .. text):gmatch "([-+*])([^-+*]*)" do
    table.insert(operators, operator)
    table.insert(pieces, piece)
  end
  return pieces, operators
end

---@param text string
---@return string
local function trimmed(text)
  return text:match "^%s*(.*%S)" or ""
end

---A column's name may have operators in it, so a factor may be several pieces.
---@param text string
---@return string[][] # for each piece, the factors that may start with it: of one piece, of two, and so on
---@return string[] operators
local function candidates(text)
  local pieces, operators = split(text)
  if #pieces > MOST_OPERATORS + 1 then
    return { { text } }, { "+" }
  end
  local by_start = {}
  for first, piece in ipairs(pieces) do
    local joined = piece
    by_start[first] = { trimmed(joined) }
    for last = first + 1, #pieces do
      joined = joined .. operators[last] .. pieces[last]
      table.insert(by_start[first], trimmed(joined))
    end
  end
  return by_start, operators
end

---@param text string
---@return string[] # all that may be the name of one of its columns, but for the whole text
function formula.names_in(text)
  local names = {}
  for _, list in ipairs((candidates(text))) do
    for _, name in ipairs(list) do
      if name ~= "" and name ~= trimmed(text) then
        table.insert(names, name)
      end
    end
  end
  return names
end

---@param name string
---@param operator string
---@param find FieldFinder
---@return Factor?
local function factor_of(name, operator, find)
  local field = name ~= "" and find(name)
  if field then
    return { operator = operator, field = field }
  end
  local is_sum = name:find "^%d+%+" -- 1+02:00:00 is two hours after column 1
  local seconds = name:find "^[%d.]" and not is_sum and native.parse_duration(name)
  if seconds then
    return { operator = operator, seconds = seconds }
  end
end

---Takes the longest name at each place.
---@param text string
---@param find FieldFinder
---@return Factor[]? factors
---@return string? unknown # the piece that is neither a column nor a duration
local function factors_in(text, find)
  local by_start, operators = candidates(text)
  local factors = {}
  local at = 1
  while at <= #operators do
    local names = by_start[at]
    local length = #names
    while length > 0 and not factor_of(names[length], operators[at], find) do
      length = length - 1
    end
    if length == 0 then
      return nil, names[1]
    end
    table.insert(factors, factor_of(names[length], operators[at], find))
    at = at + length
  end
  return factors
end

---@param text string
---@param find FieldFinder
---@return Term[]? terms # nil if it is no formula, or has no column
---@return string? unknown # the factor that is neither a column nor a duration
function formula.parse(text, find)
  local factors, unknown = factors_in(text, find)
  if not factors then
    return nil, unknown
  end
  local terms, has_column = {}, false
  for _, factor in ipairs(factors) do
    if factor.operator ~= "*" then
      table.insert(terms, { sign = factor.operator == "-" and -1 or 1, fields = {} })
    end
    local term = terms[#terms]
    if factor.field then
      table.insert(term.fields, factor.field)
      has_column = true
    else
      term.seconds = (term.seconds or 1) * factor.seconds
    end
  end
  return has_column and terms or nil
end

return formula
