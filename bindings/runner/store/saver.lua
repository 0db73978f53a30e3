-- Saves a run's work as it comes. Another program's lock on the store delays a commit, while the run goes on. If the
-- lock lasts, the work goes into a new file of the same name, and that program keeps the old one.
local Fault = require "runner.fault"
local Store = require "runner.store.init"
local console = require "runner.output.console"
local native = require "native"

local COMMIT_SECONDS = 1
local MAX_DELAY_SECONDS = 3 -- less than a scheduler leaves between SIGTERM and SIGKILL

---@class Saver
---@field path string
---@field run Stored
---@field work Work
---@field renew boolean # the store still has the run's earlier sweep
---@field private tried number # the time of the last commit, or attempt at one
---@field private locked_since? number
local Saver = {}
Saver.__index = Saver

---@param path string
---@param run Stored
---@param work Work
---@param renew boolean
---@return Saver
function Saver.new(path, run, work, renew)
  return setmetatable({ path = path, run = run, work = work, renew = renew, tried = native.now() }, Saver)
end

---@return boolean
function Saver:has_news()
  return self.renew or next(self.work.changed) ~= nil
end

---Tries once to save the news.
function Saver:attempt()
  local ok, fault = pcall(Store.commit, self.path, self.run, self.work, self.renew)
  self.tried = native.now()
  if not ok then
    if not Fault.is(fault, "busy") then
      error(fault, 0)
    end
    self.locked_since = self.locked_since or self.tried
    if self.tried - self.locked_since < MAX_DELAY_SECONDS then
      return
    end
    Store.create(self.path, self.run, self.work)
    console.say("another program kept %s locked, so it is now a new file; that program must open it again", self.path)
  end
  self.locked_since = nil
  self.renew = false
  self.work.changed = {}
end

---Call it often.
function Saver:tick()
  if native.now() - self.tried >= COMMIT_SECONDS and self:has_news() then
    self:attempt()
  end
end

---Returns once all the work is on the disk.
function Saver:flush()
  while self:has_news() do
    self:attempt()
  end
end

return Saver
