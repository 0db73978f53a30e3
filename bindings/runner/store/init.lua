-- The run store: a SQLite file that says what a run is, and holds the work that it has finished.
local Database = require "runner.store.database"
local Fault = require "runner.fault"
local Tally = require "lib.engine.tally"
local console = require "runner.output.console"
local files = require "lib.base.files"
local inputs = require "lib.base.inputs"
local json = require "lib.base.json"
local manifest = require "runner.store.manifest"
local native = require "native"
local raise = require "lib.base.raise"
local scratch_copy = require "runner.store.scratch_copy"
local signals = require "lib.base.signals"
local sweeps = require "runner.store.sweeps"
local tables = require "lib.base.tables"

local FORMAT = 2
local APPLICATION_ID = 0x68756E63 -- "hunc"
local CHECKSUM_DIGITS = 16
local QUIET_WAIT_SECONDS = 3
local SCHEMA = {
  "CREATE TABLE run (description BLOB, script BLOB, path BLOB, folder BLOB, checksum BLOB)",
  "CREATE TABLE inputs (kind BLOB, name BLOB, path BLOB, sha256 BLOB)",
  "CREATE TABLE pieces (cell INTEGER, start INTEGER, size INTEGER, tally BLOB, checksum BLOB, extras BLOB, "
    .. "PRIMARY KEY (cell, start)) WITHOUT ROWID",
  "CREATE TABLE failures (cell INTEGER PRIMARY KEY, trial INTEGER, message BLOB)",
  "PRAGMA application_id = " .. APPLICATION_ID,
  "PRAGMA user_version = " .. FORMAT,
}

local FROM_FORMAT_1 = { "ALTER TABLE pieces ADD COLUMN extras BLOB", "PRAGMA user_version = 2" }

---@class Stored
---@field format? integer # of the store that it came from
---@field manifest table
---@field plan Plan # without scenarios
---@field shard? Shard
---@field given? { set: string[], trials: integer?, report: string[]?, baseline: string? } # on the command line
---@field script Script
---@field folder string # where the run was started
---@field inputs Input[]
---@field early_inputs? Input[] # those that were read before the first trial; a store has only their hash
---@field loaded string # a hash of the inputs that were read before the first trial
---@field pieces table<integer, Piece[]> # by cell
---@field failures table<integer, Failure> # by cell

local Store = {}

---@param script Script
---@param plan Plan
---@param shard? Shard
---@return Stored # a run that has no work yet
function Store.describe(script, plan, shard)
  return {
    manifest = manifest.of_run(script, plan),
    plan = plan,
    shard = shard,
    script = script,
    folder = native.realpath "." or ".",
    inputs = inputs.list,
    early_inputs = tables.copy(inputs.list),
    loaded = manifest.hash_of_inputs(inputs.list),
    pieces = {},
    failures = {},
  }
end

---@param row { cell: integer, start: integer, size: integer, tally: string, extras: string } # of the table `pieces`
---@return string
local function checksum(row)
  local place = ("%d %d %d "):format(row.cell, row.start, row.size)
  return native.sha256(place .. row.tally .. row.extras):sub(1, CHECKSUM_DIGITS)
end

---@param db Database
---@param stored Stored
local function write_run(db, stored)
  local plan, script = stored.plan, stored.script
  local description = json.encode {
    manifest = stored.manifest,
    shard = stored.shard,
    loaded = stored.loaded,
    given = stored.given,
    plan = {
      seed = plan.seed,
      axes = plan.axes,
      cells = json.repetitive(plan.cells),
      plot = plan.plot,
      goal = plan.goal,
      measures = plan.measures,
    },
  }
  db:query(
    "INSERT INTO run VALUES (?, ?, ?, ?, ?)",
    description,
    script.text,
    script.path,
    stored.folder,
    native.sha256(description .. script.text)
  )
end

---@param db Database
---@param list Input[]
local function add_inputs(db, list)
  local known = {}
  for _, input in ipairs(db:query "SELECT * FROM inputs") do
    known[inputs.key(input)] = true
  end
  for _, input in ipairs(list) do
    local key = inputs.key(input)
    if not known[key] then
      known[key] = true
      db:query(
        "INSERT INTO inputs VALUES (?, ?, ?, ?)",
        input.kind,
        input.name,
        input.path ~= "-" and native.realpath(input.path) or input.path,
        input.sha256
      )
    end
  end
