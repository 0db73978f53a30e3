---@meta _

---@class hunch.Noise
---@field apply fun(self: hunch.Noise, actual: any, rng: hunch.Rng): any

---A function of vecs: a noise model, or a metric, `opt`, `error` or `cost` for many trials at once.
---@class hunch.Vectorized: hunch.Noise

---@class hunch.Noises
---@field perfect fun(): hunch.Noise
---@field additive fun(d: hunch.Dist): hunch.Noise
---@field multiplicative fun(d: hunch.Dist): hunch.Noise
---@field replace fun(probability: number, d: hunch.Dist): hunch.Noise

---@class hunch.ScenarioSpec
---@field actual? hunch.Dist|hunch.Operand|hunch.List[]|(fun(rng: hunch.Rng): hunch.Operand)
---@field predicted? hunch.Noise|hunch.Operand|hunch.List[]|(fun(actual: number, rng: hunch.Rng): number)
---@field instance? hunch.Instance[]|(fun(rng: hunch.Rng): hunch.Instance)
---@field error? fun(instance: hunch.Instance): number
---@field algorithms hunch.Algorithm[]
---@field buy_cost? number
---@field jobs? integer
---@field days? integer
---@field [string] any

---@class hunch.Scenario

---@class hunch.ExperimentSpec
---@field scenario fun(p: table): hunch.Scenario
---@field params? table<string, any>
---@field sweep? table<string, (number|string|boolean)[]>
---@field trials? integer
---@field seed? integer
---@field report? string[]
---@field series? table<string, fun(trial: hunch.Trial): hunch.List>
---@field metrics? table<string, (fun(trial: hunch.Trial): number)|hunch.Vectorized>
---@field baseline? string
---@field plot? hunch.PlotSpec

---@class hunch.Experiment

---@class hunch.Trial
---@field algorithm string
---@field cost number
---@field opt number
---@field ratio number
---@field error? number
---@field instance hunch.Instance
---@field details any
---@field solution any

---@class hunch.TrialsOptions
---@field set? table<string, any>
---@field trials? integer
---@field seed? integer

---@class hunch.TrialRow
---@field trial integer
---@field algorithm string
---@field cost number
---@field opt number
---@field ratio number
---@field error? number
---@field [string] number|string|boolean

---@class hunch.SeriesRow
---@field algorithm string
---@field series string
---@field index integer
---@field mean number
---@field stderr number
---@field [string] number|string|boolean

---@class hunch.RunOptions: hunch.TrialsOptions
---@field report? string[]
---@field baseline? string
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
---@field mean_error? number
---@field total_ratio? number
---@field stderr_total_ratio? number
---@field stderr_cost? number
---@field min_ratio? number
---@field inverse_ratio? number
---@field stderr_inverse_ratio? number
---@field baseline_ratio? number
---@field stderr_baseline_ratio? number
---@field diff_ratio? number
---@field stderr_diff_ratio? number
---@field [string] number|string|boolean
