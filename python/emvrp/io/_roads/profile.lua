-- Adjusts one of OSRM's own profiles. _graph.py puts `kind` and `sizes` in front.
local base = require(kind == 'bicycle' and 'bicycle' or 'car')
local setup, process_way = base.setup, base.process_way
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

local function is_too_heavy(profile, way)
  for _, key in ipairs({ 'maxweight:hgv', 'maxweightrating:hgv' }) do
    local most = Measure.get_max_weight(way:get_value_by_key(key))
    if most and most < profile.vehicle_weight then
      return true
    end
  end
end

function base.process_way(profile, way, result, relations)
  if kind ~= 'lorry' or not is_too_heavy(profile, way) then
    process_way(profile, way, result, relations)
  end
end

return base
