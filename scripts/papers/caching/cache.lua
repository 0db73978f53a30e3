-- A cache of numbered slots that starts empty and serves one trace. A policy only chooses the slot to empty.

---@alias Trace { size: integer, actual: hunch.vec, predicted: hunch.vec } # pages, and when each is next expected
---@alias Evict fun(cache: Cache, page: number): integer # the slot for a page that a full cache misses

---@class Cache
---@field trace Trace
---@field evict Evict
---@field now integer # the request that it is serving, or has just served
---@field misses integer
---@field pages number[] # by slot
---@field latest integer[] # by slot: the time of that page's latest request
---@field slot_of table<number, integer> # by page, for the cached pages only
local Cache = {}
Cache.__index = Cache

---@param trace Trace
---@param evict Evict
---@return Cache
function Cache.new(trace, evict)
  local cache = { trace = trace, evict = evict, now = 0, misses = 0, pages = {}, latest = {}, slot_of = {} }
  return setmetatable(cache, Cache)
end

---@param page number # one that is missing
function Cache:load(page)
  local slot = #self.pages + 1
  if slot > self.trace.size then
    slot = self.evict(self, page)
    self.slot_of[self.pages[slot]] = nil
  end
  self.pages[slot] = page
  self.slot_of[page] = slot
  self.misses = self.misses + 1
end

---Serves the requests that it has not yet seen, up to this one.
---@param last integer
function Cache:serve_until(last)
  for t = self.now + 1, last do
    self.now = t
    local page = self.trace.actual[t]
    if not self.slot_of[page] then
      self:load(page)
    end
    self.latest[self.slot_of[page]] = t
  end
end

---@param trace Trace
---@param evict Evict
---@return integer # on the whole trace
function Cache.count_misses(trace, evict)
  local cache = Cache.new(trace, evict)
  cache:serve_until(#trace.actual)
  return cache.misses
end

return Cache
