-- The run store: a SQLite file that says what a run is, and holds the work that it has finished.
local files = require "lib.base.files"
local inputs = require "lib.base.inputs"
local json = require "runner.json"
local manifest = require "runner.manifest"
local native = require "native"

local APPLICATION_ID = 0x68756E63 -- "hunc"
local SCHEMA = {
  "CREATE TABLE run (description BLOB, script BLOB, path BLOB, folder BLOB, checksum BLOB)",
  "CREATE TABLE inputs (kind BLOB, name BLOB, path BLOB, sha256 BLOB)",
  "CREATE TABLE pieces (cell INTEGER, start INTEGER, size INTEGER, tally BLOB, checksum BLOB, "
    .. "PRIMARY KEY (cell, start)) WITHOUT ROWID",
  "CREATE TABLE failures (cell INTEGER PRIMARY KEY, trial INTEGER, message BLOB)",
  "PRAGMA application_id = " .. APPLICATION_ID,
  "PRAGMA user_version = " .. manifest.FORMAT,
}

---@class Stored
---@field manifest table
---@field plan Plan # without scenarios
---@field shard? Shard
---@field given? { set: string[], trials: integer? } # on the command line
---@field script Script
---@field folder string # where the run was started
---@field inputs Input[]
---@field loaded string # a hash of the inputs that were read before the first trial
---@field pieces { cell: integer, start: integer, size: integer, tally: string }[]
---@field failures { cell: integer, trial: integer, message: string }[]

---@class Store
---@field db userdata
---@field fault string # the start of a message
---@field inputs Input[] # those that it holds
local Store = {}
Store.__index = Store

---@param script Script
---@param plan Plan
---@param shard? Shard
---@return Stored # a run that has no work yet
function Store.describe(script, plan, shard)
  local names = {}
  for index, input in ipairs(inputs.list) do
    names[index] = input.sha256
  end
  table.sort(names)
  return {
    manifest = manifest.of_run(script, plan),
    plan = plan,
    shard = shard,
    script = script,
    folder = native.realpath "." or ".",
    inputs = inputs.list,
    loaded = native.sha256(table.concat(names)),
    pieces = {},
    failures = {},
  }
end

---@param sql string
---@param ... integer|string
---@return table[]
function Store:query(sql, ...)
  local rows, fault = self.db:query(sql, ...)
  return rows or error(("%s (%s)"):format(self.fault, fault), 0)
end

function Store:__close()
  self.db:close()
end

---@param path string
---@param fault string
---@return Store
local function connect(path, fault)
  local db, cause = native.open_database(path)
  return setmetatable({ fault = fault, inputs = {}, db = db or error(("%s (%s)"):format(fault, cause), 0) }, Store)
end

---@param cell integer
---@param piece Piece
---@return string
local function checksum(cell, piece)
  return native.sha256(("%d %d %d "):format(cell, piece.start, piece.size) .. piece.tally):sub(1, 16)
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
  for cell = 1, #work.ledgers do
    if work.changed[cell] then
      self:query("DELETE FROM pieces WHERE cell = ?", cell)
      for _, piece in ipairs(work.ledgers[cell]:list()) do
        self:query(
          "INSERT INTO pieces VALUES (?, ?, ?, ?, ?)",
          cell,
          piece.start,
          piece.size,
          piece.tally,
          checksum(cell, piece)
        )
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
  local temporary, plan, script = files.temporary(path), stored.plan, stored.script
  os.remove(temporary)
  local _ <close> = setmetatable({}, { __close = function() os.remove(temporary) end })
  local code = files.put(temporary, "") -- SQLite would make it 0644 at most, whatever the umask. Journals copy its mode
  if code then
    error(("cannot write %s: %s"):format(path, native.strerror(code)), 0)
  end
  local self <close> = connect(temporary, "cannot write " .. path)
  local description = json.encode {
    manifest = stored.manifest,
    shard = stored.shard,
    loaded = stored.loaded,
    given = stored.given,
    plan = { seed = plan.seed, axes = plan.axes, cells = plan.cells, plot = plan.plot },
  }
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
  local self = connect(path, "cannot write " .. path)
  self:query "PRAGMA synchronous = EXTRA"
  for _, input in ipairs(self:query "SELECT * FROM inputs") do
    self.inputs[inputs.key(input)] = true
  end
  return self
end

---@param self Store
---@param path string
---@return Stored
local function load_checked(self, path)
  ---@type fun(ok: any, cause: string)
  local function ensure(ok, cause)
    if not ok then
      error(("%s (%s)"):format(self.fault, cause), 0)
    end
  end
  local version = self:query("PRAGMA user_version")[1].user_version
  if version > manifest.FORMAT then
    error(
      ("%s has format %d, from a newer hunch; this one reads up to format %d, so upgrade it"):format(
        path,
        version,
        manifest.FORMAT
      ),
      0
    )
  end
  ensure(
    version > 0 and self:query("PRAGMA application_id")[1].application_id == APPLICATION_ID,
    "it is not a hunch store"
  )
  ensure(self:query("PRAGMA quick_check")[1].quick_check == "ok", "SQLite's check fails")
  local run = self:query("SELECT * FROM run")[1]
  ensure(run and run.checksum == native.sha256(run.description .. run.script), "the run's checksum is wrong")
  local stored = json.decode(run.description)
  stored.script = { path = run.path, text = run.script, arguments = stored.manifest.arguments }
  stored.folder, stored.inputs = run.folder, self:query "SELECT * FROM inputs"
  stored.pieces, stored.failures = self:query "SELECT * FROM pieces", self:query "SELECT * FROM failures"
  for _, piece in ipairs(stored.pieces) do
    local whole = math.type(piece.cell) and math.type(piece.start) and math.type(piece.size)
    ensure(whole and piece.checksum == checksum(piece.cell, piece), "a piece's checksum is wrong")
  end
  return stored
end

---Reads a copy, so that the store stays as it is even if it is damaged, read-only or in use.
---@param path string
---@return Stored
function Store.load(path)
  local copy = os.tmpname()
  local _ <close> = setmetatable({}, { __close = function() return os.remove(copy), os.remove(copy .. "-journal") end })
  files.write(copy, assert(files.read(path)))
  local journal = files.read(path .. "-journal")
  if journal then
    files.write(copy .. "-journal", journal)
  end
  local self <close> = connect(copy, path .. " is damaged")
  return load_checked(self, path)
end

---@param stored Stored
---@param work Work
function Store.restore(stored, work)
  for _, piece in ipairs(stored.pieces) do
    work.ledgers[piece.cell]:add(piece.start, piece.size, piece.tally)
  end
end

---@param stored Stored
---@return Input[] # the inputs as they are now: as this process read them, or else as they lie on disk
function Store.current_inputs(stored)
  local list, read = {}, {}
  for index, input in ipairs(inputs.list) do
    list[index], read[input.kind .. input.name] = input, true
  end
  for _, input in ipairs(stored.inputs) do
    if not read[input.kind .. input.name] then
      local file <close> = native.kind(input.path) == "file" and io.open(input.path, "rb") or nil
      list[#list + 1] =
        { kind = input.kind, name = input.name, path = input.path, sha256 = file and native.sha256(file) or "" }
    end
  end
  return list
end

return Store
