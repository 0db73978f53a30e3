-- Reports the cells that failed, each with the command that shows its trial.
local console = require "runner.console"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"

local MAX_SHOWN = 20

---@param work Work
---@param folder string
---@return table[] # the failures, for the manifest
return function(work, folder)
  local axes, list = work.plan.axes, {}
  for cell = 1, #work.plan.cells do
    local failure = work.failures[cell]
    list[#list + 1] = failure and { cell = grid.values(axes, cell), trial = failure.trial, message = failure.message }
    if failure and #list <= MAX_SHOWN then
      local command = { "hunch replay", format.shell(folder), "--trial", failure.trial }
      for _, setting in ipairs(grid.settings(axes, cell)) do
        command[#command + 1] = "--set " .. format.shell(setting)
      end
      console.say(
        "%s%s\n  to see this trial: %s",
        failure.message,
        grid.context(axes, cell, failure.trial),
        table.concat(command, " ")
      )
    end
  end
  if #list > 0 then
    console.say(
      "%d of %s failed%s; the work on the others is kept",
      #list,
      format.count(#work.plan.cells, "cell"),
      #list > MAX_SHOWN and (" (the first %d are shown)"):format(MAX_SHOWN) or ""
    )
  end
  return list
end
