---@meta hunch
-- LuaCATS definitions of `require "hunch"`, for editors. docs/lua.md says what each name does.

---@alias hunch.List number[]|hunch.vec
---@alias hunch.Operand number|hunch.List

---A vector of doubles, indexed from 1. Every operation returns a new one.
---@class hunch.vec
---@field [integer] number
---@operator len: integer
---@operator unm: hunch.vec
---@operator add(hunch.Operand): hunch.vec
---@operator sub(hunch.Operand): hunch.vec
---@operator mul(hunch.Operand): hunch.vec
---@operator div(hunch.Operand): hunch.vec
---@operator idiv(hunch.Operand): hunch.vec
---@operator mod(hunch.Operand): hunch.vec
---@operator pow(hunch.Operand): hunch.vec
---@field totable fun(self: hunch.vec): number[]
---@field exp fun(self: hunch.vec): hunch.vec
---@field log fun(self: hunch.vec): hunch.vec
---@field sqrt fun(self: hunch.vec): hunch.vec
---@field abs fun(self: hunch.vec): hunch.vec
---@field floor fun(self: hunch.vec): hunch.vec
---@field ceil fun(self: hunch.vec): hunch.vec
---@field sin fun(self: hunch.vec): hunch.vec
---@field cos fun(self: hunch.vec): hunch.vec
---@field cumsum fun(self: hunch.vec): hunch.vec
---@field diff fun(self: hunch.vec): hunch.vec
---@field sort fun(self: hunch.vec): hunch.vec
---@field unique fun(self: hunch.vec): hunch.vec
---@field sum fun(self: hunch.vec): number
---@field mean fun(self: hunch.vec): number
---@field min fun(self: hunch.vec): number
---@field max fun(self: hunch.vec): number
---@field lt fun(self: hunch.vec, other: hunch.Operand): hunch.vec
---@field le fun(self: hunch.vec, other: hunch.Operand): hunch.vec
---@field gt fun(self: hunch.vec, other: hunch.Operand): hunch.vec
---@field ge fun(self: hunch.vec, other: hunch.Operand): hunch.vec
---@field eq fun(self: hunch.vec, other: hunch.Operand): hunch.vec
---@field ne fun(self: hunch.vec, other: hunch.Operand): hunch.vec
---@field round fun(self: hunch.vec, within?: hunch.Operand): hunch.vec
---@field clamp fun(self: hunch.vec, lo?: hunch.Operand, hi?: hunch.Operand): hunch.vec
---@field select fun(self: hunch.vec, yes: hunch.Operand, no: hunch.Operand): hunch.vec
---@field slice fun(self: hunch.vec, first: integer, last?: integer): hunch.vec
---@field shift fun(self: hunch.vec, by?: integer, fill?: number): hunch.vec
---@field filter fun(self: hunch.vec, feedback: number, before?: number): hunch.vec
---@field concat fun(self: hunch.vec, ...: hunch.List): hunch.vec
---@field take fun(self: hunch.vec, indices: hunch.List): hunch.vec
---@field count_below fun(self: hunch.vec, queries: hunch.List): hunch.vec
---@field sum_by fun(self: hunch.vec, groups: hunch.List, count: integer): hunch.vec

---Each method draws one number, or a vec of `n`.
---@class hunch.Rng
---@field constant fun(self: hunch.Rng, v: number, n?: integer): number|hunch.vec
---@field integer fun(self: hunch.Rng, lo: number, hi: number, n?: integer): number|hunch.vec
---@field uniform fun(self: hunch.Rng, lo: number, hi: number, n?: integer): number|hunch.vec
---@field normal fun(self: hunch.Rng, mean: number, sd: number, n?: integer): number|hunch.vec
---@field lognormal fun(self: hunch.Rng, mu: number, sigma: number, n?: integer): number|hunch.vec
---@field exponential fun(self: hunch.Rng, mean: number, n?: integer): number|hunch.vec
---@field laplace fun(self: hunch.Rng, loc: number, scale: number, n?: integer): number|hunch.vec
---@field cauchy fun(self: hunch.Rng, loc: number, scale: number, n?: integer): number|hunch.vec
---@field pareto fun(self: hunch.Rng, shape: number, min?: number, max?: number, n?: integer): number|hunch.vec
---@field weibull fun(self: hunch.Rng, shape: number, scale: number, n?: integer): number|hunch.vec
---@field gamma fun(self: hunch.Rng, shape: number, scale: number, n?: integer): number|hunch.vec
---@field student_t fun(self: hunch.Rng, df: number, n?: integer): number|hunch.vec
---@field poisson fun(self: hunch.Rng, mean: number, n?: integer): number|hunch.vec
---@field geometric fun(self: hunch.Rng, p: number, n?: integer): number|hunch.vec
---@field bernoulli fun(self: hunch.Rng, p: number, n?: integer): number|hunch.vec
---@field empirical fun(self: hunch.Rng, values: hunch.List, weights?: hunch.List, n?: integer): number|hunch.vec
---@field mixture fun(self: hunch.Rng, dists: hunch.Dist[], weights?: hunch.List, n?: integer): number|hunch.vec

