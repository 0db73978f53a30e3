-- read_log.lua FILE WORD... reads the columns that the words name. A word such as time=ds or sum=true is an option.
local options = { columns = {}, quiet = true }
for index = 2, #arg do
  local key, value = arg[index]:match "^(%a+)=(.*)$"
  if not key then
    table.insert(options.columns, arg[index])
  elseif value == "true" then
    options[key] = true
  else
    options[key] = value
  end
end
require("hunch").read(arg[1], options)
