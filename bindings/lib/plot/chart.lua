-- What a figure shows, apart from how it is drawn.
local chart = {}

---@class Curve
---@field name string
---@field x number[] # NaN where a value is missing
---@field y number[]
---@field intervals? table<"x"|"y", table<integer, number[]>> # { low, high }, for the points that have one
---@field style? "line"|"points"|"steps"

---@class Tile
---@field x integer
---@field y integer
---@field colour number

---@class Panel
---@field title? string
---@field curves Curve[]
---@field tiles? Tile[] # of a heat map

---@class Dimension
---@field label string
---@field caveat? string # goes with the label
---@field band? string # likewise: what the band is, if not a 95% interval
---@field log? boolean
---@field range? number[]
---@field categories? string[] # names for 1, 2, ...
---@field ordered? boolean # the categories are numbers, so a reader can do without some of their names

---@class Chart
---@field panels Panel[]
---@field x Dimension
---@field y Dimension
---@field colour? Dimension
---@field title? string
---@field size? number[]
---@field notes string[] # what it leaves out

chart.MISSING = 0 / 0

---@param plot PlotOptions
---@param axis "x"|"y"
---@param label string # unless the options have one
---@return Dimension
function chart.dimension(plot, axis, label)
  return { label = plot[axis .. "label"] or label, log = plot["log" .. axis], range = plot[axis .. "range"] }
end

---@param plot PlotOptions
---@param panels Panel[]
---@return Chart
function chart.new(plot, panels)
  return {
    panels = panels,
    x = chart.dimension(plot, "x", "x"),
    y = chart.dimension(plot, "y", "y"),
    title = plot.title,
    size = plot.size,
    notes = {},
  }
end

return chart
