-- An open file, whose first lines can be split in any way before it is read.
local encoding = require "lib.logs.detect.encoding"
local errors = require "lib.base.errors"
local foreign = require "lib.logs.detect.foreign"
local native = require "native"
local raise = require "lib.base.raise"

local SAMPLE = 200

---How records.c splits a line.
---@class Syntax
---@field delimiter string # a space is any run of blanks, and "" is none
---@field format? string # "jsonl" and "access" have lines of their own kind, and no delimiter
---@field before_time? integer # in an access log, the fields before the time
---@field logged? integer # and all those in a line
---@field with_units? boolean # a value may have a unit, as in 850 ms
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
---@field with_units? boolean
---@field furniture? "rule"|"framing"

---@class Preview
---@field reader native.Reader
---@field with_units? boolean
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
  syntax.with_units = self.with_units
  local all, fault, too_wide = self.reader:preview(syntax, SAMPLE)
  if too_wide and syntax.delimiter ~= " " then
    raise("%s", fault)
  end
  local records, rules = {}, {}
  for _, record in ipairs(all) do
    record.with_units = self.with_units
    if record.furniture == "rule" then
      table.insert(rules, record)
    elseif not record.furniture then
      table.insert(records, record)
    end
  end
  return records, fault, rules
end

---From now on, a cell such as 850 ms counts as a value.
function Preview:allow_units()
  self.with_units = true
  self.lines = self:split { delimiter = "" }
end

---@param log Log
---@return Preview
function Preview.open(log)
  local request = log.request
  local self = setmetatable({ reader = native.reader(log.name), skip = request.skip }, Preview)
  local head
  head, log.rereadable = self.reader:open(log.path ~= "-" and log.path or nil)
  foreign.refuse_by_signature(log, head)
  self.reader:decode(request.encoding or encoding.detect(log, head), request.spell "encoding")
  local is_described = request.encoding or request.skip > 0 or request.format == "jsonl"
  if not is_described and foreign.is_json(head) then
    local ok, objects = errors.attempt(self.split, self, { delimiter = "", format = "jsonl" })
    foreign.refuse_json_document(log, head, ok and objects or {})
  end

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
