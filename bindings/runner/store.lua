-- The run store: a SQLite file that says what a run is, and holds the work that it has finished.
local Fault = require "lib.base.fault"
local Tally = require "lib.engine.tally"
local copy_store = require "runner.store_copy"
local files = require "lib.base.files"
local inputs = require "lib.base.inputs"
local json = require "lib.base.json"
local manifest = require "runner.manifest"
local native = require "native"

local FORMAT = 2
local APPLICATION_ID = 0x68756E63 -- "hunc"
local CHECKSUM_DIGITS = 16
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
---@field loaded string # a hash of the inputs that were read before the first trial
---@field pieces { cell: integer, start: integer, size: integer, tally: Tally }[]
---@field failures { cell: integer, trial: integer, message: string }[]

---@class Store
---@field db userdata
---@field path string
---@field purpose "read"|"write"
---@field format integer
---@field inputs table<string, true> # the keys of those that it holds
local Store = {}
Store.__index = Store

---@param script Script
---@param plan Plan
---@param shard? Shard
---@return Stored # a run that has no work yet
function Store.describe(script, plan, shard)
  local hashes = {}
  for index, input in ipairs(inputs.list) do
    hashes[index] = input.sha256
  end
  table.sort(hashes)
  return {
    manifest = manifest.of_run(script, plan),
    plan = plan,
    shard = shard,
    script = script,
    folder = native.realpath "." or ".",
    inputs = inputs.list,
    loaded = native.sha256(table.concat(hashes)),
    pieces = {},
    failures = {},
  }
end

---Only a fault of the kind "damaged" is the store's own, which starting over would cure.
---@param path string
---@param cause string
local function damaged(path, cause)
  Fault.raise("damaged", ("%s is damaged (%s)"):format(path, cause))
end

---@param cause string
---@param in_contents? boolean
function Store:fail(cause, in_contents)
  if in_contents then
    damaged(self.path, cause)
  end
  error(("cannot %s %s (%s)"):format(self.purpose, self.path, cause), 0)
end

---@param sql string
---@param ... integer|string
---@return table[]
function Store:query(sql, ...)
  local rows, cause, in_contents = self.db:query(sql, ...)
  if not rows then
    self:fail(cause, in_contents)
  end
  return rows
end

function Store:__close()
  self.db:close()
end

---@param file string # the store itself, or a copy
---@param path string # the store's name in messages
---@param purpose "read"|"write"
---@return Store
local function connect(file, path, purpose)
  local db, cause = native.open_database(file)
  local self = setmetatable({ db = db, path = path, purpose = purpose, format = FORMAT, inputs = {} }, Store)
  if not db then
    self:fail(cause)
  end
  self:query "PRAGMA temp_store = MEMORY"
  return self
end

---@param row { cell: integer, start: integer, size: integer, tally: string, extras: string } # of the table `pieces`
---@return string
local function checksum(row)
  local place = ("%d %d %d "):format(row.cell, row.start, row.size)
  return native.sha256(place .. row.tally .. row.extras):sub(1, CHECKSUM_DIGITS)
end

---@param cell integer
---@param piece Piece
function Store:add_piece(cell, piece)
  local row = { cell = cell, start = piece.start, size = piece.size }
  row.tally, row.extras = Tally.save(piece.tally)
  local sql = "INSERT INTO pieces VALUES (?, ?, ?, ?, ?, ?)"
  self:query(sql, row.cell, row.start, row.size, row.tally, checksum(row), row.extras)
end

