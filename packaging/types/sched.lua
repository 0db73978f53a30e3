---@meta _

---@class hunch.Scheduler: hunch.Algorithm
---@field completions fun(self: hunch.Scheduler, instance: hunch.Instance, rng?: hunch.Rng): hunch.vec

---@class hunch.Job
---@field predicted number
---@field received number
---@field done boolean

---@alias hunch.Step fun(jobs: hunch.Job[], now: number): table<integer, number>, number?

---@class hunch.SchedSpec: hunch.Claims
---@field start fun(predicted: hunch.vec, rng: hunch.Rng): hunch.Step
---@field monotonic? boolean

---@class hunch.Sched: hunch.Problem
---@field round_robin fun(): hunch.Scheduler
---@field spjf fun(): hunch.Scheduler
---@field prr fun(lambda: number): hunch.Scheduler
---@field combine fun(a: hunch.Scheduler, b: hunch.Scheduler, lambda: number): hunch.Scheduler
---@field algorithm fun(spec: hunch.SchedSpec): hunch.Scheduler
