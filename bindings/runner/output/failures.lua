-- Reports the cells that failed, each with the command that shows its trial.
local console = require "runner.output.console"
local folders = require "runner.store.folder"
local format = require "lib.base.format"
local grid = require "lib.engine.grid"

local MAX_SHOWN = 20

---@param axes Axis[]
---@param cell integer
---@param failure { trial: integer, message: string }
---@param folder string
local function show(axes, cell, failure, folder)
  local command = { "hunch replay", folders.as_argument(folder), "--trial", failure.trial }
  for _, setting in ipairs(grid.settings(axes, cell)) do
    local flag = setting:find "^%-" and "--set=" or "--set "
    table.insert(command, flag .. format.shell(setting))
  end
  local context = grid.context(axes, cell, failure.trial)
  console.say("%s%s\n  to see this trial: %s", failure.message, context, table.concat(command, " "))
end

---@param work Work
---@param folder string
---@return table[] # the failures, for the manifest
return function(work, folder)
  local axes = work.plan.axes
  local list = {}
  for cell = 1, #work.plan.cells do
    local failure = work.failures[cell]
    if failure then
      table.insert(list, { cell = grid.values(axes, cell), trial = failure.trial, message = failure.message })
      if #list <= MAX_SHOWN then
        show(axes, cell, failure, folder)
      end
    end
  end
  if #list > 0 then
    console.say(
      "%d of %s failed%s%s",
      #list,
      format.count(#work.plan.cells, "cell"),
      #list > MAX_SHOWN and (" (the first %d are shown)"):format(MAX_SHOWN) or "",
      #list < #work.plan.cells and "; the work on the others is kept" or ""
    )
  end
  return list
end
