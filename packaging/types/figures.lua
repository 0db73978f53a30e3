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

---@class hunch.PlotSpec: hunch.Axes
---@field x? string
---@field y? "mean_ratio"|"max_ratio"|"mean_cost"|"mean_opt"|"mean_error"|"stderr"
---@field curves? hunch.Curve[]

---@class hunch.FigureSpec: hunch.Axes
---@field curves hunch.Curve[]|(fun(p: table): hunch.Curve[])
---@field params? table<string, any>

---@class hunch.Figure
---@field save fun(self: hunch.Figure, folder: string): boolean?, string?
