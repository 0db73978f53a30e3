---@meta hunch
-- LuaCATS definitions of `require "hunch"`, for editors. The manual says what each name does.

---@class hunch
---@field version string
---@field ski hunch.Ski
---@field demand hunch.Demand
---@field sched hunch.Sched
---@field dist hunch.Dists
---@field noise hunch.Noises
---@field solve hunch.Solve
---@field vec fun(list: hunch.List|integer, fill?: number): hunch.vec
---@field rng fun(seed: integer): hunch.Rng
---@field heap fun(): hunch.Heap
---@field range fun(first: number, last: number, step?: number): number[]
---@field vectorized fun(f: fun(values: hunch.vec|table, rng: hunch.Rng, shared: any[]?): hunch.List): hunch.Vectorized
---@field structured fun(model: fun(actual: any, rng: hunch.Rng, solution: any): any): hunch.Noise
---@field problem fun(spec: hunch.ProblemSpec): hunch.Problem
---@field experiment fun(spec: hunch.ExperimentSpec): hunch.Experiment
---@field run fun(experiment: hunch.Experiment, options?: hunch.RunOptions): hunch.Row[], hunch.SeriesRow[]?
---@field trials fun(experiment: hunch.Experiment, options?: hunch.TrialsOptions): fun(): hunch.TrialRow?
---@field figure fun(spec: hunch.FigureSpec): hunch.Figure
---@field read fun(path: string, options?: hunch.ReadOptions): table<string|integer, hunch.vec|string[]>, hunch.ReadInfo
---@field beside fun(name: string): string
---@field eval fun(spec: hunch.EvalSpec): hunch.Row[], string[]
---@field tune fun(spec: hunch.TuneSpec): hunch.Tuning
local hunch = {}

return hunch
