-- Writes a C file that holds the given files: lua5.4 embed.lua OUTPUT FILE|MODULE...
-- bindings/a/b.lua becomes the private module "a.b". A bare name is a library on this Lua's path.
-- Those are compiled, which halves the start-up time. Any other file stays as it is, under its path.

---@param path string
---@return string
local function read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

---@param word string
---@return string name
---@return string bytes
local function embedded(word)
  local module, path = word, word
  if not word:find "/" then
    path = assert(package.searchpath(word, package.path))
  elseif word:find "^bindings/" then
    module = word:match("^bindings/(.*)%.lua$"):gsub("/", ".")
  else
    return word, read(word)
  end
  return module, string.dump(assert(load(read(path), "=hunch:" .. module)))
end

---@param byte string
---@return string
local function as_number(byte)
  return byte:byte() .. (byte == "\n" and ",\n" or ",")
end

local output = assert(io.open(arg[1], "w"))
output:write '#include "native/glue.h"\n'
local entries = {}
for index = 2, #arg do
  local name, bytes = embedded(arg[index])
  output:write(("static const unsigned char file%d[] = {\n%s0};\n"):format(index, bytes:gsub(".", as_number)))
  table.insert(entries, ('{"%s", file%d, %d},\n'):format(name, index, #bytes))
end
output:write("const glue_file glue_files[] = {\n", table.concat(entries), "{0}};\n")
assert(output:close())
