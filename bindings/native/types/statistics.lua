---@meta _
-- Scores and sketches, which Lua holds as strings, and the moments of a vec.

---@class native.Score
---@field count number
---@field mean number
---@field m2 number
---@field max number
---@field mean_cost number
---@field mean_opt number
---@field mean_error number

---@class native.SeriesAccumulator
---@field add fun(self: native.SeriesAccumulator, list: hunch.List): (checksum: number?, bad_index: integer?)
---@field moments fun(self: native.SeriesAccumulator): string

---@class native.Statistics
---@field merge_scores fun(earlier: string, later: string, algorithms: integer): Tally|false
---@field merge_moments fun(earlier: Moments, later: Moments): Moments
---@field merge_pairs fun(earlier: JointMoments, later: JointMoments): JointMoments
---@field unpack_scores fun(scores: string, algorithms: integer): native.Score[]
---@field scores_size fun(algorithms: integer): integer
---@field spread fun(count: number, m2: number): (stderr: number, margin: number)
---@field critical_value fun(count: number): number
---@field moments fun(x: hunch.List): (mean: number, m2: number)
---@field sketch fun(values: hunch.List): string
---@field merge_sketches fun(a: string, b: string): string
---@field sketch_steps fun(sketch: string): (values: hunch.vec, counts: hunch.vec)
---@field list_length fun(value: any): (length: integer?, description: string?)
---@field series_accumulator fun(length: integer): native.SeriesAccumulator
---@field merge_series fun(earlier: string, later: string): string?
---@field unpack_series fun(series: string): { mean: hunch.vec, m2: hunch.vec, min: hunch.vec, max: hunch.vec }
local statistics = {}

---@param batch Batch
---@param measures? Measures
---@param baseline? integer
---@param block integer
---@return Tally|false
---@return integer? bad_block
function statistics.measure(batch, measures, baseline, block) end