---@class hunch.Dists
---@field constant fun(v: number): hunch.Dist
---@field integer fun(lo: number, hi: number): hunch.Dist
---@field uniform fun(lo: number, hi: number): hunch.Dist
---@field normal fun(mean: number, sd: number): hunch.Dist
---@field lognormal fun(mu: number, sigma: number): hunch.Dist
---@field exponential fun(mean: number): hunch.Dist
---@field laplace fun(loc: number, scale: number): hunch.Dist
---@field cauchy fun(loc: number, scale: number): hunch.Dist
---@field pareto fun(shape: number, min?: number, max?: number): hunch.Dist
---@field weibull fun(shape: number, scale: number): hunch.Dist
---@field gamma fun(shape: number, scale: number): hunch.Dist
---@field student_t fun(df: number): hunch.Dist
---@field poisson fun(mean: number): hunch.Dist
---@field geometric fun(p: number): hunch.Dist
---@field bernoulli fun(p: number): hunch.Dist
---@field empirical fun(values: hunch.List, weights?: hunch.List): hunch.Dist
---@field mixture fun(dists: hunch.Dist[], weights?: hunch.List): hunch.Dist
---@field custom fun(spec: { sample?: (fun(rng: hunch.Rng): number), quantile?: (fun(u: number): number) }): hunch.Dist

---@class hunch.Dist
---@field sample fun(self: hunch.Dist, rng: hunch.Rng, n?: integer): number|hunch.vec
---@field cdf fun(self: hunch.Dist, x: number): number

---@class hunch.Noise
---@field apply fun(self: hunch.Noise, actual: hunch.Operand, rng: hunch.Rng): number|hunch.vec

---@class hunch.Noises
---@field perfect fun(): hunch.Noise
---@field additive fun(d: hunch.Dist): hunch.Noise
---@field multiplicative fun(d: hunch.Dist): hunch.Noise
---@field replace fun(probability: number, d: hunch.Dist): hunch.Noise

---@class hunch.Instance
---@field buy_cost? number
---@field actual? hunch.Operand
---@field predicted? hunch.Operand
---@field [string] any

---@class hunch.Guarantees
---@field consistency? number
---@field robustness? number

---@class hunch.Violation
---@field instance hunch.Instance
---@field ratio number
---@field bound number

---@class hunch.Audit
---@field consistency number
---@field robustness number
---@field consistency_instance? hunch.Instance
---@field robustness_instance hunch.Instance
---@field consistency_margin number
---@field robustness_margin number
---@field method "exact"|"estimate"|"search"
---@field note string
---@field violation? hunch.Violation
---@field skipped? { count: integer, first: string }

---@class hunch.AuditOptions
---@field buy_cost? number
---@field predictions? hunch.List
---@field jobs? integer
---@field days? integer
---@field steps? integer
---@field seed? integer

---@class hunch.Algorithm
---@field name string
---@field named fun(self: hunch.Algorithm, name: string): self
---@field cost fun(self: hunch.Algorithm, instance: hunch.Instance, rng?: hunch.Rng): number
---@field bound fun(self: hunch.Algorithm, instance: hunch.Instance): number
---@field guarantees fun(self: hunch.Algorithm, settings?: table): hunch.Guarantees
---@field audit fun(self: hunch.Algorithm, options: hunch.AuditOptions): hunch.Audit

---@class hunch.SkiAlgorithm: hunch.Algorithm
---@field buy_day fun(self: hunch.SkiAlgorithm, instance: hunch.Instance, rng?: hunch.Rng): number
---@field costs fun(self: hunch.SkiAlgorithm, trips: hunch.Instance, rng?: hunch.Rng): hunch.vec

---@class hunch.Scheduler: hunch.Algorithm
---@field completions fun(self: hunch.Scheduler, instance: hunch.Instance, rng?: hunch.Rng): hunch.vec

---@class hunch.Plan
---@field bought hunch.vec
---@field owned hunch.vec
---@field rented hunch.vec
---@field cost number

---@class hunch.DemandAlgorithm: hunch.Algorithm
---@field plan fun(self: hunch.DemandAlgorithm, instance: hunch.Instance, rng?: hunch.Rng): hunch.Plan

---@class hunch.Claims
---@field name string
---@field bound? number|(fun(instance: hunch.Instance): number)
---@field guarantees? hunch.Guarantees|(fun(settings: table): hunch.Guarantees)

---@class hunch.SkiSpec: hunch.Claims
---@field buy_day? fun(buy_cost: number, predicted: number, rng: hunch.Rng): number
---@field buy_days? fun(buy_cost: number, predicted: number): table<number, number>

---@class hunch.Job
---@field predicted number
---@field received number
---@field done boolean

---@alias hunch.Step fun(jobs: hunch.Job[], now: number): table<integer, number>, number?

---@class hunch.SchedSpec: hunch.Claims
---@field start fun(predicted: hunch.vec, rng: hunch.Rng): hunch.Step
---@field monotonic? boolean

---@class hunch.AlgorithmSpec: hunch.Claims
---@field cost fun(instance: hunch.Instance, rng: hunch.Rng, shared: any): number
---@field check? fun(settings: table): string?
---@field methods? table<string, fun(instance: hunch.Instance, rng: hunch.Rng): any>