end

---@param db Database
---@param work Work
---@param cell integer
local function add_cell(db, work, cell)
  for _, piece in ipairs(work.ledgers[cell]:list()) do
    local row = { cell = cell, start = piece.start, size = piece.size }
    row.tally, row.extras = Tally.save(piece.tally)
    local sql = "INSERT INTO pieces VALUES (?, ?, ?, ?, ?, ?)"
    db:query(sql, row.cell, row.start, row.size, row.tally, checksum(row), row.extras)
  end
  local failure = work.failures[cell]
  if failure then
    db:query("INSERT INTO failures VALUES (?, ?, ?)", cell, failure.trial, failure.message)
  end
end

---@param db Database # with no run in it
---@param stored Stored
---@param work? Work
local function fill(db, stored, work)
  write_run(db, stored)
  if work then
    for cell = 1, #work.ledgers do
      add_cell(db, work, cell)
    end
  end
end

---The file appears whole or not at all.
---@param path string
---@param stored Stored
---@param work? Work
function Store.create(path, stored, work)
  -- SQLite would make the file 0644 at most, whatever the umask. Journals copy its mode.
  files.write(path, "", function(temporary)
    local db <close> = Database.open(path, "write", temporary)
    db:query "PRAGMA temp_store = MEMORY"
    db:query "PRAGMA auto_vacuum = FULL" -- the file shrinks as its pieces merge
    for _, sql in ipairs { "PRAGMA journal_mode = OFF", "PRAGMA synchronous = OFF", "BEGIN", table.unpack(SCHEMA) } do
      db:query(sql)
    end
    fill(db, stored, work)
    add_inputs(db, stored.inputs)
    db:query "COMMIT"
    os.remove(path .. "-journal")
  end)
end

---Writes the cells that have changed, in one transaction. It waits for the disk, so that a power cut loses nothing.
---@param path string
---@param stored Stored
---@param work Work
---@param renew boolean # write the run and all its cells anew, since its sweep has changed
function Store.commit(path, stored, work, renew)
  local db <close> = Database.open(path, "write")
  for _, sql in ipairs { "PRAGMA temp_store = MEMORY", "PRAGMA synchronous = EXTRA", "BEGIN EXCLUSIVE" } do
    db:query(sql)
  end
  if db:pragma "user_version" == 1 then
    for _, sql in ipairs(FROM_FORMAT_1) do
      db:query(sql)
    end
  end
  if renew then
    for _, name in ipairs { "run", "pieces", "failures" } do
      db:query("DELETE FROM " .. name)
    end
    fill(db, stored, work)
  else
    for cell = 1, #work.ledgers do
      if work.changed[cell] then
        db:query("DELETE FROM pieces WHERE cell = ?", cell)
        db:query("DELETE FROM failures WHERE cell = ?", cell)
        add_cell(db, work, cell)
      end
    end
  end
  add_inputs(db, stored.inputs)
  db:query "COMMIT"
end

---@param db Database
---@return integer
local function checked_format(db)
  local version = db:pragma "user_version" --[[@as integer]]
  if version <= 0 or db:pragma "application_id" ~= APPLICATION_ID then
    db:fail("it is not a hunch store", "damaged")
  elseif version > FORMAT then
    local pattern = "%s has format %d, from a newer hunch; this one reads up to format %d, so upgrade it"
    raise(pattern, db.name, version, FORMAT)
  elseif db:pragma "quick_check" ~= "ok" then
    db:fail("SQLite's check fails", "damaged")
  end
  return version
end

