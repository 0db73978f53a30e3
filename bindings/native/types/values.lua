---@meta _
-- Vecs, random numbers, distributions, and the loops over trials.

---@class native.Family
---@field name string
---@field signature string
---@field make? fun(...: number): hunch.Dist
---@field draw? fun(rng: hunch.Rng, ...: number): number|hunch.vec

---A distribution written in Lua has only the sampler, and a built-in one only the rest.
---@class native.AboutDist
---@field sampler? fun(rng: hunch.Rng): number
---@field name? string
---@field lowest? number
---@field highest? number
---@field whole? boolean

---@class native.Template
---@field get fun(self: native.Template, trial: integer): any
---@field keep fun(self: native.Template, trial: integer, value: any)
---@field kept fun(self: native.Template, trial: integer): table? # not to be changed; only if it has sparse keys
---@field keeps_same fun(self: native.Template, other: native.Template, trial: integer): boolean

---@class native.Cursor
---@field start fun(self: native.Cursor, first_block: integer, purpose?: integer)
---@field finish fun(self: native.Cursor): (drew: boolean)
---@field undo fun(self: native.Cursor): (drew: boolean)
---@field move fun(self: native.Cursor, trial: integer)
---@field trial fun(self: native.Cursor): integer
---@field sample fun(self, d: hunch.Dist, out: hunch.vec, width: integer, first: integer, last: integer, kept?: table)

---@class native.Values
---@field vec fun(list: hunch.List|integer, fill?: number): hunch.vec
---@field is_vec fun(value: any): boolean
---@field vec_methods table<string, function>
---@field rng fun(seed: integer): hunch.Rng
---@field is_rng fun(value: any): boolean
---@field rng_methods table<string, function>
---@field heap fun(): hunch.Heap
---@field heap_push_with_tie fun(heap: hunch.Heap, key: number, value: any, tie: integer)
---@field purpose fun(text: string): integer
---@field position fun(rng: hunch.Rng): integer
---@field save_random fun(random: function): userdata?
---@field families native.Family[]
---@field dist_about fun(value: any): native.AboutDist?
---@field dist_distance fun(dist: hunch.Dist, x: number): number
---@field dist_identity fun(value: any): string?
---@field dist_scripted fun(sampler: fun(rng: hunch.Rng): number): hunch.Dist
---@field dist_truncated fun(dist: hunch.Dist, low: number, high: number): hunch.Dist?
---@field max_tries integer
---@field max_misses integer
---@field dist_weighted fun(items: hunch.vec|hunch.Dist[], weights?: hunch.List): hunch.Dist?, string?
---@field put fun(out: hunch.vec, offset: integer, from: hunch.List)
---@field cycle fun(out: hunch.vec, offset: integer, from: hunch.List)
---@field perturb fun(out: hunch.vec, actual: hunch.vec, multiply?: boolean)
---@field find_outside fun(values: hunch.List, domain: "real"|"positive"|"whole"|"nonnegative"): integer?
---@field find_beyond fun(costs: hunch.List, opt: hunch.vec, rounding: number, is_gain?: boolean): integer?
---@field distance fun(a: hunch.List, b: hunch.vec): number
---@field distances fun(actual: hunch.vec, predicted: hunch.vec, out: hunch.vec)
---@field ratios fun(costs: hunch.vec, opt: hunch.vec): hunch.vec
---@field copy fun(value: any): any
---@field template fun(value: any): native.Template
---@field values fun(count: integer): native.Template
---@field placeholder fun(of: hunch.vec|any[]|string, width?: integer): userdata
---@field each fun(cursor: native.Cursor, calls: Call[], first: integer, last: integer, width?: integer)
---@field next_after fun(from: number, toward: number): number
local values = {}

---@param cursor native.Cursor
---@param out hunch.vec
---@param f fun(list: hunch.vec, rng: hunch.Rng): any
---@param from hunch.vec
---@param width integer
---@param trials integer
---@param rng hunch.Rng
---@param to_vec fun(result: any, width: integer): hunch.vec
function values.map_lists(cursor, out, f, from, width, trials, rng, to_vec) end

---@param rng hunch.Rng
---@param random? function
---@param randomseed? function
---@param seed? integer
---@param block? integer
---@return native.Cursor
function values.cursor(rng, random, randomseed, seed, block) end