---@param plan Plan
---@param row table # of the table `pieces`
---@return { cell: integer, start: integer, size: integer, tally: Tally }
function Store:read_piece(plan, row)
  row.extras = row.extras or "" -- format 1 had none
  local whole = math.type(row.cell) and math.type(row.start) and math.type(row.size)
  if not whole or row.checksum ~= checksum(row) then
    damaged(self.path, "a piece's checksum is wrong")
  end
  local about = plan.cells[row.cell]
  local tally = about and Tally.load(row.tally, row.extras, #about.algorithms)
  if not tally then
    damaged(self.path, "a piece is not of this run")
  end
  return { cell = row.cell, start = row.start, size = row.size, tally = tally }
end

---@param list Input[]
function Store:add_inputs(list)
  for _, input in ipairs(list) do
    local key = inputs.key(input)
    if not self.inputs[key] then
      self.inputs[key] = true
      self:query(
        "INSERT INTO inputs VALUES (?, ?, ?, ?)",
        input.kind,
        input.name,
        input.path ~= "-" and native.realpath(input.path) or input.path,
        input.sha256
      )
    end
  end
end

---Writes the cells that have changed, in one transaction.
---@param work Work
function Store:commit(work)
  self:query "BEGIN"
  if self.format == 1 and next(work.changed) then
    for _, sql in ipairs(FROM_FORMAT_1) do
      self:query(sql)
    end
    self.format = FORMAT
  end
  for cell = 1, #work.ledgers do
    if work.changed[cell] then
      self:query("DELETE FROM pieces WHERE cell = ?", cell)
      for _, piece in ipairs(work.ledgers[cell]:list()) do
        self:add_piece(cell, piece)
      end
      local failure = work.failures[cell]
      self:query("DELETE FROM failures WHERE cell = ?", cell)
      if failure then
        self:query("INSERT INTO failures VALUES (?, ?, ?)", cell, failure.trial, failure.message)
      end
    end
  end
  self:add_inputs(inputs.list)
  self:query "COMMIT"
  work.changed = {}
end

---The file appears whole or not at all.
---@param path string
---@param stored Stored
---@param work? Work
function Store.create(path, stored, work)
  local plan, script = stored.plan, stored.script
  local temporary = files.temporary(path)
  os.remove(temporary)
  local _ <close> = setmetatable({}, { __close = function() os.remove(temporary) end })
  local code = files.put(temporary, "") -- SQLite would make it 0644 at most, whatever the umask. Journals copy its mode
  if code then
    error(("cannot write %s: %s"):format(path, native.strerror(code)), 0)
  end
  local self <close> = connect(temporary, path, "write")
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
  self:query "PRAGMA auto_vacuum = FULL" -- the file shrinks as its pieces merge
  for _, sql in ipairs { "PRAGMA journal_mode = OFF", "PRAGMA synchronous = OFF", "BEGIN", table.unpack(SCHEMA) } do
    self:query(sql)
  end
  self:query(
    "INSERT INTO run VALUES (?, ?, ?, ?, ?)",
    description,
    script.text,
    script.path,
    stored.folder,
    native.sha256(description .. script.text)
  )
  self:add_inputs(stored.inputs)
  self:query "COMMIT"
  if work then
    self:commit(work)
  end
  self.db:close()
  os.remove(path .. "-journal")
  files.replace(temporary, path)
end

---@param path string
---@return Store # to add work to. Each commit waits for the disk, so that a power cut loses nothing
function Store.open(path)
  local self = connect(path, path, "write")
  self:query "PRAGMA synchronous = EXTRA"
  self.format = self:query("PRAGMA user_version")[1].user_version
  for _, input in ipairs(self:query "SELECT * FROM inputs") do
    self.inputs[inputs.key(input)] = true
  end
  return self
end

function Store:check_format()
  local version = self:query("PRAGMA user_version")[1].user_version
  if version <= 0 or self:query("PRAGMA application_id")[1].application_id ~= APPLICATION_ID then
    damaged(self.path, "it is not a hunch store")
  elseif version > FORMAT then
    local pattern = "%s has format %d, from a newer hunch; this one reads up to format %d, so upgrade it"
    error(pattern:format(self.path, version, FORMAT), 0)
  elseif self:query("PRAGMA quick_check")[1].quick_check ~= "ok" then
    damaged(self.path, "SQLite's check fails")
  end
  self.format = version
end

---@return Stored
function Store:contents()
  local run = self:query("SELECT description, script, path, folder, checksum FROM run")[1]
  if not run or run.checksum ~= native.sha256(run.description .. run.script) then
    damaged(self.path, "the run's checksum is wrong")
  end
  local stored = json.decode(run.description)
  stored.script = { path = run.path, text = run.script, arguments = stored.manifest.arguments }
  stored.folder = run.folder
  stored.inputs = self:query "SELECT * FROM inputs"
  stored.failures = self:query "SELECT * FROM failures"
  stored.format = self.format
  stored.pieces = {}
  for index, row in ipairs(self:query "SELECT * FROM pieces") do
    stored.pieces[index] = self:read_piece(stored.plan, row)
  end
  return stored
end

---Reads a copy, so that the store stays as it is even if it is damaged, read-only or in use.
---@param path string
---@return Stored
function Store.load(path)
  local copy <close> = copy_store(path)
  local self <close> = connect(copy.path, path, "read")
  self:check_format()
  return self:contents()
end

---@param stored Stored
---@param work Work
function Store.restore(stored, work)
  for _, piece in ipairs(stored.pieces) do
    work.ledgers[piece.cell]:add(piece.start, piece.size, piece.tally)
  end
end

---@param path string
---@return string # empty if the file has gone
local function hash_of_file(path)
  if native.kind(path) ~= "file" then
    return ""
  end
  local file <close>, fault = io.open(path, "rb")
  if not file then
    error("cannot read " .. fault, 0)
  end
  return native.sha256(file)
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
