-- Works out a file's format, delimiter and columns from its head.
local format = require "lib.base.format"
local header = require "readers.header"
local native = require "native"
local sacct = require "readers.sacct"

local SAMPLE = 200
local SWF_FIELDS = {
  "job_number",
  "submit_time",
  "wait_time",
  "run_time",
  "allocated_processors",
  "average_cpu_time",
  "used_memory",
  "requested_processors",
  "requested_time",
  "requested_memory",
  "status",
  "user_id",
  "group_id",
  "executable",
  "queue",
  "partition",
  "preceding_job",
  "think_time",
}

---What columns.c and reader.c need to know, and what read.lua does.
---@class Layout
---@field format "csv"|"tsv"|"list"|"swf"|"sacct"
---@field names string[] # none if there is no header
---@field width integer
---@field skip integer # lines before the first row
---@field delimiter string
---@field comment? string
---@field quoting? boolean
---@field wider? boolean
---@field narrower? boolean
---@field markers? boolean
---@field elastic? integer
---@field job_id? integer
---@field roles table<"actual"|"predicted", integer> # a job log's run time and requested time
---@field minutes? integer # a field that is in minutes

---@class Sniffing
---@field reader userdata
---@field name string
---@field options table
---@field wanted string[]
---@field skip integer
---@field quoted? boolean # cells between bars have quotes, which sacct itself never writes
---@field note fun(message: string)

---@param job Sniffing
---@param delimiter string
---@param comment? string
---@return Record[]
---@return string? fault
local function preview(job, delimiter, comment)
  return job.reader:preview(
    { delimiter = delimiter, comment = comment, skip = job.skip, quoting = delimiter ~= "|" or job.quoted },
    SAMPLE
  )
end

