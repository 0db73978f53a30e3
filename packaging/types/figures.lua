---@meta _

---@class hunch.Curve
---@field name string
---@field x hunch.List
---@field y hunch.List
---@field style? "line"|"points"

---@class hunch.Axes
---@field title? string
---@field xlabel? string
---@field ylabel? string
---@field logx? boolean
---@field logy? boolean
---@field xrange? number[]
---@field yrange? number[]
---@field size? number[] # { width, height } in inches

---@class hunch.PlotSpec: hunch.Axes
---@field kind? "line"|"cdf"|"heatmap"|"series"
---@field x? string # a swept key or a result column; for a CDF, a metric
---@field y? string # likewise; for a heat map, a result column is the colour; or the name of a series
---@field curves? hunch.Curve[]
---@field curves_by? string # a swept key, each of whose values has a curve in place of a panel
---@field band? number[] # two percentiles, such as { 5, 95 }, in place of the 95% interval

---@class hunch.FigureSpec: hunch.Axes
---@field curves hunch.Curve[]|(fun(p: table): hunch.Curve[])
---@field params? table<string, any>

---@class hunch.Figure
---@field save fun(self: hunch.Figure, folder: string): boolean?, string?
