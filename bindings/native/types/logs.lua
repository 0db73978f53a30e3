---@meta _
-- The scanner of logs, and the passes over the rows that it gives.

---@class native.Reader
---@field open fun(self: native.Reader, path?: string): (start: string, can_reopen: boolean)
---@field decode fun(self: native.Reader, encoding: string?, option: string)
---@field preview fun(self: native.Reader, syntax: Syntax, most: integer): (Record[], string?, boolean?)
---@field json_keys fun(self: native.Reader, syntax: Syntax, to_the_end?: boolean): (keys: string[], ended: boolean)
---@field scan fun(self: native.Reader, plan: table): table

---@alias native.FieldKind "text"|"empty"|"number"|"duration"|"timestamp"

---@class native.Logs
---@field reader fun(name: string): native.Reader
---@field max_filled integer
---@field parse_cell fun(text: string, as_date?: boolean, with_units?: boolean): native.FieldKind, number?
---@field parse_duration fun(text: string): number?
---@field from_windows fun(text: string): string
---@field compress fun(values: hunch.List, mask: hunch.vec): hunch.vec
---@field places_in fun(mask: hunch.List): hunch.vec
---@field number_groups fun(keys: hunch.List): (groups: hunch.vec, count: integer)
---@field earlier_rows fun(groups: hunch.List, group_count: integer, lag: integer): hunch.vec
---@field next_starts fun(starts: hunch.List, ends: hunch.vec, groups: hunch.vec, group_count: integer): hunch.vec
local logs = {}

---@param values hunch.List
---@param times hunch.vec
---@param ends hunch.vec
---@param by_end hunch.vec
---@param groups hunch.vec
---@param group_count integer
---@param most integer
---@return hunch.vec means
---@return integer first_row
function logs.recent_means(values, times, ends, by_end, groups, group_count, most) end
