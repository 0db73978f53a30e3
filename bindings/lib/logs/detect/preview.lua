-- An open file, whose first lines can be split in any way before it is read.
local encoding = require "lib.logs.detect.encoding"
local native = require "native"
local raise = require "lib.base.raise"

local SAMPLE = 200

---How records.c splits a line.
---@class Syntax
---@field delimiter string # a space is any run of blanks, and "" is none
---@field comment? string
---@field quoting? boolean
---@field joins_times? boolean
---@field bordered? boolean
---@field ruler? string # the rule whose dashes give the widths of the columns
---@field skip? integer

---@class Record
---@field [integer] string
---@field line integer
---@field last integer # its last line
---@field text string
---@field furniture? "rule"|"framing"

---@class Preview
---@field name string
---@field reader userdata
---@field rereadable boolean
---@field skip integer
---@field lines Record[] # the lines that are not blank, rules or framing, each as one cell
---@field rules Record[]
---@field declared? string # the delimiter of a sep= line
local Preview = {}
Preview.__index = Preview

function Preview:__close()
  local _ <close> = self.reader
end

---@param syntax Syntax
---@return Record[] records
---@return string? fault # why the next one is malformed
---@return Record[] rules
function Preview:split(syntax)
  syntax.skip = self.skip
  local all, fault, too_wide = self.reader:preview(syntax, SAMPLE)
  if too_wide and syntax.delimiter ~= " " then
    raise("%s", fault)
  end
  local records, rules = {}, {}
  for _, record in ipairs(all) do
    if record.furniture == "rule" then
      table.insert(rules, record)
    elseif not record.furniture then
      table.insert(records, record)
    end
  end
  return records, fault, rules
end

---@param path string # - for stdin
---@param request Request
---@return Preview
function Preview.open(path, request)
  local is_stdin = path == "-"
  local self = setmetatable({ name = is_stdin and "stdin" or path, skip = request.skip }, Preview)
  self.reader = native.reader(self.name)
  local head
  head, self.rereadable = self.reader:open(not is_stdin and path or nil)
  self.reader:decode(request.encoding or encoding.detect(self.name, head), request.spell "encoding")

  local first = self:split({ delimiter = "" })[1]
  local declared = first and first[1]:match '^"?[Ss][Ee][Pp]=(.?)'
  if declared then
    self.declared = declared == "" and "\t" or declared
    self.skip = first.line
  end
  local lines, _, rules = self:split { delimiter = "" }
  self.lines = lines
  self.rules = rules
  return self
end

return Preview
