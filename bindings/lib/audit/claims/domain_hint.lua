-- The search tries every value in a problem's domain, which is "real" unless its author has thought of it. So a
-- violation may rest on a negative price. Such a one is searched for again, among the kinds of values that trials had.
local Checker = require "lib.audit.claims.checker"
local errors = require "lib.base.errors"
local native = require "native"
local search = require "lib.audit.search.init"
local tables = require "lib.base.tables"

local narrow = {}

---The domains to try in place of each, the widest first.
---@type table<Domain, Domain[]>
local NARROWER = {
  real = { "nonnegative", "positive", "whole" },
  nonnegative = { "positive", "whole" },
  positive = { "whole" },
}
local OUTSIDE = {
  nonnegative = "a negative actual value",
  positive = "an actual value of 0",
  whole = "a fractional actual value",
}
local HINT = 'It has %s, and no trial had one. If the problem has none, give hunch.problem domain = "%s": '
  .. "the search then finds no such violation."

---@param problem Problem
---@return Domain[]
function narrow.candidates(problem)
  return problem.is_users and NARROWER[problem.domain] or {}
end

---@param domains Domain[]
---@param actual hunch.List|number
---@return Domain[] # those that hold all these values
function narrow.holding(domains, actual)
  local values, kept = type(actual) == "number" and { actual } or actual, {}
  ---@cast values hunch.List
  for _, domain in ipairs(domains) do
    if not native.find_outside(values, domain) then
      table.insert(kept, domain)
    end
  end
  return kept
end

---@param checker Checker
---@param domain Domain
---@param options table
---@param search_length? integer
---@return Checker? # of the same search in that domain; nil if the algorithm fails all over it
local function search_in(checker, domain, options, search_length)
  local record = tables.copy(checker.meter.record)
  record.problem = tables.copy(record.problem)
  record.problem.domain = domain
  local inquiry = { checker = Checker.new(record, checker.seed, checker.settings), search_length = search_length }
  return errors.attempt(search.audit, record, record.name .. ":audit", options, inquiry) and inquiry.checker or nil
end

---A violation gets a hint if a narrower domain has none. If that has one too, its instance is the better witness.
---@param checker Checker # after a search
---@param domains Domain[] # the candidates that hold every trial's actual values
---@param options table # of that search
---@param search_length? integer # likewise
function narrow.explain(checker, domains, options, search_length)
  for index, domain in ipairs(domains) do
    local narrower
    for _, claim in ipairs(Checker.CLAIMS) do
      local violation = checker.violations[claim]
      if violation and not violation.hint and #narrow.holding({ domain }, violation.instance.actual) == 0 then
        narrower = narrower or search_in(checker, domain, options, search_length)
        local other = narrower and narrower.violations[claim]
        if other and #narrow.holding(domains, other.instance.actual) >= index then
          checker.violations[claim] = other
        elseif narrower and not other then
          violation.hint = HINT:format(OUTSIDE[domain], domain)
        end
      end
    end
  end
end

return narrow
