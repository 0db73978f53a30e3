-- hunch list
local columns = require "lib.engine.columns"
local console = require "runner.output.console"
local dist = require "lib.model.dist"
local examples = require "runner.examples"
local format = require "lib.base.format"
local hunch = require "lib.init"
local report = require "runner.output.report"

local COMMON = { opt = true, error = true, scenario = true }

---@param functions table<string, function>
---@return string
local function names_in(functions)
  local names = {}
  for _, name in ipairs(format.sorted_keys(functions)) do
    if not COMMON[name] then
      table.insert(names, name)
    end
  end
  return table.concat(names, ", ")
end

---@return integer status
return function()
  local problems, scripts = {}, {}
  for _, name in ipairs(format.sorted_keys(hunch)) do
    local is_problem = type(hunch[name]) == "table" and hunch[name].scenario
    if is_problem then
      table.insert(problems, { "  hunch." .. name, names_in(hunch[name]) })
    end
  end
  for index, name in ipairs(examples.names()) do
    scripts[index] = { "  " .. name, examples.text(name):match "^%-%- ([^\n]*)" or "" }
  end
  console.print(table.concat {
    "Problems, with their algorithms and other functions\n",
    report.align(problems, { true, true }),
    "\nDistributions (hunch.dist, and methods of hunch.rng)\n  ",
    table.concat(dist.signatures, "\n  "),
    "\n\nNoise (hunch.noise)\n  ",
    names_in(hunch.noise),
    "; in Lua, hunch.vectorized and hunch.structured",
    "\n\nSolvers (hunch.solve)\n  ",
    names_in(hunch.solve),
    "\n\nHelpers\n  ",
    "rng:permutation, rng:shuffle, rng:choice; vec:argsort, vec:argmin, vec:argmax; hunch.heap",
    "\n\nMeasures (report, or --report)\n  ",
    table.concat(columns.offered(), ", "),
    "; in a script, metrics and series",
    "\n\nFigures (plot)\n  ",
    "kind = line, cdf, heatmap or series; curves_by, band",
    "\n\nExamples (hunch new NAME --from EXAMPLE)\n",
    report.align(scripts, { true, true }),
  })
  return 0
end
