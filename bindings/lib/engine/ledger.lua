-- The finished work of one cell. Blocks merge along one fixed binary tree, so the sums are the same
-- however the work was split, and a few pieces stand for any number of trials.
local Tally = require "lib.engine.tally"

---A subtree: `size` is a power of two that divides `start`. It may reach past the last block.
---@class Piece
---@field start integer
---@field size integer
---@field tally Tally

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

---@param start integer
---@param size integer
---@param tally Tally
function Ledger:add(start, size, tally)
  while size < self.blocks do
    local other = start ~ size
    local sibling = self.pieces[other]
    if sibling and sibling.size == size then
      if other < start then
        tally = Tally.merge(sibling.tally, tally)
        start = other
      else
        tally = Tally.merge(tally, sibling.tally)
      end
      self.pieces[other] = nil
    elseif other < self.blocks then
      break
    end
    size = size * 2
  end
  self.pieces[start] = { start = start, size = size, tally = tally }
end

---Adds a piece whose blocks it may have already. Two subtrees are apart, or one lies in the other.
---@param piece Piece
function Ledger:include(piece)
  for start, other in pairs(self.pieces) do
    if start <= piece.start and piece.start + piece.size <= start + other.size then
      return
    elseif piece.start <= start and start < piece.start + piece.size then
      self.pieces[start] = nil
    end
  end
  self:add(piece.start, piece.size, piece.tally)
end

---@return Tally? # the tally of the whole cell, once it is finished
function Ledger:tally()
  local root = self.pieces[0]
  if root and root.size >= self.blocks then
    return root.tally
  end
end

---@return Piece[] # in block order
function Ledger:list()
  local list = {}
  for _, piece in pairs(self.pieces) do
    table.insert(list, piece)
  end
  table.sort(list, function(a, b) return a.start < b.start end)
  return list
end

---@return Tally? # of all the blocks that are done, if any is
function Ledger:tally_so_far()
  local tally
  for _, piece in ipairs(self:list()) do
    tally = tally and Tally.merge(tally, piece.tally) or piece.tally
  end
  return tally
end

---@param from integer
---@param stop integer # the block after the range
---@return { from: integer, stop: integer }[] # the parts of the range that are not done
function Ledger:gaps(from, stop)
  local gaps = {}
  for _, piece in ipairs(self:list()) do
    if math.min(piece.start, stop) > from then
      table.insert(gaps, { from = from, stop = math.min(piece.start, stop) })
    end
    from = math.max(from, piece.start + piece.size)
  end
  if from < stop then
    table.insert(gaps, { from = from, stop = stop })
  end
  return gaps
end

return Ledger
