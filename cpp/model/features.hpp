// What sets a problem apart from one vehicle that only delivers, and which methods can take it.
//
// A method states the features for which it is valid, and is never used on a problem that has any other. So a new
// feature is safe by default: no exact method, bound or shortcut runs on it until it is added to that method's Support.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>

namespace emvrp {

// A problem has a rule's feature only if the rule can bind.
enum class Feature : std::uint8_t {
    capacity,
    max_distance,
    forbidden_legs,
    pickups,
    open_routes,
    several_vehicles,
    matrix,  // The triangle inequality may fail by any amount.
    asymmetry,
    volumes,
    several_load_dimensions,  // more than one of the weight and the volumes
    times,                    // windows, shifts and the longest duration
    site_dependency,          // some types may not serve some stops
    max_energy,
    prices,  // a price, a load factor or a fixed cost
    several_types,
    several_depots,
    optional_stops,
    profiles,  // Some types have distances of their own.
    hills,
    descents,        // A leg's energy may be negative, or fall with the load.
    charge_on_road,  // A battery in the hills must be followed along the road.
    end,
};

// The names by which Python knows the features, in the same order.
inline constexpr std::array kFeatureNames{"capacity",       "max_distance",
                                          "forbidden_legs", "pickups",
                                          "open_routes",    "several_vehicles",
                                          "matrix",         "asymmetry",
                                          "volumes",        "several_load_dimensions",
                                          "times",          "site_dependency",
                                          "max_energy",     "prices",
                                          "several_types",  "several_depots",
                                          "optional_stops", "profiles",
                                          "hills",          "descents",
                                          "charge_on_road"};
static_assert(kFeatureNames.size() == static_cast<std::size_t>(Feature::end));

class Features {
public:
    constexpr Features() = default;
    constexpr Features(std::initializer_list<Feature> features) {
        for (const Feature feature : features) add_if(true, feature);
    }

    constexpr void add_if(bool present, Feature feature) { bits_ |= present ? bit(feature) : 0; }
    [[nodiscard]] constexpr bool has(Feature feature) const { return (bits_ & bit(feature)) != 0; }
    [[nodiscard]] constexpr bool any_of(Features other) const { return (bits_ & other.bits_) != 0; }
    [[nodiscard]] constexpr bool within(Features other) const { return (bits_ & ~other.bits_) == 0; }

    friend constexpr Features operator|(Features one, Features other) {
        one.bits_ |= other.bits_;
        return one;
    }

private:
    static constexpr std::uint32_t bit(Feature feature) { return std::uint32_t{1} << static_cast<unsigned>(feature); }

    std::uint32_t bits_ = 0;
};

// These rules only forbid some routes. They change no route's cost, so a method that ignores them solves a relaxation.
inline constexpr Features kSideConstraints{Feature::max_distance, Feature::several_load_dimensions, Feature::times,
                                           Feature::site_dependency, Feature::max_energy};

// With these, a leg's length or its energy depends on the type of vehicle that drives it.
inline constexpr Features kOwnLegFeatures{Feature::profiles, Feature::hills, Feature::descents,
                                          Feature::charge_on_road};

// The features for which an exact method, a bound or a shortcut is valid.
struct Support {
    Features modelled;   // The method keeps to these.
    Features relaxed{};  // The method ignores these, which can only make a plan cheaper.

    [[nodiscard]] constexpr bool models(Features features) const { return features.within(modelled); }
    [[nodiscard]] constexpr bool admits(Features features) const { return features.within(modelled | relaxed); }
};

}  // namespace emvrp
