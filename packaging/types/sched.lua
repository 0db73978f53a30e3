---@meta _

---@class hunch.Instance
---@field release? hunch.List
---@field weight? hunch.List
---@field machines? integer
---@field objective? "completion"|"flow"

---@class hunch.Arrivals

---@class hunch.ScenarioSpec
---@field release? hunch.Arrivals|hunch.Dist|hunch.List|hunch.List[]|(fun(rng: hunch.Rng): hunch.List)
---@field weight? hunch.Dist|hunch.List|hunch.List[]|(fun(rng: hunch.Rng): hunch.List)
---@field machines? integer
---@field objective? "completion"|"flow"

---@class hunch.Scheduler: hunch.Algorithm
---@field completions fun(self: hunch.Scheduler, instance: hunch.Instance, rng?: hunch.Rng): hunch.vec

---@class hunch.Job
---@field predicted number|any # its item of a structured prediction, if that has one for each job
---@field received number
---@field release number
---@field weight number
---@field done? boolean # in the step form

---@alias hunch.Step fun(jobs: hunch.Job[], now: number): table<integer, number>, number?
---@alias hunch.Priority fun(job: hunch.Job, rng: hunch.Rng): number

---@class hunch.SchedSpec: hunch.Claims
---@field start? fun(predicted: hunch.vec|any, rng: hunch.Rng): hunch.Step
---@field priority? hunch.Priority
---@field again? fun(job: hunch.Job, rng: hunch.Rng): number # how much more work until the priority is asked again
---@field preemptive? boolean
---@field monotonic? boolean

---@class hunch.GittinsSpec
---@field actual hunch.List|hunch.List[]|hunch.Dist|(fun(rng: hunch.Rng): hunch.List)
---@field predicted? hunch.List|hunch.List[]|hunch.Noise|(fun(actual: hunch.vec, rng: hunch.Rng): hunch.List)
---@field bins? integer

---@class hunch.Sched: hunch.Problem
---@field round_robin fun(): hunch.Scheduler
---@field spjf fun(options?: { preemptive?: boolean }): hunch.Scheduler
---@field sprpt fun(): hunch.Scheduler
---@field fifo fun(): hunch.Scheduler
---@field prr fun(lambda: number): hunch.Scheduler
---@field gittins fun(spec: hunch.GittinsSpec): hunch.Scheduler
---@field load fun(path: string): hunch.Scheduler
---@field combine fun(a: hunch.Scheduler, b: hunch.Scheduler, lambda: number): hunch.Scheduler
---@field algorithm fun(spec: hunch.SchedSpec): hunch.Scheduler
---@field arrivals fun(gaps: hunch.Dist): hunch.Arrivals
---@field opt_is_bound fun(instance: hunch.Instance): boolean
