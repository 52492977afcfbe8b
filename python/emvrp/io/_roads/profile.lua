-- Adjusts one of OSRM's own profiles. _graph.py puts `kind` and `sizes` in front.
local base = require(kind == 'bicycle' and 'bicycle' or 'car')
local setup, process_node, process_way = base.setup, base.process_node, base.process_way
local Measure = require('lib/measure')

function base.setup()
  local profile = setup()
  for name, size in pairs(sizes) do
    profile[name] = size
  end
  profile.excludable = Sequence {} -- each would be contracted separately
  profile.use_public_transport = false -- a delivery bicycle takes no train
  if kind == 'lorry' then
    table.insert(profile.access_tags_hierarchy, 1, 'hgv')
    profile.restrictions = Sequence { 'hgv', 'motor_vehicle', 'vehicle' }
  end
  return profile
end

-- OSRM reads a point's height only at some kinds of barrier.
function base.process_node(profile, node, result, relations)
  local most = sizes.vehicle_height and Measure.get_max_height(node:get_value_by_key('maxheight'), node)
  if most and most < sizes.vehicle_height then
    obstacle_map:add(node, Obstacle.new(obstacle_type.barrier))
  end
  process_node(profile, node, result, relations)
end

local LORRY_SIGNS = {
  { 'maxweight:hgv', Measure.get_max_weight, sizes.vehicle_weight },
  { 'maxweightrating:hgv', Measure.get_max_weight, sizes.vehicle_weight },
  { 'maxheight:hgv', Measure.get_max_height, sizes.vehicle_height },
  { 'maxwidth:hgv', Measure.get_max_width, sizes.vehicle_width },
  { 'maxlength:hgv', Measure.get_max_length, sizes.vehicle_length },
}

function base.process_way(profile, way, result, relations)
  for _, sign in ipairs(kind == 'lorry' and LORRY_SIGNS or {}) do
    local key, read, size = table.unpack(sign)
    local most = read(way:get_value_by_key(key))
    if most and most < size then
      return
    end
  end
  process_way(profile, way, result, relations)
end

return base
