-- Replaces how OSRM's car profile reads access and limits. Its own handlers miss many forms of these tags, and the ones
-- for ferries and movable bridges reopen what they have closed.
local Access = require('emvrp/access')
local Limits = require('emvrp/limits')

local DIRECTIONS = { 'forward', 'backward' }
local MOST_WEIGHT_ON_AXLES = { [2] = 19500, [3] = 26000, [4] = 32000 } -- kg, for a rigid lorry in Europe

local function vehicle_of(profile, kind)
  local axles = 2
  while profile.vehicle_weight > (MOST_WEIGHT_ON_AXLES[axles] or math.huge) do
    axles = axles + 1
  end
  local modes = { 'motorcar', 'motor_vehicle', 'vehicle', 'access' }
  return {
    height = profile.vehicle_height,
    width = profile.vehicle_width,
    length = profile.vehicle_length,
    weight = profile.vehicle_weight,
    axle_load = profile.vehicle_weight / axles, -- the heaviest axle carries at least this
    access_modes = kind == 'lorry' and { 'hgv', 'goods', table.unpack(modes) } or modes,
    limit_suffixes = kind == 'lorry' and { '', ':goods', ':hgv' } or { '' },
    is_mode = Set { kind == 'lorry' and 'hgv' or 'motorcar', 'motor_vehicle', 'vehicle' },
  }
end

-- The tags of a way or a node as a table. OSRM gives them only one at a time, so each answer is kept.
-- A tag that is missing is false.
local function tags_of(element)
  return setmetatable({}, {
    __index = function(tags, key)
      tags[key] = element:get_value_by_key(key) or false
      return tags[key]
    end,
  })
end

local function restrict(result, direction, verdict)
  if verdict == 'closed' then
    result[direction .. '_mode'] = mode.inaccessible
  elseif verdict == 'local' then -- OSRM then charges the turn into the way as if it took almost an hour
    result[direction .. '_restricted'] = true
  end
end

local function is_usable(result)
  return result.forward_mode ~= mode.inaccessible or result.backward_mode ~= mode.inaccessible
end

local function handle_access(profile, way, result, data)
  data.tags, data.verdicts = tags_of(way), {}
  for _, direction in ipairs(DIRECTIONS) do
    local value, given_for = Access.value(profile, data.tags, direction, profile.vehicle)
    local verdict = Access.on_way(profile, data.highway, value, given_for)
    if data.tags.area == 'yes' and not (verdict == 'local' and data.highway == 'pedestrian') then
      return false -- of all areas, only a square that is open for deliveries is driven, along its edge
    end
    data.verdicts[direction] = verdict
    data[direction .. '_access'] = verdict == 'local' and value ~= 'private' and 'yes' or value -- for OSRM's handlers
    restrict(result, direction, verdict)
  end
  return is_usable(result)
end

local function handle_limits(profile, _, result, data)
  for _, direction in ipairs(DIRECTIONS) do
    restrict(result, direction, data.verdicts[direction])
    restrict(result, direction, Limits.on_way(data.tags, direction, profile.vehicle))
    local speed, limit = direction .. '_speed', Limits.speed(data.tags, direction, profile.vehicle)
    result[speed] = math.min(result[speed], profile.speed_reduction * limit)
  end
  return is_usable(result)
end

return function(base, kind)
  local setup, process_node, handle_speed_limit = base.setup, base.process_node, WayHandlers.maxspeed

  function base.setup()
    local profile = setup()
    profile.vehicle = vehicle_of(profile, kind)
    profile.avoid.area = nil -- left to handle_access
    profile.access_tag_blacklist.unsuitable = true
    profile.access_tag_blacklist.discouraged = true
    profile.restricted_access_tag_list.discouraged = true
    if kind == 'lorry' then
      profile.restrictions = Sequence { 'hgv', 'motor_vehicle', 'vehicle' }
    end
    return profile
  end

  function base.process_node(profile, node, result, relations)
    local tags = tags_of(node)
    local value = Access.value(profile, tags, 'forward', profile.vehicle)
    if Access.closes_node(profile, value) or Limits.close_node(tags, profile.vehicle) then
      obstacle_map:add(node, Obstacle.new(obstacle_type.barrier))
    end
    if value then -- it overrides what the kind of barrier implies
      Obstacles.process_node(profile, node)
    else
      process_node(profile, node, result, relations)
    end
  end

  for _, size in ipairs { 'height', 'width', 'length', 'weight' } do
    WayHandlers['handle_' .. size] = function() end
  end
  WayHandlers.access = handle_access
  function WayHandlers.maxspeed(...) -- the first handler after those that set the mode and the speed
    handle_speed_limit(...)
    return handle_limits(...)
  end
end
