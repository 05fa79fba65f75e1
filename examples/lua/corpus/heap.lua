-- A binary heap with a caller-chosen order.
local Heap = {}
Heap.__index = Heap

local function less(a, b) return a < b end

function Heap.new(order)
  return setmetatable({ items = {}, size = 0, order = order or less }, Heap)
end

function Heap:push(value)
  local items, index = self.items, self.size + 1
  self.size = index
  while index > 1 and self.order(value, items[index // 2]) do
    items[index] = items[index // 2]
    index = index // 2
  end
  items[index] = value
  return self
end

function Heap:pop()
  if self.size == 0 then
    return nil, "the heap is empty"
  end
  local items = self.items
  local top, last = items[1], items[self.size]
  items[self.size], self.size = nil, self.size - 1
  local index = 1
  repeat
    local child = index * 2
    if child < self.size and self.order(items[child + 1], items[child]) then
      child = child + 1
    end
    if child > self.size or not self.order(items[child], last) then
      break
    end
    items[index], index = items[child], child
  until false
  if self.size > 0 then items[index] = last end
  return top
end

function Heap.of(...)
  local heap = Heap.new()
  for i = 1, select("#", ...) do
    heap:push((select(i, ...)))
  end
  return heap
end

return Heap
