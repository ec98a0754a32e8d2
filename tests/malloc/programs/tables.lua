-- Lua takes every table, string, closure and coroutine from realloc.
local function tree(depth, label)
  if depth == 0 then
    return { label = label, size = function() return #label end }
  end
  return { tree(depth - 1, label .. "l"), tree(depth - 1, label .. "r") }
end

local function visit(node)
  if node.label then
    coroutine.yield(node)
  else
    visit(node[1])
    visit(node[2])
  end
end

local kept = tree(14, "kept")
for round = 1, 5 * tonumber(arg[1]) do
  local labels, size = {}, 0
  for leaf in coroutine.wrap(function() visit({ tree(13, round), kept }) end) do
    labels[#labels + 1] = leaf.label:upper()
    size = size + leaf.size()
  end
  print(size, #table.concat(labels, " "), labels[round * 97])
end
