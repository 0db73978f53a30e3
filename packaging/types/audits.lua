---@meta _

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