---@param db Database
---@param plan Plan
---@param row table # of the table `pieces`
---@return Piece
local function read_piece(db, plan, row)
  row.extras = row.extras or "" -- format 1 had none
  local whole = math.type(row.cell) and math.type(row.start) and math.type(row.size)
  if not whole or row.checksum ~= checksum(row) then
    db:fail("a piece's checksum is wrong", "damaged")
  end
  local about = plan.cells[row.cell]
  local tally = about and Tally.load(row.tally, row.extras, #about.algorithms)
  if not tally then
    db:fail("a piece is not of this run", "damaged")
  end
  return { start = row.start, size = row.size, tally = tally }
end

---Reads in one transaction, and lets a run that is under way commit again before it decodes the rows.
---@param path string
---@param copy? string # to read in its place
---@return Stored
local function read_store(path, copy)
  local db <close> = Database.open(path, "read", copy)
  db:query "PRAGMA temp_store = MEMORY"
  db:query "BEGIN"
  local version = checked_format(db)
  local run = db:query("SELECT description, script, path, folder, checksum FROM run")[1]
  local input_rows = db:query "SELECT * FROM inputs"
  local failure_rows = db:query "SELECT * FROM failures"
  local piece_rows = db:query "SELECT * FROM pieces"
  db:query "COMMIT"
  if not run or run.checksum ~= native.sha256(run.description .. run.script) then
    db:fail("the run's checksum is wrong", "damaged")
  end
  local stored = json.decode(run.description) --[[@as Stored]]
  stored.script = { path = run.path, text = run.script, arguments = stored.manifest.arguments }
  stored.folder = run.folder
  stored.inputs = input_rows
  stored.format = version
  stored.pieces, stored.failures = {}, {}
  for _, row in ipairs(piece_rows) do
    local piece = read_piece(db, stored.plan, row)
    stored.pieces[row.cell] = stored.pieces[row.cell] or {}
    table.insert(stored.pieces[row.cell], piece)
  end
  for _, row in ipairs(failure_rows) do
    stored.failures[row.cell] = row
  end
  return stored
end

---Waits while another program writes to the store. A commit that was cut off is undone, in a copy if need be.
---@param path string
---@return Stored
function Store.load(path)
  local notice_due = native.now() + QUIET_WAIT_SECONDS
  while true do
    signals.check()
    local ok, result = pcall(read_store, path)
    if ok then
      return result
    elseif Fault.is(result, "system") and native.kind(path .. "-journal") then
      return scratch_copy.read(path, function(copy) return read_store(path, copy) end)
    elseif not Fault.is(result, "busy") then
      error(result, 0)
    elseif native.now() >= notice_due then
      console.say("waiting for another program, which has locked %s to write to it", path)
      notice_due = math.huge
    end
  end
end

---Adds a store's pieces to the work of a run.
---@param stored Stored
---@param run Stored # the same run, with the same sweep or a wider one
---@param work Work
---@param is_wanted? fun(work: Work, cell: integer, piece: Piece): boolean # all are, by default
---@return table<integer, Failure> # the store's failures, by the cells of that run
function Store.add_pieces(stored, run, work, is_wanted)
  local is_same = sweeps.are_same(stored, run)
  local old_cells = is_same and {} or sweeps.old_cells(stored, run)
  local failures = {}
  for cell, ledger in ipairs(work.ledgers) do
    local old_cell = is_same and cell or old_cells[cell]
    for _, piece in ipairs(stored.pieces[old_cell] or {}) do
      if not is_wanted or is_wanted(work, cell, piece) then
        ledger:include(piece)
      end
    end
    failures[cell] = stored.failures[old_cell]
  end
  return failures
end

---@param path string
---@return string # empty if the file has gone
local function hash_of_file(path)
  if native.kind(path) ~= "file" then
    return ""
  end
  local file <close>, fault = io.open(path, "rb")
  if not file then
    raise("cannot read %s", fault)
  end
  return native.sha256(file --[[@as file*]])
end

---@param stored Stored
---@return Input[] # the inputs as they are now: as this process read them, or else as they lie on disk
function Store.current_inputs(stored)
  local list, read = {}, {}
  for index, input in ipairs(inputs.list) do
    list[index] = input
    read[input.kind .. input.name] = true
  end
  for _, input in ipairs(stored.inputs) do
    if not read[input.kind .. input.name] then
      table.insert(list, { kind = input.kind, name = input.name, path = input.path, sha256 = hash_of_file(input.path) })
    end
  end
  return list
end

return Store
