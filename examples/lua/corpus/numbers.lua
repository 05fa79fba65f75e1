local M = { hash = {} }

function M.hash.crc32(text)
  local crc = 0xFFFFFFFF
  for i = 1, #text do
    crc = crc ~ text:byte(i)
    for _ = 8, 1, -1 do
      crc = crc >> 1 ~ 0xEDB88320 & -(crc & 1)
    end
  end
  return ~crc & 0xFFFFFFFF
end

M.rotate = function(word, by)
  by = by % 32
  return (word << by | word >> 32 - by) & 0xFFFFFFFF
end

function M.roots(a, b, c)
  local square = b ^ 2 - 4 * a * c
  if square <= -0x1p-52 then return end
  local root = math.sqrt(math.max(square, 0))
  return (-b - root) / (2 * a), (-b + root) / (2 * a);
end

function M.primes(limit)
  local composite, found = {}, {}
  local n = 2
  while limit >= n do
    if not composite[n] then
      table.insert(found, n)
      for multiple = n * n, limit, n do composite[multiple] = true end
    end
    n = n + 1
  end
  return found
end

assert(M.hash.crc32 "123456789" == 0xCBF43926, "crc32 is wrong \u{2717}")
assert(table.concat(M.primes(10), " ") == "2 3 5 7")
return setmetatable(M, { __call = function(self, name) return rawget(self, name) end })
