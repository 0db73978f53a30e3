---@meta _

---@alias hunch.Verdict "VIOLATED"|"BELOW OPT"|"ABOVE OPT"|"incomplete"|"not refuted"|"no claim"
---@alias hunch.AuditMethod "exact"|"estimate"|"search"|"sampled"

---@class hunch.Violation
---@field claim "bound"|"robustness"|"consistency"
---@field instance hunch.Instance
---@field ratio number
---@field bound number

---@class hunch.Audit
---@field verdict hunch.Verdict
---@field consistency? number # nil if no prediction that was tried can be right
---@field robustness number
---@field consistency_instance? hunch.Instance
---@field robustness_instance hunch.Instance
---@field consistency_margin? number
---@field robustness_margin number
---@field method hunch.AuditMethod
---@field note string
---@field violation? hunch.Violation
---@field beats_opt? { instance: hunch.Instance, ratio: number }
---@field lower_bound? true # one of the ratios is against a lower bound on OPT
---@field skipped? { count: integer, first: string }

---@class hunch.AuditOptions
---@field buy_cost? number
---@field predictions? hunch.List
---@field jobs? integer
---@field days? integer
---@field machines? integer
---@field objective? "completion"|"flow"
---@field release? boolean # search over releases too
---@field weight? boolean # search over weights too
---@field instance? table[]|fun(rng: hunch.Rng): table # where to start
---@field steps? integer
---@field seed? integer
