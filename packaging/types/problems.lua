---@meta _

---@class hunch.Instance
---@field buy_cost? number
---@field actual? hunch.Operand
---@field predicted? any
---@field [string] any

---@class hunch.Guarantees
---@field consistency? number
---@field robustness? number

---@class hunch.Algorithm
---@field name string
---@field named fun(self: hunch.Algorithm, name: string): self
---@field cost fun(self: hunch.Algorithm, instance: hunch.Instance, rng?: hunch.Rng): number
---@field bound fun(self: hunch.Algorithm, instance: hunch.Instance): number
---@field guarantees fun(self: hunch.Algorithm, settings?: table): hunch.Guarantees
---@field audit fun(self: hunch.Algorithm, options: hunch.AuditOptions): hunch.Audit

---@class hunch.Claims
---@field name string
---@field bound? number|(fun(instance: hunch.Instance): number)
---@field guarantees? hunch.Guarantees|(fun(settings: table): hunch.Guarantees)

---@class hunch.AlgorithmSpec: hunch.Claims
---@field cost (fun(instance: hunch.Instance, rng: hunch.Rng, shared: any): number, any)|hunch.Vectorized
---@field check? fun(settings: table): string?
---@field methods? table<string, fun(instance: hunch.Instance, rng: hunch.Rng): any>

---@class hunch.Problem
---@field opt fun(instance: hunch.Instance): number
---@field error fun(instance: hunch.Instance): number
---@field scenario fun(spec: hunch.ScenarioSpec): hunch.Scenario
---@field algorithm fun(spec: hunch.AlgorithmSpec): hunch.Algorithm

---@class hunch.ProblemSpec
---@field name string
---@field opt? (fun(instance: hunch.Instance, shared: any): number)|hunch.Vectorized
---@field solve? fun(instance: hunch.Instance): number, any # in place of `opt`: OPT, and perhaps a solution
---@field opt_is_bound? boolean|fun(instance: hunch.Instance): boolean
---@field keys? string[]
---@field length? string
---@field domain? "real"|"nonnegative"|"positive"|"whole"|"any"
---@field goal? "min"|"max"
---@field check? fun(settings: table): string?
---@field prepare? fun(instance: hunch.Instance): any
---@field error? (fun(instance: hunch.Instance): number)|hunch.Vectorized
---@field perfect? fun(instance: hunch.Instance): any
---@field mutate? fun(instance: hunch.Instance, rng: hunch.Rng): hunch.Instance
