-- gnuplot rounds a PDF's size down to whole points. This gives the page the size that was asked for.
local format = require "lib.base.format"
local layout = require "lib.plot.page.layout"

---@param inches number
---@return string
local function in_points(inches)
  return (format.fixed("%.2f", inches * layout.POINTS_PER_INCH):gsub("%.?0*$", ""))
end

---The new entry takes the blanks of the old, since a PDF's index counts bytes.
---@param pdf string
---@param size number[]
---@return string # as it was, if cairo has compressed the entry
return function(pdf, size)
  local entry = ("/MediaBox[0 0 %s %s]"):format(in_points(size[1]), in_points(size[2]))
  return (pdf:gsub("   /MediaBox %[ 0 0 %d+ %d+ %]", function(old)
    return #entry <= #old and entry .. (" "):rep(#old - #entry) or old
  end, 1))
end
