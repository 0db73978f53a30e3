-- The built-in problems. Each is a folder here: its init.lua is `hunch.NAME`, and its profile.lua, if it has
-- one, offers it to `eval` and `tune`.
return { "ski", "demand", "sched" }
