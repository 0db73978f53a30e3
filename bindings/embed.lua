-- Writes a C file that holds the given files: lua5.4 embed.lua OUTPUT FILE|MODULE...
-- bindings/a/b.lua becomes the private module "a.b". A bare name is a library on this Lua's path.
-- Those are compiled, which halves the start-up time. Any other file stays as it is, under its path.

local output = assert(io.open(arg[1], "w"))
output:write '#include "glue/glue.h"\n'

local entries = {}
for index = 2, #arg do
  local name, path = arg[index], arg[index]
  if not name:find "/" then
    path = assert(package.searchpath(name, package.path))
  elseif name:find "^bindings/" then
    name = name:match("^bindings/(.*)%.lua$"):gsub("/", ".")
  end
  local file <close> = assert(io.open(path, "rb"))
  local text = file:read "a"
  if not name:find "/" then
    text = string.dump(assert(load(text, "=hunch:" .. name)))
  end
  local bytes = text:gsub(".", function(byte)
    return byte:byte() .. (byte == "\n" and ",\n" or ",")
  end)
  output:write(("static const unsigned char file%d[] = {\n%s0};\n"):format(index, bytes))
  entries[#entries + 1] = ('{"%s", file%d, %d},\n'):format(name, index, #text)
end

output:write("const glue_file glue_files[] = {\n", table.concat(entries), "{0}};\n")
assert(output:close())
