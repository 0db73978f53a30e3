---@meta _
-- Matchings, assignments and linear programs.

---Minimize objective · x, where lower ≤ x ≤ upper and row_lower ≤ matrix · x ≤ row_upper.
---@class native.Program
---@field objective hunch.vec
---@field lower hunch.vec
---@field upper hunch.vec
---@field row_lower hunch.vec
---@field row_upper hunch.vec
---@field values hunch.vec # of the matrix, column by column
---@field rows hunch.vec # of each value
---@field starts hunch.vec # of each column among the values, and one more for the end
---@field integers hunch.vec # the variables that are whole; only for Cbc
---@field is_scaled? boolean # whether its numbers are all near 1, which allows a tighter tolerance

---@alias native.Minimize fun(program: native.Program): hunch.vec?, string?

---@class native.Solvers
---@field matching fun(neighbours: hunch.List[]): integer, hunch.vec
---@field assignment fun(costs: hunch.List[], is_gain: boolean): number?, hunch.vec|"infeasible"
---@field load_solver fun(name: "Clp"|"Cbc"): native.Minimize?, string?