---@class hunch.ScenarioSpec
---@field actual? hunch.Dist|hunch.Operand|hunch.List[]|(fun(rng: hunch.Rng): hunch.Operand)
---@field predicted? hunch.Noise|hunch.Operand|hunch.List[]|(fun(actual: number, rng: hunch.Rng): number)
---@field instance? fun(rng: hunch.Rng): hunch.Instance
---@field algorithms hunch.Algorithm[]
---@field buy_cost? number
---@field jobs? integer
---@field days? integer

---@class hunch.Scenario

---@class hunch.Problem
---@field opt fun(instance: hunch.Instance): number
---@field error fun(instance: hunch.Instance): number
---@field scenario fun(spec: hunch.ScenarioSpec): hunch.Scenario
---@field algorithm fun(spec: hunch.AlgorithmSpec): hunch.Algorithm

---@class hunch.ProblemSpec
---@field name string
---@field opt fun(instance: hunch.Instance, shared: any): number
---@field keys? string[]
---@field length? string
---@field domain? "real"|"positive"|"whole"
---@field check? fun(settings: table): string?
---@field prepare? fun(instance: hunch.Instance): any
---@field error? fun(instance: hunch.Instance): number
---@field perfect? fun(instance: hunch.Instance): hunch.Operand

---@class hunch.Ski: hunch.Problem
---@field naive fun(): hunch.SkiAlgorithm
---@field deterministic fun(lambda: number): hunch.SkiAlgorithm
---@field randomized fun(lambda: number): hunch.SkiAlgorithm
---@field algorithm fun(spec: hunch.SkiSpec): hunch.SkiAlgorithm

---@class hunch.Demand: hunch.Problem
---@field naive fun(): hunch.DemandAlgorithm
---@field deterministic fun(lambda: number): hunch.DemandAlgorithm
---@field randomized fun(lambda: number): hunch.DemandAlgorithm
---@field by_level fun(rule: hunch.SkiAlgorithm): hunch.DemandAlgorithm

---@class hunch.Sched: hunch.Problem
---@field round_robin fun(): hunch.Scheduler
---@field spjf fun(): hunch.Scheduler
---@field prr fun(lambda: number): hunch.Scheduler
---@field combine fun(a: hunch.Scheduler, b: hunch.Scheduler, lambda: number): hunch.Scheduler
---@field algorithm fun(spec: hunch.SchedSpec): hunch.Scheduler

---@class hunch.Curve
---@field name string
---@field x hunch.List
---@field y hunch.List
---@field style? "line"|"points"

---@class hunch.Axes
---@field title? string
---@field xlabel? string
---@field ylabel? string
---@field logx? boolean
---@field logy? boolean
---@field xrange? number[]
---@field yrange? number[]

---@class hunch.PlotSpec: hunch.Axes
---@field x? string
---@field y? "mean_ratio"|"max_ratio"|"mean_cost"|"mean_opt"|"mean_error"|"stderr"
---@field curves? hunch.Curve[]

---@class hunch.FigureSpec: hunch.Axes
---@field curves hunch.Curve[]|(fun(p: table): hunch.Curve[])
---@field params? table<string, any>

---@class hunch.Figure
---@field save fun(self: hunch.Figure, folder: string): boolean?, string?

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

---@class hunch.ReadOptions
---@field columns? table<integer|string, string|integer>
---@field text? boolean|(string|integer)[]
---@field format? "csv"|"tsv"|"list"|"swf"|"sacct"
---@field delimiter? string
---@field decimal? "."|","
---@field encoding? string
---@field header? boolean
---@field skip? integer
---@field gaps? "skip"|"error"
---@field quiet? boolean

---@class hunch.ReadInfo
---@field format string
---@field rows integer
---@field names string[]
---@field skipped table<string, integer>
---@field notes string[]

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

---@class hunch
---@field version string
---@field ski hunch.Ski
---@field demand hunch.Demand
---@field sched hunch.Sched
---@field dist hunch.Dists
---@field noise hunch.Noises
---@field vec fun(list: hunch.List|integer, fill?: number): hunch.vec
---@field rng fun(seed: integer): hunch.Rng
---@field range fun(first: number, last: number, step?: number): number[]
---@field vectorized fun(model: fun(actual: hunch.vec, rng: hunch.Rng): hunch.List): hunch.Noise
---@field problem fun(spec: hunch.ProblemSpec): hunch.Problem
---@field experiment fun(spec: hunch.ExperimentSpec): hunch.Experiment
---@field run fun(experiment: hunch.Experiment, options?: hunch.RunOptions): hunch.Row[]
---@field figure fun(spec: hunch.FigureSpec): hunch.Figure
---@field read fun(path: string, options?: hunch.ReadOptions): table<string|integer, hunch.vec|string[]>, hunch.ReadInfo
---@field beside fun(name: string): string
---@field eval fun(spec: hunch.EvalSpec): hunch.Row[], string[]
---@field tune fun(spec: hunch.TuneSpec): hunch.Tuning
local hunch = {}

return hunch
