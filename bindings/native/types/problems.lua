---@meta _
-- The built-in problems.

---@class native.SkiTable
---@field cost fun(self: native.SkiTable, actual: number, predicted: number): number
---@field costs fun(self: native.SkiTable, actual: hunch.vec, predicted: hunch.vec, out: hunch.vec)

---@class native.SkiRule: native.SkiTable
---@field buy_day fun(self: native.SkiRule, predicted: number, rng?: hunch.Rng): number
---@field days fun(self: native.SkiRule): (if_long: number, if_short: number)
---@field bound fun(self: native.SkiRule, actual: number, predicted: number): number
---@field guarantees fun(self: native.SkiRule): (consistency: number, robustness: number)

---@alias native.SkiKind "naive"|"deterministic"|"randomized"
---@alias native.Knot { day: number, cost: number, slope: number }

---@class native.Ski
---@field ski_expected_cost fun(chances: any, buy_cost: number, actual: number, tolerance: number): number?
---@field ski_rule fun(kind: native.SkiKind, lambda: number, buy_cost: number): native.SkiRule?, string?
---@field ski_table fun(edges: hunch.List, knots: native.Knot[][], longest: integer): native.SkiTable
---@field ski_offline fun(buy_cost: number, actual: hunch.vec, predicted: hunch.vec, opt: hunch.vec, error: hunch.vec)
---@field ski_span_cost fun(buy_cost: number, width: number): number
---@field ski_span_day fun(buy_cost: number, width: number, uniform: number): number
---@field ski_loop fun(spec: LoopSpec): Loop

---@alias native.Scheduler { kind: "prr"|"spjf_nonpreemptive"|"sprpt"|"fifo", lambda?: number }

---@class native.SchedLoop
local loop = {}

---@param actual hunch.vec
---@param predicted hunch.vec
---@param opt hunch.vec
---@param error hunch.vec
---@param lambdas hunch.List
---@param costs hunch.vec[]
function loop:trials(actual, predicted, opt, error, lambdas, costs) end

---@class native.SchedRanks
---@field ask fun(self: native.SchedRanks, predicted: number, received: number, weight: number): number, number
---@field cost fun(self: native.SchedRanks, jobs: Jobs, share: number, completions?: hunch.vec): number

---@class native.Sched
---@field sched_ranks fun(vecs: hunch.vec[]): native.SchedRanks
---@field sched_opt fun(actual: hunch.List): number
---@field sched_cost fun(actual: hunch.List, predicted: hunch.vec, lambda: number, completions?: hunch.vec): number
---@field sched_bound fun(actual: hunch.List, predicted: hunch.vec, lambda: number): number
---@field sched_guarantees fun(lambda: number): (consistency: number, robustness: number)
---@field sched_loop fun(jobs: integer, fixed?: hunch.vec): native.SchedLoop
---@field sched_cells fun(spec: LoopSpec): Loop
---@field workload_opt fun(jobs: Jobs): number
---@field workload_opt_is_bound fun(jobs: Jobs): boolean
---@field workload_inversions fun(jobs: Jobs): number
---@field workload_cost fun(jobs: Jobs, scheduler: native.Scheduler, completions?: hunch.vec): number
local sched = {}

---@param jobs Jobs
---@param opt hunch.vec
---@param error hunch.vec
---@param schedulers native.Scheduler[]
---@param costs hunch.vec[]
---@return boolean some_opt_is_bound
function sched.workload_trials(jobs, opt, error, schedulers, costs) end

---@param jobs Jobs
---@param predicted any
---@param priority fun(job: table, rng: hunch.Rng): any
---@param due? Due
---@param preemptive boolean
---@param rng hunch.Rng
---@param refuse fun(result: any)
---@param completions? hunch.vec
---@return number? cost
---@return integer? steps # that passed without an event, if there is no cost
function sched.sched_priority(jobs, predicted, priority, due, preemptive, rng, refuse, completions) end

---@param jobs Jobs
---@param parts Running[]
---@param max_steps integer
---@param flatten fun(rates: table): table
---@param refuse fun(step: function, fault: string, ...: any)
---@param completions hunch.vec
---@return number cost
function sched.sched_steps(jobs, parts, max_steps, flatten, refuse, completions) end
