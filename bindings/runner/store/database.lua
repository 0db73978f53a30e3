-- A connection to a store's SQLite file. It raises a Fault of one of three kinds: "damaged" lies in the file's
-- contents, so only starting over cures it; "busy" is another program's lock; and "system" is the rest.
local Fault = require "runner.fault"
local native = require "native"

---@class Database # closing it undoes a transaction that is open
---@field handle native.Database
---@field name string # of the store, in messages
---@field purpose "read"|"write"
local Database = {}
Database.__index = Database

---@param cause string
---@param kind "damaged"|"busy"|"system"
function Database:fail(cause, kind)
  if kind == "damaged" then
    Fault.raise(kind, ("%s is damaged (%s)"):format(self.name, cause))
  end
  Fault.raise(kind, ("cannot %s %s (%s)"):format(self.purpose, self.name, cause))
end

---@param name string # the store's path
---@param purpose "read"|"write"
---@param stand_in? string # a file of this process's own, to open in its place
---@return Database
function Database.open(name, purpose, stand_in)
  local handle, cause, kind = native.open_database(stand_in or name, purpose == "write" or stand_in ~= nil)
  local self = setmetatable({ handle = handle, name = name, purpose = purpose }, Database)
  if not handle then
    self:fail(cause --[[@as string]], kind --[[@as native.DatabaseFault]])
  end
  return self
end

---@param sql string
---@param ... integer|string
---@return table[]
function Database:query(sql, ...)
  local rows, cause, kind = self.handle:query(sql, ...)
  if not rows then
    self:fail(cause --[[@as string]], kind --[[@as native.DatabaseFault]])
  end
  return rows --[[@as table[] ]]
end

---@param name string
---@return integer|string
function Database:pragma(name)
  return self:query("PRAGMA " .. name)[1][name]
end

function Database:__close()
  self.handle:close()
end

return Database
