---@meta _

---@class hunch.EvalSpec
---@field problem "ski"|"demand"|"sched"
---@field actual hunch.List
---@field predicted hunch.List
---@field buy_cost? number
---@field batch? integer
---@field lambdas? hunch.List

---@class hunch.TuneSpec: hunch.EvalSpec
---@field max_robustness number
---@field family? "deterministic"|"randomized"|"prr"
---@field train? number

---@class hunch.Tuning
---@field lambda number
---@field algorithm hunch.Algorithm
---@field robustness number
---@field earlier_rows integer
---@field earlier_ratio number
---@field rows hunch.Row[]
---@field rule string
---@field figure hunch.Figure
