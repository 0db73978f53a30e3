-- What a log shows that its flags leave out, and without which the results would mislead.
local format = require "lib.base.format"
local records = require "lib.logs.detect.records"
local selection = require "lib.logs.columns.selection"

local MOST_KEYS = 3
local KEY_WORDS = "id user uid app application func function model host server service node key tenant endpoint queue"
local OUTCOME_WORDS = "status state result level code"
local PROCESSOR_NAMES = "allocatedprocessors alloccpus ncpus reqcpus processors procs nprocs numprocs cpus numcpus "
  .. "cores ncores numcores gpus ngpus numgpus gpunum allocnodes nnodes nodes numnodes"
local LIMIT_SLACK = 0.01 -- a job that ends this near its limit was stopped by it
local LEAST_SHARE_AT_LIMIT = 0.005 -- less would print as 0%

---@param name string # such as user_id or HashFunction
---@param list string
---@return boolean # whether one of its words is in the list
local function has_word(name, list)
  for word in name:gsub("(%l)(%u)", "%1 %2"):lower():gmatch "%a+" do
    if records.lists(list, word) then
      return true
    end
  end
  return false
end

---@param log Log
---@param field integer
---@return boolean # whether the first rows have a few values there, as those of a few servers would
local function looks_like_key(log, field)
  local rows, name = log.layout.rows, log.layout.names[field] or ""
  for _, condition in ipairs(log.request.where) do
    if not condition.negated and selection.find(log, condition.column) == field then
      return false
    end
  end
  local is_text = records.kind_of(rows, field, true) == "text"
  if has_word(name, OUTCOME_WORDS) or not (is_text or has_word(name, KEY_WORDS)) then
    return false
  end
  local distinct = #records.distinct(rows, field)
  return distinct > 1 and distinct * 2 <= #rows
end

---@param log Log
local function note_keys(log)
  local flags = {}
  for field = 1, log.layout.width do
    if #flags < MOST_KEYS and looks_like_key(log, field) then
      table.insert(flags, log.request.spell("by", selection.name_of(log, field)))
    end
  end
  if flags[1] then
    local note = "the gaps are between all rows, as if one server had them all; if each value of a column has its "
      .. "own, give %s"
    log:note(note, table.concat(flags, " or "))
  end
end

---@param log Log
---@return integer? # the field that counts each job's processors, if some job in the first rows has several
local function find_processors(log)
  for wanted in PROCESSOR_NAMES:gmatch "%S+" do
    for field, name in ipairs(log.layout.names) do
      if name:lower():gsub("%A", "") == wanted and records.kind_of(log.layout.rows, field) == "number" then
        local several = records.those(log.layout.rows, function(row)
          return (tonumber(row[field] or "") or 0) > 1
        end)
        return several[1] and field
      end
    end
  end
end

---@param log Log
---@param column? Column
---@return boolean # whether it is one column of the file, perhaps with a unit
local function is_unscaled(log, column)
  if not column or column.is_derived or column.gaps then
    return false
  elseif column.terms then
    return #column.terms == 1 and #column.terms[1].fields == 1
  end
  return not (log.layout.names[column.field] or ""):lower():find "cpu" -- CPUTime has the processors in it
end

---@param log Log
---@param column Column
---@return string
local function text_of(log, column)
  return column.terms and column.label or selection.name_of(log, column.field --[[@as integer]])
end

---@param log Log
local function warn_of_processors(log)
  local field = find_processors(log)
  local weight = log:column "weight"
  if not field or (weight and selection.scales(weight, field)) then
    return
  end
  local flags = {}
  for _, key in ipairs { "actual", "predicted" } do
    local column = log:column(key)
    if column and is_unscaled(log, column) then
      table.insert(flags, log.request.spell(key, text_of(log, column) .. "*" .. selection.name_of(log, field)))
    end
  end
  local label = selection.column(log, field).label
  if is_unscaled(log, log:column "actual") then
    local text = "each job is taken to use one machine, though %s says that some used more, so the work and the load "
      .. "are too low; %s counts all of the work"
    log:warn(text, label, table.concat(flags, " "))
  elseif flags[1] then
    log:warn("the actual values count %s, and the predictions do not; give %s", label, flags[1])
  elseif selection.scales(assert(log:column "actual"), field) then
    local note = "all the work of a parallel job is run on one machine, so the load is the cluster's, but the flow "
      .. "times can be far longer than its own"
    log:note(note)
  end
end

---@param log Log
---@param predicted Column
---@return boolean
local function is_limit(log, predicted)
  local is_named = predicted.label:lower():find "limit" or predicted.label:lower():find "walltime"
  return selection.scales(predicted, log.layout.roles.predicted or 0) or is_named ~= nil
end

---@param log Log
---@param actual hunch.vec
---@param limits hunch.vec
local function note_limits(log, actual, limits)
  local share = (actual * actual:ge(limits * (1 - LIMIT_SLACK))):sum() / actual:sum()
  if share >= LEAST_SHARE_AT_LIMIT then
    local note = "%s%% of the work is in jobs that ran to within 1%% of their time limit; the limit may have "
      .. "stopped them, and then it only looks like a right prediction"
    log:note(note, format.fixed("%.0f", 100 * share))
  end
end

---@param log Log
return function(log)
  local actual, predicted = assert(log:column "actual"), log:column "predicted"
  if actual.gaps and not log.keys[1] then
    note_keys(log)
  end
  if actual.gaps and log.layout.ends and not log.request.ending then
    log:note "the gaps are from start to start; with --end COL they are the time in which no job ran"
  end
  if log.request.jobs then
    warn_of_processors(log)
  end
  if not predicted or predicted.is_derived or log.request.series then
    return
  elseif is_limit(log, predicted) and is_unscaled(log, actual) == is_unscaled(log, predicted) then
    note_limits(log, actual.values, predicted.values)
  end
end
