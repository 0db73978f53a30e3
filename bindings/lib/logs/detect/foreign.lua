-- Files that hunch does not read: what each is, and a command that turns it into one that it does.
local format = require "lib.base.format"
local records = require "lib.logs.detect.records"
local sacct = require "lib.logs.formats.sacct"

local foreign = {}

---@class Foreign
---@field pattern string # of its first bytes
---@field what string
---@field command? string # that writes it to stdout; FILE stands for the file, and SQL for it as a string of SQL
---@field advice? string # if there is no such command

local SAVE_AS_CSV = "save the sheet as CSV"

---@type Foreign[]
local SIGNATURES = {
  { pattern = "^PK\3\4.*opendocument%.spreadsheet", what = "an OpenDocument workbook", advice = SAVE_AS_CSV },
  { pattern = "^PK\3\4.*xl/[%a_]+[./]", what = "an Excel workbook (.xlsx)", command = "xlsx2csv FILE" },
  { pattern = "^PK\3\4", what = "a zip archive", command = "unzip -p FILE" },
  { pattern = "^\xD0\xCF\x11\xE0", what = "an Excel workbook (.xls)", advice = SAVE_AS_CSV },
  { pattern = "^%s*<%?xml", what = "XML, such as a workbook", advice = SAVE_AS_CSV },
  { pattern = "^" .. ("."):rep(256) .. "\0ustar", what = "a tar archive", command = "tar -xOf FILE" },
  { pattern = "^7z\xBC\xAF", what = "a 7-Zip archive", command = "7zz e -so FILE" },
  { pattern = "^BZh%d1AY", what = "a binary file, compressed with bzip2", command = "bzip2 -dc FILE" },
  { pattern = "^\xFD7zXZ", what = "a binary file, compressed with xz", command = "xz -dc FILE" },
  { pattern = "^%(\xB5/\xFD", what = "a binary file, compressed with zstd", command = "zstd -dc FILE" },
  { pattern = "^PAR1\x15", what = "a binary Parquet file", command = "duckdb -csv -c SQL" },
  {
    pattern = "^SQLite format 3",
    what = "a binary SQLite database",
    advice = "export a table with `sqlite3 -csv -header FILE 'SELECT * FROM name'`",
  },
  { pattern = "^%%PDF%-", what = "a binary PDF document", advice = "it is not a text log" },
}

---@type Foreign[]
local DOCUMENTS = {
  { pattern = '^{.*"jobs".*"job_id"', what = "JSON from sacct", advice = sacct.ADVICE },
  { pattern = '^{.*"meta".*"jobs"', what = "JSON from sacct", advice = sacct.ADVICE },
  {
    pattern = '^{.*"resultType"',
    what = "JSON from Prometheus",
    command = "jq -c '.data.result[] | .metric + ((.values // [.value])[] | {time: .[0], value: .[1]})' FILE",
  },
  { pattern = "^%[%s*%[", what = "JSON, an array of rows", command = "jq -r '.[] | @csv' FILE" },
  { pattern = "^%b[]%s*%[", what = "JSON, with an array on each line", command = "jq -r @csv FILE" },
  { pattern = "^%[", what = "JSON, one array", command = "jq -c '.[]' FILE" },
  { pattern = "^%b{}%s*{", what = "JSON, with objects of several lines", command = "jq -c . FILE" },
  {
    pattern = "^{.*%[%s*{",
    what = "JSON, one nested document",
    command = "jq -c '[.. | arrays | select(.[0] | objects)] | max_by(length)[]' FILE",
  },
  {
    pattern = "^{",
    what = "JSON, one nested document",
    command = "jq -c '[to_entries[] | [{(.key): .value[]?}]] | transpose[] | add' FILE",
  },
}

---@param log Log
---@param text string # the start of the file
---@param kinds Foreign[]
local function refuse(log, text, kinds)
  local file = log.path == "-" and "FILE" or log.path:gsub("^%-", "./-")
  local query = ("FROM read_parquet('%s')"):format((file:gsub("'", "''")))
  local words = { FILE = format.shell(file), SQL = format.shell(query) }
  for _, kind in ipairs(kinds) do
    if text:find(kind.pattern) then
      local advice = kind.advice or ("pipe it in with `%s | hunch ... -`"):format(kind.command)
      log:fail("this is %s, which hunch does not read; %s", kind.what, (advice:gsub("%u%u%u+", words)))
    end
  end
end

---@param log Log
---@param head string
function foreign.refuse_by_signature(log, head)
  refuse(log, head, SIGNATURES)
end

---@param head string
---@return string # near enough, in any encoding
local function as_ascii(head)
  return (head:gsub("\0", ""):gsub("^[\xEF\xBB\xBF\xFE\xFF%s]+", ""))
end

---@param head string
---@return boolean
function foreign.is_json(head)
  local text = as_ascii(head)
  local line, ending = text:match "^([^\r\n]*)(.?)"
  if ending ~= "" and line:find "[%]}]%s*[\t,;| ]%s*[%w.]+%s*$" then
    return false -- a table with JSON in its first cell
  end
  for _, pattern in ipairs { '^{%s*["}]', '^%[%s*[%[{"%]]', "^%[%s*%-?%d[%d.eE]*%s*,", "^%[%s*[%d.]+%s*%]%s*$" } do
    if text:find(pattern) then
      return true
    end
  end
  return false
end

---One object alone is a document, if it has nested values.
---@param log Log
---@param head string # of JSON
---@param objects Record[] # its first lines, as far as they are JSON Lines
function foreign.refuse_json_document(log, head, objects)
  local text = as_ascii(head)
  local has_several = objects[2] or text:find "^{[^\r\n]*}[ \t]*[\r\n]%s*{"
  local nested = records.those(objects[1] or {}, function(value)
    return value:find "^[%[{]"
  end)
  if not has_several and (not objects[1] or nested[1]) then
    refuse(log, text, DOCUMENTS)
  end
end

return foreign
