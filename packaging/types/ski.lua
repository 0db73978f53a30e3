---@meta _

---@class hunch.SkiAlgorithm: hunch.Algorithm
---@field buy_day fun(self: hunch.SkiAlgorithm, instance: hunch.Instance, rng?: hunch.Rng): number
---@field costs fun(self: hunch.SkiAlgorithm, trips: hunch.Instance, rng?: hunch.Rng): hunch.vec

---@class hunch.Plan
---@field bought hunch.vec
---@field owned hunch.vec
---@field rented hunch.vec
---@field cost number

---@class hunch.DemandAlgorithm: hunch.Algorithm
---@field plan fun(self: hunch.DemandAlgorithm, instance: hunch.Instance, rng?: hunch.Rng): hunch.Plan

---@class hunch.SkiSpec: hunch.Claims
---@field buy_day? fun(buy_cost: number, predicted: any, rng: hunch.Rng): number
---@field buy_days? fun(buy_cost: number, predicted: any): table<number, number>

---@class hunch.OptimalSpec
---@field buy_cost number
---@field max_robustness number
---@field actual hunch.Dist|hunch.List|number|(fun(rng: hunch.Rng): number)
---@field predicted? hunch.Noise|hunch.List|number|(fun(actual: number, rng: hunch.Rng): number)
---@field objective? "ratio"|"cost"
---@field bins? integer
---@field randomized? boolean

---@class hunch.Ski: hunch.Problem
---@field naive fun(): hunch.SkiAlgorithm
---@field deterministic fun(lambda: number): hunch.SkiAlgorithm
---@field randomized fun(lambda: number): hunch.SkiAlgorithm
---@field optimal fun(spec: hunch.OptimalSpec): hunch.SkiAlgorithm
---@field load fun(path: string): hunch.SkiAlgorithm
---@field algorithm fun(spec: hunch.SkiSpec): hunch.SkiAlgorithm

---@class hunch.Demand: hunch.Problem
---@field naive fun(): hunch.DemandAlgorithm
---@field deterministic fun(lambda: number): hunch.DemandAlgorithm
---@field randomized fun(lambda: number): hunch.DemandAlgorithm
---@field by_level fun(rule: hunch.SkiAlgorithm): hunch.DemandAlgorithm
