-- The families that `tune` may choose from. The command line lists them without loading the engine.
local families = {}

---@param profile Profile
---@return string[]
function families.names(profile)
  local names = {}
  for index, family in ipairs(profile.families) do
    names[index] = family.name
  end
  for _, family in ipairs(profile.fitted) do
    table.insert(names, family.name)
  end
  return names
end

---@generic T: Family|FittedFamily
---@param list T[]
---@param name string
---@return T?
function families.find(list, name)
  for _, family in ipairs(list) do
    if family.name == name then
      return family
    end
  end
end

---@param profile Profile
---@return FittedFamily? # the one that ignores the prediction
function families.unaided(profile)
  for _, family in ipairs(profile.fitted) do
    if family.ignores_prediction then
      return family
    end
  end
end

---@param profile Profile
---@param settings table # by their keys; for a column, anything that stands for it
---@return string # for a log that has predictions
function families.default(profile, settings)
  return profile.default_family and profile.default_family(settings) or profile.families[1].name
end

return families
