-- conventions.lua FILE... checks what luacheck cannot: LuaCATS on every named function, and no import cycles.
local faults, imports = {}, {}

local function check_annotations(path, text)
  local comment, number = "", 0
  for line in text:gmatch "([^\n]*)\n" do
    number = number + 1
    local params = line:match "^%s*local function [%w_]+(%b())"
      or line:match "^%s*function [%w_.:]+(%b())"
      or line:match "^return function(%b())"
    for name in (params or ""):gmatch "[%w_.]+" do
      local escaped = name:gsub("%.", "%%.")
      if not (comment:find("@param " .. escaped .. "[? ]") or comment:find("@type fun%(.*" .. escaped)) then
        faults[#faults + 1] = ("%s:%d: the parameter %s has no LuaCATS type"):format(path, number, name)
      end
    end
    comment = line:find "^%s*%-%-" and comment .. line or ""
  end
end

for _, path in ipairs(arg) do
  local file <close> = assert(io.open(path))
  local text, module = file:read "a", path:match "^bindings/(.*)%.lua$"
  check_annotations(path, text)
  if module then
    local list = {}
    for name in text:gmatch 'require[ (]"([%w_.]+)"' do
      list[#list + 1] = name
    end
    imports[module:gsub("/", ".")] = list
  end
end

local state = {}
local function visit(module, trail)
  if state[module] == "open" then
    faults[#faults + 1] = "import cycle: " .. trail
  elseif not state[module] then
    state[module] = "open"
    for _, name in ipairs(imports[module] or {}) do
      if name:find "^runner%." and not module:find "^runner%." then
        faults[#faults + 1] = module .. " imports the runner"
      end
      visit(name, trail .. " -> " .. name)
    end
    state[module] = "done"
  end
end
for module in pairs(imports) do
  visit(module, module)
end

io.stderr:write(table.concat(faults, "\n"), #faults > 0 and "\n" or "")
os.exit(#faults == 0)
