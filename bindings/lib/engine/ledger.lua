-- The finished work of one cell. Blocks merge along one fixed binary tree, so the sums are the same
-- however the work was split, and a few pieces stand for any number of trials.
local native = require "native"

---A subtree: `size` is a power of two that divides `start`. It may reach past the last block.
---@class Piece
---@field start integer
---@field size integer
---@field tally string

---@class Ledger
---@field blocks integer
---@field pieces table<integer, Piece> # by start
local Ledger = {}
Ledger.__index = Ledger

---@param blocks integer
---@return Ledger
function Ledger.new(blocks)
  return setmetatable({ blocks = blocks, pieces = {} }, Ledger)
end

---@param earlier string
---@param later string
---@return string
function Ledger.merge(earlier, later)
  local tally, finite = native.merge(earlier, later)
  return finite and tally or error("the ratios vary too much for a double; scale the values down", 0)
end

---@param start integer
---@param size integer
---@param tally string
function Ledger:add(start, size, tally)
  while size < self.blocks do
    local other = start ~ size
    local sibling = self.pieces[other]
    if sibling and sibling.size == size then
      tally = other < start and Ledger.merge(sibling.tally, tally) or Ledger.merge(tally, sibling.tally)
      self.pieces[other], start = nil, math.min(start, other)
    elseif other < self.blocks then
      break
    end
    size = size * 2
  end
  self.pieces[start] = { start = start, size = size, tally = tally }
end

---@return string? # the tally of the whole cell, once it is finished
function Ledger:tally()
  local root = self.pieces[0]
  return root and root.size >= self.blocks and root.tally or nil
end

---@return Piece[] # in block order
function Ledger:list()
  local list = {}
  for _, piece in pairs(self.pieces) do
    list[#list + 1] = piece
  end
  table.sort(list, function(a, b) return a.start < b.start end)
  return list
end

---@param from integer
---@param stop integer # the block after the range
---@return { from: integer, stop: integer }[] # the parts of the range that are not done
function Ledger:gaps(from, stop)
  local gaps = {}
  for _, piece in ipairs(self:list()) do
    if math.min(piece.start, stop) > from then
      gaps[#gaps + 1] = { from = from, stop = math.min(piece.start, stop) }
    end
    from = math.max(from, piece.start + piece.size)
  end
  gaps[#gaps + 1] = from < stop and { from = from, stop = stop } or nil
  return gaps
end

return Ledger