---@param records Record[]
---@param test fun(record: Record): any
---@return Record[]
local function those(records, test)
  local kept = {}
  for _, record in ipairs(records) do
    kept[#kept + 1] = test(record) and record or nil
  end
  return kept
end

---@param record Record
---@return boolean
local function all_numbers(record)
  for _, text in ipairs(record) do
    if native.parse_cell(text) ~= "number" then
      return false
    end
  end
  return true
end

---@param record Record
---@return boolean
local function is_row(record)
  return not header.is_comment(record)
end

---@param job Sniffing
---@return boolean
local function looks_like_swf(job)
  local records = those(preview(job, " ", ";"), is_row)
  local jobs = those(records, function(record) return #record >= #SWF_FIELDS and all_numbers(record) end)
  local first, tabbed = preview(job, "")[1], preview(job, "\t")[1]
  local unknowns = those(jobs, function(record) return (" " .. table.concat(record, " ") .. " "):find " %-1[ .]" end)
  return job.name:lower():gsub("%.gz$", ""):find "%.swf$" ~= nil and #jobs * 2 >= #records
    or #jobs * 2 > #records
      and first
      and (first[1]:find "^;" or (#unknowns > 0 and (#tabbed == 1 or all_numbers(tabbed))))
end

---@param job Sniffing
---@return string? # the one that splits the most lines alike; nil if there is a single column
local function find_delimiter(job)
  local best, highest = nil, 0
  for _, delimiter in ipairs { "\t", ";", "|", "," } do
    local records, fault = preview(job, delimiter)
    if fault and fault:find "columns$" then
      error(fault, 0)
    end
    records = those(records, is_row)
    for _, width_of in ipairs { header.width, rawlen } do
      local _, count = header.common_width(
        records,
        function(record) return width_of(record) > 1 and width_of(record) or 0 end
      )
      if count > highest and (count * 2 >= #records or #records[#records] > 1) then
        best, highest = delimiter, count
      end
    end
  end
  return best
end

---Commas may be part of the numbers of a single column, as in 1,5 or 1,234.5.
---@param job Sniffing
---@return boolean
local function commas_are_in_numbers(job)
  local lines, cells = those(preview(job, ""), is_row), those(preview(job, ","), is_row)
  local numbers = those(lines, function(record) return all_numbers(record) and not record[1]:find ",$" end)
  local named = #cells == #lines and header.find(cells, job.wanted)
  if
    #numbers == 0
    or numbers[#numbers] ~= lines[#lines]
    or #numbers * 2 < #lines
    or job.options.several
    or (named and header.width(named) > 1)
  then
    return false
  end
  local plain = those(numbers, function(record) return not record[1]:find "," end)
  if #plain > 0 or numbers[1] ~= lines[1] or job.options.decimal == "," then
    return true
  end
  job.note "the commas were taken to separate columns; if they are inside numbers, set the format option to list"
  return false
end

---Numbers with blanks between them are a table if the lines are alike, and otherwise one list.
---@param job Sniffing
---@return "table"|"flow"|nil
local function blank_separated(job)
  local records = those(preview(job, " "), is_row)
  local width, count = header.common_width(records, rawlen)
  local rows = those(records, all_numbers)
  local several = those(rows, function(record) return #record > 1 end)
  if #several == 0 then
    return nil
  elseif
    count * 2 > #records
    and width > 1
    and (#records > 1 or job.options.several)
    and #records[#records] == width
    and (
      job.options.several
      or #rows < #records and #(header.find(records, job.wanted) or {}) == width
      or #those(several, function(record) return native.parse_cell(table.concat(record, " ")) end) < #several
    )
  then
    return job.options.format == "list" and "flow" or "table"
  elseif #those(several, function(record) return not native.parse_cell(table.concat(record, " ")) end) > 0 then
    return "flow"
  elseif #rows == #records and not job.options.format then
    error(
      (
        "%s:%d: '%s' is ambiguous: it may be one number or several; set the format option to csv for one, or to list "
        .. "for several"
      ):format(job.name, several[1].line, table.concat(several[1], " ")),
      0
    )
  end
  return job.options.format == "list" and #rows == #records and "flow" or nil
end

---@param job Sniffing
---@param delimiter string
---@return Layout
local function as_table(job, delimiter)
  local records, fault = preview(job, delimiter)
  if fault and #records < 2 then
    error(fault, 0)
  end
  local wanted = table.move(job.wanted, 1, #job.wanted, #sacct.NAMES + 1, { table.unpack(sacct.NAMES) })
  local head, first = header.find(records, wanted)
  if job.options.header ~= nil then
    first = those(records, is_row)[1]
    head = job.options.header and (head and not header.is_comment(head) and head or first) or nil
  end
  if not (head or first) then
    error(job.name .. ": the file is empty: it has no rows of data", 0)
  end
  local layout = {
    format = delimiter == "\t" and "tsv" or delimiter == "" and "list" or "csv",
    delimiter = delimiter,
    names = head and header.names(head) or {},
    skip = head and head.last or first.line - 1,
    quoting = delimiter ~= "|" or job.quoted,
    narrower = delimiter ~= " ",
    roles = {},
  }
  if head and header.is_comment(head) then
    layout.names[1] = layout.names[1]:match "^[#%%/]*%s*(.+)" or layout.names[1]
  end
  local titles = #those(records, function(record) return record.line < (head or first).line and is_row(record) end)
  if titles > 0 then
    job.note(("passed over %s above the table"):format(format.count(titles, "title line")))
  end
  if ("\n" .. table.concat(layout.names, "\n")):find "\n%d" then
    job.note(("line %d was taken as the header; if it is a row, set the header option"):format(head.line))
  end
  layout.width = #layout.names
  for _, record in ipairs(head and {} or records) do
    layout.width = math.max(layout.width, record.line >= first.line and is_row(record) and header.width(record) or 0)
  end
  if job.options.format == "sacct" or (not job.options.format and sacct.fits(layout, records)) then
    sacct.apply(layout, records, head)
  elseif not head and delimiter ~= " " then
    layout.width = math.min(layout.width, (header.common_width(those(records, is_row), rawlen)))
  end
  layout.comment = layout.width == 1 and "#" or nil
  return layout
end

---@param job Sniffing
---@return Layout
return function(job)
  local kind, delimiter = job.options.format, job.options.delimiter
  local first = preview(job, "")[1]
  local declared = first and first[1]:match '^"?[Ss][Ee][Pp]=(.?)'
  if declared then
    delimiter, job.skip = delimiter or (declared == "" and "\t" or declared), first.line
  end
  if kind == "swf" or (not kind and not delimiter and looks_like_swf(job)) then
    return {
      format = "swf",
      delimiter = " ",
      comment = ";",
      skip = job.skip,
      names = SWF_FIELDS,
      width = #SWF_FIELDS,
      wider = true,
      roles = { actual = 4, predicted = 9 },
    }
  end
  local barred = preview(job, "|")
  job.quoted = #those(barred, function(record) return #record > 1 and record[1]:find '^".*"$' end) > 0
  if not delimiter and (kind == "sacct" or not kind) and sacct.has_durations(barred) then
    delimiter = "|" -- whatever commas the job names and resource lists have
  end
  delimiter = delimiter or (kind == "tsv" and "\t") or (kind ~= "list" and find_delimiter(job))
  if delimiter == "," and not job.options.delimiter and not declared and commas_are_in_numbers(job) then
    return as_table(job, "")
  end
  local blanks = not delimiter and kind ~= "csv" and blank_separated(job)
  if blanks == "flow" then
    local start = those(preview(job, " "), all_numbers)[1]
    if first and start.line > first.line then
      job.note(("passed over the lines before line %d"):format(start.line))
    end
    return { format = "list", delimiter = " ", comment = "#", skip = start.line - 1, names = {}, width = 0, roles = {} }
  end
  return as_table(job, delimiter or blanks and " " or "")
end
