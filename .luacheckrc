std = "lua54"
max_line_length = 120
files["tests/**/*_spec.lua"] = { std = "+busted" }
-- The definitions for editors declare functions with empty bodies.
files["packaging/hunch.lua"] = { unused = false }
