-- What read.c runs on each input. Whatever the bytes, the answer must be aligned columns of finite numbers or of
-- UTF-8 text, or else an error about the file.
local hunch = require "hunch"

local path = ...
local CHOICES = {
  {},
  { columns = { 1 } },
  { columns = { 2, 1 }, gaps = "error" },
  { text = true },
  { format = "swf" },
  { format = "sacct" },
  { format = "list" },
  { decimal = ",", header = true },
  { columns = { "actual" }, gaps = "error" },
  { encoding = "UTF-16" },
  { skip = 1, header = false },
  { time = 1 },
  { time = 1, gaps = "error", columns = { 2 } },
  { sum = true },
  { fill = "zero" },
  { fill = "last", sum = true, columns = { 2 } },
  { columns = { actual = "gaps:1", predicted = 2 } },
  { columns = { actual = "2-1", predicted = "1*2*1ms+1min" } },
  { columns = { actual = "gaps:1+2" } },
  { where = { [1] = { "a", 1 } } },
  { delimiter = "^|^" },
  { delimiter = " " },
  { format = "jsonl" },
  { format = "access" },
  { columns = { "a", "b" }, where = "a!=1" },
  { columns = { "count", "bytes" }, every = "1min", sum = true, fill = "zero" },
  { columns = { 2 }, every = 0.1, time = 1, sum = true },
  { columns = { actual = "gaps:time" } },
}

---@param column hunch.vec|string[]
---@param rows integer
local function check_column(column, rows)
  assert(#column == rows, "a column has another length")
  if type(column) == "table" then
    assert(utf8.len(table.concat(column)), "a text is not UTF-8")
  else
    assert((column * 0):sum() == 0, "a number is not finite")
  end
end

---@param byte integer # the input's first
return function(byte)
  local options = CHOICES[byte % #CHOICES + 1]
  options.quiet = true
  local ok, result, info = pcall(hunch.read, path, options)
  if not ok then
    assert(result:find(path, 1, true) == 1, result)
    return
  end
  for _, column in pairs(result) do
    check_column(column, info.rows)
  end
end
