---@meta _

---@class hunch.StudySpec
---@field problem "ski"|"demand"|"sched"
---@field actual hunch.List
---@field predicted? hunch.List
---@field lambdas? hunch.List
---@field report? string[]
---@field metrics? table<string, fun(trial: hunch.Trial): number>
---@field baseline? string|hunch.Algorithm
---@field buy_cost? number
---@field continuous? boolean
---@field batch? integer
---@field release? hunch.List
---@field weight? hunch.List
---@field machines? integer
---@field objective? "completion"|"flow"
---@field load? number

---@class hunch.EvalSpec: hunch.StudySpec
---@field algorithms? hunch.Algorithm[]

---@class hunch.TuneSpec: hunch.StudySpec
---@field max_robustness? number # only the family "gittins" needs none
---@field family? "deterministic"|"randomized"|"optimal"|"fixed_timeout"|"prr"|"gittins"
---@field train? number

---@class hunch.Tuning
---@field lambda? number
---@field algorithm hunch.Algorithm
---@field robustness number
---@field earlier_rows integer
---@field earlier_ratio number
---@field rows hunch.Row[]
---@field rule string
---@field figure hunch.Figure
---@field notes string[]
