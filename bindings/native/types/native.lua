---@meta native
-- LuaCATS definitions of the private module `native`. The C says what each function does.

---@class native.Core: native.Values, native.Statistics, native.Solvers

---@class native: native.Core, native.Ski, native.Sched, native.Logs, native.System, native.Runner
---@field version string
---@field sampler_version integer
---@field max_length integer
---@field simd string
---@field embedded fun(prefix: string): table<string, string>
---@field place fun(): string
---@field describe fun(value: any): string
---@field warn_ignored fun(name: string, ...: any)
---@field shortest fun(number: number): string
---@field text_columns fun(text: string): integer
local native = {}

---@generic F: function
---@param f F
---@return F
function native.entry(f) end

return native
