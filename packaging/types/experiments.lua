---@meta _

---@class hunch.Noise
---@field apply fun(self: hunch.Noise, actual: hunch.Operand, rng: hunch.Rng): number|hunch.vec

---@class hunch.Noises
---@field perfect fun(): hunch.Noise
---@field additive fun(d: hunch.Dist): hunch.Noise
---@field multiplicative fun(d: hunch.Dist): hunch.Noise
---@field replace fun(probability: number, d: hunch.Dist): hunch.Noise

---@class hunch.ScenarioSpec
---@field actual? hunch.Dist|hunch.Operand|hunch.List[]|(fun(rng: hunch.Rng): hunch.Operand)
---@field predicted? hunch.Noise|hunch.Operand|hunch.List[]|(fun(actual: number, rng: hunch.Rng): number)
---@field instance? fun(rng: hunch.Rng): hunch.Instance
---@field algorithms hunch.Algorithm[]
---@field buy_cost? number
---@field jobs? integer
---@field days? integer

---@class hunch.Scenario

---@class hunch.ExperimentSpec
---@field scenario fun(p: table): hunch.Scenario
---@field params? table<string, any>
---@field sweep? table<string, (number|string|boolean)[]>
---@field trials? integer
---@field seed? integer
---@field plot? hunch.PlotSpec

---@class hunch.Experiment

---@class hunch.RunOptions
---@field set? table<string, any>
---@field trials? integer
---@field seed? integer
---@field workers? integer
---@field exact? boolean

---@class hunch.Row
---@field algorithm string
---@field trials integer
---@field mean_ratio number
---@field stderr number
---@field ci_low number
---@field ci_high number
---@field max_ratio number
---@field mean_cost number
---@field mean_opt number
---@field mean_error number
---@field [string] number|string|boolean
