-- What the columns of Slurm's sacct mean, in whichever dialect it was saved.
local kinds = require "lib.logs.detect.column_kinds"
local records = require "lib.logs.detect.records"

local lists = records.lists

local sacct = {
  NAMES = { "elapsed", "elapsedraw", "timelimit", "timelimitraw", "jobid" },
  ADVICE = "save the jobs with `sacct --parsable2 --allocations --allusers --duplicates --starttime now-30days "
    .. "--format=JobID,State,Submit,Start,End,Elapsed,Timelimit`",
}

-- At fixed widths, sacct cuts a name or a state that is too long.
local LIMITS_IN_MINUTES = { "timelimitraw", "timelimitra", "timelimitr" }
local UNFINISHED = { "RUNNING", "PENDING", "SUSPENDED", "CONFIGURING", "STOPPED", "R", "PD", "S" }
local SHORTEST_CUT = 2
local FINISHED = { COMPLETED = true, FAILED = true, TIMEOUT = true, CANCELLED = true }
local HOLDS = {
  [kinds.text] = "jobname constraints workdir submitline comment admincomment systemcomment extra stdin stdout stderr "
    .. "container licenses wckey reservation",
  [kinds.job_id] = "jobid jobidraw",
  [kinds.state] = "state",
  [kinds.number] = "elapsedraw cputimeraw",
  [kinds.value] = "timelimitraw",
  [kinds.duration] = "elapsed timelimit cputime totalcpu usercpu systemcpu",
}
local TIMES = "submit eligible start end" -- SLURM_TIME_FORMAT may make these any text
local LISTS = "nodelist partition reqtres alloctres" -- these have commas

---@param names string[]
---@param choices string[]
---@return integer? # the field with the first of these names that the header has
local function field_named(names, choices)
  for _, choice in ipairs(choices) do
    for field, name in ipairs(names) do
      if name:lower() == choice then
        return field
      end
    end
  end
end

---@param names string[]
---@return table<"actual"|"predicted", integer>
local function roles_of(names)
  return {
    actual = field_named(names, { "elapsed", "elapsedraw" }),
    predicted = field_named(names, { "timelimit" }) or field_named(names, LIMITS_IN_MINUTES),
  }
end

---@param rows Record[]
---@param test fun(text: string): any
---@return boolean # whether most rows have such a cell
local function mostly_have(rows, test)
  local having = records.those(rows, function(row)
    return #row > 1 and #records.those(row, test) > 0
  end)
  return #having * 2 > #rows
end

---@param text string
---@return boolean
local function is_clock(text)
  return text:find "^[%d-]*%d%d:%d%d:%d%d$" ~= nil
end

---@param text string
---@return boolean
local function is_timestamp(text)
  return text:find "^%d+%-%d%d%-%d%dT%d%d:%d%d:%d%d$" ~= nil
end

---@param row Record
---@return boolean
local function is_step(row)
  return row[1]:find "^%d[%d_+]*%.batch$" ~= nil or row[1]:find "^%d[%d_+]*%.extern$" ~= nil
end

---@param sample Sample
---@param syntax Syntax
---@return boolean
function sacct.fits(sample, syntax)
  local is_native = syntax.delimiter == "|" or syntax.ruler ~= nil
  if not sample.head then
    local is_barred = syntax.delimiter == "|" or #syntax.delimiter > 1
    return (is_barred or #records.those(sample.rows, is_step) > 0) and mostly_have(sample.rows, is_clock)
  end
  local roles = roles_of(sample.names)
  local has_ids = #records.those(sample.names, function(name)
    return name == "JobID" or name == "JobIDRaw"
  end) > 0
  if has_ids and (roles.actual or field_named(sample.names, { "exitcode", "totalcpu", "cputime", "cputimeraw" })) then
    return true
  elseif is_native then
    return next(roles) ~= nil
  end
  return roles.actual ~= nil and roles.predicted ~= nil
end

---@param sample Sample
---@param field integer
---@return boolean # whether a job with no stray has nothing there
local function is_ever_empty(sample, field)
  return #records.those(sample.rows, function(row)
    return #row == sample.width and row[field] == "" and not is_step(row)
  end) > 0
end

---A step has 0 in ReqCPUFreqGov, where a job has a word such as Unknown.
---@param sample Sample
---@param field integer
---@return boolean # whether the jobs with no stray have numbers there
local function jobs_have_numbers(sample, field)
  local job_id = field_named(sample.names, { "jobid", "jobidraw" })
  local jobs = records.those(sample.rows, function(row)
    return #row == sample.width and not (job_id and row[job_id]:find "%.")
  end)
  local numbers = records.those(jobs, function(row)
    return records.kind(row, field) == "number"
  end)
  return #jobs > 0 and #numbers == #jobs
end

