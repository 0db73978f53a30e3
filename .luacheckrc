std = "lua54"
max_line_length = 120
exclude_files = { "tests/fixtures/release-*" }
files["tests/**/*_spec.lua"] = { std = "+busted" }
files["bindings/native/types"] = { unused = false } -- declarations have no bodies
