-- A `require` for hunch's private Lua files, for specs that hand them made-up values.
require "hunch"

local loaded = { native = debug.getregistry()["hunch.loaded"].native }
local globals = setmetatable({}, { __index = _G })

function globals.require(name)
  if name == "dkjson" then
    return require(name)
  end
  loaded[name] = loaded[name] or assert(loadfile("bindings/" .. name:gsub("%.", "/") .. ".lua", "t", globals))()
  return loaded[name]
end

return globals.require