---@param sample Sample
---@param delimiter string
---@return string[]
local function holds_by_name(sample, delimiter)
  local letters = kinds.observe(sample, kinds.word)
  for field, name in ipairs(sample.names) do
    if is_ever_empty(sample, field) then -- a placement must be free to leave it empty
      letters[field] = kinds.word
    elseif letters[field] == kinds.number and not jobs_have_numbers(sample, field) then
      letters[field] = kinds.word
    end
    for letter, names in pairs(HOLDS) do
      if lists(names, name:lower()) then
        letters[field] = letter
      end
    end
    if lists(TIMES, name:lower()) and mostly_have(sample.rows, is_timestamp) then
      letters[field] = kinds.timestamp
    end
    if delimiter == "," and lists(LISTS, name:lower()) then
      letters[field] = kinds.text
    end
  end
  for field = #sample.names + 1, sample.width do -- --parsable ends each line with the delimiter
    letters[field] = kinds.nothing
  end
  return letters
end

---@param rows Record[]
---@return integer? # the field in which most rows have the state of a job
local function find_state(rows)
  for field = 1, records.common_width(rows, rawlen) do
    local states = records.those(rows, function(row)
      local word = (row[field] or ""):match "^%u+"
      return FINISHED[word] or word == "RUNNING" or word == "PENDING"
    end)
    if #states * 2 > #rows then
      return field
    end
  end
end

---@param sample Sample # with no header
---@return Sample # the jobs alone, since between blanks a step has fewer fields
local function without_steps(sample)
  local rows = records.those(sample.rows, function(row)
    return not row[1]:find "^%d[%d_+]*%."
  end)
  if #rows == 0 then
    return sample
  end
  return { names = {}, rows = rows, width = records.common_width(rows, rawlen), titles = sample.titles }
end

---@return string[]
local function unfinished_states()
  local words = {}
  for _, state in ipairs(UNFINISHED) do
    table.insert(words, state)
    for length = SHORTEST_CUT, #state - 2 do
      table.insert(words, state:sub(1, length) .. "+")
    end
  end
  return words
end

---@param layout Layout
---@param sample Sample
---@param state? integer
local function add_filters(layout, sample, state)
  local unfinished = "jobs that are still running or pending"
  local ending = field_named(sample.names, { "end" })
  if layout.job_id then
    table.insert(layout.filters, { field = layout.job_id, words = { "." }, within = true, reason = "job steps" })
  end
  if state then
    table.insert(layout.filters, { field = state, words = unfinished_states(), reason = unfinished })
  elseif ending then
    table.insert(layout.filters, { field = ending, words = { "Unknown" }, reason = unfinished })
  end
end

---@param layout Layout
---@return integer[]? # the id alone, if there is no time to tell a job's runs apart by
local function run_fields(layout)
  if not layout.job_id then
    return nil
  end
  local fields = { layout.job_id }
  if not layout.time then
    return fields
  end
  local telling = "cluster submit start"
  if not field_named(layout.names, { "start" }) then
    telling = "cluster submit eligible end elapsed elapsedraw"
  end
  for field, name in ipairs(layout.names) do
    if lists(telling, name:lower()) then
      table.insert(fields, field)
    end
  end
  return fields
end

---@param layout Layout
---@return integer[][]? # nil if it has no times
local function ends_of(layout)
  local ending, start = field_named(layout.names, { "end" }), field_named(layout.names, { "start" })
  local sums = {}
  if ending then
    table.insert(sums, { ending })
  end
  if layout.time and layout.roles.actual and layout.time ~= ending then
    table.insert(sums, { start or layout.time, layout.roles.actual })
  end
  return sums[1] and sums
end

---@param layout Layout
---@param sample Sample
function sacct.apply(layout, sample)
  local names = sample.names
  local state = field_named(names, { "state" })
  layout.format = "sacct"
  layout.width = sample.width
  layout.probe = nil
  layout.narrower = false
  layout.has_markers = true
  layout.may_be_cut = true
  layout.breaks = layout.delimiter ~= " "
  layout.padded = layout.ruler ~= nil and layout.ruler:find " $" ~= nil
  layout.roles = roles_of(names)
  layout.minutes = field_named(names, LIMITS_IN_MINUTES)
  layout.time = field_named(names, { "submit", "eligible", "start", "end" })
  layout.ends = ends_of(layout)
  layout.lacks_waits = not field_named(names, { "start", "end" })
  layout.advice = sacct.ADVICE
  if sample.head then
    layout.job_id = field_named(names, { "jobid", "jobidraw" })
    layout.letters = holds_by_name(sample, layout.delimiter)
    layout.prefers_values = true
  else
    local middle = sample.rows[#sample.rows // 2 + 1]
    local jobs = without_steps(sample)
    state = find_state(jobs.rows)
    layout.width = jobs.width
    layout.letters = kinds.observe(jobs, kinds.text)
    if middle[1]:find "^%d[%d_+]*%.?%w*$" then
      layout.job_id = 1
      layout.letters[1] = kinds.job_id
    end
    if state then
      layout.letters[state] = kinds.state
    end
  end
  layout.run_fields = run_fields(layout)
  layout.seconds = {}
  for field, name in ipairs(names) do
    layout.seconds[field] = lists("elapsedraw cputimeraw", name:lower()) or field == layout.minutes
  end
  add_filters(layout, sample, state)
end

return sacct
