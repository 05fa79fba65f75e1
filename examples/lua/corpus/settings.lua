#!/usr/bin/env lua
--[[ Reads `key = value` files with [sections],
     and prints them with their defaults. ]]
local format, concat = string.format, table.concat

local defaults <const> = {
  server = { host = "localhost", port = 8080, timeout = 2.5e1 },
  paths = { "/etc/app", "~/.app"; "." },
  ["log level"] = 'info',
}

local usage = [==[
usage: settings FILE [[SECTION]]
]==]

local function convert(text)
  if text == "true" then
    return true
  elseif text == "false" then
    return false
  elseif tonumber(text) ~= nil then
    return tonumber(text)
  else
    return (text:gsub('^"(.*)"$', "%1"))
  end
end

local function read(path)
  local file <close> = assert(io.open(path, "r"))
  local result, section = {}, nil
  for line in file:lines() do
    if line:match "^%s*[;#]" or #line == 0 then goto continue end
    do
      local name = line:match("^%[(.+)%]$")
      local key, value = line:match("^(.-)%s*=%s*(.*)$")
      if name then
        section = setmetatable({}, { __index = defaults[name] })
        result[name] = section
      elseif key and section then
        section[key] = convert(value)
      else
        error(path .. ": cannot read '" .. line .. "'\n", 0)
      end
    end
    ::continue::
  end
  return result
end

local function show(value, indent, ...)
  if type(value) ~= "table" then return tostring(value) end
  local lines = {}
  for key, item in pairs(value) do
    lines[#lines + 1] = format("%s%s: %s", indent, key, show(item, indent .. "\t", ...))
  end
  table.sort(lines, function(a, b) return a:lower() < b:lower() end)
  return "\n" .. concat(lines, "\n")
end

if not arg[1] then
  io.stderr:write(usage)
  os.exit(2)
end
local ok, settings = pcall(read, arg[1])
print(ok and show(settings[arg[2]] or settings, "") or settings);
(ok and io.stdout or io.stderr):flush()
