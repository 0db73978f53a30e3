-- The families that `tune` may choose from. The command line lists them without loading the engine.
local families = {}

---@param profile Profile
---@return string[] # the first is the default
function families.names(profile)
  local names = {}
  for index, family in ipairs(profile.families) do
    names[index] = family.name
  end
  if profile.fitted then
    table.insert(names, profile.fitted.name)
  end
  return names
end

---@param profile Profile
---@param name string
---@return Family? # nil for the fitted one
function families.find(profile, name)
  for _, family in ipairs(profile.families) do
    if family.name == name then
      return family
    end
  end
end

return families
