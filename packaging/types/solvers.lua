---@meta _

---The coefficient of each variable that is in it, and the range of their sum.
---@class hunch.Constraint
---@field [integer] number
---@field at_least? number
---@field at_most? number
---@field equals? number

---@class hunch.LinearProgram
---@field minimize? hunch.List
---@field maximize? hunch.List
---@field constraints? hunch.Constraint[]
---@field lower? number|hunch.List
---@field upper? number|hunch.List
---@field integer? boolean|hunch.List

---@class hunch.Solve
---@field matching fun(neighbours: hunch.List[]): integer, hunch.vec
---@field assignment fun(costs: hunch.List[], options?: { goal?: "min"|"max" }): number?, hunch.vec|"infeasible"
---@field lp fun(program: hunch.LinearProgram): number?, hunch.vec|"infeasible"|"unbounded"
